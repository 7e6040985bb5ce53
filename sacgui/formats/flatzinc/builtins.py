"""FlatZinc's integer and Boolean built-ins. `calls` reifies any of them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from typing import TypeAlias, TypeVar

from sacgui.formats.flatzinc.syntax import Set
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call, may_be_undefined

Meaning: TypeAlias = Constraint | Term
"""A constraint, or an expression that must be true."""
Reading = TypeVar("Reading", bound=Callable[..., Meaning])

PREDICATES: dict[tuple[str, int], tuple[str, Callable[..., Meaning]]] = {}
"""By name and number of arguments: a letter for the type of each argument, and the reading."""

_MOST_IN_EXPRESSION = 3
_OPPOSITE = {"eq": "ne", "ne": "eq", "le": "gt", "lt": "ge", "ge": "lt", "gt": "le"}
_OPPOSITE |= {"in": "notin", "notin": "in"}
_MIRRORED = {"eq": "eq", "ne": "ne", "le": "ge", "lt": "gt", "ge": "le", "gt": "lt"}


def reads(names: str, types: str) -> Callable[[Reading], Reading]:
    """`i` is an integer, `b` a Boolean, `k` a constant and `s` a set. A capital is an array.

    `v` is a set whose values are listed one by one, so that each counts towards the limits.
    `T` is a table of constants. Its reading takes a `library.Shared` before the arguments.
    """

    def register(reading: Reading) -> Reading:
        for name in names.split():
            PREDICATES[name, len(types)] = types, reading
        return reading

    return register


def reified(meaning: Meaning, truth: Term, half: bool = False) -> Meaning:
    """`truth` says whether the constraint holds, or if `half`, implies it."""
    if truth == 1:
        return meaning
    if truth == 0 and half:
        return 1
    if isinstance(meaning, Constraint):
        if truth == 0:
            return g.Logic("not", (meaning,))
        return g.Logic("hreifiedFrom" if half else "reifiedBy", (Intension.of(truth), meaning))
    if truth == 0:
        return negated(meaning)
    return Call("imp" if half else "iff", (truth, meaning))


def negated(term: Term) -> Term:
    if not isinstance(term, Call):
        return Call("not", (term,)) if isinstance(term, str) else int(not term)
    if term.op in _OPPOSITE and not any(map(may_be_undefined, term.args)):
        return Call(_OPPOSITE[term.op], term.args)
    return Call("not", (term,))


def comparison(op: str, a: Term, b: Term) -> Call:
    """A constant goes on the right."""
    return Call(_MIRRORED[op], (b, a)) if type(a) is int else Call(op, (a, b))


def _joined(op: str, terms: Iterable[Term]) -> Term:
    """An `and` or an `or`, without the constants that make no difference."""
    idle = int(op == "and")
    kept = tuple([term for term in terms if term != idle])
    return Call(op, kept) if len(kept) > 1 else kept[0] if kept else idle


def _total(pairs: Sequence[tuple[int, Term]], constant: int) -> Term:
    """Such as `2*x + y - z - 3`."""
    parts: tuple[list[Term], list[Term]] = [], []
    for weight, term in pairs:
        parts[weight < 0].append(term if weight in (1, -1) else Call("mul", (abs(weight), term)))
    if not pairs:
        return constant
    if constant:
        parts[constant < 0].append(abs(constant))
    added, taken = parts
    total = Call("add", tuple(added)) if added[1:] else added[0] if added else None
    for term in taken:
        total = Call("neg", (term,)) if total is None else Call("sub", (total, term))
    assert total is not None
    return total


def linear(op: str, weights: tuple[int, ...], terms: tuple[Term, ...], limit: Term) -> Meaning:
    """A short sum becomes an expression as a person would write it: `x < y`, not `x - y <= -1`."""
    if len(weights) != len(terms):
        raise InputError(f"there are {len(weights):,} coefficients for {len(terms):,} terms")
    if len(terms) > _MOST_IN_EXPRESSION or not isinstance(limit, int):
        if terms and limit == 0 and weights[-1] == -1:
            weights, terms, limit = weights[:-1], terms[:-1], terms[-1]
        return g.Sum(terms, weights, g.Condition(op, limit)) if terms else comparison(op, 0, limit)
    pairs = []
    for weight, term in zip(weights, terms, strict=True):
        if isinstance(term, int):
            limit -= weight * term
        elif weight:
            pairs.append((weight, term))
    if op == "eq" and len(pairs) > 2 and pairs[-1][0] == -1:
        return Call(op, (pairs[-1][1], _total(pairs[:-1], -limit)))
    left = [pair for pair in pairs if pair[0] > 0]
    right = [(-weight, term) for weight, term in pairs if weight < 0]
    if not left:
        return Call(_MIRRORED[op], (_total(right, 0), -limit))
    if right and op == "le" and limit == -1:
        op, limit = "lt", 0
    if right and limit < 0:
        return Call(op, (_total(left, -limit), _total(right, 0)))
    return Call(op, (_total(left, 0), _total(right, limit)))


def _function(op: str, *arguments: Term) -> Call:
    """The last argument is the result."""
    return comparison("eq", arguments[-1], Call(op, arguments[:-1]))


for _op in _MIRRORED:
    reads(f"int_{_op}", "ii")(partial(comparison, _op))
    reads(f"bool_{_op}", "bb")(partial(comparison, _op))
    reads(f"int_lin_{_op}", "KIk")(partial(linear, _op))
    reads(f"bool_lin_{_op}", "KBi")(partial(linear, _op))
for _name, _op in {"plus": "add", "minus": "sub", "times": "mul", "pow_fixed": "pow"}.items():
    reads(f"int_{_name}", "iii")(partial(_function, _op))
for _op in ("div", "mod", "pow", "min", "max"):
    reads(f"int_{_op}", "iii")(partial(_function, _op))
for _op in ("and", "or", "xor"):
    reads(f"bool_{_op}", "bb")(partial(call, _op))
    reads(f"bool_{_op}", "bbb")(partial(lambda op, a, b, r: reified(call(op, a, b), r), _op))
for _op in ("and", "or"):
    reads(f"array_bool_{_op}", "B")(partial(_joined, _op))
    reads(f"array_bool_{_op}", "Bb")(partial(lambda op, x, r: reified(_joined(op, x), r), _op))
reads("int_abs", "ii")(partial(_function, "abs"))
reads("int_negate", "ii")(partial(_function, "neg"))
reads("bool2int", "bi")(lambda a, b: comparison("eq", b, a))
reads("bool_not", "bb")(partial(comparison, "ne"))
reads("array_bool_xor", "B")(lambda terms: Call("xor", terms) if terms else 0)


@reads("bool_clause", "BB")
def _clause(positive: tuple[Term, ...], negative: tuple[Term, ...]) -> Term:
    return _joined("or", (*positive, *map(negated, negative)))


@reads("set_in", "is")
def _member(term: Term, members: Set) -> Term:
    if isinstance(members, range):
        return call("and", call("ge", term, members.start), call("le", term, members.stop - 1))
    return call("in", term, Call("set", tuple(sorted(members)))) if members else 0


@reads("array_int_element array_var_int_element", "iIi")
@reads("array_bool_element array_var_bool_element", "iBb")
@reads("sacgui_element_int", "iIik")
@reads("sacgui_element_bool", "iBbk")
def _element(index: Term, terms: tuple[Term, ...], chosen: Term, start: int = 1) -> Meaning:
    return g.Element(terms, index, g.Condition("eq", chosen), start) if terms else 0


@reads("array_int_maximum", "iI")
def _maximum(greatest: Term, terms: tuple[Term, ...]) -> Meaning:
    return g.Maximum(terms, g.Condition("eq", greatest))


@reads("array_int_minimum", "iI")
def _minimum(least: Term, terms: tuple[Term, ...]) -> Meaning:
    return g.Minimum(terms, g.Condition("eq", least))
