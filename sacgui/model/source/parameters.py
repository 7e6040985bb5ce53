"""The value of a parameter, from Python, typed text, a spreadsheet's cells or a CSV file."""

from __future__ import annotations

import csv
import re
from decimal import Decimal
from typing import Any, TypeAlias

from sacgui.model.errors import InputError
from sacgui.model.limits import DIMENSIONS, PARAMETER_CELLS
from sacgui.model.literals import interval, quoted
from sacgui.model.parsing import ParseError, Placed, is_valid_name
from sacgui.model.rules.declarations import Parameter, parameter_array

Value: TypeAlias = "int | tuple[Value, ...]"
"""A number, a list, a matrix as a tuple of rows, or tuples nested deeper still."""

_TOKEN = re.compile(
    r"(?P<open>[\[({])|(?P<close>[\])}])|(?P<line>\r\n?|\n)|(?P<gap>[,;\t])"
    r"|(?P<word>[^\s,;\[\](){}.]+ *\.\. *[^\s,;\[\](){}]*|[^\s,;\[\](){}]+)"
)
_CLOSERS = {"[": "]", "(": ")", "{": "}"}
_DECIMAL = re.compile(r"[+-]?[0-9]+(?:\.0{1,2}|\.0{4,}|(?:\.[0-9]+)?[eE][+-]?[0-9]{1,2})")
"""Not 1.000, which may be a thousand."""
_REMARK = re.compile(r"^[ \t]*(?:# |sep=)[^\r\n]*", re.MULTILINE)
_THOUSANDS = r"(?<![0-9.])[1-9][0-9]{0,2}(?:%s)(?![0-9])"
_GROUPED = re.compile(_THOUSANDS % r"[\u00a0\u202f][0-9]{3}|,0[0-9]{2}")
_SPACED = re.compile(_THOUSANDS % r" [0-9]{3}")
_WORD = re.compile(r"(?<![0-9])[^\W\d]")
_NUMBERS_NAMED = 6
_KEYWORDS = ("for", "where", "true", "false")


def check_parameter_name(name: str) -> None:
    if not is_valid_name(name) or "[" in name or name.lower() in _KEYWORDS:
        raise InputError(
            f"{quoted(name)} cannot name a parameter: a name starts with a letter, followed by "
            "letters, digits or _, and is no word of the language"
        )


def parameter_value(name: str, given: Parameter | str) -> Value:
    """Raises InputError for a ragged matrix, and for anything but whole numbers."""
    try:
        held = _parsed(given) if isinstance(given, str) else given
    except ParseError as error:
        raise ParseError(f"{error.cause} (in the parameter {name})", error.position) from None
    return _frozen(parameter_array(name, held).tolist())


def parameter_text(value: Value, *, lines: bool = False) -> str:
    """Text that reads back as the value. With `lines`, a matrix has a line for each row."""
    if isinstance(value, int):
        return str(value)
    if lines and len(shape := shape_of(value)) == 2 and min(shape) > 1:
        return "\n".join(parameter_text(row)[1:-1] for row in value)
    return f"[{', '.join(map(parameter_text, value))}]"


def parameter_caption(name: str, value: Value) -> str:
    """`n = 8`, or `d [3][4]` for one that is too long to write out."""
    shape = shape_of(value)
    if len(shape) < 2 and sum(shape) <= _NUMBERS_NAMED:
        return f"{name} = {parameter_text(value)}"
    return f"{name} {''.join(f'[{size}]' for size in shape)}"


def shape_of(value: Value) -> tuple[int, ...]:
    """Its size in each dimension. A number has none."""
    if isinstance(value, int):
        return ()
    return (len(value), *shape_of(value[0])) if value else (0,)


def shaped_like(value: Value, model: Value) -> Value:
    """Text with no brackets cannot tell a list from a matrix of one row or column: `model` does."""
    have, wanted = shape_of(value), shape_of(model)
    if len(have) >= len(wanted) or len(wanted) > 2 or have == (0,):
        return value
    row = (value,) if isinstance(value, int) else value
    if len(wanted) == 1:
        return row
    return tuple((each,) for each in row) if wanted[1] == 1 else (row,)


def _frozen(held: Any) -> Value:
    if not isinstance(held, list):
        return int(held)
    return tuple(map(_frozen, held)) if held and isinstance(held[0], list) else tuple(held)


