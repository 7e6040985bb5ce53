"""Any filtering algorithm before a search, or at each of its nodes."""

from functools import cache

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.trace import Cause, causes_in
from sacgui.engine.search.replay import Replay
from sacgui.experiments.comparison import sharing
from tests.engine import naive
from tests.engine.networks import binary, mixed, written
from tests.engine.plugins.test_steps import greedy, one_ac_by_sets
from tests.engine.search.goals import with_objective

BUILT_IN = list(sacgui.ALGORITHMS)
PRUNED = binary(19)
PIGEONS = written(
    dict.fromkeys("abcd", "0..2"), "a != b", "a != c", "a != d", "b != c", "b != d", "c != d"
)
QUEENS = sacgui.generate("queens", {"size": 5})


@cache
def solutions(network):
    return naive.solutions(network)


@pytest.fixture(autouse=True)
def _plugins():
    sacgui.algorithm("greedy")(greedy)
    sacgui.algorithm("by-sets")(one_ac_by_sets)


@pytest.mark.parametrize("name", [*BUILT_IN, "by-sets"])
def test_the_search_starts_from_what_any_algorithm_leaves(name):
    alone = sacgui.enforce(PRUNED, name)
    result = sacgui.solve(PRUNED, preprocess=name, ordering="dom", all_solutions=True)
    after = sacgui.solve(PRUNED.restricted(alone.trace.alive()), ordering="dom", all_solutions=True)
    assert (result.solutions, result.nodes) == (len(solutions(PRUNED)), after.nodes)
    assert result.trace.removed == alone.removed + after.trace.removed
    assert result.trace.log["cause"][: alone.removed].tolist() == alone.trace.log["cause"].tolist()


@pytest.mark.parametrize("solver", sacgui.SOLVERS)
def test_every_solver_takes_it(solver):
    sacgui.algorithm("odd")(lambda p: p.remove([v for v in p.values("x") if v.value % 2 == 0]))
    network = written({"x": "0..4", "y": "0..4"}, "x < y")
    result = sacgui.solve(network, solver, preprocess="odd", all_solutions=True)
    assert result.solutions == 4
    assert "only if odd never removes" in result.notices[0]
    refuted = sacgui.solve(PIGEONS, solver, preprocess="strong-pc")
    assert refuted.status == "unsatisfiable"
    goal = with_objective(QUEENS, "sum", True)
    best = sacgui.solve(goal, solver, preprocess="1-ac", optimise=True)
    assert best.objective == sacgui.solve(goal, optimise=True).objective


def tree_by_definition(level, network):
    """The domains at each node of a search in declared order, with None at a failure."""
    tables = naive.relations(network)

    def visit(domains):
        domains = naive.ac(tables, domains)
        domains = domains and level(tables, domains)
        yield naive.as_json(network, domains)
        if x := next((x for x in domains or () if len(domains[x]) > 1), None):
            a = min(domains[x])
            yield from visit({**domains, x: frozenset([a])})
            yield from visit({**domains, x: domains[x] - {a}})

    return list(visit(naive.domains_of(network)))


def replayed(result):
    replay = Replay(result.original, result.algorithm, result.options, result.trace.log)
    return [replay.state(result.tree.path(node)) for node in range(len(result.tree))]


def domains_at(state):
    if state.wiped >= 0:
        return None
    left = state.network.restricted(causes_in(state.log, state.network.value_count) == 0)
    return {v.name: list(v.domain) for v in left.variables}


@pytest.mark.parametrize(
    ("level", "names"),
    [
        (naive.ac, ["ac", "ac2001", "up-support"]),
        (naive.sac, ["sac", "sac1", "sac3", "sac-sds", "sac-opt", "greedy"]),
        (naive.one_ac, ["1-ac", "by-sets"]),
        (naive.bisac, ["bisac"]),
        (naive.bounds_sac, ["bounds-sac"]),
        (naive.nsac, ["nsac"]),
        (naive.max_rpc, ["max-rpc"]),
        (naive.strong_pc, ["strong-pc"]),
    ],
)
def test_each_node_has_the_closure_of_the_definition(level, names):
    for network in (PIGEONS, PRUNED, binary(91)):
        expected = tree_by_definition(level, network)
        for name in names:
            result = sacgui.solve(network, maintain=name, ordering="lexical", all_solutions=True)
            assert list(map(domains_at, replayed(result))) == expected, name


