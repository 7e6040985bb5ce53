from dataclasses import replace

from sacgui.model import globals as g
from tests.engine.networks import written


def shown_for(app, index):
    app.selection.select_constraint(index)
    app.settle()
    return app.inspector.constraint.lowering


def test_the_inspector_says_how_a_constraint_is_propagated(app):
    names = tuple("abcdefg")
    network = written(
        dict.fromkeys(names, "0..6") | dict.fromkeys("xyz", "99000..99999"), "x * y * z * x * y > 5"
    )
    others = g.AllDifferent(names), g.Circuit(names)
    app.open(replace(network, constraints=network.constraints + others))
    label = shown_for(app, 1)
    assert (label.isVisible(), label.text()) == (True, "matching, GAC")
    assert "1 propagator" in label.toolTip()
    assert shown_for(app, 2).text() == "matching and no subtour, below GAC"
    assert "is refused" in shown_for(app, 0).text()


def test_it_adds_what_a_run_asked_for(app):
    app.open(written(dict.fromkeys("xy", "0..99"), "x < y"))
    assert shown_for(app, 0).text() == "disjunction, GAC"
    app.run()
    assert shown_for(app, 0).text() == "disjunction, GAC\nLast run: bit matrix, GAC"
