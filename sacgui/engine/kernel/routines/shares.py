"""Which values need a proof, and which thread takes which of them."""

from sacgui.engine.kernel.dialect import entry, inline, routine
from sacgui.engine.kernel.routines.domains import first, last
from sacgui.engine.kernel.routines.proofs import Branches, is_constrained, random_below
from sacgui.engine.kernel.routines.team import TAKEN, Team, send
from sacgui.engine.kernel.routines.words import popcount, set_bit, shift_down
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Longs


@inline
def declared_words(s: State) -> int:
    return int(s.first_word[s.declared])


@entry
def count_alive(s: State, words: Longs) -> int:
    count = 0
    for w in range(declared_words(s)):
        count += popcount(words[w] & s.dom[w])
    return count


@entry
def mark_open_values(s: State, bounds_only: int, words: Longs) -> None:
    """The live values that need a check: not those that are alone, or in no constraint."""
    for x in range(s.declared):
        is_open = s.size[x] > 1 and is_constrained(s, x)
        for w in range(s.first_word[x], s.first_word[x + 1]):
            words[w] = s.dom[w] if is_open and not bounds_only else 0
        if is_open and bounds_only:
            set_bit(words, 64 * s.first_word[x] + first(s, x))
            set_bit(words, 64 * s.first_word[x] + last(s, x))


@routine
def keep_next_to_removed(s: State, before: Longs, words: Longs) -> None:
    """Keep the values whose neighbour in the domain has gone since the domains were `before`."""
    below = 0
    for w in range(declared_words(s)):
        gone, above = before[w] & ~s.dom[w], before[w + 1] & ~s.dom[w + 1]
        words[w] &= gone << 1 | shift_down(gone, 1) | shift_down(below, 63) | above << 63
        below = gone


@routine
def _take_part(s: State, b: Branches, index: int, parts: int) -> int:
    """Cut `others_todo` into runs of words with about as many values each, and take one."""
    total, before, taken = count_alive(s, b.others_todo), 0, 0
    for w in range(declared_words(s)):
        count = popcount(b.others_todo[w] & s.dom[w])
        b.todo[w] = 0
        if count and index * total <= (before + count // 2) * parts < (index + 1) * total:
            b.todo[w], b.others_todo[w] = b.others_todo[w], 0
            b.cursor = b.cursor if taken else w
            taken += count
        before += count
    return taken


@entry
def take_own_share(s: State, b: Branches, team: Team) -> None:
    """Every thread has the same values in `todo`, and leaves most of them to the others."""
    for w in range(declared_words(s)):
        team.unsent[w] = b.others_todo[w] = b.todo[w]
    _take_part(s, b, team.number, team.size)


@routine
def take_more(s: State, b: Branches, team: Team) -> int:
    """With its own share done, a thread takes the far half of another's. Returns how many."""
    others = max(team.size - 1, 1)
    taken = _take_part(s, b, 2 * random_below(b, others) + 1, 2 * others)
    if not taken:
        return _take_part(s, b, 0, 1)
    for w in range(declared_words(s)):
        if b.todo[w]:
            send(s, b, team, 2 * w + TAKEN, b.todo[w])
    return taken
