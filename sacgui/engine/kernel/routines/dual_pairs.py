"""A check that removes b shows that its value and b are in no solution together.

BiSAC notes that in b's dual domain, and conservative dual consistency in the matrices.
"""

from sacgui.engine.kernel.dialect import at, entry, routine
from sacgui.engine.kernel.routines.domains import bit_of, domain, value_at, variable_of, width
from sacgui.engine.kernel.routines.words import bits, clear_bit, has_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Bytes, Longs


@entry
def remove_from_duals(
    s: State, value: int, mark: int, duals: Longs, stride: int, shrunk: Bytes
) -> None:
    """Take a value out of the row of each value that its subproblem has lost since a mark."""
    bit = bit_of(s, value)
    for i in range(mark, s.top):
        word = s.trail_word[i]
        first = value_at(s, word, 0)
        for lost in bits(s.trail_gone[i] if word < s.first_word[s.declared] else 0):
            dual = at(duals, (first + lost) * stride)
            # Another thread may be marking the same row, so nothing but a 1 is written.
            if has_bit(dual, bit):
                shrunk[first + lost] = 1
                clear_bit(dual, bit)


@routine
def cut_pairs(s: State, value: int, main: Longs, open_: Bytes, cut: Bytes) -> None:
    """Take out of each open matrix the pairs that a value's subproblem has lost."""
    x = variable_of(s, value)
    a = value - s.first_value[x]
    for i in range(s.first_watch[2 * x], s.first_watch[2 * x + 1]):
        arc = s.watch[i]
        y = s.scope[arc ^ 1]
        row = at(s.rows, s.rows_at[arc ^ 1] + a * width(s, y))
        for w in range(width(s, y) if open_[arc >> 1] else 0):
            lost = row[w] & main[s.first_word[y] + w] & ~domain(s, y)[w]
            row[w] ^= lost
            for bit in bits(lost):
                s.rows[s.rows_at[arc] + (64 * w + bit) * width(s, x) + (a >> 6)] ^= 1 << (a & 63)
                cut[arc >> 1] = 1
