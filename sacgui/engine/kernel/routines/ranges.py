"""Refutes the values that follow a refuted one a range at a time, for SAC and Bounds SAC.

If AC fails with a variable confined to a range, it fails with each value of the range. So one
propagation can refute them all.
"""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.routines.domains import after, before, capacity, domain, first, last
from sacgui.engine.kernel.routines.narrowing import remove_between
from sacgui.engine.kernel.routines.proofs import Branches, needs_proof, random_below
from sacgui.engine.kernel.routines.propagate import propagate
from sacgui.engine.kernel.routines.trail import undo
from sacgui.engine.kernel.routines.words import bits, span
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, FAILED, State

_MIN_SIZE = 9
"""Ranges are tried on a domain with at least this many values."""

_MAX_CREDIT = 32


@routine
def commit_removals(s: State, b: Branches) -> int:
    """Propagate what has been taken from the state's domains, and make them the main ones."""
    status = propagate(s)
    if status == CONSISTENT:
        for i in range(s.top):
            b.main[s.trail_word[i]] &= ~s.trail_gone[i]
        # What is entailed now stays so.
        s.top = s.side_top = 0
    return status


@routine
def _refute_between(s: State, b: Branches, x: int, low: int, high: int) -> int:
    """Take a range of positions out of this thread's main domains, which the state holds."""
    for w in range(low >> 6, (high >> 6) + 1):
        for bit in bits(domain(s, x)[w] & span(w, low, high)):
            b.refuted[b.refuted_count] = s.first_value[x] + 64 * w + bit
            b.refuted_count += 1
    remove_between(s, x, low, high, DECIDED)
    return commit_removals(s, b)


@routine
def _refute_ranges(s: State, b: Branches, x: int, position: int, upward: bool) -> int:
    """Try the ranges beyond a position. Their length doubles until one passes, then halves."""
    length, growing = 4, True
    while length > 2 - b.bounds_only and s.size[x] > 1:
        near = after(s, x, position) if upward else before(s, x, position)
        if near < 0 or not (b.bounds_only or needs_proof(s, b, s.first_value[x] + near)):
            break
        low = near if upward else max(near - length + 1, first(s, x))
        high = min(near + length - 1, last(s, x)) if upward else near
        b.checks += 1
        remove_between(s, x, 0, low - 1, DECIDED)
        remove_between(s, x, high + 1, capacity(s, x), DECIDED)
        count, start = s.size[x], s.work
        status = propagate(s)
        survivor = first(s, x) if upward else last(s, x)
        undo(s, 0)
        # A range can take far longer to fail than its values do, one by one.
        cost = 1 + (s.work - start) // (4 * b.failure_work + 1)
        gain = count * (status == FAILED) - cost
        b.range_credit = min(max(b.range_credit + gain, -_MAX_CREDIT), _MAX_CREDIT)
        if status == FAILED:
            status, position = _refute_between(s, b, x, low, high), high if upward else low
        else:
            growing = False
            # What AC removes from the range fails alone too.
            if status == CONSISTENT and survivor != near:
                low, high = (near, survivor - 1) if upward else (survivor + 1, near)
                status = _refute_between(s, b, x, low, high)
        if status != CONSISTENT:
            return status
        length = 2 * length if growing else length >> 1
    return CONSISTENT


@routine
def refute_from(s: State, b: Branches, x: int, position: int, upward: bool) -> int:
    """Remove a value that has failed. Try ranges next after a bound, or a second value in a row."""
    status = _refute_between(s, b, x, position, position)
    if status != CONSISTENT or not (b.bounds_only or b.last_refuted == x) or s.size[x] < _MIN_SIZE:
        return status
    if b.range_credit < 0:
        # A bound that keeps failing may have far to go, so ranges come back sooner there.
        b.range_credit += random_below(b, 16) == 0 or (b.bounds_only != 0 and b.last_refuted == x)
        return CONSISTENT
    return _refute_ranges(s, b, x, position, upward)
