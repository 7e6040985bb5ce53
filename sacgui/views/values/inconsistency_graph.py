"""Values grouped by variable, and joined where they conflict."""

from __future__ import annotations

from itertools import chain

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QWidget

from sacgui.model.errors import SacguiError
from sacgui.views.canvas.geometry import lines, nearest_segment
from sacgui.views.drawing.value_style import (
    ASSUMED,
    IN_DOMAIN,
    blend,
    draw_chip,
    draw_ring,
    drawing_font,
    pen,
)
from sacgui.views.drawing.viewport import Gesture, Pan, Pick, Viewport
from sacgui.views.theme import theme
from sacgui.views.values.neighbourhood import MOST_VALUES, neighbourhood
from sacgui.views.values.ring import Ring
from sacgui.views.widgets.controls import button, label, row, set_role, shortened, tooltip
from sacgui.workspace.display.captions import value_text
from sacgui.workspace.editing.pairs import TogglePair
from sacgui.workspace.workspace import Workspace

_MOST_LINES = 600


class ClickPair(Pan):
    def __init__(self, view: InconsistencyGraph, start: QPointF, pair: list[int]) -> None:
        super().__init__(view, start)
        self._graph, self._pair = view, pair

    def click(self) -> None:
        self._graph.toggle(*self._pair)


class JoinValues(Pick):
    """Dragging from one value to another toggles that pair."""

    def __init__(self, view: InconsistencyGraph, start: QPointF) -> None:
        super().__init__(view, start)
        self._graph, self._end = view, start

    def drag(self, point: QPointF) -> None:
        self._end = point

    def drop(self) -> None:
        workspace = self._view.workspace
        pair = [self._view.value_at(point) for point in (self._start, self._end)]
        if min(pair) >= 0 and len(dict(map(workspace.composer.network.value_at, pair))) == 2:
            self._graph.toggle(*pair)

    def draw(self, painter: QPainter) -> None:
        painter.setPen(pen(theme().colours.accent, 2, fixed=True, dashed=True))
        painter.drawLine(QLineF(self._start, self._end))


