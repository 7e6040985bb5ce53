import numpy as np
import pytest
from PySide6.QtTest import QTest

from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.search_tree import PRUNED
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Cause
from sacgui.engine.search import auto
from sacgui.experiments.generators.families import generate
from sacgui.reports.run_charts import best_over_time
from tests.engine.networks import written
from tests.engine.search.test_auto import TINY
from tests.reports.test_tree import short_ruler
from tests.views.driver import LEFT, PLAIN
from tests.views.search.test_searching import place, solve


@pytest.fixture
def optimised(app, monkeypatch):
    monkeypatch.setattr(auto, "SETTINGS", TINY)
    app.open(short_ruler())
    run = app.window.run
    run.picker.choose("auto")
    run.sheet.fields["threads"].setText("1")
    app.choose(run.sheet.fields["sac"], "everywhere")
    return solve(app, Aim.BEST)


def why(app, value):
    app.selection.select_value(int(value))
    app.settle()
    return app.composer.questions.current.explanation.headline


def test_the_chart_of_the_best_value_marks_the_restarts(app, optimised):
    chart, restarts = app.bench.progress.charts[0], optimised.details["restarts"]
    times = chart.restarts.getData()[0][::2]
    every = 1 if restarts <= 60 else int(chart.key.toPlainText().split()[3])
    assert len(times) == restarts // every > 3 and "restart" in chart.key.toPlainText()
    assert 0 <= times[0] <= times[-1] <= optimised.seconds.run
    assert len(best_over_time(optimised.trace).events) == len(chart.content().events) == len(times)
    app.window.run.picker.choose("mac")
    solve(app, Aim.BEST)
    assert not len(chart.restarts.getData()[0]) and not chart.key.toPlainText()


def test_a_large_network_gets_auto_unless_it_is_watched_or_a_solver_is_chosen(app):
    run = app.window.run
    app.open_example("sudoku")
    assert solve(app).algorithm == "mac"
    app.open(written(dict.fromkeys("xyz", range(400)), "x < y", "y < z", "z < x + 2"))
    assert solve(app).algorithm == "auto"
    assert app.sentence.startswith("Auto proved") and run.picker.entry.name == "sac"
    app.click(app.bench.verdict.why)
    app.settle()
    assert app.workspace.conflicts.found.algorithm == "auto"
    assert app.workspace.conflicts.members == [0, 1, 2]
    run.step_actions[StepSize.DECISION].trigger()
    app.press(run.step)
    app.settle()
    assert app.execution.request.name == "mac"
    app.press(run.reset)
    run.picker.choose("fc")
    assert solve(app).algorithm == "fc"


def test_runs_objectives_and_sac_are_shown_and_explained(app, optimised):
    view, tree, timeline = app.bench.search.tree, optimised.tree, app.workspace.timeline
    assert optimised.options.sac == "everywhere"
    runs = optimised.details["restarts"] + 1
    assert app.bench.search.size_text.text() == f"{tree.size:,} nodes in {runs} runs"
    assert app.bench.progress.charts[0].isVisible()
    assert app.bench.progress.charts[0].accessibleName() == "Best value: 25"
    assert [sample.label for sample in view.key()][-2:] == ["SAC ran", "SAC pruned"]
    assert "Objective: 25" in view.tip_at(place(app, view.current))
    table = app.bench.search.table.model()
    shown = [int(table.index(0, i).data()) for i in range(table.columnCount())]
    assert shown == optimised.trace.solutions.scores and len(shown) > 1

    QTest.mouseDClick(view, LEFT, PLAIN, app.pixel(view, place(app, tree.runs[0])))
    app.settle()
    assert view.drawn(tree.runs[0]).children
    assert app.bench.footer.text.text() == "At the start of a run"

    timeline.visit(node := next(n for n, marks in enumerate(tree.marks) if marks & PRUNED))
    app.settle()
    assert "SAC ran" in view.tip_at(place(app, node))
    assert why(app, tree.branch(node).shaved[0]).endswith("fails its singleton check.")

    timeline.visit(tree.runs[-1])
    app.settle()
    causes = app.composer.frame.causes
    assert Cause.DECISION not in causes
    assert "ruled out earlier in the search" in why(app, np.argmax(causes == Cause.NOGOOD))


def test_auto_is_offered_during_a_long_search_and_can_be_paused(app, monkeypatch):
    app.open(generate("queens", {"size": 20}))
    advice, run = app.window.advice, app.window.run
    run.search.aims[Aim.ALL].trigger()
    trace = app.execution.trace
    app.wait_until(lambda: app.sentence.startswith("MAC is searching"))
    monkeypatch.setattr(trace, "phases", {**trace.phases, "Earlier": 60.0})
    advice.timer.timeout.emit()
    app.click_text(advice, "Search with Auto instead")
    assert (app.execution.request.name, app.execution.request.aim) == ("auto", Aim.ALL)
    app.wait_until(lambda: app.sentence.startswith("Auto is searching"))
    app.press(run.pause)
    app.settle()
    assert app.workspace.visits.state.path
    app.press(run.stop)
    app.wait_until(lambda: app.execution.outcome)
    assert app.execution.outcome.status == "stopped"


def test_stepping_does_not_change_the_search(app):
    app.open_example("queens")
    run = app.window.run
    run.picker.choose("auto")
    run.sheet.fields["threads"].setText("1")
    free = solve(app)
    run.step_actions[StepSize.CHECK].trigger()
    app.press(run.step)
    app.settle()
    stepped = app.run()
    assert (stepped.solution, stepped.tree.size) == (free.solution, free.tree.size)
