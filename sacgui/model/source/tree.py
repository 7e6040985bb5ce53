"""A network's source: its items, and where each constraint lies among them."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping
from dataclasses import field, replace
from functools import cached_property
from itertools import count, repeat
from operator import attrgetter, is_
from typing import TYPE_CHECKING, NamedTuple

from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.frozen import frozen
from sacgui.model.notices import subjects_of
from sacgui.model.source.items import (
    BlockItem,
    ConstraintItem,
    Declaration,
    Item,
    Key,
    ObjectiveItem,
    RuleItem,
    members_of,
    starts_of,
    walk,
)

if TYPE_CHECKING:
    from sacgui.model.network import Network, Objective
    from sacgui.model.source.parameters import Value


@frozen(eq=False)
class Original:
    """The file that a network was read from. The writer copies from it what was not edited."""

    format: str
    """Its name for users, such as `XCSP3`."""
    data: bytes = field(default=b"", repr=False)
    """The text in UTF-8, if it is in the format that is written."""
    losses: tuple[str, ...] = ()
    """Sentences on what it holds that a saved file will not."""
    layout_is_sound: bool = True
    """False if its comment with the layout was ignored."""


class Place(NamedTuple):
    """Where an item is: the blocks around it, and the index of its first constraint."""

    item: Item
    blocks: tuple[BlockItem, ...]
    start: int


@frozen(eq=False, repr=False)
class Source:
    """`items` expand to `constraints`, and `goals` to `objectives`."""

    items: tuple[Item, ...] = ()
    goals: tuple[ObjectiveItem, ...] = ()
    next_id: int = 0
    """Above the id of every item that this source, or one that it was edited from, has had."""
    original: Original | None = None
    former_names: Mapping[str, str] = field(default_factory=dict)
    """For each variable that was renamed, the name that it had at first."""
    parameters: Mapping[str, Value] = field(default_factory=dict)
    declared: Mapping[str, Declaration] = field(default_factory=dict)
    """The arrays and variables whose sizes or domains use parameters, by name."""
    pruned: bool = False
    """Whether values were filtered out, which holds for the present parameters only."""

    @property
    def rules(self) -> list[RuleItem]:
        return [item for item, _ in walk(self.items) if isinstance(item, RuleItem)]

    @cached_property
    def constraints(self) -> tuple[Constraint, ...]:
        return members_of(self.items)

    @cached_property
    def objectives(self) -> tuple[Objective, ...]:
        return tuple(goal.objective for goal in self.goals)

    @cached_property
    def places(self) -> dict[int, Place]:
        """Every item by its id, in order, with the objectives last."""
        items = (*self.items, *self.goals)
        places = map(tuple.__new__, repeat(Place), zip(items, repeat(()), self._starts))
        if BlockItem not in set(map(type, items)):  # A long list is then laid out with no loop.
            return dict(zip(map(attrgetter("id"), items), places, strict=True))
        found, start = {}, 0
        for item, blocks in walk(items):
            found[item.id] = Place(item, blocks, start)
            start += 0 if isinstance(item, BlockItem) else len(item.members)
        return found

    @cached_property
    def _starts(self) -> list[int]:
        """The index of the first constraint of each outermost item, and of each objective."""
        return starts_of((*self.items, *self.goals))

    @cached_property
    def keys(self) -> tuple[Key, ...]:
        """The identity of each constraint."""
        pairs: list[tuple[int, object]] = []
        for item, _ in walk(self.items):
            if type(item) is ConstraintItem:
                pairs.append((item.id, ()))
            elif not isinstance(item, BlockItem):
                pairs += zip(repeat(item.id), map(item.indexes, range(len(item.members))))
        return tuple(map(Key._make, pairs))

    @cached_property
    def index(self) -> dict[Key, int]:
        """Each constraint's index in the network, by its identity."""
        return dict(zip(self.keys, count()))

    def place(self, item: int) -> Place:
        if item not in self.places:
            raise InputError("that part of the model is no longer there")
        return self.places[item]

    def span(self, item: int) -> range:
        """The indexes of the constraints that an item expands to."""
        place = self.place(item)
        return range(place.start, place.start + len(place.item.members))

    def owner(self, constraint: int) -> tuple[Item, int]:
        """The item that the constraint with this index comes from, and its position there."""
        position = range(len(self.constraints))[constraint]
        items, starts = self.items, self._starts
        while True:
            at = bisect_right(starts, position) - 1
            item, position = items[at], position - starts[at]
            if not isinstance(item, BlockItem):
                return item, position
            items, starts = item.items, item.starts

    def label(self, constraint: int) -> str:
        """What the author called the constraint with this index, if anything."""
        item, position = self.owner(constraint)
        return item.label(position)

    def note(self, constraint: int) -> str:
        """The note of the constraint with this index, with a rule's indexes filled in."""
        note = self.constraints[constraint].note
        return self.label(constraint) if "{" in note else note

    def mapped(self, change: Callable[[Item], Iterable[Item]]) -> Source:
        """The source with each item, but not the objectives, replaced by none, one or several.

        A block is passed to `change` after its content. Blocks in which nothing changed are reused.
        """

        def within(items: tuple[Item, ...]) -> tuple[Item, ...]:
            found: list[Item] = []
            for item in items:
                same = not isinstance(item, BlockItem) or (new := within(item.items)) is item.items
                found += change(item if same else replace(item, items=new))  # type: ignore[call-arg]
            return items if tuple(found) == items else tuple(found)

        items = within(self.items)
        return self if items is self.items else replace(self, items=items)

    def __repr__(self) -> str:
        return f"<Source: {len(self.items)} items, {len(self.goals)} objectives>"


def expanded(network: Network, source: Source, **changes: object) -> Network:
    """The network with the constraints and objectives of another source, and other `changes`.

    What did not change stays the same object. Notices whose subjects are all gone go too.
    """
    constraints, objectives = source.constraints, source.objectives
    after = replace(
        network,
        constraints=network.constraints if same(constraints, network.constraints) else constraints,
        objectives=network.objectives if same(objectives, network.objectives) else objectives,
        source=source,
        **changes,  # type: ignore[arg-type]
    )
    if not any(map(subjects_of, after.notices)):
        return after
    present = {item.id for item, _ in walk((*source.items, *source.goals))} | after.index.keys()
    notices = tuple(n for n in after.notices if not subjects_of(n) or subjects_of(n) & present)
    return after if len(notices) == len(after.notices) else replace(after, notices=notices)


def same(these: tuple[object, ...], those: tuple[object, ...]) -> bool:
    """Whether two tuples hold the very same objects."""
    return these is those or (len(these) == len(those) and all(map(is_, these, those)))
