"""The charts of runs and searches."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from sacgui.engine.runtime.result import Outcome, Result, duration
from sacgui.engine.runtime.trace import Sample, Trace
from sacgui.reports import beyond_ac
from sacgui.reports.charts import Bar, Bars, Chart, Point, Series, Style

_MOST_MARKED, _MOST_STEPS, _MOST_RESTARTS_MARKED = 30, 500, 60


class Quantity(NamedTuple):
    title: str
    of: Callable[[Sample, Trace], int]


VALUES_LEFT = Quantity("Values left", lambda sample, trace: trace.value_count - sample.removed)
CHECKS = Quantity("Singleton checks", lambda sample, _: sample.singleton_checks)
NODES = Quantity("Decisions", lambda sample, _: sample.nodes)
FAILURES = Quantity("Failures", lambda sample, _: sample.failures)


def over_time(quantity: Quantity, traces: Sequence[tuple[str, Trace | None]]) -> Chart:
    """One line for each named trace. The traces may still be growing."""
    samples = [trace.samples[:] if trace else [] for _, trace in traces]
    longest = max((sampled[-1].seconds for sampled in samples if sampled), default=0)
    scale, unit = (1000, "ms") if longest < 1 else (1, "s")
    series = []
    for (name, trace), sampled in zip(traces, samples, strict=True):
        points = []
        if trace is not None and sampled:
            points = [Point(0, trace.value_count if quantity is VALUES_LEFT else 0)]
            points += (Point(s.seconds * scale, quantity.of(s, trace)) for s in sampled)
        series.append(Series(name, points))
    style: Style = "steps" if quantity is VALUES_LEFT else "curves"
    return Chart(f"{quantity.title} over time", f"Run time ({unit})", quantity.title, series, style)


def run_charts(outcome: Outcome) -> list[Chart | Bars]:
    """The main one comes first."""
    traces = [(outcome.title, outcome.trace)]
    charts: list[Chart | Bars]
    if isinstance(outcome, Result):
        beyond = len(beyond_ac.rows_beyond_ac(outcome.trace.log, len(outcome.trace.given)))
        charts = [beyond_ac_over_time(outcome) if beyond else over_time(VALUES_LEFT, traces)]
    else:
        charts = [over_time(NODES, traces), over_time(FAILURES, traces)]
        if any(outcome.trace.tree.failures):
            charts.append(failures_by_depth(outcome.trace))
        if outcome.trace.solutions.improvements:
            charts.insert(0, best_over_time(outcome.trace))
    if outcome.counters.singleton_checks:
        charts.append(over_time(CHECKS, traces))
    return [*charts, phase_bars(outcome.trace.phases, 7)]


def failures_by_depth(trace: Trace) -> Chart:
    """The root is at depth 0, and each decision or refutation goes one deeper."""
    points = [Point(depth, failures) for depth, failures in enumerate(trace.tree.failures[:])]
    style: Style = "lines" if len(points) <= _MOST_MARKED else "curves"
    return Chart("Failures by depth", "Depth", "Failures", [Series("Failures", points)], style)


def best_over_time(trace: Trace) -> Chart:
    """A lexicographic objective is charted by its first term."""
    found = trace.solutions.improvements[:]
    found = found[: -1 : len(found) // _MOST_STEPS + 1] + found[-1:]
    end = max([0.0, *(f.seconds for f in found[-1:]), *(s.seconds for s in trace.samples[-1:])])
    scale, unit = (1000, "ms") if end < 1 else (1, "s")
    points = [
        Point(seconds * scale, score if isinstance(score, int) else score[0])
        for score, seconds, _ in found
    ]
    points += [Point(end * scale, last.y) for last in points[-1:]]
    series = [Series("Best value", points)]
    times, key = restart_marks(trace.samples[:])
    chart = Chart("Best value over time", f"Run time ({unit})", "Objective", series, "steps")
    return replace(chart, events_key=key, events=[seconds * scale for seconds in times])


def restart_marks(samples: Sequence[Sample]) -> tuple[list[float], str]:
    """When a search restarted, and a key. Between two samples, restarts are spread evenly."""
    total = samples[-1].restarts if samples else 0
    if not total:
        return [], ""
    steps = (digit * 10**power for power in count() for digit in (1, 2, 5))
    every = next(step for step in steps if total <= step * _MOST_RESTARTS_MARKED)
    seconds, restarts = np.transpose([(0, 0), *((s.seconds, s.restarts) for s in samples)])
    times = np.interp(np.arange(every, total + 1, every) - 0.5, restarts, seconds)
    return times.tolist(), "A tick marks " + (f"{every:,} restarts" if every > 1 else "a restart")


def phase_bars(phases: Mapping[str, float], colour: int) -> Bars:
    return Bars("Time by phase", [Bar(name, s, duration(s), colour) for name, s in phases.items()])


def beyond_ac_over_time(result: Result) -> Chart:
    """On a scale of its own, since AC often removes a hundred times as much."""
    trace, end = result.trace, result.seconds.run
    times = trace.log["seconds"][beyond_ac.rows_beyond_ac(trace.log, len(trace.given))]
    scale, unit = (1000, "ms") if end < 1 else (1, "s")
    counts = np.unique(np.linspace(0, len(times), _MOST_STEPS).round().astype(int)).tolist()
    points = [Point(float(times[n - 1]) * scale if n else 0, n) for n in counts]
    series = [Series(result.title, [*points, Point(end * scale, len(times))])]
    return Chart(f"{beyond_ac.TITLE} over time", f"Run time ({unit})", "Values", series, "steps")
