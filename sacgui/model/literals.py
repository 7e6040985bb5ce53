"""Integers, ranges and names, as files and users write them."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from sacgui.model.domains import MAX_INTEGER, Codes
from sacgui.model.errors import InputError
from sacgui.model.limits import DOMAIN_SIZE, Limit

INTEGER = re.compile(r"[+-]?[0-9]+")
RANGE = re.compile(r"([+-]?[0-9]+)\.\.([+-]?[0-9]+)")
NAME = r"[^\W\d]\w*(?:\[[0-9]+\])*"
"""A word, with the indices of an array's cell if it is one."""

_MAX_DIGITS = len(str(MAX_INTEGER))
is_short_integer = re.compile(rf"[+-]?[0-9]{{1,{_MAX_DIGITS - 1}}}").fullmatch
"""Whether `int` reads the text as `integer` does, within the limit."""
_SPACED_DOTS = re.compile(r"(?<!\s)\s*+\.\.\s*")


def shorten(text: str, width: int = 40) -> str:
    """Text on one line, cut to fit a message or a label."""
    line = " ".join(text.strip()[: 4 * width].split())
    return line if len(line) <= width else line[: width - 1] + "…"


def quoted(text: str) -> str:
    """A user's text as a message shows it."""
    return repr(shorten(text))


def integer(token: str) -> int:
    if is_short_integer(token):
        return int(token)
    if not INTEGER.fullmatch(token):
        if "infinity" in token.lower():
            raise InputError("infinite values are not supported: give finite bounds")
        raise InputError(f"expected a whole number, found {quoted(token)}")
    digits = token.lstrip("+-0") or "0"
    if len(digits) > _MAX_DIGITS or int(digits) > MAX_INTEGER:
        raise InputError(f"{shorten(token)} is past the limit of ±{MAX_INTEGER:,} on integers")
    return -int(digits) if token[0] == "-" else int(digits)


def interval(token: str) -> range:
    """`3..7`, or a single integer."""
    low, dots, high = token.partition("..")
    if dots and not (low and high):
        raise InputError(f"the range {quoted(token)} needs two bounds")
    first = integer(low)
    last = integer(high) if dots else first
    if last < first:
        raise InputError(f"the range {token} ends before it starts")
    return range(first, last + 1)


def close_ranges(text: str) -> str:
    """The text with `1 .. 5` written as `1..5`."""
    return _SPACED_DOTS.sub("..", text) if ".." in text else text


def integers(text: str, limit: Limit = DOMAIN_SIZE) -> Codes:
    """The members of a list of integers and ranges, in the order written."""
    tokens = close_ranges(text).split(maxsplit=limit.most)
    limit.check(len(tokens))
    if ".." not in text:
        return np.array([integer(token) for token in tokens], dtype=np.int64)
    return members([interval(token) for token in tokens], limit)


def members(ranges: Sequence[range], limit: Limit = DOMAIN_SIZE) -> Codes:
    sizes = [part.stop - part.start for part in ranges]
    limit.check(sum(sizes))
    if len(ranges) == 1:
        return np.arange(ranges[0].start, ranges[0].stop, dtype=np.int64)
    starts = np.array([part.start for part in ranges], dtype=np.int64)
    counts = np.array(sizes, dtype=np.int64)
    codes: Codes = np.repeat(starts - (np.cumsum(counts) - counts), counts)
    codes += np.arange(len(codes))
    return codes


def runs(values: Iterable[int] | Codes) -> list[str]:
    """Integers in the order given, with three or more consecutive ones as a range."""
    codes = values if isinstance(values, np.ndarray) else np.array(list(values), dtype=np.int64)
    if not len(codes):
        return []
    breaks = np.flatnonzero(np.diff(codes) != 1)
    firsts, lasts = codes[np.append(0, breaks + 1)], codes[np.append(breaks, -1)]
    words: list[str] = []
    for first, last in zip(firsts.tolist(), lasts.tolist(), strict=True):
        words += [f"{first}..{last}"] if last - first > 1 else map(str, range(first, last + 1))
    return words
