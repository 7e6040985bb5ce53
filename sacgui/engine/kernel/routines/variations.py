"""Proves many values from one solution, by setting a few of its variables free.

With the rest fixed, the free variables make a small network. If that is arc consistent, and its
propagators are exact and close no cycle, each value left in it is in a solution. While it has no
solution with a wanted value, the propagator that failed says which variable to free next.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.domains import arity, capacity, code, domain, scope_of, width
from sacgui.engine.kernel.routines.proofs import (
    MAX_FREED,
    Branches,
    mark_in_solution,
    publish_clock,
    random_below,
)
from sacgui.engine.kernel.routines.propagate import assume, propagate
from sacgui.engine.kernel.routines.queues import schedule_propagator
from sacgui.engine.kernel.routines.trail import forget_trail, recount, undo
from sacgui.engine.kernel.routines.words import fill, has_bit, poll, popcount, set_bit
from sacgui.engine.kernel.state import CONSISTENT, FAILED, INACTIVE, State

_TRIAL_VALUES = 4
"""A variable may cost as much as this many values do by branches, before it has proved any."""


@routine
def _set_free(s: State, b: Branches, x: int, only_wanted: bool) -> None:
    for w in range(s.first_word[x], s.first_word[x + 1]):
        s.dom[w] = b.main[w] & (b.todo[w] if only_wanted else -1)
    recount(s, x)


@routine
def _fix_to_solution(s: State, b: Branches, x: int) -> None:
    fill(domain(s, x), width(s, x), 0)
    set_bit(domain(s, x), b.solution[x])
    s.size[x] = 1
    s.low[x] = s.high[x] = b.solution[x]
    s.least[x] = s.most[x] = code(s, x, b.solution[x])
    s.work += 10 + width(s, x) // 2


@inline
def _tree_of(b: Branches, place: int) -> int:
    while b.link[place] != place:
        place = b.link[place]
    return place


@routine
def _on_a_cycle(s: State, b: Branches) -> int:
    """A free variable, but never the first, that keeps them from being a forest; or -1."""
    b.stamp += MAX_FREED
    for place in range(b.freed_count):
        x, b.link[place] = b.freed[place], place
        for i in range(s.first_watch[2 * x], s.first_watch[2 * x + 2] if s.size[x] > 1 else 0):
            p = s.arc_propagator[s.watch[i]]
            if b.visitor[p] < b.stamp:
                b.visitor[p] = b.stamp + place
            elif s.on_agenda[s.arcs + p] != INACTIVE:
                other, own = _tree_of(b, b.visitor[p] - b.stamp), _tree_of(b, place)
                if other == own or not s.exact[p]:
                    return int(x)
                b.link[own] = other
            s.work += 5
    return -1


@routine
def _prove_free_values(s: State, b: Branches) -> int:
    """Fix variables until the free ones are a forest. Returns how many values that proves."""
    x = _on_a_cycle(s, b)
    while x >= 0:
        mark, status, side = s.top, FAILED, random_below(b, 2)
        for attempt in range(3):
            position = s.low[x] if attempt & 1 == side else s.high[x]
            position = position if attempt else b.solution[x]
            if status == FAILED and has_bit(domain(s, x), position):
                b.checks += 1
                status = assume(s, s.first_value[x] + position)
                if status == FAILED:
                    undo(s, mark)
        if status != CONSISTENT:
            return 0
        x = _on_a_cycle(s, b)
    proved = 0
    for place in range(b.freed_count):
        proved += mark_in_solution(s, b, b.freed[place])
    return proved


@routine
def _free_more(s: State, b: Branches, p: int) -> bool:
    """Free the other variables of a short propagator, or the largest of a long one."""
    scope, count = scope_of(s, p), b.freed_count
    for _ in range(2 if arity(s, p) <= 3 else 1):
        best, largest = -1, 1
        for i in range(arity(s, p)):
            x = scope[i]
            fresh = capacity(s, x) > largest
            for place in range(b.freed_count if fresh else 0):
                fresh &= b.freed[place] != x
            if fresh:
                best, largest = x, capacity(s, x)
        if best >= 0 and b.freed_count < MAX_FREED:
            b.freed[b.freed_count] = best
            b.freed_count += 1
            _set_free(s, b, best, False)
    return b.freed_count > count


@routine
def _vary_around(s: State, b: Branches, x: int, usual_cost: int) -> int:
    """Seek the wanted values of one variable, while each costs less than `usual_cost`."""
    b.freed[0], b.freed_count, start, proved, more = x, 1, s.work, 0, True
    while more and s.work - start <= usual_cost * (proved + _TRIAL_VALUES):
        _set_free(s, b, x, True)
        if not s.size[x]:
            break
        for place in range(b.freed_count):
            y = b.freed[place]
            for i in range(s.first_watch[2 * y], s.first_watch[2 * y + 2]):
                schedule_propagator(s, s.arc_propagator[s.watch[i]], -1)
            s.work += 8 * (s.first_watch[2 * y + 2] - s.first_watch[2 * y])
        b.checks += 1
        publish_clock(s, b)
        status = propagate(s)
        culprit = s.culprit
        gained = _prove_free_values(s, b) if status == CONSISTENT else 0
        undo(s, 0)
        forget_trail(s)
        proved += gained
        more = gained > 0 or (status == FAILED and _free_more(s, b, culprit))
    for place in range(b.freed_count):
        _fix_to_solution(s, b, b.freed[place])
    return proved


@routine
def vary(s: State, b: Branches, usual_cost: int) -> int:
    """Prove the values of the state's solution, and of its variations. The trail is lost.

    `usual_cost` is about what a value costs by branches. Returns how many values were proved.
    """
    forget_trail(s)
    proved = gained = 0
    for x in range(s.variables):
        b.solution[x] = s.low[x]
        proved += mark_in_solution(s, b, x) if s.size[x] == 1 else 0
    start, x = s.work, random_below(b, s.declared)
    for _ in range(s.declared):
        x = x + 1 if x + 1 < s.declared else 0
        wanted = 0
        for w in range(s.first_word[x], s.first_word[x + 1]):
            wanted += popcount(b.todo[w] & b.main[w])
        s.work += 2 + width(s, x) // 2
        if wanted > 1 and s.size[x] == 1:
            gained += _vary_around(s, b, x, usual_cost)
        if poll(s.stop) or s.work - start > s.words + usual_cost * (gained + 8 * _TRIAL_VALUES):
            break
    return proved + gained
