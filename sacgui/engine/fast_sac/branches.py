"""Allocates what greedy branches need. `kernel/routines/branches.py` grows them."""

import numpy as np

from sacgui.engine.kernel.allocation import enable_call_cache, new_state
from sacgui.engine.kernel.routines.proofs import (
    GREEDY_DEFER_COSTLY,
    GREEDY_DEFER_SLOW,
    MAX_FREED,
    MAX_TODO_BIAS,
    STRATEGIES,
    Branches,
)
from sacgui.engine.kernel.state import INACTIVE, SLOW, State
from sacgui.engine.kernel.structs import Bytes, Longs
from sacgui.engine.propagators import cost_propagators
from sacgui.engine.runtime.control import Control


def entailed(state: State) -> Bytes:
    """`on_agenda`, with nothing queued."""
    return state.on_agenda & np.uint8(INACTIVE)


def branch_state(base: State, domains: Longs, on_agenda: Bytes, control: Control) -> State:
    """What is entailed in the main domains is entailed in all that a branch will see."""
    state = new_state(base, domains, control)
    state.on_agenda[:] = on_agenda
    if state.tracked:
        limits = base.hints_at[cost_propagators(base)]  # A search's bound on its objective.
        state.hints[limits] = base.hints[limits]
    enable_call_cache(state)
    return state


def new_branches(base: State, room: int) -> Branches:
    """With empty domains, and room for so many witnesses."""
    # A strategy that defers calls is of no use where there are none to defer.
    strategies = GREEDY_DEFER_COSTLY
    if base.tracked:
        strategies = STRATEGIES if SLOW in base.queue else GREEDY_DEFER_SLOW
    main, todo, others_todo, in_solution = np.zeros((4, base.words + 1), dtype=np.int64)
    work, gain, total, clock = np.zeros((4, STRATEGIES), dtype=np.int64)
    return Branches(
        main=main,
        todo=todo,
        others_todo=others_todo,
        in_solution=in_solution,
        next_roots=np.empty(base.words, dtype=np.int32),
        refuted=np.empty(base.values, dtype=np.int32),
        last_refuted=-1,
        witnesses=np.empty((room, base.words), dtype=np.int64),
        branch_work=np.empty(room, dtype=np.int64),
        room=room,
        marks=np.empty(base.variables, dtype=np.int32),
        deferred=np.empty(base.propagators, dtype=np.int32),
        strategies=strategies,
        strategy_work=work,
        strategy_gain=gain,
        strategy_total=total,
        solution=np.zeros(base.variables, dtype=np.int32),
        todo_bias=MAX_TODO_BIAS,
        repair_work=8 * base.words,
        freed=np.empty(MAX_FREED, dtype=np.int32),
        link=np.empty(MAX_FREED, dtype=np.int32),
        visitor=np.zeros(base.propagators, dtype=np.int64),
        clock=clock,
    )


def enlarge_witnesses(b: Branches, room: int) -> None:
    larger = np.empty((room, b.witnesses.shape[1]), dtype=np.int64)
    larger[: b.stored] = b.witnesses[: b.stored]
    b.set(witnesses=larger, branch_work=np.resize(b.branch_work, room), room=room)
