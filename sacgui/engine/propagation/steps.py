"""The steps that the algorithms are written in: propagate, check a value, remove it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from operator import index

import numpy as np

from sacgui.engine.catalogue.options import AC_CHOICES, Options
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import unpack
from sacgui.engine.kernel.routines.singletons import Batch
from sacgui.engine.kernel.state import AC2001, BITWISE, CONSISTENT, DECIDED, STEPPED, STOPPED, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.merging import merged
from sacgui.engine.lowering.request import (
    Request,
    fast_sac_request,
    published_request,
    solver_request,
)
from sacgui.engine.lowering.substitutions import substitutions
from sacgui.engine.propagation.memo_levels import MemoLevels
from sacgui.engine.propagation.queued_arcs import queued_arcs
from sacgui.engine.propagation.work import spent_by_constraint
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.control import StepSize, StoppedError
from sacgui.engine.runtime.result import Assignment
from sacgui.engine.runtime.step_state import QUEUE
from sacgui.engine.runtime.trace import Cause, Focus
from sacgui.model.collector import collector_paused
from sacgui.model.constraints import Constraint
from sacgui.model.domains import plain
from sacgui.model.network import Network

FIRST_AC = "Arc consistency"
CHECKS = "Singleton checks"
REMOVALS = "Propagating removals"

_LONG_TRAIL = 256
"""The removals of a longer stretch of the trail are logged as ranges of values."""

_LOGGED_AT_ONCE = 2**16
_LOGGED_UNCHECKED = 2**18
"""One propagation can remove millions of values. Past so many values or ranges,
Stop also interrupts the logging, and the result lacks the rest."""

_MOST_ARCS_FOLLOWED = 5000
"""Up to this many arcs, a watched first AC pass goes a revision at a time, so its queue shows."""


def effective_constraints(network: Network, options: Options) -> Sequence[Constraint | None]:
    return merged(network.constraints) if options.merge else network.constraints


class Propagation:
    """A compiled network and its current domains. Values go by number, and variables by index.

    The *main* domains are those outside any subproblem. Only their removals reach the log.
    """

    def __init__(
        self,
        run: Run,
        network: Network | None = None,
        constraints: Sequence[Constraint | None] | None = None,
        origins: Sequence[int] | None = None,
        matrices: bool = False,
        tables: bool = False,
        request: Request | None = None,
        fast_sac: bool = False,
        published_solver: bool = False,
    ) -> None:
        """The run's network may be extended, with `origins` as each constraint's index in it.

        With `matrices`, every constraint on two variables is one, where it fits. With `tables`,
        each small expression is a matrix or a table, on which the published algorithms count their
        work. A `published_solver` has a request of its own, which keeps its node counts. A
        `request` replaces these, and so does `fast_sac`, which makes the request of `sac`.
        """
        self.run = run
        self.kernel = kernel()
        self.logging = True
        network = network or run.network
        method = AC_CHOICES.index(run.options.ac or "bitwise")
        checks = method != BITWISE
        with run.phase(PREPARE), collector_paused():
            if constraints is None:
                constraints = effective_constraints(network, run.options)
            if fast_sac:
                request = fast_sac_request(network, constraints)
            elif request is None and published_solver:
                request = solver_request(network, constraints, checks)
            elif request is None and (tables or checks):
                request = published_request(network, constraints, checks)
            request = request or Request()
            if matrices:
                request = request._replace(matrices=True)
            threads = run.options.threads if fast_sac else 1
            self.problem = compile_network(network, constraints, run.control, request, threads)
            everything = self.problem.words()
            self.state = new_state(self.problem.compiled, everything, run.control, method)
        run.inexact = [c for i in self.problem.inexact if (c := constraints[i])]
        if origins is None:
            run.lowerings = self.problem.lowerings
        if checks:
            run.notices += [n for n in substitutions(self.problem, method) if n not in run.notices]
        self.domains = self.state.dom
        self.sizes = self.state.size[: len(run.network.variables)]
        self.offsets: list[int] = network.offsets.tolist()
        self._origins = np.append(np.arange(len(constraints)) if origins is None else origins, -1)
        self._origins = self._origins.astype(np.int32)
        self._removals = np.empty((2, min(network.value_count + 65, _LOGGED_AT_ONCE)), np.int32)
        self._memo_levels: MemoLevels | None = None
        self.request = request
        self._logged = 0
        self.tested = -1
        self.meter(self.state)

    def meter(self, state: State) -> None:
        """Count a state's work in the run's profile. It is compiled from the same constraints."""
        count = len(self.run.network.constraints)
        self.run.meters.append(partial(spent_by_constraint, state, self._origins, count))

    def establish(self, checks_follow: bool = True) -> bool:
        """The first AC pass."""
        self.run.probes[QUEUE] = partial(queued_arcs, self.state, self._origins)
        with self.run.phase(FIRST_AC):
            self._apply_given_removals()
            self.kernel.schedule_everything(self.state)
            consistent = bool(self.sizes.all()) and self.propagate_main(
                Cause.AC, propagated=Cause.AC
            )
        self.run.refuted_by_ac = not consistent
        if consistent and checks_follow and self.state.ac == BITWISE:
            with self.run.phase(PREPARE):
                bundle(self.state, self.run.control, self.request.limits.bundle_bytes)
        return consistent

    def alive(self, value: int) -> bool:
        return bool(self.kernel.is_alive(self.state, self._known(value)))

    def values(self) -> list[int]:
        """The live values."""
        values: list[int] = self.problem.values(self.domains).tolist()
        return values

    def values_of(self, x: int) -> list[int]:
        if not 0 <= x < len(self.offsets) - 1:
            raise IndexError(f"there is no variable number {x}")
        first, count = self.offsets[x], self.offsets[x + 1] - self.offsets[x]
        words = self.domains[self.state.first_word[x] : self.state.first_word[x + 1]]
        values: list[int] = (np.flatnonzero(unpack(words, count)) + first).tolist()
        return values

    def solution(self) -> Assignment | None:
        """The assignment that the domains have come down to, if they have."""
        if self.sizes.max(initial=1) > 1:
            return None
        pairs = zip(self.run.network.variables, self.values(), self.offsets, strict=False)
        return {v.name: plain(v.domain[value - first]) for v, value, first in pairs}

    def propagate(self) -> bool:
        """propagateAC on a subproblem."""
        self.state.stepping = self.run.control.step_size == StepSize.REVISION
        while (status := self.kernel.propagate(self.state)) == STEPPED:
            self._show(revised=True)
            self.checkpoint(StepSize.REVISION)
            self.state.stepping = self.run.control.step_size == StepSize.REVISION
        if status == STOPPED or self.run.control.stopped:
            raise StoppedError
        return status == CONSISTENT

    def assume(self, value: int) -> bool:
        """Make a singleton check on the current domains, and stay in its subproblem."""
        self.assign(value)
        return self.finish_check(value)

    def assign(self, value: int) -> None:
        """Remove the other values of its variable, ready to be propagated."""
        self.kernel.assign(self.state, self._known(value))

    def restrict(self, words: Longs) -> None:
        """Intersect the current domains with others, ready to be propagated."""
        self.kernel.restrict(self.state, self.problem.whole(words))

    def finish_check(self, value: int) -> bool:
        """Propagate a subproblem that has been set up to check a value."""
        self.tested = value
        self.run.counters.singleton_checks += 1
        consistent = self.propagate()
        self.show_check()
        return consistent

    def show_check(self) -> None:
        if self.run.control.step_size is not None:
            self._show(revised=False)
        self.checkpoint(StepSize.CHECK)

    def leave(self, mark: int) -> None:
        """Go back to when the trail was `mark` long, and to the saved AC structures."""
        if not 0 <= mark <= self.state.top:
            raise IndexError(f"the trail is {self.state.top} long, so it has no mark {mark}")
        self.kernel.undo(self.state, mark)
        if self.state.dirty_count:
            self.kernel.save_or_restore_memo(self.state, False)
        if self._memo_levels:
            self._memo_levels.pop_to(mark)

    def keep_levels(self) -> None:
        """From now on, `leave` can go back past a `save_structures`, as a search does."""
        if self.state.ac >= AC2001:
            self._memo_levels = MemoLevels(self.state)

    def save_structures(self) -> None:
        """Make the present AC structures those that checks go back to."""
        if self.state.dirty_count:
            if self._memo_levels:
                self._memo_levels.push()
            self.kernel.save_or_restore_memo(self.state, True)

    def check(self, value: int, into: Longs | None = None) -> bool:
        """Whether AC(P | value) has no wipe-out. If so, its domains go `into` an array."""
        mark = self.state.top
        into = None if into is None else self.problem.whole(into)
        consistent = self.assume(value)
        if consistent and into is not None:
            into[: len(self.domains)] = self.domains
        self.leave(mark)
        return consistent

    def count_batch(self, batch: Batch) -> None:
        """Account for singleton checks that the kernel has made by itself."""
        if checks := batch.checks:
            self.run.counters.singleton_checks += checks
            self.tested = batch.tested
        self.checkpoint()

    def skip_logged(self) -> None:
        """Call this back in the main domains after a stored subproblem, which ends the trail."""
        self._logged = self.state.top

    @contextmanager
    def only(self, constraint: int) -> Iterator[None]:
        """Propagate one constraint and no other."""
        propagators = self.problem.propagators_of(constraint)
        self.state.masked = self.state.enabled[propagators] = 1
        self.kernel.schedule_some(self.state, propagators, len(propagators))
        yield
        self.state.masked = self.state.enabled[propagators] = 0

    def remove(
        self, values: Sequence[int] | Ints, cause: Cause = Cause.SINGLETON, by: int = -1
    ) -> bool:
        """Remove values from the main domains and propagate. False on a wipe-out."""
        with self.run.phase(REMOVALS):
            self.discard(values)
            return self.propagate_main(cause, by)

    def discard(self, values: Sequence[int] | Ints) -> None:
        """Remove values from the current domains, ready to be propagated."""
        numbers = self._all_known(values)
        self.kernel.discard_each(self.state, numbers, len(numbers))

    def remove_in_turn(self, refuted: Ints, cause: Cause = Cause.SINGLETON) -> bool:
        """`remove`, with each value's consequences logged before the next value."""
        with self.run.phase(REMOVALS):
            self.kernel.refute_each(self.state, self._all_known(refuted), len(refuted))
            return self.propagate_main(cause)

    def remove_only(self, value: int) -> bool:
        """Remove a value from the main domains without propagating."""
        self.kernel.discard(self.state, self._known(value))
        self.kernel.clear_queues(self.state)
        self.log(Cause.SINGLETON)
        return self.state.wiped < 0

    def propagate_main(
        self, cause: Cause, by: int = -1, propagated: Cause = Cause.PROPAGATION
    ) -> bool:
        """Propagate the main domains to a fixpoint, and log the removals. False on a wipe-out.

        Those that the algorithm made itself get `cause` and `by`, and the others `propagated`.
        """
        self.tested = -1
        status = STEPPED
        while status == STEPPED:
            step_size = self.run.control.step_size
            self.state.stepping = step_size is not None and step_size <= self._stepped_up_to(cause)
            if self.state.stepping:
                self.log(cause, by, propagated)
            status = self.kernel.propagate(self.state)
            if self.run.control.step_size is not None:
                self._show(revised=bool(self.state.stepping))
            if not self.log(cause, by, propagated) and status == STEPPED:
                self.checkpoint(StepSize.REVISION)
        self.checkpoint()
        self.save_structures()
        if self.logging and self.state.wiped >= self.state.declared:
            self._log_helper_wipe_out(propagated)
        return status == CONSISTENT

    def log(self, cause: Cause, by: int = -1, propagated: Cause = Cause.PROPAGATION) -> int:
        """Log the main removals that are not logged yet, and return how many."""
        if not self.logging:
            return 0
        count, mark, self._logged = 0, self._logged, self.state.top
        unwatched = self.run.control.step_size is None and self.problem.network is self.run.network
        if unwatched and self.state.top - mark > _LONG_TRAIL:
            return self._log_ranges(mark, cause, by, propagated)
        for values, owners in self.removals(mark):
            if self.problem.network is not self.run.network:
                shown = values < self.run.trace.value_count
                values, owners = values[shown], owners[shown]
            if len(values):
                decided = owners == DECIDED
                culprits = np.where(decided, by, self._origins[owners])
                self.run.log(values, np.where(decided, cause, propagated), culprits)
            count += len(values)
            if count > _LOGGED_UNCHECKED:
                self.checkpoint()
        return count

    def _log_ranges(self, mark: int, cause: Cause, by: int, propagated: Cause) -> int:
        """`log`, in time that follows the ranges of removed values and not their number."""
        before, count = self.run.trace.removed, 0
        while mark < self.state.top:
            listed = np.empty((3, _LOGGED_AT_ONCE), dtype=np.int32)
            mark = self.kernel.list_ranges(self.state, mark, _LOGGED_AT_ONCE, *listed)
            first, length, owners = listed[:, : listed[0, -1]].copy()
            decided = owners == DECIDED
            causes = np.where(decided, cause, propagated).astype(np.uint8)
            culprits = np.where(decided, np.int32(by), self._origins[owners])
            self.run.trace.append_ranges(first, length, causes, culprits, self.run.now())
            if (count := count + len(first)) > _LOGGED_UNCHECKED:
                self.checkpoint()
        return self.run.trace.removed - before

    def removals(self, mark: int) -> Iterator[tuple[Ints, Ints]]:
        """In batches, the values removed since a mark, each with its constraint or DECIDED."""
        if mark < 0:
            raise IndexError(f"the trail has no mark {mark}")
        values, owners = self._removals
        while mark < self.state.top:
            mark = self.kernel.list_removals(self.state, mark, len(values), values, owners)
            yield values[: values[-1]], owners[: values[-1]]

    def leave_subproblems(self) -> None:
        """Go back to the main domains, wherever a Stop has left off."""
        self.kernel.undo(self.state, self._logged)

    def rewind(self, mark: int) -> None:
        """Undo logged removals too. The caller shortens the log."""
        self.leave(mark)
        self._logged = mark

    def checkpoint(self, event: StepSize | None = None) -> None:
        self.run.counters.constraint_checks = self.state.checks
        self.run.counters.revisions = self.state.revisions
        self.run.checkpoint(event)

    def wiped(self) -> int:
        """The variable that was emptied, or -1. A helper stands for its constraint's first."""
        x = self.state.wiped
        if x >= self.state.declared:
            constraint = self.problem.constraints[self.state.owner[self.state.culprit]]
            x = (
                self.problem.network.index[constraint.scope[0]]
                if constraint and constraint.scope
                else -1
            )
        return x if x < len(self.sizes) else -1

    def _known(self, value: int) -> int:
        """The kernel trusts its arguments, so they are checked here."""
        if not 0 <= value < self.offsets[-1]:
            raise IndexError(f"there is no value number {value}: there are {self.offsets[-1]}")
        return index(value)

    def _all_known(self, values: Sequence[int] | Ints) -> Ints:
        numbers = np.asarray(values)
        if numbers.size:
            self._known(numbers.min())
            self._known(numbers.max())
        return np.ascontiguousarray(numbers, dtype=np.int32).ravel()

    def _apply_given_removals(self) -> None:
        trace = self.run.trace
        if len(trace.given) and self.logging and not trace.removed:
            self.discard(trace.given)
            self.kernel.clear_queues(self.state)
            self._logged = self.state.top
            trace.append(trace.given, Cause.USER, -1, 0.0)
        elif self.run.preprocessed and self.logging:
            self.restrict(self.problem.words(trace.alive()))
            self.kernel.clear_queues(self.state)
            self._logged = self.state.top

    def _stepped_up_to(self, cause: Cause) -> StepSize:
        """The coarsest step size at which the kernel is to stop after each revision."""
        first = cause == Cause.AC and not self.state.bundled
        return (
            StepSize.REMOVAL
            if first and self.state.arcs <= _MOST_ARCS_FOLLOWED
            else StepSize.REVISION
        )

    def _log_helper_wipe_out(self, cause: Cause) -> None:
        """A constraint with no solution left supports no value of its variables."""
        if (x := self.wiped()) >= 0:
            constraint = self._origins[self.state.owner[self.state.culprit]]
            self.run.log(np.array(self.values_of(x), dtype=np.int32), cause, int(constraint))

    def _show(self, revised: bool) -> None:
        state, count = self.state, self.run.trace.value_count
        constraint = variable = -1
        if revised and len(state.scope):
            constraint = int(self._origins[state.owner[state.arc_propagator[state.last_arc]]])
            variable = int(state.scope[state.last_arc])
        alive = self.problem.alive(self.domains)[:count] if self.tested >= 0 else None
        wiped = self.wiped()
        if alive is not None and wiped >= 0:
            alive[self.offsets[wiped] : self.offsets[wiped + 1]] = False
        self.run.trace.focus = Focus(
            self.tested if self.tested < count else -1,
            constraint,
            variable if variable < len(self.sizes) else -1,
            alive,
            wiped,
        )
