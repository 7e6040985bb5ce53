"""<allDifferent>, <allEqual>, <ordered>, <lex> and <precedence>."""

from __future__ import annotations

from functools import partial

from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.global_forms.base import (
    Parts,
    list_node,
    optional_node,
    reads,
    writes,
)
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.formats.xcsp3.text_out import Node, rows_text
from sacgui.model import globals as g
from sacgui.model.errors import InputError
from sacgui.model.limits import TERMS, Budget
from sacgui.model.literals import quoted

_CASES = {
    "increasing": "le",
    "strictlyIncreasing": "lt",
    "decreasing": "ge",
    "strictlyDecreasing": "gt",
}


@reads("allDifferent")
def _read_all_different(p: Children, words: Vocabulary) -> g.Global:
    if p.count("matrix"):
        return g.AllDifferentMatrix(_matrix(p, words), p.optional("except", words.values, ()))
    if p.count("list") < 2:
        return g.AllDifferent(p.take("list", words.terms), p.optional("except", words.values, ()))
    return g.AllDifferentLists(_lists(p, words), p.optional("except", words.tuples, ()))


@reads("allEqual")
def _read_all_equal(p: Children, words: Vocabulary) -> g.Global:
    if p.count("list") < 2:
        return g.AllEqual(p.take("list", words.terms), p.optional("except", words.values, ()))
    return g.AllEqualLists(_lists(p, words), p.optional("except", words.tuples, ()))


@writes(g.AllDifferent, g.AllEqual)
def _write_one_list(c: g.AllDifferent | g.AllEqual) -> Parts:
    return [list_node(c.terms), optional_node(c.excepted, "except")]


@writes(g.AllDifferentLists, g.AllEqualLists)
def _write_lists(c: g.AllDifferentLists | g.AllEqualLists) -> Parts:
    return [*map(list_node, c.lists), Node("except", rows_text(c.excepted)) if c.excepted else None]


@writes(g.AllDifferentMatrix)
def _write_all_different_matrix(c: g.AllDifferentMatrix) -> Parts:
    return [Node("matrix", rows_text(c.rows)), optional_node(c.excepted, "except")]


@reads("ordered")
def _read_ordered(p: Children, words: Vocabulary) -> g.Global:
    terms = p.take("list", words.terms)
    return g.Ordered(terms, _operator(p), p.optional("lengths", words.terms, ()))


@writes(g.Ordered)
def _write_ordered(c: g.Ordered) -> Parts:
    return [list_node(c.terms), optional_node(c.lengths, "lengths"), Node("operator", c.operator)]


@reads("lex")
def _read_lex(p: Children, words: Vocabulary) -> g.Global:
    if p.count("matrix"):
        return g.LexMatrix(_matrix(p, words), _operator(p))
    return g.Lex(_lists(p, words), _operator(p))


@writes(g.Lex)
def _write_lex(c: g.Lex) -> Parts:
    return [*map(list_node, c.lists), Node("operator", c.operator)]


@writes(g.LexMatrix)
def _write_lex_matrix(c: g.LexMatrix) -> Parts:
    return [Node("matrix", rows_text(c.rows)), Node("operator", c.operator)]


@reads("precedence")
def _read_precedence(p: Children, words: Vocabulary) -> g.Global:
    terms = p.take("list", words.terms)
    covered = p.flag("values", "covered", False)
    if p.count("values"):
        return g.Precedence(terms, p.take("values", words.values), covered)
    names = [term for term in terms if isinstance(term, str) and term in words.domains]
    domains = {words.domains[name] for name in names}
    if len(names) < len(terms) or any(domain.symbols for domain in domains):
        raise InputError("precedence needs <values> unless its list holds integer variables")
    TERMS.check(sum(map(len, domains)))
    return g.Precedence(terms, tuple(sorted({value for d in domains for value in d})))


@writes(g.Precedence)
def _write_precedence(c: g.Precedence) -> Parts:
    return [list_node(c.terms), list_node(c.values, "values").having(covered="true" * c.covered)]


def _matrix(p: Children, words: Vocabulary) -> g.Rows:
    """Rows and columns play the same part here, so `x[]` can be either."""
    return p.take("matrix", partial(words.matrix, or_row=True))


def _lists(p: Children, words: Vocabulary) -> g.Rows:
    size = Budget(TERMS)

    def read(text: str) -> g.Terms:
        terms = words.terms(text)
        size.spend(len(terms))
        return terms

    return tuple(p.take_all("list", read))


def _operator(p: Children) -> str:
    case = p.setting(None, "case", "")
    if case and case not in _CASES:
        raise InputError(f"case is one of {', '.join(_CASES)}, not {quoted(case)}")
    return _CASES[case] if case else p.take("operator", str.strip).lower()
