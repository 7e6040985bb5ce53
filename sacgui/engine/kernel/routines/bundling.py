"""Groups arcs into bundles, and gathers their rows."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.domains import (
    capacity,
    width,
)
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
def _share_rows(s: State, index: int, sources: Longs, table: Longs, mask: int) -> bool:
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


@entry
def plan_bundles(s: State, arcs: Ints, count: int, sources: Longs, table: Longs, mask: int) -> int:
    """Group arcs, sorted by y, shape and falling limit, into bundles. Returns the rows needed.

    `sources` receives the column of `rows` behind each word; `table` is for hashing them.
    """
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
            if not _share_rows(s, index, sources, table, mask):
                bundle[BUNDLE_ROWS] = rows
                rows += capacity(s, y)
            index += 1
    s.first_bundle[2 * s.variables] = index
    return rows


@entry
def fill_bundles(s: State, sources: Longs) -> None:
    filled = 0
    for y in range(s.variables):
        if poll(s.stop):
            return
        for index in range(s.first_bundle[2 * y], s.first_bundle[2 * y + 2]):
            bundle = at(s.bundles, index * BUNDLE_SIZE)
            if bundle[BUNDLE_ROWS] == filled:
                for slot in range(VECTOR):
                    source = sources[index * VECTOR + slot]
                    if source >= 0:
                        stride = width(s, s.word_variable[bundle[slot]])
                        for b in range(capacity(s, y)):
                            word = s.rows[source + b * stride]
                            s.bundle_rows[(filled + b) * VECTOR + slot] = word
                filled += capacity(s, y)
