"""Translates CPMpy's expressions to terms and constraints.

In CPMpy, a division by zero or an index outside its list makes the nearest enclosing condition
false. So each condition has its `Operands`, which gather what must hold for them to be defined.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from sacgui.formats.cpmpy.global_constraints import Formula, parts_of, whole, wholes
from sacgui.formats.cpmpy.variables import Variables
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call
from sacgui.model.network import Objective

_COMPARISONS = {"==": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_CONNECTIVES = {
    "and": ("and", "and"),
    "or": ("or", "or"),
    "not": ("not", "not"),
    "xor": ("xor", "xor"),
    "->": ("imp", "ifThen"),
    "ite": ("if", "ifThenElse"),
}
"""The operator on expressions, and that on whole constraints."""
_OPERATORS = {"-": "neg", **{op: op for op in ("sub", "mul", "pow", "abs", "min", "max")}}
_NO_OPERATOR = ("element", "nd_element", "nvalue", "nvalue_except")
"""The functions that we have only as constraints."""
_MEASURES = (*_NO_OPERATOR, "min", "max", "count", "among")
_RESULT = "%result"


def kind_of(given: Any) -> str:
    """CPMpy's name for the operator or global. Its name for a variable could be anything."""
    if not hasattr(given, "is_bool"):
        return "constant"
    if hasattr(given, "lb"):
        return "negation" if hasattr(given, "_bv") else "variable"
    return str(given.name) if type(given).__module__.startswith("cpmpy.") else "user's"


def conjuncts(given: Any) -> Iterator[tuple[Any, str]]:
    """The members of lists and of an "and" are constraints of their own, each with its note."""
    pending = [(given, "")]
    while pending:
        top, note = pending.pop()
        note = str(told.text) if (told := getattr(top, "_description", None)) else note
        if isinstance(top, np.ndarray):
            pending += [(member, note) for member in top.ravel()[::-1]]
        elif isinstance(top, list | tuple) or kind_of(top) == "and":
            pending += [(member, note) for member in reversed(getattr(top, "args", top))]
        else:
            yield top, note


def as_constraint(formula: Formula) -> Constraint:
    return formula if isinstance(formula, Constraint) else Intension.of(formula)


class Translation:
    """`post` is given each constraint, and before it those that define its auxiliary variables."""

    def __init__(self, variables: Variables, post: Callable[[Constraint], None]) -> None:
        self.variables, self._post = variables, post
        self.decomposed: Counter[str] = Counter()
        """How many constraints of each of CPMpy's classes were not kept whole."""
        self.replaced: Counter[str] = Counter()
        """How many expressions of each class an auxiliary variable stands for."""
        self._auxiliaries: dict[Constraint, str] = {}

    def require(self, given: Any) -> None:
        for constraint, _ in conjuncts(given):
            for part in self.parts(constraint, required=True):
                self._post(as_constraint(part))

    def objective(self, given: Any, minimise: bool) -> Objective:
        read, kind = Operands(self, required=True), kind_of(given)
        if kind in ("sum", "wsum"):
            terms, coeffs = read.linear(given)
            found = Objective(minimise, terms, "sum", coeffs if set(coeffs) != {1} else ())
        elif listed := {"min": "minimum", "max": "maximum", "nvalue": "nValues"}.get(kind):
            found = Objective(minimise, read.terms(given.args), listed)
        else:
            found = Objective(minimise, (read.term(given),))
        for guard in read.guards:
            self._post(as_constraint(guard))
        return found

    def parts(self, given: Any, *, required: bool = False, as_term: bool = False) -> list[Formula]:
        """What must all hold. `as_term` is for a condition that is counted as 0 or 1."""
        read, kind = Operands(self, required), kind_of(given)
        if kind in _CONNECTIVES:
            return [_joined(kind, [self.formula(arg, as_term) for arg in given.args])]
        if kind in ("constant", "boolval", "variable", "negation"):
            return [read.term(given)]
        if kind in _COMPARISONS:
            return [self._comparison(given, read, as_term), *read.guards]
        if (parts := None if kind == "user's" else parts_of(given, read)) is None:
            pieces = [piece for piece, _ in conjuncts(self.decomposition(given))]
            return [p for c in pieces for p in self.parts(c, required=required, as_term=as_term)]
        if parts[1:]:
            self.decomposed[type(given).__name__] += 1
        return [*parts, *read.guards]

    def formula(self, given: Any, as_term: bool = False) -> Formula:
        parts = self.parts(given, as_term=as_term)
        formula = _joined("and", parts) if parts[1:] else parts[0] if parts else 1
        if not as_term or not isinstance(formula, Constraint):
            return formula
        reified = g.Logic("reifiedBy", (Intension.of(_RESULT), formula))
        return self.auxiliary(given, reified, lambda: range(2))

    def decomposition(self, given: Any) -> Any:
        """CPMpy's own. What defines its new variables holds wherever it is used."""
        try:
            value, defining = given.decompose()
        except (AttributeError, NotImplementedError):
            name = f"{type(given).__name__} {given.name!r}"
            raise InputError(f"sacgui has no form of {name}, and CPMpy no decomposition") from None
        self.decomposed[type(given).__name__] += 1
        self.require(defining)
        return value

    def auxiliary(
        self, given: Any, definition: Constraint, domain: Callable[[], Domain | range]
    ) -> str:
        """The variable that a constraint over `_RESULT` determines. Equal ones are shared."""
        if definition not in self._auxiliaries:
            name = self._auxiliaries[definition] = self.variables.auxiliary(domain())
            self.replaced[type(given).__name__] += 1
            self._post(definition.renamed({_RESULT: name}))
        return self._auxiliaries[definition]

    def _comparison(self, given: Any, read: Operands, as_term: bool) -> Formula:
        op, (left, right) = _COMPARISONS[given.name], given.args
        # Inside another condition, an operator propagates better than its global constraint.
        wanted = () if as_term else _MEASURES if read.required else _NO_OPERATOR
        for measured, operator, other in ((left, op, right), (right, _MIRRORED[op], left)):
            if kind_of(measured) in wanted:
                return read.measure(measured, g.Condition(operator, read.term(other)), safe=False)
            plain = kind_of(other) in ("constant", "variable")
            if read.required and plain and kind_of(measured) in ("sum", "wsum"):
                terms, coeffs = read.linear(measured)
                if terms[2:]:
                    return g.Sum(terms, coeffs, g.Condition(operator, read.term(other)))
                weighted = _total(map(_times, coeffs, terms))
                sides = (weighted, read.term(other))
                return Call(op, sides if measured is left else sides[::-1])
        return call(op, read.term(left, compared=True), read.term(right, compared=True))


