"""The lowering of an objective, whose bound a search then tightens in place."""

import math
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Self

from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    node_bounds,
    possible_values,
    post_expression,
    post_guards,
    union_of_values,
    variable_for,
)
from sacgui.engine.lowering.lowerings.intension import interval_nodes
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.program import Program
from sacgui.engine.lowering.sums import collect, is_test, weights_of
from sacgui.engine.propagators.objective import NO_LIMIT, cost, cost_by_intervals
from sacgui.engine.propagators.weights import Weights
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Valuation
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call, may_be_undefined, variables_of
from sacgui.model.frozen import frozen

row = Rows()


class NotLoweredError(Exception):
    """The objective's numbers are too large."""


@frozen
class _Bound(Constraint):
    kind = "objective"

    def renamed(self, names: Mapping[str, str]) -> Self:
        raise TypeError("the bound of a search is in no network")


@frozen
class ObjectiveBound(_Bound):
    """Each term, times the sign, is at most a limit that is not set yet."""

    terms: tuple[Term, ...]
    sign: int
    measure: Constraint | None = None
    """With no terms, what is bounded is the quantity that this one's last condition tests."""

    def __post_init__(self) -> None:
        scope = self.measure.scope if self.measure else variables_of(self.terms)
        object.__setattr__(self, "scope", tuple(scope))

    def _holds(self, value: Valuation) -> bool:
        return all(value(term) * self.sign <= NO_LIMIT for term in self.terms)


@frozen
class PlannedBound(_Bound):
    """A bound that is stated as a constraint, with the plan that `replacing` has made for it."""

    stated: Constraint
    plan: Plan

    def __post_init__(self) -> None:
        object.__setattr__(self, "scope", self.stated.scope)

    def _holds(self, value: Valuation) -> bool:
        return self.stated._holds(value)


@row(
    "objective",
    _Bound,
    matches="The bound that a search [tightens](search.md#objectives)",
    cost="n",
    strength="GAC if its terms share no variable",
    needs_guards=False,
)
def _objective(plan: Plan, c: ObjectiveBound | PlannedBound) -> bool:
    if isinstance(c, PlannedBound):
        plan.add_copy(c.plan, c.scope)
        return True
    try:
        for term in (_measured(plan, c.measure, c.sign),) if c.measure else c.terms:
            _post_term(plan, term, c.sign)
    except (InputError, TooWideError):
        raise NotLoweredError from None
    plan.declare_exact()  # No other lowering could take its place.
    return True


def with_last_condition(measure: Constraint, condition: g.Condition) -> Constraint:
    held = (field.name for field in fields(measure))
    last = [name for name in held if isinstance(getattr(measure, name), g.Condition)][-1]
    return replace(measure, **{last: condition})  # type: ignore[arg-type]


def _measured(plan: Plan, measure: Constraint, sign: int) -> str:
    """A helper whose best value is the quantity."""
    quantity = plan.helper(_quantities(plan, measure))
    condition = g.Condition("le" if sign > 0 else "ge", quantity)
    plan.planning.post(plan, with_last_condition(measure, condition))
    return quantity


def _quantities(plan: Plan, measure: Constraint) -> Domain:
    """At least the values that the quantity can take."""
    match measure:
        case g.NValues():
            return plan.planning.range(0, len(measure.terms))
        case g.ArgExtremum():
            return plan.planning.range(measure.start, measure.start + len(measure.terms))
        case g.Element():
            return union_of_values(plan, measure.terms)
        case g.ElementMatrix():
            return union_of_values(plan, (term for terms in measure.rows for term in terms))
        case g.Cumulative() | g.BinPacking():
            parts = measure.heights if isinstance(measure, g.Cumulative) else measure.sizes
            bounds = [possible_values(plan, part).bounds for part in parts]
            low, high = sum(min(a, 0) for a, _ in bounds), sum(max(b, 0) for _, b in bounds)
            if high - low < plan.limits.helper_values:
                return plan.planning.range(low, high)
    raise TooWideError


def _post_term(plan: Plan, term: Term, sign: int) -> None:
    """By helpers for its parts; or whole, if one of those would have too many values."""
    scope = variables_of([term])

    def make(_: Plan) -> Plan:
        own = Plan(plan.planning, dict(zip(scope, plan.of(scope), strict=True)))
        is_product = isinstance(term, Call) and term.op == "mul" and len(scope) > 1
        try:
            (_post_product if is_product else _post_sum)(own, term, sign)
        except (InputError, TooWideError):
            own = own.empty_copy()
            _post_by_intervals(own, term, sign)
        return own

    if isinstance(term, str):
        _post_sum(plan, term, sign)
    else:
        plan.include(("cost", term, sign), scope, make)


def _post_by_intervals(plan: Plan, term: Term, sign: int) -> None:
    predicate, scope = plan.planning.split(call("mul", term, sign))
    program, bounds = Program.of(predicate.template), node_bounds(predicate, plan.of(scope))
    if max(map(abs, bounds[program.value])) >= NO_LIMIT // 2:
        raise TooWideError
    post_guards(plan, [term])
    plan.add(cost_by_intervals(scope, interval_nodes(predicate, bounds)[: program.value + 1]))


def _post_product(plan: Plan, term: Term, sign: int) -> None:
    assert isinstance(term, Call)
    if sum(not isinstance(part, int) for part in term.args) < 2:
        _post_sum(plan, term, sign)
        return
    scope = distinct_variables(plan, [*term.args, sign])
    domains = plan.of(scope)
    if math.prod(max(1, *map(abs, domain.bounds)) for domain in domains) >= NO_LIMIT // 2:
        raise TooWideError
    plan.add(cost(scope, [Weights(domain, 1) for domain in domains], 0, product=True))


def _helper_for(plan: Plan, atom: Term, factor: int) -> str:
    """That of a test only has to cost as much as the test does, which is far easier to state."""
    if not is_test(atom) or may_be_undefined(atom):
        return variable_for(plan, atom)
    helper = plan.helper(plan.planning.range(0, 1))
    cheap = call("not", atom) if factor > 0 else atom
    post_expression(plan, call("or", call("eq", helper, int(factor > 0)), cheap))
    return helper


def _post_sum(plan: Plan, term: Term, sign: int) -> None:
    atoms: dict[Term, int] = {}
    constant = collect(term, sign, atoms)
    by_variable: dict[str, list[tuple[Term, int]]] = {}
    for atom, factor in atoms.items():
        if len(names := variables_of([atom])) == 1:
            name = names[0]
            post_guards(plan, [atom])
        else:
            atom = name = _helper_for(plan, atom, factor)
        by_variable.setdefault(name, []).append((atom, factor))
    weights = {x: weights_of(plan.planning, plan.domains[x], own) for x, own in by_variable.items()}
    constant += sum(w.constant for w in weights.values())
    if abs(constant) + sum(max(-w.least, w.most) for w in weights.values()) >= NO_LIMIT // 2:
        raise TooWideError
    weights = {x: w for x, w in weights.items() if w.factor}
    weights = weights or {plan.constant(0): Weights(plan.planning.range(0, 0), 1)}
    plan.add(cost(tuple(weights), list(weights.values()), constant, product=False))
