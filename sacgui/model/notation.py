"""Expressions, domains and constraints as text. `parsing` reads the first two back.

A constraint is cut to a short line here. `rules.text` writes it in full.
"""

from __future__ import annotations

from collections.abc import Sequence

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain, Symbol
from sacgui.model.expressions import COMPARISONS, Call, Term
from sacgui.model.globals.description import describe_kind
from sacgui.model.globals.logic import CONNECTIVE_OF
from sacgui.model.literals import runs, shorten
from sacgui.model.parsing import ASSOCIATIVE, PRECEDENCE, SPELLINGS, is_valid_name

_ATOM = max(PRECEDENCE.values()) + 1
_LINE_WIDTH = 100
_LISTED = 6


def functional(term: Term) -> str:
    """XCSP's form: `gt(dist(x,y),2)`."""
    if isinstance(term, Call):
        return f"{term.op}({','.join(map(functional, term.args))})"
    return _atom(term)


def infix(term: Term) -> str:
    """The usual form: `dist(x, y) > 2`."""
    return _operand(term, 0)


def domain_text(domain: Domain) -> str:
    """`1..5, 8` or `red, green, blue`."""
    return ", ".join(map(_atom, domain.symbols) if domain.symbols else runs(domain.codes))


def describe(constraint: Constraint) -> str:
    """One short line, such as `x < y`, `allDifferent(a, b, c)` or `table(x, y)`."""
    return shorten(_description(constraint), _LINE_WIDTH)


def _atom(term: int | str) -> str:
    if not isinstance(term, str | Symbol):
        return str(int(term))
    name, mark = str(term), "'" if isinstance(term, Symbol) else '"'
    return name if is_valid_name(name) else mark + name.replace(mark, mark * 2) + mark


def _operand(term: Term, weakest: int) -> str:
    """The term, in parentheses if it binds less tightly than `weakest`."""
    if isinstance(term, Call):
        text, level = _operation(term)
    else:
        text = _atom(term)
        level = PRECEDENCE["neg"] if text.startswith("-") else _ATOM
    return f"({text})" if level < weakest else text


def _operation(term: Call) -> tuple[str, int]:
    op, args = term
    level = PRECEDENCE.get(op, _ATOM)
    if op == "set":
        plain = [arg for arg in args if type(arg) is int]
        return (
            f"{{{', '.join(runs(plain) if len(plain) == len(args) else map(infix, args))}}}",
            level,
        )
    if op == "not":
        return f"not {_operand(args[0], PRECEDENCE['neg'])}", level
    if op == "neg":
        return f"-{_operand(args[0], level + 1)}", level
    if op in SPELLINGS and (len(args) == 2 or (len(args) > 2 and op in ASSOCIATIVE)):
        leans_left = op not in COMPARISONS and op not in ("iff", "imp", "pow")
        # Few readers know how the connectives rank, so mixed ones get parentheses.
        others = PRECEDENCE["not"] if level < PRECEDENCE["not"] else level + 1
        same = isinstance(args[0], Call) and PRECEDENCE.get(args[0].op) == level
        words = [_operand(args[0], level if leans_left and same else others)]
        words += [_operand(arg, others) for arg in args[1:]]
        return f" {SPELLINGS[op][0]} ".join(words), level
    return f"{op}({', '.join(map(infix, args))})", _ATOM


def _listed(terms: Sequence[Term], separator: str = ", ") -> str:
    if len(terms) <= _LISTED:
        return separator.join(map(infix, terms))
    return separator.join([*map(infix, terms[:3]), "…", infix(terms[-1])])


def compared_text(condition: g.Condition) -> str:
    """A condition as it follows what it tests: `<= 5` or `in 1..3`."""
    operand = condition.operand
    if isinstance(operand, range):
        text = f"{operand.start}..{operand.stop - 1}"
    else:
        term = Call("set", tuple(sorted(operand))) if isinstance(operand, frozenset) else operand
        text = _operand(term, PRECEDENCE["add"])
    return f"{SPELLINGS[condition.operator][0]} {text}"


