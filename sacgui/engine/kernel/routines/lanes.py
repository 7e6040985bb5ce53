"""Runs 512 singleton checks at once, one in each bit of a vector.

It handles binary constraints, and tables that list their tuples. The state's domains are the main
ones: they only say which values are worth looking at.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import (
    bit_of,
    capacity,
    domain,
    first,
    value_at,
    variable_of,
    width,
)
from sacgui.engine.kernel.routines.queues import (
    clear_queues,
    mark_changed,
)
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    clear_bit,
    fill,
    has_bit,
    load,
    nonzero,
    poll,
    popcount,
    set_bit,
    store,
    without,
    word_of,
)
from sacgui.engine.kernel.state import DECIDED, State
from sacgui.engine.kernel.structs import VECTOR, Bytes, Ints, Longs, Struct

LANES = 64 * VECTOR

MAX_LANE_DOMAIN = 1024


class Lanes(Struct):
    """A batch of checks. A *lane* is one check, and has the same bit in every vector."""

    cells: Longs
    """Each value has a vector, its *cell*, of the lanes in which it is alive. Each variable then
    has one of the lanes in which it is known to have one value. The last is of the lanes that have
    not failed."""
    values: Ints
    count: int
    """The value that each lane checks, in increasing order."""
    passed_over: Bytes
    """The variables that were given no lanes, since those of a neighbour will fix them."""
    refuted: Ints
    refuted_count: int
    """The values of the lanes that have failed, in the order in which they did."""
    first_tuple: Longs
    tuples: Ints
    """The live tuples of each table, as offsets among cells."""
    listed_values: int
    """How many values were alive when those were listed."""
    changed: Longs
    """For each variable, a vector of the lanes where it has lost values since its last turn."""

    store: Longs
    used: int
    room: int
    """The finished batches, which `batches.py` packs; the words that they take, and that fit."""
    places: Longs
    stored: int
    most_stored: int
    """Where each starts and how many words it may take; how many there are, and may be."""
    resumed: int
    """Which of them is the present batch, or -1 for a new one."""
    started_at: int
    upkeep: int
    """The state's work when a new one began, and what it must take for each word to be kept."""
    last_size: int
    """The words that the latest one needed."""

    scratch: Longs
    """Vectors: the unions of a variable's cells, or the supported lanes of a table's values."""
    group: int
    groups: int
    """How many values make a group of those unions, or 0 until they are made; and how many groups
    there are, with empty ones up to a multiple of four."""
    below: Longs
    above: Longs
    """For each of its values, the union of the cells before it, and of those after it."""
    has_ends: int
    """Whether those two have been made."""
    picked: Longs
    """The positions to which it has just been fixed in some lane."""
    common: Longs
    common_count: int
    """The positions that it still has in all the lanes where it has changed."""


@inline
def cell_of(lanes: Lanes, value: int) -> Longs:
    return at(lanes.cells, value * VECTOR)


@inline
def cells_of(s: State, lanes: Lanes, x: int) -> Longs:
    return cell_of(lanes, s.first_value[x])


@inline
def fixed_lanes(s: State, lanes: Lanes, x: int) -> Longs:
    return cell_of(lanes, s.values + x)


@inline
def live_lanes(s: State, lanes: Lanes) -> Longs:
    return cell_of(lanes, s.values + s.variables)


@inline
def nth(words: Longs, index: int) -> Longs:
    return at(words, index * VECTOR)


@inline
def changed_lanes(lanes: Lanes, x: int) -> Longs:
    return nth(lanes.changed, x)


@inline
def note_change(s: State, lanes: Lanes, x: int, changed: Vector, by: int) -> None:
    """Queue a variable, if it has lost values in a lane that has not failed."""
    if nonzero(changed & load(live_lanes(s, lanes))):
        store(changed_lanes(lanes, x), load(changed_lanes(lanes, x)) | changed)
        mark_changed(s, x, by)


