"""AC3, AC3rm and AC2001: three ways to seek a value's support when an arc is revised.

The memo has a cell for each value of the arc's variable: a support's position, or -1.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import domain, end_word, low_word, width
from sacgui.engine.kernel.routines.memo import count_checks, mark_dirty, memo_of
from sacgui.engine.kernel.routines.narrowing import narrow
from sacgui.engine.kernel.routines.words import bits, poll
from sacgui.engine.kernel.state import AC3, AC3RM, AC2001, State
from sacgui.engine.kernel.structs import Ints, Longs


@inline
def _seek(s: State, row: Longs, others: Longs, end: int, start: int) -> int:
    """Check the other variable's values above `start` one by one, up to one that the row allows."""
    checks, mask = 0, -1 << ((start + 1) & 63)
    for w in range((start + 1) >> 6, end):
        for bit in bits(others[w] & mask):
            checks += 1
            if row[w] >> bit & 1:
                count_checks(s, checks)
                return 64 * w + bit
        mask = -1
    count_checks(s, checks)
    return -1


@inline
def seek_support(s: State, arc: int, a: int, start: int) -> int:
    """The first support of a above `start`, or -1."""
    y = s.scope[arc ^ 1]
    row = at(s.rows, s.rows_at[arc ^ 1] + a * width(s, y))
    return _seek(s, row, domain(s, y), end_word(s, y), start)


@inline
def _lost_support(values: int, supports: Ints, others: Longs) -> int:
    """The values of one word whose known support is dead, or that have none yet.

    Which those are cannot be predicted, so the loop has no `if`.
    """
    kept = 0
    for bit in bits(values):
        b = supports[bit]
        kept |= (others[max(b, 0) >> 6] >> (b & 63) & (b >= 0)) << bit
    return values & ~kept


@routine
def revise_by_checks(s: State, arc: int) -> bool:
    """AC2001 resumes from Last, since nothing below it is a support. The others start afresh."""
    x, y, method = s.scope[arc], s.scope[arc ^ 1], s.ac
    others, end, stride = domain(s, y), end_word(s, y), width(s, y)
    rows = at(s.rows, s.rows_at[arc ^ 1])
    for w in range(low_word(s, x), end_word(s, x)):
        unchecked = domain(s, x)[w]
        if method != AC3:
            unchecked = _lost_support(unchecked, at(memo_of(s, arc), 64 * w), others)
        for bit in bits(unchecked):
            if poll(s.stop):
                return True
            a = 64 * w + bit
            last = memo_of(s, arc)[a] if method == AC2001 else -1
            b = _seek(s, at(rows, a * stride), others, end, last)
            if b < 0:
                if not narrow(s, s.first_word[x] + w, 1 << bit, arc >> 1, s.tracked != 0):
                    return False
            elif s.update and method != AC3:
                memo_of(s, arc)[a] = b
                if method == AC3RM:  # A new support is a residue in both directions.
                    memo_of(s, arc ^ 1)[b] = a
                else:
                    mark_dirty(s, arc)
    s.work += 8 * s.size[x]
    return True
