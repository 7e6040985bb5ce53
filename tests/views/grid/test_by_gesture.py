"""Building a model in Grid, with the mouse and the keyboard."""

import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMenu, QPushButton

import sacgui
from sacgui.model.builder import NetworkBuilder
from sacgui.model.network import Network
from sacgui.views.theme import theme
from sacgui.workspace.editing.rule_edits import AddArray, AddRule, SetParameter

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def begin(app, sizes=("n", "n"), domain="1..n"):
    app.document.open(Network())
    app.workspace.edit(SetParameter("n", 4))
    app.workspace.edit(AddArray("x", sizes, domain))
    app.settle()
    assert app.bench.current_view() is app.bench.grid
    return app.bench.grid


def at(grid, row, column):
    """The middle of a cell. Row or column -1 holds the labels."""
    (panel,) = grid.panels()
    point = panel.span(column, row).center()
    return QPointF(max(point.x(), panel.box.left() - 3), max(point.y(), panel.box.top() - 3))


def offered(app):
    QApplication.processEvents()
    return {b.text(): b for b in app.bench.offers.findChildren(QPushButton) if b.isVisible()}


def take(app, *texts):
    for text in texts:
        app.click(offered(app)[text])


def paste(app, text):
    QGuiApplication.clipboard().setText(text)
    app.hit("Ctrl+V")


def givens(app):
    return " ".join(str(v.domain[0]) if len(v.domain) == 1 else "." for v in app.network.variables)


@pytest.fixture
def errors(app):
    found = []
    app.workspace.failed.connect(lambda error: found.append(str(error)))
    return found


def test_a_sudoku_takes_ten_gestures_once_its_array_is_there(app):
    grid = begin(app)
    app.click_at(grid, at(grid, 1, -1))
    take(app, "All different", "every row (4)")
    app.click_at(grid, at(grid, -1, 2))
    take(app, "All different", "every column (4)")
    app.drag(grid, at(grid, 1, 1), at(grid, 0, 0))
    take(app, "All different", "every block (4)")
    assert sacgui.solve(app.network, all_solutions=True).solutions == 288
    source = app.network.current_source
    assert [source.label(i) for i in (1, 6, 11)] == ["row 1", "column 2", "block 1, 1"]
    assert source.rules[0].rule.text == "allDifferent(x[i][]) for i in 0..n-1"
    paste(app, "1...\n..2.\n.3..\n...4")
    assert givens(app) == "1 . . . . . 2 . . 3 . . . . . 4"
    assert sacgui.solve(app.network, all_solutions=True).solutions == 1
    app.hit("Ctrl+Z")
    assert set(givens(app).split()) == {"."} and len(app.network.constraints) == 12
    app.hit("Ctrl+Z")
    assert len(app.network.constraints) == 9


def test_the_members_are_lit_before_a_rule_is_accepted(app):
    grid = begin(app)
    app.click_at(grid, at(grid, 0, 0), CTRL)
    app.click_at(grid, at(grid, 0, 1), CTRL)
    take(app, " < ")
    assert grid.members == [(f"x[{i}][0]", f"x[{i}][1]") for i in range(4)]
    rows = grid.grab().toImage()
    QApplication.sendEvent(offered(app)["every shift (12)"], QEvent(QEvent.Type.Enter))
    assert len(grid.members) == 12 and grid.grab().toImage() != rows
    assert app.constraints() == ["x[0][0] < x[0][1]"]
    app.hit("Escape")
    assert not grid.members and not offered(app)


def test_a_sum_is_typed_in_the_bar_and_refused_text_stays(app, errors):
    grid = begin(app)
    app.click_at(grid, at(grid, 0, 0))
    app.click_at(grid, at(grid, 0, 3), SHIFT)
    take(app, "Sum…")
    app.type_in(field := QApplication.focusWidget(), "<= m")
    assert "'m'" in errors[0] and field.isVisible() and not app.network.constraints
    app.type_in(field, "2*n")
    take(app, "every row (4)")
    assert app.network.current_source.rules[0].rule.text == "sum(x[i][]) = 2*n for i in 0..n-1"


