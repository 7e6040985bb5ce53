"""Constraints made of other constraints."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, Self

from sacgui.model.constraints import Constraint, Valuation
from sacgui.model.expressions import Call, Term
from sacgui.model.frozen import frozen
from sacgui.model.globals.base import Global
from sacgui.model.globals.description import About

REIFICATIONS = ("reifiedBy", "hreifiedFrom", "hreifiedTo")
CONNECTIVE_OF = {
    **{op: op for op in ("and", "or", "not", "xor", "iff")},
    "ifThen": "imp",
    "ifThenElse": "if",
    "reifiedBy": "iff",
    "hreifiedFrom": "imp",
    "hreifiedTo": "imp",
}
"""The operator of expressions that each of XCSP3's meta-constraints and reifications applies."""
_PART_COUNTS = {"not": 1, "ifThen": 2, "ifThenElse": 3, **dict.fromkeys(REIFICATIONS, 2)}


@frozen
class Logic(Global):
    """A connective over whole constraints, each of which is false where it divides by zero.

    A reification has two parts: its variable, as an expression, and then the constraint.
    """

    label = "Logical combination"
    operator: Annotated[
        str, About("Connective", "How the parts are combined.", choices=tuple(CONNECTIVE_OF))
    ]
    parts: Annotated[tuple[Constraint, ...], About("Parts", "The constraints that are combined.")]

    def __post_init__(self) -> None:
        object.__setattr__(self, "kind", self.operator)
        super().__post_init__()

    def over(self, truths: Sequence[Term]) -> Call:
        """The connective, on a term for the truth of each part."""
        ordered = truths[::-1] if self.operator == "hreifiedTo" else truths
        return Call(CONNECTIVE_OF[self.operator], tuple(ordered))

    def with_parts(self, change: Callable[[Constraint], Constraint]) -> Self:
        return replace(self, parts=tuple(map(change, self.parts)))

    def all_terms(self) -> list[Term]:
        return [name for part in self.parts for name in part.scope]

    def renamed(self, names: Mapping[str, str]) -> Self:
        return self.with_parts(lambda part: part.renamed(names))

    def unmet_needs(self) -> Iterator[str]:
        count = _PART_COUNTS.get(self.operator, len(self.parts))
        if len(self.parts) <= (self.operator == "iff"):
            yield "more constraints"
        if len(self.parts) != count:
            yield f"{count} constraint{'s' * (count > 1)}, not {len(self.parts)}"

    def _holds(self, value: Valuation) -> bool:
        assignment = {name: value(name) for name in self.scope}
        return bool(value(self.over([int(part.holds(assignment)) for part in self.parts])))
