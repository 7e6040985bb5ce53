"""Lets constraints that differ only in their variables share a plan."""

from collections.abc import Hashable
from functools import cache
from typing import Any

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.expressions import Call
from sacgui.model.globals.base import Condition, Global
from sacgui.model.globals.description import describe_kind
from sacgui.model.relations import Automaton

_PLAIN = frozenset({str, int})


class _UnsharedError(Exception):
    pass


def form_of(constraint: Constraint) -> Hashable | None:
    """Equal for constraints that say the same of their scopes. None if that is not known."""
    if type(constraint) is Intension:
        return constraint.relation
    if type(constraint) is Extension and constraint.variables == constraint.scope:
        return id(constraint.relation)
    slots = dict(zip(constraint.scope, _slot_names(len(constraint.scope)), strict=True))
    if type(constraint) is Extension:
        # Hashing a table reads all of it, so it goes by identity.
        return id(constraint.relation), _with_slots(constraint.variables, slots)
    if not isinstance(constraint, Global):
        return None
    settings, terms = _fields(type(constraint))
    try:
        held = [_with_slots(getattr(constraint, name), slots) for name in terms]
    except _UnsharedError:
        return None
    return type(constraint), *held, *(getattr(constraint, name) for name in settings)


@cache
def _slot_names(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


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
        return tuple([_with_slots(part, slots) for part in item])
    if kind is Call:
        op, operands = item
        if _PLAIN.issuperset(map(type, operands)):
            return Call, op, *map(slots.get, operands, operands)
        return Call, op, *[_with_slots(operand, slots) for operand in operands]
    if kind is str:
        return slots[item]
    if kind is Condition:
        return Condition, item.operator, _with_slots(item.operand, slots)
    if item is None or isinstance(item, int | range | frozenset | Automaton):
        return item
    raise _UnsharedError
