"""The command line in a process of its own: Ctrl-C, pipes, studies and odd paths.

These differ most between systems, and `scripts/test-wine` runs them on Python for Windows.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.resources import resource

PIPES = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
EXAMPLES = resource("examples")
QUEENS, RULER, TIMETABLE = (EXAMPLES / f"{name}.xml" for name in ("queens", "ruler", "timetable"))

# Presses Ctrl-C at the first checkpoint at which a condition holds, and waits for it to be seen.
INTERRUPTING = """
import os, signal, sys, threading
from sacgui.cli import progress
from sacgui.cli.main import main
from sacgui.engine.runtime.control import Control

signal.signal(signal.SIGINT, signal.default_int_handler)
if sys.platform == "win32":
    from ctypes import windll
    windll.kernel32.SetConsoleCtrlHandler(None, False)  # A parent may have turned Ctrl-C off.
traces, watched, stopped = [], threading.Event(), threading.Event()
watch, checkpoint, stop = progress._watch, Control.checkpoint, Control.stop

def watching(done, trace):
    traces.append(trace)
    watched.set()
    watch(done, trace)

def pressing(control, *event):
    watched.wait()
    trace = traces[0]
    if not stopped.is_set() and {condition}:
        if sys.platform == "win32":
            assert windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
        else:
            os.kill(os.getpid(), signal.SIGINT)
        stopped.wait()
    checkpoint(control, *event)

