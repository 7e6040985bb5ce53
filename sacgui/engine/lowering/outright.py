"""Plans for the commonest forms of global constraints, made with no expression on the way."""

import math
from collections.abc import Sequence
from itertools import repeat
from typing import Any

from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import among, meets
from sacgui.engine.lowering.boxes import post_pairs
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import distinct_variables, post_expression
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.sums import as_linear, collect, post_weights, weights_of
from sacgui.engine.lowering.unrolling import HOPELESS, MAX_LAYER_EDGES
from sacgui.engine.propagators.arg_extremum import arg_extremum
from sacgui.model import globals as g
from sacgui.model.domains import Symbol
from sacgui.model.expressions import Term, call, variables_of

MANY_PARTS = 32
"""A conjunction of more parts than this gets no time spent on a single plan for them all."""


def post_outright(plan: Plan, c: g.Global) -> bool:
    """False, with nothing posted, for any other form."""
    match c:
        case g.Sum() | g.Count() if len(c.scope) > 2 and not plan.planning.count_checks:
            return _plain_sum(plan, c)
        case g.NoOverlap() if len(c.origins) == 2 or math.comb(len(c.origins), 2) > MANY_PARTS:
            return post_pairs(plan, c)
        case g.BinPacking(conditions=tuple(conditions)) if _has_no_diagram(plan, c, conditions):
            return _plain_bins(plan, c, conditions)
        case g.ArgExtremum() if c.condition.operator == "eq":
            assert not isinstance(c.condition.operand, range | frozenset)
            scope = distinct_variables(plan, (c.condition.operand, *c.terms))
            plan.add(arg_extremum(scope, plan.domains[scope[0]], c.start, c.greatest, c.rank))
            return True
    return False


def _plain_sum(plan: Plan, c: g.Sum | g.Count) -> bool:
    """Distinct variables with constant coefficients, or counted among constants."""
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
        collect(atom, key[1], atoms := dict[Term, int]())
        made[key] = weights_of(planning, domain, list(atoms.items()))
    weights = dict(zip(c.scope, map(made.__getitem__, keys), strict=False))
    for name in extra:
        weights[name] = weights_of(planning, plan.domains[name], [(name, linear.atoms[name])])
    return post_weights(plan, weights, linear, only_gac=True)


def _has_no_diagram(plan: Plan, c: g.BinPacking, conditions: Sequence[g.Condition]) -> bool:
    """Whether there are too many parts, or ways to load the bins, to take them together."""
    placings = dense.cells(plan.of(variables_of(c.terms)))
    loadings = (sum(map(abs, c.sizes)) + 1) ** (len(conditions) - 1)
    hopeless = min(placings, loadings) > HOPELESS * MAX_LAYER_EDGES
    return hopeless or len(c.terms) + len(conditions) > MANY_PARTS


def _plain_bins(plan: Plan, c: g.BinPacking, conditions: Sequence[g.Condition]) -> bool:
    """A sum for each bin, if the items are distinct variables and no bin's limit is an item."""
    items, limits = c.scope[: len(c.terms)], [as_linear(meets(0, each)) for each in conditions]
    loads = [linear for linear in limits if linear and set(linear.atoms) <= {*c.scope} - {*items}]
    if c.terms != items or len(loads) < len(limits):
        return False
    planning, last = plan.planning, c.start + len(conditions) - 1
    for name, domain in zip(items, plan.of(items), strict=True):
        if domain.bounds[0] < c.start or domain.bounds[1] > last:
            post_expression(plan, call("le", c.start, name, last))
    for bin_, linear in enumerate(loads, c.start):
        inside = call("eq", "x", bin_)
        atoms: dict[str, tuple[Term, int]] = {str(x): (x, f) for x, f in linear.atoms.items()}
        atoms |= {name: (inside, size) for name, size in zip(items, c.sizes, strict=True)}
        weights = {x: weights_of(planning, plan.domains[x], [atom]) for x, atom in atoms.items()}
        if not post_weights(plan, weights, linear):
            raise TooWideError
    return True
