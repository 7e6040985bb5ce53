"""Lists the constraints that clash, each with a tick that switches it off."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from sacgui.engine.explain.conflict import Conflict
from sacgui.model.constraints import Constraint
from sacgui.views.inspector.page import MARGIN
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import (
    button,
    column,
    label,
    named,
    row,
    shortened,
    tool_button,
    tooltip,
)
from sacgui.views.widgets.models import Role
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.workspace import Workspace

_MOST_ROWS = 2000
_LOWEST = 70
_LINES_AROUND = 11
"""What the heading, the summary, the advice and the buttons take."""


def _text(constraint: Constraint) -> str:
    name = f"{constraint.name}: " if constraint.name else ""
    note = shortened(" ".join(constraint.note.split()), 160)
    return f"{name}{constraint_text(constraint)}{chr(10) if note else ''}{note}"


class ConflictBox(QFrame):
    """Hidden unless a conflict is being looked for, or has been."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._conflicts = workspace, workspace.conflicts
        self._listed: Conflict | None = None
        self._room = 0
        self.setProperty("role", "strip")
        self.summary = label(wrap=True)
        self._advice = label("Untick one to switch it off, and try again.", "muted", wrap=True)
        self.list = named(QListWidget(), "Constraints that clash")
        self.list.setWordWrap(True)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.itemChanged.connect(self._switch)
        self.list.itemSelectionChanged.connect(self._select)
        self.stop = button(
            "Stop", self._conflicts.worker.stop, "Keep the smallest set so far", glyph="stop"
        )
        self.again = button(
            "Try again", workspace.try_again, "Run again, without the constraints that are off"
        )
        close = QAction("Close the conflict", self)
        close.triggered.connect(self._conflicts.dismiss)
        set_icon(close, "x")
        self._buttons = row(self.stop, self.again)
        heading = row(label("Conflict", "heading"), None, tool_button(close))
        parts = (heading, self.summary, self.list, self._advice, self._buttons)
        self.setLayout(column(*parts, margin=(MARGIN, 8)))
        self._timer = QTimer(self, interval=150)
        self._timer.timeout.connect(self._follow)
        self._conflicts.changed.connect(self._follow)
        workspace.switches.changed.connect(self._tick)
        self.hide()

    def add_button(self, export: QAction) -> None:
        self._buttons.addWidget(tool_button(export, text=True))

    def fit_in(self, height: int) -> None:
        """A long list scrolls, so that the buttons under it stay in sight."""
        self._room = height
        self._size_list()

    def _follow(self) -> None:
        found, busy = self._conflicts.found, self._conflicts.worker.busy
        self.setVisible(busy or found is not None)
        if busy:
            self._timer.start()
            self.summary.setText(f"{self._conflicts.status.activity or 'Starting'}…")
        else:
            self._timer.stop()
        if found is not self._listed:
            self._listed = found
            self._fill(found)
        self.stop.setVisible(busy)
        for part in (self.list, self._advice, self.again):
            part.setVisible(self.list.count() > 0)

    def _fill(self, found: Conflict | None) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.blockSignals(False)
        if found is None:
            return
        cut = f" The first {_MOST_ROWS:,} are listed." if found.constraints[_MOST_ROWS:] else ""
        self.summary.setText(found.sentence() + cut)
        for own, shown in zip(
            found.constraints[:_MOST_ROWS], self._conflicts.members, strict=False
        ):
            item = QListWidgetItem(_text(found.original.constraints[own]))
            item.setData(Role.UserRole, shown)
            item.setToolTip(tooltip(item.text()))
            self.list.addItem(item)
        self._tick()
        self._size_list()

    def _size_list(self) -> None:
        rows = sum(map(self.list.sizeHintForRow, range(min(self.list.count(), 40))))
        around = _LINES_AROUND * self.fontMetrics().height()
        self.list.setFixedHeight(min(rows + 8, max(self._room - around, _LOWEST)))

    def _tick(self) -> None:
        off, states = self._workspace.switches.in_force.off, Qt.CheckState
        self.list.blockSignals(True)
        for item in map(self.list.item, range(self.list.count())):
            if (index := item.data(Role.UserRole)) >= 0:
                item.setCheckState(states.Unchecked if index in off else states.Checked)
        self.list.blockSignals(False)

    def _switch(self, item: QListWidgetItem) -> None:
        on = item.checkState() == Qt.CheckState.Checked
        self._workspace.switches.switch([item.data(Role.UserRole)], on)

    def _select(self) -> None:
        indexes = (item.data(Role.UserRole) for item in self.list.selectedItems())
        self._workspace.selection.select_constraints(index for index in indexes if index >= 0)
