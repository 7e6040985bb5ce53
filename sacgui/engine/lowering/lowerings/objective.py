"""The lowering of an objective, whose bound a search then tightens in place."""

import math
from collections.abc import Mapping
from typing import Self

from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    post_expression,
    post_guards,
    variable_for,
)
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.sums import collect, is_test, weights_of
from sacgui.engine.propagators.objective import NO_LIMIT, cost
from sacgui.engine.propagators.weights import Weights
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Valuation
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call, Term, call, may_be_undefined, variables_of
from sacgui.model.frozen import frozen

row = Rows()


class NotLoweredError(Exception):
    """The objective's numbers or its helpers' domains are too large."""


@frozen
class ObjectiveBound(Constraint):
    """Each term, times the sign, is at most a limit that is not set yet."""

    kind = "objective"
    terms: tuple[Term, ...]
    sign: int
    counted: bool = False
    """Whether what is bounded is instead the number of values that the terms take."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "scope", tuple(variables_of(self.terms)))

    def _holds(self, value: Valuation) -> bool:
        return all(value(term) * self.sign <= NO_LIMIT for term in self.terms)

    def renamed(self, names: Mapping[str, str]) -> Self:
        raise TypeError("the bound of a search is in no network")


@row(
    "objective",
    ObjectiveBound,
    matches="The bound that a search [tightens](search.md#objectives)",
    cost="n",
    strength="GAC if its terms share no variable",
    needs_guards=False,
)
def _objective(plan: Plan, c: ObjectiveBound) -> bool:
    try:
        for term in (_count_values(plan, c),) if c.counted else c.terms:
            if isinstance(term, Call) and term.op == "mul" and len(variables_of([term])) > 1:
                _post_product(plan, term, c.sign)
            else:
                _post_sum(plan, term, c.sign)
    except (InputError, TooWideError):
        raise NotLoweredError from None
    plan.declare_exact()  # No other lowering could take its place.
    return True


def _count_values(plan: Plan, c: ObjectiveBound) -> str:
    """A helper whose best value is the count."""
    count = plan.helper(plan.planning.range(0, len(c.terms)))
    plan.planning.post(plan, g.NValues(c.terms, g.Condition("le" if c.sign > 0 else "ge", count)))
    return count


def _post_product(plan: Plan, term: Call, sign: int) -> None:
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
