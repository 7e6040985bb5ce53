"""The node of the search, or the solution, that the views show."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace
from sacgui.engine.search.replay import NodeState, Replay
from sacgui.workspace.running.execution import Execution
from sacgui.workspace.running.timeline import Timeline
from sacgui.workspace.worker import Worker


class Visits(QObject):
    """Follows the timeline. While a node's domains are worked out, the last node's stay on show."""

    changed = Signal()

    def __init__(self, execution: Execution, timeline: Timeline) -> None:
        super().__init__(timeline)
        self._execution, self._timeline = execution, timeline
        self.worker = Worker(self)
        self.state: NodeState | None = None
        self.serial = -1
        """How many nodes were visited before the one that `state` is about."""
        self._page: int | None = None
        self._trace: Trace | None = None
        self._replay: tuple[Replay, Control] | None = None
        self._asking = False
        timeline.changed.connect(self._follow)
        execution.progressed.connect(self._follow)

    @property
    def solution(self) -> int:
        """The index of the solution on show, or -1."""
        trace, outcome = self._execution.current_trace, self._execution.current_outcome
        if trace and self.state:
            return trace.solutions.at(self.serial)
        if not isinstance(outcome, SearchResult) or self._timeline.rewound:
            return -1
        last = len(outcome.trace.solutions) - 1
        first = last if outcome.aim is Aim.BEST else min(0, last)
        return first if self._page is None else self._page

    def show_solution(self, index: int) -> None:
        self._page = index
        self._timeline.seek(self._timeline.length)

    def _follow(self) -> None:
        execution = self._execution
        trace, node = execution.current_trace, self._timeline.node
        if trace is not self._trace:
            self.worker.cancel()
            self._trace, self._replay, self._page, self._asking = trace, None, None, False
            self._show(None, -1)
        if trace is None or node < 0:
            self._show(None, -1)
            return
        with trace.tree.lock:
            node = min(node, len(trace.tree) - 1)
            if self._asking or (serial := trace.tree.serials[node]) == self.serial:
                return
            path = trace.tree.path(node)
        if self._replay is None:
            request, control = execution.request, Control()
            replay = Replay(execution.posed, request.name, request.options, trace.log, control)
            self._replay = replay, control
        replay, control = self._replay
        to_beat, self._asking = trace.solutions.best_before(serial), True
        self.worker.start(
            lambda _: replay.state(path, to_beat), partial(self._arrive, serial), control
        )

    def _arrive(self, serial: int, state: NodeState) -> None:
        self._asking = False
        if self._timeline.node >= 0:
            self._show(state, serial)
        self._follow()

    def _show(self, state: NodeState | None, serial: int) -> None:
        if state is not self.state:
            self.state, self.serial = state, serial
            self.changed.emit()
