"""`auto` and `msac`. Tiny settings give small networks restarts, splits and threads."""

import random
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pytest

import sacgui
from sacgui.engine.catalogue.options import SAC_CHOICES, Options
from sacgui.engine.running import runner
from sacgui.engine.runtime import search_tree as st
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace, causes_in
from sacgui.engine.search import auto, reporting
from sacgui.engine.search.replay import Replay
from sacgui.engine.search.routines.state import PAUSED
from sacgui.engine.search.searcher import Searcher, Settings, decision_variables
from sacgui.model.expressions import call
from sacgui.model.globals import AllDifferent
from sacgui.model.network import Objective
from sacgui.model.source.variable_edits import rename_variables
from tests.engine.networks import binary, mixed, workshop, written

TINY = Settings(
    first_cutoff=1,
    least_split=3,
    nogood_cells=200,
    witness_bytes=6000,
    slice_work=20_000,
    alone_work=1,
    root_work=0,
)
N, D = 13, 6
NAMES = [f"x[{i}]" for i in range(N)]
WEIGHTS = np.array([31, -17, 9, 23, -5, 12, -40, 7, 3, -29, 15, 2, -11])
GOALS = {
    "sum": (tuple(WEIGHTS.tolist()), lambda x: x @ WEIGHTS),
    "maximum": (tuple(abs(WEIGHTS).tolist()), lambda x: (x * abs(WEIGHTS)).max(axis=1)),
}


@pytest.fixture
def tiny(monkeypatch):
    monkeypatch.setattr(auto, "SETTINGS", TINY)


@pytest.fixture
def searchers(monkeypatch):
    made, start = [], Searcher.__init__
    monkeypatch.setattr(Searcher, "__init__", lambda *a: (start(*a), made.append(a[0]))[0])
    return made


@cache
def listed(seed):
    """A network near the threshold, and its solutions, by trying every value on every prefix."""
    rng, builder, rows = random.Random(seed), sacgui.NetworkBuilder(), np.zeros((1, 0), dtype=int)
    builder.array("x", N, range(D))
    for x in range(N):
        rows = np.column_stack([rows.repeat(D, axis=0), np.tile(np.arange(D), len(rows))])
        for scope in [(y, x) for y in range(x)] + [(x - 4, x - 2, x)] * (x % 6 == 5):
            allowed = np.ones((D,) * len(scope), dtype=bool)
            allowed.flat[rng.sample(range(allowed.size), 8 + seed % 3)] = False
            builder.table([NAMES[i] for i in scope], np.argwhere(allowed).tolist())
            rows = rows[allowed[tuple(rows[:, scope].T)]]
    return builder.build(), rows


def with_goal(network, kind, minimize):
    return replace(network, objectives=(Objective(minimize, tuple(NAMES), kind, GOALS[kind][0]),))


@pytest.mark.parametrize("sac", SAC_CHOICES)
def test_counts_against_brute_force(sac, tiny):
    restarts = 0
    for network, expected in map(listed, range(9)):
        result = sacgui.solve(network, "auto", all_solutions=True, sac=sac)
        found = sorted(list(solution.values()) for solution in result.each_solution())
        assert (result.solutions, found) == (len(expected), expected.tolist())
        one = sacgui.solve(network, "auto", sac=sac, threads=2)
        assert one.status == ("satisfiable" if len(expected) else "unsatisfiable")
        restarts += result.details["restarts"]
    assert restarts > 25 or sac == "everywhere"


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("sac", SAC_CHOICES)
def test_optima_against_brute_force(sac, threads, tiny):
    restarts = 0
    for seed, kind in product(range(6), GOALS):
        (network, solutions), minimize = listed(seed), seed > 2
        network = with_goal(network, kind, minimize)
        result = sacgui.solve(network, "auto", optimise=True, sac=sac, threads=threads)
        values = GOALS[kind][1](solutions).tolist()
        assert result.objective == (min if minimize else max)(values, default=None)
        assert result.optimal == bool(values)
        restarts += result.details["restarts"]
    assert restarts > (5 if sac == "everywhere" else 100)


