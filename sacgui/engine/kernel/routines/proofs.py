"""What a thread that grows branches keeps, and how it notes that values are proved."""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import bit_of, end_word, first, low_word
from sacgui.engine.kernel.routines.narrowing import discard
from sacgui.engine.kernel.routines.words import (
    clear_bit,
    copy,
    has_bit,
    popcount,
    publish,
    shift_down,
)
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs, Struct

ROOT_ONLY, GREEDY, GREEDY_DEFER_COSTLY, TO_SOLUTION, GREEDY_DEFER_SLOW, STRATEGIES = range(6)
"""How a branch goes on after its root.

- ROOT_ONLY: it does not. On a large domain, more values are then checked in nested ranges.
- GREEDY: it assigns more values that need a proof.
- GREEDY_DEFER_COSTLY: likewise, but thorough calls are made only at its end.
- TO_SOLUTION: with those calls deferred, it assigns every variable, then varies the solution.
- GREEDY_DEFER_SLOW: like GREEDY_DEFER_COSTLY, with the SLOW propagators deferred too.
"""

MAX_TODO_BIAS = 64

USUAL_REPAIRS = 3

MAX_FREED = 24
"""The most variables that are set free around one."""


class Branches(Struct):
    """A *branch* assigns a value, its *root*, then others. Its last domains are a *witness*, which
    proves every value that is alone in its domain."""

    main: Longs
    """This thread's copy of the main domains."""
    todo: Longs
    """The values that have no proof yet, laid out like the domains."""
    bounds_only: int
    """Whether `todo` holds only bounds. The value that replaces a refuted one is then added."""
    sharing: int
    others_todo: Longs
    """Whether other threads have values to prove, and those. This one clears any that it proves."""
    in_solution: Longs
    """The values that were found in a solution, whose proof no removal can break."""
    cursor: int
    """The word of `todo` in which to look for the next root."""
    next_roots: Ints
    """A stack of values that failed inside a branch, to be the next roots."""
    next_root_count: int
    suspicion: int
    """Rises when such a root fails, and falls when it passes. Few are stacked while it is low."""
    refuted: Ints
    """The values that have been found not to be SAC, in order."""
    refuted_count: int
    last_refuted: int
    """The variable of the last root, if that failed, or else -1."""
    range_credit: int
    """The values that ranges have refuted lately, less their cost, counted in failed roots.
    Ranges are tried only while this is not negative."""
    failure_work: int
    """What a root that fails has cost lately."""

    witnesses: Longs
    branch_work: Longs
    """A row of words for each, and the work that its branch took."""
    stored: int
    room: int
    """How many witnesses there are, and how many would fit."""
    repaired: int
    """How many of them have been brought into `main` since the last removals."""
    repair_work: int
    """What repairing one has cost lately, or a guess."""
    expected_repairs: int
    """How often a new one is likely to be repaired: not at all until a value has been refuted."""

    marks: Ints
    depth: int
    """The length of the trail after each assignment of the present branch."""
    deferred: Ints
    """A copy of the propagators whose calls the branch has deferred."""
    backtracked: int
    """Whether one of those calls failed, so that the branch lost its end."""
    strategies: int
    """How many of the strategies, from the first on, may be used."""
    strategy_work: Longs
    strategy_gain: Longs
    """What each strategy has cost lately, and sixteen times the values that it has proved."""
    strategy_total: Longs
    """All that each has ever cost."""
    random: int
    """The state of a generator of pseudo-random numbers."""

    solution: Ints
    solved: int
    """Each variable's position in the last solution; or, until there is one, the best guess."""
    todo_bias: int
    """Out of MAX_TODO_BIAS, how often TO_SOLUTION tries a value of `todo` before that position."""
    freed: Ints
    freed_count: int
    """The variables that are set free from it. The first is the one whose values are sought."""
    link: Ints
    """For each place in `freed`, another in the same tree, or itself."""
    visitor: Longs
    stamp: int
    """For each propagator, `stamp` plus the place of the first free variable that reached it."""

    steps_routine: Longs
    """For each kind of propagator, the address of its routine in `propagators/steps.py`, or 0."""
    difference: Longs
    differing: Ints
    differing_count: int
    """The values that one of two checks removed and the other did not, and their words."""
    paused_until: int
    """The work from which on an extrapolation may be tried."""

    checks: int
    started: int
    """The assignments and the branches made."""
    clock: Longs
    clock_offset: int
    """Where other threads read this one's clock, which is its state's work plus the offset."""


