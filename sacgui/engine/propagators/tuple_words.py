"""Tables whose variables have fewer than 64 values in all, so that a tuple is one word.

Lay the domains side by side in a word. A tuple has a bit there for each of its values, and is valid
when all those are alive. The supported values are the union of the valid tuples.
"""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sacgui.engine.kernel.dialect import at, entry, routine
from sacgui.engine.kernel.layouts import Vectors
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY
from sacgui.engine.kernel.routines.domains import arity, scope_of
from sacgui.engine.kernel.routines.lane_tables import ListedTable
from sacgui.engine.kernel.routines.narrowing import fail, remove_bits
from sacgui.engine.kernel.routines.words import (
    broadcast,
    choose,
    load,
    store,
    total_of,
    union_of,
)
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, QUICK, State
from sacgui.engine.kernel.structs import VECTOR, Longs
from sacgui.engine.propagators.kind import Kind, Propagator
from sacgui.model.integers import longs

_MAX_TUPLES = 384


class TupleWords(ListedTable):
    count: int
    """Of distinct tuples, with a star written out as each value."""
    shift: Longs
    """The first bit of each variable."""
    words: Vectors
    """The tuples, then words of -1, which are never valid, up to a whole vector."""


@routine
def propagate_tuple_words(s: State, p: int, d: TupleWords) -> int:
    scope, live, combinations = scope_of(s, p), 0, 1
    for i in range(arity(s, p)):
        live |= s.dom[s.first_word[scope[i]]] << (d.shift[i] & 63)
        combinations *= s.size[scope[i]]
    dead = broadcast(~live)
    supported = valid = broadcast(0)
    for t in range(0, d.count, VECTOR):
        tuples = load(at(d.words, t))
        supported = choose(tuples & dead, supported, supported | tuples)
        valid = choose(tuples & dead, valid, valid + broadcast(1))
    s.work += 25 + 5 * arity(s, p) + (d.count >> 2)
    count, unsupported = total_of(valid), live & ~union_of(supported)
    if not count:
        return fail(s, p)
    if unsupported:
        combinations = 1
        for i in range(arity(s, p)):
            word, own = s.first_word[scope[i]], unsupported >> (d.shift[i] & 63)
            if s.dom[word] & own:
                remove_bits(s, word, own, p)
            combinations *= s.size[scope[i]]
    return ENTAILED if count == combinations else CONSISTENT


TUPLE_WORDS = Kind(propagate_tuple_words, "a scan of the tuples")


def tuple_words(
    scope: tuple[str, ...], sizes: Sequence[int], rows: Longs, starred: bool
) -> Propagator | None:
    """Allows these tuples of positions, which may hold ANY. None if they stand for too many."""
    if sum(sizes) > 63 or len(rows) > _MAX_TUPLES:
        return None
    shift, words = longs([0, *accumulate(sizes)]), np.empty(_MAX_TUPLES + VECTOR, np.int64)
    count = kernel().fill_tuple_words(rows, len(rows), shift, len(sizes), words)
    if count < 0:
        return None
    listed = rows[:0] if starred else rows
    block = TupleWords.pack(
        values=sum(sizes),
        listed=len(listed),
        tuples=listed,
        count=count,
        shift=shift,
        words=words[: count + VECTOR],
    )
    return Propagator(TUPLE_WORDS, scope, block, QUICK)


@entry
def fill_tuple_words(rows: Longs, count: int, shift: Longs, columns: int, words: Longs) -> int:
    """Returns how many distinct tuples the rows stand for, or -1 if they do not fit."""
    distinct = 0
    for t in range(count):
        own, length = at(words, distinct), 1
        own[0] = 0
        for i in range(columns):
            a = rows[t * columns + i]
            first, options = (0, shift[i + 1] - shift[i]) if a == ANY else (a, 1)
            if distinct + length * options > _MAX_TUPLES:
                return -1
            for b in range(options - 1, -1, -1):
                for k in range(length):
                    own[b * length + k] = own[k] | 1 << shift[i] + first + b
            length *= options
        for k in range(length):
            word, repeats = own[k], 0
            for earlier in range(distinct):
                repeats += words[earlier] == word
            words[distinct] = word
            distinct += not repeats
    store(at(words, distinct), broadcast(-1))
    return distinct
