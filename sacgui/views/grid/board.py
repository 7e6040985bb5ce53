"""Boards, with a row for each variable and a cell for each value."""

from abc import abstractmethod
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from sacgui.engine.runtime.trace import Cause
from sacgui.model.domains import Domain
from sacgui.model.network import Network
from sacgui.reports.palette import text_on
from sacgui.views.drawing.tally import Status, status_ink
from sacgui.views.drawing.tints import Tint
from sacgui.views.drawing.value_style import (
    ASSUMED,
    IN_DOMAIN,
    MARK,
    blend,
    draw_chip,
    draw_fitted,
    draw_pixels,
    drawing_font,
    named_colour,
    pen,
    sampled,
    state_colour,
    state_hue,
    state_pixels,
    text_width,
)
from sacgui.views.grid.panel import LABEL, NO_MARKS, Heading, Marks, Panel, Scene, places_of
from sacgui.views.grid.patterns import Cells
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.frame import ValueState

ROW = 28.0
_SQUARE = 48.0
_CROWN = ((22, 72), (12, 30), (32, 50), (36, 20), (50, 46), (64, 20), (68, 50), (88, 30), (78, 72))
"""In hundredths of a square."""

Places = tuple[NDArray[np.intp], NDArray[np.intp], NDArray[np.intp]]
"""For those of some values that are on a board: their rows, their columns, and which they are."""


def column_width(domain: Domain) -> float:
    """Wide enough to read each of its values."""
    ends = [domain[0], domain[len(domain) - 1]] if len(domain) else [0]
    widest = min(7.0, max(text_width(str(value)) for value in domain.symbols or ends))
    return max(ROW, widest * ROW * 0.6 + 6)


def board_cell(axis: Domain, rows: int) -> tuple[float, float]:
    """Columns grow narrow when they are many, so that the rows stay tall enough to read."""
    room = max(32, 1.6 * min(rows, 200)) * ROW
    return min(column_width(axis), room / max(len(axis), 1)), ROW


class Board(Panel):
    """`cells` has each row's variable. A subclass says which value stands in which column."""

    @abstractmethod
    def _values(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.int64]:
        """The number of the value in each of these cells, or -1."""

    @abstractmethod
    def _places(self, values: NDArray[np.intp]) -> Places: ...

    def _draw_summaries(self, painter: QPainter, scene: Scene, rows: range, detailed: bool) -> None:
        """Add what is left of each row."""

    def variable_at(self, point: QPointF) -> int:
        row, column = self.place_at(point)
        return int(self.cells[row]) if 0 <= row < self.rows and 0 <= column < self.columns else -1

    def value_at(self, point: QPointF, scene: Scene) -> int:
        if self.variable_at(point) < 0:
            return -1
        row, column = self.place_at(point)
        return int(self._values(np.array([row]), np.array([column]))[0, 0])

    def variable_box(self, variable: int) -> QRectF | None:
        rows = np.flatnonzero(self.cells == variable).tolist()
        return self.span(0, rows[0], self.columns, len(rows)) if rows else None

    def value_box(self, variable: int, value: int, scene: Scene) -> QRectF | None:
        rows, columns, _ = self._places(np.array([value]))
        return self.span(int(columns[0]), int(rows[0])) if len(rows) else None

    def detail_count(self, scene: Scene) -> int:
        rows, columns = self.in_view(scene)
        return len(rows) * len(columns) * self._legible(scene)

    def mark_points(self, values: NDArray[np.intp], scene: Scene) -> Marks:
        if min(self.cell_width, self.cell_height) * scene.transform.m11() > MARK:
            return NO_MARKS
        rows, columns, which = self._places(values)
        return self._points(columns + 0.5, rows + 0.5), which

    def _legible(self, scene: Scene) -> bool:
        side = min(self.cell_width, self.cell_height)
        return side * scene.transform.m11() * scene.pixel_ratio >= 12.5

    def _draw_cells(self, painter: QPainter, scene: Scene, rows: range, columns: range) -> None:
        box = self._pixels(scene, rows, columns)
        down = sampled(rows, box.height() * scene.pixel_ratio)
        values = self._values(down, sampled(columns, box.width() * scene.pixel_ratio))
        states = scene.tally.frame.states
        detailed = self._legible(scene) and not scene.crowded
        self._draw_background(painter, box, rows, columns)
        self._draw_tints(painter, scene, down)
        if not detailed and len(states):
            draw_pixels(painter, box, np.where(values < 0, 0, state_pixels()[states[values]]))
            self._draw_rules(painter, box, len(rows), len(columns), theme().colours.surface)
        for row, column in np.argwhere(values >= 0).tolist() if detailed else ():
            cell = scene.transform.mapRect(self.span(columns[column], rows[row]))
            variable, state = self.cells[rows[row]], int(states[values[row, column]])
            text = shortened(str(self.network.value_at(int(values[row, column]))[1]), 12)
            status = int(scene.status[variable])
            if status == Status.GIVEN and scene.givens[variable] not in (-1, values[row, column]):
                status = Status.OPEN  # The constraint that gives another is yet to remove this one.
            self._draw_value(painter, cell, state, status, text)
        if box.height() / len(rows) * scene.pixel_ratio >= 4:
            self._draw_summaries(painter, scene, rows, detailed)

    def _draw_background(self, painter: QPainter, box: QRectF, rows: range, columns: range) -> None:
        painter.fillRect(box, QColor(theme().colours.chrome))

    def _draw_tints(self, painter: QPainter, scene: Scene, rows: NDArray[np.intp]) -> None:
        cells = self.cells[rows]
        tints = np.where(cells == scene.tally.frame.wiped, Tint.CLASHING, scene.tints[cells])
        for tint in (Tint.SELECTED, Tint.CLASHING, Tint.ACTIVE, Tint.OFF):
            colour = QColor(tint.colour)
            colour.setAlphaF(0.3)
            for row in rows[tints == tint].tolist():
                line = scene.transform.mapRect(self.span(0, row, self.columns))
                line.setHeight(max(line.height(), 1 / scene.pixel_ratio))
                painter.fillRect(
                    line.adjusted(-self.left_margin * scene.label_scale, 0, 0, 0), colour
                )

    def _draw_value(
        self, painter: QPainter, cell: QRectF, state: int, status: int, text: str
    ) -> None:
        gap = cell.height() * 0.05
        chip, size = cell.adjusted(gap, gap, -gap, -gap), cell.height() * 0.58
        if state == Cause.ALIVE and status == Status.DEDUCED and not named_colour(text):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(status_ink(status)))
            painter.drawRoundedRect(chip, 3 * gap, 3 * gap)
            draw_fitted(painter, chip, text, size, text_on(status_ink(status)), bold=True)
        else:
            draw_chip(painter, chip, state, text, 3 * gap, size)


