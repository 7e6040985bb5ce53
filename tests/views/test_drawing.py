import itertools

import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QLabel

from sacgui.experiments.generators.families import generate
from sacgui.formats.files import load
from sacgui.model.domains import Domain
from sacgui.model.network import Network, Variable
from tests.views.driver import LEFT, PLAIN

SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def drawn(app):
    """x, y and z over 1..3, with x != y selected."""
    app.keys("Ctrl+N")
    for place in ((150, 120), (560, 120), (350, 340)):
        app.double_click(*place)
    app.drag(app.canvas, app.header("x"), app.header("y"))
    return app


def allowed(app, index=0):
    constraint = app.network.constraints[index]
    rows = itertools.product(*map(app.network.domain, constraint.scope))
    return {row for row in rows if constraint.holds(dict(zip(constraint.scope, row, strict=True)))}


def use_form(app, title):
    app.choose(app.inspector.constraint.way, title)
    return app.inspector.constraint.form


def test_draw_edit_run_rewind_explain_save_and_reopen(drawn, tmp_path):
    app = drawn
    app.choose(app.inspector.constraint.form.relation, "x < y")
    app.drag(app.canvas, app.header("y"), app.header("z"))
    app.type_in(use_form(app, "Expression").editor, "y + 1 <= z")
    app.click_at(app.canvas, app.header("z"))
    app.type_in(app.inspector.variables.domain, "1..3, 8")
    app.type_in(app.inspector.variables.name, "last")
    assert app.constraints() == ["x < y", "y + 1 <= last"]
    app.run()
    assert app.domains_shown() == {"x": [1, 2], "y": [2, 3], "last": [3, 8]}
    app.keys("Alt+Home")
    assert app.domains_shown()["last"] == [1, 2, 3, 8]
    app.keys("Alt+End")
    app.click_value("x", 3)
    assert "x < y" in app.inspector.value.details.toPlainText() + app.inspector.value.verdict.text()
    with app.answering(tmp_path / "drawn.xml"):
        app.keys("Ctrl+S")
    network = app.network
    assert not app.document.modified
    app.keys("Ctrl+W")
    app.settle()
    app.click(app.window.welcome.recent.itemAt(0).widget())
    app.settle()
    assert app.network == network
    assert app.network.positions == network.positions


def test_dragging_to_an_empty_place_moves_and_can_be_undone(drawn):
    before = drawn.network.positions["z"]
    drawn.drag(drawn.canvas, drawn.header("z"), drawn.header("z") + QPointF(120, 30))
    assert drawn.network.positions["z"] == pytest.approx((before[0] + 120, before[1] + 30), abs=1)
    drawn.keys("Ctrl+Z")
    assert drawn.network.positions["z"] == before


def test_a_box_selects_several_for_a_global_constraint(drawn):
    box = drawn.canvas.shapes().bounds.adjusted(-9, -9, 9, 9)
    drawn.drag(drawn.canvas, box.topLeft(), box.bottomRight(), SHIFT)
    drawn.click(drawn.inspector.variables.add)
    drawn.click_text(use_form(drawn, "All different"), "Add")
    assert drawn.constraints()[1] == "allDifferent(x, y, z)"
    _, coeffs, condition = use_form(drawn, "Sum").fields.values()
    drawn.choose(condition.operator, "≤")
    drawn.type_in(condition.editor, "7")
    drawn.type_in(coeffs.editor, "1, 2")
    assert "3 coefficients" in coeffs.problem.text()
    drawn.type_in(coeffs.editor, "1, 2, 3")
    assert allowed(drawn, 1) == {(1, 1, 1), (2, 1, 1)}


def test_an_expression_is_checked_while_it_is_typed(drawn):
    form = use_form(drawn, "Expression")
    drawn.type_in(form.editor, "abs(x - q) > 1", enter=False)
    drawn.wait_until(form.problem.isVisible)
    (mark,) = form.editor.extraSelections()
    assert mark.cursor.selectedText() == "q"
    QTest.keyClick(form.editor, Qt.Key.Key_Return)
    assert drawn.constraints() == ["x != y"]
    drawn.type_in(form.editor, "gt(dist(x,y),1)")
    assert allowed(drawn) == {(1, 3), (3, 1)}


def test_text_typed_and_not_confirmed_is_saved(drawn, tmp_path):
    drawn.type_in(use_form(drawn, "Expression").editor, "x = y", enter=False)
    with drawn.answering(tmp_path / "typed.xml"):
        drawn.keys("Ctrl+S")
    assert load(tmp_path / "typed.xml").constraints == drawn.network.constraints
    assert drawn.constraints() == ["x = y"]


def test_a_click_in_the_grid_toggles_a_pair(drawn):
    before, grid = allowed(drawn), use_form(drawn, "Grid of allowed pairs").grid
    for row, column in ((0, 0), (0, 2)):
        cell = grid.visualRect(grid.model().index(row, column)).center()
        QTest.mouseClick(grid.viewport(), LEFT, PLAIN, cell)
    assert allowed(drawn) == before ^ {(1, 1), (1, 3)}


def test_the_table_takes_a_paste_and_refuses_a_bad_one(drawn):
    form = use_form(drawn, "Table of tuples")
    drawn.click_text(form, "Clear")
    form.table.setFocus()
    QGuiApplication.clipboard().setText("y\tx\r\n1\t2\r\n*\t3\r\n")
    drawn.keys("Ctrl+V")
    assert allowed(drawn) == {(2, 1), (3, 1), (3, 2), (3, 3)}
    QGuiApplication.clipboard().setText("1\t1\n2\t2.5\n")
    drawn.keys("Ctrl+V")
    assert form.problem.text().startswith("line 2: y needs a whole number")
    form.table.selectRow(1)
    drawn.keys("Del")
    assert allowed(drawn) == {(2, 1)}
    form.table.model().setData(form.table.model().index(1, 1), "3")
    drawn.choose(form.allowed, "These tuples are forbidden")
    assert allowed(drawn) == {(1, 1), (1, 2), (2, 2), (3, 1), (3, 2)}


