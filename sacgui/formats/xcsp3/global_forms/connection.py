"""<minimum>, <maximum>, their positions, <element>, <channel> and <circuit>."""

from __future__ import annotations

from functools import partial

from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.global_forms.base import (
    Parts,
    condition_node,
    element,
    indexed_terms,
    list_node,
    reads,
    writes,
)
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.text_out import Node, operand_text, rows_text, term_text
from sacgui.model import globals as g
from sacgui.model.errors import InputError
from sacgui.model.expressions import Term
from sacgui.model.literals import integer, quoted


def _read_extremum(greatest: bool, p: Children, words: Vocabulary) -> g.Global:
    if not p.count("index"):
        p.start("list")
        terms, tested = p.take("list", words.terms), p.take("condition", words.condition)
        return (g.Maximum if greatest else g.Minimum)(terms, tested)
    (start, terms), rank = _numbered(p, words), _rank(p, "index")
    condition = p.optional("condition", words.condition, None)
    kind = g.IndexedMaximum if greatest else g.IndexedMinimum
    return kind(terms, p.take("index", words.single), condition, rank, start)


reads("minimum")(partial(_read_extremum, False))
reads("maximum")(partial(_read_extremum, True))


@writes(g.Minimum, g.Maximum)
def _write_extremum(c: g.Minimum | g.Maximum) -> Parts:
    return [list_node(c.terms), condition_node(c.condition)]


@writes(g.IndexedMinimum, g.IndexedMaximum)
def _write_indexed_extremum(c: g.IndexedExtremum) -> Parts:
    condition = condition_node(c.condition) if c.condition else None
    return [list_node(c.terms, start=c.start), _ranked_index(c), condition]


def _read_arg_extremum(kind: type[g.ArgExtremum], p: Children, words: Vocabulary) -> g.Global:
    start, terms = _numbered(p, words)
    return kind(terms, p.take("condition", words.condition), _rank(p, None), start)


reads("minimumArg")(partial(_read_arg_extremum, g.MinimumArg))
reads("maximumArg")(partial(_read_arg_extremum, g.MaximumArg))


@writes(g.MinimumArg, g.MaximumArg)
def _write_arg_extremum(c: g.ArgExtremum) -> Node:
    parts: Parts = [list_node(c.terms, start=c.start), condition_node(c.condition)]
    return element(c.kind, parts, **_rank_attribute(c.rank))


@reads("element")
def _read_element(p: Children, words: Vocabulary) -> g.Global:
    rank = _rank(p, "index")
    if p.count("condition"):
        condition = p.take("condition", words.condition)
    else:
        condition = g.Condition("eq", p.take("value", words.single))
    if p.count("matrix"):
        if rank != "any":
            raise InputError(f"element on a matrix is not supported with rank={quoted(rank)}")
        starts = p.start("matrix", "startRowIndex"), p.start("matrix", "startColIndex")
        rows, index = p.take("matrix", words.matrix), p.take("index", words.terms)
        if len(index) != 2:
            raise InputError("element on a matrix needs a row and a column in <index>")
        return g.ElementMatrix(rows, index[0], index[1], condition, *starts)
    start = p.start("list")
    if not p.count("index"):
        return g.Element(p.take("list", words.terms), None, condition, start)
    terms, place = p.take("list", indexed_terms(words)), p.take("index", words.single)
    if rank == "any":
        return g.Element(terms, place, condition, start)
    return g.RankedElement(terms, place, condition, rank, start)


@writes(g.Element)
def _write_element(c: g.Element) -> Parts:
    index = None if c.index is None else list_node([c.index], "index")
    return [list_node(c.terms, start=c.start), index, _value_or_condition(c.condition)]


@writes(g.RankedElement)
def _write_ranked_element(c: g.RankedElement) -> Parts:
    return [list_node(c.terms, start=c.start), _ranked_index(c), _value_or_condition(c.condition)]


@writes(g.ElementMatrix)
def _write_element_matrix(c: g.ElementMatrix) -> Parts:
    starts = {"startRowIndex": str(c.row_start or ""), "startColIndex": str(c.column_start or "")}
    matrix = Node("matrix", rows_text(c.rows), starts)
    return [matrix, list_node([c.row, c.column], "index"), _value_or_condition(c.condition)]


@reads("channel")
def _read_channel(p: Children, words: Vocabulary) -> g.Global:
    start, first = _numbered(p, words)
    if p.count("value"):
        return g.ChannelValue(first, p.take("value", words.single), start)
    second_start, second = _numbered(p, words) if p.count("list") else (start, first)
    return g.Channel(first, second, start, second_start)


@writes(g.Channel)
def _write_channel(c: g.Channel) -> Parts:
    alone = (c.first, c.first_start) == (c.second, c.second_start)
    second = None if alone else list_node(c.second, start=c.second_start)
    return [list_node(c.first, start=c.first_start), second]


@writes(g.ChannelValue)
def _write_channel_value(c: g.ChannelValue) -> Parts:
    return [list_node(c.terms, start=c.start), list_node([c.index], "value")]


@reads("circuit")
def _read_circuit(p: Children, words: Vocabulary) -> g.Global:
    # PyCSP3 puts the attribute on <circuit> itself.
    start = integer(p.setting("list", "startIndex", p.setting(None, "startIndex", "0")))
    terms = p.take("list", indexed_terms(words))
    size: Term | None = p.optional("size", words.single, None)
    return g.Circuit(terms, size, start)


@writes(g.Circuit)
def _write_circuit(c: g.Circuit) -> Parts:
    size = None if c.size is None else list_node([c.size], "size")
    return [list_node(c.terms, start=c.start), size]


def _numbered(p: Children, words: Vocabulary) -> tuple[int, g.Terms]:
    return p.start("list"), p.take("list", indexed_terms(words))


def _rank(p: Children, tag: str | None) -> str:
    return p.setting(tag, "rank", "any").lower()


def _rank_attribute(rank: str) -> dict[str, str]:
    return {"rank": "" if rank == "any" else rank}


def _ranked_index(c: g.IndexedExtremum | g.RankedElement) -> Node:
    return Node("index", term_text(c.index), _rank_attribute(c.rank))


def _value_or_condition(condition: g.Condition) -> Node:
    is_value = condition.operator == "eq"
    return Node("value", operand_text(condition)) if is_value else condition_node(condition)
