"""Equal values of different variables form a *class*. Sets of classes are bitsets.

This is what allDifferent and cardinality share. Their layouts extend `Classes`.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.packing import distinct
from sacgui.engine.kernel.routines.domains import domain, end_word, low_word, scope_of, width
from sacgui.engine.kernel.routines.narrowing import remove, remove_bits
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.words import bits, has_bit, popcount, set_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import words_for
from sacgui.model.domains import Domain


class Classes(Layout):
    words: int
    """In a set of classes."""
    shift: Longs
    """The class of each variable's position 0 if its classes are consecutive, or else -1."""
    first_class: Longs
    classes: Ints
    """The class of each position of the other variables, from their `first_class` on."""
    shifted: Ints
    shifted_count: int
    """The places of the variables that have a shift."""
    first_holder: Ints
    holders: Ints
    """For each class, the place and the position of each value of the other variables."""


@inline
def class_of(d: Classes, i: int, position: int) -> int:
    if d.shift[i] >= 0:
        return int(d.shift[i] + position)
    return int(d.classes[d.first_class[i] + position])


@inline
def bits_within(s: State, d: Classes, i: int, x: int, w: int, classes: Longs) -> int:
    """The live bits of a word of x whose class is in a set."""
    if d.shift[i] >= 0:
        return int(domain(s, x)[w] & window(classes, d.words, d.shift[i] + 64 * w))
    found, own = 0, at(d.classes, d.first_class[i] + 64 * w)
    for bit in bits(domain(s, x)[w]):
        found |= has_bit(classes, own[bit]) << bit
    s.work += 4 * popcount(domain(s, x)[w])
    return found


@routine
def drop_classes(s: State, p: int, d: Classes, i: int, classes: Longs, flip: int) -> bool:
    """Remove a variable's values whose class is in a set; or, if `flip` is -1, is not."""
    x = scope_of(s, p)[i]
    for w in range(low_word(s, x), end_word(s, x)):
        to_remove = domain(s, x)[w] & (bits_within(s, d, i, x, w, classes) ^ flip)
        if to_remove and not remove_bits(s, s.first_word[x] + w, to_remove, p):
            return False
        s.work += 15
    return True


@routine
def close_class(s: State, p: int, d: Classes, c: int, excepted: int) -> bool:
    """Remove a class from every variable but one; or, given -1, from those that are not fixed."""
    scope, end = scope_of(s, p), d.first_holder[c + 1] - d.first_holder[c]
    holders = at(d.holders, 2 * d.first_holder[c])
    for n in range(-d.shifted_count, end):
        i = d.shifted[~n] if n < 0 else holders[2 * n]
        x, a = scope[i], c - d.shift[i] if n < 0 else holders[2 * n + 1]
        held = s.low[x] <= a <= s.high[x] and has_bit(domain(s, x), a)
        if held and i != excepted and (excepted >= 0 or s.size[x] > 1) and not remove(s, x, a, p):
            return False
    s.work += 6 * (d.shifted_count + end)
    return True


@routine
def add_classes(s: State, p: int, d: Classes, i: int, row: Longs) -> None:
    """Add the classes of a variable's live values to a set."""
    x = scope_of(s, p)[i]
    if d.shift[i] >= 0:
        for w in range((d.shift[i] + s.low[x]) >> 6, ((d.shift[i] + s.high[x]) >> 6) + 1):
            row[w] |= window(domain(s, x), width(s, x), 64 * w - d.shift[i])
        s.work += 15 + 6 * (end_word(s, x) - low_word(s, x))
        return
    for w in range(low_word(s, x), end_word(s, x)):
        for bit in bits(domain(s, x)[w]):
            set_bit(row, d.classes[d.first_class[i] + 64 * w + bit])
    s.work += 15 + 4 * s.size[x]


@inline
def touches(row: Longs, classes: Longs, words: int, flip: int) -> bool:
    """Whether a set meets another; or, if `flip` is -1, its complement."""
    for w in range(words):
        if row[w] & (classes[w] ^ flip):
            return True
    return False


def classify(
    domains: Sequence[Domain], offsets: Sequence[int], listed: Iterable[int] = ()
) -> tuple[Longs, dict[str, Any]]:
    """The code of each class, and the fields of `Classes`. Each listed code gets a class too."""
    keys = list(zip(domains, offsets, strict=True))
    codes = {key: key[0].codes + key[1] for key in dict.fromkeys(keys)}
    union = distinct(np.concatenate([np.fromiter(listed, np.int64), *codes.values()]))
    shifts, maps = {}, {}
    for key, own in codes.items():
        low, high = union.searchsorted(own[[0, -1]]).tolist()
        shifts[key] = low if high - low + 1 == len(own) and not key[0].symbols else -1
        maps[key] = union.searchsorted(own) if shifts[key] < 0 else union[:0]
    each = [maps[key] for key in keys]
    sizes, classes = list(map(len, each)), np.concatenate(each)
    starts, places = np.cumsum([0, *sizes]), np.repeat(np.arange(len(keys)), sizes)
    holders = np.column_stack([places, np.arange(len(classes)) - starts[places]])
    shifted = [i for i, key in enumerate(keys) if shifts[key] >= 0]
    return union, {
        "words": words_for(len(union)),
        "shift": [shifts[key] for key in keys],
        "first_class": starts,
        "classes": classes,
        "shifted": shifted[::-1],
        "shifted_count": len(shifted),
        "first_holder": np.append(0, np.cumsum(np.bincount(classes, minlength=len(union)))),
        "holders": holders[np.argsort(classes, kind="stable")],
    }
