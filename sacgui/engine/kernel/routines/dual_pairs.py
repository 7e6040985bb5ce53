"""Removes pairs from matrices that are not shared, for conservative dual consistency."""

from sacgui.engine.kernel.dialect import at, entry
from sacgui.engine.kernel.routines.domains import domain, width
from sacgui.engine.kernel.routines.words import bits
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Bytes, Longs


@entry
def cut_pairs(s: State, value: int, main: Longs, open_: Bytes, cut: Bytes) -> None:
    """Take out of each open matrix the pairs of a value that its subproblem has lost."""
    x = s.value_variable[value]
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
