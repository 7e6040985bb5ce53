"""Guesses at text that does not parse. A guess is offered only if it parses in its turn."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from sacgui.model.literals import NAME
from sacgui.model.slips.typed import spliced

Repair: TypeAlias = tuple[str, str | Callable[[re.Match[str]], str]]
"""A pattern, and what takes its place."""

_NUMBER = r"-?[0-9]{1,18}"
_VALUE = rf"(?:{_NUMBER}|{NAME})"
_ORDER = r"(?:[<>]=?|[≤≥≠]|!=|==?)"


def digits(found: re.Match[str]) -> str:
    return re.sub(r"\D", "", found[0])


def letters(found: re.Match[str]) -> str:
    """Every letter from the first group's to the second's."""
    span = range(ord(found[1]), ord(found[2]) + 1)
    return ", ".join(map(chr, span)) if 2 < len(span) <= 26 else found[0]


def _dotted(found: re.Match[str]) -> str:
    """`1, 2, ..., 9` is a range, and `1, 3, ..., 9` is listed."""
    *first, last = map(int, re.findall(_NUMBER, found[0]))
    step = first[1] - first[0] if len(first) > 1 else 1
    values = range(first[0], last + 1, max(step, 1))
    if list(values[: len(first)]) != first or last not in values:
        return found[0]
    if step == 1:
        return f"{first[0]}..{last}"
    return found[0] if values[100:] else ", ".join(map(str, values))


def _as_set(found: re.Match[str]) -> str:
    return f"{'not in' if found[1] in ('!=', '≠') else 'in'} {{{found[2]}}}"


_SHARED: list[Repair] = [
    (r"(?<![0-9])[1-9][0-9]{0,2}(?:[,.'’_][0-9]{3})+(?![0-9])", digits),
    (r"(?<![0-9])[1-9](?:[0-9]?|[0-9]{2}(?=\s0))(?:\s[0-9]{3})+(?![0-9])", digits),
    (rf"(?:{_NUMBER},\s*)+(?:\.\.\.?|…),?\s*{_NUMBER}", _dotted),
    (rf"(?:from\s+)?({_NUMBER})\s*(?:to|:|–)\s*({_NUMBER})", r"\1..\2"),
    (rf"({_NUMBER})\s*(?:\.\.\.?|…)\s*({_NUMBER})", r"\2..\1"),
    (r"[–—]", "-"),
]

OF_EXPRESSIONS: list[Repair] = [
    (r"=\s?<|<\s+=|[⩽≦]", "<="),
    (r"=\s>|>\s+=|[⩾≧]", ">="),
    (r"=/=|[/~^]=|!==|!\s+=|><|\bnot\s*==?|\bis\s+not\b", "!="),
    (r"===|=\s+=|:=|\bis\b|\bequals\b", "="),
    (r"\s*(?:/\\|&)\s*", " and "),
    (r"\s*(?:\\/|\|)\s*", " or "),
    (r"\s*(?:==>|→)\s*", " => "),
    (r"\s*(?:<==>|↔)\s*", " <=> "),
    (r"\bif\s+(.+?),?\s+then\s+((?:(?!\belse\b).)+)$", r"(\1) => (\2)"),
    (r"[·⋅∗]", "*"),
    (r"÷|//", "/"),
    (r"²", "^2"),
    *_SHARED,
    (r"(?<![\w.])([0-9]+)([^\W\d]|\()", r"\1 * \2"),
    (rf"({NAME})(\s*{_ORDER}\s*{_VALUE}\s+(?:and|or)\s+)({_ORDER})", r"\1\2\1 \3"),
    (rf"(!=|≠|(?<![<>=!])==?)\s*({_VALUE}(?:\s*,\s*{_VALUE})+)", _as_set),
    (r"(!=|≠|(?<![<>=!])==?)\s*[{\[(]([^{}()]*)[}\])]", _as_set),
    (rf"(!=|≠|(?<![<>=!])==?)\s*({_NUMBER}\s*\.\.\s*{_NUMBER})", _as_set),
    (r"\bin\s*\(([^()]*,[^()]*)\)", r"in {\1}"),
    (rf"\bin\s+({_VALUE}(?:\s*,\s*{_VALUE})+)", r"in {\1}"),
    (r"(?<=[\w\]])\s+(?=\w)(?!0[0-9])", ", "),
    (rf"({_ORDER}[^,;{{}}()]+)[,;]\s*(?=[^,;]+{_ORDER})", r"\1 and "),
]

_ALL = r"for\s*(?:all|each|every)?\b\s*"
_ARGUMENT = r"(?:[^(),]|\([^()]*\))+"
_RANGE = r"[^,\s][^,]*?(?=\s*(?:,|\bwhere\b|$))"

OF_LOOPS: list[Repair] = [
    (rf"^\s*{_ALL}\(([^()]+)\)\s*\((.+)\)\s*;?\s*$", r"\2 for \1"),
    (rf"^\s*{_ALL}([^:]+?)\s*:\s*(.+)", r"\2 for \1"),
    (r"\bfor\s*(?:all|each|every)\s+(?!in\b)", "for "),
    (rf"\brange\(({_ARGUMENT})\)", r"0..\1-1"),
    (rf"\brange\(({_ARGUMENT}),\s*({_ARGUMENT})\)", r"\1..\2-1"),
    (r"\b(?:if|when|with|such that)\b(?=\s)", "where"),
    (r"\bfor\s+(\w+(?:\s*,\s*\w+)+)\s+in\b", r"for (\1) in"),
    (
        rf"\bfor\s+(?!all\b|each\b|every\b)(\w+)\s*,\s*(\w+)\s+in\s+({_RANGE})",
        r"for \1 in \3, \2 in \3",
    ),
    (r"\s+and\s+(\w+\s+in)\b", r", \1"),
    (r"((?:\bfor\s|,)\s*\w+)\s*(?:=|\bfrom\b)\s*", r"\1 in "),
    (r"\s+to\s+", ".."),
    (r"\[([^\[\],]+),\s*([^\[\],]+)\]", r"[\1][\2]"),
    (r"\[\s*[:*]\s*\]", "[]"),
    (r"\b(?:len|size)\(", "length("),
    (r"\b(?:all_?diff|distinct)\(", "allDifferent("),
    (r"\b(?:any|exists)\(", "or("),
    (r"\b(?:for)?all\(", "and("),
]
"""The habits of Python, MiniZinc and mathematics."""

OF_DOMAINS: list[Repair] = [
    *_SHARED,
    (rf"({_NUMBER})(?:-|\s+-\s+)({_NUMBER})", r"\1..\2"),
    (r"\b([^\W\d_])\s*(?:\.\.\.?|…)\s*([^\W\d_])\b", letters),
    (r"(?<=[0-9]),?\s+(?:and|or)\s+(?=-?[0-9])", ", "),
    (r"^\s*\((.*)\)\s*$", r"\1"),
]


def repaired(text: str, position: int, repairs: Iterable[Repair]) -> Iterator[str]:
    """The text after each repair that applies in the word at `position`, or right beside it."""
    word = re.match(r"\w[\w.]*|", text[position:])
    end = position + len(word[0] if word else "")
    for pattern, new in repairs:
        for found in re.finditer(pattern, text, re.IGNORECASE):
            if found.start() <= end and position <= found.end():
                mended = found.expand(new) if isinstance(new, str) else new(found)
                if mended != found[0]:
                    yield spliced(text, *found.span(), mended)
