"""Constraints that compare terms with each other."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Annotated, TypeAlias

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import OPERATORS
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global, columns
from sacgui.model.globals.conditions import (
    ORDERINGS,
    Rows,
    Terms,
    Tuples,
    Values,
)
from sacgui.model.globals.description import About

Order: TypeAlias = Annotated[
    str, About("Order", "How each compares with the next.", choices=ORDERINGS)
]


def _needs_of_lists(lists: Rows, excepted: Tuples) -> Iterator[str]:
    if len(lists) < 2:
        yield "two lists or more"
    if any(len(row) != len(lists[0]) for row in excepted):
        yield "exceptions as long"


@frozen
class AllDifferent(Global):
    """No two terms are equal, unless their value is excepted."""

    kind = "allDifferent"
    label = "All different"
    terms: Annotated[Terms, About("List", "The terms that must differ.", symbols=True)]
    excepted: Annotated[
        Values,
        About("Exceptions", "Values that several terms may take.", symbols=True, keyword="except"),
    ] = ()

    def _holds(self, value: Valuation) -> bool:
        taken = [v for v in map(value, self.terms) if v not in self.excepted]
        return len(set(taken)) == len(taken)


@frozen
class AllDifferentLists(Global):
    """No two lists are equal, unless their tuple is excepted."""

    kind = "allDifferent"
    label = "All different lists"
    lists: Annotated[Rows, About("Lists", "The lists that must differ.", symbols=True)]
    excepted: Annotated[
        Tuples,
        About("Exceptions", "Tuples that several lists may take.", symbols=True, keyword="except"),
    ] = ()

    def unmet_needs(self) -> Iterator[str]:
        return _needs_of_lists(self.lists, self.excepted)

    def _holds(self, value: Valuation) -> bool:
        rows = [tuple(map(value, row)) for row in self.lists]
        taken = [row for row in rows if row not in self.excepted]
        return len(set(taken)) == len(taken)


@frozen
class AllDifferentMatrix(Global):
    """No two terms of a row or of a column are equal, unless their value is excepted."""

    kind = "allDifferent"
    label = "All different in rows and columns"
    rows: Annotated[Rows, About("Matrix", "The terms, row by row.", symbols=True)]
    excepted: Annotated[
        Values, About("Exceptions", "Values that may repeat.", symbols=True, keyword="except")
    ] = ()

    def parts(self) -> list[AllDifferent]:
        return [AllDifferent(line, self.excepted) for line in self.rows + columns(self.rows)]

    def _holds(self, value: Valuation) -> bool:
        return all(part._holds(value) for part in self.parts())


@frozen
class AllEqual(Global):
    """All the terms whose value is not excepted are equal."""

    kind = "allEqual"
    label = "All equal"
    terms: Annotated[Terms, About("List", "The terms that must be equal.", symbols=True)]
    excepted: Annotated[
        Values,
        About(
            "Exceptions", "Values that any term may take instead.", symbols=True, keyword="except"
        ),
    ] = ()

    def _holds(self, value: Valuation) -> bool:
        return len(set(map(value, self.terms)).difference(self.excepted)) <= 1


@frozen
class AllEqualLists(Global):
    """All the lists whose tuple is not excepted are equal."""

    kind = "allEqual"
    label = "All equal lists"
    lists: Annotated[Rows, About("Lists", "The lists that must be equal.", symbols=True)]
    excepted: Annotated[
        Tuples,
        About(
            "Exceptions", "Tuples that any list may take instead.", symbols=True, keyword="except"
        ),
    ] = ()

    def unmet_needs(self) -> Iterator[str]:
        return _needs_of_lists(self.lists, self.excepted)

    def _holds(self, value: Valuation) -> bool:
        return len({tuple(map(value, row)) for row in self.lists}.difference(self.excepted)) <= 1


@frozen
class Ordered(Global):
    """Each term, plus its length if there are lengths, is in the given order with the next."""

    kind = "ordered"
    label = "Ordered"
    terms: Annotated[Terms, About("List", "The terms, in order.")]
    operator: Order
    lengths: Annotated[Terms, About("Lengths", "What is added to each term but the last.")] = ()

    def unmet_needs(self) -> Iterator[str]:
        if self.lengths and len(self.lengths) != len(self.terms) - 1:
            yield f"{len(self.terms) - 1} lengths here, not {len(self.lengths)}"

    def _holds(self, value: Valuation) -> bool:
        gaps = self.lengths or (0,) * len(self.terms)
        return all(
            OPERATORS[self.operator].apply(value(a) + value(gap), value(b))
            for (a, b), gap in zip(pairwise(self.terms), gaps, strict=False)
        )


@frozen
class Lex(Global):
    """Each list is in the given order with the next, compared like words in a dictionary."""

    kind = "lex"
    label = "Lexicographic order"
    lists: Annotated[Rows, About("Lists", "The lists, in order.")]
    operator: Order

    def _holds(self, value: Valuation) -> bool:
        return bool(OPERATORS[self.operator].apply(*(list(map(value, r)) for r in self.lists)))


@frozen
class LexMatrix(Global):
    """The rows are in lexicographic order, and so are the columns."""

    kind = "lex"
    label = "Lexicographic order of rows and columns"
    rows: Annotated[Rows, About("Matrix", "The terms, row by row.")]
    operator: Order

    def parts(self) -> list[Lex]:
        return [Lex(self.rows, self.operator), Lex(columns(self.rows), self.operator)]

    def _holds(self, value: Valuation) -> bool:
        return all(part._holds(value) for part in self.parts())


@frozen
class Precedence(Global):
    """Each of the values occurs in the list only after the value before it has occurred."""

    kind = "precedence"
    label = "Precedence of values"
    terms: Annotated[Terms, About("List", "The terms, in order.", symbols=True)]
    values: Annotated[
        Values,
        About(
            "Values", "The values, in the order of their first use.", symbols=True, distinct=True
        ),
    ]
    covered: Annotated[bool, About("All occur", "Whether each of the values must occur.")] = False

    def _holds(self, value: Valuation) -> bool:
        met = tuple(dict.fromkeys(v for v in map(value, self.terms) if v in self.values))
        return met == (self.values if self.covered else self.values[: len(met)])
