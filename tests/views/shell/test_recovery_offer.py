"""A process that really crashes leaves a trace, which the next start offers."""

import subprocess
import sys

import pytest
from PySide6.QtWidgets import QApplication

from sacgui.views.shell.crash_dialog import CrashDialog

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="ctypes catches the fault there")

SCRIPT = """
import ctypes, gc, os, resource, sys, time
gc.disable()
from sacgui.model.network import Network
from sacgui.views.application import open_window, start_qt
from sacgui.workspace.files.settings import state_folder
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
application, window = start_qt(), open_window()
workspace = window.workspace
workspace.compiler.shutdown()
if "edit" in sys.argv:
    workspace.document.open(Network(name="lesson"))
    workspace.editor.add_variable((40, 50))
    while not list(state_folder().glob("recovery/*.draft")):
        application.processEvents()
        time.sleep(0.005)
if "restore" in sys.argv:
    workspace.storage.restore(workspace.recovery.abandoned()[0])
    while workspace.document.network is None or workspace.recovery.worker.busy:
        application.processEvents()
        time.sleep(0.005)
def first_fault(): ctypes.string_at(0)
def second_fault(): ctypes.string_at(0)
os._exit(9) if "kill" in sys.argv else second_fault() if "restore" in sys.argv else first_fault()
"""


def crash(*words):
    assert subprocess.run([sys.executable, "-c", SCRIPT, *words], check=False).returncode != 0


def details(app):
    app.click_text(app.window.offer, "Details")
    dialog = app.window.findChild(CrashDialog)
    assert dialog.isVisible()
    app.click(dialog.copy)
    app.click_text(dialog, "Close")
    return QApplication.clipboard().text()


def test_the_trace_is_offered_with_the_work_even_after_a_second_crash(start, home):
    crash("edit")
    crash("restore")
    app = start()
    assert "crashed without saving the changes to lesson" in app.window.offer.text()
    text = details(app)
    assert text.startswith("sacgui ")
    assert "Fatal Python error" in text
    assert "in second_fault" in text
    app.click_text(app.window.offer, "Restore")
    app.settle()
    assert app.network.positions == {"x": (40, 50)}
    app.close()
    assert not list(home.glob("recovery/*"))


def test_a_crash_with_no_unsaved_work_is_offered_too(start, home):
    crash()
    app = start()
    assert "crashed" in app.window.offer.text()
    assert "in first_fault" in details(app)
    app.click_text(app.window.offer, "Discard")
    assert not list(home.glob("recovery/*"))


def test_a_kill_with_no_unsaved_work_leaves_nothing(start, home):
    crash("kill")
    assert not start().window.offer.text()
    assert not list(home.glob("recovery/*"))


def test_a_draft_of_format_1_with_no_trace_opens(start, home):
    (home / "recovery").mkdir(parents=True)
    (home / "recovery" / "old.draft").write_text(
        '{"version": 1, "title": "lesson", "path": null}\n<instance format="XCSP3" type="CSP">'
        '<variables><var id="x">1..3</var></variables></instance>'
    )
    app = start()
    assert "closed without saving the changes to lesson" in app.window.offer.text()
    app.click_text(app.window.offer, "Restore")
    app.settle()
    assert list(app.network.domain("x")) == [1, 2, 3]
