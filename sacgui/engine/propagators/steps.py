"""For how many steps a propagator stays at its fixpoint while the edges of its domains move.

`kernel/routines/edges.py` defines the terms. A routine here returns at most `s.step_limit`, and 0
if it cannot tell. It may assume that each domain keeps its runs, and is fixed only if it is now.

There are two arguments. A constraint that only compares values gives each value the same supports
while the edges that it compares keep their order. And the bounds of a sum fit while some linear
inequalities hold.
"""

from sacgui.engine.kernel.dialect import Function, at, inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import after, arity, capacity, is_interval, scope_of
from sacgui.engine.kernel.routines.edges import speed_at, steps_beside, steps_in_order
from sacgui.engine.kernel.state import State
from sacgui.engine.propagators.addition import ADDITION, Addition
from sacgui.engine.propagators.disjunction import (
    AT_MOST,
    DISJUNCTION,
    IS_NOT,
    WITHIN,
    Disjunction,
    offset_of,
    partner_of,
)
from sacgui.engine.propagators.divisibility import DIVISIBILITY, Divisibility
from sacgui.engine.propagators.element import ELEMENT, Element
from sacgui.engine.propagators.extremum import EXTREMUM
from sacgui.engine.propagators.kind import Kind
from sacgui.engine.propagators.precedences import PRECEDENCES, Precedences
from sacgui.engine.propagators.sums import SUM, measure
from sacgui.engine.propagators.weights import Sum

_MAX_MEMBERS = 32
"""The members of a disjunction are compared two by two, so a longer one is left alone."""


@routine
def extremum_steps(s: State, p: int, d: Layout) -> int:
    scope, limit = scope_of(s, p), s.step_limit
    for i in range(arity(s, p)):
        for j in range(arity(s, p) if s.first_edge[scope[i]] else 0):
            if j > i or not s.first_edge[scope[j]]:
                limit = steps_in_order(s, scope[i], scope[j], 0, limit)
    return limit


@routine
def element_steps(s: State, p: int, d: Element) -> int:
    """Only the candidates that the index can still pick count."""
    scope, limit = scope_of(s, p), s.step_limit
    index, a = scope[0], s.low[scope[0]]
    if s.first_edge[index]:
        return 0
    while a >= 0:
        x = scope[d.picks[a]]
        limit = steps_in_order(s, x, scope[1], 0, limit)
        other = s.low[index] if s.first_edge[x] else -1
        while other >= 0:
            limit = steps_in_order(s, x, scope[d.picks[other]], 0, limit)
            other = after(s, index, other)
        a = after(s, index, a)
    return limit


@routine
def precedences_steps(s: State, p: int, d: Precedences) -> int:
    """A variable is compared with its partner in each term, and so those are with each other."""
    scope, limit = scope_of(s, p), s.step_limit * (2 * d.terms <= _MAX_MEMBERS)
    for m in range(2 * d.terms if limit else 0):
        y, k = scope[d.place[m ^ 1]], d.constant[m >> 1] * (1 - 2 * (m & 1))
        limit = steps_in_order(s, scope[d.place[m]], y, k, limit) if m & 1 else limit
        for n in range(m):
            if d.place[n] == d.place[m]:
                offset = d.constant[n >> 1] * (1 - 2 * (n & 1)) - k
                limit = steps_in_order(s, y, scope[d.place[n ^ 1]], offset, limit)
    return limit


@inline
def _has_partner(d: Disjunction, m: int) -> bool:
    return bool(IS_NOT < d.relation[d.atom[m]] < WITHIN)


@routine
def _steps_against(s: State, p: int, d: Disjunction, x: int, k: int, m: int, limit: int) -> int:
    """While x's edges, less k, keep their order among those of the values that a member allows."""
    relation, constant, factor = d.relation[d.atom[m]], d.constant[d.atom[m]], d.factor[m]
    if _has_partner(d, m):
        return steps_in_order(s, x, partner_of(scope_of(s, p), d, m), offset_of(d, m) - k, limit)
    if relation == AT_MOST:
        bound = constant // max(abs(factor), 1)
        return steps_beside(s, x, k + (bound + 1 if factor > 0 else -bound), limit)
    limit = steps_beside(s, x, k + constant, limit)
    return steps_beside(s, x, k + (factor if relation == WITHIN else constant) + 1, limit)


@routine
def disjunction_steps(s: State, p: int, d: Disjunction) -> int:
    """Like `precedences_steps`, with constants too."""
    scope, limit, members = scope_of(s, p), s.step_limit, d.first_member[d.first_atom[d.terms]]
    for m in range(members):
        several = d.first_member[d.atom[m] + 1] - d.first_member[d.atom[m]] > 1
        if members > _MAX_MEMBERS or (several and not _has_partner(d, m)):
            return 0
        limit = _steps_against(s, p, d, scope[d.place[m]], 0, m, limit)
        for n in range(members if several else 0):
            if d.place[n] == d.place[m] and n != m:
                limit = _steps_against(s, p, d, partner_of(scope, d, m), offset_of(d, m), n, limit)
    return limit


