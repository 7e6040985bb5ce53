"""Draws a report's bars in the window, each with its figure, again and again as they grow."""

import pyqtgraph as pg

from sacgui.reports.charts import Bars
from sacgui.views.theme import theme
from sacgui.views.widgets.chart import Plot

_LABEL_GAP = 18
"""The axis keeps some of its width for itself."""


class LiveBars(Plot):
    def __init__(self) -> None:
        super().__init__(("left", "right"))
        self._bars, self._longest = Bars("", ()), 0.0
        self._names: list[str] | None = None
        self.drawn = pg.BarGraphItem(x0=[0], y=[0], height=0.6, width=[0], pen=pg.mkPen(None))
        self.plot.addItem(self.drawn)
        self.plot.invertY()
        for axis in self.axes.values():
            axis.setStyle(tickLength=0, hideOverlappingLabels=False)
            axis.setTickPen(pg.mkPen(None))
        self.grid.setContentsMargins(4, 4, 4, 8)
        self.axes["right"].setPen(pg.mkPen(None))
        self._draw()
        theme().changed.connect(self._draw)

    def show_bars(self, bars: Bars, longest: float) -> None:
        """The axis reaches `longest`, so that it stands still while the timeline moves."""
        self._bars, self._longest = bars, longest
        self._draw()

    def content(self) -> Bars:
        return self._bars

    def _draw(self) -> None:
        bars = self._bars.bars
        self.set_title(self._bars.title)
        if (names := [bar.label for bar in bars]) != self._names:
            self._names = names
            axis = self.axes["left"]
            axis.setTicks([list(enumerate(names))])
            axis.setWidth(
                max(map(self.fontMetrics().horizontalAdvance, names), default=0) + _LABEL_GAP
            )
        widths = [bar.size for bar in bars] or [0.0]
        brushes = [bar.fill(theme().palette) for bar in bars] or None
        places = list(range(len(widths)))
        self.drawn.setOpts(x0=[0] * len(widths), y=places, width=widths, brushes=brushes)
        figures = self.axes["right"]
        figures.setTicks([list(enumerate(bar.text for bar in bars))])
        figures.setTextPen(theme().colours.text)
        texts = ["88.8 ms", *(bar.text for bar in bars)]
        figures.setWidth(max(map(self.fontMetrics().horizontalAdvance, texts)) + _LABEL_GAP // 2)
        self.plot.setRange(
            xRange=(0, self._longest or 1), yRange=(-0.5, len(widths) - 0.5), padding=0
        )
