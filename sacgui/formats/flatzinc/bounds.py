"""The bounds that constraints imply, for variables that are declared with none or too wide ones.

It is interval arithmetic, so no value of a solution is ever cut off. Infinities are floats, and
every finite bound is an int.
"""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Container, Iterable, Iterator
from math import inf, isinf
from typing import Any, TypeAlias

from sacgui.formats.flatzinc.builtins import negated
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import MAX_INTEGER
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, call, operands

Interval: TypeAlias = tuple[Any, Any]
ANY: Interval = (-inf, inf)

_PASSES = 30
"""Bounds can creep for ever, as under `x < y` and `y < x`, so the work has a limit per term."""
_HUGE = MAX_INTEGER**3


class _NoSolutionError(Exception):
    pass


def narrow(
    bounds: dict[str, Interval], constraints: Iterable[Constraint], only: Container[str] | None
) -> bool:
    """Tightens `bounds` in place. Returns False if that shows that there is no solution.

    With `only`, nothing changes but the infinite bounds of those variables.
    """
    listed = [c for c in constraints if only is None or any(name in only for name in c.scope)]
    # A definition gives a bound that depends on less than that of a constraint on one variable.
    listed.sort(key=lambda c: len(c.scope) == 1)
    users = defaultdict(list)
    for index, constraint in enumerate(listed):
        for name in constraint.scope:
            users[name].append(index)
    facts = [list(_facts(constraint)) for constraint in listed]
    box = _Box(bounds, fill_only=only is not None)
    queue, queued = deque(range(len(listed))), [True] * len(listed)
    work = _PASSES * sum(len(c.scope) for c in listed) + 10_000
    try:
        while queue and work > 0:
            index = queue.popleft()
            queued[index], work = False, work - len(listed[index].scope)
            for fact in facts[index]:
                box.require(fact)
            while box.changed:
                for user in users[box.changed.pop()]:
                    work -= 0 if queued[user] else 1
                    if not queued[user]:
                        queued[user] = True
                        queue.append(user)
    except _NoSolutionError:
        return False
    return True


def _between(term: Term, low: Term, high: Term) -> Call:
    return call("and", call("ge", term, low), call("le", term, high))


def _meets(term: Term, condition: g.Condition) -> Iterator[Term]:
    if not isinstance(condition.operand, range | frozenset):
        yield call(condition.operator, term, condition.operand)


def _one_of(terms: Iterable[Term]) -> Call:
    """Not an operator of the model: a value that some of the terms has."""
    listed = tuple(terms)
    constants = [term for term in listed if isinstance(term, int)]
    extremes = (min(constants), max(constants)) if constants else ()
    return Call("any", (*extremes, *(term for term in listed if not isinstance(term, int))))


def _up_to(count: int, start: int = 0) -> Call:
    return _one_of((start, start + count))


