"""Recognises comparisons of sums, and gives each variable its weights."""

import math
from collections.abc import Mapping, Sequence
from functools import reduce
from itertools import repeat
from operator import attrgetter, or_
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.packing import distinct
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.evaluator import values_over
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.plan import Plan, Planning
from sacgui.engine.lowering.program import Program
from sacgui.engine.propagators.addition import addition
from sacgui.engine.propagators.divisibility import divisibility
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.propagators.sums import UNBOUNDED, weighted_sum
from sacgui.engine.propagators.weights import Weights
from sacgui.model.domains import Domain
from sacgui.model.expressions import COMPARISONS, CONNECTIVES, Call, Term, may_be_undefined

_ORDERS = frozenset({"lt", "le", "ge", "gt", "eq", "ne"})
_TESTS = COMPARISONS | CONNECTIVES
_CONSTANT, _FACTOR, _MAGNITUDE, _STYLE = map(
    attrgetter, ("constant", "factor", "magnitude", "style")
)


class Linear(NamedTuple):
    """The atoms times their coefficients add up to within `low..high`; or, if `differs`, not."""

    atoms: dict[Term, int]
    low: int
    high: int
    differs: bool = False


def as_linear(term: Term) -> Linear | None:
    if not isinstance(term, Call):
        return None
    atoms: dict[Term, int] = {}
    op, sides = term
    if len(sides) == 2 and op in _ORDERS:
        bound = -collect(sides[0], 1, atoms) - collect(sides[1], -1, atoms)
        low = -UNBOUNDED if op in ("lt", "le") else bound + (op == "gt")
        high = UNBOUNDED if op in ("gt", "ge") else bound - (op == "lt")
        return Linear(atoms, low, high, op == "ne")
    if op == "le" and len(sides) == 3 and isinstance(sides[0], int) and isinstance(sides[2], int):
        constant = collect(sides[1], 1, atoms)
        return Linear(atoms, sides[0] - constant, sides[2] - constant)
    return None


def is_test(term: Term) -> bool:
    return isinstance(term, Call) and term[0] in _TESTS


def collect(term: Term, factor: int, atoms: dict[Term, int]) -> int:
    """Add a term's atoms, and return its constant part."""
    if isinstance(term, Call):
        op, parts = term[0], term[1]
        if op == "add":
            return sum(map(collect, parts, repeat(factor), repeat(atoms)))
        if op == "mul" and len(parts) == 2:
            a, b = parts
            if isinstance(b, int):
                return collect(a, factor * b, atoms)
            if isinstance(a, int):
                return collect(b, factor * a, atoms)
        elif op == "sub":
            return collect(parts[0], factor, atoms) + collect(parts[1], -factor, atoms)
        elif (op == "or" and len(parts) == 1) or (op == "eq" and parts[1:] == (1,)):
            inner = parts[0][0] if isinstance(parts[0], Call) else None
            if inner in COMPARISONS or (inner in CONNECTIVES and not may_be_undefined(parts[0])):
                return collect(parts[0], factor, atoms)
        elif op == "neg":
            return collect(parts[0], -factor, atoms)
    elif isinstance(term, int):
        return factor * term
    atoms[term] = atoms.get(term, 0) + factor
    return 0


