"""Turns a template into a disjunction of simple atoms, once for all its constraints.

The template's constants stay unknown, so factors are polynomials in them. A constraint then only
has to evaluate those.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from functools import partial, reduce
from itertools import chain, compress, product
from operator import attrgetter
from typing import Any, NamedTuple, TypeAlias

from sacgui.engine.lowering.plan import Planning
from sacgui.engine.propagators.disjunction import (
    AT_MOST,
    DIFFERS,
    EQUALS,
    IS,
    IS_NOT,
    PRECEDES,
    WITHIN,
    Atom,
    Form,
)
from sacgui.engine.propagators.kind import Propagator
from sacgui.model.domains import Domain
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call
from sacgui.model.relations import Predicate, Template, slot_names

MAX_BITS = 56
"""Sums must stay within this many bits, however their parts are moved about."""

_MAX_MONOMIALS = 48
"""Keeps a long product of sums of constants from taking exponential time."""

Polynomial: TypeAlias = dict[tuple[int, ...], int]
"""From the indexes of some constants to the factor of their product."""

_CONSTANT = -1
_Linear: TypeAlias = dict[int, Polynomial]
"""From a variable's slot, or _CONSTANT, to its factor."""


class _Test(NamedTuple):
    atom: Atom
    constant: Polynomial
    factors: tuple[Polynomial, ...]


_Terms: TypeAlias = list[tuple[_Test, ...]]
_Cases: TypeAlias = list[tuple[_Terms, _Linear]]
"""What a number is, under each of some conditions."""

_ONE: Polynomial = {(): 1}
_MINUS_ONE: Polynomial = {(): -1}
_BOOLEAN, _BOUNDS = (0, 1), attrgetter("bounds")
_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}


class _NoFormError(Exception):
    pass


class NormalForm:
    def __init__(self, terms: _Terms, arity: int) -> None:
        self._form = Form([[test.atom for test in term] for term in terms], arity)
        tests = [test for term in terms for test in term]
        numbers = [test.constant for test in tests] + [f for test in tests for f in test.factors]
        self._fixed = [number.get((), 0) for number in numbers]
        self._varying = [
            (i, factor, indexes)
            for i, number in enumerate(numbers)
            for indexes, factor in number.items()
            if indexes
        ]
        self._atoms = len(tests)

    def on(self, scope: tuple[str, ...], constants: Sequence[int]) -> Propagator:
        numbers = self._fixed.copy()
        for i, factor, indexes in self._varying:
            for index in indexes:
                factor *= constants[index]
            numbers[i] += factor
        return self._form.on(scope, numbers[: self._atoms], numbers[self._atoms :])


def as_disjunction(
    planning: Planning,
    template: Template,
    constants: tuple[int, ...],
    scope: tuple[str, ...],
    domains: Sequence[Domain],
) -> Propagator | None:
    """An expression as one propagator, if it has a normal form that cannot overflow."""
    known, key = planning.known, (template, *_leaf_bits(planning, constants, domains))
    if key not in known:
        known[key] = scope and _normal_form(planning, *key)
    form: NormalForm | None = known[key]
    if not form:
        return None
    made: Propagator | None = known.get((form, constants))
    if made is None:
        known[form, constants] = made = form.on(scope, constants)
    return made if made.scope is scope else made.on(scope)


def surely_fits(planning: Planning, predicate: Predicate, domains: Sequence[Domain]) -> bool:
    """A quick test that no number in an expression comes near 64 bits."""
    return _fits(planning, predicate.template, *_leaf_bits(planning, predicate.constants, domains))


def _fits(planning: Planning, template: Template, bits: int, booleans: tuple[bool, ...]) -> bool:
    def measure() -> bool:
        slots: dict[Term, int] = dict.fromkeys(compress(slot_names(len(booleans)), booleans), 1)
        return _bits(Call("or", (template.expression,)), bits, slots) <= MAX_BITS

    return planning.once(("fits", template, bits, booleans), measure)


def _leaf_bits(
    planning: Planning, constants: tuple[int, ...], domains: Sequence[Domain]
) -> tuple[int, tuple[bool, ...]]:
    """The most bits of a constant or a value, in whole bytes; and which variables are 0 or 1."""
    bounds = tuple(map(_BOUNDS, domains))
    if (found := planning.known.get(bounds)) is None:
        largest = max(map(abs, chain(_BOOLEAN, *bounds)))
        found = planning.known[bounds] = largest, tuple(map(_BOOLEAN.__eq__, bounds))
    largest = max(found[0], *map(abs, constants)) if constants else found[0]
    return largest.bit_length() + 7 & -8, found[1]


def _normal_form(
    planning: Planning, template: Template, bits: int, booleans: tuple[bool, ...]
) -> NormalForm | None:
    def expand() -> NormalForm | None:
        try:
            terms = _Expander(booleans, planning.limits.disjuncts).terms(template.expression, True)
        except _NoFormError:
            return None
        return NormalForm(terms, len(booleans))

    if not _fits(planning, template, bits, booleans):
        return None
    return planning.once(("form", template, booleans), lambda: [expand()])[0]


