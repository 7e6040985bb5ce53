"""A model's parameters and rules, kept in a versioned comment that other solvers pass over.

The file states every constraint in full. On reading, each rule is expanded again, and takes over
the element that says the same. A rule that finds none is dropped with a notice.
"""

from __future__ import annotations

import json
import re
from collections import deque
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import takewhile
from typing import Any, NamedTuple

from sacgui.formats.xcsp3.constraints_out import ConstraintWriter
from sacgui.formats.xcsp3.extras import Extras
from sacgui.formats.xcsp3.for_ace import restated_for_ace
from sacgui.formats.xcsp3.legalising import Identifiers
from sacgui.formats.xcsp3.objectives_out import objective_node
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError
from sacgui.model.groups import Group
from sacgui.model.limits import CONSTRAINTS
from sacgui.model.literals import integers, quoted, runs
from sacgui.model.network import Network, Objective
from sacgui.model.notices import RULES_IGNORED, Notice, subjects_of, topic_of
from sacgui.model.rules.objectives import objective_of
from sacgui.model.rules.rule import Rule
from sacgui.model.source.array_edits import gather_array, gatherable
from sacgui.model.source.declaring import declared_domains, shape_of
from sacgui.model.source.items import BlockItem, Declaration, Item, RuleItem, TemplateItem, walk
from sacgui.model.source.parameters import Value, check_parameter_name, parameter_value
from sacgui.model.source.rule_items import notices_of
from sacgui.model.source.tree import Place, Source, expanded
from sacgui.model.truth import TruthValues

VERSION = 1

_OPENING = re.compile(rb"<!--\s*sacgui\s+rules\s+([0-9]{1,9})(?![0-9])")
_MOST_FAILURES = 10
"""After so many rules that do not match, no more are tried: each may take a while to refuse."""


class _StoredRule(NamedTuple):
    text: str
    name: str = ""
    at: int = 0
    """The index of its first constraint. It is looked for there first."""
    kept: str | None = None
    """The positions of its members among all that the rule gives, if some were removed."""
    changed: str = ""
    """The positions of those that were changed on their own."""


class _Stored(NamedTuple):
    parameters: dict[str, Value]
    declared: dict[str, Declaration]
    arrays: list[str]
    rules: list[_StoredRule]
    objectives: list[str]
    pruned: bool


def rules_comment(network: Network, arrays: Sequence[str]) -> str:
    """The comment's text, or nothing. `arrays` are those that the file can declare as arrays."""
    source = restated_for_ace(network).current_source
    declared = [
        f"{json.dumps(name)}: {json.dumps({k: v for k, v in typed._asdict().items() if v})}"
        for name, typed in source.declared.items()
    ]
    parameters = [f"{json.dumps(n)}: {json.dumps(value)}" for n, value in source.parameters.items()]
    rules = [json.dumps(_entry(item, source.place(item.id).start)) for item in source.rules]
    goals = [goal.rule.text if goal.rule else "" for goal in source.goals]
    entries = [
        f'"{key}": {opening}\n      ' + ",\n      ".join(lines) + closing
        for key, lines, (opening, closing) in (
            ("parameters", parameters, ("{", "}")),
            ("variables", declared, ("{", "}")),
            ("rules", rules, ("[", "]")),
        )
        if lines
    ]
    entries += [f'"objectives": {json.dumps(goals)}'] * any(goals)
    if not entries:
        return ""
    if undeclared := [array.name for array in network.arrays if array.name not in arrays]:
        entries.append(f'"arrays": {json.dumps(undeclared)}')
    entries += ['"pruned": true'] * source.pruned
    body = ",\n     ".join(entries).replace("--", "-\\u002d").replace("<!", "<\\u0021")
    return f" sacgui rules {VERSION}\n    {{{body}}}\n  "


def is_rules_comment(text: str) -> bool:
    return _OPENING.match(b"<!--" + text[:200].encode()) is not None


def is_unreadable(data: bytes) -> bool:
    """Whether the file has a comment that is damaged or of a later version."""
    return isinstance(_stored(data), str)


def restore_rules(network: Network, data: bytes) -> Network:
    """The network with the parameters and rules of the text that it was read from."""
    stored = _stored(data)
    if stored is None:
        return network
    if not isinstance(stored, str) and any(map(network.declarations.has, stored.parameters)):
        stored = "names a parameter like a variable or a value"
    if isinstance(stored, str):
        said = f"The comment with the parameters and rules {stored}"
        return _noting(
            network, f"{said}, and was ignored.", f"{said}. A new one may take its place."
        )
    for array in gatherable(network) if stored.arrays else ():
        network = gather_array(network, array.name) if array.name in stored.arrays else network
    source = replace(network.current_source, parameters=stored.parameters, pruned=stored.pruned)
    restorer = _Restorer(replace(network, source=source))
    network = restorer.restored(stored)
    if not (failed := restorer.failed):
        return network
    what = failed[0] + f" and {len(failed) - 1:,} more" * (len(failed) > 1)
    notice = (
        f"The file has been changed so that it no longer matches {what}. "
        "Its variables and constraints were read as they stand."
    )
    return _noting(network, notice, f"The file's comment will lose {what}, which no longer holds.")


