"""A sum with a *weight* for each value of each variable, which must lie in a range, or outside it.

That covers linear constraints and counts, with any repeats. The variables come in three styles, in
this order: linear, whose weight is a factor times the value; literal, whose weight is a factor on a
range of positions and 0 elsewhere; and mapped, with a table of weights.

The cheap part works on bounds. It is GAC unless a step between two weights can jump over the whole
range. The costly part, in `partial_sums.py`, then makes it so.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate
from operator import attrgetter, sub

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import (
    any_between,
    arity,
    domain,
    end_word,
    is_interval,
    low_word,
    scope_of,
    top_of,
)
from sacgui.engine.kernel.routines.narrowing import (
    fail,
    keep_signed,
    keep_within,
    remove_between,
    remove_marked,
)
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    choose,
    greater_of,
    has_bit,
    less,
    load,
    only_slots,
    poll,
    store,
    total_of,
    union_of,
)
from sacgui.engine.kernel.state import (
    AGAIN,
    CONSISTENT,
    COSTLY,
    ENTAILED,
    FAILED,
    QUICK,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import VECTOR
from sacgui.engine.propagators.kind import (
    Kind,
    Propagator,
)
from sacgui.engine.propagators.partial_sums import bounds_suffice, filter_exactly
from sacgui.engine.propagators.weights import Sum, Weights, weight_at

UNBOUNDED = 2**62

_SOUGHT, _FIRST, _END, _GROUPS = range(4)
"""The cells of `found`: whether the others are set; the places at which the longest stretch of
consecutive linear variables starts and ends, in whole vectors; and how many `groups` there are, or
0 if they are too many to be of use."""


@inline
def _measure_literal(s: State, d: Sum, i: int, x: int) -> None:
    start = d.start[i]
    if start == d.end[i]:
        b = d.factor[i] & -has_bit(at(s.dom, s.first_word[x]), start)
        a = b & -(s.size[x] == 1)
    else:
        low, high = max(start, s.low[x]), min(d.end[i], s.high[x])
        a = d.factor[i] * ((low == s.low[x]) & (high == s.high[x]))
        b = d.factor[i] * (low <= high and any_between(s, x, low, high))
    d.min_weight[i], d.max_weight[i] = min(a, b), max(a, b)


@routine
def _measure_mapped(s: State, d: Sum, i: int, x: int) -> None:
    weights = at(d.weights, d.start[i])
    a, b = min(weights[s.low[x]], weights[s.high[x]]), max(weights[s.low[x]], weights[s.high[x]])
    for w in range(low_word(s, x), 0 if d.end[i] else end_word(s, x)):
        for bit in bits(domain(s, x)[w]):
            a, b = min(a, weights[64 * w + bit]), max(b, weights[64 * w + bit])
    d.min_weight[i], d.max_weight[i] = a, b
    s.work += 10 if d.end[i] else 15 + 3 * s.size[x]


@routine
def measure(s: State, d: Sum, i: int, x: int) -> None:
    """Set a variable's least and greatest weight."""
    if i < d.linears:
        a, b = d.factor[i] * s.least[x], d.factor[i] * s.most[x]
        d.min_weight[i], d.max_weight[i] = min(a, b), max(a, b)
    elif i < d.literals:
        _measure_literal(s, d, i, x)
    else:
        _measure_mapped(s, d, i, x)


@inline
def _has_short_steps(s: State, p: int, d: Sum) -> bool:
    """Whether, plainly, no step between two weights can jump over the range."""
    for n in range(d.wide_count):
        i = d.wide[n]
        x, step = scope_of(s, p)[i], d.max_weight[i] - d.min_weight[i]
        if i < d.linears:
            step = min(step, (s.most[x] - s.least[x] + 2 - s.size[x]) * abs(d.factor[i]))
        if step > d.high - d.low + 1:
            return False
    s.work += 3 * d.wide_count
    return True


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


