"""The shape of a variable's card, and how it is drawn."""

import math
from dataclasses import dataclass
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from sacgui.model.domains import Domain
from sacgui.reports.palette import text_on
from sacgui.views.drawing.tally import Status, Tally, status_ink
from sacgui.views.drawing.value_style import (
    blend,
    draw_chip,
    draw_fitted,
    draw_strip,
    drawing_font,
    pen,
    state_colour,
)
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import shortened
from sacgui.workspace.display.frame import ValueState

MOST_CHIPS = 30
_PAD, _GAP, _CHIP, _HEADER = 7.0, 3.0, 24.0, 26.0


@dataclass(frozen=True)
class Card:
    """A name above a grid of values, or above a summary when there are too many of them."""

    width: float
    height: float
    texts: tuple[str, ...]
    chips: tuple[QRectF, ...]
    """Relative to the card's centre."""

    def box(self, centre: QPointF) -> QRectF:
        corner = centre - QPointF(self.width, self.height) / 2
        return QRectF(corner.x(), corner.y(), self.width, self.height)


@lru_cache(maxsize=512)
def card_for(domain: Domain, name_length: int) -> Card:
    least = min(name_length, 20) * 9.5 + 2 * _PAD
    if not 0 < len(domain) <= MOST_CHIPS:
        return Card(max(least, 112), 68, (), ())
    texts = tuple(shortened(str(value), 12) for value in domain)
    metrics = QFontMetricsF(drawing_font(14))
    chip = max(_CHIP, max(map(metrics.horizontalAdvance, texts)) + 8)
    in_one_row = len(texts) <= 5 and len(texts) * chip < 160
    rows = 1 if in_one_row else max(2, math.isqrt(len(texts)))
    columns = math.ceil(len(texts) / rows)
    across = columns * (chip + _GAP) - _GAP
    height = _HEADER + math.ceil(len(texts) / columns) * (_CHIP + _GAP) - _GAP + _PAD
    chips = tuple(
        QRectF(
            i % columns * (chip + _GAP) - across / 2,
            i // columns * (_CHIP + _GAP) + _HEADER - height / 2,
            chip,
            _CHIP,
        )
        for i in range(len(texts))
    )
    return Card(max(least, across + 2 * _PAD, 56), height, texts, chips)


def draw_card(painter: QPainter, card: Card, centre: QPointF, tally: Tally, variable: int) -> None:
    colours, box, states = theme().colours, card.box(centre), tally.states(variable)
    _draw_back(painter, box, 9, tally.colour(variable))
    painter.setPen(QColor(colours.text))
    painter.setFont(drawing_font(14, bold=True))
    header = QRectF(box.left(), box.top() + 1, box.width(), _HEADER - 1)
    name = shortened(tally.network.variables[variable].name, 20)
    painter.drawText(header, Qt.AlignmentFlag.AlignCenter, name)
    painter.setFont(drawing_font(14))
    if not card.chips:
        _draw_summary(painter, box.adjusted(_PAD, _HEADER - 2, -_PAD, -_PAD), tally, variable, 9)
    for chip, value, state in zip(card.chips, card.texts, states.tolist(), strict=False):
        draw_chip(painter, chip.translated(centre), state, value)


def draw_tile(painter: QPainter, box: QRectF, tally: Tally, variable: int, least: float) -> None:
    """A card from afar, in pixels: its name, and what is left in words no smaller than `least`."""
    height, name = box.height(), tally.network.variables[variable].name
    _draw_back(painter, box, height / 10)
    header = QRectF(box.left(), box.top(), box.width(), height * 0.38)
    size, ink = max(least, height * 0.27), theme().colours.text
    named = any(
        draw_fitted(painter, header, text, size, ink, least=least, margin=0.04)
        for text in (name, name.replace("][", ","), shortened(name, 6))
    )
    pad = height * 0.08
    inner = box.adjusted(pad, header.height() if named else pad, -pad, -pad)
    _draw_summary(painter, inner, tally, variable, least)


def _draw_back(painter: QPainter, box: QRectF, radius: float, hue: str = "") -> None:
    """`hue` is the colour that the variable's last value is named after."""
    colours = theme().colours
    painter.setPen(pen(colours.outline, 1, fixed=True))
    painter.setBrush(QColor(blend(colours.chrome, hue, 0.3) if hue else colours.chrome))
    painter.drawRoundedRect(box, radius, radius)


def _draw_summary(
    painter: QPainter, box: QRectF, tally: Tally, variable: int, least: float
) -> None:
    """The last value, large; or else a few words over a bar of the values' states."""
    status, height = int(tally.status[variable]), box.height()
    if status >= Status.GIVEN:
        ink = status_ink(status)
        tested = status == Status.TESTED
        if fill := state_colour(ValueState.TESTED) if tested else tally.colour(variable):
            painter.fillRect(box, QColor(fill))
            ink = text_on(fill)
        text, bold = tally.text(variable), status != Status.IMPLIED
        draw_fitted(painter, box, text, height * 0.85, ink, margin=0, bold=bold, italic=not bold)
        return
    above, ink = box.adjusted(0, 0, 0, -height * 0.25), theme().colours.muted
    size = max(least, height * 0.48)
    written = any(
        draw_fitted(painter, above, text, size, ink, least=smallest, margin=0)
        for text, smallest in (
            (tally.text(variable), max(least, size * 0.75)),
            (tally.text(variable, brief=True), least),
        )
    )
    draw_strip(
        painter, box.adjusted(0, height * (0.8 if written else 0.55), 0, 0), tally.states(variable)
    )