def _facts(c: Constraint) -> Iterator[Term]:
    """Expressions that are true wherever the constraint is."""
    match c:
        case Intension():
            yield c.expression
        case Extension():
            for name, column in zip(c.variables, c.relation.tuples.T, strict=True):
                yield _between(name, int(column.min()), int(column.max())) if len(column) else 0
        case g.Sum():
            products = (call("mul", k, term) for k, term in zip(c.coeffs, c.terms, strict=True))
            yield from _meets(Call("add", tuple(products)), c.condition)
        case g.Knapsack() | g.Flow():
            for part in c.parts():
                yield from _facts(part)
        case g.Logic(operator="reifiedBy" | "hreifiedFrom", parts=(Intension() as truth, part)):
            yield from (call("imp", truth.expression, fact) for fact in _facts(part))
        case g.Element():
            yield from _meets(_one_of(c.terms), c.condition)
            if c.index is not None:
                yield _between(c.index, c.start, c.start + len(c.terms) - 1)
        case g.ElementMatrix():
            yield from _meets(_one_of(term for row in c.rows for term in row), c.condition)
            yield _between(c.row, c.row_start, c.row_start + len(c.rows) - 1)
            yield _between(c.column, c.column_start, c.column_start + len(c.rows[0]) - 1)
        case g.Minimum() | g.Maximum():
            yield from _meets(Call(c.kind[:3], c.terms), c.condition)
        case g.ArgExtremum():
            yield from _meets(_up_to(len(c.terms) - 1, c.start), c.condition)
        case g.Count() | g.NValues():
            yield from _meets(_up_to(len(c.terms)), c.condition)
        case g.Cardinality():
            for condition in c.occurs:
                yield from _meets(_up_to(len(c.terms)), condition)
            if c.closed and c.values:
                covered = _one_of(c.values)
                yield from (call("eq", term, covered) for term in c.terms)
        case g.BinPacking(conditions=tuple(loads)):
            most = _one_of((sum(min(s, 0) for s in c.sizes), sum(max(s, 0) for s in c.sizes)))
            yield from (fact for condition in loads for fact in _meets(most, condition))
            yield from (_between(term, c.start, c.start + len(loads) - 1) for term in c.terms)
        case g.Cumulative():
            yield from _meets(_one_of((0,)), c.condition)
        case g.Circuit():
            yield from (_between(term, c.start, c.start + len(c.terms) - 1) for term in c.terms)
        case g.Channel():
            for terms, start in ((c.first, c.second_start), (c.second, c.first_start)):
                yield from (_between(term, start, start + len(terms) - 1) for term in terms)
        case g.Regular():
            letters = _one_of(value for _, value, _ in c.automaton.transitions)
            yield from (call("eq", term, letters) for term in c.terms)
        case g.AllEqual() | g.Ordered():
            op = c.operator if isinstance(c, g.Ordered) else "eq"
            steps = [call(op, a, b) for a, b in zip(c.terms, c.terms[1:], strict=False)]
            yield from (*steps, *reversed(steps))


def _times(a: Any, b: Any) -> Any:
    product = a * b if a and b else 0
    return product if abs(product) <= _HUGE else inf if product > 0 else -inf


def _reach(interval: Interval) -> Any:
    return max(-interval[0], interval[1])


def _sound(low: Any, high: Any) -> Interval:
    """A product that overflowed to the far infinity still bounds its own side."""
    return min(low, _HUGE), max(high, -_HUGE)