@inline
def _filter_count(s: State, p: int, d: Sum) -> int:
    """A count, which is compared with at most one variable. AGAIN if its tests may be decided."""
    scope, least, most = scope_of(s, p), s.least, s.most
    groups, sure, possible = d.found[_GROUPS] if d.linears >= VECTOR else 0, 0, 0
    if groups:
        lows = highs = broadcast(0)
        for n in range(groups):
            x, slots = d.groups[n] >> 8, d.groups[n]
            lows += only_slots(load(at(least, x)), slots)
            highs += only_slots(load(at(most, x)), slots)
        sure, possible = total_of(lows), total_of(highs)
    for i in range(0 if groups else d.linears):
        sure, possible = sure + least[scope[i]], possible + most[scope[i]]
    for i in range(d.linears, d.literals):
        alive = has_bit(at(s.dom, s.first_word[scope[i]]), d.start[i])
        sure, possible = sure + (alive & (s.size[scope[i]] == 1)), possible + alive
    s.work += 25 + (3 * groups if groups else 2 * d.linears) + 3 * (d.literals - d.linears)
    x, factor = scope[max(d.compared, 0)], d.factor[max(d.compared, 0)] * (d.compared >= 0)
    if factor:
        sure, possible = sure - least[x], possible - most[x]
    low, high = min(d.unit * sure, d.unit * possible), max(d.unit * sure, d.unit * possible)
    if factor:
        floor, ceiling = d.low - high, d.high - low
        if not keep_signed(s, x, factor, floor, ceiling, p):
            return FAILED
        low, high = low - top_of(s, x, -factor), high + top_of(s, x, factor)
    if d.low <= low and high <= d.high:
        return ENTAILED
    plain = min(d.high - low, high - d.low) > 0 or (sure == possible and factor != 0)
    return CONSISTENT if plain and (not d.exact or is_interval(s, x)) else AGAIN


@routine
def _find_neighbours(s: State, p: int, d: Sum) -> None:
    """Variables whose numbers are close have their bounds read a vector at a time."""
    scope, found, start, x = scope_of(s, p), d.found, 0, -VECTOR
    for i in range(d.linears):
        start = start if scope[i] - scope[start] == i - start else i
        if i + 1 - start >= found[_END] - found[_FIRST] + VECTOR:
            found[_FIRST], found[_END] = start, i + 1
    for i in range(d.linears if d.unit else 0):
        if not x <= scope[i] < x + VECTOR:
            x = scope[i]
            found[_GROUPS] += 1
        d.groups[found[_GROUPS] - 1] |= x << 8 | 1 << scope[i] - x
    found[_GROUPS] *= 2 * found[_GROUPS] <= d.linears
    found[_SOUGHT] = 1


@routine
def propagate_sum(s: State, p: int, d: Sum) -> int:
    if d.linears >= VECTOR and not d.found[_SOUGHT]:
        _find_neighbours(s, p, d)
    status = _filter_count(s, p, d) if d.unit and not s.thorough else AGAIN
    return _filter(s, p, d) if status == AGAIN else status


@routine
def _filter(s: State, p: int, d: Sum) -> int:
    scope, count, min_weight, max_weight = scope_of(s, p), arity(s, p), d.min_weight, d.max_weight
    linears, factor = d.linears, d.factor
    for i in range(linears, d.literals):
        _measure_literal(s, d, i, scope[i])
    for i in range(d.literals, count):
        _measure_mapped(s, d, i, scope[i])
    least = most = widest = 0
    bottom, top = s.least, s.most
    first, end = (d.found[_FIRST], d.found[_END]) if linears >= VECTOR else (0, 0)
    if first < end:
        lows = highs = spreads = broadcast(0)
        for i in range(first, end, VECTOR):
            factors, x = load(at(factor, i)), scope[i]
            u, v = factors * load(at(bottom, x)), factors * load(at(top, x))
            u, v = choose(less(u, v), u, v), greater_of(u, v)
            store(at(min_weight, i), u)
            store(at(max_weight, i), v)
            lows, highs, spreads = lows + u, highs + v, spreads | v - u
        least, most, widest = total_of(lows), total_of(highs), union_of(spreads)
    for side in range(1 + (first < end)):
        for i in range(0 if side else end, first if side else linears):
            a, b = factor[i] * bottom[scope[i]], factor[i] * top[scope[i]]
            low, high = min_weight[i], max_weight[i] = min(a, b), max(a, b)
            least, most, widest = least + low, most + high, max(widest, high - low)
    for i in range(linears, count):
        low, high = min_weight[i], max_weight[i]
        least, most, widest = least + low, most + high, max(widest, high - low)
    s.work += 20 + 4 * count - 3 * (end - first) + 4 * (d.literals - linears)
    slack, moved, settled = 0, True, -1
    while not poll(s.stop):
        inside, outside = d.low <= least and most <= d.high, least > d.high or most < d.low
        if inside or outside:
            return ENTAILED if outside == d.differs else fail(s, p)
        slack = 0 if d.differs else min(d.high - least, most - d.low)
        if widest <= slack or not moved:
            break
        # Often just one variable's weights spread over more than the slack. It is then at `place`.
        tight = place = 0
        for i in range(count):
            mask = -(max_weight[i] - min_weight[i] > slack)
            tight, place = tight - mask, place + (i & mask)
        s.work += 10 + count // 2
        if not tight or (d.differs if tight > 1 else place == settled):
            break
        if d.differs:
            rest = least - min_weight[place]
            return ENTAILED if _confine(s, p, d, place, d.low - rest, d.high - rest) else FAILED
        moved, settled, two_sided = (
            False,
            place if tight == 1 else -1,
            d.low > least and most > d.high,
        )
        for i in range(max(settled, 0), place + 1 if tight == 1 else count):
            low, high = min_weight[i], max_weight[i]
            if high - low > slack:
                if not _confine(s, p, d, i, d.low - most + high, d.high - least + low):
                    return FAILED
                measure(s, d, i, scope[i])
                # With one limit, no removal brings it nearer.
                moved |= two_sided & (max_weight[i] - min_weight[i] < high - low)
                least, most = least + min_weight[i] - low, most + max_weight[i] - high
                slack = min(d.high - least, most - d.low)
        s.work += count * (tight > 1)
    if not d.exact or d.low <= least or most <= d.high or poll(s.stop):
        return CONSISTENT
    if _has_short_steps(s, p, d):
        return CONSISTENT
    if not s.thorough:
        return COSTLY
    return CONSISTENT if bounds_suffice(s, p, d, slack) else filter_exactly(s, p, d)


