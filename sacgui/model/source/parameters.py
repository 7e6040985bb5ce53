"""The value of a parameter, from Python, typed text, a spreadsheet's cells or a CSV file."""

from __future__ import annotations

import re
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
_WHOLE_DECIMAL = re.compile(r"([+-]?[0-9]+)\.0{1,2}")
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
    """
    text = text.replace("\ufeff", " ")
    bracketed = re.search(r"[\[({]", text) is not None
    if not bracketed and ";" in text and "," in text:
        cause = "use commas or semicolons between numbers, not both: give each row its own line"
        raise ParseError(cause, max(text.index(";"), text.index(",")))
    if not bracketed and "\t" in text and (comma := re.search(r"(?<=[0-9]),[0-9]", text)):
        raise ParseError("a cell holds one whole number, with no comma in it", comma.start())
    rows: list[list[Any]] = [[]]
    lists, closers, cells, after_value = [rows[0]], [], 0, False
    empty_cell: int | None = None
    for token in _TOKEN.finditer(text):
        kind, at = token.lastgroup, token.start()
        with Placed(at):
            if kind == "word":
                if empty_cell is not None:
                    break
                values = _numbers(token[0])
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
        line = text.count("\n", 0, empty_cell) + 1
        raise ParseError(f"a cell on line {line} is empty: each needs a number", empty_cell)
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


def _numbers(word: str) -> range:
    """A CSV file may put a number in quotes, and write 3 as 3.0."""
    word = word.replace(" ", "").replace("−", "-")
    word = word[1:-1] if len(word) > 2 and word[0] == word[-1] == '"' else word
    whole = _WHOLE_DECIMAL.fullmatch(word)
    return interval(whole[1] if whole else word)
