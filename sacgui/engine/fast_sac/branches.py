"""Allocates what greedy branches need. `kernel/routines/branches.py` grows them."""

import numpy as np

from sacgui.engine.kernel.allocation import enable_call_cache, new_state
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.edges import EDGE_SIZE
from sacgui.engine.kernel.routines.extrapolation import MAX_EDGES
from sacgui.engine.kernel.routines.proofs import (
    GREEDY_DEFER_COSTLY,
    GREEDY_DEFER_SLOW,
    MAX_FREED,
    MAX_TODO_BIAS,
    STRATEGIES,
    Branches,
)
from sacgui.engine.kernel.routines.rounds import NEVER
from sacgui.engine.kernel.routines.subdomains import MIN_WORDS
from sacgui.engine.kernel.state import INACTIVE, SLOW, State
from sacgui.engine.kernel.structs import VECTOR, Bytes, Longs, unwritten, unwritten_vectors
from sacgui.engine.propagators import KINDS, cost_propagators
from sacgui.engine.propagators.objective import COST
from sacgui.engine.propagators.steps import STEPS
from sacgui.engine.runtime.control import Control
from sacgui.model.integers import INT32, INT64, longs

_COST = KINDS.index(COST)


def entailed(state: State) -> Bytes:
    """`on_agenda`, with nothing queued."""
    return state.on_agenda & np.uint8(INACTIVE)


def branch_state(base: State, domains: Longs, on_agenda: Bytes, control: Control) -> State:
    """What is entailed in the main domains is entailed in all that a branch will see."""
    state = new_state(base, domains, control)
    state.on_agenda[:], state.any_order = on_agenda, 1
    # A search's bound on its objective is a hint, which the cache would not see change.
    if _COST in base.kind.tobytes()[base.binaries :]:
        limits = base.hints_at[cost_propagators(base)]
        state.hints[limits] = base.hints[limits]
    enable_call_cache(state, uncached_kind=_COST)
    if _can_extrapolate(base):
        state.allocate(edges=EDGE_SIZE * (MAX_EDGES + 1), first_edge=base.variables)
    return state


def _can_extrapolate(base: State) -> bool:
    return bool(base.tracked) and base.widest >= MIN_WORDS


def new_branches(base: State, room: int) -> Branches:
    """With empty domains, and room for so many witnesses."""
    words, variables, propagators = base.words, base.variables, base.propagators
    b = Branches(last_refuted=-1, todo_bias=MAX_TODO_BIAS, repair_work=8 * words, room=room)
    # A strategy that defers calls is of no use where there are none to defer.
    b.strategies = GREEDY_DEFER_COSTLY
    if base.tracked:
        b.strategies = STRATEGIES if SLOW in base.queue.tobytes() else GREEDY_DEFER_SLOW
    b.allocate(
        main=words + 1,
        todo=words + 1,
        others_todo=words + 1,
        in_solution=words + 1,
        next_roots=words,
        marks=variables,
        deferred=propagators,
        strategy_work=STRATEGIES,
        strategy_gain=STRATEGIES,
        strategy_total=STRATEGIES,
        solution=variables,
        freed=MAX_FREED,
        link=MAX_FREED,
        visitor=propagators,
        clock=1,
    )
    if _can_extrapolate(base):
        b.difference, b.differing = np.zeros(words, INT64), np.empty(2 * words, INT32)
        b.steps_routine = longs([kernel().address_of(STEPS[k]) if k in STEPS else 0 for k in KINDS])
    else:
        b.paused_until = NEVER
    b.witnesses = unwritten_vectors(room * words // VECTOR + 1)
    b.branch_work, b.refuted = unwritten(room, INT64), unwritten(base.values, INT32)
    return b


def enlarge_witnesses(b: Branches, words: int, room: int) -> None:
    witnesses, work = unwritten_vectors(room * words // VECTOR + 1), np.empty(room, INT64)
    witnesses[: b.stored * words], work[: b.stored] = b.witnesses[: b.stored * words], b.branch_work
    b.witnesses, b.branch_work, b.room = witnesses, work, room
