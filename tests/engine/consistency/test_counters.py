"""The counters of AC3 and AC2001, against the papers' pseudo-code written with sets and a queue."""

import math
import random
from collections import Counter, deque
from itertools import product

import pytest

import sacgui
from sacgui.model import globals as g


def with_a_queue(network, revise, whole=lambda constraint: False):
    """The main loop, first in, first out. Returns the domains and the number of revisions.

    `revise` narrows the domains, and gives the variables that it changed. A `whole` constraint is
    one entry of the queue, with the variable None.
    """
    domains = {v.name: list(map(int, v.domain)) for v in network.variables}

    def arcs(c, changed=None):
        return [(c, None)] if whole(c) else [(c, x) for x in c.scope if x != changed]

    constraints = network.constraints
    queue, revisions = deque((i, x) for i, c in enumerate(constraints) for _, x in arcs(c)), 0
    while queue and all(domains.values()):
        i, x = queue.popleft()
        revisions += 1
        for y in revise(domains, i, x):
            for j, c in enumerate(constraints):
                if j != i and y in c.scope:
                    queue.extend([(j, z) for _, z in arcs(c, y) if (j, z) not in queue])
    return domains if all(domains.values()) else None, revisions


def by_the_paper(network, resumes):
    """GAC3; or, if a search `resumes` after the last support, GAC2001."""
    counts, last = Counter(), {}

    def has_support(domains, i, x, a):
        c = network.constraints[i]
        valid = list(product(*([a] if y == x else domains[y] for y in c.scope)))
        if (known := last.get((i, x, a), ())) in valid:
            return True
        for candidate in (t for t in valid if t > known):
            counts["checks"] += 1
            if c.holds(dict(zip(c.scope, candidate, strict=True))):
                last[i, x, a] = candidate if resumes else ()
                return True
        return False

    def revise(domains, i, x):
        before, domains[x] = domains[x], [a for a in domains[x] if has_support(domains, i, x, a)]
        return [x] if domains[x] != before else []

    return *with_a_queue(network, revise), counts["checks"]


def equations(seed):
    """Like the `primes` instances, but small."""
    rng, builder = random.Random(seed), sacgui.NetworkBuilder()
    hidden = {str(x): rng.randint(2, 7) for x in builder.array("x", 8, "2..7")}
    for _ in range(5):
        scope, factors = rng.sample(list(hidden), 3), rng.sample([-7, -5, -3, 2, 3, 5, 11], 3)
        total = sum(k * hidden[x] for x, k in zip(scope, factors, strict=True))
        builder.add(g.Sum(tuple(scope), tuple(factors), g.Condition("eq", total)))
    return builder.build()


def tight(seed):
    parameters = {"variables": 8, "values": 6, "density": 0.4, "tightness": 0.62}
    return sacgui.generate("random", parameters, seed=seed)


@pytest.mark.parametrize("family", [tight, equations])
@pytest.mark.parametrize("algorithm", ["ac3", "ac2001"])
def test_revisions_and_checks(algorithm, family):
    removed = 0
    for network in map(family, range(6)):
        result = sacgui.enforce(network, algorithm)
        found = result.domains, result.counters.revisions, result.counters.constraint_checks
        assert found == by_the_paper(network, resumes=algorithm == "ac2001")
        removed += result.removed
    assert removed


def on_bounds(domains, c):
    """Propagate an equation on its bounds. Gives each variable whenever it changes."""
    before = None
    while before != (before := [domains[x] for x in c.terms]):
        terms = list(zip(c.terms, c.coeffs, strict=True))
        ends = {x: sorted([k * domains[x][0], k * domains[x][-1]]) for x, k in terms}
        for x, k in terms:
            least, most = (sum(ends[y][end] for y in ends if y != x) for end in (0, 1))
            kept = [a for a in domains[x] if least <= c.condition.operand - k * a <= most]
            if kept != domains[x]:
                domains[x] = kept
                yield x


def to_gac(domains, c, variables):
    """Likewise, exactly. The sums of the other terms are the bits of an integer."""
    factor = dict(zip(c.terms, c.coeffs, strict=True))
    for x in variables:
        sums, target = 1, c.condition.operand
        for y in factor.keys() - {x}:
            least, earlier, sums = min(factor[y] * a for a in domains[y]), sums, 0
            target -= least
            for a in domains[y]:
                sums |= earlier << factor[y] * a - least
        kept = [a for a in domains[x] if (n := target - factor[x] * a) >= 0 and sums >> n & 1]
        if kept != domains[x]:
            domains[x] = kept
            yield x


@pytest.mark.parametrize(("bounds_first", "expected"), [(True, 268), (False, 271)])
def test_sums_that_are_too_large_to_enumerate(bounds_first, expected, corpus):
    """One call of their propagator changes several variables, and no paper says in which order.

    That order alone decides the count. The propagator narrows the bounds first, which gives 268.
    """
    network = sacgui.load(corpus / "paper" / "primes-20-60-3-1.xml")

    def revise(domains, i, x):
        c = network.constraints[i]
        changed = [*on_bounds(domains, c)] if bounds_first and x is None else []
        return dict.fromkeys([*changed, *to_gac(domains, c, [x] if x else c.scope[::-1])])

    def too_large(c):
        return math.prod(len(network.domain(x)) for x in c.scope) > 2**24

    domains, revisions = with_a_queue(network, revise, too_large)
    result = sacgui.enforce(network, "ac2001")
    assert (domains, revisions) == (result.domains, expected)
    assert result.counters.revisions == 268
