import random
from itertools import combinations, product

import pytest
from pysat.solvers import Glucose4

from sacgui.engine.encodings import clauses, encoding, joins, listings, relations
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.control import StoppedError
from sacgui.model.constraints import Intension
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.expressions import call
from sacgui.model.globals import AllDifferent
from tests.engine import naive
from tests.engine.encodings import formulas
from tests.engine.encodings.formulas import (
    ANY_ARITY,
    BINARY_ONLY,
    CASES,
    clauses_of,
    closure,
    network_of,
    table,
    table_network,
    unit_domains,
)


def models(network, scheme):
    """Every model, support variables included, as the values that it makes true."""
    formula = clauses_of(network, scheme)
    with Glucose4() as solver:
        solver.append_formula(formula)
        found = [
            [x for x in model if 0 < x <= network.value_count] for model in solver.enum_models()
        ]
    return sorted([network.value_at(x - 1) for x in model] for model in found)


def expected_models(network):
    return sorted(list(solution.items()) for solution in naive.solutions(network))


def networks_for_propagation(arity):
    yield from (table_network(seed, arity, constraints=9) for seed in range(20))
    yield from map(formulas.colouring_network, range(10))


def assignments(network, seed):
    rng = random.Random(seed)
    for count in range(4):
        yield {v.name: rng.choice(v.domain.values) for v in rng.sample(network.variables, count)}


@pytest.mark.parametrize(("scheme", "arity"), CASES, ids=str)
def test_models_are_the_solutions(scheme, arity, some):
    for seed in some(5, range(12)):
        network = table_network(seed, arity)
        assert models(network, scheme) == expected_models(network), seed


@pytest.mark.parametrize("scheme", ANY_ARITY + BINARY_ONLY, ids=str)
@pytest.mark.parametrize("extra", ["empty", "single", "true", "false", "repeat", "nothing"])
def test_degenerate_networks(scheme, extra):
    domains = {"x": ["red", "green"], "y": ["green", "red", "blue"], "z": [1, 2]}
    domains["z"] = {"empty": [], "single": [1]}.get(extra, domains["z"])
    constraints = [Intension.of(call("ne", "x", "y")), table("zx", [(1, "red"), (2, "*")])]
    constraints += {
        "true": [Intension.of(call("lt", 1, 2))],
        "false": [Intension.of(call("lt", 2, 1))],
        "repeat": [table("xyx", [("red", "*", "red"), ("green", "red", "red")])],
        "nothing": [table("yz", [])],
    }.get(extra, [])
    network = network_of(domains, *constraints)
    assert models(network, scheme) == expected_models(network)


@pytest.mark.parametrize(
    ("scheme", "arity", "keeps"),
    [
        (Scheme("support"), 2, formulas.arc_consistent),
        (Scheme("k-ac", k=1), 4, formulas.arc_consistent),
        (Scheme("direct"), 2, formulas.forward_checked),
        (Scheme("direct"), 3, formulas.forward_checked),
        *((Scheme("ij", i=1, j=j), 2, formulas.inverse_consistent(j)) for j in (1, 2, 3)),
    ],
    ids=["support", "1-AC", "direct", "direct-ternary", "(1,1)", "(1,2)", "(1,3)"],
)
def test_unit_propagation_equals_its_consistency_also_after_assignments(scheme, arity, keeps):
    for seed, network in enumerate(networks_for_propagation(arity)):
        formula = clauses_of(network, scheme)
        for assigned in assignments(network, seed):
            assert unit_domains(network, formula, assigned) == closure(network, keeps, assigned)


def test_the_random_networks_tell_the_consistencies_apart():
    levels = [formulas.forward_checked, formulas.arc_consistent]
    levels += map(formulas.inverse_consistent, (1, 2, 3))
    networks = list(networks_for_propagation(2))
    closures = [[closure(network, keeps) for network in networks] for keeps in levels]
    assert all(a != b for a, b in combinations(closures, 2))


def within(inner, outer):
    return inner is None or (outer is not None and all(inner[x] <= outer[x] for x in inner))