class InconsistencyGraph(Viewport):
    """Looking never edits: pairs can be toggled only while `editing` is checked."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Values")
        self._ring: Ring | None = None
        self._problem = ""
        self._around: tuple[str, ...] = ()
        """The variables that a large network is shown around. Edits keep them."""
        self._value = -1
        """The value that large domains are shown around."""
        self.editing = button(
            "Edit pairs",
            self._switch_mode,
            "Allow or forbid pairs of values",
            glyph="pencil-simple",
        )
        self.editing.setCheckable(True)
        self.change = ""
        """What the last toggle did, until the network changes again."""
        self._remark = label(role="muted", wrap=True)
        self._strip = QWidget(self)
        self._strip.setLayout(layout := row(self.editing, self._remark, margin=(8, 4), spacing=10))
        layout.setStretch(1, 1)
        workspace.document.opened.connect(self._stop_editing)
        workspace.document.opened.connect(self._choose_again)
        workspace.document.changed.connect(self._forget)
        workspace.selection.changed.connect(self._follow_selection)
        workspace.composer.changed.connect(self._follow_step)

    def toggle(self, first: int, second: int) -> None:
        edit, selected = TogglePair(first, second), self.workspace.selection.value
        if self.workspace.edit(edit):
            self.change = edit.outcome
            if selected >= 0:
                self.workspace.selection.select_value(selected)
            self._refresh_strip()

    def margins(self) -> QMarginsF:
        return QMarginsF(10, self.editing.sizeHint().height() + 10, 10, 6)

    def ring(self) -> Ring:
        if self._ring is None:
            network, self._problem = self.workspace.composer.network, ""
            kept = tuple(name for name in self._around if name in network.index)
            selection = self.workspace.selection
            scopes = (network.constraints[c].scope for c in selection.constraints[:MOST_VALUES])
            self._around = kept or selection.variables or tuple(chain.from_iterable(scopes))
            if not kept or self._value >= network.value_count:
                self._value = selection.value
            if not self._around and len(marked := self.tally().marked):
                self._value = int(marked[0])  # Start where the algorithm went beyond AC.
                self._around = (network.value_at(self._value)[0],)
            causes = self.workspace.composer.frame.causes
            try:
                self._ring = Ring(
                    network, neighbourhood(network, self._around, self._value, causes)
                )
            except SacguiError as error:
                self._ring, self._problem = Ring(network, {}), str(error)
        return self._ring

    def hint(self) -> str:
        return "Lines join values that conflict · Click a value: why, or what if"

    def message(self) -> str:
        if not self.workspace.composer.network.variables:
            return "There are no variables yet."
        if self._has_no_pairs():
            return (
                "This view joins the values that a constraint on two variables forbids together, "
                "and this network has no such constraint. Grid and Domains show its values."
            )
        return "" if len(self.ring().numbers) else self._problem or "These variables have no value."

    def bounds(self) -> QRectF:
        return QRectF() if self.message() else self.ring().bounds

    def value_at(self, point: QPointF) -> int:
        ring = self.ring()
        place = nearest_segment(ring.points, ring.points, point, ring.size / 2 + 1)
        return int(ring.numbers[place]) if place >= 0 else -1

    def place_of_selection(self) -> QPointF | None:
        return None

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        if not self.editing.isChecked():
            return Pick(self, point)
        if self.value_at(point) >= 0:
            return JoinValues(self, point)
        pair = self._pair_at(point)
        return ClickPair(self, point, pair) if pair else Pick(self, point)

    def tip_at(self, point: QPointF) -> str:
        if self.value_at(point) >= 0 or not (pair := self._pair_at(point)):
            return super().tip_at(point)
        first, second = (value_text(self.workspace.composer.network, value) for value in pair)
        if self.editing.isChecked():
            return f"Click to toggle {first} with {second}"
        return f"{first} conflicts with {second}"

    def paintEvent(self, event: QPaintEvent) -> None:
        self._refresh_strip()
        super().paintEvent(event)

    def draw_content(self, painter: QPainter) -> None:
        ring, colours, frame = self.ring(), theme().colours, self.workspace.composer.frame
        states = frame.states[ring.numbers]
        self._draw_groups(painter)
        pairs = self._drawn_pairs()
        both_left = np.isin(states, IN_DOMAIN)[pairs].all(axis=1)
        lit = self._lit()
        crowded = len(pairs) > 150
        for chosen, style in (
            (pairs[~both_left], pen(colours.border, 0, fixed=True)),
            (
                pairs[both_left],
                pen(colours.faint if crowded else colours.muted, 0 if crowded else 1.4, fixed=True),
            ),
            (self._allowed_pairs(), pen(colours.success, 1, fixed=True, dashed=True)),
            (pairs[lit[pairs].any(axis=1)], pen(colours.danger, 2.2, fixed=True)),
        ):
            painter.setPen(style)
            painter.drawLines(lines(ring.points[chosen[:, 0]], ring.points[chosen[:, 1]]))
        painter.setFont(drawing_font(13))
        for place, state in enumerate(states.tolist()):
            draw_chip(painter, ring.chip_box(place), state, ring.texts[place], 13)
            if ring.numbers[place] in (self.workspace.selection.value, frame.marked):
                draw_ring(painter, ring.chip_box(place), colours.text, 13)

    def _lit(self) -> NDArray[np.bool_]:
        numbers = self.ring().numbers
        states = self.workspace.composer.frame.states[numbers]
        return np.isin(states, ASSUMED) | np.equal(numbers, self.workspace.selection.value)

    def _too_many_lines(self) -> bool:
        return bool(self.ring().conflicting.sum() > 2 * _MOST_LINES)

    def _drawn_pairs(self) -> NDArray[np.intp]:
        pairs = np.argwhere(np.triu(self.ring().conflicting))
        return pairs[self._lit()[pairs].any(axis=1)] if self._too_many_lines() else pairs

    def _draw_groups(self, painter: QPainter) -> None:
        ring, colours, composer = self.ring(), theme().colours, self.workspace.composer
        painter.setFont(drawing_font(ring.name_size, bold=True))
        for k, (variable, span) in enumerate(zip(ring.variables, ring.spans, strict=True)):
            wiped = variable == composer.frame.wiped
            lit = self.workspace.selection.lit[variable]
            shade = blend(colours.surface, colours.accent, 0.35) if lit else colours.hover
            band = pen(colours.danger_tint if wiped else shade, ring.size + 12)
            band.setCapStyle(Qt.PenCapStyle.RoundCap)
            band.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            painter.setPen(band)
            points = [QPointF(*ring.points[place]) for place in span]
            painter.drawPolyline(QPolygonF(points + [p + QPointF(0.01, 0) for p in points[-1:]]))
            name = shortened(composer.network.variables[variable].name, 12)
            box = QRectF(painter.fontMetrics().boundingRect(name)).adjusted(-3, 0, 3, 0)
            half = np.array([box.width(), box.height()]) / 2
            outward = (ring.name_normals[k] * 1.5).clip(-1, 1)
            box.moveCenter(QPointF(*(ring.name_anchors[k] + outward * half)))
            painter.setPen(QColor(colours.danger if wiped else colours.text))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, name)

    def _has_no_pairs(self) -> bool:
        """Whether it would draw one variable of many, with no line to any other."""
        network = self.workspace.composer.network
        alone = len(self.ring().variables) <= 1 < len(network.variables)
        return alone and all(len(c.scope) != 2 for c in network.constraints)

    def _omissions(self) -> str:
        network, shown = self.workspace.composer.network, len(self.ring().variables)
        notes = []
        if shown < len(network.variables):
            notes.append(f"{shown} of {len(network.variables):,} variables: Ctrl+F finds others.")
        ring = self.ring()
        if len(ring.numbers) < (values := int(self.tally().sizes[ring.variables].sum())):
            notes.append(f"{len(ring.numbers)} of their {values:,} values: click one, then ← or →.")
        if self._too_many_lines():
            notes.append("Too many lines to draw: click a value to see its own.")
        if any(len(constraint.scope) != 2 for constraint in network.constraints):
            notes.append("Only binary constraints are drawn.")
        return " ".join(notes)

    def _refresh_strip(self) -> None:
        self._strip.setVisible(drawn := not self.message())
        if not drawn:
            return
        editing = self.editing.isChecked()
        how = "Click a line, or drag between two values, to allow or forbid that pair."
        self._remark.setText(self.change or (how if editing else self._omissions()))
        self._remark.setToolTip(tooltip(self._remark.text()))
        set_role(self._remark, "strong" if self.change else "muted")
        height = max(self._strip.heightForWidth(self.width()), self.editing.sizeHint().height() + 8)
        self._strip.setGeometry(0, 0, self.width(), height)

    def _switch_mode(self) -> None:
        self.change = ""
        self.setCursor(
            Qt.CursorShape.CrossCursor if self.editing.isChecked() else Qt.CursorShape.ArrowCursor
        )
        self.update()

    def _stop_editing(self) -> None:
        self.editing.setChecked(False)
        self._switch_mode()

    def _allowed_pairs(self) -> NDArray[np.intp]:
        """Those of the selected value, so that they can be clicked too."""
        ring = self.ring()
        selected = (ring.numbers == self.workspace.selection.value)[:, None]
        selected &= self.editing.isChecked()
        return np.argwhere(selected & ring.constrained & ~ring.conflicting)

    def _pair_at(self, point: QPointF) -> list[int]:
        ring = self.ring()
        pairs = np.vstack([self._drawn_pairs(), self._allowed_pairs()])
        ends = ring.points[pairs[:, 0]], ring.points[pairs[:, 1]]
        nearest = nearest_segment(*ends, point, 4 / self.camera()[1])
        return ring.numbers[pairs[nearest]].tolist() if nearest >= 0 else []

    def _follow_selection(self) -> None:
        selection = self.workspace.selection
        hidden = selection.value < 0 or (self._ring and selection.value not in self._ring.numbers)
        if selection.constraints or (selection.variables and hidden):
            self._choose_again()

    def _follow_step(self) -> None:
        if (value := self.stepped_value()) >= 0 and value not in self.ring().numbers:
            name = self.workspace.composer.network.value_at(value)[0]
            self._ring, self._around, self._value = None, (name,), value

    def _choose_again(self) -> None:
        self._ring, self._around = None, ()
        self.update()

    def _forget(self) -> None:
        self._ring, self.change = None, ""
