"""Writes a table for LaTeX, so that it fits the page of an A4 `article` and needs only booktabs.

It tries smaller type, then wraps headings and text, and at last splits the columns among several
tabulars. A long table is cut into tabulars that a page can break between.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product, zip_longest
from typing import NamedTuple

from sacgui.reports.latex_text import escaped, width
from sacgui.reports.tables import ReportTable

PAGE_WIDTH, PAGE_HEIGHT = 343, 500
"""In points. The text of an A4 article is 345 by 598; the rest is for a caption and the note."""


class _Size(NamedTuple):
    command: str
    em: float
    """Points for each unit of `width`. Small type is relatively wider."""
    padding: int
    line: float


_SIZES = (
    _Size("normalsize", 10, 6, 12),
    _Size("small", 9.3, 4, 11),
    _Size("footnotesize", 8.55, 3, 9.5),
)
_TEXT_WIDTHS = (34, 28, 24, 20, 16, 13, 11, 9)
"""The limits that are tried for a column of text, in ems."""
_THIRD = 12
"""In ems. Three columns of this width fit the page."""
_NUMBER = re.compile(r"[-+−]?[\d,]+(\.\d+)?(\*?)")


class _Cell(NamedTuple):
    text: str
    padding: str = ""
    """What a number lacks, to the right, of the longest fraction and mark in its column."""
    bold: bool = False

    def latex(self) -> str:
        text = escaped(self.text)
        # Unlike \textbf, this series is no wider, so digits stay aligned.
        text = rf"{{\fontseries{{b}}\selectfont {text}}}" if self.bold else text
        return text + rf"\phantom{{{self.padding}}}" * bool(self.padding)


class _Column(NamedTuple):
    """The heading and each cell, as their lines."""

    alignment: str
    heading: list[_Cell]
    cells: list[list[_Cell]]
    width: float


def to_latex(table: ReportTable) -> str:
    size, parts = _layout(table)
    tabulars = [
        _tabular(part, rows) for part in parts for rows in _pages(part, size, table.rows_together)
    ]
    note = f"{table.title}. {table.note}"
    lines = [
        f"% {escaped(table.title)}",
        r"% Needs \usepackage{booktabs}.",
        rf"\begingroup\{size.command}\frenchspacing\setlength{{\tabcolsep}}{{{size.padding}pt}}",
        "\\par\\medskip\n".join(tabulars) + r"\par\nopagebreak\smallskip",
        rf"\footnotesize\raggedright\noindent {_breakable(note)}\par\medskip",
        r"\endgroup",
    ]
    if len(tabulars) > 1:
        lines.insert(
            2, "% It has several parts. Input it outside a float, so that pages can break."
        )
    return "\n".join(lines) + "\n"


def _layout(table: ReportTable) -> tuple[_Size, list[list[_Column]]]:
    """The type size, and the columns of each part."""
    cells = [_aligned(table, number) for number in range(len(table.columns))]
    widest = [max((width(c.text + c.padding) for c in each), default=0) for each in cells]

    def columns(limit: float, tight: bool = False) -> list[_Column]:
        return [
            _column(column.title, column.show is None, each, most, limit, tight)
            for column, each, most in zip(table.columns, cells, widest, strict=True)
        ]

    def fits(some: Sequence[_Column], size: _Size) -> bool:
        return sum(c.width * size.em + 2 * size.padding for c in some) <= PAGE_WIDTH

    whole, smallest = columns(_TEXT_WIDTHS[0]), _SIZES[-1]
    for size in _SIZES:
        if fits(whole, size):
            return size, [whole]
    for limit, tight in product(_TEXT_WIDTHS, (False, True)):
        if fits(narrow := columns(limit, tight), smallest):
            return smallest, [narrow]
    # Each part repeats the columns that name the row.
    wrapped = columns(_THIRD)
    names, rest = wrapped[: table.naming_columns], wrapped[table.naming_columns :]
    parts = [[*names]]
    for column in rest:
        if len(parts[-1]) > len(names) and not fits([*parts[-1], column], smallest):
            parts.append([*names])
        parts[-1].append(column)
    return smallest, parts


def _aligned(table: ReportTable, number: int) -> list[_Cell]:
    """A column's cells, padded so that the decimal points of like rows stand in line."""
    column, period = table.columns[number], table.rows_together
    texts = [" ".join(column.text(row[number]).split()) for row in table.rows]
    found = [_NUMBER.fullmatch(text) if column.show else None for text in texts]
    longest: dict[int, int] = defaultdict(int)
    for row, match in enumerate(found):
        if match:
            longest[row % period] = max(longest[row % period], len(match[1] or ""))
    mark = "*" * any(match and match[2] for match in found)
    cells = []
    for row, (text, match) in enumerate(zip(texts, found, strict=True)):
        fraction = ".".ljust(longest[row % period], "0")[: longest[row % period]]
        padding = fraction[len(match[1] or "") :] + mark * (not match[2]) if match else ""
        cells.append(_Cell(text, padding, (row, number) in table.best))
    return cells