@inline
def _top(s: State, x: int, factor: int) -> int:
    """The greatest value of a term."""
    return int(factor * (s.most[x] if factor > 0 else s.least[x]))


@inline
def _top_speed(s: State, x: int, factor: int) -> int:
    return factor * speed_at(s, x, s.most[x] + 1 if factor > 0 else s.least[x])


@inline
def _steps_within(spare: int, loss: int, limit: int) -> int:
    return min(spare // loss, limit) if loss > 0 else limit


@routine
def _weight_speed(s: State, d: Sum, i: int, x: int, sign: int) -> int:
    """By how much a variable's greatest weight, times a sign, grows at each step.

    With a table of weights, `step_limit` falls to where that stays the same.
    """
    if i < d.linears or not s.first_edge[x]:
        return _top_speed(s, x, sign * d.factor[i])
    if i < d.literals or not d.end[i]:
        s.step_limit = 0
        return 0
    weights, total = at(d.weights, d.start[i]), capacity(s, x) - 1
    upper = sign * weights[total] > sign * weights[0]
    a, speed = (
        s.high[x] if upper else s.low[x],
        speed_at(s, x, s.most[x] + 1 if upper else s.least[x]),
    )
    slope, steps = weights[min(max(a + speed, 0), total)] - weights[a], 0 if speed else s.step_limit
    while steps < s.step_limit and weights[a + speed] - weights[a] == slope:
        a, steps = a + speed, steps + 1
    s.work += 2 * steps * abs(speed)
    s.step_limit = steps
    return int(sign * slope)


@routine
def sum_steps(s: State, p: int, d: Sum) -> int:
    """While no term spreads over more than the slack. Where an equation has a costly part, that
    adds nothing on intervals with factors of ±1."""
    scope, below, above, fall, rise = scope_of(s, p), d.high, -d.low, 0, 0
    for i in range(arity(s, p)):
        x = scope[i]
        plain = s.size[x] == 1 or (i < d.linears and abs(d.factor[i]) == 1 and is_interval(s, x))
        if d.differs or (d.exact and not plain):
            return 0
        measure(s, d, i, x)
        below, above = below - d.min_weight[i], above + d.max_weight[i]
        fall, rise = fall + _weight_speed(s, d, i, x, -1), rise + _weight_speed(s, d, i, x, 1)
    for i in range(arity(s, p)):
        spread = d.max_weight[i] - d.min_weight[i]
        growth = _weight_speed(s, d, i, scope[i], -1) + _weight_speed(s, d, i, scope[i], 1)
        s.step_limit = _steps_within(below - spread, growth - fall, s.step_limit)
        s.step_limit = _steps_within(above - spread, growth - rise, s.step_limit)
    s.work += 60 * arity(s, p)
    return s.step_limit


@routine
def addition_steps(s: State, p: int, d: Addition) -> int:
    scope, limit = scope_of(s, p), s.step_limit
    x, y, z = scope[0], scope[1], scope[2]
    for _ in range(2):
        if s.size[y] == 1 and not s.first_edge[y]:
            return steps_in_order(s, x, z, s.least[y] + d.offset, limit)
        x, y = y, x
    if not (is_interval(s, x) and is_interval(s, y) and is_interval(s, z)):
        return 0
    for side in range(2):
        sign = 2 * side - 1
        slack = _top(s, x, sign) + _top(s, y, sign) + _top(s, z, -sign) + sign * d.offset
        speed = _top_speed(s, x, sign) + _top_speed(s, y, sign) + _top_speed(s, z, -sign)
        for i in range(3):
            growth = _top_speed(s, scope[i], 1) + _top_speed(s, scope[i], -1)
            limit = _steps_within(slack + 1 - s.size[scope[i]], growth - speed, limit)
    return limit


@routine
def divisibility_steps(s: State, p: int, d: Divisibility) -> int:
    """It removes nothing if all the unfixed variables have a factor of ±1, or two of them do."""
    unfixed = units = 0
    for i in range(arity(s, p)):
        unfixed += s.size[scope_of(s, p)[i]] > 1
        units += s.size[scope_of(s, p)[i]] > 1 and abs(d.factor[i]) == 1
    return s.step_limit if units >= min(unfixed, 2) else 0


STEPS: dict[Kind, Function] = {
    ADDITION: addition_steps,
    DISJUNCTION: disjunction_steps,
    DIVISIBILITY: divisibility_steps,
    ELEMENT: element_steps,
    EXTREMUM: extremum_steps,
    PRECEDENCES: precedences_steps,
    SUM: sum_steps,
}
"""A kind that is not here allows no step."""
