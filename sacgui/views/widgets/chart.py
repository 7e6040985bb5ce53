"""A pyqtgraph plot in the window's style."""

import html
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QGraphicsGridLayout, QSizePolicy

from sacgui.reports.charts import Bars, Chart
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import column
from sacgui.views.widgets.images import Picture

_AXIS_CELLS = {"left": (1, 0), "bottom": (2, 1), "right": (1, 2)}
_TITLE_HEIGHT = 22


class Plot(Picture):
    """Draw in `plot`, a pyqtgraph ViewBox. Recolour your own curves on `theme().changed`.

    `grid` holds it, the title and the `axes` in three rows and three columns. A pyqtgraph PlotItem
    would do that too, but it builds a hidden menu of 70 widgets, which it never deletes.
    """

    def __init__(self, sides: Sequence[str] = ("left", "bottom")) -> None:
        super().__init__()
        self._view, whole = pg.GraphicsView(self), pg.GraphicsWidget()
        self._view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.grid = QGraphicsGridLayout(whole)
        self.grid.setContentsMargins(4, 4, 14, 2)
        self.grid.setSpacing(0)
        self._title = pg.LabelItem(parent=whole)
        self.grid.addItem(self._title, 0, 1)
        self.plot = pg.ViewBox(whole, enableMouse=False, enableMenu=False)
        self.plot.disableAutoRange()
        self.grid.addItem(self.plot, 1, 1)
        self.axes = {side: pg.AxisItem(side, linkView=self.plot, parent=whole) for side in sides}
        for side, axis in self.axes.items():
            axis.setZValue(0.5)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickLength=3)
            self.grid.addItem(axis, *_AXIS_CELLS[side])
        self.grid.setRowStretchFactor(1, 100)
        self.grid.setColumnStretchFactor(1, 100)
        self._view.setCentralItem(whole)
        self.setLayout(column(self._view))
        self.set_labels()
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
        self._title.setText(title, color=theme().colours.text, size=size, bold=True)
        self._title.setVisible(bool(title))
        self._title.setMaximumHeight(_TITLE_HEIGHT if title else 0)
        self.grid.setRowFixedHeight(0, _TITLE_HEIGHT if title else 0)

    def _restyle(self) -> None:
        colours = theme().colours
        _, x_label, y_label = map(html.escape, self._labels)
        self._view.setBackground(colours.surface)
        self._show_title()
        for side, axis in self.axes.items():
            axis.setPen(colours.outline)
            axis.setTextPen(colours.muted)
            if text := {"bottom": x_label, "left": y_label}.get(side):
                axis.setLabel(text, color=colours.muted)
            else:
                axis.showLabel(False)
