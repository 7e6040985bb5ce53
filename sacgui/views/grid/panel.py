"""A rectangle of cells with a title and labels: what a matrix and a board have in common."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from sacgui.model.network import Network
from sacgui.views.drawing.tally import Tally
from sacgui.views.drawing.value_style import drawing_font, pen, text_width
from sacgui.views.grid.patterns import Cells
from sacgui.views.theme import theme

TITLE, HEADER, LABEL = 20, 16, 12
"""The heights of a title and of the columns' labels, and the labels' size, in fitted pixels."""
_Align = Qt.AlignmentFlag
_MIDDLE = _Align.AlignVCenter

Marks = tuple[NDArray[np.float64], NDArray[np.intp]]
"""Points of the drawing, and for each the place of its value among those asked about."""
NO_MARKS: Marks = np.zeros((0, 2)), np.zeros(0, dtype=np.intp)


@dataclass
class Scene:
    """What one painting of the panels needs. Panels paint in the view's pixels."""

    tally: Tally
    status: NDArray[np.intp]
    givens: NDArray[np.int64]
    tints: NDArray[np.intp]
    """Each variable's Tint."""
    opened: int
    """The variable whose candidates show even if it is fixed, or -1."""
    transform: QTransform
    screen: QRectF
    label_scale: float
    pixel_ratio: float
    """Device pixels to a pixel."""
    alone: bool
    """Whether there is one panel, whose note may then take the whole line."""
    crowded: bool = False
    """Whether too many values are in view to draw each."""

    @property
    def labelled(self) -> bool:
        """Whether the panels' labels and titles are large enough to draw."""
        return self.label_scale * self.pixel_ratio > 0.6


class Heading(NamedTuple):
    title: str
    note: str


