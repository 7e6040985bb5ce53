"""Shares a printed page's width among a table's columns, so that no name or figure is broken."""

from collections.abc import Callable, Sequence
from heapq import nlargest
from typing import NamedTuple

from sacgui.reports.tables import ReportTable

_LONGEST_WORD = 260
"""In pixels. A longer word, such as a long expression, has to be broken."""
_MEASURED = 8
"""Only a column's longest texts are measured."""


class Need(NamedTuple):
    """The widths at which a column breaks no word, and no line."""

    least: float
    most: float


def needs(table: ReportTable, rows: int, measure: Callable[[str, bool], float]) -> list[Need]:
    """For the first `rows`. `measure` gives the width of a cell with some text, bold or not."""
    cells = [table.texts(row) for row in table.rows[:rows]]
    bold = {column for _, column in table.best}
    found = []
    for n, column in enumerate(table.columns):
        texts = {row[n] for row in cells}
        words = texts if column.show else {word for text in texts for word in text.split()}
        least, most = (
            max(
                [measure(text, True) for text in ("", *heading)]
                + [measure(text, n in bold) for text in nlargest(_MEASURED, sorted(body), key=len)]
            )
            for heading, body in ((column.title.split(), words), ([column.title], texts))
        )
        found.append(Need(min(least, _LONGEST_WORD), most))
    return found


def parts(needed: Sequence[Need], naming: int, room: float) -> list[dict[int, int]]:
    """Each part's columns with their widths. Every part starts with the `naming` columns."""
    groups = [list(range(min(naming, len(needed))))]
    for n in range(naming, len(needed)):
        if len(groups[-1]) > naming and sum(needed[c].least for c in (*groups[-1], n)) > room:
            groups.append(list(range(naming)))
        groups[-1].append(n)
    return [dict(zip(g, _shared([needed[c] for c in g], room), strict=True)) for g in groups]


def _shared(needed: Sequence[Need], room: float) -> list[int]:
    """Those that lack least of their whole line get it first. Spare room goes to all."""
    widths = [need.least for need in needed]
    order = sorted(range(len(needed)), key=lambda n: needed[n].most - needed[n].least)
    for done, n in enumerate(order):
        share = max(room - sum(widths), 0) / (len(order) - done)
        widths[n] = min(needed[n].most, widths[n] + share)
    return [int(width * room / sum(widths)) for width in widths]
