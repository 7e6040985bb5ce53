"""The text of a table, as an array of codes.

Plain integers go through numpy. Anything else takes the slow way, which also words the errors.
"""

import re
from collections.abc import Callable, Iterable

import numpy as np

from sacgui.model.domains import MAX_INTEGER, STAR, Codes, Symbol
from sacgui.model.errors import InputError
from sacgui.model.literals import integer, quoted

_PIECE = 1 << 18
_NUMERALS = b"0123456789-"
_BLANKS = b" \t\n"
_TO_SPACES = bytes.maketrans(b"(),", b"   ")
_STRAY_MINUS = re.compile(rb"-(?:(?![0-9])|(?<=[0-9]-))")
_STAR = b" %d " % STAR
_TUPLE = re.compile(r"\s*\(([^()]*)\)")
_WORD = re.compile(r"[^\W\d][^\s(),]*")


def bracketed(text: str) -> Iterable[str]:
    """What lies inside each of `(…)(…)`."""
    position = 0
    while found := _TUPLE.match(text, position):
        yield found[1]
        position = found.end()
    if text[position:].strip():
        raise InputError(f"expected a tuple such as (1,2), found {quoted(text[position:])}")


def parenthesised_tuples(text: str, arity: int) -> Codes:
    """XCSP3's `(1,2)(3,*)`, with symbols or integers."""
    return _in_pieces(_parenthesised, text, ")", arity)


def bar_separated_tuples(text: str, arity: int) -> Codes:
    """XCSP 2's `1 2|3 4`. A bar at either end is ignored."""
    return _in_pieces(_bar_separated, text, "|", arity)


def _in_pieces(read: Callable[[str, int], Codes], text: str, closer: str, arity: int) -> Codes:
    """Keeps the scratch memory small, and one slip from slowing a whole large table."""
    pieces, start = [], 0
    while stop := text.find(closer, start + _PIECE) + 1:
        pieces.append(read(text[start:stop], arity))
        start = stop
    last = read(text[start:], arity)
    return np.concatenate([*pieces, last]) if pieces else last


def _parenthesised(text: str, arity: int) -> Codes:
    data = text.encode()
    compact = data.translate(None, _BLANKS)
    count = compact.count(b"(")
    punctuation = compact.translate(None, _NUMERALS + b"*")
    if (
        len(punctuation) == count * (arity + 1)
        and punctuation == (b"(" + b"," * (arity - 1) + b")") * count
        and b"(," not in compact
        and b",)" not in compact
        and (arity == 2 or (b",," if arity > 2 else b"()") not in compact)
    ):
        codes = _numbers(data.translate(_TO_SPACES), b"*")
        if codes is not None and len(codes) == count * arity:
            return codes.reshape(count, arity)
    return _checked_rows((row.split(",") for row in bracketed(text)), arity, symbols=True)


def _bar_separated(text: str, arity: int) -> Codes:
    data = text.encode().strip(_BLANKS + b"|") + b"|"
    if not data.translate(None, _NUMERALS + _BLANKS + b"|"):
        # Each bar is read as a star, and those must fill the last column.
        codes, count = _numbers(data, b"|"), data.count(b"|")
        if codes is not None and len(codes) == count * (arity + 1):
            rows = codes.reshape(count, arity + 1)
            if (rows[:, -1] == STAR).all():
                return rows[:, :-1].copy()
    cells = (row[0].split() for row in re.finditer(r"[^|]+", text))
    return _checked_rows(filter(None, cells), arity, symbols=False)


def cell_code(cell: str, symbols: bool = True) -> int:
    if cell == "*":
        return STAR
    return Symbol(cell) if symbols and _WORD.fullmatch(cell) else integer(cell)


def _numbers(data: bytes, star: bytes) -> Codes | None:
    """Blank-separated integers and stars, or None if one is malformed or too large."""
    if not data.strip() or (b"-" in data and _STRAY_MINUS.search(data)):
        return None
    stars = data.count(star)
    codes: Codes = np.fromstring(data.replace(star, _STAR) if stars else data, np.int64, sep=" ")
    # Shifted, the integers within the limit are the smallest unsigned ones.
    outside = (codes + MAX_INTEGER).view(np.uint64) > 2 * MAX_INTEGER
    return codes if np.count_nonzero(outside) == stars else None


def _checked_rows(rows: Iterable[list[str]], arity: int, symbols: bool) -> Codes:
    known: dict[str, int] = {}

    def codes() -> Iterable[int]:
        for row in rows:
            if len(row) != arity:
                shown = quoted(("," if symbols else " ").join(row))
                raise InputError(f"the tuple {shown} does not have {arity} values")
            for cell in row:
                if cell not in known:
                    known[cell] = cell_code(cell.strip(), symbols)
                yield known[cell]

    return np.fromiter(codes(), np.int64).reshape(-1, arity)
