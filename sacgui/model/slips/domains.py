"""Slips in a typed domain."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import chain

from sacgui.model.domains import Domain, Symbol
from sacgui.model.literals import shorten
from sacgui.model.notation import infix
from sacgui.model.parsing import QUOTED, domain_items, parse_domain
from sacgui.model.slips.repairs import OF_DOMAINS, digits, letters, repaired
from sacgui.model.slips.typed import Slip, Typed, spliced

# No possessive `++` on the group: Python 3.11.2 would take in the comma after it.
_GROUPED = r"(?<![\w])[1-9][0-9]{0,2}(?:%s[0-9]{3})+(?![\w])"
_WITH_COMMAS = re.compile(_GROUPED % ",")
_WITH_SPACES = re.compile(_GROUPED % r"[ \xa0\u2009\u202f]")
_LETTER_RANGE = re.compile(r"\s*[\[{]?\s*([^\W\d_])(?:-|\s+to\s+)([^\W\d_])\s*[\]}]?\s*")
_JOINERS = ("and", "or")
_GATES = frozenset({"not", "xor", "nand", "nor", "xnor", "imp", "implies", "iff"})
"""Beside one of these, `and` and `or` are values."""


class TypedDomain(Typed[Domain]):
    def _read(self, text: str) -> tuple[Domain, Iterator[Slip]]:
        domain = parse_domain(text)
        if domain.symbols:
            return domain, chain(_letter_range(text), _joiners(text), _phrases(text))
        return domain, grouped_digits(text)

    def repairs(self, text: str, position: int) -> Iterator[str]:
        return repaired(text, position, OF_DOMAINS)


def grouped_digits(text: str) -> Iterator[Slip]:
    """`1,000` and `1 000`, where something shows that it is no list like `100,200`."""
    spaced_commas = re.search(r",\s|;", text) is not None
    for found in chain(_WITH_COMMAS.finditer(text), _WITH_SPACES.finditer(text)):
        groups, marks = re.split(r"\D", found[0]), set(re.findall(r"\D", found[0]))
        leading_zero = any(group.startswith("0") for group in groups)
        alone = len(groups) == 2 and found[0] == text.strip()
        unlike_a_list = (spaced_commas or alone) and marks == {","} and len(groups[0]) < 3
        lone_range = text.endswith(f"{groups[0]}..", 0, found.start())
        if leading_zero or unlike_a_list or lone_range or marks - {",", " "}:
            cause = f"{shorten(found[0])} would be {len(groups)} values, not one"
            meant = [digits(found)] if leading_zero else [digits(found), ", ".join(groups)]
            meanings = tuple(spliced(text, *found.span(), new) for new in meant)
            yield Slip(cause, *found.span(), found[0], meanings)


def _letter_range(text: str) -> Iterator[Slip]:
    found = _LETTER_RANGE.fullmatch(text)
    if found and letters(found) != found[0]:
        cause = "letters have no ranges, so each value must be listed"
        yield Slip(cause, found.start(1), found.end(2), text, (letters(found),))


def _joiners(text: str) -> Iterator[Slip]:
    """`red, green and blue`."""
    items = list(domain_items(text))
    if _GATES.isdisjoint(item[0].lower() for item in items):
        for before, item, after in zip(items, items[1:], items[2:], strict=False):
            joins = [each[0].lower() in _JOINERS for each in (before, item, after)]
            if joins == [False, True, False] and text[item.end() : after.start()].isspace():
                cause = f"the word “{item[0]}” would be a value itself"
                mended = spliced(text, before.end(), after.start(), ", ")
                yield Slip(cause, *item.span(), item[0], (mended,))


def _phrases(text: str) -> Iterator[Slip]:
    """`light blue, dark red`: some words are separated by commas, and others by spaces alone."""
    groups: list[list[re.Match[str]]] = []
    commas = False
    for item in domain_items(text):
        gap = text[groups[-1][-1].end() : item.start()] if groups else "\n"
        commas = commas or "," in gap or ";" in gap
        if gap.isspace() and "\n" not in gap:
            groups[-1].append(item)
        else:
            groups.append([item])
    doubted = (g for g in groups if len(g) > 1 and not any(re.match(QUOTED, i[0]) for i in g))
    if commas and (first := next(doubted, None)):
        words = [[item[0] for item in group] for group in groups]
        start, end = first[0].start(), first[-1].end()
        cause = f"{shorten(text[start:end])} would be {len(first)} values: a space separates them"
        together, apart = ", ".join(map(_joined, words)), ", ".join(chain(*words))
        yield Slip(cause, start, end, text[start:end], (together, apart))


def _joined(words: list[str]) -> str:
    if len(words) == 1 or any(re.match(QUOTED, word) for word in words):
        return ", ".join(words)
    return infix(Symbol(" ".join(words)))
