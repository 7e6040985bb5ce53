"""Forms filled as a student would: by finding a kind, picking on the view, and typing."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sacgui.model.builder import NetworkBuilder
from sacgui.model.globals.base import KINDS
from sacgui.model.notation import describe
from sacgui.model.rules.rule import Rule
from sacgui.model.source.parameter_edits import set_parameters
from tests.views.driver import LEFT


@pytest.fixture
def opened(app):
    builder = NetworkBuilder()
    builder.array("s", 3, "0..4")
    builder.array("x", (2, 2), "0..2")
    builder.variable("b", "0..1")
    app.document.open(set_parameters(builder.build(), {"w": "2, 1, 3"}))
    app.settle()
    app.bench.show_view(app.canvas)
    app.wait_until(lambda: "b" in app.document.positions)
    return app


def new_form(app, words, *names):
    """The form that is found first by some words."""
    app.workspace.editor.start_constraint(names)
    app.type_in(app.inspector.constraint.finder.search, words)
    return app.inspector.constraint.form


def pick(app, field, *names):
    app.click(field.pick)
    for name in names:
        app.click_at(app.canvas, app.header(name))


def type_cells(table, row, *texts):
    for column, text in enumerate(texts):
        if text:
            table.setCurrentIndex(index := table.model().index(row, column))
            table.edit(index)
            QTest.keyClicks(editor := table.indexWidget(index), text)
            QTest.keyClick(editor, Qt.Key.Key_Return)
            QApplication.processEvents()


def said(app):
    return [describe(constraint, app.network) for constraint in app.network.constraints]


def meant(app, text):
    return tuple(Rule(text).expand(app.network.declarations).constraints)


def test_every_kind_is_offered_and_is_found_by_what_it_is_for(opened):
    opened.workspace.editor.start_constraint(["s[0]", "s[1]", "s[2]"])
    finder = opened.inspector.constraint.finder

    def listed():
        return [finder.list.item(i).text() for i in range(finder.list.count())]

    assert finder.search.hasFocus() and finder.list.isVisible()
    assert set(listed()) >= {kind.label for kind in KINDS.values()}
    opened.type_in(finder.search, "schedul", enter=False)
    assert listed() == ["No overlap", "Shared resource"]
    opened.type_in(finder.search, "alldiff", enter=False)
    QTest.mouseClick(
        finder.list.viewport(), LEFT, pos=finder.list.visualItemRect(finder.list.item(0)).center()
    )
    assert not opened.network.constraints
    opened.hit("Return")
    assert said(opened) == ["allDifferent(s[])"] and not finder.isVisible()


def test_a_sum_is_picked_and_takes_a_parameter(opened):
    form = new_form(opened, "sum")
    terms, coeffs, condition = form.fields.values()
    pick(opened, terms, "s[0]", "b", "s[1]", "s[2]", "b")
    assert terms.editor.toPlainText() == "s[]"
    assert opened.selection.lit.nonzero()[0].tolist() == [0, 1, 2]
    opened.hit("Esc")
    assert form.isVisible() and not terms.pick.isChecked()
    opened.type_in(coeffs.editor, "w[]")
    assert condition.problem.text().startswith("Fill this in") and not opened.network.constraints
    pick(opened, condition, "x[1][0]")
    opened.choose(condition.operator, "≥")
    opened.click_text(form, "Add")
    assert opened.network.constraints == meant(opened, "sum(s[], coeffs: w) >= x[1][0]")
    pick(opened, condition, "b")
    assert said(opened) == ["2 * s[0] + s[1] + 3 * s[2] >= b"]
    assert opened.document.history.count() == 2


def test_tasks_are_picked_and_filled_in_row_by_row(opened):
    form = new_form(opened, "cumul")
    pick(opened, form.fields["origins"], "s[0]", "s[1]", "s[2]")
    table = form.items.table
    type_cells(table, 1, "", "2", "1")
    assert form.fields["lengths"].editor.toPlainText() == "?, 2"
    type_cells(table, 0, "", "3", "1")
    table.setFocus()
    table.setCurrentIndex(table.model().index(2, 1))
    QGuiApplication.clipboard().setText("1\t2\n")
    opened.keys("Ctrl+V")
    opened.type_in(form.fields["condition"].editor, "2")
    assert said(opened) == ["cumulative(s[], [3, 2, 1], [1, 1, 2]) <= 2"]
    table.setFocus()
    table.selectRow(0)
    opened.keys("Del")
    assert said(opened) == ["cumulative([s[1], s[2]], [2, 1], [1, 2]) <= 2"]
    opened.choose(opened.inspector.constraint.way, "No overlap")
    form = opened.inspector.constraint.form
    assert said(opened)[0].startswith("cumulative")
    opened.click_text(form, "Apply")
    assert said(opened) == ["noOverlap([s[1], s[2]], [2, 1])"]


def test_a_matrix_is_picked_as_a_block_or_row_by_row(opened):
    form = new_form(opened, "latin")
    opened.click(form.fields["rows"].pick)
    opened.selection.select_variables(["x[0][0]", "x[0][1]", "x[1][0]", "x[1][1]"])
    opened.hit("Ctrl+Return")
    field = new_form(opened, "lex").fields["lists"]
    pick(opened, field, "x[0][0]", "x[0][1]")
    opened.click(field.pick)
    pick(opened, field, "b", "s[0]", "s[1]", "s[2]")
    opened.hit("Ctrl+Return")
    assert said(opened) == [
        "allDifferentMatrix(x[][])",
        "lex([x[0][], [b, s[0]], [s[1], s[2]]], <)",
    ]


def test_an_automaton_and_tables_are_typed_cell_by_cell(opened):
    form = new_form(opened, "automaton", "s[0]", "s[1]")
    field = form.fields["automaton"]
    type_cells(field.table, 0, "a", "0..1", "z")
    type_cells(field.table, 1, "z", "two", "a")
    assert field.problem.text().startswith("row 2, Value: ") and field.table.cells.refused == (1, 1)
    opened.selection.clear()
    opened.click_text(opened.window.edit_notice, "Mend it")
    field = opened.inspector.constraint.form.fields["automaton"]
    type_cells(field.table, 1, "", "2")
    opened.type_in(field.start.editor, "a")
    opened.type_in(field.finals.editor, "a")
    steps = "[('a', 0, 'z'), ('a', 1, 'z'), ('z', 2, 'a')]"
    assert opened.network.constraints == meant(
        opened, f"regular(s[0..1], automaton({steps}, 'a', ['a']))"
    )
    form = new_form(opened, "table of cond")
    pick(opened, form.fields["terms"], "b", "s[0]")
    type_cells(form.fields["table"].table, 0, "1", "> c0")
    type_cells(form.fields["table"].table, 1, "", "2..3")
    opened.click_text(form, "Add")
    assert opened.network.constraints[1:] == meant(
        opened, "hybridTable([b, s[0]], [(1, > c0), (*, 2..3)])"
    )
    form = new_form(opened, "tuples")
    pick(opened, form.variables, "b", "s[0]")
    opened.hit("Esc")
    assert len(opened.network.constraints) == 2
    type_cells(form.table, 0, "1", "4")
    opened.type_in(form.variables.editor, "s[0], x[0][]")
    assert opened.network.constraints[2:] == meant(opened, "table([s[0], x[0][]], [(4, *, *)])")


def test_a_reified_constraint_has_a_form_for_each_part(opened):
    form = new_form(opened, "reified")
    parts = form.fields["parts"]
    opened.choose(form.fields["operator"].box, "Variable 1 says whether 2 holds")
    opened.type_in(parts.forms.form.editor, "b")
    parts.list.setCurrentRow(1)
    opened.choose(parts.forms.way, "All different")
    pick(opened, parts.forms.form.fields["terms"], "s[0]", "s[1]", "s[2]")
    assert not opened.network.constraints
    opened.click_text(form, "Add")
    assert opened.network.constraints == meant(opened, "b <=> allDifferent(s[])")
    opened.type_in(parts.forms.form.fields["excepted"].editor, "0")
    assert said(opened) == ["b <=> allDifferent(s[], except: [0])"]


def test_refused_text_is_marked_at_its_field_and_kept(opened):
    form = new_form(opened, "count", "s[0]", "s[1]", "s[2]")
    terms, values, condition = form.fields.values()
    opened.type_in(condition.editor, "1", enter=False)
    opened.type_in(values.editor, "1, x[0][5]")
    assert values.problem.text() == "x[0][5] lies outside x[0..1][0..1]"
    assert [mark.cursor.selectedText() for mark in values.editor.extraSelections()] == ["x[0][5]"]
    assert not (terms.problem.isVisible() or condition.problem.isVisible())
    opened.selection.clear()
    opened.click_text(opened.window.edit_notice, "Mend it")
    form = opened.inspector.constraint.form
    assert form.fields["values"].editor.toPlainText() == "1, x[0][5]"
    assert not opened.document.history.count()
    opened.type_in(form.fields["values"].editor, "1, x[0][]")
    assert said(opened) == ["count(s[], [1, x[0][]]) = 1"]


def test_picking_ends_with_its_form(opened):
    page, picking = opened.inspector.constraint, opened.selection.picking
    pick(opened, new_form(opened, "all equal").fields["terms"], "b")
    opened.click_text(page, "Cancel")
    assert not (picking.active or page.isVisible() or opened.network.constraints)
    pick(opened, new_form(opened, "all equal").fields["terms"], "b")
    opened.choose(page.way, "Expression")
    assert not picking.active
    (form := page.form).editor.clear()
    opened.type_in(form.editor, "b = 1 => allEqual(", enter=False)
    pick(opened, form, "s[0]", "s[2]")
    QTest.keyClicks(form.editor, ")")
    opened.hit("Return")
    assert said(opened) == ["b = 1 => allEqual(s[0], s[2])"] and not picking.active


def test_escape_ends_picking_wherever_the_focus_is_and_enter_goes_down_a_table(opened):
    form = new_form(opened, "overlap", "s[0]", "s[1]")
    for focused in (opened.canvas, form.fields["lengths"].editor):
        opened.click(form.fields["origins"].pick)
        focused.setFocus()
        opened.hit("Esc")
        assert form.isVisible() and not opened.selection.picking.active
    type_cells(table := form.items.table, 0, "", "3")
    assert (table.currentIndex().row(), table.currentIndex().column()) == (1, 1)


def test_conditions_and_an_objective_are_picked(opened):
    form = new_form(opened, "cardinality", "s[0]", "s[1]", "s[2]")
    opened.type_in(form.fields["values"].editor, "0, 1", enter=False)
    pick(opened, form.fields["occurs"], "x[0][0]", "b")
    opened.hit("Return")
    assert opened.network.constraints == meant(opened, "cardinality(s[], [0, 1], [x[0][0], b])")
    opened.selection.clear()
    opened.workspace.editor.start_objective()
    pick(opened, opened.inspector.objective, "s[2]")
    opened.hit("Return")
    assert opened.network.objectives[0].terms == ("s[2]",)