class WrappedBoard(Board):
    """Each row starts with its variable's first value. A long domain goes on in the next rows."""

    header = 0

    def __init__(
        self,
        network: Network,
        heading: Heading,
        cells: Cells,
        row_labels: Sequence[str],
        starts: NDArray[np.int64],
        lengths: NDArray[np.int64],
        cell_width: float,
    ) -> None:
        """A row has `lengths` values, numbered from `starts`."""
        columns = max(int(lengths.max()), 1)
        super().__init__(network, heading, cells, row_labels, columns, (cell_width, ROW))
        self._starts, self._lengths = starts, lengths

    def column_label(self, column: int) -> str:
        return ""

    def _values(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.int64]:
        return np.where(columns < self._lengths[rows, None], self._starts[rows, None] + columns, -1)

    def _places(self, values: NDArray[np.intp]) -> Places:
        rows = np.searchsorted(self._starts, values, side="right") - 1
        columns = values - self._starts[rows]
        which = np.flatnonzero((rows >= 0) & (columns < self._lengths[rows]))
        return rows[which], columns[which], which


class AlignedBoard(Board):
    """A column for each value of `axis`. What is left of a variable is written after its row."""

    def __init__(
        self,
        network: Network,
        heading: Heading,
        cells: Cells,
        row_labels: Sequence[str],
        axis: Domain,
        cell: tuple[float, float],
    ) -> None:
        super().__init__(network, heading, cells, row_labels, max(len(axis), 1), cell)
        self.axis = axis
        if len(axis) > 2:
            widest = max(text_width(self.column_label(c)) for c in (0, len(axis) - 1))
            self.right_margin = max(2 * widest + 0.8, 3.4) * LABEL + 6

    def column_label(self, column: int) -> str:
        return shortened(str(self.axis[column]), 12) if len(self.axis) else ""

    def _values(self, rows: NDArray[np.intp], columns: NDArray[np.intp]) -> NDArray[np.int64]:
        found = np.full((len(rows), len(columns)), -1)
        positions: dict[Domain, NDArray[np.intp]] = {}
        for row, variable in enumerate(self.cells[rows].tolist() if len(self.axis) else ()):
            domain = self.network.variables[variable].domain
            if (at := positions.get(domain)) is None:
                at = positions[domain] = domain.positions(self.axis.codes[columns])
            found[row] = np.where(at < 0, -1, at + self.network.offsets[variable])
        return found

    def _places(self, values: NDArray[np.intp]) -> Places:
        offsets, variables = self.network.offsets, self.network.variables
        owners = np.searchsorted(offsets, values, side="right") - 1
        rows, which = places_of(self.cells, owners)
        pairs = zip(owners[which].tolist(), (values - offsets[owners])[which].tolist(), strict=True)
        codes = np.array([variables[x].domain.codes[at] for x, at in pairs], dtype=np.int64)
        return rows, self.axis.positions(codes), which

    def _draw_summaries(self, painter: QPainter, scene: Scene, rows: range, detailed: bool) -> None:
        for row in rows:
            self._draw_summary(painter, scene, row, detailed)

    def _draw_summary(self, painter: QPainter, scene: Scene, row: int, detailed: bool) -> None:
        """A last value is marked however narrow its column, and what is left is written out."""
        variable = int(self.cells[row])
        line = scene.transform.mapRect(self.span(0, row, self.columns))
        tally, status = scene.tally, int(scene.status[variable])
        fixed = bool(tally.left[variable] == 1)
        if fixed and not detailed:
            column = self.axis.position(self.network.value_at(int(tally.only[variable]))[1])
            mark = scene.transform.mapRect(self.span(column, row))
            grow = max(0.0, min(mark.height(), 7) - mark.width()) / 2
            ink = state_colour(ValueState.TESTED) if status == Status.TESTED else status_ink(status)
            painter.fillRect(
                mark.adjusted(-grow, 0, grow, 0), QColor(tally.colour(variable) or ink)
            )
        size = min(line.height() * 1.05, (LABEL + 2 * fixed) * scene.label_scale)
        if self.right_margin and size * scene.pixel_ratio >= 7:
            text = tally.text(variable, brief=True)
            plain = not fixed and variable != tally.frame.wiped
            ink = theme().colours.text if tally.colour(variable) else status_ink(status)
            painter.setPen(QColor(theme().colours.muted if plain else ink))
            painter.setFont(drawing_font(max(1, int(size)), fixed))
            place = QRectF(line.right() + 5, line.center().y() - 20, 300, 40)
            painter.drawText(place, Qt.AlignmentFlag.AlignVCenter, shortened(text, 26))


