"""Runs an algorithm or a solver by name."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Literal

import numpy as np

from sacgui.engine.catalogue.option_checks import check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ALGORITHMS, SOLVERS, Algorithm
from sacgui.engine.catalogue.used_options import settled
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.running.exactness import shortfalls
from sacgui.engine.runtime.checking import Checker
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.result import Result, SearchResult, Seconds
from sacgui.engine.runtime.solutions import Aim, named
from sacgui.engine.runtime.trace import Cause, Focus, Trace
from sacgui.engine.search.objective import Goal, bounded, extended
from sacgui.engine.search.preprocessing import preprocessed
from sacgui.model.aliases import by_variable
from sacgui.model.collector import collector_paused
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.network import Network


def enforce(
    network: Network,
    algorithm: str = "sac",
    options: Options | None = None,
    *,
    control: Control | None = None,
    trace: Trace | None = None,
    load_seconds: float = 0.0,
) -> Result:
    """Prune the domains. To follow or steer it from another thread, pass a trace and a control."""
    entry = find(ALGORITHMS, algorithm, "algorithm")
    run = _new_run(network, entry, options, control, trace)
    consistent = _execute(run, entry)
    status: Literal["consistent", "inconsistent", "stopped"] = "consistent"
    by_ac = run.trace.removed_by(Cause.AC)
    if consistent is _STOPPED:
        status = "stopped"
    elif not consistent:
        status, by_ac = "inconsistent", network.value_count if run.refuted_by_ac else by_ac
        _log_wipe_out(run)
    return Result(
        **_common_fields(run, entry, load_seconds),
        status=status,
        removed_by_ac=by_ac,
        constraints=run.constraints,
    )


def solve(
    network: Network,
    solver: str = "mac",
    options: Options | None = None,
    *,
    aim: Aim = Aim.FIRST,
    control: Control | None = None,
    trace: Trace | None = None,
    load_seconds: float = 0.0,
) -> SearchResult:
    """Find a solution, all of them, or the best."""
    entry = find(SOLVERS, solver, "solver")
    run = _new_run(network, entry, options, control, trace, aim)
    status: Literal["satisfiable", "unsatisfiable", "stopped"] = "stopped"
    run.notices += (
        f"This answer is right only if {name} never removes a value that is in a solution."
        for name in dict.fromkeys(run.options.inner_algorithms)
        if not ALGORITHMS[name].built_in
    )
    run.trace.solutions.check = Checker(run.network).check
    finished = _execute(run, entry, aim) is not _STOPPED
    run.trace.solutions.check_waiting()
    if found := run.trace.solutions:
        run.solution = named(run.network, found.values(-1 if aim is Aim.BEST else 0))
    elif aim is Aim.BEST:
        run.solution = None  # One that a greedy branch met has no known objective.
    if finished:
        status = "unsatisfiable" if run.solution is None else "satisfiable"
    return SearchResult(
        **_common_fields(run, entry, load_seconds),
        status=status,
        solutions=run.counters.solutions if aim is Aim.ALL else None,
        aim=aim,
    )


def posed(network: Network, options: Options, aim: Aim = Aim.FIRST) -> Network:
    """The network that a run works on: this one, then any constraints from its objective."""
    network = bounded(network, options.bound)
    return extended(network, *Goal(network).side_constraints()) if aim is Aim.BEST else network


def find(registry: Mapping[str, Algorithm], name: str, noun: str) -> Algorithm:
    if name not in registry:
        raise InputError(f"there is no {noun} named '{name}'. Choose from {', '.join(registry)}")
    return registry[name]


_STOPPED = object()


def _new_run(
    network: Network,
    entry: Algorithm,
    options: Options | None,
    control: Control | None,
    trace: Trace | None,
    aim: Aim = Aim.FIRST,
) -> Run:
    options = options or Options()
    check_options(entry, options)
    options = settled(entry, options)
    network = posed(network, options, aim)
    run = Run(network, options, control or Control(), trace or Trace(network.value_count))
    run.stoppable = control is not None or options.timeout is not None
    return run


def _execute(run: Run, entry: Algorithm, *arguments: object) -> object:
    """What the routine returns, or `_STOPPED`."""

    def announce() -> None:
        run.trace.activity = "Compiling the engine, which happens only once"

    with collector_paused():
        routine: Callable[..., object] = entry.load()
        for name in run.options.inner_algorithms:
            ALGORITHMS[name].load()
    try:
        try:
            warm_up(run.control, announce, entry.package)
        finally:
            run.start_seconds = run.control.clock() - run.began
        run.sample()
        with deadline(run.control, run.options.timeout):
            outcome = preprocessed(run, entry.name) and routine(run, *arguments)
        run.trace.progress = 1.0
        return outcome
    except StoppedError:
        return _STOPPED
    except MemoryError:
        raise TooLargeError(f"{entry.title} ran out of memory. SAC1 and SAC3 need least.") from None
    finally:
        run.trace.focus, run.trace.activity = Focus(), ""


@contextmanager
def deadline(control: Control, seconds: float | None) -> Iterator[None]:
    """Stop the run once it has had its time. The control's clock leaves pauses out."""
    if seconds is None:
        yield
        return
    end, finished = control.clock() + float(seconds), threading.Event()

    def watch() -> None:
        while (left := end - control.clock()) > 0:
            if finished.wait(min(max(left, 0.001), 60)):
                return
        control.stop()

    watcher = threading.Thread(target=watch, name="sacgui-deadline", daemon=True)
    watcher.start()
    try:
        yield
    finally:
        finished.set()
        watcher.join()


def _log_wipe_out(run: Run) -> None:
    alive = run.trace.alive()
    emptied = run.network.first_emptied(alive)
    run.trace.append(np.flatnonzero(alive), Cause.WIPE_OUT, emptied, run.seconds)


def _common_fields(run: Run, entry: Algorithm, load_seconds: float) -> dict[str, Any]:
    run.sample()
    if run.solution and not run.trace.solutions and not run.network.is_solution(run.solution):
        raise RuntimeError("a greedy branch has met an assignment that is not a solution")
    short = shortfalls(run, entry)
    return {
        "algorithm": entry.name,
        "title": entry.title,
        "options": run.options,
        "original": run.network,
        "trace": run.trace,
        "seconds": Seconds(load_seconds, run.trace.phases.get(PREPARE, 0.0), run.seconds),
        "waited": run.control.clock() - run.began,
        "start_seconds": run.start_seconds,
        "prepared": run.inexact is not None,
        "exact": not short,
        "notices": (*run.network.notices, *run.notices, *short),
        "solution": run.solution and by_variable(run.network.aliases, run.solution),
        "spent": run.spent,
        "lowerings": run.lowerings,
        "details": run.details,
    }
