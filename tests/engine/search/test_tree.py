import numpy as np
import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain import explain
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.search_tree import DROPPED, FAILED, LEADS_TO_SOLUTION, SOLVED, SearchTree
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Cause, Trace, causes_in
from sacgui.engine.search import backtracking
from sacgui.engine.search.replay import Replay
from sacgui.resources import resource
from tests.engine import naive
from tests.engine.networks import binary, mixed
from tests.engine.search.goals import with_objective

SEARCHES = [name for name in sacgui.SOLVERS if name != "sat"]


def replay_of(result):
    return Replay(result.original, result.algorithm, result.options, result.trace.log)


@pytest.mark.parametrize("solver", [name for name in SEARCHES if not sacgui.SOLVERS[name].package])
def test_a_replayed_node_has_the_domains_that_the_search_had(solver, monkeypatch):
    seen, show = [], backtracking._Walk._show

    def spy(walk):
        p = walk.strategy.p
        seen.append(p.problem.alive(p.domains))
        show(walk)

    monkeypatch.setattr(backtracking._Walk, "_show", spy)
    cases = [
        (binary(1), Aim.ALL),
        (mixed(2), Aim.ALL),
        (sacgui.generate("queens", {"size": 6}), Aim.ALL),
    ]
    cases += [(with_objective(mixed(3), "sum", True), Aim.BEST)]
    cases += [(with_objective(cases[2][0], "expression", True), Aim.BEST)]
    for network, aim in cases:
        seen.clear()
        result = runner.solve(network, solver, aim=aim)
        tree, replay = result.tree, replay_of(result)
        assert len(seen) == tree.size
        for node, alive in list(enumerate(seen))[:80]:
            state = replay.state(tree.path(node), result.trace.solutions.best_before(node))
            assert (state.wiped >= 0) == bool(tree.marks[node] & FAILED)
            if state.wiped < 0:
                assert np.array_equal(causes_in(state.log, len(alive)) == 0, alive)


@pytest.mark.parametrize("solver", SEARCHES)
def test_the_tree_agrees_with_the_counters_and_the_solutions(solver):
    network = binary(2)
    result = sacgui.solve(network, solver, all_solutions=True)
    tree, expected = result.tree, naive.solutions(network)
    assert sum(tree.branch(node).assigned for node in range(1, len(tree))) == result.nodes
    assert sum(tree.failures[1:]) == result.counters.failures
    assert sum(bool(marks & SOLVED) for marks in tree.marks) == len(expected)
    assert sorted(map(str, result.each_solution())) == sorted(map(str, expected))
    for node in range(len(tree)):
        assert tree.size_of(node) == 1 + sum(map(tree.size_of, tree.children(node)))


def test_forward_checking_empties_the_future_variable():
    network = sacgui.load(resource("examples", "queens.xml"))
    result = sacgui.solve(network, "fc", ordering="lexical")
    path = result.tree.path(2)
    assert [network.value_at(branch.value) for branch in path] == [("q[0]", 1), ("q[1]", 3)]
    state = replay_of(result).state(path)
    assert network.variables[state.wiped].name == "q[2]"
    trace = Trace(network.value_count)
    trace.append(state.log["value"], state.log["cause"], state.log["by"], 0.0)
    assert trace.causes()[network.value_number("q[1]", 3)] == Cause.ALIVE
    assert "q[2] loses 4" in explain(trace, network, network.value_number("q[2]", 4)).log()
    assert "decision q[1] = 3" in str(explain(trace, network, network.value_number("q[1]", 4)))


@pytest.mark.parametrize("solver", ["fc", "nfc5", "mac"])
def test_watching_changes_no_count(solver):
    control, network = Control(), sacgui.generate("queens", {"size": 5})
    control.set_pace(1e-9, StepSize.REVISION)
    watched = sacgui.solve(network, solver, all_solutions=True, control=control, ordering="dom")
    plain = sacgui.solve(network, solver, all_solutions=True, ordering="dom")
    assert (watched.nodes, watched.tree.failures) == (plain.nodes, plain.tree.failures)


@pytest.mark.parametrize("solver", ["fc", "mac", "msac1"])
def test_past_its_room_a_tree_keeps_its_figures(solver):
    network = sacgui.generate("queens", {"size": 7})
    whole, trace = sacgui.solve(network, solver, all_solutions=True), Trace(network.value_count)
    tree = trace.tree = SearchTree(20)
    runner.solve(network, solver, Options(), aim=Aim.ALL, trace=trace)
    assert len(tree) < 60 < tree.size == whole.tree.size
    assert tree.failures == whole.tree.failures
    assert any(marks & DROPPED for marks in tree.marks)
    for node, serial in enumerate(tree.serials):
        assert tree.path(node) == whole.tree.path(serial)
        assert tree.size_of(node) == whole.tree.size_of(serial)
        assert tree.marks[node] & LEADS_TO_SOLUTION == whole.tree.marks[serial] & LEADS_TO_SOLUTION
