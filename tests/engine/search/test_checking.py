from itertools import product

import numpy as np
import pytest

import sacgui
from sacgui.engine.running import runner
from sacgui.engine.runtime.checking import Checker
from sacgui.engine.runtime.solutions import Aim, numbered
from sacgui.engine.runtime.trace import Trace
from sacgui.model.constraints import Intension
from sacgui.model.network import Network
from tests.engine.networks import written
from tests.engine.search.goals import with_objective

NETWORK = written(dict.fromkeys("abcde", "0..2"), "a != b", "b <= c", "a + b + c + d + e != 5")


def test_the_checker_agrees_with_the_definition_whatever_came_before():
    rows = [dict(zip("abcde", row, strict=True)) for row in product(range(3), repeat=5)]
    good = [numbered(NETWORK, row) for row in rows if NETWORK.is_solution(row)]
    rng = np.random.default_rng(0)
    for row in rows[::2]:
        if not NETWORK.is_solution(row):
            checker = Checker(NETWORK)
            for i in rng.integers(len(good), size=rng.integers(8)):
                checker.check(good[i])
            with pytest.raises(RuntimeError, match="not a solution"):
                checker.check(numbered(NETWORK, row))


@pytest.mark.parametrize("solver", ["mac", "fc", "msac3", "auto", "msac"])
@pytest.mark.parametrize("aim", Aim)
def test_a_wrong_solution_is_never_reported(solver, aim, monkeypatch):
    """The definition is made to differ from the propagators, on the last solution's value of a."""
    network = with_objective(NETWORK, "sum", False)
    found = runner.solve(network, solver, aim=aim).trace.solutions
    wrong, trace = found.value(len(found) - 1, 0), Trace(network.value_count)
    monkeypatch.setattr(Intension, "holds", lambda _, codes: codes["a"] != wrong)
    with pytest.raises(RuntimeError, match="not a solution"):
        runner.solve(network, solver, aim=aim, trace=trace)
        trace.solutions.value(len(found) - 1, 0)
    assert len(trace.solutions.improvements) < len(found)


def test_so_is_one_that_a_filtering_algorithm_meets(monkeypatch):
    assert sacgui.enforce(NETWORK, "sac3").solution
    monkeypatch.setattr(Network, "is_solution", lambda *_: False)
    with pytest.raises(RuntimeError, match="not a solution"):
        sacgui.enforce(NETWORK, "sac3")
