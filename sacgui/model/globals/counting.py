"""Constraints that add or count."""

from collections.abc import Iterator
from typing import Annotated

from sacgui.model.constraints import Valuation
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global
from sacgui.model.globals.conditions import (
    Condition,
    Terms,
    Values,
)
from sacgui.model.globals.description import About


@frozen
class Sum(Global):
    """The sum of the terms, each times its coefficient, meets the condition."""

    kind = "sum"
    label = "Sum"
    terms: Annotated[Terms, About("List", "The terms to add.")]
    coeffs: Annotated[
        Terms,
        About(
            "Coefficients",
            "What each term is multiplied by.",
            one_for_each="terms",
            implied=lambda given: (1,) * len(given["terms"]),
            keyword="coeffs",
        ),
    ]
    condition: Annotated[Condition, About("Condition", "What the total must meet.", compared=True)]

    def _holds(self, value: Valuation) -> bool:
        pairs = zip(self.terms, self.coeffs, strict=True)
        return self.condition.met_by(sum(value(t) * value(c) for t, c in pairs), value)


@frozen
class Count(Global):
    """The number of terms that take one of the values meets the condition."""

    kind = "count"
    label = "Count"
    terms: Annotated[Terms, About("List", "The terms to look at.", symbols=True)]
    values: Annotated[Terms, About("Values", "The values that are counted.", symbols=True)]
    condition: Annotated[Condition, About("Condition", "What the count must meet.", compared=True)]

    def _holds(self, value: Valuation) -> bool:
        counted = set(map(value, self.values))
        return self.condition.met_by(sum(value(term) in counted for term in self.terms), value)


@frozen
class NValues(Global):
    """The number of distinct values taken, less the excepted ones, meets the condition."""

    kind = "nValues"
    label = "Number of distinct values"
    terms: Annotated[Terms, About("List", "The terms to look at.", symbols=True)]
    condition: Annotated[Condition, About("Condition", "What the number must meet.", compared=True)]
    excepted: Annotated[
        Values, About("Exceptions", "Values that are not counted.", symbols=True, keyword="except")
    ] = ()

    def _holds(self, value: Valuation) -> bool:
        taken = set(map(value, self.terms)).difference(self.excepted)
        return self.condition.met_by(len(taken), value)


@frozen
class Cardinality(Global):
    """Each of the values is taken by as many terms as its number of occurrences says."""

    kind = "cardinality"
    label = "Count of each value"
    terms: Annotated[Terms, About("List", "The terms to look at.", symbols=True)]
    values: Annotated[Terms, About("Values", "The values that are counted.", symbols=True)]
    occurs: Annotated[
        tuple[Condition, ...],
        About("Occurrences", "A count or a range for each value.", one_for_each="values"),
    ]
    closed: Annotated[bool, About("Closed", "Whether every other value is forbidden.")] = False

    def unmet_needs(self) -> Iterator[str]:
        for occurs in self.occurs:
            if occurs.operator != ("in" if isinstance(occurs.operand, range) else "eq"):
                yield "counts or ranges"

    def _holds(self, value: Valuation) -> bool:
        taken, counted = list(map(value, self.terms)), list(map(value, self.values))
        if self.closed and not set(taken) <= set(counted):
            return False
        pairs = zip(counted, self.occurs, strict=True)
        return all(occurs.met_by(taken.count(v), value) for v, occurs in pairs)
