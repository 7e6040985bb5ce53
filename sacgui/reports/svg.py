"""Lays out a chart and writes it as SVG, in the subset that browsers and Qt draw alike."""

import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sacgui.experiments.chart_style import WIDTHS
from sacgui.reports.axes import Axis, category_axis, chart_axes, guides, placed
from sacgui.reports.charts import Bars, Chart, Point, dashes, marker
from sacgui.reports.palette import LIGHT, Palette
from sacgui.reports.templates import render
from sacgui.reports.text import shortened
from sacgui.reports.tree import TreePicture
from sacgui.reports.tree_nodes import BADGE, KEY_SCALE, key_height, key_of

WIDTH = 760
LETTER = 7.2
"""A generous width for one character, since no font is at hand to measure."""
_TOP, _MARGIN, _ROW, _MARKER = 44, 28, 20, 8
_SQUARE = 380
UNITS_PER_POINT = 1.5
"""At a width for print, this makes the type of 12 units 8 pt."""
_GREYS = replace(
    LIGHT, text="#000000", muted="#333333", grid="#e2e2e2", series=("#000000", "#707070")
)


@dataclass(frozen=True)
class _Frame:
    """The plotting area."""

    x: Axis
    y: Axis
    left: float
    bottom: float
    right: float = WIDTH - _MARGIN
    top: float = _TOP

    def at(self, x: float, y: float) -> tuple[float, float]:
        return (
            self.left + self.x.share(x) * (self.right - self.left),
            self.bottom - self.y.share(y) * (self.bottom - self.top),
        )

    def holds(self, point: Point) -> bool:
        return all(-1e-9 <= s <= 1 + 1e-9 for s in (self.x.share(point.x), self.y.share(point.y)))

    def outline(self, corners: Iterable[tuple[float, float]]) -> str:
        return _coordinates(self.at(x, y) for x, y in corners)


class _Drawn(NamedTuple):
    colour: str
    dashes: str
    line: str
    band: str
    whiskers: list[str]
    markers: list[tuple[str, bool]]


def to_svg(chart: Chart | Bars | TreePicture, palette: Palette = LIGHT) -> str:
    if isinstance(chart, TreePicture):
        return _tree(chart, palette)
    return _bars(chart, palette) if isinstance(chart, Bars) else _lines(chart, palette)


def _tree(picture: TreePicture, palette: Palette) -> str:
    """A small tree stands in the middle of the usual width. A large one widens the picture."""
    drawing = picture.drawing
    width = max(WIDTH, drawing.width + 2 * _MARGIN)
    key = key_of(drawing.nodes, WIDTH - 16)
    return render(
        "tree.svg",
        chart=picture,
        title=shortened(picture.title, 84),
        palette=palette,
        width=round(width),
        height=round(_TOP + drawing.height + key_height(key) + 12),
        left=(width - drawing.width) / 2,
        top=_TOP,
        drawing=drawing,
        key=key,
        key_scale=KEY_SCALE,
        badge=BADGE,
        outline=lambda node, scale=1.0: _coordinates(node.outline(scale)),
    )


def _sheet(chart: Chart | Bars) -> tuple[int, list[str], float | None]:
    """The picture's width, its title's lines, and its units to a point if it is for print."""
    points = WIDTHS.get(chart.look.width)
    width = round(points * UNITS_PER_POINT) if points else WIDTH
    title = textwrap.wrap(chart.title, int((width - 16) / 8), max_lines=2, placeholder="…")
    return width, title if chart.look.title else [], UNITS_PER_POINT if points else None


def _bars(chart: Bars, palette: Palette) -> str:
    width, title, units_per_point = _sheet(chart)
    letters = min(36, int(width / 2 / LETTER))
    bars = [bar._replace(label=shortened(bar.label, letters)) for bar in chart.bars]
    left = 16 + LETTER * max((len(bar.label) for bar in bars), default=0)
    room = width - left - 16 - LETTER * max((len(bar.text) for bar in bars), default=0)
    top = 8 + (12 + 18 * len(title) if title else 0)
    return render(
        "bars.svg",
        chart=chart,
        title_lines=title,
        palette=_GREYS if chart.look.greyscale else palette,
        grey=_GREYS.series[1] if chart.look.greyscale else None,
        width=width,
        height=3 * math.ceil((top + 26 * len(bars)) / 3),
        units_per_point=units_per_point,
        bars=bars,
        left=left,
        top=top,
        scale=room / (max((bar.size for bar in bars), default=0) or 1),
    )


