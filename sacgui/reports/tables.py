"""Tables, and their export as CSV, JSON and LaTeX."""

import csv
import io
import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TypeAlias

from sacgui.formats.files import atomic_write
from sacgui.model.errors import InputError
from sacgui.reports.text import figure, printable

Cell: TypeAlias = str | int | float | None


@dataclass(frozen=True)
class Column:
    key: str
    """The heading in CSV and JSON."""
    title: str
    show: Callable[[float], str] | None = figure
    """How people read its numbers; None for a column of text. CSV and JSON keep every digit."""
    wording: Callable[[str], str] = str
    """How people read its text. CSV and JSON keep the text as it is."""

    def text(self, cell: Cell) -> str:
        if cell is None:
            return "–"
        if self.show is None or isinstance(cell, str):
            return self.wording(str(cell))
        return self.show(cell)


@dataclass(frozen=True)
class ReportTable:
    title: str
    columns: Sequence[Column]
    rows: Sequence[Sequence[Cell]]
    caption: str = ""
    best: Collection[tuple[int, int]] = ()
    """The row and the column of each figure to set in bold."""
    naming_columns: int = 1
    """How many columns, from the left, say what a row is about."""
    rows_together: int = 1
    """How many rows in turn are about one thing, such as an instance's time and its checks."""
    best_note: str = "Bold marks the lowest figure in a row."

    @property
    def note(self) -> str:
        """The caption, with what bold means if any figure is bold."""
        return " ".join(filter(None, (self.best_note * bool(self.best), self.caption)))

    def texts(self, row: Sequence[Cell]) -> list[str]:
        return [column.text(cell) for column, cell in zip(self.columns, row, strict=True)]


def text_column(key: str, title: str) -> Column:
    return Column(key, title, None)


def lowest(figures: Mapping[tuple[int, int], float]) -> set[tuple[int, int]]:
    """The places of the figures that read as the lowest. None if that singles out nothing."""
    best = figure(min(figures.values(), default=0))
    places = {place for place, value in figures.items() if figure(value) == best}
    return places if len(places) < len(figures) else set()


def to_csv(table: ReportTable, separator: str = ",") -> str:
    out = io.StringIO()
    writer = csv.writer(out, delimiter=separator, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_not_a_formula(column.key) for column in table.columns)
    writer.writerows(map(_not_a_formula, row) for row in table.rows)
    return out.getvalue()


def _not_a_formula(cell: Cell) -> Cell:
    """A leading quote stops a spreadsheet from running text as a formula."""
    if not isinstance(cell, str):
        return cell
    live = cell.startswith(("\t", "\r", "\n")) or cell.lstrip().startswith(("=", "+", "-", "@"))
    return printable(f"'{cell}" if live else cell)


def to_json(table: ReportTable) -> str:
    keys = [column.key for column in table.columns]
    rows = (json.dumps(dict(zip(keys, row, strict=True))) for row in table.rows)
    return "[\n" + ",\n".join(rows) + "\n]\n"


def to_latex(table: ReportTable) -> str:
    from sacgui.reports import latex  # It imports this module.

    return latex.to_latex(table)


def to_text(table: ReportTable) -> str:
    """Aligned columns for a terminal."""
    rows = [[column.title for column in table.columns], *map(table.texts, table.rows)]
    rows = [[" ".join(printable(cell).split()) for cell in row] for row in rows]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if column.show is None else cell.rjust(width)
            for cell, width, column in zip(row, widths, table.columns, strict=True)
        ).rstrip()
        for row in rows
    )


TABLE_FORMATS: dict[str, Callable[[ReportTable], str]] = {
    ".csv": to_csv,
    ".json": to_json,
    ".tex": to_latex,
}


def write_table(table: ReportTable, path: str | Path) -> None:
    convert = TABLE_FORMATS.get(Path(path).suffix.lower())
    if convert is None:
        raise InputError(f"a table's name must end in {', '.join(TABLE_FORMATS)}", path=str(path))
    with atomic_write(path) as file:
        file.write(convert(table).encode())
