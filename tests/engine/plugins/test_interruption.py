"""Stop ends an algorithm that never calls a step. Each Stop comes once the algorithm has begun."""

import json
import signal
import subprocess
import sys
import threading

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.engine.plugins import interruption
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.resources import resource
from tests.engine.networks import written

FILE = str(resource("examples", "gap-ac-sac.xml"))
PAIR = written({"x": "0..2", "y": "0..2"}, "x != y")
ENDLESS = """
import os, pathlib, sacgui

@sacgui.algorithm("endless")
def endless(p):
    pathlib.Path(__file__).with_suffix(".begun").touch()
    os.write(2, b"begun\\n")
    while True:
        pass
"""


@pytest.fixture(autouse=True)
def _no_hurry(monkeypatch):
    monkeypatch.setattr(interruption, "SECONDS_TO_REACH_A_STEP", 0)
    monkeypatch.setattr(interruption, "SECONDS_TO_END", 600)


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "endless.py").write_text(ENDLESS)
    return tmp_path / "endless.py"


def run(function, **options):
    sacgui.algorithm("mine")(function)
    return sacgui.enforce(PAIR, "mine", **options)


def test_a_loop_is_stopped_with_its_removals_kept_and_its_finally_run():
    control, seen = Control(), []

    def loop(p):
        p.remove(("x", 0))
        seen.append(threading.current_thread())
        try:
            control.flag[0] = 1
            while True:
                pass
        except Exception:
            seen.append("swallowed")
        finally:
            seen.append("finally")

    result = run(loop, control=control)
    assert (result.status, result.domains["x"], result.notices) == ("stopped", [1, 2], ())
    assert seen[1:] == ["finally"]
    assert not seen[0].is_alive()


def test_one_that_cannot_be_ended_is_left_behind_and_changes_nothing(monkeypatch):
    monkeypatch.setattr(interruption, "SECONDS_TO_END", 0)
    control, returned, seen = Control(), threading.Event(), []

    def catches_everything(p):
        seen.append(threading.current_thread())
        try:
            control.flag[0] = 1
            while True:
                pass
        except BaseException:
            returned.wait()
        try:
            p.remove(("x", 0))
        except StoppedError:
            seen.append("refused")

    result = run(catches_everything, control=control)
    returned.set()
    seen[0].join()
    assert (result.status, result.trace.removed, seen[1:]) == ("stopped", 0, ["refused"])
    assert "did not end when it was stopped" in result.notices[0]


def test_answers_and_errors_come_back_from_its_thread():
    assert run(lambda p: p.remove(("x", 0)), control=Control()).domains["x"] == [1, 2]
    with pytest.raises(sacgui.PluginError, match="ZeroDivisionError") as caught:
        run(lambda p: 1 // 0, control=Control())
    assert interruption.__file__ not in caught.value.traceback


def test_it_stays_on_the_callers_thread_when_nothing_can_stop_it():
    caller = threading.current_thread()
    assert run(lambda p: threading.current_thread() is caller).status == "consistent"


def test_a_time_limit_on_the_command_line(endless, monkeypatch, capfd):
    """The clock stands still until the algorithm has begun."""
    monkeypatch.setattr(Control, "clock", lambda _: float(endless.with_suffix(".begun").exists()))
    main(["run", FILE, "--plugin", str(endless), "-a", "endless", "--timeout", "0.01", "--json"])
    assert json.loads(capfd.readouterr().out)["status"] == "stopped"


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send to one process")
def test_ctrl_c_on_the_command_line(endless):
    command = [sys.executable, "-m", "sacgui", "run", FILE, "--plugin", endless, "-a", "endless"]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as child:
        try:
            assert any(b"begun" in line for line in child.stderr)
            child.send_signal(signal.SIGINT)
            assert b"Traceback" not in child.stderr.read()
            assert child.wait() == 130
        finally:
            child.kill()
