"""How a value is coloured and drawn, the same in every view."""

from collections.abc import Iterable
from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QGuiApplication,
    QImage,
    QPaintEngine,
    QPainter,
    QPainterPath,
    QPen,
)

from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.reports.beyond_ac import STRONGER_RULES
from sacgui.reports.palette import blend as blend
from sacgui.reports.palette import text_on
from sacgui.views.theme import Colours, theme
from sacgui.workspace.display.frame import ValueState

STATE_LABELS: dict[int, str] = {
    **{int(cause): text for cause, text in CAUSE_LABELS.items()},
    ValueState.FILTERED: "Removed for another reason",
    ValueState.LOST: "Ruled out by the choice",
    ValueState.TESTED: "Under test",
    ValueState.SOLUTION: "In the solution",
    ValueState.DECIDED: "Decided",
    ValueState.GOING: "Goes in this step",
}
ASSUMED = (ValueState.TESTED, ValueState.DECIDED)
IN_DOMAIN = (Cause.ALIVE, *ASSUMED, ValueState.SOLUTION)
"""The states of the values that are still in their domain."""
_STRIKING = (*STRONGER_RULES, ValueState.GOING)
"""The removed values that do not fade."""
_CENTRED = Qt.AlignmentFlag.AlignCenter.value | Qt.TextFlag.TextDontClip.value
_MOST_IN_STRIP = 5000
MARK, _MOST_MARKS = 7, 1500
"""The width of a dot in pixels, and how many may be in view before they would hide the rest."""


def in_domain(states: NDArray[np.uint8]) -> NDArray[np.bool_]:
    found = np.zeros(states.shape, dtype=bool)
    for state in IN_DOMAIN:  # Far faster than a table, which would widen every byte to an index.
        found |= states == np.uint8(state)
    return found


def state_hue(state: int) -> str:
    """A state's colour at full strength, as in the charts. It is for thin marks."""
    palette, colours = theme().palette, theme().colours
    if state < len(Cause):
        return palette.causes[Cause(state)]
    special = dict.fromkeys((ValueState.FILTERED, ValueState.LOST), colours.faint)
    special |= dict.fromkeys(ASSUMED, palette.under_test) | {ValueState.GOING: colours.danger}
    return special.get(ValueState(state), colours.success)


def state_colour(state: int) -> str:
    """What fills a value: what is left stands out, and what has gone fades into the page."""
    if state in IN_DOMAIN:
        return state_hue(state)
    if state < len(Cause):
        return theme().palette.fill(Cause(state))
    return blend(theme().colours.surface, state_hue(state), 0.12)


def distant_colour(state: int) -> str:
    """For a value too small to read. What a rule stronger than AC removed does not fade."""
    return state_hue(state) if state in _STRIKING else state_colour(state)


@cache
def _named_colours() -> dict[str, str]:
    """The names of CSS, with calmer shades for the commonest, whose text must stay legible."""
    names = set(QColor.colorNames()) - {"transparent", "peru"}
    calmer = {"red": "#d32f2f", "green": "#23843a", "blue": "#1f5fd6", "yellow": "#fdd835"}
    return {name: QColor(name).name() for name in names} | calmer


def named_colour(value: str) -> str:
    """The colour that a value such as `red` or `Light_Blue` is named after, or nothing."""
    return _named_colours().get(value.lower().replace("_", ""), "")


def state_pixels() -> NDArray[np.uint32]:
    """The ARGB colour of each state, from afar."""
    return np.array(
        [QColor(distant_colour(state)).rgba() for state in sorted(STATE_LABELS)], np.uint32
    )


@cache
def drawing_font(pixels: int, bold: bool = False, italic: bool = False) -> QFont:
    """A font that scales smoothly with the zoom."""
    font = QFont(QGuiApplication.font())
    font.setPixelSize(pixels)
    font.setBold(bold)
    font.setItalic(italic)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


@lru_cache(maxsize=8192)
def text_width(text: str, bold: bool = False) -> float:
    """As a multiple of the font's size."""
    return QFontMetricsF(drawing_font(100, bold)).horizontalAdvance(text) / 100


def pen(colour: str, width: float, *, fixed: bool = False, dashed: bool = False) -> QPen:
    """A `fixed` pen keeps its width at any zoom. At 0 it is a hairline, which is far faster."""
    screen = QGuiApplication.primaryScreen()
    result = QPen(QColor(colour), width * screen.devicePixelRatio() if fixed else width)
    result.setCosmetic(fixed)
    result.setStyle(Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)
    return result


@cache
def _chip_style(state: int, named: str, colours: Colours) -> tuple[QColor, QPen, QPen, QPen]:
    """The fill, and the pens of the rim, the text and the stroke through it.

    A value with a `named` colour has that fill while it is in its domain. Its rim shows its state.
    """
    if named and state in IN_DOMAIN:
        rim = pen(colours.faint, 0.8) if state == Cause.ALIVE else pen(colours.text, 2)
        rim = pen(state_hue(state), 3) if state in ASSUMED else rim
        return QColor(named), rim, pen(text_on(named), 1), rim
    fill = state_colour(state)
    if state in IN_DOMAIN:
        ink = text_on(fill)
        rim = pen(ink, 1) if state in ASSUMED else QPen(Qt.PenStyle.NoPen)
        return QColor(fill), rim, pen(ink, 1), rim
    ink = colours.danger if state == ValueState.GOING else blend(fill, colours.text, 0.55)
    rim = pen(state_hue(state), 2) if state in _STRIKING else QPen(Qt.PenStyle.NoPen)
    return QColor(fill), rim, pen(ink, 1), pen(f"#b0{state_hue(state)[1:]}", 1)


