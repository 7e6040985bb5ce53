"""Equivalent forms of valid networks on which ACE 2.6 would abort.

Where it can be done, a domain is declared wider and narrowed again by a unary table, which sacgui
undoes on reading. What an opened file says, and nobody has changed, is left alone.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace

from sacgui.formats.xcsp3.widening import unpruned
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.domains import MAX_INTEGER, Domain
from sacgui.model.expressions import variables_of
from sacgui.model.network import Network
from sacgui.model.truth import TruthValues

_TABULATED = (3, 4)
"""ACE makes a table of all permutations for an allDifferent of this many variables and values."""


def widened_for_ace(
    network: Network, wider: Mapping[str, Domain], declared: Mapping[str, Domain]
) -> dict[str, Domain]:
    """`wider`, with the further domains that ACE needs. `declared` are the opened file's."""
    changed = {
        v.name
        for v in network.variables
        if v.unpruned is not None or declared.get(v.name) != v.domain
    }
    found = dict(wider)

    def domain(name: str) -> Domain:
        return found[name] if name in found else network.domain(name)

    permutations: list[tuple[str, ...]] = []
    for c in network.constraints:
        if isinstance(c, g.Global) and not changed.isdisjoint(c.scope):
            permutations += _short_lists_that_differ(c)
            # ACE demands that the first and the last variable can each reach the limit.
            if isinstance(c, g.Minimum | g.Maximum) and (limit := _limit_to_reach(c)) is not None:
                for end in (c.terms[0], c.terms[-1]):
                    if isinstance(end, str) and not _reaches(c, *domain(end).codes[[0, -1]]):
                        found[end] = Domain([*domain(end), limit])
    # It cannot optimise over variables that are all declared with one value.
    for objective in network.objectives:
        names = variables_of(objective.terms)
        if all(len(domain(name)) == 1 for name in names):
            before = ((name, unpruned(network.variables[network.index[name]])) for name in names)
            found.update([pair for pair in before if len(pair[1]) > 1][:1])
    # Its table of permutations must hold no value outside a domain. Widening one list can make
    # another need it, and ends since no domain grows past the length of a list.
    while permutations:
        sizes = sum(map(len, found.values()))
        for names in permutations:
            domains = list(map(domain, names))
            if all(len(d) <= len(names) and not d.symbols for d in domains):
                values = {value for d in domains for value in d}
                if len(values) == len(names):
                    found.update((x, Domain(values)) for x in names if len(domain(x)) < len(values))
        if sizes == sum(map(len, found.values())):
            break
    return found


def restated_for_ace(network: Network) -> Network:
    """In a pruned network, the comparisons that no wider domain mends, as `in` a range."""
    if all(variable.unpruned is None for variable in network.variables):
        return network
    bounds = TruthValues(network.domain).bounds

    def restated(c: Constraint) -> Constraint:
        if isinstance(c, g.Minimum | g.Maximum) and (limit := _limit_to_reach(c)) is not None:
            spans = list(map(bounds, c.terms))
            if _reaches(c, *spans[0]) and _reaches(c, *spans[-1]):
                return c
            low = limit if isinstance(c, g.Maximum) else min(limit, *(s[0] for s in spans))
            high = limit if isinstance(c, g.Minimum) else max(limit, *(s[1] for s in spans))
            if max(-low, high) <= MAX_INTEGER:
                return replace(c, condition=g.Condition("in", range(int(low), int(high) + 1)))
        if isinstance(c, g.NValues) and c.terms and type(c.condition.operand) is int:
            counts = range(0 if c.excepted else 1, len(c.terms) + 1)
            if not any(map(c.condition.admits, counts)):
                return replace(c, condition=g.Condition("in", range(counts.stop, counts.stop + 1)))
        return c

    constraints = tuple(map(restated, network.constraints))
    return (
        network if constraints == network.constraints else replace(network, constraints=constraints)
    )


def _limit_to_reach(c: g.Minimum | g.Maximum) -> int | None:
    """k, for `maximum >= k` and for `minimum <= k`, however they are written."""
    steps = {"ge": 0, "gt": 1} if isinstance(c, g.Maximum) else {"le": 0, "lt": -1}
    operator, operand = c.condition.operator, c.condition.operand
    if operator in steps and type(operand) is int and abs(operand) < MAX_INTEGER:
        return operand + steps[operator]
    return None


def _reaches(c: g.Minimum | g.Maximum, low: float, high: float) -> bool:
    limit = _limit_to_reach(c) or 0
    return high >= limit if isinstance(c, g.Maximum) else low <= limit


def _short_lists_that_differ(c: g.Global) -> Iterator[tuple[str, ...]]:
    lists: list[g.Terms] = []
    if isinstance(c, g.AllDifferent) and not c.excepted:
        lists = [c.terms]
    elif isinstance(c, g.AllDifferentMatrix) and not c.excepted:
        lists = [part.terms for part in c.parts()]
    elif isinstance(c, g.NValues) and c.condition == g.Condition("eq", len(c.terms)):
        lists = [c.terms]
    for terms in lists:
        if len(terms) in _TABULATED and terms == (names := variables_of(terms)):
            yield names
