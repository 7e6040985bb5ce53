"""The truth of an "or" of any tests on neighbours along a path, such as `dist(x[i], x[i+1]) = 7`.

The scope is the truth, whose domain is 0..1, then the variables in order. A *link* is two
neighbours. It has a *row* for each value of the earlier: the values of the later that pass its
test. While the truth may be both 0 and 1, every value of the others has a support.
"""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, part, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import after, arity, domain, scope_of, width
from sacgui.engine.kernel.routines.narrowing import remove, remove_marked
from sacgui.engine.kernel.routines.words import copy, fill, has_bit, set_bit
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain


class ChainAny(Layout):
    rows: Longs
    rows_at: Longs
    """For each link. Those with the same test and domains share their rows."""
    marks: Scratch
    first_word: Ints
    """For each place in the scope, some of its variable's values."""


@inline
def _row(s: State, p: int, d: ChainAny, i: int, a: int) -> Longs:
    """The link from place i to the next."""
    words = width(s, scope_of(s, p)[i + 1])
    s.work += 8 + words
    return part(d.rows, d.rows_at[i - 1] + a * words, words)


@routine
def _mark_unreached(s: State, p: int, d: ChainAny, i: int, flip: int) -> bool:
    """Mark the values after place i that pass with no unmarked value there; or, if `flip` is -1,
    that fail with none. True if they are all marked."""
    x, y = scope_of(s, p)[i], scope_of(s, p)[i + 1]
    marks, a, left = at(d.marks, d.first_word[i + 1]), s.low[x], -1
    copy(marks, domain(s, y), width(s, y))
    while a >= 0 and left:
        if not has_bit(at(d.marks, d.first_word[i]), a):
            row, left = _row(s, p, d, i, a), 0
            for w in range(width(s, y)):
                marks[w] &= ~(row[w] ^ flip)
                left |= marks[w]
        a = after(s, x, a)
    reached = 0
    for w in range(width(s, y)):
        reached |= domain(s, y)[w] ^ marks[w]
    return not reached


@routine
def _keep_leading_on(s: State, p: int, d: ChainAny, i: int, flip: int, marked: bool) -> None:
    """Remove the values at place i that pass, or fail, with no next value. With `marked`, only
    those that are marked too."""
    x, y = scope_of(s, p)[i], scope_of(s, p)[i + 1]
    a = s.low[x]
    fill(s.marks, width(s, x), 0)
    while a >= 0:
        row, found = _row(s, p, d, i, a), 0
        for w in range(width(s, y)):
            found |= (row[w] ^ flip) & domain(s, y)[w]
        if not found and (not marked or has_bit(at(d.marks, d.first_word[i]), a)):
            set_bit(s.marks, a)
        a = after(s, x, a)
    remove_marked(s, x, s.marks, 0, p)


@inline
def _unmark(s: State, p: int, d: ChainAny, i: int) -> None:
    fill(at(d.marks, d.first_word[i]), width(s, scope_of(s, p)[i]), 0)


@routine
def propagate_chain_any(s: State, p: int, d: ChainAny) -> int:
    scope, end = scope_of(s, p), arity(s, p) - 1
    truth = scope[0]
    _unmark(s, p, d, 1)
    for i in range(1, end):
        if not s.least[truth] and _mark_unreached(s, p, d, i, -1) and not remove(s, truth, 0, p):
            return FAILED
    if not s.most[truth]:
        for i in range(end, 0, -1):
            remove_marked(s, scope[i], at(d.marks, d.first_word[i]), 0, p)
            if i < end:
                _keep_leading_on(s, p, d, i, -1, False)
        return CONSISTENT
    # Only a variable of all the links that can still pass may lose values.
    first = last = 0
    for i in range(1, end):
        _unmark(s, p, d, i)
        if not _mark_unreached(s, p, d, i, 0):
            first, last = first if first else i, i
            if not s.least[truth] or last > first + 1:
                return CONSISTENT
    if not first:
        return ENTAILED if remove(s, truth, 1, p) else FAILED
    _unmark(s, p, d, first)
    _mark_unreached(s, p, d, first, 0)
    _keep_leading_on(s, p, d, last, 0, last > first)
    if last == first:
        remove_marked(s, scope[first + 1], at(d.marks, d.first_word[first + 1]), 0, p)
    return CONSISTENT


CHAIN_ANY = Kind(propagate_chain_any, "a propagator for tests along a chain")


def chain_any(scope: tuple[str, ...], domains: Sequence[Domain], links: list[Longs]) -> Propagator:
    """Each link is given by its rows. Those that are one object are stored once."""
    distinct, first_word = {id(rows): rows.ravel() for rows in links}, word_starts(domains)
    starts = dict(zip(distinct, accumulate(map(len, distinct.values()), initial=0), strict=False))
    block = ChainAny.pack(
        rows=np.concatenate(list(distinct.values())),
        rows_at=[starts[id(rows)] for rows in links],
        marks=first_word[-1],
        first_word=first_word,
    )
    return Propagator(CHAIN_ANY, scope, block, SLOW)
