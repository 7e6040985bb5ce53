"""Small screens, the presentation, stepping both ways, and several windows."""

from itertools import combinations, pairwise

from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QPushButton, QToolButton

from sacgui.engine.catalogue.registry import ENTRIES
from sacgui.engine.propagation.steps import CHECKS
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.trace import Cause
from sacgui.experiments.generators.families import generate
from sacgui.model.builder import NetworkBuilder
from sacgui.resources import resource
from sacgui.views.drawing.tints import Tint
from sacgui.views.drawing.value_style import STATE_LABELS
from sacgui.views.outline.listings import Constraints
from tests.views.driver import Driver
from tests.views.jobs.driving import tick

SMALL = 911, 490
"""1366 by 768 at a scale of 1.5, less a title bar."""
MORE = "qt_toolbar_ext_button"
"""The button that appears when others do not fit."""


def test_panels_yield_on_a_small_screen_and_come_when_asked(app):
    app.resize(*SMALL)
    app.open_example("sudoku")
    app.run("ac")
    bench, toolbar = app.bench, app.window.toolbar
    assert bench.grid.width() * bench.grid.height() > SMALL[0] * SMALL[1] / 3
    assert bench.progress.slider.isVisible() and not bench.progress.charts
    for action in (app.window.run.reset, app.window.file.export.menuAction()):
        assert toolbar.button(action).isVisible()
    assert not toolbar.findChild(QToolButton, MORE).isVisible()
    app.hit("Alt+3", "Ctrl+F")
    assert bench.progress.charts[0].isVisible() and bench.outline.isVisible()
    assert len(bench.progress.charts) == 1  # AC makes no singleton check.
    app.hit("Alt+3", "Alt+1", "Ctrl+F5")
    assert bench.search.isVisible() and app.window.size().toTuple() == SMALL
    assert bench.remembered()["hidden"] == []


def test_a_presentation_steps_both_ways_and_gives_the_window_back(app):
    app.open_example("first-steps")
    app.window.run.picker.choose("sac1")
    app.hit("F11")
    window, bench = app.window, app.bench
    others = window.toolbar, window.status, bench.outline, bench.inspector, bench.tabs
    assert not any(part.isVisible() for part in others)

    def after(key):
        app.hit(key)
        return window.presentation_bar.line.text(), app.composer.frame.states.tolist()

    steps = [after("Space") for _ in range(7)]
    assert steps[0][0] == "x = 3: removed by AC, with no support on x < y"
    assert steps[3][0] == "Testing x = 1; no domain empties"
    assert steps[4][0] == "Testing x = 2; z has no value left"
    assert [after("PgUp") for _ in range(6)] == steps[-2::-1]
    assert [after("PgDown") for _ in range(6)] == steps[1:]
    app.click(window.presentation_bar.buttons[window.run.run])
    app.settle()
    assert window.presentation_bar.line.text().startswith("SAC1 removed 6 of 12")
    app.click_value("w", 2)
    app.hit("Esc")
    assert window.presentation_bar.isVisible() and not app.selection
    app.hit("Esc")
    assert all(part.isVisible() for part in others) and not window.presentation_bar.isVisible()


def test_the_code_follows_the_steps_and_the_queue_is_on_the_canvas(app):
    app.open_example("first-steps")
    app.window.run.picker.choose("ac3")
    app.window.run.step_actions[StepSize.REVISION].trigger()
    code = app.bench.code
    app.hit("F7")
    assert code.isVisible() and code.lit == {"remove", "requeue"}
    assert len(app.composer.frame.pending) == 9
    assert code.lists["Queue"].text().startswith("y against x < y\n")
    app.hit("F7", "F7")
    assert code.lit == {"take", "seek"} and len(app.composer.frame.pending) == 7
    app.hit("Shift+F7")
    assert code.lit == {"remove", "requeue"} and len(app.composer.frame.pending) == 8
    app.hit("F5")
    assert code.lit == {"done"} and not app.composer.frame.pending
    app.run()
    assert not code.isVisible()


def test_a_step_by_check_marks_what_the_first_pass_removes(app):
    app.open_example("first-steps")
    app.hit("F7")
    assert app.composer.frame.marked == app.network.value_number("x", 3)


