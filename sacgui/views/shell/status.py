"""The line at the foot of the window: what is going on, or how the run ended."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QFrame, QProgressBar

from sacgui.engine.catalogue.registry import ENTRIES
from sacgui.engine.runtime.result import Result, count
from sacgui.engine.runtime.solutions import score_text
from sacgui.views.widgets.controls import Elided, frame, label, named, row, set_role, tooltip
from sacgui.workspace.running.snapshot import Snapshot
from sacgui.workspace.workspace import Workspace

_STEPS = 1000
_STAGE_TIP = (
    "How far the run is through this pass over the values.\n"
    "If a pass removes a value, another may follow, so the total is not known beforehand."
)


class Status(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._activity = ""
        self.setProperty("role", "footer")
        self.sentence = Elided()
        self.aside = label(role="muted")
        self._warning = label()
        self.badge = frame("notice", row(self._warning, margin=(8, 1)))
        self.bar = named(QProgressBar(textVisible=False, maximum=_STEPS), "Progress")
        self.bar.setFixedSize(180, 7)
        self.stage = label(role="muted")
        for part in (self.stage, self.bar):
            part.setToolTip(_STAGE_TIP)
        parts = self.badge, self.sentence, self.aside, self.stage, self.bar
        layout = row(*parts, margin=(12, 0), spacing=10)
        layout.setStretch(1, 1)
        layout.setAlignment(self.badge, Qt.AlignmentFlag.AlignVCenter)
        self.setLayout(layout)
        self.setFixedHeight(2 * self.fontMetrics().height() + 3)
        self._fade = QTimer(self, singleShot=True, interval=6000)
        self._fade.timeout.connect(self.aside.clear)
        storage, execution = workspace.storage, workspace.execution
        storage.written.connect(lambda path: self._mention(f"Wrote {path.name}"))
        for signal in (execution.changed, execution.progressed, workspace.document.changed):
            signal.connect(self._refresh)
        for worker in (storage.reader, storage.writer, workspace.compiler):
            worker.busy_changed.connect(self._refresh)
        self._refresh()

    def show_activity(self, text: str) -> None:
        """What the tab on show is working on; empty if nothing."""
        self._activity = text
        self._refresh()

    def _mention(self, text: str) -> None:
        self.aside.setText(text)
        self._fade.start()

    def _refresh(self) -> None:
        execution, storage = self._workspace.execution, self._workspace.storage
        outcome, trace = execution.outcome, execution.current_trace
        text, busy, progress, stage = "", True, 0.0, ""
        if storage.reader.busy:
            text = f"Reading {storage.reading}…"
        elif storage.writer.busy:
            text = "Writing…"
        elif trace and execution.active:
            now = execution.snapshot
            text, progress = self._progress_text(now), now.progress
            stage = f"Pass {now.pass_number}" if now.pass_number else now.activity
        elif self._activity:
            text = self._activity
        elif outcome:
            text, busy = (
                "After the moves by hand: " * execution.from_moves + outcome.sentence(),
                False,
            )
        elif self._workspace.compiler.busy:
            text = "Getting the engine ready. The first start takes up to half a minute."
        else:
            text, busy = "Ready.", False
        self.sentence.setText(text)
        set_role(self.sentence, "strong" if execution.current_outcome and not busy else "muted")
        self.bar.setVisible(busy and (progress > 0 or not execution.paused))
        self.stage.setVisible(progress > 0)
        self.stage.setText(f"{stage or 'Done'}: {min(progress, 1):.0%}")
        # A bar repaints the window at once, which would show a frame that is half updated.
        self.bar.setUpdatesEnabled(False)
        self.bar.setMaximum(_STEPS if progress else 0)
        self.bar.setValue(round(min(progress, 1) * _STEPS))
        self.bar.setUpdatesEnabled(True)
        # Weak propagation makes a search longer, and leaves its answer exact.
        inexact = isinstance(outcome, Result) and not outcome.exact
        self.badge.setVisible(bool(outcome and not busy and (execution.stale or inexact)))
        if outcome and execution.stale:
            self._warning.setText("Out of date")
            self.badge.setToolTip("The network has been edited since this run. Run again, or undo.")
        elif outcome:
            self._warning.setText("Not exact")
            self.badge.setToolTip(tooltip("\n".join(outcome.notices[-10:])))

    def _progress_text(self, now: Snapshot) -> str:
        execution, counters = self._workspace.execution, now.counters
        if execution.request.search:
            figures = [
                (counters.nodes, "decision"),
                (counters.failures, "failure"),
                (counters.solutions, "solution"),
            ]
        else:
            figures = [(now.removed, "removal"), (counters.singleton_checks, "singleton check")]
        done = ", ".join(count(*figure) for figure in figures if figure[0])
        if execution.paused:
            return f"Paused after {done}." if done else "Paused."
        if execution.request.search and done:
            found = execution.trace.solutions.improvements if execution.trace else []
            best = now.improvements and score_text(found[now.improvements - 1].objective)
            so_far = f"{ENTRIES[execution.request.name].title} is searching: {done} so far."
            return f"{so_far} The best value is {best}." if best else so_far
        return f"Running: {done} so far." if done else f"{now.activity or 'Running'}…"
