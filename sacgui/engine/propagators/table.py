"""Tables, by Compact-Table's bitsets: each value has a bit for every tuple that it appears in.

The valid tuples are recomputed at each call, so that a subproblem is nothing but its domains. What
is stored for a position is the tuples of all the values before it. The tuples of a run of values
are then the difference of two bitsets, however long the run is.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import Scratch, Vectors
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY
from sacgui.engine.kernel.routines.domains import (
    arity,
    capacity,
    domain,
    end_word,
    low_word,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.lane_tables import ListedTable
from sacgui.engine.kernel.routines.narrowing import fail, remove_bits
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    load,
    nonzero,
    popcount,
    shift_down,
    span,
)
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain
from sacgui.model.integers import longs

BLOCK = 64 * VECTOR
"""Tuples in a vector."""

MAX_LISTED_TUPLES = 2**16
"""A table up to this size also keeps its tuples, for checking many values at once."""


class CompactTable(ListedTable):
    blocks: int
    """0 for a short table: one whose tuples fit in a word, as does each domain."""
    one_block: int
    """Whether there is one, and each domain is one word."""
    reports_entailment: int
    """If 0, it is still called once entailed, so that its revisions count as in the textbooks."""
    stride: int
    supports: Vectors
    """For each block and variable: the tuples with a star, then those before each position up to
    the capacity. Each is a vector, or a word in a short table. A block has `stride` words."""
    unsupported: Scratch
    """The variables' words in a row, with the values that have no support yet."""


@inline
def _filter_short(s: State, p: int, d: CompactTable) -> int:
    scope, count, rows, valid, undecided = scope_of(s, p), arity(s, p), d.supports, -1, 0
    for i in range(count):
        x = scope[i]
        word = s.dom[s.first_word[x]]
        edges = word ^ word << 1
        # A fixed variable has two edges, and so has an interval.
        union = rows[0] ^ rows[1 + s.low[x]] ^ rows[2 + s.high[x]]
        for bit in bits(edges & edges - 1 & ~(-2 << s.high[x])):
            union ^= rows[1 + bit]
        valid &= union
        undecided += s.size[x] > 1
        rows = at(rows, capacity(s, x) + 2)
    s.work += 20 * count
    if not valid:
        return fail(s, p)
    rows, tuples = d.supports, broadcast(valid)
    for i in range(count):
        x, found = scope[i], -(rows[0] & valid != 0)
        for a in range(0, s.high[x] + 1, VECTOR):
            found |= nonzero((load(at(rows, a + 1)) ^ load(at(rows, a + 2))) & tuples) << a
        if s.dom[s.first_word[x]] & ~found:
            remove_bits(s, s.first_word[x], ~found, p)
            undecided -= s.size[x] == 1
        rows = at(rows, capacity(s, x) + 2)
    return ENTAILED if undecided < 2 and d.reports_entailment else CONSISTENT


@inline
def _filter_one_block(s: State, p: int, d: CompactTable) -> int:
    """For domains of one word."""
    scope, rows, valid, undecided, work = scope_of(s, p), d.supports, broadcast(-1), 0, 0
    for i in range(arity(s, p)):
        x = scope[i]
        word = s.dom[s.first_word[x]]
        edges = word ^ word << 1
        union = load(rows) ^ load(at(rows, (1 + s.low[x]) * VECTOR))
        union ^= load(at(rows, (2 + s.high[x]) * VECTOR))
        for bit in bits(edges & edges - 1 & ~(-2 << s.high[x])):
            union ^= load(at(rows, (1 + bit) * VECTOR))
        valid &= union
        undecided, work = undecided + (s.size[x] > 1), work + 20 + 2 * popcount(edges)
        rows = at(rows, (capacity(s, x) + 2) * VECTOR)
    s.work += work
    if not nonzero(valid):
        return fail(s, p)
    rows = d.supports
    for i in range(arity(s, p)):
        x, unsupported = scope[i], 0
        unsure = -((s.size[x] > 1) & (not nonzero(valid & load(rows))))
        for bit in bits(s.dom[s.first_word[x]] & unsure):
            tuples = load(at(rows, (bit + 1) * VECTOR)) ^ load(at(rows, (bit + 2) * VECTOR))
            unsupported |= (not nonzero(valid & tuples)) << bit
        s.work += 2 * s.size[x] & unsure
        if unsupported:
            remove_bits(s, s.first_word[x], unsupported, p)
        rows = at(rows, (capacity(s, x) + 2) * VECTOR)
    return ENTAILED if undecided < 2 and d.reports_entailment else CONSISTENT


