"""Removing values. Each routine returns False if it empties the domain.

`by` is the propagator that removes them, or DECIDED.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, part, routine
from sacgui.engine.kernel.routines.domains import (
    after,
    before,
    bit_of,
    code,
    end_word,
    low_word,
    rank,
    scope_of,
    variable_of,
)
from sacgui.engine.kernel.routines.queues import mark_changed
from sacgui.engine.kernel.routines.words import highest, lowest, popcount, span
from sacgui.engine.kernel.state import CHANGED, DECIDED, FAILED, FIXED, LOWERED, RAISED, State
from sacgui.engine.kernel.structs import Ints, Longs


@inline
def push_side(s: State, subject: int, low: int, high: int) -> None:
    entry_ = part(s.side_trail, 4 * s.side_top, 4)
    entry_[0], entry_[1], entry_[2], entry_[3] = s.top, subject, low, high
    s.side_top += 1


@inline
def _take(s: State, word: int, gone: int, by: int) -> None:
    top = s.top
    s.dom[word] ^= gone
    s.trail_word[top] = word
    s.trail_gone[top] = gone
    s.trail_by[top] = by
    s.top = top + 1


@inline
def _shrink(s: State, x: int, count: int, by: int) -> bool:
    left = s.size[x] - count
    s.size[x] = left
    mark_changed(s, x, by)
    if left:
        return True
    s.wiped = x
    s.culprit = by
    return False


@inline
def _note_loss(s: State, x: int, lost: int, low: int, high: int) -> None:
    """A variable has lost some values, and these are its first and last position now."""
    events = RAISED * (low != s.low[x]) | LOWERED * (high != s.high[x])
    if events:
        push_side(s, x, s.low[x], s.high[x])
        s.low[x], s.high[x] = low, high
        s.least[x], s.most[x] = code(s, x, low), code(s, x, high)
    s.events[x] |= events | CHANGED | FIXED * (low == high)
    s.lost[x] |= lost
    s.work += 40


@routine
def track_loss(s: State, x: int, lost: int, start: int, end: int) -> None:
    """Note a loss that leaves some value, though none before `start` or after `end`."""
    _note_loss(s, x, lost, after(s, x, start - 1), before(s, x, end + 1))


@inline
def narrow(s: State, word: int, to_remove: int, by: int, tracked: bool) -> bool:
    """Remove some bits of a word. A caller that knows `s.tracked` saves the test."""
    gone = s.dom[word] & to_remove
    if not gone:
        return True
    x = s.word_variable[word]
    _take(s, word, gone, by)
    if not _shrink(s, x, popcount(gone), by):
        return False
    if tracked:
        # Unless the word is now empty, a bound that lay in it still does.
        left, start = s.dom[word], 64 * (word - s.first_word[x])
        if left:
            low = start + lowest(left) if s.low[x] >= start else s.low[x]
            high = start + highest(left) if s.high[x] < start + 64 else s.high[x]
            _note_loss(s, x, gone, low, high)
        else:
            track_loss(s, x, gone, s.low[x], s.high[x])
    return True


@routine
def remove_bits(s: State, word: int, to_remove: int, by: int) -> bool:
    """`narrow`, for callers that need no copy of their own."""
    return narrow(s, word, to_remove, by, s.tracked != 0)


@inline
def remove(s: State, x: int, position: int, by: int) -> bool:
    return remove_bits(s, s.first_word[x] + (position >> 6), 1 << (position & 63), by)


@inline
def remove_inner(s: State, x: int, position: int, by: int) -> None:
    """Remove a live value that lies strictly between the bounds of a tracked state."""
    _take(s, s.first_word[x] + (position >> 6), 1 << (position & 63), by)
    s.size[x] -= 1
    mark_changed(s, x, by)
    s.events[x] |= CHANGED
    s.lost[x] |= 1 << (position & 63)
    s.work += 25


@inline
def _finish(s: State, x: int, count: int, lost: int, start: int, end: int, by: int) -> bool:
    if not count:
        return True
    if not _shrink(s, x, count, by):
        return False
    if s.tracked:
        track_loss(s, x, lost, start, end)
    return True


@routine
def remove_between(s: State, x: int, low: int, high: int, by: int) -> bool:
    """Remove a range of positions, which may be empty or reach past the domain."""
    start, end = s.low[x], s.high[x]
    low, high, base, count, lost = max(low, start), min(high, end), s.first_word[x], 0, 0
    if low > high:
        return True
    if low >> 6 == high >> 6:
        s.work += 10 + ((high - low) >> 3)
        return narrow(s, base + (low >> 6), span(low >> 6, low, high), by, s.tracked != 0)
    for w in range(low >> 6, (high >> 6) + 1):
        gone = s.dom[base + w] & span(w, low, high)
        if gone:
            _take(s, base + w, gone, by)
            count += popcount(gone)
            lost |= gone
    s.work += 10 + ((high - low) >> 3)
    start, end = high + 1 if low == start else start, low - 1 if high == end else end
    return _finish(s, x, count, lost, start, end, by)


@routine
def remove_marked(s: State, x: int, marks: Longs, flip: int, by: int) -> bool:
    """Remove the marked positions; or, if `flip` is -1, the others.

    Only the marks from `low_word` to `end_word` are read.
    """
    base, count, lost = s.first_word[x], 0, 0
    for w in range(low_word(s, x), end_word(s, x)):
        gone = s.dom[base + w] & (marks[w] ^ flip)
        if gone:
            _take(s, base + w, gone, by)
            count += popcount(gone)
            lost |= gone
    s.work += 10 + 4 * (end_word(s, x) - low_word(s, x))
    return _finish(s, x, count, lost, s.low[x], s.high[x], by)


@routine
def fix(s: State, x: int, position: int, by: int) -> bool:
    base, count, lost = s.first_word[x], 0, 0
    for w in range(low_word(s, x), end_word(s, x)):
        gone = s.dom[base + w] & ~((w == position >> 6) << (position & 63))
        if gone:
            _take(s, base + w, gone, by)
            count += popcount(gone)
            lost |= gone
    s.work += 8 * (end_word(s, x) - low_word(s, x))
    return _finish(s, x, count, lost, position, position, by)


@inline
def at_least(s: State, x: int, number: int, by: int) -> bool:
    return number <= s.least[x] or remove_between(s, x, 0, rank(s, x, number) - 1, by)


@inline
def at_most(s: State, x: int, number: int, by: int) -> bool:
    return number >= s.most[x] or remove_between(s, x, rank(s, x, number + 1), s.high[x], by)


@routine
def keep_within(s: State, x: int, least: int, most: int, by: int) -> bool:
    return at_least(s, x, least, by) and at_most(s, x, most, by)


@inline
def keep_signed(s: State, x: int, sign: int, least: int, most: int, by: int) -> bool:
    """`keep_within`, on the values multiplied by 1 or -1."""
    return keep_within(s, x, least if sign > 0 else -most, most if sign > 0 else -least, by)


@routine
def fail(s: State, p: int) -> int:
    """A propagator has no solution left, so no value of its first variable has a support."""
    x = scope_of(s, p)[0]
    remove_between(s, x, 0, s.high[x], p)
    return FAILED


@entry
def assign(s: State, value: int) -> None:
    x = variable_of(s, value)
    fix(s, x, value - s.first_value[x], DECIDED)


@entry
def discard(s: State, value: int) -> None:
    x = variable_of(s, value)
    remove(s, x, value - s.first_value[x], DECIDED)


@routine
def discard_run(s: State, values: Ints, count: int) -> int:
    """Remove the first of some values, and those after it that rise within its word, in one entry
    of the trail. Returns how many they are."""
    first_bit, taken = bit_of(s, values[0]), 1
    word, gone = first_bit >> 6, 1 << (first_bit & 63)
    end = min(values[0] + 64 - (first_bit & 63), s.first_value[s.word_variable[word] + 1])
    while taken < count and values[taken - 1] < values[taken] < end:
        gone |= 1 << (first_bit + values[taken] - values[0] & 63)
        taken += 1
    remove_bits(s, word, gone, DECIDED)
    return taken


@entry
def discard_each(s: State, values: Ints, count: int) -> None:
    """Remove values, up to the first that empties a domain."""
    i = 0
    while i < count and s.wiped < 0:
        i += discard_run(s, at(values, i), count - i)


@entry
def restrict(s: State, words: Longs) -> None:
    """Intersect the domains with others, up to the first that becomes empty."""
    w = 0
    while w < s.words:
        if s.dom[w] & ~words[w]:
            x = s.word_variable[w]
            if not remove_marked(s, x, at(words, s.first_word[x]), -1, DECIDED):
                break
            w = s.first_word[x + 1] - 1
        w += 1
