import csv
from itertools import combinations

import numpy as np
from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import sacgui
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Cause
from sacgui.workspace.display.frame import ValueState
from tests.engine.networks import written
from tests.engine.search.goals import with_objective
from tests.views.driver import LEFT, PLAIN


def shown(app, state):
    return [app.network.value_at(v) for v in np.flatnonzero(app.composer.frame.states == state)]


def solve(app, aim=None):
    if aim:
        app.window.run.search.aims[aim].trigger()
    else:
        app.press(app.window.run.solve)
    app.settle()
    return app.execution.outcome


def place(app, index):
    node = app.bench.search.tree.drawn(index)
    return QPointF(node.x, node.y)


def key(app, name):
    app.keys(name)
    app.settle()
    return app.workspace.timeline.node


def forward_checking(app):
    app.open_example("queens")
    app.window.run.picker.choose("fc")
    app.choose(app.window.run.sheet.fields["ordering"], "lexical")


def five_clique():
    """The first two constraints are innocent."""
    different = (f"{x} != {y}" for x, y in combinations("abcde", 2))
    return written(dict.fromkeys("abcdef", range(4)), "f < a + 3", "f != b", *different)


def untick(app, row):
    listed = app.inspector.conflict.list
    listed.setFocus()
    listed.setCurrentRow(row)
    key(app, "Space")


def test_a_node_shows_its_domains_and_answers_why(app):
    forward_checking(app)
    solve(app)
    app.click_at(app.bench.search.tree, place(app, 2))
    assert app.domains_shown() == {"q[0]": [1], "q[1]": [3], "q[2]": [], "q[3]": [2, 3]}
    assert shown(app, ValueState.DECIDED) == [("q[0]", 1), ("q[1]", 3)]
    assert ("q[1]", 4) in shown(app, Cause.DECISION)
    assert ("q[2]", 4) in shown(app, Cause.FORWARD)
    assert app.bench.footer.text.text() == "q[2] has no value left after q[0] = 1, q[1] = 3"
    assert not app.workspace.adoptable
    app.selection.select_value(app.network.value_number("q[2]", 4))
    app.settle()
    assert "q[2] cannot be 4" in app.inspector.value.details.toPlainText()


def test_the_keys_walk_the_tree_and_the_timeline_rewinds_it(app):
    forward_checking(app)
    solve(app)
    app.click_at(app.bench.search.tree, place(app, 0))
    assert [key(app, name) for name in ("Down", "Down", "Right", "Up", "Right")] == [1, 2, 3, 1, 5]
    assert app.domains_shown()["q[0]"] == [2]
    assert [key(app, name) for name in ("Alt+Left", "Alt+Home", "Alt+Right")] == [4, -1, 0]
    assert not app.composer.frame.causes.any()
    key(app, "Alt+End")
    assert app.network.is_solution(dict(shown(app, ValueState.SOLUTION)))


def test_stepping_by_decision_and_by_revision(app):
    forward_checking(app)
    run, captions = app.window.run, []
    for step_size, steps in (
        (StepSize.DECISION, 2),
        (StepSize.REVISION, 1),
        (StepSize.DECISION, 1),
    ):
        run.step_actions[step_size].trigger()
        for _ in range(steps):
            app.press(run.step)
            app.settle()
            captions.append(app.bench.footer.text.text())
    assert captions[:2] == ["At the root", "After q[0] = 1"]
    assert captions[2].startswith("Testing q[1] = 3; revising q[2] against")
    assert captions[2].endswith("q[2] has no value left")
    assert captions[3] == "q[2] has no value left after q[0] = 1, q[1] = 3"
    assert len(app.bench.search.tree.drawing().nodes) == 3


