"""Draws a network, with less detail the more of it is in view."""

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from sacgui.views.canvas.cards import draw_card, draw_tile
from sacgui.views.canvas.geometry import MOST_TILES, Geometry, lines
from sacgui.views.drawing.tally import Tally
from sacgui.views.drawing.value_style import dim, draw_ring, drawing_font, pen, state_colour
from sacgui.views.theme import theme
from sacgui.workspace.display.frame import ValueState
from sacgui.workspace.display.selection import Selection

_LEAST_TILE, _LEAST_TYPE = 27, 7.5
"""In device pixels."""
_MOST_CARDS = 260
_MOST_SMOOTH_LINES = 1500
_MOST_LINES = 10_000
_MOST_PIES = 1200
_MOST_NAMED = 4


def draw_edges(painter: QPainter, geometry: Geometry, visible: QRectF, fewer_lines: bool) -> None:
    """Every constraint as a thin line. A huge network shows an even sample of them."""
    structure, colours = geometry.structure, theme().colours
    starts, ends = geometry.arc_starts, geometry.arc_ends
    if not structure.small:
        # Binary constraints are straight there, so one line does for both arcs.
        binary = np.flatnonzero(structure.arities[structure.arc_constraint] == 2)
        starts = starts.copy()
        starts[binary[::2]] = ends[binary[1::2]]
        starts, ends = (np.delete(points, binary[1::2], axis=0) for points in (starts, ends))
    low, high = visible.topLeft(), visible.bottomRight()
    seen = (np.maximum(starts, ends) >= (low.x(), low.y())).all(axis=1)
    seen &= (np.minimum(starts, ends) <= (high.x(), high.y())).all(axis=1)
    stride = int(seen.sum()) // (_MOST_SMOOTH_LINES if fewer_lines else _MOST_LINES) + 1
    starts, ends = starts[seen][::stride], ends[seen][::stride]
    painter.save()
    if structure.labelled:
        painter.setPen(pen(colours.faint, 1.6))
    else:
        colour = QColor(colours.faint)
        # The more of the view the lines would cover, the fainter each one is.
        ink = (
            np.hypot(*(ends - starts).T).clip(max=visible.width()).sum() / painter.transform().m11()
        )
        cover = ink / max(visible.width() * visible.height(), 1.0)
        colour.setAlphaF(min(0.7, max(0.06, 0.4 / (0.5 + 2 * cover))))
        painter.setPen(pen(colour.name(QColor.NameFormat.HexArgb), 0, fixed=True))
    painter.drawLines(lines(starts, ends))
    painter.restore()


