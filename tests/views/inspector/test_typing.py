import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

from sacgui.model.builder import NetworkBuilder
from sacgui.model.expressions import call

Role = Qt.ItemDataRole


@pytest.fixture
def opened(app):
    builder = NetworkBuilder()
    for name in "xyz":
        builder.variable(name, "0..3")
    builder.variable("c", "red 'light blue'")
    builder.require("x + 1 != y * z")
    builder.sum("xy", "<=", 4)
    builder.table("xy", [(0, 1), (7, 1)])
    builder.table("xc", [(0, "red")])
    app.open(builder.build())
    return app


def form_of(app, index, title=None):
    app.selection.select_constraint(index)
    app.settle()
    if title:
        app.choose(app.inspector.constraint.way, title)
    return app.inspector.constraint.form


def test_a_slip_is_refused_while_typed_and_one_key_mends_it(opened):
    form, network = form_of(opened, 0), opened.network
    opened.type_in(form.editor, "x = 1 or 22", enter=False)
    opened.wait_until(form.offers.isVisible)
    assert "22 is a number" in form.problem.text()
    assert [mark.cursor.selectedText() for mark in form.editor.extraSelections()] == ["22"]
    opened.keys("Return")
    assert opened.network is network
    opened.keys("Alt+Return")
    assert opened.constraints()[0] == form.editor.toPlainText() == "x in {1, 22}"
    assert not (form.offers.isVisible() or form.problem.isVisible())
    assert not form.editor.extraSelections()
    opened.keys("Ctrl+Z")
    assert opened.network == network


def test_an_offer_for_older_text_does_not_replace_the_new(opened):
    form = form_of(opened, 0)
    opened.type_in(form.editor, "x => 2")
    opened.type_in(form.editor, "y => 1", enter=False)
    opened.click(form.offers.buttons[0])
    assert form.editor.toPlainText() in ("y => 1", "y >= 1")


def test_a_click_takes_either_meaning_of_a_domain(opened):
    opened.click_at(opened.canvas, opened.header("c"))
    page = opened.inspector.variables
    for index, size in ((0, 2), (1, 4)):
        network = opened.network
        opened.type_in(page.domain, "light blue, dark red", enter=False)
        opened.wait_until(page.offers.isVisible)
        opened.keys("Return")
        assert opened.network is network
        opened.click(page.offers.buttons[index])
        assert len(opened.network.domain("c")) == size
        assert not (page.offers.isVisible() or page.problem.isVisible())


def test_an_offer_does_not_follow_the_selection(opened):
    opened.click_at(opened.canvas, opened.header("x"))
    page, network = opened.inspector.variables, opened.network
    opened.type_in(page.domain, "1,000")
    assert page.offers.texts == ("1000",)
    opened.click_at(opened.canvas, opened.header("y"))
    assert not page.offers.isVisible()
    assert opened.network is network


def test_each_field_of_a_global_constraint_is_checked(opened):
    form = form_of(opened, 1)
    for name, text in (("coeffs", "2, 1,000"), ("condition", "2 000"), ("terms", "y z")):
        opened.type_in(form.fields[name].editor, text, enter=False)
        opened.wait_until(form.offers.isVisible)
        opened.keys("Alt+Return")
    assert opened.constraints()[1] == "2 * y + 1000 * z <= 2000"


def test_what_a_file_holds_stays_editable(opened):
    builder = NetworkBuilder()
    builder.array("x", 2, "0..3")
    builder.require(call("in", "x[0]", call("set", call("sub", 1, 3), "x[1]")))
    opened.open(builder.build())
    form = form_of(opened, 0)
    opened.type_in(form.editor, form.editor.toPlainText() + " or x[1] = 2")
    assert opened.constraints() == ["x[0] in {1 - 3, x[1]} or x[1] = 2"]


def test_a_value_outside_its_domain_is_marked(opened):
    assert "Tuple 2 has a value outside" in form_of(opened, 2).remark.text()
    form = form_of(opened, 2, "Table of tuples")
    rows = form.table.model()

    def marked():
        cells = [(r, c) for r in range(rows.rowCount()) for c in range(2)]
        return [cell for cell in cells if rows.index(*cell).data(Role.BackgroundRole)]

    assert marked() == [(1, 0)]
    assert "domain of x" in rows.index(1, 0).data(Role.ToolTipRole)
    rows.setData(rows.index(2, 1), "-1")
    assert len(marked()) == 2
    assert form.remark.text().startswith("2 tuples")
    for cell in marked()[::-1]:
        rows.setData(rows.index(*cell), "2")
    assert not (marked() or form.remark.isVisible())


def test_pasted_tuples_may_have_brackets_and_quotes(opened):
    form = form_of(opened, 3, "Table of tuples")
    QGuiApplication.clipboard().setText("[1, “light blue”],\n[2, 'red']")
    opened.click_text(form, "Paste")
    holds = opened.network.constraints[3].holds
    red, blue = opened.network.domain("c")
    assert holds({"x": 1, "c": blue}) and holds({"x": 2, "c": red})
    assert not holds({"x": 1, "c": red})
