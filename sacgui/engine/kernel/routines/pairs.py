"""Consistencies that reason on pairs of values.

A *pair matrix* has a row of `stride` words for each declared value, laid out like the domains.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import bit_of, value_at, variable_of, width
from sacgui.engine.kernel.routines.words import (
    clear_bit,
    has_bit,
    load,
    lowest,
    nonzero,
    poll,
    without,
    word_of,
)
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs


@inline
def _forbid(s: State, pairs: Longs, stride: int, stamp: Longs, a: int, w: int, bits: int) -> None:
    """Remove pairs in both directions, and note when each side's variable last changed."""
    pairs[a * stride + w] &= ~bits
    stamp[s.declared] += 1
    stamp[s.word_variable[w]] = stamp[variable_of(s, a)] = stamp[s.declared]
    while bits:
        clear_bit(at(pairs, value_at(s, w, lowest(bits)) * stride), bit_of(s, a))
        bits &= bits - 1


@entry
def revise_paths(s: State, pairs: Longs, stride: int, stamp: Longs, a: int, since: int) -> int:
    """Remove the pairs (a, c) that no value of some third variable agrees with.

    Variables unchanged since `since` are skipped. Returns whether a has some pair on each variable.
    """
    row = at(pairs, a * stride)
    for w in range(s.words):
        if row[w] & ~s.dom[w]:
            _forbid(s, pairs, stride, stamp, a, w, row[w] & ~s.dom[w])
    for y in range(s.declared):
        if stamp[y] <= since or poll(s.stop):
            continue
        for block in range(0, stride, VECTOR):
            unsupported = load(at(row, block))
            for w in range(s.first_word[y], s.first_word[y + 1]):
                live, rows = row[w], at(pairs, value_at(s, w, 0) * stride + block)
                while live and nonzero(unsupported):
                    unsupported = without(unsupported, load(at(rows, lowest(live) * stride)))
                    live &= live - 1
            slots = nonzero(unsupported)
            while slots:
                slot = lowest(slots)
                _forbid(s, pairs, stride, stamp, a, block + slot, word_of(unsupported, slot))
                slots &= slots - 1
        if not has_bit(row, bit_of(s, a)):
            return 0
    return 1


@routine
def _extends(s: State, arcs: Ints, count: int, left: Longs) -> bool:
    """Whether two variables have values in `left` that all the arcs between them allow."""
    y, z = s.scope[arcs[0] ^ 1], s.scope[arcs[0]]
    for v in range(width(s, y)):
        live = left[s.first_word[y] + v]
        while live:
            row = (v * 64 + lowest(live)) * width(s, z)
            for w in range(width(s, z)):
                common = left[s.first_word[z] + w]
                for i in range(count):
                    common &= s.rows[s.rows_at[arcs[i]] + row + w]
                if common:
                    return True
            live &= live - 1
    return False


@entry
def extends_to_pairs(s: State, value: int, arcs: Ints, first_arc: Ints, left: Longs) -> int:
    """Whether a value extends to every two other variables.

    `arcs` are sorted by the variable that they revise against, from `first_arc`, then by their own.
    `left` holds the domains, on entry and on return. After a Stop, the answer may be a wrong yes.
    """
    x, extends = variable_of(s, value), True
    for i in range(first_arc[x], first_arc[x + 1]):
        y = s.scope[arcs[i]]
        row = at(s.rows, s.rows_at[arcs[i]] + (value - s.first_value[x]) * width(s, y))
        for w in range(width(s, y)):
            left[s.first_word[y] + w] &= row[w]
    for i in range(first_arc[x], first_arc[x + 1]):
        y = s.scope[arcs[i]]
        begin = first_arc[y]
        for end in range(first_arc[y] + 1, first_arc[y + 1] + 1):
            if end == first_arc[y + 1] or s.scope[arcs[end]] != s.scope[arcs[begin]]:
                if extends and not poll(s.stop):
                    extends = _extends(s, at(arcs, begin), end - begin, left)
                begin = end
    for i in range(first_arc[x], first_arc[x + 1]):
        for w in range(s.first_word[s.scope[arcs[i]]], s.first_word[s.scope[arcs[i]] + 1]):
            left[w] = s.dom[w]
    return extends
