"""Checks the values of a large domain inside nested ranges, so that they share their propagation.

With x confined to a range, AC does most of what the check of each value in it would do. The checks
go on from there, and give the same domains as if they had started from the main ones.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.domains import after, before, capacity, value_at, width
from sacgui.engine.kernel.routines.extrapolation import extrapolate, forget_removals, note_removals
from sacgui.engine.kernel.routines.narrowing import remove_between
from sacgui.engine.kernel.routines.proofs import Branches, note_proof, publish_clock
from sacgui.engine.kernel.routines.propagate import assume, propagate
from sacgui.engine.kernel.routines.trail import undo
from sacgui.engine.kernel.routines.words import bits, poll
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, FAILED, State

MIN_WORDS = 4
"""A narrower domain has too little to share."""

_PARTS = 16

_PAUSE = 16
"""After an extrapolation that proves little, so many times its work goes to plain checks."""


_SHARE_AROUND = 256
"""Next to a value that fails, one word in so many of its domain is checked."""


@inline
def part_of(words: int) -> int:
    return (words + _PARTS - 1) // _PARTS


@inline
def _refute_bits(s: State, b: Branches, word: int, failed: int) -> None:
    b.main[word] ^= failed
    for bit in bits(failed):
        b.refuted[b.refuted_count] = value_at(s, word, bit)
        b.refuted_count += 1


@routine
def _check_word(s: State, b: Branches, word: int, limit: int) -> int:
    mark, proved, noted = s.top, 0, -2
    for bit in bits(b.todo[word] & b.main[word] & s.dom[word]):
        if s.work > limit or poll(s.stop):
            break
        if not b.todo[word] >> bit & 1:
            continue
        start, value = s.work, value_at(s, word, bit)
        b.checks += 1
        publish_clock(s, b)
        status = assume(s, value)
        if status == FAILED:
            _refute_bits(s, b, word, 1 << bit)
        elif status == CONSISTENT and not poll(s.stop):
            proved += note_proof(s, b, value, s.work - start)
            if noted == bit - 1:
                start = s.work
                note_removals(s, b, mark)
                gained = extrapolate(s, b)
                b.paused_until = s.work + _PAUSE * (s.work - start) * (gained < 4)
                proved += gained
            elif s.work >= b.paused_until:
                forget_removals(b)
                note_removals(s, b, mark)
                noted = bit
        undo(s, mark)
    return proved


@routine
def check_in_parts(
    s: State, b: Branches, x: int, begin: int, end: int, step: int, limit: int
) -> int:
    """Check the values of `todo` in some words of a variable, confined to `step` words at a time.

    Those that fail leave `main`, but not the state's domains. Returns how many were proved.
    """
    mark, proved = s.top, 0
    for low in range(begin, end, step):
        high, wanted = min(low + step, end), 0
        for w in range(low, high):
            wanted |= b.todo[w] & b.main[w] & s.dom[w]
        s.work += 2 + high - low
        if s.work > limit or poll(s.stop):
            break
        if wanted:
            b.checks += 1
            remove_between(s, x, 0, 64 * (low - s.first_word[x]) - 1, DECIDED)
            remove_between(s, x, 64 * (high - s.first_word[x]), capacity(s, x), DECIDED)
            status = propagate(s)
            for w in range(low, high):
                _refute_bits(
                    s, b, w, b.todo[w] & b.main[w] & (-1 if status == FAILED else ~s.dom[w])
                )
            if status == CONSISTENT and high - low == 1:
                proved += _check_word(s, b, low, limit)
            elif status == CONSISTENT:
                proved += check_in_parts(s, b, x, low, high, part_of(high - low), limit)
            undo(s, mark)
    return proved


@routine
def check_around(s: State, b: Branches, x: int, position: int) -> None:
    """In a very large domain, check the live values on each side of one that has failed.

    They may fail now even if they have passed before. Finding that out for one value at a time
    would cost a pass over the whole domain for each.
    """
    reach = width(s, x) // _SHARE_AROUND
    for side in range(2 if reach else 0):
        near = after(s, x, position) if side else before(s, x, position)
        if near >= 0:
            begin = s.first_word[x] + max((near >> 6) - reach * (1 - side), 0)
            end = min(s.first_word[x] + (near >> 6) + reach * side + 1, s.first_word[x + 1])
            for w in range(begin, end):
                b.todo[w] |= b.main[w] & ~b.in_solution[w]
            check_in_parts(s, b, x, begin, end, end - begin, s.work + _PARTS * b.failure_work)
