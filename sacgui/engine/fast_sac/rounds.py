"""The default `sac`: greedy branches or lanes, whichever a trial favours, on every core.

It works in rounds. A round proves or refutes each value that has no valid proof. If it removed
anything, the proofs are repaired, and the values that they no longer cover make the next round.
Work is counted rather than timed, so a run repeats exactly for a given number of threads.
"""

from collections import deque
from collections.abc import Sequence
from functools import partial

import numpy as np

from sacgui.engine.fast_sac.by_branches import BranchProver
from sacgui.engine.fast_sac.by_lanes import LaneProver, tabulated
from sacgui.engine.fast_sac.prover import Prover
from sacgui.engine.kernel.routines.lanes import LANES
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.propagators.kind import position_mask
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.cores import Workers
from sacgui.engine.runtime.trace import Cause

SLICE = 30_000_000
"""The most work between two checkpoints, where Pause acts: about thirty milliseconds."""

TRIAL = 400_000
"""The work of the first slice, which shows what a value costs by branches."""

RETRIAL = 32
"""Branches get another trial once lanes have taken so many times the work of the last one."""

TABULATION = 8_000_000
"""About what it costs to make tables for lanes. They are not made for less work than this."""

MIN_WORK_PER_THREAD = 8_000_000
MAX_STORE_BYTES = 2**28
_REPAIRS = "Repairing proofs"


def sac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    return p.establish() and close(p)


def close(p: Propagation, cause: Cause = Cause.SINGLETON) -> bool:
    """Enforce SAC on domains that are arc consistent. A value that fails is logged with `cause`."""
    with Workers(p.run.options.threads) as workers, p.run.phase(CHECKS):
        return Rounds(p, workers, cause).close()


def _count(words: Longs) -> int:
    return int(np.bitwise_count(words.view(np.uint64)).sum())


