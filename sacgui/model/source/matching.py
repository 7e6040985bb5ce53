"""Brings a source up to date with a network whose constraints were replaced behind its back.

Items whose members are unchanged are kept. A constraint that stands where a missing one stood takes
over its identity, and any other becomes an item of its own.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import TYPE_CHECKING, TypeAlias

from sacgui.model.constraints import Constraint
from sacgui.model.groups import Group, inherited_note
from sacgui.model.source.items import (
    BlockItem,
    ConstraintItem,
    Item,
    ObjectiveItem,
    RuleItem,
    TemplateItem,
    walk,
)
from sacgui.model.source.tree import Source, same

if TYPE_CHECKING:
    from sacgui.model.network import Network, Objective

_Placed: TypeAlias = tuple[Item, tuple[BlockItem, ...]]
"""An item, and the blocks around it."""


def matched(network: Network) -> Source:
    source = network.source or Source()
    ids = count(source.next_id)
    items, goals = source.items, source.goals
    if not same(source.constraints, network.constraints):
        items = _Matcher(source, ids).items(network.constraints)
    if not same(source.objectives, network.objectives):
        goals = tuple(_goals(source, network.objectives, ids))
    if items is source.items and goals is source.goals:
        return source
    return replace(source, items=items, goals=goals, next_id=next(ids))


def _goals(source: Source, new: Sequence[Objective], ids: Iterator[int]) -> Iterator[ObjectiveItem]:
    for objective, was in zip(new, _counterparts(source.objectives, new), strict=True):
        if was is not None and source.goals[was].objective is objective:
            yield source.goals[was]
        else:
            yield ObjectiveItem(next(ids) if was is None else source.goals[was].id, objective)


def _counterparts(old: Sequence[object], new: Sequence[object]) -> list[int | None]:
    """For each new object, the position of the old one that it is, or that it stands in for."""
    unused: dict[int, list[int]] = {}
    for position in reversed(range(len(old))):
        unused.setdefault(id(old[position]), []).append(position)
    found = [waiting.pop() if (waiting := unused.get(id(each))) else None for each in new]
    missing = {position for waiting in unused.values() for position in waiting}
    previous = -1
    for i, each in enumerate(new):
        if found[i] is None and previous + 1 in missing and _alike(old[previous + 1], each):
            found[i] = previous + 1
            missing.remove(previous + 1)
        if (taken := found[i]) is not None:
            previous = taken
    return found


def _alike(old: object, new: object) -> bool:
    if isinstance(old, Constraint) and isinstance(new, Constraint):
        return old.group is _home(new) and (old.line == new.line or new.line is None)
    return True


def _home(constraint: Constraint) -> Group | None:
    """Its group, unless it has no note and would take one there."""
    group = constraint.group
    while group is not None and not constraint.note and inherited_note(group):
        group = group.parent
    return group


class _Matcher:
    def __init__(self, source: Source, ids: Iterator[int]) -> None:
        self._source, self._ids = source, ids
        self._owners: list[tuple[_Placed, int]] = []
        """For each old constraint, its item and its position there."""
        self._empty: deque[tuple[int, _Placed]] = deque()
        """The items that never had a constraint, each with the index of the next one."""
        self._paths: dict[Group | None, tuple[BlockItem, ...]] = {None: ()}
        self._used: set[int] = set()
        for placed in walk(source.items):
            item, blocks = placed
            if isinstance(item, BlockItem):
                self._paths[item.group] = (*blocks, item)
                if item.items:
                    continue
            elif isinstance(item, TemplateItem):
                self._paths[item.group] = blocks
            if not item.members:
                self._empty.append((len(self._owners), placed))
            self._owners += [(placed, member) for member in range(len(item.members))]

    def items(self, constraints: Sequence[Constraint]) -> tuple[Item, ...]:
        pairs = zip(constraints, _counterparts(self._source.constraints, constraints), strict=True)
        leaves: list[_Placed] = []
        for placed, run in groupby(pairs, lambda pair: self._owner(pair[1])):
            if placed is None:
                leaves += [
                    (ConstraintItem(next(self._ids), c), self._path(_home(c))) for c, _ in run
                ]
                continue
            members = [(c, was) for c, was in run if was is not None]
            while self._empty and self._empty[0][0] <= members[0][1]:
                leaves.append(self._empty.popleft()[1])
            leaves.append((self._with_members(placed[0], members), placed[1]))
        return self._nested([*leaves, *(placed for _, placed in self._empty)], 0)

    def _owner(self, was: int | None) -> _Placed | None:
        return None if was is None else self._owners[was][0]

    def _path(self, group: Group | None) -> tuple[BlockItem, ...]:
        """A group that the source does not know becomes a block."""
        if group is not None and group not in self._paths:
            self._paths[group] = (*self._path(group.parent), BlockItem(next(self._ids), group, ()))
        return self._paths[group]

    def _id(self, item: Item) -> int:
        """The first piece of an item that was torn apart keeps its id."""
        if item.id in self._used:
            return next(self._ids)
        self._used.add(item.id)
        return item.id

    def _with_members(self, item: Item, members: list[tuple[Constraint, int]]) -> Item:
        constraints = tuple([c for c, _ in members])
        if same(constraints, item.members):
            return item
        if not isinstance(item, TemplateItem):
            return ConstraintItem(item.id, constraints[0])
        positions = [self._owners[was][1] for _, was in members]
        rows = tuple(
            item.rows[at] if c.says(item.constraints[at]) else None
            for c, at in zip(constraints, positions, strict=True)
        )
        piece = replace(
            item,
            id=self._id(item),
            rows=rows,
            constraints=constraints,
            numbers=tuple(item.numbers[at] for at in positions),
            slide=item.slide if rows == item.rows else None,
        )
        if piece.id == item.id or not isinstance(piece, RuleItem):
            return piece
        # A rule that was torn apart goes on with its first piece only.
        numbers, rows = piece.numbers, (None,) * len(rows)
        return TemplateItem(
            piece.id, item.group, None, rows, constraints, numbers, item.next_number
        )

    def _nested(self, leaves: list[_Placed], depth: int) -> tuple[Item, ...]:
        found: list[Item] = []
        for head, run in groupby(leaves, lambda leaf: leaf[1][depth : depth + 1]):
            if not head:
                for item, _ in run:
                    again = isinstance(item, BlockItem) and (new := self._id(item)) != item.id
                    found.append(replace(item, id=new) if again else item)
                continue
            block, number = head[0], self._id(head[0])
            items = self._nested(list(run), depth + 1)
            whole = number == block.id and items == block.items
            found.append(block if whole else BlockItem(number, block.group, items))
        return tuple(found)
