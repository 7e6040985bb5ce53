"""Finds the domains that a file must declare wider than a pruned network has them.

A valid file has no empty domain, and no symbol that is in no domain. The writer narrows each
widened domain again with a unary table, so the meaning stays the same.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.network import Network, Variable
from sacgui.model.validation import comparable_groups, outcomes

# ACE 2.6 aborts on these when their variables' domains are narrower than it expects.
_NEED_UNPRUNED = (g.Regular, g.Count, g.Cardinality, g.Channel)


def symbols_of(domains: Iterable[Domain]) -> list[Symbol]:
    return list(dict.fromkeys(s for domain in dict.fromkeys(domains) for s in domain.symbols))


def wider_domains(network: Network) -> dict[str, Domain]:
    """The domain to declare, for each variable where it is not the variable's own."""
    need_unpruned = {
        name for c in network.constraints if isinstance(c, _NEED_UNPRUNED) for name in c.scope
    }
    domains = {
        v.name: unpruned(v) if v.name in need_unpruned or not len(v.domain) else v.domain
        for v in network.variables
    }
    empty = [name for name, domain in domains.items() if not len(domain)]
    groups = _symbolic_groups(network, bool(empty))
    declared = symbols_of(domains.values())
    used = [term for group in groups for term in group if isinstance(term, Symbol)]
    if any(isinstance(constraint, Extension) for constraint in network.constraints):
        used += symbols_of(unpruned(v) for v in network.variables if v.domain.symbols)
    every = list(dict.fromkeys([*declared, *used]))
    symbolic = _spread({name for name, domain in domains.items() if domain.symbols}, groups)
    domains.update((name, Domain(every if name in symbolic else [0, 1])) for name in empty)
    if len(every) > len(declared) or not _met_in_order(domains.values()):
        host = next((name for name in domains if name in symbolic), None)
        if host is None:
            raise InputError(f"the symbol {every[0]} is used, and no variable has symbols")
        domains[host] = Domain([*domains[host], *every])
    return {name: d for name, d in domains.items() if len(d) > len(network.domain(name))}


def unpruned(variable: Variable) -> Domain:
    """The domain before pruning, unless the variable was edited since."""
    before, now = variable.unpruned, variable.domain
    if before is None or before is now:
        return now
    return before if before.subset(now.positions(before.codes) >= 0) == now else now


def _met_in_order(domains: Iterable[Domain]) -> bool:
    """ACE 2.6 numbers symbols as it meets them, and fails unless each sorted domain increases."""
    numbers: dict[str, int] = {}
    for domain in dict.fromkeys(domains):
        met = [numbers.setdefault(name, len(numbers)) for name in sorted(map(str, domain.symbols))]
        if met != sorted(met):
            return False
    return True


def _symbolic_groups(network: Network, any_empty: bool) -> list[list[Term]]:
    """The groups of terms that are compared with each other and with no number."""

    def matters(c: Constraint) -> bool:
        if isinstance(c, Intension):
            return any_empty or max(c.relation.constants, default=0) > MAX_INTEGER
        return not isinstance(c, Extension)

    groups = (
        list(outcomes(group))
        for constraint in filter(matters, network.constraints)
        for _, group in comparable_groups(constraint)
    )
    return [group for group in groups if int not in map(type, group)]


def _spread(symbolic: set[str], groups: list[list[Term]]) -> set[str]:
    """The variables that are compared, however indirectly, with something symbolic."""
    groups_of = defaultdict(list)
    for group in groups:
        for term in group:
            groups_of[term if isinstance(term, str) else isinstance(term, Symbol)].append(group)
    pending: list[str | bool] = [*symbolic, True]
    found = set(symbolic)
    while pending:
        for group in groups_of.pop(pending.pop(), ()):
            fresh = {term for term in group if isinstance(term, str)} - found
            found |= fresh
            pending += fresh
            group.clear()
    return found
