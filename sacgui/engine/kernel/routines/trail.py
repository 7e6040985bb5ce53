"""Going back: the trail, and replacing all the domains."""

from sacgui.engine.kernel.dialect import at, entry, inline, part, routine
from sacgui.engine.kernel.routines.domains import code, domain, value_at, width
from sacgui.engine.kernel.routines.narrowing import push_side
from sacgui.engine.kernel.routines.queues import clear_queues
from sacgui.engine.kernel.routines.words import bits, copy, highest, lowest, popcount
from sacgui.engine.kernel.state import DECIDED, INACTIVE, OFF, State
from sacgui.engine.kernel.structs import Ints, Longs


@inline
def deactivate(s: State, p: int) -> None:
    """An entailed propagator is not queued again until an `undo` goes back past this point."""
    if s.on_agenda[s.arcs + p] == OFF:
        s.on_agenda[s.arcs + p] = INACTIVE
        push_side(s, ~p, 0, 0)


@entry
def undo(s: State, mark: int) -> None:
    """Put back what was removed since the trail was `mark` long."""
    for i in range(mark, s.top):
        word, gone = s.trail_word[i], s.trail_gone[i]
        s.dom[word] |= gone
        s.size[s.word_variable[word]] += popcount(gone)
    s.work += 3 * (s.top - mark) * s.tracked
    while s.side_top and s.side_trail[4 * s.side_top - 4] > mark:
        s.side_top -= 1
        entry_ = part(s.side_trail, 4 * s.side_top, 4)
        x = entry_[1]
        if x < 0:
            s.on_agenda[s.arcs + ~x] = OFF
        else:
            s.low[x], s.high[x] = entry_[2], entry_[3]
            s.least[x], s.most[x] = code(s, x, entry_[2]), code(s, x, entry_[3])
        s.work += 10
    s.top = mark
    s.wiped = -1
    clear_queues(s)


@routine
def forget_trail(s: State) -> None:
    """Start a new trail from the present domains, with the entailed propagators active again."""
    for i in range(s.side_top):
        if s.side_trail[4 * i + 1] < 0:
            s.on_agenda[s.arcs + ~s.side_trail[4 * i + 1]] = OFF
    s.top = s.side_top = 0
    undo(s, 0)


@routine
def recount(s: State, x: int) -> None:
    """Work out a variable's size and bounds after its words were written directly."""
    words, count, low, high = domain(s, x), 0, 0, width(s, x) - 1
    while low < high and not words[low]:
        low += 1
    while low < high and not words[high]:
        high -= 1
    for w in range(low, high + 1):
        count += popcount(words[w])
    low, high = 64 * low + lowest(words[low]), 64 * high + highest(words[high])
    s.size[x] = count
    if s.tracked and count:
        s.low[x], s.high[x] = low, high
        s.least[x], s.most[x] = code(s, x, low), code(s, x, high)
    s.work += 10 + 2 * width(s, x)


@entry
def load_domains(s: State, words: Longs) -> None:
    """Replace the domains by arc consistent ones, and start a new trail."""
    if s.words == s.variables and not s.tracked:
        for w in range(s.words):
            s.dom[w] = words[w]
            s.size[w] = popcount(words[w])
    else:
        w = 0
        while w < s.words:
            if s.dom[w] != words[w]:
                x = s.word_variable[w]
                copy(at(s.dom, w), at(words, w), s.first_word[x + 1] - w)
                recount(s, x)
                w = s.first_word[x + 1] - 1
            w += 1
    s.work += s.words
    forget_trail(s)


@entry
def list_removals(s: State, mark: int, room: int, values: Ints, by: Ints) -> int:
    """The declared values removed from `mark` on, in order, each with its constraint or DECIDED.

    Lists the entries that fit, puts their count in the last cell, and returns the next mark.
    """
    count = 0
    while mark < s.top and count + popcount(s.trail_gone[mark]) < room:
        word, p = s.trail_word[mark], s.trail_by[mark]
        if s.word_variable[word] < s.declared:
            for bit in bits(s.trail_gone[mark]):
                values[count] = value_at(s, word, bit)
                by[count] = s.owner[p] if p >= 0 else DECIDED
                count += 1
        mark += 1
    values[room - 1] = count
    return mark


@entry
def list_ranges(s: State, mark: int, room: int, first: Ints, length: Ints, by: Ints) -> int:
    """`list_removals`, with consecutive values that one constraint removed joined into a range."""
    count = 0
    while mark < s.top and count + 32 < room:
        word, p = s.trail_word[mark], s.trail_by[mark]
        gone = s.trail_gone[mark] if s.word_variable[word] < s.declared else 0
        owner = s.owner[p] if p >= 0 else DECIDED
        while gone:
            rest = gone & gone + (gone & -gone)  # The carry clears the lowest run of bits.
            value = value_at(s, word, lowest(gone))
            if not count or first[count - 1] + length[count - 1] != value or by[count - 1] != owner:
                first[count], length[count], by[count] = value, 0, owner
                count += 1
            length[count - 1] += popcount(gone ^ rest)
            gone = rest
        mark += 1
    first[room - 1] = count
    return mark
