"""element: the candidate that the index picks equals the result.

The scope is the index, the result, then the candidates.
"""

from collections.abc import Sequence
from itertools import repeat

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import domain, end_word, low_word, scope_of
from sacgui.engine.kernel.routines.narrowing import remove_bits, remove_marked
from sacgui.engine.kernel.routines.overlaps import (
    covers,
    keep_matching,
    mark_live,
    matching,
    meets,
    unmark_shared,
)
from sacgui.engine.kernel.routines.words import bits, has_bit, popcount, rotate
from sacgui.engine.kernel.state import (
    CHANGED,
    CONSECUTIVE,
    CONSISTENT,
    ENTAILED,
    FAILED,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import (
    NO_LIMIT,
    ON_CHANGE,
    ON_FIXED,
    Kind,
    Propagator,
    Subscription,
    position_mask,
    words_for,
)
from sacgui.model.domains import Domain


class Element(Layout):
    picks: Ints
    """For each position of the index, the place in the scope of its candidate, or -1."""
    short: int
    """Whether every domain is a word of consecutive codes."""
    rotation: Ints
    overlap: Longs
    """Then, for each position of the index, what lines its candidate's word up with the result's,
    and the bits of that which they share."""
    unsupported: Scratch
    """The values of the result that no candidate has yet been seen to hold."""
    bad_indexes: Scratch
    """The values of the index whose candidate shares none with the result."""


@inline
def _add_supports(s: State, d: Element, result: int, x: int, left: int) -> int:
    """Mark the result's values that a candidate supports. Returns how many of the `left`
    unsupported ones they are, or -1 if it shares no value with the result."""
    w, floor = low_word(s, result), max(s.least[x], s.least[result])
    s.work += 6
    if s.spacing[x] | s.spacing[result] == CONSECUTIVE:
        if floor > min(s.most[x], s.most[result]):
            return -1
        # Most often, the greater of the two least values is shared.
        other = result if floor == s.least[x] else x
        if not left and has_bit(domain(s, other), floor - s.origin[other]):
            return 0
    if w + 1 == end_word(s, result):
        shared = matching(s, result, w, domain(s, result)[w], x, 0)
        count = popcount(d.unsupported[w] & shared)
        d.unsupported[w] &= ~shared
        s.work += 12
        return count if shared else -1
    count = unmark_shared(s, result, d.unsupported, x, 0) if left else 0
    return count if count or meets(s, result, x, 0) else -1


@inline
def _is_covered(s: State, p: int, d: Element) -> bool:
    """Whether one candidate plainly supports all of the result's values."""
    scope = scope_of(s, p)
    for w in range(low_word(s, scope[0]), end_word(s, scope[0])):
        for bit in bits(domain(s, scope[0])[w]):
            place = d.picks[64 * w + bit]
            s.work += 3
            if place > 0 and covers(s, scope[place], scope[1]):
                return True
    return False


@inline
def _filter_short(s: State, p: int, d: Element) -> bool:
    scope, first_word, dom = scope_of(s, p), s.first_word, s.dom
    indexes, results = dom[first_word[scope[0]]], dom[first_word[scope[1]]]
    union = bad_indexes = 0
    for a in bits(indexes):
        word = rotate(dom[first_word[scope[max(d.picks[a], 0)]]], d.rotation[a]) & d.overlap[a]
        union, bad_indexes = union | word, bad_indexes | (not word & results) << a
    s.work += 15 + 3 * popcount(indexes)
    if bad_indexes and not remove_bits(s, first_word[scope[0]], bad_indexes, p):
        return False
    return not results & ~union or remove_bits(s, first_word[scope[1]], ~union, p)


@routine
def propagate_element(s: State, p: int, d: Element) -> int:
    scope = scope_of(s, p)
    index, result = scope[0], scope[1]
    only = d.picks[s.low[index]]
    if d.short:
        if not _filter_short(s, p, d):
            return FAILED
        if s.size[index] > 1:
            return CONSISTENT
        only = d.picks[s.low[index]]
    elif s.size[index] > 1 or only < 0:
        wide = end_word(s, result) - low_word(s, result) > 1
        left, only, any_bad = 0 if wide and _is_covered(s, p, d) else s.size[result], 0, 0
        if left:
            mark_live(s, result, d.unsupported)
        for w in range(low_word(s, index), end_word(s, index)):
            bad_indexes = 0
            for bit in bits(domain(s, index)[w]):
                place = d.picks[64 * w + bit]
                count = _add_supports(s, d, result, scope[place], left) if place > 0 else -1
                if count >= 0:
                    left -= count
                    only = place if only == 0 or only == place else -1
                else:
                    bad_indexes |= 1 << bit
            d.bad_indexes[w] = bad_indexes
            any_bad |= bad_indexes
        if any_bad and not remove_marked(s, index, d.bad_indexes, 0, p):
            return FAILED
        if left:
            remove_marked(s, result, d.unsupported, 0, p)
    if only < 0:
        return CONSISTENT
    if not (
        keep_matching(s, result, scope[only], 0, p) and keep_matching(s, scope[only], result, 0, p)
    ):
        return FAILED
    return ENTAILED if s.size[result] == 1 else CONSISTENT


ELEMENT = Kind(propagate_element, "a propagator for element")


def element(scope: tuple[str, ...], domains: Sequence[Domain], picks: list[int]) -> Propagator:
    index, result, *candidates = domains
    # Where two positions pick one candidate, that may be narrowed before the index is fixed.
    picked = [place for place in picks if place > 0]
    short = index.size <= 64 and len(set(picked)) == len(picked)
    short = short and all(own.is_range and own.size <= 64 for own in domains[1:])
    shifts = [
        domains[place].bounds[0] - result.bounds[0] if place > 0 else 64 for place in picks * short
    ]
    block = Element.pack(
        short=short,
        rotation=[shift % 64 for shift in shifts],
        overlap=[0 if abs(k) > 63 else -1 << k if k >= 0 else (1 << 64 + k) - 1 for k in shifts],
        picks=picks,
        unsupported=words_for(len(result)),
        bad_indexes=words_for(len(index)),
    )
    pickers: dict[int, int] = {}
    for position, place in enumerate(picks):
        pickers[place] = -1 if place in pickers else position
    # With one value in the result, only that value of a candidate matters.
    wanted = [-1] * len(candidates)
    if result.size == 1:
        wanted = list(map(position_mask, map(Domain.position, candidates, repeat(result[0]))))
    subscriptions = [
        ON_FIXED if result.size == 1 and -1 not in pickers.values() else ON_CHANGE,
        ON_CHANGE,
    ]
    for place, mask in enumerate(wanted, 2):
        picker = pickers.get(place, -1)
        subscriptions.append(Subscription(CHANGED, NO_LIMIT, mask, -(picker < 0), picker))
    return Propagator(ELEMENT, scope, block, SLOW, subscriptions)