SUM = Kind(propagate_sum, "a propagator for sums")


def _as_count(weights: Sequence[Weights], distinct: Iterable[Weights]) -> tuple[int, int]:
    """The `unit` and the `compared` of a sum."""
    tests = [w for w in distinct if w.table is None and w.start == w.end and w.most - w.least == 1]
    units = {w.factor for w in tests}
    if len(units) != 1:
        return 0, -1
    others = list(set(distinct).difference(tests))
    if not others:
        return units.pop(), -1
    if others[1:] or others[0].style or abs(others[0].factor) != 1 or weights.count(others[0]) > 1:
        return 0, -1
    return units.pop(), weights.index(others[0])


_FACTS = attrgetter("least", "most", "style", "start", "size", "factor", "end", "slope")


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
    leasts, mosts, styles, firsts, sizes, factors, ends, slopes = zip(
        *map(_FACTS, weights), strict=True
    )
    least, most, starts = sum(leasts), sum(mosts), list(firsts)
    low, high = min(max(low, least - 1), most + 1), max(min(high, most + 1), least - 1)
    if low > high:
        low = high = least - 1
    linears = styles.count(0)
    tables = [w.table for w in weights[len(weights) - styles.count(2) :] if w.table is not None]
    literals = len(weights) - len(tables)
    starts[literals:] = [0, *accumulate(map(len, tables))][:-1]
    distinct = dict.fromkeys(weights)

    # A step of some variable could jump over the whole range, so bounds may not be enough.
    widest = max(map(sub, mosts, leasts))
    jumps = not differs and least < low and high < most and widest > high - low + 1
    words = (high - least) // 64 + 3
    exact = jumps and sum(sizes) * words <= most_work
    results = range(linears) if low == high and -1 in factors else ()
    plain = [i for i in results if factors[i] == -1 and weights[i].domain.is_range]
    wide = [i for i, w in enumerate(weights if exact else ()) if w.most - w.least > high - low + 1]
    unit, compared = (0, -1) if differs else _as_count(weights, distinct)
    block = Sum.pack(
        low=low,
        high=high,
        differs=differs,
        linears=linears,
        literals=literals,
        exact=exact,
        result=max(plain, key=sizes.__getitem__, default=-1),
        factor=factors,
        start=starts,
        end=(*ends[:literals], *map(abs, slopes[literals:])),
        unit=unit,
        compared=compared,
        wide=wide,
        wide_count=len(wide),
        weights=np.concatenate(tables) if tables else (),
        found=4 * (linears >= VECTOR),
        groups=linears * (unit != 0 and linears >= VECTOR),
        min_weight=len(scope),
        max_weight=len(scope),
        order=len(scope) + 1,
        sets=(len(scope) + 5) * (words + 2 * VECTOR) if exact else 0,
    )
    subscription = {w: w.subscription(high < most, low > least, exact, differs) for w in distinct}
    queue = QUICK if len(scope) <= 6 else SLOW
    return Propagator(
        SUM, scope, block, queue, list(map(subscription.__getitem__, weights)), exact == jumps
    )


def with_limit_moved(made: Propagator, by: int) -> Propagator:
    """An inequality, made tighter: `by` is added to its upper limit if negative, else its lower."""
    words = made.block.words.copy()
    words[Sum.cell("high" if by < 0 else "low")] += by
    return made._replace(block=made.block._replace(words=words))
