"""Lets constraints that differ only in their variables share a plan."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import count, repeat
from operator import attrgetter, itemgetter
from typing import Any

from sacgui.model.constraints import Extension, Intension
from sacgui.model.domains import Symbol
from sacgui.model.expressions import Call
from sacgui.model.globals.base import Condition, Global
from sacgui.model.globals.conditions import HybridRows
from sacgui.model.globals.description import describe_kind
from sacgui.model.relations import Automaton

_NUMBERS = frozenset({int, bool, Symbol, range, frozenset})
_SHORT = 16
"""A longer scope gets a dictionary of its places."""
_SCOPE, _OPERATOR, _OPERAND = map(attrgetter, ("scope", "operator", "operand"))

_Column = tuple[Any, ...]
"""What each of some constraints has in the same place, such as its second term."""


def forms_of(constraints: Sequence[Any]) -> list[object]:
    """An object for each, which is the same one only if they say the same of their scopes.

    For an expression, or a table with no variable twice, it is the relation. For any other it is
    the first constraint that says the same.
    """
    others: list[Any] = []
    forms: list[Any] = [
        c.relation
        if type(c) is Intension or (type(c) is Extension and len(c.variables) == len(c.scope))
        else others.append(c)  # type: ignore[func-returns-value]
        for c in constraints
    ]
    alike: dict[tuple[type, int], list[Any]] = defaultdict(list)
    for c in filter(None, others):
        alike[type(c), len(c.scope)].append(c)
    same: dict[int, object] = {}
    for (kind, _), members in alike.items():
        if len(members) > 1 and issubclass(kind, (Global, Extension)):
            firsts = map(dict[Hashable, object]().setdefault, _keys(members), members)
            same.update(zip(map(id, members), firsts, strict=True))
    rest = map(same.get, map(id, others), others)
    return [form or next(rest) for form in forms] if others else forms


def _keys(members: list[Any]) -> Iterable[Hashable]:
    """One for each of some constraints of one kind and arity: equal if they say the same."""
    comparison = _Comparison(tuple(map(_SCOPE, members)), {})
    if isinstance(members[0], Global):
        described = describe_kind(type(members[0]))
        # The first field is mostly the longest, and the others may already tell them all apart.
        for field in reversed(described.fields):
            if field is described.fields[0] and len(set(comparison.keys())) == len(members):
                break
            read = comparison.terms if field.name in described.term_fields else comparison.constants
            read(tuple(map(attrgetter(field.name), members)))
    else:
        # Hashing a table reads all of it, so it goes by identity.
        comparison.constants(tuple([id(c.relation) for c in members]))
        comparison.terms(tuple([c.variables for c in members]))
    return comparison.keys()


class _Comparison:
    """Reads several constraints side by side, and keeps only where they differ.

    The members of a group mostly agree, so each place takes a few steps however many they are.
    """

    def __init__(self, scopes: _Column, places: dict[int, dict[str, int]]) -> None:
        self._scopes, self._places = scopes, places
        self._differences: list[Sequence[Hashable]] = []

    def keys(self) -> Iterable[Hashable]:
        return zip(*self._differences or [[0] * len(self._scopes)], strict=True)

    def constants(self, column: _Column) -> None:
        if column.count(column[0]) < len(column):
            self._differences.append(column)

    def terms(self, column: _Column) -> None:
        first, scopes = column[0], self._scopes
        kind = type(first)
        if kind is str:
            if column == tuple(map(itemgetter(self._place(scopes[0], first)), scopes)):
                return
        elif kind in _NUMBERS and column.count(first) == len(column):
            return
        kinds = set(map(type, column))
        if kinds <= _NUMBERS:
            self._differences.append(column)
        elif len(kinds) > 1:
            self._by_parts(column, [int if k in _NUMBERS else k for k in map(type, column)])
        elif kind is str:
            place = tuple.index if len(scopes[0]) <= _SHORT else self._place
            self._differences.append([*map(place, scopes, column)])
        elif kind is Call:
            operators, operands = zip(*column, strict=True)
            self.constants(operators)
            self._items(operands)
        elif kind is Condition:
            self.constants(tuple(map(_OPERATOR, column)))
            self.terms(tuple(map(_OPERAND, column)))
        elif kind is tuple:
            if not self._whole_lists(column):
                self._items(column)
        elif kind in (Automaton, HybridRows) or first is None:
            self.constants(column)
        else:
            self._differences.append(range(len(column)))

    def _items(self, column: _Column) -> None:
        if len(set(lengths := list(map(len, column)))) > 1:
            self._by_parts(column, lengths)
            return
        for items in zip(*column, strict=True):
            self.terms(items)

    def _whole_lists(self, column: _Column) -> bool:
        """Reads tuples that are all the same stretch of the scope, or all hold only constants."""
        first, scopes = column[0], self._scopes
        if first and type(first[0]) is str:
            start = self._place(scopes[0], first[0])
            return column == tuple(map(itemgetter(slice(start, start + len(first))), scopes))
        if not _is_constant(first):
            return False
        # A long list is often one object in many constraints, and is then read only once.
        distinct, equal = dict(zip(map(id, column), column, strict=True)), dict[Any, int]()
        number = dict(zip(distinct, map(equal.setdefault, distinct.values(), count()), strict=True))
        if len(equal) > 1:
            if not all(map(_is_constant, equal)):
                return False
            self._differences.append([*map(number.__getitem__, map(id, column))])
        return True

    def _by_parts(self, column: _Column, labels: Sequence[Hashable]) -> None:
        """Items with different labels differ, so those of each label are compared on their own."""
        keys: dict[Hashable, Iterator[Hashable]] = {}
        parts: dict[Hashable, list[int]] = defaultdict(list)
        for i, label in enumerate(labels):
            parts[label].append(i)
        for label, places in parts.items():
            keys[label] = repeat(())
            if len(places) > 1:
                own = itemgetter(*places)
                part = _Comparison(own(self._scopes), self._places)
                part.terms(own(column))
                keys[label] = iter(part.keys())
        self._differences += labels, [*map(next, map(keys.__getitem__, labels))]

    def _place(self, scope: tuple[str, ...], name: str) -> int:
        if len(scope) <= _SHORT or name is scope[0]:
            return scope.index(name)
        if id(scope) not in self._places:
            self._places[id(scope)] = dict(zip(scope, count()))
        return self._places[id(scope)][name]


def _is_constant(item: Any) -> bool:
    """Whether it is a tuple of numbers, or of such tuples."""
    return type(item) is tuple and (
        _NUMBERS.issuperset(map(type, item)) or all(map(_is_constant, item))
    )
