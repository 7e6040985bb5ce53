"""Lays panels out in rows, as large as the view allows."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF

from sacgui.views.grid.panel import TITLE, Panel

_GAP = 14, 8


class Packing(NamedTuple):
    bounds: QRectF
    zoom: float
    unit: float
    """The length in the drawing of one pixel of a label or a title."""

    @property
    def label_scale(self) -> float:
        """The size of the labels when fitted, where 1 is their usual size."""
        return self.unit * self.zoom


def pack(panels: Sequence[Panel], room: QSizeF, largest_zoom: float) -> Packing:
    """Sets each panel's origin. Labels keep their size on screen, unless they would take it all."""
    width, height = max(room.width(), 50), max(room.height(), 50)
    scale = min(1.5, max(1.0, min(width / 560, height / 380)))
    while True:
        low, high = 1e-6, largest_zoom
        for _ in range(16):
            zoom = (low * high) ** 0.5
            size = _arrange(panels, width / zoom, scale / zoom)
            fits = size.width() * zoom <= width and size.height() * zoom <= height
            low, high = (zoom, high) if fits else (low, zoom)
        size = _arrange(panels, width / low, scale / low)
        filled = sum(panel.width * panel.height for panel in panels) * low**2 / (width * height)
        if filled > 0.15 or low > 0.3 or scale < 0.02:
            return Packing(QRectF(QPointF(), size), low, scale / low)
        scale *= 0.75 if scale > 0.3 else 0.4


def _arrange(panels: Sequence[Panel], width: float, unit: float) -> QSizeF:
    """Left to right, and under the panel before where the row is tall enough for both."""
    across, down = _GAP[0] * unit, _GAP[1] * unit
    top = bottom = left = right = foot = widest = 0.0
    for panel in panels:
        wide = max(panel.width + (panel.left_margin + panel.right_margin) * unit, 44 * unit)
        head = (TITLE + panel.header) * unit
        tall = panel.height + head
        if right and foot + down + tall <= bottom and left + wide <= width:
            y = foot + down
        elif right and right + across + wide <= width:
            left, y = right + across, top
        else:
            top = y = bottom + down if right else 0.0
            left = right = 0.0
        panel.origin = QPointF(left + panel.left_margin * unit, y + head)
        right, foot = max(right, left + wide), y + tall
        bottom, widest = max(bottom, foot), max(widest, right)
    return QSizeF(widest, bottom)
