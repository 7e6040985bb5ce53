"""Saves a report in the format that the file's name asks for."""

from pathlib import Path

from sacgui.formats.files import atomic_write
from sacgui.model.errors import InputError
from sacgui.reports.content import Report, ReportPage
from sacgui.reports.html import to_html
from sacgui.reports.images import IMAGE_FORMATS, needing_qt, write_chart
from sacgui.reports.tables import TABLE_FORMATS, write_table

_PAGE_FORMATS = (".html", ".pdf")
REPORT_FORMATS = tuple(dict.fromkeys((*_PAGE_FORMATS, *TABLE_FORMATS, *IMAGE_FORMATS)))


def report_format(path: str | Path) -> str:
    """The suffix of a report's name, which decides what is written."""
    suffix = Path(path).suffix.lower()
    if suffix not in REPORT_FORMATS:
        raise InputError(f"a report's name must end in {', '.join(REPORT_FORMATS)}", path=str(path))
    return suffix


def page_format(path: str | Path) -> str:
    """The same, for a report that has no table or chart to save alone."""
    suffix = Path(path).suffix.lower()
    if suffix not in _PAGE_FORMATS:
        raise InputError(f"the name must end in {' or '.join(_PAGE_FORMATS)}", path=str(path))
    return suffix


def write_page(page: ReportPage, path: str | Path) -> None:
    if as_pdf := page_format(path) == ".pdf":
        with needing_qt("PDF"):
            from sacgui.reports.pdf import to_pdf
    with atomic_write(path) as file:
        file.write(to_pdf(page) if as_pdf else to_html(page).encode())


def write_report(report: Report, path: str | Path) -> None:
    """HTML and PDF hold the whole page; the other formats hold the main table or chart."""
    suffix = report_format(path)
    if suffix in _PAGE_FORMATS:
        write_page(report.page(), path)
    elif suffix in TABLE_FORMATS:
        write_table(report.table(), path)
    else:
        write_chart(report.chart(), path)
