"""The tuples that a constraint allows, by domain position, in the forms that clauses need."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Rows: TypeAlias = NDArray[np.intp]
"""One instantiation a row, as domain positions."""

Axes: TypeAlias = tuple[int, ...]
Mask: TypeAlias = NDArray[np.bool_]

BATCH = 1 << 17
"""About how many tuples or literals are handled between two looks at the stop flag."""


class Supports(NamedTuple):
    """Some premises, how many supports each has, and those supports in the same order."""

    premises: Rows
    counts: NDArray[np.intp]
    rows: Rows


class Relation(ABC):
    """`sizes` are the domain sizes, `allowed` counts the allowed tuples, `nbytes` the memory."""

    def __init__(self, sizes: Sequence[int], allowed: int, nbytes: int) -> None:
        self.nbytes = nbytes
        self.sizes = tuple(sizes)
        self.allowed = allowed

    def shape(self, axes: Axes) -> tuple[int, ...]:
        return tuple(self.sizes[axis] for axis in axes)

    def others(self, axes: Axes) -> Axes:
        return tuple(axis for axis in range(len(self.sizes)) if axis not in axes)

    def supports(self, axes: Axes, chosen: Mask | None) -> Iterator[Supports]:
        """The premises on these axes, all or the chosen ones, a batch at a time.

        A premise on every axis has no clause when it is allowed, so it is left out.
        """
        whole = len(axes) == len(self.sizes)
        for start, counts, rows in self._batches(axes):
            keep = counts == 0 if whole else np.ones(len(counts), dtype=bool)
            if chosen is not None:
                keep &= chosen.reshape(-1)[start : start + len(counts)]
            premises = unravel(start + np.flatnonzero(keep), self.shape(axes))
            kept = rows if keep.all() else rows[np.repeat(keep, counts)]
            yield Supports(premises, counts[keep], kept)

    @abstractmethod
    def counts(self, subsets: Iterable[Axes]) -> Iterator[NDArray[np.integer]]:
        """For each subset of the axes, the number of supports of every instantiation."""

    @abstractmethod
    def _batches(self, axes: Axes) -> Iterator[tuple[int, NDArray[np.intp], Rows]]:
        """For runs of consecutive premises: the first one's rank, the counts, the supports."""


class Matrix(Relation):
    """A truth value for every tuple."""

    def __init__(self, cells: Mask) -> None:
        super().__init__(cells.shape, int(np.count_nonzero(cells)), cells.nbytes)
        self.cells = cells

    def counts(self, subsets: Iterable[Axes]) -> Iterator[NDArray[np.integer]]:
        # One axis at a time, in the narrowest integers, is many times quicker than all at once.
        # A subset also starts from the sums that it has in common with the one before.
        sums: dict[Axes, NDArray[np.integer]] = {(): self.cells.view(np.uint8)}
        for others in map(self.others, subsets):
            sums = {gone: part for gone, part in sums.items() if gone == others[: len(gone)]}
            for done in range(len(sums) - 1, len(others)):
                most = math.prod(self.shape(gone := others[: done + 1]))
                kind = np.uint8 if most < 2**8 else np.uint16 if most < 2**16 else np.int64
                sums[gone] = np.asarray(sums[gone[:-1]].sum(axis=gone[-1] - done, dtype=kind))
            yield sums[others]

    def _batches(self, axes: Axes) -> Iterator[tuple[int, NDArray[np.intp], Rows]]:
        others = self.others(axes)
        width = math.prod(self.shape(others))
        table = self.cells.transpose(axes + others).reshape(math.prod(self.shape(axes)), width)
        step = max(1, BATCH // max(1, width))
        for start in range(0, len(table), step):
            part = table[start : start + step]
            columns = np.broadcast_to(np.arange(width), part.shape)[part]
            yield start, part.sum(axis=1), unravel(columns, self.shape(others))


class Listing(Relation):
    """The allowed tuples alone, distinct and sorted, for a product too large to hold."""

    def __init__(self, sizes: Sequence[int], rows: Rows) -> None:
        super().__init__(sizes, len(rows), rows.nbytes)
        self.rows = rows

    def counts(self, subsets: Iterable[Axes]) -> Iterator[NDArray[np.integer]]:
        for axes in subsets:
            shape = self.shape(axes)
            ranks = ravel(self.rows[:, axes], shape)
            yield np.bincount(ranks, minlength=math.prod(shape)).reshape(shape)

    def _batches(self, axes: Axes) -> Iterator[tuple[int, NDArray[np.intp], Rows]]:
        ranks = ravel(self.rows[:, axes], self.shape(axes))
        order = np.argsort(ranks, kind="stable")
        ranks, rows = ranks[order], self.rows[np.ix_(order, np.array(self.others(axes), int))]
        premises = math.prod(self.shape(axes))
        for start in range(0, premises, BATCH):
            bounds = np.searchsorted(ranks, np.arange(start, min(start + BATCH, premises) + 1))
            yield start, np.diff(bounds), rows[bounds[0] : bounds[-1]]


def ravel(rows: Rows, sizes: Sequence[int]) -> NDArray[np.intp]:
    """Each row's rank in the product of the domains. Unlike numpy's, it takes any arity."""
    ranks = np.zeros(len(rows), dtype=np.intp)
    for column, size in zip(rows.T, sizes, strict=True):
        ranks = ranks * size + column
    return ranks


def unravel(ranks: NDArray[np.intp], sizes: Sequence[int]) -> Rows:
    rows = np.empty((len(ranks), len(sizes)), dtype=np.intp)
    for axis in range(len(sizes) - 1, 0, -1):
        ranks, rows[:, axis] = np.divmod(ranks, sizes[axis])
    rows[:, :1] = ranks[:, None]
    return rows


def keys(rows: Rows, sizes: Sequence[int]) -> NDArray[np.generic]:
    """One item a row, which compare and sort as the rows do, however large the product."""
    if math.prod(sizes) < 2**62:
        return ravel(rows, sizes)
    return np.ascontiguousarray(rows, dtype=">u4").view(f"V{4 * len(sizes)}").reshape(-1)


def distinct(rows: Rows, sizes: Sequence[int]) -> tuple[Rows, NDArray[np.intp]]:
    """The distinct rows, sorted, and the place of each given row among them."""
    if math.prod(sizes) <= len(rows):
        # Marking is much quicker than sorting.
        ranks, seen = ravel(rows, sizes), np.zeros(math.prod(sizes), dtype=bool)
        seen[ranks] = True
        return unravel(np.flatnonzero(seen), sizes), (np.cumsum(seen) - 1)[ranks]
    _, first, places = np.unique(keys(rows, sizes), return_index=True, return_inverse=True)
    return rows[first], places
