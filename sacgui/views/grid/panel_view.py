"""A view made of panels of cells: what Grid and Domains have in common."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QResizeEvent

from sacgui.views.drawing.tally import Status
from sacgui.views.drawing.tints import variable_tints
from sacgui.views.drawing.value_style import (
    dim,
    draw_fitted,
    draw_marks,
    draw_ring,
    in_domain,
    text_width,
)
from sacgui.views.drawing.viewport import Gesture, Pan, Pick, Viewport
from sacgui.views.grid.packing import Packing
from sacgui.views.grid.panel import LABEL, TITLE, Panel, Scene
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.workspace import Workspace

_MOST_DETAILS = 4000
_MOST_SPARED = 600
"""A step of a reason that involves more variables dims nothing."""
MARGINS = QMarginsF(10, 4, 10, 8)


class PickVariables(Pan):
    def __init__(self, view: Viewport, start: QPointF, variables: list[int]) -> None:
        super().__init__(view, start)
        self._variables = variables

    def click(self) -> None:
        workspace = self._view.workspace
        variables = workspace.composer.network.variables
        workspace.selection.select_variables(variables[i].name for i in self._variables if i >= 0)


class PanelView(Viewport):
    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__(workspace, name)
        self._packing: Packing | None = None
        self._panels: list[Panel] = []
        self._margins = MARGINS
        workspace.document.changed.connect(self._forget)

    def givens(self) -> NDArray[np.int64]:
        """For each variable, the number of the value to draw as given, or -1."""
        raise NotImplementedError

    def _lay_out(self) -> Packing:
        """Choose the panels, and place them."""
        raise NotImplementedError

    def message(self) -> str:
        return "" if self.workspace.composer.network.variables else "There are no variables yet."

    def panels(self) -> list[Panel]:
        """Those on show, in their places."""
        self._packed()
        return self._panels

    def fit(self) -> None:
        self._packing = None
        super().fit()

    def margins(self) -> QMarginsF:
        if not self.message():
            self._packed()
        return self._margins

    def bounds(self) -> QRectF:
        return QRectF() if self.message() else self._packed().bounds

    def value_at(self, point: QPointF) -> int:
        scene = self.scene()
        return max(panel.value_at(point, scene) for panel in self.panels())

    def variable_box(self, variable: int) -> QRectF | None:
        return next(filter(None, (panel.variable_box(variable) for panel in self.panels())), None)

    def value_box(self, value: int, scene: Scene | None = None) -> QRectF | None:
        network, scene = self.workspace.composer.network, scene or self.scene()
        variable = network.index[network.value_at(value)[0]]
        boxes = (panel.value_box(variable, value, scene) for panel in self.panels())
        return next(filter(None, boxes), None)

    def place_of_selection(self) -> QPointF | None:
        selection = self.workspace.selection
        if self.message() or not selection:
            return None
        box = self.variable_box(self._first_selected())
        return None if box is None else box.center()

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        """A cell with no candidate under the pointer, a label and a title pick variables."""
        if self.value_at(point) < 0 and (variables := self._variables_at(point)):
            return PickVariables(self, point, variables)
        return Pick(self, point)

    def tip_at(self, point: QPointF) -> str:
        if tip := super().tip_at(point):
            return tip
        variables = [i for i in self._variables_at(point) if i >= 0]
        if len(variables) != 1:
            notes = (p.heading.note for p in self.panels() if self._title_box(p).contains(point))
            return next(notes, "")
        variable, tally = self.workspace.composer.network.variables[variables[0]], self.tally()
        return f"{variable.name}: {shortened(tally.listed(variables[0]), 200)}"

    def scene(self) -> Scene:
        tally, selection, zoom = self.tally(), self.workspace.selection, self.camera()[1]
        network, givens, status = tally.network, self.givens(), tally.status.copy()
        stated = np.flatnonzero((givens >= 0) & (status != Status.TESTED))
        status[stated[in_domain(tally.frame.states[givens[stated]])]] = Status.GIVEN
        opened = network.index[selection.variables[0]] if len(selection.variables) == 1 else -1
        scene = Scene(
            *(tally, status, givens, variable_tints(self.workspace), opened),
            transform=self.transform(),
            screen=QRectF(self.rect()),
            label_scale=min(self._packed().unit * zoom, 1.5),
            pixel_ratio=self.devicePixelRatioF(),
            alone=len(self.panels()) == 1,
        )
        scene.crowded = sum(panel.detail_count(scene) for panel in self.panels()) > _MOST_DETAILS
        return scene

    def draw_content(self, painter: QPainter) -> None:
        scene, colours = self.scene(), theme().colours
        frame = scene.tally.frame
        painter.setTransform(scene.transform.inverted()[0], combine=True)
        for panel in self.panels():
            panel.draw(painter, scene)
        if not scene.labelled:
            self._draw_some_titles(painter, scene)
        self._draw_marks(painter, scene)
        revised = [variable for _, variable in frame.arcs if len(frame.arcs) == 1]
        rings = [(self.variable_box(v), colours.muted) for v in revised if v >= 0]
        if 0 < len(frame.involved) <= _MOST_SPARED:
            spared = filter(None, map(self.variable_box, frame.involved))
            whole, pixels = (panel.box for panel in self.panels()), scene.transform.mapRect
            dim(painter, map(pixels, whole), map(pixels, spared))
            rings = [(self.variable_box(v), colours.accent) for v in frame.argued]
        for variable, colour in ((scene.opened, colours.accent), (frame.wiped, colours.danger)):
            rings.append((self.variable_box(variable) if variable >= 0 else None, colour))
        for value in (frame.marked, self.workspace.selection.value):
            rings.append((self.value_box(value, scene) if value >= 0 else None, colours.text))
        for box, colour in rings:
            if box is not None:
                ring = scene.transform.mapRect(box)
                dx, dy = (max(0.0, 4 - side / 2) for side in (ring.width(), ring.height()))
                draw_ring(painter, ring.adjusted(-dx, -dy, dx, dy), colour, 2, 1.6)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._camera is None:
            self._packing = None

    def _draw_some_titles(self, painter: QPainter, scene: Scene) -> None:
        """Of very many panels, those that are far enough apart are named."""
        colours, taken = theme().colours, list[QRectF]()
        for panel in self.panels():
            corner, text = scene.transform.map(panel.origin), shortened(panel.heading.title, 24)
            box = QRectF(corner, QSizeF(text_width(text, True) * LABEL + 6, LABEL + 4))
            box.moveBottom(max(corner.y(), box.height()) if corner.y() >= 0 else corner.y())
            if scene.screen.contains(box) and not any(map(box.intersects, taken)):
                taken.append(box.adjusted(-box.width(), -LABEL, box.width(), LABEL))
                painter.fillRect(box, QColor(colours.surface))
                draw_fitted(painter, box, text, LABEL, colours.text, margin=0, bold=True)

    def _draw_marks(self, painter: QPainter, scene: Scene) -> None:
        """A dot on each of the values that should stand out, where it is too small to do so."""
        values = scene.tally.marked
        if len(values):
            found = [panel.mark_points(values, scene) for panel in self.panels()]
            points, which = (np.concatenate(part) for part in zip(*found, strict=True))
            t = scene.transform
            pixels = points * t.m11() + (t.dx(), t.dy())
            draw_marks(painter, scene.screen, pixels, scene.tally.frame.states[values[which]])

    def _first_selected(self) -> int:
        selection = self.workspace.selection
        if selection.variables:
            return self.workspace.composer.network.index[selection.variables[0]]
        return int(selection.lit.argmax()) if selection.lit.any() else -1

    def _title_box(self, panel: Panel) -> QRectF:
        unit, box = self._packed().unit, panel.box
        top = box.top() - (TITLE + panel.header) * unit
        return QRectF(QPointF(box.left() - panel.left_margin * unit, top), box.topRight()).adjusted(
            0, 0, 0, -panel.header * unit
        )

    def _variables_at(self, point: QPointF) -> list[int]:
        for panel in self.panels():
            (row, column), title = panel.place_at(point), self._title_box(panel)
            if (variable := panel.variable_at(point)) >= 0:
                return [variable]
            if title.contains(point):
                return list(panel.cells.ravel().tolist())
            if 0 <= row < panel.rows and title.left() <= point.x() < panel.box.left():
                return list(np.ravel(panel.cells[row]).tolist())
            on_header = 0 <= column < panel.columns and title.bottom() < point.y() < panel.box.top()
            if on_header and panel.cells.ndim > 1:
                return list(panel.cells[:, column].tolist())
        return []

    def _room(self, margins: QMarginsF) -> QSizeF:
        return QRectF(self.rect()).marginsRemoved(margins).size()

    def _packed(self) -> Packing:
        if self._packing is None:
            self._packing = self._lay_out()
        return self._packing

    def _forget(self) -> None:
        self._packing, self._panels = None, []
