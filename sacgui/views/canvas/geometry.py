"""Where every card, label and arc of a network lies, and what is under the pointer."""

import textwrap
from collections import Counter
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from sacgui.model.network import Network
from sacgui.views.canvas.cards import card_for
from sacgui.views.drawing.value_style import drawing_font
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.arc_overlaps import MOST_ARCS, MOST_VARIABLES, crosses
from sacgui.workspace.editing.document import Positions
from sacgui.workspace.editing.layout import MOST_LABELS
from sacgui.workspace.running.what_if import MOST_CONSTRAINTS_WITH_ARCS

Points = NDArray[np.float64]

MOST_TILES = 400
_LABEL_COLUMNS = 22
_MOST_ARCS_WITH_LABELS = 70
_OVERLAP_COST = 0.1
"""Of each unit by which a label covers something, where a hidden arc costs 1."""


def nearest_segment(starts: Points, ends: Points, point: QPointF, reach: float) -> int:
    """The index of the segment closest to a point, or -1 if none is within reach."""
    if not len(starts):
        return -1
    along, offset = ends - starts, np.array([point.x(), point.y()]) - starts
    t = ((offset * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-9)).clip(0, 1)
    distances = np.hypot(*(offset - along * t[:, None]).T)
    return int(distances.argmin()) if distances.min() <= reach else -1


def lines(starts: Points, ends: Points) -> list[QLineF]:
    return [QLineF(*line) for line in np.hstack([starts, ends]).tolist()]


class Label(NamedTuple):
    text: str
    width: float
    height: float


