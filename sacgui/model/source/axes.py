"""The indexes of an array as a rule writes them, in terms of its parameters: `0..n-1`."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from itertools import count

from sacgui.model.network import Array, Network
from sacgui.model.notation import Writer, infix
from sacgui.model.source.declaring import declaration_of

Indexes = tuple[int, ...]

_ENDS_IN_NUMBER = re.compile(r"(.*[\w)\]])\s*([-+])\s*([0-9]+)")


def plus(text: str, number: int) -> str:
    """The sum as one would write it: `n+1` and -2 give `n-1`."""
    if re.fullmatch("-?[0-9]+", text):
        return str(int(text) + number)
    if ending := _ENDS_IN_NUMBER.fullmatch(text):
        text, number = ending[1], number + int(ending[2] + ending[3])
    return f"{text}{number:+}" if number else text


def operand(text: str) -> str:
    """In brackets, unless it is one name or one number."""
    return text if re.fullmatch(r"\w+", text) else f"({text})"


def free_indexes(network: Network) -> Iterator[str]:
    """Names for the indexes of loops, which mean nothing else in the network."""
    known = network.declarations
    names = (letter + suffix for n in count() for suffix in [str(n or "")] for letter in "ijk")
    return (name for name in names if not known.has(name) and name not in known.symbols)


class Axes:
    """An array's dimensions, with sizes as they were typed, so that they follow parameters."""

    def __init__(self, network: Network, array: Array) -> None:
        self.array, self.ranges = array, array.ranges
        self.sizes = declaration_of(network, array.name).sizes

    def last(self, axis: int, less: int = 0) -> str:
        return plus(self.sizes[axis], self.ranges[axis].start - 1 - less)

    def whole(self, axis: int, less: int = 0) -> str:
        """All the indexes, or all but the last few."""
        return f"{self.ranges[axis].start}..{self.last(axis, less)}"

    def cell(self, subscripts: Sequence[object]) -> str:
        return infix(self.array.name) + "".join(f"[{each}]" for each in subscripts)

    def slope(self, cells: Sequence[Indexes]) -> int:
        """1 if the cells run down to the right from edge to edge, -1 if to the left, or else 0."""
        if len(self.ranges) < 2 or len(cells) < 2:
            return 0
        *outer, top, left = cells[0]
        rows, columns = self.ranges[-2:]
        for slope in (1, -1):
            diagonal = ((row, left + slope * (row - top)) for row in rows)
            if list(cells) == [(*outer, i, j) for i, j in diagonal if j in columns]:
                return slope
        return 0

    def long_diagonal(self, cells: Sequence[Indexes], index: str) -> str:
        """The column of row `index`, if the cells join two corners of a square; or nothing."""
        slope = self.slope(cells)
        if not slope or self.array.shape[-2:] != (len(cells),) * 2:
            return ""
        top, left = self.ranges[-2].start, self.ranges[-1].start
        return plus(index, left - top) if slope > 0 else f"{self.last(-1, -top)}-{index}"


def box_of(cells: Sequence[Indexes]) -> list[range]:
    """The least slice that holds the cells."""
    return [range(min(side), max(side) + 1) for side in zip(*cells, strict=True)]


def cells_text(network: Network, names: Sequence[str]) -> str:
    """A list of variables as the writer gives it; but a long diagonal as a loop over the rows."""
    found = [network.cell_of.get(name) for name in names]
    cells = [cell.indexes for cell in found if cell and found[0] and cell.array is found[0].array]
    if found[0] and len(cells) == len(names):
        axes, index = Axes(network, found[0].array), next(free_indexes(network))
        if column := axes.long_diagonal(cells, index):
            return f"[{axes.cell([*cells[0][:-2], index, column])} for {index} in {axes.whole(-2)}]"
    return Writer(network.arrays).listed(names)
