"""A weighted count of tests on neighbours along a path or round a cycle, such as "how many rise".

Each *link* adds one weight if the earlier variable lies in a range that depends on the later one,
and another if not. Dynamic programming gives GAC. A *row* belongs to one value of one variable, and
has a word for each count: the values of the first variable from which that count is reached there.
On a path they need not be told apart, so one bit stands for all.

The scope is the total, then the variables in order. The count equals the total, or is at most it.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, domain, find, scope_of
from sacgui.engine.kernel.routines.narrowing import at_least, remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live
from sacgui.engine.kernel.routines.words import (
    broadcast,
    clear_bit,
    fill,
    has_bit,
    load,
    nonzero,
    poll,
    store,
)
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain

MAX_WEIGHT = VECTOR
"""A vector of zeros lies between rows, so that a row can be read shifted by this much."""

_MAX_CHEAP = 64
"""With many more values than variables, and this many besides, it waits for a thorough call."""


class ChainSum(Layout):
    equal: int
    links: int
    """As many as the variables, on a cycle."""
    base: int
    """What the total is for a count of 0."""
    length: int
    """Of a row, in words. Higher counts are too high for the total."""
    widest: int
    inside: Longs
    outside: Longs
    """Each link's weights."""
    ranges: Ints
    """For each link, forward and then backward, `widest` lows and as many highs."""
    forward: Scratch
    """The rows of each variable: what the links before it can reach."""
    backward: Scratch
    """Those of two variables in turn: the counts from which the links after it end well."""
    below: Scratch
    above: Scratch
    """For each position, the union of the rows before it, and of those from it on."""
    reached: Scratch
    """A row: the counts that the whole chain can have."""
    unsupported: Scratch
    first_word: Longs
    """For each variable, from its first word on, the values that have no support."""


@inline
def _row(d: ChainSum, rows: Longs, position: int) -> Longs:
    return at(rows, VECTOR + position * (d.length + VECTOR))


@inline
def _variable(s: State, p: int, i: int) -> int:
    return int(scope_of(s, p)[i + 1 if i + 1 < arity(s, p) else 1])


@routine
def _cross(
    s: State, d: ChainSum, link: int, back: int, x: int, y: int, xs: Longs, ys: Longs
) -> None:
    """From x's rows to y's, over one link. Only those from `low` to `high` are read or written."""
    low, high, zero = s.low[x], s.high[x], broadcast(0)
    lows, sign = at(d.ranges, (4 * link + 2 * back) * d.widest), 2 * back - 1
    inside, outside = sign * d.inside[link], sign * d.outside[link]
    for a in range(low, high + 3):
        store(at(_row(d, d.below, a), -VECTOR), zero)
        store(at(_row(d, d.above, a), -VECTOR), zero)
    for k in range(0, d.length, VECTOR):
        rising = falling = zero
        store(at(_row(d, d.below, low), k), zero)
        store(at(_row(d, d.above, high + 1), k), zero)
        for a in range(low, high + 1):
            rising |= load(at(_row(d, xs, a), k))
            falling |= load(at(_row(d, xs, low + high - a), k))
            store(at(_row(d, d.below, a + 1), k), rising)
            store(at(_row(d, d.above, low + high - a), k), falling)
    for b in range(s.low[y], s.high[y] + 1):
        start, end = min(max(lows[b], low), high + 1), min(lows[d.widest + b], high) + 1
        end, live, out = max(start, end), broadcast(-has_bit(domain(s, y), b)), _row(d, ys, b)
        within = _row(d, d.below, end) if start == low else _row(d, d.above, start)
        for k in range(0, d.length, VECTOR):
            found = load(at(_row(d, d.below, start), k + outside))
            found |= load(at(_row(d, d.above, end), k + outside))
            if start == low or end > high:
                found |= load(at(within, k + inside))
            else:
                for a in range(start, end):
                    found |= load(at(_row(d, xs, a), k + inside))
            store(at(out, k), found & live)
        store(at(out, -VECTOR), zero)
    store(at(_row(d, ys, s.high[y]), d.length), zero)
    s.work += (d.length + 4) * (s.high[y] - s.low[y] + high - low + 4)


