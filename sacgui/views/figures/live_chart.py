"""Draws a report's chart in the window, again and again as its data grows."""

import html
import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QColor, QPainterPath, QPolygonF, QResizeEvent
from PySide6.QtWidgets import QGraphicsPathItem

from sacgui.reports import charts
from sacgui.reports.axes import Axis, chart_axes, guides, placed
from sacgui.reports.images import write_chart
from sacgui.reports.text import shortened
from sacgui.views.theme import theme
from sacgui.views.widgets.chart import Plot

_LEAST_LINES = 12
_MOST_SMOOTH_POINTS = 100
"""Qt draws a wide antialiased line of many points very slowly."""


class Drawn(NamedTuple):
    """A series' items, from the bottom up."""

    spread: QGraphicsPathItem
    line: pg.PlotCurveItem
    markers: pg.ScatterPlotItem


class LiveChart(Plot):
    """A click on an entry of the legend hides or shows its line.

    One that is `tall_enough` asks for the height of its legend as well as that of its lines.
    """

    lines_toggled = Signal()

    def __init__(self, tall_enough: bool = False) -> None:
        super().__init__()
        self.chart = charts.Chart("", "", "", ())
        self.drawn: list[Drawn] = []
        self._guides = QGraphicsPathItem()
        self._tall_enough = tall_enough
        self._built_for: object = None
        self._entries: list[pg.PlotDataItem] = []
        self._legend = self._add_legend()
        self.axes["left"].setGrid(76)  # Its opacity, of 255.
        theme().changed.connect(self._draw)

    def show_chart(self, chart: charts.Chart, keep_hidden: bool = True) -> None:
        """With `keep_hidden`, lines that the user hid stay hidden while the series are the same."""
        same = [s.label for s in chart.series] == [s.label for s in self.chart.series]
        if keep_hidden and same:
            chart = replace(chart, hidden=self.chart.hidden)
        self.chart = chart
        self._draw()

    def content(self) -> charts.Chart:
        return self.chart

    def save_image(self, path: Path) -> None:
        write_chart(self.chart, path)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._draw()

    def _add_legend(self) -> pg.LegendItem:
        legend = pg.LegendItem(frame=False, horSpacing=6, verSpacing=-4)
        legend.mouseDragEvent = lambda event: event.ignore()
        self.grid.addItem(legend, 3, 0, 1, 3, Qt.AlignmentFlag.AlignHCenter)
        return legend

    def _draw(self) -> None:
        chart = self.chart
        names = [shortened(series.label, 32) for series in chart.series]
        widest = max(map(self.fontMetrics().horizontalAdvance, names), default=0)
        columns = max(1, min(len(names), (self.width() - 30) // (widest + 40)))
        wanted = (chart.x_label, chart.y_label, chart.style, names, columns, theme().palette)
        if wanted != self._built_for:
            self._built_for = wanted
            self._rebuild(names, columns)
        self.set_title(shortened(chart.title, max(60, self.width() // 11)) * chart.look.title)
        y = self._scale()
        for index, points in enumerate(placed(chart, y)):
            self._fill(index, points)
            for item in (*self.drawn[index], self._entries[index]):
                item.setVisible(index not in chart.hidden)
        self._guides.setPath(_path(guides(chart, y), closed=False))
        if self._tall_enough:  # Last, because it may resize the chart and so draw it again.
            lines = _LEAST_LINES + 1.4 * math.ceil(len(names) / columns)
            self.setMinimumHeight(round(self.fontMetrics().height() * lines))

    def _scale(self) -> Axis:
        """Returns the y axis."""
        letter = self.fontMetrics().horizontalAdvance("0")
        x, y = chart_axes(self.chart, (self.width() - 90) // letter)
        self.axes["bottom"].setTicks([x.ticks])
        self.axes["left"].setTicks([y.ticks])
        self.axes["left"].setWidth(letter * max(len(text) for _, text in y.ticks) + 34)
        self.plot.setRange(xRange=(x.low, x.high), yRange=(y.low, y.high), padding=0.05)
        return y

    def _rebuild(self, names: Sequence[str], columns: int) -> None:
        self.set_labels(shortened(self.chart.title, 60), self.chart.x_label, self.chart.y_label)
        for item in self.plot.addedItems[:]:
            self.plot.removeItem(item)
        self._entries = []
        self._guides = QGraphicsPathItem()
        self._guides.setPen(pg.mkPen(theme().palette.muted, style=Qt.PenStyle.DashLine))
        self.plot.addItem(self._guides)
        self._legend.clear()
        self._legend.setColumnCount(columns)
        self._legend.setLabelTextColor(theme().colours.text)
        self._legend.setLabelTextSize(f"{self.font().pointSize()}pt")
        self._legend.setVisible(bool(names))
        self.drawn = [self._add(index, name) for index, name in enumerate(names)]

    def _colour(self, index: int, opacity: float = 1) -> QColor:
        colour = QColor(theme().palette.series_colour(index))
        colour.setAlphaF(opacity)
        return colour

    def _add(self, index: int, name: str) -> Drawn:
        colour = self._colour(index)
        pen, symbol = pg.mkPen(colour, width=2), _path([charts.marker(index)], closed=True)
        if self.chart.marked and (pattern := charts.dashes(index)):
            pen.setDashPattern(list(pattern))
            pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        drawn = Drawn(
            QGraphicsPathItem(),
            pg.PlotCurveItem(pen=pen),
            pg.ScatterPlotItem(symbol=symbol, size=9, pen=colour, antialias=True),
        )
        for layer, item in enumerate(drawn):
            item.setZValue(layer)
            self.plot.addItem(item)
        hollow = self.chart.style == "scatter" and self.chart.series[index].hollow
        entry = pg.PlotDataItem(
            pen=pen if self.chart.joined else None,
            symbol=symbol,
            symbolSize=9,
            antialias=True,
        )
        # The legend reads these from the scatter, which an item without data never sets.
        entry.scatter.setPen(colour)
        entry.scatter.setBrush(QColor(theme().colours.surface) if hollow else colour)
        self._legend.addItem(entry, html.escape(name))
        self._entries.append(entry)
        entry.visibleChanged.connect(partial(self._follow_legend, index))
        return drawn

    def _follow_legend(self, index: int) -> None:
        """`chart` records what is hidden, so that an export is the chart on screen."""
        hidden = self.chart.hidden
        if index < len(self._entries) and self._entries[index].isVisible() == (index in hidden):
            self.chart = replace(self.chart, hidden=hidden ^ {index})
            self._draw()
            self.lines_toggled.emit()

    def _fill(self, index: int, points: Sequence[charts.Point]) -> None:
        chart, (spread, line, markers) = self.chart, self.drawn[index]
        corners = chart.path(points)
        smooth = chart.marked or len(corners) <= _MOST_SMOOTH_POINTS
        line.setData([x for x, _ in corners], [y for _, y in corners], antialias=smooth)
        marks = chart.marks(points)
        solid, hollow = pg.mkBrush(self._colour(index)), pg.mkBrush(theme().colours.surface)
        brushes = [hollow if point.hollow else solid for point in marks]
        markers.setData([p.x for p in marks], [p.y for p in marks], brush=brushes)
        band, whiskers = chart.spread(points)
        colour = self._colour(index, 0.14 if band else 0.5)
        spread.setPath(_path([band] if band else whiskers, closed=bool(band)))
        spread.setBrush(pg.mkBrush(colour if band else None))
        spread.setPen(pg.mkPen(None) if band else pg.mkPen(colour, width=2))


def _path(outlines: Sequence[charts.Outline], closed: bool) -> QPainterPath:
    path = QPainterPath()
    for outline in outlines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in outline]))
        if closed:
            path.closeSubpath()
    return path
