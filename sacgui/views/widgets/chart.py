"""A pyqtgraph plot in the window's style."""

import html

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QWidget

from sacgui.reports.charts import Bars, Chart
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import column
from sacgui.views.widgets.images import Picture


class Plot(Picture):
    """`plot` is the pyqtgraph PlotItem. Recolour your own curves on `theme().changed`."""

    def __init__(
        self, title: str = "", x_label: str = "", y_label: str = "", parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self._view = pg.PlotWidget(self, enableMenu=False)
        self.plot = self._view.getPlotItem()
        self.plot.setMouseEnabled(False, False)
        self.plot.hideButtons()
        self.plot.layout.setContentsMargins(4, 4, 14, 2)
        for side in ("left", "bottom"):
            axis = self.plot.getAxis(side)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickLength=3)
        self.setLayout(column(self._view))
        self.set_labels(title, x_label, y_label)
        theme().changed.connect(self._restyle)

    def set_labels(self, title: str = "", x_label: str = "", y_label: str = "") -> None:
        """All three are plain text."""
        self._labels = (title, x_label, y_label)
        self.setAccessibleName(title or y_label)
        self._restyle()

    def set_title(self, title: str) -> None:
        """Cheap enough to call on every frame."""
        if title != self._labels[0]:
            self._labels = (title, *self._labels[1:])
            self.setAccessibleName(title)
            self._show_title()

    def content(self) -> Chart | Bars:
        """What is on screen, to be laid out anew for a paper."""
        raise NotImplementedError

    def draw(self, painter: QPainter) -> None:
        self._view.scene().prepareForPaint()
        self._view.scene().render(painter, QRectF(self.rect()), QRectF(self._view.sceneRect()))

    def _show_title(self) -> None:
        title, size = html.escape(self._labels[0]), f"{self.font().pointSize()}pt"
        self.plot.setTitle(title or None, color=theme().colours.text, size=size, bold=True)
        if title:
            self.plot.titleLabel.setMaximumHeight(22)
            self.plot.layout.setRowFixedHeight(0, 22)

    def _restyle(self) -> None:
        colours = theme().colours
        _, x_label, y_label = map(html.escape, self._labels)
        self._view.setBackground(colours.surface)
        self._show_title()
        for side, text in (("bottom", x_label), ("left", y_label)):
            axis = self.plot.getAxis(side)
            axis.setPen(colours.outline)
            axis.setTextPen(colours.muted)
            axis.setLabel(text or None, color=colours.muted)
