"""The Schedule tab, through the window."""

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor

from sacgui.model.builder import NetworkBuilder
from sacgui.model.globals import Condition, Cumulative
from sacgui.model.network import Network
from sacgui.views.drawing.value_style import state_hue
from sacgui.views.schedule.chart import ROW
from sacgui.views.theme import theme
from sacgui.workspace.editing.rule_edits import AddArray, AddRule


def project():
    builder = NetworkBuilder()
    builder.array("s", 3, range(9))
    builder.variable("end", range(10))
    builder.add(
        Cumulative(
            ("s[0]", "s[1]", "s[2]"), (4, 3, 2), (2, 2, 1), Condition("le", 3), name="workers"
        )
    )
    for line in ("s[0] + 4 <= s[1]", "s[1] + 3 <= end", "s[2] + 2 <= end"):
        builder.require(line)
    return builder.build()


def point(view, task, time, down=0.16):
    return QPointF(view.chart().x(time + 0.5), (task + down) * ROW)


def colour(app, view, at):
    return view.grab().toImage().pixelColor(app.pixel(view, at))


def test_windows_shrink_with_a_run_and_grow_back_on_the_timeline(app):
    app.open(project())
    view = app.bench.current_view()
    assert view is app.bench.schedule
    solid, surface = QColor(state_hue(0)), QColor(theme().colours.surface)
    pale = colour(app, view, point(view, 0, 7))
    assert pale not in (solid, surface) and colour(app, view, point(view, 0, 2)) == pale
    app.run("ac")
    drawn = [colour(app, view, point(view, 0, time)) for time in (1, 2, 3, 4, 5, 6)]
    assert drawn == [pale, solid, solid, pale, pale, surface]
    assert view.tip_at(point(view, 0, 2)) == (
        "s[0] starts at 0..2, and lasts 4.\nWherever it starts, it runs from 2 to 4."
    )
    on_lane = QPointF(view.chart().x(2.5), view.chart().lane_box(0).center().y())
    assert view.tip_at(on_lane).endswith("capacity of 3\nAt time 2, its tasks need 2..3.")
    assert colour(app, view, on_lane) == solid
    app.workspace.timeline.seek(0)
    assert colour(app, view, point(view, 0, 2)) == pale


def test_clicks_pick_a_task_a_start_time_and_a_resource(app):
    app.open(project())
    view = app.bench.schedule
    app.run("ac")
    app.click_at(view, point(view, 1, 5))
    assert (app.selection.variables, app.selection.value) == (("s[1]",), -1)
    unselected = colour(app, view, point(view, 2, 4))
    app.click_at(view, point(view, 2, 4), Qt.KeyboardModifier.ControlModifier)
    assert app.selection.variables == ("s[1]", "s[2]")
    assert colour(app, view, point(view, 2, 4)) != unselected
    app.click_at(view, point(view, 1, 2, down=0.8))
    assert app.composer.questions.explanation.value == app.network.value_number("s[1]", 2)
    app.click_at(view, view.chart().lane_box(0).center())
    assert app.selection.constraints == (0,)
    assert not app.document.modified


@pytest.mark.parametrize("suffix", ["png", "svg", "pdf"])
def test_a_solution_is_drawn_and_saved(app, tmp_path, suffix):
    app.open(project())
    view = app.bench.schedule
    app.press(app.window.run.solve)
    app.settle()
    start = app.execution.outcome.solution["s[1]"]
    assert colour(app, view, point(view, 1, start + 1)) == QColor(theme().colours.success)
    assert view.value_at(point(view, 1, start, down=0.8)) < 0
    view.save_image(path := tmp_path / f"gantt.{suffix}")
    assert b"workers" in path.read_bytes() if suffix == "svg" else path.stat().st_size > 2000


def test_the_tab_is_there_only_for_a_schedule(app):
    tabs = app.bench.tabs
    (index,) = (i for i in range(tabs.count()) if tabs.tabText(i) == "Schedule")
    app.open_example("schedule")
    assert tabs.isTabVisible(index)
    app.open_example("queens")
    assert not tabs.isTabVisible(index)
    app.hit("Ctrl+8")
    assert app.bench.current_view().message().startswith("There are no tasks")


def test_the_network_keeps_its_room_after_a_search(app):
    app.resize(1366, 768)
    app.open_example("map-colouring")
    view = app.canvas
    app.press(app.window.run.solve)
    app.settle()
    assert app.bench.search.isVisible()
    assert view.width() * view.height() > 0.33 * 1366 * 768
    view.pan(QPointF(0, view.bounds().height() / 4))
    app.hit("Alt+3")
    assert view.visible().contains(view.bounds())


def test_a_schedule_built_in_grid_is_shown_as_one_at_its_first_run(app):
    app.document.open(Network())
    app.workspace.edit(AddArray("s", ("2", "3"), "0..9"))
    app.workspace.edit(AddRule("noOverlap(s[i][], [1, 2, 3]) for i in 0..1"))
    app.workspace.live.switch(True)
    app.settle()
    app.workspace.live.switch(False)
    assert app.bench.current_view() is app.bench.grid
    app.run("ac")
    assert app.bench.current_view().chart().resource_names == ["s[0][]", "s[1][]"]
    app.bench.show_view(app.bench.grid)
    app.run("sac")
    assert app.bench.current_view() is app.bench.grid
