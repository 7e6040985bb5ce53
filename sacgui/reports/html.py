"""Writes a page as HTML."""

from datetime import UTC, datetime

from sacgui.reports.content import ReportPage
from sacgui.reports.palette import LIGHT
from sacgui.reports.pictures import picture_svg
from sacgui.reports.templates import render
from sacgui.version import __version__

HTML_LIMITS = {"most_rows": 20_000, "most_letters": 1_000_000}
"""A longer table or cell is cut, and says so."""


def fill(template: str, page: ReportPage, **more: object) -> str:
    stamp = f"sacgui {__version__} · {datetime.now(UTC):%Y-%m-%d %H:%M} UTC"
    blocks = [(type(block).__name__, block) for block in page.blocks]
    return render(template, page=page, blocks=blocks, stamp=stamp, palette=LIGHT, **more)


def to_html(page: ReportPage) -> str:
    """One file that loads nothing and runs nothing."""
    return fill("screen.html", page, svg=picture_svg, folding=True, **HTML_LIMITS)
