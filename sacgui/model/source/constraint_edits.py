"""Edits of a network's constraints, items and objectives. Each returns the changed network.

Constraints go by their index in the network, and items by their id. What an edit does not touch
stays the same object. An edit that is not allowed raises InputError.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace

from sacgui.model import limits
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import variables_of
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.groups import Group, inherited_note
from sacgui.model.network import Network, Objective
from sacgui.model.source.items import (
    BlockItem,
    ConstraintItem,
    Item,
    ObjectiveItem,
    Row,
    RuleItem,
    Slide,
    TemplateItem,
    walk,
)
from sacgui.model.source.tree import Source, expanded, same
from sacgui.model.validation import Validator


def add_constraints(
    network: Network, constraints: Iterable[Constraint], *, block: int | None = None
) -> Network:
    """Adds an item for each, at the end of the model or of a block."""
    first = network.current_source.next_id
    items = [ConstraintItem(first + i, c) for i, c in enumerate(constraints)]
    return insert_items(network, items, block=block)


def insert_items(
    network: Network, items: Sequence[Item], *, block: int | None = None, at: int | None = None
) -> Network:
    """Adds items to the model or to a block, at the end or at a position among its items.

    Their ids count up from the source's `next_id`.
    """
    source = network.current_source
    holder = None if block is None else source.place(block).item
    if holder is not None and not isinstance(holder, BlockItem):
        raise InputError("only a block can hold other parts of the model")
    ids = [item.id for item, _ in walk(items)]
    if len(set(ids)) < len(ids) or min(ids, default=source.next_id) < source.next_id:
        raise ValueError("new items need ids of their own, from the source's next_id on")
    placed = tuple(moved(item, holder.group if holder else None) for item in items)
    _check(network, [c for item in placed for c in item.members], len(network.constraints))
    old = holder.items if holder else source.items
    new = (*old, *placed) if at is None else (*old[:at], *placed, *old[at:])
    next_id = max(ids, default=source.next_id - 1) + 1
    source = _with(source, replace(holder, items=new)) if holder else replace(source, items=new)
    return expanded(network, replace(source, next_id=next_id))


def replace_item(network: Network, item: Item) -> Network:
    """Puts an item in the place of the one with its id."""
    source = network.current_source
    old = source.place(item.id).item
    known = set(map(id, old.members))
    fresh = [c for c in item.members if id(c) not in known]
    _check(network, fresh, len(network.constraints) - len(known) + len(item.members) - len(fresh))
    return expanded(network, _with(source, item))


def remove_items(network: Network, items: Collection[int]) -> Network:
    """Removes constraints, groups, slides, blocks with their content, and objectives."""
    gone = set(items)
    source = network.current_source.mapped(lambda item: () if item.id in gone else (item,))
    goals = tuple(goal for goal in source.goals if goal.id not in gone)
    return expanded(network, replace(source, goals=goals))


def replace_constraint(network: Network, index: int, constraint: Constraint) -> Network:
    """Changes what one constraint says. It keeps its identity, its labels and its group."""
    old = network.constraints[index]
    if constraint.says(old):
        return network
    new = constraint.labelled(line=None, **old.labels())
    _check(network, [new], 0)
    return expanded(network, with_members(network.current_source, {index: new}))


def remove_constraints(network: Network, indexes: Iterable[int]) -> Network:
    """A group goes with its last member. A block stays, even if nothing is left in it."""
    return expanded(network, with_members(network.current_source, dict.fromkeys(indexes)))


def label_constraint(network: Network, index: int, **labels: str) -> Network:
    """Sets a constraint's `name`, `note` or `classes`. With no note, it takes its group's."""
    old = network.constraints[index]
    if labels.get("note") == "":
        labels["note"] = inherited_note(old.group)
    if all(getattr(old, field) == text for field, text in labels.items()):
        return network
    return expanded(network, with_members(network.current_source, {index: old.labelled(**labels)}))


def label_item(network: Network, item: int, **labels: str) -> Network:
    """Sets the `name`, `note` or `classes` of any item. Members that had its labels follow."""
    source = network.current_source
    old, _, start = source.place(item)
    if isinstance(old, ObjectiveItem):
        if all(getattr(old.objective, field) == text for field, text in labels.items()):
            return network
        return replace_item(network, replace(old, objective=replace(old.objective, **labels)))  # type: ignore[arg-type]
    if not isinstance(old, BlockItem | TemplateItem):
        return label_constraint(network, start, **labels)
    if all(getattr(old.group, field) == text for field, text in labels.items()):
        return network
    return expanded(network, _with(source, _regrouped(old, replace(old.group, **labels))))  # type: ignore[arg-type]


def add_objective(network: Network, objective: Objective) -> Network:
    source = network.current_source
    _check_objective(network, objective)
    goals = (*source.goals, ObjectiveItem(source.next_id, objective))
    return expanded(network, replace(source, goals=goals, next_id=source.next_id + 1))


def replace_objective(network: Network, item: int, objective: Objective) -> Network:
    _check_objective(network, objective)
    return replace_item(network, ObjectiveItem(item, objective))


def set_template(network: Network, item: int, template: ConstraintTemplate) -> Network:
    """Every member follows, but for those that were changed on their own."""
    old = _template_item(network, item)
    following = [c for c, row in zip(old.constraints, old.rows, strict=True) if row is not None]
    new = iter(template.successors(following, [row for row in old.rows if row is not None]))
    pairs = zip(old.constraints, old.rows, strict=True)
    members = tuple([c if row is None else next(new) for c, row in pairs])
    return replace_item(network, replace(old, template=template, constraints=members))


def set_rows(network: Network, item: int, rows: Sequence[Row] | Slide) -> Network:
    """Gives a group these rows, or those of a slide. A row that it had keeps its member."""
    old = _template_item(network, item)
    if old.template is None:
        raise InputError("the members of this group have no template in common")
    slide = rows if isinstance(rows, Slide) else None
    listed = tuple(rows.rows() if isinstance(rows, Slide) else rows)
    limits.CONSTRAINTS.check(len(network.constraints) - len(old.rows) + len(listed))
    had: dict[Row | None, list[int]] = {}
    for position in reversed(range(len(old.rows))):
        had.setdefault(old.rows[position], []).append(position)
    members, numbers, fresh = [], [], old.next_number
    for row in listed:
        if had.get(row):
            position = had[row].pop()
            members.append(old.constraints[position])
            numbers.append(old.numbers[position])
        else:
            name, note = member_name(old.group, fresh), inherited_note(old.group)
            members.append(old.template.member(row, name=name, note=note, group=old.group))
            numbers.append(fresh)
            fresh += 1
    new = TemplateItem(
        item, old.group, old.template, listed, tuple(members), tuple(numbers), fresh, slide
    )
    return replace_item(network, new)


def split_off(network: Network, index: int) -> Network:
    """Makes a member of a group or a slide an item of its own, which follows the group."""
    source = network.current_source
    owner, position = source.owner(index)
    if not isinstance(owner, TemplateItem):
        return network
    member = owner.constraints[position].labelled(group=owner.group.parent)
    if isinstance(owner, RuleItem) and member.note:
        member = member.labelled(note=owner.label(position))
    parts = (*_changed(owner, {position: None}), ConstraintItem(source.next_id, member))
    source = source.mapped(lambda item: parts if item is owner else (item,))
    return expanded(network, replace(source, next_id=source.next_id + 1))


def with_members(source: Source, changes: Mapping[int, Constraint | None]) -> Source:
    """The source with the constraints at some indexes replaced or, for None, removed."""
    owned: dict[int, dict[int, Constraint | None]] = {}
    for index in sorted(changes, key=range(len(source.constraints)).__getitem__):
        item, position = source.owner(index)
        owned.setdefault(item.id, {})[position] = changes[index]
    after = source.mapped(lambda it: _changed(it, owned[it.id]) if it.id in owned else (it,))
    if None not in changes.values():  # Every constraint has kept its identity and its place.
        vars(after).update({k: v for k, v in vars(source).items() if k in ("keys", "index")})
    return after


def member_name(group: Group, number: int) -> str:
    """XCSP3 calls the members of the group g by the names g[0], g[1]..."""
    return group.name and f"{group.name}[{number}]"


def moved(item: Item, parent: Group | None) -> Item:
    """The item as a part of another block, or of none."""
    if isinstance(item, BlockItem | TemplateItem):
        stays = item.group.parent is parent
        return item if stays else _regrouped(item, replace(item.group, parent=parent))
    if not isinstance(item, ConstraintItem):
        return item
    c = item.constraint
    own = c.note and (parent is None or c.note != inherited_note(c.group))
    note = c.note if own else inherited_note(parent)
    stays = c.group is parent and c.note == note
    return item if stays else ConstraintItem(item.id, c.labelled(group=parent, note=note))


def _regrouped(item: BlockItem | TemplateItem, group: Group) -> Item:
    if isinstance(item, BlockItem):
        return BlockItem(item.id, group, tuple(moved(each, group) for each in item.items))
    before, after = inherited_note(item.group), inherited_note(group)
    members = tuple(
        c.labelled(
            group=group,
            note=after if c.note == before else c.note,
            name=member_name(group, n) if c.name == member_name(item.group, n) else c.name,
        )
        for c, n in zip(item.constraints, item.numbers, strict=True)
    )
    return replace(item, group=group, constraints=members)


def _changed(item: Item, changes: Mapping[int, Constraint | None]) -> tuple[Item, ...]:
    if not isinstance(item, TemplateItem):
        return () if changes[0] is None else (ConstraintItem(item.id, changes[0]),)
    rows, members, numbers = list(item.rows), list(item.constraints), list(item.numbers)
    for position, new in changes.items():
        if new is not None:
            rows[position] = rows[position] if new.says(members[position]) else None
            members[position] = new
    kept = [i for i in range(len(rows)) if changes.get(i, True) is not None]
    left = tuple([rows[i] for i in kept])
    smaller = replace(
        item,
        rows=left,
        constraints=tuple([members[i] for i in kept]),
        numbers=tuple([numbers[i] for i in kept]),
        slide=item.slide if same(left, item.rows) else None,
    )
    return (smaller,) if kept else ()


def _with(source: Source, new: Item) -> Source:
    if isinstance(new, ObjectiveItem):
        return replace(source, goals=tuple(new if g.id == new.id else g for g in source.goals))
    return source.mapped(lambda item: (new if item.id == new.id else item,))


def _template_item(network: Network, item: int) -> TemplateItem:
    found = network.current_source.place(item).item
    if not isinstance(found, TemplateItem) or isinstance(found, RuleItem):
        raise InputError("only a group or a slide has a template")
    return found


def _check(network: Network, constraints: Sequence[Constraint], others: int) -> None:
    limits.CONSTRAINTS.check(others + len(constraints))
    names = {name for c in constraints for name in c.scope}
    domains = {name: network.domain(name) for name in names & network.index.keys()}
    if len(domains) == len(names) and not any(domain.symbols for domain in domains.values()):
        # Over declared numbers, expressions that share a predicate are sound or faulty alike.
        alike = {id(c.relation if type(c) is Intension else c): c for c in constraints}
        constraints = list(alike.values())
    validator = Validator(domains)
    for constraint in constraints:
        validator.check(constraint)


def _check_objective(network: Network, objective: Objective) -> None:
    for name in variables_of(objective.terms + objective.coeffs):
        network.domain(name)