def test_any_one_constraint_can_be_typed(drawn):
    form = use_form(drawn, "Expression")
    drawn.type_in(form.editor, "x != i for i in 1..2")
    assert "makes 2 constraints" in form.problem.text()
    drawn.type_in(form.editor, "channel([x, y, z])")
    assert drawn.constraints() == ["channel([x, y, z])"]


def test_a_refused_edit_says_why_and_changes_nothing(drawn):
    drawn.click_at(drawn.canvas, drawn.header("x"))
    page, network = drawn.inspector.variables, drawn.network
    for field, text, cause in (
        (page.name, "y", "already in use"),
        (page.name, "2 fast", "starts with a letter"),
        (page.domain, "red green", "symbol"),
        (page.domain, "5..1", "5..1"),
    ):
        drawn.type_in(field, text)
        assert page.problem.isVisible()
        assert cause in page.problem.text()
    assert drawn.network is network


def test_a_renamed_variable_stays_selected_and_undo_works_from_its_field(drawn):
    drawn.click_at(drawn.canvas, drawn.header("x"))
    drawn.type_in(drawn.inspector.variables.name, "first")
    assert drawn.selection.variables == ("first",)
    drawn.keys("Ctrl+Z")
    assert (drawn.selection.variables, drawn.constraints()) == (("x",), ["x != y"])


def test_a_drawing_stays_in_view_when_the_charts_appear(drawn):
    drawn.double_click(350, drawn.canvas.height() - 60)
    drawn.run()
    assert drawn.canvas.visible().contains(drawn.canvas.bounds())


def test_a_network_can_be_built_from_the_keyboard(app):
    for keys in ("Ctrl+N", "Ctrl+Shift+V", "Ctrl+Shift+V", "F2"):
        app.keys(keys)
    app.type_in(app.window.focusWidget(), "other")
    app.canvas.setFocus()
    for keys in ("Ctrl+A", "Ctrl+K", "Down", "Down", "Down", "Return"):
        app.keys(keys)
    app.activate()
    app.hit("F5")
    assert app.constraints() == ["x < other"]
    app.canvas.setFocus()
    for keys in ("Down", "Left"):
        app.keys(keys)
    app.settle()
    assert app.network.value_at(app.selection.value) == ("x", 3)
    assert app.composer.questions.explanation


def test_pairs_toggle_in_the_inconsistency_graph(drawn):
    drawn.keys("Ctrl+3")
    graph, before = drawn.bench.graph, allowed(drawn)

    def place(name, value):
        return graph.ring().chip_box(drawn.network.value_number(name, value)).center()

    drawn.click_at(graph, place("x", 1) * 0.8 + place("y", 1) * 0.2)
    drawn.drag(graph, place("z", 2), place("x", 3))
    assert (allowed(drawn), len(drawn.network.constraints)) == (before, 1)
    drawn.click(graph.editing)
    drawn.click_at(graph, place("x", 1) * 0.8 + place("y", 1) * 0.2)
    assert graph.change.startswith("x = 1 with y = 1 is now allowed. The constraint x ≠ y became")
    assert allowed(drawn) == before | {(1, 1)}
    drawn.drag(graph, place("z", 2), place("x", 3))
    assert len(allowed(drawn, 1)) == 8
    assert not drawn.network.constraints[1].holds({"z": 2, "x": 3})
    assert drawn.document.history.undoText() == "forbid z = 2 with x = 3"
    drawn.keys("Ctrl+Z")
    assert not graph.change
    drawn.document.history.setClean()
    drawn.open_example("queens")
    assert not graph.editing.isChecked()


def test_the_filter_finds_variables_and_constraints(app):
    app.open(generate("queens", {"size": 40}))
    outline = app.bench.outline
    app.keys("Ctrl+F")
    app.type_in(outline.filter, "[37]")
    assert app.selection.variables == ("q[37]",)
    outline.tabs.setCurrentIndex(1)
    outline.filter.setText("[38] [39]")
    app.wait_until(outline.list.model().rowCount)
    app.keys("Return")
    assert app.network.constraints[app.selection.constraint].scope == ("q[38]", "q[39]")


def test_zoom_keeps_the_point_under_the_pointer_and_fit_shows_everything(drawn):
    canvas, point = drawn.canvas, drawn.header("y")
    before = drawn.pixel(canvas, point)
    canvas.zoom(3, point)
    assert drawn.pixel(canvas, point) == before
    assert not canvas.visible().contains(canvas.bounds())
    drawn.keys("Ctrl+0")
    assert canvas.visible().contains(canvas.bounds())


def test_markup_in_a_file_stays_text(app):
    markup = "<img src=x><b>&amp;"
    app.document.open(Network((Variable(markup, Domain([markup]), markup),), note=markup))
    app.settle()
    app.selection.select_value(0)
    app.settle()
    labels = [label for label in app.window.findChildren(QLabel) if "<img" in label.text()]
    assert labels
    assert all(label.textFormat() == Qt.TextFormat.PlainText for label in labels)


def test_every_action_and_button_has_a_tooltip(drawn):
    for menu in (drawn.window.file, drawn.window.edit, drawn.window.run, drawn.window.view):
        for action in (a for a in menu.actions() if not a.isSeparator()):
            assert action.toolTip() != action.text().replace("&", ""), action.text()
    assert all(b.toolTip() for b in drawn.inspector.findChildren(QAbstractButton) if b.text())
