import json

import numpy as np
import pytest
from lxml import etree
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QColor, QDropEvent, QImage
from PySide6.QtSvg import QSvgRenderer

from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.trace import Cause
from sacgui.experiments.generators.families import generate
from sacgui.formats.files import load
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import call
from sacgui.model.network import Network, Variable
from sacgui.resources import resource
from sacgui.views.drawing.value_style import state_colour
from sacgui.views.jobs.chart_dialog import ChartDialog
from sacgui.workspace.display.frame import ValueState

FIRST_STEPS = resource("examples", "first-steps.xml")
SAC_CLOSURE = {"x": [1], "y": [2, 3], "z": [2, 3], "w": [1]}


def slow_down(app):
    app.window.run.speed.setValue(0)


def test_open_run_and_export(app, tmp_path):
    with app.answering(FIRST_STEPS):
        app.click(app.window.welcome.starts[0])
    app.run()
    assert app.sentence.startswith("SAC removed 6 of 12 values (3 by AC)")
    assert app.domains_shown() == SAC_CLOSURE
    with app.answering(tmp_path / "pruned"):
        app.keys("Ctrl+E")
    pruned = load(tmp_path / "pruned.xml")
    assert {v.name: list(v.domain) for v in pruned.variables} == SAC_CLOSURE
    assert pruned.constraints == app.network.constraints
    app.press(app.window.run.reset)
    assert not app.composer.frame.causes.any()


def test_graph3_gives_the_papers_figures(app, corpus, tmp_path):
    app.open(next(corpus.rglob("graph3.xml*")))
    assert app.bench.current_view() is app.bench.map
    app.run("sac1")
    assert "1,274 of 7,820 values (340 by AC) with 20,075 singleton checks" in app.sentence
    with app.answering(tmp_path / "pruned.xml"):
        app.window.file.export.pruned.trigger()
    assert load(tmp_path / "pruned.xml").value_count == 7820 - 1274


@pytest.mark.parametrize("size", [6, 50])
def test_the_map_paints_each_value_in_its_causes_colour(app, size):
    app.open(generate("queens", {"size": size}))
    app.bench.show_view(view := app.bench.map)
    app.selection.select_value(0)
    app.settle()
    app.click(app.inspector.value.assign)
    app.selection.clear()
    app.settle()
    image, causes = view.grab().toImage(), app.composer.frame.causes
    assert len(set(causes)) == 3
    for value, cause in enumerate(causes):
        box = view.value_box(value)
        point = app.pixel(view, QPointF(box.center().x(), box.top() + (4 if size == 6 else 14)))
        if value:  # The one value of its variable has the colour of a deduction.
            assert image.pixelColor(point) == QColor(state_colour(cause))
        assert view.value_at(box.center()) == value


def test_every_entry_of_the_picker_runs(app):
    app.open_example("first-steps")
    for name, entry in {**ALGORITHMS, **SOLVERS}.items():
        outcome = app.run(name)
        assert outcome, f"{name}: {app.window.banner.text()}"
        assert (outcome.algorithm, app.window.run.picker.currentText()) == (name, entry.title)
        assert app.sentence == outcome.sentence()


def test_only_the_options_that_an_algorithm_takes_are_shown_and_sent(app):
    app.open_example("first-steps")
    run = app.window.run
    run.picker.choose("sac1")
    app.press(run.options)
    app.choose(run.sheet.fields["ac"], "ac2001")
    run.sheet.fields["merge"].setChecked(True)
    assert not run.sheet.fields["ordering"].isVisible()
    app.click_text(run.sheet, "Done")
    options = app.run().options
    assert (options.ac, options.merge, run.options.iconText()) == ("ac2001", True, "Options (2)")
    assert app.run("sac").options.ac is None


def test_bad_thresholds_are_refused_in_place(app):
    app.open_example("first-steps")
    app.window.run.sheet.fields["thresholds"].setText("1, many")
    assert app.run("up-mixed") is None
    assert "Thresholds" in app.window.banner.text()


def test_a_solution_is_shown_on_the_network(app):
    app.open(generate("queens", {"size": 6}))
    app.window.run.sheet.fields["all"].setChecked(True)
    outcome = app.run("mac")
    shown = dict(
        map(app.network.value_at, np.flatnonzero(app.composer.frame.states == ValueState.SOLUTION))
    )
    assert outcome.solutions == 4
    assert app.network.is_solution(shown)
    app.bench.progress.fold.trigger()  # In a window this low, the charts yield to the tree.
    assert app.bench.progress.charts[0].accessibleName() == f"Decisions: {outcome.nodes}"


