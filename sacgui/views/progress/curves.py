"""Turns a run, up to the timeline's position, into the curves of its charts."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sacgui.engine.runtime.context import PREPARE
from sacgui.engine.runtime.solutions import score_text
from sacgui.engine.runtime.trace import Trace
from sacgui.reports import beyond_ac
from sacgui.reports.run_charts import restart_marks
from sacgui.workspace.running.snapshot import Snapshot

VALUES_LEFT, BEYOND_AC, CHECKS = "Values left", beyond_ac.TITLE, "Singleton checks"
DECISIONS, FAILURES, DEPTHS, BEST = "Decisions", "Failures", "Failures by depth", "Best value"
_COUNTERS = {CHECKS: "singleton_checks", DECISIONS: "nodes", FAILURES: "failures"}
_MOST_POINTS = 300


class Curve(NamedTuple):
    x: NDArray[np.float64]
    y: NDArray[np.float64]
    figure: str
    """Its value at the timeline's position."""
    now: int
    """The point at that position."""
    steps: bool = False
    restarts: Sequence[float] = ()
    key: str = ""
    """The times that get a tick along the foot, and what a tick stands for."""


def _curve(x: ArrayLike, y: ArrayLike, now: int = -1, steps: bool = False) -> Curve:
    xs, ys = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    return Curve(xs, ys, f"{ys[now]:,.0f}", now % len(ys), steps)


class Curves:
    """`position` counts removals, and is None unless the timeline is rewound."""

    def __init__(self, trace: Trace, snapshot: Snapshot, position: int | None = None) -> None:
        self._trace, self._snapshot, self._position = trace, snapshot, position
        self._log, self._samples = trace.log[: snapshot.removed], trace.samples[: snapshot.samples]
        self._end = sum(s for phase, s in snapshot.phases.items() if phase != PREPARE)
        self._now = self._end if position is None else self._time_of(position)

    def names(self, search: bool) -> list[str]:
        """The charts that have something to show, the most telling first."""
        counters, has_tree = self._snapshot.counters, self._snapshot.tree_size > 0
        if search:
            offered = {
                BEST: self._snapshot.improvements,
                DECISIONS: counters.nodes,
                DEPTHS if has_tree else FAILURES: counters.failures,
            }
        else:
            stronger = counters.singleton_checks or len(self._beyond)
            offered = {
                BEYOND_AC if stronger else VALUES_LEFT: stronger or len(self._log),
                CHECKS: counters.singleton_checks,
            }
        return [name for name, content in offered.items() if content]

    def curve(self, name: str) -> Curve:
        if name in _COUNTERS:
            return self._counter(_COUNTERS[name])
        if name == DEPTHS:
            failures = self._snapshot.failures_by_depth
            return _curve(range(len(failures)), failures)._replace(figure="")
        if name == BEST:
            return self._best()
        if name == BEYOND_AC:
            rows = self._beyond
            shown = None if self._position is None else int(rows.searchsorted(self._position))
            return self._removals(self._log["seconds"][rows], shown)
        gone = self._removals(self._log["seconds"], self._position)
        return _curve(gone.x, self._trace.value_count - gone.y, gone.now, steps=True)

    def phases(self) -> dict[str, float]:
        phases = self._snapshot.phases
        if self._position is None:
            return phases
        later = (sample.phases for sample in self._samples if sample.seconds >= self._now)
        then = next(later, tuple(phases.values()))
        return dict.fromkeys(phases, 0.0) | dict(zip(phases, then, strict=False))

    @cached_property
    def _beyond(self) -> NDArray[np.intp]:
        return beyond_ac.rows_beyond_ac(self._log, len(self._trace.given))

    def _time_of(self, position: int) -> float:
        return float(self._log["seconds"][position - 1]) if position else 0.0

    def _removals(self, times: NDArray[np.float64], shown: int | None) -> Curve:
        """How many of the removals made at these times had been made, by time."""
        spread = np.linspace(0, len(times), _MOST_POINTS).round().astype(int)
        counts = np.union1d(spread, [shown or 0])
        x = np.concatenate([[0.0], times[counts[1:] - 1], [self._end]])
        y = np.append(counts, len(times))
        if shown is None:
            return _curve(x, y, steps=True)
        now = int(counts.searchsorted(shown)) + 1
        return _curve(np.insert(x, now, self._now), np.insert(y, now, shown), now, steps=True)

    def _counter(self, name: str) -> Curve:
        thinned = self._samples[:: len(self._samples) // _MOST_POINTS + 1]
        points = [(0.0, 0), *((s.seconds, getattr(s, name)) for s in thinned)]
        points.append((self._end, getattr(self._snapshot.counters, name)))
        if self._position is None:
            return _curve(*np.transpose(points))
        then = max(y for x, y in points if x <= self._now)
        if name == _COUNTERS[CHECKS]:  # The log knows the exact count at each removal.
            then = int(self._log["step"][self._position - 1]) if self._position else 0
        points = sorted([*points, (self._now, then)])
        x, y = np.transpose(points)
        return _curve(x, y, points.index((self._now, then)))

    def _best(self) -> Curve:
        """A lexicographic objective is charted by its first term."""
        found = self._trace.solutions.improvements[: self._snapshot.improvements]
        found = [*found[: -1 : len(found) // _MOST_POINTS + 1], found[-1]]
        y = [score if isinstance(score, int) else score[0] for score, _, _ in found]
        curve = _curve([*(each.seconds for each in found), self._end], [*y, y[-1]], steps=True)
        restarts, key = restart_marks(self._samples)
        return curve._replace(figure=score_text(found[-1].objective), restarts=restarts, key=key)
