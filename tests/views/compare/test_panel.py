import csv

import pytest

import sacgui
from sacgui.engine.catalogue.levels import LEVELS
from sacgui.engine.running.runner import enforce
from sacgui.experiments.generators import generate
from sacgui.resources import resource
from sacgui.views.compare.panel import ComparePanel
from sacgui.workspace.editing.document import Document
from tests.reports.pages import read_page
from tests.views.jobs.driving import click, export, sort_by, tick, wait_idle


@pytest.fixture
def document():
    document = Document()
    document.open(generate("golomb", {"length": 13, "marks": 5}))
    return document


@pytest.fixture
def panel(qtbot, document):
    panel = ComparePanel(document)
    qtbot.addWidget(panel)
    panel.resize(1280, 570)
    panel.show()
    panel.picker.memory.setChecked(False)
    yield panel
    panel.shutdown()


def test_figures_charts_differences_and_exports(qtbot, panel, document, tmp_path, monkeypatch):
    tick(panel, "ac", "sac1", "sac3")
    click(panel.run_button)
    wait_idle(qtbot, panel)
    ac, sac = (enforce(document.network, name).removed for name in ("ac", "sac"))
    assert [row[2] for row in panel.table.table.rows] == [ac, sac, sac]
    left = next(iter(panel.charts.values())).drawn
    assert [document.network.value_count - drawn.line.yData[-1] for drawn in left] == [ac, sac, sac]
    assert sum(row[1] for row in panel.differences.view.table.rows) == sac - ac > 0

    sort_by(panel.table, 3)
    sort_by(panel.table, 3)
    export(qtbot, monkeypatch, panel, "Table of figures", tmp_path / "t.csv")
    rows = csv.DictReader((tmp_path / "t.csv").read_text().splitlines())
    checks = [int(row["singleton_checks"]) for row in rows]
    assert checks[0] > checks[1] > checks[2] == 0
    export(qtbot, monkeypatch, panel, "Report", tmp_path / "r.pdf")
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


def test_a_long_run_shows_live_and_stops(qtbot, panel, document):
    document.open(generate("golomb", {"length": 80, "marks": 11}))
    tick(panel, "bisac1", "pic")
    click(panel.run_button)
    qtbot.waitUntil(
        lambda: any(r[1] == "running" and r[3] for r in panel.table.table.rows), timeout=60_000
    )
    click(panel.stop_button)
    wait_idle(qtbot, panel)
    assert [row[1] for row in panel.table.table.rows] == ["stopped", "not run"]
    assert "was stopped" in panel.banner.text()


def test_another_network_clears_the_figures(qtbot, panel, document):
    click(panel.run_button)
    document.open(generate("queens"))
    wait_idle(qtbot, panel)
    assert not panel.table.isVisible()
    assert not panel.export_button.isEnabled()


def test_wrong_settings_are_explained_in_place(qtbot, panel):
    qtbot.keyClicks(panel.picker.options.fields["timeout"], "0,5")
    click(panel.run_button)
    assert "Time limit (s) needs one number" in panel.banner.text()
    tick(panel)
    click(panel.run_button)
    assert "at least one algorithm" in panel.banner.text()


def test_every_level_in_one_picture(qtbot, panel, document, tmp_path, monkeypatch):
    document.open(sacgui.load(resource("examples", "gap-sac-1ac.xml")))
    click(panel.picker.every_level)
    click(panel.run_button)
    wait_idle(qtbot, panel)
    counts = dict(zip(panel.levels.map.labels, panel.levels.map.counts(), strict=False))
    assert counts == dict.fromkeys(LEVELS, 0) | {"1-AC": 1}
    export(qtbot, monkeypatch, panel, "Picture of the levels", tmp_path / "levels.svg")
    assert "1-AC: 1" in (tmp_path / "levels.svg").read_text()


def test_own_algorithms_are_listed_flagged_and_traced(qtbot, panel):
    sacgui.algorithm("lazy", level="SAC")(lambda p: True)
    sacgui.algorithm("broken")(lambda p: 1 // 0)
    panel.picker.follow_registry()
    tick(panel, "lazy", "broken")
    click(panel.run_button)
    wait_idle(qtbot, panel)
    assert [row[1] for row in panel.table.table.rows] == ["consistent, not SAC", "failed"]
    assert "lazy claims SAC, but its closure differs" in panel.banner.text()
    assert "1 // 0" in panel.traceback.toPlainText()


def test_only_the_charts_and_lines_on_screen_are_exported(qtbot, panel, tmp_path, monkeypatch):
    tick(panel, "sac1", "sac3")
    click(panel.run_button)
    wait_idle(qtbot, panel)
    offered = {a.text(): a.isEnabled() for a in panel.export_button.menu().actions()}
    assert offered["Chart of values left…"] and not offered["Chart of decisions…"]
    next(iter(panel.charts.values()))._entries[0].setVisible(False)
    export(qtbot, monkeypatch, panel, "Report", tmp_path / "report.html")
    page = read_page(tmp_path / "report.html")
    legends = {
        title: {"SAC1", "SAC3"} & set(page.xpath("//svg[title=$t]//text/text()", t=title))
        for title in ("Values left over time", "Singleton checks over time")
    }
    assert list(legends.values()) == [{"SAC3"}, {"SAC1", "SAC3"}]
