import numpy as np
import pytest

from sacgui.engine.runtime.trace import Cause
from sacgui.workspace.display.frame import ValueState


@pytest.fixture
def app(start):
    """x < y, x < z, and y, z, w all different, over 1..3."""
    driver = start()
    driver.click(driver.window.welcome.cards[0])
    driver.settle()
    return driver


def in_state(app, state):
    return {app.network.value_at(v) for v in np.flatnonzero(app.composer.frame.states == state)}


def click_arc(app, constraint, name):
    shapes = app.canvas.shapes()
    arcs = zip(shapes.structure.arc_constraint, shapes.structure.arc_variable, strict=True)
    arc = list(arcs).index((constraint, app.network.index[name]))
    app.click_at(app.canvas, shapes.arc_tip(arc).pointAt(0.75))


def test_a_live_value_shows_what_ac_would_do_with_it(app):
    app.click_value("w", 1)
    assert in_state(app, ValueState.TESTED) == {("w", 1)}
    assert in_state(app, ValueState.LOST) == {("w", 2), ("w", 3), ("y", 1), ("z", 1), ("x", 3)}
    assert "passes its singleton check" in app.inspector.value.verdict.text()
    app.click_value("x", 2)
    assert app.composer.frame.wiped >= 0
    assert "empties the domain" in app.inspector.value.verdict.text()
    assert not app.composer.frame.causes.any()


def test_assign_remove_and_split_go_on_and_come_back(app):
    page, states = app.inspector.value, [app.domains_shown()]
    for value, move in (
        (("w", 1), page.keep_lower),
        (("x", 2), page.remove),
        (("y", 2), page.assign),
    ):
        app.click_value(*value)
        app.click(move)
        app.settle()
        states.append(app.domains_shown())
    assert states[1]["w"] == [1]
    assert states[3] == {"x": [1], "y": [2], "z": [3], "w": [1]}
    assert not app.document.modified
    for state in reversed(states[:-1]):
        app.click_text(app.bench.footer, "Back")
        app.settle()
        assert app.domains_shown() == state


def test_clicking_an_arc_revises_that_arc_alone(app):
    click_arc(app, 0, "x")
    assert app.domains_shown() == {"x": [1, 2], "y": [1, 2, 3], "z": [1, 2, 3], "w": [1, 2, 3]}
    assert app.composer.frame.pending == {(0, 1), (1, 2)}
    click_arc(app, 0, "y")
    assert app.domains_shown()["y"] == [2, 3]
    app.click_value("y", 1)
    assert app.composer.questions.explanation.cause in (Cause.AC, Cause.PROPAGATION)
    app.click_text(app.bench.footer, "Leave")
    assert not app.composer.frame.causes.any()


def test_adopting_the_pruned_domains_can_be_undone(app):
    original, result = app.network, app.run()
    app.click(app.inspector.overview.adopt)
    assert app.network == result.network
    app.keys("Ctrl+Z")
    assert app.network == original
