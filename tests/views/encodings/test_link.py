from PySide6.QtTest import QTest

from sacgui import NetworkBuilder
from sacgui.engine.catalogue.registry import ENCODINGS
from sacgui.engine.runtime.control import StepSize
from sacgui.experiments.generators import generate
from sacgui.views.shell.tabs import TABS
from tests.views.driver import LEFT

TERNARY = {"variables": 8, "values": 4, "arity": 3, "constraints": 10, "tightness": 0.85}


def test_the_tab_and_run_share_their_options(app):
    app.open(generate("random", TERNARY, 1))
    run, tab = app.window.run, [each.title for each in TABS].index("Encodings")
    app.bench.show_tab(tab)
    panel = app.bench.panel()
    assert run.picker.entry.name == "sac"
    panel.fields["k"].setValue(2)
    assert run.sheet.fields["k"].text() == "2"
    app.press(run.run)
    app.settle()
    assert "encoding=k-ac, k=2" in app.sentence
    run.picker.choose("up-ij")
    QTest.keyClicks(run.sheet.fields["j"], "3")
    assert (panel.fields["j"].value(), panel.fields["k"].value()) == (3, 2)
    assert panel.table.currentRow() == list(ENCODINGS).index("ij")
    run.picker.choose("sat")
    app.bench.show_tab(tab)
    direct = panel.table.visualItemRect(panel.table.item(0, 0)).center()
    QTest.mouseClick(panel.table.viewport(), LEFT, pos=direct)
    request = run.sheet.request()
    assert (request.name, request.options.given()) == ("sat", {"encoding": "direct"})


def show_tab(app):
    app.bench.show_tab([each.title for each in TABS].index("Encodings"))
    return app.bench.panel()


def test_a_row_is_propagated_and_solved_from_the_tab(app):
    app.open(generate("random", TERNARY | {"tightness": 0.3}, 1))
    panel = show_tab(app)
    app.click(panel.decompose)
    panel.table.selectRow(list(ENCODINGS).index("support"))
    for button, algorithm in ((panel.propagate_button, "up-support"), (panel.solve_button, "sat")):
        app.wait_until(lambda: not panel.busy)
        app.click(button)
        app.settle()
        outcome = app.workspace.execution.outcome
        assert (outcome.algorithm, outcome.options.encoding) == (algorithm, "support")
        assert outcome.options.decompose
        assert app.bench.panel() is None
        show_tab(app)
    assert app.network.is_solution(outcome.solution)


def test_measuring_shows_in_the_status_and_can_be_stopped(app):
    app.open(generate("random", TERNARY, 1))
    # A result arrives only through the event loop, so it is still busy on the next lines.
    panel, stop = show_tab(app), app.window.run.stop
    assert app.window.status.sentence.text() == "Measuring the encodings…"
    assert stop.isEnabled()
    stop.trigger()
    assert not stop.isEnabled()
    assert "Measuring" not in app.window.status.sentence.text()
    assert "Stopped" in panel.table.item(0, 5).text()
    app.click(panel.again_button)
    app.wait_until(lambda: not panel.busy)
    assert panel.table.item(0, 1).text() == "32"
    assert panel.again_button.isHidden()


def test_stepping_and_explaining_show_the_unit_clause(app):
    builder = NetworkBuilder()
    builder.require(builder.variable("x", [1, 2]) < builder.variable("y", [1, 2]))
    app.open(builder.build())
    run = app.window.run
    run.picker.choose("up-support")
    run.step_actions[StepSize.REMOVAL].trigger()
    app.press(run.step)
    app.settle()
    assert app.composer.frame.caption.endswith("on the clause x=2 → false, from x < y")
    app.press(run.run)
    app.settle()
    app.workspace.selection.select_value(app.network.value_number("x", 2))
    app.wait_until(lambda: app.composer.questions.explanation)
    assert app.composer.questions.explanation.reason.test == "up-support"
