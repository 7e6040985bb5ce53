"""Turns a template into a disjunction of simple atoms, once for all its constraints.

The template's constants stay unknown, so factors are polynomials in them. A constraint then only
has to evaluate those.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from itertools import chain, compress, product, repeat
from operator import attrgetter, itemgetter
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
_ALWAYS: _Terms = [()]
_IS_BOOLEAN, _MAGNITUDE = attrgetter("is_boolean"), attrgetter("magnitude")
_TEST_ATOM, _TEST_CONSTANT, _TEST_FACTORS = map(itemgetter, range(3))
_OPPOSITE = {"lt": "ge", "le": "gt", "ge": "lt", "gt": "le", "eq": "ne", "ne": "eq"}


class _NoFormError(Exception):
    pass


def as_disjunction(
    planning: Planning,
    template: Template,
    constants: tuple[int, ...],
    scope: tuple[str, ...],
    domains: Sequence[Domain],
) -> Propagator | None:
    """An expression as one propagator, if it has a normal form that cannot overflow."""
    known, booleans = planning.known, tuple(map(_IS_BOOLEAN, domains))
    if (key := (template, _leaf_bits(constants, domains), booleans)) not in known:
        known[key] = scope and _normal_form(planning, *key)
    if not (form := known[key]):
        return None
    made: Propagator | None = known.get(member := (form, constants))
    if made is None:
        known[member] = made = form.on(scope, constants)
    return made if made.scope is scope else made.on(scope)


def surely_fits(planning: Planning, predicate: Predicate, domains: Sequence[Domain]) -> bool:
    """A quick test that no number in an expression comes near 64 bits."""
    bits, booleans = _leaf_bits(predicate.constants, domains), tuple(map(_IS_BOOLEAN, domains))
    return _fits(planning, predicate.template, bits, booleans)


def _fits(planning: Planning, template: Template, bits: int, booleans: tuple[bool, ...]) -> bool:
    def measure() -> bool:
        slots: dict[Term, int] = dict.fromkeys(compress(slot_names(len(booleans)), booleans), 1)
        return _bits(call("or", template.expression), bits, slots) <= MAX_BITS

    return planning.once(("fits", template, bits, booleans), measure)


def _leaf_bits(constants: Iterable[int], domains: Sequence[Domain]) -> int:
    """The most bits of a constant or a value, in whole bytes."""
    largest: int = max(1, 1, *map(_MAGNITUDE, domains), *map(abs, constants))
    return largest.bit_length() + 7 & -8


def _normal_form(
    planning: Planning, template: Template, bits: int, booleans: tuple[bool, ...]
) -> Form | None:
    def expand() -> Form | None:
        try:
            terms = _Expander(booleans, planning.limits.disjuncts).terms(template.expression, True)
        except _NoFormError:
            return None
        tests = [*chain.from_iterable(terms)]
        numbers = [*map(_TEST_CONSTANT, tests), *chain.from_iterable(map(_TEST_FACTORS, tests))]
        monomials = [
            (i, factor, indexes)
            for i, number in enumerate(numbers)
            for indexes, factor in number.items()
            if indexes
        ]
        atoms = [[*map(_TEST_ATOM, term)] for term in terms]
        return Form(atoms, len(booleans), [number.get((), 0) for number in numbers], monomials)

    if not _fits(planning, template, bits, booleans):
        return None
    return planning.once(("form", template, booleans), lambda: [expand()])[0]


def _bits(term: Call, bits: int, slots: dict[Term, int]) -> int:
    """A bound on the bits of any number in a term, given those of some slots and of the others."""
    op, most, total = term[0], 0, 0
    for a in term[1]:
        size = _bits(a, bits, slots) if isinstance(a, Call) else slots.get(a, bits)
        total += size
        if size > most:
            most = size
    if op == "mul" or op == "sqr":
        return total * (1 + (op == "sqr"))
    if op == "pow":
        return MAX_BITS + 1
    return most if op in CONNECTIVES else most + len(term[1]).bit_length()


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
        if (
            slot not in total
            and (sign == 1 or polynomial is _ONE)
            and all(polynomial.values())
            and polynomial
        ):
            total[slot] = polynomial if sign == 1 else _MINUS_ONE
            continue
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
    return [_joined(tuple(chain(*choice))) for choice in product(*conditions)]


def _joined(tests: tuple[_Test, ...]) -> tuple[_Test, ...]:
    """A lower and an upper bound on one variable make a range."""
    if _share_nothing(tests):
        return tests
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
    if not _share_nothing(joined.values()):
        raise _NoFormError
    return tuple(joined.values())


def _share_nothing(tests: Iterable[_Test]) -> bool:
    places: list[int] = []
    for test in tests:
        places += test[0][1]
    return len(set(places)) == len(places)


def _compared(op: str, difference: _Linear) -> _Terms:
    """The terms of `difference op 0`."""
    if op in ("ge", "gt"):
        return _compared("le" if op == "ge" else "lt", _plus({}, difference, -1))
    if op == "lt":
        return _compared("le", _plus(difference, {_CONSTANT: _ONE}))
    slots = tuple(filter(_CONSTANT.__ne__, difference))
    if op != "le" and slots and difference[slots[0]] != _ONE:
        difference = _plus({}, difference, -1)
    factors, left = tuple(map(difference.__getitem__, slots)), difference.get(_CONSTANT, {})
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
        op, parts = term[0], term[1]
        if op in _OPPOSITE and len(parts) == 2:
            return self._comparison(op if truth else _OPPOSITE[op], *parts)
        if op == "and" or op == "or":
            each = [*map(self.terms, parts, repeat(truth))]
            return self._both(*each) if (op == "and") == truth else [*chain.from_iterable(each)]
        if op == "not":
            return self.terms(parts[0], not truth)
        if op == "imp":
            return self.terms(call("or", call("not", parts[0]), parts[1]), truth)
        if op in ("iff", "xor") and len(parts) == 2:
            (a, b), same = parts, (op == "iff") == truth
            return self._both(self.terms(a, True), self.terms(b, same)) + self._both(
                self.terms(a, False), self.terms(b, not same)
            )
        if op in ("in", "notin") and isinstance(parts[1], Call) and parts[1][0] == "set":
            if options := [call("eq", parts[0], member) for member in parts[1][1]]:
                return self.terms(call("or", *options), truth == (op == "in"))
        elif op in ("le", "lt", "ge", "gt") and len(parts) == 3:
            return self.terms(call("and", call(op, *parts[:2]), call(op, *parts[1:])), truth)
        if op in COMPARISONS or op in CONNECTIVES:
            raise _NoFormError
        return self._comparison("ne" if truth else "eq", term, 0)

    def _comparison(self, op: str, a: Term, b: Term) -> _Terms:
        if op in ("lt", "le"):
            op, a, b = "gt" if op == "lt" else "ge", b, a
        if not isinstance(a, Call) and not isinstance(b, Call):
            return _compared_leaves(op, a, b)
        if op == "eq" and isinstance(b, Call) and b.op in ("abs", "dist"):
            a, b = b, a
        if isinstance(a, Call) and a[0] in ("abs", "dist") and op != "ne":
            inner = Call("sub", a[1]) if a[1][1:] else a[1][0]
            either = self._comparison(op, inner, b) + self._comparison(op, call("neg", inner), b)
            return self._both(either, self._comparison("ge", b, 0)) if op == "eq" else either
        if op in ("gt", "ge") and isinstance(a, Call) and a[0] == "max":
            return [term for each in a[1] for term in self._comparison(op, each, b)]
        if op in ("gt", "ge") and isinstance(b, Call) and b[0] == "min":
            return [term for each in b[1] for term in self._comparison(op, a, each)]
        terms: _Terms = []
        for when, number in self._combined("sub", self._cases(a), self._cases(b)):
            terms += self._both(when, _compared(op, number))
        return terms

    def _cases(self, term: Term, as_factor: bool = False) -> _Cases:
        if not isinstance(term, Call):
            if not (as_factor and str(term)[0] == "%" and self._booleans[int(str(term)[1:])]):
                return [(_ALWAYS, _of_leaf(term))]
        elif (op := term[0]) in ("add", "sub", "mul"):
            if len(term[1]) > 2 and sum(map(_has_test, term[1])) > 2:
                raise _NoFormError  # Each test doubles the cases.
            as_factor |= op == "mul" and sum(map(_has_variable, term[1])) > 1
            cases = self._cases(term[1][0], as_factor)
            for operand in term[1][1:]:
                cases = self._combined(op, cases, self._cases(operand, as_factor))
            return cases
        elif op == "neg":
            return self._cases(call("sub", 0, *term[1]), as_factor)
        elif op == "if":
            test, yes, no = term[1]
            return [
                (self._both(self.terms(test, truth), when), number)
                for truth, branch in ((True, yes), (False, no))
                for when, number in self._cases(branch, as_factor)
            ]
        elif op not in COMPARISONS and op not in CONNECTIVES:
            raise _NoFormError
        return [(self.terms(term, True), {_CONSTANT: _ONE}), (self.terms(term, False), {})]

    def _combined(self, op: str, first: _Cases, second: _Cases) -> _Cases:
        if len(first) * len(second) > 4:
            raise _NoFormError
        cases, sign = [], 1 if op == "add" else -1
        for a, x in first:
            for b, y in second:
                cases.append(
                    (self._both(a, b), _scaled(x, y) if op == "mul" else _plus(x, y, sign))
                )
        return cases

    def _both(self, *conditions: _Terms) -> _Terms:
        if len(conditions) == 2 and conditions[0] == _ALWAYS:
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


def _has_test(term: Term) -> bool:
    if not isinstance(term, Call):
        return False
    return term[0] in COMPARISONS or term[0] in CONNECTIVES or any(map(_has_test, term[1]))


def _has_variable(term: Term) -> bool:
    return any(map(_has_variable, term[1])) if isinstance(term, Call) else str(term)[0] == "%"
