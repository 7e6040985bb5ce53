import math
from collections import Counter

import numpy as np
import pytest

from sacgui import enforce, solve
from sacgui.experiments.generators import FAMILIES, generate
from sacgui.formats.files import dumps, loads
from sacgui.model.errors import InputError


@pytest.mark.parametrize(
    ("family", "parameters", "figures"),
    [
        ("golomb", {"length": 34, "marks": 8}, (1232, 168, 351, 6335)),
        ("golomb", {"length": 44, "marks": 10}, (2430, 330, 718, 15810)),
        ("queen-attacking", {"size": 6}, (1302, 33, 48, 2523)),
        ("series", {"size": 40}, (3121, 0, 0, 3121)),
    ],
)
def test_published_figures(family, parameters, figures):
    """Bessiere, Cardon, Debruyne and Lecoutre, Efficient algorithms for SAC, 2010."""
    network = generate(family, parameters)
    result = enforce(network, "sac1")
    found = (network.value_count, result.removed_by_ac, result.removed, result.singleton_checks)
    assert found == figures


@pytest.mark.parametrize("apart", [True, False])
def test_sac_refutes_an_odd_cycle_of_knights(apart):
    result = enforce(generate("queens-knights", {"apart": apart}), "sac")
    assert (result.removed_by_ac, result.status) == (0, "inconsistent")


@pytest.mark.parametrize(
    ("family", "parameters", "count"),
    [
        ("queens", {"size": 8}, 92),
        ("langford", {"numbers": 7}, 52),
        ("langford", {"numbers": 5}, 0),
        ("series", {"size": 8}, 40),
        ("golomb", {"length": 11, "marks": 5}, 4),
        ("sudoku", {"box": 2, "clues": 0}, 288),
        ("sudoku", {"box": 2, "clues": 0, "pairwise": True}, 288),
        # Two placements of the queens, and 48 knight's moves, of which 32 avoid the queens.
        ("queens-knights", {"size": 4, "knights": 2, "apart": False}, 2 * 48),
        ("queens-knights", {"size": 4, "knights": 2}, 2 * 32),
    ],
)
def test_known_numbers_of_solutions(family, parameters, count):
    assert solve(generate(family, parameters), all_solutions=True).solutions == count


@pytest.mark.parametrize(
    ("parameters", "tables", "nogoods"),
    [
        ({"variables": 100, "values": 20, "density": 0.05, "tightness": 0.72}, 248, 288),
        ({"variables": 5, "values": 3, "density": 1, "tightness": 1}, 10, 9),
        ({"variables": 30, "values": 6, "arity": 3, "constraints": 75, "nogoods": 109}, 75, 109),
        ({"variables": 500, "values": 8, "arity": 20, "constraints": 3, "nogoods": 5}, 3, 5),
        ({"tightness": 0}, 57, 0),
    ],
)
def test_model_b_has_exact_counts(parameters, tables, nogoods):
    network = generate("random", parameters, seed=3)
    assert (
        len({frozenset(c.scope) for c in network.constraints}) == len(network.constraints) == tables
    )
    for constraint in network.constraints:
        tuples = constraint.relation.tuples
        assert not constraint.relation.supports
        assert len(constraint.scope) == parameters.get("arity", 2)
        assert len(np.unique(tuples, axis=0)) == len(tuples) == nogoods
        assert np.isin(tuples, network.variables[0].domain.codes).all()


@pytest.mark.parametrize("chosen", [1, 5])
def test_model_b_is_uniform(chosen):
    parameters = {"variables": 5, "values": 3, "constraints": chosen, "nogoods": chosen}
    tables = [c for seed in range(600) for c in generate("random", parameters, seed).constraints]
    scopes = Counter(c.scope for c in tables)
    tuples = Counter(tuple(row) for c in tables for row in c.relation.tuples.tolist())
    for counts, kinds in ((scopes, 10), (tuples, 9)):
        mean = counts.total() / kinds
        assert len(counts) == kinds
        assert all(abs(count - mean) < 4 * math.sqrt(mean) for count in counts.values())


def test_a_sudoku_has_its_clues_and_a_solution():
    for seed in range(3):
        network = generate("sudoku", {"clues": 0.5}, seed)
        assert sum(len(variable.domain) == 1 for variable in network.variables) == 41
        assert solve(network).status == "satisfiable"


def test_a_schedule_starts_from_the_lower_bound():
    chain = {"instructions": 4, "dependencies": 6, "latency": 1}
    assert solve(generate("scheduling", chain), all_solutions=True).solutions == 1
    assert solve(generate("scheduling", {**chain, "slack": 2}), all_solutions=True).solutions == 15
    network = generate("scheduling", {**chain, "latency": 50})
    latencies = type(network)(network.variables, network.constraints[:-1])
    assert len(latencies.constraints) == 6
    assert len(enforce(latencies, "ac").network.domain("x[3]")) == 1


@pytest.mark.parametrize("name", FAMILIES)
def test_the_seed_alone_decides_and_the_network_can_be_saved(name):
    network = generate(name, {}, seed=1)
    assert network == generate(name, {}, seed=1) == loads(dumps(network))
    other = generate(name, {}, seed=2)
    same = (other.variables, other.constraints) == (network.variables, network.constraints)
    assert same != FAMILIES[name].seeded


@pytest.mark.parametrize("name", FAMILIES)
def test_the_smallest_settings_work(name):
    assert generate(name, {p.name: p.minimum for p in FAMILIES[name].parameters}).variables


@pytest.mark.parametrize(
    ("family", "parameters", "cause"),
    [
        ("kings", {}, "choose random, queens"),
        ("queens", {"side": 4}, "no parameter side"),
        ("queens", {"size": 4.5}, "whole number"),
        ("queens", {"size": "4"}, "whole number"),
        ("random", {"density": float("nan")}, "from 0 to 1"),
        ("random", {"variables": 2, "arity": 3}, "arity of 3"),
        ("random", {"constraints": 191}, "only 190 scopes"),
        ("random", {"nogoods": 65}, "only 64 tuples"),
        ("random", {"variables": 100_000}, "limit"),
        ("random", {"values": 100_000}, "limit"),
        ("scheduling", {"instructions": 3}, "at most 3"),
        ("sudoku", {"pairwise": "yes"}, "true or false"),
    ],
)
def test_refusals(family, parameters, cause):
    with pytest.raises(InputError, match=cause):
        generate(family, parameters)


def test_the_note_and_the_name_have_only_the_parameters_that_were_used():
    network = generate(
        "random", {"variables": 180, "values": 15, "constraints": 450, "nogoods": 147}
    )
    assert network.name == "random-180-15-2-450-147-seed0"
    assert (
        "arity 2, constraints 450 (density 0.028), nogoods 147 (tightness 0.65), s" in network.note
    )
    assert "arity 2, density 0.3, tightness 0.45, seed 0." in generate("random").note
