"""<regular>, <mdd>, <stretch>, <instantiation> and <clause>; and the writing of hybrid tables."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache, partial

from sacgui.formats.xcsp3.cells import cell_text
from sacgui.formats.xcsp3.children import Children
from sacgui.formats.xcsp3.global_forms.base import (
    Parts,
    element,
    list_node,
    reads,
    writes,
)
from sacgui.formats.xcsp3.global_forms.transitions import labelled_transitions, read_transitions
from sacgui.formats.xcsp3.terms import Vocabulary, split
from sacgui.formats.xcsp3.text_out import Node, rows_text, term_text
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, call
from sacgui.model.globals.placeholders import REST
from sacgui.model.literals import interval
from sacgui.model.relations import Automaton


@reads("regular")
def _read_regular(p: Children, words: Vocabulary) -> g.Global:
    start, finals = p.take("start", split), p.take("final", split)
    if len(start) != 1:
        raise InputError("regular needs one state in <start>")
    terms = p.take("list", words.terms)
    transitions = p.take("transitions", lambda text: read_transitions(text, terms, words))
    return g.Regular(terms, Automaton(transitions, start[0], tuple(finals)))


@reads("mdd")
def _read_mdd(p: Children, words: Vocabulary) -> g.Global:
    terms = p.take("list", words.terms)

    def read(text: str) -> Automaton:
        roots, terminals = _ends(labelled_transitions(text, words))
        if len(roots) != 1 or len(terminals) != 1:
            counts = f"{len(roots)} and {len(terminals)}"
            raise InputError(f"mdd needs one root and one terminal node, not {counts}")
        return Automaton(read_transitions(text, terms, words), str(*roots), (str(*terminals),))

    return g.Mdd(terms, p.take("transitions", read))


@writes(g.Regular, g.Mdd)
def _write_automaton(c: g.Regular) -> Node:
    automaton = c.automaton
    ends = (state for source, _, target in automaton.transitions for state in (source, target))
    names = {state: state for state in (automaton.start, *automaton.finals, *ends)}
    if not all(re.fullmatch(r"\w+", state, re.ASCII) for state in names):
        names = {state: f"q{i}" for i, state in enumerate(names)}
    rows = ((names[a], value, names[b]) for a, value, b in automaton.transitions)
    parts: Parts = [list_node(c.terms), Node("transitions", rows_text(rows))]
    # In an <mdd>, the transitions alone must tell the start and the final state.
    told = _ends(automaton.transitions) == ({automaton.start}, set(automaton.finals))
    if isinstance(c, g.Mdd) and told and len(automaton.finals) == 1:
        return element("mdd", parts)
    finals = " ".join(names[state] for state in automaton.finals)
    return element(
        "regular", [*parts, Node("start", names[automaton.start]), Node("final", finals)]
    )


def _ends(transitions: Sequence[tuple[str, object, str]]) -> tuple[set[str], set[str]]:
    """The states that no transition enters, and those that none leaves."""
    sources, targets = {t[0] for t in transitions}, {t[2] for t in transitions}
    return sources - targets, targets - sources


@reads("stretch")
def _read_stretch(p: Children, words: Vocabulary) -> g.Global:
    terms, values = p.take("list", words.terms), p.take("values", words.values)
    widths = p.take("widths", lambda text: tuple(map(interval, words.arguments(text))))
    return g.Stretch(terms, values, widths, p.optional("patterns", words.tuples, None))


@writes(g.Stretch)
def _write_stretch(c: g.Stretch) -> Parts:
    widths = Node("widths", " ".join(f"{w.start}..{w.stop - 1}" for w in c.widths))
    patterns = None if c.patterns is None else Node("patterns", rows_text(c.patterns))
    return [list_node(c.terms), list_node(c.values, "values"), widths, patterns]


@reads("instantiation")
def _read_instantiation(p: Children, words: Vocabulary) -> g.Instantiation:
    p.setting(None, "type", "")
    values = p.take("values", words.words)
    listed = p.take("list", partial(words.words, gaps=False))
    if REST in listed:
        return g.Instantiation(tuple(map(words.term, listed)), tuple(map(words.value, values)))
    if len(listed) != len(values):
        # The values stand either for every cell, or for the defined ones alone.
        listed = [word for word in listed if word in words.domains or "[" not in word]
    if len(listed) != len(values):
        raise InputError(f"{p.element.tag} needs {len(listed)} values here, not {len(values)}")
    pairs = [(word, value) for word, value in zip(listed, values, strict=True) if value != "*"]
    terms = tuple(words.term(word) for word, _ in pairs)
    return g.Instantiation(terms, tuple(words.value(value) for _, value in pairs))


@reads("refutation")
def _read_refutation(p: Children, words: Vocabulary) -> Constraint:
    """PyCSP3's own: no term has its value."""
    refuted = _read_instantiation(p, words)
    pairs = zip(refuted.terms, refuted.values, strict=True)
    return Intension.of(Call("and", tuple(call("ne", *pair) for pair in pairs) or (1,)))


@writes(g.Instantiation)
def _write_instantiation(c: g.Instantiation) -> Parts:
    return [list_node(c.terms), list_node(c.values, "values")]


@reads("clause")
def _read_clause(p: Children, words: Vocabulary) -> g.Global:
    return g.Clause(p.take("list", words.terms))


@writes(g.Clause)
def _write_clause(c: g.Clause) -> Parts:
    return [Node("list", " ".join(map(term_text, c.terms)))]


@writes(g.HybridTable)
def _write_hybrid_table(c: g.HybridTable) -> Node:
    """`tables_in` reads it, with the other forms of <extension>."""
    parts: Parts = [list_node(c.terms), _hybrid_rows(c.table)]
    return element(c.kind, parts, type=f"hybrid-{1 + c.table.links_columns}")


@lru_cache(maxsize=1)
def _hybrid_rows(table: g.HybridRows) -> Node:
    text = "".join(f"({','.join(map(cell_text, row))})" for row in table.rows)
    return Node("supports" if table.supports else "conflicts", text)
