"""What every constraint offers, and the two generic kinds."""

from __future__ import annotations

from abc import ABCMeta, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import field, replace
from typing import Any, ClassVar, Self, TypeAlias

from sacgui.model.expressions import Term, UndefinedError, evaluate
from sacgui.model.frozen import frozen
from sacgui.model.groups import Group
from sacgui.model.relations import Predicate, Table

Valuation: TypeAlias = Callable[[Term], int]
"""Gives the value of a term under some assignment."""


class _Abstract(ABCMeta):
    """A kind is a constraint only by inheritance, so `isinstance` need not search other kinds."""

    __instancecheck__ = type.__instancecheck__
    __subclasscheck__ = type.__subclasscheck__


@frozen(kw_only=True)
class Constraint(metaclass=_Abstract):
    """`name` and `note` are the file's `id` and `note`; `line` is where the file states it."""

    kind: ClassVar[str]
    """The XCSP3 element's name."""

    name: str = ""
    note: str = ""
    line: int | None = field(default=None, compare=False)
    group: Group | None = field(default=None, compare=False, repr=False)
    """The enclosing <group> or <slide>, or else the innermost <block>."""
    classes: str = field(default="", compare=False, repr=False)

    scope: tuple[str, ...] = field(init=False, compare=False, repr=False)
    """The distinct variables, in order of appearance."""

    def holds(self, assignment: Mapping[str, int]) -> bool:
        """The definition: whether an assignment of the whole scope satisfies the constraint."""
        try:
            return self._holds(lambda term: evaluate(term, assignment))
        except UndefinedError:
            return False

    @abstractmethod
    def _holds(self, value: Valuation) -> bool: ...

    @abstractmethod
    def renamed(self, names: Mapping[str, str]) -> Self:
        """The same constraint with some of its variables replaced by others."""

    def restated(self, expression: Term) -> Intension:
        """An expression with this constraint's name, note and place in the file."""
        predicate, scope = Predicate.split(expression)
        return Intension(scope, predicate, line=self.line, **self.labels())

    def labelled(self, **labels: Any) -> Self:
        """A copy with another `name`, `note`, `line`, `group` or `classes`.

        It is several times quicker than `replace`, which works out the scope again.
        """
        copy = object.__new__(type(self))
        object.__setattr__(copy, "__dict__", self.__dict__ | labels)
        return copy

    def says(self, other: Constraint) -> bool:
        """Whether the two are equal but for their labels."""
        return self is other or self.labelled(name=other.name, note=other.note) == other

    def labels(self) -> dict[str, Any]:
        """The fields that a constraint hands on to one that takes its place."""
        return {"name": self.name, "note": self.note, "group": self.group, "classes": self.classes}


@frozen
class Intension(Constraint):
    """An expression that must be true, over distinct `variables`. See `Intension.of`."""

    kind = "intension"
    variables: tuple[str, ...]
    relation: Predicate

    def __post_init__(self) -> None:
        object.__setattr__(self, "scope", self.variables)

    @classmethod
    def of(cls, expression: Term, **labels: Any) -> Self:
        """`labels` are fields such as `name`, `note` and `line`."""
        predicate, scope = Predicate.split(expression)
        return cls(scope, predicate, **labels)

    @property
    def expression(self) -> Term:
        return self.relation.on(self.scope)

    def _holds(self, value: Valuation) -> bool:
        return bool(value(self.expression))

    def renamed(self, names: Mapping[str, str]) -> Self:
        scope = tuple(map(names.get, self.scope, self.scope))
        if len(set(scope)) == len(scope):  # No two slots have merged, so the predicate stays.
            return self.labelled(variables=scope, scope=scope)
        predicate, scope = Predicate.split(self.relation.on(scope))
        return replace(self, variables=scope, relation=predicate)


@frozen
class Extension(Constraint):
    """A table over `variables`, one per column. A variable may repeat."""

    kind = "extension"
    variables: tuple[str, ...]
    relation: Table

    def __post_init__(self) -> None:
        object.__setattr__(self, "scope", tuple(dict.fromkeys(self.variables)))

    def _holds(self, value: Valuation) -> bool:
        return self.relation.allows([value(name) for name in self.variables])

    def renamed(self, names: Mapping[str, str]) -> Self:
        return replace(self, variables=tuple(names.get(name, name) for name in self.variables))
