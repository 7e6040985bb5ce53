"""MAC with any filtering algorithm at each node."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby

from sacgui.engine.catalogue.registry import ALGORITHMS, Algorithm
from sacgui.engine.catalogue.used_options import share_of
from sacgui.engine.consistency import bounds_sac, nsac, one_ac, sac1, sac3
from sacgui.engine.consistency.greedy import Brancher
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.state import BITWISE, DECIDED
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.search_tree import Causes
from sacgui.engine.runtime.trace import Cause, Trace
from sacgui.engine.search.strategy import Strategy

Filter = Callable[[], bool]

_IN_PLACE: dict[str, Callable[[Propagation], Filter]] = {
    "sac": lambda p: partial(rounds.close, p),
    "sac1": lambda p: partial(sac1.close, p),
    "sac3": lambda p: partial(sac3.close, p, Brancher(p, p.run.options.heuristic or "lifo")),
    "bounds-sac": lambda p: partial(bounds_sac.close, p),
    "nsac": lambda p: partial(nsac.close, p),
    "1-ac": lambda p: partial(one_ac.close, p),
}
"""These work on the search's own arrays. The others lay the network out in their own way, or
overwrite the trail, so they are run afresh at each node."""


class _NotingCauses(Propagation):
    causes: dict[int, tuple[int, int]]

    def remove(
        self, values: Sequence[int] | Ints, cause: Cause = Cause.SINGLETON, by: int = -1
    ) -> bool:
        if cause != Cause.SINGLETON:
            self.causes |= dict.fromkeys(map(int, values), (cause, by))
        return super().remove(values, cause, by)


class Maintaining(Strategy):
    propagation = _NotingCauses
    p: _NotingCauses

    def __init__(self, p: Propagation, first_only: bool) -> None:
        super().__init__(p, first_only)
        assert p.run.options.maintain
        entry = ALGORITHMS[p.run.options.maintain]
        self._filter = _filter_of(entry, p)
        self._giving_up = Cause.WIPE_OUT if entry.built_in else Cause.OWN
        self._shaved: list[int] = []
        self.p.causes = {}

    def filter(self) -> bool:
        p, mark = self.p, self.p.state.top
        consistent = self._filter()
        p.run.solution = None  # One that a check met would make the tree depend on luck.
        for values, owners in p.removals(mark):
            self._shaved += values[owners == DECIDED].tolist()
        if not consistent and len(p.sizes):  # It may have said so without emptying a domain.
            self._shaved += (left := p.values_of(0))
            p.causes |= dict.fromkeys(left, (self._giving_up, 0))
        return consistent

    def take_shaved(self) -> list[int]:
        shaved, self._shaved = self._shaved, []
        return shaved

    def take_causes(self) -> Causes:
        causes, self.p.causes = self.p.causes, {}
        return causes


def _filter_of(entry: Algorithm, p: Propagation) -> Filter:
    if own := entry.at_nodes(p):
        return own
    if entry.level == "AC":
        return lambda: True
    if entry.name in _IN_PLACE and ("ac" in entry.options or p.state.ac == BITWISE):
        return _IN_PLACE[entry.name](p)
    return partial(_afresh, entry, p)


def _afresh(entry: Algorithm, p: Propagation) -> bool:
    """Run it on a network that has only the node's values, until AC adds nothing to that."""
    run = p.run
    while True:
        alive = p.problem.alive(p.domains)
        numbers, network = p.problem.values(p.domains), run.network.restricted(alive)
        trace = Trace(len(numbers), lean=True)
        trace.counters = replace(run.counters, constraint_checks=0, revisions=0)
        try:
            inner = Run(network, share_of(entry, run.options), run.control, trace)
            consistent = entry.load()(inner)
        finally:
            counters = trace.counters
            run.counters.singleton_checks = counters.singleton_checks
            run.counters.branches = counters.branches
            p.state.checks += counters.constraint_checks
            p.state.revisions += counters.revisions
        rows = trace.log[["cause", "by", "value"]].tolist()
        for (cause, by), alike in groupby(rows, lambda row: row[:2]):
            if not p.remove(numbers[[row[2] for row in alike]], Cause(cause), by):
                return False
        if not consistent or p.sizes.sum() == len(numbers) - len(rows):
            return bool(consistent)
