"""The Grid view, and what the other views make of arrays."""

from itertools import combinations

import numpy as np
import pytest
from PySide6.QtCore import QPointF, QSizeF
from PySide6.QtGui import QColor

from sacgui.experiments.generators.families import generate
from sacgui.model.builder import NetworkBuilder
from sacgui.model.globals import Instantiation
from sacgui.views.drawing.tally import Status, Tally
from sacgui.views.drawing.value_style import IN_DOMAIN, state_colour
from sacgui.views.grid import patterns
from sacgui.views.grid.arrays import Arrays, suits_grid
from sacgui.views.grid.board import Chessboard
from sacgui.views.grid.domain_map import DomainRows
from sacgui.views.grid.view import ALL
from sacgui.views.theme import theme
from sacgui.workspace.display.frame import Frame, ValueState


def mixed():
    """Arrays of every sort, with holes, symbols and a variable of its own."""
    builder = NetworkBuilder()
    builder.array("cube", (2, 2, 3), range(4))
    holes = builder.array("holes", (2, 2), None)
    builder.variable(holes[0][1], [5, 9])
    builder.variable(holes[1][0], [7, 9])
    builder.array("colour", 3, ["red", "green"])
    builder.array("bit", (2, 3), [0, 1])
    builder.variable("n", [3, 6])
    builder.require("n > cube[1][0][2] + 3")
    return builder.build()


def test_the_sudoku_has_boxes_givens_and_deductions(app):
    app.open_example("sudoku")
    view = app.bench.current_view()
    (matrix,) = view.panels()
    assert matrix.boxes == [(x, y, 3, 3) for x in (0, 3, 6) for y in (0, 3, 6)]
    given = np.array([len(v.domain) == 1 for v in app.network.variables])
    assert np.array_equal(view.scene().status, np.where(given, Status.GIVEN, Status.OPEN))
    app.run("sac")
    assert np.array_equal(view.scene().status, np.where(given, Status.GIVEN, Status.DEDUCED))

    for dock in ("outline", "progress"):
        app.bench.docks.show(dock, False)
    app.settle()
    app.click_at(view, view.variable_box(0).center())
    assert (app.selection.variables, app.selection.value) == (("x[0][0]",), -1)
    removed = int(np.flatnonzero(app.composer.frame.causes[:9])[0])
    app.click_at(view, view.value_box(removed).center())
    assert app.composer.questions.explanation.value == removed
    for keys in ("Down", "Right"):
        app.keys(keys)
    assert app.selection.variables == ("x[1][1]",)


def test_every_value_is_found_where_it_is_drawn(app):
    app.open(mixed())
    view = app.bench.grid
    app.choose(view.chooser, ALL)
    titles = [panel.heading.title for panel in view.panels()]
    assert titles == ["cube[0]", "cube[1]", "holes", "colour", "bit", "Other variables"]
    for first, second in combinations(view.panels(), 2):
        assert not first.box.intersects(second.box)
    for each in (view, app.bench.map):
        for value in range(app.network.value_count):
            assert each.value_at(each.value_box(value).center()) == value


def test_the_grid_turns_to_the_selected_array(app):
    app.open(mixed())
    view = app.bench.grid
    app.choose(view.chooser, "cube")
    app.type_in(app.bench.outline.filter, "bit[1][2]")
    assert [panel.heading.title for panel in view.panels()] == ["bit"]


def test_queens_are_told_by_their_constraints(qapp):
    def board(*shifts):
        builder = NetworkBuilder()
        names = builder.array("a", 6, range(1, 7))
        for shift in shifts:
            builder.all_different(f"{name} + {i * shift}" for i, name in enumerate(names))
        return builder.build()

    for network, expected in (
        (generate("queens", {"size": 8}), True),
        (board(0, 1, -1), True),
        (board(0, 1), False),
        (board(0), False),
    ):
        arrays = Arrays(network)
        assert isinstance(arrays.panels(network.arrays[0].name)[0], Chessboard) == expected
        assert suits_grid(network) == expected


def test_givens_may_be_stated_by_constraints():
    builder = NetworkBuilder()
    a, b, c, d, e = builder.array("x", 5, range(3))
    builder.add(Instantiation((a, e), (2, 7)))
    builder.require(f"1 = {b}")
    builder.table([c], [[0]])
    builder.require(f"{d} != 1")
    assert patterns.givens(builder.build()).tolist() == [2, 4, 6, -1, -1]


def test_a_what_if_shows_on_the_board(app):
    app.open(generate("queens", {"size": 8}))
    view = app.bench.current_view()
    app.click_at(view, view.value_box(10).center())
    image = view.grab().toImage()
    for value in range(64):
        row, column = divmod(value, 8)
        free = row != 1 and column != 2 and abs(row - 1) != abs(column - 2)
        colour = image.pixelColor(app.pixel(view, view.value_box(value).center()))
        assert (colour == QColor(state_colour(0))) == free


