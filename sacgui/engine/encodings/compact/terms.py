"""Expressions as numbers and literals: a form for each operator."""

from collections.abc import Mapping, Sequence
from functools import partial, reduce
from itertools import combinations, pairwise

from sacgui.engine.encodings.compact import arithmetic
from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.numbers import Linear, Unary, indicator
from sacgui.engine.encodings.compact.sums import added, in_unary, within
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call, operands

_DIFFERENCES = {"lt": (None, -1), "le": (None, 0), "ge": (0, None), "gt": (1, None), "eq": (0, 0)}
"""The bounds that each comparison of a with b puts on a - b."""

_MIRRORED = {"lt": "gt", "le": "ge", "ge": "le", "gt": "lt", "eq": "eq"}


class Terms:
    """The terms of one constraint. Each is encoded once, however often it occurs."""

    def __init__(self, formula: Formula, variables: Mapping[str, Unary]) -> None:
        self.formula, self.variables = formula, variables
        self._values: dict[Term, Linear] = {}
        self._unary: dict[Term, Unary] = dict(variables.items())
        self._truths: dict[Term, int] = {}
        self._defined: dict[Term, int] = {}

    def holds(self, term: Term) -> int:
        """A literal for: the term is defined, and is not 0."""
        return self.formula.all_of([self.defined(term), self.truth(term)])

    def value(self, term: Term) -> Linear:
        if not isinstance(term, Call):
            return Linear.of(self.variables[term] if isinstance(term, str) else term)
        if (found := self._values.get(term)) is None:
            found = self._values[term] = self._value(term)
        return found

    def unary(self, term: Term) -> Unary:
        if (found := self._unary.get(term)) is None:
            f = self.formula
            found = self._unary[term] = in_unary(f, added(f, self.value(term)))
        return found

    def truth(self, term: Term) -> int:
        """A literal for: the term is not 0."""
        if (found := self._truths.get(term)) is None:
            found = self._truths[term] = self._truth(term)
        return found

    def defined(self, term: Term) -> int:
        """A literal for: the term does not divide by zero, outside any comparison."""
        if not isinstance(term, Call) or term.op in COMPARISONS:
            return TRUE
        if (found := self._defined.get(term)) is None:
            f, needs = self.formula, [self.defined(operand) for operand in term.args]
            if term.op == "if":
                needs[1:] = [f.choice(self.truth(term.args[0]), needs[1], needs[2])]
            elif term.op in ("div", "mod"):
                needs.append(self.truth(term.args[1]))
            elif term.op == "pow" and (negative := self._compared("lt", term.args[1], 0)) != FALSE:
                needs.append(f.any_of([-negative, self.truth(term.args[0])]))
            found = self._defined[term] = f.all_of(needs)
        return found

    def _value(self, term: Call) -> Linear:
        f, op = self.formula, term.op
        if op in COMPARISONS or op in CONNECTIVES:
            return indicator(f, self.truth(term))
        if op == "if":
            test, yes, no = term.args
            return arithmetic.chosen(f, self.truth(test), self.value(yes), self.value(no))
        args = [self.value(operand) for operand in term.args]
        match op:
            case "add":
                return Linear.total(args)
            case "sub":
                return args[0].minus(args[1])
            case "neg":
                return args[0].times(-1)
            case "abs":
                return arithmetic.absolute(f, args[0])
            case "dist":
                return arithmetic.absolute(f, args[0].minus(args[1]))
            case "mul" | "sqr":
                return reduce(partial(arithmetic.product, f), args * (2 if op == "sqr" else 1))
            case "div" | "mod":
                return arithmetic.division(f, op, *args)
            case "pow":
                return arithmetic.power(f, *args)
            case "max":
                return arithmetic.maximum(f, args)
            case "min":
                return arithmetic.maximum(f, [arg.times(-1) for arg in args]).times(-1)
        raise NotImplementedError(op)

    def _truth(self, term: Term) -> int:
        f = self.formula
        if isinstance(term, Call) and term.op in COMPARISONS:
            args = operands(term)
            self._start_from_inside(args)
            return f.all_of([*map(self.defined, args), self._comparison(term.op, args)])
        if not isinstance(term, Call) or term.op not in CONNECTIVES:
            return -within(f, self.value(term), 0, 0)
        truths = [self.truth(operand) for operand in term.args]
        match term.op:
            case "not":
                return -truths[0]
            case "and":
                return f.all_of(truths)
            case "or":
                return f.any_of(truths)
            case "imp":
                return f.any_of([-truths[0], truths[1]])
            case "xor":
                return reduce(f.differ, truths)
            case "iff":
                return f.all_of(-f.differ(*pair) for pair in pairwise(truths))
        raise NotImplementedError(term.op)

    def _start_from_inside(self, terms: Sequence[Term]) -> None:
        """Encodes the innermost comparisons first. Recursion through them would go too deep."""
        found = [term for term in terms if isinstance(term, Call)]
        for outer in found:
            if outer not in self._truths:
                found += [term for term in outer.args if isinstance(term, Call)]
        for term in reversed(found):
            if term.op in COMPARISONS:
                self.truth(term)

    def _comparison(self, op: str, args: Sequence[Term]) -> int:
        f = self.formula
        if op in ("in", "notin"):
            return self.among(args[0], args[1:]) * (1 if op == "in" else -1)
        if op == "ne":
            return f.all_of(-self._compared("eq", *pair) for pair in combinations(args, 2))
        return f.all_of(self._compared(op, *pair) for pair in pairwise(args))

    def among(self, term: Term, members: Sequence[Term]) -> int:
        """A literal for: the term equals one of the members."""
        f, value = self.formula, self.value(term)
        constants = [member for member in members if isinstance(member, int)]
        if len(members) < 2 or len(constants) < len(members):
            return f.any_of(self._compared("eq", term, member) for member in members)
        if isinstance(number := added(f, value), Unary):
            return number.among(set(constants))
        return f.any_of(map(number.equals, constants))

    def _compared(self, op: str, a: Term, b: Term) -> int:
        f, (low, high) = self.formula, _DIFFERENCES[op]
        if isinstance(a, int) and not isinstance(b, int):
            return self._compared(_MIRRORED[op], b, a)
        if isinstance(a, Call) and a.op in ("abs", "dist") and isinstance(b, int):
            # Two tests of the difference are far smaller than the difference as a number.
            inner = self.value(a.args[0] if a.op == "abs" else call("sub", *a.args))
            low, high = max(0, 0 if low is None else b + low), None if high is None else b + high
            return f.any_of(within(f, side, low, high) for side in (inner, inner.times(-1)))
        return self.signed(op, self.value(a).minus(self.value(b)))

    def signed(self, op: str, difference: Linear) -> int:
        """A literal for the comparison of the difference with 0."""
        return within(self.formula, difference, *_DIFFERENCES[op])