@pytest.mark.parametrize("scheme", [Scheme("k-ac", k=2), Scheme("mixed")], ids=str)
def test_between_forward_checking_and_gac(scheme):
    for seed in range(25):
        network = table_network(seed, 4)
        formula = clauses_of(network, scheme)
        for assigned in assignments(network, seed):
            found = unit_domains(network, formula, assigned)
            assert within(closure(network, formulas.arc_consistent, assigned), found)
            assert within(found, closure(network, formulas.forward_checked, assigned))


def test_2_1_gives_arc_consistency_but_not_the_path_consistent_closure():
    scheme = Scheme("ij", i=2, j=1)
    for seed in range(20):
        network = table_network(seed, 2)
        found = unit_domains(network, clauses_of(network, scheme))
        assert within(found, closure(network, formulas.arc_consistent))
    differ = [Intension.of(call("ne", *pair)) for pair in combinations("xyz", 2)]
    triangle = network_of(dict.fromkeys("xyz", (0, 1)), *differ)
    assert unit_domains(triangle, clauses_of(triangle, scheme)) == naive.domains_of(triangle)
    assert unit_domains(triangle, clauses_of(triangle, Scheme("ij"))) is None


def constraint_literals(d, rows, scheme):
    network = network_of({"x": range(d), "y": range(d)}, table("xy", rows))
    return sum(map(len, clauses_of(network, scheme))) - 2 * d * d


def test_mixed_respects_the_bound_of_theorem_6():
    rng = random.Random(0)
    for _ in range(300):
        d, looseness = rng.randint(5, 12), rng.uniform(0.2, 0.8)
        rows = [row for row in product(range(d), repeat=2) if rng.random() < looseness]
        assert constraint_literals(d, rows, Scheme("mixed")) < 1.5 * d * d


def test_the_bound_of_theorem_6_can_be_met_exactly():
    rows = [(0, 0), (1, 1), *product((2, 3), repeat=2)]
    assert constraint_literals(4, rows, Scheme("mixed")) == 1.5 * 4 * 4


def test_mixed_picks_the_cheap_side_and_follows_its_threshold():
    equal = [(a, a) for a in range(8)]
    unequal = [(a, b) for a in range(8) for b in range(8) if a != b]
    assert constraint_literals(8, equal, Scheme("mixed")) == 2 * 8 * 2
    assert constraint_literals(8, unequal, Scheme("mixed")) == 8 * 2
    assert constraint_literals(8, unequal, Scheme("mixed", thresholds=(7,))) == 8 * 2
    assert constraint_literals(8, unequal, Scheme("mixed", thresholds=(8,))) == 2 * 8 * 8


def test_support_variables_are_shared_between_constraints():
    domains = dict.fromkeys("wxyz", (0, 1))
    network = network_of(domains, table("xyz", [(0, 0, 1)]), table("zyw", [(1, 0, 1)]))
    assert Encoding(network, Scheme("k-ac", k=1)).size.variables == 8 + 5
    assert Encoding(network, Scheme("k-ac", k=2)).size.variables == 8


@pytest.mark.parametrize(("scheme", "arity"), CASES, ids=str)
def test_sizes_and_estimates(scheme, arity, some):
    for seed in some(4, range(10)):
        network = table_network(seed, arity)
        formula, encoded = clauses_of(network, scheme), Encoding(network, scheme)
        used = {abs(literal) for clause in formula for literal in clause}
        assert used == set(range(1, len(used) + 1))
        assert encoded.size == (len(used), len(formula), sum(map(len, formula)), True)
        assert 0.7 < encoded.estimate.literals / encoded.size.literals < 2.5


@pytest.mark.parametrize(("scheme", "arity"), CASES, ids=str)
def test_listed_tuples_and_small_batches_give_the_same_formula(scheme, arity, monkeypatch):
    network = table_network(3, arity)
    expected = Encoding(network, scheme).size, models(network, scheme)
    monkeypatch.setattr(listings, "SMALL_PRODUCT", 0)
    for module in (clauses, encoding, relations):
        monkeypatch.setattr(module, "BATCH", 2)
    assert (Encoding(network, scheme).size, models(network, scheme)) == expected


