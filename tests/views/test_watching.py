"""What the window shows of a run: what it adds to AC, its progress, and the runs before it."""

import threading

import numpy as np
from PySide6.QtGui import QColor
from PySide6.QtTest import QTest

from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Cause
from sacgui.model.builder import NetworkBuilder
from sacgui.model.globals import Circuit
from sacgui.views.drawing.value_style import state_hue
from sacgui.views.values.neighbourhood import READABLE_VALUES
from sacgui.workspace.display.frame import ValueState
from sacgui.workspace.running.execution import Request
from tests.views.driver import LEFT


def one_failed_check(app):
    """AC removes thousands of values, and SAC then removes t = 0 alone."""
    builder = NetworkBuilder()
    for i in range(60):
        builder.variable(f"x{i}", range(0, 1200, 4))
        builder.require(f"x{i} < 12")
    builder.require("x0 != x1")
    builder.variable("t", range(300))
    for name in "uv":
        builder.variable(name, [0, 1])
        builder.require(f"t != {name}")
    builder.require("u != v")
    builder.require("t != 1")
    app.document.open(builder.build())
    app.settle()
    return app.network.value_number("t", 0)


def test_a_removal_beyond_ac_stands_out_at_any_zoom(app):
    value = one_failed_check(app)
    app.run("sac1")
    chart = app.bench.progress.charts[0]
    assert (chart.accessibleName(), chart.curve.y.max()) == ("Removed beyond AC: 1", 1)
    for view in (app.bench.map, app.bench.grid):
        app.bench.show_view(view)
        for zoom in (1, 0.4):
            view.zoom(zoom)
            image, place = view.grab().toImage(), app.pixel(view, view.value_box(value).center())
            around = [
                image.pixelColor(place.x() + dx, place.y() + dy)
                for dx in range(-3, 4)
                for dy in range(-3, 4)
            ]
            assert around.count(QColor(state_hue(Cause.SINGLETON))) >= 20


def test_the_list_and_the_values_view_can_be_read_with_large_domains(app):
    value = one_failed_check(app)
    app.run("sac1")
    outline, graph = app.bench.outline, app.bench.graph
    assert outline.listing.figure(0).text == "3 of 300"
    assert outline.listing.details(0) == ["0, 4, 8", "0..8, with gaps"]
    assert outline.list.sizeHintForRow(0) < 3 * outline.fontMetrics().height()
    app.bench.show_view(graph)
    ring = graph.ring()
    assert value in ring.numbers and len(ring.numbers) <= READABLE_VALUES
    lines = {
        tuple(map(app.network.value_at, ring.numbers[p])) for p in np.argwhere(ring.conflicting)
    }
    assert {second for first, second in lines if first == ("t", 0)} == {("u", 0), ("v", 0)}
    app.selection.select_value(value + 200)
    assert value + 200 in graph.ring().numbers
    app.press(app.window.run.reset)
    assert outline.listing.details(0)[0] == "0..1196 (step 4)"


def test_a_click_on_the_legend_picks_out_one_cause(app):
    app.open_example("first-steps")
    app.run("sac1")
    legend, outline = app.bench.legend, app.bench.outline
    outline.tabs.setCurrentIndex(2)
    causes, entries = app.composer.frame.causes.copy(), list(legend.states)
    QTest.mouseClick(legend, LEFT, pos=legend.entry_boxes()[Cause.SINGLETON].center().toPoint())
    others = ~np.isin(causes, (Cause.ALIVE, Cause.SINGLETON))
    assert np.array_equal(app.composer.frame.states, np.where(others, ValueState.FILTERED, causes))
    assert outline.list.model().rowCount() == np.count_nonzero(causes == Cause.SINGLETON)
    assert legend.states == entries
    menu = app.window.view.causes
    menu.aboutToShow.emit()
    assert [a.text() for a in menu.actions() if a.isChecked()] == ["Failed its singleton check"]
    menu.actions()[0].trigger()
    assert np.array_equal(app.composer.frame.states, causes)
    assert outline.list.model().rowCount() == 6


def test_everything_on_screen_comes_from_one_snapshot(app, monkeypatch):
    """The trace moves on between two frames, and whatever is redrawn meanwhile ignores that."""
    release, perform = threading.Event(), Request.perform

    def held(request, network, trace, load_seconds, control):
        release.wait(120)
        return perform(request, network, type(trace)(trace.value_count), 0.0, Control())

    app.open_example("first-steps")
    monkeypatch.setattr(Request, "perform", held)
    app.workspace.start(Request("sac1"))
    try:
        trace, status, progress = app.execution.trace, app.window.status, app.bench.progress
        trace.append(np.array([0, 1]), Cause.SINGLETON, -1, 0.0)
        trace.counters.singleton_checks, trace.pass_number, trace.progress = 1234, 2, 0.19
        app.wait_until(lambda: "1,234" in app.sentence and progress.charts[1:])
        assert progress.charts[1].isVisible()
        trace.append(np.array([3]), Cause.SINGLETON, -1, 0.0)
        trace.counters.singleton_checks = 5678
        app.execution.progressed.emit()
        assert app.sentence == "Running: 2 removals, 1,234 singleton checks so far."
        titles = [chart.accessibleName() for chart in progress.charts[:2]]
        assert titles == ["Removed beyond AC: 2", "Singleton checks: 1,234"]
        assert app.inspector.overview.figures.text() == "2\n1,234"
        assert np.count_nonzero(app.composer.frame.causes) == 2
        assert status.stage.text() == "Pass 2: 19%"
        app.wait_until(lambda: "5,678" in app.sentence)
        trace.counters.singleton_checks = 9999
        app.wait_until(lambda: "9,999" in app.sentence)
        assert app.inspector.overview.figures.text() == "3\n9,999"
    finally:
        release.set()
    app.settle()


def test_the_last_runs_stay_on_the_charts_until_the_network_changes(app):
    app.open_example("first-steps")
    checks = [app.run(name).singleton_checks for name in ("sac3", "ac", "sac1", "sac2", "sac")]
    beyond, checked = app.bench.progress.charts
    assert [(name, curve.y[-1]) for name, curve in beyond.earlier] == [
        ("AC", 0),
        ("SAC1", 3),
        ("SAC2", 3),
    ]
    assert [curve.y[-1] for _, curve in checked.earlier] == checks[2:4]
    app.workspace.adopt()
    app.run("sac1")
    assert not beyond.earlier


def test_weak_propagation_does_not_make_a_search_inexact(app):
    builder = NetworkBuilder()
    builder.add(Circuit(tuple(builder.array("next", 12, range(12)))))
    app.open(builder.build())
    badge = app.window.status.badge
    assert not app.run("ac").exact and badge.isVisible()
    assert not app.run("mac").exact and not badge.isVisible()
    assert "Not exact" not in app.inspector.overview.notices.text()


def test_searches_are_compared_on_the_charts_too(app):
    app.open_example("queens")
    decisions = app.run("fc").nodes
    app.run("mac")
    app.hit("Alt+3")
    chart = app.bench.progress.charts[0]
    assert chart.name == "Decisions"
    assert [(name, curve.y[-1]) for name, curve in chart.earlier] == [("FC", decisions)]
