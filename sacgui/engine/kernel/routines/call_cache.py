"""Caches what wide propagators remove, since singleton checks often give them the same domains.

What a call removes depends only on the layout and on the domains of the scope, so propagators that
share a layout share their records. A propagator's *credit* is the work that cache hits have saved
it, less the cost of its lookups. While that is negative, it is called with no lookup.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import call_propagator
from sacgui.engine.kernel.routines.domains import (
    arity,
    domain,
    end_word,
    layout_of,
    low_word,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import fail, remove_marked
from sacgui.engine.kernel.routines.words import poll, rotate, shift_down
from sacgui.engine.kernel.state import FAILED, State
from sacgui.engine.kernel.structs import Longs

RECORD_WORDS = 2**18
INDEX_BITS = 15

_PROPAGATOR, _THOROUGH, _STATUS, _COST, _NARROWED, _HEADER = range(6)
"""A record has these cells, then the domains before the call and, if it narrowed any, after it."""

_MOST_WORDS = 2**11

_MISS_SHIFT = 5
"""Each real call adds its work, shifted down so many bits, to the credit. So lookups that miss
cost at most 1/32 of a propagator's work."""

_MAX_CREDIT = 256
"""The credit is capped at the cost of this many lookups."""


@inline
def call_directly(s: State, p: int) -> int:
    return call_propagator(s.routine[s.kind[p]], s, p, layout_of(s, p))


@inline
def _write_domains(s: State, p: int, words: Longs) -> int:
    """A wide domain is written as its first and last live word's places, then those between.

    Returns how many words that takes, or 0 if they are too many.
    """
    scope, count = scope_of(s, p), 0
    for i in range(arity(s, p)):
        x = scope[i]
        if count + end_word(s, x) - low_word(s, x) >= _MOST_WORDS:
            return 0
        if width(s, x) > 1:
            words[count] = low_word(s, x) << 32 | end_word(s, x)
            count += 1
        for w in range(low_word(s, x), end_word(s, x)):
            words[count] = domain(s, x)[w]
            count += 1
    return count


@inline
def _matches(s: State, p: int, record: Longs, words: Longs, count: int) -> bool:
    other = record[_PROPAGATOR]
    if s.data_at[other] != s.data_at[p] or record[_THOROUGH] != s.thorough:
        return False
    if s.kind[other] != s.kind[p] or arity(s, other) != arity(s, p):
        return False
    differs = 0
    for i in range(arity(s, p) if other != p else 0):
        differs |= s.code_at[scope_of(s, p)[i]] ^ s.code_at[scope_of(s, other)[i]]
    for k in range(count):
        differs |= record[_HEADER + k] ^ words[k]
    return not differs


@routine
def _replay_or_record(s: State, p: int, before: Longs, after: Longs, replaying: bool) -> None:
    """Narrow the domains to `after`, which is laid out like `before`; or else write it."""
    scope, k = scope_of(s, p), 0
    for i in range(arity(s, p)):
        x, start, end, narrowed = scope[i], 0, 1, 0
        if width(s, x) > 1:
            start, end = before[k] >> 32, before[k] & (2**32 - 1)
            k += 1
        for w in range(start, end):
            if replaying:
                s.marks[w] = after[k]
                narrowed |= before[k] ^ after[k]
            else:
                after[k] = domain(s, x)[w]
            k += 1
        if narrowed:
            remove_marked(s, x, s.marks, -1, p)


@routine
def call_through_cache(s: State, p: int) -> int:
    if s.recorded + 2 * (_HEADER + _MOST_WORDS) > RECORD_WORDS:
        for i in range(2**INDEX_BITS):
            s.record_at[i] = 0
        s.recorded = 0
    # Word 0 stays unused, so that it can mean that there is no record.
    new = at(s.records, s.recorded + 1)
    words = at(new, _HEADER)
    count, key = _write_domains(s, p, words), 2 * s.data_at[p] + s.thorough
    for k in range(count):
        key = (rotate(key, 29) ^ words[k]) * -7046029254386353131
    key, lookup_cost = shift_down(key, 64 - INDEX_BITS), 40 + 8 * (count if count else _MOST_WORDS)
    s.work += lookup_cost
    record = at(s.records, s.record_at[key])
    if count and s.record_at[key] and _matches(s, p, record, words, count):
        s.cache_credit[p] = min(
            s.cache_credit[p] + record[_COST] - lookup_cost, _MAX_CREDIT * lookup_cost
        )
        if record[_STATUS] == FAILED:
            return fail(s, p)
        if record[_NARROWED]:
            _replay_or_record(s, p, words, at(record, _HEADER + count), True)
        return int(record[_STATUS])
    start, mark = s.work, s.top
    status = call_directly(s, p)
    s.cache_credit[p] += ((s.work - start) >> _MISS_SHIFT) - lookup_cost
    if count and not poll(s.stop):
        new[_PROPAGATOR], new[_THOROUGH], new[_STATUS] = p, s.thorough, status
        new[_NARROWED] = s.top != mark and status != FAILED
        new[_COST] = s.work - start - 50 * (s.top - mark)
        if new[_NARROWED]:
            _replay_or_record(s, p, words, at(words, count), False)
        s.record_at[key] = s.recorded + 1
        s.recorded += _HEADER + count * (1 + new[_NARROWED])
    return status


@inline
def call(s: State, p: int) -> int:
    """Run a wide propagator, or repeat its cached removals on the same domains."""
    if not s.caching or s.for_arc:
        return call_directly(s, p)
    if s.cache_credit[p] >= 0:
        return call_through_cache(s, p)
    start = s.work
    status = call_directly(s, p)
    s.cache_credit[p] += (s.work - start) >> _MISS_SHIFT
    return status
