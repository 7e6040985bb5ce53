"""Small random networks, and the definitions that their encodings are held to."""

import random
from itertools import combinations, product

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import own_options
from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.model.constraints import Extension
from sacgui.model.domains import Domain
from sacgui.model.network import Network, Variable
from sacgui.model.relations import Table
from tests.engine.naive import domains_of, satisfying

ANY_ARITY = [
    Scheme("direct"),
    *(Scheme("k-ac", k=k) for k in range(3)),
    Scheme("mixed"),
    Scheme("mixed", thresholds=(2,)),
    Scheme("mixed", thresholds=(0,)),
]
BINARY_ONLY = [
    Scheme("support"),
    *(Scheme("ij", i=i, j=j) for i, j in [(1, 1), (1, 2), (2, 1), (1, 3), (2, 2), (3, 1)]),
]
CASES = [(s, 4) for s in ANY_ARITY] + [(s, 2) for s in ANY_ARITY + BINARY_ONLY]
"""Schemes, each with a largest arity to try it on."""


def network_of(domains, *constraints):
    return Network(tuple(Variable(x, Domain(d)) for x, d in domains.items()), constraints)


def table(scope, rows, supports=True):
    return Extension(tuple(scope), Table.of(rows, len(scope), supports))


def table_network(seed, arity, variables=5, constraints=7):
    """Tables of every arity up to `arity`. Scopes recur, in any order."""
    rng = random.Random(seed)
    domains = {f"x{i}": rng.sample(range(-2, 3), rng.choice([2, 3, 3])) for i in range(variables)}
    tables = []
    for width in [
        arity,
        *rng.choices([1, 2, 2, 2, 2, arity, max(2, arity - 1)], k=constraints - 1),
    ]:
        scope = rng.sample(sorted(domains), width)
        looseness = rng.uniform(0.55, 0.95)
        rows = [row for row in product(*map(domains.get, scope)) if rng.random() < looseness]
        tables.append(table(scope, rows))
    return network_of(domains, *tables)


def colouring_network(seed):
    """Cliques of differences hide more from arc consistency than random tables do."""
    rng = random.Random(seed)
    domains = {f"x{i}": rng.sample(range(3), rng.choice([2, 3, 3])) for i in range(5)}
    edges = rng.sample(list(combinations(domains, 2)), 8)
    return network_of(domains, *(table(edge, [(0, 0), (1, 1), (2, 2)], False) for edge in edges))


def options_of(scheme):
    return Options(
        encoding=scheme.name,
        decompose=scheme.decompose,
        **{f: getattr(scheme, f) for f in own_options(scheme.name)},
    )


def clauses_of(network, scheme):
    return [clause for block in Encoding(network, scheme).blocks() for clause in split(block)]


def instantiations(domains, names):
    return [dict(zip(names, row, strict=True)) for row in product(*map(domains.get, names))]


def unit_closure(clauses, units=()):
    """The literals that unit propagation makes true, or None after a conflict."""
    true = set(units)
    while True:
        left = [[x for x in c if -x not in true] for c in clauses if true.isdisjoint(c)]
        found = {clause[0] for clause in left if len(clause) == 1}
        if [] in left or any(-literal in found for literal in found):
            return None
        if not found:
            return true
        true |= found


def unit_domains(network, clauses, assigned=None):
    true = unit_closure(clauses, [network.value_number(*p) + 1 for p in (assigned or {}).items()])
    if true is None:
        return None
    domains = domains_of(network).items()
    return {x: {a for a in d if -network.value_number(x, a) - 1 not in true} for x, d in domains}


def closure(network, keeps, assigned=None):
    """The domains once `keeps(network, domains, x, a)` holds of all values; None if one empties."""
    domains = domains_of(network) | {x: {a} for x, a in (assigned or {}).items()}
    while all(domains.values()):
        kept = {x: {a for a in d if keeps(network, domains, x, a)} for x, d in domains.items()}
        if kept == domains:
            return domains
        domains = kept
    return None


def _extends(constraints, domains, names):
    return bool(satisfying(constraints, instantiations(domains, names)))


def arc_consistent(network, domains, x, a):
    on_x = [c for c in network.constraints if x in c.scope]
    return all(_extends([c], domains | {x: {a}}, c.scope) for c in on_x)


def forward_checked(network, domains, x, a):
    ready = [c for c in network.constraints if all(y == x or len(domains[y]) == 1 for y in c.scope)]
    return all(_extends([c], domains | {x: {a}}, c.scope) for c in ready if x in c.scope)


def inverse_consistent(j):
    """(1,j)-consistency, over every set of variables."""

    def keeps(network, domains, x, a):
        for others in combinations(domains.keys() - {x}, j):
            inside = [c for c in network.constraints if {x, *others}.issuperset(c.scope)]
            if not _extends(inside, domains | {x: {a}}, [x, *others]):
                return False
        return True

    return keeps
