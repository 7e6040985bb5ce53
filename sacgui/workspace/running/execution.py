"""The run or the search that the window is showing."""

import threading
import time
from collections import deque
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ENTRIES
from sacgui.engine.running.runner import enforce, posed, solve
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.step_state import StepState
from sacgui.engine.runtime.trace import Focus, Trace
from sacgui.model.network import Network
from sacgui.workspace.editing.document import Document, same_content
from sacgui.workspace.running.head_start import AFRESH, HeadStart
from sacgui.workspace.running.snapshot import NO_RUN, Snapshot
from sacgui.workspace.running.switches import Switches
from sacgui.workspace.worker import Worker

_FRAME_MS = 33
_FIRST_FRAME_SECONDS = 0.2
_SLOWEST_FRAME_MS = 750
_DRAWING_SHARE = 0.035
"""Drawing holds the interpreter's lock, so at full speed it gets only this share of the time."""
_MOST_MOMENTS, _MOST_VALUES_IN_MOMENTS = 2000, 50_000_000


@dataclass(frozen=True)
class Request:
    """An algorithm or a solver of the registry, and how to run it."""

    name: str = "sac"
    options: Options = field(default_factory=Options)
    search: bool = False
    aim: Aim = Aim.FIRST
    live: bool = False
    """Whether it follows an edit, with nobody having asked for it."""

    @property
    def options_with_encoding(self) -> Options:
        """With the encoding that the name stands for, if any, which explanations need."""
        encoding = ENTRIES[self.name].presets.get("encoding") if self.name in ENTRIES else None
        return replace(self.options, encoding=encoding) if encoding else self.options

    def perform(
        self, network: Network, trace: Trace, load_seconds: float, control: Control
    ) -> Result | SearchResult:
        routine = partial(solve, aim=self.aim) if self.search else enforce
        return routine(
            network,
            self.name,
            self.options,
            control=control,
            trace=trace,
            load_seconds=load_seconds,
        )


class Moment(NamedTuple):
    """Where a watched run stands."""

    removed: int
    nodes: int
    step_size: StepSize | None
    focus: Focus
    step_state: StepState

    @property
    def removing(self) -> bool:
        """Whether it stands at a removal, whatever the step size."""
        return self.step_size is not None and self.step_state.event == StepSize.REMOVAL