@pytest.mark.parametrize(
    "scheme", [Scheme(k=0), Scheme(k=1), Scheme(k=2), Scheme("mixed")], ids=str
)
def test_a_wide_table_with_few_tuples_needs_no_product(scheme):
    names = [f"x{i}" for i in range(22)]
    rows = [[0] * 23, [1] * 21 + ["*", 1], ["*"] + [2] * 22, [3] * 22 + [4], [99] * 23]
    network = network_of(dict.fromkeys(names, range(9)), table([*names, "x0"], rows))
    expected = [[0] * 22, *([1] * 21 + [last] for last in range(9)), [2] * 22]
    assert [[a for _, a in model] for model in models(network, scheme)] == expected


def test_an_encoding_past_the_limit_is_refused_with_its_estimate():
    names = [f"x{i}" for i in range(30)]
    network = network_of(dict.fromkeys(names, range(10)), table(names, [[0] * 30]))
    with pytest.raises(TooLargeError, match=r"direct encoding \(300 variables, 1.00e\+30 clauses"):
        clauses_of(network, Scheme("direct"))
    with pytest.raises(TooLargeError, match="155,117,520 subsets"):
        Encoding(network, Scheme(k=15))
    with pytest.raises(TooLargeError, match="Raise the thresholds"):
        Encoding(
            network_of(dict.fromkeys("abcd", range(900)), table("abcd", [[0] * 4])),
            Scheme("mixed", thresholds=(0, 0, 0)),
        )


def test_like_constraints_share_a_relation():
    scopes = ["abc", "cba", "abd", "aab"]
    domains = {**dict.fromkeys("abc", range(3)), "d": range(4)}
    network = network_of(domains, *(AllDifferent(tuple(scope), name=scope) for scope in scopes))
    first, second, *others = (f.relation for f in Encoding(network, Scheme()).factors.values())
    assert first is second
    assert [relation.allowed for relation in (first, *others)] == [6, 12, 0]


def test_a_clause_too_long_for_the_memory_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 10**8)
    network = network_of(dict.fromkeys("xy", range(1000)), Intension.of(call("ne", "x", "y")))
    Encoding(network, Scheme(k=1)).check_size()
    with pytest.raises(TooLargeError, match=r"k = 0\) encoding .* of memory"):
        Encoding(network, Scheme(k=0)).check_size()


def test_too_many_joins_are_refused(monkeypatch):
    monkeypatch.setattr(joins, "MOST_SETS", 20)
    differ = [Intension.of(call("ne", *pair)) for pair in combinations("abcdef", 2)]
    with pytest.raises(TooLargeError, match="more than 20 sets"):
        Encoding(network_of(dict.fromkeys("abcdef", (0, 1)), *differ), Scheme("ij"))


def test_a_constraint_too_wide_to_tabulate_is_refused_by_name():
    names = tuple(f"x{i}" for i in range(20))
    network = network_of(dict.fromkeys(names, range(20)), AllDifferent(names, name="rows"))
    with pytest.raises(InputError, match="rows"):
        Encoding(network, Scheme())


@pytest.mark.parametrize(
    ("scheme", "message"),
    [
        (Scheme("support"), "is for binary networks"),
        (Scheme("ij"), "is for binary networks"),
        (Scheme(k=4), "largest arity, which is 3, not 4"),
        (Scheme("mixed", thresholds=(1, 2, 3)), "the last is T2"),
    ],
)
def test_a_scheme_must_suit_the_arities(scheme, message):
    with pytest.raises(InputError, match=message):
        Encoding(table_network(0, 3), scheme)


def test_stop_ends_the_stream():
    encoded = Encoding(table_network(0, 2), Scheme())
    encoded.control.stop()
    with pytest.raises(StoppedError):
        next(encoded.blocks())
