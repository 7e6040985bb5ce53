"""What each example's hint claims."""

from itertools import combinations

import pytest

from sacgui.engine.explain.conflict import conflict
from sacgui.engine.explain.sandbox import Sandbox
from sacgui.engine.running.runner import enforce, solve
from sacgui.engine.runtime.solutions import Aim
from sacgui.formats.examples import examples
from sacgui.formats.files import load
from sacgui.resources import resource
from tests.formats.helpers import solutions


def example(name):
    return load(resource("examples", f"{name}.xml"))


def removed(network, level):
    result = enforce(network, level)
    assert result.status == "consistent"
    left = result.network
    return {
        f"{v.name}={a}" for v in network.variables for a in v.domain if a not in left.domain(v.name)
    }


def under(network, name, value):
    """The domains of AC(P | name = value)."""
    sandbox = Sandbox(network)
    sandbox.assign(network.value_number(name, value))
    left = network.restricted(sandbox.alive())
    return None if sandbox.wiped >= 0 else {v.name: set(v.domain) for v in left.variables}


def test_every_file_is_listed_with_a_hint_and_a_layout():
    assert {e.path for e in examples()} == set(resource("examples").glob("*.xml"))
    for entry in examples():
        network = load(entry.path)
        assert entry.hint == network.note != ""
        assert network.positions.keys() == network.index.keys()
        for (x1, y1), (x2, y2) in combinations(network.positions.values(), 2):
            assert max(abs(x1 - x2), abs(y1 - y2)) > 100


def test_first_steps():
    network = example("first-steps")
    assert removed(network, "ac") == {"x=3", "y=1", "z=1"}
    assert removed(network, "sac") - removed(network, "ac") == {"x=2", "w=2", "w=3"}


def test_map_colouring():
    network = example("map-colouring")
    assert removed(network, "ac") == {"NT=red", "SA=red"}
    domains = enforce(network, "sac").domains
    assert domains["Q"] == domains["V"] == ["red"]


def test_queens():
    network = example("queens")
    found = solutions(network)
    assert (removed(network, "ac"), len(found)) == (set(), 2)
    assert list(enforce(network, "sac").domains.values()) == list(
        map(sorted, zip(*found, strict=True))
    )
    assert under(network, "q[0]", 1) is None


def test_schedule():
    network = example("schedule")
    assert [enforce(network, level).domains["serve"][0] for level in ("ac", "sac")] == [3, 6]
    assert solve(network).status == "satisfiable"


def test_timetable():
    network = example("timetable")
    assert not solutions(network)
    assert len(conflict(network).constraints) == 4


def test_ruler():
    network = example("ruler")
    assert solve(network).solution["mark[4]"] == 12
    best = solve(network, aim=Aim.BEST)
    assert (best.solution["mark[4]"], best.optimal) == (11, True)


def test_sudoku():
    network = example("sudoku")
    stalled = enforce(network, "ac")
    assert stalled.exact
    assert sum(len(values) > 1 for values in stalled.domains.values()) > 81 / 2
    assert network.is_solution({name: a for name, (a,) in enforce(network, "sac").domains.items()})


@pytest.mark.parametrize(
    ("name", "weaker", "stronger", "values"),
    [
        ("gap-ac-sac", "ac", "sac", {"z=1", "z=2"}),
        ("gap-sac-1ac", "sac", "1-ac", {"z=2"}),
        ("gap-1ac-bisac", "1-ac", "bisac", {"w=2"}),
        ("gap-bisac-pc", "bisac", "strong-pc", {"w=1"}),
    ],
)
def test_gaps(name, weaker, stronger, values):
    network = example(name)
    assert (removed(network, weaker), removed(network, stronger)) == (set(), values)
    assert all(len(constraint.scope) == 2 for constraint in network.constraints)
    assert solutions(network)


def test_the_reasons_given_for_the_gaps():
    network = example("gap-sac-1ac")
    assert [under(network, "x", a)["z"] for a in (1, 2, 3)] == [{3}] * 3
    network = example("gap-1ac-bisac")
    kept = [{a for a in network.domain(v) if 2 in under(network, v, a)["w"]} for v in "xyz"]
    assert kept == [{3, 4}, {3, 4}, {4}]
    assert under(example("gap-bisac-pc"), "w", 1) == {
        "w": {1},
        "x": {1, 2},
        "y": {1, 2},
        "z": {1, 2},
    }


@pytest.mark.parametrize(("name", "rules"), [("queens", 1), ("sudoku", 3), ("ruler", 2)])
def test_examples_that_are_rules(name, rules):
    network = example(name)
    assert len(network.source.rules) == rules
    assert sum(len(item.members) for item in network.source.rules) == len(network.constraints)


def test_examples_take_other_parameters():
    assert len(solutions(load(resource("examples", "queens.xml"), parameters={"n": 5}))) == 10
    ruler = load(resource("examples", "ruler.xml"), parameters={"n": 4})
    assert solve(ruler, aim=Aim.of(False, True)).objective == 6
