"""A weighted count of tests on neighbours along a path or round a cycle, such as "how many rise".

Each *link* adds one weight if the earlier variable lies in a range that depends on the later one,
and another if not. Dynamic programming gives GAC. A *row* belongs to one value of one variable, and
has a word for each count: the values of the first variable from which that count is reached there.
On a path they need not be told apart, so one bit stands for all. Rows leave out the counts from
which no total is within reach.

The scope is the total, then the variables in order. The count equals the total, or is at most it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    after,
    arity,
    domain,
    end_word,
    find,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import at_least, fail, remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    choose,
    clear_bit,
    fill,
    has_bit,
    load,
    nonzero,
    permute,
    poll,
    store,
)
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain

MAX_WEIGHT = 8

_MAX_CHEAP = 64
"""With many more values than variables, and this many besides, it waits for a thorough call."""


class ChainSum(Layout):
    equal: int
    links: int
    """As many as the variables, on a cycle."""
    base: int
    """What the total is for a count of 0."""
    length: int
    """The most words in a row. Higher counts are too high for the total."""
    widest: int
    inside: Longs
    outside: Longs
    """Each link's weights."""
    ranges: Ints
    """For each link, forward and then backward, `widest` lows and as many highs."""
    shape: Ints
    """Likewise: -1 if those ranges all reach the first position, 1 if the last, or else 0."""
    reachable: Longs
    """For each variable and count, whether the weights before it can add up to that."""
    used: Scratch
    counts: Scratch
    """For each variable, how many words its rows have, and the count of each."""
    slots: Scratch
    """For each variable and count, its word in the rows, or -1."""
    forward: Scratch
    """The rows of each variable: what the links before it can reach. The first vectors of all its
    rows lie together, then the second ones, and so on."""
    backward: Scratch
    """Those of two variables in turn: the counts from which the links after it end well."""
    below: Scratch
    above: Scratch
    """For each position, the union of one vector of the rows before it, and of those from it on."""
    sources: Scratch
    reached: Scratch
    """A row: the counts that the whole chain can have."""
    unsupported: Scratch
    first_word: Longs
    """For each variable, from its first word on, the values that have no support."""


@inline
def _variable(s: State, p: int, i: int) -> int:
    return int(scope_of(s, p)[i + 1 if i + 1 < arity(s, p) else 1])


@inline
def _slot(d: ChainSum, i: int, count: int) -> int:
    return int(d.slots[i * d.length + count]) if 0 <= count < d.length else -1


@inline
def _choose_counts(s: State, d: ChainSum, total: int) -> None:
    for i in range(d.links, -1, -1):
        used, start = 0, i * d.length
        fill(at(d.slots, start), d.length, -1)
        for c in range(d.length):
            if not d.reachable[start + c]:
                continue
            if i < d.links:
                useful = (
                    max(_slot(d, i + 1, c + d.inside[i]), _slot(d, i + 1, c + d.outside[i])) >= 0
                )
            else:
                useful = find(s, total, d.base + c) >= 0 if d.equal else d.base + c <= s.most[total]
            if useful:
                d.slots[start + c], d.counts[start + used] = used, c
                used += 1
        d.used[i] = used
    s.work += 3 * d.links * d.length


@inline
def _unite(d: ChainSum, low: int, high: int, rows: Longs) -> None:
    rising = falling = broadcast(0)
    below, above = d.below, d.above
    for a in range(low, high + 1):
        store(at(below, a * VECTOR), rising)
        store(at(above, (low + high + 1 - a) * VECTOR), falling)
        rising |= load(at(rows, a * VECTOR))
        falling |= load(at(rows, (low + high - a) * VECTOR))
    store(at(below, (high + 1) * VECTOR), rising)
    store(at(above, low * VECTOR), falling)