class Execution(QObject):
    """Starts and steers one run at a time, and samples its trace on a timer."""

    changed = Signal()
    """It started, paused, went on, ended, was reset or went out of date."""
    started = Signal()
    progressed = Signal()

    def __init__(self, document: Document, switches: Switches) -> None:
        super().__init__(document)
        self._document, self._switches = document, switches
        self.request = Request()
        self.network: Network | None = None
        """The network as it was when the run began."""
        self.posed = Network()
        """The one that it works on: less the constraints that are off, plus any bound."""
        self.head_start = AFRESH
        self.trace: Trace | None = None
        self.outcome: Result | SearchResult | None = None
        self.moments: deque[Moment] = deque()
        """Where the last steps ended, since the run last went freely."""
        self.worker = Worker(self)
        self._control = Control()
        self._pace = (0.0, StepSize.CHECK)
        self._stepped: StepSize | None = None
        self._was_waiting = False
        self._drawn_at = 0.0
        self._snapshot = NO_RUN
        self._timer = QTimer(self, interval=_FRAME_MS)
        self._timer.timeout.connect(self._sample)
        self.worker.failed.connect(self.reset)
        self.worker.busy_changed.connect(self._forget_if_crashed)
        document.changed.connect(self._go_out_of_date)
        document.opened.connect(self.reset)
        switches.changed.connect(self.reset)

    @property
    def active(self) -> bool:
        """Running or paused."""
        return self.trace is not None and self.outcome is None

    @property
    def paused(self) -> bool:
        return self.active and self._control.paused and not self._control.stopped

    @property
    def at_rest(self) -> bool:
        """Whether the trace is sure not to grow until the user says so."""
        return not self.active or (self.paused and self._control.waiting)

    @property
    def watched_step_size(self) -> StepSize | None:
        """The kind of step that the run is being followed by; None at full speed."""
        if not self.active:
            return None
        return self._stepped if self._stepped is not None else self._control.step_size

    @property
    def moment(self) -> Moment:
        now = self.snapshot
        return Moment(now.removed, now.nodes, self.watched_step_size, now.focus, now.step_state)

    @property
    def snapshot(self) -> Snapshot:
        """The figures to show. While the run goes on, they change only with `progressed`."""
        return Snapshot.of(self.trace) if self.trace and self.at_rest else self._snapshot

    @property
    def from_moves(self) -> bool:
        """Whether the run went on from moves made by hand, so that it speaks only of those."""
        return self.current_trace is not None and len(self.current_trace.given) > 0

    @property
    def stale(self) -> bool:
        return self.trace is not None and not same_content(self.network, self._document.network)

    @property
    def current_trace(self) -> Trace | None:
        """The trace, if it is about the network as it is now."""
        return None if self.stale else self.trace

    @property
    def current_outcome(self) -> Result | SearchResult | None:
        return None if self.stale else self.outcome

    def start(
        self, request: Request, step: StepSize | None = None, head_start: HeadStart = AFRESH
    ) -> None:
        """Run from a head start; with `step`, only up to the first such event.

        Raises InputError if it asks for an objective that the network lacks.
        """
        network, in_force = self._document.network, self._switches.in_force.network
        assert network is not None
        in_force = head_start.imposed_on(in_force)
        self.posed = posed(in_force, request.options, request.aim)
        self.trace = None
        self.worker.cancel()
        self.request, self.network, self.outcome = request, network, None
        self.trace, self._control = Trace(network.value_count), Control()
        self.trace.given, self.head_start = head_start.values, head_start
        self._control.set_pace(*self._pace)
        self._stepped = step
        room = _MOST_VALUES_IN_MOMENTS // max(network.value_count, 1)
        self.moments = deque(maxlen=min(room, _MOST_MOMENTS))
        if step is not None:
            self._control.step(step)
        perform = partial(request.perform, in_force, self.trace, self._document.load_seconds)
        drawn = threading.Event()

        def work(control: Control) -> Result | SearchResult:
            # The first frame lays the window out anew. Both go faster one after the other.
            drawn.wait(_FIRST_FRAME_SECONDS)
            return head_start.correct(perform(control))

        self.worker.start(work, self._finish, self._control)
        QTimer.singleShot(5, self, lambda: drawn.set())
        self._take_snapshot()
        self.started.emit()
        self._announce()

    def pause(self) -> None:
        self._control.pause()
        self._announce()

    def resume(self) -> None:
        self._stepped = None
        self.moments.clear()
        self._control.resume()
        self._announce()

    def step(self, step_size: StepSize) -> None:
        if self.at_rest and self.watched_step_size is not None:
            self.moments.append(self.moment)
        self._stepped = step_size
        self._control.step(step_size)
        self._announce()

    def stop(self) -> None:
        self._control.stop()
        self._announce()

    def reset(self) -> None:
        self.network = self.trace = self.outcome = None
        self.head_start = AFRESH
        self.moments.clear()
        self.worker.cancel()
        self._announce()

    def set_pace(self, seconds: float, step_size: StepSize) -> None:
        self._pace = (seconds, step_size)
        self._control.set_pace(seconds, step_size)

    def _finish(self, outcome: Result | SearchResult) -> None:
        self.outcome = outcome
        self._announce()

    def _forget_if_crashed(self, busy: bool) -> None:
        if self.active and not busy:
            self.reset()

    def _go_out_of_date(self) -> None:
        if self.trace is not None:
            self.stop()

    def _take_snapshot(self) -> None:
        self._snapshot = Snapshot.of(self.trace) if self.trace else NO_RUN

    def _announce(self) -> None:
        self._take_snapshot()
        self._was_waiting, self._drawn_at = False, time.thread_time()
        if self.active:
            self._timer.start(_FRAME_MS)
        else:
            self._timer.stop()
        self.changed.emit()

    def _sample(self) -> None:
        cost, self._drawn_at = time.thread_time() - self._drawn_at, time.thread_time()
        watched = self._control.step_size is not None or self._control.paused
        wanted = 0 if watched else round(cost / _DRAWING_SHARE * 1000)
        self._timer.setInterval(min(max(wanted, _FRAME_MS), _SLOWEST_FRAME_MS))
        self._take_snapshot()
        if not self.at_rest:
            self.progressed.emit()
        elif not self._was_waiting:
            self._was_waiting = True
            self.changed.emit()
