"""The Grid widget."""

from functools import reduce

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QKeyEvent, QKeySequence, QMouseEvent, QPainter
from PySide6.QtWidgets import QComboBox

from sacgui.views.drawing.value_style import pen
from sacgui.views.drawing.viewport import ARROWS, Gesture
from sacgui.views.grid.arrays import INTRODUCED, Arrays
from sacgui.views.grid.matrix import Matrix
from sacgui.views.grid.packing import Packing, pack
from sacgui.views.grid.panel import Panel
from sacgui.views.grid.panel_view import MARGINS, PanelView, PickVariables
from sacgui.views.grid.selecting import AddCells, SelectBlock
from sacgui.views.grid.typing_givens import GivensEntry
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import described
from sacgui.workspace.workspace import Workspace

ALL = "All arrays"
_MOST_TOGETHER = 40
_MOST_VALUES_TOGETHER = 2_000_000
_MOST_PANELS = 150
_LEGIBLE_ZOOM = 0.45
_HYSTERESIS = 0.7
"""Arrays shown together stay so when a run's timeline takes some of their room."""


class GridView(PanelView):
    """It shows all the arrays if they can be read together, or else the first, or the chosen."""

    largest_fit = 2.4

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Grid")
        self._arrays: Arrays | None = None
        self._chosen, self._together = "", False
        self.chooser = described(QComboBox(self), "Which array to show")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.move(8, 6)
        self.chooser.hide()
        self.chooser.activated.connect(lambda: self.show_array(self.chooser.currentText()))
        self.entry = GivensEntry(self)
        self.editable = True
        """False during a presentation, when a stray key must change nothing."""
        self.members: list[tuple[str, ...]] = []
        """The scopes of the constraints that an offered rule would make."""
        workspace.composer.changed.connect(self._follow_step)
        workspace.document.opened.connect(lambda: self.show_array(""))

    def arrays(self) -> Arrays:
        if self._arrays is None:
            self._arrays = Arrays(self.workspace.composer.network)
        return self._arrays

    def givens(self) -> NDArray[np.int64]:
        return self.arrays().givens

    def show_array(self, name: str) -> None:
        self._chosen, self._together = name, False
        self.fit()

    def hint(self) -> str:
        matrix = any(len(array.shape) > 1 for array in self.workspace.composer.network.arrays)
        key = "Givens are bold, and deductions blue" if matrix else "A column for each value"
        selecting = "Drag or Ctrl+click to select"
        return f"Click a value: why, or what if · {selecting} · Type or paste givens · {key}"

    def outline_members(self, scopes: list[tuple[str, ...]]) -> None:
        if scopes != self.members:
            self.members = scopes
            self.update()

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        """A drag selects a block; unless the panel is too large for the view, and must be moved."""
        keys, variables = event.modifiers(), self._variables_at(point)
        adding = bool(keys & Qt.KeyboardModifier.ControlModifier)
        shifted = bool(keys & Qt.KeyboardModifier.ShiftModifier)
        plain = super().gesture_at(point, event)
        click = AddCells(self, variables) if adding else plain
        panel = next((p for p in self.panels() if self._labelled_box(p).contains(point)), None)
        if panel is None or not (adding or shifted or self.visible().contains(panel.box)):
            return click
        first = self._first_selected() if shifted else -1
        if first >= 0 and (anchor := panel.variable_box(first)):
            return SelectBlock(self, panel, (anchor.center(), point), None, adding)
        return SelectBlock(self, panel, (point, point), click, adding)

    def _labelled_box(self, panel: Panel) -> QRectF:
        """With the labels of its rows and its columns."""
        return QRectF(self._title_box(panel).bottomLeft(), panel.box.bottomRight())

    def draw_content(self, painter: QPainter) -> None:
        painter.save()
        super().draw_content(painter)
        painter.restore()
        if self.members:
            self._draw_members(painter)

    def _draw_members(self, painter: QPainter) -> None:
        """A dashed frame around those that fill a rectangle, and a line through the others.

        Of members that overlap, only the first two and the last: more could not be told apart.
        """
        index, ink = self.workspace.composer.network.index, theme().colours.accent
        wanted, boxes = [index[name] for scope in self.members for name in scope], {}
        for panel in self.panels():
            for row, *column in np.argwhere(np.isin(panel.cells, wanted)).tolist():
                box = panel.span(column[0], row) if column else panel.span(0, row, panel.columns)
                if not column:  # Around the label too, since a frame hardly shows on the values.
                    box.setLeft(self._labelled_box(panel).left())
                boxes[int(panel.cells[row, *column])] = box
        shade = QColor(ink)
        shade.setAlphaF(0.12)
        for box in boxes.values():
            painter.fillRect(box, shade)
        painter.setPen(pen(ink, 2, fixed=True, dashed=True))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        overlapping, scopes = len(set(wanted)) < len(wanted), self.members
        for number, scope in enumerate([*scopes[:-1][:2], scopes[-1]] if overlapping else scopes):
            if cells := [boxes[index[name]] for name in scope if index[name] in boxes]:
                whole, one = reduce(QRectF.united, cells), cells[0]
                if whole.width() * whole.height() < one.width() * one.height() * (len(cells) + 0.5):
                    side = min(one.width(), one.height())
                    gap = side * (0.13 if overlapping and number % 2 else 0.04)
                    frame = whole.adjusted(gap, gap, -gap, -gap)
                    painter.drawRoundedRect(frame, side / 6, side / 6)
                else:
                    painter.drawPolyline([cell.center() for cell in cells])

    def event(self, event: QEvent) -> bool:
        """Delete clears a cell here, where the menu's shortcut would delete its variable."""
        asks = event.type() == QEvent.Type.ShortcutOverride
        if asks and isinstance(event, QKeyEvent) and self.editable and self.entry.takes(event):
            event.accept()
            return True
        return super().event(event)

    def reveal_selection(self) -> None:
        """Turn to another array if none of the selection is on show."""
        if not self.message() and (variable := self._first_selected()) >= 0:
            lit = np.append(self.workspace.selection.lit, False)
            lit[variable] = True
            if not any(lit[panel.cells].any() for panel in self.panels()):
                self.show_array(self.arrays().array_of(variable))
        super().reveal_selection()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In a matrix the arrows go from cell to cell. With Shift, they go as in every view."""
        selection, step = self.workspace.selection, ARROWS.get(Qt.Key(event.key()))
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if self.editable and event.matches(QKeySequence.StandardKey.Paste):
            self.entry.paste()
            return
        if self.editable and self.entry.takes(event):
            self.entry.press(event)
            return
        if step and selection.variables and not shifted:
            for panel in self.panels():
                box = panel.variable_box(self._first_selected())
                if box is not None and isinstance(panel, Matrix):
                    move = QPointF(step[0] * box.width(), step[1] * box.height())
                    point = box.center() + move
                    while panel.box.contains(point) and panel.variable_at(point) < 0:
                        point += move
                    if (following := panel.variable_at(point)) >= 0:
                        PickVariables(self, point, [following]).click()
                        self.reveal_selection()
                    return
        super().keyPressEvent(event)

    def _follow_step(self) -> None:
        if (value := self.stepped_value()) >= 0 and self.value_box(value) is None:
            network = self.workspace.composer.network
            self.show_array(self.arrays().array_of(network.index[network.value_at(value)[0]]))

    def _lay_out(self) -> Packing:
        arrays = self.arrays()
        names = [name for name in arrays.cells if name != INTRODUCED] or [INTRODUCED]
        together = (
            1 < len(names) <= _MOST_TOGETHER and arrays.network.value_count <= _MOST_VALUES_TOGETHER
        )
        together = together and sum(len(arrays.panels(n)) for n in names) <= _MOST_PANELS
        choices = [ALL] * together + list(arrays.cells)
        if choices != [self.chooser.itemText(i) for i in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(choices)
            self.chooser.adjustSize()
        shown = self._chosen if self._chosen in choices else choices[0]
        packing = self._pack(names if shown == ALL else [shown])
        least = _LEGIBLE_ZOOM * (_HYSTERESIS if self._together else 1)
        if shown == ALL != self._chosen and packing.zoom < least:
            shown, packing = names[0], self._pack(names[:1])
        self._together = shown == ALL
        self.chooser.setCurrentText(shown)
        self.chooser.setVisible(len(choices) > 1)
        return packing

    def _pack(self, names: list[str]) -> Packing:
        """The chooser takes a strip at the top or at the left, whichever costs less."""
        self._panels = [panel for name in names for panel in self.arrays().panels(name)]

        def within(margins: QMarginsF) -> Packing:
            return pack(self._panels, self._room(margins), self.largest_fit)

        self._margins, taken = MARGINS, self.chooser.geometry()
        if len(self.arrays().cells) > 1:
            strips = QMarginsF(0, taken.bottom(), 0, 0), QMarginsF(taken.right(), 0, 0, 0)
            self._margins = max((MARGINS + s for s in strips), key=lambda m: within(m).zoom)
        return within(self._margins)

    def _forget(self) -> None:
        super()._forget()
        self._arrays, self.members = None, []
        if self.message():
            self.chooser.hide()
