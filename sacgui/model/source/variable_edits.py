"""Renames and deletes variables, together with whatever mentions them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import Any, NamedTuple

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, substitute, variables_of
from sacgui.model.globals.placeholders import ConstraintTemplate
from sacgui.model.network import Array, Network, Objective
from sacgui.model.notices import Notice, subjects_of, topic_of
from sacgui.model.source.constraint_edits import with_members
from sacgui.model.source.declaring import renamed_declaration
from sacgui.model.source.items import (
    ConstraintItem,
    Item,
    ObjectiveItem,
    Row,
    RuleItem,
    Slide,
    TemplateItem,
)
from sacgui.model.source.rule_items import with_true_rules
from sacgui.model.source.tree import Source, expanded
from sacgui.model.validation import check_constraint

_LISTS: dict[type[Constraint], tuple[str, ...]] = {
    g.AllDifferent: ("terms",),
    g.AllEqual: ("terms",),
    g.Ordered: ("terms",),
    g.Precedence: ("terms",),
    g.Sum: ("terms", "coeffs"),
    g.Count: ("terms",),
    g.NValues: ("terms",),
    g.Cardinality: ("terms",),
    g.Minimum: ("terms",),
    g.Maximum: ("terms",),
    g.Clause: ("terms",),
    g.Instantiation: ("terms", "values"),
    g.NoOverlap: ("origins", "lengths"),
    g.Cumulative: ("origins", "lengths", "heights", "ends"),
    g.BinPacking: ("terms", "sizes"),
    g.Knapsack: ("terms", "weights", "profits"),
}
"""The kinds in which no position has a meaning, and their lists that run side by side."""


class Deletion(NamedTuple):
    """The network after a deletion, and what that did. Indexes are those of the network before."""

    network: Network
    removed: tuple[int, ...]
    shortened: tuple[int, ...]
    """The constraints that only lost the variables from their lists."""
    removed_objectives: tuple[int, ...]
    shortened_objectives: tuple[int, ...]


def rename_variables(
    network: Network, names: Mapping[str, str], *, arrays: tuple[Array, ...] | None = None
) -> Network:
    """Every constraint keeps its identity. A cell that is given another name leaves its array."""
    names = {old: new for old, new in names.items() if old != new}
    if not names:
        return network
    for old in names:
        network.domain(old)
    for new in names.values():
        if new in network.parameters:
            raise InputError(f"{new} is the name of a parameter")
    stems = {old: new for old, new in names.items() if old not in network.cell_of}
    stems |= {a.name: b.name for a, b in zip(network.arrays, arrays or (), strict=False) if a != b}
    source = renamed_in_texts(renamed_source(network.current_source, names), stems)
    former = {names.get(now, now): first for now, first in source.former_names.items()}
    former |= {new: old for old, new in names.items() if old not in source.former_names}
    after = expanded(
        network,
        replace(source, former_names=former),
        variables=tuple(
            replace(v, name=names[v.name]) if v.name in names else v for v in network.variables
        ),
        arrays=network.arrays if arrays is None else arrays,
        positions={names.get(name, name): at for name, at in network.positions.items()},
        notices=tuple(_renamed_notice(notice, names) for notice in network.notices),
    )
    if arrays is not None:  # A whole array was renamed, and the rules' texts have followed.
        return after
    touched = {stems.get(stem, stem) for stem in map(network.stem, names)}
    touched.update(name.partition("[")[0] for name in (*names, *names.values()))
    return with_true_rules(_without_emptied_arrays(after, network), touched)


def rename_array(network: Network, old: str, new: str) -> Network:
    if old not in network.cells:
        raise InputError(f"there is no array named {old}")
    if new != old and (new in {*network.cells, *network.index, *network.parameters}):
        raise InputError(f"the name {new} is already in use")
    names = {
        name: new + name[len(old) :] for name, c in network.cell_of.items() if c.array.name == old
    }
    arrays = tuple(replace(a, name=new) if a.name == old else a for a in network.arrays)
    return rename_variables(network, names, arrays=arrays)


def delete_variables(
    network: Network, names: Collection[str], *, from_lists: bool = False
) -> Deletion:
    """Deletes variables, with every constraint and objective that mentions one.

    With `from_lists`, one that still makes sense without them, such as an allDifferent or a sum,
    only loses them from its lists.
    """
    gone = frozenset(names)
    changes = {
        i: _shortened(c, gone, network) if from_lists else None
        for i, c in enumerate(network.constraints)
        if not gone.isdisjoint(c.scope)
    }
    objectives = {
        i: _shortened_objective(o, gone) if from_lists else None
        for i, o in enumerate(network.objectives)
        if not gone.isdisjoint(variables_of(o.terms + o.coeffs))
    }
    before = network.current_source
    source = with_members(before, changes).mapped(lambda item: _refitted(item, before, gone))
    goals = tuple(
        replace(goal, objective=objective) if i in objectives else goal
        for i, goal in enumerate(source.goals)
        if (objective := objectives.get(i, goal.objective)) is not None
    )
    former = {now: first for now, first in source.former_names.items() if now not in gone}
    after = expanded(
        network,
        replace(source, goals=goals, former_names=former),
        variables=tuple(v for v in network.variables if v.name not in gone),
        positions={name: at for name, at in network.positions.items() if name not in gone},
    )
    stems = {name.partition("[")[0] for name in gone} | set(map(network.stem, gone))
    return Deletion(
        with_true_rules(_without_emptied_arrays(after, network), stems),
        tuple(i for i, c in changes.items() if c is None),
        tuple(i for i, c in changes.items() if c is not None),
        tuple(i for i, o in objectives.items() if o is None),
        tuple(i for i, o in objectives.items() if o is not None),
    )


def renamed_source(source: Source, names: Mapping[str, str]) -> Source:
    untouched = names.keys().isdisjoint
    renamed: Callable[[Any, Any], Any] = names.get

    def row_of(row: Row) -> Row:
        return tuple([substitute(a, names) if type(a) is Call else renamed(a, a) for a in row])

    def change(item: Item) -> Sequence[Item]:
        if isinstance(item, ConstraintItem) and not untouched(item.constraint.scope):
            return (ConstraintItem(item.id, item.constraint.renamed(names)),)
        if not isinstance(item, TemplateItem):
            return (item,)
        template, slide = item.template, item.slide
        if template and not untouched(template.constraint.scope):
            template = ConstraintTemplate(template.constraint.renamed(names))
        touched = [i for i, c in enumerate(item.constraints) if not untouched(c.scope)]
        # Most rules loop over numbers, which no renaming changes.
        named = not isinstance(item, RuleItem) or not all(
            issubclass(kind, int) for kind in set(map(type, chain.from_iterable(item.values)))
        )
        if isinstance(item, RuleItem) and named and (touched or item.removed):
            item = replace(
                item, values=[tuple([substitute(v, names) for v in row]) for row in item.values]
            )
        if not touched and template is item.template:
            return (item,)
        if slide:
            windows = tuple(w._replace(arguments=row_of(w.arguments)) for w in slide.windows)
            slide = Slide(windows, slide.circular)
        rows, members = list(item.rows), list(item.constraints)
        for i in touched:
            if named and (row := rows[i]):
                rows[i] = row_of(row)
            members[i] = members[i].renamed(names)
        return (
            replace(
                item, template=template, rows=tuple(rows), constraints=tuple(members), slide=slide
            ),
        )

    def goal_of(goal: ObjectiveItem) -> ObjectiveItem:
        o = goal.objective
        if untouched(variables_of(o.terms + o.coeffs)):
            return goal
        terms, coeffs = (tuple(substitute(t, names) for t in each) for each in (o.terms, o.coeffs))
        return replace(goal, objective=replace(o, terms=terms, coeffs=coeffs))

    return replace(source.mapped(change), goals=tuple(map(goal_of, source.goals)))


def renamed_in_texts(source: Source, names: Mapping[str, str]) -> Source:
    """Rules, declarations and objectives, after arrays, variables or parameters are renamed."""

    def change(item: Item) -> Sequence[Item]:
        if isinstance(item, RuleItem | ObjectiveItem) and item.rule:
            rule = item.rule.renamed(names)
            return (item if rule is item.rule else replace(item, rule=rule),)
        return (item,)

    return replace(
        source.mapped(change) if source.rules else source,
        goals=tuple(each for goal in source.goals for each in change(goal)),  # type: ignore[misc]
        declared={
            names.get(name, name): renamed_declaration(typed, names, source.parameters)
            for name, typed in source.declared.items()
        },
        parameters={names.get(name, name): value for name, value in source.parameters.items()},
    )


def _renamed_notice(notice: str, names: Mapping[str, str]) -> str:
    about = subjects_of(notice)
    if names.keys().isdisjoint(about):
        return notice
    subjects = (names.get(s, s) if isinstance(s, str) else s for s in about)
    return Notice(notice, subjects, topic_of(notice))


def _without_emptied_arrays(after: Network, before: Network) -> Network:
    had, has = ({cell.array.name for cell in n.cell_of.values()} for n in (before, after))
    arrays = tuple(array for array in after.arrays if array.name in has or array.name not in had)
    return after if len(arrays) == len(after.arrays) else replace(after, arrays=arrays)


def _mentions(held: Any, names: frozenset[str]) -> bool:
    if isinstance(held, str):
        return held in names
    parts = held.args if isinstance(held, Call) else held if isinstance(held, tuple) else ()
    return any(_mentions(part, names) for part in parts)


def _side_by_side(lists: Sequence[Sequence[Any]], gone: frozenset[str]) -> list[tuple[Any, ...]]:
    """The lists without the positions at which the first mentions one of the variables."""
    kept = [i for i, term in enumerate(lists[0]) if not _mentions(term, gone)]
    return [tuple(each[i] for i in kept) if each else () for each in lists]


def _shortened(c: Constraint, gone: frozenset[str], network: Network) -> Constraint | None:
    names = _LISTS.get(type(c))
    if names is None or (isinstance(c, g.Ordered) and c.lengths):
        return None
    lists = _side_by_side([getattr(c, name) for name in names], gone)
    if not lists[0]:
        return None
    shorter = replace(c, **dict(zip(names, lists, strict=True)))  # type: ignore[arg-type]
    try:
        check_constraint(shorter, network)
    except InputError:
        return None
    return shorter if shorter.scope and gone.isdisjoint(shorter.scope) else None


def _shortened_objective(objective: Objective, gone: frozenset[str]) -> Objective | None:
    if objective.measure or objective.kind == "expression":
        return None
    terms: tuple[Term, ...]
    terms, coeffs = _side_by_side([objective.terms, objective.coeffs], gone)
    if not terms or _mentions(coeffs, gone):
        return None
    return replace(objective, terms=terms, coeffs=coeffs)


def _refitted(item: Item, before: Source, gone: frozenset[str]) -> Sequence[Item]:
    """A shortened member stays under its template if that gives it from the shortened row."""
    if not isinstance(item, TemplateItem) or item.template is None or None not in item.rows:
        return (item,)
    old = before.place(item.id).item
    assert isinstance(old, TemplateItem)
    had, rows = dict(zip(old.numbers, old.rows, strict=True)), list(item.rows)
    for i, number in enumerate(item.numbers):
        if rows[i] is None and (row := had[number]) is not None:
            shorter = tuple(argument for argument in row if not _mentions(argument, gone))
            with suppress(InputError):
                rows[i] = shorter if item.template.member(shorter).says(item.members[i]) else None
    return (replace(item, rows=tuple(rows)),)
