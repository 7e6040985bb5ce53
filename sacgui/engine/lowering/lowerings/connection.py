"""The lowerings of minimum, maximum, element, channel and circuit."""

from collections.abc import Sequence
from itertools import chain, count, repeat
from typing import Any

import numpy as np

from sacgui.engine.lowering.as_expression import (
    extreme_at,
    meets,
    total,
)
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    post_all_different,
    post_expression,
    union_of_values,
    variable_for,
)
from sacgui.engine.lowering.lowerings.comparison import post_distinct
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.parts import Parts
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.tables import post_table
from sacgui.engine.propagators.arg_extremum import arg_extremum
from sacgui.engine.propagators.element import element
from sacgui.engine.propagators.extremum import extremum
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.propagators.reachability import reachability
from sacgui.engine.propagators.subtour import subtour
from sacgui.model import globals as g
from sacgui.model.domains import MAX_INTEGER, Domain, Symbol
from sacgui.model.expressions import Call, Term, call, variables_of
from sacgui.model.integers import longs
from sacgui.model.relations import Table

row = Rows()

_CONSTANTS = frozenset({int, Symbol})


@row(
    "extremum",
    g.Minimum,
    g.Maximum,
    matches="No variable occurs twice",
    cost="n d",
    strength="GAC",
)
def _extremum(plan: Plan, c: g.Minimum | g.Maximum) -> bool:
    if not _share_nothing(c):
        return False
    terms = (_result(plan, c.terms, c.condition), *dict.fromkeys(c.terms))
    plan.add(extremum(distinct_variables(plan, terms), isinstance(c, g.Maximum)))
    return True


def _share_nothing(c: g.Global) -> bool:
    terms = c.all_terms()
    return sum(1 if isinstance(t, str) else len(variables_of([t])) for t in terms) == len(c.scope)


def _result(plan: Plan, terms: g.Terms, condition: g.Condition) -> Term:
    """What one of the terms must equal, for it to meet a condition."""
    if condition.operator == "eq" and not isinstance(condition.operand, range | frozenset):
        return condition.operand
    result = plan.helper(union_of_values(plan, terms))
    post_expression(plan, meets(result, condition))
    return result


@row(
    "inequalities",
    g.Minimum,
    g.Maximum,
    matches="The result is one of the list: `minimum(x) = x[0]`",
    cost="n",
    strength="GAC",
)
def _own_extremum(plan: Plan, c: g.Minimum | g.Maximum) -> bool:
    if c.terms != c.scope or len(c.scope) < 2:
        return False
    if c.condition.operator != "eq" or c.condition.operand not in c.scope:
        return False
    op, result = "le" if isinstance(c, g.Maximum) else "ge", str(c.condition.operand)
    for name in c.scope:
        if name != result:
            post_expression(plan, call(op, name, result))
    return True


@row(
    "position of an extremum",
    g.ArgExtremum,
    matches="The condition is `eq`",
    cost="n d",
    strength="GAC",
    needs_guards=False,
)
def _position(plan: Plan, c: g.ArgExtremum) -> bool:
    if c.condition.operator != "eq":
        return False
    assert not isinstance(c.condition.operand, range | frozenset)
    scope = distinct_variables(plan, (c.condition.operand, *c.terms))
    plan.add(arg_extremum(scope, plan.domains[scope[0]], c.start, c.greatest, c.rank))
    return True


@row(
    "helper for the extremum",
    g.ArgExtremum,
    g.IndexedExtremum,
    matches="The rest",
    cost="n² d²/64",
    strength="GAC if the square of the values in the list is at most {extremum_cells}",
)
def _indexed_extremum(plan: Plan, c: g.ArgExtremum | g.IndexedExtremum) -> bool:
    """One helper holds both the place and the value of the extremum, so the parts form a star."""
    parts, (on_place, on_value) = Parts(plan), c.conditions()
    domains = list(map(parts.domain_of, c.terms))
    count, size = len(domains), sum(map(len, domains))
    low = min(int(domain.codes.min(initial=0)) for domain in domains)
    high = max(int(domain.codes.max(initial=0)) for domain in domains)
    place: Term
    value: Term
    if size * size <= plan.limits.extremum_cells and (high - low + 1) * count < MAX_INTEGER // 4:
        keys = [(domain.codes - low) * count + i for i, domain in enumerate(domains)]
        both = parts.helper(Domain(np.concatenate(keys)))
        place = call("add", call("mod", both, count), c.start)
        value = call("add", call("div", both, count), low)
        parts.require(meets(place, parts.named_operand(on_place)))
    elif on_place.operator == "eq" and isinstance(on_place.operand, int | str | Call):
        place = parts.named(on_place.operand)
        value = parts.helper(Domain(np.concatenate([domain.codes for domain in domains])))
        parts.add((g.Maximum if c.greatest else g.Minimum)(c.terms, g.Condition("eq", value)))
        parts.require(call("le", c.start, place, c.start + count - 1))
    else:
        return False
    for i, term in enumerate(c.terms, c.start):
        parts.require(extreme_at(c, parts.named(term), i, place, value))
    if on_value:
        parts.require(meets(value, parts.named_operand(on_value)))
    return parts.post()


