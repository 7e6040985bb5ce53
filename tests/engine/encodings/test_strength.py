import random
from itertools import combinations, product

import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.strength import below_gac
from sacgui.engine.running.runner import enforce
from tests.engine.encodings.formulas import (
    ANY_ARITY,
    arc_consistent,
    clauses_of,
    closure,
    network_of,
    table,
    unit_domains,
)
from tests.engine.networks import written


def always_gac(network, scheme):
    """Whether unit propagation is GAC within every choice of subdomains."""
    clauses, names = clauses_of(network, scheme), list(network.index)
    subsets = [
        [kept for size in (1, 2, 3) for kept in combinations(network.domain(x), size)]
        for x in names
    ]
    for choice in product(*subsets):
        domains = dict(zip(names, choice, strict=True))
        gone = [
            [-network.value_number(x, a) - 1]
            for x in names
            for a in network.domain(x)
            if a not in domains[x]
        ]
        gac = closure(network_of(domains, *network.constraints), arc_consistent)
        if unit_domains(network, clauses + gone) != gac:
            return False
    return True


@pytest.mark.parametrize("scheme", ANY_ARITY, ids=str)
def test_gac_is_promised_only_where_it_holds(scheme, some):
    promises = []
    for seed in some(24, range(40)):
        rng = random.Random(seed)
        domains = {x: range(rng.choice([2, 3])) for x in "xyz"[: 2 + seed % 2]}
        rows = list(product(*domains.values()))
        nogoods = rng.sample(rows, min(len(rows), rng.choice([0, 1, 2, 3, 5, len(rows) - 1])))
        network = network_of(domains, table(domains, nogoods, False))
        promises.append(not below_gac(Encoding(network, scheme)))
        assert not promises[-1] or always_gac(network, scheme), seed
    assert any(promises)
    assert all(promises) == (scheme == Scheme("k-ac", k=1))


LESS = written({"x": "1..3", "y": "1..3", "z": "1..3"}, "x < y", "y != z")


@pytest.mark.parametrize(
    ("name", "options", "exact"),
    [
        ("up-direct", {}, False),
        ("up-support", {}, True),
        ("up-k-ac", {}, True),
        ("up-k-ac", {"k": 0}, False),
        ("up-k-ac", {"k": 2}, False),
        ("up-ij", {"i": 2, "j": 1}, True),
        ("up-mixed", {"thresholds": (0,)}, False),
        ("up-mixed", {"thresholds": (9,)}, True),
    ],
)
def test_a_run_is_exact_when_its_encoding_gives_gac(name, options, exact):
    result = enforce(LESS, name, Options(**options))
    assert result.exact == exact == (result.domains == enforce(LESS, "ac").domains)
    assert any("Not exact" in notice and "x < y" in notice for notice in result.notices) != exact


def test_the_direct_encoding_is_exact_on_differences_alone():
    assert "y != z" not in enforce(LESS, "up-direct").notices[0]
    result = enforce(written({"x": "1..3", "y": "1..3"}, "x != y"), "up-direct")
    assert result.exact
    assert "below GAC in general" in result.notices[0]
