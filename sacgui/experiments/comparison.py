"""Runs several algorithms or solvers in turn on one network."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from functools import partial
from threading import Event, Thread

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.levels import LEVELS
from sacgui.engine.catalogue.option_checks import Spelling, as_keyword
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import ENTRIES, OPTIONS, SOLVERS
from sacgui.engine.catalogue.used_options import taken_options
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.running.runner import find
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Trace
from sacgui.experiments.footprint import peak_memory
from sacgui.experiments.methods import COMPILING, Method
from sacgui.experiments.processes import Pool, TaskError
from sacgui.model.displayed import Displayed
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.network import Network


def sharing(
    names: Sequence[str], options: Options, spell: Spelling = as_keyword, aim: Aim = Aim.FIRST
) -> list[Method]:
    """The algorithms and solvers, each with the options that it takes. Wrong ones are refused."""
    methods = []
    if aim is not Aim.FIRST and SOLVERS.keys().isdisjoint(names):
        raise InputError("only a solver finds all solutions or the best, and none is named")
    for name in names:
        entry = find(ENTRIES, name, "algorithm")
        # Beside sac+mac, the other solvers are there to show the search with no preprocessing.
        own = replace(options, preprocess=None) if "sac+mac" in {*names} - {name} else options
        taken = {k: v for k, v in own.given().items() if k in taken_options(entry, own)}
        kind = "solver" if name in SOLVERS else "algorithm"
        own_aim = Aim.FIRST if kind == "algorithm" else aim
        methods.append(Method(kind, name, Options(**taken), entry.title, own_aim))
        methods[-1].check(spell)
    for option in options.given():
        if methods and not any(option in method.options.given() for method in methods):
            raise InputError(f"none of these algorithms takes {spell(OPTIONS[option])}")
    return methods


@dataclass(eq=False)
class Entry:
    """One algorithm's place in a comparison. It fills in as the comparison goes."""

    method: Method
    trace: Trace | None = None
    result: Result | SearchResult | None = None
    error: SacguiError | None = None
    """Why the algorithm refused this network."""
    memory: int | None = None
    reference: "Entry | None" = None
    """For one's own algorithm that claims a level: a built-in run of that level."""

    @property
    def finished(self) -> bool:
        return self.result is not None and self.result.status != "stopped"

    def __post_init__(self) -> None:
        own = self.method.entry
        self.claim = own.level if not own.built_in and own.level in LEVELS else None
        """The level that one's own algorithm says that it reaches."""


class Comparison(Displayed):
    """Any thread may read it while it runs."""

    def __init__(
        self, network: Network, methods: Sequence[Method], load_seconds: float = 0.0
    ) -> None:
        if not methods:
            raise InputError("name at least one algorithm to compare")
        for position, method in enumerate(methods):
            method.check()
            if method in methods[:position]:
                raise InputError(f"the algorithm {method.name} is listed twice")
        self.network = network
        self.entries = [Entry(method) for method in methods]
        self.status = Trace(0)
        """Only its activity and progress are used."""
        self._load_seconds = load_seconds

    def run(self, control: Control | None = None, measure_memory: bool = True) -> None:
        control = control or Control()
        with suppress(StoppedError):
            warm_up(control, lambda: setattr(self.status, "activity", COMPILING))
            for entry in self._in_turn("Running", self.entries):
                self._time(entry, control)
            claimants = [e for e in self.entries if e.finished and e.claim]
            for entry in self._in_turn("Checking the level of", claimants):
                entry.reference = self._reference(entry, control)
            finished = [
                e for e in self.entries if measure_memory and e.finished and e.method.traceable
            ]
            with Pool(control) as pool:
                for entry in self._in_turn("Measuring the memory of", finished):
                    with suppress(TaskError):
                        task = partial(peak_memory, self.network, entry.method)
                        entry.memory = pool.call(entry.method.with_plugin(task))

    @property
    def results(self) -> dict[str, Result | SearchResult]:
        """By the algorithm's name. One that refused the network has none."""
        return {entry.method.name: entry.result for entry in self.entries if entry.result}

    def __repr__(self) -> str:
        return f"<Comparison of {', '.join(entry.method.title for entry in self.entries)}>"

    def _in_turn(self, doing: str, entries: list[Entry]) -> Iterator[Entry]:
        for done, entry in enumerate(entries):
            self.status.activity = f"{doing} {entry.method.title} ({done + 1} of {len(entries)})"
            self.status.progress = done / len(entries)
            yield entry

    def _time(self, entry: Entry, control: Control) -> None:
        control.checkpoint()
        entry.trace = Trace(self.network.value_count, lean=True)
        try:
            entry.method.load_code()
            with _linked_control(control) as own:
                result = entry.method.run(self.network, own, entry.trace, self._load_seconds)
        except SacguiError as error:
            entry.error = error
        else:
            entry.result = result

    def _reference(self, claimant: Entry, control: Control) -> Entry:
        """A run of the claimed level on the same network. One that was made already will do."""
        assert claimant.claim
        options = replace(claimant.method.options, ac=None)
        method = Method("algorithm", LEVELS[claimant.claim], options, claimant.claim)
        for entry in (other.reference or other for other in self.entries):
            if entry.method.identity() == method.identity():
                return entry
        self._time(entry := Entry(method), control)
        return entry

    def closures(self) -> list[list[Entry]]:
        """The finished filtering algorithms, grouped by the domains left, weakest first."""
        groups: dict[bytes, list[Entry]] = {}
        for entry in self.entries:
            if isinstance(entry.result, Result) and entry.finished:
                groups.setdefault(entry.result.trace.alive().tobytes(), []).append(entry)
        return [groups[alive] for alive in sorted(groups, key=lambda alive: alive.count(0))]


@contextmanager
def _linked_control(control: Control) -> Iterator[Control]:
    """A control that stops when this one does. A run's timeout stops only the run's own."""
    own = Control()

    def pass_on_stop() -> None:
        while not ended.wait(0.02):
            if control.stopped:
                own.stop()

    ended, thread = Event(), Thread(target=pass_on_stop)
    thread.start()
    try:
        yield own
    finally:
        ended.set()
        thread.join()


def only_removed_by(remover: Entry, keeper: Entry) -> NDArray[np.intp]:
    """The numbers of the values that the one removes and the other keeps."""
    assert remover.trace is not None and keeper.trace is not None
    return np.flatnonzero(~remover.trace.alive() & keeper.trace.alive())
