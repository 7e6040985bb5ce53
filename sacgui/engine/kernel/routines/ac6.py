"""AC6: each value is in the list of its smallest support, and seeks the next when that goes.

An arc's memo has a link for each value of x, then the head of a list for each value of y.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.ac3 import seek_support
from sacgui.engine.kernel.routines.domains import after, capacity, domain, first
from sacgui.engine.kernel.routines.memo import mark_dirty, memo_of
from sacgui.engine.kernel.routines.narrowing import remove
from sacgui.engine.kernel.routines.words import has_bit, poll
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints


@inline
def _heads(s: State, arc: int) -> Ints:
    return at(memo_of(s, arc), capacity(s, s.scope[arc]))


@inline
def _find_next(s: State, arc: int, a: int, lost: int) -> bool:
    if poll(s.stop):
        return True
    b = seek_support(s, arc, a, lost)
    if b < 0:
        return remove(s, s.scope[arc], a, arc >> 1)
    if s.update:
        memo_of(s, arc)[a] = _heads(s, arc)[b]
        _heads(s, arc)[b] = a
    return True


@routine
def initialise_ac6(s: State, arc: int) -> bool:
    mark_dirty(s, arc)
    a = first(s, s.scope[arc])
    while a >= 0:
        if not _find_next(s, arc, a, -1):
            return False
        a = after(s, s.scope[arc], a)
    return True


@routine
def delete_ac6(s: State, arc: int, b: int) -> bool:
    """y has lost b: go through its list."""
    a = _heads(s, arc)[b]
    if a < 0:
        return True
    links, own = memo_of(s, arc), domain(s, s.scope[arc])
    if s.update:
        mark_dirty(s, arc)
        _heads(s, arc)[b] = -1
    while a >= 0:
        following = links[a]
        if has_bit(own, a) and not _find_next(s, arc, a, b):
            return False
        a = following
    return True


@routine
def revise_read_only_ac6(s: State, arc: int) -> bool:
    """Values cannot move to a new list, so the list of every lost value is gone through again."""
    y = s.scope[arc ^ 1]
    for b in range(capacity(s, y)):
        if not has_bit(domain(s, y), b) and not delete_ac6(s, arc, b):
            return False
    return True