def _linear(constraint: g.Sum) -> str:
    total: Term | None = None
    for term, coeff in zip(constraint.terms, constraint.coeffs, strict=True):
        minus = total is not None and isinstance(coeff, int) and coeff < 0
        factor = -coeff if minus and isinstance(coeff, int) else coeff
        part = term if factor == 1 else Call("mul", (factor, term))
        total = part if total is None else Call("sub" if minus else "add", (total, part))
    return _operand(0 if total is None else total, PRECEDENCE["add"])


def _rank(rank: str) -> str:
    return "" if rank == "any" else f"{rank} "


def _logic(c: g.Logic) -> str:
    def text(part: Constraint) -> str:
        if isinstance(part, Intension):
            return _operand(part.expression, PRECEDENCE["not"])
        return f"({_logic(part)})" if isinstance(part, g.Logic) else _description(part)

    op = CONNECTIVE_OF[c.operator]
    if op == "not":
        return f"not ({_description(c.parts[0])})"
    words = list(map(text, c.parts[:_LINE_WIDTH]))
    if op == "if":
        return "if {} then {} else {}".format(*words)
    return f" {SPELLINGS[op][0]} ".join(words[::-1] if c.operator == "hreifiedTo" else words)


def _description(c: Constraint) -> str:
    match c:
        case Intension():
            return infix(c.expression)
        case Extension():
            return f"table({_listed(c.variables)})"
        case g.HybridTable():
            return f"hybrid table({_listed(c.terms)})"
        case g.Logic():
            return _logic(c)
        case g.ArgExtremum():
            return f"{_rank(c.rank)}{c.kind}({_listed(c.terms)}) {compared_text(c.condition)}"
        case g.IndexedExtremum():
            tested = f" {compared_text(c.condition)}" if c.condition else ""
            return f"{c.kind}({_listed(c.terms)}){tested}, {_rank(c.rank)}at {infix(c.index)}"
        case g.RankedElement():
            found = f"element({_listed(c.terms)}) {compared_text(c.condition)}"
            return f"{found}, {_rank(c.rank)}at {infix(c.index)}"
        case g.Flow():
            cost = f" with cost {compared_text(c.condition)}" if c.condition else ""
            return f"flow({_listed(c.terms)}){cost}"
        case g.Sum() if len(c.terms) <= _LISTED:
            return f"{_linear(c)} {compared_text(c.condition)}"
        case g.Sum():
            weighted = "" if set(c.coeffs) == {1} else "weighted "
            return f"{weighted}sum({_listed(c.terms)}) {compared_text(c.condition)}"
        case g.Count():
            return f"count({_listed(c.values)} in {_listed(c.terms)}) {compared_text(c.condition)}"
        case g.Element() if c.index is not None:
            return f"[{_listed(c.terms)}][{infix(c.index)}] {compared_text(c.condition)}"
        case g.Element():
            return f"{c.kind}({_listed(c.terms)}) {compared_text(c.condition)}"
        case g.Ordered() if not c.lengths and len(c.terms) > 1:
            return _listed(c.terms, f" {SPELLINGS[c.operator][0]} ")
        case g.Global() if describe_kind(type(c)).takes_one_list:
            return _call_on_one_list(c)
    return f"{c.kind}({_listed(c.scope)})"


def _call_on_one_list(c: g.Global) -> str:
    """Such as `nValues(a, b, c) except 0 <= 2`, from the description of the kind."""
    listed = excepted = compared = ""
    for field in describe_kind(type(c)).fields:
        held = getattr(c, field.name)
        if field.positional:
            listed = _listed(held)
        elif field.keyword == "except" and held:
            excepted = f" except {_listed(held)}"
        elif field.about.compared and isinstance(held, g.Condition):
            compared = f" {compared_text(held)}"
    return f"{c.kind}({listed}){excepted}{compared}"