def draw_chip(
    painter: QPainter, box: QRectF, state: int, text: str, radius: float = 5, size: float = 0
) -> None:
    """One value. A removed one is struck out, so that colour is never the only sign.

    The text is in the painter's font, or as near to `size` as fits.
    """
    fill, rim, ink, stroke = _chip_style(state, named_colour(text), theme().colours)
    if radius:
        painter.setPen(rim)
        painter.setBrush(fill)
        painter.drawRoundedRect(box, radius, radius)
    else:
        painter.fillRect(box, fill)
    if text:
        if size:
            size = min(size, box.width() * 0.84 / text_width(text))
            painter.setFont(drawing_font(max(1, round(size))))
        painter.setPen(ink)
        painter.drawText(box, _CENTRED, text)
        if state not in IN_DOMAIN:
            painter.setPen(stroke)
            reach = QPointF(box.width() * 0.33, -box.height() * (0.28 if len(text) < 3 else 0))
            painter.drawLine(QLineF(box.center() - reach, box.center() + reach))


def draw_fitted(
    painter: QPainter,
    box: QRectF,
    text: str,
    size: float,
    colour: str,
    *,
    least: float = 1,
    margin: float = 0.12,
    bold: bool = False,
    italic: bool = False,
) -> bool:
    """Centred, and smaller if need be. Nothing is drawn if it would be under `least`."""
    size = min(size, box.width() * (1 - margin) / max(text_width(text, bold), 0.1))
    if size >= least:
        painter.setFont(drawing_font(round(size), bold, italic))
        painter.setPen(QColor(colour))
        painter.drawText(box, _CENTRED, text)
    return size >= least


def draw_strip(painter: QPainter, box: QRectF, states: NDArray[np.uint8]) -> None:
    """A domain as a bar, shared among its values' states."""
    states = states[:: len(states) // _MOST_IN_STRIP + 1]
    left, counts = box.left(), np.bincount(states)
    for state in np.flatnonzero(counts).tolist():
        width = max(box.width() * counts[state] / len(states), box.height() / 4)
        part = QRectF(left, box.top(), min(width, box.right() - left), box.height())
        painter.fillRect(part, QColor(distant_colour(state)))
        left = part.right()


def sampled(places: range, pixels: float) -> NDArray[np.intp]:
    """The places, or as many as there are pixels for."""
    count = min(len(places), max(1, int(pixels)))
    return places.start + (2 * np.arange(count) + 1) * len(places) // (2 * count)


def draw_pixels(painter: QPainter, box: QRectF, pixels: NDArray[np.uint32]) -> None:
    """Stretch an ARGB picture over a box, with sharp edges."""
    pixels = np.ascontiguousarray(pixels)
    height, width = pixels.shape
    image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
    size = painter.transform().mapRect(box).size()
    if painter.paintEngine().type() != QPaintEngine.Type.Raster:
        # A viewer would blur an exported image that has one pixel per cell.
        image = image.scaled((size * 2).toSize().expandedTo(image.size()))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, size.height() < height)
    painter.drawImage(box, image)
    painter.restore()


def draw_marks(
    painter: QPainter, screen: QRectF, points: NDArray[np.float64], states: NDArray[np.uint8]
) -> None:
    """Dots of a fixed size in pixels, at full colour, on a rim that parts them from the rest."""
    seen = ((points >= 0) & (points <= (screen.width(), screen.height()))).all(axis=1)
    cells = (points[seen] // (MARK / 2)).astype(np.int64) @ (2**20, 2**8) + states[seen]
    kept = np.flatnonzero(seen)[np.unique(cells, return_index=True)[1]]
    if len(kept) > _MOST_MARKS:
        return
    layers = [(theme().colours.surface, MARK + 3, kept)]
    for state in sorted(set(states[kept].tolist()), key=lambda s: s in STRONGER_RULES):
        layers.append((state_hue(state), MARK, kept[states[kept] == state]))
    for colour, width, chosen in layers:
        style = pen(colour, width)
        style.setCapStyle(Qt.PenCapStyle.RoundCap)
        painter.setPen(style)
        painter.drawPoints([QPointF(x, y) for x, y in points[chosen].tolist()])


def dim(painter: QPainter, boxes: Iterable[QRectF], spared: Iterable[QRectF] = ()) -> None:
    """Fade what has been drawn in the boxes, but for the spared ones inside them."""
    path, colour = QPainterPath(), QColor(theme().colours.surface)
    for box in (*boxes, *spared):
        path.addRect(box)
    colour.setAlphaF(0.72)
    painter.fillPath(path, colour)


def draw_ring(
    painter: QPainter, box: QRectF, colour: str, radius: float = 6, width: float = 2.5
) -> None:
    """Picks out a value or a variable."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(pen(colour, width, fixed=True))
    painter.drawRoundedRect(box, radius, radius)
