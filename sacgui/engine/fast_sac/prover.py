"""One thread of `sac`. It calls the kernel's loop, and allocates what that asks for."""

import time

import numpy as np

from sacgui.engine.fast_sac.branches import branch_state, enlarge_witnesses, entailed, new_branches
from sacgui.engine.fast_sac.lanes import enlarge_store, lanes_apply, new_lanes, tabulated
from sacgui.engine.fast_sac.schedule import Schedule
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.batches import batch_words
from sacgui.engine.kernel.routines.lanes import LANES, Lanes
from sacgui.engine.kernel.routines.rounds import NEEDS_LANES, NEEDS_ROOM, NEVER, WAITING, Rounds
from sacgui.engine.kernel.routines.team import BOARD_SIZE, CLOCK, MESSAGE_SIZE, Team
from sacgui.engine.kernel.state import State
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory

_LEARNED_NUMBERS = "solved", "todo_bias", "repair_work", "expected_repairs", "range_credit"
_LEARNED_ARRAYS = "solution", "strategy_work", "strategy_gain", "strategy_total"
"""The fields of `Branches` that a new thread takes over, so as not to try everything again."""


class Prover:
    """It starts from the main domains, alone in its team."""

    def __init__(self, p: Propagation, schedule: Schedule, bounds_only: bool) -> None:
        self.p, self.schedule = p, schedule
        self._entailed, self._domains = entailed(p.state), p.domains.copy()
        room = min(schedule.first_store_bytes // p.domains.nbytes, 2 * p.state.values)
        self.branches = b = new_branches(p.state, room)
        b.main[:] = p.domains
        b.set(bounds_only=bounds_only, strategies=min(b.strategies, schedule.strategies))
        b.range_credit = 0 if schedule.ranges else -NEVER
        self.rounds = Rounds(
            trial=schedule.trial,
            retrial=schedule.retrial,
            least_lag=schedule.least_lag,
            most_lag=schedule.most_lag,
            thread_work=NEVER,
            forced_lanes=schedule.lanes == "always",
            lanes_from=NEVER if schedule.lanes == "never" else -1,
            may_grow=1,
            slice_end=NEVER,
            whole_round=1,
            before=p.domains.copy(),
        )
        self.team = Team()
        self.lanes = Lanes(room=2)
        self.lane_base: State | None = None
        """The propagators that the lanes run, and to which their work is charged."""
        self.state = self.lane_state = p.state
        """Its own states, for branches and for lanes, once it has them."""

    def recruit(self, number: int) -> "Prover":
        """Another prover, which knows what this one does now."""
        other = Prover(self.p, self.schedule, bool(self.branches.bounds_only))
        for name in _LEARNED_NUMBERS:
            setattr(other.branches, name, getattr(self.branches, name))
        for name in (*_LEARNED_ARRAYS, "main", "todo", "in_solution"):
            getattr(other.branches, name)[:] = getattr(self.branches, name)
        other.branches.random, other.lane_base = number, self.lane_base
        other.rounds.share(self.rounds, Rounds)
        other.rounds.set(before=self.rounds.before.copy(), slice_end=NEVER, batches=0, laned=0)
        other.rounds.set(lanes_from=-1 if self.lane_base else other.rounds.lanes_from, may_grow=1)
        return other

    def allocate(self) -> None:
        """Each thread does this for itself, while the others work."""
        p = self.p
        state = branch_state(p.state, self.branches.main, self._entailed, p.run.control)
        self.state = self.lane_state = state
        self.branches.clock_offset -= state.work

    def take_share(self) -> None:
        self.p.kernel.take_own_share(self.state, self.branches, self.team)

    def advance(self) -> int:
        """Work up to the end, a Stop, the end of a slice, or the wish for more threads."""
        waiting_since = 0.0
        while True:
            work = self.state.work + self.rounds.lane_total
            status = self.p.kernel.advance_rounds(
                self.state, self.branches, self.lane_state, self.lanes, self.rounds, self.team
            )
            if status == WAITING:
                if not waiting_since or self.state.work + self.rounds.lane_total > work:
                    waiting_since = time.perf_counter()
                time.sleep(min((time.perf_counter() - waiting_since) / 16 + 1e-6, 0.01))
            elif status == NEEDS_LANES:
                self._add_lanes()
            elif status == NEEDS_ROOM:
                self._enlarge_stores()
            else:
                return status

    def _add_lanes(self) -> None:
        p, r = self.p, self.rounds
        asked_before, r.lanes_from = r.lanes_from >= 0, NEVER
        if self.lane_base is None and not asked_before and lanes_apply(p.state):
            self.lane_base = p.state
        elif self.lane_base is None and not (p.request.tables or self.team.number):
            # Only the run's own thread may compile constraints, since that honours Pause.
            if asked_before or r.forced_lanes:
                self.lane_base = tabulated(p, self._domains)
            else:
                r.lanes_from = self.schedule.tabulation
        if self.lane_base:
            self.lane_state = new_state(self.lane_base, self.branches.main, p.run.control)
            fitting = self.schedule.first_store_bytes // (8 * batch_words(self.lane_state))
            self.lanes = new_lanes(self.lane_state, min(fitting, r.total // LANES + 16) + 1)
            r.laned = 1

    def _enlarge_stores(self) -> None:
        b, lanes, most = self.branches, self.lanes, self.schedule.store_bytes // self.team.size
        if b.stored == b.room:
            room, each = min(8 * b.room + 8, most // b.main.nbytes), b.main.nbytes
            if grown := room > b.room and memory.fits(2 * room * each):
                enlarge_witnesses(b, room)
        else:
            room, each = min(8 * lanes.room, most // (8 * lanes.stride)), 8 * lanes.stride
            if grown := room > lanes.room and memory.fits(2 * room * each):
                enlarge_store(lanes, room)
        self.rounds.may_grow = grown


def form_team(provers: list[Prover]) -> None:
    """Give them their shared arrays. The first may have been working alone."""
    first, size = provers[0], len(provers)
    words, values, schedule = first.p.state.words, first.p.state.values, first.schedule
    room = MESSAGE_SIZE * min(schedule.messages, 4 * values) * (size > 1)
    shared = Team(
        size=size,
        ended=np.zeros(1, dtype=np.int64),
        boards=np.zeros((size, BOARD_SIZE), dtype=np.int64),
        messages=np.empty(size * room, dtype=np.int64),
        room=room,
        refuted=np.empty((size, values), dtype=np.int32),
        proposals=np.empty(size * words, dtype=np.int64),
    )
    for number, prover in enumerate(provers):
        b, team, board = prover.branches, prover.team, shared.boards[number]
        shared.refuted[number, : b.refuted_count] = b.refuted[: b.refuted_count]
        board[CLOCK] = start = schedule.thread_start if number else 0
        b.set(refuted=shared.refuted[number], clock=board[CLOCK:], sharing=size > 1)
        b.clock_offset = start if prover.state is prover.p.state else -prover.state.work
        read, read_refuted = np.zeros((2, size), dtype=np.int64)
        team.share(shared, Team)
        team.set(number=number, untold=np.empty(words, dtype=np.int64), told_refuted=0)
        team.set(read=read, read_refuted=read_refuted)
