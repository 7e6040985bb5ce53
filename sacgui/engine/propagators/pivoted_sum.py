"""A weighted count of tests that all involve one variable, the *pivot*, and share no other.

Such are "how many of these equal t" and "the load at time t". A test is a conjunction of
*literals*, each of which wants its own variable within a range that depends on the pivot's value.
Once that value is given, the tests are independent, so GAC takes one pass for each value.

The scope is the pivot, the total, then the literals' variables. The count is at most the total; or
it equals the total, and every weight is 1 or -1.
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import Any

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    after,
    any_between,
    before,
    code,
    domain,
    end_word,
    is_interval,
    low_word,
    rank,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live, unmark_between, window
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    choose,
    less,
    load,
    nonzero,
    span,
    store,
    without,
    word_of,
)
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, ENTAILED, FAILED, LOWERED, SLOW, State
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.kind import (
    ON_BOUNDS,
    ON_CHANGE,
    Kind,
    Propagator,
    Subscription,
    word_starts,
)
from sacgui.model.domains import Domain

_NONE = 2**40

_MAX_CHEAP = 4
"""With more values than this in the pivot, everything waits for a thorough call."""


class PivotedSum(Layout):
    equal: int
    tests: int
    weight: Longs
    max_weight: int
    """The largest weight, in magnitude."""
    first_literal: Longs
    """Of each test. Literal j has the variable at place j + 2."""
    stride: int
    """The pivot's size, rounded up to whole vectors."""
    low: Longs
    high: Longs
    """For each literal, its range of positions under each position of the pivot."""
    plain: int
    """So many tests, the first, have one literal whose ranges all reach an end of its domain."""
    seen: Hints
    kept_least: Hints
    kept_most: Hints
    """The bounds (the upper plus 1) that each of those had last time, and the counts they gave."""
    diagonal: Longs
    """For a literal whose range is always the pivot's position plus something, that; or _NONE."""
    slot_bits: Longs
    """A vector with bit i in word i."""
    base: Longs
    """What each position of the pivot adds to the count by itself."""
    first_word: Longs
    """Of each variable, in `unsupported`."""
    unsupported: Scratch
    """The values that have no support yet."""
    least: Scratch
    most: Scratch
    """The count's bounds under each position of the pivot."""


@inline
def _possible(s: State, d: PivotedSum, j: int, x: int, t: int) -> Vector:
    """1 for each of eight positions of the pivot, from t on, under which a literal can hold."""
    lows, highs = load(at(d.low, j * d.stride + t)), load(at(d.high, j * d.stride + t))
    low, high, one = broadcast(s.low[x]), broadcast(s.high[x]), broadcast(1)
    possible = without(one, less(high, lows) | less(highs, low))
    if s.high[x] - s.low[x] < s.size[x]:
        return possible
    live = nonzero(possible & less(low, lows) & less(highs, high))
    if not live:
        return possible
    if d.diagonal[j] != _NONE:
        live = window(domain(s, x), width(s, x), t + d.diagonal[j])
    else:
        inner, live = live, -1
        for slot in bits(inner):
            live ^= (not any_between(s, x, word_of(lows, slot), word_of(highs, slot))) << slot
            s.work += 10
    return choose(broadcast(live) & load(d.slot_bits), possible, broadcast(0))


@inline
def _unsure(s: State, d: PivotedSum, j: int, x: int, t: int) -> Vector:
    """Likewise, under which it can fail."""
    lows, highs = load(at(d.low, j * d.stride + t)), load(at(d.high, j * d.stride + t))
    return less(broadcast(s.low[x]), lows) | less(highs, broadcast(s.high[x]))


@inline
def _add(
    sure_side: Longs, open_side: Longs, weight: Vector, possible: Vector, unsure: Vector
) -> None:
    store(sure_side, choose(unsure, load(sure_side), load(sure_side) + weight))
    store(open_side, choose(possible, load(open_side) + weight, load(open_side)))


@inline
def _recount(s: State, d: PivotedSum, j: int, weight: int, sign: int) -> None:
    """Add a plain test to the kept counts, or take it out, by the bounds in `seen`."""
    low, high = broadcast(d.seen[2 * j]), broadcast(d.seen[2 * j + 1] - 1)
    lows, highs, change = (
        at(d.low, j * d.stride),
        at(d.high, j * d.stride),
        broadcast(sign * weight),
    )
    sure_side = d.kept_least if weight > 0 else d.kept_most
    open_side = d.kept_most if weight > 0 else d.kept_least
    for t in range(0, d.stride, VECTOR):
        a, b = load(at(lows, t)), load(at(highs, t))
        possible, unsure = (
            (less(high, a) | less(b, low)) ^ broadcast(1),
            less(low, a) | less(b, high),
        )
        _add(at(sure_side, t), at(open_side, t), change, possible, unsure)
    s.work += 20 + d.stride // 2


