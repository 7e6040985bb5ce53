"""AC3, AC3rm and AC2001: three ways to seek a value's support when an arc is revised.

The memo has a cell for each value of the arc's variable: a support's position, or -1.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.domains import after, domain, first
from sacgui.engine.kernel.routines.memo import allows, mark_dirty, memo_of
from sacgui.engine.kernel.routines.narrowing import remove
from sacgui.engine.kernel.routines.words import has_bit, poll
from sacgui.engine.kernel.state import AC3, AC3RM, State


@inline
def seek_support(s: State, arc: int, a: int, start: int) -> int:
    """The first support of a above `start`, or -1."""
    y = s.scope[arc ^ 1]
    b = after(s, y, start)
    while b >= 0 and not allows(s, arc, a, b):
        b = after(s, y, b)
    return b


@inline
def _supported_ac3rm(s: State, arc: int, a: int) -> bool:
    """Try the residue. A new support is a residue in both directions."""
    residue = memo_of(s, arc)[a]
    if residue >= 0 and has_bit(domain(s, s.scope[arc ^ 1]), residue):
        return True
    b = seek_support(s, arc, a, -1)
    if b >= 0 and s.update:
        memo_of(s, arc)[a] = b
        memo_of(s, arc ^ 1)[b] = a
    return b >= 0


@inline
def _supported_ac2001(s: State, arc: int, a: int) -> bool:
    """Resume from Last, since nothing below it is a support."""
    last = memo_of(s, arc)[a]
    if last >= 0 and has_bit(domain(s, s.scope[arc ^ 1]), last):
        return True
    b = seek_support(s, arc, a, last)
    if b >= 0 and s.update:
        mark_dirty(s, arc)
        memo_of(s, arc)[a] = b
    return b >= 0


@routine
def revise_by_checks(s: State, arc: int) -> bool:
    x = s.scope[arc]
    a = first(s, x)
    while a >= 0 and not poll(s.stop):
        if s.ac == AC3:
            supported = seek_support(s, arc, a, -1) >= 0
        elif s.ac == AC3RM:
            supported = _supported_ac3rm(s, arc, a)
        else:
            supported = _supported_ac2001(s, arc, a)
        if not supported and not remove(s, x, a, arc >> 1):
            return False
        a = after(s, x, a)
    s.work += 8 * s.size[x]
    return True
