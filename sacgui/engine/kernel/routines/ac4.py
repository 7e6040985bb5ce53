"""AC4: count every value's supports, and list the values that each one supports.

An arc's memo has a counter for each value of x. Then come, for each value of y, the start and the
end of its list, counted from `supported_at[arc]`.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import after, capacity, domain, first, width
from sacgui.engine.kernel.routines.memo import allows, mark_dirty, memo_of
from sacgui.engine.kernel.routines.narrowing import remove
from sacgui.engine.kernel.routines.words import has_bit, poll, popcount
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints


@entry
def size_support_lists(s: State) -> None:
    for arc in range(2 * s.binaries):
        pairs = 0
        for w in range(capacity(s, s.scope[arc ^ 1]) * width(s, s.scope[arc])):
            pairs += popcount(s.rows[s.rows_at[arc] + w])
        s.supported_at[arc + 1] = s.supported_at[arc] + pairs


@inline
def _bounds(s: State, arc: int, b: int) -> Ints:
    return at(memo_of(s, arc), capacity(s, s.scope[arc]) + 2 * b)


@routine
def initialise_ac4(s: State, arc: int) -> bool:
    x, y = s.scope[arc], s.scope[arc ^ 1]
    counter, lists, end = memo_of(s, arc), at(s.supported, s.supported_at[arc]), 0
    mark_dirty(s, arc)
    b = first(s, y)
    while b >= 0:
        if poll(s.stop):
            return True
        _bounds(s, arc, b)[0] = end
        a = first(s, x)
        while a >= 0:
            if allows(s, arc, a, b):
                counter[a] += 1
                lists[end] = a
                end += 1
            a = after(s, x, a)
        _bounds(s, arc, b)[1] = end
        b = after(s, y, b)
    for a in range(capacity(s, x)):
        if not counter[a] and not remove(s, x, a, arc >> 1):
            return False
    return True


@inline
def _has_live_support(s: State, arc: int, a: int) -> bool:
    lists, bounds = at(s.supported, s.supported_at[arc ^ 1]), _bounds(s, arc ^ 1, a)
    for i in range(bounds[0], bounds[1]):
        if has_bit(domain(s, s.scope[arc ^ 1]), lists[i]):
            return True
    return False


@routine
def delete_ac4(s: State, arc: int, b: int) -> bool:
    """y has lost b. When the counters are read-only, the lists alone tell which have no support."""
    x, counter, bounds = s.scope[arc], memo_of(s, arc), _bounds(s, arc, b)
    lists = at(s.supported, s.supported_at[arc])
    if s.update:
        mark_dirty(s, arc)
        for i in range(bounds[0], bounds[1]):
            a = lists[i]
            left = counter[a] = counter[a] - 1
            if not left and not remove(s, x, a, arc >> 1):
                return False
        return True
    for i in range(bounds[0], bounds[1]):
        a = lists[i]
        live = has_bit(domain(s, x), a) and not poll(s.stop)
        if live and not _has_live_support(s, arc, a) and not remove(s, x, a, arc >> 1):
            return False
    return True
