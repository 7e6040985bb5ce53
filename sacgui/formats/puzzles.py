"""Reads the givens of a puzzle from text, in the forms in which sudokus are passed around."""

import re
from collections.abc import Callable, Iterator

from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted

Given = int | str | None
"""A number, a symbol's name, or None for a cell that is left open."""
_Line = tuple[int, list[str]]
"""A line's number, and its cells."""

_LONGEST = 2_000_000
_BLANKS = {"", ".", "_", "-", "*", "?", "x", "X", "·", "None", "null"}
_BARS = re.compile(r"[|!\u2500-\u257f]")
_RULER = re.compile(r"[-=+|!*.:'\s\u2500-\u257f]*")
_DASHES = re.compile(r"--|==|[\u2500\u2501\u2550]")
_COMMENT = re.compile(r"\s*(#|%|//|\[[A-Za-z]{2,}\]\s*$|Grid \d+\s*$)")
_NUMBER = re.compile(r"[-+]?[0-9]{1,18}")


def read_puzzle(text: str, shape: tuple[int, int], values: Domain) -> list[Given]:
    """The cells of a grid with so many rows and columns, row by row. Raises InputError.

    The text has a line for each row, or one line for them all. `values` tells whether 0 is a value
    or a blank, and whether a letter stands for a number: A is 10.
    """
    if len(text) > _LONGEST:
        raise InputError(f"this text is too long for a puzzle: it has {len(text):,} characters")
    readings = [lines for lines in _readings(text) if lines]
    if not readings:
        raise InputError("there is no puzzle in this text. Copy one such as 1..4 .2.. ..3. 4..1")
    lines = min(readings, key=lambda lines: _misfit(lines, shape))
    if _misfit(lines, shape):
        raise _shape_error(lines, shape)
    return [_given(cell, values, number) for number, cells in lines for cell in cells]


def _readings(text: str) -> Iterator[list[_Line]]:
    """Each way to cut the text into cells, the likeliest first."""
    numbered = [
        (number, line)
        for number, line in enumerate(text.removeprefix("\ufeff").splitlines(), 1)
        if not _COMMENT.match(line)
    ]
    if "\t" in text:  # From a spreadsheet, where an open cell is empty.
        yield [(number, line.split("\t")) for number, line in numbered if line]
    if "[" in text:  # Nested lists, in which a comma ends a row too.
        numbered = [(number, re.sub(r"[][,]", " ", line)) for number, line in numbered]
    unruled = [(n, t) for n, t in numbered if not (_RULER.fullmatch(t) and _DASHES.search(t))]
    cuts: list[Callable[[str], list[str]]] = [str.split, lambda line: list("".join(line.split()))]
    if any("," in line or ";" in line for _, line in numbered):
        cuts = [re.compile("[,;]").split, re.compile(r"[^,;\s]+").findall]
    for lines in (unruled, numbered):  # A line of dashes may also be a row of open cells.
        bare = [(number, _BARS.sub(" ", line)) for number, line in lines]
        for cut in cuts:
            yield [(number, cut(line)) for number, line in bare if line.strip()]


def _misfit(lines: list[_Line], shape: tuple[int, int]) -> int:
    """How many cells too many or too few there are."""
    rows, columns = shape
    lengths = [len(cells) for _, cells in lines]
    if len(lines) == 1 or (rows == 1 and set(lengths) == {1}):
        return abs(sum(lengths) - rows * columns)
    return sum(abs(length - columns) for length in lengths) + abs(len(lines) - rows) * columns


def _shape_error(lines: list[_Line], shape: tuple[int, int]) -> InputError:
    rows, columns = shape
    lengths = [len(cells) for _, cells in lines]
    grid = f"the grid has {rows} × {columns}" if rows > 1 else f"the array has {columns}"
    if len(lines) == 1:
        total = f" = {rows * columns}" * (rows > 1)
        return InputError(f"the puzzle has {lengths[0]} cells, but {grid}{total}")
    if len(set(lengths)) == 1:
        return InputError(f"the puzzle has {len(lines)} × {lengths[0]} cells, but {grid}")
    number, cells = next(line for line in lines if len(line[1]) != columns)
    return InputError(
        f"line {number} of the puzzle has {len(cells)} cells, but a row has {columns}. "
        "Write . for a cell that is open"
    )


def _given(cell: str, values: Domain, line: int) -> Given:
    cell = cell.strip().strip("'\"")
    if values.symbols and cell in values:
        return cell
    if cell in _BLANKS or (cell == "0" and (values.symbols or 0 not in values)):
        return None
    if not values.symbols and _NUMBER.fullmatch(cell):
        return int(cell)
    if not values.symbols and re.fullmatch("[A-Za-z]", cell) and int(cell, 36) in values:
        return int(cell, 36)
    raise InputError(
        f"line {line} of the puzzle has {quoted(cell)}, which is neither a value "
        "nor a sign for an open cell, such as a dot"
    )
