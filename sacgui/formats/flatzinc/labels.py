"""Says which part of the model each constraint comes from, and groups them by it."""

from __future__ import annotations

from collections.abc import Container, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from sacgui.model.constraints import Constraint
from sacgui.model.groups import Group
from sacgui.model.source.items import BlockItem, ConstraintItem, Item


class Statement(NamedTuple):
    """A constraint item or a declaration of a MiniZinc model. They sort as they were written."""

    rank: int
    """0 in the model itself, and more in each included file."""
    line: int
    column: int
    path: str
    text: str
    file: str
    """Such as "rules.mzn, ", or nothing in the model itself."""


class Place(NamedTuple):
    """The expression of the model that an item of FlatZinc stands for."""

    statement: Statement
    line: int
    text: str
    indexes: str
    """The values of the loops around it, such as "i = 1, j = 2"."""


class Entry(NamedTuple):
    constraint: Constraint
    name: str
    """What the author called it, if anything."""
    place: Place | None


def arranged(
    entries: Sequence[Entry], introduced: Container[str], ids: Iterator[int]
) -> list[Item]:
    """A block for each run of constraints from one statement, or with one name."""
    items: list[Item] = []
    for key, run in groupby(entries, lambda e: e.place.statement if e.place else e.name):
        members = list(run)
        if not key:
            items += [ConstraintItem(next(ids), entry.constraint) for entry in members]
            continue
        group = _group(key, members) if members[1:] else None
        made = tuple(ConstraintItem(next(ids), _labelled(e, group, introduced)) for e in members)
        items += [BlockItem(next(ids), group, made)] if group else made
    return items


def _group(key: Statement | str, members: list[Entry]) -> Group:
    if isinstance(key, str):
        return Group("block", note=key, line=members[0].constraint.line)
    names = {entry.name for entry in members} - {""}
    note = names.pop() if len(names) == 1 else f"{key.file}line {key.line}: {key.text}"
    return Group("block", note=note, line=key.line)


def _labelled(entry: Entry, group: Group | None, introduced: Container[str]) -> Constraint:
    """A constraint on the model's own variables speaks for itself. Others need their line."""
    constraint, note, place = entry
    if place is not None:
        if not note and any(name in introduced for name in constraint.scope):
            note = f"{place.statement.file}line {place.line}"
        if note and place.indexes and (not entry.name or (group and note == group.note)):
            note = f"{note}, {place.indexes}"
    line = place.line if place else constraint.line
    return constraint.labelled(note=note or (group.note if group else ""), group=group, line=line)
