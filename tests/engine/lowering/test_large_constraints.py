"""Constraints past the sizes that brute force reaches, with answers worked out by hand."""

import random
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import sacgui
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.request import Request
from sacgui.model.constraints import Extension, Intension
from sacgui.model.expressions import call
from sacgui.model.relations import Table
from tests.engine import naive
from tests.engine.networks import binary, mixed, propagation, written

BIG = 2**61


def exact_ac(network, **options):
    result = sacgui.enforce(network, "ac", **options)
    assert result.exact
    return result.domains


def test_a_linear_equation_keeps_only_reachable_values():
    network = written({"x": "0..400", "y": "0..400", "z": "0..400"}, "71*x - 53*y + 1000*z = 7")
    triples = [(x, y, (7 - 71 * x + 53 * y) // 1000) for x, y in product(range(401), repeat=2)]
    triples = [(x, y, z) for x, y, z in triples if z >= 0 and 71 * x - 53 * y + 1000 * z == 7]
    assert list(exact_ac(network).values()) == [sorted(set(c)) for c in zip(*triples, strict=True)]


@pytest.mark.parametrize("seed", range(30))
def test_sums_with_long_runs_of_values(seed):
    rng, builder = random.Random(seed), sacgui.NetworkBuilder()
    coeffs = [rng.choice([-1, 1]) * rng.randint(1, 130) for _ in range(4)]
    for name in "wxyz":
        builder.variable(name, rng.sample(range(-3, 17), rng.choice([3, 18, 20])))
    domains = [variable.domain.codes for variable in builder.build().variables]
    totals = sum(np.ix_(*(c * codes for c, codes in zip(coeffs, domains, strict=True))))
    total = int(np.sort(totals, axis=None)[rng.choice([2, 20, totals.size // 2, -9])])
    builder.require(
        f"{' + '.join(f'{c} * {x}' for c, x in zip(coeffs, 'wxyz', strict=True))} = {total}"
    )
    used = zip(domains, np.nonzero(totals == total), strict=True)
    network = builder.build()
    p = propagation(network, Request(limits=Limits(tabulated_cells=0)))
    assert (p.problem.lowerings, p.establish()) == (["sum, GAC"], True)
    kept = [[network.value_at(value)[1] for value in p.values_of(x)] for x in range(4)]
    assert kept == [sorted(set(d[at])) for d, at in used]


def test_a_product_of_large_domains():
    network = written({"x": "2..600", "y": "2..600", "z": "9973 9974 9975 400000"}, "z = x * y")
    assert exact_ac(network)["z"] == [9975]


def test_binary_constraints_on_domains_too_large_for_matrices():
    network = written(
        dict.fromkeys("xyz", "0..99999"), "x + 99990 <= y", "y = z", "z != 99999", "x != 3"
    )
    assert exact_ac(network)["x"] == [0, 1, 2, 4, 5, 6, 7, 8]


def test_a_wide_disjunction_with_shared_variables():
    parts = " or (".join(f"x{i} != y{i}" for i in range(11)) + ")" * 10
    domains = {f"{v}{i}": "0..25" for v in "xy" for i in range(12)}
    assert exact_ac(written(domains, f"x0 != y1 or ({parts})"))["x0"] == list(range(26))


def test_arithmetic_past_64_bits_is_exact():
    network = written({"x": [3, BIG], "y": [4, 8], "z": [0, 12]}, "x * y = z")
    assert exact_ac(network) == {"x": [3], "y": [4], "z": [12]}
    assert exact_ac(written({"x": [3, BIG], "y": [8, 9]}, "x * y > 100")) == {
        "x": [BIG],
        "y": [8, 9],
    }


def test_arithmetic_that_cannot_be_exact_is_refused():
    network = written(dict.fromkeys("wxyz", "99000..99999"))
    constraint = Intension.of(call("gt", call("mul", *"wxyzw"), 5), line=12)
    with pytest.raises(sacgui.InputError, match=r"line 12: .* overflow 64 bits"):
        sacgui.enforce(replace(network, constraints=(constraint,)))


def test_symbols_in_any_order():
    domains = {"x": "red green blue", "y": "blue red", "z": "green red blue", "w": "blue"}
    builder = sacgui.NetworkBuilder()
    for name, domain in domains.items():
        builder.variable(name, domain)
    builder.all_different(["x", "y", "w"])
    builder.table(["x", "z"], [["green", "blue"], ["green", "green"], ["red", "*"]])
    builder.require("z != w")
    assert exact_ac(builder.build()) == {
        "x": ["green"],
        "y": ["red"],
        "z": ["green"],
        "w": ["blue"],
    }


@pytest.mark.parametrize("family", [binary, mixed])
def test_merging_gives_gac_on_each_set_of_variables(family):
    for network in map(family, range(20)):
        twins = [
            c.renamed(dict(zip(c.scope, c.scope[::-1], strict=True))) for c in network.constraints
        ]
        network = replace(network, constraints=(*network.constraints, *twins[::2]))
        joined = []
        for scope in {tuple(sorted(c.scope)) for c in network.constraints}:
            group = [c for c in network.constraints if set(c.scope) == set(scope)]
            rows = product(*map(network.domain, scope))
            rows = [
                t for t in rows if all(c.holds(dict(zip(scope, t, strict=True))) for c in group)
            ]
            joined.append(Extension(scope, Table.of(rows, len(scope))))
        expected = naive.closure(naive.ac, replace(network, constraints=tuple(joined)))
        assert exact_ac(network, merge=True) == expected
