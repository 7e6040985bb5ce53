"""Finds the shape of each binary arc, within the present domains. It holds for smaller ones too.

An arc that revises x against y is *convex* when the values of y that conflict with any one value
of x are consecutive, as in x != y, x < y and |x - y| > k. Then only the least and the greatest
value of y matter.

It is *banded* when its matrix has few diagonals, as in x = y + k or a knight's move. Then the
supported values are a few shifted copies of D(y). A band is a word of x, a propagator, a count,
and that many terms: a word of y, a mask and a rotation.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import capacity, domain, width
from sacgui.engine.kernel.routines.words import lowest, popcount
from sacgui.engine.kernel.state import BANDED, CONVEX, SHAPELESS, State
from sacgui.engine.kernel.structs import Ints, Longs, Struct

_MAX_SUPPORTS = 12
"""With more supports than this for each value, an arc is not worth searching for diagonals."""

_WORDS_AT_ONCE = 2**24

CACHED_ARCS = 509
"""How many arcs are kept, to spare measuring others with the same matrix and domains."""


class Sorting(Struct):
    """Working memory for finding the arcs' shapes, and sorting them into bundles."""

    diagonals: Longs
    """64 zeros."""
    band_words: int
    measured: Longs
    """For each hash of a matrix, one more than the last arc measured, and its bands' words."""
    order: Ints
    count: int
    """The arcs that go into bundles, and how many they are."""
    keys: Longs
    sources: Longs
    """The column of `rows` behind each word of a bundle."""
    table: Ints
    """For hashing those."""


@routine
def _write_bands(s: State, arc: int, diagonals: Longs, out: Longs, room: int) -> int:
    """Write as much as fits in `room` words, and return the words needed."""
    x, y, used = s.scope[arc], s.scope[arc ^ 1], 0
    for w in range(width(s, x)):
        head = used
        used += 3
        for v in range(width(s, y)):
            live, present = domain(s, y)[v], 0
            while live:
                b = lowest(live)
                row = s.rows[s.rows_at[arc] + (v * 64 + b) * width(s, x) + w] & domain(s, x)[w]
                while row:
                    turn = (lowest(row) - b) & 63
                    diagonals[turn] |= 1 << b
                    present |= 1 << turn
                    row &= row - 1
                live &= live - 1
            while present:
                turn = lowest(present)
                if used < room:
                    out[used], out[used + 1], out[used + 2] = (
                        s.first_word[y] + v,
                        diagonals[turn],
                        turn,
                    )
                used += 3
                diagonals[turn] = 0
                present &= present - 1
        if head < room:
            out[head], out[head + 1], out[head + 2] = (
                s.first_word[x] + w,
                arc >> 1,
                (used - head) // 3 - 1,
            )
    return used


@inline
def _from_lowest(bits: int) -> int:
    """All the bits from the lowest set one up."""
    return bits | -bits


@inline
def _measure_narrow(s: State, arc: int) -> int:
    """`_measure` for a y of one word, in a loop that LLVM can vectorise."""
    x, values, rows = s.scope[arc], domain(s, s.scope[arc ^ 1])[0], at(s.rows, s.rows_at[arc ^ 1])
    most = total = gaps = 0
    for w in range(width(s, x)):
        live, own = domain(s, x)[w], at(rows, w * 64)
        for a in range(min(capacity(s, x) - w * 64, 64)):
            conflicts = values & ~own[a] & -(live >> a & 1)
            gaps |= conflicts & _from_lowest(values & own[a] & _from_lowest(conflicts))
            most = max(most, popcount(conflicts))
            total += popcount(conflicts)
    s.limit[arc], s.shape[arc] = most, SHAPELESS if gaps else CONVEX
    return total


@routine
def _measure(s: State, arc: int) -> int:
    """Set an arc's limit, and whether it is convex. Returns the number of conflicts."""
    x, stride, values = s.scope[arc], width(s, s.scope[arc ^ 1]), domain(s, s.scope[arc ^ 1])
    if stride == 1:
        return _measure_narrow(s, arc)
    most = total = gaps = 0
    for w in range(width(s, x)):
        live, rows = domain(s, x)[w], at(s.rows, s.rows_at[arc ^ 1] + w * 64 * stride)
        while live:
            row, count, past = at(rows, lowest(live) * stride), 0, 0
            for v in range(stride):
                conflicts, supports = values[v] & ~row[v], values[v] & row[v]
                # The supports that follow a conflict, and then the conflicts that follow those.
                beyond = supports & (-1 if count else _from_lowest(conflicts))
                gaps |= conflicts & (-1 if past else _from_lowest(beyond))
                past |= beyond
                count += popcount(conflicts)
            most = max(most, count)
            total += count
            live &= live - 1
    s.limit[arc], s.shape[arc] = most, SHAPELESS if gaps else CONVEX
    return total


@inline
def _same_domain(s: State, x: int, y: int) -> bool:
    differs = 0
    for w in range(width(s, x)):
        differs |= domain(s, x)[w] ^ domain(s, y)[w]
    return not differs


@inline
def _is_like(s: State, arc: int, other: int) -> bool:
    if other < 0 or s.rows_at[arc] != s.rows_at[other]:
        return False
    return _same_domain(s, s.scope[arc], s.scope[other]) and _same_domain(
        s, s.scope[arc ^ 1], s.scope[other ^ 1]
    )


@entry
def measure_arcs(s: State, t: Sorting, begin: int) -> int:
    """Set the limits and shapes of as many arcs as take a few milliseconds. Returns the next."""
    arc, read = begin, 0
    while arc < 2 * s.binaries and read < _WORDS_AT_ONCE:
        x, y = s.scope[arc], s.scope[arc ^ 1]
        last = at(t.measured, 2 * (s.rows_at[arc] % CACHED_ARCS))
        if _is_like(s, arc, last[0] - 1):
            s.limit[arc], s.shape[arc] = s.limit[last[0] - 1], s.shape[last[0] - 1]
            t.band_words += last[1]
            arc += 1
            continue
        last[0], last[1] = arc + 1, 0
        supports = s.size[x] * s.size[y] - _measure(s, arc)
        if s.shape[arc] == SHAPELESS and supports <= s.size[x] * min(_MAX_SUPPORTS, s.size[y] // 3):
            words = _write_bands(s, arc, t.diagonals, t.diagonals, 0)
            if words <= s.size[y]:
                s.shape[arc], last[1] = BANDED, words
                t.band_words += words
        read += 64 * width(s, x) * width(s, y)
        arc += 1
    return arc


@entry
def fill_bands(s: State, t: Sorting) -> None:
    used = 0
    for y in range(s.variables):
        for n in range(s.first_watch[2 * y], s.first_watch[2 * y + 1]):
            if s.shape[s.watch[n] ^ 1] == BANDED:
                used += _write_bands(s, s.watch[n] ^ 1, t.diagonals, at(s.bands, used), s.size[y])
        s.first_band[y + 1] = used
