"""What the mouse does on the canvas, one class per gesture."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from sacgui.views.canvas.geometry import Geometry
from sacgui.views.drawing.value_style import draw_ring, pen
from sacgui.views.drawing.viewport import Gesture, Pan, Viewport
from sacgui.views.theme import theme
from sacgui.workspace.display.captions import arc_text, constraint_text
from sacgui.workspace.editing.variable_edits import Move


class DragVariable(Gesture):
    """Dropped on another variable, it makes a constraint; anywhere else, it moves."""

    def __init__(self, canvas: Viewport, shapes: Geometry, start: QPointF, variable: int) -> None:
        self._canvas, self._start, self._variable = canvas, start, variable
        self._shapes = shapes
        self._names = list(canvas.workspace.composer.network.index)
        name, selected = self._names[variable], canvas.workspace.selection.variables
        self._moving = selected if name in selected else (name,)
        self._offset = QPointF()
        self._target = -1

    def click(self) -> None:
        value, selection = self._canvas.value_at(self._start), self._canvas.workspace.selection
        if value >= 0:
            selection.select_value(value)
        else:
            selection.select_variables([self._names[self._variable]])

    def drag(self, point: QPointF) -> None:
        under = self._shapes.variable_at(point, 0)
        self._target = under if under >= 0 and self._names[under] not in self._moving else -1
        self._offset = point - self._start

    def drop(self) -> None:
        workspace = self._canvas.workspace
        self._canvas.hold_still()
        if self._target >= 0 and workspace.selection.picking.active:
            workspace.selection.add_variables(
                self._names[i] for i in (self._variable, self._target)
            )
        elif self._target >= 0:
            workspace.editor.connect_variables([*self._moving, self._names[self._target]])
        else:
            old, (dx, dy) = workspace.document.positions, (self._offset.x(), self._offset.y())
            places = {n: (round(old[n][0] + dx), round(old[n][1] + dy)) for n in self._moving}
            workspace.edit(Move(places))

    def draw(self, painter: QPainter) -> None:
        colours, centre = theme().colours, self._shapes.centre(self._variable)
        painter.setPen(pen(colours.accent, 2, fixed=True, dashed=True))
        if self._target >= 0:
            painter.drawLine(QLineF(centre, self._shapes.centre(self._target)))
            draw_ring(painter, self._shapes.card_box(self._target), colours.accent, 9)
            if len(self._moving) == 1 and not self._canvas.workspace.selection.picking.active:
                self._draw_relation(painter, (centre + self._shapes.centre(self._target)) / 2)
            return
        painter.drawLine(QLineF(centre, centre + self._offset))
        painter.setBrush(_translucent())
        index = self._shapes.structure.network.index
        for name in self._moving[:300]:
            painter.drawRoundedRect(
                self._shapes.card_box(index[name]).translated(self._offset), 9, 9
            )

    def _draw_relation(self, painter: QPainter, centre: QPointF) -> None:
        """What a drop would add."""
        editor, colours = self._canvas.workspace.editor, theme().colours
        text = constraint_text(editor.relation_between(self._moving[0], self._names[self._target]))
        painter.setFont(self._canvas.font())
        box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-9, -4, 9, 4)
        box.moveCenter(centre)
        painter.setBrush(QColor(colours.surface))
        painter.drawRoundedRect(box, 9, 9)
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


class ExtendSelection(Gesture):
    """With Shift or Ctrl: a click adds or drops a variable, and a drag adds those in a box."""

    def __init__(self, canvas: Viewport, shapes: Geometry, start: QPointF, variable: int) -> None:
        self._canvas, self._start, self._variable = canvas, start, variable
        self._names = list(canvas.workspace.composer.network.index)
        self._shapes, self._box = shapes, QRectF()

    def click(self) -> None:
        if self._variable >= 0:
            self._canvas.workspace.selection.toggle_variable(self._names[self._variable])

    def drag(self, point: QPointF) -> None:
        self._box = QRectF(self._start, point).normalized()

    def drop(self) -> None:
        selection = self._canvas.workspace.selection
        inside = [self._names[i] for i in self._shapes.variables_in(self._box)]
        selection.add_variables(inside)

    def draw(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().colours.accent, 1, fixed=True))
        painter.setBrush(_translucent())
        painter.drawRect(self._box)


class PickConstraint(Pan):
    def __init__(self, canvas: Viewport, start: QPointF, constraint: int) -> None:
        super().__init__(canvas, start)
        self._constraint = constraint

    def click(self) -> None:
        self._view.workspace.selection.select_constraint(self._constraint)


class ReviseArc(Pan):
    def __init__(self, canvas: Viewport, start: QPointF, constraint: int, variable: int) -> None:
        super().__init__(canvas, start)
        self._arc = (constraint, variable)

    def click(self) -> None:
        workspace = self._view.workspace
        workspace.selection.clear()
        workspace.composer.what_if.revise(
            arc_text(workspace.composer.network, *self._arc), *self._arc
        )


def _translucent() -> QColor:
    colour = QColor(theme().colours.accent)
    colour.setAlpha(40)
    return colour