@routine
def _count(s: State, p: int, d: PivotedSum) -> None:
    """Set `least` and `most` for the pivot's positions, eight at a time."""
    scope = scope_of(s, p)
    for j in range(d.plain):
        x = scope[j + 2]
        if d.seen[2 * j] != s.low[x] or d.seen[2 * j + 1] != s.high[x] + 1:
            for sign in range(-1 if d.seen[2 * j + 1] else 1, 2, 2):
                if sign > 0:
                    d.seen[2 * j], d.seen[2 * j + 1] = s.low[x], s.high[x] + 1
                _recount(s, d, j, d.weight[j], sign)
    start, end = s.low[scope[0]] & -VECTOR, s.high[scope[0]] + 1
    for t in range(start, end, VECTOR):
        store(at(d.least, t), load(at(d.base, t)) + load(at(d.kept_least, t)))
        store(at(d.most, t), load(at(d.base, t)) + load(at(d.kept_most, t)))
    s.work += 5 * d.plain + (end - start) // 2
    for test in range(d.plain, d.tests):
        weight, j, stop = (
            broadcast(d.weight[test]),
            d.first_literal[test],
            d.first_literal[test + 1],
        )
        sure_side = d.least if d.weight[test] > 0 else d.most
        open_side = d.most if d.weight[test] > 0 else d.least
        for t in range(start, end, VECTOR):
            possible, unsure = broadcast(1), broadcast(0)
            for k in range(j, stop):
                possible &= _possible(s, d, k, scope[k + 2], t)
                unsure |= _unsure(s, d, k, scope[k + 2], t)
            _add(at(sure_side, t), at(open_side, t), weight, possible, unsure)
        s.work += 20 + 2 * (end - start) * (stop - j)


@routine
def _support_literals(s: State, p: int, d: PivotedSum, test: int, t: int) -> bool:
    """Unmark what one position of the pivot supports in a test. True if any is left."""
    scope, weight, possible, loose, left = scope_of(s, p), d.weight[test], True, 0, 0
    for j in range(d.first_literal[test], d.first_literal[test + 1]):
        x, cell = scope[j + 2], j * d.stride + t
        low, high = max(d.low[cell], s.low[x]), min(d.high[cell], s.high[x])
        possible = possible and any_between(s, x, low, high)
        loose += low > s.low[x] or high < s.high[x]
    rise, drop, decided = d.least[t], d.most[t], not (possible and loose)
    can_hold = decided or abs(weight) <= (rise if weight > 0 else drop)
    can_fail = decided or abs(weight) <= (drop if weight > 0 else rise)
    for j in range(d.first_literal[test], d.first_literal[test + 1]):
        x, low, high = scope[j + 2], d.low[j * d.stride + t], d.high[j * d.stride + t]
        within = can_hold or (can_fail and loose > (low > s.low[x] or high < s.high[x]))
        unsupported = at(d.unsupported, d.first_word[j + 2])
        for w in range(low_word(s, x), end_word(s, x)):
            inside = span(w, low, high) if low >> 6 <= w <= high >> 6 else 0
            unsupported[w] &= ~(inside & -within | ~inside & -can_fail)
            left |= unsupported[w]
        s.work += 30
    return left != 0


@routine
def _narrow_literals(s: State, p: int, d: PivotedSum) -> None:
    scope = scope_of(s, p)
    for test in range(d.tests):
        places, undecided = range(d.first_literal[test] + 2, d.first_literal[test + 1] + 2), False
        for place in places:
            undecided |= s.size[scope[place]] > 1
            mark_live(s, scope[place], at(d.unsupported, d.first_word[place]))
        # The two ends of the pivot tend to support the most.
        unsupported = undecided and _support_literals(s, p, d, test, s.high[scope[0]])
        t = s.low[scope[0]]
        while unsupported and t < s.high[scope[0]]:
            unsupported, t = _support_literals(s, p, d, test, t), after(s, scope[0], t)
        for place in places:
            if unsupported:
                remove_marked(s, scope[place], at(d.unsupported, d.first_word[place]), 0, p)
        s.work += 10


