"""<noOverlap>, <cumulative>, <binPacking>, <knapsack> and <flow>."""

from __future__ import annotations

from typing import Any

from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.global_forms.base import (
    Parts,
    condition_node,
    element,
    indexed_terms,
    list_node,
    optional_node,
    reads,
    writes,
)
from sacgui.formats.xcsp3.terms import Vocabulary, split
from sacgui.formats.xcsp3.text_out import Node, condition_text, operand_text, rows_text
from sacgui.model import globals as g
from sacgui.model.globals.placeholders import REST


@reads("noOverlap")
def _read_no_overlap(p: Children, words: Vocabulary) -> g.Global:
    # Tuples in either part make `x[][]` in the other a box for each row.
    wide = any(p.peek(tag).lstrip().startswith("(") for tag in ("origins", "lengths"))

    def boxes(text: str) -> tuple[Any, ...]:
        if text.lstrip().startswith("(") or (wide and len(split(text)) == 1):
            return words.matrix(text)
        return tuple(term if term == REST else (term,) for term in words.terms(text))

    zero_ignored = p.flag(None, "zeroIgnored", True)
    return g.NoOverlap(p.take("origins", boxes), p.take("lengths", boxes), zero_ignored)


@writes(g.NoOverlap)
def _write_no_overlap(c: g.NoOverlap) -> Node:
    def boxes(given: tuple[Any, ...], tag: str) -> Node:
        rows = [(row,) if row == REST else row for row in given]
        flat = len(rows[0]) == 1
        return list_node([row[0] for row in rows], tag) if flat else Node(tag, rows_text(rows))

    parts: Parts = [boxes(c.origins, "origins"), boxes(c.lengths, "lengths")]
    return element(c.kind, parts, zeroIgnored="" if c.zero_ignored else "false")


@reads("cumulative")
def _read_cumulative(p: Children, words: Vocabulary) -> g.Global:
    origins, lengths, heights = (p.take(t, words.terms) for t in ("origins", "lengths", "heights"))
    ends: g.Terms = p.optional("ends", words.terms, ())
    return g.Cumulative(origins, lengths, heights, p.take("condition", words.condition), ends)


@writes(g.Cumulative)
def _write_cumulative(c: g.Cumulative) -> Parts:
    return [
        list_node(c.origins, "origins"),
        list_node(c.lengths, "lengths"),
        optional_node(c.ends, "ends"),
        list_node(c.heights, "heights"),
        condition_node(c.condition),
    ]


@reads("binPacking")
def _read_bin_packing(p: Children, words: Vocabulary) -> g.Global:
    terms, sizes = p.take("list", words.terms), p.take("sizes", words.values)
    for tag, operator in (("limits", "le"), ("loads", "eq")):
        if p.count(tag):
            each = tuple(g.Condition(operator, term) for term in p.take(tag, indexed_terms(words)))
            return g.BinPacking(terms, sizes, each)
    if p.count("conditions"):
        start = p.start("conditions")
        return g.BinPacking(terms, sizes, p.take("conditions", words.conditions), start)
    return g.BinPacking(terms, sizes, p.take("condition", words.condition))


@writes(g.BinPacking)
def _write_bin_packing(c: g.BinPacking) -> Parts:
    items = [list_node(c.terms), list_node(c.sizes, "sizes")]
    if isinstance(c.conditions, g.Condition):
        return [*items, condition_node(c.conditions)]
    operators = {condition.operator for condition in c.conditions}
    if c.start == 0 and operators in ({"le"}, {"eq"}):
        tag = "limits" if "le" in operators else "loads"
        return [*items, Node(tag, " ".join(map(operand_text, c.conditions)))]
    text = "".join(map(condition_text, c.conditions))
    return [*items, Node("conditions", text, {"startIndex": str(c.start or "")})]


@reads("knapsack")
def _read_knapsack(p: Children, words: Vocabulary) -> g.Global:
    terms = p.take("list", words.terms)
    weights, profits = p.take("weights", words.values), p.take("profits", words.values)
    if p.count("limit"):
        limit = g.Condition("le", p.take("limit", words.single))
    else:
        limit = p.take("condition", words.condition)
    return g.Knapsack(terms, weights, limit, profits, p.take("condition", words.condition))


@writes(g.Knapsack)
def _write_knapsack(c: g.Knapsack) -> Parts:
    return [
        list_node(c.terms),
        list_node(c.weights, "weights"),
        condition_node(c.weight_condition),
        list_node(c.profits, "profits"),
        condition_node(c.profit_condition),
    ]


@reads("flow")
def _read_flow(p: Children, words: Vocabulary) -> g.Global:
    terms, balance = p.take("list", words.terms), p.take("balance", words.values)
    arcs = p.take("arcs", words.tuples)
    if not p.count("weights"):
        return g.Flow(terms, balance, arcs)
    weights = p.take("weights", words.values)
    return g.Flow(terms, balance, arcs, weights, p.take("condition", words.condition))


@writes(g.Flow)
def _write_flow(c: g.Flow) -> Parts:
    cost = [list_node(c.weights, "weights"), condition_node(c.condition)] if c.condition else []
    arcs = Node("arcs", rows_text(c.arcs))
    return [list_node(c.terms), list_node(c.balance, "balance"), arcs, *cost]
