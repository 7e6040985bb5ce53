"""The definitions of the commonest constraints, on many assignments at once.

A *column* has one term's value in each assignment. Nothing here is shared with the propagators or
with their lowering, since it is what their solutions are tested against.
"""

import operator
from collections.abc import Callable, Iterable, Mapping
from functools import reduce
from itertools import chain, combinations, pairwise
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.domains import MAX_INTEGER
from sacgui.model.expressions import CONNECTIVES, Call, Term, operands

Column: TypeAlias = Any
"""An array, or one number that stands for a whole column."""

_FOLDED = {"add": np.add, "sub": np.subtract, "mul": np.multiply}
_EXTREME = {"min": np.minimum, "max": np.maximum, "and": np.minimum, "or": np.maximum}
_CHAINED = {name: getattr(operator, name) for name in ("lt", "le", "ge", "gt", "eq")}
_MOST_CELLS = 2**22


class OneByOneError(Exception):
    """Only `Constraint.holds` can tell: for the kind, a division by zero, or very large numbers."""


class _TooLargeError(OneByOneError):
    pass


def evaluate(term: Term, column_of: Callable[[str], Column]) -> Column:
    if isinstance(term, str):
        return column_of(term)
    if not isinstance(term, Call):
        return np.int64(term)
    values = [evaluate(operand, column_of) for operand in operands(term)]
    if term.op in CONNECTIVES:
        values = [value != 0 for value in values]
    return np.asarray(_apply(term.op, *values), dtype=np.int64)


def _apply(op: str, *values: Column) -> Column:
    a, b = values[0], values[-1]
    if op in _FOLDED:
        _require_room(values, operator.mul if op == "mul" else operator.add)
        return reduce(_FOLDED[op], values)
    if op in _EXTREME:
        return reduce(_EXTREME[op], values)
    if op in _CHAINED or op == "iff":
        return _all(_CHAINED.get(op, operator.eq)(*pair) for pair in pairwise(values))
    match op:
        case "ne":
            return _all(x != y for x, y in combinations(values, 2))
        case "in" | "notin":
            return _all(a != member for member in values[1:]) ^ (op == "in")
        case "neg" | "abs":
            return -a if op == "neg" else abs(a)
        case "sqr":
            return _apply("mul", a, a)
        case "dist":
            return abs(_apply("sub", a, b))
        case "div" | "mod" if b.all():
            return np.fmod(a, b) if op == "mod" else (a - np.fmod(a, b)) // b
        case "not":
            return ~a
        case "xor":
            return reduce(operator.xor, values)
        case "imp":
            return a <= b
        case "if":
            return np.where(*values)
    raise OneByOneError


def _all(truths: Iterable[Column]) -> Column:
    return reduce(operator.and_, truths, np.True_)


def _require_room(values: Iterable[Column], combine: Callable[[int, int], int]) -> None:
    if reduce(combine, (int(abs(value).max(initial=1)) for value in values)) > MAX_INTEGER:
        raise OneByOneError