def test_failed_subtrees_fold_and_the_tree_exports(app, tmp_path):
    app.open(sacgui.generate("queens", {"size": 8}))
    outcome, view = solve(app, Aim.ALL), app.bench.search.tree
    assert sum(node.size for node in view.drawing().nodes) == outcome.tree.size
    folded = next(node for node in view.drawing().nodes if node.shape == "failed")
    QTest.mouseDClick(view, LEFT, PLAIN, app.pixel(view, place(app, folded.index)))
    app.settle()
    assert view.drawn(folded.index).children
    view.setFocus()
    key(app, "Space")
    assert view.drawn(folded.index).folded
    app.hit("Alt+3")
    depths = app.bench.progress.charts[1]
    assert (depths.name, depths.curve.y.sum()) == ("Failures by depth", outcome.counters.failures)
    nodes = f"{outcome.tree.size:,} nodes ({outcome.nodes:,} decisions)"
    assert app.bench.search.size_text.text().startswith(nodes)
    assert f"after {outcome.nodes:,} decisions" in app.sentence
    export = app.window.file.export
    export.aboutToShow.emit()
    with app.answering(tmp_path / "tree.svg"):
        next(a for a in export.pictures.actions() if a.text() == "Search tree…").trigger()
    with app.answering(tmp_path / "report.html"):
        export.report.trigger()
    marks = len(view.drawing().nodes) + len(view.key())
    assert (tmp_path / "tree.svg").read_text("utf-8").count("<polygon") == marks
    assert "Search tree of MAC" in (tmp_path / "report.html").read_text("utf-8")


def test_a_long_search_is_drawn_live_and_can_be_visited_in_a_pause(app):
    app.open(sacgui.generate("queens", {"size": 14}))
    app.window.run.search.aims[Aim.ALL].trigger()
    view = app.bench.search.tree
    app.wait_until(lambda: sum(node.size for node in view.drawing().nodes) > 3000)
    app.press(app.window.run.pause)
    app.settle()
    assert len(view.drawing().nodes) < 200
    view.setFocus()
    assert [key(app, "Home"), key(app, "Down")] == [0, 1]
    assert shown(app, ValueState.DECIDED) == [("q[0]", 0)]


def test_solutions_are_paged_copied_and_exported(app, tmp_path):
    app.open(sacgui.generate("queens", {"size": 6}))
    solutions, run = list(solve(app, Aim.ALL).each_solution()), app.window.run
    key(app, "Ctrl+.")
    assert app.bench.verdict.text.text() == "Solution 2 of 4."
    assert dict(shown(app, ValueState.SOLUTION)) == solutions[1]
    app.bench.search.tabs.setCurrentIndex(1)
    table = app.bench.search.table
    cell = table.model().index(5, 2)
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(cell).center())
    assert dict(shown(app, ValueState.SOLUTION)) == solutions[2]
    assert cell.data() == str(solutions[2]["q[5]"])
    app.click_text(app.bench.search, "XCSP3")
    values = " ".join(map(str, solutions[2].values()))
    assert f"<values> {values} </values>" in QApplication.clipboard().text()
    run.search.copies[1].trigger()
    assert QApplication.clipboard().text().split()[1] == values.replace(" ", ",")
    with app.answering(tmp_path / "all.csv"):
        app.click_text(app.bench.search, "Export…")
    rows = csv.DictReader((tmp_path / "all.csv").read_text().splitlines())
    assert [{name: int(text) for name, text in row.items()} for row in rows] == solutions


def test_a_conflict_is_offered_lit_switched_off_and_exported(app, tmp_path):
    app.open(five_clique())
    solve(app)
    assert app.bench.verdict.text.text() == "No solution."
    assert not shown(app, Cause.ALIVE) and not app.inspector.overview.adopt.isVisible()
    app.click(app.bench.verdict.why)
    app.settle()
    box = app.inspector.conflict
    assert app.composer.frame.clash == set(range(2, 12))
    assert box.list.item(0).text() == "a ≠ b"
    with app.answering(tmp_path / "conflict.xml"):
        app.click_text(box, "Export…")
    saved = sacgui.load(tmp_path / "conflict.xml")
    assert (list(saved.index), len(saved.constraints)) == (list("abcde"), 10)
    untick(app, 0)
    app.click(box.again)
    app.settle()
    assert app.execution.outcome.solution["a"] == app.execution.outcome.solution["b"]
    assert app.composer.frame.off == {2}
    assert app.execution.outcome.notices == ("This leaves out 1 constraint, switched off.",)
    assert not app.document.modified and len(app.network.constraints) == 12
    app.click(app.bench.verdict.switch_on)
    assert solve(app).status == "unsatisfiable"


def test_constraints_keep_their_places_while_others_are_off(app):
    app.open(written(dict.fromkeys("xyz", range(3)), "x != z", "x < y", "y < z", "z < y"))
    app.click_label(0)
    QTest.keyClick(app.inspector.constraint.in_force, Qt.Key.Key_Space)
    assert app.run("ac").status == "inconsistent"
    app.click(app.bench.verdict.why_it_fails)
    app.settle()
    assert app.composer.frame.clash == {2, 3}
    untick(app, 1)
    app.run("ac")
    app.selection.select_value(app.network.value_number("x", 2))
    app.settle()
    assert app.composer.frame.arcs == {(1, 0)}
    app.workspace.adopt()
    assert (list(app.network.domain("x")), len(app.network.constraints)) == ([0], 4)


