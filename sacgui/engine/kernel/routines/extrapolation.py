"""Proves a whole range of values from the checks of its first two.

The checks of x = 500 and x = 501 mostly leave the same domains, but for a few edges that have moved
by one. Moving those on gives domains for x = 502, 503 and so on. Each propagator says for how many
steps it would remove nothing from them, and up to there they are witnesses. Only the second check
is relied on: the first just suggests the speeds.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import call_propagator
from sacgui.engine.kernel.routines.domains import domain, layout_of, width
from sacgui.engine.kernel.routines.edges import (
    NEXT,
    PLACE,
    SPEED,
    VARIABLE,
    edge,
    run_length,
    speed_at,
    steps_to_edge,
)
from sacgui.engine.kernel.routines.overlaps import window
from sacgui.engine.kernel.routines.proofs import MAX_FREED, Branches
from sacgui.engine.kernel.routines.words import bits, poll, popcount, span
from sacgui.engine.kernel.state import CONSECUTIVE, INACTIVE, State

MAX_EDGES = 512

_FIRST_LIMIT = 256
"""Looking far ahead takes long, so the limit on the steps starts here and grows."""


@entry
def note_removals(s: State, b: Branches, mark: int) -> None:
    """After two checks from one mark, `difference` holds the values that just one removed."""
    for i in range(mark, s.top):
        word = s.trail_word[i]
        if not b.difference[word]:
            b.differing[b.differing_count] = word
            b.differing_count += 1
        b.difference[word] ^= s.trail_gone[i]
    s.work += 6 * (s.top - mark)


@routine
def forget_removals(b: Branches) -> None:
    for i in range(b.differing_count):
        b.difference[b.differing[i]] = 0
    b.differing_count = 0


@routine
def _find_edges(s: State, b: Branches, growing: bool) -> bool:
    """List an edge for each value that differs. False if one is not explained that way."""
    s.edge_count = 0
    for i in range(b.differing_count):
        word = b.differing[i]
        x = s.word_variable[word]
        for bit in bits(b.difference[word] & (-1 if growing or s.size[x] == 1 else ~s.dom[word])):
            a = 64 * (word - s.first_word[x]) + bit
            # Three bits, for the value and its neighbours. Each is set where that was like it.
            now = window(domain(s, x), width(s, x), a - 1)
            now ^= (now >> 1 & 1) - 1
            earlier = now ^ window(at(b.difference, s.first_word[x]), width(s, x), a - 1)
            speed = 1 if earlier & 1 and not now & 4 else -1 if earlier & 4 and not now & 1 else 0
            if not speed or s.spacing[x] != CONSECUTIVE or s.edge_count == MAX_EDGES:
                return False
            place = s.origin[x] + a + (speed > 0)
            if not speed_at(s, x, place):
                s.edge_count += 1
                new = edge(s, s.edge_count)
                new[VARIABLE], new[PLACE], new[SPEED], new[NEXT] = x, place, speed, s.first_edge[x]
                s.first_edge[x] = s.edge_count
            s.work += 30
    return True


@routine
def _steps_of_domains(s: State, b: Branches, limit: int) -> int:
    """While each domain keeps its runs, stays in the main one, and is fixed only if it is now."""
    for number in range(1, s.edge_count + 1):
        x, place, speed = edge(s, number)[VARIABLE], edge(s, number)[PLACE], edge(s, number)[SPEED]
        main, ahead = at(b.main, s.first_word[x]), place - s.origin[x] - (speed < 0)
        if s.size[x] == 1 and speed_at(s, x, s.least[x]) != speed_at(s, x, s.least[x] + 1):
            return 0
        if not window(main, width(s, x), ahead) & 1:
            return 0
        limit = run_length(s, main, width(s, x), ahead, speed, limit)
        limit = steps_to_edge(s, x, place, speed, 1, limit)
    return limit


@routine
def _steps_of_propagators(s: State, b: Branches, limit: int) -> int:
    """While no propagator would remove a value. Those entailed in the main domains never will."""
    b.stamp += MAX_FREED
    for i in range(s.side_top):
        if s.side_trail[4 * i + 1] < 0:
            b.visitor[~s.side_trail[4 * i + 1]] = b.stamp
    s.work += 2 * s.side_top
    for number in range(1, s.edge_count + 1):
        x = edge(s, number)[VARIABLE]
        for i in range(s.first_watch[2 * x], s.first_watch[2 * x + 2]):
            p = s.arc_propagator[s.watch[i]]
            active = b.visitor[p] < b.stamp and s.on_agenda[s.arcs + p] != INACTIVE
            if active or b.visitor[p] == b.stamp:
                address = b.steps_routine[s.kind[p]] if p >= s.binaries else 0
                if not (address and limit) or poll(s.stop):
                    return 0
                b.visitor[p], s.step_limit = b.stamp + 1, limit
                limit = call_propagator(address, s, p, layout_of(s, p))
            s.work += 5
    return limit


@inline
def _mark_proved(s: State, b: Branches, x: int, low: int, high: int) -> int:
    proved, base = 0, s.first_word[x]
    for w in range(low >> 6, (high >> 6) + 1):
        proved += popcount(b.todo[base + w] & span(w, low, high))
        b.todo[base + w] &= ~span(w, low, high)
        b.others_todo[base + w] &= ~span(w, low, high)
    s.work += 10 + ((high - low) >> 4)
    return proved


@routine
def _prove(s: State, b: Branches, growing: bool) -> int:
    limit = steps = _FIRST_LIMIT >> 4 if _find_edges(s, b, growing) else 0
    while steps and steps == limit:
        limit <<= 4
        steps = _steps_of_propagators(s, b, _steps_of_domains(s, b, limit))
    proved = 0
    for number in range(1, s.edge_count + 1):
        x, move = edge(s, number)[VARIABLE], steps * edge(s, number)[SPEED]
        if move and s.size[x] == 1 and s.first_edge[x]:
            proved += _mark_proved(s, b, x, s.low[x] + min(move, 0), s.low[x] + max(move, 0))
        s.first_edge[x] = 0
    return proved


@entry
def extrapolate(s: State, b: Branches) -> int:
    """Call this in the second check, with the removals of both noted. Returns how many values
    are proved. A witness need not have every value that it could, so where letting the domains
    grow proves nothing, they are only let shrink."""
    proved = _prove(s, b, True) or _prove(s, b, False)
    forget_removals(b)
    return proved