def test_large_arrays_and_domains_are_drawn_from_afar(app, tmp_path):
    builder = NetworkBuilder()
    builder.array("start", 30, range(20_000))
    builder.array("b", (60, 20, 20), [0, 1])
    builder.require("start[4] = 12345")
    app.document.open(builder.build())
    view = app.bench.current_view()
    app.run("ac")
    assert view.tally().text(4) == "12345"
    app.choose(view.chooser, "start")
    box = view.value_box(app.network.value_number("start[4]", 12345))
    mark = view.grab().toImage().pixelColor(app.pixel(view, box.center()))
    assert mark == QColor(theme().colours.text)
    app.choose(view.chooser, "b")
    assert sum(panel.cells.size for panel in view.panels()) == 24_000
    view.save_image(tmp_path / "grid.svg")
    assert (tmp_path / "grid.svg").stat().st_size < 1_000_000


@pytest.mark.parametrize("chunk", [1, 7, 1000])
def test_the_tally_agrees_with_the_states(monkeypatch, chunk):
    monkeypatch.setattr("sacgui.views.drawing.tally._CHUNK", chunk)
    network, rng = mixed(), np.random.default_rng(1)
    for _ in range(20):
        frame = Frame(rng.choice([0, 0, 1, 2, *ValueState], network.value_count).astype(np.uint8))
        tally = Tally(network, frame)
        assert tally.present == sorted(set(frame.states.tolist()))
        assert tally.marked.tolist() == np.flatnonzero(frame.states == 2).tolist()
        for i, variable in enumerate(network.variables):
            states = tally.states(i).tolist()
            left = [v for v, s in zip(variable.domain, states, strict=True) if s in IN_DOMAIN]
            assert tally.left[i] == len(left)
            assert tally.worst[i] == max((s for s in states if s not in IN_DOMAIN), default=0)
            if len(left) == 1:
                assert network.value_at(tally.only[i]) == (variable.name, left[0])
            if len(left) <= 2:
                assert tally.text(i) == (", ".join(map(str, left)) or "∅")


def test_a_large_domain_goes_on_in_the_next_rows_of_the_map(app):
    builder = NetworkBuilder()
    for name, domain in (("a", range(2)), ("wide", range(5000)), ("b", ["red", "green"])):
        builder.variable(name, domain)
    app.document.open(builder.build())
    app.bench.show_view(view := app.bench.map)
    assert view.bounds().width() < 5 * view.bounds().height()
    for value in [*range(0, 5004, 97), 1, 2, 5001, 5002, 5003]:
        assert view.value_at(view.value_box(value).center()) == value
    assert view.value_at(view.value_box(1).center() + QPointF(100, 0)) == -1


@pytest.mark.parametrize("aspect", [1.3, 1.8, 2.6])
def test_the_map_cuts_a_matrix_between_its_rows(qapp, aspect):
    builder = NetworkBuilder()
    builder.array("x", (13, 13), [0, 1])
    boards, _ = DomainRows(builder.build()).fitted(QSizeF(400 * aspect, 400))
    assert [(b.heading.title, b.rows) for b in boards] == [(f"x[{i}]", 13) for i in range(13)]


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_what_is_left_stands_out_more_than_what_has_gone(app, mode):
    before = theme().mode
    theme().apply(mode)
    page = QColor(theme().colours.surface).lightness()
    contrast = [abs(QColor(state_colour(s)).lightness() - page) for s in range(ValueState.TESTED)]
    theme().apply(before)
    assert contrast[0] > 2 * max(contrast[1:])


def test_arrays_shown_together_stay_so_when_a_run_takes_some_room(app):
    app.resize(911, 520)
    app.open(generate("golomb", {"length": 34, "marks": 8}))
    grid = app.bench.grid
    assert len(grid.panels()) == 2
    app.run("ac")
    assert len(grid.panels()) == 2


def test_a_low_map_has_room_for_its_titles(app):
    app.resize(911, 490)
    app.open(generate("golomb", {"length": 34, "marks": 8}))
    app.hit("Ctrl+4", "Alt+3")
    app.run("ac")
    assert app.bench.map.scene().label_scale >= 0.7


def test_values_follows_the_steps_and_says_when_it_has_no_pair_to_draw(app):
    builder = NetworkBuilder()
    builder.array("x", (20,), range(3))
    builder.require("x[0] != x[1]")
    builder.require("x[18] < x[19]")
    app.open(builder.build())
    app.hit("Ctrl+3")
    assert app.bench.graph.ring().variables == [0, 1]
    app.hit("F7")
    assert app.bench.graph.ring().variables == [18, 19]
    app.open_example("sudoku")
    assert "no such constraint" in app.bench.graph.message()


def test_every_view_of_an_empty_network_says_so(app):
    app.keys("Ctrl+N")
    for view in (app.bench.grid, app.bench.graph, app.bench.map):
        app.bench.show_view(view)
        view.grab()
        assert view.message() == "There are no variables yet."


def test_the_map_of_very_many_variables_has_no_board_too_thin_to_see(qapp):
    builder = NetworkBuilder()
    builder.array("x", (100, 100), [0, 1])
    boards, packing = DomainRows(builder.build()).fitted(QSizeF(500, 300))
    assert min(board.width for board in boards) * packing.zoom >= 1.5