@routine
def propagate_pivoted_sum(s: State, p: int, d: PivotedSum) -> int:
    scope, least, most = scope_of(s, p), d.least, d.most
    pivot, total = scope[0], scope[1]
    if s.size[pivot] > _MAX_CHEAP and not s.thorough:
        return COSTLY
    _count(s, p, d)
    mark_live(s, total, at(d.unsupported, d.first_word[1]))
    # From here on, `least` and `most` hold how far the count may rise and drop.
    free, holds, whole = False, not d.equal, is_interval(s, total)
    floor, ceiling, bottom, top = s.least[total], s.most[total], 1, 0
    totals = at(d.unsupported, d.first_word[1])
    for w in range(low_word(s, pivot), end_word(s, pivot)):
        dead = 0
        for bit in bits(domain(s, pivot)[w]):
            t = 64 * w + bit
            holds &= most[t] <= floor
            low, high = max(least[t], floor), min(most[t], ceiling) if d.equal else ceiling
            if low <= high and not whole:
                a = after(s, total, rank(s, total, low) - 1)
                low, high = (
                    code(s, total, a),
                    code(s, total, before(s, total, rank(s, total, high + 1))),
                )
            dead |= (low > high) << bit
            if low <= high:
                # The totals from `bottom` to `top` are supported, and not yet unmarked.
                if bottom > top or low > top + 1 or high < bottom - 1:
                    unmark_between(
                        s, total, totals, rank(s, total, bottom), rank(s, total, top + 1) - 1
                    )
                    bottom, top = low, high
                bottom, top = min(bottom, low), max(top, high)
                free |= least[t] == most[t]
                least[t], most[t] = high - least[t], most[t] - low if d.equal else d.max_weight
                free |= min(least[t], most[t]) >= d.max_weight
        d.unsupported[w] = dead
    unmark_between(s, total, totals, rank(s, total, bottom), rank(s, total, top + 1) - 1)
    s.work += 8 * s.size[pivot]
    if holds:
        return ENTAILED
    if not remove_marked(s, pivot, d.unsupported, 0, p):
        return FAILED
    remove_marked(s, total, totals, 0, p)
    if not free:
        _narrow_literals(s, p, d)
    return CONSISTENT


PIVOTED_SUM = Kind(propagate_pivoted_sum, "a propagator for counts around one variable")


def _diagonal(low: Longs, high: Longs) -> int:
    filled = np.flatnonzero(low <= high)
    shifts = np.append(low[filled] - filled, high[filled] - filled)
    return int(shifts[0]) if len(filled) and (shifts == shifts[0]).all() else _NONE


def pivoted_sum(
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    tests: Sequence[tuple[int, Sequence[Longs]]],
    base: Longs,
    equal_: bool,
) -> Propagator:
    """A test is its weight and its literals. A literal is a row of lows and a row of highs.

    An empty range runs from the variable's size to -1.
    """
    literals = [literal for _, own in tests for literal in own]
    diagonals = {key: _diagonal(*own) for key, own in {id(n): n for n in literals}.items()}
    ranges = np.array(literals)
    padded = np.zeros((len(ranges), 2, len(base) + -len(base) % VECTOR), dtype=np.int64)
    padded[:, 1] = -1
    padded[:, :, : len(base)] = ranges
    first_word = word_starts(domains)
    ends = np.array([len(own) - 1 for own in domains[2:]])[:, None]
    inner: Any = ((ranges[:, 0] > 0) & (ranges[:, 0] <= ranges[:, 1]) & (ranges[:, 1] < ends)).any(
        axis=1
    )
    block = PivotedSum.pack(
        equal=equal_,
        tests=len(tests),
        weight=[weight for weight, _ in tests],
        max_weight=max(abs(weight) for weight, _ in tests),
        first_literal=[0, *accumulate(len(own) for _, own in tests)],
        stride=padded.shape[2],
        low=padded[:, 0],
        high=padded[:, 1],
        plain=next((j for j, (_, own) in enumerate(tests) if own[1:] or inner[j]), len(tests)),
        seen=2 * len(tests),
        kept_least=padded.shape[2],
        kept_most=padded.shape[2],
        diagonal=[diagonals[id(literal)] for literal in literals],
        slot_bits=1 << np.arange(VECTOR),
        base=np.append(base, [0] * (-len(base) % VECTOR)),
        first_word=first_word,
        unsupported=first_word[-1],
        **dict.fromkeys(["least", "most"], padded.shape[2]),
    )
    subscriptions = [ON_CHANGE, ON_CHANGE if equal_ else Subscription(LOWERED)]
    subscriptions += [ON_CHANGE if holes else ON_BOUNDS for holes in np.ravel(inner)]
    return Propagator(PIVOTED_SUM, scope, block, SLOW, subscriptions)
