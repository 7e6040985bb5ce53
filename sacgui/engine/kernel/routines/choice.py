"""Variable orderings, and SAC3's pending list."""

from sacgui.engine.kernel.dialect import entry, routine
from sacgui.engine.kernel.routines.domains import (
    arity,
    bit_of,
    first,
    is_alive,
    scope_of,
    value_at,
)
from sacgui.engine.kernel.routines.words import bits, clear_bit, has_bit, set_bit
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs, Struct

# In the orders of `options.HEURISTICS` and `options.ORDERINGS`.
LIFO, FIFO, BY_WEIGHT = range(3)
DOM_WDEG, DOM_DEG, DOM, LEXICAL = range(4)


class PendingList(Struct):
    """The values that SAC3 has still to check: a ring in order of age, closed by `end`."""

    end: int
    """The number of values, which stands for no value."""
    older: Ints
    younger: Ints
    """Each value's neighbours in the ring."""
    age: Longs
    clock: int
    """When each value was added, and how many have been."""
    taken: int
    """How many times one has been asked for."""
    bits: Longs
    """The pending values, laid out like the domains."""
    cursor: int
    """Along a branch, the values before this one are known to be dead."""


@routine
def _degree(s: State, x: int, ordering: int) -> int:
    """For dom/wdeg, the weights of the propagators that have another variable left to choose."""
    begin, end = s.first_watch[2 * x], s.first_watch[2 * x + 2]
    if ordering != DOM_WDEG:
        return 1 if ordering == DOM else int(end - begin)
    total = 0
    for i in range(begin, s.first_watch[2 * x + 1]):
        total += s.weight[s.watch[i] >> 1] * (s.size[s.scope[s.watch[i] ^ 1]] > 1)
    for i in range(s.first_watch[2 * x + 1], end):
        p = s.arc_propagator[s.watch[i]]
        for k in range(arity(s, p)):
            if scope_of(s, p)[k] != x and s.size[scope_of(s, p)[k]] > 1:
                total += s.weight[p]
                break
    return total


@entry
def choose_variable(s: State, ordering: int, candidates: Longs, least_size: int) -> int:
    """The best variable that has a live value among `candidates`, or -1."""
    best, best_size, best_degree = -1, 1, 0
    for x in range(s.declared):
        eligible = 0
        for w in range(s.first_word[x], s.first_word[x + 1]):
            eligible |= s.dom[w] & candidates[w]
        if eligible and s.size[x] >= least_size:
            if ordering == LEXICAL:
                return x
            degree = _degree(s, x, ordering)
            if best < 0 or s.size[x] * best_degree < best_size * degree:
                best, best_size, best_degree = x, s.size[x], degree
    return best


@entry
def first_value(s: State, x: int) -> int:
    return int(s.first_value[x] + first(s, x))


@entry
def push_one_pending(s: State, pending: PendingList, value: int) -> None:
    if not has_bit(pending.bits, bit_of(s, value)):
        set_bit(pending.bits, bit_of(s, value))
        youngest = pending.older[pending.end]
        pending.younger[youngest] = pending.older[pending.end] = value
        pending.older[value], pending.younger[value] = youngest, pending.end
        pending.clock += 1
        pending.age[value] = pending.clock


@entry
def push_pending(s: State, pending: PendingList, values: Ints, count: int) -> None:
    for i in range(count):
        push_one_pending(s, pending, values[i])


@entry
def drop_pending(s: State, pending: PendingList, begin: int, end: int) -> None:
    for value in range(begin, end):
        if has_bit(pending.bits, bit_of(s, value)):
            clear_bit(pending.bits, bit_of(s, value))
            pending.cursor = pending.end if pending.cursor == value else pending.cursor
            pending.younger[pending.older[value]] = pending.younger[value]
            pending.older[pending.younger[value]] = pending.older[value]


@entry
def take_pending(s: State, pending: PendingList, heuristic: int) -> int:
    """Remove and return a live pending value, or -1."""
    value = -1
    pending.taken += 1
    if heuristic == BY_WEIGHT:
        x = choose_variable(s, DOM_WDEG, pending.bits, 1)
        if x < 0:
            return -1
        for w in range(s.first_word[x], s.first_word[x + 1]):
            for bit in bits(s.dom[w] & pending.bits[w]):
                other = value_at(s, w, bit)
                if value < 0 or pending.age[other] > pending.age[value]:
                    value = other
    else:
        onward = pending.older if heuristic == LIFO else pending.younger
        value = onward[pending.cursor]
        while value != pending.end and not is_alive(s, value):
            pending.cursor = value
            value = onward[value]
        if value == pending.end:
            return -1
    drop_pending(s, pending, value, value + 1)
    return value