class Painting:
    """One pass over everything that lies on top of the edges."""

    def __init__(
        self, painter: QPainter, geometry: Geometry, tally: Tally, selection: Selection, zoom: float
    ) -> None:
        self._painter, self._geometry, self._frame = painter, geometry, tally.frame
        self._tally, self._sharpness = tally, painter.device().devicePixelRatioF()
        self._selection, self._zoom = selection, zoom
        self._structure = geometry.structure
        self._network = geometry.structure.network
        self._colours = theme().colours

    def draw(self, visible: QRectF, hovered_arc: int) -> None:
        shown = self._geometry.variables_in(visible)
        as_cards = self._zoom >= self._structure.card_zoom and len(shown) <= _MOST_CARDS
        tile = self._geometry.tile_size[1] * self._zoom * self._sharpness
        tiled = len(shown) <= MOST_TILES and tile >= _LEAST_TILE
        constraints = set(range(len(self._structure.arities) if as_cards else 0))
        if involved := self._frame.involved:
            lit = {constraint for constraint, _ in self._frame.arcs}
            self._draw_variables([i for i in shown if i not in involved], as_cards, tiled)
            self._draw_constraints(constraints - lit)
            dim(self._painter, [visible])
            shown, constraints = [i for i in shown if i in involved], constraints & lit
        self._draw_lit_arcs(hovered_arc, as_cards)
        self._draw_variables(shown, as_cards, tiled)
        self._draw_constraints(constraints)
        self._draw_rings(as_cards, tiled)

    def _draw_variables(self, shown: list[int], as_cards: bool, tiled: bool) -> None:
        if as_cards:
            for i in shown:
                card = self._structure.cards[i]
                draw_card(self._painter, card, self._geometry.centre(i), self._tally, i)
        elif tiled:
            self._draw_tiles(shown)
        else:
            self._draw_dots(shown)

    def _arcs_among(self, pairs: set[tuple[int, int]] | frozenset[tuple[int, int]]) -> list[int]:
        structure = self._structure
        near = np.flatnonzero(np.isin(structure.arc_constraint, [c for c, _ in pairs])).tolist()
        return [
            a for a in near if (structure.arc_constraint[a], structure.arc_variable[a]) in pairs
        ]

    def _draw_lit_arcs(self, hovered: int, arrows: bool) -> None:
        structure, geometry, selection = self._structure, self._geometry, self._selection
        chosen = list(selection.constraints)
        if len(selection.variables) == 1 and selection.value < 0:
            own = structure.arc_variable == self._network.index[selection.variables[0]]
            chosen = structure.arc_constraint[own].tolist()
        lit = [constraint for constraint, _ in self._frame.arcs]
        for constraints, colour in (
            (list(self._frame.off), self._colours.surface),
            (list(self._frame.clash), self._colours.danger),
            (chosen, self._colours.accent),
            (lit, self._colours.danger if self._frame.failing else self._colours.text),
        ):
            arcs = np.flatnonzero(np.isin(structure.arc_constraint, constraints))
            width = 2 if len(arcs) < 60 and arrows else 1 if len(arcs) < 200 else 0
            arcs = arcs[:: len(arcs) // _MOST_SMOOTH_LINES + 1]
            # Dashes of the background's colour break up the line of a constraint that is off.
            off = colour == self._colours.surface
            self._painter.setPen(pen(colour, width, fixed=True, dashed=off))
            self._painter.drawLines(lines(geometry.arc_starts[arcs], geometry.arc_ends[arcs]))
        if arrows:
            for arc in self._arcs_among(self._frame.pending):
                self._draw_arrow(arc, self._colours.accent, dashed=True)
            for arc in self._arcs_among(self._frame.arcs):
                self._draw_arrow(arc, self._colours.text)
            if hovered >= 0:
                self._draw_arrow(hovered, self._colours.accent)

    def _draw_arrow(self, arc: int, colour: str, dashed: bool = False) -> None:
        line = self._geometry.arc_tip(arc)
        unit = (line.p2() - line.p1()) / max(line.length(), 1e-6)
        base, side = line.p2() - unit * 12, QPointF(-unit.y(), unit.x()) * 6.5
        self._painter.setPen(pen(colour, 2.5 if dashed else 3.5, dashed=dashed))
        self._painter.drawLine(QLineF(line.p1(), base))
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(QColor(colour))
        self._painter.drawPolygon(QPolygonF([line.p2(), base + side, base - side]))

    def _dot_radius(self) -> float:
        return max(min(self._structure.largest_card) * 0.62, 2.5 / self._zoom)

    def _dot_box(self, variable: int) -> QRectF:
        radius, (x, y) = self._dot_radius(), self._geometry.centres[variable]
        return QRectF(x - radius, y - radius, 2 * radius, 2 * radius)

    def _draw_tiles(self, shown: list[int]) -> None:
        painter, least = self._painter, _LEAST_TYPE / self._sharpness
        painter.save()
        painter.scale(1 / self._zoom, 1 / self._zoom)
        for i in shown:
            box = self._geometry.tile_box(i)
            pixels = QRectF(box.topLeft() * self._zoom, box.size() * self._zoom)
            draw_tile(painter, pixels, self._tally, i, least)
        painter.restore()

    def _draw_dots(self, shown: list[int]) -> None:
        """Each variable as a pie of its values' states; in a crowd, as its commonest state."""
        painter, radius = self._painter, self._dot_radius()
        sizes = np.diff(self._network.offsets)
        kinds = max(ValueState) + 1
        keys = np.repeat(np.arange(len(sizes)) * kinds, sizes) + self._frame.states
        counts = np.bincount(keys, minlength=len(sizes) * kinds).reshape(-1, kinds)[shown]
        corners = self._geometry.centres[shown] - radius
        painter.setPen(Qt.PenStyle.NoPen)
        if len(shown) > _MOST_PIES:
            for state in range(kinds):
                painter.setBrush(QColor(state_colour(state)))
                places = corners[counts.argmax(axis=1) == state][:_MOST_LINES].tolist()
                painter.drawRects([QRectF(x, y, radius * 1.6, radius * 1.6) for x, y in places])
            return
        turns = counts.cumsum(axis=1) * 5760 // np.maximum(sizes[shown], 1)[:, None]
        # Each state's pie starts at the top and covers those of the later states.
        for state in reversed(range(kinds)):
            painter.setBrush(QColor(state_colour(state)))
            rows = counts[:, state] > 0
            for (x, y), turn in zip(
                corners[rows].tolist(), turns[rows, state].tolist(), strict=True
            ):
                box = QRectF(x, y, 2 * radius, 2 * radius)
                if turn == 5760:
                    painter.drawEllipse(box)
                else:
                    painter.drawPie(box, 1440, turn)
        for variable, (x, y) in zip(shown, corners.tolist(), strict=True):
            if colour := self._tally.colour(variable):
                painter.setBrush(QColor(colour))
                painter.drawEllipse(QRectF(x, y, 2 * radius, 2 * radius))

    def _draw_constraints(self, wanted: set[int]) -> None:
        painter, structure, colours = self._painter, self._structure, self._colours
        everyone = range(len(structure.arities))
        lit = {constraint for constraint, _ in self._frame.arcs if constraint in everyone}
        chosen = set(self._selection.constraints)
        if structure.small and not structure.labelled:
            painter.setPen(pen(colours.faint, 1, fixed=True))
            for c in wanted:
                x, y = self._geometry.hubs[c].tolist()
                painter.setBrush(QColor(colours.accent if c in chosen else colours.surface))
                painter.drawRoundedRect(QRectF(x - 6, y - 6, 12, 12), 3, 3)
        named = everyone if structure.labelled else lit if len(lit) <= _MOST_NAMED else ()
        painter.setFont(drawing_font(14))
        for c in wanted & {*named, *(chosen if len(chosen) <= _MOST_NAMED else ())}:
            selected = c in chosen
            fill = colours.primary if selected else colours.text if c in lit else colours.surface
            ink = "#ffffff" if selected else colours.surface if c in lit else colours.text
            fill = colours.danger if c in lit and self._frame.failing else fill
            box = self._geometry.label_box(c)
            rim = colours.outline if fill == colours.surface else fill
            if c in self._frame.clash and fill == colours.surface:
                fill, rim = colours.danger_tint, colours.danger
            painter.setPen(pen(rim, 1, fixed=True, dashed=c in self._frame.off))
            painter.setBrush(QColor(fill))
            painter.drawRoundedRect(box, 12, 12)
            painter.setPen(QColor(ink))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, structure.label(c).text)
            if c in self._frame.off:
                middle = box.center().y()
                painter.drawLine(QLineF(box.left() + 6, middle, box.right() - 6, middle))

    def _draw_rings(self, as_cards: bool, tiled: bool) -> None:
        geometry, colours, radius = self._geometry, self._colours, self._dot_radius()
        ringed = [(self._frame.wiped, colours.danger)] if self._frame.wiped >= 0 else []
        if not as_cards:  # From afar, lines alone are easily missed.
            clashing = np.isin(self._structure.arc_constraint, list(self._frame.clash))
            involved = np.unique(self._structure.arc_variable[clashing])[:_MOST_PIES]
            ringed += [(x, colours.danger) for x in involved.tolist()]
        for value in (self._selection.value, self._frame.marked):
            chip = geometry.chip_box(value) if value >= 0 and as_cards else None
            if chip is not None:
                draw_ring(self._painter, chip.adjusted(-1.5, -1.5, 1.5, 1.5), colours.text)
            elif value >= 0:
                ringed.append((self._network.index[self._network.value_at(value)[0]], colours.text))
        lit = [*np.flatnonzero(self._selection.lit).tolist(), *self._frame.argued][:_MOST_PIES]
        ringed = [(variable, colours.accent) for variable in lit] + ringed
        for variable, colour in ringed:
            if as_cards:
                draw_ring(self._painter, geometry.card_box(variable), colour, 9)
            elif tiled:
                draw_ring(self._painter, geometry.tile_box(variable), colour, 9, 1.5)
            else:
                draw_ring(self._painter, self._dot_box(variable), colour, radius, 1.5)
