"""What a chart shows. The window draws it live, and `svg` draws it for export."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from sacgui.engine.runtime.trace import Cause
from sacgui.experiments.chart_style import ChartStyle
from sacgui.reports.palette import Palette

Style: TypeAlias = Literal["steps", "curves", "lines", "points", "scatter"]
"""Steps and curves have a marker only at their end; points have no line.

A scatter has one scale for both x and y. An infinite figure in it stands for an unfinished job.
"""

Outline: TypeAlias = list[tuple[float, float]]


class Point(NamedTuple):
    x: float
    y: float
    spread: tuple[float, float] | None = None
    hollow: bool = False
    """Whether the figure rests on unfinished jobs."""


@dataclass(frozen=True)
class Series:
    label: str
    points: Sequence[Point]

    @property
    def hollow(self) -> bool:
        return bool(self.points) and all(point.hollow for point in self.points)


@dataclass(frozen=True)
class Chart:
    """A series takes its colour and marker from its position."""

    title: str
    x_label: str
    y_label: str
    series: Sequence[Series]
    style: Style = "lines"
    log: bool = False
    categories: Sequence[str] = ()
    """Names for x = 0, 1, 2..., when x is not a quantity."""
    caption: str = ""
    span: Sequence[float] = ()
    """Positions that the x axis must reach, so that it stands still as the points come."""
    hidden: frozenset[int] = frozenset()
    """The positions of the series that are left out. The others keep their colours and markers."""
    look: ChartStyle = field(default_factory=ChartStyle)
    events: Sequence[float] = ()
    events_key: str = ""
    """Positions that get a tick along the foot, and what a tick stands for."""

    def shown(self) -> list[tuple[int, Series]]:
        return [(n, series) for n, series in enumerate(self.series) if n not in self.hidden]

    @property
    def marked(self) -> bool:
        return self.style in ("lines", "points", "scatter")

    @property
    def joined(self) -> bool:
        return self.style not in ("points", "scatter")

    def plotted(self, series: Series) -> list[Point]:
        """The points that the scale can show, with y as an exponent on a log scale."""
        points = series.points
        if not self.look.bands:
            points = [point._replace(spread=None) for point in points]
        if not self.log:
            return list(points)
        if self.style == "scatter":
            shown = (point for point in points if point.x > 0 and point.y > 0)
            return [p._replace(x=math.log10(p.x), y=math.log10(p.y)) for p in shown]
        return [
            point._replace(y=math.log10(point.y), spread=_log_spread(point))
            for point in points
            if point.y > 0
        ]

    def path(self, points: Sequence[Point]) -> Outline:
        """The corners of the line through the points."""
        if self.style != "steps":
            return [(p.x, p.y) for p in points] if self.joined else []
        before = [*points[:1], *points]
        return [(p.x, y) for q, p in zip(before, points, strict=False) for y in (q.y, p.y)]

    def marks(self, points: Sequence[Point]) -> Sequence[Point]:
        return points if self.marked else points[-1:]

    def spread(self, points: Sequence[Point]) -> tuple[Outline, list[Outline]]:
        """A band along a line, or else a whisker through each point."""
        ends = [[(p.x, end) for end in p.spread or (p.y, p.y)] for p in points]
        if self.style == "lines" and len(points) > 1 and any(p.spread for p in points):
            return [high for _, high in ends] + [low for low, _ in reversed(ends)], []
        return [], [pair for pair, point in zip(ends, points, strict=True) if point.spread]


def _log_spread(point: Point) -> tuple[float, float] | None:
    if point.spread is None:
        return None
    low, high = (math.log10(end if end > 0 else point.y) for end in point.spread)
    return low, high


class Bar(NamedTuple):
    label: str
    size: float
    text: str
    colour: Cause | int = 0
    """A cause's colour, or a series' by position."""

    def fill(self, palette: Palette) -> str:
        if isinstance(self.colour, Cause):
            return palette.causes[self.colour]
        return palette.series_colour(self.colour)


@dataclass(frozen=True)
class Bars:
    title: str
    bars: Sequence[Bar]
    caption: str = ""
    look: ChartStyle = field(default_factory=ChartStyle)
    """Its bands and ranges do not apply."""


def dashes(index: int) -> tuple[float, ...]:
    """A series' dashes and gaps, in widths of its line. They tell lines apart without colour."""
    return _DASHES[index % len(_DASHES)]


_DASHES = ((), (4, 2), (1, 1.5), (6, 1.5, 1, 1.5), (9, 2.5), (2, 3), (5, 1.5, 1, 1.5, 1, 1.5))


def marker(index: int) -> Outline:
    """The outline of a series' marker, about one unit across. Shapes survive grey print."""
    corners, turn, radius = _SHAPES[index % len(_SHAPES)]
    angles = (math.tau * (corner / corners + turn) for corner in range(corners))
    return [(radius * math.sin(angle), -radius * math.cos(angle)) for angle in angles]


_SHAPES = (
    (16, 0, 0.48),
    (4, 1 / 8, 0.6),
    (3, 0, 0.66),
    (4, 0, 0.62),
    (3, 1 / 2, 0.66),
    (3, 1 / 4, 0.66),
    (5, 0, 0.56),
    (3, 3 / 4, 0.66),
)