@row(
    "element",
    g.Element,
    matches="With an index",
    cost="n d",
    strength="GAC",
)
def _indexed_element(plan: Plan, c: g.Element) -> bool:
    if c.index is None:
        return False
    _element(plan, c.terms, c.index, c.start, c.condition)
    return True


def _element(plan: Plan, terms: g.Terms, index: Term, start: int, condition: g.Condition) -> None:
    result = _result(plan, terms, condition)
    if _CONSTANTS.issuperset(map(type, terms)):
        table = plan.planning.once((terms, start), lambda: _cells([terms], None, start))
        post_table(plan, (variable_for(plan, index), variable_for(plan, result)), table)
        return
    place = dict(zip(dict.fromkeys(terms), count(2)))
    scope = distinct_variables(plan, (index, result, *place))
    places = tuple(map(place.__getitem__, terms))

    def make(domains: list[Domain]) -> Propagator:
        picks = [places[i - start] if 0 <= i - start < len(places) else -1 for i in domains[0]]
        return element(scope, domains, picks)

    plan.add_shared(("element", places, start), scope, make)


def _cells(rows: Sequence[Any], row_start: int | None, column_start: int) -> Table:
    """A tuple for each cell of a matrix of constants: its row, if any, its column and its value."""
    columns = range(column_start, column_start + len(rows[0]))
    if row_start is None:
        cells = chain.from_iterable(zip(columns, rows[0], strict=True))
    else:
        each = (zip(repeat(i), columns, row) for i, row in enumerate(rows, row_start))
        cells = chain.from_iterable(chain.from_iterable(each))
    return Table(longs([*cells]).reshape(-1, 2 if row_start is None else 3))


@row(
    "element of a matrix",
    g.ElementMatrix,
    matches="Any",
    cost="n d",
    strength="GAC",
)
def _element_matrix(plan: Plan, c: g.ElementMatrix) -> bool:
    cells, starts = tuple(chain.from_iterable(c.rows)), (c.row_start, c.column_start)
    index = variable_for(plan, c.row), variable_for(plan, c.column)
    if _CONSTANTS.issuperset(map(type, cells)):
        table = plan.planning.once((c.rows, starts), lambda: _cells(c.rows, *starts))
        post_table(plan, (*index, variable_for(plan, _result(plan, cells, c.condition))), table)
        return True
    shape = len(c.rows), len(c.rows[0])
    places = plan.planning.once(
        ("places", shape, starts),
        lambda: _cells(np.arange(len(cells)).reshape(shape).tolist(), *starts),
    )
    flat = plan.helper(plan.planning.range(0, len(cells) - 1))
    post_table(plan, (*index, flat), places)
    _element(plan, cells, flat, 0, c.condition)
    return True


@row(
    "elements and matching",
    g.Channel,
    matches="One list or two",
    cost="n² d",
    strength="GAC on two lists of one length",
)
def _channel(plan: Plan, c: g.Channel) -> bool:
    parts, same_length = c.parts(), len(c.first) == len(c.second)
    if same_length and (c.first, c.first_start) != (c.second, c.second_start):
        parts += g.Channel(c.second, c.first, c.second_start, c.first_start).parts()
    for part in parts:
        _indexed_element(plan, part)
    post_distinct(plan, c.first, ())
    names = {term for term in c.first + c.second if isinstance(term, str)}
    if same_length and len(names) == 2 * len(c.first):
        # Both lists then describe one bipartite graph, whose perfect matchings are the solutions.
        plan.declare_exact()
    return True


@row(
    "matching and no subtour",
    g.Circuit,
    matches="Any",
    cost="n² d",
    strength="Below GAC",
)
def _circuit(plan: Plan, c: g.Circuit) -> bool:
    scope = distinct_variables(plan, c.terms)
    inside = total([call("ne", name, i) for i, name in enumerate(scope, c.start)])
    post_expression(plan, call("ge", inside, 2))
    if c.size is not None:
        post_expression(plan, call("eq", inside, c.size))
    if scope:
        for name, domain in zip(scope, plan.of(scope), strict=True):
            if domain.bounds[0] < c.start or domain.bounds[1] >= c.start + len(scope):
                post_expression(plan, call("le", c.start, name, c.start + len(scope) - 1))
        post_all_different(plan, scope, ())
        plan.add(subtour(scope, plan.of(scope), c.start))
        if plan.planning.request.redundant:
            plan.add(reachability(scope, c.start))
    return True
