"""The lowerings of noOverlap, cumulative, binPacking and flow."""

import math
from collections import Counter
from collections.abc import Callable, Iterable
from functools import cache
from itertools import combinations
from operator import itemgetter
from typing import Any, TypeAlias

from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import (
    any_of,
    apart,
    bin_load,
    load_conditions,
    meets,
    total,
)
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    possible_values,
    post_expression,
    post_template,
    union_of_values,
    variable_for,
)
from sacgui.engine.lowering.lowerings.general import post_as_expression
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.parts import Parts
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.redundant import relate_bins, relate_boxes, relate_tasks
from sacgui.engine.lowering.sums import as_linear, post_weights, weights_of
from sacgui.engine.propagators.timetable import timetable
from sacgui.model import globals as g
from sacgui.model.errors import InputError
from sacgui.model.expressions import (
    Call,
    Term,
    call,
    variables_of,
)
from sacgui.model.limits import Limit
from sacgui.model.relations import Predicate, Template

row = Rows()


_Pattern: TypeAlias = tuple[bool | None, ...]
"""For each origin and then each length of a box: None for a variable, or whether it is not 0."""

_Picker: TypeAlias = Callable[[tuple[Term, ...]], tuple[Any, ...]]


@row(
    "disjunction for each pair",
    g.NoOverlap,
    matches="Two boxes, or over {joint_parts} pairs of them, given by constants and distinct "
    "variables",
    cost="n²",
    strength="GAC on two boxes",
    needs_guards=False,
)
def _pairs(plan: Plan, c: g.NoOverlap) -> bool:
    if len(c.origins) != 2 and math.comb(len(c.origins), 2) <= plan.limits.joint_parts:
        return False
    boxes = [origin + length for origin, length in zip(c.origins, c.lengths, strict=True)]
    terms = [term for box in boxes for term in box if not isinstance(term, int)]
    if len(terms) != len(c.scope) or any(isinstance(term, Call) for term in terms):
        return False
    patterns = [tuple([None if isinstance(t, str) else t != 0 for t in box]) for box in boxes]
    pairs = combinations(zip(boxes, patterns, strict=True), 2)
    for (one, one_pattern), (other, other_pattern) in pairs:
        template, variables, constants = _template(one_pattern + other_pattern, c.zero_ignored)
        both = (*one, *other, 0)
        post_template(plan, template, constants(both), variables(both))
    relate_boxes(plan, c)
    return True


@row(
    "expression",
    g.NoOverlap,
    matches="The rest",
    cost="As an expression",
    strength="As an expression",
    needs_guards=False,
)
def _few_boxes(plan: Plan, c: g.NoOverlap) -> bool | str:
    if name := post_as_expression(plan, c):
        relate_boxes(plan, c)
    return name


@cache
def _template(pattern: _Pattern, zero_ignored: bool) -> tuple[Template, _Picker, _Picker]:
    """The template for two boxes, and which of their terms, or else a final 0, fill its slots."""
    places: list[Term] = [str(i) if known is None else i + 1 for i, known in enumerate(pattern)]
    places = [0 if known is False else place for place, known in zip(places, pattern, strict=True)]
    size = len(pattern) // 4
    a, length_a, b, length_b = (tuple(places[i * size :][:size]) for i in range(4))
    predicate, scope = Predicate.split(apart((a, length_a), (b, length_b), zero_ignored))
    return predicate.template, _picker(map(int, scope)), _picker(k - 1 for k in predicate.constants)


def _picker(given: Iterable[int]) -> _Picker:
    """`itemgetter` gives a tuple only for two places or more."""
    places = list(given)
    return itemgetter(*places) if places[1:] else lambda items: tuple([items[i] for i in places])


@row(
    "time-tabling",
    g.Cumulative,
    matches="The condition is `lt` or `le`, and no height can be negative",
    cost="n²",
    strength="Below GAC",
)
def _cumulative(plan: Plan, c: g.Cumulative) -> bool:
    lows = (h if isinstance(h, int) else possible_values(plan, h).bounds[0] for h in c.heights)
    if c.condition.operator not in ("lt", "le") or min(lows, default=0) < 0:
        return False
    limit = c.condition.operand
    assert not isinstance(limit, range | frozenset)
    for origin, length, end in zip(c.origins, c.lengths, c.ends, strict=False):
        post_expression(plan, call("eq", call("add", origin, length), end))
    terms = [call("sub", limit, 1) if c.condition.operator == "lt" else limit]
    terms += [term for task in zip(c.origins, c.lengths, c.heights, strict=True) for term in task]
    scope = distinct_variables(plan, tuple(terms))
    if sum([domain.magnitude for domain in plan.of(scope)]) >= 2**63:
        raise InputError("its arithmetic could overflow 64 bits")
    plan.add(timetable(scope))
    relate_tasks(plan, scope)
    return True