class Operands:
    """The operands of one condition, which is `required` if it is not inside another."""

    def __init__(self, translation: Translation, required: bool) -> None:
        self._translation, self.required = translation, required
        self.guards: dict[Term, None] = {}
        """What must hold for the operands to be defined."""

    def bounds(self, given: Any) -> tuple[int, int]:
        low, high = (given, given) if kind_of(given) == "constant" else given.get_bounds()
        return whole(low), whole(high)

    def terms(self, given: Iterable[Any], *, compared: bool = False) -> g.Terms:
        return tuple([self.term(each, compared=compared) for each in given])

    def variable(self, given: Any) -> str | int:
        """A variable or a constant, where an expression cannot stand."""
        if not isinstance(term := self.term(given), Call):
            return term
        definition = Intension.of(call("eq", _RESULT, term))
        return self._translation.auxiliary(given, definition, lambda: self._values(given))

    def term(self, given: Any, *, compared: bool = False) -> Term:
        """Our own rule for a division by zero is CPMpy's, if the term is `compared` directly."""
        translation, kind = self._translation, kind_of(given)
        match kind:
            case "constant":
                return whole(given)
            case "boolval":
                return int(given.args[0])
            case "variable":
                return translation.variables.name_of(given)
            case "negation":
                return call("not", translation.variables.name_of(~given))
            case _ if given.is_bool():
                truth = translation.formula(given, as_term=True)
                assert not isinstance(truth, Constraint)
                return truth
            case "sum":
                return _total(self.terms(given.args, compared=compared))
            case "wsum":
                weights, terms = wholes(given.args[0]), self.terms(given.args[1], compared=compared)
                return _total(map(_times, weights, terms))
            case "div" | "mod":
                return self._division(given, compared)
            case "count":
                value = self.term(given.args[1])
                return _total(call("eq", term, value) for term in self.terms(given.args[0]))
            case "among":
                values = Call("set", wholes(given.args[1]))
                terms = self.terms(given.args[0])
                return _total(call("in", term, values) for term in terms if values.args)
            case _ if kind in _OPERATORS:
                return Call(_OPERATORS[kind], self.terms(given.args, compared=compared))
            case _ if kind in _NO_OPERATOR:
                definition = self.measure(given, g.Condition("eq", _RESULT), not self.required)
                return translation.auxiliary(given, definition, lambda: self._values(given))
        return self.term(translation.decomposition(given), compared=compared)

    def linear(self, given: Any, factor: int = 1) -> tuple[g.Terms, tuple[int, ...]]:
        """The terms of a sum, and their coefficients."""
        match kind_of(given):
            case "sum":
                parts = [(1, term) for term in given.args]
            case "wsum":
                parts = list(zip(wholes(given.args[0]), given.args[1], strict=True))
            case "-":
                parts = [(-1, given.args[0])]
            case "mul" if kind_of(given.args[0]) == "constant":
                parts = [(whole(given.args[0]), given.args[1])]
            case _:
                return (self.term(given),), (factor,)
        found = [self.linear(term, factor * weight) for weight, term in parts]
        return tuple(t for ts, _ in found for t in ts), tuple(c for _, cs in found for c in cs)

    def measure(self, given: Any, condition: g.Condition, safe: bool) -> Constraint:
        """That a global function meets the condition. A `safe` one has a value for any index."""
        args = given.args
        match given.name:
            case "min" | "max":
                return (g.Minimum if given.name == "min" else g.Maximum)(
                    self.terms(args), condition
                )
            case "count":
                return g.Count(self.terms(args[0]), (self.term(args[1]),), condition)
            case "among":
                return g.Count(self.terms(args[0]), wholes(args[1]), condition)
            case "nvalue":
                return g.NValues(self.terms(args), condition)
            case "nvalue_except":
                return g.NValues(self.terms(args[0]), condition, (whole(args[1]),))
        cells = np.asarray(args[0], dtype=object)
        sizes = list(zip(args[1:], cells.shape, strict=True))
        if cells.ndim == 2:
            row, column = (self._index(index, size, safe) for index, size in sizes)
            return g.ElementMatrix(tuple(map(self.terms, cells)), row, column, condition)
        # In one long list, an index that is too large could reach a cell of the next row.
        indexes = [self._index(index, size, safe or cells.ndim > 1) for index, size in sizes]
        strides = [int(np.prod(cells.shape[axis + 1 :])) for axis in range(cells.ndim)]
        return g.Element(self.terms(cells.flat), _total(map(_times, strides, indexes)), condition)

    def _index(self, given: Any, size: int, safe: bool) -> Term:
        term, (low, high) = self.term(given), self.bounds(given)
        if not safe or 0 <= low <= high < size:
            return term
        inside = call("le", 0, term, size - 1)
        self.guards[inside] = None
        return call("if", inside, term, min(max(low, 0), size - 1))

    def _division(self, given: Any, compared: bool) -> Term:
        quotient = Call(given.name, self.terms(given.args, compared=compared))
        low, high = self.bounds(given.args[1])
        if compared or not low <= 0 <= high:
            return quotient
        defined = call("ne", quotient.args[1], 0)
        self.guards[defined] = None
        return quotient if self.required else call("if", defined, quotient, self.bounds(given)[0])

    def _values(self, given: Any) -> Domain | range:
        """A domain that holds every value of an expression."""
        spans = [self.bounds(given)]
        if kind_of(given) in ("element", "nd_element"):
            spans = list(map(self.bounds, np.asarray(given.args[0], dtype=object).flat))
        if all(low == high for low, high in spans):
            return Domain({low for low, _ in spans})
        return range(min(spans)[0], max(high for _, high in spans) + 1)


def _joined(kind: str, parts: Sequence[Formula]) -> Formula:
    on_terms, on_constraints = _CONNECTIVES[kind]
    terms = tuple(part for part in parts if not isinstance(part, Constraint))
    if len(terms) == len(parts):
        return Call(on_terms, terms)
    return g.Logic(on_constraints, tuple(map(as_constraint, parts)))


def _times(weight: int, term: Term) -> Term:
    return term if weight == 1 else call("mul", weight, term)


def _total(terms: Iterable[Term]) -> Term:
    """What is added with a minus sign is subtracted, as its author most likely wrote it."""
    added, subtracted = [], []
    for term in terms:
        match term:
            case Call("neg", (inner,)) | Call("mul", (-1, inner)):
                subtracted.append(inner)
            case int() if term < 0:
                subtracted.append(-term)
            case _:
                added.append(term)
    if not subtracted:
        return _sum(added)
    return call("sub", _sum(added), _sum(subtracted)) if added else call("neg", _sum(subtracted))


def _sum(terms: list[Term]) -> Term:
    return Call("add", tuple(terms)) if terms[1:] else terms[0] if terms else 0
