"""A drawing that can be panned, zoomed and fitted, and the gestures common to all of them."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QMarginsF, QPointF, QRect, QRectF, QSizeF, Qt
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip

from sacgui.views.drawing.legend import Rows, draw_legend, legend_rows, states_in
from sacgui.views.drawing.tally import Tally, current_tally
from sacgui.views.drawing.value_style import STATE_LABELS
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import tooltip
from sacgui.views.widgets.images import Picture
from sacgui.workspace.display.captions import value_text
from sacgui.workspace.display.frame import ValueState
from sacgui.workspace.display.narration import reason_text
from sacgui.workspace.workspace import Workspace

LARGEST_FIT = 1.7
_MOST = 0.7
"""With this share of a drawing in view, the user has not zoomed in on a part of it."""
ARROWS = {
    Qt.Key.Key_Left: (-1, 0),
    Qt.Key.Key_Right: (1, 0),
    Qt.Key.Key_Up: (0, -1),
    Qt.Key.Key_Down: (0, 1),
}


class Gesture:
    """What happens between a press and its release. Points are in the drawing's units."""

    def click(self) -> None:
        """Released without having moved."""

    def drag(self, point: QPointF) -> None:
        """Moved with the button down."""

    def drop(self) -> None:
        """Released after a drag."""

    def draw(self, painter: QPainter) -> None:
        """Feedback during a drag."""


class Pan(Gesture):
    def __init__(self, view: Viewport, start: QPointF) -> None:
        self._view, self._start = view, start

    def drag(self, point: QPointF) -> None:
        self._view.pan(self._start - point)


class Pick(Pan):
    """A click selects the value under the pointer, or nothing."""

    def click(self) -> None:
        value, selection = self._view.value_at(self._start), self._view.workspace.selection
        if value >= 0:
            selection.select_value(value)
        else:
            selection.clear()