def test_givens_are_typed_in_order_and_cleared(app, errors):
    grid = begin(app)
    steps = app.document.history.index()
    app.click_at(grid, at(grid, 0, 2))
    app.drag(grid, at(grid, 0, 0), at(grid, 2, 2))
    app.click_at(grid, at(grid, 0, 0))
    QTest.keyClicks(grid, "q")
    assert app.document.history.index() == steps
    QTest.keyClicks(grid, "2.0437")
    assert givens(app).startswith("2 . . 4 3 . .") and app.selection.variables == ("x[1][1]",)
    assert errors == ["x[1][1] cannot be 7: its values are 1..4"]
    assert app.document.history.index() == steps + 3
    app.click_at(grid, at(grid, 0, -1))
    app.hit("Delete", "Delete")
    assert givens(app) == ". . . . 3" + " ." * 11
    assert app.document.history.index() == steps + 4


@pytest.mark.parametrize(
    ("domain", "keys", "typed"),
    [("0..20", "0\r12\r1\x1b", "0 12 . ."), ("red green grey", "rgrey\r", "red grey . .")],
)
def test_a_longer_value_is_typed_in_a_field(app, domain, keys, typed):
    grid = begin(app, ["n"], domain)
    app.click_at(grid, at(grid, 0, -1))
    special = {"\r": Qt.Key.Key_Return, "\x1b": Qt.Key.Key_Escape}
    for key in keys:
        QTest.keyClick(QApplication.focusWidget(), special.get(key, key))
    assert givens(app) == typed and grid.hasFocus()


def test_a_wrong_puzzle_changes_nothing(app, errors):
    begin(app).setFocus()
    app.workspace.edit(AddRule("x[0][0] = 3"))
    app.bench.grid.setFocus()
    before = app.network
    for text in ("3..4", "3..9" + "." * 12, "1" + "." * 15):
        paste(app, text)
    assert app.network is before
    assert errors == [
        "the puzzle has 4 cells, but the grid has 4 × 4 = 16",
        "x[0][3] cannot be 9: its values are 1..4",
        "x[0][0] is given by the constraint x[0][0] = 3. Change or delete that first",
    ]


def test_variables_named_like_cells_are_offered_as_an_array(app):
    builder = NetworkBuilder()
    for name in ("x[0][0]", "x[0][1]", "x[1][0]", "x[1][1]"):
        builder.variable(name, [1, 2])
    app.document.open(builder.build())
    app.settle()
    take(app, "Make them the array x[2][2]")
    assert app.bench.current_view().panels()[0].cells.shape == (2, 2) and not offered(app)


def test_a_drag_along_the_labels_selects_whole_rows_or_columns(app):
    grid = begin(app)
    app.drag(grid, at(grid, 1, -1), at(grid, 2, 0))
    assert app.selection.variables == tuple(f"x[{i}][{j}]" for i in (1, 2) for j in range(4))
    app.drag(grid, at(grid, -1, 3), at(grid, -1, 2))
    assert app.selection.variables == tuple(f"x[{i}][{j}]" for i in range(4) for j in (2, 3))
    assert grid.fitting


def test_a_diagonal_is_known_from_either_end(app):
    grid = begin(app)
    app.selection.clear()
    for column in range(4):
        app.click_at(grid, at(grid, 3 - column, column), CTRL)
    take(app, "All different", "both diagonals (2)")
    assert [c.scope[0] for c in app.network.constraints] == ["x[0][0]", "x[0][3]"]


