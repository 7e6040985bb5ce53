"""`sacgui minizinc`: registers sacgui as a solver, and is the program that MiniZinc then runs."""

import argparse
import hashlib
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import current_thread, main_thread

import numpy as np
from numpy.typing import NDArray

from sacgui.cli.main import interrupted
from sacgui.cli.progress import supervise
from sacgui.engine.catalogue.option_checks import as_flag, check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import SOLVERS
from sacgui.engine.running.runner import solve
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.solutions import Aim, Improvement, Solutions
from sacgui.engine.runtime.trace import Trace
from sacgui.formats.files import load_flatzinc, loads
from sacgui.formats.flatzinc import output
from sacgui.formats.flatzinc.reader import Flat
from sacgui.formats.minizinc.registration import install, uninstall
from sacgui.model.errors import InputError

_SOLVER = "auto"
_LEAST_SECONDS = 1e-3


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_mutually_exclusive_group(required=True).add_argument
    add("--install", action="store_true", help="make `minizinc --solver sacgui` work for this user")
    add("--uninstall", action="store_true", help="undo that")
    add("file", nargs="?", metavar="FILE.fzn", help="solve this, with FlatZinc's standard output")
    add = parser.add_argument_group("the standard flags of a FlatZinc solver").add_argument
    add("-a", dest="all", action="store_true", help="print every solution, or every better one")
    add("-n", dest="most", type=int, default=0, metavar="N", help="stop after N solutions")
    add("-i", dest="each", action="store_true", help="print every better solution")
    add("-s", dest="statistics", action="store_true", help="print statistics")
    add("-v", dest="verbose", action="store_true", help="print notices to standard error")
    add("-p", dest="threads", type=int, default=1, metavar="N", help="use N threads")
    add("-t", dest="limit", type=int, default=0, metavar="MS", help="stop after this time")
    add("-f", action="store_true", help="accepted: the search is always free")
    add("-r", metavar="SEED", help="accepted: the search always has the same seed")


def execute(arguments: argparse.Namespace) -> int:
    if arguments.install:
        configuration = install()
        _warm_up()
        print(f"Wrote {configuration}. Try: minizinc --solver sacgui MODEL.mzn")
    elif arguments.uninstall:
        removed = uninstall()
        print(f"Removed {removed}." if removed else "sacgui was not registered with MiniZinc.")
    else:
        _solve(arguments)
    return 0


def _warm_up() -> None:
    """The first search compiles the engine, and MiniZinc's time limit would cut that short."""
    print("Preparing the solver. The first time, that can take a minute or two.", file=sys.stderr)
    solve(loads("var 1..2: x; solve satisfy;"), _SOLVER)


class _Printed(Solutions):
    """Prints solutions as they come, and never fills up. It keeps the first, or the best."""

    def __init__(self, flat: Flat, control: Control, most: int, prints_each: bool) -> None:
        super().__init__(1)
        self._flat, self._control, self._stream = flat, control, sys.stdout
        self._wanted, self._prints_each = most, prints_each
        self._seen: set[bytes] = set()
        self.count = 0
        self.held_back = ""

    def keep(self, values: NDArray[np.int32], serial: int) -> None:
        self.check(values[None])
        if not len(self):
            super().keep(values, serial)
            self.full = False
        text = self._text(values)
        # Solutions may differ only in variables that are not printed.
        if (digest := hashlib.blake2b(text.encode(), digest_size=16).digest()) not in self._seen:
            self._seen.add(digest)
            self._print(text)

    def keep_best(self, values: NDArray[np.int32], improvement: Improvement) -> None:
        if len(self):
            super().keep_best(values, improvement)
        else:
            self.scores.append(improvement.objective)
            super().keep(values, improvement.serial)
        if self._prints_each:
            self._print(self._text(values))
        else:
            self.held_back = self._text(values)

    @property
    def has_enough(self) -> bool:
        return 0 < self._wanted <= self.count

    def _text(self, values: NDArray[np.int32]) -> str:
        network = self._flat.network
        positions = (values - network.offsets[:-1]).tolist()
        return output.solution_text(
            self._flat.outputs, lambda name: network.domain(name)[positions[network.index[name]]]
        )

    def _print(self, text: str) -> None:
        if not self.has_enough:
            print(text, file=self._stream, flush=True)
            self.count += 1
        if self.has_enough:
            self._control.stop()


def _solve(arguments: argparse.Namespace) -> None:
    if min(arguments.most, arguments.limit) < 0 or arguments.threads < 1:
        raise InputError("-n and -t take 0 or more, and -p takes 1 or more")
    start = time.perf_counter()
    flat = load_flatzinc(arguments.file)
    network, read = flat.network, time.perf_counter() - start
    left = max(arguments.limit / 1000 - read, _LEAST_SECONDS) if arguments.limit else None
    options = Options(threads=arguments.threads, timeout=left)
    check_options(SOLVERS[_SOLVER], options, as_flag)
    several = arguments.all or arguments.most > 1
    aim = Aim.BEST if network.objectives else Aim.ALL if several else Aim.FIRST
    control, trace = Control(), Trace(network.value_count, lean=True)
    each = bool(arguments.all or arguments.each or arguments.most)
    trace.solutions = printed = _Printed(flat, control, arguments.most, each)

    def job() -> SearchResult:
        return solve(network, _SOLVER, options, aim=aim, control=control, trace=trace)

    with _stopped_when_told(control):
        result = supervise(job, control, None, arguments.file)
    interrupted.clear()  # That is how MiniZinc and its IDE end a search, and it is no failure.
    if arguments.verbose:
        print(result.sentence(), *result.notices, sep="\n", file=sys.stderr)
    if printed.held_back:
        print(printed.held_back)
    if result.status == "unsatisfiable":
        print(output.UNSATISFIABLE)
    elif not printed:
        print(output.UNKNOWN)
    elif result.status != "stopped" and aim is not Aim.FIRST and not printed.has_enough:
        print(output.COMPLETE)
    if arguments.statistics:
        print(output.statistics_text(_figures(result, read)))


def _figures(result: SearchResult, read: float) -> dict[str, int | float]:
    return {
        **({"objective": result.objective} if isinstance(result.objective, int) else {}),
        "nodes": result.nodes,
        "failures": result.counters.failures,
        "singletonChecks": result.counters.singleton_checks,
        "variables": len(result.original.variables),
        "initTime": read + result.start_seconds + result.seconds.prepare,
        "solveTime": result.seconds.run,
    }


@contextmanager
def _stopped_when_told(control: Control) -> Iterator[None]:
    """At its time limit MiniZinc sends SIGTERM, and then waits a moment for the best solution."""
    if current_thread() is not main_thread():
        yield
        return
    usual = signal.signal(signal.SIGTERM, lambda *_: control.stop())
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)
