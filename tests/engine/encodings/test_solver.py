import threading
import time
from itertools import combinations

import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings import encoding
from sacgui.engine.running.runner import solve
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace
from sacgui.model.errors import SacguiError
from tests.engine import naive
from tests.engine.encodings.formulas import (
    CASES,
    network_of,
    options_of,
    table,
    table_network,
)


def pigeons(holes):
    names, same = [f"p{i}" for i in range(holes + 1)], [(a, a) for a in range(holes)]
    apart = (table(pair, same, False) for pair in combinations(names, 2))
    return network_of(dict.fromkeys(names, range(holes)), *apart)


@pytest.mark.parametrize(("scheme", "arity"), CASES, ids=str)
def test_solutions_equal_brute_force(scheme, arity, some):
    for seed in some(3, range(8)):
        network = table_network(seed, arity)
        expected = naive.solutions(network)
        assert solve(network, "sat", options_of(scheme), aim=Aim.ALL).solutions == len(expected)
        first = solve(network, "sat", options_of(scheme))
        assert first.status == ("satisfiable" if expected else "unsatisfiable")
        assert first.solution in (expected or [None])


def test_symbols_and_empty_networks():
    assert solve(network_of({"c": ["red"]}), "sat").solution == {"c": "red"}
    assert solve(network_of({}), "sat", aim=Aim.ALL).solutions == 1
    assert solve(network_of({"x": []}), "sat").status == "unsatisfiable"


def test_conflicts_are_reported_and_repeatable():
    first, second = (solve(pigeons(6), "sat", Options(encoding="direct")) for _ in range(2))
    assert first.status == "unsatisfiable"
    assert first.to_json()["conflicts"] == first.counters.failures == second.counters.failures > 100


def test_a_model_that_is_no_solution_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(encoding.Encoding, "batches", lambda self, covers: [])
    with pytest.raises(SacguiError, match="not a solution"):
        solve(pigeons(2), "sat")


def test_a_timeout_interrupts_the_solver():
    assert solve(pigeons(16), "sat", Options(encoding="direct", timeout=0.3)).status == "stopped"


def test_pause_resume_and_stop_reach_the_solver():
    network, control, results = pigeons(16), Control(), []
    trace = Trace(network.value_count)

    def wait_for(condition):
        while thread.is_alive() and not condition():
            time.sleep(0.005)

    thread = threading.Thread(
        target=lambda: results.append(solve(network, "sat", control=control, trace=trace))
    )
    thread.start()
    try:
        wait_for(lambda: trace.counters.failures)
        control.pause()
        wait_for(lambda: control.waiting)
        paused_at = trace.counters.failures
        control.resume()
        wait_for(lambda: trace.counters.failures > paused_at)
    finally:
        control.stop()
        thread.join()
    assert results[0].status == "stopped"
    assert results[0].details["conflicts"] > paused_at > 0
