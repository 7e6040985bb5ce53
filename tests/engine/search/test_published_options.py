"""The options that the papers' experiments need."""

import pytest

import sacgui
from sacgui.engine.catalogue.options import AC_CHOICES, Options
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.trace import Cause
from tests.engine.networks import binary, mixed, written

SEARCHES = [entry for entry in sacgui.SOLVERS.values() if entry.ac_choices]


@pytest.mark.parametrize("entry", SEARCHES, ids=lambda entry: entry.name)
def test_the_ac_underneath_changes_no_node(entry):
    more = {"preprocess": "sac3"} if entry.name == "sac+mac" else {}
    more |= {"heuristic": "lifo"} if "heuristic" in entry.options else {}
    for network in (sacgui.generate("queens", {"size": 6}), binary(1), mixed(2), mixed(3)):
        runs = [
            sacgui.solve(network, entry.name, ac=ac, ordering="dom", all_solutions=True, **more)
            for ac in entry.ac_choices
        ]
        assert len({(run.solutions, run.nodes, run.counters.singleton_checks) for run in runs}) == 1


def test_backtracking_keeps_what_each_ac_has_learnt():
    queens = sacgui.generate("queens", {"size": 7})
    runs = {
        ac: sacgui.solve(queens, ac=ac, ordering="dom", all_solutions=True) for ac in AC_CHOICES
    }
    checks = {ac: run.to_json()["constraint_checks"] for ac, run in runs.items()}
    assert checks["bitwise"] == 0 < checks["ac2001"] < checks["ac3"] > checks["ac3rm"]
    assert checks["ac4"] == sacgui.enforce(queens, "ac4").counters.constraint_checks


@pytest.mark.parametrize("ac", AC_CHOICES[3:])
@pytest.mark.parametrize("solver", ["mac", "msac1"])
def test_optimising_over_a_published_ac(solver, ac):
    queens = sacgui.dumps(sacgui.generate("queens", {"size": 6})).decode()
    first, second = list(sacgui.loads(queens.encode()).index)[:2]
    for goal in (second, f"sub({first},{second})"):
        objective = f"<objectives><minimize>{goal}</minimize></objectives></instance>"
        text = queens.replace('"CSP"', '"COP"').replace("</instance>", objective)
        network = sacgui.loads(text.encode())
        best = sacgui.solve(network, optimise=True).objective
        assert sacgui.solve(network, solver, ac=ac, optimise=True).objective == best


def test_sac3_before_mac_is_sac3_with_dom_wdeg():
    pigeons = written(
        {"free": "0..9", **dict.fromkeys("xyz", "0..1")}, "x != y", "y != z", "x != z"
    )
    alone = sacgui.enforce(pigeons, "sac3", heuristic="dom-wdeg")
    for options in ({"preprocess": "sac3"}, {"heuristic": "dom-wdeg"}, {"ac": "ac3rm"}):
        result = sacgui.solve(pigeons, "sac+mac", **options)
        assert (result.status, result.nodes) == ("unsatisfiable", 0)
        assert result.counters.singleton_checks == alone.singleton_checks == 1
    assert sacgui.solve(pigeons, "sac+mac", preprocess="sac1").counters.singleton_checks == 12


@pytest.mark.parametrize("name", ["sac1", "sac-sds"])
@pytest.mark.parametrize(("heuristic", "first"), [("fifo", "a"), ("lifo", "z"), ("dom-wdeg", "m")])
def test_a_heuristic_picks_the_first_value_checked(name, heuristic, first):
    """Each variable loses a value of its own accord, and m has the best ratio."""
    domains = {"a": "0..3", "b": "0..4", "m": "0..1", "n": "0..4", "y": "0..4", "z": "0..3"}
    traps = [
        f"{x} != {value} or {other} = {b}"
        for x, value, other in (("a", 0, "b"), ("m", 1, "n"), ("z", 3, "y"))
        for b in (0, 1)
    ]
    network = written(domains, *traps)
    log = enforce(network, name, Options(heuristic=heuristic)).trace.log
    expected = network.value_number(first, {"a": 0, "m": 1, "z": 3}[first])
    assert (log["value"][0], log["cause"][0]) == (expected, Cause.SINGLETON)


@pytest.mark.parametrize(
    ("solver", "options", "message"),
    [
        ("fc", {"ac": "ac4"}, "Choose from bitwise, ac3, ac3rm, ac2001$"),
        ("sac+mac", {"preprocess": "sac", "ac": "ac3"}, "sac does not take the keyword ac"),
        ("fc", {"maintain": "sac3"}, "It is for mac$"),
    ],
)
def test_refusals(solver, options, message):
    with pytest.raises(sacgui.InputError, match=message):
        sacgui.solve(binary(0), solver, **options)
