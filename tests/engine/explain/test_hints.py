import numpy as np
import pytest

import sacgui
from sacgui.engine.explain.hints import hints
from sacgui.resources import resource
from tests.engine.explain.replaying import check
from tests.engine.networks import binary, mixed, written

GAP = sacgui.load(resource("examples", "gap-sac-1ac.xml"))


@pytest.mark.parametrize(
    ("algorithm", "network"),
    [
        *(("sac", family(seed)) for family, seed in [(binary, 3), (binary, 19), (mixed, 36)]),
        *(("sac", mixed(seed)) for seed in range(4)),
        ("ac", mixed(36)),
        ("1-ac", GAP),
    ],
)
def test_the_steps_lead_to_the_closure_and_use_only_what_is_gone(algorithm, network):
    found, result, gone = (
        hints(network, algorithm, everything=True),
        sacgui.enforce(network, algorithm),
        set(),
    )
    for step in found.steps:
        assert set(step.reason.known) <= gone and gone.isdisjoint(step.reason.removes)
        check(step.reason)
        gone.update(step.reason.removes)
    assert found.status == ("closed" if result.status == "consistent" else "inconsistent")
    if result.status == "consistent":
        assert gone == set(result.trace.log["value"].tolist())
    assert sum(found.difficulties.values()) == len(found.steps)


def test_the_easiest_comes_first_and_starts_from_the_domains_on_show():
    network = written(
        dict.fromkeys("xyz", "1..2") | {"w": "1..3"}, "w != x", "w != y", "x != y", "z < 2"
    )
    first = hints(network)
    assert (first.status, [step.difficulty for step in first.steps]) == ("more", ["easy"])
    assert str(first.steps[0]).splitlines() == [
        "Look at z < 2.",
        "It follows that z must be 1.",
        "  The constraint z < 2 means that z must be 1.",
    ]
    alive = np.arange(network.value_count) != network.value_number("z", 2)
    (step,) = hints(network, alive=alive).steps
    assert (step.difficulty, step.where) == ("hard", "Suppose that w is 1, and see what follows.")
    assert hints(network, "ac", alive=alive).sentence() == "AC can deduce nothing more."


def test_stop_is_reported():
    control = sacgui.Control()
    control.stop()
    found = hints(GAP, "1-ac", everything=True, control=control)
    assert (found.status, found.steps) == ("stopped", ())


def test_the_api_and_its_json():
    network = written({"x": "1..2", "y": "1..2"}, "x < y")
    assert len(sacgui.hint(network).steps) == 1
    (step,) = sacgui.hint(network, all_steps=True).to_json()["steps"]
    assert (step["removes"], step["uses"]) == ([["x", 2], ["y", 1]], [])
    assert (step["constraints"], step["minimal"], step["difficulty"]) == ([0], True, "easy")


def test_an_easy_step_of_a_sudoku_is_told_as_easily_as_it_was_found():
    steps = hints(sacgui.load(resource("examples", "sudoku.xml")), "ac", everything=True).steps
    easy = [s for step in steps if step.difficulty == "easy" for s in step.reason.steps]
    assert not any("only places" in step.text for step in easy)
    assert sum(step.argument in ("taken value", "only place") for step in easy) > 0.9 * len(easy)
