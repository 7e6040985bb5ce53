"""Caches what wide propagators remove, since singleton checks often give them the same domains.

What a call removes depends only on the layout and on the domains of the scope, so propagators that
share a layout share their records. They also share a *credit*: the work that cache hits have saved
them, less the cost of their lookups. While that is negative, they are called with no lookup.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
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
from sacgui.engine.kernel.routines.narrowing import fail, remove_bits, remove_marked
from sacgui.engine.kernel.routines.words import poll, shift_down
from sacgui.engine.kernel.state import FAILED, State
from sacgui.engine.kernel.structs import Longs

RECORD_WORDS = 2**16
INDEX_BITS = 13

_PROPAGATOR, _THOROUGH, _STATUS, _COST, _NARROWED, _HEADER = range(6)
"""A record has these cells, then the domains before the call and, if it narrowed any, after it."""

_MOST_WORDS = 2**11

_MIXER = -7046029254386353131

_MAX_CREDIT = 512
"""The credit is capped at the cost of this many lookups."""

_BURST = 8000
"""A lookup can only find what other lookups have recorded, so credit is saved up and spent in
bursts of this much."""


@entry
def assign_cache_groups(s: State, uncached_kind: int) -> None:
    """Give each wide propagator the group of the first with its layout, or -1 for none."""
    for p in range(s.binaries, s.propagators):
        slot = shift_down(s.data_at[p] * _MIXER, 64 - INDEX_BITS)
        other = s.record_at[slot] - 1
        if other < 0 or s.data_at[other] != s.data_at[p] or s.kind[other] != s.kind[p]:
            other, s.record_at[slot] = p, p + 1
        s.cache_group[p] = -1 if s.kind[p] == uncached_kind else other
        s.cache_credit[p] = -1
    _forget_records(s)


@routine
def _forget_records(s: State) -> None:
    for i in range(2**INDEX_BITS):
        s.record_at[i] = 0
    s.recorded = 0


@inline
def _lookup_cost(words: int) -> int:
    return 80 + 6 * words


@inline
def _credit_for_call(s: State, p: int, work: int) -> int:
    """What a real call adds to the credit: an eighth of what a hit would have saved, roughly."""
    return max(work - 2 * _lookup_cost(arity(s, p)), 0) >> 3


@inline
def call_directly(s: State, p: int) -> int:
    return call_propagator(s.routine[s.kind[p]], s, p, layout_of(s, p))


@inline
def _write_domains(s: State, p: int, words: Longs) -> int:
    """A wide domain is written as its first and last live word's places, then those between.

    Returns how many words that takes, or 0 if they are too many.
    """
    scope, count = scope_of(s, p), 0
    for i in range(arity(s, p) if arity(s, p) <= _MOST_WORDS else 0):
        x = scope[i]
        if width(s, x) == 1:
            words[count] = s.dom[s.first_word[x]]
            count += 1
            continue
        if count + end_word(s, x) - low_word(s, x) + arity(s, p) - i > _MOST_WORDS:
            return 0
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
        x, narrowed = scope[i], 0
        if width(s, x) == 1:
            if not replaying:
                after[k] = s.dom[s.first_word[x]]
            elif before[k] != after[k]:
                remove_bits(s, s.first_word[x], ~after[k], p)
            k += 1
            continue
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
def call_through_cache(s: State, p: int, group: int) -> int:
    if s.recorded + 2 * (_HEADER + _MOST_WORDS) > RECORD_WORDS:
        _forget_records(s)
    # Word 0 stays unused, so that it can mean that there is no record.
    new = at(s.records, s.recorded + 1)
    words = at(new, _HEADER)
    count, key = _write_domains(s, p, words), 2 * s.data_at[p] + s.thorough
    for k in range(count):
        # No term waits for the one before, so LLVM takes several at once.
        mixed = (words[k] + k * _MIXER) * _MIXER
        key += mixed ^ shift_down(mixed, 32)
    key = shift_down((key ^ shift_down(key, 29)) * _MIXER, 64 - INDEX_BITS)
    lookup_cost = _lookup_cost(count if count else _MOST_WORDS)
    s.work += lookup_cost
    record = at(s.records, s.record_at[key])
    if count and s.record_at[key] and _matches(s, p, record, words, count):
        s.cache_credit[group] = min(
            s.cache_credit[group] + record[_COST] - lookup_cost, _MAX_CREDIT * lookup_cost
        )
        if record[_STATUS] == FAILED:
            return fail(s, p)
        if record[_NARROWED]:
            s.cache_credit[group] -= lookup_cost >> 1
            _replay_or_record(s, p, words, at(record, _HEADER + count), True)
        return int(record[_STATUS])
    start, mark = s.work, s.top
    status = call_directly(s, p)
    s.cache_credit[group] += _credit_for_call(s, p, s.work - start) - lookup_cost
    if count and not poll(s.stop):
        new[_PROPAGATOR], new[_THOROUGH], new[_STATUS] = p, s.thorough, status
        new[_NARROWED] = s.top != mark and status != FAILED
        new[_COST] = s.work - start - 50 * (s.top - mark)
        if new[_NARROWED]:
            s.cache_credit[group] -= lookup_cost >> 1
            _replay_or_record(s, p, words, at(words, count), False)
        s.record_at[key] = s.recorded + 1
        s.recorded += _HEADER + count * (1 + new[_NARROWED])
    return status


@inline
def call(s: State, p: int) -> int:
    """Run a wide propagator, or repeat its cached removals on the same domains."""
    if not s.caching or s.for_arc or s.cache_group[p] < 0:
        return call_directly(s, p)
    group, start = s.cache_group[p], s.work
    if s.cache_credit[group] >= 0:
        status = call_through_cache(s, p, group)
        s.cache_credit[group] -= _BURST * (s.cache_credit[group] < 0)
    else:
        status = call_directly(s, p)
        s.cache_credit[group] += _credit_for_call(s, p, s.work - start)
        s.cache_credit[group] += _BURST * (s.cache_credit[group] >= 0)
    return status
