"""The pages of rules, arrays and parameters, and Live."""

import numpy as np
from PySide6.QtWidgets import QLabel

LESS = "q[i] < q[i+1] for i in 0..n-2"


def lit(app):
    return [app.network.variables[i].name for i in np.flatnonzero(app.selection.lit)]


def marked(editor):
    return [mark.cursor.selectedText() for mark in editor.extraSelections()]


def test_a_rule_is_previewed_and_enters_only_when_stated(queens):
    app, page = queens.app, queens.inspector.rule
    queens.retypes(queens.inspector.array.sizes, "n+4\n")
    queens.adds("Rule", "q[i] != 1 for i in 1..6")
    queens.retypes(page.name, "cell {i}")
    assert page.total.text().startswith("6 constraints")
    assert page.members.item(0).text() == "cell 1\nq[1] ≠ 1"
    assert lit(app) == ["q[1]", "q[2]", "q[3]", "q[4]"] and not app.network.constraints
    queens.retypes(page.editor, "q[i] != q[i+2] for i in 1..6\n")
    assert page.problem.text() == "q[8] lies outside q[0..7], for i = 6"
    assert marked(page.editor) == ["q[i+2]"] and not lit(app) and not app.network.constraints

    app.selection.select_declared("n")
    assert "was not applied" in app.window.edit_notice.text()
    app.click_text(app.window.edit_notice, "Mend it")
    app.hit("Backspace")
    queens.types("5\n")
    source = app.network.current_source
    assert [source.label(i) for i in source.span(app.selection.item)][::4] == ["cell 1", "cell 5"]
    (row,) = app.bench.outline.list.selectedIndexes()
    assert row.data() == "cell {i}"
    app.selection.select_constraint(1)
    assert "cell 2" in [each.text() for each in queens.inspector.page.findChildren(QLabel)]
    app.click_text(queens.inspector.page, "Edit them all")

    queens.retypes(page.editor, "q[i] != 1 for i in 3..2\n")
    assert "makes no constraint" in app.window.edit_notice.text() and queens.inspector.page is page
    app.hit("Ctrl+Z")
    assert page.text == "q[i] != q[i+2] for i in 1..5" and len(app.network.constraints) == 5
    app.selection.select_declared("q")
    queens.retypes(queens.inspector.array.sizes, "9\n")
    assert "No constraint mentions the new cells" in app.window.edit_notice.text()
    app.selection.select_item(source.items[0].id)
    app.click_text(page, "Delete")
    assert not app.network.current_source.items


def test_an_array_says_what_would_go_and_its_rules_follow(queens):
    app, page = queens.app, queens.inspector.array
    queens.adds("Rule", "allDifferent(q[])\n")
    queens.adds("Rule", "q[0] < q[3]\n")
    app.selection.select_declared("q")
    queens.retypes(page.cells, "q[0..1]\n1..n\n")
    assert [list(v.domain) for v in app.network.variables[1:3]] == [[1, 2, 3, 4], [0, 1, 2, 3]]
    app.click_text(page, "Clear them")
    assert len({v.domain for v in app.network.variables}) == 1
    queens.retypes(page.name, "row\n")
    assert app.selection.declared == "row"
    queens.retypes(page.sizes, "3\n")
    assert page.loss.text().startswith("1 variable (row[3]) and 1 constraint")
    assert len(app.network.variables) == 4
    app.click_text(page, "Go ahead")
    assert app.constraints() == ["allDifferent(row[0], row[1], row[2])"]
    assert not page.question.isVisible() and not app.window.edit_notice.text()
    queens.retypes(page.domain, "1..m\n")
    assert "no parameter named 'm'" in page.problem.text()
    app.click_text(page, "Delete")
    assert (app.network.variables, app.network.constraints) == ((), ())


def test_a_parameter_is_read_renamed_and_never_breaks_a_rule(queens):
    app, page = queens.app, queens.inspector.parameter
    queens.adds("Parameter")
    (path := app.folder / "w.csv").write_text("\ufeff1,2\r\n3\r\n", encoding="utf-8")
    with app.answering(path):
        app.click_text(page, "Read a CSV file…")
    assert page.problem.text() == "w[0] has 2 items, but w[1] has 1"
    page.value.selectAll()
    queens.pastes("weight\n1\n2\n3\n4\n")
    queens.types("\n")
    app.click_text(page, "Leave out the headings")
    queens.types("\n")
    assert app.network.parameters == {"n": 4, "w": (1, 2, 3, 4)}
    queens.adds("Rule", "q[i] != w[i] for i in 0..n-1\n")
    app.workspace.editor.edit_declared("n")
    before = app.network
    queens.types("5\n")
    assert "w[4] lies outside" in page.problem.text() and "i = 4" in page.problem.text()
    assert app.network is before
    queens.retypes(page.value, "3\n")
    queens.retypes(page.name, "size\n")
    assert app.network.current_source.rules[0].rule.text.endswith("0..size-1")
    assert (app.selection.declared, len(app.network.constraints)) == ("size", 3)
    app.click_text(page, "Delete")
    assert "used by the array q" in app.window.banner.text()


def test_a_slip_is_refused_with_its_likely_meaning(queens):
    queens.adds("Rule", "q[i] = 1 or 2 for i in 0..1\n")
    assert not queens.app.network.constraints
    queens.app.hit("Alt+Return", "Return")
    assert queens.counts_solutions() == 2 * 2 * 4 * 4


def test_an_empty_window_offers_the_starting_points(student):
    app = student.app
    app.click_text(student.inspector, "n queens")
    assert len(app.network.constraints) == 29
    app.window.file.starts["Job shop"].trigger()
    assert app.network.objectives and not app.document.modified


def test_live_shows_what_an_edit_prunes_or_clashes_with(queens):
    app, said = queens.app, queens.inspector.live
    app.hit("Ctrl+Shift+L")
    queens.adds("Rule", f"{LESS}\n")
    assert app.domains_shown() == {f"q[{i}]": [i] for i in range(4)}
    assert said.text() == "Live: AC removes 12 values, 12 more than before the last edit."
    assert (
        queens.inspector.page is queens.inspector.rule and queens.inspector.rule.editor.hasFocus()
    )
    queens.adds("Rule", "q[0] > q[1]\n")
    assert "clash" in said.text() and sorted(app.workspace.conflicts.members) == [0, 3]
    app.workspace.switches.switch([3], on=False)
    app.settle()
    assert app.execution.outcome.status == "consistent"
    app.choose(app.bench.outline.add_bar.level, "SAC")
    app.settle()
    assert app.execution.outcome.algorithm == "sac"
    app.hit("Ctrl+Shift+L")
    assert app.execution.trace is None and not said.isVisible()
