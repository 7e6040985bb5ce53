"""What a report is made of."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from sacgui.reports.charts import Bars, Chart
from sacgui.reports.pictures import Picture
from sacgui.reports.tables import ReportTable

_MOST_OPEN_ROWS, _MOST_OPEN_LETTERS = 30, 4000


@dataclass(frozen=True)
class Facts:
    """Named facts, one to a line."""

    title: str
    facts: Sequence[tuple[str, str]]


@dataclass(frozen=True)
class Notice:
    """A caveat that the reader must not miss."""

    text: str


@dataclass(frozen=True)
class Listing:
    """A table that may be long. A long one is folded on screen, and cut short in print."""

    table: ReportTable
    elsewhere: str
    """Where a reader of the print finds all of it."""
    printed_rows: int = 0
    """How many rows of a long one are printed all the same."""

    @property
    def long(self) -> bool:
        letters = (len(str(cell)) for row in self.table.rows for cell in row)
        return len(self.table.rows) > _MOST_OPEN_ROWS or sum(letters) > _MOST_OPEN_LETTERS


@dataclass(frozen=True)
class PageBreak:
    """In print, what follows starts a new page."""


Block: TypeAlias = Facts | Notice | PageBreak | ReportTable | Listing | Picture


@dataclass(frozen=True)
class ReportPage:
    kind: str
    title: str
    lead: str
    """The outcome in a sentence or two."""
    highlights: Sequence[tuple[str, str]]
    blocks: Sequence[Block]


@dataclass(frozen=True)
class Report:
    """The page, the main table and the main chart. Only the one that is saved gets built."""

    page: Callable[[], ReportPage]
    table: Callable[[], ReportTable]
    chart: Callable[[], Chart | Bars]