@pytest.mark.parametrize("name", BUILT_IN)
def test_maintaining_any_algorithm_loses_no_solution(name):
    assert sacgui.solve(QUEENS, maintain=name, all_solutions=True).solutions == 10


@pytest.mark.parametrize("ac", ["ac2001", "ac4", "ac6"])
@pytest.mark.parametrize("name", ["greedy", "1-ac"])
def test_over_a_published_ac(name, ac):
    options = {"preprocess": "nsac", "maintain": name, "ordering": "dom", "all_solutions": True}
    result = sacgui.solve(PRUNED, ac=ac, **options)
    assert result.solutions == len(solutions(PRUNED))
    assert result.nodes == sacgui.solve(PRUNED, **options).nodes


@pytest.mark.parametrize("kind", ["sum", "maximum"])
def test_the_checks_see_the_bound_on_the_objective(kind):
    for network in (with_objective(n, kind, True) for n in (QUEENS, mixed(1), binary(0))):
        runs = [
            sacgui.solve(network, maintain=name, ordering="lexical", optimise=True)
            for name in ("sac1", "sac", "greedy", "bisac")
        ]
        assert {run.objective for run in runs} == {sacgui.solve(network, optimise=True).objective}
        assert runs[0].nodes == runs[1].nodes == runs[2].nodes


def test_a_node_says_which_removals_failed_no_check():
    sacgui.algorithm("mine")(lambda p: p.size("x") > 1 or p.remove(("y", 0)))
    sacgui.algorithm("gives-up")(lambda p: p.size("x") > 1)
    network = written({"x": "0..1", "y": "0..1"})
    log = replayed(sacgui.solve(network, maintain="mine", ordering="lexical"))[1].log
    assert log["cause"].tolist() == [Cause.DECISION, Cause.OWN]
    failed = sacgui.solve(network, maintain="gives-up", ordering="lexical")
    assert [state.wiped >= 0 for state in replayed(failed)] == [False, True, True]


@pytest.mark.parametrize(
    ("name", "cause", "seed"),
    [("1-ac", Cause.ONE_AC, 25), ("bisac", Cause.BISAC, 25), ("rpc", Cause.PATH, 0)],
)
def test_a_node_gives_a_built_in_algorithm_its_own_cause(name, cause, seed):
    result = sacgui.solve(binary(seed), maintain=name, ordering="lexical", all_solutions=True)
    root = result.trace.removed
    causes = {c for state in replayed(result) for c in state.log["cause"][root:].tolist()}
    assert cause in causes and Cause.OWN not in causes


def test_an_algorithm_brings_its_options():
    result = sacgui.solve(PRUNED, "auto", preprocess="nsac", radius=2)
    assert result.sentence().endswith("Options: preprocess=nsac, radius=2.")
    assert sacgui.solve(QUEENS, maintain="ac3").counters.constraint_checks > 0
    mac, after = sharing(["mac", "sac+mac"], Options(preprocess="sac3"))
    assert (mac.options.preprocess, after.options.preprocess) == (None, "sac3")


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("mac", {"preprocess": "nsak", "radius": 2}, "cannot be 'nsak'. Choose from ac, .*by-sets"),
        ("mac", {"maintain": "mac"}, "cannot be 'mac'"),
        ("mac", {"maintain": "sac", "radius": 2}, "does not take the keyword radius"),
        ("mac", {"maintain": "ac3", "ac": "ac4"}, "is an AC algorithm itself"),
        ("auto", {"maintain": "sac"}, "It is for mac$"),
        ("auto", {"preprocess": "sac1", "ac": "ac3"}, "does not take the keyword ac"),
        ("sac+mac", {"preprocess": "1-ac", "heuristic": "lifo"}, "1-ac does not take"),
    ],
)
def test_refusals(solver, options, message):
    with pytest.raises(sacgui.InputError, match=message):
        sacgui.solve(QUEENS, solver, **options)
