"""Checks the values of a large domain inside nested ranges, so that they share their propagation.

With x confined to a range, AC does most of what the check of each value in it would do. The checks
go on from there, and give the same domains as if they had started from the main ones.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.routines.domains import capacity, value_at
from sacgui.engine.kernel.routines.narrowing import remove_between
from sacgui.engine.kernel.routines.proofs import Branches, note_proof, publish_clock
from sacgui.engine.kernel.routines.propagate import assume, propagate
from sacgui.engine.kernel.routines.trail import undo
from sacgui.engine.kernel.routines.words import bits, poll
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, FAILED, State

MIN_WORDS = 4
"""A narrower domain has too little to share."""

_PARTS = 16


@inline
def _refute_bits(s: State, b: Branches, word: int, failed: int) -> None:
    b.main[word] ^= failed
    for bit in bits(failed):
        b.refuted[b.refuted_count] = value_at(s, word, bit)
        b.refuted_count += 1


@routine
def _check_word(s: State, b: Branches, word: int, limit: int) -> int:
    mark, proved = s.top, 0
    for bit in bits(b.todo[word] & s.dom[word]):
        if s.work > limit or poll(s.stop):
            break
        start, value = s.work, value_at(s, word, bit)
        b.checks += 1
        publish_clock(s, b)
        status = assume(s, value)
        if status == FAILED:
            _refute_bits(s, b, word, 1 << bit)
        elif status == CONSISTENT and not poll(s.stop):
            proved += note_proof(s, b, value, s.work - start)
        undo(s, mark)
    return proved


@routine
def check_in_parts(s: State, b: Branches, x: int, begin: int, end: int, limit: int) -> int:
    """Check the values of `todo` in some words of a variable, which has no values outside them.

    Those that fail leave `main`, but not the state's domains. Returns how many were proved.
    """
    if end - begin == 1:
        return _check_word(s, b, begin, limit)
    mark, proved, step = s.top, 0, (end - begin + _PARTS - 1) // _PARTS
    for low in range(begin, end, step):
        high, wanted = min(low + step, end), 0
        for w in range(low, high):
            wanted |= b.todo[w] & s.dom[w]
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
            if status == CONSISTENT:
                proved += check_in_parts(s, b, x, low, high, limit)
            undo(s, mark)
    return proved
