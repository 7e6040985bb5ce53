"""Cuts each array into the panels that draw it."""

import math
from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sacgui.model.domains import Domain
from sacgui.model.network import Network
from sacgui.views.grid import patterns
from sacgui.views.grid.board import AlignedBoard, Chessboard, board_cell
from sacgui.views.grid.matrix import CandidateLayout, Matrix
from sacgui.views.grid.panel import Heading, Panel
from sacgui.views.grid.patterns import Cells
from sacgui.views.widgets.controls import shortened

LOOSE = "Other variables"
"""The name for the variables that are in no array. No array can have this name."""
INTRODUCED = "Introduced by the compiler"
_MOST_SLICES = 48
_FEW_VARIABLES = 12
_UNCUT = 40
"""A panel of so many rows or columns is never cut in bands."""


def suits_grid(network: Network) -> bool:
    """Whether the arrays say more about a network than its graph or a plain list would."""
    in_arrays = sum(int((cells >= 0).sum()) for cells in network.cells.values())
    own = sum(not variable.introduced for variable in network.variables)
    if not in_arrays or in_arrays * 2 < own:
        return False
    return len(network.variables) > _FEW_VARIABLES or any(
        sum(size > 1 for size in cells.shape) > 1 or patterns.are_queens(network, cells)
        for cells in network.cells.values()
    )


class Arrays:
    """The variables of no array count as one more. Panels are made when first asked for."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.cells = {name: cells for name, cells in network.cells.items() if cells.max() >= 0}
        self._notes = {array.name: array.note for array in network.arrays}
        self._ranges = {array.name: array.ranges for array in network.arrays}
        loose = np.ones(len(network.variables) + 1, dtype=bool)
        for cells in self.cells.values():
            loose[cells] = False
        added = np.array([variable.introduced for variable in network.variables], dtype=bool)
        for name, chosen in ((LOOSE, loose[:-1] & ~added), (INTRODUCED, loose[:-1] & added)):
            if chosen.any():
                self.cells[name] = np.flatnonzero(chosen)
        self._panels: dict[str, list[Panel]] = {}

    @cached_property
    def givens(self) -> NDArray[np.int64]:
        return patterns.givens(self.network)

    @cached_property
    def _distinct_sets(self) -> dict[int, list[list[int]]]:
        return patterns.distinct_sets(self.network)

    def array_of(self, variable: int) -> str:
        return next(name for name, cells in self.cells.items() if (cells == variable).any())

    def panels(self, name: str) -> list[Panel]:
        if name not in self._panels:
            cells = self.cells[name]
            title = "Variables" if name == LOOSE and len(self.cells) == 1 else name
            heading = Heading(title, " ".join(self._notes.get(name, "").split()))
            cut = self._boards if cells.ndim == 1 else self._matrices
            self._panels[name] = list(cut(heading, cells))
        return self._panels[name]

    def _axis(self, cells: Cells) -> Domain:
        """Every value of these variables, which are all numbers or all symbols."""
        variables = self.network.variables
        domains: list[Domain] = list(
            dict.fromkeys(variables[i].domain for i in cells[cells >= 0].tolist())
        )
        if len(domains) == 1:
            return domains[0]
        if any(domain.symbols for domain in domains):
            return Domain(symbol for domain in domains for symbol in domain.symbols)
        return Domain(np.concatenate([np.zeros(0, np.int64), *(d.codes for d in domains)]))

    def _boards(self, heading: Heading, cells: Cells) -> Iterator[Panel]:
        network = self.network
        if patterns.are_queens(network, cells):
            yield Chessboard(network, heading, cells, self._axis(cells))
            return
        cells = cells[cells >= 0]
        symbolic = np.array([bool(network.variables[i].domain.symbols) for i in cells.tolist()])
        for part in filter(len, (cells[~symbolic], cells[symbolic])):
            axis = self._axis(part)
            cell = board_cell(axis, len(part))
            for band in _bands(len(part), (len(axis) * cell[0] + 5 * cell[1]) / cell[1]):
                names = [shortened(network.variables[i].name, 16) for i in part[band].tolist()]
                yield AlignedBoard(network, heading, part[band], names, axis, cell)
                heading = heading._replace(note="")

    def _matrices(self, heading: Heading, cells: Cells) -> Iterator[Panel]:
        """The last two dimensions make a slice. Too many slices are stacked, as rows."""
        *outer, rows, columns = self._ranges[heading.title]
        kinds = {bool(self.network.variables[i].domain.symbols) for i in cells[cells >= 0].tolist()}
        if len(kinds) > 1:
            yield from self._boards(heading, cells.ravel())
            return
        candidates = CandidateLayout(self._axis(cells))
        if math.prod(map(len, outer)) > _MOST_SLICES:
            labels = [",".join(map(str, at)) for at in product(*outer, rows)]
            slices = {heading.title: cells.reshape(-1, len(columns))}
        else:
            labels = list(map(str, rows))
            titles = (heading.title + "".join(f"[{i}]" for i in at) for at in product(*outer))
            slices = dict(zip(titles, cells.reshape(-1, len(rows), len(columns)), strict=True))
        note = heading.note
        for title, whole in slices.items():
            for down in _bands(len(whole), len(columns) + 2):
                for across in _bands(len(columns), len(whole) + 2):
                    if (part := whole[down, across]).max() >= 0:
                        boxes = patterns.boxes(part, self._distinct_sets)
                        named = Heading(title, note)
                        yield Matrix(
                            self.network,
                            named,
                            part,
                            labels[down],
                            columns[across.start],
                            candidates,
                            boxes,
                        )
                        note = ""


def _bands(length: int, breadth: float) -> list[slice]:
    """Cuts a long thin strip into pieces that fill a screen when laid side by side."""
    count = min(round(math.sqrt(length / breadth)), _MOST_SLICES) if length > _UNCUT else 1
    step = math.ceil(length / max(count, 1))
    return [slice(start, start + step) for start in range(0, length, step)]