def test_step_and_solve_go_on_from_moves_by_hand(app):
    app.open_example("queens")
    app.window.run.picker.choose("sac1")
    moved = app.network.value_number("q[0]", 2)
    app.composer.what_if.remove(moved)
    app.hit("Ctrl+0", "F7")
    assert app.execution.paused and app.composer.frame.causes[moved] == Cause.USER
    app.hit("F5")
    assert app.domains_shown() == {"q[0]": [3], "q[1]": [1], "q[2]": [4], "q[3]": [2]}
    assert app.sentence.startswith("After the moves by hand")
    app.hit("F8")
    app.composer.what_if.remove(moved)
    app.hit("Ctrl+0", "Ctrl+Shift+F5")
    assert app.execution.outcome.solutions == 1
    app.workspace.timeline.visit(0)
    assert app.composer.frame.causes[moved] == Cause.USER
    app.hit("F8")
    app.composer.what_if.assign(0)
    app.hit("Ctrl+0", "F7")
    assert "has no value left" in app.window.banner.text() and app.composer.what_if.situation


def test_why_shows_every_domain_as_it_was_then(app):
    app.open_example("sudoku")
    log = app.run("sac1").trace.log
    first = int((log["cause"] == Cause.SINGLETON).argmax())
    app.selection.select_value(int(log["value"][first]))
    app.settle()
    assert Cause.PROPAGATION not in app.composer.frame.states


def test_export_and_stop_follow_the_tab(app):
    app.open_example("first-steps")
    app.run("ac")
    export, stop = app.window.file.export, app.window.run.stop
    app.click_text(app.bench.tools, "Compare")
    offered = [action for action in export.actions() if action.isVisible()]
    assert offered and not any(action.isEnabled() for action in offered)
    assert not export.pruned.isEnabled() and not stop.isEnabled()
    app.keys("F5")
    assert stop.isEnabled()
    app.keys("Shift+F5")
    app.wait_until(lambda: not stop.isEnabled())
    own = app.bench.panel().export_button.menu().actions()
    assert [a.text() for a in export.actions() if a.isVisible()] == [a.text() for a in own]
    app.hit("Ctrl+1")
    assert export.pruned.isEnabled()


def test_a_saved_picture_has_its_legend(app, tmp_path):
    app.open_example("first-steps")
    app.run("sac1")
    for name in ("view.svg", "view.png"):
        app.canvas.save_image(tmp_path / name)
    assert STATE_LABELS[Cause.SINGLETON] in (tmp_path / "view.svg").read_text(encoding="utf-8")
    assert QImage(tmp_path / "view.png").height() > 2 * app.canvas.height()


def test_the_outline_and_the_grid_mark_a_conflict_and_what_is_off(app):
    app.open_example("timetable")
    app.hit("Ctrl+2", "Ctrl+F7")
    app.workspace.switches.switch([5], on=False)
    listing = Constraints(app.workspace)
    assert [listing.figure(c).text for c in range(6)] == [*["clash"] * 4, "", "off"]
    assert app.bench.current_view() is app.bench.grid
    assert app.bench.grid.scene().tints.tolist() == [Tint.OFF, *[Tint.CLASHING] * 3, Tint.OFF]


def test_each_window_has_its_own_network_and_quit_spares_unsaved_work(app):
    app.open_example("first-steps")
    app.hit("Ctrl+Shift+V")
    with app.answering(resource("examples", "queens.xml")):
        app.keys("Ctrl+Shift+O")
    other = Driver(app.folder, app.windows.all[1])
    other.settle()
    assert other.run("sac").removed == 8
    assert app.execution.outcome is None and len(app.network.variables) == 5
    with app.answering("Cancel"):
        other.keys("Ctrl+Q")
    assert app.windows.all == [app.window] and app.window in QApplication.topLevelWidgets()
    assert app.document.modified


def test_bounds_sac_is_offered_during_a_long_run(app, monkeypatch):
    app.document.open(generate("golomb", {"length": 200, "marks": 14}))
    advice, run = app.window.advice, app.window.run
    run.picker.choose("sac1")
    app.press(run.run)
    trace = app.execution.trace
    app.wait_until(lambda: trace.counters.singleton_checks)
    monkeypatch.setattr(trace, "phases", {**trace.phases, CHECKS: 60.0})
    advice.timer.timeout.emit()
    assert advice.isVisible() and app.execution.active
    app.click_text(advice, "Run Bounds SAC instead")
    assert app.execution.request.name == run.picker.entry.name == "bounds-sac"
    assert not advice.isVisible()


