"""Allocates the kernel's working state, with the structures of the chosen AC algorithm."""

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.call_cache import INDEX_BITS, RECORD_WORDS
from sacgui.engine.kernel.state import AC3, AC4, AC6, BITWISE, BY_ARC, Compiled, State
from sacgui.engine.kernel.structs import VECTOR, Longs, unwritten
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control
from sacgui.model.integers import INT32, INT64


def new_state(compiled: Compiled, domains: Longs, control: Control, ac: int = BITWISE) -> State:
    state = State()
    state.share(compiled, Compiled)
    values, variables, propagators = compiled.values, compiled.variables, compiled.propagators
    tasks, tracked = compiled.arcs + propagators, propagators > compiled.binaries
    changed, agenda, ring = (1 << n.bit_length() for n in (2 * variables, tasks, propagators))
    state.allocate(
        dom=compiled.words + 1,
        size=variables,
        low=variables,
        high=variables,
        least=variables + VECTOR,
        most=variables + VECTOR,
        events=variables,
        lost=variables,
        marks=max(compiled.widest, 1),
        weight=propagators,
        changed=changed,
        changed_by=variables,
        on_agenda=tasks,
        slow=ring * tracked,
        costly=ring * tracked,
        is_costly=propagators,
        enabled=propagators,
        spent=propagators + variables,
        memo=0,
        hints=int(compiled.hints_at[-1]),
        scratch=compiled.scratch_words + VECTOR,
    )
    # Most runs touch little of these, and zeroing would touch them all.
    state.trail_word, state.trail_by = unwritten(values, INT32), unwritten(values, INT32)
    state.trail_gone, state.agenda = unwritten(values, INT64), unwritten(agenda, INT32)
    state.side_trail = unwritten(4 * (values + propagators) * tracked, INT32)
    state.changed_mask, state.agenda_mask, state.ring_mask = changed - 1, agenda - 1, ring - 1
    state.tracked, state.stop, state.ac, state.update = tracked, control.flag, ac, 1
    kernel().start_state(state)
    _allocate_memo(state)
    kernel().load_domains(state, domains)
    return state


def enable_call_cache(state: State, uncached_kind: int = -1) -> None:
    """Propagation then reaches the same domains, but may remove values in another order."""
    if state.tracked:
        count = state.propagators
        state.allocate(record_at=1 << INDEX_BITS, cache_group=count, cache_credit=count)
        state.caching, state.records = 1, np.empty(RECORD_WORDS, INT64)
        kernel().assign_cache_groups(state, uncached_kind)


def _allocate_memo(state: State) -> None:
    """`routines/` says how each algorithm uses the cells of an arc."""
    if state.ac in (BITWISE, AC3):
        return
    pairs = 2 * state.binaries
    own = np.diff(state.first_value)[state.scope].astype(np.int64)
    cells = own * (state.queue[state.arc_propagator] == BY_ARC)
    cells[:pairs] += own[np.arange(pairs) ^ 1] * {AC4: 2, AC6: 1}.get(state.ac, 0)
    needed = 8 * int(cells.sum())
    if state.ac == AC4:
        state.supported_at = np.zeros(pairs + 1, dtype=np.int64)
        kernel().size_support_lists(state)
        needed += 4 * int(state.supported_at[-1])
    memory.require(needed, "This AC algorithm", "AC3 and the bitwise AC keep no such structures.")
    state.memo_at = np.append(0, np.cumsum(cells))
    state.memo = np.full(state.memo_at[-1], -1, dtype=np.int32)
    if state.ac == AC4:
        state.memo[: state.memo_at[pairs]] = 0
        state.supported = np.empty(state.supported_at[-1], dtype=np.int32)
    state.saved_memo = state.memo.copy()
    state.is_dirty = np.zeros(len(own), dtype=np.uint8)
    state.dirty = np.zeros(len(own), dtype=np.int32)
