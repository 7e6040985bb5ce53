"""Tables on three variables, such as `z = cost[x][y]`, as a cube with a bit for each triple.

A call goes through the values of one variable, the *outer* one. Each value has a *slice* of the
cube, with a row for each value of the *middle* variable: the bits of the *inner* variable that go
with those two. A slice is read in *pieces*, which are vectors: one word of each of eight rows.

The cube is stored once for each variable of one word as the outer one, so that a call can take
whichever has the least left to read.
"""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.dialect import at, entry, routine
from sacgui.engine.kernel.layouts import Scratch, Vectors
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.domains import domain, end_word, low_word, scope_of
from sacgui.engine.kernel.routines.lane_tables import ListedTable
from sacgui.engine.kernel.routines.narrowing import fail, remove_bits, remove_marked
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    highest,
    load,
    lowest,
    nonzero,
    only_slots,
    popcount,
    store,
    union_of,
)
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, words_for
from sacgui.engine.propagators.table import BLOCK, MAX_LISTED_TUPLES
from sacgui.model.integers import longs

_MAX_WORDS = 2**15

_LOOKS = 1 << 2 | 1 << 6
"""After so many steps, and at the end, a call looks at what still has no support."""

_OUTER, _MIDDLE, _INNER, _ROWS, _SLICE, _START, _CELLS = range(7)
"""A copy's cells: the places of its variables in the scope; its rows in a slice, rounded up to
whole pieces; the words in a slice; and where it starts in `cubes`."""


class Ternary(ListedTable):
    copies: int
    cells: Longs
    cubes: Vectors
    """By copy, then by slice, then by word of the inner variable, then by row."""
    alive: Scratch
    seen: Scratch
    """Laid out like a slice: the pairs that are alive, and those in the slices read so far."""


@routine
def propagate_ternary(s: State, p: int, d: Ternary) -> int:
    scope, cells = scope_of(s, p), d.cells
    for k in range(1, d.copies):
        other = at(d.cells, k * _CELLS)
        if (
            s.size[scope[other[_OUTER]]] * other[_SLICE]
            < s.size[scope[cells[_OUTER]]] * cells[_SLICE]
        ):
            cells = other
    outer, middle, inner = scope[cells[_OUTER]], scope[cells[_MIDDLE]], scope[cells[_INNER]]
    rows, length, cube, alive, seen = (
        cells[_ROWS],
        cells[_SLICE],
        at(d.cubes, cells[_START]),
        d.alive,
        d.seen,
    )
    outers, middles, inners = (
        s.dom[s.first_word[outer]],
        s.dom[s.first_word[middle]],
        domain(s, inner),
    )
    first, end = low_word(s, inner), end_word(s, inner)
    for w in range(first, end):
        for b in range(0, rows, VECTOR):
            store(at(alive, w * rows + b), only_slots(broadcast(inners[w]), middles >> (b & 63)))
            store(at(seen, w * rows + b), broadcast(0))
    unread, supported, steps, lacking, bad_middles, bad_inners = outers, 0, 0, True, 0, 0
    while unread and lacking:
        # The two ends tend to support the most.
        a, b = lowest(unread), highest(unread)
        low, high = at(cube, a * length), at(cube, b * length)
        in_low = in_high = broadcast(0)
        for k in range(first * rows, end * rows, VECTOR):
            lows, highs = (
                load(at(low, k)) & load(at(alive, k)),
                load(at(high, k)) & load(at(alive, k)),
            )
            store(at(seen, k), load(at(seen, k)) | lows | highs)
            in_low, in_high = in_low | lows, in_high | highs
        supported |= (nonzero(in_low) != 0) << a | (nonzero(in_high) != 0) << b
        unread, steps = unread & unread - 1 & ~(1 << b), steps + 1
        if not unread or _LOOKS >> steps & 1:
            bad_middles, bad_inners = middles, 0
            for w in range(first, end):
                union = broadcast(0)
                for b in range(0, rows, VECTOR):
                    pairs = load(at(seen, w * rows + b))
                    union, bad_middles = union | pairs, bad_middles & ~(nonzero(pairs) << (b & 63))
                s.marks[w] = inners[w] & ~union_of(union)
                bad_inners |= s.marks[w]
            lacking = bad_middles | bad_inners != 0
    for a in bits(unread):
        own, k = at(cube, a * length), first * rows
        while k < end * rows and not nonzero(load(at(own, k)) & load(at(alive, k))):
            k += VECTOR
        supported |= (k < end * rows) << a
    s.work += 40 + (steps + 2) * (8 + ((end - first) * rows >> 1)) + 4 * popcount(unread)
    if not supported:
        return fail(s, p)
    if supported != outers:
        remove_bits(s, s.first_word[outer], ~supported, p)
    if bad_middles:
        remove_bits(s, s.first_word[middle], bad_middles, p)
    if bad_inners:
        remove_marked(s, inner, s.marks, 0, p)
    undecided = (s.size[outer] > 1) + (s.size[middle] > 1) + (s.size[inner] > 1)
    return ENTAILED if undecided < 2 else CONSISTENT


TERNARY = Kind(propagate_ternary, "a cube of bits")


def ternary(scope: tuple[str, ...], sizes: Sequence[int], rows: Longs) -> Propagator | None:
    """Allows these tuples of positions, which have no stars. None if the cube is too large."""
    cells, total, least = list[int](), 0, _MAX_WORDS
    for outer, one, other in (0, 1, 2), (1, 0, 2), (2, 0, 1):
        ways = [
            (padded * words_for(sizes[inner]), padded, middle, inner)
            for middle, inner in ((one, other), (other, one))
            if (padded := sizes[middle] + -sizes[middle] % VECTOR) <= 64
        ]
        if ways and sizes[outer] <= 64:
            length, padded, middle, inner = min(ways)
            cells += outer, middle, inner, padded, length, total
            total, least = total + sizes[outer] * length, min(least, sizes[outer] * length)
    # Compact-Table reads a vector for each value and each 512 tuples.
    compact = VECTOR * sum(sizes) * (len(rows) // BLOCK + 1)
    if not cells or total > _MAX_WORDS or least > 2 * compact or len(rows) > MAX_LISTED_TUPLES:
        return None
    cubes, longest = np.zeros(total, np.int64), max(cells[_SLICE::_CELLS])
    kernel().fill_cubes(rows, len(rows), longs(cells), len(cells), cubes)
    block = Ternary.pack(
        values=sum(sizes),
        listed=len(rows),
        tuples=rows,
        copies=len(cells) // _CELLS,
        cells=cells,
        cubes=cubes,
        alive=longest,
        seen=longest,
    )
    return Propagator(TERNARY, scope, block, QUICK)


@entry
def fill_cubes(rows: Longs, count: int, copies: Longs, end: int, cubes: Longs) -> None:
    for k in range(0, end, _CELLS):
        cells = at(copies, k)
        for t in range(0, 3 * count, 3):
            a, b, c = rows[t + cells[_OUTER]], rows[t + cells[_MIDDLE]], rows[t + cells[_INNER]]
            cubes[cells[_START] + a * cells[_SLICE] + (c >> 6) * cells[_ROWS] + b] |= 1 << (c & 63)
