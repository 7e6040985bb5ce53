"""Sets the values of the inconsistency graph around a ring, and joins them."""

import math
from itertools import combinations

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from sacgui.model.network import Network
from sacgui.views.drawing.value_style import drawing_font
from sacgui.views.values.neighbourhood import Shown, reduced
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.editing.pairs import conflicts

_STRETCH = 1.55
"""The ring is this much wider than tall."""


class Ring:
    """Values are known here by their place in `numbers`."""

    def __init__(self, network: Network, shown: Shown) -> None:
        self.variables = list(shown)
        self.spans: list[range] = []
        numbers: list[int] = []
        for i, positions in shown.items():
            self.spans.append(range(len(numbers), len(numbers) + len(positions)))
            numbers += (network.offsets[i] + positions).tolist()
        self.numbers = np.array(numbers, dtype=np.intp)
        self.texts = [shortened(str(network.value_at(number)[1]), 8) for number in numbers]
        widest = max(map(QFontMetricsF(drawing_font(13)).horizontalAdvance, self.texts), default=0)
        self.size = max(26.0, widest + 8)
        self._place()
        self._join(reduced(network, shown))

    def chip_box(self, place: int) -> QRectF:
        (x, y), height = self.points[place], min(self.size, 26.0)
        return QRectF(x - self.size / 2, y - height / 2, self.size, height)

    def _place(self) -> None:
        """At even steps along an ellipse, with a gap after each variable."""
        gap = max(1.6, (16 - len(self.numbers)) / max(len(self.spans), 1))
        slots = [place + gap * k for k, span in enumerate(self.spans) for place in span]
        total = len(self.numbers) + gap * len(self.spans)
        turns = np.linspace(0, 2 * math.pi, 721) + math.pi
        outline = np.stack([np.cos(turns) * _STRETCH, np.sin(turns)], axis=1)
        lengths = np.concatenate([[0], np.hypot(*np.diff(outline, axis=0).T).cumsum()])
        outline *= total * (self.size + 5) / lengths[-1]

        def at(steps: list[float]) -> np.ndarray[tuple[int, ...], np.dtype[np.float64]]:
            first_middle = (len(self.spans[0]) - 1) / 2 if self.spans else 0
            along = (np.array(steps) - first_middle) % total / total * lengths[-1]
            return np.stack([np.interp(along, lengths, axis) for axis in outline.T], axis=1)

        self.points = at(slots)
        middles = at([(s.start + s.stop - 1) / 2 + gap * k for k, s in enumerate(self.spans)])
        self.name_size = max(15, round(float(outline[:, 1].max()) / 13))
        normals = middles / (_STRETCH**2, 1)
        normals /= np.maximum(np.hypot(*normals.T), 1e-9)[:, None]
        self.name_anchors = middles + normals * (self.size / 2 + 12)
        self.name_normals = normals
        reach = outline.max(axis=0) + self.size / 2 + 12 + self.name_size * np.array([3.5, 1.3])
        self.bounds = QRectF(QPointF(*-reach), QPointF(*reach))

    def _join(self, network: Network) -> None:
        found = conflicts(network, network.index)
        self.conflicting = np.zeros((len(self.numbers),) * 2, dtype=bool)
        self.constrained = self.conflicting.copy()
        for (i, a), (j, b) in combinations(enumerate(self.spans), 2):
            if (i, j) in found:
                self.conflicting[a.start : a.stop, b.start : b.stop] = found[i, j]
                self.constrained[a.start : a.stop, b.start : b.stop] = True
        self.conflicting |= self.conflicting.T
        self.constrained |= self.constrained.T
