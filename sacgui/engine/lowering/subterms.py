"""Picks the subexpressions that keep an expression from having a propagator of its own."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call, variables_of

_Namer: TypeAlias = Callable[[Term], str]


def with_names(term: Term, name: _Namer) -> Term:
    """The expression, with those subexpressions replaced by their `name`.

    They are what a normal form cannot hold; or, failing any, the outermost operator's operands.
    """
    match term:
        case Call("eq", (str(x), Call() as whole)) | Call("eq", (Call() as whole, str(x))):
            return call("eq", x, _simpler(whole, _side, name))
        case Call():
            return _simpler(term, _truth, name)
    return term


def linked_groups(terms: Iterable[Term]) -> list[list[Term]]:
    """The terms in as many groups as can be, such that no two groups share a variable."""
    groups: dict[int, tuple[list[str], list[Term]]] = {}
    group_of: dict[str, int] = {}
    for new, term in enumerate(terms):
        names, members = list(variables_of([term])), list[Term]()
        for old in sorted({group_of[name] for name in names if name in group_of}):
            old_names, old_members = groups.pop(old)
            names, members = list({*names, *old_names}), members + old_members
        group_of.update(dict.fromkeys(names, new))
        groups[new] = names, [*members, term]
    return [members for _, members in groups.values()]


def in_terms_of(term: Term, op: str, y: str, z: str, name: str) -> Term:
    """The term with a name for `y + z` or `y - z`, as `op` says, in any way of writing that."""
    if not isinstance(term, Call):
        return term
    if term.args in ((y, z), (z, y)):
        if term.op == op:
            return name if op == "add" or term.args == (y, z) else call("neg", name)
        if (term.op, op) == ("dist", "sub"):
            return call("abs", name)
    return Call(term.op, tuple(in_terms_of(arg, op, y, z, name) for arg in term.args))


def _simpler(term: Call, rewrite: Callable[[Term, _Namer], Term], name: _Namer) -> Term:
    if rewrite(term, lambda _: "") not in ("", term):
        return rewrite(term, name)
    if term.op == "mul" and len(term.args) > 2:
        return call("mul", name(Call("mul", term.args[:-1])), _leaf(term.args[-1], name))
    return Call(term.op, tuple(_leaf(operand, name) for operand in term.args))


def _leaf(term: Term, name: _Namer) -> Term:
    return name(term) if isinstance(term, Call) and term.op != "set" else term


def _truth(term: Term, name: _Namer) -> Term:
    match term:
        case Call(op, operands) if op in CONNECTIVES:
            return Call(op, tuple(_truth(operand, name) for operand in operands))
        case Call("lt" | "le" | "ge" | "gt" as op, (a, b)):
            return call(op, _linear(a, name), _linear(b, name))
        case Call("eq" | "ne" as op, (a, b)):
            return call(op, _side(a, name), _side(b, name))
    return _leaf(term, name)


def _linear(term: Term, name: _Namer) -> Term:
    match term:
        case Call("add" | "sub" | "neg", _) | Call("mul", (int(), _) | (_, int())):
            return Call(term.op, tuple(_linear(operand, name) for operand in term.args))
    return _leaf(term, name)


def _side(term: Term, name: _Namer) -> Term:
    """One side of an equation can be a variable plus a constant, or depend on a test."""
    match term:
        case Call("add" | "sub" as op, (operand, int(constant))):
            return call(op, _leaf(operand, name), constant)
        case Call("if", (test, yes, no)):
            return call("if", _truth(test, name), _side(yes, name), _side(no, name))
        case Call(op, _) if op in COMPARISONS or op in CONNECTIVES:
            return _truth(term, name)
    return _leaf(term, name)
