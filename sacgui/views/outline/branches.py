"""A network's variables as a tree of arrays, and its constraints as a tree of blocks and groups."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from sacgui.model.network import Network
from sacgui.model.source.goal_text import goal_text
from sacgui.model.source.items import BlockItem, Item, ObjectiveItem, RuleItem, TemplateItem
from sacgui.model.source.parameters import parameter_caption
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.captions import constraint_text, typeset

Members = NDArray[np.intp]
_MOST_CHILDREN = 200
_LONGEST_RULE = 90
_NONE: Members = np.zeros(0, dtype=np.intp)


@dataclass(eq=False)
class Branch:
    title: str
    note: str
    members: Members
    """The variables or the constraints under it, by index."""
    children: Callable[[], Sequence[Entry]]
    named: bool = True
    """Whether the title is the author's."""
    item: int | None = None
    """The id of the rule, block, group, slide or objective that it stands for."""
    role: str = ""
    """What it is, if it holds nothing: the objective, or a parameter."""
    declared: str = ""
    """The name of the array or the parameter that it stands for."""


Entry: TypeAlias = Branch | int
"""A leaf is an index."""


def members_of(entry: Entry) -> Members:
    return entry.members if isinstance(entry, Branch) else np.array([entry])


def remarks(*texts: str) -> str:
    return " · ".join(" ".join(text.split()) for text in texts if text.strip())


def variable_tree(network: Network) -> Sequence[Entry]:
    """The parameters come first. Each array stands where its first variable does."""
    parameters = [
        Branch(parameter_caption(name, value), "", _NONE, tuple, role="parameter", declared=name)
        for name, value in network.parameters.items()
    ]
    added = [i for i, variable in enumerate(network.variables) if variable.introduced]
    if not network.arrays and not parameters and not added:
        return range(len(network.variables))
    loose = np.ones(len(network.variables) + 1, dtype=bool)
    entries: dict[int, Entry] = {}
    for array in network.arrays:
        cells = network.cells[array.name]
        size = "".join(f"[{r[0]}..{r[-1]}]" if r[0] else f"[{len(r)}]" for r in array.ranges)
        loose[cells] = False
        if cells.max() >= 0:
            branch = _slice(array.name, cells, array.ranges)
            branch.title, branch.note = f"{array.name} {size}", remarks(array.note, array.classes)
            branch.declared = array.name
            entries[int(branch.members.min())] = branch
    if added := [i for i in added if loose[i]]:
        loose[added] = False
        title = "Introduced by the compiler"
        entries[len(loose)] = Branch(title, "", np.array(added), lambda: _parted(added))
    entries.update((i, i) for i in np.flatnonzero(loose[:-1]).tolist())
    return [*parameters, *(entries[first] for first in sorted(entries))]


def _slice(name: str, cells: Members, ranges: Sequence[range]) -> Branch:
    def children() -> Sequence[Entry]:
        if cells.ndim == 1:
            return _parted(cells[cells >= 0].tolist())
        rows = enumerate(cells, ranges[0].start)
        return _parted(
            [_slice(f"{name}[{i}]", row, ranges[1:]) for i, row in rows if row.max() >= 0]
        )

    return Branch(name + "[]" * cells.ndim, "", cells[cells >= 0], children)


def constraint_tree(network: Network) -> Sequence[Entry]:
    """The objectives, then the items of the source as its author nested them."""
    source = network.current_source
    return [*map(_objective, source.goals), *_entries(source.items, 0)]


def _objective(goal: ObjectiveItem) -> Branch:
    objective = goal.objective
    note = remarks(objective.note, objective.name, objective.classes)
    return Branch(typeset(goal_text(goal)), note, _NONE, tuple, item=goal.id, role="the objective")


def _entries(items: Sequence[Item], start: int) -> list[Entry]:
    """`start` is the index of the first constraint that the items expand to."""
    entries: list[Entry] = []
    for item in items:
        indexes = range(start, start + len(item.members))
        # A nameless group of one says nothing that its member does not.
        if isinstance(item, BlockItem | TemplateItem) and (
            item.group.label or len(indexes) != 1 or isinstance(item, RuleItem)
        ):
            entries.append(_branch(item, indexes))
        else:
            entries += indexes
        start = indexes.stop
    return entries


def _branch(item: BlockItem | TemplateItem, indexes: range) -> Branch:
    def children() -> Sequence[Entry]:
        if isinstance(item, BlockItem):
            return _parted(_entries(item.items, indexes.start))
        return _parted(indexes)

    group = item.group
    others = [text for text in (group.name, group.classes) if remarks(text) != group.label]
    unnamed = f"Like {constraint_text(item.members[0])}" if indexes else f"An empty {group.kind}"
    members = np.arange(indexes.start, indexes.stop)
    if isinstance(item, RuleItem):
        unnamed = typeset(remarks(item.rule.text))
        others += [shortened(unnamed, _LONGEST_RULE)] * bool(group.label)
    return Branch(
        group.label or unnamed, remarks(*others), members, children, bool(group.label), item.id
    )


def _parted(entries: Sequence[Entry], start: int = 0) -> Sequence[Entry]:
    """A long list as a few ranges, so that no branch opens on thousands of rows."""
    if len(entries) <= _MOST_CHILDREN:
        return entries
    step = 100
    while len(entries) > 100 * step:
        step *= 100
    parts = {start + at: entries[at : at + step] for at in range(0, len(entries), step)}
    return [
        Branch(f"{at + 1:,} to {at + len(part):,}", "", gather(part), partial(_parted, part, at))
        for at, part in parts.items()
    ]


def gather(entries: Sequence[Entry]) -> Members:
    leaves = np.array([entry for entry in entries if isinstance(entry, int)], dtype=np.intp)
    return np.concatenate([leaves, *(e.members for e in entries if isinstance(e, Branch))])