def _lines(chart: Chart, palette: Palette) -> str:
    width, title, units_per_point = _sheet(chart)
    palette = _GREYS if chart.look.greyscale else palette
    x, y = chart_axes(chart, int((width - 90) / LETTER))
    top = 10 + (16 + 18 * len(title) if title else 0)
    left = 32 + LETTER * max(len(label) for _, label in y.ticks)
    x, slant = _with_every_name(chart, x, width - left)
    right = width - (12 if slant else max(LETTER * len(x.ticks[-1][1]) / 2 + 2, 12))
    height = min(290 if len(chart.series) > 1 else 170, width * 0.55)
    if chart.style == "scatter":
        height = min(_SQUARE, right - left)
        right = left + height
        x = _thinned(x, height)
    frame = _Frame(x, y, left, top + height, right, top)
    named = len(chart.series) > 1 or chart.marked
    labels = {n: series.label for n, series in chart.shown() if named}
    legend = _legend(labels, 8 if units_per_point else left, frame.bottom + slant + 62, width)
    plotted = placed(chart, y)
    x_label = f"{chart.x_label}. {chart.events_key}" if chart.events else chart.x_label
    return render(
        "lines.svg",
        chart=chart,
        title_lines=title,
        palette=palette,
        width=width,
        height=3 * math.ceil((legend[-1].y + 8 if legend else frame.bottom + slant + 48) / 3),
        units_per_point=units_per_point,
        frame=frame,
        slant=slant,
        x_label=_axis_label(x_label, 2 * (width - (left + right) / 2)),
        y_label=_axis_label(chart.y_label, 2 * top + height),
        drawn=[_draw(chart, n, plotted[n], frame, palette) for n, _ in chart.shown()],
        guides=[frame.outline(guide) for guide in guides(chart, y)],
        legend=legend,
        marker=_marker,
        dashes=_dashes,
    )


def _with_every_name(chart: Chart, x: Axis, length: float) -> tuple[Axis, int]:
    """Names that do not fit side by side are slanted. Also returns the height that this adds."""
    names = chart.categories
    if len(x.ticks) >= len(names) or len(names) * _ROW > length or "".join(names).isdigit():
        return x, 0
    x = category_axis(names, math.inf)
    return x, round(0.62 * LETTER * max(len(name) for _, name in x.ticks))


def _axis_label(text: str, room: float) -> str:
    return shortened(text, int(room / 5.8))


def _thinned(axis: Axis, length: float) -> Axis:
    """Without the labels that would run into the next one to their right."""
    ticks, edge = [], math.inf
    for at, label in reversed(axis.ticks):
        middle, half = axis.share(at) * length, LETTER * len(label) / 2
        fits = middle + half <= edge
        ticks.append((at, label if fits else ""))
        edge = middle - half if fits else edge
    return Axis(axis.low, axis.high, ticks[::-1])


def _draw(
    chart: Chart, index: int, points: Sequence[Point], frame: _Frame, palette: Palette
) -> _Drawn:
    band, whiskers = chart.spread(points)
    return _Drawn(
        palette.series_colour(index),
        _dashes(index),
        frame.outline(chart.path(points)),
        frame.outline(band),
        [frame.outline(whisker) for whisker in whiskers],
        [
            (_marker(index, *frame.at(p.x, p.y)), p.hollow)
            for p in chart.marks(points)
            if frame.holds(p)
        ],
    )


class _Entry(NamedTuple):
    series: int
    label: str
    x: float
    y: float


def _legend(labels: Mapping[int, str], left: float, top: float, right: float) -> list[_Entry]:
    """In columns of one width."""
    most = min(60, int((right - left - 52) / LETTER))
    short = {series: shortened(label, most) for series, label in labels.items()}
    step = 60 + LETTER * max(map(len, short.values()), default=0)
    across = max(1, int((right - left) / step))
    return [
        _Entry(series, label, left + n % across * step, top + n // across * _ROW)
        for n, (series, label) in enumerate(short.items())
    ]


def _dashes(index: int) -> str:
    return " ".join(f"{2 * length:g}" for length in dashes(index)) or "none"


def _marker(index: int, x: float, y: float) -> str:
    return _coordinates((x + dx * _MARKER, y + dy * _MARKER) for dx, dy in marker(index))


def _coordinates(corners: Iterable[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in corners)
