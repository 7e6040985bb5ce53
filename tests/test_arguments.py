"""Whatever a public function is given, it works or raises an error of ours."""

from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

import sacgui
from sacgui.engine.catalogue.registry import OPTIONS
from sacgui.resources import resource


@pytest.fixture(scope="module")
def network():
    return sacgui.load(resource("examples") / "first-steps.xml")


def builder():
    made = sacgui.NetworkBuilder()
    made.array("x", 2, "0..2")
    return made


X = ["x[0]", "x[1]"]
CALLS = {
    "load": lambda it, n: sacgui.load(it),
    "loads": lambda it, n: sacgui.loads(it),
    "colours": lambda it, n: sacgui.loads("p edge 2 1\ne 1 2", colours=it),
    "dumps": lambda it, n: sacgui.dumps(it),
    "save": lambda it, n: sacgui.save(it, "out.xml"),
    "save to": lambda it, n: sacgui.save(n, it),
    "load_plugin": lambda it, n: sacgui.load_plugin(it),
    "algorithm": lambda it, n: sacgui.algorithm(it, level=it),
    "family": lambda it, n: sacgui.generate(it),
    "parameters": lambda it, n: sacgui.generate("queens", it),
    "parameter": lambda it, n: sacgui.generate("queens", {"size": it}),
    "seed": lambda it, n: sacgui.generate("queens", {"size": 2}, it),
    "enforce": lambda it, n: sacgui.enforce(it),
    "enforce with": lambda it, n: sacgui.enforce(n, it),
    "control": lambda it, n: sacgui.enforce(n, control=it),
    "solve": lambda it, n: sacgui.solve(it),
    "solve with": lambda it, n: sacgui.solve(n, it),
    "all": lambda it, n: sacgui.solve(n, all_solutions=it),
    "conflict": lambda it, n: sacgui.conflict(it),
    "conflict with": lambda it, n: sacgui.conflict(n, it),
    "explain": lambda it, n: sacgui.explain(it, "x", 2),
    "explain variable": lambda it, n: sacgui.explain(sacgui.enforce(n), it, 2),
    "explain value": lambda it, n: sacgui.explain(sacgui.enforce(n), "x", it),
    "builder": lambda it, n: sacgui.dumps(sacgui.NetworkBuilder(it, it).build()),
    "variable": lambda it, n: builder().variable(it, [1]),
    "domain": lambda it, n: builder().variable("y", it),
    "position": lambda it, n: builder().variable("y", [1], position=it),
    "shape": lambda it, n: builder().array("y", it, [1]),
    "add": lambda it, n: builder().add(it),
    "require": lambda it, n: builder().require(it),
    "scope": lambda it, n: builder().table(it, []),
    "rows": lambda it, n: builder().table(X, it),
    "row": lambda it, n: builder().table(X, [it]),
    "all_different": lambda it, n: builder().all_different(it),
    "sum": lambda it, n: builder().sum(it, "<", 1),
    "sum operator": lambda it, n: builder().sum(X, it, 1),
    "sum total": lambda it, n: builder().sum(X, "<", it),
    "coefficients": lambda it, n: builder().sum(X, "<", 1, coefficients=it),
    "maximum": lambda it, n: builder().maximum(it),
    **{
        name: lambda it, n, name=name: sacgui.enforce(n, "sac3", **{name: it})
        for name in OPTIONS.keys() - {"timeout"}
    },
}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", sorted(CALLS))
def test_no_argument_gives_a_traceback(name, network, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    plain = [None, 2, 2.5, "odd", b"odd", Path("odd"), [], [None], [[1], 2], {1: 2, "a": 3}, len]
    ours = [network, sacgui.enforce(network), sacgui.solve(network), builder()]
    for given in [*plain, *ours, np.int64(2), np.array([1, 2])]:
        with suppress(sacgui.SacguiError):
            CALLS[name](given, network)


def test_the_message_says_what_to_pass(network):
    with pytest.raises(sacgui.InputError, match=r"type Result\. Pass result\.network"):
        sacgui.solve(sacgui.enforce(network))
    with pytest.raises(sacgui.InputError, match=r"not 'a\.xml'\. Read a file with sacgui\.load"):
        sacgui.enforce("a.xml")
    with pytest.raises(sacgui.InputError, match=r"Pass builder\.build\(\)"):
        sacgui.dumps(builder())
    with pytest.raises(TypeError, match="Did you mean timeout"):
        sacgui.enforce(network, time_out=1)
    with pytest.raises(sacgui.InputError, match="merge must be True or False, not 'no'"):
        sacgui.enforce(network, merge="no")
    with pytest.raises(sacgui.InputError, match=r"2\.5 is not in the domain of x"):
        sacgui.explain(sacgui.enforce(network), "x", 2.5)
