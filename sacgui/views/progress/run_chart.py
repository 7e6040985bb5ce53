"""A small chart of the run on show, over faint lines for the runs before it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from sacgui.reports.axes import Axis, count_axis, linear_axis, time_axis
from sacgui.reports.charts import Chart, Point, Series, Style
from sacgui.views.progress.curves import BEST, BEYOND_AC, CHECKS, DEPTHS, FAILURES, Curve
from sacgui.views.theme import theme
from sacgui.views.widgets.chart import Plot
from sacgui.views.widgets.controls import shortened, tooltip

Earlier = Sequence[tuple[str, Curve]]
"""Earlier runs, each with its name, from the oldest."""

_COLOURS = {BEYOND_AC: 1, CHECKS: 3, FAILURES: 1, DEPTHS: 1, BEST: 2}
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_TICK_HEIGHT = 0.07
_MOST_SMOOTH_POINTS = 100
"""Qt draws a wide antialiased line of many points very slowly."""


class RunChart(Plot):
    def __init__(self) -> None:
        super().__init__()
        self.name, self.curve = "", Curve(np.zeros(1), np.zeros(1), "", 0)
        self.run_name = ""
        self.earlier: Earlier = ()
        self._built_for: object = None
        self._ahead, self._line = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.restarts, self.key = pg.PlotCurveItem(), self._small_label()
        for item in (self._ahead, self._line, self.restarts, self.key):
            self.plot.addItem(item)
        self._faint: list[tuple[pg.PlotCurveItem, pg.TextItem]] = []
        theme().changed.connect(self._draw)

    def show_curve(self, name: str, curve: Curve, earlier: Earlier) -> None:
        self.name, self.curve, self.earlier = name, curve, earlier
        self._draw()

    def content(self) -> Chart:
        """The run up to the timeline's position, then the earlier runs from the latest."""
        lines = [(self.run_name, self.curve, self.curve.now + 1)]
        lines += ((name, curve, len(curve.x)) for name, curve in self.earlier[::-1])
        longest = max(curve.x[-1] for _, curve, _ in lines)
        scale, x_label = (1000, "Run time (ms)") if longest < 1 else (1, "Run time (s)")
        if self.name == DEPTHS:
            scale, x_label = 1, "Depth"
        series = [
            Series(name, list(map(Point, (c.x[:end] * scale).tolist(), c.y[:end].tolist())))
            for name, c, end in lines
        ]
        y_label = {DEPTHS: FAILURES, BEYOND_AC: "Values"}.get(self.name, self.name)
        style: Style = "steps" if self.curve.steps else "curves"
        chart = Chart(self.name, x_label, y_label, series, style, span=(0, longest * scale))
        events = [seconds * scale for seconds in self.curve.restarts]
        return replace(chart, events_key=self.curve.key, events=events)

    def _draw(self) -> None:
        curve = self.curve
        wanted = self.name, theme().palette, [(n, c.x[-1], c.y[-1]) for n, c in self.earlier]
        if wanted != self._built_for:
            self._built_for = wanted
            self._restyle_lines()
        self.set_title(f"{self.name}: {curve.figure}" if curve.figure else self.name)
        for item, part in (
            (self._line, slice(curve.now + 1)),
            (self._ahead, slice(curve.now, None)),
        ):
            x, y = _corners(curve, part)
            item.setData(x, y, antialias=len(x) <= _MOST_SMOOTH_POINTS)
        axes = self._scale()
        self._place_labels(*axes)
        self._mark_restarts(*axes)

    def _mark_restarts(self, x: Axis, y: Axis) -> None:
        times, colour = self.curve.restarts, theme().colours.muted
        top = y.low + (y.high - y.low) * _TICK_HEIGHT
        heights = np.tile([y.low, top], len(times))
        self.restarts.setData(np.repeat(times, 2), heights, connect="pairs", pen=colour)
        self.key.setText(self.curve.key, colour)
        self.key.setAnchor((1, 1))
        self.key.setPos(x.high, top)

    def _small_label(self) -> pg.TextItem:
        label, font = pg.TextItem(), self.font()
        font.setPointSizeF(font.pointSizeF() * 0.85)
        label.setFont(font)
        label.textItem.document().setDocumentMargin(1)
        return label

    def _add_faint_line(self) -> None:
        line, label = pg.PlotCurveItem(), self._small_label()
        for item, layer in ((line, -1), (label, 1)):
            item.setZValue(layer)
            self.plot.addItem(item)
        self._faint.append((line, label))

    def _restyle_lines(self) -> None:
        """The items are kept from run to run, since making them costs more than a frame."""
        colours = theme().colours
        while len(self._faint) < len(self.earlier):
            self._add_faint_line()
        for age, (line, label) in enumerate(self._faint):
            for item in (line, label):
                item.setVisible(age < len(self.earlier))
            if age < len(self.earlier):
                name, curve = self.earlier[-1 - age]
                faint = pg.mkPen(colours.faint, width=1, style=_DASHES[age % len(_DASHES)])
                line.setData(*_corners(curve, slice(None)), pen=faint, antialias=False)
                label.setText(shortened(name, 24), colours.muted)
                label.setPos(curve.x[-1], curve.y[-1])
        colour = QColor(theme().palette.series_colour(_COLOURS.get(self.name, 0)))
        self._ahead.setPen(colours.outline, width=2)
        self._line.setPen(QColor(colour), width=2)
        colour.setAlphaF(0.16)
        self._line.setBrush(colour)
        self._line.setFillLevel(None if self.name == BEST else 0)
        lines = [f"{name}: {curve.figure}".rstrip(": ") for name, curve in self.earlier[::-1]]
        self.setToolTip(tooltip("\n".join(["Earlier runs, in grey:", *lines])) if lines else "")

    def _scale(self) -> tuple[Axis, Axis]:
        curves = [self.curve, *(curve for _, curve in self.earlier)]
        right, top = max(c.x[-1] for c in curves), max(c.y.max() for c in curves)
        x = count_axis(right) if self.name == DEPTHS else time_axis(right)
        y = count_axis(top)
        if self.name == BEST:
            y = linear_axis([min(c.y.min() for c in curves), top], 3)
            margin = (y.high - y.low) * 0.06
            below = margin * (8 if self.curve.restarts else 1)  # Room for the ticks and their key.
            y = Axis(y.low - below, y.high + margin, y.ticks)
        if self.earlier:  # Room for the names above the lines.
            y = Axis(y.low, y.high + (y.high - y.low) * 0.16, y.ticks)
        width = self.fontMetrics().horizontalAdvance
        self.axes["bottom"].setTicks([x.ticks])
        self.axes["left"].setTicks([y.ticks])
        self.axes["left"].setWidth(max(width("8,888"), *(width(t) for _, t in y.ticks)) + 14)
        self.plot.setRange(xRange=(x.low, x.high), yRange=(y.low, y.high), padding=0)
        return x, y

    def _place_labels(self, x: Axis, y: Axis) -> None:
        """Above the end of each line, or lower down where that place is taken."""
        box = self.plot.boundingRect()
        taken: list[QRectF] = []
        for _, label in self._faint[: len(self.earlier)]:
            place = label.textItem.boundingRect()
            across = x.share(label.pos().x()) * box.width()
            down = (1 - y.share(label.pos().y())) * box.height()
            place.moveTo(max(0, across - place.width()), down - place.height())
            step = place.height() if down < box.height() / 2 else -place.height()
            while any(map(place.intersects, taken)):
                place.translate(0, step)
            taken.append(place)
            label.setAnchor(
                ((across - place.left()) / place.width(), (down - place.top()) / place.height())
            )


def _corners(curve: Curve, part: slice) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    x, y = curve.x[part], curve.y[part]
    return (np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]) if curve.steps else (x, y)
