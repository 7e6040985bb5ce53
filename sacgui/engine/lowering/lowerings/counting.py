"""The lowerings of sum, count, nValues and cardinality."""

from itertools import repeat
from typing import Any

from sacgui.engine.lowering.as_expression import among, meets, total
from sacgui.engine.lowering.chained_values import used_along_chain
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    one_of,
    possible_values,
    post_expression,
    union_of_values,
)
from sacgui.engine.lowering.lowerings.comparison import post_distinct
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.plan import SUM, Plan
from sacgui.engine.lowering.sums import as_linear, collect, post_weights, weights_of
from sacgui.engine.propagators.distinct_values import distinct_values
from sacgui.engine.propagators.flow import occurrences
from sacgui.model import globals as g
from sacgui.model.domains import Domain, Symbol
from sacgui.model.expressions import Call, Term, call, variables_of

row = Rows()

_USED = "?used"


@row(
    SUM,
    g.Sum,
    g.Count,
    matches="Three or more distinct variables, and constant coefficients or values, if the "
    "algorithm counts no checks",
    cost="n; n d s/64 with `=`",
    strength="GAC; bounds only for a [very wide equation](#wide-equations)",
    needs_guards=False,
)
def _sum(plan: Plan, c: g.Sum | g.Count) -> bool:
    if len(c.scope) < 3 or plan.planning.request.checks:
        return False
    constants = c.coeffs if isinstance(c, g.Sum) else c.values
    linear = as_linear(meets(0, c.condition))
    if not (linear and constants) or c.terms != c.scope[: len(c.terms)]:
        return False
    if not {int, Symbol}.issuperset(map(type, constants)):
        return False
    extra = c.scope[len(c.terms) :]
    if tuple(linear.atoms) != extra:
        return False
    domains, planning = plan.of(c.scope[: len(c.terms)]), plan.planning
    factors: Any = c.coeffs if isinstance(c, g.Sum) else repeat(1)
    atom = "x" if isinstance(c, g.Sum) else among("x", c.values)
    keys, made = list(zip(map(id, domains), factors, strict=False)), {}
    for key, domain in dict(zip(keys, domains, strict=True)).items():
        if atom == "x":
            made[key] = weights_of(planning, domain, [(atom, key[1])])
        else:
            collect(atom, key[1], atoms := dict[Term, int]())
            made[key] = weights_of(planning, domain, list(atoms.items()))
    weights = dict(zip(c.scope, map(made.__getitem__, keys), strict=False))
    for name in extra:
        weights[name] = weights_of(planning, plan.domains[name], [(name, linear.atoms[name])])
    return post_weights(plan, weights, linear, unless_diagram=True)


@row(
    "matching",
    g.NValues,
    matches="All the terms must differ",
    cost="n² d",
    strength="GAC",
)
def _all_values_differ(plan: Plan, c: g.NValues) -> bool:
    terms, allowed = _allowed_counts(c)
    if allowed != [len(terms)]:
        return False
    post_distinct(plan, terms, ())
    return True


def _allowed_counts(c: g.NValues) -> tuple[g.Terms, list[int] | None]:
    """The distinct terms, and how many values they may take, if a constant settles that."""
    terms, operand = tuple(dict.fromkeys(c.terms)), c.condition.operand
    if not isinstance(operand, int) or not terms or c.excepted:
        return terms, None
    return terms, [n for n in range(1, len(terms) + 1) if c.condition.admits(n)]


@row(
    "all equal, or not",
    g.NValues,
    matches="Just one value, or more than one",
    cost="As an expression",
    strength="GAC",
)
def _one_value_or_more(plan: Plan, c: g.NValues) -> bool:
    terms, allowed = _allowed_counts(c)
    if allowed == [1]:
        post_expression(plan, Call("eq", terms))
    elif allowed == list(range(2, len(terms) + 1)):
        post_expression(plan, call("not", Call("eq", (terms[0], *terms))))
    else:
        return False
    return True


@row(
    "flow",
    g.NValues,
    matches="At least k values",
    cost="n² d",
    strength="GAC",
)
def _at_least(plan: Plan, c: g.NValues) -> bool:
    """Each term's helper is its value or a spare one. So many may be spare; the rest differ."""
    terms, allowed = _allowed_counts(c)
    if not allowed or allowed != list(range(allowed[0], len(terms) + 1)):
        return False
    if union_of_values(plan, terms).symbols:
        return False
    spare = union_of_values(plan, terms).bounds[1] + 1
    helpers = tuple(plan.helper(Domain([*possible_values(plan, term), spare])) for term in terms)
    for helper, term in zip(helpers, terms, strict=True):
        post_expression(plan, one_of(helper, term, spare))
    _bound_occurrences(plan, helpers, {spare: (0, len(terms) - allowed[0])}, others=1)
    return True


