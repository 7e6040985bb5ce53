"""Lets constraints that differ only in their variables share a plan."""

from collections.abc import Hashable, Sequence
from functools import cache
from itertools import chain, repeat
from typing import Any

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.expressions import Call
from sacgui.model.globals.base import Condition, Global
from sacgui.model.globals.description import describe_kind
from sacgui.model.relations import Automaton, slot_names

_PLAIN = frozenset({str, int})


class _UnsharedError(Exception):
    pass


def forms_of(constraints: Sequence[Any]) -> list[object]:
    """An object for each, which is the same one only if they say the same of their scopes.

    For an expression, or a table with no variable twice, it is the relation.
    """
    form_of = _Forms().of
    return [
        c.relation
        if type(c) is Intension or (type(c) is Extension and len(c.variables) == len(c.scope))
        else c and form_of(c)
        for c in constraints
    ]


class _Forms:
    """A form is represented by the first constraint that has it."""

    def __init__(self) -> None:
        self._unread: dict[tuple[type, int], Constraint | None] = {}
        """The first of each kind and arity, until there is a second to compare it with."""
        self._first: dict[Hashable, Constraint] = {}
        self._constants: dict[int, object] = {}
        self._equal_constants: dict[Hashable, object] = {}
        """An object for each tuple with no variable, by its identity and by its content."""

    def of(self, constraint: Constraint) -> Constraint:
        key = type(constraint), len(constraint.scope)
        if key not in self._unread:
            self._unread[key] = constraint
            return constraint
        if first := self._unread[key]:
            self._unread[key] = None
            self._read(first)
        return self._read(constraint)

    def _read(self, c: Constraint) -> Constraint:
        form: list[Hashable] = [type(c)]
        scope, slots = c.scope, None
        if type(c) is Extension:
            # Hashing a table reads all of it, so it goes by identity.
            form += id(c.relation), *map(scope.index, c.variables)
        elif isinstance(c, Global):
            settings, terms = _fields(type(c))
            for name in terms:
                item = getattr(c, name)
                if (kind := type(item)) is Condition:
                    form.append(item.operator)
                    kind = type(item := item.operand)
                if kind is str:
                    form.append((str, scope.index(item)))
                elif kind is int:
                    form.append(item)
                elif known := self._constants.get(id(item)):
                    form.append(known)
                elif kind is tuple and item == scope[: len(item)]:
                    form.append((range, len(item)))
                elif kind is tuple and (shape := _rows_shape(item, scope)):
                    form.append(shape)
                else:
                    slots = slots or dict(zip(scope, slot_names(len(scope), "\2"), strict=True))
                    try:
                        form.append(held := _with_slots(item, slots))
                    except _UnsharedError:
                        return c
                    if kind is tuple and held == item:
                        known = self._equal_constants.setdefault(item, object())
                        form[-1] = self._constants[id(item)] = known
            form += map(c.__getattribute__, settings)
        else:
            return c
        return self._first.setdefault(tuple(form), c)


def _rows_shape(item: tuple[Any, ...], scope: tuple[str, ...]) -> Hashable | None:
    """The lengths of some rows, if their cells are the first variables of the scope, in order."""
    if item and type(item[0]) is tuple and item[0][:1] == scope[:1]:
        cells = tuple(chain.from_iterable(item))
        if cells == scope[: len(cells)]:
            return tuple, *map(len, item)
    return None


@cache
def _fields(kind: type[Global]) -> tuple[list[str], list[str]]:
    described = describe_kind(kind)
    terms = list(described.term_fields)
    return [field.name for field in described.fields if field.name not in terms], terms


def _with_slots(item: Any, slots: dict[Any, str]) -> Hashable:
    kind = type(item)
    if kind is tuple:
        if _PLAIN.issuperset(map(type, item)):
            return tuple(map(slots.get, item, item))
        return tuple(map(_with_slots, item, repeat(slots)))
    if kind is Call:
        op, operands = item
        held: list[Hashable] = [Call, op]
        for a in operands:
            held.append(_with_slots(a, slots) if type(a) is Call else slots.get(a, a))
        return tuple(held)
    if kind is str:
        return slots[item]
    if kind is Condition:
        return Condition, item.operator, _with_slots(item.operand, slots)
    if item is None or isinstance(item, int | range | frozenset | Automaton):
        return item
    raise _UnsharedError
