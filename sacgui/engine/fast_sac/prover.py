"""One thread of `sac`. It calls the kernel's loop, and allocates what that asks for."""

import time

from sacgui.engine.fast_sac.branches import branch_state, enlarge_witnesses, entailed, new_branches
from sacgui.engine.fast_sac.lanes import enlarge_store, lanes_apply, new_lanes, tabulated
from sacgui.engine.fast_sac.schedule import Schedule
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.lanes import LANES, Lanes
from sacgui.engine.kernel.routines.rounds import NEEDS_LANES, NEEDS_ROOM, NEVER, WAITING, Rounds
from sacgui.engine.kernel.routines.team import BOARD_SIZE, CLOCK, MESSAGE_SIZE, Team
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Bytes, unwritten
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory
from sacgui.model.integers import INT32, INT64

_LEARNED_NUMBERS = "solved todo_bias repair_work expected_repairs range_credit"
_LEARNED_ARRAYS = "main todo in_solution solution strategy_work strategy_gain strategy_total"
"""The fields of `Branches` that a new thread takes over, so as not to try everything again."""


class Prover:
    """It starts from the main domains, or else from all that another prover knows now."""

    def __init__(
        self, p: Propagation, schedule: Schedule, bounds_only: bool, first: "Prover | None" = None
    ) -> None:
        self.p, self.schedule = p, schedule
        room = min(schedule.store_bytes[0] // p.domains.nbytes, p.state.values)
        self.branches = b = new_branches(p.state, room)
        b.bounds_only, b.strategies = bounds_only, min(b.strategies, schedule.strategies)
        self.rounds, self.team, self.lanes = Rounds(), Team(), Lanes()
        self.state = self.lane_state = p.state
        """Its own states, for branches and for lanes, once it has them."""
        self.lane_base: State | None = first.lane_base if first else None
        """The propagators that the lanes run, and to which their work is charged."""
        self._entailed: Bytes = first._entailed if first else entailed(p.state)
        if first:
            self._take_over(first)
        else:
            self._begin()
        self.rounds.allocate(fresh=len(p.domains), pending=len(p.domains))

    def _begin(self) -> None:
        p, b, schedule = self.p, self.branches, self.schedule
        b.main[:], b.range_credit = p.domains, 0 if schedule.ranges else -NEVER
        self.rounds.set(
            trial=schedule.trial,
            retrial=schedule.retrial,
            least_lag=schedule.least_lag,
            most_lag=schedule.most_lag,
            thread_work=NEVER,
            forced_lanes=schedule.lanes == "always",
            lanes_from=NEVER if schedule.lanes == "never" else -1,
            may_grow=1,
            batch_gain=LANES,
            whole_round=1,
            before=p.domains.copy(),
        )

    def _take_over(self, first: "Prover") -> None:
        for name in _LEARNED_NUMBERS.split():
            setattr(self.branches, name, getattr(first.branches, name))
        for name in _LEARNED_ARRAYS.split():
            getattr(self.branches, name)[:] = getattr(first.branches, name)
        r = self.rounds
        r.share(first.rounds, Rounds)
        r.set(before=r.before.copy(), slice_end=NEVER, batches=0, laned=0, may_grow=1)
        # Only the run's own thread may tabulate, since compiling constraints honours Pause.
        r.lanes_from = -1 if self.lane_base or r.lanes_from < 0 else NEVER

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
            if asked_before or r.forced_lanes:
                self.lane_base = tabulated(p)
            else:
                r.lanes_from = self.schedule.tabulation
        if self.lane_base:
            self.lane_state = new_state(self.lane_base, self.branches.main, p.run.control)
            unpacked = VECTOR * (p.state.values + p.state.variables + LANES)
            room = min(self.schedule.store_bytes[0] // 8, (2 * r.total // LANES + 4) * unpacked)
            self.lanes, r.laned = new_lanes(self.lane_state, room), 1
            self.lanes.upkeep = self.schedule.upkeep

    def _enlarge_stores(self) -> None:
        b, lanes, words = self.branches, self.lanes, self.state.words
        if b.stored == b.room:
            if room := self._larger_room(b.room, 8 * words):
                enlarge_witnesses(b, words, room)
        elif room := self._larger_room(lanes.room, 8):
            enlarge_store(lanes, room)
        self.rounds.may_grow = room > 0

    def _larger_room(self, room: int, each: int) -> int:
        """For how many proofs of so many bytes the next size of store has room; or 0."""
        sizes = *self.schedule.store_bytes, self.schedule.most_store_bytes // self.team.size
        size = next((size for size in sizes if size // each > room), 0)
        return size // each if memory.fits(2 * size) else 0


def form_team(provers: list[Prover]) -> None:
    """Give them their shared arrays. The first may have been working alone."""
    first, size = provers[0], len(provers)
    words, values, schedule = first.p.state.words, first.p.state.values, first.schedule
    shared = first.team
    shared.allocate(ended=1, boards=size * BOARD_SIZE, proposals=size * words)
    shared.size, shared.awaited = size, 0  # The new boards have counted no barrier.
    if size == 1:
        shared.allocate(unsent=words, read=1)
        return
    shared.room = MESSAGE_SIZE * min(schedule.messages, 4 * values)
    shared.messages = unwritten(size * shared.room, INT64)
    shared.refuted = refuted = unwritten(size * values, INT32).reshape(size, values)
    count = first.branches.refuted_count
    refuted[0, :count] = first.branches.refuted[:count]
    for number, prover in enumerate(provers):
        b, team = prover.branches, prover.team
        team.share(shared, Team)
        team.allocate(unsent=words, read=size, read_refuted=size)
        team.number, b.random = number, b.random + number
        b.refuted, b.sharing = refuted[number], 1
        b.clock = shared.boards[number * BOARD_SIZE + CLOCK :]
        b.clock[0] = schedule.thread_start if number else 0
        b.clock_offset = schedule.thread_start if number else -first.state.work
