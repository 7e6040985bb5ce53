"""The items of a source. Each has an id that no edit changes, and expands to its `members`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from sacgui.model.constraints import Constraint
from sacgui.model.expressions import Term
from sacgui.model.frozen import frozen
from sacgui.model.globals.placeholders import Argument, ConstraintTemplate
from sacgui.model.groups import Group, inherited_note

if TYPE_CHECKING:
    from sacgui.model.network import Objective
    from sacgui.model.rules.rule import Rule

Row: TypeAlias = tuple[Argument, ...]
"""The arguments of one member of a group."""


class Key(NamedTuple):
    """A constraint's identity. It outlasts edits of the constraint, and of all else."""

    item: int
    indexes: tuple[Term, ...] = ()


@frozen(eq=False)
class Item:
    id: int

    @property
    def members(self) -> tuple[Constraint, ...]:
        """The constraints that it expands to, in order."""
        raise NotImplementedError

    def indexes(self, member: int) -> tuple[Term, ...]:
        """What tells the member at that position from the others."""
        return ()

    def label(self, member: int) -> str:
        """What the author called the member at that position, if anything."""
        constraint = self.members[member]
        return " ".join((constraint.note or constraint.name).split())


@frozen(eq=False)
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


@frozen(eq=False)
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

    def indexes(self, member: int) -> tuple[Term, ...]:
        return (self.numbers[member],)


@frozen(eq=False, kw_only=True)
class RuleItem(TemplateItem):
    """A rule and its members. It has no template, and a row holds the values of its indexes.

    The group's note names the members, as in `row {i}`. A member that was changed or removed on
    its own is an exception to the rule, and stays one when the rule is expanded again.
    """

    rule: Rule
    values: Sequence[tuple[Term, ...]]
    """The values of the indexes for all that the rule gives. `numbers` are positions in this."""

    @cached_property
    def keys(self) -> Sequence[tuple[Term, ...]]:
        """`values`, with a count after each repeat: a loop may take a value twice."""
        if len(set(self.values)) == len(self.values):
            return self.values
        seen: Counter[tuple[Term, ...]] = Counter()
        keys = []
        for row in self.values:
            keys.append((*row, seen[row]) if seen[row] else row)
            seen[row] += 1
        return keys

    @property
    def changed(self) -> int:
        """How many members no longer say what the rule gives."""
        return self.rows.count(None)

    @property
    def removed(self) -> int:
        """How many of the constraints that the rule gives were taken out of it."""
        return len(self.values) - len(self.numbers)

    def indexes(self, member: int) -> tuple[Term, ...]:
        return self.keys[self.numbers[member]]

    def label(self, member: int) -> str:
        if self.group.note and self.constraints[member].note == self.group.note:
            values = self.values[self.numbers[member]]
            return " ".join(self.rule.label(self.group.note, values).split())
        return super().label(member)

    def dissolved(self) -> TemplateItem:
        """The members as a plain group, each with its label written out."""
        group = replace(self.group, kind="group")
        if self.constraints and self.label(0) != " ".join(group.note.split()):
            group = replace(
                group, note=self.rule.label(group.note, ["…"] * len(self.rule.indexes), str)
            )
        members = tuple(
            c.labelled(group=group, note=self.label(i) if c.note else inherited_note(group))
            for i, c in enumerate(self.constraints)
        )
        rows = (None,) * len(members)
        return TemplateItem(self.id, group, None, rows, members, self.numbers, self.next_number)


@frozen(eq=False)
class BlockItem(Item):
    """Items that the author put together. It may be empty."""

    group: Group
    items: tuple[Item, ...]

    @cached_property
    def members(self) -> tuple[Constraint, ...]:
        return members_of(self.items)

    @cached_property
    def starts(self) -> list[int]:
        return starts_of(self.items)


@frozen(eq=False)
class ObjectiveItem(Item):
    objective: Objective
    rule: Rule | None = None
    """The text that it is worked out from, if that depends on parameters or on arrays' sizes."""

    @property
    def members(self) -> tuple[Constraint, ...]:
        return ()


class Declaration(NamedTuple):
    """An array or a variable as it was typed. Each text may use parameters.

    A variable whose domain is not the one given here has a domain of its own, and keeps it.
    """

    sizes: tuple[str, ...]
    """One for each dimension, so none for a single variable."""
    domain: str
    slices: tuple[tuple[str, str], ...] = ()
    """Cells, such as `x[0][]`, and their domain. A later slice overrides an earlier one."""


def members_of(items: Iterable[Item]) -> tuple[Constraint, ...]:
    return tuple([member for item in items for member in item.members])


def starts_of(items: Iterable[Item]) -> list[int]:
    """How many constraints come before each item, and last how many there are."""
    sizes = [1 if type(item) is ConstraintItem else len(item.members) for item in items]
    return list(accumulate(sizes, initial=0))


def walk(
    items: Iterable[Item], blocks: tuple[BlockItem, ...] = ()
) -> Iterator[tuple[Item, tuple[BlockItem, ...]]]:
    """Every item, with the blocks around it from the outermost. A block precedes its content."""
    for item in items:
        yield item, blocks
        if isinstance(item, BlockItem):
            yield from walk(item.items, (*blocks, item))
