import shutil
from dataclasses import replace

import pytest
from lxml import etree
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QGraphicsView, QPushButton

from sacgui.engine.catalogue.options import Options
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.plan_file import load_plan, ready_plans, save_plan
from sacgui.views.jobs.chart_dialog import ChartDialog
from sacgui.views.study import panel as module
from sacgui.workspace.editing.document import Document
from tests.experiments.tasks import small_plan
from tests.reports.pages import read_page
from tests.stored.samples import PLAN_2
from tests.views.jobs.driving import click, export, pick, retype, sort_by, trigger, wait_idle


@pytest.fixture
def make_panel(qtbot):
    panels = []

    def make():
        panels.append(module.StudyPanel(Document()))
        qtbot.addWidget(panels[-1])
        panels[-1].show()
        return panels[-1]

    yield make
    for panel in panels:
        panel.shutdown()


@pytest.fixture
def panel(make_panel, tmp_path):
    save_plan(small_plan(), tmp_path / "small.toml")
    panel = make_panel()
    panel.open_plan(tmp_path / "small.toml")
    return panel


def test_every_ready_plan_passes_through_the_editor_unchanged(panel):
    panel.ready_button.menu().aboutToShow.emit()
    for path in ready_plans().values():
        plan = load_plan(path)
        trigger(panel.ready_button.menu(), plan.paper, plan.title)
        shown, source = panel.plan().instances, plan.instances
        assert shown == source or shown.listed() == source.listed()
        assert replace(panel.plan(), instances=plan.instances) == plan
        assert not panel.banner.text()


def test_an_edited_plan_is_saved_as_shown(panel, tmp_path, monkeypatch):
    instances, methods = panel.editor.instances, panel.editor.methods
    pick(instances.source, "Queens")
    pick(instances.sweep, "Size")
    retype(instances.values, "4 to 6")
    click(methods.remove_button)
    trigger(methods.add_button.menu(), "Encoding", "k-AC")
    retype(methods.options.fields["k"], "2")
    monkeypatch.setattr(module, "ask_save_path", lambda *_: tmp_path / "saved.toml")
    click(panel.save_button)
    saved = load_plan(tmp_path / "saved.toml")
    assert saved.instances == Generator("queens", {}, "size", (4, 5, 6))
    assert saved.methods == (Method("algorithm", "sac1"), Method("encoding", "k-ac", Options(k=2)))

    pick(instances.source, "A folder of files")
    retype(instances.folder.text, str(tmp_path))
    assert panel.plan().instances == Folder(tmp_path)
    retype(instances.own_sweep, "n")
    retype(instances.own_values, "4 to 6")
    assert panel.plan().instances == Folder(tmp_path, sweep="n", values=(4, 5, 6))


def test_edits_survive_another_plan_and_a_restart(panel, make_panel):
    retype(panel.editor.title, "Mine")
    edited = panel.plan()
    panel.open_plan(ready_plans()["dense"])
    click(panel.banner.findChild(QPushButton))
    assert panel.plan() == edited
    panel.shutdown()
    assert make_panel().plan() == edited


def test_a_study_runs_is_charted_and_is_found_again(qtbot, panel, tmp_path, monkeypatch):
    click(panel.run_button)
    wait_idle(qtbot, panel)
    assert panel.status.text() == "8 of 8 jobs done"
    pick(panel.results.figure, "Values removed")
    click(panel.results.log)
    removed = [
        r.figures["removed"]
        for j, r in panel.study.records()
        if (j.method.name, j.instance.x) == ("sac1", 0.5)
    ]
    curve = panel.results.chart.drawn[1].line
    assert (curve.xData[1], curve.yData[1]) == (0.5, sum(removed) / 2)
    export(qtbot, monkeypatch, panel, "Report", tmp_path / "r.html")
    assert "Values removed, mean" in read_page(tmp_path / "r.html").text_content()

    panel.open_plan(tmp_path / "small-results/plan-as-run.toml")
    wait_idle(qtbot, panel)
    panel.results.setCurrentWidget(panel.results.jobs)
    assert len(panel.results.jobs.table.rows) == 8
    click(panel.run_button)
    wait_idle(qtbot, panel)
    assert "already has a result" in panel.banner.text()


def test_mistakes_are_explained_and_lose_nothing(panel, tmp_path):
    before = panel.plan()
    panel.open_plan(tmp_path / "missing.toml")
    assert "missing.toml" in panel.banner.text()
    assert panel.plan() == before
    retype(panel.editor.instances.values, "0.5 to 3")
    click(panel.run_button)
    assert "tightness must be" in panel.banner.text()


def test_named_instances_their_pictures_and_the_papers_figures(qtbot, panel, tmp_path):
    folder = shutil.copytree(PLAN_2, tmp_path / "named")
    panel.open_plan(folder / "plan.toml")
    qtbot.waitUntil(lambda: panel.study is not None, timeout=120_000)
    wait_idle(qtbot, panel)
    instances, results = panel.editor.instances, panel.results
    assert "1 of 3" in instances.members.summary.text()
    assert results.chart.chart.y_label == "A: Singleton checks"
    pick(results.across, "A")
    pick(results.up, "B")
    assert panel.plan().view.pair == ("A", "B")
    assert results.chart.drawn[0].markers.data.size == 2
    pick(results.plot, "Cactus plot")
    assert results.chart.drawn[0].line.xData.tolist() == [1, 2]

    results.setCurrentWidget(results.published.parentWidget())
    sort_by(results.published, 4)
    assert results.published.table.rows[-1][4] == "no file"

    retype(instances.folder.text, str(tmp_path / "nowhere"))
    assert "cannot be read" in instances.members.summary.text()
    click(panel.editor.methods.remove_button)
    assert panel.plan().published.entries["queens"].figures["seconds"] == {"B": "time-out"}


def test_an_exported_chart_is_the_chart_on_screen(qtbot, make_panel, tmp_path, monkeypatch):
    folder = shutil.copytree(PLAN_2, tmp_path / "plans")
    plan = load_plan(folder / "plan.toml")
    claim = Claim("A needs fewer.", "singleton_checks", lower=("A",))
    save_plan(replace(plan, view=View("singleton_checks"), claims=(claim,)), folder / "plan.toml")
    panel = make_panel()
    panel.open_plan(folder / "plan.toml")
    wait_idle(qtbot, panel)
    chart = panel.results.chart
    sample = chart._legend.items[0][0]
    view = chart.findChild(QGraphicsView)
    place = view.mapFromScene(sample.sceneBoundingRect().center())
    QTest.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert not chart.drawn[0].markers.isVisible()
    assert panel.plan().view.hidden == ("A",)

    def texts(title):
        export(qtbot, monkeypatch, panel, title, path := tmp_path / f"{title}.svg")
        return etree.parse(path).getroot(), etree.parse(path).xpath("//*[name()='text']/text()")

    assert {"A", "B"} & set(texts("Chart")[1]) == {"B"}

    def fill_in(dialog):
        retype(dialog.y_range, "9, 1")
        assert not dialog.save_button.isEnabled() and "lower first" in dialog.problem.text()
        retype(dialog.y_range, "1, 50")
        dialog.title.click()
        return dialog.save_button.isEnabled()

    monkeypatch.setattr(ChartDialog, "exec", fill_in)
    root, words = texts("Chart for a paper")
    assert root.get("width") == "240pt"
    assert {"A", "B", "50", plan.title} & set(words) == {"B", "50"}
    panel.results.setCurrentWidget(panel.results.claims)
    assert "A needs fewer." in panel.results.claims.toPlainText()
    click(panel.editor.methods.remove_button)
    assert panel.plan().claims == ()
