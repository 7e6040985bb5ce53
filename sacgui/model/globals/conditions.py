"""What the fields of global constraints hold: lists of terms and values, and conditions."""

from __future__ import annotations

from functools import cached_property
from typing import TypeAlias

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import OPERATORS, Call, Term, evaluate, variables_of
from sacgui.model.frozen import frozen

Terms: TypeAlias = tuple[Term, ...]
Rows: TypeAlias = tuple[Terms, ...]
Values: TypeAlias = tuple[int, ...]
Tuples: TypeAlias = tuple[Values, ...]

ORDERINGS = ("lt", "le", "ge", "gt")


@frozen
class Condition:
    """lt, le, ge, gt, eq or ne with a term; or in or notin with a range or a set of integers."""

    operator: str
    operand: Term | range | frozenset[int]

    def met_by(self, number: int, value: Valuation) -> bool:
        if isinstance(self.operand, range | frozenset):
            return (number in self.operand) == (self.operator == "in")
        return bool(OPERATORS[self.operator].apply(number, value(self.operand)))

    def admits(self, number: int) -> bool:
        """`met_by`, for a condition that has no variable."""
        return self.met_by(number, lambda term: evaluate(term, {}))


@frozen
class HybridRows:
    """Allowed (`supports`) or forbidden rows, which the members of a group share.

    A cell is a condition on its column, or None for any value. In an operand, `c0`, `c1`...
    stand for the columns.
    """

    rows: tuple[tuple[Condition | None, ...], ...]
    supports: bool = True

    def __hash__(self) -> int:
        return len(self.rows) ^ hash(self.rows[:1])

    @cached_property
    def conditions(self) -> list[list[Condition]]:
        """The distinct conditions of each column."""
        columns = zip(*self.rows, strict=True)
        return [[cell for cell in dict.fromkeys(column) if cell] for column in columns]

    @cached_property
    def _links(self) -> list[Term]:
        operands = (cell.operand for column in self.conditions for cell in column)
        return [operand for operand in operands if isinstance(operand, str | Call)]

    @property
    def links_columns(self) -> bool:
        """Whether a cell refers to a column, which makes the table one of XCSP3's second type."""
        return bool(self._links)

    @cached_property
    def columns_named(self) -> frozenset[str]:
        return frozenset(variables_of(self._links))

    @cached_property
    def is_simple(self) -> bool:
        """Whether XCSP3 can write each cell, whose only arithmetic is `a + b` or `a - b`."""
        return all(
            link.op in ("add", "sub") and [type(arg) is Call for arg in link.args] == [False] * 2
            for link in self._links
            if isinstance(link, Call)
        )