def test_a_long_search_for_a_conflict_can_be_stopped(app):
    names = [f"x{i}" for i in range(16)]
    different = (f"{x} != {y}" for x, y in combinations(names, 2))
    app.open(written(dict.fromkeys(names, range(15)), *different))
    app.keys("Ctrl+F7")
    app.click(app.inspector.conflict.stop)
    app.settle()
    assert "no conflict yet" in app.inspector.conflict.summary.text()
    assert not app.window.file.export.conflict.isEnabled()


def test_opening_another_network_drops_the_conflict_and_the_switches(app):
    app.open(five_clique())
    key(app, "Ctrl+F7")
    untick(app, 0)
    app.selection.select_value(0)
    app.settle()
    assert app.composer.frame.clash and app.composer.questions.preview
    app.open_example("queens")
    assert not app.composer.frame.clash and not app.composer.frame.off
    assert not app.inspector.conflict.isVisible() and not app.bench.verdict.isVisible()


def test_optimising_and_bounding(app):
    different = (f"{x} != {y}" for x, y in combinations("abcd", 2))
    app.open(with_objective(written(dict.fromkeys("abcd", range(4)), *different), "sum", True))
    outcome = solve(app, Aim.BEST)
    assert app.bench.verdict.text.text().startswith("Best value 1, proved optimal.\nM")
    assert dict(shown(app, ValueState.SOLUTION)) == {"a": 1, "b": 3, "c": 0, "d": 2}
    assert app.bench.progress.charts[0].accessibleName() == "Best value: 1"
    app.click_at(app.bench.search.tree, place(app, len(outcome.tree) - 1))
    assert app.domains_shown() == {"a": [1], "b": [3], "c": [0], "d": [2]}
    app.window.run.sheet.fields["bound"].setText("1")
    assert app.run("sac").domains == {"a": [1], "b": [3], "c": [0], "d": [2]}
    app.selection.select_value(app.network.value_number("c", 3))
    app.settle()
    assert "The objective is 1 or better" in app.inspector.value.details.toPlainText()
    app.window.run.sheet.fields["bound"].setText("0")
    solve(app)
    assert app.bench.verdict.text.text() == "No solution with an objective of 0 or better."
    app.click(app.bench.verdict.why)
    app.settle()
    listed = app.inspector.conflict.list
    assert "The objective is 0 or better" in listed.item(listed.count() - 1).text()
    app.open_example("queens")
    assert solve(app) is None
    assert "no objective" in app.window.banner.text()


def test_solvers_stand_side_by_side(app):
    app.open(sacgui.generate("queens", {"size": 6}))
    tabs = app.bench.tabs
    tabs.setCurrentIndex([tabs.tabText(i) for i in range(tabs.count())].index("Compare"))
    panel, names = app.bench.panel(), ("mac", "fc", "msac1")
    for name, item in panel.picker.items.items():
        item.setCheckState(Qt.CheckState.Checked if name in names else Qt.CheckState.Unchecked)
    panel.picker.memory.setChecked(False)
    app.choose(panel.picker.aim, "Find all solutions")
    app.click(panel.run_button)
    app.wait_until(lambda: not panel.worker.busy)
    table = panel.table.table
    for name, cells in zip(names, table.rows, strict=True):
        row = dict(zip((column.key for column in table.columns), cells, strict=True))
        alone = sacgui.solve(app.network, name, all_solutions=True)
        assert (row["nodes"], row["tree_size"]) == (alone.nodes, alone.tree.size)
        assert row["solutions"] == 4


def test_the_work_is_ranked_and_a_row_lights_its_constraints(app):
    app.open(written(dict.fromkeys("xyz", range(4)), "x != z", "x < y", "y < z"))
    app.run("ac")
    app.bench.progress.tabs.setCurrentIndex(1)
    work = app.bench.progress.work
    work.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert [row[3] for row in work.table.rows] == [6, 0]
    QTest.mouseClick(
        work.viewport(), LEFT, PLAIN, work.visualRect(work.model().index(0, 0)).center()
    )
    assert app.selection.constraints == (1, 2)
