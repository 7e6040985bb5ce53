"""The objective, as the search sees it: a cost to bring down."""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.routines.domains import after, first, last, layout_of, scope_of
from sacgui.engine.kernel.routines.proofs import Branches
from sacgui.engine.kernel.routines.queues import schedule_propagator
from sacgui.engine.kernel.state import State
from sacgui.engine.propagators.objective import NO_LIMIT, Cost, least_cost, weight_of
from sacgui.engine.search.routines.state import Search


@routine
def cost_floor(s: State, t: Search) -> int:
    """No solution within the domains costs less. At a solution, it is the cost."""
    floor = -NO_LIMIT
    for i in range(t.bound_count):
        floor = max(floor, least_cost(s, t.bounds[i], layout_of(s, t.bounds[i])))
    return floor


@routine
def cheapest(s: State, p: int, d: Cost, i: int, otherwise: int) -> int:
    """The live position of a term of a sum that weighs least."""
    x, best = scope_of(s, p)[i], otherwise
    if d.count:
        return otherwise
    if d.factor[i]:
        return otherwise if d.product else first(s, x) if d.factor[i] > 0 else last(s, x)
    position = first(s, x)
    while position >= 0:
        if weight_of(s, p, d, i, position) < weight_of(s, p, d, i, best):
            best = position
        position = after(s, x, position)
    s.work += 10 * s.size[x]
    return best


@routine
def schedule_bounds(s: State, t: Search) -> None:
    for i in range(t.bound_count):
        schedule_propagator(s, t.bounds[i], -1)


@routine
def set_limit(s: State, t: Search, q: State, b: Branches, limit: int) -> None:
    """For the search and for its singleton checks, whose proofs a lower limit may break."""
    if limit < t.limit:
        b.stored = 0
    t.limit = limit
    for i in range(t.bound_count):
        cell = s.hints_at[t.bounds[i]]
        s.hints[cell] = q.hints[cell] = NO_LIMIT - limit
