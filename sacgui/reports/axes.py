"""Chooses the range and the ticks of a chart's axis."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from sacgui.reports.charts import Chart, Outline, Point
from sacgui.reports.text import shortened

_PREFIXES = ((1e9, 1e9, "G"), (1e6, 1e6, "M"), (1e4, 1e3, "k"))
"""From what figure on, what to divide by, and the letter."""
_UNFINISHED = "unfinished"


@dataclass(frozen=True)
class Axis:
    low: float
    high: float
    ticks: Sequence[tuple[float, str]]

    def share(self, value: float) -> float:
        return (value - self.low) / (self.high - self.low)


def chart_axes(chart: Chart, room: int) -> tuple[Axis, Axis]:
    """The x and the y axis. `room` is the plot's width in characters."""
    points = [point for _, series in chart.shown() for point in chart.plotted(series)]
    x_range, y_range = chart.look.x_range, chart.look.y_range
    if chart.style == "scatter":
        values = [value for point in points for value in point[:2]]
        return (_scatter_axis(values, chart.log, y_range or x_range),) * 2
    steps = min(room // 7, 10)
    if chart.categories:
        x = category_axis(chart.categories, room)
    elif x_range:
        x = _ranged(x_range, False, steps)
        points = [point for point in points if x.low <= point.x <= x.high]
    else:
        x = linear_axis([*(point.x for point in points), *chart.span], steps)
    ys = [y for point in points for y in (point.y, *(point.spread or ()))]
    if y_range and not (chart.log and y_range[0] <= 0):
        return x, _ranged(y_range, chart.log)
    y = log_axis(ys) if chart.log else linear_axis([*ys, 0] if chart.marked else ys)
    if y_range and y_range[1] > 10**y.low:  # A log scale has no zero, so only the top is set.
        y = _ranged((10**y.low, y_range[1]), True)
    return x, y


def _ranged(ends: Sequence[float], log: bool, steps: int = 6) -> Axis:
    """An axis with exactly these ends, and round ticks between them."""
    low, high = map(math.log10, ends) if log else ends
    slack = (high - low) * 1e-9

    def within(ticks: Sequence[tuple[float, str]]) -> list[tuple[float, str]]:
        return [tick for tick in ticks if low - slack <= tick[0] <= high + slack]

    ticks = within((log_axis([low, high]) if log else linear_axis(ends, steps)).ticks)
    if len(ticks) < 2:
        ticks = [
            (at, _label(Decimal(repr(end)))) for at, end in zip((low, high), ends, strict=True)
        ]
    return Axis(low, high, ticks)


def placed(chart: Chart, y: Axis) -> list[list[Point]]:
    """Each series' points as they are drawn. Unfinished jobs go to the end of a scatter's axis."""
    plotted = [chart.plotted(series) for series in chart.series]
    if chart.style == "points" and chart.categories:  # Side by side, so that none hides another.
        step, middle = min(0.08, 0.6 / max(1, len(plotted))), (len(plotted) - 1) / 2
        return [
            [p._replace(x=p.x + (n - middle) * step) for p in each]
            for n, each in enumerate(plotted)
        ]
    if chart.style != "scatter":
        return plotted
    end = y.ticks[-1][0]
    last = end - (end - y.low) / 6 if y.ticks[-1][1] == _UNFINISHED else y.high

    def place(value: float) -> float:
        """One that is past a chosen range must not be taken for an unfinished job."""
        return (
            y.high if math.isinf(value) else value if value <= last + 1e-9 else 2 * y.high - y.low
        )

    return [[p._replace(x=place(p.x), y=place(p.y)) for p in each] for each in plotted]


def guides(chart: Chart, y: Axis) -> list[Outline]:
    """A scatter's diagonal, and the two lines that its unfinished jobs lie on; or any events."""
    if chart.style != "scatter":
        return [[(x, y.low), (x, y.low + (y.high - y.low) / 32)] for x in chart.events]
    border = [[(y.low, y.high), (y.high, y.high), (y.high, y.low)]]
    return [[(y.low, y.low), (y.high, y.high)], *(border if y.ticks[-1][1] == _UNFINISHED else [])]


def _scatter_axis(values: Sequence[float], log: bool, ends: Sequence[float]) -> Axis:
    finite = [value for value in values if math.isfinite(value)]
    axis = log_axis(finite) if log else linear_axis([*finite, 0], 5)
    if ends and not (log and ends[0] <= 0):
        axis = _ranged(ends, log, 5)
    ticks = axis.ticks[:: math.ceil(len(axis.ticks) / 7)]
    if len(finite) == len(values):
        return Axis(axis.low, axis.high, ticks)
    beyond = axis.high + (axis.high - axis.low) / 5
    return Axis(axis.low, beyond, [*ticks, (beyond, _UNFINISHED)])


def linear_axis(values: Sequence[float], steps: int = 6) -> Axis:
    """Round limits around the values. Whole values get whole ticks."""
    low, high = min(values, default=0), max(values, default=1)
    if low == high:
        low, high = min(low, 0), max(high, 0) or 1
    rough = (high - low) / max(steps, 2)
    if all(value == int(value) for value in values):
        rough = max(rough, 1)
    exponent = math.floor(math.log10(rough))
    step = next(s for m in (1, 2, 5, 10) if (s := Decimal(m).scaleb(exponent)) >= rough * 0.999)
    first, last = math.floor(low / float(step) + 1e-9), math.ceil(high / float(step) - 1e-9)
    ticks = [(float(n * step), _label(n * step)) for n in range(first, max(last, first + 1) + 1)]
    return Axis(ticks[0][0], ticks[-1][0], ticks)


def time_axis(seconds: float) -> Axis:
    """For a small chart: from 0 to this time, with three round marks at most, and their unit."""
    seconds = max(seconds, 1e-4)
    step = _round_step(seconds / 3.5)
    size, unit = (1e3, "ms") if step < 0.1 else (1, "s")
    return Axis(0, seconds, [(step * n, f"{step * n * size:g} {unit}") for n in (1, 2, 3)])


def count_axis(most: float) -> Axis:
    """For a small chart: from 0 to just over this count, with short labels."""
    step = _round_step(max(most / 3, 1))
    size, letter = next(((s, p) for least, s, p in _PREFIXES if most >= least), (1, ""))
    marks = [(step * n, f"{step * n / size:,g}{letter}") for n in (1, 2, 3)]
    return Axis(0, max(most, 1) * 1.06, [(0, "0"), *marks])


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * n for n in (1, 2, 5, 10) if power * n >= least)


def log_axis(exponents: Sequence[float]) -> Axis:
    """An axis over exponents of ten, with ticks at 1, 2 and 5 when it spans few decades."""
    low, high = min(exponents, default=0), max(exponents, default=1)
    marks = [
        Decimal(mantissa).scaleb(decade)
        for decade in range(math.floor(low) - 1, math.ceil(high) + 2)
        for mantissa in ((1, 2, 5) if high - low < 2.7 else (1,))
    ]
    ticks = [(math.log10(mark), _label(mark)) for mark in marks]
    first = max(i for i, (at, _) in enumerate(ticks) if at <= low)
    last = min(i for i, (at, _) in enumerate(ticks) if at >= high and i > first)
    return Axis(ticks[first][0], ticks[last][0], ticks[first : last + 1])


def category_axis(names: Sequence[str], room: float) -> Axis:
    """As many names as fit in `room` characters, evenly spaced."""
    labels = [shortened(name, 22) for name in names]
    stride = math.ceil(len(labels) * (max(map(len, labels)) + 2) / max(room, 1))
    return Axis(-0.5, len(labels) - 0.5, list(enumerate(labels))[:: max(1, stride)])


def _label(number: Decimal) -> str:
    return f"{number.normalize():,f}"