class Viewport(Picture):
    """It keeps the whole drawing in view until the user pans or zooms."""

    largest_fit = LARGEST_FIT
    """Fitting magnifies a small drawing no more than this."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__()
        self.workspace = workspace
        self.gesture: Gesture | None = None
        self.dragging = False
        self._pressed_at = QPointF()
        self._camera: tuple[QPointF, float] | None = None
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(240, 140)
        workspace.document.opened.connect(self.fit)
        workspace.document.changed.connect(self._drop_gesture)
        for signal in (workspace.composer.changed, theme().changed):
            signal.connect(self.update)

    def hint(self) -> str:
        """How to use the view, in a line. What matters most comes first."""
        return ""

    def bounds(self) -> QRectF:
        raise NotImplementedError

    def subject(self) -> QRectF:
        """What is kept in view until the user pans or zooms."""
        return self.bounds()

    def draw_content(self, painter: QPainter) -> None:
        """Paint in the drawing's units."""
        raise NotImplementedError

    def value_at(self, point: QPointF) -> int:
        """The number of the value drawn there, or -1."""
        raise NotImplementedError

    def place_of_selection(self) -> QPointF | None:
        raise NotImplementedError

    def message(self) -> str:
        """What to say when there is nothing to draw."""
        return ""

    def margins(self) -> QMarginsF:
        """The room that fitting leaves around the drawing."""
        return QMarginsF(14, 14, 14, 14)

    def tally(self) -> Tally:
        return current_tally(self.workspace.composer)

    def stepped_value(self) -> int:
        """The one that a step has just removed or tested, to turn to; or -1."""
        workspace = self.workspace
        composer, execution, timeline = workspace.composer, workspace.execution, workspace.timeline
        if not self.isVisible() or not execution.at_rest or timeline.playing or workspace.selection:
            return -1
        moment, value = timeline.moment, composer.frame.marked
        if value < 0 and moment.step_size is not None and not execution.stale:
            value = moment.focus.value
        return value

    def gesture_at(self, point: QPointF, event: QMouseEvent) -> Gesture:
        return Pick(self, point)

    def tip_at(self, point: QPointF) -> str:
        value, composer = self.value_at(point), self.workspace.composer
        if value < 0:
            return ""
        frame = composer.frame
        state = (frame.causes if frame.states[value] == ValueState.FILTERED else frame.states)[
            value
        ]
        return f"{value_text(composer.network, value)}\n{STATE_LABELS[state]}"

    def camera(self) -> tuple[QPointF, float]:
        """The point at the centre, and the zoom."""
        return self._camera or self._fitted(self.subject())

    @property
    def fitting(self) -> bool:
        """Whether the user has left the view to show the whole drawing."""
        return self._camera is None

    def transform(self) -> QTransform:
        centre, zoom = self.camera()
        shift = QRectF(self.rect()).center() - centre * zoom
        return QTransform(zoom, 0, 0, zoom, shift.x(), shift.y())

    def to_drawing(self, point: QPointF) -> QPointF:
        return self.transform().inverted()[0].map(point)

    def visible(self) -> QRectF:
        return self.transform().inverted()[0].mapRect(QRectF(self.rect()))

    def fit(self) -> None:
        self._camera = None
        self.update()

    def pan(self, offset: QPointF) -> None:
        centre, zoom = self.camera()
        self._camera = (centre + offset, zoom)
        self.update()

    def zoom(self, factor: float, anchor: QPointF | None = None) -> None:
        centre, old = self.camera()
        new = min(max(old * factor, min(self._fitted(self.bounds())[1] / 3, old)), 5.0)
        anchor = centre if anchor is None else anchor
        self._camera = (anchor + (centre - anchor) * (old / new), new)
        self.update()

    def reveal_selection(self) -> None:
        """Bring the selection into view."""
        place, zoom = self.place_of_selection(), self.camera()[1]
        if place is not None and not self.visible().contains(place):
            self._camera = (place, zoom)
            self.update()

    def draw(self, painter: QPainter) -> None:
        if message := self.message():
            painter.setPen(QColor(theme().colours.muted))
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(40, 0, -40, 0), flags, message)
            return
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setTransform(self.transform(), combine=True)
        self.draw_content(painter)
        if self.gesture and self.dragging:
            self.gesture.draw(painter)

    def legend(self) -> Rows:
        states = states_in(self.tally())
        return legend_rows(states, QFontMetricsF(self.font()), self.width() - 16, brief=False)

    def caption_height(self) -> int:
        legend = sum(map(bool, self.legend())) * (self.fontMetrics().height() + 10)
        return legend + self._reason_height()

    def draw_caption(self, painter: QPainter, box: QRect) -> None:
        composer, legend = self.workspace.composer, box.adjusted(0, 0, 0, -self._reason_height())
        draw_legend(painter, QRectF(legend), self.legend(), composer.frame.cause_filter)
        painter.setFont(self.font())
        painter.setPen(QColor(theme().colours.text))
        below = box.adjusted(12, legend.height() + 4, -12, 0)
        painter.drawText(below, Qt.TextFlag.TextWordWrap, reason_text(composer.questions.current))

    def _reason_height(self) -> int:
        """A saved picture has the words of the reason that it shows."""
        text = reason_text(self.workspace.composer.questions.current)
        room = QRect(0, 0, self.width() - 24, 0)
        needed = self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text)
        return needed.height() + 14 if text else 0

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().colours.surface))
            self.draw(painter)

    def resizeEvent(self, event: QResizeEvent) -> None:
        """A drawing that was wholly in view, or nearly, is fitted again if it is now cut off."""
        if self._camera:
            (centre, zoom), bounds = self._camera, self.bounds()
            before = QRectF(QPointF(), QSizeF(event.oldSize()) / zoom)
            before.moveCenter(centre)
            seen = before.intersected(bounds)
            most = seen.width() * seen.height() >= _MOST * bounds.width() * bounds.height()
            if most and not self.visible().contains(seen):
                self.fit()

    def hold_still(self) -> None:
        """Stop fitting, so that the picture does not jump under the user's hand."""
        self.pan(QPointF())

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pressed_at, self.dragging = event.position(), False
        point = self.to_drawing(event.position())
        if event.button() == Qt.MouseButton.LeftButton and not self.message():
            self.gesture = self.gesture_at(point, event)
        elif event.button() == Qt.MouseButton.MiddleButton:
            self.gesture = Pan(self, point)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        moved = (event.position() - self._pressed_at).manhattanLength()
        if self.gesture and (self.dragging or moved >= QApplication.startDragDistance() / 2):
            self.dragging = True
            self.gesture.drag(self.to_drawing(event.position()))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        gesture, dragged = self.gesture, self.dragging
        self._drop_gesture()
        if gesture:
            (gesture.drop if dragged else gesture.click)()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), self.to_drawing(event.position()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Left and right go through a variable's values; up and down through the variables."""
        network, selection = self.workspace.composer.network, self.workspace.selection
        across, down = ARROWS.get(Qt.Key(event.key()), (0, 0))
        if event.key() == Qt.Key.Key_Escape and (self.gesture or selection.has_page):
            self._drop_gesture()
            selection.clear()
            return
        if not network.variables or across == down:
            super().keyPressEvent(event)
            return
        index = network.index[selection.variables[0]] if selection.variables else -1
        if down or index < 0:
            following = 0 if index < 0 else (index + down) % len(network.variables)
            selection.select_variables([network.variables[following].name])
        elif size := len(network.variables[index].domain):
            first = int(network.offsets[index])
            position = selection.value - first + across if selection.value >= 0 else min(across, 0)
            selection.select_value(first + position % size)
        self.reveal_selection()

    def event(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.ToolTip and isinstance(event, QHelpEvent):
            text = "" if self.message() else self.tip_at(self.to_drawing(QPointF(event.pos())))
            QToolTip.showText(event.globalPos(), tooltip(text), self)
            return True
        return super().event(event)

    def _fitted(self, bounds: QRectF) -> tuple[QPointF, float]:
        room = QRectF(self.rect()).marginsRemoved(self.margins())
        if bounds.isEmpty() or room.isEmpty():
            return bounds.center(), 1.0
        zoom = min(room.width() / bounds.width(), room.height() / bounds.height())
        zoom = min(zoom, self.largest_fit)
        return bounds.center() + (QRectF(self.rect()).center() - room.center()) / zoom, zoom

    def _drop_gesture(self) -> None:
        self.gesture, self.dragging = None, False
        self.update()
