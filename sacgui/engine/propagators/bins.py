"""binPacking's reasoning on all the bins at once. It runs beside a sum for each bin.

For each size, take the items of at least that size that have no bin yet. A bin can take no more of
them than may go there, nor more than fit in its free space. The bins together must be able to take
them all, by total size and by number. The scope is the items, largest first, then each bin's limit.
"""

from collections.abc import Sequence

from sacgui.engine.kernel.dialect import at, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, code, domain, end_word, low_word, scope_of
from sacgui.engine.kernel.routines.narrowing import fail
from sacgui.engine.kernel.routines.words import bits, fill, poll, quotient
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, LOWERED, QUICK, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import ON_CHANGE, Kind, Propagator, Subscription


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
    return CONSISTENT


BINS = Kind(propagate_bins, "a bound on all the bins")


def bins(
    items: Sequence[str], sizes: Sequence[int], limits: Sequence[str], numbers: range
) -> Propagator:
    """The sizes are positive, and their total times the number of bins is less than 2⁶²."""
    order = sorted(range(len(items)), key=lambda i: -sizes[i])
    block = Bins.pack(
        start=numbers.start,
        bins=len(numbers),
        limits=len(limits),
        size=[sizes[i] for i in order],
        **dict.fromkeys(["free", "offered", "candidates"], len(numbers)),
    )
    scope = (*(items[i] for i in order), *limits)
    subscriptions = [ON_CHANGE] * len(items) + [Subscription(LOWERED)] * len(limits)
    return Propagator(BINS, scope, block, QUICK, subscriptions, exact=False)
