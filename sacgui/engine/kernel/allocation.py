"""Allocates the kernel's working state, with the structures of the chosen AC algorithm."""

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.call_cache import INDEX_BITS, RECORD_WORDS
from sacgui.engine.kernel.state import AC3, AC4, AC6, BITWISE, BY_ARC, IDLE, Compiled, State
from sacgui.engine.kernel.structs import VECTOR, Longs, vectors
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import Control


def new_state(compiled: Compiled, domains: Longs, control: Control, ac: int = BITWISE) -> State:
    state = State()
    state.share(compiled, Compiled)
    values, variables, propagators = compiled.values, compiled.variables, compiled.propagators
    tasks, tracked = compiled.arcs + propagators, propagators > compiled.binaries
    changed, agenda, ring = (1 << n.bit_length() for n in (2 * variables, tasks, propagators))
    state.set(
        dom=np.zeros(compiled.words + 1, dtype=np.int64),
        size=np.zeros(variables, dtype=np.int32),
        tracked=tracked,
        low=np.zeros(variables, dtype=np.int32),
        high=np.diff(compiled.first_value) - np.int32(1),
        least=np.zeros(variables, dtype=np.int64),
        most=np.zeros(variables, dtype=np.int64),
        events=np.zeros(variables, dtype=np.uint8),
        lost=np.zeros(variables, dtype=np.int64),
        stop=control.flag,
        scratch=vectors(compiled.scratch_words // VECTOR + 1),
        marks=np.zeros(np.diff(compiled.first_word).max(initial=1), dtype=np.int64),
        hints=np.zeros(compiled.hints_at[-1], dtype=np.int64),
        trail_word=np.empty(values, dtype=np.int32),
        trail_gone=np.empty(values, dtype=np.int64),
        trail_by=np.empty(values, dtype=np.int32),
        side_trail=np.empty(4 * (values + propagators) * tracked, dtype=np.int32),
        weight=np.ones(propagators, dtype=np.int64),
        changed=np.empty(changed, dtype=np.int32),
        changed_by=np.full(variables, IDLE, dtype=np.int32),
        changed_mask=changed - 1,
        agenda=np.empty(agenda, dtype=np.int32),
        on_agenda=np.zeros(tasks, dtype=np.uint8),
        agenda_mask=agenda - 1,
        slow=np.empty(ring, dtype=np.int32),
        costly=np.empty(ring, dtype=np.int32),
        is_costly=np.zeros(propagators, dtype=np.uint8),
        ring_mask=ring - 1,
        enabled=np.zeros(propagators, dtype=np.uint8),
        spent=np.zeros(propagators + variables, dtype=np.int64),
        ac=ac,
        update=1,
    )
    _allocate_memo(state)
    kernel().load_domains(state, domains)
    return state


def enable_call_cache(state: State) -> None:
    """Propagation then reaches the same domains, but may remove values in another order."""
    state.set(
        caching=state.tracked,
        records=np.empty(RECORD_WORDS * state.tracked, dtype=np.int64),
        record_at=np.zeros(state.tracked << INDEX_BITS, dtype=np.int32),
        cache_credit=np.zeros(state.propagators, dtype=np.int64),
    )


def _allocate_memo(state: State) -> None:
    """`routines/` says how each algorithm uses the cells of an arc."""
    if state.ac in (BITWISE, AC3):
        state.memo = np.zeros(0, dtype=np.int32)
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
