"""Comparing two variables' values a word at a time. The state must be `tracked`."""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.domains import (
    after,
    capacity,
    code,
    domain,
    end_word,
    find,
    is_interval,
    low_word,
    rank,
    width,
)
from sacgui.engine.kernel.routines.narrowing import keep_within, remove_marked
from sacgui.engine.kernel.routines.words import (
    bits,
    clear_bit,
    funnel,
    has_bit,
    highest,
    lowest,
    popcount,
    span,
)
from sacgui.engine.kernel.state import CONSECUTIVE, INCREASING, UNSORTED, State
from sacgui.engine.kernel.structs import Longs


@inline
def window(words: Longs, count: int, position: int) -> int:
    """The 64 bits from a position on. Outside the `count` words, there are none."""
    w = position >> 6
    low = words[w] if 0 <= w < count else 0
    high = words[w + 1] if 0 <= w + 1 < count else 0
    return funnel(high, low, position)


@routine
def matching_one_by_one(s: State, x: int, w: int, wanted: int, y: int, offset: int) -> int:
    if s.code_at[x] == s.code_at[y] and offset == 0:
        return int(wanted & domain(s, y)[w])
    found = 0
    if s.spacing[x] == INCREASING and s.spacing[y] != UNSORTED and popcount(wanted) > 4:
        # A domain with a few holes is consecutive in most of its words.
        a, count = 64 * w + lowest(wanted), highest(wanted) - lowest(wanted)
        start = code(s, x, a) + offset
        b = rank(s, y, start)
        even = code(s, x, a + count) + offset == start + count and b + count < capacity(s, y)
        if even and code(s, y, b + count) == start + count:
            return wanted & window(domain(s, y), width(s, y), b - lowest(wanted))
    if s.spacing[x] == CONSECUTIVE and s.spacing[y] == INCREASING:
        start = s.origin[x] + 64 * w + offset
        b = after(s, y, rank(s, y, start) - 1)
        while b >= 0 and code(s, y, b) < start + 64:
            found |= 1 << (code(s, y, b) - start)
            b = after(s, y, b)
            s.work += 8
        return found & wanted
    for bit in bits(wanted):
        found |= (find(s, y, code(s, x, 64 * w + bit) + offset) >= 0) << bit
        s.work += 8
    return found


@inline
def matching(s: State, x: int, w: int, wanted: int, y: int, offset: int) -> int:
    """Those of some bits of x's word w whose value, plus the offset, is a live value of y."""
    if s.spacing[x] | s.spacing[y]:
        return matching_one_by_one(s, x, w, wanted, y, offset)
    start = s.origin[x] + 64 * w + offset - s.origin[y]
    return wanted & window(domain(s, y), width(s, y), start)


@inline
def reach_start(s: State, x: int, y: int, offset: int) -> int:
    """The first word of x whose values, plus the offset, can reach y's."""
    if s.spacing[x] != CONSECUTIVE:
        return low_word(s, x)
    return max(low_word(s, x), (s.least[y] - offset - s.origin[x]) >> 6)


@inline
def reach_end(s: State, x: int, y: int, offset: int) -> int:
    if s.spacing[x] != CONSECUTIVE:
        return end_word(s, x)
    return min(end_word(s, x), ((s.most[y] - offset - s.origin[x]) >> 6) + 1)


@routine
def meets(s: State, x: int, y: int, offset: int) -> bool:
    """Whether some value of x, plus the offset, is a value of y."""
    s.work += 15
    if s.size[x] > s.size[y]:
        x, y, offset = y, x, -offset
    if s.size[x] == 1:
        return find(s, y, s.least[x] + offset) >= 0
    for w in range(reach_start(s, x, y, offset), reach_end(s, x, y, offset)):
        if matching(s, x, w, domain(s, x)[w], y, offset):
            return True
        s.work += 5
    return False


@routine
def keep_matching(s: State, x: int, y: int, offset: int, by: int) -> bool:
    """Keep the values of x that, plus the offset, are values of y."""
    s.work += 15
    if s.spacing[x] != UNSORTED:
        if not keep_within(s, x, s.least[y] - offset, s.most[y] - offset, by):
            return False
        if is_interval(s, y):
            return True
    for w in range(low_word(s, x), end_word(s, x)):
        s.marks[w] = matching(s, x, w, domain(s, x)[w], y, offset)
        s.work += 5
    return remove_marked(s, x, s.marks, -1, by)


@inline
def covers(s: State, y: int, x: int) -> bool:
    """Whether y has every integer from x's least to its greatest. That reads no word of either."""
    return bool(s.least[y] <= s.least[x] and s.most[x] <= s.most[y]) and is_interval(s, y)


@inline
def mark_live(s: State, x: int, marks: Longs) -> None:
    """Copy the words from `low_word` to `end_word`."""
    for w in range(low_word(s, x), end_word(s, x)):
        marks[w] = domain(s, x)[w]


@routine
def unmark_between(s: State, x: int, marks: Longs, low: int, high: int) -> None:
    low, high = max(low, s.low[x]), min(high, s.high[x])
    for w in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
        marks[w] &= ~span(w, low, high)
    s.work += 15


@routine
def unmark_shared(s: State, x: int, marks: Longs, y: int, offset: int) -> int:
    """Unmark the values of x that, plus the offset, are values of y. Returns how many."""
    s.work += 15
    if s.size[y] == 1:
        a = find(s, x, s.least[y] - offset)
        if a < 0 or not has_bit(marks, a):
            return 0
        clear_bit(marks, a)
        return 1
    count, start, end = 0, reach_start(s, x, y, offset), reach_end(s, x, y, offset)
    if s.spacing[x] | s.spacing[y]:
        for w in range(start, end):
            shared = matching_one_by_one(s, x, w, marks[w], y, offset) if marks[w] else 0
            marks[w] ^= shared
            count += popcount(shared)
        s.work += 5 * max(end - start, 0)
        return count
    position, words = s.origin[x] + offset - s.origin[y], domain(s, y)
    # Only the first and the last word can reach past y's, so those between go a vector at a time.
    for w in range(start, end, max(end - start - 1, 1)):
        shared = marks[w] & window(words, width(s, y), position + 64 * w)
        marks[w] ^= shared
        count += popcount(shared)
        s.work += 5
    for w in range(start + 1, end - 1):
        v = w + (position >> 6)
        shared = marks[w] & funnel(words[v + 1], words[v], position)
        marks[w] ^= shared
        count += popcount(shared)
    s.work += max(end - start - 2, 0)
    return count
