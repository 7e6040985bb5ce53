"""Turns tables, tabulated expressions and functions into tuples of positions."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.packing import ANY
from sacgui.engine.kernel.routines.matrices import position_of
from sacgui.engine.kernel.routines.words import bits, fill, popcount
from sacgui.engine.kernel.structs import Bytes, Longs
from sacgui.model.domains import STAR

_OUTSIDE = -2
_MIXER = 0x9E3779B1


@entry
def locate_column(
    tuples: Longs,
    rows: Longs,
    count: int,
    width: int,
    arity: int,
    column: int,
    place: int,
    codes: Longs,
    size: int,
) -> None:
    """Put the positions of a column's codes at a place of the rows, which start as ANY."""
    for i in range(count):
        if tuples[i * width + column] != STAR:
            a, known = position_of(codes, size, tuples[i * width + column]), rows[i * arity + place]
            rows[i * arity + place] = a if a >= 0 and (known == ANY or known == a) else _OUTSIDE


@entry
def keep_located(rows: Longs, count: int, arity: int) -> int:
    """Move up the rows that lie in the domains. Returns how many they are."""
    kept = 0
    for i in range(count):
        least = 0
        for k in range(arity):
            rows[kept * arity + k] = rows[i * arity + k]
            least = min(least, rows[i * arity + k])
        kept += least != _OUTSIDE
    return kept


@entry
def has_star(rows: Longs, cells: int) -> int:
    least = 0
    for i in range(cells):
        least = min(least, rows[i])
    return least == ANY


@entry
def count_allowed(allowed: Longs, words: int) -> int:
    total = 0
    for w in range(words):
        total += popcount(allowed[w])
    return total


@inline
def _write_digits(number: int, sizes: Longs, count: int, row: Longs) -> None:
    for k in range(count - 1, -1, -1):
        row[k] = number % sizes[k]
        number //= sizes[k]


@routine
def _mixed_ranks(count: int, rank: Longs) -> None:
    """The rank of each i by `i * _MIXER` modulo 2³². Neighbours differ by one of three steps."""
    up = down = 1
    for i in range(2, count):
        if i * _MIXER & 0xFFFFFFFF < up * _MIXER & 0xFFFFFFFF:
            up = i
        if i * _MIXER & 0xFFFFFFFF > down * _MIXER & 0xFFFFFFFF:
            down = i
    index = 0
    for n in range(count):
        rank[index] = n
        index += up if index + up < count else (-down if index >= down else up - down)


@entry
def list_allowed(
    allowed: Longs, sizes: Longs, arity: int, count: int, rank: Longs, rows: Longs
) -> None:
    """List `count` tuples, from a row of bits over the last variable for each tuple of the others.

    Those of over two variables come in a mixed order, so that a few already support most values.
    """
    stride, listed, w = (sizes[arity - 1] + 63) >> 6, 0, 0
    if arity > 2:
        _mixed_ranks(count, rank)
    while listed < count:
        for bit in bits(allowed[w]):
            row = at(rows, arity * (rank[listed] if arity > 2 else listed))
            _write_digits(w // stride, sizes, arity - 1, row)
            row[arity - 1] = w % stride * 64 + bit
            listed += 1
        w += 1


@entry
def fewest_supports(allowed: Longs, sizes: Longs, arity: int, axis: int, counts: Longs) -> int:
    """The fewest values of one variable that a tuple of the others allows, if it allows any.

    `counts` is 64 words.
    """
    outer, inner, size = 1, (sizes[arity - 1] + 63) >> 6, sizes[axis]
    for k in range(arity - 1):
        outer *= sizes[k] if k < axis else 1
        inner *= sizes[k] if k > axis else 1
    fewest = size
    for i in range(outer):
        if axis == arity - 1:
            total = 0
            for w in range(inner):
                total += popcount(allowed[i * inner + w])
            fewest = min(fewest, total if total else size)
            continue
        for w in range(inner):
            fill(counts, 64, 0)
            present = 0
            for a in range(size):
                word = allowed[(i * size + a) * inner + w]
                present |= word
                for bit in bits(word):
                    counts[bit] += 1
            for bit in bits(present):
                fewest = min(fewest, counts[bit])
            if fewest == 1:
                return 1
    return int(fewest)


@entry
def list_results(
    values: Longs, count: int, breadth: int, arity: int, codes: Longs, size: int, rows: Longs
) -> int:
    """The tuples of a function of one or two arguments, the last of which has `breadth` values.

    A tuple ends with the position of its value among `codes`. Returns how many have one.
    """
    kept = first = last = 0
    for i in range(count):
        a = position_of(codes, size, values[i])
        if a >= 0:
            row = at(rows, kept * (arity + 1))
            row[0] = first
            row[arity - 1], row[arity] = last, a
            kept += 1
        last += 1
        if last == breadth:
            first, last = first + 1, 0
    return kept


@entry
def decode_column(rows: Longs, count: int, place: int, codes: Longs, pairs: Longs) -> None:
    """Turn one side of some pairs from positions into codes."""
    for i in range(count):
        pairs[2 * i + place] = codes[rows[2 * i + place]]


@entry
def find_ranges(
    mask: Bytes, count: int, step: int, size: int, stride: int, flip: int, ends: Longs
) -> int:
    """Whether the cells that differ from `flip` are consecutive in each of some rows.

    Rows start `step` apart, and have `size` cells that lie `stride` apart. `ends` gets each row's
    first such cell, or `size`; and then each one's last, or -1.
    """
    for row in range(count):
        low, high, total = size, -1, 0
        for a in range(size):
            if mask[row * step + a * stride] != flip:
                low, high, total = min(low, a), a, total + 1
        if total and total != high - low + 1:
            return False
        ends[row], ends[count + row] = low, high
    return True


@entry
def list_runs(positions: Longs, count: int, size: int, marks: Longs, edges: Longs) -> int:
    """An edge from node 0 to node 0 for each run of the positions, which may be ANY.

    `marks` has a zero bit for each position, and `edges` is zeros. Returns how many there are.
    """
    for i in range(count):
        if positions[i] == ANY:
            edges[3] = size - 1
            return 1
        marks[positions[i] >> 6] |= 1 << (positions[i] & 63)
    end = 0
    for w in range((size + 63) >> 6):
        for bit in bits(marks[w]):
            if not end or edges[end - 1] + 1 != 64 * w + bit:
                edges[end + 2] = 64 * w + bit
                end += 4
            edges[end - 1] = 64 * w + bit
    return end >> 2
