"""Chooses the next decision, and learns from failures which variables matter.

The variables are kept in a tournament, so a choice costs a logarithm for each one that has changed.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.choice import choose_variable
from sacgui.engine.kernel.routines.domains import (
    after,
    arity,
    before,
    code,
    domain,
    first,
    last,
    layout_of,
    scope_of,
)
from sacgui.engine.kernel.routines.propagate import assume
from sacgui.engine.kernel.routines.trail import undo
from sacgui.engine.kernel.routines.words import has_bit, highest
from sacgui.engine.kernel.state import CONSISTENT, UNSORTED, State
from sacgui.engine.propagators.objective import NO_LIMIT
from sacgui.engine.runtime.search_tree import AT_LEAST, AT_MOST, RELATION_SHIFT
from sacgui.engine.search.routines.bounding import cheapest, cost_floor
from sacgui.engine.search.routines.state import (
    AS_LAST_TIME,
    AT_RANDOM,
    BY_CAUSES,
    BY_FAILURE_RATE,
    BY_LEAST_VALUE,
    BY_PROBING,
    BY_WDEG,
    BY_WEIGHT_ALONE,
    ONE,
    OPPOSITE,
    Search,
    draw,
    touch,
)

_FIRST_CLASS = 2**61
_MOST_PROBED = 64


@routine
def _key(s: State, t: Search, x: int) -> int:
    """Greater is better, and a fixed variable has -1."""
    size, key = s.size[x], 0
    if size < 2:
        return -1
    if t.ranking == BY_WDEG:
        key = (t.wdeg[x] << 16) // size
    elif t.ranking == BY_CAUSES:
        key = (t.causes[x] << 16) // size
    elif t.ranking == BY_FAILURE_RATE:
        key = ((2 * t.failed[x] + 1) << 26) // ((t.tried[x] + 1) * size)
    elif t.ranking == BY_WEIGHT_ALONE:
        key = t.wdeg[x]
    elif t.ranking == BY_LEAST_VALUE:
        least = min(max(code(s, x, first(s, x)), -(2**30)), 2**30)
        key = ((2**30 - least) << 28) + min(t.causes[x] // size, 2**28 - 1)
    # However long the search, an overflow must not make a variable look fixed.
    return int((key & _FIRST_CLASS - 1) + _FIRST_CLASS * t.first_class[x])


@inline
def _play(t: Search, node: int) -> int:
    left, right = t.winner[2 * node], t.winner[2 * node + 1]
    return int(right if t.keys[right] > t.keys[left] else left)


@routine
def rank_all(s: State, t: Search) -> None:
    for x in range(s.declared):
        t.keys[x], t.is_touched[x] = _key(s, t, x), 0
    for node in range(t.leaves - 1, 0, -1):
        t.winner[node] = _play(t, node)
    t.touched_count = 0
    s.work += 20 * s.declared


@routine
def _best_variable(s: State, t: Search) -> int:
    for i in range(t.touched_count):
        x = t.touched[i]
        key, t.is_touched[x] = _key(s, t, x), 0
        node = (t.leaves + x) >> 1 if key != t.keys[x] else 0
        t.keys[x] = key
        while node:
            winner = _play(t, node)
            unchanged = winner == t.winner[node] and winner != x
            t.winner[node] = winner
            node = 0 if unchanged else node >> 1
    s.work += 50 * t.touched_count
    t.touched_count = 0
    return int(t.winner[1]) if t.keys[t.winner[1]] >= 0 else -1


@routine
def _blame(s: State, t: Search, p: int, directly: bool) -> int:
    """Stamp a propagator's variables. Returns what each of them gains if it is to blame."""
    scope, unfixed = scope_of(s, p), 1
    t.propagator_stamp[p] = t.stamp
    for i in range(arity(s, p)):
        t.variable_stamp[scope[i]] = max(t.variable_stamp[scope[i]], t.stamp + directly)
        unfixed += s.size[scope[i]] > 1
    gain = ONE // unfixed + 1
    for i in range(arity(s, p) if directly else 0):
        if scope[i] < s.declared and s.size[scope[i]] > 1:
            t.wdeg[scope[i]] += gain
            touch(t, scope[i])
    s.work += 5 * arity(s, p)
    return gain


