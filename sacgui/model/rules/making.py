"""Makes many constraints of one class at a time, a field after another.

A constructor works out the scope by walking through every term. Here the columns tell it at once.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable, Mapping, Sequence
from itertools import repeat
from operator import add
from typing import Any, TypeAlias

from sacgui.model.constraints import Constraint
from sacgui.model.rules import columns
from sacgui.model.rules.columns import Column, Numbers, Objects, Operation

Names: TypeAlias = list[tuple[str, ...]]
"""Some variables for each member, perhaps with repeats."""


def instances(
    cls: type[Constraint], scopes: Names, fields: Mapping[str, Iterable[Any]]
) -> list[Constraint]:
    """What the constructor would give for each row of the fields. Labels keep their defaults."""
    made: list[Constraint] = list(map(object.__new__, repeat(cls, len(scopes))))
    for name, values in {**fields, "scope": scopes}.items():
        assign(made, name, values)
    return made


def assign(new: Sequence[Constraint], field: str, values: Iterable[Any]) -> None:
    """Sets a field of constraints that nothing else holds yet."""
    deque(map(object.__setattr__, new, repeat(field), values), maxlen=0)


def scopes_of(parts: Sequence[Names], size: int) -> Names:
    """The distinct variables of each member, in order of appearance."""
    joined: Iterable[tuple[str, ...]] = parts[0] if parts else [()] * size
    for part in parts[1:]:
        joined = map(add, joined, part)
    return list(map(tuple, map(dict.fromkeys, joined)))


def variable_columns(column: Column) -> list[Column] | None:
    """The parts of a column that hold its variables, in order; or None if they are mixed in."""
    if isinstance(column, Numbers):
        return []
    if isinstance(column, Objects):
        return [columns.wrapped(column)] if column.variables else None
    if isinstance(column, Operation):
        found = list(map(variable_columns, column.args))
        return None if None in found else [each for part in found for each in part or ()]
    inner = variable_columns(column.items)
    if not inner:
        return inner
    flat = columns.joined(list(map(columns.as_lists, inner)), columns.length(column.items))
    return [columns.gathered(flat, columns.owners(column.counts), len(column.counts))]