def test_stepping_by_removal_then_stop_keeps_what_was_pruned(app):
    app.open_example("first-steps")
    app.window.run.step_actions[StepSize.REMOVAL].trigger()
    for removed in (1, 2, 3, 4):
        app.press(app.window.run.step)
        app.settle()
        assert np.count_nonzero(app.composer.frame.causes) == removed
        assert app.composer.frame.marked == app.execution.trace.log["value"][-1]
    app.press(app.window.run.stop)
    app.settle()
    assert app.execution.outcome.status == "stopped"
    assert np.count_nonzero(app.composer.frame.causes) >= 4


def test_stepping_by_check_lights_the_value_under_test(app):
    app.open_example("first-steps")
    app.window.run.picker.choose("sac1")
    app.keys("F7")
    while not (app.settle() or (app.composer.frame.states == ValueState.TESTED).any()):
        app.keys("F7")
    assert app.composer.frame.states[app.network.value_number("x", 1)] == ValueState.TESTED
    assert app.bench.footer.text.text().startswith("Testing x = 1")
    app.keys("F5")
    app.settle()
    assert app.domains_shown() == SAC_CLOSURE


def test_stepping_by_revision_lights_the_arc(app):
    app.open_example("first-steps")
    app.window.run.step_actions[StepSize.REVISION].trigger()
    app.press(app.window.run.step)
    app.settle()
    ((constraint, variable),) = app.composer.frame.arcs
    assert app.network.variables[variable].name in app.network.constraints[constraint].scope


def test_pause_holds_a_slow_run_and_full_speed_finishes_it(app):
    app.open_example("first-steps")
    slow_down(app)
    app.press(app.window.run.run)
    app.press(app.window.run.pause)
    app.settle()
    assert app.sentence.startswith("Paused")
    app.window.run.speed.setValue(app.window.run.speed.maximum())
    assert app.run().status == "consistent"


def test_the_timeline_rewinds_views_charts_and_log(app):
    app.open_example("first-steps")
    log, progress = app.run("sac1").trace.log, app.bench.progress
    app.bench.outline.tabs.setCurrentIndex(2)
    for position in (4, 0, 6, 2):
        progress.slider.setValue(position)
        assert set(np.flatnonzero(app.composer.frame.causes)) == set(log["value"][:position])
        beyond = max(position - 3, 0)
        assert progress.charts[0].accessibleName() == f"Removed beyond AC: {beyond}"
        assert app.bench.outline.list.model().rowCount() == position
    assert progress.charts[1].accessibleName() == "Singleton checks: 0"
    app.keys("Alt+Right")
    assert app.workspace.timeline.position == 3
    app.window.run.speed.setValue(app.window.run.speed.maximum() - 1)
    app.keys("F9")
    app.wait_until(lambda: not app.workspace.timeline.playing)
    assert app.domains_shown() == SAC_CLOSURE


def test_an_edit_puts_the_result_out_of_date_and_undo_brings_it_back(app):
    app.open_example("first-steps")
    app.run()
    app.drag(app.canvas, app.header("w"), app.header("w") + QPointF(0, -90))
    assert not app.window.status.badge.isVisible()
    app.click_label(0)
    app.keys("Del")
    assert app.window.status.badge.isVisible()
    assert not app.composer.frame.causes.any()
    assert not app.window.file.export.pruned.isEnabled()
    app.keys("Ctrl+Z")
    assert app.domains_shown() == SAC_CLOSURE


def test_a_result_below_gac_is_marked(app, tmp_path):
    (path := tmp_path / "tour.xml").write_text(
        '<instance format="XCSP3" type="CSP"><variables><array id="x" size="[14]">0..13</array>'
        "</variables><constraints><circuit>x[]</circuit></constraints></instance>"
    )
    app.open(path)
    assert not app.run("ac").exact
    assert app.window.status.badge.isVisible()
    assert "circuit" in app.inspector.overview.notices.text()


def test_removed_disjuncts_and_pairs_are_shown(app):
    x, y = (Variable(name, Domain([1, 2])) for name in "xy")
    either = Intension.of(call("or", call("lt", "x", "y"), call("gt", "x", 5)))
    app.open(Network((x, y), (either,)))
    app.run("dc")
    assert "Removed disjuncts:\nx > 5" in app.inspector.overview.details.text()
    app.open_example("map-colouring")
    pairs = app.run("strong-pc").details["removed_pairs"]
    assert pairs
    assert str(pairs) in app.inspector.overview.figures.text().split()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cannot read the file"),
        ("<instance format='XCSP3'>\n<variables>", "line 2"),
        ("<html><b>x</b></html>", "its root is <html>"),
        (FIRST_STEPS.read_text().replace("w z <", "w ghost <"), "ghost"),
    ],
    ids=["missing", "truncated", "other", "undeclared"],
)
def test_a_bad_file_gets_one_message_and_changes_nothing(app, tmp_path, content, cause):
    app.open_example("first-steps")
    network, outcome = app.network, app.run()
    if content:
        (tmp_path / "bad.xml").write_text(content)
    app.open(tmp_path / "bad.xml")
    assert cause in app.window.banner.text()
    assert app.network is network
    assert app.execution.outcome is outcome