def _bits(term: Call, bits: int, slots: dict[Term, int]) -> int:
    """A bound on the bits of any number in a term, given those of some slots and of the others."""
    sizes = [_bits(a, bits, slots) if isinstance(a, Call) else slots.get(a, bits) for a in term[1]]
    if term.op in ("mul", "sqr"):
        return sum(sizes) * (1 + (term.op == "sqr"))
    if term.op == "pow":
        return MAX_BITS + 1
    return max(sizes or [0]) + len(sizes).bit_length() * (term.op not in CONNECTIVES)


def _times(a: Polynomial, b: Polynomial) -> Polynomial:
    total: Polynomial = {}
    for (i, x), (j, y) in product(a.items(), b.items()):
        total[i + j] = total.get(i + j, 0) + x * y
    if len(total) > _MAX_MONOMIALS:
        raise _NoFormError
    return total


def _plus(a: _Linear, b: _Linear, sign: int = 1) -> _Linear:
    total = dict(a)
    for slot, polynomial in b.items():
        own = dict(total.pop(slot, {}))
        for indexes, factor in polynomial.items():
            own[indexes] = own.get(indexes, 0) + sign * factor
        if own := {indexes: factor for indexes, factor in own.items() if factor}:
            total[slot] = own
    return total


def _scaled(a: _Linear, b: _Linear) -> _Linear:
    if a.keys() - {_CONSTANT}:
        a, b = b, a
    if a.keys() - {_CONSTANT}:
        raise _NoFormError
    return {slot: _times(a[_CONSTANT], factor) for slot, factor in b.items()} if a else {}


def _product(*conditions: _Terms) -> _Terms:
    """Multiplies out. Two atoms of a term may not share a variable."""
    return [_joined(chain.from_iterable(choice)) for choice in product(*conditions)]


def _joined(tests: Iterable[_Test]) -> tuple[_Test, ...]:
    """A lower and an upper bound on one variable make a range."""
    joined: dict[Hashable, _Test] = {}
    for test in tests:
        key = test.atom.places or len(joined)
        other, joined[key] = joined.get(key), test
        if other is not None:
            upper, lower = (test, other) if test.factors == (_ONE,) else (other, test)
            bounds = upper.atom.relation == lower.atom.relation == AT_MOST
            if not bounds or (upper.factors, lower.factors) != ((_ONE,), (_MINUS_ONE,)):
                raise _NoFormError
            least = _times(lower.constant, _MINUS_ONE)
            joined[key] = _Test(Atom(WITHIN, test.atom.places), least, (upper.constant,))
    places = [place for test in joined.values() for place in test.atom.places]
    if len(set(places)) < len(places):
        raise _NoFormError
    return tuple(joined.values())


def _compared(op: str, difference: _Linear) -> _Terms:
    """The terms of `difference op 0`."""
    if op in ("ge", "gt"):
        return _compared("le" if op == "ge" else "lt", _plus({}, difference, -1))
    if op == "lt":
        return _compared("le", _plus(difference, {_CONSTANT: _ONE}))
    slots = tuple(slot for slot in difference if slot != _CONSTANT)
    if op != "le" and slots and difference[slots[0]] != _ONE:
        difference = _plus({}, difference, -1)
    factors, left = tuple(difference[slot] for slot in slots), difference.get(_CONSTANT, {})
    right = {indexes: -factor for indexes, factor in left.items()}
    if op == "le" and factors in ((_ONE, _MINUS_ONE), (_MINUS_ONE, _ONE)):
        ordered = slots if factors[0] == _ONE else slots[::-1]
        return [(_Test(Atom(PRECEDES, ordered), left, (_ONE, _MINUS_ONE)),)]
    if op == "le":
        return [(_Test(Atom(AT_MOST, slots), right, factors),)]
    if factors == (_ONE,):
        return [(_Test(Atom(IS if op == "eq" else IS_NOT, slots), right, factors),)]
    if factors == (_ONE, _MINUS_ONE):
        return [(_Test(Atom(EQUALS if op == "eq" else DIFFERS, slots), left, factors),)]
    if op == "ne":
        return _compared("lt", difference) + _compared("gt", difference)
    return _product(_compared("le", difference), _compared("ge", difference))


