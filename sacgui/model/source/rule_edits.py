"""Previews, adds and replaces rules, and sets an objective from its text.

`constraint_edits` removes a rule and changes its name, which is the `note` of its group.
"""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sacgui.model import limits
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.groups import Group, inherited_note
from sacgui.model.network import Network
from sacgui.model.notices import subjects_of
from sacgui.model.rules.objectives import objective_line, objective_of
from sacgui.model.rules.rule import Planned, Rule
from sacgui.model.rules.text import constraint_text
from sacgui.model.source.items import (
    BlockItem,
    ConstraintItem,
    Item,
    ObjectiveItem,
    RuleItem,
    TemplateItem,
)
from sacgui.model.source.rule_items import carried_over, notices_of, rule_item
from sacgui.model.source.tree import expanded


class Preview(NamedTuple):
    total: int
    """How many constraints the rule makes."""
    constraints: list[Constraint]
    """The first few. Each has its variables in `scope`."""
    labels: list[str]
    notices: tuple[str, ...]


def preview(network: Network, text: str, name: str = "", *, most: int = 8) -> Preview:
    """Raises ParseError, or RuleError, for a fault in any member's names or subscripts."""
    rule, known = Rule(text, name), network.declarations
    total = _planned(network, rule, None).members
    first = rule.expand(known, most)
    labels = [rule.label(name, values) for values in first.indexes]
    return Preview(total, first.constraints, labels, first.notices)


def add_rule(network: Network, text: str, name: str = "", *, block: int | None = None) -> Network:
    """Adds an item at the end of the model or of a block. Its id is the source's `next_id`.

    A line with no loop, no parameter and no open slice makes a `ConstraintItem`.
    """
    source = network.current_source
    holder = None if block is None else source.place(block).item
    if holder is not None and not isinstance(holder, BlockItem):
        raise InputError("only a block can hold other parts of the model")
    group = Group("rule", note=name, parent=holder.group if holder else None)
    item, notices = _item(network, source.next_id, Rule(text, name), group, None)
    if holder is None:
        source = replace(source, items=(*source.items, item))
    else:
        larger = replace(holder, items=(*holder.items, item))
        source = source.mapped(lambda each: (larger if each is holder else each,))
    source = replace(source, next_id=source.next_id + 1)
    return expanded(network, source, notices=(*network.notices, *notices))


def replace_rule(network: Network, item: int, text: str, name: str | None = None) -> Network:
    """Puts a rule in the place of a rule, a group or a constraint. None keeps the name.

    Members that were changed or removed on their own follow the rule again.
    """
    source = network.current_source
    old, blocks, _ = source.place(item)
    parent = blocks[-1].group if blocks else None
    if isinstance(old, TemplateItem):
        group = old.group
    elif isinstance(old, ConstraintItem):
        c = old.constraint
        group = Group("rule", "", c.note * (c.note != inherited_note(parent)), c.classes, parent)
    else:
        raise InputError("a rule can only take the place of a rule, a group or a constraint")
    name = group.note if name is None else name
    if (group.kind, group.note) != ("rule", name):
        group = replace(group, kind="rule", note=name)
    elif isinstance(old, RuleItem) and old.rule.text == text and not old.changed + old.removed:
        return network
    new, notices = _item(network, item, Rule(text, name), group, old)
    if isinstance(old, RuleItem) and isinstance(new, RuleItem):
        new = carried_over(old, new, exceptions=False)
    elif isinstance(old, ConstraintItem) and isinstance(new, ConstraintItem):
        new = ConstraintItem(item, new.constraint.labelled(name=old.constraint.name))
    return expanded(
        network,
        source.mapped(lambda each: (new if each is old else each,)),
        notices=(*(n for n in network.notices if subjects_of(n) != {item}), *notices),
    )


def set_objective(
    network: Network, text: str, *, minimize: bool = True, item: int | None = None
) -> Network:
    """Replaces the objective with this id, or else the first. If there is none, it adds one."""
    source, known = network.current_source, network.declarations
    rule = Rule(text, place="the objective")
    objective = objective_of(rule, minimize, known)
    typed = None if rule.is_fixed(known) else rule
    old = source.place(item).item if item is not None else next(iter(source.goals), None)
    if old is None:
        goals = (ObjectiveItem(source.next_id, objective, typed),)
        return expanded(network, replace(source, goals=goals, next_id=source.next_id + 1))
    if not isinstance(old, ObjectiveItem):
        raise InputError("that part of the model is not an objective")
    o = old.objective
    objective = replace(objective, name=o.name, note=o.note, classes=o.classes)
    if (objective, typed) == (o, old.rule):
        return network
    new = ObjectiveItem(old.id, objective, typed)
    return expanded(
        network, replace(source, goals=tuple(new if g is old else g for g in source.goals))
    )


def text_of(network: Network, item: int) -> str:
    """The line of a rule, a constraint or an objective. What cannot be typed has none."""
    found = network.current_source.place(item).item
    if isinstance(found, RuleItem | ObjectiveItem) and found.rule:
        return found.rule.text
    if isinstance(found, ObjectiveItem):
        return objective_line(found.objective, network.declarations)
    return (
        constraint_text(found.constraint, network.domain)
        if isinstance(found, ConstraintItem)
        else ""
    )


def _planned(network: Network, rule: Rule, old: Item | None) -> Planned:
    plan = rule.planned(network.declarations)
    others = len(network.constraints) - len(old.members if old else ())
    limits.CONSTRAINTS.check(others + plan.members)
    listed = sum(len(c.scope) for c in network.constraints) if plan.size > 100_000 else 0
    limits.TERMS.check(
        listed - sum(len(c.scope) for c in (old.members if old and listed else ())) + plan.size
    )
    return plan


def _item(
    network: Network, number: int, rule: Rule, group: Group, old: Item | None
) -> tuple[Item, list[str]]:
    expansion = _planned(network, rule, old).make()
    if not rule.is_fixed(network.declarations):
        return rule_item(number, group, rule, expansion), notices_of(number, expansion)
    labels = {"note": inherited_note(group), "group": group.parent, "classes": group.classes}
    return ConstraintItem(number, expansion.constraints[0].labelled(**labels)), []
