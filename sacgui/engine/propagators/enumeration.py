"""GAC3, GAC3rm and GAC2001: seek a support among the valid tuples, in lexicographic order.

The memo has a cell for each value of the arc's variable: the index of its support's bit, or -1.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    after,
    arity,
    capacity,
    domain,
    first,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.memo import mark_dirty, memo_of
from sacgui.engine.kernel.routines.narrowing import remove
from sacgui.engine.kernel.routines.words import has_bit, poll
from sacgui.engine.kernel.state import AC3, AC3RM, BY_ARC, CONSISTENT, FAILED, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import Kind, Propagator


class Enumeration(Layout):
    allowed: Longs
    """A bit for each tuple, in rows of whole words over the last variable."""
    current: Scratch
    """The positions of the tuple at hand."""


@inline
def _radix(s: State, p: int, i: int) -> int:
    x = scope_of(s, p)[i]
    return width(s, x) * 64 if i == arity(s, p) - 1 else capacity(s, x)


@routine
def _decode(s: State, p: int, d: Enumeration, index: int) -> int:
    """Make a tuple the current one. Returns its first dead position, or the arity."""
    dead = arity(s, p)
    for i in range(arity(s, p) - 1, -1, -1):
        d.current[i] = index % _radix(s, p, i)
        index //= _radix(s, p, i)
        if not has_bit(domain(s, scope_of(s, p)[i]), d.current[i]):
            dead = i
    return dead


@inline
def _restart(s: State, p: int, d: Enumeration, fixed: int, start: int) -> None:
    for i in range(start, arity(s, p)):
        if i != fixed:
            d.current[i] = first(s, scope_of(s, p)[i])


@inline
def _advance(s: State, p: int, d: Enumeration, fixed: int, start: int) -> bool:
    """Move to the next valid tuple that differs at or before position `start`."""
    for i in range(start, -1, -1):
        if i != fixed:
            d.current[i] = after(s, scope_of(s, p)[i], d.current[i])
            if d.current[i] >= 0:
                _restart(s, p, d, fixed, i + 1)
                return True
    return False


@routine
def _supported(s: State, d: Enumeration, arc: int, a: int) -> bool:
    p = s.arc_propagator[arc]
    count, fixed = arity(s, p), arc - s.first_arc[p]
    known = -1 if s.ac == AC3 else memo_of(s, arc)[a]
    dead = _decode(s, p, d, known) if known >= 0 else 0
    if dead == count:
        return True
    more = True
    if known < 0 or s.ac == AC3RM:
        d.current[fixed] = a
        _restart(s, p, d, fixed, 0)
    else:
        more = _advance(s, p, d, fixed, dead)
    while more:
        index = 0
        for i in range(count):
            index = index * _radix(s, p, i) + d.current[i]
        s.checks += 1
        if has_bit(d.allowed, index):
            if s.update and s.ac == AC3RM:
                for i in range(count):
                    memo_of(s, s.first_arc[p] + i)[d.current[i]] = index
            elif s.update and s.ac != AC3:
                mark_dirty(s, arc)
                memo_of(s, arc)[a] = index
            return True
        more = _advance(s, p, d, fixed, count - 1)
    return False


@routine
def revise_by_enumeration(s: State, p: int, d: Enumeration) -> int:
    arc, start = s.last_arc, s.checks
    x = s.scope[arc]
    a = first(s, x)
    while a >= 0 and not poll(s.stop):
        if not _supported(s, d, arc, a) and not remove(s, x, a, p):
            return FAILED
        a = after(s, x, a)
    s.work += 10 * arity(s, p) * (s.size[x] + s.checks - start)
    return CONSISTENT


ENUMERATION = Kind(revise_by_enumeration, "a search through the tuples")


def enumeration(scope: tuple[str, ...], allowed: Longs) -> Propagator:
    block = Enumeration.pack(allowed=allowed, current=len(scope))
    return Propagator(ENUMERATION, scope, block, BY_ARC)