class _Box:
    def __init__(self, bounds: dict[str, Interval], fill_only: bool) -> None:
        self._bounds, self._fill_only = bounds, fill_only
        self.changed: set[str] = set()

    def require(self, fact: Term) -> None:
        if not isinstance(fact, Call):
            self._confine(fact, 1, 1)
            return
        op, args = fact
        if op == "and":
            for part in args:
                self.require(part)
        elif op == "not" and not isinstance(args[0], Call):
            self._confine(args[0], 0, 0)
        elif op in ("imp", "iff"):
            low, high = self.interval(args[0])
            if low == 1:
                self.require(args[1])
            elif high == 0 and op == "iff":
                self.require(negated(args[1]))
        elif op == "in":
            self._confine(args[0], *self.interval(Call("any", operands(fact)[1:])))
        elif op in ("eq", "le", "lt", "ge", "gt"):
            a, b = args if op[0] != "g" else args[::-1]
            gap, equal = int(op[1] == "t"), op == "eq"
            low, high = self.interval(b)
            self._confine(a, low if equal else -inf, high - gap)
            low, high = self.interval(a)
            self._confine(b, low + gap, high if equal else inf)

    def interval(self, term: Term) -> Interval:
        if not isinstance(term, Call):
            return self._bounds[term] if isinstance(term, str) else (term, term)
        op = term.op
        if op in COMPARISONS or op in CONNECTIVES:
            return 0, 1
        parts = list(map(self.interval, term.args))
        lows, highs = [low for low, _ in parts], [high for _, high in parts]
        match op:
            case "add":
                return sum(lows), sum(highs)
            case "sub":
                return lows[0] - highs[1], highs[0] - lows[1]
            case "neg":
                return -highs[0], -lows[0]
            case "abs":
                return max(lows[0], -highs[0], 0), _reach(parts[0])
            case "min":
                return min(lows), min(highs)
            case "max":
                return max(lows), max(highs)
            case "any":
                return min(lows), max(highs)
            case "mul":
                corners = [_times(a, b) for a in parts[0] for b in parts[1]]
                return _sound(min(corners), max(corners))
            case "div":
                most = _reach(parts[0])
                if not isinf(most) and lows[1] > 0:
                    most //= lows[1]
                return 0 if min(lows) >= 0 else -most, most
            case "mod":
                most = max(min(_reach(parts[0]), _reach(parts[1]) - 1), 0)
                return 0 if lows[0] >= 0 else -most, 0 if highs[0] <= 0 else most
            case "pow":
                base, power = max(_reach(parts[0]), 1), max(highs[1], 0)
                most = 1 if base == 1 else base**power if power < 64 and base < 2**62 else inf
                most = most if most <= _HUGE else inf
                return 0 if lows[0] >= 0 else -most, most
        return ANY

    def _confine(self, term: Term, low: Any, high: Any) -> None:
        if not isinstance(term, Call):
            self._confine_leaf(term, low, high)
            return
        op, args = term
        if op == "add":
            self._confine_sum(args, low, high)
        elif op == "sub":
            self._confine_sum((args[0], call("neg", args[1])), low, high)
        elif op == "neg":
            self._confine(args[0], -high, -low)
        elif op == "abs":
            self._confine(args[0], -high, high)
        elif op in ("min", "max"):
            for part in args:
                self._confine(part, low if op == "min" else -inf, inf if op == "min" else high)
        elif op == "mul":
            self._confine_factor(args[0], args[1], low, high)
            self._confine_factor(args[1], args[0], low, high)

    def _confine_leaf(self, term: int | str, low: Any, high: Any) -> None:
        before = was_low, was_high = self.interval(term)
        if max(low, was_low) > min(high, was_high):
            if isinstance(
                term, str
            ):  # From one bound to the other, so that each is in the conflict.
                self._bounds[term] = min(high, was_high), max(low, was_low)
            raise _NoSolutionError
        if self._fill_only:
            after = (low if isinf(was_low) else was_low, high if isinf(was_high) else was_high)
        else:
            after = max(low, was_low), min(high, was_high)
        if isinstance(term, str) and after != before:
            self._bounds[term] = (
                min(after[0], _HUGE) if after[0] >= -_HUGE else -inf,
                max(after[1], -_HUGE) if after[1] <= _HUGE else inf,
            )
            if self._bounds[term] != before:
                self.changed.add(term)

    def _confine_sum(self, parts: tuple[Term, ...], low: Any, high: Any) -> None:
        lows, highs = zip(*map(self.interval, parts), strict=True) if parts else ((), ())
        for part, least, most in zip(parts, _others(lows, -inf), _others(highs, inf), strict=True):
            self._confine(part, low - most, high - least)

    def _confine_factor(self, factor: Term, other: Term, low: Any, high: Any) -> None:
        least, most = self.interval(other)
        if isinstance(factor, int) or least <= 0 <= most:
            return
        if most < 0:
            least, most, low, high = -most, -least, -high, -low
        self._confine(factor, -_quotient(-low, least, most), _quotient(high, least, most))


def _quotient(product: Any, least: int, most: Any) -> Any:
    """The greatest whole f such that f * m <= `product`, for some m from `least` to `most`."""
    if isinf(product):
        return product
    return product // least if product >= 0 else -1 if isinf(most) else product // most


def _others(bounds: tuple[Any, ...], infinity: float) -> list[Any]:
    """For each, the sum of the rest."""
    infinite = bounds.count(infinity)
    total = sum(bound for bound in bounds if bound != infinity)
    if not infinite:
        return [total - bound for bound in bounds]
    return [total if infinite == 1 and bound == infinity else infinity for bound in bounds]