@row(
    "count of the values used",
    g.NValues,
    matches="That count has a plan that gives GAC; or the terms share variables, and whether one "
    "value is used has such a plan",
    cost="As an expression",
    strength="GAC if its diagram fits",
)
def _values_used(plan: Plan, c: g.NValues) -> bool:
    terms = tuple(dict.fromkeys(c.terms))
    names = [name for term in terms for name in variables_of([term])]
    shared = len(set(names)) < len(names)
    if not shared and _has_too_many_sets(plan, terms, len(c.excepted)):
        return False
    values = [value for value in union_of_values(plan, terms) if value not in c.excepted]
    if (
        shared
        and values
        and not _is_exact(plan, call("eq", _USED, among(values[len(values) // 2], terms)))
    ):
        return False
    used = used_along_chain(plan, terms, values) if shared and values else []
    count = meets(total(used or (among(value, terms) for value in values)), c.condition)
    if not shared and not _is_exact(plan, count):
        return False
    post_expression(plan, count)
    return True


def _is_exact(plan: Plan, term: Term) -> bool:
    """Whether an expression's plan would give GAC. It may have one more variable, _USED."""
    trial = Plan(plan.planning, {**plan.domains, _USED: plan.planning.range(0, 1)})
    trial.helpers = plan.helpers.copy()
    post_expression(trial, term)
    return trial.exact


@row(
    "bounds on the number of values",
    g.NValues,
    matches="The rest",
    cost="n d/64",
    strength="Below GAC",
)
def _bounded_values(plan: Plan, c: g.NValues) -> bool:
    terms = tuple(dict.fromkeys(c.terms))
    count = plan.helper(plan.planning.range(0, len(terms)))
    post_expression(plan, meets(count, c.condition))
    scope = (*distinct_variables(plan, terms), count)
    key = "distinct values", c.excepted
    plan.add_shared(key, scope, lambda domains: distinct_values(scope, domains, c.excepted))
    return True


def _has_too_many_sets(plan: Plan, terms: g.Terms, excepted: int) -> bool:
    """Whether a diagram, with a node for each set of values so far, is surely too wide."""
    sets = 1.0
    for k, domain in enumerate(possible_values(plan, term, listed=True) for term in terms):
        if sets * len(domain) > plan.limits.layer_edges:
            return True
        sets *= max(len(domain) - excepted - k, 0) / (k + 1)
    return False


@row(
    "flow",
    g.Cardinality,
    matches="The counted values are constants",
    cost="n² d",
    strength="GAC if the counts are constants or ranges",
)
def _cardinality(plan: Plan, c: g.Cardinality) -> bool:
    if not all(isinstance(value, int) for value in c.values):
        return False
    bounds: dict[int, tuple[int, int]] = {}
    for value, occurs in zip(c.values, c.occurs, strict=True):
        assert isinstance(value, int)
        low, high = bounds.get(value, (0, len(c.terms)))
        if isinstance(occurs.operand, range) and occurs.operator == "in":
            low, high = max(low, occurs.operand.start), min(high, occurs.operand.stop - 1)
        elif isinstance(occurs.operand, int) and occurs.operator == "eq":
            low, high = max(low, occurs.operand), min(high, occurs.operand)
        else:
            post_expression(plan, meets(total(call("eq", t, value) for t in c.terms), occurs))
        bounds[value] = low, high
    if any(low > high for low, high in bounds.values()):
        post_expression(plan, 0)
    elif c.terms and (c.closed or set(bounds.values()) != {(0, len(c.terms))}):
        scope = distinct_variables(plan, c.terms)
        _bound_occurrences(plan, scope, bounds, others=0 if c.closed else len(scope))
    return True


def _bound_occurrences(
    plan: Plan, scope: tuple[str, ...], bounds: dict[int, tuple[int, int]], others: int
) -> None:
    key = "occurrences", others, *bounds.items()
    plan.add_shared(key, scope, lambda domains: occurrences(scope, domains, bounds, others))
