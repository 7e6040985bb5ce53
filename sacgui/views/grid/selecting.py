"""Selecting cells with the mouse: a block by dragging, or more cells with Ctrl and Shift."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from sacgui.views.drawing.value_style import draw_ring
from sacgui.views.drawing.viewport import Gesture, Viewport
from sacgui.views.grid.panel import Panel
from sacgui.views.theme import theme


def select_cells(view: Viewport, variables: list[int], *, adding: bool = False) -> None:
    """Adding cells that are all selected already takes them out instead."""
    selection, known = view.workspace.selection, view.workspace.composer.network.variables
    names = dict.fromkeys(known[i].name for i in variables if i >= 0)
    if not adding or selection.picking.active:
        selection.select_variables(names)
    elif names.keys() <= set(selection.variables):
        selection.select_variables(name for name in selection.variables if name not in names)
    else:
        selection.add_variables(names)


class AddCells(Gesture):
    def __init__(self, view: Viewport, variables: list[int]) -> None:
        self._view, self._variables = view, variables

    def click(self) -> None:
        select_cells(self._view, self._variables, adding=True)


class SelectBlock(Gesture):
    """A drag selects the block between two cells, or whole rows or columns from their labels.

    A click is left to another gesture, if any.
    """

    def __init__(
        self,
        view: Viewport,
        panel: Panel,
        corners: tuple[QPointF, QPointF],
        on_click: Gesture | None,
        adding: bool,
    ) -> None:
        self._view, self._panel, self._on_click, self._adding = view, panel, on_click, adding
        self._start, self._end = corners
        self._on_labels = [at < 0 for at in panel.place_at(self._end)]
        """Whether the press was above the rows, and whether it was left of the columns."""

    def click(self) -> None:
        if self._on_click:
            self._on_click.click()
        else:
            self.drop()

    def drag(self, point: QPointF) -> None:
        self._end = point

    def drop(self) -> None:
        rows, columns = self._block()
        cells = self._panel.cells[rows]
        cells = cells[:, columns] if cells.ndim > 1 else cells
        select_cells(self._view, cells.ravel().tolist(), adding=self._adding)

    def draw(self, painter: QPainter) -> None:
        (rows, columns), panel = self._block(), self._panel
        if panel.cells.ndim == 1:
            columns = slice(0, panel.columns)
        size = columns.stop - columns.start, rows.stop - rows.start
        box: QRectF = panel.span(columns.start, rows.start, *size)
        shade = QColor(theme().colours.accent)
        shade.setAlphaF(0.18)
        painter.fillRect(box, shade)
        draw_ring(painter, box, theme().colours.accent, 0, 1.6)

    def _block(self) -> tuple[slice, slice]:
        panel = self._panel
        corners = np.array([panel.place_at(self._start), panel.place_at(self._end)])
        corners = corners.clip(0, (panel.rows - 1, panel.columns - 1))
        (top, left), (bottom, right) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        every_row, every_column = self._on_labels
        return (
            slice(0, panel.rows) if every_row else slice(top, bottom + 1),
            slice(0, panel.columns) if every_column else slice(left, right + 1),
        )
