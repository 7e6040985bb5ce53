"""<sum>, <count>, <nValues> and <cardinality>."""

from __future__ import annotations

from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.global_forms.base import (
    Parts,
    condition_node,
    list_node,
    optional_node,
    reads,
    writes,
)
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.text_out import Node, operand_text
from sacgui.model import globals as g
from sacgui.model.globals.placeholders import REST
from sacgui.model.literals import RANGE, interval


@reads("sum")
def _read_sum(p: Children, words: Vocabulary) -> g.Global:
    terms, condition = p.take("list", words.terms), p.take("condition", words.condition)
    ones = () if REST in terms else (1,) * len(terms)
    return g.Sum(terms, p.optional("coeffs", words.terms, ones), condition)


@writes(g.Sum)
def _write_sum(c: g.Sum) -> Parts:
    coeffs = () if set(c.coeffs) == {1} else c.coeffs
    return [list_node(c.terms), optional_node(coeffs, "coeffs"), condition_node(c.condition)]


@reads("count")
def _read_count(p: Children, words: Vocabulary) -> g.Global:
    terms, condition = p.take("list", words.terms), p.take("condition", words.condition)
    return g.Count(terms, p.take("values", words.terms), condition)


@writes(g.Count)
def _write_count(c: g.Count) -> Parts:
    return [list_node(c.terms), list_node(c.values, "values"), condition_node(c.condition)]


@reads("nValues")
def _read_n_values(p: Children, words: Vocabulary) -> g.Global:
    terms, condition = p.take("list", words.terms), p.take("condition", words.condition)
    return g.NValues(terms, condition, p.optional("except", words.values, ()))


@writes(g.NValues)
def _write_n_values(c: g.NValues) -> Parts:
    return [list_node(c.terms), optional_node(c.excepted, "except"), condition_node(c.condition)]


@reads("cardinality")
def _read_cardinality(p: Children, words: Vocabulary) -> g.Global:
    def occurs(word: str) -> g.Condition:
        if RANGE.fullmatch(word):
            return g.Condition("in", interval(word))
        return g.Condition("eq", words.term(word))

    closed = p.flag("values", "closed", False)
    counts = p.take("occurs", lambda text: tuple(map(occurs, words.arguments(text))))
    terms, values = p.take("list", words.terms), p.take("values", words.terms)
    return g.Cardinality(terms, values, counts, closed)


@writes(g.Cardinality)
def _write_cardinality(c: g.Cardinality) -> Parts:
    values = list_node(c.values, "values").having(closed="true" * c.closed)
    return [list_node(c.terms), values, Node("occurs", " ".join(map(operand_text, c.occurs)))]