def _parsed(text: str) -> Parameter:
    """`8`, `1, 2, 5..9` or `[[1, 2], [3, 4]]`. Without brackets, each line is a row.

    Commas, semicolons, tabs and spaces all separate numbers. One row or one column is a list.
    A line that starts with `#` and a space is a remark.
    """
    text = _REMARK.sub(lambda line: " " * len(line[0]), text.replace("\ufeff", " "))
    bracketed = re.search(r"[\[({]", text) is not None
    if not bracketed:
        _check_separators(text)
    rows: list[list[Any]] = [[]]
    lists, closers, cells, after_value = [rows[0]], [], 0, False
    empty_cell: int | None = None
    for token in _TOKEN.finditer(text):
        kind, at = token.lastgroup, token.start()
        with Placed(at):
            if kind == "word":
                if empty_cell is not None:
                    break
                values = _numbers(token[0], text, at)
                PARAMETER_CELLS.check(cells := cells + values.stop - values.start)
                lists[-1] += values
            elif kind == "open":
                DIMENSIONS.check(len(lists))
                lists[-1].append([])
                lists.append(lists[-1][-1])
                closers.append(_CLOSERS[token[0]])
            elif kind == "close":
                if not closers or closers.pop() != token[0]:
                    raise InputError(f"this {token[0]} closes no bracket")
                lists.pop()
            elif kind == "line" and not bracketed:
                rows.append([])
                lists[0] = rows[-1]
        # Empty cells at the end of a row do no harm. One before a number would shift that number.
        if kind != "gap":
            empty_cell = None
        elif not after_value and not (bracketed and token[0] == "\t"):
            empty_cell = at
        after_value = kind in ("word", "close")
    else:
        empty_cell = None
    if empty_cell is not None:
        cause = f"a cell on line {_line(text, empty_cell)} is empty: each needs a number"
        raise ParseError(cause, empty_cell)
    if closers:
        raise ParseError(f"expected {closers[-1]!r}, found the end", len(text))
    rows = [row for row in rows if row]
    if not rows:
        raise ParseError(
            "type a number, a list such as 1, 2, 3, or a line for each row of a matrix"
        )
    if len(rows) == 1:
        return rows[0][0] if len(rows[0]) == 1 and (bracketed or ".." not in text) else rows[0]
    return [row[0] for row in rows] if all(len(row) == 1 for row in rows) else rows


def _check_separators(text: str) -> None:
    """Refuses a text in which one number could be taken for two."""
    if ";" in text and "," in text:
        cause = "use commas or semicolons between numbers, not both: give each row its own line"
        raise ParseError(cause, max(text.index(";"), text.index(",")))
    if "\t" in text and (comma := re.search(r"(?<=[0-9]),[0-9]", text)):
        raise ParseError("a cell holds one whole number, with no comma in it", comma.start())
    in_cells = any(gap in text for gap in ",;\t")
    if found := _GROUPED.search(text) or (_SPACED.search(text) if in_cells else None):
        one, line = re.sub(r"\D", "", found[0]), _line(text, found.start())
        cause = f"on line {line}, write {one} if {' '.join(found[0].split())} is one number"
        raise ParseError(f"{cause}, or else part the two by a comma and a space", found.start())


def _numbers(word: str, text: str, at: int) -> range:
    """A CSV file may put a number in quotes, and write 3 as 3.0 or 3e+00."""
    word = word.replace(" ", "").replace("−", "-")
    word = word[1:-1] if len(word) > 2 and word[0] == word[-1] == '"' else word
    if len(word) < 100 and _DECIMAL.fullmatch(word) and Decimal(word) == int(Decimal(word)):
        word = str(int(Decimal(word)))
    try:
        return interval(word)
    except InputError as error:
        if not re.search(r"[\r\n]", text.strip()):
            raise
        fix = ": leave out the headings" * bool(without_headings(text))
        raise InputError(f"{error.cause} on line {_line(text, at)}{fix}") from None


def _line(text: str, position: int) -> int:
    return len(re.findall(r"\r\n?|\n", text[:position])) + 1


def without_headings(text: str) -> str:
    """A table less the rows of words above it and the column of words beside it, or else empty."""
    lines = [line for line in text.replace("\ufeff", "").splitlines() if line.strip()]
    gap = next((gap for gap in "\t;," if lines and gap in lines[-1]), " ")
    try:
        rows = list(csv.reader(lines, delimiter=gap, skipinitialspace=True))
    except csv.Error:
        return ""
    beside = bool(rows and rows[-1][1:] and _WORD.search(rows[-1][0]))
    above = 0
    while above < len(rows) and not any(map(_is_figure, rows[above][beside:])):
        above += 1
    body = rows[above:]
    if not (above or beside) or (beside and not all(_WORD.search(row[0]) for row in body)):
        return ""
    cells = [[cell for cell in row[beside:] if cell] for row in body]
    sound = all(_is_figure(cell) for row in cells for cell in row)
    return "\n".join("\t".join(row[beside:]) for row in body) if sound else ""


def _is_figure(cell: str) -> bool:
    return bool(cell.strip()) and not _WORD.search(cell)
