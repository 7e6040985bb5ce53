"""The window starts from the folder that a release left behind."""

import shutil
from pathlib import Path

import pytest

from sacgui.engine.runtime.control import StepSize
from sacgui.views.compare.picker import AlgorithmPicker
from sacgui.views.generate.dialog import GenerateDialog
from sacgui.views.theme import theme
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.files.studies import last_draft
from tests.stored.samples import RELEASE, SWEEP, assert_is_the_lesson


@pytest.fixture(autouse=True)
def left_behind(home, qapp):
    shutil.copytree(RELEASE / "home", home)
    yield
    theme().apply("light")


def test_unsaved_work(app):
    assert "lesson é.xml" in app.window.offer.text()
    app.click_text(app.window.offer, "Restore")
    app.settle()
    assert_is_the_lesson(app.network)
    assert app.document.path == Path("/lessons/lesson é.xml")
    assert app.document.modified


def test_settings(app, qtbot):
    app.open_example("first-steps")
    outcome = app.run()
    options = outcome.options
    assert (outcome.algorithm, options.ac, options.heuristic) == ("sac3", "ac2001", "fifo")
    assert (options.merge, options.timeout, app.window.run.step_size) == (
        True,
        12.5,
        StepSize.REMOVAL,
    )
    assert theme().mode == "dark"
    assert not app.bench.outline.isVisible()
    assert app.inspector.width() == 350
    assert app.window.restoreGeometry(Settings().get_bytes("geometry"))
    assert app.window.height() == 560
    picker, dialog = AlgorithmPicker(), GenerateDialog(app.window)
    qtbot.addWidget(picker)
    assert (picker.ticked(), dialog.family.name) == (["ac3", "sac1"], "golomb")
    settings = Settings()
    assert settings.recent_files() == [Path("/lessons/lesson é.xml"), Path("/lessons/queens.xml")]
    assert (settings.get("folder", ""), settings.get("colours", 3)) == ("/lessons", 7)
    assert not settings.notice


def test_the_study_that_was_being_planned():
    assert last_draft() == (SWEEP, Path("/lessons/sweep-results"), "")