def test_what_had_gone_before_the_moves_keeps_its_cause(app):
    app.open_example("first-steps")
    app.run("sac1")
    app.composer.what_if.assign(app.network.value_number("y", 2))
    app.settle()
    before = app.composer.frame.causes.tolist()
    assert {Cause.AC, Cause.SINGLETON, Cause.USER, Cause.PROPAGATION} <= set(before)
    for key in ("F5", "Ctrl+F5"):
        app.hit(key)
        assert app.execution.from_moves and app.composer.frame.causes.tolist() == before
        app.selection.select_value(app.network.value_number("w", 2))
        app.settle()
        assert app.inspector.value.verdict.text() == "w = 2 fails its singleton check."
        assert {c for c, _ in app.composer.frame.arcs} == {2, 3, 4}
        app.selection.clear()
        app.composer.what_if.propagate()
        app.settle()


def in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


def test_a_small_screen_clips_no_words_and_no_buttons(app):
    app.resize(*SMALL)
    app.open_example("queens")
    app.window.run.picker.choose("fc")
    app.hit("F7", "F7", "F7")
    assert app.bench.code.isVisible() and app.bench.search.isVisible()
    assert " ".join(app.bench.footer.text.lines()).endswith("after q[0] = 1, q[1] = 3")
    app.hit("F8", "Ctrl+1", "Ctrl+A")
    assert app.bench.footer.text.lines()[0].endswith("another: constraint")
    buttons = [b for b in app.inspector.variables.findChildren(QPushButton) if b.isVisible()]
    assert len(buttons) == 4 and all(map(in_sight, buttons))
    app.run("ac")
    app.hit("Alt+3")
    bars = app.bench.progress.phases.grab().toImage()
    assert len({bars.pixel(x, y) for x in range(12) for y in range(bars.height())}) == 1


def test_the_view_takes_the_focus_from_a_field_that_goes_away(app):
    app.open_example("first-steps")
    app.hit("Ctrl+A", "F2")
    assert QApplication.focusWidget() is app.inspector.variables.domain
    app.hit("F5")
    assert QApplication.focusWidget() is app.canvas


def test_a_conflict_in_a_large_network_is_shown_up_close(app):
    builder = NetworkBuilder()
    for i in range(120):
        builder.variable(f"v{i}", range(5))
    for first, second in [*combinations(range(6), 2), *pairwise(range(5, 120))]:
        builder.require(f"v{first} != v{second}")
    app.resize(*SMALL)
    app.open(builder.build())
    app.hit("Ctrl+1", "Ctrl+F7")
    canvas, box = app.canvas, app.inspector.conflict
    assert box.list.count() == 15 and in_sight(box.again)
    assert all(canvas.visible().contains(canvas.shapes().card_box(i)) for i in range(6))
    assert not canvas.visible().contains(canvas.bounds())
    app.hit("Ctrl+0")
    assert canvas.visible().contains(canvas.bounds())


def test_compare_fits_a_small_screen(app):
    app.resize(*SMALL)
    app.open_example("sudoku")
    app.hit("Ctrl+5")
    panel = app.bench.panel()
    panel.picker.memory.setChecked(False)
    tick(panel, "ac", "pic", "rpc", "mac")
    app.hit("F5")
    app.wait_until(lambda: not panel.busy)
    app.lay_out()
    assert app.window.size().toTuple() == SMALL and in_sight(panel.verdict)
    assert panel.picker.list.height() > 8 * panel.picker.list.sizeHintForRow(0)
    assert panel.banner.text().startswith("No result from PIC, RPC.")
    app.click_text(panel.banner, "Why?")
    assert "\nRPC could not run" in panel.banner.text()
    chart = next(iter(panel.charts.values()))
    assert panel.tabs.tabText(1) == "Charts" and not chart.isVisible()
    app.resize(1280, 720)
    assert panel.tabs.tabText(1) != "Charts" and chart.isVisible() and panel.table.isVisible()


def test_the_toolbar_shows_the_whole_title_of_each_algorithm(app):
    picker, more = app.window.run.picker, app.window.toolbar.findChild(QToolButton, MORE)
    app.resize(1366, 768)
    for name in ENTRIES:
        picker.choose(name)
        app.window.toolbar.layout().activate()
        assert picker.shown_title() == picker.entry.title and not more.isVisible()
    picker.choose("up-support")
    app.resize(*SMALL)
    assert picker.shown_title() in (picker.entry.title, "up-support") and not more.isVisible()