@pytest.mark.parametrize("seed", range(4))
def test_wide_domains_and_globals_against_mac(seed, tiny):
    terms = ("span", call("dist", "s[0]", "s[3]"), call("ne", "o[1]", 2))
    network = replace(workshop(seed), objectives=(Objective(True, terms, "sum", (3, 1, 7)),))
    expected = sacgui.solve(network, "mac", optimise=True).objective
    assert sacgui.solve(network, "auto", optimise=True, threads=2).objective == expected


@pytest.mark.parametrize("ordering", ["lexical", "dom"])
def test_msac_visits_the_nodes_of_msac1(ordering):
    queens = sacgui.generate("queens", {"size": 7})
    for network in (queens, binary(1), mixed(2), mixed(3), listed(1)[0], listed(2)[0]):
        fast, published = (
            sacgui.solve(network, name, ordering=ordering, all_solutions=True)
            for name in ("msac", "msac1")
        )
        assert (fast.nodes, fast.tree.failures) == (published.nodes, published.tree.failures)
        assert list(fast.each_solution()) == list(published.each_solution())


def test_msac_by_lanes_visits_the_nodes_of_msac1(searchers):
    shape = {"variables": 20, "values": 8, "density": 0.8, "tightness": 0.25}
    network = sacgui.generate("random", shape, 1)
    fast, published = (
        sacgui.solve(network, s, ordering="lexical", all_solutions=True) for s in ("msac", "msac1")
    )
    assert (fast.solutions, fast.tree.failures) == (published.solutions, published.tree.failures)
    assert searchers[0].t.batch_work > 0


def test_a_proof_that_holds_at_a_child_is_not_made_again(monkeypatch):
    network, runs = sacgui.generate("queens", {"size": 8}), []
    network = replace(
        network, constraints=(*network.constraints, AllDifferent(tuple(network.index)))
    )
    for room in (2**20, 0):
        monkeypatch.setattr(auto, "SETTINGS", Settings(witness_bytes=room))
        runs.append(sacgui.solve(network, "msac", ordering="lexical", all_solutions=True))
    assert runs[0].tree.marks == runs[1].tree.marks
    assert 1.5 * runs[0].counters.singleton_checks < runs[1].counters.singleton_checks


@pytest.mark.parametrize(("solver", "sac"), [("auto", "none"), ("auto", "everywhere"), ("msac", 0)])
def test_a_replayed_node_has_the_domains_that_the_search_had(solver, sac, tiny, monkeypatch):
    seen, take = [], Searcher.take_log

    def spy(searcher):
        rows, found = take(searcher)
        seen.extend([searcher.state.dom[:N].tolist()] * int((rows[:, 0] >= 0).sum()))
        return rows, found

    monkeypatch.setattr(Searcher, "take_log", spy)
    control, network = Control(), with_goal(listed(0)[0], "sum", True)
    control.set_pace(1e-9, StepSize.DECISION)
    options = {"threads": 1} | ({"sac": sac} if sac else {})
    result = sacgui.solve(network, solver, optimise=True, control=control, **options)
    tree, replay = result.tree, Replay(network, solver, result.options, result.trace.log)
    assert len(seen) == tree.size - 1 > 5
    for node, words in list(enumerate(seen, 1))[::3][:100]:
        state = replay.state(tree.path(node), result.trace.solutions.best_before(node))
        assert (state.wiped >= 0) == bool(tree.marks[node] & st.FAILED)
        if state.wiped < 0:
            alive = (causes_in(state.log, N * D) == 0).reshape(N, D)
            assert (alive @ 2 ** np.arange(D)).tolist() == words
    assert tree.marks == sacgui.solve(network, solver, optimise=True, **options).tree.marks
    marks = [sum(bool(m & mark) for m in tree.marks) for mark in (st.CHECKED, st.PRUNED)]
    assert marks == [result.details["sac_nodes"], result.details["sac_pruned_nodes"]]
    assert (marks[1] > 0) == (sac != "none")


def test_two_threads_repeat_exactly(tiny):
    network = with_goal(listed(0)[0], "sum", True)
    first, second = (sacgui.solve(network, "auto", optimise=True, threads=2) for _ in range(2))
    assert (first.counters, first.tree.marks) == (second.counters, second.tree.marks)