@inline
def _pass_on(
    s: State, d: ChainSum, side: int, x: int, y: int, xs: Longs, ys: Longs, k: int, kept: int
) -> None:
    """From the vector that starts at word k of x's rows to one of y's, keeping some of its bits."""
    low, high, below, above, shape = s.low[x], s.high[x], d.below, d.above, d.shape[side]
    lows, highs = at(d.ranges, 2 * side * d.widest), at(d.ranges, (2 * side + 1) * d.widest)
    inside, outside = load(d.sources) - broadcast(k), load(at(d.sources, VECTOR)) - broadcast(k)
    words, old, zero = domain(s, y), broadcast(kept), broadcast(0)
    has_inside = choose(inside & broadcast(-VECTOR), zero, broadcast(-1))
    has_outside = choose(outside & broadcast(-VECTOR), zero, broadcast(-1))
    if shape:
        # One position parts the values inside the range from those outside.
        cuts, past = (highs, 1) if shape < 0 else (lows, 0)
        if shape > 0:
            inside, outside, has_inside, has_outside = outside, inside, has_outside, has_inside
        for b in range(s.low[y], s.high[y] + 1):
            cut, out = min(max(cuts[b] + past, low), high + 1) * VECTOR, at(ys, b * VECTOR)
            found = permute(load(at(below, cut)), inside) & has_inside
            found |= permute(load(at(above, cut)), outside) & has_outside
            store(out, load(out) & old | found & broadcast(-has_bit(words, b)))
        s.work += 20 + 3 * (s.high[y] - s.low[y] + high - low)
        return
    for b in range(s.low[y], s.high[y] + 1):
        start = min(max(lows[b], low), high + 1)
        end = max(start, min(highs[b], high) + 1)
        within = load(at(below, end * VECTOR) if start == low else at(above, start * VECTOR))
        if start > low and end <= high:
            within = zero
            for a in range(start, end):
                within |= load(at(xs, a * VECTOR))
        others = load(at(below, start * VECTOR)) | load(at(above, end * VECTOR))
        found = permute(within, inside) & has_inside | permute(others, outside) & has_outside
        out = at(ys, b * VECTOR)
        store(out, load(out) & old | found & broadcast(-has_bit(words, b)))
    s.work += 20 + 6 * (s.high[y] - s.low[y]) + 3 * (high - low)


@routine
def _cross(s: State, p: int, d: ChainSum, link: int, back: int, xs: Longs, ys: Longs) -> None:
    """From x's rows to y's, over one link. Only those from `low` to `high` are read or written."""
    i, j, sign = link + back, link + 1 - back, 2 * back - 1
    x, y, united = _variable(s, p, i), _variable(s, p, j), -1
    for k in range(0, d.used[j], VECTOR):
        first, last = d.used[i] - 1, 0
        fill(d.sources, 2 * VECTOR, -1)
        for n in range(min(VECTOR, d.used[j] - k)):
            count = d.counts[j * d.length + k + n]
            a = d.sources[n] = _slot(d, i, count + sign * d.inside[link])
            b = d.sources[VECTOR + n] = _slot(d, i, count + sign * d.outside[link])
            first, last = min(first, a if a >= 0 else b, b if b >= 0 else a), max(last, a, b)
        for source in range(first & -VECTOR, last + 1, VECTOR):
            rows, kept = at(xs, source * d.widest), -(source > first)
            if source != united:
                _unite(d, s.low[x], s.high[x], rows)
            _pass_on(s, d, 2 * link + back, x, y, rows, at(ys, k * d.widest), source, kept)
            united = source


@routine
def _start_rows(s: State, p: int, d: ChainSum, rows: Longs, i: int) -> None:
    """The rows of one end of the chain."""
    x, closed = _variable(s, p, i), d.links == arity(s, p) - 1
    for k in range(0, d.used[i], VECTOR):
        fill(d.sources, VECTOR, 0)
        fill(d.sources, min(VECTOR, d.used[i] - k), -1)
        for a in range(s.low[x], s.high[x] + 1):
            own = (1 << (a & 63) if closed else 1) & -has_bit(domain(s, x), a)
            store(at(rows, k * d.widest + a * VECTOR), load(d.sources) & broadcast(own))


@routine
def _has_slack(s: State, p: int, d: ChainSum) -> bool:
    """Whether a greedy choice of values is under the total, even with any one of them changed."""
    total, a, count, heaviest = scope_of(s, p)[0], s.low[_variable(s, p, 0)], d.base, 0
    for i in range(d.links):
        y, inside, outside = _variable(s, p, i + 1), d.inside[i], d.outside[i]
        low, high = d.ranges[(4 * i + 2) * d.widest + a], d.ranges[(4 * i + 3) * d.widest + a]
        a = s.low[y] if s.low[y] < low else s.high[y]
        if i + 2 == arity(s, p):  # The link that closes a cycle.
            a = s.low[y]
        elif inside < outside and low <= s.high[y]:
            a = after(s, y, low - 1)
        count += inside if low <= a <= high else outside
        heaviest = max(heaviest, inside, outside)
        s.work += 12
        if count > s.least[total] or count + 2 * heaviest > s.most[total]:
            return False
    return True


