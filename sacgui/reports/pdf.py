"""Prints a page as PDF, with real text and vector charts. It works on any thread."""

from collections.abc import Iterator

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetricsF,
    QImage,
    QPageLayout,
    QPageSize,
    QPainter,
    QPdfWriter,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFormat,
)

from sacgui.reports import column_widths
from sacgui.reports.content import Listing, ReportPage
from sacgui.reports.html import fill
from sacgui.reports.painting import ensure_application, renderer
from sacgui.reports.palette import LIGHT
from sacgui.reports.pictures import Picture, picture_svg
from sacgui.reports.tables import ReportTable
from sacgui.reports.text import printable, shortened
from sacgui.version import __version__

PDF_LIMITS = {"most_rows": 1_000, "most_letters": 1_000}
"""A longer table or cell is cut, and says so."""
_FOOTER = 28
_HEADING_ROOM = 120
"""A heading with less room than this below it starts a new page."""
_TABLE_TYPE, _CELL_PADDING = 11, 14
"""As print.html has them, with two pixels to spare."""


def to_pdf(page: ReportPage) -> bytes:
    ensure_application()
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    writer = _writer(buffer, page)
    needs = _column_needs(page, writer)
    if any(sum(need.least for need in each) > writer.width() for each in needs.values()):
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    body = QSizeF(writer.width(), writer.height() - _FOOTER)
    charts = {
        position: renderer(picture_svg(block))
        for position, block in enumerate(page.blocks)
        if isinstance(block, Picture)
    }
    room = QSizeF(body.width() - 1, body.height() * 0.8).toSize()
    sizes = {
        position: chart.defaultSize().scaled(room, Qt.AspectRatioMode.KeepAspectRatio)
        for position, chart in charts.items()
    }
    document = QTextDocument()

    def parts(table: ReportTable) -> list[dict[int, int]]:
        return column_widths.parts(needs[id(table)], table.naming_columns, body.width())

    html = fill("print.html", page, sizes=sizes, parts=parts, folding=False, **PDF_LIMITS)
    _lay_out(document, html, writer, body)
    corners = dict(zip(charts, _image_corners(document), strict=True))
    with QPainter(writer) as painter:
        for number in range(document.pageCount()):
            if number:
                writer.newPage()
            shown = QRectF(QPointF(0, number * body.height()), body)
            painter.save()
            painter.translate(-shown.topLeft())
            document.drawContents(painter, shown)
            for position, chart in charts.items():
                place = QRectF(corners[position], sizes[position].toSizeF())
                if shown.contains(place.center()):
                    chart.render(painter, place)
            painter.restore()
            _footer(painter, body, page.title, f"{number + 1} of {document.pageCount()}")
    return bytes(buffer.data().data())


def _writer(buffer: QBuffer, page: ReportPage) -> QPdfWriter:
    writer = QPdfWriter(buffer)
    writer.setResolution(96)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    writer.setPageMargins(QMarginsF(18, 18, 18, 12), QPageLayout.Unit.Millimeter)
    writer.setTitle(printable(page.title))
    writer.setCreator(f"sacgui {__version__}")
    return writer


def _column_needs(page: ReportPage, writer: QPdfWriter) -> dict[int, list[column_widths.Need]]:
    """By the `id` of each table."""
    plain, heavy = _font(_TABLE_TYPE), _font(_TABLE_TYPE)
    heavy.setBold(True)
    metrics = QFontMetricsF(plain, writer), QFontMetricsF(heavy, writer)

    def measure(text: str, bold: bool) -> float:
        return metrics[bold].horizontalAdvance(text[: PDF_LIMITS["most_letters"]]) + _CELL_PADDING

    found = {}
    for block in page.blocks:
        rows = PDF_LIMITS["most_rows"]
        if isinstance(block, Listing):
            rows = block.printed_rows if block.long else rows
            block = block.table
        if isinstance(block, ReportTable):
            found[id(block)] = column_widths.needs(block, rows, measure)
    return found


def _font(pixels: int) -> QFont:
    font = QFont(["Arial", "Helvetica", "Liberation Sans"])
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(pixels)
    return font


def _lay_out(document: QTextDocument, html: str, writer: QPdfWriter, body: QSizeF) -> None:
    blank = QImage(1, 1, QImage.Format.Format_RGB32)
    blank.fill(QColor(LIGHT.background))
    document.documentLayout().setPaintDevice(writer)
    document.setUseDesignMetrics(True)
    document.setDefaultFont(_font(12))
    document.setDocumentMargin(0)
    document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("chart:blank"), blank)
    document.setHtml(html)
    document.setPageSize(body)
    for block in _blocks(document):
        style = block.blockFormat()
        if style.headingLevel():
            left = body.height() - _corner(document, block).y() % body.height()
            if left < _HEADING_ROOM:
                style.setPageBreakPolicy(QTextFormat.PageBreakFlag.PageBreak_AlwaysBefore)
                QTextCursor(block).setBlockFormat(style)


def _blocks(document: QTextDocument) -> Iterator[QTextBlock]:
    return map(document.findBlockByNumber, range(document.blockCount()))


def _corner(document: QTextDocument, block: QTextBlock) -> QPointF:
    """Where the block's first line is, which may be on the page after the block's own start."""
    document.pageCount()  # Finishes the layout, which is lazy.
    layout = block.layout()
    return layout.position() + (layout.lineAt(0).position() if layout.lineCount() else QPointF())


def _image_corners(document: QTextDocument) -> list[QPointF]:
    return [
        _corner(document, block)
        for block in _blocks(document)
        if QTextCursor(block).charFormat().isImageFormat()
    ]


def _footer(painter: QPainter, body: QSizeF, title: str, number: str) -> None:
    line = QRectF(0, body.height(), body.width(), _FOOTER)
    painter.setFont(_font(10))
    painter.setPen(QColor(LIGHT.muted))
    bottom = Qt.AlignmentFlag.AlignBottom
    painter.drawText(line, bottom | Qt.AlignmentFlag.AlignLeft, shortened(printable(title), 90))
    painter.drawText(line, bottom | Qt.AlignmentFlag.AlignRight, number)