@inline
def publish_clock(s: State, b: Branches) -> None:
    publish(b.clock, s.work + b.clock_offset)


@routine
def note_refuted(s: State, b: Branches, value: int) -> None:
    """Take a value out of the main domains, which the state holds, ready to be propagated."""
    if s.wiped < 0 and has_bit(s.dom, bit_of(s, value)):
        b.refuted[b.refuted_count] = value
        b.refuted_count += 1
        b.expected_repairs = USUAL_REPAIRS
        discard(s, value)


@inline
def random_below(b: Branches, count: int) -> int:
    """A number below `count`."""
    b.random = b.random * 6364136223846793005 + 1442695040888963407
    return shift_down(b.random, 33) * count >> 31


@inline
def needs_proof(s: State, b: Branches, value: int) -> bool:
    return has_bit(b.todo, bit_of(s, value)) and has_bit(s.dom, bit_of(s, value))


@inline
def is_constrained(s: State, x: int) -> bool:
    return bool(s.first_watch[2 * x] < s.first_watch[2 * x + 2])


@routine
def mark_in_solution(s: State, b: Branches, x: int) -> int:
    """Note that each live value of a variable is in a solution. Returns how many were to do."""
    proved = 0
    for w in range(s.first_word[x] + low_word(s, x), s.first_word[x] + end_word(s, x)):
        proved += popcount(b.todo[w] & s.dom[w])
        b.todo[w] &= ~s.dom[w]
        b.others_todo[w] &= ~s.dom[w]
        b.in_solution[w] |= s.dom[w]
    s.work += 5 + 2 * (end_word(s, x) - low_word(s, x))
    return proved


@routine
def mark_proved_by(s: State, words: Longs, todo: Longs) -> int:
    """Clear from `todo` each value that is alone in its domain in `words`. Returns how many."""
    proved = 0
    s.work += s.words
    if s.words == s.variables:
        for w in range(s.words):
            alone = 0 if words[w] & (words[w] - 1) else words[w] & todo[w]
            todo[w] ^= alone
            proved += alone != 0
        return proved
    for x in range(s.declared):
        count = where = 0
        for w in range(s.first_word[x], s.first_word[x + 1]):
            count += popcount(words[w])
            where = w if words[w] else where
        if count == 1 and todo[where] & words[where]:
            todo[where] ^= words[where]
            proved += 1
    s.work += 2 * s.words
    return proved


@routine
def _mark_fixed_proved(s: State, b: Branches) -> int:
    """`mark_proved_by` on the state's domains, through the trail if that is short."""
    if 4 * s.top > s.words and not s.tracked:
        if b.sharing:
            mark_proved_by(s, s.dom, b.others_todo)
        return mark_proved_by(s, s.dom, b.todo)
    proved, count = 0, min(s.top, s.declared)
    for i in range(count):
        x = i if count < s.top else s.word_variable[s.trail_word[i]]
        if s.size[x] == 1:
            bit = 64 * s.first_word[x] + (s.low[x] if s.tracked else first(s, x))
            proved += has_bit(b.todo, bit)
            clear_bit(b.todo, bit)
            clear_bit(b.others_todo, bit)
    s.work += 4 * count
    return proved


@routine
def note_proof(s: State, b: Branches, root: int, cost: int) -> int:
    """The state's domains are a witness for a root. Returns how many values it proves."""
    clear_bit(b.todo, bit_of(s, root))
    proved = 1 + _mark_fixed_proved(s, b)
    # A witness that costs more to store and bring back than to find again is not stored.
    # Until a value has been refuted, it may well never be needed.
    upkeep = s.words * (12 if b.expected_repairs else 60) + 8 * s.variables * s.tracked
    if b.stored < b.room and cost > upkeep:
        copy(at(b.witnesses, b.stored * s.words), s.dom, s.words)
        b.branch_work[b.stored] = cost
        b.stored += 1
        s.work += 10 * s.words
    return proved
