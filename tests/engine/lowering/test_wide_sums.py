"""Equations over widely declared domains have GAC, however they are written."""

from dataclasses import replace
from itertools import product

import pytest

import sacgui
from sacgui.model import globals as g
from sacgui.model.expressions import call
from tests.engine.networks import written

PRODUCTS = dict.fromkeys("abc", "0..1") | dict.fromkeys("uvw", "658..9904")
PRODUCTS |= {"before": "0..5000", "after": "0..5000"}
NARROWING = ("before = 0", "u = 700", "v = 1900", "w in {3000, 9000}")


def exact_ac(network):
    result = sacgui.enforce(network, "ac")
    assert result.exact
    return result.domains


@pytest.mark.parametrize(
    "equation",
    [
        "before + a * u + b * v + c * w = after",
        "after = before + a * u + b * v + c * w",
        "after - before - a * u = b * v + c * w",
        g.Sum(
            ("before", *(call("mul", *pair) for pair in ("au", "bv", "cw"))),
            (1, 1, 1, 1),
            g.Condition("eq", "after"),
        ),
    ],
)
def test_a_sum_of_products_whose_domains_ac_narrows(equation):
    if isinstance(equation, str):
        network = written(PRODUCTS, *NARROWING, equation)
    else:
        network = written(PRODUCTS, *NARROWING)
        network = replace(network, constraints=(*network.constraints, equation))
    assert exact_ac(network)["after"] == [0, 700, 1900, 2600, 3000, 3700, 4900]


def test_a_sum_of_quotients():
    domains = {"x": "1..74", "y": "658..9903", "z": "0..29999", "total": "0..5000"}
    narrowing = "x in {13, 70}", "y = 1000", "z in {0, 100, 6000}"
    network = written(domains, *narrowing, "x / 13 + y / 50 + z = total")
    assert exact_ac(network)["total"] == [21, 25, 121, 125]


def test_products_that_skip_most_values_of_their_range():
    """As ranges, the products would have too many values for the partial sums."""
    domains = dict.fromkeys("abcd", "0..1") | dict.fromkeys("uvwx", "6000..8999")
    narrowing = (f"{name} = {value}" for name, value in zip("uvwx", range(6000, 6004), strict=True))
    network = written(
        domains | {"total": "18000..23000"}, *narrowing, "a*u + b*v + c*w + d*x = total"
    )
    assert exact_ac(network)["total"] == [18003, 18004, 18005, 18006]


def test_a_sum_too_wide_for_partial_sums_gets_a_diagram():
    coeffs, names = tuple(10**7 * (i % 3 + 1) + i % 2 for i in range(22)), "abcdefghijklmnopqrstuv"
    target = 3 * 10**7 + 3
    total = g.Sum(tuple(names), coeffs, g.Condition("eq", 7 * target))
    network = written(dict.fromkeys(names, "0..1"))
    assert sacgui.enforce(replace(network, constraints=(total,)), "ac").exact
    total = replace(total, condition=g.Condition("eq", target))
    ones = [x for x, own in exact_ac(replace(network, constraints=(total,))).items() if 1 in own]
    triples = [t for t in product(range(22), repeat=3) if len(set(t)) == 3]
    used = {i for t in triples if sum(coeffs[i] for i in t) == target for i in t}
    assert ones == [names[i] for i in sorted(used)] != []