class Columns:
    """`codes` has a row for each variable, at its `index`, and a column for each assignment."""

    def __init__(self, codes: NDArray[np.int64], index: Mapping[str, int]) -> None:
        self._codes, self._index = codes, index

    def satisfy(self, c: Constraint) -> Column:
        """Whether each assignment does."""
        try:
            return self._satisfy(c)
        except _TooLargeError:
            if self._codes.shape[1] == 1:
                raise
        halves = np.array_split(self._codes, 2, axis=1)
        return np.concatenate([Columns(half, self._index).satisfy(c) for half in halves])

    def _satisfy(self, c: Constraint) -> Column:
        of, met = self._of, self._met
        match c:
            case g.AllDifferentMatrix() | g.LexMatrix() | g.Knapsack() | g.Flow() | g.Channel():
                return _all(map(self.satisfy, c.parts()))
            case g.AllDifferent():
                taken = np.sort(of(c.terms), axis=0)
                return ((taken[1:] != taken[:-1]) | np.isin(taken[1:], c.excepted)).all(0)
            case g.Ordered():
                taken = of(c.terms)
                ends = _apply("add", taken[:-1], of(c.lengths)) if c.lengths else taken[:-1]
                return _apply(c.operator, ends, taken[1:]).all(0)
            case g.Lex() if c.lists[0]:
                return _all(_lex(c.operator, *pair) for pair in pairwise(map(of, c.lists)))
            case g.Sum():
                return met(_total(_apply("mul", of(c.terms), of(c.coeffs))), c.condition)
            case g.Count():
                return met(
                    _pairs(operator.eq, of(c.values), of(c.terms)).any(0).sum(0), c.condition
                )
            case g.NValues() if c.terms:
                taken = np.sort(of(c.terms), axis=0)
                counted = ~np.isin(taken, c.excepted)
                counted[1:] &= taken[1:] != taken[:-1]
                return met(counted.sum(0), c.condition)
            case g.Cardinality():
                takes = _pairs(operator.eq, of(c.values), of(c.terms))
                return _all(map(met, takes.sum(1), c.occurs)) & (
                    takes.any(0).all(0) | (not c.closed)
                )
            case g.Minimum() | g.Maximum():
                taken = of(c.terms)
                return met(taken.min(0) if isinstance(c, g.Minimum) else taken.max(0), c.condition)
            case g.Element() if c.index is not None:
                return self._chosen(c.terms, of((c.index,)) - c.start, c.condition)
            case g.ElementMatrix():
                i, j, width = (
                    of((c.row,)) - c.row_start,
                    of((c.column,)) - c.column_start,
                    len(c.rows[0]),
                )
                places = np.where((j >= 0) & (j < width), i.clip(-1, len(c.rows)) * width + j, -1)
                return self._chosen(tuple(chain(*c.rows)), places, c.condition)
            case g.Clause():
                return of(c.terms).any(0)
            case g.NoOverlap():
                return self._apart(c)
            case g.Cumulative() if not c.ends:
                begins, heights = of(c.origins), of(c.heights)
                ends = _apply("add", begins, of(c.lengths))
                times = np.concatenate([begins, ends])
                running = _pairs(operator.le, begins, times) & _pairs(operator.gt, ends, times)
                loads = _total(running * heights[:, None])
                return met(loads, c.condition).all(0) & met(np.int64(0), c.condition)
        raise OneByOneError

    def _of(self, terms: g.Terms) -> Column:
        """A row for each term."""
        kinds, count = set(map(type, terms)), self._codes.shape[1]
        if kinds == {int}:
            return np.broadcast_to(np.array(terms, dtype=np.int64)[:, None], (len(terms), count))
        if len(terms) * count > _MOST_CELLS:
            raise _TooLargeError
        if kinds <= {str}:
            return self._codes[list(map(self._index.__getitem__, terms))]  # type: ignore[arg-type]
        rows = np.empty((len(terms), count), dtype=np.int64)
        for i, term in enumerate(terms):
            rows[i] = evaluate(term, lambda name: self._codes[self._index[name]])
        return rows

    def _met(self, numbers: Column, condition: g.Condition) -> Column:
        operand = condition.operand
        if isinstance(operand, range):
            inside = (operand.start <= numbers) & (numbers < operand.stop)
        elif isinstance(operand, frozenset):
            inside = np.isin(numbers, list(operand))
        else:
            return _apply(condition.operator, numbers, self._of((operand,))[0])
        return inside == (condition.operator == "in")

    def _chosen(self, terms: g.Terms, places: Column, condition: g.Condition) -> Column:
        inside = places.clip(0, len(terms) - 1)
        chosen = np.take_along_axis(self._of(terms), inside, 0)
        return ((places == inside) & self._met(chosen, condition))[0]

    def _apart(self, c: g.NoOverlap) -> Column:
        apart = np.eye(len(c.origins), dtype=bool)[:, :, None]
        sides = (map(self._of, zip(*rows, strict=True)) for rows in (c.origins, c.lengths))
        for begins, lengths in zip(*sides, strict=True):
            before = _pairs(operator.le, _apply("add", begins, lengths), begins)
            apart = apart | before | ((lengths == 0) & c.zero_ignored)
        return (apart | apart.swapaxes(0, 1)).all((0, 1))


def _pairs(compare: Callable[[Column, Column], Column], first: Column, second: Column) -> Column:
    """Each row of the first with each row of the second."""
    if len(first) * second.size > _MOST_CELLS:
        raise _TooLargeError
    return compare(first[:, None], second)


def _total(rows: Column) -> Column:
    _require_room([rows, np.int64(len(rows))], operator.mul)
    return rows.sum(0)


def _lex(order: str, a: Column, b: Column) -> Column:
    deciding = (a != b).argmax(0)[None]
    return _apply(order, *(np.take_along_axis(row, deciding, 0)[0] for row in (a, b)))