def test_a_duplicated_row_extends_its_array_with_its_givens_and_constraints(app):
    grid = begin(app, ("2", "3"), "1..3")
    app.workspace.edit(AddRule("allDifferent(x[i][]) for i in 0..1"))
    grid.setFocus()
    paste(app, "2..\n...")
    app.click_at(grid, at(grid, 0, -1))
    app.hit("Ctrl+D")
    assert app.selection.variables == ("x[2][0]", "x[2][1]", "x[2][2]")
    assert givens(app) == "2 . . . . . 2 . ."
    assert [c.scope for c in app.network.constraints[2:]] == [app.selection.variables]
    app.hit("Ctrl+Z")
    assert app.network.cells["x"].shape == (2, 3)


def test_a_duplicated_cell_grows_the_parameter_that_is_its_size(app):
    grid = begin(app, ["n"])
    app.workspace.edit(AddRule("abs(x[i] - x[j]) != j - i for i in 0..n-1, j in i+1..n-1"))
    app.click_at(grid, at(grid, 0, -1))
    app.click_at(grid, at(grid, 3, -1), CTRL)
    app.hit("Ctrl+D")
    assert (app.network.parameters["n"], len(app.network.constraints)) == (6, 15)
    assert {tuple(v.domain) for v in app.network.variables} == {(1, 2, 3, 4, 5, 6)}


def test_a_queen_that_a_constraint_gives_stands_on_its_square_alone(app):
    app.open_example("queens")
    app.workspace.edit(AddRule("q[1] = 2"))
    app.selection.clear()
    grid = app.bench.grid
    image, (board,) = grid.grab().toImage(), grid.panels()
    bases = [
        board.span(column + 0.5, row + 0.8).topLeft() for row, column in ((1, 3), (3, 3), (1, 1))
    ]
    beside, free, queen = (image.pixelColor(app.pixel(grid, base)) for base in bases)
    assert beside == free != queen


def test_a_cell_is_duplicated_after_a_click_on_one_of_its_candidates(app):
    grid = begin(app, ["n"])
    app.click_at(grid, at(grid, 1, 1))
    assert app.selection.value >= 0
    app.hit("Ctrl+D")
    assert app.selection.variables == ("x[4]",)


def test_the_givens_stay_on_show_after_a_wipe_out(app):
    grid = begin(app)
    app.workspace.edit(AddRule("allDifferent(x[0][])"))
    grid.setFocus()
    paste(app, "11.. .... .... ...4".replace(" ", "\n"))
    assert app.run("ac").status == "inconsistent"
    app.selection.clear()
    image, (panel,) = grid.grab().toImage(), grid.panels()

    def has_a_digit(row, column):
        box = grid.transform().mapRect(panel.span(column, row)).toRect().adjusted(8, 8, -8, -8)
        across = (image.pixelColor(x, box.center().y()) for x in range(box.left(), box.right()))
        return theme().colours.text in {colour.name() for colour in across}

    assert has_a_digit(0, 0) and has_a_digit(0, 1) and has_a_digit(3, 3)
    assert not has_a_digit(3, 2)


def test_copies_of_a_variable_named_like_a_cell_are_offered_as_an_array(app):
    builder = NetworkBuilder()
    builder.variable("y[0]", [1, 2])
    app.document.open(builder.build())
    app.selection.select_variables(["y[0]"])
    app.hit("Ctrl+D", "Ctrl+D")
    assert list(app.network.index) == ["y[0]", "y[1]", "y[2]"]
    assert list(offered(app)) == ["Make them the array y[3]"]


def test_offers_that_do_not_fit_are_in_a_menu(app):
    begin(app, ("2", "n", "n"))
    app.selection.select_variables(f"x[0][{i}][{i}]" for i in range(4))
    take(app, "All different")
    app.resize(800, 490)
    assert all(each.width() >= each.sizeHint().width() for each in offered(app).values())
    take(app, "…")
    menu = app.bench.offers.findChild(QMenu)
    last = menu.actions()[-1]
    assert last.text() == "every grid (2)"
    QTest.mouseClick(menu, Qt.MouseButton.LeftButton, pos=menu.actionGeometry(last).center())
    assert len(app.network.constraints) == 2