@routine
def weigh_failure(s: State, t: Search, mark: int) -> None:
    """Walk back from a failure along the trail, as far as the mark of its node.

    `wdeg` goes to the variables of the propagator that failed, where a helper stands for the
    variables that changed it. `causes` goes to every variable whose change led to the failure.
    """
    t.stamp += 2
    gain = _blame(s, t, s.culprit, True) if s.culprit >= 0 else 0
    for i in range(s.top - 1, mark - 1, -1):
        x, by = s.word_variable[s.trail_word[i]], s.trail_by[i]
        if t.variable_stamp[x] >= t.stamp:
            directly = t.variable_stamp[x] > t.stamp
            if x < s.declared and t.bumped[x] != t.stamp:
                t.bumped[x] = t.stamp
                t.causes[x] += ONE
                t.wdeg[x] += gain * (directly and s.size[x] < 2)
                touch(t, x)
            if by >= 0 and t.propagator_stamp[by] != t.stamp:
                _blame(s, t, by, directly and x >= s.declared)
    s.work += 8 * (s.top - mark)


@routine
def _preferred(s: State, t: Search, x: int) -> int:
    """The position that costs least in the objective; or else an end of the domain."""
    arc = t.cost_arc[x]
    best = last(s, x) if t.descending[x] else first(s, x)
    if arc < 0:
        return best
    p = s.arc_propagator[arc]
    return cheapest(s, p, layout_of(s, p), arc - s.first_arc[p], best)


@routine
def _probe(s: State, t: Search, x: int) -> int:
    """The position whose propagation leaves the lowest floor to the cost."""
    best, least, mark, position = _preferred(s, t, x), NO_LIMIT, s.top, first(s, x)
    preferred = best
    while position >= 0:
        if assume(s, s.first_value[x] + position) == CONSISTENT:
            floor = cost_floor(s, t)
            if floor < least or (floor == least and position == preferred):
                best, least = position, floor
        undo(s, mark)
        position = after(s, x, position)
    return best


@routine
def _aim(s: State, t: Search, x: int) -> int:
    """The position to take; or, if that is dead, to come near to."""
    ordered = s.size[x] >= t.least_split and s.spacing[x] != UNSORTED
    if t.guided and (ordered or has_bit(domain(s, x), t.best[x])):
        return int(t.best[x])
    if t.values == AS_LAST_TIME and t.saved[x] >= 0 and has_bit(domain(s, x), t.saved[x]):
        return int(t.saved[x])
    if t.values == OPPOSITE:
        return first(s, x) if t.descending[x] else last(s, x)
    if t.values == AT_RANDOM:
        return after(s, x, first(s, x) + draw(t, last(s, x) - first(s, x) + 1) - 1)
    if t.values == BY_PROBING and s.size[x] <= _MOST_PROBED:
        return _probe(s, t, x)
    return _preferred(s, t, x)


@routine
def _decide_on(s: State, t: Search, x: int) -> int:
    """An assignment; or, once one has failed on a large domain, the half that the aim is in."""
    aim, low, high = _aim(s, t, x), first(s, x), last(s, x)
    if t.splitting[x] and s.size[x] >= t.least_split and s.spacing[x] != UNSORTED:
        middle = (low + high) >> 1
        if aim <= middle:
            return int(AT_MOST << RELATION_SHIFT | s.first_value[x] + before(s, x, middle + 1))
        return int(AT_LEAST << RELATION_SHIFT | s.first_value[x] + after(s, x, middle))
    return int(s.first_value[x] + after(s, x, min(max(aim, low), high) - 1))


@routine
def choose_decision(s: State, t: Search) -> int:
    """Or -1 at a solution."""
    while t.pin_cursor < t.pinned_count and not t.following:
        x = t.pinned[t.pin_cursor]
        t.pin_cursor += 1
        if s.size[x] > 1 and has_bit(domain(s, x), t.best[x]):
            t.pin_depth = t.depth + 1
            return int(s.first_value[x] + t.best[x])
    if t.ordering >= 0:
        x = choose_variable(s, t.ordering, s.dom, 2)
        s.work += 4 * s.arcs
    else:
        x, conflict = _best_variable(s, t), t.last_conflict
        if conflict >= 0 and s.size[conflict] > 1 and t.first_class[conflict] >= t.first_class[x]:
            x = conflict
    if x < 0:
        return -1
    if t.following and has_bit(domain(s, x), t.witness[x]):
        return int(s.first_value[x] + t.witness[x])
    return _decide_on(s, t, x)


@inline
def log_size(size: int) -> int:
    """About sixteen times its logarithm to base 2."""
    return 16 * highest(size) + (16 * size >> highest(size)) - 16
