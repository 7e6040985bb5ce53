"""How much the window slows a run down, and how long its event loop ever stalls.

    python benchmarks/window.py [FILE ...] [-a NAME] [--view VIEW] [--cold] [--cpu]

With no file it generates a network. It needs a screen, or xvfb-run. `--cold` starts from an
empty compile cache. `--cpu` times the stalls by the processor time of the main thread, which a busy
machine does not stretch. "Drawing" is that thread's processor time as a share of the run's length.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path

from PySide6.QtCore import QEventLoop, QObject, Qt, QTimer

from sacgui.experiments.generators.families import generate
from sacgui.formats.files import save
from sacgui.views.application import open_window, start_qt
from sacgui.views.main_window import MainWindow

VIEWS = ("network", "grid", "values", "domains")


def longest_stall(
    owner: QObject,
    begin: Callable[[], object],
    busy: Callable[[], bool],
    clock: Callable[[], float] = time.perf_counter,
) -> float:
    """The longest gap, in milliseconds, between ticks of a timer until a job has been drawn."""
    loop, timer = QEventLoop(owner), QTimer(owner, interval=10, timerType=Qt.TimerType.PreciseTimer)
    ticks = [clock()]
    quiet = 0

    def tick() -> None:
        nonlocal quiet
        ticks.append(clock())
        quiet = 0 if busy() else quiet + 1
        if quiet == 30:
            loop.quit()

    timer.timeout.connect(tick)
    timer.start()
    QTimer.singleShot(0, owner, begin)
    loop.exec()
    timer.stop()
    return max(b - a for a, b in pairwise(ticks)) * 1000


def command_line_seconds(path: Path, algorithm: str) -> float:
    command = [sys.executable, "-m", "sacgui", "run", str(path), "-a", algorithm, "--json"]
    seconds = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)["seconds"]
    return float(seconds["prepare"] + seconds["run"])


def measure(window: MainWindow, path: Path, arguments: argparse.Namespace) -> None:
    workspace, workers = window.workspace, window.workspace.workers()

    def stall(begin: Callable[[], object]) -> float:
        clock = time.thread_time if arguments.cpu else time.perf_counter
        return longest_stall(window, begin, lambda: any(w.busy for w in workers), clock)

    loading = stall(lambda: workspace.storage.open(path))
    viewing = stall(lambda: window.bench.show_tab(VIEWS.index(arguments.view)))
    window.run.picker.choose(arguments.algorithm)
    outside, inside, running, drawing = [], [], [], []
    for _ in range(arguments.repeats):
        outside.append(command_line_seconds(path, arguments.algorithm))
        used, began = time.thread_time(), time.perf_counter()
        running.append(stall(window.run.run.trigger))
        drawing.append((time.thread_time() - used) / (time.perf_counter() - began))
        assert workspace.execution.outcome, window.banner.text()
        seconds = workspace.execution.outcome.seconds
        inside.append(seconds.prepare + seconds.run)
    alone, shown = statistics.median(outside), statistics.median(inside)
    print(
        f"| {path.name} | {alone:.2f} s | {shown:.2f} s | {shown / alone:.2f} "
        f"| {statistics.median(drawing):.1%} "
        f"| {loading:.0f} ms | {viewing:.0f} ms | {max(running):.0f} ms |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", type=Path)
    parser.add_argument("-a", "--algorithm", default="sac1")
    parser.add_argument("--view", choices=VIEWS, default="domains")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--cold", action="store_true")
    parser.add_argument("--cpu", action="store_true")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["SACGUI_HOME"] = folder
        if arguments.cold:
            os.environ["SACGUI_CACHE_DIR"] = folder
        if not arguments.files:
            arguments.files = [Path(folder, "queen-attacking-9.xml")]
            save(generate("queen-attacking", {"size": 9}), arguments.files[0])
        application, window = start_qt(), open_window()
        application.processEvents()
        began = time.perf_counter()
        waiting = longest_stall(window, lambda: None, lambda: window.workspace.compiler.busy)
        print(
            f"Engine ready in {time.perf_counter() - began:.1f} s; longest stall {waiting:.0f} ms\n"
        )
        print("| file | command line | window | ratio | drawing | stall: load | view | run |")
        print("| --- " * 8 + "|")
        for path in arguments.files:
            measure(window, path, arguments)
        window.workspace.shutdown()


if __name__ == "__main__":
    main()
