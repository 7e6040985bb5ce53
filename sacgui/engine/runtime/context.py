"""What an algorithm is handed: its network and options, and where to report."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.result import Assignment
from sacgui.engine.runtime.step_state import Probe, StepState
from sacgui.engine.runtime.trace import Cause, Sample, Trace
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network

PREPARE = "Prepare"
"""The phase that counts as `seconds.prepare`. Every other counts as `seconds.run`."""


class Run:
    """One execution of one algorithm or solver."""

    def __init__(self, network: Network, options: Options, control: Control, trace: Trace) -> None:
        self.network = network
        self.options = options
        self.control = control
        self.stoppable = True
        """False if there is no time limit, and nobody but the run holds its control."""
        self.trace = trace
        self.counters = trace.counters
        self.constraints = network.constraints
        """The constraints of the pruned network, for algorithms that change them."""
        self.inexact: list[Constraint] | None = None
        """The constraints whose propagators are below GAC. None until they have been built."""
        self.lowerings: list[str] = []
        """How each constraint is propagated, such as "matching, GAC"; empty if not known."""
        self.weakened: list[Constraint] = []
        """The constraints that the algorithm, by its own definition, propagates below GAC."""
        self.notices: list[str] = []
        self.meters: list[Callable[[], NDArray[np.int64]]] = []
        """Each gives the work that one propagation has spent on each constraint."""
        self.probes: dict[str, Probe] = {}
        self.doing = self.verdict = ""
        """These and `probes` fill the fields of `StepState` while a run is stepped through."""
        self.refuted_by_ac = False
        self.preprocessed = False
        """Whether a solver is to start from the values that the log has left."""
        self.details: dict[str, Any] = {}
        self.solution: Assignment | None = None
        self.seconds = 0.0
        """The algorithm's time, up to the last checkpoint."""
        self.began = control.clock()
        self.start_seconds = 0.0
        """The time that loading the engine took, or compiling it."""
        self._phase: str | None = None
        self._since = self.began
        self._next_sample = 0.0

    @property
    def spent(self) -> NDArray[np.int64]:
        """The work spent on each constraint so far, in about processor cycles."""
        nothing = np.zeros(len(self.network.constraints), dtype=np.int64)
        return sum((meter() for meter in self.meters), nothing)

    @contextmanager
    def phase(self, name: str) -> Iterator[None]:
        """Charge the time spent inside to a phase. Phases nest; the innermost is charged."""
        outer = self._phase
        self._charge()
        self._phase = self.trace.activity = name
        try:
            yield
        finally:
            self._charge()
            self._phase, self.trace.activity = outer, outer or ""

    @contextmanager
    def untimed(self) -> Iterator[None]:
        """Charge the time spent inside to no phase."""
        self._charge()
        try:
            yield
        finally:
            self._since = self.control.clock()

    @contextmanager
    def showing(self, probes: dict[str, Probe]) -> Iterator[None]:
        """Let a watcher see some of the algorithm's lists meanwhile. Any added inside end too."""
        outer, self.probes = self.probes, self.probes | probes
        try:
            yield
        finally:
            self.probes = outer

    def checkpoint(self, event: StepSize | None = None) -> None:
        """Call this often. It samples the charts, honours Pause, and raises StoppedError."""
        self._charge()
        step_size = self.control.step_size
        if self.seconds >= self._next_sample or step_size is not None:
            self.sample()
        if step_size is not None and event is not None and event >= step_size:
            lists = {n: listed for n, probe in self.probes.items() if (listed := probe(event))}
            self.trace.step_state = StepState(
                event, self._phase or "", self.doing, self.verdict, lists
            )
        self.control.checkpoint(event)

    def seconds_now(self) -> float:
        self._charge()
        return self.seconds

    def sample(self) -> None:
        c = self.counters
        counts = self.trace.removed, c.singleton_checks, c.nodes, c.failures
        phases = tuple(self.trace.phases.values())
        self.trace.samples.append(Sample(self.seconds, *counts, phases, self.trace.restarts))
        # Samples thin out as a run goes on, so that a day's run has a few thousand.
        self._next_sample = self.seconds * 1.005 + 1e-4

    def log(
        self,
        values: NDArray[np.integer],
        cause: NDArray[np.integer] | Cause,
        by: NDArray[np.integer] | int = -1,
    ) -> None:
        """Append removals to the log: one by one while someone is watching."""
        self._charge()
        if self.control.step_size is None:
            self.trace.append(values, cause, by, self.seconds)
            return
        causes, culprits = np.broadcast_to(cause, values.shape), np.broadcast_to(by, values.shape)
        done = 0
        try:
            while done < len(values) and self.control.step_size is not None:
                one, done = slice(done, done + 1), done + 1
                self.trace.append(values[one], causes[one], culprits[one], self.seconds)
                self.checkpoint(StepSize.REMOVAL)
        finally:
            self.trace.append(values[done:], causes[done:], culprits[done:], self.seconds)

    def now(self) -> float:
        """The algorithm's time so far."""
        self._charge()
        return self.seconds

    def _charge(self) -> None:
        now = self.control.clock()
        elapsed, self._since = now - self._since, now
        if self._phase is not None:
            phases = self.trace.phases
            phases[self._phase] = phases.get(self._phase, 0.0) + elapsed
            if self._phase != PREPARE:
                self.seconds += elapsed