progress._watch, Control.checkpoint = watching, pressing
Control.stop = lambda control: (stop(control), stopped.set())
sys.exit(main())
"""


@pytest.fixture(autouse=True)
def _in_a_folder_with_an_odd_name(tmp_path, monkeypatch):
    (folder := tmp_path / "Zoë's 網路 files").mkdir()
    monkeypatch.chdir(folder)


def interrupted(condition, *words):
    """The standard output of a command that Ctrl-C ends."""
    command = [sys.executable, "-c", INTERRUPTING.format(condition=condition), *map(str, words)]
    # On Windows, Ctrl-C goes to every process of a console.
    apart = getattr(subprocess, "CREATE_NEW_CONSOLE", 0)
    done = subprocess.run(command, text=True, creationflags=apart, check=False, **PIPES)
    assert (done.returncode, done.stderr) == (130, "sacgui: interrupted\n")
    return done.stdout


def test_ctrl_c_keeps_the_best_solution():
    words = ["solve", RULER, "--optimise", "--json", "-o", "best.xml"]
    result = json.loads(interrupted("trace.counters.solutions", *words))
    assert (result["status"], result["optimal"]) == ("stopped", False)
    assert sacgui.load(RULER).is_solution(result["solution"])
    written = ElementTree.parse("best.xml").getroot()
    assert written.attrib == {"type": "solution", "cost": str(result["objective"])}


def test_ctrl_c_keeps_the_smallest_conflict():
    printed = interrupted("'Down to' in trace.activity", "conflict", TIMETABLE, "-o", "clash.xml")
    assert "(not minimal)" in printed
    assert sacgui.solve(sacgui.load("clash.xml")).status == "unsatisfiable"


def test_ctrl_c_keeps_the_removals():
    words = ["run", EXAMPLES / "sudoku.xml", "-a", "sac1", "--json", "-o", "pruned.xml"]
    result = json.loads(interrupted("trace.removed", *words))
    assert (result["status"], result["removed"] > 0) == ("stopped", True)
    assert sacgui.load("pruned.xml").value_count == result["values"] - result["removed"]


def test_ctrl_c_leaves_no_half_of_a_formula():
    assert "Wrote" not in interrupted("True", "encode", QUEENS, "-o", "queens.cnf")
    assert list(Path().iterdir()) == []


@pytest.mark.parametrize("words", [["info", QUEENS], ["encode", RULER, "-o", "-"]], ids=str)
def test_a_closed_pipe_ends_the_command_quietly(words):
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "sacgui", *words]
    done = subprocess.run(command, check=False, **PIPES | {"stdout": writer})
    os.close(writer)
    assert done.returncode == 141
    assert b"Error" not in done.stderr


@pytest.mark.skipif(sys.platform != "linux", reason="needs a device that is always full")
def test_a_full_disk_gets_one_message():
    with Path("/dev/full").open("wb") as full:
        command = [sys.executable, "-m", "sacgui", "info", QUEENS]
        done = subprocess.run(command, check=False, **PIPES | {"stdout": full})
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)


@pytest.mark.parametrize("name", ["-", "/dev/stdout"])
@pytest.mark.parametrize(
    "words",
    [
        ["run", QUEENS],
        ["solve", QUEENS, "--all"],
        ["conflict", TIMETABLE],
        ["encode", QUEENS],
        ["generate", "queens"],
    ],
    ids=lambda words: words[0],
)
def test_standard_output_gets_the_file_and_nothing_else(words, name, capsysbinary):
    assert main([*map(str, words), "-o", name]) == 0
    printed, sentences = capsysbinary.readouterr()
    assert (list(Path().iterdir()), bool(sentences)) == ([], True)
    assert main([*map(str, words), "-o", "file.xml"]) == 0
    assert printed == Path("file.xml").read_bytes()


@pytest.mark.parametrize(
    "words",
    [
        ["run", QUEENS, "--json", "-o"],
        ["run", QUEENS, "--report"],
        ["run", QUEENS, "--proof"],
        ["solve", QUEENS, "--tree"],
        ["compare", QUEENS, "-a", "ac", "--levels"],
        ["experiment", "sparse-quick", "-o"],
    ],
    ids=lambda words: f"{words[0]} {words[-1]}",
)
def test_no_file_is_named_with_a_dash(words, capsys):
    assert main([*map(str, words), "-"]) == 2
    assert "name" in capsys.readouterr().err
    assert list(Path().iterdir()) == []


def sacgui_says(*words):
    done = subprocess.run([sys.executable, "-m", "sacgui", *words], check=False, **PIPES)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_names_and_paths_beyond_ascii():
    builder = sacgui.NetworkBuilder()
    builder.require(builder.variable("été", "1..2") < builder.variable("冬", "1..2"))
    sacgui.save(builder.build(), "réseau 網.xml.gz")
    words = ["solve", "réseau 網.xml.gz", "-o", "解.csv", "--report", "résumé 網.html"]
    assert b" = 2" in sacgui_says(*words)
    assert Path("解.csv").read_text("utf-8-sig").split() == ['"été","冬"', "1,2"]
    assert "冬" in Path("résumé 網.html").read_text("utf-8")


def test_a_study_runs_in_two_processes_and_resumes():
    Path("données").mkdir()
    for name in ("é.xml", "網.xml"):
        Path("données", name).write_bytes(QUEENS.read_bytes())
    plan = 'version = 1\n[instances]\nfolder = "données"\n[[methods]]\nalgorithm = "sac3"\n'
    Path("étude.toml").write_text(plan, "utf-8")
    words = ["experiment", "étude.toml", "-o", "結果", "--jobs", "2"]
    sacgui_says(*words)
    rows = Path("結果/results.jsonl").read_bytes()
    assert rows.count(b'"consistent"') == 2
    assert main(words) == 0
    assert Path("結果/results.jsonl").read_bytes() == rows


CTRL_C_FROM_A_JOB = """
import ctypes, signal, threading, sacgui

@sacgui.algorithm("presses")
def presses(steps):
    ctypes.windll.kernel32.GenerateConsoleCtrlEvent(signal.CTRL_C_EVENT, 0)
    threading.Event().wait()
"""


@pytest.mark.skipif(sys.platform != "win32", reason="test_experiment.py has this for other systems")
def test_ctrl_c_in_a_console_ends_a_study_and_keeps_its_rows():
    Path("queens.xml").write_bytes(QUEENS.read_bytes())
    Path("presses.py").write_text(CTRL_C_FROM_A_JOB)
    methods = "".join(f'[[methods]]\nalgorithm = "{name}"\n' for name in ("sac3", "presses"))
    Path("plan.toml").write_text(f'version = 1\n[instances]\nfolder = "."\n{methods}')
    words = ["experiment", "plan.toml", "-o", "results", "--jobs", "1", "--plugin", "presses.py"]
    assert "report.html" in interrupted("False", *words)
    assert Path("results/results.jsonl").read_bytes().count(b'"consistent"') == 1
