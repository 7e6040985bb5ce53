"""A grid with a cell for each variable, with its candidates written small as in a sudoku."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from sacgui.engine.runtime.trace import Cause
from sacgui.model.domains import Domain
from sacgui.model.network import Network
from sacgui.reports.beyond_ac import STRONGER_RULES
from sacgui.reports.palette import text_on
from sacgui.views.drawing.tally import Status, status_ink
from sacgui.views.drawing.tints import Tint
from sacgui.views.drawing.value_style import (
    IN_DOMAIN,
    blend,
    draw_chip,
    draw_fitted,
    draw_pixels,
    draw_strip,
    named_colour,
    pen,
    sampled,
    state_colour,
    state_hue,
    text_width,
)
from sacgui.views.grid.panel import NO_MARKS, Heading, Marks, Panel, Scene, places_of
from sacgui.views.grid.patterns import Cells
from sacgui.views.theme import theme
from sacgui.workspace.display.frame import ValueState

MOST_CANDIDATES = 16
_SIDE = 48.0
_LEGIBLE = 7.5
"""The least height of a digit, in device pixels."""
_COMFORTABLE = 12
"""Past so many pixels, candidates grow more slowly than their cells, which then stand apart."""
_MOST_TEXTS = 3000
_AS_CHIPS = (*IN_DOMAIN, ValueState.GOING)
_TRAITS = (len(Status) + 1, 2, len(Tint), max(ValueState) + 1, 5)
"""How many values each thing that decides a cell's colour can take."""


class CandidateLayout:
    """Where an array's cells write their candidates: the same value in the same place."""

    def __init__(self, axis: Domain) -> None:
        self.axis = axis
        self.binary = not axis.symbols and len(axis) <= 2 and set(axis) <= {0, 1}
        """Then a cell fixed to 1 is filled in."""
        self.coloured = any(named_colour(symbol.name) for symbol in axis.symbols)
        """Then a cell with one value left is filled with the colour that it is named after."""
        self.fits = 0 < len(axis) <= MOST_CANDIDATES
        ends = [axis[0], axis[len(axis) - 1]] if len(axis) else [0]
        widest = min(6.0, max(text_width(str(value)) for value in axis.symbols or ends))
        self.across = math.ceil(math.sqrt(len(axis) / max(widest, 1))) if self.fits else 1
        self.down = math.ceil(len(axis) / self.across) if self.fits else 1
        self.text_width = widest
        if self.binary:
            self.cell = (_SIDE * 0.7, _SIDE * 0.7)
        elif self.fits:
            self.cell = (_SIDE * min(2, max(1, self.across * widest * 0.8 / self.down)), _SIDE)
        else:
            self.cell = (_SIDE * min(2.5, max(1.2, widest * 0.7)), _SIDE * 0.8)
        self._slots: dict[Domain, list[int]] = {}

    def slots(self, domain: Domain) -> list[int]:
        if domain not in self._slots:
            self._slots[domain] = self.axis.positions(domain.codes).tolist()
        return self._slots[domain]

    def slot_box(self, cell: QRectF, slot: int) -> QRectF:
        # Four digits would stand as far from each other as from those of the next cell.
        four = self.across == self.down == 2 and self.text_width < 1
        pad = cell.height() * (0.15 if four else 0.08)
        width, height = (
            (cell.width() - 2 * pad) / self.across,
            (cell.height() - 2 * pad) / self.down,
        )
        row, column = divmod(slot, self.across)
        left, top = cell.left() + pad + column * width, cell.top() + pad + row * height
        return QRectF(left, top, width, height)

    def type_size(self, zoom: float) -> float:
        width, height = self.cell[0] * zoom * 0.9, self.cell[1] * zoom * 0.9
        return min(
            height / max(self.down, 2.4 if self.binary else 3),
            width / self.across / (self.text_width + 0.35),
        )


