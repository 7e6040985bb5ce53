"""The window runs a Python model only when the user says so, and follows all of its files."""

import shutil
from importlib.util import find_spec

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Folder
from sacgui.experiments.studies.plan_file import save_plan
from sacgui.model.network import Network
from sacgui.views.study.panel import StudyPanel
from sacgui.workspace.files.recovery import Draft, Recovered
from sacgui.workspace.files.watch import checksum
from tests.experiments.tasks import small_plan

pytestmark = pytest.mark.skipif(not find_spec("pycsp3"), reason="PyCSP3 is not installed")

MODEL = """from pycsp3 import *
from bounds import TOP

with open({log!r}, "a") as log:
    log.write("x")
x = VarArray(size=data or 2, dom=range(TOP + 1))
satisfy(Increasing(x, strict=True))
"""


@pytest.fixture
def model(tmp_path):
    (folder := tmp_path / "models").mkdir()
    (tmp_path / "runs").touch()
    (folder / "chain.py").write_text(MODEL.format(log=str(tmp_path / "runs")))
    (folder / "bounds.py").write_text("TOP = 3")
    (folder / "size.json").write_text('{"n": 3}')
    return folder / "chain.py"


def runs(model):
    return len((model.parent.parent / "runs").read_text())


def press_enter(dialog):
    QTest.keyClick(dialog.field, Qt.Key.Key_Return)


def test_opening_and_reloading_ask_and_a_changed_input_offers_the_run_again(app, model):
    def agree(dialog):
        app.type_in(dialog.field, "size.json")

    with app.answering(model, press_enter):
        app.keys("Ctrl+O")
    assert app.network is None and runs(model) == 0
    with app.answering(model, agree):
        app.keys("Ctrl+O")
    assert app.run("sac1").domains["x[2]"] == [2, 3]

    offer = app.window.reload_offer
    model.with_name("size.json").write_text('{"n": 4}')
    model.with_name("bounds.py").write_text("TOP = 4")
    app.wait_until(lambda: "changed size.json and bounds.py" in offer.text())
    assert "runs the Python code in chain.py" in offer.text()
    app.window.file.aboutToShow.emit()
    for action in (app.window.file.reload, app.window.file.recent.actions()[0]):
        with app.answering("Cancel"):
            action.trigger()
    assert runs(model) == 1
    app.click_text(offer, "Reload and run again")
    app.settle()
    result = app.execution.current_outcome
    assert (result.algorithm, result.domains["x[3]"]) == ("sac1", [3, 4])
    assert runs(model) == 2 and not offer.text() and not app.document.modified


def test_neither_recovered_work_nor_a_plan_runs_a_model(start, home, model, tmp_path):
    (home / "recovery").mkdir(parents=True)
    Draft(home / "recovery" / "a.draft").write(Recovered(Network(), "t", model, checksum(model)))
    model.write_text(model.read_text() + "\n")
    app = start()
    app.click_text(app.window.offer, "Restore")
    app.wait_until(app.window.reload_offer.text)
    with app.answering("Cancel"):
        app.click_text(app.window.reload_offer, "Reload")

    methods = (Method("algorithm", "ac"),)
    plan = small_plan(instances=Folder(model.parent, "*.py", data="*.json"), methods=methods)
    save_plan(plan, tmp_path / "plan.toml")
    panel = StudyPanel(app.window)
    try:
        panel.open_plan(tmp_path / "plan.toml")
        assert panel.plan().instances == plan.instances
        panel.show()
        app.click(panel.run_button)
        app.wait_until(lambda: not panel.busy)
        assert "Python program: chain.py." in panel.banner.text() and runs(model) == 0
        app.click_text(panel.banner, "Run the models")
        app.wait_until(lambda: not panel.busy)
        assert [row.figures["variables"] for _, row in panel.study.records()] == [3]
    finally:
        panel.shutdown()
        panel.deleteLater()  # Each later window would restyle its widgets.


@pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")
def test_a_minizinc_model_is_reloaded_with_its_parameters_when_an_include_changes(app, tmp_path):
    (model := tmp_path / "m.mzn").write_text('include "more.mzn"; int: n; var 1..n: x;')
    (tmp_path / "more.mzn").write_text("var 1..2: y;")
    app.workspace.storage.open(model, parameters={"n": "5"})
    app.settle()
    (tmp_path / "more.mzn").write_text("var 1..4: y;")
    app.wait_until(app.window.reload_offer.text)
    assert app.window.reload_offer.text() == "Another program has changed more.mzn."
    app.click_text(app.window.reload_offer, "Reload")
    app.settle()
    assert app.network.value_count == 9
