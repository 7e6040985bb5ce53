import threading

import sacgui
from sacgui.engine.plugins import interruption


def test_stop_ends_an_algorithm_that_loops_for_ever(app, tmp_path, monkeypatch):
    monkeypatch.setattr(interruption, "SECONDS_TO_END", 600)
    begun = threading.Event()
    monkeypatch.setattr(sacgui, "begun", begun, raising=False)
    (tmp_path / "endless.py").write_text(
        "import sacgui, time\n"
        "@sacgui.algorithm('endless')\n"
        "def endless(p):\n"
        "    sacgui.begun.set()\n"
        "    while True: time.sleep(0.001)\n"
    )
    app.open_example("first-steps")
    sacgui.load_plugin(tmp_path / "endless.py")
    app.window.run.picker.follow_registry()
    app.window.run.picker.choose("endless")
    app.press(app.window.run.run)
    app.wait_until(begun.is_set)
    app.press(app.window.run.stop)
    app.settle()
    assert app.execution.outcome.status == "stopped"
    assert app.run("sac").status == "consistent"