class _Expander:
    def __init__(self, booleans: tuple[bool, ...], most: int) -> None:
        self._booleans, self._most = booleans, most
        self._steps = 0

    def terms(self, term: Term, truth: bool) -> _Terms:
        """The terms that say that an expression has a truth value."""
        self._steps += 1
        if self._steps > 100 * self._most + 10 * len(self._booleans):
            raise _NoFormError
        if not isinstance(term, Call):
            return self._comparison("ne" if truth else "eq", term, 0)
        if term[0] in _OPPOSITE and len(term[1]) == 2:
            return self._comparison(term[0] if truth else _OPPOSITE[term[0]], *term[1])
        match term:
            case Call("not", (operand,)):
                return self.terms(operand, not truth)
            case Call("and" | "or" as op, parts):
                each = [self.terms(part, truth) for part in parts]
                return self._both(*each) if (op == "and") == truth else [*chain.from_iterable(each)]
            case Call("imp", (premise, conclusion)):
                return self.terms(call("or", call("not", premise), conclusion), truth)
            case Call("iff" | "xor" as op, (a, b)):
                same = (op == "iff") == truth
                return self._both(self.terms(a, True), self.terms(b, same)) + self._both(
                    self.terms(a, False), self.terms(b, not same)
                )
            case Call("in" | "notin" as op, (item, Call("set", members))) if members:
                options = Call("or", tuple(call("eq", item, member) for member in members))
                return self.terms(options, truth == (op == "in"))
            case Call("le" | "lt" | "ge" | "gt" as op, (a, b, c)):
                return self.terms(call("and", call(op, a, b), call(op, b, c)), truth)
            case Call(op, _) if op in COMPARISONS or op in CONNECTIVES:
                raise _NoFormError
        return self._comparison("ne" if truth else "eq", term, 0)

    def _comparison(self, op: str, a: Term, b: Term) -> _Terms:
        if op in ("lt", "le"):
            op, a, b = "gt" if op == "lt" else "ge", b, a
        if not isinstance(a, Call) and not isinstance(b, Call):
            return _compared_leaves(op, a, b)
        if op == "eq" and isinstance(b, Call) and b.op in ("abs", "dist"):
            a, b = b, a
        match a:
            case Call("abs" | "dist", operands) if op != "ne":
                inner = Call("sub", operands) if operands[1:] else operands[0]
                either = self._comparison(op, inner, b) + self._comparison(
                    op, call("neg", inner), b
                )
                return self._both(either, self._comparison("ge", b, 0)) if op == "eq" else either
            case Call("max", operands) if op in ("gt", "ge"):
                return [term for each in operands for term in self._comparison(op, each, b)]
        match b:
            case Call("min", operands) if op in ("gt", "ge"):
                return [term for each in operands for term in self._comparison(op, a, each)]
        cases = self._cases(call("sub", a, b))
        return [term for when, number in cases for term in self._both(when, _compared(op, number))]

    def _cases(self, term: Term, as_factor: bool = False) -> _Cases:
        match term:
            case str() if as_factor and term[0] == "%" and self._booleans[int(term[1:])]:
                pass
            case int() | str():
                return [([()], _of_leaf(term))]
            case Call("neg", (operand,)):
                return self._cases(call("sub", 0, operand), as_factor)
            case Call("if", (test, yes, no)):
                return [
                    (self._both(self.terms(test, truth), when), number)
                    for truth, branch in ((True, yes), (False, no))
                    for when, number in self._cases(branch, as_factor)
                ]
            case Call("add" | "sub" | "mul" as op, operands):
                variable = op == "mul" and sum(map(_has_variable, operands)) > 1
                each = (self._cases(operand, as_factor or variable) for operand in operands)
                return reduce(partial(self._combined, op), each)
            case Call(op, _) if op not in COMPARISONS and op not in CONNECTIVES:
                raise _NoFormError
        return [(self.terms(term, True), {_CONSTANT: _ONE}), (self.terms(term, False), {})]

    def _combined(self, op: str, first: _Cases, second: _Cases) -> _Cases:
        if len(first) * len(second) > 4:
            raise _NoFormError
        return [
            (
                self._both(a, b),
                _scaled(x, y) if op == "mul" else _plus(x, y, 1 if op == "add" else -1),
            )
            for (a, x), (b, y) in product(first, second)
        ]

    def _both(self, *conditions: _Terms) -> _Terms:
        if len(conditions) == 2 and conditions[0] == [()]:
            return conditions[1]
        if math.prod(map(len, conditions)) > max(self._most, *map(len, conditions)):
            raise _NoFormError
        return _product(*conditions)


def _compared_leaves(op: str, a: Any, b: Any) -> _Terms:
    """`_compared`, without its arithmetic for the commonest test: a variable and a constant."""
    if op in ("eq", "ne") and type(a) is str and a[0] == "%" and (b == 0 or str(b)[0] == "#"):
        atom = Atom(IS if op == "eq" else IS_NOT, (int(a[1:]),))
        return [(_Test(atom, {(int(b[1:]),): 1} if b else {}, (_ONE,)),)]
    return _compared(op, _plus(_of_leaf(a), _of_leaf(b), -1))


def _of_leaf(leaf: int | str) -> _Linear:
    if isinstance(leaf, int):
        return {_CONSTANT: {(): leaf}} if leaf else {}
    return {_CONSTANT: {(int(leaf[1:]),): 1}} if leaf[0] == "#" else {int(leaf[1:]): _ONE}


def _has_variable(term: Term) -> bool:
    return any(map(_has_variable, term[1])) if isinstance(term, Call) else str(term)[0] == "%"