def post_weights(
    plan: Plan, weights: Mapping[str, Weights], linear: Linear, unless_diagram: bool = False
) -> bool:
    """Bound the sum of some variables' weights, as `linear` does.

    False, with nothing posted, if it could overflow. With `unless_diagram`, also if it would be
    below GAC where a decision diagram might give that.
    """
    each = set(weights.values())
    offset = sum(map(_CONSTANT, weights.values()))
    magnitude = len(weights) * max(map(_MAGNITUDE, each))
    if magnitude >= UNBOUNDED // 4:
        magnitude = sum(map(_MAGNITUDE, weights.values()))
    if magnitude >= UNBOUNDED // 4 or abs(offset) >= UNBOUNDED // 4:
        return False
    low, high = linear.low - offset, linear.high - offset
    if not all(map(_FACTOR, each)):
        weights = {name: w for name, w in weights.items() if w.factor}
    weights = weights or {plan.constant(0): Weights(plan.planning.range(0, 0), 1)}
    if linear.low > -UNBOUNDED and linear.high < UNBOUNDED:
        weights, low, high = _in_units(weights, low, high)
    if low == high and not linear.differs:
        if len(weights) == 3 and _post_addition(plan, weights, low):
            return True
        # The widest variable is best taken as the result, which needs the factor -1.
        widest = max(dict.fromkeys(weights.values()), key=lambda w: w.size * (w.style == 0))
        if widest.style == 0 and widest.factor == 1:
            weights, low, high = _negated(weights), -low, -low
    plan.planning.control.checkpoint()
    made = _sum(plan, weights, low, high, linear.differs)
    if not made.exact:
        # Partial sums are counted from the least total up to the target. The target may be much
        # nearer to the greatest total, which is the least one of the negated sum.
        other = _sum(plan, _negated(weights), -high, -low, linear.differs)
        made = other if other.exact else made
    if unless_diagram and not made.exact and _diagram_may_fit(weights, plan.limits):
        return False
    if not made.exact and low == high and all(w.style == 0 for w in weights.values()):
        factors = [w.factor for w in weights.values()]
        if max(map(abs, factors)) > 1:
            plan.add(divisibility(tuple(weights), factors, low))
    plan.add(made)
    return True


def _diagram_may_fit(weights: Mapping[str, Weights], limits: Limits) -> bool:
    """False only if it surely does not: a layer has a node for each partial sum.

    The widest variable is left out, since it may come last, as the result.
    """
    others = list(weights.values())
    others.remove(max(others, key=attrgetter("size")))
    sums, nodes, work = 1, 1, 0
    for w in others:
        work += 6 * nodes * w.size
        if nodes * w.size > limits.layer_edges or work > limits.diagram_work:
            return False
        if w.table is not None:
            steps = distinct(w.table) - w.least
        else:
            steps = (
                w.factor
                * (np.arange(1 + (w.end - w.start + 1 < w.size)) if w.positions else w.domain.codes)
                - w.least
            )
        # `sums` has a bit for some of the partial sums: those that are quick to list.
        nodes += len(steps) - 1
        if len(steps) <= 64 and sums.bit_length() + w.most - w.least < 2**22:
            sums = reduce(or_, [sums << step for step in steps.tolist()])
            nodes = max(nodes, sums.bit_count())
    return True


def _negated(weights: Mapping[str, Weights]) -> dict[str, Weights]:
    return {name: w.negated for name, w in weights.items()}


def _sum(
    plan: Plan, weights: Mapping[str, Weights], low: int, high: int, differs: bool
) -> Propagator:
    scope = tuple(weights)
    if len(set(map(_STYLE, weights.values()))) > 1:
        scope = tuple(sorted(scope, key=lambda name: weights[name].style))
    each = tuple(map(weights.__getitem__, scope))
    key = each, low, high, differs, plan.limits.exact_sum_work
    return plan.planning.once(key, weighted_sum, scope, *key).on(scope)


def _post_addition(plan: Plan, weights: Mapping[str, Weights], total_: int) -> bool:
    plus, minus = (
        [x for x, w in weights.items() if (w.style, w.factor) == (0, f)] for f in (1, -1)
    )
    if not (plus and minus) or len(plus) + len(minus) < 3 or abs(total_) >= UNBOUNDED // 2:
        return False
    (x, y), (z,), offset = (plus, minus, -total_) if plus[1:] else (minus, plus, total_)
    plan.add(addition(x, y, z, offset))
    return True


