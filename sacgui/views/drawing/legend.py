"""Names the colours that are on show. A click on a cause picks it out."""

from collections.abc import Iterator

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from sacgui.engine.runtime.trace import Cause
from sacgui.views.drawing.tally import Tally, current_tally
from sacgui.views.drawing.value_style import STATE_LABELS, distant_colour, pen, state_hue
from sacgui.views.theme import theme
from sacgui.workspace.display.composer import Composer
from sacgui.workspace.display.frame import ValueState

_SWATCH, _GAP = 17, 14
_BRIEF: dict[int, str] = {
    Cause.AC: "AC",
    Cause.SINGLETON: "Singleton check",
    Cause.PROPAGATION: "AC afterwards",
    Cause.ONE_AC: "1-AC",
    Cause.BISAC: "BiSAC",
    Cause.PATH: "Path",
    Cause.DISJUNCTION: "Disjunction",
    Cause.UNIT: "Unit propagation",
    Cause.WIPE_OUT: "Wipe-out",
    Cause.USER: "By hand",
    Cause.DECISION: "Set aside",
    Cause.FORWARD: "FC",
    Cause.OWN: "Yours",
    Cause.NOGOOD: "Learned",
    ValueState.LOST: "Ruled out",
    ValueState.GOING: "Goes now",
}


Rows = list[list[tuple[int, str]]]


def states_in(tally: Tally) -> list[int]:
    frame = tally.frame
    chosen = [frame.cause_filter] if frame.cause_filter else []
    return sorted({*tally.present, *frame.filtered, *chosen} - {ValueState.FILTERED})


def _is_cause(state: int) -> bool:
    return 0 < state < len(Cause)


def legend_rows(states: list[int], metrics: QFontMetricsF, width: float, brief: bool) -> Rows:
    """Each state with its name, in rows no wider than `width`."""
    rows: Rows = [[]]
    for state in states:
        entry = state, _BRIEF.get(state, STATE_LABELS[state]) if brief else STATE_LABELS[state]
        if rows[-1] and _width([*rows[-1], entry], metrics) > width:
            rows.append([])
        rows[-1].append(entry)
    return rows


def _boxes(box: QRectF, rows: Rows, metrics: QFontMetricsF) -> Iterator[tuple[int, str, QRectF]]:
    height = box.height() / len(rows)
    for place, entries in enumerate(rows):
        left, top = box.center().x() - _width(entries, metrics) / 2, box.top() + place * height
        for entry in entries:
            yield *entry, QRectF(left, top, width := _width([entry], metrics), height)
            left += width + _GAP


def draw_legend(painter: QPainter, box: QRectF, rows: Rows, chosen: Cause | None) -> None:
    """With a `chosen` cause, the others are grey, as their values are."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    colours = theme().colours
    for state, text, place in _boxes(box, rows, QFontMetricsF(painter.font())):
        middle = place.center().y()
        if state == chosen:
            painter.setPen(pen(colours.accent, 1))
            painter.setBrush(QColor(colours.tint))
            half = min(11, place.height() / 2 - 1)
            pill = QRectF(place.left() - 5, middle - half, place.width() + 11, 2 * half)
            painter.drawRoundedRect(pill, 5, 5)
        shown = ValueState.FILTERED if chosen and state != chosen and _is_cause(state) else state
        painter.setPen(pen(state_hue(shown), 1.4))
        painter.setBrush(QColor(distant_colour(shown)))
        painter.drawRoundedRect(QRectF(place.left(), middle - 5.5, 11, 11), 3, 3)
        painter.setPen(QColor(colours.text if state == chosen else colours.muted))
        painter.drawText(place.adjusted(_SWATCH, 0, 4, 0), Qt.AlignmentFlag.AlignVCenter, text)


def _width(entries: list[tuple[int, str]], metrics: QFontMetricsF) -> float:
    return sum(_SWATCH + metrics.horizontalAdvance(text) + _GAP for _, text in entries) - _GAP


class Legend(QWidget):
    def __init__(self, composer: Composer) -> None:
        super().__init__()
        self._composer = composer
        self.states: list[int] = []
        self._chosen: Cause | None = None
        self.setMouseTracking(True)
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        policy.setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.setMinimumHeight(self.fontMetrics().height() + 10)
        composer.changed.connect(self._follow)

    def entry_boxes(self) -> dict[int, QRectF]:
        font, rows = self._fitted()
        return {s: box for s, _, box in _boxes(QRectF(self.rect()), rows, QFontMetricsF(font))}

    def paintEvent(self, event: QPaintEvent) -> None:
        font, rows = self._fitted()
        with QPainter(self) as painter:
            painter.setFont(font)
            draw_legend(painter, QRectF(self.rect()), rows, self._chosen)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        shapes = Qt.CursorShape
        self.setCursor(shapes.PointingHandCursor if self._cause_at(event) else shapes.ArrowCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        cause = self._cause_at(event)
        self._composer.filter_by(None if cause == self._composer.cause_filter else cause)

    def _cause_at(self, event: QMouseEvent) -> Cause | None:
        under = (s for s, box in self.entry_boxes().items() if box.contains(event.position()))
        return next(map(Cause, filter(_is_cause, under)), None)

    def _follow(self) -> None:
        tally = current_tally(self._composer)
        states, chosen = states_in(tally), tally.frame.cause_filter
        if (states, chosen) != (self.states, self._chosen):
            self.states, self._chosen = states, chosen
            tips = [STATE_LABELS[state] for state in states]
            tips += ["\nClick a cause to see it alone, and again to see all."] * (len(tips) > 1)
            self.setToolTip("\n".join(tips))
            self.update()

    def _fitted(self) -> tuple[QFont, Rows]:
        """In full if that fits, else briefly, else in smaller type on two rows."""
        font = self.font()
        for brief, scale in ((False, 1.0), (True, 1.0), (True, 0.85)):
            font.setPointSizeF(self.font().pointSizeF() * scale)
            rows = legend_rows(self.states, QFontMetricsF(font), self.width(), brief)
            if len(rows) == 1:
                break
        return font, rows
