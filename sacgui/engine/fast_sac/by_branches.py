"""Settles values by greedy branches. `kernel/routines/branches.py` grows them."""

import numpy as np

from sacgui.engine.fast_sac.prover import NOTHING, Prover
from sacgui.engine.kernel.allocation import start_recalling
from sacgui.engine.kernel.routines.proofs import BOLDEST, HASTY, MAX_FREED, RASH, WAYS, Branches
from sacgui.engine.kernel.state import OFF, RETIRED, SLOW, STEPPED
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory


class BranchProver(Prover):
    """Greedy branches, which win where one branch can assign many variables."""

    def __init__(self, p: Propagation, store_bytes: int) -> None:
        super().__init__(p, store_bytes)
        state = self.state
        start_recalling(state)
        # What is entailed in the main domains is entailed in all that a prover will see.
        state.on_agenda[:] = np.where(p.state.on_agenda == RETIRED, RETIRED, OFF)
        ways = HASTY if not state.tracked else WAYS if (state.queue == SLOW).any() else RASH
        self._branches = Branches(
            main=np.zeros_like(p.domains),
            elsewhere=self.elsewhere,
            forever=np.zeros_like(p.domains),
            suspects=np.empty(state.words, dtype=np.int32),
            refuted=np.empty(state.values, dtype=np.int32),
            last_refuted=-1,
            witnesses=np.zeros((0, state.words), dtype=np.int64),
            prices=np.zeros(0, dtype=np.int64),
            marks=np.empty(state.variables, dtype=np.int32),
            postponed=np.empty(state.propagators, dtype=np.int32),
            ways=ways,
            way_work=np.zeros(WAYS, dtype=np.int64),
            way_gain=np.zeros(WAYS, dtype=np.int64),
            way_total=np.zeros(WAYS, dtype=np.int64),
            solution=np.zeros(state.variables, dtype=np.int32),
            boldness=BOLDEST,
            repair_work=8 * state.words,
            freed=np.empty(MAX_FREED, dtype=np.int32),
            link=np.empty(MAX_FREED, dtype=np.int32),
            visitor=np.zeros(state.propagators, dtype=np.int64),
        )

    @property
    def forever(self) -> Longs:
        return self._branches.forever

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
            b.set(witnesses=larger, prices=np.resize(b.prices, room), room=room)
        b.main[:] = main
        b.set(todo=todo, sharing=int(self.elsewhere.any()), refuted_count=0, checks=0, started=0)
        self.p.kernel.grow_branches(self.state, b, budget)
        self.elsewhere &= ~b.forever
        self.checks, self.branches = b.checks, b.started
        return b.refuted[: b.refuted_count]

    def repair(self, main: Longs, todo: Longs, budget: int) -> Ints:
        b = self._branches
        b.main[:] = main
        todo &= ~b.forever
        b.set(todo=todo, repaired=b.repaired if self.repairing else 0)
        self.repairing = self.p.kernel.repair_branches(self.state, b, budget) == STEPPED
        return NOTHING
