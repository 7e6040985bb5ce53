"""Lists the constraints that clash, or those to drop, each with a tick that switches it off."""

from PySide6.QtCore import QRect, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from sacgui.engine.explain.conflict import Conflict
from sacgui.model.titles import in_full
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
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.workspace import Workspace

_MOST_ROWS = 2000
_LOWEST, _TICK_WIDTH = 70, 44
_LINES_AROUND = 13
"""What the heading, the summary, the advice and the buttons take."""
_HEADINGS = {"minimal": "Conflict", "smallest": "Smallest conflict", "repair": "Repair"}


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
        self.drop = button(
            "Switch them off",
            self._switch_off_and_try,
            "Leave these constraints out of runs, and run again. The network is not edited.",
            role="primary",
        )
        self.smallest = button(
            "Smallest conflict",
            lambda: self._conflicts.find_instead("smallest"),
            "Find the fewest constraints that clash",
            role="link",
        )
        self.repair = button(
            "What to drop?",
            lambda: self._conflicts.find_instead("repair"),
            "Find the fewest constraints to drop, so that the others do not clash",
            role="link",
        )
        self._heading = label(role="heading")
        close = QAction("Close the conflict", self)
        close.triggered.connect(self._conflicts.dismiss)
        set_icon(close, "x")
        self._buttons = row(self.stop, self.drop, self.again)
        heading = row(self._heading, None, tool_button(close))
        further = row(self.smallest, self.repair, None)
        parts = (heading, self.summary, self.list, self._advice, self._buttons, further)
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

    def resizeEvent(self, event: QResizeEvent) -> None:
        """The rows wrap, so their height is known only once the list has its width."""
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
        goal, listed = self._conflicts.goal, self.list.count() > 0
        self._heading.setText(_HEADINGS[goal])
        self.list.setVisible(listed)
        self.drop.setText("Switch them off" if self._conflicts.members[1:] else "Switch it off")
        self.drop.setVisible(listed and goal == "repair")
        self.smallest.setVisible(listed and goal != "smallest")
        for part in (self._advice, self.again, self.repair):
            part.setVisible(listed and goal != "repair")

    def _fill(self, found: Conflict | None) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.blockSignals(False)
        if found is None:
            return
        cut = f" The first {_MOST_ROWS:,} are listed." if found.constraints[_MOST_ROWS:] else ""
        self.summary.setText(found.sentence() + cut)
        shown = dict(zip(found.constraints[:_MOST_ROWS], self._conflicts.members, strict=False))
        groups = found.groups()
        firsts = [found.original.constraints[members[0]] for members in groups.values()]
        # Headings help only where the model has words for its groups.
        headed = any(g.label for first in firsts if first.group for g in first.group.path)
        for heading, members in groups.items():
            listed = [own for own in members if own in shown]
            if listed and headed:
                self._add(heading or "Other constraints", None)
            for own in listed:
                self._add(in_full(found.original, own), shown[own])
        self._tick()
        self._size_list()

    def _add(self, text: str, index: int | None) -> None:
        """A constraint by its index in the document, or else a heading."""
        item = QListWidgetItem(shortened(typeset(" ".join(text.split())), 240))
        item.setData(Role.UserRole, -1 if index is None else index)
        if index is None:
            item.setFlags(Qt.ItemFlag.ItemIsEnabled)
            bold = self.list.font()
            bold.setBold(True)
            item.setFont(bold)
        item.setToolTip(tooltip(item.text()))
        self.list.addItem(item)

    def _switch_off_and_try(self) -> None:
        self._conflicts.switch_off()
        self._workspace.try_again()

    def _size_list(self) -> None:
        metrics, wrapped = self.fontMetrics(), Qt.TextFlag.TextWordWrap
        room = QRect(0, 0, self.width() - 2 * MARGIN - _TICK_WIDTH, 0)
        rows = sum(
            max(self.list.sizeHintForRow(i), metrics.boundingRect(room, wrapped, text).height() + 4)
            for i in range(min(self.list.count(), 40))
            for text in [self.list.item(i).text()]
        )
        around = _LINES_AROUND * self.fontMetrics().height()
        self.list.setFixedHeight(min(rows + 8, max(self._room - around, _LOWEST)))

    def _tick(self) -> None:
        off, states = self._workspace.switches.in_force.off, Qt.CheckState
        self.list.blockSignals(True)
        for item in map(self.list.item, range(self.list.count())):
            if (index := item.data(Role.UserRole)) >= 0:
                item.setCheckState(states.Unchecked if index in off else states.Checked)
        self.list.blockSignals(False)
        self.drop.setEnabled(not off.issuperset(self._conflicts.members))

    def _switch(self, item: QListWidgetItem) -> None:
        on = item.checkState() == Qt.CheckState.Checked
        self._workspace.switches.switch([item.data(Role.UserRole)], on)

    def _select(self) -> None:
        indexes = (item.data(Role.UserRole) for item in self.list.selectedItems())
        self._workspace.selection.select_constraints(index for index in indexes if index >= 0)
