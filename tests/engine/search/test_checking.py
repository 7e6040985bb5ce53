from contextlib import nullcontext, suppress
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import sacgui
from sacgui.engine.propagation import steps
from sacgui.engine.running import runner
from sacgui.engine.runtime.checking import Checker
from sacgui.engine.runtime.columns import Columns, OneByOneError, evaluate
from sacgui.engine.runtime.solutions import Aim, Solutions, named, numbered
from sacgui.engine.runtime.trace import Trace
from sacgui.engine.search import reporting
from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.expressions import OPERATORS, call
from sacgui.model.network import Network
from sacgui.model.relations import Table
from tests.engine import kinds
from tests.engine.networks import written
from tests.engine.search.goals import with_objective

KINDS = kinds.EXACT_WHEN_TIDY | kinds.OTHERS
WITH_COLUMNS = {"allDifferent", "sum", "cardinality", "lex", "channel", "noOverlap", "nValues"}
NETWORK = written(dict.fromkeys("abcde", "0..2"), "a != b", "b <= c", "a + b + c + d + e != 5")


@pytest.mark.parametrize("kind", KINDS)
def test_columns_agree_with_the_definition(kind, some, monkeypatch):
    monkeypatch.setattr("sacgui.engine.runtime.columns._MOST_CELLS", 150)
    for seed in some(4, range(150)):
        draw = kinds.Draw(seed, tidy=seed % 3 == 0)
        network = draw.network(constraint := KINDS[kind](draw))
        rows = [[draw.choice(v.domain.values) for v in network.variables] for _ in range(20)]
        wanted = [constraint.holds(dict(zip(network.index, row, strict=True))) for row in rows]
        columns = Columns(np.array(rows, dtype=np.int64).T, network.index)
        with suppress(OneByOneError) if seed % 3 or kind not in WITH_COLUMNS else nullcontext():
            assert np.broadcast_to(columns.satisfy(constraint), 20).tolist() == wanted


@pytest.mark.parametrize("op", sorted(OPERATORS.keys() - {"pow"}))
def test_so_does_each_operator(op):
    least, most, apply = OPERATORS[op]
    names = "abc"[: most or 3]
    rows = [row for row in product((-7, -2, 0, 1, 2), repeat=len(names)) if row[-1] or least != 2]
    column_of = dict(zip(names, np.array(rows).T, strict=True)).get
    assert evaluate(call(op, *names), column_of).tolist() == [apply(*row) for row in rows]


@pytest.mark.parametrize("text", ["a * a * b != 0", "a / b == 0", "a + a + a + a + b * a > 0"])
def test_an_overflow_or_a_division_by_zero_is_left_to_the_definition(text):
    network = written({"a": str(2**61), "b": "0 1"}, text)
    with pytest.raises(OneByOneError):
        evaluate(network.constraints[0].expression, {"a": np.array([2**61]), "b": np.arange(2)}.get)


@pytest.mark.parametrize("size", [1, 9])
def test_the_checker_finds_one_wrong_row_whatever_came_before(size):
    others = g.AllDifferent(("a", "c")), Extension(("d", "e"), Table.of([(0, 1), (2, 2)], 2, False))
    network = written(dict.fromkeys("abcde", "0..2"), "a != b", "a / d != 2", "b + c + e != 3")
    network = replace(network, constraints=network.constraints + others)
    rows = [dict(zip("abcde", row, strict=True)) for row in product(range(3), repeat=5)]
    good = np.array([numbered(network, row) for row in rows if network.is_solution(row)])
    rng, checker = np.random.default_rng(0), Checker(network)
    for row in (row for row in rows if not network.is_solution(row)):
        checker.check(batch := good[rng.integers(len(good), size=size)])
        batch[rng.integers(size)] = numbered(network, row)
        with pytest.raises(RuntimeError, match="not a solution"):
            checker.check(batch)


@pytest.mark.parametrize("solver", ["mac", "fc", "msac3", "auto", "msac"])
@pytest.mark.parametrize("aim", Aim)
def test_a_faulty_propagator_is_caught_even_in_a_solution_that_is_only_counted(
    solver, aim, monkeypatch
):
    """The propagators are those of the network without a constraint that one solution breaks."""
    network = with_objective(NETWORK, "sum", False)
    found = runner.solve(network, solver, aim=aim).trace.solutions
    last = named(network, found.values(-1))
    broken = Intension.of(call("or", *(call("ne", *pair) for pair in last.items())))
    strict = replace(network, constraints=(*network.constraints, broken))
    compile_network = steps.compile_network

    def faulty(network, constraints, *others):
        return compile_network(network, [None if c is broken else c for c in constraints], *others)

    monkeypatch.setattr(steps, "compile_network", faulty)
    trace = Trace(network.value_count)
    trace.solutions = Solutions(most=1)
    with pytest.raises(RuntimeError, match="not a solution"):
        runner.solve(strict, solver, aim=aim, trace=trace)


@pytest.mark.parametrize("solver", ["mac", "auto", "sat"])
@pytest.mark.parametrize("aim", [Aim.ALL, Aim.BEST])
def test_as_many_are_checked_as_are_counted(solver, aim, monkeypatch):
    checked, network = [], with_objective(NETWORK, "sum", False)
    monkeypatch.setattr(reporting, "_FREE_WORK", 0)
    monkeypatch.setattr(Checker, "check", lambda _, rows: checked.extend(map(bytes, rows)))
    result = runner.solve(network, solver, aim=aim, trace=Trace(network.value_count, lean=True))
    assert len(checked) == len(set(checked)) == result.counters.solutions


def test_so_is_one_that_a_filtering_algorithm_meets(monkeypatch):
    assert sacgui.enforce(NETWORK, "sac3").solution
    monkeypatch.setattr(Network, "is_solution", lambda *_: False)
    with pytest.raises(RuntimeError, match="not a solution"):
        sacgui.enforce(NETWORK, "sac3")
