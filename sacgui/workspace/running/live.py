"""Runs AC or SAC after each edit, and looks for the clash if that leaves a domain empty."""

from PySide6.QtCore import QObject, QTimer, Signal

from sacgui.engine.runtime.result import Result, count
from sacgui.workspace.editing.document import Document
from sacgui.workspace.running.conflicts import Conflicts
from sacgui.workspace.running.execution import Execution, Request
from sacgui.workspace.running.switches import Switches

LEVELS = {"ac": "AC", "sac": "SAC"}
TIP = "Prune after each edit, to see at once what it removes or what it clashes with"


class Live(QObject):
    """Its runs are ordinary ones, so every view, explanation and export works on them."""

    changed = Signal()

    def __init__(
        self, document: Document, switches: Switches, execution: Execution, conflicts: Conflicts
    ) -> None:
        super().__init__(document)
        self._document, self._execution, self._conflicts = document, execution, conflicts
        self.on, self.level = False, "ac"
        self._result: Result | None = None
        self._earlier: Result | None = None
        """The result before the last edit."""
        self._start = QTimer(self, singleShot=True, interval=0)
        self._start.timeout.connect(self._run)
        for signal in (document.settled, switches.changed):
            signal.connect(self._schedule)
        document.opened.connect(self._forget)
        execution.changed.connect(self._follow_run)

    @property
    def about_to_run(self) -> bool:
        """Whether a run is about to start."""
        return self._start.isActive()

    @property
    def showing(self) -> bool:
        """Whether the run on show is one of its own."""
        return self._execution.trace is not None and self._execution.request.live

    def switch(self, on: bool, level: str = "") -> None:
        self.on, self.level = on, level or self.level
        self._forget()
        self._schedule()
        if not on and self.showing:
            self._conflicts.dismiss()
            self._execution.reset()
        self.changed.emit()

    def sentence(self) -> str:
        """What the last edit did to the pruning. Nothing while another run is on show."""
        execution, title = self._execution, LEVELS[self.level]
        result, earlier = self._result, self._earlier
        if not self.showing:
            return ""
        if result is None or execution.current_outcome is not result:
            return f"Running {title}…" if execution.active or self.about_to_run else ""
        if result.status == "inconsistent":
            return f"{title} leaves a variable with no value: the constraints clash."
        text = f"{title} removes {count(result.removed, 'value') if result.removed else 'nothing'}"
        if earlier and earlier.status == "consistent" and result.removed + earlier.removed:
            more = result.removed - earlier.removed
            change = f"{abs(more):,} {'more' if more > 0 else 'fewer'} than" if more else "as"
            text += f", {change} before the last edit"
        return f"{text}."

    def _forget(self) -> None:
        self._result = self._earlier = None

    def _schedule(self) -> None:
        """The edit is drawn first, and several edits in a row make one run."""
        network = self._document.network
        if self.on and network and network.variables:
            self._start.start()
        else:
            self._start.stop()

    def _run(self) -> None:
        self._earlier, self._result = self._result, None
        self._execution.start(Request(self.level, live=True))

    def _follow_run(self) -> None:
        outcome = self._execution.current_outcome
        ended = isinstance(outcome, Result) and outcome.status != "stopped"
        if self.showing and ended and outcome is not self._result and not self.about_to_run:
            assert isinstance(outcome, Result)
            self._result = outcome
            if outcome.status == "inconsistent":
                self._conflicts.find(self.level, outcome.options)
        self.changed.emit()
