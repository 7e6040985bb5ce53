"""Nothing enters the network until it is stated, and refused text is not lost."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QComboBox

from sacgui.model.builder import NetworkBuilder


@pytest.fixture
def opened(app):
    builder = NetworkBuilder()
    for name in ("start", "end", "z"):
        builder.variable(name, "0..5")
    builder.require("z + 1 != start * 2")
    app.open(builder.build())
    return app


def start_on(app, *names):
    app.selection.select_variables(names)
    app.canvas.setFocus()
    app.hit("Ctrl+K")
    return app.inspector.constraint.form


def test_no_form_adds_a_constraint_by_being_opened(opened):
    page = opened.inspector.constraint
    for size in (0, 2):
        start_on(opened, *list(opened.network.index)[:size])
        for title in [page.way.itemText(i) for i in range(6 if size else page.way.count())]:
            opened.choose(page.way, title)
            page.form.setFocus()
            assert page.form.isVisible()
        opened.hit("Esc")
        assert not page.isVisible()
    start_on(opened, "start", "end", "z")
    opened.choose(page.way, "Sum")
    opened.click_text(page.form, "Add")
    assert page.form.fields["condition"].problem.text().startswith("Fill this in")
    assert not opened.document.history.count()


def test_refused_text_of_a_new_constraint_is_kept_for_mending(opened):
    form, notice = start_on(opened, "end"), opened.window.edit_notice
    assert form.editor.hasFocus()
    opened.type_in(form.editor, "end =< 4")
    opened.click_at(opened.canvas, opened.header("z"))
    assert len(opened.constraints()) == 1
    assert notice.text().startswith("“end =< 4” was not applied")
    opened.click_text(notice, "Mend it")
    form = opened.inspector.constraint.form
    assert form.editor.toPlainText() == "end =< 4" and form.editor.hasFocus()
    opened.wait_until(form.offers.isVisible)
    opened.hit("Alt+Return")
    assert (opened.constraints()[1], opened.selection.constraint) == ("end <= 4", 1)
    assert start_on(opened, "end").editor.toPlainText() == ""
    opened.type_in(opened.inspector.constraint.form.editor, "end = 1", enter=False)
    opened.click_text(opened.inspector.constraint, "Cancel")
    assert (len(opened.constraints()), notice.text()) == (2, "")


def test_refused_text_stays_with_its_constraint_its_form_and_its_variable(opened):
    page, variables = opened.inspector.constraint, opened.inspector.variables
    opened.selection.select_constraint(0)
    opened.choose(page.way, "All equal")
    opened.type_in(page.form.fields["terms"].editor, "z, nobody")
    opened.choose(page.way, "Expression")
    assert page.form.editor.toPlainText() == "z + 1 != start * 2"
    opened.choose(page.way, "All equal")
    opened.click_at(opened.canvas, opened.header("z"))
    opened.type_in(variables.domain, "5..1")
    opened.click_at(opened.canvas, opened.header("end"))
    assert variables.domain.text() == "0..5"
    opened.click_at(opened.canvas, opened.header("z"))
    assert variables.domain.text() == "5..1" and "5..1" in variables.problem.text()
    opened.selection.select_constraint(0)
    assert page.way.currentText() == "All equal"
    assert page.form.fields["terms"].editor.toPlainText() == "z, nobody"
    assert not opened.document.history.count()


def test_a_drag_repeats_the_last_ready_relation(opened):
    opened.choose(start_on(opened, "start", "end").relation, "start < end")
    opened.drag(opened.canvas, opened.header("end"), opened.header("z"))
    assert opened.constraints()[1:] == ["start < end", "end < z"]
    opened.type_in(start_on(opened).editor, "2 * z != start + 1")
    opened.drag(opened.canvas, opened.header("start"), opened.header("end"))
    assert opened.constraints()[-1] == "2 * start != end + 1"


def test_a_new_constraint_waits_for_enter_and_a_new_table_for_a_tuple(opened):
    form, page = start_on(opened, "end"), opened.inspector.constraint
    opened.type_in(form.editor, "end < 4", enter=False)
    opened.click_at(opened.canvas, opened.header("z"))
    assert opened.window.edit_notice.text().startswith("“end < 4” was not applied")
    start_on(opened)
    opened.choose(page.way, "Table of tuples")
    opened.type_in(page.form.variables.editor, "start, z")
    opened.choose(page.form.allowed, "These tuples are forbidden")
    opened.click_text(page.form, "Clear")
    assert not opened.document.history.count()


def test_a_new_constraint_with_a_loop_is_a_rule(opened):
    opened.type_in(start_on(opened).editor, "end != v for v in 1..3")
    assert opened.constraints()[1:] == ["end != 1", "end != 2", "end != 3"]
    assert opened.inspector.page is opened.inspector.rule
    assert not opened.window.edit_notice.text()


def test_an_objective_is_stated_changed_and_deleted(opened):
    page = opened.inspector.objective
    opened.selection.select_variables(["start", "end"])
    opened.window.edit.add_objective.trigger()
    assert page.text == "sum(start, end)"
    opened.keys("Tab")
    assert not opened.network.objectives
    opened.type_in(page.editor, "2 * start + stop")
    assert "named 'stop'" in page.problem.text() and not opened.network.objectives
    opened.type_in(page.editor, "2 * start + end")
    opened.choose(page.direction, "Maximise")
    opened.type_in(page.note, "late")
    outline = opened.bench.outline
    outline.tabs.setCurrentIndex(1)
    (row,) = outline.list.selectedIndexes()
    assert (row.data(), opened.network.objectives[0].note) == ("Maximise 2 * start + end", "late")
    opened.click_text(page, "Delete")
    assert (opened.network.objectives, len(opened.network.variables)) == ((), 3)


def test_scrolling_and_typing_choose_no_ready_relation(opened):
    start_on(opened, "start", "end")
    for box in opened.inspector.constraint.findChildren(QComboBox):
        at, down = QPointF(5, 5), QPoint(0, -120)
        held = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier
        wheel = QWheelEvent(at, at, down, down, *held, Qt.ScrollPhase.NoScrollPhase, False)
        QApplication.sendEvent(box, wheel)
    for key in "start * 2 < end":
        QTest.keyClick(QApplication.focusWidget(), key)
    assert not opened.document.history.count()
    opened.hit("Return")
    assert opened.constraints()[1:] == ["start * 2 < end"]


def test_a_new_relation_waits_for_its_constant(opened):
    form = start_on(opened, "start", "end")
    opened.choose(form.relation, "start + k ≤ end")
    QTest.keyClicks(QApplication.focusWidget(), "3")
    assert not opened.document.history.count()
    opened.hit("Return")
    assert opened.constraints()[1:] == ["start + 3 <= end"] and not form.add.isVisible()
    form.constant.stepUp()
    assert opened.constraints()[1:] == ["start + 4 <= end"]
