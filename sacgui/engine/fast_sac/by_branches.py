"""Checks values by greedy branches. `kernel/routines/branches.py` grows them."""

import numpy as np

from sacgui.engine.fast_sac.prover import NOTHING, Prover
from sacgui.engine.kernel.allocation import enable_call_cache
from sacgui.engine.kernel.routines.proofs import (
    GREEDY_DEFER_COSTLY,
    GREEDY_DEFER_SLOW,
    MAX_FREED,
    MAX_TODO_BIAS,
    STRATEGIES,
    Branches,
)
from sacgui.engine.kernel.state import INACTIVE, OFF, SLOW, STEPPED, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory


class BranchProver(Prover):
    """Greedy branches, which are cheaper where one branch can assign many variables."""

    def __init__(self, p: Propagation, base: State, store_bytes: int, bounds_only: bool) -> None:
        super().__init__(p, base, store_bytes, bounds_only)
        state = self.state
        enable_call_cache(state)
        # What is entailed in the main domains is entailed in all that a prover will see.
        state.on_agenda[:] = np.where(p.state.on_agenda == INACTIVE, INACTIVE, OFF)
        # A strategy that defers calls is of no use where there are none to defer.
        strategies = STRATEGIES if (state.queue == SLOW).any() else GREEDY_DEFER_SLOW
        strategies = strategies if state.tracked else GREEDY_DEFER_COSTLY
        self._branches = Branches(
            main=np.zeros_like(p.domains),
            others_todo=self.others_todo,
            in_solution=np.zeros_like(p.domains),
            next_roots=np.empty(state.words, dtype=np.int32),
            refuted=np.empty(state.values, dtype=np.int32),
            last_refuted=-1,
            bounds_only=bounds_only,
            witnesses=np.zeros((0, state.words), dtype=np.int64),
            branch_work=np.zeros(0, dtype=np.int64),
            marks=np.empty(state.variables, dtype=np.int32),
            deferred=np.empty(state.propagators, dtype=np.int32),
            strategies=strategies,
            strategy_work=np.zeros(STRATEGIES, dtype=np.int64),
            strategy_gain=np.zeros(STRATEGIES, dtype=np.int64),
            strategy_total=np.zeros(STRATEGIES, dtype=np.int64),
            solution=np.zeros(state.variables, dtype=np.int32),
            todo_bias=MAX_TODO_BIAS,
            repair_work=8 * state.words,
            freed=np.empty(MAX_FREED, dtype=np.int32),
            link=np.empty(MAX_FREED, dtype=np.int32),
            visitor=np.zeros(state.propagators, dtype=np.int64),
        )

    @property
    def in_solution(self) -> Longs:
        return self._branches.in_solution

    @property
    def repair_cost(self) -> int:
        """About what repairing all the witnesses would take."""
        return self._branches.stored * self._branches.repair_work

    def prove(self, main: Longs, todo: Longs, budget: int) -> Ints:
        b = self._branches
        room = min(max(4 * b.room, 256), self.store_bytes // main.nbytes)
        if b.stored == b.room < room and memory.fits(2 * room * main.nbytes):
            larger = np.empty((room, self.state.words), dtype=np.int64)
            larger[: b.stored] = b.witnesses
            b.set(witnesses=larger, branch_work=np.resize(b.branch_work, room), room=room)
        b.main[:] = main
        b.set(todo=todo, sharing=int(self.others_todo.any()), refuted_count=0, checks=0, started=0)
        self.p.kernel.grow_branches(self.state, b, budget)
        self.others_todo &= ~b.in_solution
        self.checks, self.branches = b.checks, b.started
        return b.refuted[: b.refuted_count]

    def repair(self, main: Longs, todo: Longs, budget: int) -> Ints:
        b = self._branches
        b.main[:] = main
        todo &= ~b.in_solution
        b.set(todo=todo, repaired=b.repaired if self.repairing else 0)
        self.repairing = self.p.kernel.repair_branches(self.state, b, budget) == STEPPED
        return NOTHING
