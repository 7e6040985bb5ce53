"""One harness for every kind of constraint, against brute force."""

import os

import numpy as np
import pytest

from sacgui.engine.lowering.dense import allowed
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from sacgui.engine.runtime.control import Control
from sacgui.model.network import Network
from tests.engine import naive
from tests.engine.kinds import EXACT_WHEN_TIDY, OTHERS, Draw
from tests.engine.lowering.sizes import HUGE, LARGE
from tests.engine.networks import propagation

KINDS = EXACT_WHEN_TIDY | OTHERS
SEEDS = range(int(os.environ.get("SACGUI_SEEDS", 8)))
REQUESTS = {"small": None, "large": Request(limits=LARGE), "huge": Request(limits=HUGE)}


def count_solutions(p, x=0):
    """By propagation alone, which must decide each full assignment."""
    if x == len(p.sizes):
        return 1
    found = 0
    for value in p.values_of(x):
        mark = p.state.top
        found += p.assume(value) and count_solutions(p, x + 1)
        p.leave(mark)
    return found


def check(network, request):
    """Sound at the root and below it, GAC where it claims to be, and exact on full assignments."""
    (constraint,) = network.constraints
    if constraint.scope:
        used = tuple(v for v in network.variables if v.name in constraint.scope)
        network = Network(used, network.constraints)
    tables, domains = naive.relations(network), naive.domains_of(network)
    p, rng = propagation(network, request), np.random.default_rng(0)
    p.logging, exact = False, not p.problem.inexact
    consistent = p.establish()
    if constraint.scope:
        assert (consistent and count_solutions(p)) == len(tables[0][1])
    else:
        assert consistent == bool(tables[0][1])
    while constraint.scope:
        expected = naive.ac(tables, domains)
        alive = set(map(network.value_at, p.values() if consistent else ()))
        supported = {(x, a) for x in expected or () for a in expected[x]}
        assert supported == alive if exact else supported <= alive
        if expected is None or all(len(values) == 1 for values in expected.values()):
            break
        x, a = sorted(supported)[rng.integers(len(supported))]
        domains = {**domains, x: domains[x] - {a}}
        p.discard([network.value_number(x, a)])
        consistent = p.propagate()
    return exact


@pytest.mark.parametrize("size", REQUESTS)
@pytest.mark.parametrize("kind", KINDS)
def test_against_brute_force(kind, size):
    for seed in SEEDS:
        for tidy in (True, False):
            draw = Draw(seed, tidy)
            network = draw.network(KINDS[kind](draw))
            exact = check(network, REQUESTS[size])
            if tidy and kind in EXACT_WHEN_TIDY and size != "huge":
                assert exact, network.constraints


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("by_definition", [0, 10**9])
def test_tabulation_follows_the_definition(kind, by_definition):
    for seed in SEEDS:
        draw = Draw(seed, tidy=False)
        network = draw.network(KINDS[kind](draw))
        ((scope, tuples),) = naive.relations(network)
        domains, limits = (
            list(map(network.domain, scope)),
            Limits(fallback_python_cells=by_definition),
        )
        found = np.argwhere(allowed(network.constraints[0], domains, Control(), limits)).tolist()
        assert [tuple(d[a] for d, a in zip(domains, row, strict=True)) for row in found] == tuples