def test_a_dropped_graph_asks_for_colours_and_is_never_saved_over(app, tmp_path):
    (path := tmp_path / "triangle.col").write_text("p edge 3 3\ne 1 2\ne 2 3\ne 1 3\n")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    buttons = (Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier)
    with app.answering(lambda dialog: (dialog.setIntValue(2), dialog.accept())):
        app.window.dropEvent(QDropEvent(QPointF(9, 9), Qt.DropAction.CopyAction, data, *buttons))
    assert app.run().status == "inconsistent"
    assert Cause.WIPE_OUT in app.composer.frame.causes
    assert not app.window.edit.adopt.isEnabled()
    assert app.document.path is None


def test_reports_logs_proofs_and_pictures_are_exported(app, tmp_path):
    app.open_example("first-steps")
    app.run()
    export = app.window.file.export
    for action, name in (
        (export.report, "r.html"),
        (export.removed, "v.json"),
        (export.proof, "p.cnf"),
    ):
        with app.answering(tmp_path / name):
            action.trigger()
    assert "removed 6 of 12 values" in (tmp_path / "r.html").read_text()
    assert len(json.loads((tmp_path / "v.json").read_text())) == 6
    assert "p cnf" in (tmp_path / "p.cnf").read_text()
    assert (tmp_path / "p.drup").read_text()
    export.aboutToShow.emit()
    pictures = {action.text(): action for action in export.pictures.actions()}
    for title, words in (("Network…", "x &lt; y"), ("Removed beyond AC…", "beyond AC")):
        for name in ("picture.svg", "picture.png", "picture.pdf", "picture.jpg"):
            (tmp_path / name).unlink(missing_ok=True)
            with app.answering(tmp_path / name):
                pictures[title].trigger()
        assert QSvgRenderer(str(tmp_path / "picture.svg")).isValid()
        assert words in (tmp_path / "picture.svg").read_text()
        assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")
        assert not (tmp_path / "picture.jpg").exists()
        assert "must end in .svg, .png, .pdf" in app.window.banner.text()
        image = QImage(str(tmp_path / "picture.png"))
        assert len(set(np.frombuffer(image.constBits(), np.uint32))) > 20


def test_a_runs_charts_and_bars_are_fitted_to_a_paper(app, tmp_path, monkeypatch):
    app.open_example("first-steps")
    app.run("sac1")
    app.window.run.picker.choose("sac3")
    app.press(app.window.run.run)
    app.wait_until(lambda: app.execution.outcome)  # It has its name with no further frame.
    export = app.window.file.export
    export.aboutToShow.emit()

    def saved(title):
        def fill_in(dialog):
            dialog.which.setCurrentText(title)
            dialog.y_range.setText("0, 70")
            dialog.greyscale.click()
            return True

        monkeypatch.setattr(ChartDialog, "exec", fill_in)
        with app.answering(path := tmp_path / f"{title}.svg"):
            export.pictures.actions()[-1].trigger()
        root = etree.parse(path).getroot()
        assert root.get("width") == "240pt"
        return set(root.xpath("//*[name()='text']/text()"))

    assert {"SAC1", "SAC3", "Singleton checks", "60"} <= saved("Singleton checks")
    assert {"Time by phase", "Prepare"} <= saved("Time by phase")


def test_a_proof_asks_before_it_replaces_its_other_file(app, tmp_path):
    app.open_example("first-steps")
    app.run()
    (tmp_path / "p.cnf").write_text("mine")
    for answer, replaced in (("No", False), ("Yes", True)):
        with app.answering(tmp_path / "p.drup", answer):
            app.window.file.export.proof.trigger()
        assert ((tmp_path / "p.cnf").read_text() != "mine") == replaced
        assert (tmp_path / "p.drup").exists() == replaced


def test_the_panels_and_the_generator_open(app):
    with app.answering("Generate"):
        app.window.file.generate.trigger()
    assert app.network.variables
    for tab, title in ((5, "Compare"), (6, "Study"), (7, "Encodings")):
        app.keys(f"Ctrl+{tab}")
        assert app.bench.panels[title].isVisible()
        assert not app.window.edit.add_variable.isEnabled()
    assert app.window.minimumSizeHint().width() <= 1280
    assert app.window.minimumSizeHint().height() <= 720
