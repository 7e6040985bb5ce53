"""The consistencies, from their definitions. Domains are sets by name, or None when wiped out."""

from functools import cache
from itertools import combinations, permutations, product

from sacgui.model.domains import plain


def domains_of(network):
    return {variable.name: frozenset(variable.domain) for variable in network.variables}


def as_json(network, domains):
    """In the form of `Result.domains`."""
    if domains is None:
        return None
    return {v.name: [plain(a) for a in v.domain if a in domains[v.name]] for v in network.variables}


class Tuples(list):
    """A constraint's allowed tuples. They never change, so their projections can be remembered."""

    def __init__(self, tuples):
        super().__init__(tuples)
        self.projections = {}


@cache
def _tuples(constraint, domains):
    everything = product(*domains)
    scope = constraint.scope
    return Tuples(t for t in everything if constraint.holds(dict(zip(scope, t, strict=True))))


def relations(network, constraints=None):
    """Each constraint's scope and allowed tuples."""
    constraints = network.constraints if constraints is None else constraints
    return [(c.scope, _tuples(c, tuple(map(network.domain, c.scope)))) for c in constraints]


@cache
def _test(constraint):
    """`holds`, as a function of the scope's values that remembers its answers."""
    scope = constraint.scope
    return cache(lambda *values: constraint.holds(dict(zip(scope, values, strict=True))))


def satisfying(constraints, assignments):
    """Those of some assignments that satisfy the constraints."""
    for c in constraints:
        test, scope = _test(c), c.scope
        assignments = [each for each in assignments if test(*map(each.__getitem__, scope))]
    return assignments


def solutions(network):
    partial = [{}]
    for variable in network.variables:
        partial = [{**known, variable.name: a} for known in partial for a in variable.domain]
        known = partial[0].keys() if partial else set()
        due = [c for c in network.constraints if variable.name in c.scope and known >= {*c.scope}]
        partial = satisfying(due, partial)
    return partial if all(c.holds({}) for c in network.constraints if not c.scope) else []


def _supported(tuples, sets):
    """For each column, the values in the tuples that lie within the sets. None if no tuple does."""
    known = getattr(tuples, "projections", {})
    if sets not in known:
        valid = [t for t in tuples if all(map(frozenset.__contains__, sets, t))]
        known[sets] = tuple(map(frozenset, zip(*valid, strict=True))) if valid else None
    return known[sets]


def ac(tables, domains):
    domains, before = domains and dict(domains), None
    while domains != before:
        before = dict(domains)
        for scope, tuples in tables:
            if (kept := _supported(tuples, tuple([domains[x] for x in scope]))) is None:
                return None
            domains.update(zip(scope, kept, strict=True))
    return domains if domains is None or all(domains.values()) else None


def assume(tables, domains, x, a):
    return ac(tables, {**domains, x: frozenset([a])})


def _closure(tables, domains, keeps):
    """Remove the values that fail `keeps(checks, domains, x, a)`, until none does."""
    while domains := ac(tables, domains):
        checks = {(x, a): assume(tables, domains, x, a) for x in domains for a in domains[x]}
        kept = {
            x: frozenset(a for a in domains[x] if keeps(checks, domains, x, a)) for x in domains
        }
        if kept == domains:
            break
        domains = kept
    return domains


def _survives(check, x, a):
    return check is not None and a in check[x]


def sac(tables, domains):
    return _closure(tables, domains, lambda checks, _, x, a: checks[x, a] is not None)


def one_ac(tables, domains):
    def keeps(checks, domains, x, a):
        return all(any(_survives(checks[y, b], x, a) for b in domains[y]) for y in domains)

    return _closure(tables, domains, keeps)


def bisac(tables, domains):
    def keeps(checks, domains, x, a):
        dual = {
            y: frozenset(b for b in domains[y] if _survives(checks[y, b], x, a)) for y in domains
        }
        return ac(tables, dual) is not None

    return _closure(tables, domains, keeps)


def allowed_pairs(tables, domains):
    """For each two variables, the pairs that every constraint on them allows."""
    pairs = {(x, y): set(product(domains[x], domains[y])) for x, y in permutations(domains, 2)}
    for scope, tuples in tables:
        if len(scope) == 2:
            pairs[scope] &= set(tuples)
            pairs[scope[::-1]] &= {t[::-1] for t in tuples}
    return pairs


def path_consistent_pairs(tables, domains):
    pairs, change = allowed_pairs(tables, domains), True
    while change:
        change = False
        for x, y, z in permutations(domains, 3):
            for a, b in list(pairs[x, y]):
                if not any((a, c) in pairs[x, z] and (b, c) in pairs[y, z] for c in domains[z]):
                    pairs[x, y].remove((a, b))
                    change = True
    return pairs


def strong_pc(tables, domains):
    domains = ac(tables, domains)
    return domains and ac(list(path_consistent_pairs(tables, domains).items()), domains)


def pic(tables, domains):
    pairs = allowed_pairs(tables, domains)

    def keeps(_, domains, x, a):
        return all(
            any(
                (a, b) in pairs[x, y] and (a, c) in pairs[x, z] and (b, c) in pairs[y, z]
                for b, c in product(domains[y], domains[z])
            )
            for y, z in combinations([name for name in domains if name != x], 2)
        )

    return _closure(tables + list(pairs.items()), domains, keeps)


def bounds_sac(tables, domains):
    def keeps(checks, domains, x, a):
        return min(domains[x]) < a < max(domains[x]) or checks[x, a] is not None

    return _closure(tables, domains, keeps)


def nsac(tables, domains, radius=1):
    def keeps(_, domains, x, a):
        near = {x}
        for _ in range(radius):
            near = near.union(*(scope for scope, _ in tables if near & set(scope)))
        return assume([t for t in tables if near >= set(t[0])], domains, x, a) is not None

    return _closure(tables, domains, keeps)


def max_rpc(tables, domains, sole_only=False):
    pairs = allowed_pairs(tables, domains)
    beside = {x: {y for scope, _ in tables if x in scope for y in scope} - {x} for x in domains}

    def supported(domains, x, a, y):
        supports = [b for b in domains[y] if (a, b) in pairs[x, y]]
        return (sole_only and len(supports) > 1) or any(
            all(
                any((a, c) in pairs[x, z] and (b, c) in pairs[y, z] for c in domains[z])
                for z in beside[x] & beside[y]
            )
            for b in supports
        )

    def keeps(_, domains, x, a):
        return all(supported(domains, x, a, y) for y in beside[x])

    return _closure(tables, domains, keeps)


def rpc(tables, domains):
    return max_rpc(tables, domains, sole_only=True)


def dual_consistent(tables, domains):
    """The tables and the domains that sCDC leaves."""
    while domains := sac(tables, domains):
        checks = {(x, a): assume(tables, domains, x, a) for x in domains for a in domains[x]}

        def stays(scope, t, checks=checks):
            one, other = zip(scope, t, strict=True)
            return _survives(checks.get(one), *other) and _survives(checks.get(other), *one)

        cut = [(s, [t for t in tuples if len(s) != 2 or stays(s, t)]) for s, tuples in tables]
        if cut == tables:
            break
        tables = cut
    return tables, domains


def scdc(tables, domains):
    return dual_consistent(tables, domains)[1]


def closure(level, network):
    """A level's closure, in the form of `Result.domains`."""
    return as_json(network, level(relations(network), domains_of(network)))
