"""The Domains tab: a row for each variable, and a cell for each of its values."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QSizeF

from sacgui.model.network import Network
from sacgui.views.drawing.viewport import LARGEST_FIT
from sacgui.views.grid.board import ROW, Board, WrappedBoard, column_width
from sacgui.views.grid.packing import Packing, pack
from sacgui.views.grid.panel import Heading
from sacgui.views.grid.panel_view import PanelView
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.workspace import Workspace

_MOST_ARRAYS = 100
"""With more, the variables make one plain list."""
_LONG_ROW, _MOST_LONG_ROWS = 8, 24
"""An array with a few long rows has a board for each."""
_HEIGHTS_TRIED = (2.0, 1.4, 1.0, 0.7, 0.5)
"""The heights of the boards, as multiples of the one that would fill the view exactly."""
_MOST_ROWS_TRIED = 4000
"""With more rows, trying each height would stall the window, for little gain."""
_LABEL_WIDTH, _NAME_LENGTH = 3 * ROW, 18


class _Section(NamedTuple):
    """Neighbouring variables of one array, or of none."""

    array: str
    rows: range
    unit: int
    """The rows that the array takes for each value of its first index, or 1 if that varies."""


class DomainRows:
    """A variable takes one row, or several if its domain is far larger than the others."""

    def __init__(self, network: Network) -> None:
        self._network, offsets = network, network.offsets
        sizes = np.diff(offsets)
        self._cell_width = max(map(column_width, {v.domain for v in network.variables}))
        columns = max(1, int(sizes.max()))
        if columns > max(64, 2 * math.isqrt(network.value_count)):
            columns = max(64, math.isqrt(int(2 * network.value_count * ROW / self._cell_width)))
        heights = np.maximum(1, -(-sizes // columns))
        self._first_row = np.concatenate([[0], heights.cumsum()])
        self._variables = np.repeat(np.arange(len(sizes)), heights)
        within = np.arange(len(self._variables)) - self._first_row[self._variables]
        self._starts = offsets[self._variables] + within * columns
        self._lengths = np.minimum(offsets[self._variables + 1] - self._starts, columns)

    def fitted(self, room: QSizeF) -> tuple[list[Board], Packing]:
        """The boards, cut to the height that lets them be drawn largest."""
        area = ROW * sum(
            len(s.rows) * (self._lengths[s.rows.start : s.rows.stop].max() * self._cell_width)
            + len(s.rows) * _LABEL_WIDTH
            for s in self._sections
        )
        ideal = math.sqrt(area * max(room.height(), 50) / max(room.width(), 50)) / ROW
        factors = _HEIGHTS_TRIED if len(self._variables) <= _MOST_ROWS_TRIED else (1.0,)
        cuts = dict.fromkeys(self._steps(math.ceil(ideal * factor)) for factor in factors)
        layouts = (list(self._boards(steps)) for steps in cuts)
        tried = ((boards, pack(boards, room, LARGEST_FIT)) for boards in layouts)
        return max(tried, key=lambda pair: pair[1].zoom * min(pair[1].label_scale, 1.0))

    @cached_property
    def _names(self) -> list[str]:
        """The name of each row's variable."""
        names = [variable.name for variable in self._network.variables]
        return [names[i] for i in self._variables.tolist()]

    @cached_property
    def _sections(self) -> list[_Section]:
        shapes = {array.name: array.shape for array in self._network.arrays}
        arrays = map(self._network.stem, self._network.index)
        runs = [(a, len(list(run))) for a, run in groupby(a if a in shapes else "" for a in arrays)]
        if len(runs) > _MOST_ARRAYS:
            runs = [("", len(self._network.variables))]
        sections, first = [], 0
        for array, count in runs:
            rows = range(self._first_row[first], self._first_row[first + count])
            shape = shapes.get(array, ())
            regular = bool(shape) and len(rows) == count == math.prod(shape)
            sections.append(_Section(array, rows, count // shape[0] if regular else 1))
            first += count
        return sections

    def _steps(self, height: int) -> tuple[int, ...]:
        """The rows on each of a section's boards: evenly shared, and whole rows of the array."""
        steps = []
        for _, rows, unit in self._sections:
            if _LONG_ROW <= unit <= 2 * height and len(rows) <= unit * _MOST_LONG_ROWS:
                steps.append(unit)
            else:
                whole = unit if unit <= height else 1
                boards = math.ceil(len(rows) / (height // whole * whole))
                steps.append(math.ceil(len(rows) / whole / boards) * whole)
        return tuple(steps)

    def _boards(self, steps: tuple[int, ...]) -> Iterator[Board]:
        for section, step in zip(self._sections, steps, strict=True):
            for start in section.rows[::step]:
                rows = slice(start, min(start + step, section.rows.stop))
                title, prefix = self._title(section, names := self._names[rows])
                yield WrappedBoard(
                    self._network,
                    Heading(title, ""),
                    self._variables[rows],
                    [shortened(name[len(prefix) :], _NAME_LENGTH) for name in names],
                    self._starts[rows],
                    self._lengths[rows],
                    self._cell_width,
                )

    def _title(self, section: _Section, names: list[str]) -> tuple[str, str]:
        """A board's title, and the start of its variables' names that the title already gives."""
        array = section.array
        if not array:
            return " to ".join(dict.fromkeys((names[0], names[-1]))), ""
        if len(names) == len(section.rows):
            return array, array
        first, last = (self._network.cell_of[name].indexes for name in (names[0], names[-1]))
        if first[0] == last[0]:
            return (title := f"{array}[{first[0]}]"), title if first[1:] else array
        return f"{array}[{first[0]}..{last[0]}]", array


class DomainMap(PanelView):
    """From afar it is an image with a pixel per value; up close, each value can be read."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Domains")
        self._rows: DomainRows | None = None

    def hint(self) -> str:
        return "One row per variable · Click a value: why, or what if · Scroll to zoom"

    def givens(self) -> NDArray[np.int64]:
        return np.full(len(self.workspace.composer.network.variables), -1)

    def _lay_out(self) -> Packing:
        self._rows = self._rows or DomainRows(self.workspace.composer.network)
        boards, packing = self._rows.fitted(self._room(self._margins))
        self._panels = list(boards)
        return packing

    def _forget(self) -> None:
        super()._forget()
        self._rows = None
