"""Equal values of different variables form a *class*. Sets of classes are bitsets.

This is what allDifferent and cardinality share. Their layouts extend `Classes`.
"""

from collections.abc import Collection, Sequence
from itertools import accumulate, count
from typing import Any

import numpy as np

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.domains import domain, end_word, low_word, scope_of, width
from sacgui.engine.kernel.routines.narrowing import remove, remove_bits, remove_inner
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.words import bits, has_bit, popcount, set_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs, Struct
from sacgui.engine.propagators.kind import words_for
from sacgui.model.domains import Domain
from sacgui.model.integers import longs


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


@inline
def _close(s: State, p: int, x: int, a: int, even_if_fixed: bool) -> bool:
    if a < s.low[x] or a > s.high[x] or not has_bit(domain(s, x), a):
        return True
    if s.low[x] < a < s.high[x]:
        remove_inner(s, x, a, p)
        return True
    return not (even_if_fixed or s.size[x] > 1) or remove(s, x, a, p)


@routine
def close_class(s: State, p: int, d: Classes, c: int, excepted: int) -> bool:
    """Remove a class from every variable but one; or, given -1, from those that are not fixed."""
    scope, first, end = scope_of(s, p), d.first_holder[c], d.first_holder[c + 1]
    for n in range(d.shifted_count - 1, -1, -1):
        i = d.shifted[n]
        if not _close(s, p, scope[i], c - d.shift[i], 0 <= excepted != i):
            return False
    for n in range(first, end):
        i = d.holders[2 * n]
        if not _close(s, p, scope[i], d.holders[2 * n + 1], 0 <= excepted != i):
            return False
    s.work += 5 * (d.shifted_count + end - first)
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


class _Numbering(Struct):
    """A *list* is the codes of a domain plus an offset. Variables may share one."""

    lists: int
    first_code: Longs
    codes: Longs
    """Of each list. They become their classes."""
    union: Longs
    """At first all the codes in order, with repeats."""
    list_of: Longs
    """Each variable's."""
    list_shift: Longs
    """It comes as -1 for a list of symbols, and 0 for any other."""
    shift: Longs
    first_class: Longs
    shifted: Ints
    shifted_count: int
    classes: Ints
    first_holder: Ints
    holders: Ints


@entry
def number_classes(n: _Numbering, total: int, variables: int) -> int:
    """Fill in all that comes before `classes`. Returns how many classes there are."""
    count = 0
    for i in range(total):
        if not count or n.union[i] != n.union[count - 1]:
            n.union[count] = n.union[i]
            count += 1
    for k in range(n.lists):
        first, end, c = n.first_code[k], n.first_code[k + 1], 0
        for i in range(first, end):
            if c >= count or n.union[c] != n.codes[i]:
                c, high = 0, count - 1
                while c < high:
                    middle = (c + high) >> 1
                    if n.union[middle] < n.codes[i]:
                        c = middle + 1
                    else:
                        high = middle
            n.codes[i] = c
            c += 1
        consecutive = n.codes[end - 1] - n.codes[first] == end - 1 - first
        n.list_shift[k] |= n.codes[first] if consecutive else -1
    for i in range(variables):
        k = n.list_of[i]
        n.shift[i], size = n.list_shift[k], n.first_code[k + 1] - n.first_code[k]
        n.first_class[i + 1] = n.first_class[i] + (size if n.shift[i] < 0 else 0)
    for i in range(variables - 1, -1, -1):
        if n.shift[i] >= 0:
            n.shifted[n.shifted_count] = i
            n.shifted_count += 1
    return count


@entry
def list_holders(n: _Numbering, count: int, variables: int) -> None:
    """Fill in the rest."""
    for i in range(variables):
        for a in range(n.first_class[i + 1] - n.first_class[i]):
            c = n.codes[n.first_code[n.list_of[i]] + a]
            n.classes[n.first_class[i] + a] = c
            n.first_holder[c] += 1
    for c in range(count):
        n.first_holder[c + 1] += n.first_holder[c]
    for i in range(variables - 1, -1, -1):
        for a in range(n.first_class[i + 1] - n.first_class[i]):
            c = n.classes[n.first_class[i] + a]
            n.first_holder[c] -= 1
            n.holders[2 * n.first_holder[c]], n.holders[2 * n.first_holder[c] + 1] = i, a


def classify(
    domains: Sequence[Domain], offsets: Sequence[int], listed: Collection[int] = ()
) -> tuple[Longs, dict[str, Any]]:
    """The code of each class, and the fields of `Classes`. Each listed code gets a class too."""
    keys, variables = list(zip(map(id, domains), offsets, strict=True)), len(domains)
    lists = dict(zip(keys, domains, strict=True))
    if not listed and (fields := _of_ranges(lists, keys)):
        return fields
    each = [own.codes + offset if offset else own.codes for (_, offset), own in lists.items()]
    codes, number = np.concatenate([*each, longs(listed)]), dict(zip(lists, count()))
    union = codes.copy()
    if len(each) > 1 or listed or domains[0].symbols:
        union.sort()
    n = _Numbering(
        lists=len(lists),
        first_code=longs([0, *accumulate(map(len, each))]),
        codes=codes,
        union=union,
        list_of=longs([*map(number.__getitem__, keys)]),
        list_shift=longs([-bool(own.symbols) for own in lists.values()]).copy(),
    )
    n.allocate(shift=variables, first_class=variables + 1, shifted=variables)
    total = kernel().number_classes(n, len(codes), variables)
    held = n.first_class.item(-1)
    n.allocate(classes=held, first_holder=total + 1, holders=2 * held)
    if held:
        kernel().list_holders(n, total, variables)
    return union[:total], {
        "words": words_for(total),
        "shift": n.shift,
        "first_class": n.first_class,
        "classes": n.classes,
        "shifted": n.shifted[: n.shifted_count],
        "shifted_count": n.shifted_count,
        "first_holder": n.first_holder,
        "holders": n.holders,
    }


def _of_ranges(
    lists: dict[tuple[int, int], Domain], keys: list[tuple[int, int]]
) -> tuple[Longs, dict[str, Any]] | None:
    """`classify`, if each domain is a range and so is their union. Most are."""
    starts = {key: own.bounds[0] + key[1] for key, own in lists.items() if own.is_range}
    if len(starts) < len(lists):
        return None
    first = end = min(starts.values())
    for key in sorted(starts, key=starts.__getitem__):
        if starts[key] > end:
            return None
        end = max(end, starts[key] + lists[key].size)
    return np.arange(first, end, dtype=np.int64), {
        "words": words_for(end - first),
        "shift": [starts[key] - first for key in keys],
        "first_class": [0] * (len(keys) + 1),
        "classes": [],
        "shifted": [*range(len(keys) - 1, -1, -1)],
        "shifted_count": len(keys),
        "first_holder": np.zeros(end - first + 1, np.int32),
        "holders": [],
    }
