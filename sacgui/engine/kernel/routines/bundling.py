"""Groups arcs into bundles, and gathers their rows."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import (
    capacity,
    width,
)
from sacgui.engine.kernel.routines.shapes import Sorting
from sacgui.engine.kernel.routines.words import (
    load,
    nonzero,
    poll,
)
from sacgui.engine.kernel.state import (
    BUNDLE_ARCS,
    BUNDLE_LIMIT,
    BUNDLE_ROWS,
    BUNDLE_SIZE,
    BUNDLE_TAGS,
    IDLE,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs


@routine
def _share_rows(s: State, index: int, sources: Longs, table: Ints, mask: int) -> bool:
    """Point a bundle at the rows of an earlier one with the same sources, if there is one."""
    own, digest = at(sources, index * VECTOR), 0
    for slot in range(VECTOR):
        digest = (digest + own[slot]) * 0x2545F4914F6CDD1D
    slot = digest >> 32 & mask
    while table[slot]:
        other = table[slot] - 1
        if not nonzero(load(own) ^ load(at(sources, other * VECTOR))):
            rows = s.bundles[other * BUNDLE_SIZE + BUNDLE_ROWS]
            s.bundles[index * BUNDLE_SIZE + BUNDLE_ROWS] = rows
            return True
        slot = (slot + 1) & mask
    table[slot] = index + 1
    return False


@inline
def _group(s: State, arc: int) -> int:
    return int(2 * s.scope[arc ^ 1] + s.shape[arc])


@routine
def _sort(keys: Longs, arcs: Ints, count: int) -> None:
    """By key and then by arc, with Shell's method."""
    gap = 1
    while 9 * gap < count:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            key, arc, j = keys[i], arcs[i], i
            while j >= gap and keys[j - gap] + (arcs[j - gap] > arc) > key:
                keys[j], arcs[j] = keys[j - gap], arcs[j - gap]
                j -= gap
            keys[j], arcs[j] = key, arc
        gap //= 3


@entry
def order_arcs(s: State, t: Sorting) -> int:
    """Sort the arcs that need a bundle by y, shape and falling limit. Counts the bundles."""
    count = bundles = 0
    for group in range(2 * s.variables):
        start, words = count, 0
        for n in range(s.first_watch[group & -2], s.first_watch[group | 1]):
            arc = s.watch[n] ^ 1
            if s.shape[arc] == group & 1 and s.limit[arc] > 0:
                # Arcs that share a matrix end up side by side, so more bundles share their rows.
                t.keys[count - start] = s.rows_at[arc] % 251 - (s.limit[arc] << 8)
                t.order[count] = arc
                words += width(s, s.scope[arc])
                count += 1
        _sort(t.keys, at(t.order, start), count - start)
        bundles += (words + VECTOR - 1) // VECTOR
    t.count = count
    return bundles


@entry
def plan_bundles(s: State, t: Sorting, mask: int) -> int:
    """Group the sorted arcs into bundles. Returns the rows needed."""
    arcs, count, sources = t.order, t.count, t.sources
    index = i = rows = 0
    for group in range(2 * s.variables):
        y, s.first_bundle[group] = group >> 1, index
        w = 0
        while i < count and _group(s, arcs[i]) == group:
            bundle = at(s.bundles, index * BUNDLE_SIZE)
            bundle[BUNDLE_LIMIT] = s.limit[arcs[i]]
            for slot in range(VECTOR):
                # A spare slot reads the empty word that follows the domains.
                word, tag, source = s.words, IDLE, -1
                if i < count and _group(s, arcs[i]) == group:
                    arc = arcs[i]
                    word, tag, source = s.first_word[s.scope[arc]] + w, arc >> 1, s.rows_at[arc] + w
                    bundle[BUNDLE_ARCS] += w == 0
                    w = (w + 1) % width(s, s.scope[arc])
                    i += w == 0
                bundle[slot], bundle[BUNDLE_TAGS + slot] = word, tag
                sources[index * VECTOR + slot] = source
            if not _share_rows(s, index, sources, t.table, mask):
                bundle[BUNDLE_ROWS] = rows
                rows += capacity(s, y)
            index += 1
    s.first_bundle[2 * s.variables] = index
    return rows


@entry
def fill_bundles(s: State, t: Sorting) -> None:
    filled = 0
    for y in range(s.variables):
        if poll(s.stop):
            return
        for index in range(s.first_bundle[2 * y], s.first_bundle[2 * y + 2]):
            bundle = at(s.bundles, index * BUNDLE_SIZE)
            if bundle[BUNDLE_ROWS] == filled:
                for slot in range(VECTOR):
                    source = t.sources[index * VECTOR + slot]
                    if source >= 0:
                        stride = width(s, s.word_variable[bundle[slot]])
                        for b in range(capacity(s, y)):
                            word = s.rows[source + b * stride]
                            s.bundle_rows[(filled + b) * VECTOR + slot] = word
                filled += capacity(s, y)
