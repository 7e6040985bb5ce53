"""Draws a row of the outline, on as many lines as its text needs."""

from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QTextLayout, QTextOption
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem, QTreeView

from sacgui.views.drawing.value_style import distant_colour, pen, state_hue
from sacgui.views.outline.branches import Branch
from sacgui.views.outline.listings import Listing
from sacgui.views.outline.model import TreeModel
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import shortened
from sacgui.views.widgets.models import Index

_PAD, _BAR, _SWATCH = 3, 3, 16
_LONGEST = 240
"""A longer text is shortened, and its tooltip has the rest."""


class Rows(QStyledItemDelegate):
    """A text, a note under it, and a figure: beside a leaf, and under a branch with its bar."""

    def __init__(self, view: QTreeView, model: TreeModel, listing: Callable[[], Listing]) -> None:
        super().__init__(view)
        self._view, self._model, self._listing = view, model, listing
        self.widest = ""
        """The leaves keep room for a figure like this."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        height = sum(layout.boundingRect().height() for layout in self._layouts(index))
        if isinstance(self._model.entry(index), Branch):
            height += QFontMetricsF(self._small()).height() + _BAR
        elif self._listing().detailed:
            height += QFontMetricsF(self._small()).height()
        return QSize(0, round(height) + 2 * _PAD)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, entry = theme().colours, self._model.entry(index)
        figure, box = self._listing().figure(entry), QRectF(option.rect)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(box, QColor(colours.tint))
        elif figure.clashing:
            painter.fillRect(box, QColor(colours.danger_tint))
        painter.fillRect(
            QRectF(box.left(), box.bottom() - 1, box.width(), 1), QColor(colours.hover)
        )
        box.adjust(_PAD, _PAD, -_PAD, -_PAD)
        if figure.state >= 0:
            painter.setPen(pen(state_hue(figure.state), 1.2))
            painter.setBrush(QColor(distant_colour(figure.state)))
            painter.drawRoundedRect(QRectF(box.left() + 1, box.top() + 3, 10, 10), 3, 3)
            box.setLeft(box.left() + _SWATCH)
        corner = box.topLeft()
        for layout, colour in zip(
            self._layouts(index), (colours.text, colours.muted), strict=False
        ):
            painter.setPen(QColor(colours.muted if figure.off else colour))
            layout.draw(painter, corner)
            corner += QPointF(0, layout.boundingRect().height())
        painter.setFont(self._small())
        ink = colours.danger if figure.clashing else colours.accent
        if isinstance(entry, Branch):
            box.setTop(corner.y())
            painter.setPen(QColor(ink if figure.share or figure.clashing else colours.muted))
            painter.drawText(box, Qt.AlignmentFlag.AlignLeft, figure.text)
            if figure.share:
                box.setTop(box.bottom() - _BAR + 1)
                painter.fillRect(box, QColor(colours.border))
                box.setWidth(max(2.0, box.width() * figure.share))
                painter.fillRect(box, QColor(colours.accent))
        elif figure.text:
            room, metrics = self._figure_width(), painter.fontMetrics()
            text = metrics.elidedText(figure.text, Qt.TextElideMode.ElideRight, round(room))
            whole = self._listing().detailed and not figure.share
            painter.setPen(QColor(colours.muted if whole else ink))
            painter.drawText(box.adjusted(0, 1, 0, 0), Qt.AlignmentFlag.AlignRight, text)
        if self._listing().detailed and not isinstance(entry, Branch):
            box.setTop(corner.y())
            texts, metrics = self._listing().details(entry), painter.fontMetrics()
            fitting = (text for text in texts if metrics.horizontalAdvance(text) <= box.width())
            text = next(fitting, texts[-1])
            painter.setPen(QColor(colours.muted))
            painter.drawText(
                box, metrics.elidedText(text, Qt.TextElideMode.ElideRight, int(box.width()))
            )
        painter.restore()

    def _small(self) -> QFont:
        font = self._view.font()
        font.setPointSizeF(font.pointSizeF() * 0.9)
        return font

    def _figure_width(self) -> float:
        return QFontMetricsF(self._small()).horizontalAdvance(self.widest) + 4

    def _layouts(self, index: Index) -> list[QTextLayout]:
        view, entry = self._view, self._model.entry(index)
        depth, parent = int(view.rootIsDecorated()), index.parent()
        while parent.isValid():
            depth, parent = depth + 1, parent.parent()
        width = float(view.viewport().width() - depth * view.indentation() - 2 * _PAD)
        font = view.font()
        font.setStrikeOut(self._listing().is_off(entry))
        if isinstance(entry, Branch):
            font.setBold(entry.named)
        elif self.widest:
            width -= self._figure_width()
        elif self._listing().figure(entry).state >= 0:
            width -= _SWATCH
        texts = zip(self._model.words(entry), (font, self._small()), strict=True)
        return [_wrapped(text, style, max(width, 40)) for text, style in texts if text]


def _unbroken(text: str) -> str:
    """A line may end after a parenthesis, and not inside a name such as `x[2][0]`."""
    return text.replace("][", "]\u2060[").replace("(", "(\u200b")


def _wrapped(text: str, font: QFont, width: float) -> QTextLayout:
    layout, option = QTextLayout(_unbroken(shortened(text, _LONGEST)), font), QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    layout.setTextOption(option)
    layout.beginLayout()
    top = 0.0
    while (line := layout.createLine()).isValid():
        line.setLineWidth(width)
        line.setPosition(QPointF(0, top))
        top += line.height()
    layout.endLayout()
    return layout
