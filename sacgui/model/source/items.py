"""The items of a source. Each has an id that no edit changes, and expands to its `members`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from sacgui.model.constraints import Constraint
from sacgui.model.globals.placeholders import Argument, ConstraintTemplate
from sacgui.model.groups import Group

if TYPE_CHECKING:
    from sacgui.model.network import Objective

Row: TypeAlias = tuple[Argument, ...]
"""The arguments of one member of a group."""


class Key(NamedTuple):
    """A constraint's identity. It outlasts edits of the constraint, and of all else."""

    item: int
    indexes: tuple[int, ...] = ()


@dataclass(frozen=True, eq=False, slots=True)
class Item:
    id: int

    @property
    def members(self) -> tuple[Constraint, ...]:
        """The constraints that it expands to, in order."""
        raise NotImplementedError

    def indexes(self, member: int) -> tuple[int, ...]:
        """What tells the member at that position from the others."""
        return ()

    def label(self, member: int) -> str:
        """What the author called the member at that position, if anything."""
        constraint = self.members[member]
        return " ".join((constraint.note or constraint.name).split())


@dataclass(frozen=True, eq=False, slots=True)
class ConstraintItem(Item):
    """One constraint, stated on its own."""

    constraint: Constraint

    @property
    def members(self) -> tuple[Constraint, ...]:
        return (self.constraint,)


class Window(NamedTuple):
    """One list of a slide. A member takes `width` arguments from it, then moves on by `offset`."""

    arguments: Row
    offset: int = 1
    width: int = 1

    def count(self, circular: bool) -> int:
        return len(range(0, len(self.arguments) - (0 if circular else self.width - 1), self.offset))

    def at(self, member: int) -> Row:
        start, size = member * self.offset, len(self.arguments)
        return tuple([self.arguments[(start + i) % size] for i in range(self.width)])


class Slide(NamedTuple):
    """The first window says how many members there are. The others wrap around."""

    windows: tuple[Window, ...]
    circular: bool = False

    def rows(self) -> Iterator[Row]:
        for member in range(self.windows[0].count(self.circular)):
            yield tuple([argument for window in self.windows for argument in window.at(member)])


@dataclass(frozen=True, eq=False)
class TemplateItem(Item):
    """A group or a slide: a template, and a row of arguments for each member.

    A member that was changed on its own keeps its place, and has None for a row.
    """

    group: Group
    template: ConstraintTemplate | None
    """None if the members differ in more than a template can say."""
    rows: tuple[Row | None, ...]
    constraints: tuple[Constraint, ...]
    numbers: Sequence[int]
    """Each member's index. They count from 0 at first, and stay when other members go."""
    next_number: int
    slide: Slide | None = None
    """Where the rows come from, for as long as they are those of a slide."""

    @property
    def members(self) -> tuple[Constraint, ...]:
        return self.constraints

    def indexes(self, member: int) -> tuple[int, ...]:
        return (self.numbers[member],)


@dataclass(frozen=True, eq=False)
class BlockItem(Item):
    """Items that the author put together. It may be empty."""

    group: Group
    items: tuple[Item, ...]

    @cached_property
    def members(self) -> tuple[Constraint, ...]:
        return members_of(self.items)


@dataclass(frozen=True, eq=False, slots=True)
class ObjectiveItem(Item):
    objective: Objective

    @property
    def members(self) -> tuple[Constraint, ...]:
        return ()


def members_of(items: Iterable[Item]) -> tuple[Constraint, ...]:
    return tuple([member for item in items for member in item.members])


def walk(
    items: Iterable[Item], blocks: tuple[BlockItem, ...] = ()
) -> Iterator[tuple[Item, tuple[BlockItem, ...]]]:
    """Every item, with the blocks around it from the outermost. A block precedes its content."""
    for item in items:
        yield item, blocks
        if isinstance(item, BlockItem):
            yield from walk(item.items, (*blocks, item))
