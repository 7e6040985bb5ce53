"""Finds the slices in a list of terms: `x[0][]` for the cells of row 0, in their order."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from operator import contains
from typing import NamedTuple

from sacgui.model.expressions import Term
from sacgui.model.network import Array, Cell, cell_names

_INDEX = re.compile(r"\[(-?[0-9]{1,18})\]")
_FEWEST_CELLS = 3
"""Two cells are listed one by one, unless they are a whole row, column or array."""


class Slice(NamedTuple):
    """The cells of an array within a range of each index, the last index changing fastest."""

    array: Array
    ranges: tuple[range, ...]

    @property
    def shape(self) -> tuple[int, ...]:
        """The sizes of the dimensions in which it has more than one index."""
        return tuple(len(span) for span in self.ranges if len(span) > 1)

    def subscripts(self) -> str:
        """Such as `[0][]` or `[0..2][3..5]`."""
        return "".join(f"[{each}]" for each in map(subscript, self.ranges, self.array.ranges))


def subscript(span: range, whole: range) -> str:
    """What stands between the brackets: one index, a range, or nothing for all of them."""
    if len(span) == 1:
        return str(span[0])
    return "" if span == whole else f"{span[0]}..{span[-1]}"


def as_slice(terms: Sequence[Term], arrays: Mapping[str, Array]) -> Slice | None:
    """The slice that is the whole list, if there is one."""
    first = next(sliced(terms, arrays), None)
    return first if isinstance(first, Slice) and math.prod(first.shape) == len(terms) else None


def sliced(terms: Sequence[Term], arrays: Mapping[str, Array]) -> Iterator[Slice | Term]:
    """The same list, with slices in the place of the cells that they stand for."""
    position = 0
    while position < len(terms):
        term = terms[position]
        starts = arrays and position + 1 < len(terms) and _may_follow(term, terms[position + 1])
        cell = _cell(str(term), arrays) if starts else None
        found, size = _longest(terms, position, cell) if cell else (None, 1)
        if found and (size >= _FEWEST_CELLS or "[]" in found.subscripts()):
            yield found
            position += size
        else:
            yield term
            position += 1


def _may_follow(first: Term, second: Term) -> bool:
    """A quick test that the names differ in one index, by 1. Most that start no slice fail it."""
    if not (isinstance(first, str) and isinstance(second, str)):
        return False
    changes = [(a, b) for a, b in zip(first.split("["), second.split("["), strict=False) if a != b]
    try:
        return len(changes) == 1 and int(changes[0][0][:-1]) + 1 == int(changes[0][1][:-1])
    except ValueError:
        return False


def _cell(name: str, arrays: Mapping[str, Array]) -> Cell | None:
    """As `Network.cell_of`, but with no index of all the variables to build after each edit."""
    array = arrays.get(name.partition("[")[0])
    if array is None:
        return None
    indexes = tuple(map(int, _INDEX.findall(name)))
    inside = len(indexes) == len(array.shape) and all(map(contains, array.ranges, indexes))
    same = name == array.name + "".join(f"[{index}]" for index in indexes)
    return Cell(array, indexes) if inside and same else None


def _longest(terms: Sequence[Term], start: int, first: Cell) -> tuple[Slice, int]:
    """Grows the slice along its last dimension, then along the one before, and so on."""
    array, size = first.array, 1
    ranges = [range(index, index + 1) for index in first.indexes]
    for dimension, whole in reversed(list(enumerate(array.ranges))):
        step, span = size, ranges[dimension]
        for index in range(span.stop, whole.stop):
            ranges[dimension] = range(index, index + 1)
            if list(terms[start + size : start + size + step]) != cell_names(array.name, ranges):
                break
            size, span = size + step, range(span.start, index + 1)
        ranges[dimension] = span
    return Slice(array, tuple(ranges)), size
