"""Tables, by Compact-Table's bitsets: each value has a bit for every tuple that it appears in.

The valid tuples are recomputed at each call, so that a subproblem is nothing but its domains.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Scratch, Vectors
from sacgui.engine.kernel.packing import ANY, pack
from sacgui.engine.kernel.routines.domains import arity, capacity, domain, scope_of, width
from sacgui.engine.kernel.routines.lanes import ListedTable
from sacgui.engine.kernel.routines.narrowing import remove_bits
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    copy,
    load,
    nonzero,
    popcount,
    span,
    without,
)
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain

BLOCK = 64 * VECTOR
"""Tuples in a vector."""

MAX_LISTED_TUPLES = 2**16
"""A table up to this size also keeps its tuples, for checking many values at once."""


class CompactTable(ListedTable):
    blocks: int
    starred: int
    reports_entailment: int
    """If 0, it is still called once entailed, so that its revisions count as in the textbooks."""
    supports: Vectors
    """For each block, a vector for each value."""
    unsupported: Scratch
    """The variables' words in a row, with the values that have no support yet."""


@inline
def _valid_tuples(s: State, p: int, rows: Longs, starred: int) -> Vector:
    """One block's valid tuples, from the live values or from the dead, whichever are fewer."""
    valid = broadcast(-1)
    for i in range(arity(s, p)):
        x = scope_of(s, p)[i]
        total = capacity(s, x)
        if s.size[x] < total:
            by_live = starred or 2 * s.size[x] <= total
            union = broadcast(0)
            for w in range(width(s, x)):
                chosen = domain(s, x)[w] if by_live else span(w, 0, total - 1) & ~domain(s, x)[w]
                for bit in bits(chosen):
                    union |= load(at(rows, (w * 64 + bit) * VECTOR))
            valid = valid & union if by_live else without(valid, union)
            s.work += 20 + 2 * min(s.size[x], total - s.size[x])
            if not nonzero(valid):
                break
        rows = at(rows, total * VECTOR)
    return valid


@routine
def propagate_table(s: State, p: int, d: CompactTable) -> int:
    scope, unsupported, k, undecided = scope_of(s, p), d.unsupported, 0, 0
    for i in range(arity(s, p)):
        copy(at(unsupported, k), domain(s, scope[i]), width(s, scope[i]))
        k += width(s, scope[i])
        undecided += s.size[scope[i]] > 1
    done = ENTAILED if undecided < 2 and d.reports_entailment else CONSISTENT
    for block in range(d.blocks):
        rows = at(d.supports, block * d.values * VECTOR)
        valid = _valid_tuples(s, p, rows, d.starred)
        if not nonzero(valid):
            continue
        k = left = 0
        for i in range(arity(s, p)):
            for w in range(width(s, scope[i])):
                still = 0
                for bit in bits(unsupported[k]):
                    still |= (not nonzero(valid & load(at(rows, (w * 64 + bit) * VECTOR)))) << bit
                s.work += 3 * popcount(unsupported[k])
                unsupported[k] = still
                left |= still
                k += 1
            rows = at(rows, capacity(s, scope[i]) * VECTOR)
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
    starred, blocks = bool((rows == ANY).any()), -(-len(rows) // BLOCK)
    listed = rows if not starred and len(rows) <= MAX_LISTED_TUPLES else rows[:0]
    block = CompactTable.pack(
        blocks=blocks,
        values=sum(map(len, domains)),
        starred=starred,
        reports_entailment=reports_entailment,
        listed=len(listed),
        tuples=listed,
        supports=_bitsets(rows, domains, blocks),
        unsupported=word_starts(domains)[-1],
    )
    return Propagator(TABLE, scope, block, QUICK)


def _bitsets(rows: Longs, domains: Sequence[Domain], blocks: int) -> Longs:
    bitsets = np.zeros((blocks, sum(map(len, domains)), VECTOR), dtype=np.int64)
    tuples = np.arange(len(rows))
    block, word, bit = tuples // BLOCK, tuples // 64 % VECTOR, 1 << tuples % 64
    start = 0
    for column, own in zip(rows.T, domains, strict=True):
        star = column == ANY
        cell = (block * bitsets.shape[1] + start + column) * VECTOR + word
        np.add.at(bitsets.ravel(), cell[~star], bit[~star])
        if star.any():
            stars = pack(np.pad(star, (0, -len(star) % BLOCK)))
            bitsets[:, start : start + len(own)] |= stars.reshape(blocks, 1, VECTOR)
        start += len(own)
    return bitsets