def test_a_second_thread_alone_finds_the_optimum_and_each_solution_gets_a_node(tiny, monkeypatch):
    lead = auto._Driver._lead
    monkeypatch.setattr(auto._Driver, "_lead", lambda d: PAUSED if d.searchers[1:] else lead(d))
    network, solutions = listed(0)
    network = with_goal(network, "sum", True)
    result = sacgui.solve(network, "auto", optimise=True, threads=2)
    assert (result.objective, result.optimal) == ((solutions @ WEIGHTS).min(), True)
    tree, found = result.tree, result.trace.solutions
    assert tree.branch(found.serials[-1]).relation == st.ELSEWHERE
    replay = Replay(network, "auto", result.options, result.trace.log)
    for index, node in enumerate(found.serials):
        state = replay.state(tree.path(node), found.best_before(node))
        assert np.flatnonzero(causes_in(state.log, N * D) == 0).tolist() == found.values(index)


def test_past_its_room_the_tree_keeps_its_figures(monkeypatch):
    monkeypatch.setattr(auto, "SETTINGS", replace(TINY, nogood_cells=999))
    network = listed(0)[0]
    whole, trace = sacgui.solve(network, "auto", all_solutions=True), Trace(network.value_count)
    tree = trace.tree = st.SearchTree(20)
    result = runner.solve(network, "auto", Options(), aim=Aim.ALL, trace=trace)
    assert len(tree) < 100 < tree.size == whole.tree.size == tree.size_of(0)
    assert (tree.failures, result.counters) == (whole.tree.failures, whole.counters)
    lean = Trace(network.value_count, lean=True)
    assert runner.solve(network, "auto", aim=Aim.ALL, trace=lean).counters == whole.counters


def test_improvements_that_there_is_no_time_to_check_singly_are_not_kept(monkeypatch):
    network, solutions = listed(0)
    network = with_goal(network, "sum", True)
    every = sacgui.solve(network, "auto", optimise=True, threads=1)
    monkeypatch.setattr(reporting, "_FREE_WORK", 0)
    some = sacgui.solve(network, "auto", optimise=True, threads=1)
    found = some.trace.solutions
    assert len(found) == len(found.improvements) == 2 < some.counters.solutions
    assert np.array(list(some.solution.values())) @ WEIGHTS == (solutions @ WEIGHTS).min()

    def bounds(result):
        tree, before = result.tree, result.trace.solutions.best_before
        noted = ((tree.branch(run).to_beat, before(tree.serials[run])) for run in tree.runs)
        return [best if target is None else target for target, best in noted]

    assert bounds(some) == bounds(every)


def test_the_work_of_a_path_follows_its_length(searchers):
    for size in (200, 2000):
        builder = sacgui.NetworkBuilder()
        builder.array("x", size, "0..2")
        builder.require(f"x[i] != x[i + 1] for i in 0..{size - 2}")
        assert sacgui.solve(builder.build(), "auto", sac="none").counters.failures == 0
    assert searchers[1].work < 11 * searchers[0].work


def test_decision_variables_come_first():
    text = sacgui.dumps(written({"a": "0..1", "b": "0..8", "c": "0..9"}, "a < b", "b != c"))
    hint = b"<annotations><decision> c </decision></annotations></instance>"
    for data, expected in ((text, "a"), (text.replace(b"</instance>", hint), "c")):
        network = sacgui.loads(data)
        result = sacgui.solve(network, "auto", sac="none")
        assert network.value_at(result.tree.branch(2).value)[0] == expected
        assert not network.notices
    assert decision_variables(rename_variables(network, {"c": "d"})) == {"d"}


def test_stop_keeps_the_best_so_far(monkeypatch):
    control, improve = Control(), reporting.Reporter.improve
    monkeypatch.setattr(reporting.Reporter, "improve", lambda *a: (improve(*a), control.stop()))
    network = with_goal(listed(0)[0], "sum", True)
    result = sacgui.solve(network, "auto", optimise=True, control=control)
    assert (result.status, result.optimal) == ("stopped", False)
    assert result.objective == np.array(list(result.solution.values())) @ WEIGHTS