class Structure:
    """What does not depend on the positions. An arc joins a constraint to one of its variables."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.cards = [card_for(v.domain, len(v.name)) for v in network.variables]
        self.sizes = np.array([(card.width, card.height) for card in self.cards]).reshape(-1, 2)
        index = network.index
        self.arities = np.array([len(c.scope) for c in network.constraints], dtype=np.intp)
        self.arc_constraint = np.repeat(np.arange(len(self.arities)), self.arities)
        self.arc_variable = np.array(
            [index[name] for c in network.constraints for name in c.scope], dtype=np.intp
        )
        self.small = len(self.arities) <= MOST_CONSTRAINTS_WITH_ARCS
        """Whether constraints have a mark of their own, and arcs can be clicked."""
        self.labelled = (
            len(self.arities) <= MOST_LABELS and len(self.arc_variable) <= _MOST_ARCS_WITH_LABELS
        )
        self.card_zoom = 0.28 if self.labelled and len(self.cards) <= MOST_LABELS else 0.45
        """Below this zoom, variables become tiles or dots, and constraints lose their marks."""
        self._labels: dict[int, Label] = {}

    @cached_property
    def largest_card(self) -> tuple[float, float]:
        width, height = self.sizes.max(axis=0, initial=56).tolist()
        return width, height

    def label(self, constraint: int) -> Label:
        if constraint not in self._labels:
            text = constraint_text(self.network.constraints[constraint])
            first, joint, second = text.partition(" or " if " or " in text else " and ")
            if len(text) <= _LABEL_COLUMNS:
                rows = [text]
            elif 0 < len(note := self.network.current_source.note(constraint)) <= _LABEL_COLUMNS:
                rows = [" ".join(note.split())]
            elif joint and len(first) <= _LABEL_COLUMNS:
                rows = [first, shortened(joint.lstrip() + second, _LABEL_COLUMNS + 6)]
            else:
                rows = textwrap.wrap(text, _LABEL_COLUMNS, max_lines=2, placeholder="…")
            width = max(map(QFontMetricsF(drawing_font(14)).horizontalAdvance, rows)) + 16
            self._labels[constraint] = Label("\n".join(rows), width, 7 + 17 * len(rows))
        return self._labels[constraint]


class Geometry:
    def __init__(self, structure: Structure, positions: Positions) -> None:
        self.structure = structure
        names = structure.network.index
        self.centres = np.array([positions[name] for name in names], dtype=float).reshape(-1, 2)
        self.hubs = self._place_hubs()
        """Where each constraint's arcs meet."""
        self.arc_starts = self.hubs[structure.arc_constraint]
        self.arc_ends = self.centres[structure.arc_variable]

    @cached_property
    def bounds(self) -> QRectF:
        if not len(self.centres):
            return QRectF()
        half = self.structure.sizes / 2
        marks = self._mark_sizes() / 2
        corners = [self.centres - half, self.centres + half, self.hubs - marks, self.hubs + marks]
        points = np.vstack(corners)
        return QRectF(QPointF(*points.min(axis=0)), QPointF(*points.max(axis=0)))

    @cached_property
    def tile_size(self) -> Points:
        """A variable's size from afar: as large as its neighbours allow."""
        shape: Points = np.array(self.structure.largest_card).clip(90, 160) * 1.25
        shape[1] = min(shape)
        if not 1 < len(self.centres) <= MOST_TILES:
            return shape
        gaps = (np.abs(self.centres[:, None] - self.centres) / shape).max(axis=2)
        np.fill_diagonal(gaps, np.inf)
        return shape * min(1.2, max(0.5, 0.94 * float(gaps.min())))

    def tile_box(self, variable: int) -> QRectF:
        return QRectF(*(self.centres[variable] - self.tile_size / 2), *self.tile_size)

    def centre(self, variable: int) -> QPointF:
        return QPointF(*self.centres[variable])

    def card_box(self, variable: int) -> QRectF:
        return self.structure.cards[variable].box(self.centre(variable))

    def label_box(self, constraint: int) -> QRectF:
        (x, y), (_, width, height) = self.hubs[constraint], self.structure.label(constraint)
        return QRectF(x - width / 2, y - height / 2, width, height)

    def chip_box(self, value: int) -> QRectF | None:
        network = self.structure.network
        variable = network.index[network.value_at(value)[0]]
        chips = self.structure.cards[variable].chips
        position = value - int(network.offsets[variable])
        return chips[position].translated(self.centre(variable)) if chips else None

    def variables_in(self, box: QRectF) -> list[int]:
        middle, reach = box.center(), np.array([box.width(), box.height()])
        offsets = np.abs(self.centres - (middle.x(), middle.y()))
        touching = (offsets * 2 <= self.structure.sizes + reach).all(axis=1)
        return list(np.flatnonzero(touching).tolist())

    def variable_at(self, point: QPointF, reach: float) -> int:
        under = self.variables_in(QRectF(point, point))
        return under[-1] if under else nearest_segment(self.centres, self.centres, point, reach)

    def value_at(self, point: QPointF) -> int:
        for variable in self.variables_in(QRectF(point, point))[-1:]:
            for position, chip in enumerate(self.structure.cards[variable].chips):
                if chip.contains(point - self.centre(variable)):
                    return int(self.structure.network.offsets[variable]) + position
        return -1

    def constraint_at(self, point: QPointF, reach: float) -> int:
        """The constraint whose label or mark is there."""
        if self.structure.labelled:
            under = [c for c in range(len(self.hubs)) if self.label_box(c).contains(point)]
            return under[-1] if under else -1
        return nearest_segment(self.hubs, self.hubs, point, max(reach, 9))

    def arc_at(self, point: QPointF, reach: float) -> int:
        return nearest_segment(self.arc_starts, self.arc_ends, point, reach)

    def arc_tip(self, arc: int) -> QLineF:
        """An arc from its hub to the rim of its card."""
        start, end = self.arc_starts[arc], self.arc_ends[arc]
        half = self.structure.sizes[self.structure.arc_variable[arc]] / 2 + 1
        inside = min((half / np.maximum(np.abs(end - start), 1e-6)).min(), 0.99)
        return QLineF(*start, *(end + (start - end) * inside))

    def _mark_sizes(self) -> Points:
        structure, count = self.structure, len(self.structure.arities)
        if structure.labelled:
            return np.array([structure.label(c)[1:] for c in range(count)]).reshape(-1, 2)
        return np.full((count, 2), 12.0)

    def _place_hubs(self) -> Points:
        structure = self.structure
        hubs = np.zeros((len(structure.arities), 2))
        np.add.at(hubs, structure.arc_constraint, self.centres[structure.arc_variable])
        hubs /= np.maximum(structure.arities, 1)[:, None]
        if structure.small:
            self._keep_apart(hubs)
        return hubs

    def _keep_apart(self, hubs: Points) -> None:
        """Move each hub to the nearest place that no card and no earlier hub covers.

        On a small network, its arcs also keep clear of the cards.
        """
        structure, sizes = self.structure, self._mark_sizes()
        gap = 22 if structure.labelled else 4
        others = np.vstack([self.centres, hubs])
        extents = np.vstack([structure.sizes + gap, sizes]) + 6
        untangled = len(self.centres) <= MOST_VARIABLES and len(structure.arc_variable) <= MOST_ARCS
        seen: Counter[frozenset[str]] = Counter()
        for c, constraint in enumerate(structure.network.constraints):
            offsets = _AROUND
            if len(constraint.scope) == 2:
                first, second = (self.centres[structure.network.index[n]] for n in constraint.scope)
                offsets = _along(second - first, seen[frozenset(constraint.scope)])
                seen[frozenset(constraint.scope)] += 1
            known = len(self.centres) + c
            near = np.hypot(*(others[:known] - hubs[c]).T) < np.abs(offsets).max() * 1.5 + 300
            distances = np.abs((hubs[c] + offsets)[:, None] - others[:known][near])
            depths = (extents[:known][near] + sizes[c]) / 2 - distances
            overlaps = np.ceil(depths.min(axis=2).clip(0)).sum(axis=1)
            faults = overlaps * _OVERLAP_COST
            if untangled:
                faults += self._hidden_arcs(c, hubs[c] + offsets)
            hubs[c] = others[known] = hubs[c] + offsets[faults.argmin()]

    def _hidden_arcs(self, constraint: int, places: Points) -> NDArray[np.intp]:
        """For each place of a hub, how often its arcs would run behind a card."""
        own = self.structure.arc_variable[self.structure.arc_constraint == constraint]
        halves = self.structure.sizes / 2 + 2
        met = crosses(places[:, None, None], self.centres[own, None], self.centres, halves)
        return np.asarray((met & (own[:, None] != np.arange(len(halves)))).sum(axis=(1, 2)))


def _along(line: Points, parallels: int) -> Points:
    """Offsets for a binary constraint: first along its line, then ever further beside it."""
    normal = np.array([-line[1], line[0]]) / max(float(np.hypot(*line)), 1e-6)
    sides = (0, 1, -1, 2, -2, 3, -3, 4, -4)[min(parallels, 1) :]
    slides = (0, -0.08, 0.08, -0.16, 0.16, -0.24, 0.24)
    return np.array([line * t + normal * 32 * side for side in sides for t in slides])


_AROUND = np.array(
    sorted(
        ((x * 21.0, y * 17.0) for x in range(-6, 7) for y in range(-8, 9)),
        key=lambda offset: (np.hypot(*offset), offset[1]),
    )
)
