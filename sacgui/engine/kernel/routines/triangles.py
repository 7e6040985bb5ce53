"""Restricted path consistency, on the matrices of a binary network."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import domain, variable_of, width
from sacgui.engine.kernel.routines.words import bits, copy, poll, popcount
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Bytes, Ints, Longs, Struct


class Triangles(Struct):
    """A binary network's arcs, for restricted path consistency."""

    arcs: Ints
    first_from: Ints
    """Sorted by the variable that they revise against, then by their own."""
    left: Longs
    """For each neighbour of the variable under test, the supports of its value."""
    beside: Ints
    """For each variable, the last one under test that it is a neighbour of, or -1."""
    most: int
    """A value with more supports than this on a neighbour needs none of them to extend."""


@routine
def _pair_extends(s: State, t: Triangles, x: int, y: int, b: int) -> bool:
    """Whether b agrees with a value in `left` of each neighbour that x and y share."""
    begin, stop = t.first_from[y], t.first_from[y + 1]
    while begin < stop:
        z, end = s.scope[t.arcs[begin]], begin + 1
        while end < stop and s.scope[t.arcs[end]] == z:
            end += 1
        common, w = 0 if t.beside[z] == x else 1, 0
        while not common and w < width(s, z):
            common = t.left[s.first_word[z] + w]
            for i in range(begin, end):
                common &= s.rows[s.rows_at[t.arcs[i]] + b * width(s, z) + w]
            w += 1
        if not common:
            return False
        begin = end
    return True


@inline
def _is_supported(s: State, t: Triangles, x: int, y: int) -> bool:
    supports, count = at(t.left, s.first_word[y]), 0
    for w in range(width(s, y)):
        count += popcount(supports[w])
    found = count > t.most
    for w in range(width(s, y)):
        for bit in bits(0 if found else supports[w]):
            if _pair_extends(s, t, x, y, 64 * w + bit):
                found = True
                break
    return found


@entry
def check_triangles(s: State, t: Triangles, values: Ints, count: int, failed: Bytes) -> None:
    """Find the values of one variable that lack a support that extends, on some neighbour."""
    x = variable_of(s, values[0])
    begin, end = t.first_from[x], t.first_from[x + 1]
    for k in range(count):
        previous, failed[k] = -1, 0
        for i in range(begin, begin if poll(s.stop) else end):
            y = s.scope[t.arcs[i]]
            if y != previous:
                copy(at(t.left, s.first_word[y]), domain(s, y), width(s, y))
                t.beside[y], previous = x, y
            row = s.rows_at[t.arcs[i]] + (values[k] - s.first_value[x]) * width(s, y)
            for w in range(width(s, y)):
                t.left[s.first_word[y] + w] &= s.rows[row + w]
        for i in range(begin, end):
            if failed[k] or poll(s.stop):
                break
            failed[k] = not _is_supported(s, t, x, s.scope[t.arcs[i]])