@routine
def _start_rows(s: State, p: int, d: ChainSum, rows: Longs, i: int, counts: Longs) -> None:
    """The rows of one end of the chain, given a row of the counts that it may have."""
    x = _variable(s, p, i)
    for a in range(s.low[x], s.high[x] + 1):
        own = (1 << (a & 63) if d.links == arity(s, p) - 1 else 1) & -has_bit(domain(s, x), a)
        store(at(_row(d, rows, a), -VECTOR), broadcast(0))
        store(at(_row(d, rows, a), d.length), broadcast(0))
        for k in range(0, d.length, VECTOR):
            store(at(_row(d, rows, a), k), load(at(counts, k)) & broadcast(own))


@routine
def propagate_chain_sum(s: State, p: int, d: ChainSum) -> int:
    scope, spread, undecided = scope_of(s, p), 0, 0
    for i in range(arity(s, p)):
        spread += (s.high[scope[i]] - s.low[scope[i]]) * (i > 0)
        undecided += s.size[scope[i]] > 1
    s.work += 4 * arity(s, p)
    if spread > arity(s, p) + _MAX_CHEAP and not s.thorough:
        return COSTLY
    total, size, counts = scope[0], (d.widest + 1) * (d.length + VECTOR), d.reached
    fill(counts, d.length, 0)
    counts[0] = -1
    _start_rows(s, p, d, d.forward, 0, counts)
    for i in range(d.links):
        if poll(s.stop):
            return CONSISTENT
        x, y, rows = _variable(s, p, i), _variable(s, p, i + 1), at(d.forward, i * size)
        _cross(s, d, i, 0, x, y, rows, at(rows, size))
    for c in range(d.length):
        allowed = find(s, total, d.base + c) >= 0 if d.equal else d.base + c <= s.most[total]
        counts[c] = -allowed
    later, earlier = d.backward, at(d.backward, size)
    _start_rows(s, p, d, later, d.links, counts)
    fill(counts, d.length, 0)
    for i in range(d.links, -1, -1):
        if poll(s.stop):
            return CONSISTENT
        x, rows = _variable(s, p, i), at(d.forward, i * size)
        unsupported = at(d.unsupported, d.first_word[i + 1 if i + 1 < arity(s, p) else 1])
        mark_live(s, x, unsupported)
        for a in range(s.low[x], s.high[x] + 1):
            for k in range(0, d.length, VECTOR):
                both = load(at(_row(d, rows, a), k)) & load(at(_row(d, later, a), k))
                unsupported[a >> 6] &= ~((nonzero(both) != 0) << (a & 63))
                if i == d.links:
                    store(at(counts, k), load(at(counts, k)) | both)
        if i:
            _cross(s, d, i - 1, 1, x, _variable(s, p, i - 1), later, earlier)
        later, earlier = earlier, later
    for i in range(1, arity(s, p)):
        if not remove_marked(s, scope[i], at(d.unsupported, d.first_word[i]), 0, p):
            return FAILED
    mark_live(s, total, d.unsupported)
    for c in range(d.length):
        if counts[c] and not d.equal:
            at_least(s, total, d.base + c, p)
            break
        if counts[c]:
            clear_bit(d.unsupported, find(s, total, d.base + c))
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
    for own, link in zip(ranges, links, strict=True):
        own[0, :, : link.forward.shape[1]] = link.forward
        own[1, :, : link.backward.shape[1]] = link.backward
    most = min(sum(max(link[:2]) for link in links), max(domains[0].bounds[1] - base, 0))
    length = (most // VECTOR + 1) * VECTOR
    size = (widest + 1) * (length + VECTOR)
    block = ChainSum.pack(
        equal=equal_,
        links=len(links),
        base=base,
        length=length,
        widest=widest,
        inside=[link.inside for link in links],
        outside=[link.outside for link in links],
        ranges=ranges,
        forward=(len(links) + 1) * size,
        backward=2 * size,
        below=size + VECTOR,
        above=size + VECTOR,
        reached=length,
        unsupported=first_word[-1],
        first_word=first_word,
    )
    return Propagator(CHAIN_SUM, scope, block, SLOW)
