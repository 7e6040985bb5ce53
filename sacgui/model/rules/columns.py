"""The values that one part of a rule takes, for all its members at a time: one row each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise, repeat
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sacgui.model.expressions import Call

Integers: TypeAlias = NDArray[np.int64]


@dataclass(frozen=True)
class Numbers:
    values: Integers
    written: bool = False
    """Whether the number stands in the text. Arithmetic on such numbers alone stays as written."""


@dataclass(frozen=True)
class Objects:
    """Any terms. None stands for an undefined cell of an array."""

    values: NDArray[np.object_]
    variables: bool = False
    """Whether they are all known to be variables."""


@dataclass(frozen=True)
class Operation:
    """Expressions that all have the same operator and number of operands."""

    op: str
    args: tuple[Column, ...]
    length: int


@dataclass(frozen=True)
class Lists:
    """Row i is a list of the next `counts[i]` items, which may be lists themselves."""

    items: Column
    counts: Integers

    @cached_property
    def width(self) -> int | None:
        """The length of every list, if they are all as long."""
        if not len(self.counts):
            return None
        return int(self.counts[0]) if self.counts.min() == self.counts.max() else None


Column: TypeAlias = Numbers | Objects | Operation | Lists


def length(column: Column) -> int:
    if isinstance(column, Operation):
        return column.length
    return len(column.counts if isinstance(column, Lists) else column.values)


def leaf_count(column: Column) -> int:
    """How many variables and constants all the rows hold, at least."""
    if isinstance(column, Operation):
        return sum(map(leaf_count, column.args))
    return leaf_count(column.items) if isinstance(column, Lists) else len(column.values)


def objects(items: Sequence[object], variables: bool = False) -> Objects:
    return Objects(np.fromiter(items, dtype=object, count=len(items)), variables)


def owners(counts: Integers) -> Integers:
    """For each item of some lists, the list that it is in."""
    return np.repeat(np.arange(len(counts)), counts)


def positions(counts: Integers, firsts: Integers) -> Integers:
    """`firsts[i]`, `firsts[i] + 1`... for the items of each list i."""
    found: Integers = np.repeat(firsts - starts(counts), counts)
    found += np.arange(len(found))
    return found


def starts(counts: Integers) -> Integers:
    return np.cumsum(counts) - counts


def taken(column: Column, rows: Integers) -> Column:
    """Some of the rows, in any order and with repeats."""
    if isinstance(column, Operation):
        return Operation(column.op, tuple(taken(arg, rows) for arg in column.args), len(rows))
    if isinstance(column, Lists):
        counts = column.counts[rows]
        return Lists(taken(column.items, positions(counts, starts(column.counts)[rows])), counts)
    if isinstance(column, Numbers):
        return Numbers(column.values[rows], column.written)
    return Objects(column.values[rows], column.variables)


def stacked(columns: Sequence[Column]) -> Column:
    """The rows of the first column, then those of the second, and so on."""
    columns = [column for column in columns if length(column)] or columns[:1]
    if len(columns) == 1:
        return columns[0]
    if lists := [column for column in columns if isinstance(column, Lists)]:
        counts = np.concatenate([each.counts for each in lists])
        return Lists(stacked([each.items for each in lists]), counts)
    numbers = [column.values for column in columns if isinstance(column, Numbers)]
    if len(numbers) == len(columns):
        return Numbers(np.concatenate([np.zeros(0, np.int64), *numbers]))
    arrays = [(c if isinstance(c, Objects) else objects(listed(c))).values for c in columns]
    variables = all(isinstance(column, Objects) and column.variables for column in columns)
    return Objects(np.concatenate(arrays), variables)


def joined(parts: Sequence[Lists], rows: int) -> Lists:
    """In each row, the lists of all the parts end to end."""
    if len(parts) == 1:
        return parts[0]
    counts = np.array([part.counts for part in parts], dtype=np.int64).reshape(len(parts), rows)
    firsts = starts(counts.ravel()).reshape(counts.shape)
    order = positions(counts.T.ravel(), firsts.T.ravel())
    return Lists(taken(stacked([part.items for part in parts]), order), counts.sum(axis=0))


def gathered(inner: Lists, outer: Integers, size: int) -> Lists:
    """The lists of a loop's rows, put end to end for each row outside it."""
    return Lists(inner.items, np.bincount(outer, inner.counts, size).astype(np.int64))


def listed(column: Column) -> list[Any]:
    """Each row as a term, or as a tuple of rows."""
    if isinstance(column, Operation):
        args = zip(*map(listed, column.args), strict=True) if column.args else [()] * column.length
        return list(map(Call, repeat(column.op), args))
    if not isinstance(column, Lists):
        return column.values.tolist()  # type: ignore[no-any-return]
    items = listed(column.items)
    if column.width:
        return list(zip(*[iter(items)] * column.width, strict=True))
    return [tuple(items[a:b]) for a, b in pairwise([0, *np.cumsum(column.counts).tolist()])]


def total(counts: Integers) -> int:
    """Exact up to far past any limit, and never wrapped around."""
    return int(counts.sum(dtype=np.float64))


def constant(term: object, size: int) -> Column:
    if type(term) is int:
        return Numbers(np.broadcast_to(np.int64(term), size), written=True)
    return Objects(np.broadcast_to(objects([term]).values, size))


def computed_column(column: Column) -> Column:
    """The column, with its numbers no longer counted as written in the text."""
    return replace(column, written=False) if isinstance(column, Numbers) else column


def as_lists(column: Column) -> Lists:
    return column if isinstance(column, Lists) else wrapped(column)


def wrapped(column: Column) -> Lists:
    """Each row as a list of one."""
    return Lists(column, np.ones(length(column), np.int64))
