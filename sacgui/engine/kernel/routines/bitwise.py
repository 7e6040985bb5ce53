"""Binary constraints, revised a word or a vector at a time.

To revise x against y, start from D(x) and clear the row of each live value of y. What is left has
no support. A *bundle* does that for eight words of y's neighbours at once. Bundles are sorted by
`limit`, so a large domain skips most of them. Arcs of some shapes need only a few rows, or none.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import domain, end_word, first, last, low_word, width
from sacgui.engine.kernel.routines.narrowing import narrow, remove_bits
from sacgui.engine.kernel.routines.queues import next_changed
from sacgui.engine.kernel.routines.words import (
    Vector,
    gather,
    highest,
    load,
    lowest,
    nonzero,
    poll,
    popcount,
    rotate,
    store,
    unless_tagged,
    without,
)
from sacgui.engine.kernel.state import (
    BUNDLE_ARCS,
    BUNDLE_LIMIT,
    BUNDLE_ROWS,
    BUNDLE_SIZE,
    BUNDLE_TAGS,
    CONVEX,
    IDLE,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Ints


@routine
def revise_bitwise(s: State, arc: int) -> bool:
    x, y = s.scope[arc], s.scope[arc ^ 1]
    if s.size[y] > s.limit[arc]:
        return True
    stride, rows, steps = width(s, x), at(s.rows, s.rows_at[arc]), 0
    least, greatest = at(rows, first(s, y) * stride), at(rows, last(s, y) * stride)
    convex = s.bundled != 0 and s.shape[arc] == CONVEX
    for w in range(low_word(s, x), end_word(s, x)):
        unsupported = domain(s, x)[w] & ~least[w] & ~greatest[w]
        for v in range(low_word(s, y), end_word(s, y) if unsupported and not convex else 0):
            live = domain(s, y)[v]
            while live and unsupported:
                unsupported &= ~rows[(64 * v + lowest(live)) * stride + w]
                live &= live - 1
                steps += 2
        if unsupported and not remove_bits(s, s.first_word[x] + w, unsupported, arc >> 1):
            return False
    s.work += 30 + 3 * stride + steps
    return True


@inline
def _load_words(s: State, bundle: Ints, skipped: int) -> Vector:
    s.revisions += bundle[BUNDLE_ARCS]
    return unless_tagged(gather(s.dom, bundle), at(bundle, BUNDLE_TAGS), skipped)


@inline
def _remove_words(s: State, bundle: Ints, unsupported: Vector, tracked: bool) -> bool:
    slots, found = nonzero(unsupported), s.scratch
    s.work += 25 + 15 * popcount(slots)
    store(found, unsupported)
    while slots:
        slot = lowest(slots)
        if not narrow(s, bundle[slot], found[slot], bundle[BUNDLE_TAGS + slot], tracked):
            return False
        slots &= slots - 1
    return True


@inline
def _revise_banded(s: State, y: int, skipped: int, tracked: bool) -> bool:
    band, end = s.first_band[y], s.first_band[y + 1]
    while band < end:
        word, tag, terms = s.bands[band], s.bands[band + 1], s.bands[band + 2]
        if tag != skipped:
            supported = 0
            for t in range(terms):
                term = at(s.bands, band + 3 + 3 * t)
                supported |= rotate(s.dom[term[0]] & term[1], term[2])
            s.revisions += word == s.first_word[s.word_variable[word]]
            s.work += 15 + 2 * terms
            if not narrow(s, word, ~supported, tag, tracked):
                return False
        band += 3 + 3 * terms
    return True


@inline
def _revise_neighbours(s: State, y: int, skipped: int, tracked: bool) -> bool:
    """Revise all the neighbours of y, but for the propagator that alone changed it."""
    size, values, count = s.size[y], domain(s, y), width(s, y)
    low = s.low[y] if tracked else (lowest(values[0]) if count == 1 else first(s, y))
    high = s.high[y] if tracked else (highest(values[0]) if count == 1 else last(s, y))
    s.work += 20
    for index in range(s.first_bundle[2 * y], s.first_bundle[2 * y + 1]):
        bundle = at(s.bundles, index * BUNDLE_SIZE)
        if size > bundle[BUNDLE_LIMIT]:
            break
        rows = at(s.bundle_rows, bundle[BUNDLE_ROWS] * VECTOR)
        supported = load(at(rows, low * VECTOR)) | load(at(rows, high * VECTOR))
        if not _remove_words(
            s, bundle, without(_load_words(s, bundle, skipped), supported), tracked
        ):
            return False
    for index in range(s.first_bundle[2 * y + 1], s.first_bundle[2 * y + 2]):
        bundle = at(s.bundles, index * BUNDLE_SIZE)
        if size > bundle[BUNDLE_LIMIT]:
            break
        rows, steps = at(s.bundle_rows, bundle[BUNDLE_ROWS] * VECTOR), 0
        unsupported = _load_words(s, bundle, skipped)
        for v in range(low >> 6, (high >> 6) + 1):
            live = values[v]
            # Neighbouring values tend to have the same supports, so take them from both ends.
            while live and nonzero(unsupported):
                a, b = v * 64 + lowest(live), v * 64 + highest(live)
                both = load(at(rows, a * VECTOR)) | load(at(rows, b * VECTOR))
                unsupported = without(unsupported, both)
                live &= (live - 1) & ~(1 << (b & 63))
                steps += 5
        s.work += steps
        if not _remove_words(s, bundle, unsupported, tracked):
            return False
    return _revise_banded(s, y, skipped, tracked)


@routine
def propagate_bundles(s: State) -> bool:
    """Empty the queue of variables, in a network of bundled matrices alone."""
    while s.changed_head < s.changed_tail:
        y = next_changed(s)
        by, start = s.changed_by[y], s.work
        s.changed_by[y] = IDLE
        consistent = _revise_neighbours(s, y, by, False)
        s.spent[s.propagators + y] += s.work - start
        if not consistent or poll(s.stop):
            return consistent
    return True


@routine
def revise_tracked_neighbours(s: State, y: int, by: int) -> bool:
    start = s.work
    consistent = _revise_neighbours(s, y, by, True)
    s.spent[s.propagators + y] += s.work - start
    return consistent
