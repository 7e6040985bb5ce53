import random
from dataclasses import replace

import pytest

import sacgui
from sacgui.model.constraints import Intension
from sacgui.model.expressions import Call, call
from tests.engine import naive
from tests.engine.networks import written

THREE = dict.fromkeys(["x1", "x2", "x3"], "1..3")


def disjuncts(result):
    return [entry["disjunct"] for entry in result.details["removed_disjuncts"]]


def test_cc_removes_what_dc_keeps():
    network = written({"x": "1 2", "y": "2 3", "z": "1..4"}, "z = x or z = y")
    assert sacgui.enforce(network, "dc").removed == 0
    assert sacgui.enforce(network, "cc").domains == {"x": [1, 2], "y": [2, 3], "z": [1, 2, 3]}


def test_edc_removes_a_disjunct_that_dc_keeps():
    network = written(THREE, "x1 <= x2", "x2 <= x3", "x1 < x3 or x1 > x3")
    assert disjuncts(sacgui.enforce(network, "dc")) == []
    result = sacgui.enforce(network, "edc")
    assert disjuncts(result) == ["x1 > x3"]
    assert result.domains == {"x1": [1, 2], "x2": [1, 2, 3], "x3": [2, 3]}
    assert sacgui.loads(sacgui.dumps(result.network)).constraints[2].expression == call(
        "lt", "x1", "x3"
    )


def test_ecc_removes_what_cc_keeps():
    network = written(THREE, "x1 <= x2", "x2 <= x3", "x1 < x2 or x2 < x3")
    assert sacgui.enforce(network, "cc").removed == 0
    assert sacgui.enforce(network, "ecc").domains == {"x1": [1, 2], "x2": [1, 2, 3], "x3": [2, 3]}


def test_an_expansion_written_by_hand_gives_sac():
    network = written({"x": "1..2", "y": "1..2"}, "x + y <= 3", "x = y", "x = 1 or x = 2")
    assert sacgui.enforce(network, "edc").domains == {"x": [1], "y": [1]}


def by_definition(network, extended, constructive):
    tables = naive.relations(network, [c for c in network.constraints if c.expression.op != "or"])
    ors = [
        naive.relations(network, list(map(Intension.of, c.expression.args)))
        for c in network.constraints
        if c.expression.op == "or"
    ]
    domains, before = naive.domains_of(network), None
    while (domains := naive.ac(tables, domains)) and (domains, ors) != before:
        before = domains, list(ors)
        for i, parts in enumerate(ors):
            outcomes = [naive.ac([part, *tables * extended], domains) for part in parts]
            ors[i] = [part for part, outcome in zip(parts, outcomes, strict=True) if outcome]
            if not ors[i]:
                return None
            if len(ors[i]) == 1 and ors[i][0] not in tables:
                tables += ors[i]
                before = None
            if constructive:
                domains = {x: frozenset().union(*(o[x] for o in outcomes if o)) for x in domains}
    return naive.as_json(network, domains)


@pytest.mark.parametrize("name", ["dc", "cc", "edc", "ecc"])
def test_against_the_definitions(name, some):
    for seed in some(30, range(60)):
        rng, base = random.Random(seed), written(dict.fromkeys("abcd", "0..3"))

        def atom(rng=rng):
            x, y = rng.sample("abcd", 2)
            return call(rng.choice(["le", "le", "eq", "ne"]), call("add", x, rng.randint(0, 2)), y)

        terms = [atom(), atom(), *(Call("or", tuple(atom() for _ in range(n))) for n in (2, 2, 3))]
        network = replace(base, constraints=tuple(map(Intension.of, terms)))
        result = sacgui.enforce(network, name)
        assert result.domains == by_definition(network, name[0] == "e", "cc" in name), seed
        assert naive.solutions(result.network) == naive.solutions(network)
