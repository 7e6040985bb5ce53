"""Gives a constraint its compact form, and says whether unit propagation on that is GAC."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.encodings.compact.diagrams import deterministic, require_path
from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.kinds import truth
from sacgui.engine.encodings.compact.limits import Limits
from sacgui.engine.encodings.compact.numbers import Unary
from sacgui.engine.encodings.compact.terms import Terms
from sacgui.engine.kernel.packing import ANY
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import limits as lowering
from sacgui.engine.lowering.as_expression import expression_of
from sacgui.engine.lowering.dense import TooWideError, table_positions
from sacgui.engine.lowering.diagrams import avoiding_layers
from sacgui.engine.lowering.program import Program
from sacgui.engine.lowering.unrolling import unroll
from sacgui.engine.runtime.control import Control
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, Term
from sacgui.model.globals.conditions import ORDERINGS


class Form(NamedTuple):
    """A constraint's clauses, in a numbering of its own, so that constraints can share them.

    From 2, each variable of the scope has a number for each value, then as many for its order
    variables: "this value or a later one". The auxiliary variables follow.
    """

    block: NDArray[np.int32]
    auxiliaries: int
    clauses: int
    ordered: tuple[int, ...]
    """The places in the scope of the variables whose order variables it uses."""
    reaches_gac: bool


def compact_form(
    c: Constraint, domains: Sequence[Domain], limits: Limits, control: Control
) -> Form:
    """The form of its kind, or a decision diagram if that is stronger and not much larger."""
    if not all(domains):  # The empty domain's own clause is false already.
        return Form(np.zeros(0, dtype=np.int32), 0, 0, (), True)
    f, firsts = _start(domains, limits, control)
    numbers = (_variable(f, first, domain) for first, domain in zip(firsts, domains, strict=False))
    terms = Terms(f, dict(zip(c.scope, numbers, strict=True)))
    f.add(truth(terms, c, required=True))
    form = _finished(f, firsts, _is_gac(c) and not f.has_binary_numbers)
    if form.reaches_gac or not (diagram := _diagram(c, domains, limits, control)):
        return form
    f, _ = _start(domains, limits, control)
    order, layers = diagram
    require_path(f, [range(firsts[i], firsts[i] + len(domains[i])) for i in order], layers)
    stronger = _finished(f, firsts, True)
    most = max(limits.small_diagram, limits.diagram_growth * len(form.block))
    return stronger if len(stronger.block) <= most else form


def _start(
    domains: Sequence[Domain], limits: Limits, control: Control
) -> tuple[Formula, list[int]]:
    """An empty formula, and the first number of each variable and of the auxiliaries."""
    firsts: list[int] = np.cumsum([2, *(2 * len(domain) for domain in domains)]).tolist()
    return Formula(firsts[-1] - 1, limits, control), firsts


def _variable(f: Formula, first: int, domain: Domain) -> Unary:
    size = len(domain)
    if domain.symbols:  # They are in no order of size, so the order variables are of no use.
        order = sorted(range(size), key=domain.values.__getitem__)
        return Unary(f, sorted(domain.values), [first + position for position in order])
    from_ = [TRUE, *range(first + size + 1, first + 2 * size), FALSE]
    return Unary(f, domain.values, range(first, first + size), from_)


def _finished(f: Formula, firsts: Sequence[int], reaches_gac: bool) -> Form:
    block, auxiliaries = f.simplified()
    used = np.zeros(firsts[-1] + auxiliaries, dtype=bool)
    used[np.abs(block)] = True
    ordered = tuple(
        place
        for place, (first, end) in enumerate(pairwise(firsts))
        if used[(first + end) // 2 : end].any()
    )
    return Form(block, auxiliaries, int(np.count_nonzero(block == 0)), ordered, reaches_gac)


def _diagram(
    c: Constraint, domains: Sequence[Domain], limits: Limits, control: Control
) -> tuple[Sequence[int], list[Longs]] | None:
    """An order of the scope and a layer for each variable, if the diagram is small."""
    most = limits.diagram_edges
    if not c.scope or sum(map(len, domains)) > most:
        return None
    if isinstance(c, Extension) and not c.relation.supports and c.relation.tuples.size <= most:
        rows = table_positions(c.variables, c.relation, domains)
        if len(rows) and (rows != ANY).all():
            return range(len(domains)), avoiding_layers(rows, domains)
    meaning = expression_of(c) if isinstance(c, Intension | g.Sum | g.Count) else None
    if meaning is None or sorted((whole := Intension.of(meaning)).scope) != sorted(c.scope):
        return None
    places = {name: place for place, name in enumerate(c.scope)}
    own = [domains[places[name]] for name in whole.scope]
    if not Program.of(whole.relation.template).bounds_on(own, whole.relation.constants):
        return None
    try:
        small = replace(lowering.LIMITS, layer_edges=most, diagram_work=64 * most)
        order, layers = unroll(whole.relation, own, control, small, sample=False)
    except TooWideError:
        return None
    if sum(map(len, layers)) > most:
        return None
    return [places[whole.scope[i]] for i in order], layers


def _is_gac(c: Constraint) -> bool:
    """Whether unit propagation is GAC on the form of its kind, when no number is in binary."""
    if isinstance(c, Intension):
        term = c.expression
        if not (isinstance(term, Call) and len(term.args) == 2 and all(map(_is_linear, term.args))):
            return False
        return term.op in ORDERINGS or (term.op in ("eq", "ne") and len(c.scope) <= 2)
    if isinstance(c, Extension):
        return c.relation.supports and c.variables == c.scope
    if isinstance(c, g.Clause):
        return len(c.terms) == len(c.scope)
    if not isinstance(c, g.Global) or tuple(c.all_terms()) != c.scope:
        return False  # A variable occurs twice, or in an expression.
    match c:
        case g.Regular():
            return deterministic(c.automaton) is not None
        case g.Stretch() | g.Precedence() | g.Instantiation() | g.ChannelValue() | g.Ordered():
            return True
        case g.AllEqual():
            return not c.excepted
        case g.Lex():
            return len(c.lists) == 2
        case g.Sum():
            return _are_constant(c.coeffs) and c.condition.operator in ORDERINGS
        case g.Minimum() | g.Maximum():
            return c.condition.operator in ORDERINGS
        case g.Count():
            op, operand = c.condition.operator, c.condition.operand
            interval = (op, type(operand)) in (("eq", int), ("in", range))
            return _are_constant(c.values) and (op in ORDERINGS or interval)
        case g.Element(index=str()) | g.ElementMatrix():
            return c.condition.operator == "eq" or not isinstance(c.condition.operand, str)
    return False


def _are_constant(terms: Sequence[Term]) -> bool:
    return all(isinstance(term, int) for term in terms)


def _is_linear(term: Term) -> bool:
    if not isinstance(term, Call):
        return True
    varying = [arg for arg in term.args if not isinstance(arg, int)]
    scales = term.op == "mul" and len(varying) < 2
    return (scales or term.op in ("add", "sub", "neg")) and all(map(_is_linear, varying))