@routine
def start_lanes(s: State, lanes: Lanes) -> None:
    """In each lane, leave the checked variable with its one value."""
    values, count = lanes.values, lanes.count
    clear_queues(s)
    fill(live_lanes(s, lanes), VECTOR, 0)
    for lane in range(count):
        set_bit(live_lanes(s, lanes), lane)
    everywhere = load(live_lanes(s, lanes))
    for x in range(s.variables):
        if poll(s.stop):
            return
        store(fixed_lanes(s, lanes, x), broadcast(0))
        for a in range(capacity(s, x)):
            live = broadcast(-has_bit(domain(s, x), a))
            store(nth(cells_of(s, lanes, x), a), everywhere & live)
        s.work += 3 * capacity(s, x)
    begin = 0
    for end in range(1, count + 1):
        x = variable_of(s, values[begin])
        if end == count or variable_of(s, values[end]) != x:
            fill(lanes.scratch, VECTOR, 0)
            for lane in range(begin, end):
                set_bit(lanes.scratch, lane)
            for a in range(capacity(s, x)):
                cell = nth(cells_of(s, lanes, x), a)
                store(cell, without(load(cell), load(lanes.scratch)))
            for lane in range(begin, end):
                set_bit(cell_of(lanes, values[lane]), lane)
            note_change(s, lanes, x, load(lanes.scratch), DECIDED)
            begin = end


@routine
def _remove_everywhere(s: State, lanes: Lanes, value: int) -> None:
    """Remove a value from every lane."""
    note_change(s, lanes, variable_of(s, value), load(cell_of(lanes, value)), DECIDED)
    store(cell_of(lanes, value), broadcast(0))


@routine
def fail_lanes(s: State, lanes: Lanes, failed: Vector) -> None:
    """A refuted value leaves the other lanes at once, so a cascade needs no second batch."""
    store(live_lanes(s, lanes), without(load(live_lanes(s, lanes)), failed))
    for w in range(VECTOR):
        for bit in bits(word_of(failed, w)):
            value = lanes.refuted[lanes.refuted_count] = lanes.values[w * 64 + bit]
            lanes.refuted_count += 1
            _remove_everywhere(s, lanes, value)


@routine
def narrow_lanes(s: State, lanes: Lanes, main: Longs) -> None:
    """Remove from the state's domains, and from every lane, the values that are not in `main`."""
    for w in range(s.words):
        for bit in bits(s.dom[w] & ~main[w]):
            _remove_everywhere(s, lanes, value_at(s, w, bit))
            s.size[s.word_variable[w]] -= 1
        s.dom[w] &= main[w]


@routine
def mark_lanes_checked(s: State, lanes: Lanes, todo: Longs) -> None:
    """At a fixpoint, a lane proves every value that is alone in its domain there."""
    for lane in range(lanes.count):
        clear_bit(todo, bit_of(s, lanes.values[lane]))
    for x in range(s.declared):
        fixed = load(fixed_lanes(s, lanes, x)) & load(live_lanes(s, lanes))
        for w in range(s.first_word[x], s.first_word[x + 1] if nonzero(fixed) else 0):
            for bit in bits(todo[w] & s.dom[w]):
                if nonzero(load(cell_of(lanes, value_at(s, w, bit))) & fixed):
                    todo[w] ^= 1 << bit
            s.work += 3 * popcount(s.dom[w])
    s.work += 3 * s.declared


@inline
def _fixes(s: State, arc: int) -> bool:
    """Whether the least value of an arc's variable has just one support."""
    x, y, count = s.scope[arc], s.scope[arc ^ 1], 0
    row = at(s.rows, s.rows_at[arc ^ 1] + first(s, x) * width(s, y))
    for v in range(width(s, y)):
        count += popcount(row[v] & domain(s, y)[v])
    return count == 1 and s.limit[arc] >= s.size[y] - 1 > 1


@routine
def choose_lanes(s: State, lanes: Lanes, todo: Longs, left: int) -> None:
    """Give lanes to the first of the `left` values of `todo`, but for those of a variable that
    the other lanes are likely to fix, and so to prove."""
    # Equal batches, since one with few lanes costs nearly as much as a full one.
    batches, lanes.count = (left + LANES - 1) // LANES, 0
    for x in range(s.declared):
        lanes.passed_over[x] = 0
    for x in range(s.declared):
        before = lanes.count
        for w in range(s.first_word[x], 0 if lanes.passed_over[x] else s.first_word[x + 1]):
            for bit in bits(todo[w] & s.dom[w] if lanes.count * batches < left else 0):
                if lanes.count * batches < left:
                    lanes.values[lanes.count] = value_at(s, w, bit)
                    lanes.count += 1
        if lanes.count > before and batches > 1:
            for i in range(s.first_watch[2 * x], s.first_watch[2 * x + 1]):
                lanes.passed_over[s.scope[s.watch[i] ^ 1]] |= _fixes(s, s.watch[i])
