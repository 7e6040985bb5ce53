"""A sum with a *weight* for each value of each variable, which must lie in a range, or outside it.

That covers linear constraints and counts, with any repeats. The variables come in three styles, in
this order: linear, whose weight is a factor times the value; literal, whose weight is a factor on a
range of positions and 0 elsewhere; and mapped, with a table of weights.

The cheap part works on bounds. It is GAC unless a step between two weights can jump over the whole
range. The costly part, in `partial_sums.py`, then makes it so.
"""

from collections.abc import Sequence
from itertools import accumulate
from operator import attrgetter

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import (
    any_between,
    arity,
    domain,
    end_word,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import fail, keep_within, remove_between, remove_marked
from sacgui.engine.kernel.routines.words import (
    bits,
    has_bit,
    poll,
)
from sacgui.engine.kernel.state import (
    CONSISTENT,
    COSTLY,
    ENTAILED,
    FAILED,
    QUICK,
    SLOW,
    State,
)
from sacgui.engine.propagators.kind import (
    Kind,
    Propagator,
)
from sacgui.engine.propagators.partial_sums import bounds_suffice, filter_exactly
from sacgui.engine.propagators.weights import Sum, Weights, weight_at

UNBOUNDED = 2**62


@inline
def _measure(s: State, p: int, d: Sum) -> None:
    scope, min_weight, max_weight = scope_of(s, p), d.min_weight, d.max_weight
    for i in range(d.linears):
        a, b = d.factor[i] * s.least[scope[i]], d.factor[i] * s.most[scope[i]]
        min_weight[i], max_weight[i] = min(a, b), max(a, b)
    for i in range(d.linears, d.literals):
        x, start = scope[i], d.start[i]
        if start == d.end[i]:
            b = d.factor[i] & -has_bit(at(s.dom, s.first_word[x]), start)
            a = b & -(s.size[x] == 1)
        else:
            low, high = max(start, s.low[x]), min(d.end[i], s.high[x])
            a = d.factor[i] * ((low == s.low[x]) & (high == s.high[x]))
            b = d.factor[i] * (low <= high and any_between(s, x, low, high))
        min_weight[i], max_weight[i] = min(a, b), max(a, b)
    for i in range(d.literals, arity(s, p)):
        x, weights, a, b = scope[i], at(d.weights, d.start[i]), UNBOUNDED, -UNBOUNDED
        for w in range(low_word(s, x), end_word(s, x)):
            for bit in bits(domain(s, x)[w]):
                a, b = min(a, weights[64 * w + bit]), max(b, weights[64 * w + bit])
        min_weight[i], max_weight[i] = a, b
        s.work += 15 + 3 * s.size[x]
    s.work += 4 * d.linears + 6 * (d.literals - d.linears)


@routine
def _confine(s: State, p: int, d: Sum, i: int, floor: int, ceiling: int) -> bool:
    """Keep a variable's values whose weight lies within bounds; or, for `differs`, outside."""
    x = scope_of(s, p)[i]
    if i < d.linears and not d.differs:
        factor = d.factor[i]
        if factor < 0:
            factor, floor, ceiling = -factor, -ceiling, -floor
        if factor > 1:
            floor, ceiling = -(-floor // factor), ceiling // factor
        return keep_within(s, x, floor, ceiling, p)
    if d.linears <= i < d.literals:
        if (floor <= d.factor[i] <= ceiling) == d.differs and not remove_between(
            s, x, d.start[i], d.end[i], p
        ):
            return False
        return (floor <= 0 <= ceiling) != d.differs or (
            remove_between(s, x, 0, d.start[i] - 1, p)
            and remove_between(s, x, d.end[i] + 1, s.high[x], p)
        )
    for w in range(low_word(s, x), end_word(s, x)):
        s.marks[w] = 0
        for bit in bits(domain(s, x)[w]):
            s.marks[w] |= (floor <= weight_at(s, d, i, x, 64 * w + bit) <= ceiling) << bit
    s.work += 6 * s.size[x]
    return remove_marked(s, x, s.marks, d.differs - 1, p)


@routine
def propagate_sum(s: State, p: int, d: Sum) -> int:
    count, min_weight, max_weight = arity(s, p), d.min_weight, d.max_weight
    slack = widest = 0
    while not poll(s.stop):
        _measure(s, p, d)
        least = most = widest = 0
        for i in range(count):
            least, most = least + min_weight[i], most + max_weight[i]
            widest = max(widest, max_weight[i] - min_weight[i])
        inside, outside = d.low <= least and most <= d.high, least > d.high or most < d.low
        if inside or outside:
            return ENTAILED if outside == d.differs else fail(s, p)
        rise, drop = d.high - least, most - d.low
        if d.differs and widest < most - least:
            return CONSISTENT
        slack, mark = 0 if d.differs else min(rise, drop), s.top
        for i in range(count if widest > slack else 0):
            tight = max_weight[i] - min_weight[i] > slack
            if tight and not _confine(s, p, d, i, max_weight[i] - drop, min_weight[i] + rise):
                return FAILED
        if d.differs:
            return ENTAILED
        if d.low <= least or most <= d.high:
            return CONSISTENT
        if mark == s.top:
            break
    if d.exact and not s.thorough and widest > d.high - d.low + 1:
        return COSTLY
    if not d.exact or poll(s.stop) or bounds_suffice(s, p, d, slack):
        return CONSISTENT
    return filter_exactly(s, p, d)


SUM = Kind(propagate_sum, "a propagator for sums")


def weighted_sum(
    scope: tuple[str, ...],
    weights: Sequence[Weights],
    low: int,
    high: int,
    differs: bool,
    most_work: int,
) -> Propagator:
    """The constants are left out. The styles are in order, no factor is 0, and the magnitudes add
    up to less than UNBOUNDED / 4. A costly part may take up to `most_work`."""
    least, most = (sum(map(attrgetter(bound), weights)) for bound in ("least", "most"))
    low, high = min(max(low, least - 1), most + 1), max(min(high, most + 1), least - 1)
    if low > high:
        low = high = least - 1
    styles, starts = [w.style for w in weights], [w.start for w in weights]
    linears, tables = styles.count(0), [w.table for w in weights if w.table is not None]
    literals = len(weights) - len(tables)
    starts[literals:] = [0, *accumulate(map(len, tables))][:-1]
    distinct = dict.fromkeys(weights)

    # A step of some variable could jump over the whole range, so bounds may not be enough.
    widest = max(w.most - w.least for w in distinct)
    jumps = not differs and least < low and high < most and widest > high - low + 1
    words = (high - least) // 64 + 3
    exact = jumps and sum(map(attrgetter("size"), weights)) * words <= most_work
    plain = [i for i, w in enumerate(weights[:linears]) if w.factor == -1 and w.domain.is_range]
    block = Sum.pack(
        low=low,
        high=high,
        differs=differs,
        linears=linears,
        literals=literals,
        exact=exact,
        result=max(plain, key=lambda i: weights[i].size, default=-1) if low == high else -1,
        factor=[w.factor for w in weights],
        start=starts,
        end=[w.end for w in weights],
        weights=np.concatenate(tables) if tables else (),
        min_weight=len(scope),
        max_weight=len(scope),
        order=len(scope) + 1,
        sets=(len(scope) + 5) * words if exact else 0,
    )
    subscription = {w: w.subscription(high < most, low > least, exact, differs) for w in distinct}
    queue = QUICK if len(scope) <= 6 else SLOW
    return Propagator(
        SUM, scope, block, queue, list(map(subscription.__getitem__, weights)), exact == jumps
    )
