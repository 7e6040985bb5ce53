"""Loading a user's algorithm from the menu."""

import sacgui
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS
from sacgui.views.launch.options import OptionsPopup
from sacgui.views.shell.crash_dialog import CrashDialog

PLUGIN = """
import sacgui

@sacgui.algorithm("once", title="Once", summary="One pass.")
def once(p):
    return p.remove([v for x in p.variables() for v in p.values(x) if not p.check(v)]) {}
"""


def load(app, path, text):
    path.write_text(text)
    with app.answering(path):
        app.window.run.load.trigger()


def test_it_is_offered_run_and_mended_and_never_remembered(app, tmp_path, home):
    path, other = tmp_path / "mine.py", app.windows.open()
    app.activate()
    app.open_example("first-steps")
    app.hit("Ctrl+Shift+V")
    try:
        load(app, path, PLUGIN.format("and 1 / 0"))
        assert app.window.run.picker.entry.name == "once"
        assert other.run.picker.findData("once") >= 0 and other.run.picker.entry.name == "sac"
        assert app.run() is None
        dialog = app.window.findChild(CrashDialog)
        assert dialog.isVisible() and "1 / 0" in dialog.details.toPlainText()
        assert "ZeroDivisionError" in app.window.banner.text()
        assert app.document.modified and len(app.network.variables) == 5
        dialog.close()
        load(app, path, PLUGIN.format(""))
        assert not app.window.banner.text()
        assert app.run().removed == 6
        other.close()
        app.wait_until(lambda: len(app.windows.all) == 1)
        app.close()
        assert not any(b"mine.py" in f.read_bytes() for f in home.rglob("*") if f.is_file())
    finally:
        ALGORITHMS.pop("once", None)


def test_a_solver_offers_it_with_the_options_of_any_other_algorithm(qtbot):
    popup = OptionsPopup(None, SOLVERS["mac"])
    qtbot.addWidget(popup)
    sacgui.algorithm("mine")(lambda p: True)
    popup.show()
    assert not popup.fields["radius"].isVisible()
    for option, name in (("maintain", "mine"), ("preprocess", "nsac")):
        field = popup.fields[option]
        field.setCurrentIndex(field.findData(name))
        field.activated.emit(field.currentIndex())
    assert popup.fields["radius"].isVisible()
    qtbot.keyClicks(popup.fields["radius"], "2")
    assert popup.request().options.given() == {
        "preprocess": "nsac",
        "radius": 2,
        "maintain": "mine",
    }
