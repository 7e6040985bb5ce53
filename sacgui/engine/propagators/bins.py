"""binPacking's reasoning on all the bins at once. It runs beside a sum for each bin.

For each size, take the items of at least that size that have no bin yet. A bin can take no more of
them than may go there, nor more than fit in its free space. The bins together must be able to take
them all, by total size and by number. Free space that no subset of the items adds up to is lost.

The scope is the items, largest first, then each bin's limit.
"""

from collections.abc import Sequence

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    arity,
    code,
    domain,
    end_word,
    find,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import fail
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.words import bits, fill, has_bit, highest, poll, quotient, span
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, LOWERED, QUICK, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import ON_CHANGE, Kind, Propagator, Subscription

_WORDS = 16
"""A bin with more free space than these have bits is taken to be able to fill it."""


class Bins(Layout):
    start: int
    """The value that stands for the first bin."""
    bins: int
    limits: int
    """How many limits the scope has: one for each bin, or one for all."""
    size: Longs
    free: Scratch
    offered: Scratch
    candidates: Scratch
    """The total size and the number of the items so far that may go in each bin."""
    sums: Scratch
    """A bit for each total that some of them make."""


@inline
def _fullest(s: State, p: int, d: Bins, b: int) -> int:
    """The greatest total of some items that may go in a bin, and that fit in its free space."""
    scope, free, sums = scope_of(s, p), d.free[b], d.sums
    words = (free >> 6) + 1
    fill(sums, words, 0)
    sums[0] = 1
    for i in range(arity(s, p) - d.limits - 1, -1, -1):
        if d.size[i] > free or has_bit(sums, free):
            break
        if s.size[scope[i]] > 1 and find(s, scope[i], d.start + b) >= 0:
            for w in range(words - 1, (d.size[i] >> 6) - 1, -1):
                sums[w] |= window(sums, words, 64 * w - d.size[i])
            s.work += 4 * words
        s.work += 5
    sums[words - 1] &= span(words - 1, 0, free)
    while not sums[words - 1]:
        words -= 1
    return int(64 * (words - 1) + highest(sums[words - 1]))


@routine
def propagate_bins(s: State, p: int, d: Bins) -> int:
    if not s.thorough:
        return COSTLY
    scope, items, bins = scope_of(s, p), arity(s, p) - d.limits, d.bins
    free, offered, candidates = d.free, d.offered, d.candidates
    for b in range(bins):
        free[b] = s.most[at(scope, items)[min(b, d.limits - 1)]]
    for i in range(items):
        b = s.least[scope[i]] - d.start
        if s.size[scope[i]] == 1 and 0 <= b < bins:
            free[b] -= d.size[i]
    fill(offered, bins, 0)
    fill(candidates, bins, 0)
    s.work += 5 * (items + bins)
    volume = number = checked = 0
    for i in range(items):
        x, size = scope[i], d.size[i]
        if s.size[x] > 1:
            volume, number = volume + size, number + 1
            for w in range(low_word(s, x), end_word(s, x)):
                for bit in bits(domain(s, x)[w]):
                    b = code(s, x, 64 * w + bit) - d.start
                    if 0 <= b < bins:
                        offered[b] += size
                        candidates[b] += 1
            s.work += 10 + 4 * s.size[x]
        if number > checked and (i + 1 == items or d.size[i + 1] < size):
            if poll(s.stop):
                return CONSISTENT
            space, places, checked = 0, 0, number
            for b in range(bins):
                room = max(min(free[b], offered[b]), 0)
                space += room
                if places < number:
                    places += min(quotient(room, size), candidates[b])
            s.work += 8 * bins
            if space < volume or places < number:
                return fail(s, p)
    space = 0
    for b in range(bins):
        space += max(min(free[b], offered[b]), 0)
    for b in range(bins):
        if poll(s.stop):
            break
        if 0 < free[b] < min(offered[b], 64 * _WORDS):
            space -= free[b] - _fullest(s, p, d, b)
            if space < volume:
                return fail(s, p)
    return CONSISTENT


BINS = Kind(propagate_bins, "a bound on all the bins")


def bins(
    items: Sequence[str], sizes: Sequence[int], limits: Sequence[str], numbers: range
) -> Propagator:
    """The sizes are positive, and their total times the number of bins is less than 2⁶²."""
    order = sorted(range(len(items)), key=lambda i: -sizes[i])
    block = Bins.pack(
        sums=_WORDS,
        start=numbers.start,
        bins=len(numbers),
        limits=len(limits),
        size=[sizes[i] for i in order],
        **dict.fromkeys(["free", "offered", "candidates"], len(numbers)),
    )
    scope = (*(items[i] for i in order), *limits)
    subscriptions = [ON_CHANGE] * len(items) + [Subscription(LOWERED)] * len(limits)
    return Propagator(BINS, scope, block, QUICK, subscriptions, exact=False)
