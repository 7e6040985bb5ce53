"""Joins constraints that have the same set of variables."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Self

from sacgui.model.constraints import Constraint, Valuation
from sacgui.model.frozen import frozen


@frozen
class Conjunction(Constraint):
    """Constraints on one set of variables, taken as one."""

    kind = "and"
    parts: tuple[Constraint, ...]

    def __post_init__(self) -> None:
        object.__setattr__(self, "scope", self.parts[0].scope)

    def _holds(self, value: Valuation) -> bool:
        return all(part.holds({name: value(name) for name in self.scope}) for part in self.parts)

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(self, parts=tuple(part.renamed(names) for part in self.parts))


def merged(constraints: Sequence[Constraint]) -> list[Constraint | None]:
    """Each group stands in its first member's place, and None in the others': indexes hold."""
    groups: dict[frozenset[str], list[int]] = {}
    for index, constraint in enumerate(constraints):
        groups.setdefault(frozenset(constraint.scope), []).append(index)
    joined: list[Constraint | None] = [None] * len(constraints)
    for members in groups.values():
        parts = tuple(constraints[index] for index in members)
        joined[members[0]] = Conjunction(parts, line=parts[0].line) if parts[1:] else parts[0]
    return joined
