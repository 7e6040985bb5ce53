"""Steps, and the nogoods that keep a restart from searching again what was refuted.

A nogood is some decisions that must not all hold (Lecoutre, Sais, Tabary and Vidal, 2007). Its
cells are its length, a link for each of its two watches, and its decisions, the watched ones first.
A watch is twice the place of its nogood, plus 0 or 1.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import domain, first, last, variable_of
from sacgui.engine.kernel.routines.narrowing import fix, remove, remove_between
from sacgui.engine.kernel.routines.propagate import propagate
from sacgui.engine.kernel.routines.trail import undo
from sacgui.engine.kernel.routines.words import has_bit
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, State
from sacgui.engine.runtime.search_tree import AT_MOST, EQUAL, RELATION_SHIFT, VALUE_MASK
from sacgui.engine.search.routines.state import Search, touch

_LINKS, _DECISIONS = 1, 3


@inline
def decided_variable(s: State, decision: int) -> int:
    return variable_of(s, decision & VALUE_MASK)


@routine
def impose(s: State, step: int) -> None:
    decision = max(step, ~step)
    x, relation = decided_variable(s, decision), decision >> RELATION_SHIFT
    position = (decision & VALUE_MASK) - s.first_value[x]
    if relation == EQUAL:
        if step >= 0:
            fix(s, x, position, DECIDED)
        else:
            remove(s, x, position, DECIDED)
    elif (relation == AT_MOST) == (step >= 0):
        remove_between(s, x, position + (step >= 0), s.high[x], DECIDED)
    else:
        remove_between(s, x, 0, position - (step >= 0), DECIDED)


@routine
def _truth(s: State, decision: int) -> int:
    """1 if a decision holds for all the live values, -1 if for none, or else 0."""
    x, relation = decided_variable(s, decision), decision >> RELATION_SHIFT
    position = (decision & VALUE_MASK) - s.first_value[x]
    if relation == EQUAL:
        return int(s.size[x] == 1) if has_bit(domain(s, x), position) else -1
    low, high = first(s, x), last(s, x)
    if relation == AT_MOST:
        return 1 if high <= position else -1 if low > position else 0
    return 1 if low >= position else -1 if high < position else 0


@inline
def _bounds_list(s: State, x: int) -> int:
    return int(s.first_value[s.declared] + x)


@routine
def _link(s: State, t: Search, watch: int) -> None:
    nogood, side = at(t.nogoods, watch >> 1), watch & 1
    decision = nogood[_DECISIONS + side]
    head = (
        _bounds_list(s, decided_variable(s, decision)) if decision >> RELATION_SHIFT else decision
    )
    nogood[_LINKS + side] = t.watchers[head]
    t.watchers[head] = watch


@routine
def _wake(s: State, t: Search, head: int) -> None:
    watch = t.watchers[head]
    t.watchers[head] = 0
    while watch:
        nogood, side = at(t.nogoods, watch >> 1), watch & 1
        following, decisions = nogood[_LINKS + side], at(nogood, _DECISIONS)
        if s.wiped < 0 and _truth(s, decisions[1 - side]) >= 0 and _truth(s, decisions[side]) > 0:
            i = 2
            while i < nogood[0] and _truth(s, decisions[i]) > 0:
                i += 1
            if i < nogood[0]:
                decisions[side], decisions[i] = decisions[i], decisions[side]
            else:
                impose(s, ~decisions[1 - side])
            s.work += 12 * i
        s.work += 40
        _link(s, t, watch)
        watch = following


@routine
def settle(s: State, t: Search) -> int:
    """Propagate the constraints and the nogoods to a fixpoint."""
    status = propagate(s)
    while status == CONSISTENT and t.scanned < s.top:
        end, previous = s.top, -1
        s.work += 6 * (end - t.scanned)
        while t.scanned < end and s.wiped < 0:
            x = s.word_variable[s.trail_word[t.scanned]]
            t.scanned += 1
            if x != previous and x < s.declared:
                previous = x
                touch(t, x)
                if t.nogood_end > 1:
                    if s.size[x] == 1:
                        _wake(s, t, s.first_value[x] + first(s, x))
                    if t.watchers[_bounds_list(s, x)]:
                        _wake(s, t, _bounds_list(s, x))
        if s.top > end:
            status = propagate(s)
    return status


@routine
def go_back(s: State, t: Search, mark: int) -> None:
    for i in range(mark, t.scanned):
        x = s.word_variable[s.trail_word[i]]
        if x < s.declared:
            touch(t, x)
    s.work += 6 * (s.top - mark)
    undo(s, mark)
    t.scanned = t.flushed = mark


@routine
def record_nogoods(s: State, t: Search, longest: int) -> None:
    """One for each refutation on the branch, with the decisions above it. The state is at the root.

    Once the store is full it starts afresh: the search stays complete, since its runs grow.
    """
    length = 1
    for depth in range(t.depth):
        if t.steps[depth] >= 0:
            t.steps[length - 1] = t.steps[depth]
            length += 1
        elif length == 1:
            if s.wiped < 0:
                impose(s, t.steps[depth])
        elif length <= longest:
            if t.nogood_end + _DECISIONS + length > t.nogood_room:
                for head in range(_bounds_list(s, s.declared)):
                    t.watchers[head] = 0
                t.nogood_end = 1
            nogood = at(t.nogoods, t.nogood_end)
            nogood[0], nogood[_DECISIONS] = length, ~t.steps[depth]
            for i in range(1, length):
                nogood[_DECISIONS + i] = t.steps[length - 1 - i]
            _link(s, t, 2 * t.nogood_end)
            _link(s, t, 2 * t.nogood_end + 1)
            t.nogood_end += _DECISIONS + length
