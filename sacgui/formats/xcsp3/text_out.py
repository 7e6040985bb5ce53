"""The text of XCSP3's elements, lists and conditions."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from types import MappingProxyType
from typing import NamedTuple

from sacgui.model.expressions import Call, Term
from sacgui.model.globals import Condition
from sacgui.model.source.items import Row

_CELL = re.compile(r"(.*)\[([0-9]+)\]")
_NOT_XML = "[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]"
_ESCAPES = {ord(c): f"&#{ord(c)};" for c in '"\t\n\r'} | {38: "&amp;", 60: "&lt;", 62: "&gt;"}


class Node(NamedTuple):
    """An element that holds text, or other elements. Empty attributes are not written."""

    tag: str
    content: str | Sequence[Node]
    attributes: Mapping[str, str] = MappingProxyType({})

    def having(self, **attributes: str) -> Node:
        return Node(self.tag, self.content, {**attributes, **self.attributes})

    def lines(self, indent: str = "") -> Iterable[str]:
        opening = self.tag + "".join(
            f' {key}="{without_control_characters(text).translate(_ESCAPES)}"'
            for key, text in self.attributes.items()
            if text
        )
        if isinstance(self.content, str):
            yield f"{indent}<{opening}> {self.content} </{self.tag}>"
            return
        yield f"{indent}<{opening}>"
        for child in self.content:
            yield from child.lines(indent + "  ")
        yield f"{indent}</{self.tag}>"


def without_control_characters(text: str) -> str:
    return re.sub(_NOT_XML, " ", text)


def term_text(term: Term) -> str:
    if isinstance(term, Call):
        return f"{term.op}({','.join(map(term_text, term.args))})"
    return str(int(term) if isinstance(term, bool) else term)


def list_text(terms: Iterable[Term]) -> str:
    """The terms, with three or more neighbouring cells of an array as `x[2][0..5]`."""

    def run(item: tuple[int, Term]) -> object:
        position, term = item
        cell = _CELL.fullmatch(term) if isinstance(term, str) else None
        return (cell[1], int(cell[2]) - position) if cell else None

    words = []
    for key, members in groupby(enumerate(terms), run):
        texts = [term_text(term) for _, term in members]
        if key and len(texts) > 2:
            texts = [f"{texts[0][:-1]}..{texts[-1].rpartition('[')[2]}"]
        words += texts
    return " ".join(words)


def arguments_text(row: Row, *, compact: bool = True) -> str:
    """The content of <args>."""
    terms = [
        operand_text(Condition("in", each)) if isinstance(each, range | frozenset) else each
        for each in row
    ]
    return list_text(terms) if compact else " ".join(map(term_text, terms))


def rows_text(rows: Iterable[Iterable[Term]]) -> str:
    return "".join(f"({','.join(map(term_text, row))})" for row in rows)


def operand_text(condition: Condition) -> str:
    operand = condition.operand
    if isinstance(operand, range) and operand:
        return f"{operand.start}..{operand.stop - 1}"
    if isinstance(operand, range | frozenset):
        return f"{{{','.join(map(term_text, sorted(operand)))}}}"
    return term_text(operand)


def condition_text(condition: Condition) -> str:
    return f"({condition.operator},{operand_text(condition)})"