@row(
    "sum at each start and end",
    g.Cumulative,
    matches="The rest, with up to {general_tasks} tasks",
    cost="2n sums",
    strength="Below GAC",
)
def _loads(plan: Plan, c: g.Cumulative) -> bool:
    what = "tasks, for a cumulative with negative heights or no upper limit"
    Limit(plan.limits.general_tasks, what).check(len(c.origins))
    parts = Parts(plan)
    parts.require(*load_conditions(c))
    return parts.post()


@row(
    "sum for each bin",
    g.BinPacking,
    matches="A limit or a load for each bin, on distinct variables, with over {joint_parts} items "
    "and bins together, or too many ways to load the bins for a diagram",
    cost="A sum for each",
    strength="Below GAC",
    needs_guards=False,
)
def _many_bins(plan: Plan, c: g.BinPacking) -> bool:
    conditions = c.conditions
    if not isinstance(conditions, tuple) or not _is_past_a_diagram(plan, c, len(conditions)):
        return False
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
    relate_bins(plan, c)
    return True


def _is_past_a_diagram(plan: Plan, c: g.BinPacking, bins: int) -> bool:
    """Whether there are too many parts, or ways to load the bins, to take them together."""
    limits = plan.limits
    if len(c.terms) + bins > limits.joint_parts:
        return True
    placings = dense.cells(plan.of(variables_of(c.terms)))
    loadings = (sum(map(abs, c.sizes)) + 1) ** (bins - 1)
    if min(placings, loadings) <= limits.sampled_excess * limits.layer_edges:
        return False
    # Many of those are the same if sizes repeat, or have a common factor. So count more closely.
    unit, nodes, work = math.gcd(*c.sizes) or 1, 1, 0
    for k, term in enumerate(c.terms, 1):
        edges = nodes * len(possible_values(plan, term))
        work += edges * 4 * (bins + 1)
        if edges > limits.layer_edges or work > limits.diagram_work:
            return True
        sizes = c.sizes[:k]
        by_size = math.prod(math.comb(n + bins - 1, n) for n in Counter(sizes).values())
        nodes = min(edges, by_size, math.comb(sum(map(abs, sizes)) // unit + bins - 1, bins - 1))
    return False


@row(
    "sum for each bin",
    g.BinPacking,
    matches="One condition for all the bins",
    cost="A sum for each",
    strength="Below GAC",
)
def _bin_packing(plan: Plan, c: g.BinPacking) -> bool:
    """The condition only binds a bin in use, unless an empty one meets it."""
    condition = c.conditions
    if not isinstance(condition, g.Condition):
        return False
    every_bin = _binds_empty_bins(c, condition)
    separate = c.terms == c.scope[: len(c.terms)] and not {*c.terms} & {*_variables(condition)}
    for bin_ in union_of_values(plan, c.terms):
        if every_bin:
            post_expression(plan, meets(bin_load(c, bin_), condition))
            continue
        # With a helper for whether each item is inside, all the bins share one plan.
        inside: list[Term] = [call("eq", term, bin_) for term in c.terms]
        inside = [variable_for(plan, test) for test in inside] if separate else inside
        load = total(call("mul", size, test) for test, size in zip(inside, c.sizes, strict=True))
        post_expression(plan, any_of([meets(load, condition), call("not", any_of(inside))]))
    relate_bins(plan, c)
    return True


def _binds_empty_bins(c: g.BinPacking, condition: g.Condition) -> bool:
    """Whether a load of 0 meets the condition whenever the bins in use do."""
    if isinstance(condition.operand, int | range | frozenset):
        return condition.admits(0)
    return condition.operator in ("le", "lt") and min(c.sizes, default=-1) >= 0


def _variables(condition: g.Condition) -> tuple[str, ...]:
    return variables_of([meets(0, condition)])


@row(
    "sum for each node",
    g.Flow,
    matches="Any. The cost is one more sum",
    cost="A sum for each",
    strength="GAC if the sums form a tree",
)
def _flow(plan: Plan, c: g.Flow) -> bool:
    parts = Parts(plan)
    parts.add(*c.parts())
    return parts.post()