def weights_of(planning: Planning, domain: Domain, atoms: Sequence[tuple[Term, int]]) -> Weights:
    """The weights of a variable, given its atoms, which are defined, with their coefficients."""
    atom, factor = atoms[0]
    if len(atoms) == 1 and isinstance(atom, str):
        return planning.once((id(domain), factor, None), Weights, domain, factor)
    if len(atoms) == 1 and isinstance(atom, Call) and len(atom[1]) == 2:
        op, (name, value) = atom[0], atom[1]
        if op in ("eq", "ne") and isinstance(name, str) and isinstance(value, int):
            key = id(domain), factor, op, value
            return planning.once(key, _on_one_value, domain, factor, op == "eq", value)
    columns = [(*column_of(planning, domain, atom), factor) for atom, factor in atoms]
    if sum(abs(factor) * largest for _, largest, factor in columns) >= UNBOUNDED // 4:
        raise TooWideError
    key_ = "weights", *((id(column), factor) for column, _, factor in columns)
    return planning.once(key_, lambda: _tabled(domain, [c * factor for c, _, factor in columns]))


def _on_one_value(domain: Domain, factor: int, equal: bool, value: int) -> Weights:
    a = domain.position(value)
    if domain.is_boolean and a >= 0:
        slope = factor if equal == (a == 1) else -factor
        return Weights(domain, slope, (slope != factor) * factor)
    return Weights(domain, (factor if equal else -factor) * (a >= 0), factor * (not equal), (a, a))


def _tabled(domain: Domain, columns: list[Longs]) -> Weights:
    table = np.sum(columns, axis=0)
    base, steps = int(table[0]), (np.flatnonzero(table[1:] != table[:-1]) + 1).tolist()
    if not steps:
        return Weights(domain, 0, base)
    if len(steps) == 1 or (len(steps) == 2 and table[-1] == base):
        end = steps[1] if steps[1:] else len(table)
        return Weights(domain, int(table[steps[0]]) - base, base, (steps[0], end - 1))
    return Weights(domain, 1, base, table=table - base)


def column_of(planning: Planning, domain: Domain, atom: Term) -> tuple[Longs, int]:
    """An atom on each value of its variable, and a bound on its magnitude."""
    predicate, _ = planning.split(atom)

    def make() -> tuple[Longs, int]:
        if isinstance(atom, Call) and atom.op == "eq" and tuple(map(type, atom.args)) == (str, int):
            column = np.zeros(domain.size, dtype=np.int64)
            if (a := domain.position(predicate.constants[0])) >= 0:
                column[a] = 1
            return column, 1
        if not Program.of(predicate.template).bounds_on([domain], predicate.constants):
            raise TooWideError
        column = values_over(predicate, [domain], planning.control)
        if is_test(atom):
            return column, 1
        return column, max(int(np.abs(column).max()), 1)

    return planning.once(("column", predicate, id(domain)), make)


def _in_units(
    weights: Mapping[str, Weights], low: int, high: int
) -> tuple[Mapping[str, Weights], int, int]:
    """Divides out what all the steps between weights have in common."""
    unit = 0
    for w in set(weights.values()):
        if w.table is not None:
            step = int(np.gcd.reduce(w.table))
        elif w.positions or w.domain.is_range:
            step = w.factor
        else:
            step = w.factor * int(np.gcd.reduce(np.diff(w.domain.codes)))
        if (unit := math.gcd(unit, step)) == 1:
            return weights, low, high
    scaled, offset = {}, 0
    for name, w in weights.items():
        if w.table is not None:
            scaled[name] = Weights(w.domain, 1, table=w.table // unit)
        elif w.factor % unit == 0:
            scaled[name] = Weights(w.domain, w.factor // unit, positions=w.positions)
        else:
            offset += w.factor * w.domain[0]
            steps = w.domain.codes - w.domain[0]
            scaled[name] = Weights(w.domain, 1, table=w.factor * steps // unit)
    return scaled, -((offset - low) // unit), (high - offset) // unit
