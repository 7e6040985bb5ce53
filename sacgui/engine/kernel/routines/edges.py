"""The moving edges of the domains, for `extrapolation.py`.

An *edge* is where a run of consecutive live values starts or ends. It is named by the value just
above it, so {3, 4, 5} has the edges 3 and 6. In one *step*, each edge moves by its *speed*: 1, -1
or 0. The routines that take a `limit` return how many steps may be taken, up to that many.
"""

from sacgui.engine.kernel.dialect import inline, part, routine
from sacgui.engine.kernel.routines.domains import after, before, code, domain, rank, width
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.words import highest, lowest
from sacgui.engine.kernel.state import CONSECUTIVE, UNSORTED, State
from sacgui.engine.kernel.structs import Longs

# The cells of a moving edge. NEXT is the variable's next one. Number 0 stands for none.
VARIABLE, PLACE, SPEED, NEXT, EDGE_SIZE = range(5)


@inline
def edge(s: State, number: int) -> Longs:
    return part(s.edges, number * EDGE_SIZE, EDGE_SIZE)


@routine
def speed_at(s: State, x: int, place: int) -> int:
    number = s.first_edge[x]
    while number and edge(s, number)[PLACE] != place:
        number = edge(s, number)[NEXT]
    return int(edge(s, number)[SPEED])


@routine
def run_length(s: State, words: Longs, count: int, start: int, speed: int, limit: int) -> int:
    """How many bits from a position on, upwards or downwards, are like the first."""
    flip, length = -(window(words, count, start) & 1), 0
    while length < limit:
        s.work += 4
        unlike = window(words, count, start + length if speed > 0 else start - length - 63) ^ flip
        if unlike:
            return min(length + (lowest(unlike) if speed > 0 else 63 - highest(unlike)), limit)
        length += 64
    return limit


@routine
def _distance(s: State, y: int, place: int, speed: int, limit: int) -> int:
    """How far it is from a place to the next edge of y, which may be right there."""
    ahead = s.most[y] + 1 - place if speed > 0 else place - s.least[y]
    outside = s.least[y] - place if speed > 0 else place - s.most[y] - 1
    if ahead < 0 or outside >= 0:
        return int(limit if ahead < 0 else min(outside, limit))
    if s.spacing[y] == CONSECUTIVE:
        behind = place - s.origin[y] - (speed > 0)
        return run_length(s, domain(s, y), width(s, y), behind, speed, limit + 1) - 1
    if speed > 0:
        return max(code(s, y, after(s, y, rank(s, y, place - 1) - 1)) - place, 0)
    return max(place - 1 - code(s, y, before(s, y, rank(s, y, place + 1))), 0)


@routine
def steps_to_edge(s: State, y: int, place: int, speed: int, skip: int, limit: int) -> int:
    """While something that moves stays two short of y's edges, from `skip` values ahead on.

    An edge with the same speed is never reached, and will itself stop short of the next one.
    """
    s.work += 30
    if s.spacing[y] == UNSORTED:
        return 0
    gap = skip + _distance(s, y, place + skip * speed, speed, 2 * limit + 2)
    closing = 1 - speed * speed_at(s, y, place + gap * speed)
    return min(max(gap - 2, 0) // closing, limit) if closing else limit


@routine
def _steps_towards(s: State, x: int, y: int, offset: int, limit: int) -> int:
    number = s.first_edge[x]
    while number and limit:
        moving = edge(s, number)
        limit = steps_to_edge(s, y, moving[PLACE] + offset, moving[SPEED], 0, limit)
        number = moving[NEXT]
    return limit


@routine
def steps_in_order(s: State, x: int, y: int, offset: int, limit: int) -> int:
    """While x's edges, plus the offset, keep their order among y's."""
    s.work += 6
    return _steps_towards(s, y, x, -offset, _steps_towards(s, x, y, offset, limit))


@routine
def steps_beside(s: State, x: int, place: int, limit: int) -> int:
    """While none of x's edges comes to a place that does not move, or leaves it."""
    number = s.first_edge[x]
    while number:
        gap = (place - edge(s, number)[PLACE]) * edge(s, number)[SPEED]
        limit = min(max(gap - 1, 0), limit) if gap >= 0 else limit
        number = edge(s, number)[NEXT]
        s.work += 6
    return limit
