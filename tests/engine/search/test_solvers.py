from functools import cache

import pytest

import sacgui
from sacgui.engine.catalogue.options import HEURISTICS, ORDERINGS
from tests.engine import naive
from tests.engine.networks import binary, mixed, written

SEARCHES = [name for name, entry in sacgui.SOLVERS.items() if "ordering" in entry.options]


@cache
def case(family, seed):
    return family(seed), naive.solutions(family(seed))


@pytest.mark.parametrize("ordering", ORDERINGS)
@pytest.mark.parametrize("solver", SEARCHES)
def test_against_brute_force(solver, ordering, some):
    for network, expected in (
        case(family, seed) for family in (binary, mixed) for seed in some(2, range(6))
    ):
        everything = sacgui.solve(network, solver, ordering=ordering, all_solutions=True)
        one = sacgui.solve(network, solver, ordering=ordering)
        assert everything.solutions == len(expected)
        assert one.status == everything.status == ("satisfiable" if expected else "unsatisfiable")
        assert one.solution in (expected or [None])
        assert everything.solution in (expected or [None])


@pytest.mark.parametrize("heuristic", HEURISTICS)
@pytest.mark.parametrize("solver", ["msac3", "mesac3"])
def test_every_branch_heuristic(solver, heuristic):
    queens = sacgui.generate("queens", {"size": 6})
    assert sacgui.solve(queens, solver, heuristic=heuristic, all_solutions=True).solutions == 4


@pytest.mark.parametrize("solver", sacgui.SOLVERS)
def test_degenerate_networks(solver):
    assert sacgui.solve(written({}), solver, all_solutions=True).solutions == 1
    assert sacgui.solve(written({"x": "1..3"}), solver, all_solutions=True).solutions == 3
    assert sacgui.solve(written({"x": [1]}, "1 > 2"), solver).status == "unsatisfiable"
    assert sacgui.solve(written({"x": []}), solver).status == "unsatisfiable"


def nodes_by_definition(network, checked):
    """Forward checking in declared order, on the constraints that `checked(scope, past)` picks."""
    tables, names = naive.relations(network), list(network.index)

    def search(depth, domains):
        if domains is None or depth == len(names):
            return 0
        active = [table for table in tables if checked(set(table[0]), set(names[: depth + 1]))]
        x = names[depth]
        return sum(1 + search(depth + 1, naive.assume(active, domains, x, a)) for a in domains[x])

    return search(0, naive.domains_of(network))


@pytest.mark.parametrize(
    ("solver", "family", "checked"),
    [
        ("fc", binary, lambda scope, past: len(scope - past) == 1),
        ("nfc0", mixed, lambda scope, past: len(scope - past) == 1),
        ("nfc5", mixed, lambda scope, past: scope & past and scope - past),
    ],
)
def test_forward_checking_visits_the_published_nodes(solver, family, checked):
    for seed in range(4):
        result = sacgui.solve(family(seed), solver, ordering="lexical", all_solutions=True)
        assert result.nodes == nodes_by_definition(family(seed), checked)


def test_stronger_filtering_visits_fewer_nodes():
    queens = sacgui.generate("queens", {"size": 7})
    runs = [sacgui.solve(queens, s, ordering="lexical", all_solutions=True) for s in SEARCHES]
    nodes = {run.algorithm: run.nodes for run in runs}
    assert nodes["fc"] > nodes["mac"] > nodes["mesac3"] >= nodes["msac1"] == nodes["msac3"]
    checks = {run.algorithm: run.counters.singleton_checks for run in runs}
    assert checks["mac"] == 0 < checks["mesac3"] < checks["msac3"]


def test_a_greedy_branch_can_end_the_search():
    result = sacgui.solve(sacgui.generate("queens", {"size": 8}), "msac3")
    assert result.nodes == 0
    assert result.original.is_solution(result.solution)