def _entry(item: RuleItem, start: int) -> dict[str, Any]:
    entry: dict[str, Any] = {"text": item.rule.text, "name": item.group.note, "at": start}
    changed = [n for n, row in zip(item.numbers, item.rows, strict=True) if row is None]
    entry["changed"] = " ".join(runs(changed))
    entry = {key: held for key, held in entry.items() if held}
    if list(item.numbers) != list(range(len(item.values))):
        entry["kept"] = " ".join(runs(item.numbers))
    return entry


def _stored(data: bytes) -> _Stored | str | None:
    """What the file's last comment of this kind holds, or what is wrong with it."""
    for opening in deque(_OPENING.finditer(data), maxlen=1):
        if int(opening[1]) > VERSION:
            return "comes from a newer version of sacgui"
        try:
            return _checked(json.loads(data[opening.end() : data.index(b"-->", opening.end())]))
        except (ValueError, TypeError, AttributeError, RecursionError, InputError):
            return "is damaged"
    return None


def _checked(held: Any) -> _Stored:
    parameters = {}
    for name, value in held.pop("parameters", {}).items():
        check_parameter_name(name)
        parameters[name] = parameter_value(name, value)
    declared = {
        name: Declaration(
            tuple(typed.get("sizes", ())),
            typed.get("domain", ""),
            tuple((cells, domain) for cells, domain in typed.get("slices", ())),
        )
        for name, typed in held.pop("variables", {}).items()
    }
    rules = [_StoredRule(**entry) for entry in held.pop("rules", ())]
    arrays, objectives = list(held.pop("arrays", ())), list(held.pop("objectives", ()))
    texts = [
        *arrays,
        *objectives,
        *(t for r in rules for t in (r.text, r.name, r.kept or "", r.changed)),
    ]
    for typed in declared.values():
        texts += [*typed.sizes, typed.domain, *(text for pair in typed.slices for text in pair)]
    "".join(texts).encode()  # Raises for what is not text, and for half a character.
    pruned = bool(held.pop("pruned", False))
    if held or any(type(rule.at) is not int for rule in rules):
        raise ValueError
    return _Stored(parameters, declared, arrays, rules, objectives, pruned)


def _noting(network: Network, notice: str, loss: str) -> Network:
    source = network.current_source
    assert source.original is not None
    original = replace(source.original, losses=(*source.original.losses, loss))
    notices = (*network.notices, Notice(notice, (), RULES_IGNORED))
    return replace(network, notices=notices, source=replace(source, original=original))


