"""The default `sac`: greedy branches or lanes, whichever a trial favours, on every core.

It works in rounds. A round proves or refutes each value that has no valid proof. If it removed
anything, the proofs are repaired, and the values that they no longer cover make the next round.
Work is counted rather than timed, so a run repeats exactly for a given number of threads.
"""

from functools import partial

import numpy as np

from sacgui.engine.fast_sac.packing import packed
from sacgui.engine.fast_sac.prover import Prover, form_team
from sacgui.engine.fast_sac.schedule import SCHEDULE, Schedule
from sacgui.engine.kernel.routines.rounds import NEEDS_THREADS, NEVER, PROVING
from sacgui.engine.kernel.state import CONSISTENT, FAILED, STEPPED
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.propagators.kind import position_mask
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.cores import Workers
from sacgui.engine.runtime.trace import Cause
from sacgui.model.integers import INT64


def sac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    return p.establish() and FastSac(p, packing=True).close()


def close(p: Propagation, cause: Cause = Cause.SINGLETON) -> bool:
    """Enforce SAC on domains that are arc consistent. A value that fails is logged with `cause`."""
    return FastSac(p, cause).close()


class FastSac:
    """With `bounds_only`, it proves only the least and the greatest value of each domain.

    With `packing`, it may prepare the run's network again, with only the live values.
    """

    def __init__(
        self,
        p: Propagation,
        cause: Cause = Cause.SINGLETON,
        bounds_only: bool = False,
        schedule: Schedule = SCHEDULE,
        packing: bool = False,
    ) -> None:
        self.p, self.cause, self.bounds_only, self.schedule = p, cause, bounds_only, schedule
        self.provers: list[Prover] = []
        packing &= p.run.control.step_size is None
        self._packed = packed(p, schedule.packing_words) if packing else None
        self._todo, self._removed = self._open_values(), False
        """What is left of the present round, and whether that has removed a value."""

    def close(self) -> bool:
        p, verdict = self.p, None
        p.run.trace.pass_number += p.logging
        with p.run.phase(CHECKS), Workers(p.run.options.threads) as workers:
            while verdict is None:
                watched = p.run.control.step_size is not None
                left = p.kernel.count_alive(p.state, self._todo)
                verdict = self._check_one() if watched or not left else self._prove(left, workers)
        return verdict

    def _open_values(self, p: Propagation | None = None) -> Longs:
        p = p or self.p
        words = np.zeros(len(p.domains), INT64)
        p.kernel.mark_open_values(p.state, self.bounds_only, words)
        return words

    def _check_one(self) -> bool | None:
        """Someone is watching, so take the values one at a time. None while there are more."""
        p, todo, self._packed = self.p, self._todo, None
        values = p.problem.values(todo)
        if not len(values):
            if not self._removed:
                return True
            self._todo, self._removed = self._open_values(), False
            p.run.trace.pass_number += p.logging
            return None
        p.run.trace.progress = max(1 - len(values) / int(p.sizes[p.sizes > 1].sum() or 1), 0)
        word, bit = divmod(p.problem.bit(int(values[0])), 64)
        todo[word] &= ~position_mask(bit)
        if not p.check(int(values[0])):
            if not p.remove_in_turn(values[:1], self.cause):
                return False
            self._removed = True
            todo &= p.domains
            if self.bounds_only:  # The new bound comes next.
                own = np.append(p.state.word_variable, -1) == p.problem.variable_of(values[0])
                todo |= np.where(own, self._open_values(), 0)
        return None

    def _prove(self, left: int, workers: Workers) -> bool | None:
        """Run the kernel's rounds to their end; or until someone starts to watch, for None."""
        p, small, self._packed = self.p, self._packed, None
        first = Prover(small.p if small else p, self.schedule, self.bounds_only)
        self.provers, todo = [first], self._open_values(small.p) if small else self._todo
        b, r = first.branches, first.rounds
        b.todo[:], r.round_outcome, r.total = todo, self._removed, left
        if workers.size > 1:
            r.thread_work = self.schedule.thread_work
        form_team(self.provers)
        first.allocate()
        counters, trace, status, logged = p.run.counters, p.run.trace, STEPPED, 0
        before = counters.singleton_checks, counters.branches, trace.pass_number
        try:
            while status == STEPPED and p.run.control.step_size is None:
                r.slice_end = first.state.work + r.lane_total + self.schedule.slice
                status = first.advance()
                if status == NEEDS_THREADS:
                    self._start_threads(workers)
                    status = STEPPED
                    continue
                refuted, logged = b.refuted[logged : b.refuted_count], b.refuted_count
                refuted = small.numbers[refuted] if small else refuted
                self._count(*before)
                if len(refuted) and not p.remove_in_turn(refuted, self.cause):
                    return False
                p.checkpoint()
        finally:
            # At a verdict the others end by themselves, so that their counters repeat.
            first.team.ended[0] = status not in (CONSISTENT, FAILED)
            workers.join()
            self._count(*before)
            self._charge_work()
        if status != STEPPED:
            return status == CONSISTENT
        unfinished = not small and r.phase == PROVING and bool(r.whole_round)
        self._todo = (b.todo | b.others_todo) & p.domains if unfinished else self._open_values()
        self._removed = unfinished and bool(r.round_outcome or logged)
        return None

    def _start_threads(self, workers: Workers) -> None:
        first = self.provers[0]
        first.rounds.thread_work = NEVER
        for _ in range(1, workers.size):
            self.provers.append(Prover(first.p, self.schedule, self.bounds_only, first))
        first.team.spins = self.schedule.spins * (not workers.share_cores)
        form_team(self.provers)
        first.take_share()
        workers.start([partial(_work, other, first.team.ended) for other in self.provers[1:]])

    def _count(self, checks: int, branches: int, pass_number: int) -> None:
        """Add the provers' counters to what the run's were before them."""
        p, r = self.p, self.provers[0].rounds
        p.run.counters.singleton_checks = checks + sum(t.branches.checks for t in self.provers)
        p.run.counters.branches = branches + sum(t.branches.started for t in self.provers)
        p.run.trace.pass_number = pass_number + r.round * p.logging
        p.run.trace.progress = max(1 - r.left / max(r.total, 1), 0)

    def _charge_work(self) -> None:
        for prover in self.provers:
            pairs = {prover.state: prover.p.state}
            if prover.lane_base and prover.rounds.batches:
                pairs[prover.lane_state] = prover.lane_base
            for own, base in pairs.items():
                if own is not prover.p.state:
                    base.spent[:] += own.spent
                    self.p.state.revisions += own.revisions
        self.p.run.counters.revisions = self.p.state.revisions


def _work(prover: Prover, ended: Longs) -> None:
    try:
        prover.allocate()
        prover.take_share()
        prover.advance()
    except BaseException:
        ended[0] = 1
        raise
