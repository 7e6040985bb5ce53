"""Constraints that pick a term out of a list, or read terms as positions."""

from collections.abc import Iterator
from operator import itemgetter
from typing import Annotated, ClassVar, TypeAlias

from sacgui.model.constraints import Valuation
from sacgui.model.expressions import Term
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import RANKS, Global
from sacgui.model.globals.conditions import (
    Condition,
    Rows,
    Terms,
)
from sacgui.model.globals.description import About

Candidates: TypeAlias = Annotated[
    Terms, About("List", "The terms that are compared.", nonempty=True)
]
Numbered: TypeAlias = Annotated[
    Terms, About("List", "The terms, in order.", nonempty=True, indexed=True)
]
Choices: TypeAlias = Annotated[
    Terms, About("List", "The terms to choose from.", symbols=True, nonempty=True, indexed=True)
]
Index: TypeAlias = Annotated[Term, About("Index", "The position in the list.")]
OnChosen: TypeAlias = Annotated[
    Condition, About("Condition", "What the chosen term must meet.", compared=True, symbols=True)
]
Rank: TypeAlias = Annotated[
    str, About("Rank", "Which position is meant, when several qualify.", choices=RANKS)
]
Start: TypeAlias = Annotated[
    int, About("First position", "The number of the list's first position.")
]


@frozen
class Minimum(Global):
    """The least term meets the condition."""

    kind = "minimum"
    label = "Minimum"
    terms: Candidates
    condition: Annotated[
        Condition, About("Condition", "What the least term must meet.", compared=True)
    ]

    def _holds(self, value: Valuation) -> bool:
        return self.condition.met_by(min(map(value, self.terms)), value)


@frozen
class Maximum(Global):
    """The greatest term meets the condition."""

    kind = "maximum"
    label = "Maximum"
    terms: Candidates
    condition: Annotated[
        Condition, About("Condition", "What the greatest term must meet.", compared=True)
    ]

    def _holds(self, value: Valuation) -> bool:
        return self.condition.met_by(max(map(value, self.terms)), value)


def _ranked(places: list[int], rank: str) -> list[int]:
    return {"any": places, "first": places[:1], "last": places[-1:]}[rank]


def _extremum_holds(c: "ArgExtremum | IndexedExtremum", value: Valuation) -> bool:
    on_place, on_value = c.conditions()
    values = list(map(value, c.terms))
    best = max(values) if c.greatest else min(values)
    places = _ranked([i for i, v in enumerate(values, c.start) if v == best], c.rank)
    placed = any(on_place.met_by(i, value) for i in places)
    return placed and (on_value is None or on_value.met_by(best, value))


@frozen
class ArgExtremum(Global):
    """A position of the extreme term meets the condition: any such, the first or the last."""

    greatest: ClassVar[bool]
    terms: Numbered
    condition: Annotated[
        Condition, About("Condition", "What the position must meet.", compared=True)
    ]
    rank: Rank = "any"
    start: Start = 0

    def conditions(self) -> tuple[Condition, Condition | None]:
        """Those on the extremum's position and on its value."""
        return self.condition, None

    def _holds(self, value: Valuation) -> bool:
        return _extremum_holds(self, value)


@frozen
class MinimumArg(ArgExtremum):
    """A position of the least term meets the condition."""

    kind = "minimumArg"
    label = "Position of the minimum"
    greatest = False


@frozen
class MaximumArg(ArgExtremum):
    """A position of the greatest term meets the condition."""

    kind = "maximumArg"
    label = "Position of the maximum"
    greatest = True


@frozen
class IndexedExtremum(Global):
    """`index` is a position of the extreme term, which meets the condition if there is one."""

    greatest: ClassVar[bool]
    terms: Numbered
    index: Index
    condition: Annotated[
        Condition | None, About("Condition", "What the term there must meet.", compared=True)
    ] = None
    rank: Rank = "any"
    start: Start = 0

    def conditions(self) -> tuple[Condition, Condition | None]:
        """Those on the extremum's position and on its value."""
        return Condition("eq", self.index), self.condition

    def _holds(self, value: Valuation) -> bool:
        return _extremum_holds(self, value)


@frozen
class IndexedMinimum(IndexedExtremum):
    """The index is a position of the least term, which meets the condition if there is one."""

    kind = "minimum"
    label = "Minimum with its position"
    greatest = False


@frozen
class IndexedMaximum(IndexedExtremum):
    """The index is a position of the greatest term, which meets the condition if there is one."""

    kind = "maximum"
    label = "Maximum with its position"
    greatest = True


