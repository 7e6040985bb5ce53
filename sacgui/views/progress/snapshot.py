"""Turns a trace, up to the timeline's position, into charts."""

from dataclasses import replace

import numpy as np

from sacgui.engine.runtime.solutions import score_text
from sacgui.engine.runtime.trace import Trace
from sacgui.reports.charts import Chart, Point, Series, Style
from sacgui.reports.run_charts import best_over_time, failures_by_depth, phase_bars
from sacgui.views.figures.live_bars import LiveBars
from sacgui.views.figures.live_chart import LiveChart

_MOST_POINTS = 400


class Snapshot:
    """A copy, so the run may go on. `position` is None unless the timeline is rewound."""

    def __init__(self, trace: Trace, position: int | None) -> None:
        self._position, self._value_count = position, trace.value_count
        self._trace = trace
        self._log, self._samples = trace.log, trace.samples[:]
        self._counters, self._phases = replace(trace.counters), dict(trace.phases)
        self._thinned = self._samples[:: len(self._samples) // _MOST_POINTS + 1]
        self._times = np.concatenate([[0.0], self._log["seconds"]])
        self._end = max(self._samples[-1].seconds if self._samples else 0.0, self._times[-1])
        self._now = self._end if position is None else float(self._times[position])

    def chart_values(self, chart: LiveChart) -> None:
        total = len(self._log)
        spread = np.linspace(0, total, _MOST_POINTS).round().astype(int)
        removals = np.union1d(spread, [self._position or 0])
        left = self._value_count - removals
        points = list(map(Point, self._times[removals].tolist(), left.tolist()))
        points.append(Point(self._end, self._value_count - total))
        now = -1 if self._position is None else int(removals.searchsorted(self._position))
        _show(chart, "Values left", points, now, "steps")

    def chart_checks(self, chart: LiveChart) -> None:
        """The log knows the exact count at each removal."""
        then = int(self._log["step"][self._position - 1]) if self._position else 0
        self.chart_counter(chart, "singleton_checks", then)

    def chart_counter(self, chart: LiveChart, name: str, then: int | None = None) -> None:
        points = [Point(0.0, 0), *(Point(s.seconds, getattr(s, name)) for s in self._thinned)]
        points.append(current := Point(self._end, getattr(self._counters, name)))
        if self._position is not None:
            sampled = max(point.y for point in points if point.x <= self._now)
            points.append(current := Point(self._now, sampled if then is None else then))
        points.sort()
        _show(
            chart,
            name.replace("nodes", "decisions").replace("_", " ").capitalize(),
            points,
            points.index(current),
            "curves",
        )

    def chart_depths(self, chart: LiveChart) -> None:
        drawn, span = failures_by_depth(self._trace), (0, self._trace.tree.depth)
        chart.show_chart(replace(drawn, x_label="", y_label="", span=span))

    def chart_best(self, chart: LiveChart) -> None:
        found, drawn = self._trace.solutions.improvements, best_over_time(self._trace)
        title = f"Best value: {score_text(found[-1].objective) if found else 'none yet'}"
        chart.show_chart(replace(drawn, title=title, y_label=""))

    def chart_phases(self, chart: LiveBars) -> None:
        phases = self._phases
        if self._position is not None:
            later = (sample.phases for sample in self._samples if sample.seconds >= self._now)
            then = next(later, tuple(phases.values()))
            phases = dict.fromkeys(phases, 0.0) | dict(zip(phases, then, strict=False))
        chart.show_bars(phase_bars(phases, 2), max(self._phases.values(), default=0.0))


def _show(chart: LiveChart, name: str, points: list[Point], now: int, style: Style) -> None:
    title = f"{name}: {points[now].y:,.0f}"
    chart.show_chart(Chart(title, "", "", [Series(name, points)], style), now)