class Matrix(Panel):
    def __init__(
        self,
        network: Network,
        heading: Heading,
        cells: Cells,
        row_labels: Sequence[str],
        first_column: int,
        candidates: CandidateLayout,
        boxes: list[tuple[int, int, int, int]],
    ) -> None:
        super().__init__(network, heading, cells, row_labels, cells.shape[1], candidates.cell)
        self._first_column, self.candidates, self.boxes = first_column, candidates, boxes

    def column_label(self, column: int) -> str:
        return str(self._first_column + column)

    def variable_at(self, point: QPointF) -> int:
        row, column = self.place_at(point)
        inside = 0 <= row < self.rows and 0 <= column < self.columns
        return int(self.cells[row, column]) if inside else -1

    def value_at(self, point: QPointF, scene: Scene) -> int:
        variable = self.variable_at(point)
        if variable < 0 or not self._shows_candidates(variable, scene):
            return -1
        row, column = self.place_at(point)
        cell, slots = self.span(column, row), self._slots(variable)
        under = [
            at for at, s in enumerate(slots) if self.candidates.slot_box(cell, s).contains(point)
        ]
        return int(self.network.offsets[variable]) + under[0] if under else -1

    def variable_box(self, variable: int) -> QRectF | None:
        places = np.argwhere(self.cells == variable).tolist()
        return self.span(places[0][1], places[0][0]) if places else None

    def value_box(self, variable: int, value: int, scene: Scene) -> QRectF | None:
        cell = self.variable_box(variable)
        if cell is None or not self._shows_candidates(variable, scene):
            return cell
        slot = self._slots(variable)[value - self.network.offsets[variable]]
        return self.candidates.slot_box(cell, slot)

    def detail_count(self, scene: Scene) -> int:
        rows, columns = self.in_view(scene)
        return len(rows) * len(columns) * (len(self.candidates.axis) if self._legible(scene) else 0)

    def mark_points(self, values: NDArray[np.intp], scene: Scene) -> Marks:
        """In the corner of a cell. Where candidates can be read, they have their own dots."""
        if self._legible(scene) and not scene.crowded and not scene.tally.frame.cause_filter:
            return NO_MARKS
        rows, which = places_of(self.cells.ravel(), scene.tally.owners(values))
        rows, columns = np.divmod(rows, self.columns)
        return self._points(columns + 0.85, rows + 0.15), which

    def _slots(self, variable: int) -> list[int]:
        return self.candidates.slots(self.network.variables[variable].domain)

    def _legible(self, scene: Scene) -> bool:
        size = self.candidates.type_size(scene.transform.m11()) * scene.pixel_ratio
        return self.candidates.fits and size >= _LEGIBLE

    def _large_value(self, variable: int, scene: Scene) -> int:
        """The value that fills the cell, or -1.

        A given does so before it is propagated, and after a wipe-out, so that the puzzle stays.
        """
        if scene.tally.left[variable] == 1:
            return int(scene.tally.only[variable])
        stands = scene.status[variable] in (Status.GIVEN, Status.EMPTY)
        return int(scene.givens[variable]) if stands else -1

    def _shows_candidates(self, variable: int, scene: Scene) -> bool:
        if scene.crowded or not self._legible(scene):
            return False
        lost_some = scene.tally.sizes[variable] > 1 or not scene.tally.left[variable]
        frame = scene.tally.frame
        supposed = bool(frame.involved) and scene.status[variable] == Status.TESTED
        opened = (
            variable == scene.opened and lost_some and not supposed
        ) or variable in frame.narrowed
        return opened or self._large_value(variable, scene) < 0

    def _draw_cells(self, painter: QPainter, scene: Scene, rows: range, columns: range) -> None:
        box, colours = self._pixels(scene, rows, columns), theme().colours
        down = sampled(rows, box.height() * scene.pixel_ratio)
        cells = self.cells[np.ix_(down, sampled(columns, box.width() * scene.pixel_ratio))]
        height = box.height() / len(rows)
        written = height * scene.pixel_ratio >= 13 and cells.size <= _MOST_TEXTS
        fills = self._fills(cells, scene, written)
        draw_pixels(painter, box, fills)
        rules = blend(colours.outline, colours.faint, 0.6 * written)
        self._draw_rules(painter, box, len(rows), len(columns), rules)
        for row, column in np.argwhere(cells >= 0).tolist() if written else ():
            cell = scene.transform.mapRect(self.span(columns[column], rows[row]))
            fill = QColor.fromRgba(int(fills[row, column])).name()
            self._draw_cell(painter, scene, int(cells[row, column]), cell, fill)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(pen(colours.text if self.boxes else colours.faint, 1.2))
        painter.drawRect(scene.transform.mapRect(self.box))
        painter.setPen(pen(colours.text, min(2.5, max(0.6, height / 14))))
        painter.drawRects([scene.transform.mapRect(self.span(*each)) for each in self.boxes])

    def _fills(self, cells: Cells, scene: Scene, written: bool) -> NDArray[np.uint32]:
        """Each cell's colour. It has more to say where there is no room to write."""
        tally, status = scene.tally, scene.status[cells]
        one = np.zeros(cells.shape, dtype=bool)
        if self.candidates.binary:
            # The 1 is a domain's last value, and a domain of one value has to be looked up.
            value = np.where(status == Status.GIVEN, scene.givens[cells], tally.only[cells])
            one = (status >= Status.GIVEN) & (value > self.network.offsets[cells])
            for at in map(tuple, np.argwhere(tally.sizes[cells] == 1).tolist()):
                one[at] = self.network.variables[cells[at]].domain[0] == 1
        lost = 4 - 4 * tally.left[cells] // np.maximum(tally.sizes[cells], 1)
        traits = (
            np.where(cells == tally.frame.wiped, -1, status) + 1,
            one,
            scene.tints[cells],
            tally.worst[cells] * (not written),
            lost * (not written),
        )
        keys = np.where(cells < 0, -1, np.ravel_multi_index(traits, _TRAITS))
        kinds, which = np.unique(keys, return_inverse=True)
        rows = np.transpose(np.unravel_index(kinds.clip(0), _TRAITS)).tolist()
        colours = [
            self._fill(row, written) * (key >= 0)
            for key, row in zip(kinds.tolist(), rows, strict=True)
        ]
        table = np.array([QColor(colour).rgba() if colour else 0 for colour in colours], np.uint32)
        fills = table[which].reshape(cells.shape)
        fixed = (status != Status.OPEN) & (status != Status.TESTED) & (cells >= 0)
        for at in map(tuple, np.argwhere(fixed).tolist()) if self.candidates.coloured else ():
            if fill := self._named_fill(int(cells[at]), scene):
                fills[at] = QColor(fill).rgba()
        return fills

    def _named_fill(self, variable: int, scene: Scene) -> str:
        if not self.candidates.coloured or self._shows_candidates(variable, scene):
            return ""
        value, tint = self._large_value(variable, scene), Tint(scene.tints[variable])
        fill = named_colour(str(self.network.value_at(value)[1])) if value >= 0 else ""
        return blend(fill, theme().colours.surface, 0.35) if fill and tint else fill

    def _fill(self, traits: list[int], written: bool) -> str:
        shifted, one, tint, worst, lost = traits
        colours, status = theme().colours, shifted - 1
        if status < 0:
            return colours.danger_tint
        if status == Status.TESTED:
            return state_colour(ValueState.TESTED)
        if one:
            fill = status_ink(status)
        elif status == Status.GIVEN:
            fill = colours.hover if written or self.candidates.binary else colours.faint
        elif self.candidates.binary:
            undecided = colours.chrome if written else colours.border
            fill = colours.surface if status != Status.OPEN else undecided
        elif written:
            fill = colours.surface
        elif status > Status.GIVEN:
            fill = status_ink(status)
        else:
            fill = blend(colours.hover, state_colour(worst), lost / 4 if worst else 0)
        if tint:
            return blend(fill, Tint(tint).colour, 0.22 if written else 0.5)
        return fill

    def _draw_cell(
        self, painter: QPainter, scene: Scene, variable: int, cell: QRectF, fill: str
    ) -> None:
        tally, status, colours = scene.tally, scene.status[variable], theme().colours
        value, least = self._large_value(variable, scene), _LEGIBLE / scene.pixel_ratio
        filled = text_on(fill) != text_on(colours.surface) or self._named_fill(variable, scene)
        if self._shows_candidates(variable, scene):
            self._draw_candidates(painter, scene, variable, cell, text_on(fill) if filled else "")
        elif value >= 0:
            text = str(self.network.value_at(value)[1])
            status = Status.GIVEN if status == Status.EMPTY else status
            ink = text_on(fill) if filled or status == Status.TESTED else status_ink(status)
            quiet = self.candidates.binary and status != Status.TESTED
            size = cell.height() * (0.45 if quiet else 0.72)
            ink = blend(fill, ink, 0.55) if quiet else ink
            bold, slanted = bool(status == Status.GIVEN), bool(status == Status.IMPLIED)
            draw_fitted(painter, cell, text, size, ink, least=least, bold=bold, italic=slanted)
        elif not self.candidates.binary or status == Status.EMPTY:
            pad = cell.height() * 0.1
            strip = QRectF(
                cell.left() + pad, cell.bottom() - 2.4 * pad, cell.width() - 2 * pad, pad
            )
            draw_strip(painter, strip.adjusted(0, 0, 0, pad / 2), tally.states(variable))
            ink = colours.danger if variable == tally.frame.wiped else colours.muted
            above, text = cell.adjusted(0, 0, 0, -2 * pad), tally.text(variable)
            for each in (text, tally.text(variable, brief=True)):
                if draw_fitted(painter, above, each, cell.height() * 0.42, ink, least=least * 1.3):
                    break

    def _draw_candidates(
        self, painter: QPainter, scene: Scene, variable: int, cell: QRectF, ink: str
    ) -> None:
        """What is left in digits, and what has gone as a dot in the colour of its cause."""
        candidates, colours, frame = self.candidates, theme().colours, scene.tally.frame
        size, first = candidates.type_size(scene.transform.m11()), self.network.offsets[variable]
        size = min(size, _COMFORTABLE + 0.6 * (size - _COMFORTABLE))
        states, slash = scene.tally.states(variable).tolist(), QPointF(0.35, -0.3) * size
        picked_out = frame.used or (frame.marked,)
        for value, (slot, state) in enumerate(
            zip(self._slots(variable), states, strict=True), first
        ):
            box, text = candidates.slot_box(cell, slot), str(candidates.axis[slot])
            if state == Cause.ALIVE and not named_colour(text):
                draw_fitted(painter, box, text, size, ink or colours.text, margin=0)
            elif state in _AS_CHIPS or variable == scene.opened or value in picked_out:
                draw_chip(painter, box, state, text, 2, size)
            elif state == ValueState.LOST:
                draw_fitted(painter, box, text, size, colours.faint, margin=0)
                painter.drawLine(QLineF(box.center() + slash, box.center() - slash))
            else:
                painter.setPen(Qt.PenStyle.NoPen)
                strength, radius = (1, 0.24) if state in STRONGER_RULES else (0.6, 0.14)
                painter.setBrush(QColor(blend(colours.surface, state_hue(state), strength)))
                painter.drawEllipse(box.center(), size * radius, size * radius)