class Rounds:
    """A subclass may ask for proofs of fewer values."""

    bounds_only = False
    """Whether `open_values` gives only the bounds of the domains."""

    def __init__(self, p: Propagation, workers: Workers, cause: Cause = Cause.SINGLETON) -> None:
        self.p, self.workers, self.cause = p, workers, cause
        self.store_bytes = MAX_STORE_BYTES // workers.size
        self.provers: dict[type[Prover], list[Prover]] = {BranchProver: [], LaneProver: []}
        self.value_cost = self.batch_cost = 0.0
        """The latest work for a value by branches, and for a batch by lanes."""
        self.slices: deque[tuple[int, float]] = deque(maxlen=2)
        """The work of the latest slices by branches, and the values that they proved or refuted."""
        self.lane_work = 0
        """What the lanes have taken since the last of those."""
        self.lane_base = p.state if len(p.sizes) and LaneProver.applies(p.state) else None
        """The propagators that lanes run, if there are any that they can."""
        self.may_tabulate = self.lane_base is None and not p.request.tables
        self.todo = self.open_values()

    def close(self) -> bool:
        p = self.p
        while True:
            p.run.trace.pass_number += p.logging
            start = p.domains.copy()
            with p.run.phase(_REPAIRS):
                if not self._repair():
                    return False
            if not self._check_all():
                return False
            if np.array_equal(start, p.domains):
                return True
            if not self._check_next_to_removed(start):
                return False
            self.todo = self.open_values()

    def _check_all(self) -> bool:
        """Prove or refute every value of `todo`."""
        p, total = self.p, _count(self.todo)
        while left := _count(self.todo):
            p.run.trace.progress = 1 - left / total
            watched = p.run.control.step_size is not None
            if not (self._check_one() if watched else self._prove(left)):
                return False
        return True

    def _check_next_to_removed(self, before: Longs) -> bool:
        """Check again the values next to those that have gone, while that is cheap.

        Removals often move along a domain a value at a time, and each would otherwise cost a round.
        """
        p, provers = self.p, [t for t in self.provers[BranchProver] if isinstance(t, BranchProver)]
        repair_cost = sum(prover.repair_cost for prover in provers)
        while p.run.control.step_size is None:
            gone = (before & ~p.domains).view(np.uint64)
            near = gone << 1 | gone >> 1 | np.roll(gone, 1) >> 63 | np.roll(gone, -1) << 63
            self.todo, before = near.view(np.int64) & self.open_values(), p.domains.copy()
            for prover in provers:
                self.todo &= ~prover.in_solution
            if not 0 < 4 * self.value_cost * _count(self.todo) < repair_cost:
                break
            if not self._check_all():
                return False
        return True

    def open_values(self) -> Longs:
        """The live values that need a check: not those that are alone, or in no constraint."""
        state = self.p.state
        choices = (state.size > 1) & (np.diff(state.first_watch[::2]) > 0)
        choices[state.declared :] = False
        return np.where(np.append(choices[state.word_variable], False), self.p.domains, 0)

    def _check_one(self) -> bool:
        """Someone is watching, so take the values one at a time."""
        value = int(self.p.problem.values(self.todo)[0])
        word, bit = divmod(self.p.problem.bit(value), 64)
        self.todo[word] &= ~position_mask(bit)
        return self.p.check(value) or self.remove(np.array([value], dtype=np.int32))

    def _prove(self, left: int) -> bool:
        """One slice of work on the values that are left."""
        # Branches are seldom tried while lanes are cheaper, so one slice must not decide it.
        pooled = sum(work for work, _ in self.slices) / max(sum(n for _, n in self.slices), 1)
        by_branches = pooled * min(left, LANES)
        if self.may_tabulate and pooled * left > TABULATION:
            self.may_tabulate, self.lane_base = False, tabulated(self.p)
        if self.lane_base and self._lanes_are_cheaper(by_branches):
            # A batch that has cost more than branches would have is left unfinished.
            provers = self._provers(LaneProver, self.batch_cost * left / LANES)
            budget = min(max(by_branches, TRIAL), SLICE)
        elif self.lane_work > RETRIAL * self._last_slice:
            provers, budget = self._provers(BranchProver, 0), min(2 * self._last_slice, SLICE)
        else:
            provers = self._provers(BranchProver, self.value_cost * left)
            # Short slices near the end, so that no thread is left with much more than the others.
            share = self.value_cost * left / (2 * len(provers))
            if len(provers) == 1:
                share = SLICE if self.workers.size == 1 else MIN_WORK_PER_THREAD / 2
            budget = min(max(share, TRIAL), SLICE) if self.value_cost else TRIAL
        before = provers[0].state.work
        shares = self._shares(len(provers))
        given = _count(shares[0])
        for prover, own in zip(provers, shares, strict=True):
            prover.others_todo[:] = self.todo & ~own
        refuted = self._run_in_parallel(provers, shares, int(budget), repair=False)
        for prover, own in zip(provers, shares, strict=True):
            self.todo &= prover.others_todo | own
        work = provers[0].state.work - before
        if isinstance(provers[0], LaneProver):
            self.batch_cost = provers[0].batch_work
            self.lane_work += work
        else:
            decided = given - _count(shares[0]) + len(refuted) / len(provers)
            self.slices.append((work, decided))
            self.value_cost, self.lane_work = work / max(decided, 1), 0
        return self.remove(refuted)

    @property
    def _last_slice(self) -> int:
        return max(self.slices[-1][0] if self.slices else 0, TRIAL)

    def _lanes_are_cheaper(self, by_branches: float) -> bool:
        recent_trial = self.lane_work <= RETRIAL * self._last_slice
        return recent_trial and max(self.batch_cost, TRIAL) < by_branches

    def _repair(self) -> bool:
        for provers in self.provers.values():
            while provers:
                shares = [self.todo.copy() for _ in provers]
                refuted = self._run_in_parallel(provers, shares, SLICE, repair=True)
                self.todo = np.bitwise_and.reduce(shares)
                if not self.remove(refuted):
                    return False
                provers = [prover for prover in provers if prover.repairing]
        return True

    def _provers(self, kind: type[Prover], work: float) -> list[Prover]:
        """As many provers as the work ahead can keep busy."""
        provers, worth = self.provers[kind], work / MIN_WORK_PER_THREAD
        # One that exists already costs less to start.
        size = min(self.workers.size, max(int(worth) + 1, min(int(4 * worth) + 1, len(provers))))
        base = (kind is LaneProver and self.lane_base) or self.p.state
        provers += [
            kind(self.p, base, self.store_bytes, self.bounds_only)
            for _ in range(size - len(provers))
        ]
        return provers[:size]

    def _shares(self, count: int) -> list[Longs]:
        """`todo`, cut into runs of words with about as many values each. The first is not empty."""
        sizes = np.bitwise_count(self.todo.view(np.uint64)).astype(np.int64)
        share = (np.cumsum(sizes) - sizes) * count // sizes.sum()
        return [np.where(share == k, self.todo, 0) for k in range(count)]

    def _run_in_parallel(
        self, provers: Sequence[Prover], shares: list[Longs], budget: int, repair: bool
    ) -> Ints:
        jobs = [
            partial(prover.repair if repair else prover.prove, self.p.domains, todo, budget)
            for prover, todo in zip(provers, shares, strict=True)
        ]
        refuted = np.concatenate(self.workers.run(jobs))
        counters = self.p.run.counters
        for prover in provers:
            counters.singleton_checks += prover.checks
            counters.branches += prover.branches
            self.p.state.revisions += prover.state.revisions
            prover.base.spent[:] += prover.state.spent
            prover.checks = prover.branches = prover.state.revisions = prover.state.spent[:] = 0
        return refuted

    def remove(self, refuted: Ints) -> bool:
        if len(refuted) and not self.p.remove_in_turn(refuted, self.cause):
            return False
        self.todo &= self.p.domains
        self.p.checkpoint()
        return True
