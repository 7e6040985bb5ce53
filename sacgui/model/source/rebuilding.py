"""Builds again the parts of a network that read a changed parameter or array, and no others."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np

from sacgui.model import globals as g
from sacgui.model import limits
from sacgui.model.constraints import Constraint
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import variables_of
from sacgui.model.network import Array, Network, Variable
from sacgui.model.notices import Notice, subjects_of, topic_of
from sacgui.model.rules.declarations import Declarations
from sacgui.model.source.constraint_edits import with_members
from sacgui.model.source.declaring import (
    Parameters,
    declaration_of,
    declared_domains,
    names_read,
    resized,
    shape_of,
)
from sacgui.model.source.items import Declaration, Item, ObjectiveItem, RuleItem
from sacgui.model.source.rule_items import (
    EMPTY_RULE,
    carried_over,
    goal_of,
    named,
    notices_of,
    rule_item,
)
from sacgui.model.source.tree import Source, expanded, same
from sacgui.model.validation import Validator

ODD_DOMAIN = "odd domain"
"""The topic of a notice that a declared range has no values, or no longer holds a given."""


def rebuilt(
    network: Network,
    *,
    parameters: Parameters | None = None,
    declared: Mapping[str, Declaration] | None = None,
    overridden: Collection[str] = (),
) -> Network:
    """The network under other `parameters`, and with some arrays or variables `declared` anew.

    A variable keeps a domain of its own, unless it is `overridden`. A constraint that no rule
    gives goes when one of its variables does. Raises InputError if a rule then fails.
    """
    source, declared = network.current_source, declared or {}
    parameters = source.parameters if parameters is None else parameters
    every = {*parameters, *source.parameters}
    changed = {name for name in every if parameters.get(name) != source.parameters.get(name)}
    if source.pruned and (used := sorted(changed & parameters_in_use(source))):
        raise InputError(
            f"values were filtered out of this network, which holds for the present {used[0]} "
            "only. Change the parameter in the model from before the filtering"
        )
    readers = {name: d for name, d in source.declared.items() if names_read(d, changed)}
    variables = _Variables(network, parameters, set(overridden))
    for name, typed in (readers | dict(declared)).items():
        variables.declare(name, typed)
    listed, arrays = variables.listed(), tuple(variables.arrays.values())
    known = Declarations({v.name: v.domain for v in listed}, arrays, parameters)
    known.reuse(network.declarations, changed | variables.changed)
    source = replace(source, parameters=parameters, declared=variables.declared)
    source, notices = _with_rules(source, known, changed | variables.changed, network.notices)
    source = _without(source, variables.gone, variables.retyped, known)
    redone = set(readers) | set(declared)
    firsts = {name for name in network.index if network.stem(name) in redone} if notices else set()
    notices = [n for n in notices if topic_of(n) != ODD_DOMAIN or not subjects_of(n) & firsts]
    gone = variables.gone
    return expanded(
        network,
        source,
        variables=network.variables if same(listed, network.variables) else listed,
        arrays=network.arrays if same(arrays, network.arrays) else arrays,
        positions={n: at for n, at in network.positions.items() if n not in gone},
        notices=(*notices, *variables.notices),
    )


def parameters_in_use(source: Source) -> set[str]:
    rules = [item.rule for item in source.rules] + [g.rule for g in source.goals if g.rule]
    used = {name for rule in rules for name in rule.reads if name in source.parameters}
    return used.union(*(names_read(d, source.parameters) for d in source.declared.values()))


class _Variables:
    """Works out the variables of the arrays that are declared anew."""

    def __init__(self, network: Network, parameters: Parameters, overridden: set[str]) -> None:
        self._network, self._parameters, self._overridden = network, parameters, overridden
        self._new: dict[str, list[Variable]] = {}
        self._stems: dict[str, str] = {}
        """The array that each variable to be replaced was in, or its own name."""
        self.arrays = {array.name: array for array in network.arrays}
        self.declared = dict(network.current_source.declared)
        self.gone: set[str] = set()
        self.retyped: set[str] = set()
        """The variables that had numbers and now have symbols, or the other way round."""
        self.changed: set[str] = set()
        """The arrays, variables and symbols that now mean something else in a rule."""
        self.notices: list[str] = []

    def declare(self, name: str, typed: Declaration) -> None:
        network, old = self._network, self.arrays.get(name)
        array, before = None, {}
        if typed.sizes:
            shape = shape_of(name, typed.sizes, self._parameters)
            array = self.arrays[name] = resized(old, shape) if old else Array(name, shape)
        domains, typed = declared_domains(name, array, typed, self._parameters)
        if old or name in network.index:
            before = declared_domains(name, old, declaration_of(network, name), network.parameters)[
                0
            ]
        self.declared[name] = typed
        if not typed.slices and not names_read(typed, self._parameters):
            del self.declared[name]
        self._stems.update((cell, name) for cell in before if cell in network.index)
        self.gone.update(cell for cell in before if cell not in domains and cell in network.index)
        self._new[name] = made = []
        for cell, domain in domains.items():
            if cell in before and cell in network.index:
                made.append(
                    self._updated(
                        network.variables[network.index[cell]], before[cell], domain, name
                    )
                )
            elif cell in network.index:
                raise InputError(f"there is a variable named {cell} already, outside the array")
            elif cell not in before:  # Otherwise it is an undefined cell, and stays one.
                made.append(Variable(cell, domain))
        if array is not old:
            self.changed.add(name)
        if empty := next((v.name for v in made if not len(v.domain)), None):
            said = f"The domain of {empty} has no values, so the network has no solution."
            self.notices.append(Notice(said, [empty], ODD_DOMAIN))
        own = (v for v in made if v.domain is not domains[v.name] and v.domain != domains[v.name])
        if stray := [v for v in own if _within(v, before[v.name]) > _within(v, domains[v.name])]:
            more = f" and {len(stray) - 1:,} more" * (len(stray) > 1)
            said = (
                f"When the domain of {name} changed, the values given to {stray[0].name}{more} "
                "were kept, although they lie outside the new domain."
            )
            self.notices.append(Notice(said, [v.name for v in stray], ODD_DOMAIN))

    def _updated(self, variable: Variable, before: Domain, domain: Domain, stem: str) -> Variable:
        own = variable.domain != before and variable.name not in self._overridden
        if own or variable.domain == domain:
            return variable
        if variable.domain.symbols or domain.symbols:
            self.changed.update(s.name for s in variable.domain.symbols if s not in domain.symbols)
            if not (variable.domain.symbols and domain.symbols):
                self.retyped.add(variable.name)
                self.changed.add(stem)
        return Variable(variable.name, domain, variable.note, None, variable.classes)

    def listed(self) -> tuple[Variable, ...]:
        """Cells stay where they are. Those of a resized array stand where its first one did."""
        if not self._new:
            return self._network.variables
        found: list[Variable] = []
        waiting = dict(self._new)
        in_place = {v.name: v for n, new in self._new.items() if n not in self.changed for v in new}
        for variable in self._network.variables:
            stem = self._stems.get(variable.name)
            if stem is None or variable.name in in_place:
                found.append(in_place.get(variable.name, variable))
                waiting.pop(stem or "", None)
            else:
                found += waiting.pop(stem, ())
        found += [variable for new in waiting.values() for variable in new]
        limits.VARIABLES.check(len(found))
        limits.VALUES.check(sum(len(variable.domain) for variable in found))
        return tuple(found)


def _within(variable: Variable, domain: Domain) -> bool:
    return bool(np.isin(variable.domain.codes, domain.codes).all())


def _with_rules(
    source: Source, known: Declarations, changed: set[str], notices: Sequence[str]
) -> tuple[Source, list[str]]:
    """All the rules are measured before any is expanded, so that a refusal is quick."""
    stale = [item for item in source.rules if not item.rule.reads.isdisjoint(changed)]
    plans = {item.id: named(item).planned(known) for item in stale}
    if plans:
        others = len(source.constraints) - sum(len(item.members) for item in stale)
        limits.CONSTRAINTS.check(others + sum(plan.members for plan in plans.values()))
        limits.TERMS.check(others + sum(plan.size for plan in plans.values()))
    goals = tuple(
        goal_of(goal, known) if goal.rule and not goal.rule.reads.isdisjoint(changed) else goal
        for goal in source.goals
    )
    said = [n for n in notices if topic_of(n) != EMPTY_RULE or not subjects_of(n) & plans.keys()]

    def change(item: Item) -> Sequence[Item]:
        if item.id not in plans or not isinstance(item, RuleItem):
            return (item,)
        expansion = plans[item.id].make()
        said.extend(notices_of(item.id, expansion))
        return (carried_over(item, rule_item(item.id, item.group, item.rule, expansion)),)

    return replace(source.mapped(change), goals=goals), said


def _without(source: Source, gone: set[str], retyped: set[str], known: Declarations) -> Source:
    """Drops what mentions a variable that has gone, and checks what mentions a retyped one."""
    if gone:
        lost: dict[int, Constraint | None] = {
            i: None for i, c in enumerate(source.constraints) if not gone.isdisjoint(c.scope)
        }
        source = replace(
            with_members(source, lost) if lost else source,
            goals=tuple(goal for goal in source.goals if gone.isdisjoint(_scope(goal))),
            former_names={a: b for a, b in source.former_names.items() if a not in gone},
        )
    validator = Validator(known.domains)
    for c in source.constraints if retyped else ():
        if not retyped.isdisjoint(c.scope):
            validator.check(c)
    for goal in source.goals:
        if goal.objective.kind != "nValues" and (names := retyped & set(_scope(goal))):
            validator.check(g.Sum(tuple(sorted(names)), (1,) * len(names), g.Condition("eq", 0)))
    return source


def _scope(goal: ObjectiveItem) -> tuple[str, ...]:
    return variables_of(goal.objective.terms + goal.objective.coeffs)