def _column(
    title: str, is_text: bool, cells: list[_Cell], widest: float, limit: float, tight: bool
) -> _Column:
    """A heading wraps to the width of its cells: if `tight`, after hyphens and slashes too."""
    title = re.sub(r"(?<=\w[-/])(?=\w)", " ", title) if tight else title
    room = min(max([widest, *map(width, title.split())]), limit)
    heading = [
        _Cell(re.sub(r"(?<=\w[-/]) ", "", line) if tight else line)
        for line in _wrapped(title, room)
    ]
    lines = [
        [cell]
        if widest <= limit or (cell.padding or (not is_text and width(cell.text) <= _THIRD))
        else [cell._replace(text=line) for line in _wrapped(cell.text, limit)]
        for cell in cells
    ]
    if widest > limit:
        widest = max(width(line.text + line.padding) for cell in lines for line in cell)
    most = max([widest, *(width(line.text) for line in heading)])
    return _Column("l" if is_text else "r", heading, lines, most)


def _wrapped(text: str, room: float) -> list[str]:
    """Lines of at most this width. A word is cut only if it is too long by itself."""
    lines, used = [""], 0.0
    for word in text.split():
        if lines[-1] and used + width(f" {word}") > room:
            lines, used = [*lines, ""], 0
        for sign in f" {word}" if lines[-1] else word:
            if lines[-1] and used + width(sign) > room + 1e-9:
                lines.append("")
                used = 0
            lines[-1] += sign
            used += width(sign)
    return lines


def _breakable(text: str) -> str:
    return " ".join(map(escaped, _wrapped(text, _TEXT_WIDTHS[0])))


def _pages(columns: Sequence[_Column], size: _Size, together: int) -> Iterator[list[str]]:
    """The rows' lines, a page at a time. Only a row that is longer than a page is cut."""
    room = max(int(PAGE_HEIGHT / size.line) - max(len(c.heading) for c in columns), 1)
    rows = list(zip(*(column.cells for column in columns), strict=True))
    page: list[str] = []
    for first in range(0, len(rows), together):
        lines = [line for row in rows[first : first + together] for line in _lines(row)]
        gap = [r"  \addlinespace"] * (together > 1)
        if page and len(page) + len(gap) + len(lines) > room:
            yield page
            page = []
        page += gap * bool(page) + lines
        while len(page) > room:
            yield page[:room]
            page = page[room:]
    yield page


def _lines(cells: Sequence[Sequence[_Cell]]) -> list[str]:
    across = zip_longest(*cells, fillvalue=_Cell(""))
    return ["  " + " & ".join(cell.latex() for cell in line) + r" \\" for line in across]


def _tabular(columns: Sequence[_Column], rows: Sequence[str]) -> str:
    depth = max(len(column.heading) for column in columns)
    headings = [[_Cell("")] * (depth - len(c.heading)) + c.heading for c in columns]
    lines = [
        rf"\noindent\begin{{tabular}}{{{''.join(column.alignment for column in columns)}}}",
        r"  \toprule",
        *_lines(headings),
        r"  \midrule",
        *rows,
        r"  \bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines)