class Panel(ABC):
    """`origin`, the corner of the first cell, is set when the panels are packed."""

    right_margin = 0.0
    """Room on the right, in pixels when fitted."""
    header = HEADER
    """Room for the columns' labels, likewise."""

    def __init__(
        self,
        network: Network,
        heading: Heading,
        cells: Cells,
        row_labels: Sequence[str],
        columns: int,
        cell: tuple[float, float],
    ) -> None:
        self.network, self.heading, self.cells = network, heading, cells
        self.row_labels, self.rows, self.columns = row_labels, len(cells), columns
        self.cell_width, self.cell_height = cell
        self.width, self.height = columns * self.cell_width, self.rows * self.cell_height
        self.left_margin = text_width(max(row_labels, key=len)) * LABEL + 7
        self.origin = QPointF()

    @abstractmethod
    def column_label(self, column: int) -> str: ...

    @abstractmethod
    def variable_at(self, point: QPointF) -> int: ...

    @abstractmethod
    def value_at(self, point: QPointF, scene: Scene) -> int: ...

    @abstractmethod
    def variable_box(self, variable: int) -> QRectF | None: ...

    @abstractmethod
    def value_box(self, variable: int, value: int, scene: Scene) -> QRectF | None:
        """None unless the variable is in this panel."""

    @abstractmethod
    def detail_count(self, scene: Scene) -> int:
        """How many things there would be to draw in full detail."""

    @abstractmethod
    def mark_points(self, values: NDArray[np.intp], scene: Scene) -> Marks:
        """Where to put a dot for those of these values that are here and too small to be seen."""

    @abstractmethod
    def _draw_cells(self, painter: QPainter, scene: Scene, rows: range, columns: range) -> None: ...

    @property
    def box(self) -> QRectF:
        return QRectF(self.origin.x(), self.origin.y(), self.width, self.height)

    def span(self, column: float, row: float, columns: float = 1, rows: float = 1) -> QRectF:
        width, height = self.cell_width, self.cell_height
        left, top = self.origin.x() + column * width, self.origin.y() + row * height
        return QRectF(left, top, columns * width, rows * height)

    def _points(self, columns: NDArray[Any], rows: NDArray[Any]) -> NDArray[np.float64]:
        x, y = self.origin.x(), self.origin.y()
        return np.stack([x + columns * self.cell_width, y + rows * self.cell_height], axis=1)

    def place_at(self, point: QPointF) -> tuple[int, int]:
        """The row and the column, which may lie outside the panel."""
        at = point - self.origin
        return math.floor(at.y() / self.cell_height), math.floor(at.x() / self.cell_width)

    def in_view(self, scene: Scene) -> tuple[range, range]:
        seen = scene.transform.inverted()[0].mapRect(scene.screen)
        (top, left), (bottom, right) = map(self.place_at, (seen.topLeft(), seen.bottomRight()))
        rows = range(max(top, 0), min(bottom + 1, self.rows))
        return rows, range(max(left, 0), min(right + 1, self.columns))

    def draw(self, painter: QPainter, scene: Scene) -> None:
        rows, columns = self.in_view(scene)
        if rows and columns:
            self._draw_cells(painter, scene, rows, columns)
            if scene.labelled:
                self._draw_labels(painter, scene, rows, columns)

    def _pixels(self, scene: Scene, rows: range, columns: range) -> QRectF:
        return scene.transform.mapRect(
            self.span(columns.start, rows.start, len(columns), len(rows))
        )

    def _draw_rules(
        self, painter: QPainter, box: QRectF, rows: int, columns: int, ink: str
    ) -> None:
        xs = np.linspace(box.left(), box.right(), columns + 1) if box.width() > 5 * columns else ()
        ys = np.linspace(box.top(), box.bottom(), rows + 1) if box.height() > 5 * rows else ()
        painter.setPen(pen(ink, 0.8))
        painter.drawLines([QLineF(x, box.top(), x, box.bottom()) for x in xs])
        painter.drawLines([QLineF(box.left(), y, box.right(), y) for y in ys])

    def _draw_labels(self, painter: QPainter, scene: Scene, rows: range, columns: range) -> None:
        box, scale, colours = scene.transform.mapRect(self.box), scene.label_scale, theme().colours
        size, top = round(LABEL * scale), box.top() - self.header * scale
        width, height = box.width() / self.columns, box.height() / self.rows
        small = min(size, max(round(9 * scale), int(height)))
        painter.setPen(QColor(colours.muted))
        painter.setFont(drawing_font(small))
        for row in _spaced(rows, small * 0.95 / height):
            place = QRectF(box.left() - 304, box.top() + (row + 0.5) * height - 20, 300, 40)
            painter.drawText(place, _Align.AlignRight | _MIDDLE, self.row_labels[row])
        widest = max(text_width(self.column_label(c)) for c in (0, columns[0], columns[-1]))
        for column in _spaced(columns, (widest + 0.3) * small / width) if self.header else ():
            place = QRectF(box.left() + (column + 0.5) * width - 100, top, 200, HEADER * scale)
            painter.drawText(place, _Align.AlignCenter, self.column_label(column))
        left = box.left() - self.left_margin * scale
        line = QRectF(left, top - TITLE * scale, box.right() - left, TITLE * scale)
        line.setRight(line.right() + self.right_margin * scale)
        if scene.alone:
            line.setRight(max(line.right(), scene.screen.right() - 8))
        for text, bold in zip(self.heading, (True, False), strict=True):
            painter.setFont(drawing_font(size + bold, bold))
            painter.setPen(QColor(colours.text if bold else colours.muted))
            metrics = painter.fontMetrics()
            if bold or line.width() > 8 * size:
                shown = metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(line.width()))
                painter.drawText(line, _MIDDLE | Qt.TextFlag.TextSingleLine, shown)
            line.setLeft(line.left() + metrics.horizontalAdvance(text) + size * 0.7)


def _spaced(places: range, least: float) -> Iterator[int]:
    """Every place, or every 2nd, 5th, 10th..., so that they are at least so far apart."""
    step = next(s * 10**power for power in range(12) for s in (1, 2, 5) if s * 10**power >= least)
    return iter(range(-(-places.start // step) * step, places.stop, step))


def places_of(cells: Cells, variables: NDArray[np.intp]) -> tuple[Cells, NDArray[np.intp]]:
    """For those of the variables that are among the cells: where, and which they are."""
    order = np.argsort(cells)
    places = order[np.minimum(np.searchsorted(cells, variables, sorter=order), len(cells) - 1)]
    which = np.flatnonzero(cells[places] == variables)
    return places[which], which
