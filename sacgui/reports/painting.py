"""Paints pictures with Qt, for PNG and PDF. Nothing imports this module until one is asked for."""

import re
import sys
from collections.abc import Callable

from PySide6.QtCore import QBuffer, QByteArray, QIODevice, QMarginsF, QRectF, QSize, QSizeF
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication

PNG_SCALE = 3
"""About 300 dots per inch across a page."""


def ensure_application() -> None:
    """Qt has fonts only once an application exists."""
    if QApplication.instance() is None:
        # Windows and macOS always have their own platform, and the offscreen one lacks their fonts.
        native = sys.platform in ("win32", "darwin")
        QApplication(["sacgui", *(() if native else ("-platform", "offscreen"))])


def renderer(svg: str) -> QSvgRenderer:
    ensure_application()
    # Qt takes a list of families for one name, and finds its own stand-in for a missing one.
    first_family = re.sub(r'(font-family="[^",]*)[^"]*', r"\1", svg, count=1)
    return QSvgRenderer(QByteArray(first_family.encode()))


def _units_per_inch(svg: str) -> int:
    """A chart for print has its width in points, and any other picture in pixels."""
    found = re.match(r'<svg [^>]*?width="([\d.]+)pt"[^>]*?viewBox="0 0 ([\d.]+)', svg)
    return round(72 * float(found[2]) / float(found[1])) if found else 96


def svg_to_png(svg: str) -> bytes:
    drawing = renderer(svg)
    image = QImage(drawing.viewBox().size() * PNG_SCALE, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        drawing.render(painter)
    per_metre = round(_units_per_inch(svg) * PNG_SCALE / 0.0254)
    image.setDotsPerMeterX(per_metre)
    image.setDotsPerMeterY(per_metre)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    image.save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def svg_to_pdf(svg: str) -> bytes:
    drawing = renderer(svg)
    size = drawing.viewBox().size()
    area = QRectF(0, 0, size.width(), size.height())
    return pdf_picture(size, _units_per_inch(svg), lambda painter: drawing.render(painter, area))


def pdf_picture(size: QSize, dots_per_inch: int, draw: Callable[[QPainter], object]) -> bytes:
    """A PDF whose one page is the picture, in vectors and with no margin."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(dots_per_inch)
    inches, exactly = QSizeF(size) / dots_per_inch, QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(inches, QPageSize.Unit.Inch, "", exactly))
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        draw(painter)
    return bytes(buffer.data().data())
