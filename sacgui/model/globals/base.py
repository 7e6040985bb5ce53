"""What every global constraint does, given the description of its fields."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, ClassVar, Self

from sacgui.model.constraints import Constraint
from sacgui.model.expressions import Call, Term, evaluate, substitute, variables_of
from sacgui.model.frozen import frozen
from sacgui.model.globals.conditions import Condition, Rows, Terms
from sacgui.model.globals.description import describe_kind, function_name

__all__ = ["KINDS", "RANKS", "Condition", "Global", "Rows", "Terms", "columns"]

KINDS: dict[str, type[Global]] = {}
"""Every kind, by the name that users type. A class with a `label` enters when it is defined."""

RANKS = ("any", "first", "last")
"""Which of the positions that qualify an index may be."""

_LONG = 12
"""From this length on, a list is quicker to test as a whole than item by item."""


@frozen
class Global(Constraint):
    """A constraint whose fields are terms, conditions, tuples of those, and plain settings.

    It is false wherever one of its terms divides by zero. The first paragraph of a kind's
    docstring is shown to users as its meaning.
    """

    label: ClassVar[str]
    """The kind's name in menus."""

    def __init_subclass__(cls) -> None:
        if "label" in vars(cls):
            KINDS[function_name(cls)] = cls

    def __post_init__(self) -> None:
        terms = self.all_terms()
        scope = variables_of(terms) if Call in map(type, terms) else tuple(dict.fromkeys(terms))
        object.__setattr__(self, "scope", scope)

    def unmet_needs(self) -> Iterator[str]:
        """What it lacks to be well formed, beyond what the `About` of each field demands."""
        return iter(())

    def all_terms(self) -> list[Term]:
        """Every variable and expression in the fields, in order, with repeats."""
        found: list[Term] = []
        _collect([getattr(self, name) for name in _term_fields(type(self))], found)
        return found

    def holds(self, assignment: Mapping[str, int]) -> bool:
        return super().holds(assignment) and all(
            _is_defined(term, assignment) for term in self.all_terms()
        )

    def renamed(self, names: Mapping[str, str]) -> Self:
        scope = tuple(dict.fromkeys(map(names.get, self.scope, self.scope)))
        fields = {}
        for name in _term_fields(type(self)):
            held = getattr(self, name)
            kinds = set(map(type, held)) if type(held) is tuple else None
            if kinds == {str}:
                fields[name] = tuple(map(names.get, held, held))
            elif kinds != {int}:
                fields[name] = _changed(held, lambda term: substitute(term, names))
        return self.labelled(scope=scope, **fields)

    def with_terms(self, change: Callable[[Term], Term]) -> Self:
        """The constraint with each of `all_terms` changed."""
        fields = _term_fields(type(self))
        return replace(self, **{name: _changed(getattr(self, name), change) for name in fields})


def _changed(item: object, change: Callable[[Term], Term]) -> Any:
    if isinstance(item, str | Call):
        return change(item)
    if isinstance(item, Condition) and isinstance(item.operand, str | Call):
        return Condition(item.operator, change(item.operand))
    return tuple([_changed(each, change) for each in item]) if isinstance(item, tuple) else item


def _term_fields(kind: type) -> tuple[str, ...]:
    return describe_kind(kind).term_fields


def _collect(items: Iterable[Any], found: list[Term]) -> None:
    for item in items:
        kind = type(item)
        if kind is str:
            found.append(item)
        elif kind is int:
            continue
        elif kind is tuple:
            if len(item) < _LONG or (kinds := set(map(type, item))) not in ({str}, {int}):
                _collect(item, found)
            elif str in kinds:
                found += item
        elif kind is Condition:
            if isinstance(item.operand, (str, Call)):
                found.append(item.operand)
        elif isinstance(item, (str, Call)):
            found.append(item)
        elif isinstance(item, tuple):
            _collect(item, found)


def _is_defined(term: Term, assignment: Mapping[str, int]) -> bool:
    return not isinstance(term, Call) or bool(evaluate(Call("eq", (term, term)), assignment))


def columns(rows: Rows) -> Rows:
    return tuple(zip(*rows, strict=True))
