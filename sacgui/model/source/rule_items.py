"""Makes the item of a rule or of a typed objective, and keeps it true to its text."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import repeat
from typing import Any

from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.groups import Group, inherited_note
from sacgui.model.network import Network
from sacgui.model.notices import Notice
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.making import assign
from sacgui.model.rules.objectives import objective_of
from sacgui.model.rules.rule import Expansion, Rule
from sacgui.model.source.constraint_edits import member_name
from sacgui.model.source.items import Item, ObjectiveItem, Row, RuleItem
from sacgui.model.source.tree import expanded

EMPTY_RULE = "empty rule"
"""The topic of the notice that a rule makes no constraint."""


def rule_item(number: int, group: Group, rule: Rule, expansion: Expansion) -> RuleItem:
    """The expansion's constraints must be new, as they are given their group in place."""
    members = expansion.constraints
    assign(members, "group", repeat(group))
    if note := inherited_note(group):
        assign(members, "note", repeat(note))
    if group.name:
        assign(members, "name", (member_name(group, i) for i in range(len(members))))
    values, count = expansion.indexes, len(members)
    return RuleItem(
        number,
        group,
        None,
        tuple(values),
        tuple(members),
        range(count),
        count,
        rule=rule,
        values=values,
    )


def notices_of(number: int, expansion: Expansion) -> list[str]:
    return [Notice(text, [number], EMPTY_RULE) for text in expansion.notices]


def named(item: RuleItem) -> Rule:
    """The item's rule, which errors then call by its present name."""
    return item.rule if item.rule.name == item.group.note else Rule(item.rule.text, item.group.note)


def carried_over(old: RuleItem, new: RuleItem, *, exceptions: bool = True) -> RuleItem:
    """`new`, in which a member that `old` had keeps its labels, and is the same object if equal.

    With `exceptions`, members that were changed or removed on their own stay so.
    """
    if old.keys == new.keys and not old.removed and isinstance(old.numbers, range):
        before: Sequence[int | None] = old.numbers
    else:
        positions = dict(
            zip(map(old.keys.__getitem__, old.numbers), range(len(old.numbers)), strict=True)
        )
        before = list(map(positions.get, new.keys))
    members, rows = list(new.constraints), list(new.rows)
    note, same_group = inherited_note(old.group), old.group is new.group
    for i, at in enumerate(before):
        if at is None:
            continue
        was, now = old.constraints[at], members[i]
        if exceptions and old.rows[at] is None:
            members[i], rows[i] = was, None
            continue
        if was.note != note or was.classes or was.name != now.name:
            own = was.note if was.note != note else now.note
            members[i] = now = now.labelled(name=was.name, note=own, classes=was.classes)
        if same_group and was.scope == now.scope and was == now:
            members[i] = was
    numbers: Sequence[int] = new.numbers
    if exceptions and old.removed:
        gone = set(old.keys) - set(map(old.keys.__getitem__, old.numbers))
        numbers = [n for n in new.numbers if new.keys[n] not in gone]
        members, rows = [members[n] for n in numbers], [rows[n] for n in numbers]
    return replace(new, constraints=tuple(members), rows=tuple(rows), numbers=numbers)


def goal_of(old: ObjectiveItem, known: Declarations) -> ObjectiveItem:
    """A typed objective, worked out again."""
    assert old.rule is not None
    o = objective_of(old.rule, old.objective.minimize, known)
    new = replace(old.objective, terms=o.terms, kind=o.kind, coeffs=o.coeffs, measure=o.measure)
    return old if new == old.objective else replace(old, objective=new)


def with_true_rules(network: Network, names: Collection[str] | None = None) -> Network:
    """A rule that no longer gives its members becomes a plain group, so that no text misleads.

    Only the rules that read one of `names` are looked at, if those are given.
    """
    source = network.current_source

    def doubted(rule: Rule | None) -> bool:
        return rule is not None and (names is None or not rule.reads.isdisjoint(names))

    def change(item: Item) -> Sequence[Item]:
        if not isinstance(item, RuleItem) or not doubted(item.rule):
            return (item,)
        with suppress(InputError):
            if true := _refitted(item, item.rule.expand(network.declarations)):
                return (true,)
        return (item.dissolved(),) if item.members else ()

    def goal(old: ObjectiveItem) -> ObjectiveItem:
        with suppress(InputError):
            if not doubted(old.rule) or goal_of(old, network.declarations) is old:
                return old
        return replace(old, rule=None)

    changes: dict[str, Any] = {}
    if (goals := tuple(map(goal, source.goals))) != source.goals:
        changes["goals"] = goals
    there = {array.name for array in network.arrays} | network.index.keys()
    if not there.issuperset(source.declared):
        changes["declared"] = {n: typed for n, typed in source.declared.items() if n in there}
    true = source.mapped(change)
    true = replace(true, **changes) if changes else true
    return network if true is source else expanded(network, true)


def _refitted(item: RuleItem, expansion: Expansion) -> RuleItem | None:
    """The item, if the rule still gives all its members that are not exceptions."""
    fresh = rule_item(item.id, item.group, item.rule, expansion)
    numbers = {key: n for n, key in enumerate(fresh.keys)}
    found = [numbers.get(item.indexes(i), -1) for i in range(len(item.members))]
    if -1 in found or not numbers.keys() <= set(item.keys):
        return None
    rows: list[Row | None] = []
    for member, row, n in zip(item.members, item.rows, found, strict=True):
        if _says(member, fresh.members[n]):
            rows.append(fresh.values[n])
        elif row is None:
            rows.append(None)
        else:
            return None
    if tuple(rows) == item.rows and fresh.values == item.values:
        return item
    count = len(fresh.values)
    return replace(item, rows=tuple(rows), numbers=found, next_number=count, values=fresh.values)


def _says(one: Constraint, other: Constraint) -> bool:
    return one == other or one.says(other)
