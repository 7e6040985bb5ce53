"""Builds clauses with numpy.

A block holds clauses as DIMACS does: literals, with a 0 after each clause. Boolean variable n + 1
stands for the network's value number n, and support variables come last.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.encodings.coverage import Scope
from sacgui.engine.encodings.premises import Premises
from sacgui.engine.encodings.relations import BATCH, Axes, Relation, Rows, distinct, keys

Block: TypeAlias = NDArray[np.int32]


class Pattern(NamedTuple):
    """k-AC clauses of a relation, in a numbering of its own, so that constraints can share them.

    Numbers from 1 are the values, axis by axis. The next ones are the rows of `conjunctions`:
    the supports on the axes `others`, when there are two or more of those.
    """

    block: Block
    others: Axes
    conjunctions: Rows


class Batch(NamedTuple):
    """k-AC clauses, and the support variables that they are the first to use.

    A row of `definitions` is a support variable, then the values whose conjunction it is.
    """

    definitions: NDArray[np.int32]
    block: Block


class Conjunctions:
    """The values that each support variable stands for, from the `definitions` of batches."""

    def __init__(self) -> None:
        self._definitions: list[NDArray[np.int32]] = []
        self.last = 0
        """The greatest support variable so far."""

    def add(self, definitions: NDArray[np.int32]) -> None:
        if len(definitions):
            self._definitions.append(definitions)
            self.last = int(definitions[-1, 0])

    def __getitem__(self, support: int) -> list[int]:
        after = bisect_right(self._definitions, support, key=lambda rows: int(rows[0, 0]))
        rows = self._definitions[after - 1]
        values: list[int] = rows[support - rows[0, 0], 1:].tolist()
        return values


def domain_blocks(first: int, size: int) -> Iterator[Block]:
    """The at-least-one and at-most-one clauses of the Boolean variables from `first`."""
    values = np.arange(first, first + size, dtype=np.int32)
    yield np.append(values, np.int32(0))
    step = max(1, BATCH // max(1, size))
    for start in range(0, size - 1, step):
        low, high = np.nonzero(values[start : start + step, None] < values)
        yield _terminated(-np.column_stack([values[start + low], values[high]]))


def order_block(first: int, first_order: int, size: int) -> Block:
    """The same in a linear number of clauses, with an order variable from the second value on."""
    values, orders = first + np.arange(size), first_order + np.arange(size - 1)
    groups = [
        [-values[1:], orders],
        [-values[:-1], -orders],
        [-orders[1:], orders[:-1]],
        [values[:1], orders[:1]],
        [-orders[:-1], values[1:-1], orders[1:]],
        [-orders[-1:], values[-1:]],
    ]
    rows = [values[None], *map(np.column_stack, groups)]
    return np.concatenate([_terminated(clauses) for clauses in rows])


def equivalence_block(definitions: NDArray[np.int32]) -> Block:
    """A support variable implies each of its values, and together they imply it."""
    supports, values = definitions[:, :1], definitions[:, 1:]
    implied = np.column_stack([np.repeat(-supports, values.shape[1]), values.reshape(-1)])
    return np.concatenate([_terminated(implied), _terminated(np.hstack([supports, -values]))])


def patterns(relation: Relation, premises: Premises) -> Iterator[Pattern]:
    axes, others = premises.axes, relation.others(premises.axes)
    firsts = np.cumsum([1, *relation.sizes])
    for left, counts, rows in relation.supports(axes, premises.chosen):
        if len(others) == 1:
            conjunctions, supports = rows[:0], firsts[others[0]] + rows[:, 0]
        else:
            conjunctions, places = distinct(rows, relation.shape(others))
            supports = firsts[-1] + places
        frame = len(axes) + 1
        block = np.zeros(frame * len(left) + len(rows), dtype=np.int32)
        starts = frame * np.arange(len(left)) + np.cumsum(counts) - counts
        block[starts[:, None] + np.arange(len(axes))] = -(firsts[list(axes)] + left)
        shifts = np.repeat(frame * np.arange(len(left)) + len(axes), counts)
        block[np.arange(len(rows)) + shifts] = supports
        yield Pattern(block, others, conjunctions)


class Numbering:
    """Gives patterns the network's numbers, with one support variable per distinct conjunction."""

    def __init__(self, offsets: Sequence[int], taken: int) -> None:
        self._offsets = offsets
        self.variables = taken
        """How many Boolean variables there are so far."""
        self._known: dict[Scope, tuple[NDArray[np.generic], NDArray[np.int32]]] = {}

    def apply(self, pattern: Pattern, scope: Scope) -> Batch:
        offsets = self._offsets
        shared, definitions = self._share([scope[a] for a in pattern.others], pattern.conjunctions)
        values = [np.arange(offsets[x] + 1, offsets[x + 1] + 1, dtype=np.int32) for x in scope]
        numbers = np.concatenate([np.zeros(1, dtype=np.int32), *values, shared])
        # A negative literal indexes the mirrored half from the end.
        return Batch(definitions, np.concatenate([numbers, -numbers[:0:-1]])[pattern.block])

    def _share(self, variables: list[int], rows: Rows) -> tuple[Block, NDArray[np.int32]]:
        numbers = np.zeros(len(rows), dtype=np.int32)
        if not len(rows):
            return numbers, numbers.reshape(0, 1)
        scope, rows = tuple(sorted(variables)), rows[:, np.argsort(variables)]
        wanted = keys(rows, [self._offsets[x + 1] - self._offsets[x] for x in scope])
        known, known_numbers = self._known.get(scope, (wanted[:0], numbers[:0]))
        if len(known):
            places = np.minimum(np.searchsorted(known, wanted), len(known) - 1)
            numbers = np.where(known[places] == wanted, known_numbers[places], numbers)
        new = np.flatnonzero(numbers == 0)
        if len(new):
            numbers[new] = self.variables + 1 + np.arange(len(new))
            self.variables += len(new)
            known = np.concatenate([known, wanted[new]])
            order = np.argsort(known, kind="stable")
            self._known[scope] = known[order], np.concatenate([known_numbers, numbers[new]])[order]
        values = rows[new] + [self._offsets[x] + 1 for x in scope]
        return numbers, np.column_stack([numbers[new], values]).astype(np.int32)


def parts(block: Block) -> list[Block]:
    """A long block, cut between clauses, so that Stop is noticed while it is written or loaded."""
    if len(block) <= 2 * BATCH:
        return [block]
    ends = np.flatnonzero(block == 0) + 1
    cuts = np.unique(ends[np.searchsorted(ends, np.arange(BATCH, len(block), BATCH))])
    return np.split(block, cuts[cuts < len(block)])


def split(block: Block) -> Iterator[list[int]]:
    """The clauses of a block as lists, for code that takes them one at a time."""
    literals = block.tolist()
    start = 0
    for end in np.flatnonzero(block == 0).tolist():
        yield literals[start:end]
        start = end + 1


def _terminated(clauses: NDArray[np.integer]) -> Block:
    block = np.zeros((len(clauses), clauses.shape[1] + 1), dtype=np.int32)
    block[:, :-1] = clauses
    return block.reshape(-1)
