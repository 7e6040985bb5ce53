"""Paints the nodes of a search tree, and its key."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from sacgui.reports.tree_nodes import BADGE, KEY_SCALE, Node
from sacgui.views.drawing.value_style import drawing_font, pen
from sacgui.views.theme import theme

_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip


def draw_mark(painter: QPainter, node: Node, scale: float) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme().palette.node_colour(node.shape)))
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in node.outline(scale)]))
    if node.checked:
        _draw_dot(painter, QPointF(*node.badge(scale)), node.pruned > 0, scale)


def draw_texts(painter: QPainter, node: Node, lit: bool) -> None:
    colours = theme().colours
    painter.setFont(drawing_font(11, lit))
    painter.setPen(QColor(colours.text))
    width = painter.fontMetrics().horizontalAdvance(node.label)
    box = QRectF(node.x - width / 2 - 1, node.y - 27, width + 2, 14)
    if node.label:
        painter.fillRect(box, QColor(colours.surface))
        painter.drawText(box, _CENTRED, node.label)
    below = QRectF(node.x - 50, node.y + 17, 100, 13)
    if node.objective and node.shape != "skipped":
        painter.setFont(drawing_font(11, True))
        place = below.translated(0, 12 if node.folded else -4)
        painter.drawText(place, _CENTRED, node.objective_text)
    painter.setFont(drawing_font(10))
    painter.setPen(QColor(colours.muted))
    if node.shape == "skipped":
        painter.drawText(below.translated(-58, -21), Qt.AlignmentFlag.AlignRight, node.size_text)
    elif node.folded:
        painter.drawText(below, _CENTRED, node.size_text)


def draw_key(painter: QPainter, key: list[Node], corner: QPointF) -> None:
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.translate(corner)
    painter.setFont(drawing_font(11))
    for sample in key:
        if sample.checked:
            _draw_dot(painter, QPointF(sample.x, sample.y), sample.pruned > 0, 1.0)
        else:
            draw_mark(painter, sample, KEY_SCALE)
        painter.setPen(QColor(theme().colours.muted))
        painter.drawText(QPointF(sample.x + 11, sample.y + 4), sample.label)
    painter.restore()


def _draw_dot(painter: QPainter, centre: QPointF, pruned: bool, scale: float) -> None:
    """Hollow where SAC ran, and full where it pruned."""
    colour = theme().palette.sac_mark
    painter.setPen(pen(colour, 1.5 * scale))
    painter.setBrush(QColor(colour if pruned else theme().colours.surface))
    painter.drawEllipse(centre, BADGE * scale, BADGE * scale)