class Chessboard(AlignedBoard):
    """A dot is a free square, a cross is a lost one, and a row's last square holds its queen."""

    def __init__(self, network: Network, heading: Heading, cells: Cells, axis: Domain) -> None:
        names = [network.variables[variable].name for variable in cells.tolist()]
        super().__init__(network, heading, cells, names, axis, (_SQUARE, _SQUARE))
        self.right_margin = 0

    def _draw_background(self, painter: QPainter, box: QRectF, rows: range, columns: range) -> None:
        colours = theme().colours
        shades = np.array([QColor(c).rgba() for c in (colours.surface, colours.border)], np.uint32)
        draw_pixels(painter, box, shades[np.add.outer(rows, columns) % 2])
        painter.setPen(pen(colours.faint, 1.2))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(box)

    def _draw_value(
        self, painter: QPainter, cell: QRectF, state: int, status: int, text: str
    ) -> None:
        side, centre, colours = cell.height(), cell.center(), theme().colours
        if state not in IN_DOMAIN:
            painter.setPen(pen(blend(colours.surface, state_hue(state), 0.65), max(1, side / 22)))
            for arm in (QPointF(1, 1) * side * 0.1, QPointF(1, -1) * side * 0.1):
                painter.drawLine(QLineF(centre - arm, centre + arm))
            return
        if state in ASSUMED:
            painter.fillRect(cell, QColor(state_colour(state)))
        painter.setPen(Qt.PenStyle.NoPen)
        if state == Cause.ALIVE and status <= Status.EMPTY:
            painter.setBrush(QColor(state_colour(state)))
            painter.drawEllipse(centre, side * 0.17, side * 0.17)
            return
        painter.setBrush(QColor("#000000" if state in ASSUMED else status_ink(status)))
        points = [cell.topLeft() + QPointF(x, y) * side / 100 for x, y in _CROWN]
        painter.drawPolygon(QPolygonF(points))
        for tip in points[1::2]:
            painter.drawEllipse(tip, side * 0.055, side * 0.055)
        base = QRectF(cell.left() + side * 0.22, cell.top() + side * 0.76, side * 0.56, side * 0.09)
        painter.drawRoundedRect(base, side * 0.03, side * 0.03)