@inline
def _valid_tuples(s: State, p: int, rows: Longs) -> Vector:
    """One block's valid tuples."""
    scope, valid, work = scope_of(s, p), broadcast(-1), 0
    for i in range(arity(s, p)):
        x = scope[i]
        if not nonzero(valid):
            break
        union = load(rows) ^ load(at(rows, (s.high[x] + 2) * VECTOR))
        carry = 0
        for w in range(low_word(s, x), end_word(s, x)):
            word = domain(s, x)[w]
            edges = (word ^ (word << 1 | carry)) & span(w, 0, s.high[x])
            for bit in bits(edges):
                union ^= load(at(rows, (64 * w + bit + 1) * VECTOR))
            carry, work = shift_down(word, 63), work + 15 + 2 * popcount(edges)
        valid &= union
        rows = at(rows, (capacity(s, x) + 2) * VECTOR)
    s.work += work
    return valid


@routine
def propagate_table(s: State, p: int, d: CompactTable) -> int:
    if not d.blocks:
        return _filter_short(s, p, d)
    if d.one_block:
        return _filter_one_block(s, p, d)
    scope, unsupported, k, undecided, left = scope_of(s, p), d.unsupported, 0, 0, -1
    for i in range(arity(s, p)):
        for w in range(s.first_word[scope[i]], s.first_word[scope[i] + 1]):
            unsupported[k] = s.dom[w]
            k += 1
        undecided += s.size[scope[i]] > 1
    done = ENTAILED if undecided < 2 and d.reports_entailment else CONSISTENT
    for block in range(d.blocks):
        rows = at(d.supports, block * d.stride)
        valid = _valid_tuples(s, p, rows)
        if not nonzero(valid):
            continue
        k = left = 0
        for i in range(arity(s, p)):
            unsure = -((s.size[scope[i]] > 1) & (not nonzero(valid & load(rows))))
            for w in range(width(s, scope[i])):
                still, own = 0, at(rows, (64 * w + 1) * VECTOR)
                for bit in bits(unsupported[k] & unsure):
                    tuples = load(at(own, bit * VECTOR)) ^ load(at(own, (bit + 1) * VECTOR))
                    still |= (not nonzero(valid & tuples)) << bit
                s.work += 10 + 2 * popcount(unsupported[k] & unsure)
                unsupported[k] = still
                left |= still
                k += 1
            rows = at(rows, (capacity(s, scope[i]) + 2) * VECTOR)
        if not left:
            return done
    k = 0
    for i in range(arity(s, p)):
        for w in range(s.first_word[scope[i]], s.first_word[scope[i] + 1]):
            if unsupported[k] and not remove_bits(s, w, unsupported[k], p):
                return FAILED
            k += 1
    return done


TABLE = Kind(propagate_table, "Compact-Table")


def compact_table(
    scope: tuple[str, ...], domains: Sequence[Domain], rows: Longs, reports_entailment: bool
) -> Propagator:
    """Allows these tuples of positions, which may hold ANY."""
    few = len(rows) <= MAX_LISTED_TUPLES and not kernel().has_star(rows, rows.size)
    listed, sizes = rows if few else rows[:0], [domain.size for domain in domains]
    short = max(len(rows), *sizes) <= 64
    words = 1 if short else VECTOR
    blocks, stride = max(-(-len(rows) // (64 * words)), 1), (sum(sizes) + 2 * len(sizes)) * words
    supports = np.zeros(blocks * stride + VECTOR * short, dtype=np.int64)
    kernel().fill_supports(rows, len(rows), longs(sizes), len(sizes), words, stride, supports)
    block = CompactTable.pack(
        blocks=0 if short else blocks,
        one_block=blocks == 1 and max(sizes) <= 64,
        values=sum(sizes),
        reports_entailment=reports_entailment,
        listed=len(listed),
        tuples=listed,
        stride=stride,
        supports=supports,
        unsupported=word_starts(domains)[-1],
    )
    return Propagator(TABLE, scope, block, QUICK)


@entry
def fill_supports(
    rows: Longs, count: int, sizes: Longs, arity_: int, words: int, stride: int, supports: Longs
) -> None:
    """Into zeros: by block, then by row of `supports`, then by word."""
    for first in range(0, count, 64):
        own = at(supports, (first >> 6) // words * stride + (first >> 6) % words)
        for i in range(arity_):
            for t in range(first, min(first + 64, count)):
                a = rows[t * arity_ + i]
                own[0 if a == ANY else (a + 2) * words] |= 1 << (t & 63)
            for a in range(2, sizes[i] + 1):
                own[(a + 1) * words] |= own[a * words]
            if i + 1 < arity_:
                own = at(own, (sizes[i] + 2) * words)