@routine
def propagate_chain_sum(s: State, p: int, d: ChainSum) -> int:
    scope, spread, undecided = scope_of(s, p), 0, 0
    for i in range(arity(s, p)):
        spread += (s.high[scope[i]] - s.low[scope[i]]) * (i > 0)
        undecided += s.size[scope[i]] > 1
    s.work += 4 * arity(s, p)
    if spread > arity(s, p) + _MAX_CHEAP and not s.thorough:
        return COSTLY
    if not d.equal and undecided > 1 and _has_slack(s, p, d):
        return CONSISTENT
    total, size, forward = scope[0], d.widest * d.length, d.forward
    _choose_counts(s, d, total)
    if not d.used[0]:
        return fail(s, p)
    _start_rows(s, p, d, forward, 0)
    for i in range(d.links):
        if poll(s.stop):
            return CONSISTENT
        _cross(s, p, d, i, 0, at(forward, i * size), at(forward, (i + 1) * size))
    later, earlier = d.backward, at(d.backward, size)
    _start_rows(s, p, d, later, d.links)
    for i in range(d.links, -1, -1):
        if poll(s.stop):
            return CONSISTENT
        x = _variable(s, p, i)
        unsupported = at(d.unsupported, d.first_word[i + 1 if i + 1 < arity(s, p) else 1])
        mark_live(s, x, unsupported)
        for k in range(0, d.used[i], VECTOR):
            before, behind, reached = (
                at(forward, i * size + k * d.widest),
                at(later, k * d.widest),
                broadcast(0),
            )
            for w in range(low_word(s, x), end_word(s, x)):
                found = 0
                for bit in bits(domain(s, x)[w]):
                    cell = (64 * w + bit) * VECTOR
                    both = load(at(before, cell)) & load(at(behind, cell))
                    found, reached = found | (nonzero(both) != 0) << bit, reached | both
                unsupported[w] &= ~found
            s.work += 2 * s.size[x]
            if i == d.links:
                store(at(d.reached, k), reached)
        if i:
            _cross(s, p, d, i - 1, 1, later, earlier)
        later, earlier = earlier, later
    for i in range(1, arity(s, p)):
        if not remove_marked(s, scope[i], at(d.unsupported, d.first_word[i]), 0, p):
            return FAILED
    mark_live(s, total, d.unsupported)
    for n in range(d.used[d.links]):
        count = d.base + d.counts[d.links * d.length + n]
        if d.reached[n] and not d.equal:
            at_least(s, total, count, p)
            break
        if d.reached[n]:
            clear_bit(d.unsupported, find(s, total, count))
    if d.equal:
        remove_marked(s, total, d.unsupported, 0, p)
    return ENTAILED if undecided < 2 else CONSISTENT


CHAIN_SUM = Kind(propagate_chain_sum, "dynamic programming along a chain")


class Link(NamedTuple):
    inside: int
    outside: int
    forward: Longs
    backward: Longs
    """A row of lows and a row of highs: the earlier variable's range for each position of the
    later, and the reverse."""


def _shape(ranges: Longs, size: int) -> int:
    lows, highs = map(set, ranges.tolist())
    return -1 if lows <= {0, size} else int(highs <= {-1, size - 1})


def chain_sum(
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    links: Sequence[Link],
    base: int,
    equal_: bool,
) -> Propagator:
    """Weights are from 0 to MAX_WEIGHT. On a cycle, the first variable has at most 64 values."""
    widest, first_word = max(map(len, domains[1:])), word_starts(domains)
    ranges = np.zeros((len(links), 2, 2, widest), dtype=np.int32)
    sizes, shapes = [*map(len, domains[1:]), len(domains[1])], []
    for i, (own, link) in enumerate(zip(ranges, links, strict=True)):
        shapes += [_shape(link.forward, sizes[i]), _shape(link.backward, sizes[i + 1])]
        own[0, :, : link.forward.shape[1]] = link.forward
        own[1, :, : link.backward.shape[1]] = link.backward
    most = min(sum(max(link[:2]) for link in links), max(domains[0].bounds[1] - base, 0))
    length = (most // VECTOR + 1) * VECTOR
    reachable = np.zeros((len(links) + 1, length + MAX_WEIGHT), dtype=bool)
    reachable[0, 0] = True
    for i, link in enumerate(links):
        for weight in link[:2]:
            reachable[i + 1, weight : weight + length] |= reachable[i, :length]
    size = widest * length
    block = ChainSum.pack(
        equal=equal_,
        links=len(links),
        base=base,
        length=length,
        widest=widest,
        inside=[link.inside for link in links],
        outside=[link.outside for link in links],
        ranges=ranges,
        shape=shapes,
        reachable=reachable[:, :length],
        used=len(links) + 1,
        counts=(len(links) + 1) * length,
        slots=(len(links) + 1) * length,
        forward=(len(links) + 1) * size,
        backward=2 * size,
        below=(widest + 1) * VECTOR,
        above=(widest + 1) * VECTOR,
        sources=2 * VECTOR,
        reached=length,
        unsupported=first_word[-1],
        first_word=first_word,
    )
    return Propagator(CHAIN_SUM, scope, block, SLOW)
