"""Editing a model that was read from a file, as its author wrote it."""

import pytest
from PySide6.QtTest import QTest

from sacgui.formats.files import dumps, load, loads
from tests.views.driver import LEFT
from tests.workspace.editing.models import TALKS


@pytest.fixture
def talks(app, tmp_path):
    (tmp_path / "talks.xml").write_text(TALKS)
    app.open(tmp_path / "talks.xml")
    app.bench.outline.tabs.setCurrentIndex(1)
    return app


def click_row(app, title):
    tree = app.bench.outline.list
    (index,) = (index for index, _ in tree.model().rows() if index.data() == title)
    tree.scrollTo(index)
    QTest.mouseClick(tree.viewport(), LEFT, pos=tree.visualRect(index).center())
    return app.inspector.page


def type_rows(app, *lines):
    rows = app.inspector.group.rows
    rows.setFocus()
    rows.selectAll()
    rows.insertPlainText("\n".join(lines))
    app.keys("Ctrl+Return")


def test_deleting_a_variable_says_what_goes_and_offers_to_keep_the_lists(talks):
    notice, before = talks.window.edit_notice, talks.network
    talks.selection.select_variables(["x[3]"])
    talks.window.edit.delete.trigger()
    assert notice.text().startswith("Deleted x[3], and with it the objective and 2 constraints: ")
    assert "1 of “in order”; allDifferent(" in notice.text()
    assert not any("objective" in text for text in talks.network.notices)
    talks.click_text(notice, "Drop from lists")
    assert notice.text().endswith("Kept the objective and 1 constraint, without it.")
    assert "allDifferent(x[0], x[1], x[2])" in talks.constraints()
    assert talks.network.objectives[0].terms == ("x[2]",)
    talks.click_text(notice, "Undo")
    assert (talks.network, talks.document.modified, notice.text()) == (before, False, "")


def test_a_group_is_edited_as_one_thing(talks):
    page = click_row(talks, "gaps")
    talks.type_in(expression_field(talks), "arg0 > arg1")
    assert talks.constraints()[3:5] == ["x[0] > 1", "x[1] > 2"]
    talks.type_in(page.forms.form.editor, "arg0 > arg2")
    assert "but row 1 is x[0], 1" in page.problem.text()
    talks.selection.clear()
    talks.click_text(talks.window.edit_notice, "Mend it")
    assert page.forms.form.editor.toPlainText() == "arg0 > arg2"
    talks.type_in(page.forms.form.editor, "arg0 > arg1")
    type_rows(talks, "x[1], 2", "x[2]")
    assert "takes arg0, arg1, but row 2 is x[2]" in page.problem.text()
    type_rows(talks, "x[1], 2", "x[2], 0", "x[3], x[0]")
    assert talks.constraints()[3:6] == ["x[1] > 2", "x[2] > 0", "x[3] > x[0]"]
    talks.selection.select_constraint(3)
    talks.click(talks.inspector.constraint.in_force)
    talks.click_text(talks.inspector.constraint, "Split off")
    assert talks.constraints()[5] == "x[1] > 2"
    assert (talks.selection.constraint, talks.workspace.switches.in_force.off) == (5, {5})
    talks.hit("Ctrl+S")
    assert load(talks.document.path) == talks.network
    text = talks.document.path.read_text()
    assert text.count("<args>") == 2 and "off for now" in text and "<slide" in text


def expression_field(app):
    forms = app.inspector.group.forms
    app.choose(forms.way, "Expression")
    return forms.form.editor


def test_the_rows_of_a_group_and_the_window_of_a_slide_follow_the_template(talks):
    page = click_row(talks, "gaps")
    talks.type_in(expression_field(talks), "arg0 > 0")
    assert page.rows.toPlainText().split() == ["x[0]", "x[1]"]
    assert "lost its last" in talks.window.edit_notice.text()
    page = click_row(talks, "in order")
    talks.type_in(expression_field(talks), "arg0 + arg1 <= arg2")
    talks.click(page.circular)
    assert talks.constraints()[2:4] == ["x[2] + x[3] <= x[0]", "x[3] + x[0] <= x[1]"]
    talks.hit("Ctrl+S")
    assert load(talks.document.path).constraints == talks.network.constraints
    assert "<slide" in talks.document.path.read_text()


def test_an_empty_block_takes_a_note_and_an_array_a_name(talks):
    talks.type_in(click_row(talks, "to be filled in").note, "rooms")
    assert talks.document.modified
    assert [index.data() for index in talks.bench.outline.list.selectedIndexes()] == ["rooms"]
    talks.selection.select_variables(["x[1]"])
    talks.type_in(talks.inspector.variables.array, "start")
    assert (talks.selection.variables, talks.constraints()[0]) == (
        ("start[1]",),
        "start[0] < start[1]",
    )
    talks.hit("Ctrl+S")
    assert load(talks.document.path) == talks.network
    assert '<block note="rooms"' in talks.document.path.read_text()


def test_a_table_over_all_its_arguments_is_edited_once_and_its_branch_stays_open(app):
    rows = "".join(f"<args> x[{i}] x[{i + 1}] </args>" for i in range(9))
    table = "<extension><list> %... </list><supports> (0,1) </supports></extension>"
    app.document.open(
        loads(
            '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[10]"> 0 1 </array>'
            f'</variables><constraints><group note="a">{table}{rows}</group>'
            f'<group note="b">{table}{rows}</group></constraints></instance>'
        )
    )
    tree = app.bench.outline.list
    app.bench.outline.tabs.setCurrentIndex(1)
    tree.expand(tree.model().index(1))
    app.click_text(click_row(app, "a").forms, "Invert")
    allowed = [len(c.relation.tuples) for c in loads(dumps(app.network)).constraints]
    assert allowed == [3] * 9 + [1] * 9
    assert [tree.isExpanded(tree.model().index(row)) for row in (0, 1)] == [False, True]


def test_a_global_template_has_its_form_and_its_rows_take_slices_and_ranges(app):
    app.document.open(
        loads(
            '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[3][3]"> 0..3 '
            '</array></variables><constraints><group note="rows"><sum><list> %... </list>'
            "<condition> (in,%0) </condition></sum><args> 1..2 x[0][] </args>"
            "<args> 3..5 x[1][] </args></group></constraints></instance>"
        )
    )
    app.bench.outline.tabs.setCurrentIndex(1)
    page = click_row(app, "rows")
    assert page.rows.toPlainText() == "1..2, x[0][]\n3..5, x[1][]"
    terms = page.forms.form.fields["terms"]
    app.click(terms.pick)
    app.selection.select_variables(["x[2][2]"])
    app.hit("Return")
    assert terms.editor.toPlainText() == "args, x[2][2]"
    type_rows(app, "1..2, x[0][]", "{4, 6}, x[0..1][1]")
    assert app.constraints() == [
        "x[0][0] + x[0][1] + x[0][2] + x[2][2] in 1..2",
        "x[0][1] + x[1][1] + x[2][2] in {4, 6}",
    ]
    assert loads(dumps(app.network)) == app.network