class _Restorer:
    def __init__(self, network: Network) -> None:
        self._network, self._source = network, network.current_source
        self._truth = TruthValues(network.domain)
        self._writer = ConstraintWriter(network, Identifiers(), Extras())
        self._found: dict[int, RuleItem] = {}
        """By the id of the item that the rule takes the place of."""
        self._taken: dict[int, int] = {}
        """The id of the rule that each item has become a part of."""
        self._empty: list[tuple[int, RuleItem]] = []
        self._notices: list[str] = []
        self._by_size: dict[int, list[Place]] = {}
        self._by_start: dict[tuple[int, int], list[Place]] = {}
        # A block that holds nothing but a rule comes after that rule.
        for place in sorted(self._source.places.values(), key=lambda place: -len(place.blocks)):
            self._by_size.setdefault(len(place.item.members), []).append(place)
            self._by_start.setdefault((place.start, len(place.item.members)), []).append(place)
        self.failed: list[str] = []

    def restored(self, stored: _Stored) -> Network:
        declared = {n: typed for n, typed in stored.declared.items() if self._declares(n, typed)}
        for rule in stored.rules:
            if len(self.failed) >= _MOST_FAILURES or not self._place(rule):
                self.failed.append(f"the rule {quoted(rule.name or rule.text)}")
        goals = list(self._source.goals)
        for i, text in enumerate(stored.objectives):
            if text and i < len(goals) and (typed := self._typed(text, goals[i].objective)):
                goals[i] = replace(goals[i], rule=typed)
            elif text:
                self.failed.append(f"the objective {quoted(text)}")
        source = self._with_empty_rules(
            self._source.mapped(lambda item: (self._in_place_of(item),))
        )
        source = replace(source, goals=tuple(goals), declared=declared)
        notices = (*map(self._redirected, self._network.notices), *self._notices)
        return expanded(self._network, source, notices=notices)

    def _in_place_of(self, item: Item) -> Item:
        return self._found.get(item.id, item)

    def _redirected(self, notice: str) -> str:
        about = [self._taken.get(s, s) if isinstance(s, int) else s for s in subjects_of(notice)]
        return Notice(notice, about, topic_of(notice)) if about else notice

    def _with_empty_rules(self, source: Source) -> Source:
        if not self._empty:
            return source
        items: list[Item] = []
        start, waiting = 0, deque(self._empty)
        for item in source.items:
            while waiting and waiting[0][0] <= start:
                items.append(waiting.popleft()[1])
            items.append(item)
            start += len(item.members)
        items += [item for _, item in waiting]
        return replace(source, items=tuple(items), next_id=source.next_id + len(self._empty))

    def _declares(self, name: str, typed: Declaration) -> bool:
        known = self._network.declarations
        array, parameters = known.arrays.get(name), self._source.parameters
        with suppress(InputError):
            there = array is not None or name in known.domains
            if there and shape_of(name, typed.sizes, parameters) == (array.shape if array else ()):
                declared_domains(name, array, typed, parameters)
                return True
        self.failed.append(f"the declaration of {quoted(name)}")
        return False

    def _typed(self, text: str, objective: Objective) -> Rule | None:
        with suppress(InputError):
            rule = Rule(text, place="the objective")
            given = objective_of(rule, objective.minimize, self._network.declarations)
            given = replace(given, terms=tuple(map(self._truth.explicit_term, given.terms)))
            if objective_node(given) == objective_node(objective):
                return rule
        return None

    def _place(self, stored: _StoredRule) -> bool:
        """Whether the rule matches an item, or makes no constraint."""
        try:
            rule = Rule(stored.text, stored.name)
            plan = rule.planned(self._network.declarations)
            numbers: Sequence[int] = range(plan.members)
            if stored.kept is not None:
                numbers = integers(stored.kept, CONSTRAINTS).tolist()
            changed = set(integers(stored.changed, CONSTRAINTS).tolist())
            fits = len(set(numbers)) == len(numbers) and set(numbers) <= set(range(plan.members))
            if not fits or (numbers and len(numbers) not in self._by_size):
                return False
            expansion = plan.make()
        except InputError:
            return False
        rows = tuple([None if n in changed else expansion.indexes[n] for n in numbers])
        group = Group("rule", note=stored.name)
        number = self._source.next_id + len(self._empty)
        item = RuleItem(
            number,
            group,
            None,
            rows,
            (),
            numbers,
            plan.members,
            rule=rule,
            values=expansion.indexes,
        )
        if not numbers:
            self._empty.append((stored.at, item))
            self._notices += notices_of(number, expansion)
            return True
        likeliest = self._by_start.get((stored.at, len(numbers)), [])
        for old, blocks, _ in (*likeliest, *self._by_size[len(numbers)]):
            inside = [each.id for each, _ in walk([old])]
            if not self._taken.keys().isdisjoint(inside):
                continue
            found = (
                read if n in changed else self._as_given(read, expansion.constraints[n])
                for read, n in zip(old.members, numbers, strict=True)
            )
            if len(members := list(filter(None, takewhile(bool, found)))) == len(numbers):
                self._taken.update(dict.fromkeys(inside, old.id))
                self._found[old.id] = _taking_over(item, old, blocks, members)
                return True
        return False

    def _as_given(self, read: Constraint, given: Constraint) -> Constraint | None:
        """The writer may spell a constraint otherwise, so in doubt the two are written."""
        if read.scope == given.scope and read.says(given):
            return read
        write = self._writer.alone
        if set(read.scope) == set(given.scope) and write(self._truth.explicit(given)) == write(
            read
        ):
            return given.labelled(line=read.line, **read.labels())
        return None


def _taking_over(
    rule: RuleItem, old: Item, blocks: tuple[BlockItem, ...], members: list[Constraint]
) -> RuleItem:
    """The rule, with the id, the place and the constraints of what was read."""
    group = replace(
        rule.group, parent=blocks[-1].group if blocks else None, line=old.members[0].line
    )
    if isinstance(old, BlockItem):
        group = replace(group, name=old.group.name, classes=old.group.classes)
    if isinstance(old, BlockItem | TemplateItem):
        group = replace(group, line=old.group.line)
    grouped = tuple([member.labelled(group=group) for member in members])
    return replace(rule, id=old.id, group=group, constraints=grouped)
