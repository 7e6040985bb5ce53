"""Expressions, and what they mean.

`evaluate` is the definition that the engine's fast versions are tested against.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from sacgui.model.errors import InputError


class Call(NamedTuple):
    """An XCSP3 operator and its operands. The second operand of `in` and `notin` is a `set`."""

    op: str
    args: tuple[Term, ...]


Term: TypeAlias = int | str | Call
"""A constant (perhaps a Symbol), a variable's name, or an operator applied to terms."""

new_call: Callable[[tuple[str, tuple[Term, ...]]], Call] = partial(tuple.__new__, Call)
"""`Call(*pair)`, in half the time."""

MAX_POWER_BITS = 4096
"""A power with more bits than this is refused."""


class Operator(NamedTuple):
    """How many operands an operator takes (`most` is None for any number), and its value."""

    least: int
    most: int | None
    apply: Callable[..., int]


class UndefinedError(ArithmeticError):
    """A division by zero that no comparison has absorbed yet."""


def _div(a: int, b: int) -> int:
    if b == 0:
        raise UndefinedError
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


def _pow(a: int, b: int) -> int:
    if b < 0:
        return _div(1, a ** (-b % 2 or 2))
    if (abs(a).bit_length() - 1) * b > MAX_POWER_BITS:
        raise InputError(f"a power of more than {MAX_POWER_BITS:,} bits is too large to compute")
    return int(a**b)


OPERATORS: dict[str, Operator] = {
    "neg": Operator(1, 1, lambda a: -a),
    "abs": Operator(1, 1, abs),
    "sqr": Operator(1, 1, lambda a: a * a),
    "add": Operator(1, None, lambda *a: sum(a)),
    "sub": Operator(2, 2, lambda a, b: a - b),
    "mul": Operator(1, None, lambda *a: math.prod(a)),
    "div": Operator(2, 2, _div),
    "mod": Operator(2, 2, lambda a, b: a - b * _div(a, b)),
    "pow": Operator(2, 2, _pow),
    "min": Operator(1, None, lambda *a: min(a)),
    "max": Operator(1, None, lambda *a: max(a)),
    "dist": Operator(2, 2, lambda a, b: abs(a - b)),
    "lt": Operator(2, None, lambda *t: all(a < b for a, b in pairwise(t))),
    "le": Operator(2, None, lambda *t: all(a <= b for a, b in pairwise(t))),
    "ge": Operator(2, None, lambda *t: all(a >= b for a, b in pairwise(t))),
    "gt": Operator(2, None, lambda *t: all(a > b for a, b in pairwise(t))),
    "eq": Operator(2, None, lambda *a: len(set(a)) == 1),
    "ne": Operator(2, None, lambda *a: len(set(a)) == len(a)),
    "in": Operator(2, 2, lambda a, *members: a in members),
    "notin": Operator(2, 2, lambda a, *members: a not in members),
    "not": Operator(1, 1, lambda a: not a),
    "and": Operator(1, None, lambda *a: all(a)),
    "or": Operator(1, None, lambda *a: any(a)),
    "xor": Operator(1, None, lambda *a: sum(map(bool, a)) % 2),
    "iff": Operator(2, None, lambda *a: len(set(map(bool, a))) == 1),
    "imp": Operator(2, 2, lambda a, b: not a or bool(b)),
    "if": Operator(3, 3, lambda test, yes, no: yes if test else no),
}
COMPARISONS = frozenset({"lt", "le", "ge", "gt", "eq", "ne", "in", "notin"})
CONNECTIVES = frozenset({"not", "and", "or", "xor", "iff", "imp"})


def call(op: str, *args: Term) -> Call:
    return new_call((op, args))


def operands(term: Call) -> tuple[Term, ...]:
    """The operands, with the members of a `set` in its place."""
    last = term.args[-1] if term.args else None
    if isinstance(last, Call) and last.op == "set":
        return (*term.args[:-1], *last.args)
    return term.args


def evaluate(term: Term, assignment: Mapping[str, int]) -> int:
    """The exact value. Raises UndefinedError for a division by zero outside any comparison."""
    if isinstance(term, str):
        return assignment[term]
    if not isinstance(term, Call):
        return term
    if term.op == "if":
        return evaluate(term.args[1 if evaluate(term.args[0], assignment) else 2], assignment)
    try:
        values = [evaluate(operand, assignment) for operand in operands(term)]
    except UndefinedError:
        if term.op in COMPARISONS:
            return 0
        raise
    return int(OPERATORS[term.op].apply(*values))


def may_be_undefined(term: Term) -> bool:
    """Whether the term has a division, perhaps by zero, that no comparison absorbs."""
    if not isinstance(term, Call) or term.op in COMPARISONS:
        return False
    if term.op in ("div", "mod", "pow") and not (isinstance(by := term.args[1], int) and by > 0):
        return True
    return any(map(may_be_undefined, term.args))


def leaves(term: Term) -> Iterator[int | str]:
    """Constants and variables, from left to right."""
    pending = [term]
    while pending:
        top = pending.pop()
        if isinstance(top, Call):
            pending.extend(reversed(top.args))
        else:
            yield top


def variables_of(terms: Iterable[Term]) -> tuple[str, ...]:
    """The distinct variables of some terms, in order of appearance."""
    given = tuple(terms)
    found: dict[str, None] = {}
    try:
        _add_variables(given, found)
    except RecursionError:  # Validation has yet to refuse a term that is nested too deeply.
        found = {leaf: None for leaf in leaves(Call("set", given)) if isinstance(leaf, str)}
    return tuple(found)


def _add_variables(terms: Iterable[Term], found: dict[str, None]) -> None:
    for term in terms:
        if isinstance(term, str):
            found[term] = None
        elif isinstance(term, Call):
            _add_variables(term.args, found)


def substitute(term: Term, replacements: Mapping[str, Term]) -> Term:
    """The term with some variables replaced."""
    if not isinstance(term, Call):
        return replacements.get(term, term) if isinstance(term, str) else term
    made = []
    for arg in term.args:
        if isinstance(arg, str):
            made.append(replacements.get(arg, arg))
        else:
            made.append(substitute(arg, replacements) if isinstance(arg, Call) else arg)
    return new_call((term.op, tuple(made)))
