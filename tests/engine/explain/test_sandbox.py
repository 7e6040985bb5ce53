import numpy as np

from sacgui.engine.explain.sandbox import Sandbox
from sacgui.engine.runtime.trace import Cause
from tests.engine import naive
from tests.engine.networks import mixed, written


def test_a_preview_is_the_closure_of_the_subproblem_and_changes_nothing():
    for network in map(mixed, range(10)):
        sandbox, tables = Sandbox(network), naive.relations(network)
        for value in range(network.value_count):
            expected = naive.assume(tables, naive.domains_of(network), *network.value_at(value))
            focus = sandbox.preview(value)
            found = naive.domains_of(network.restricted(focus.alive))
            assert (None if focus.wiped >= 0 else found) == expected
        assert sandbox.alive().all()


def test_arcs_are_revised_one_at_a_time_and_moves_are_taken_back():
    network = written(dict.fromkeys("xyz", "1..4"), "x < y", "y < z")
    sandbox = Sandbox(network, np.arange(12) != 11)
    assert sandbox.pending_arcs() == [(0, 0), (0, 1), (1, 1), (1, 2)]
    assert sandbox.revise(1, 1) == [6, 7]
    assert sandbox.trace.log[["cause", "by"]].tolist() == [(Cause.USER, -1), *[(Cause.AC, 1)] * 2]
    assert sandbox.pending_arcs() == [(0, 0), (0, 1), (1, 2)]
    sandbox.keep(0, [2, 3])
    assert sandbox.wiped >= 0
    assert sandbox.back()
    assert sorted(sandbox.propagate()) == [1, 2, 3, 4, 8, 9]
    assert [sandbox.back() for _ in range(3)] == [True, True, False]
    assert sandbox.alive().sum() == 11