@frozen
class Element(Global):
    """The term at the index meets the condition. With no index, some term does."""

    kind = "element"
    label = "Element of a list"
    terms: Choices
    index: Annotated[
        Term | None, About("Index", "The position of the chosen term.", implied=lambda _: None)
    ]
    condition: OnChosen
    start: Start = 0

    def _holds(self, value: Valuation) -> bool:
        if self.index is None:
            return any(self.condition.met_by(value(term), value) for term in self.terms)
        i = value(self.index) - self.start
        return 0 <= i < len(self.terms) and self.condition.met_by(value(self.terms[i]), value)


@frozen
class RankedElement(Global):
    """The index is the position of the first, or the last, term that meets the condition."""

    kind = "element"
    label = "First or last element"
    terms: Choices
    index: Index
    condition: OnChosen
    rank: Annotated[
        str, About("Rank", "Which of the terms that qualify is meant.", choices=RANKS[1:])
    ]
    start: Start = 0

    def _holds(self, value: Valuation) -> bool:
        terms = enumerate(self.terms, self.start)
        places = [i for i, term in terms if self.condition.met_by(value(term), value)]
        return value(self.index) in _ranked(places, self.rank)


@frozen
class ElementMatrix(Global):
    """The cell at the given row and column meets the condition."""

    kind = "element"
    label = "Element of a matrix"
    rows: Annotated[Rows, About("Matrix", "The terms to choose from, row by row.", symbols=True)]
    row: Annotated[Term, About("Row", "The row of the chosen cell.")]
    column: Annotated[Term, About("Column", "The column of the chosen cell.")]
    condition: OnChosen
    row_start: Annotated[int, About("First row", "The number of the first row.")] = 0
    column_start: Annotated[int, About("First column", "The number of the first column.")] = 0

    def _holds(self, value: Valuation) -> bool:
        i, j = value(self.row) - self.row_start, value(self.column) - self.column_start
        inside = 0 <= i < len(self.rows) and 0 <= j < len(self.rows[0])
        return inside and self.condition.met_by(value(self.rows[i][j]), value)


@frozen
class Channel(Global):
    """`first[i]` is a position j of `second`, and `second[j]` is i.

    The form with one list has it as both. Each list counts positions from its own start.
    """

    kind = "channel"
    label = "Inverse lists"
    first: Annotated[Terms, About("First list", "Positions in the second list.", indexed=True)]
    second: Annotated[
        Terms,
        About(
            "Second list", "Positions in the first list.", indexed=True, implied=itemgetter("first")
        ),
    ]
    first_start: Annotated[
        int, About("First list starts at", "The number of its first position.")
    ] = 0
    second_start: Annotated[
        int, About("Second list starts at", "The number of its first position.")
    ] = 0

    def parts(self) -> list[Element]:
        return [
            Element(self.second, term, Condition("eq", i), self.second_start)
            for i, term in enumerate(self.first, self.first_start)
        ]

    def unmet_needs(self) -> Iterator[str]:
        if not 0 < len(self.first) <= len(self.second):
            yield "a first list no longer than the second"

    def _holds(self, value: Valuation) -> bool:
        return all(part._holds(value) for part in self.parts())


@frozen
class ChannelValue(Global):
    """The term at the index is 1, and no other is."""

    kind = "channel"
    label = "Position of the only 1"
    terms: Numbered
    index: Index
    start: Start = 0

    def _holds(self, value: Valuation) -> bool:
        ones = [i for i, term in enumerate(self.terms, self.start) if value(term) == 1]
        return ones == [value(self.index)]


@frozen
class Circuit(Global):
    """Successors that form one cycle of two nodes or more; a node outside it is its own."""

    kind = "circuit"
    label = "Circuit"
    terms: Annotated[
        Terms, About("Successors", "The node that follows each node.", nonempty=True, indexed=True)
    ]
    size: Annotated[Term | None, About("Size", "How many nodes the cycle has.")] = None
    start: Start = 0

    def _holds(self, value: Valuation) -> bool:
        successor = [value(term) - self.start for term in self.terms]
        inside = [i for i, j in enumerate(successor) if i != j]
        if not inside or sorted(successor) != list(range(len(successor))):
            return False
        length, node = 1, successor[inside[0]]
        while node != inside[0]:
            length, node = length + 1, successor[node]
        return length == len(inside) and (self.size is None or value(self.size) == length)
