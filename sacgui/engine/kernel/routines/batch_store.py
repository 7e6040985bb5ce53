"""Keeps the finished batches of lanes, so that they can be repaired.

Most values are alive in most lanes, and fresh memory is slow to come by. So a batch is packed: it
has its count of lanes, the live ones, their values and the domains, and then only the words that
differ from the usual. Eight vectors at a time share a word, with a byte of flags for each.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import bit_of, capacity, domain
from sacgui.engine.kernel.routines.lanes import Lanes, cell_of, cells_of, live_lanes, nth
from sacgui.engine.kernel.routines.trail import load_domains
from sacgui.engine.kernel.routines.words import (
    broadcast,
    copy,
    has_bit,
    load,
    nonzero,
    popcount,
    shift_down,
    store,
)
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Longs

_HEAD = 1 + VECTOR


@routine
def _flip(q: State, lanes: Lanes) -> int:
    """Turn the cells of live values into the live lanes that lack them, or back. Returns how
    many of their words are not zero."""
    alive, count = load(live_lanes(q, lanes)), 0
    for x in range(q.variables):
        cells = cells_of(q, lanes, x)
        for a in range(capacity(q, x)):
            flipped = (load(nth(cells, a)) ^ broadcast(-has_bit(domain(q, x), a))) & alive
            store(nth(cells, a), flipped)
            count += popcount(nonzero(flipped))
    q.work += 3 * q.values
    return count


@inline
def _vectors(q: State) -> int:
    return q.values + q.variables


@routine
def store_batch(q: State, lanes: Lanes, upkeep: int) -> None:
    """Keep the present batch, if it took more work than `upkeep` for each word. Its cells are lost.

    Where a repaired one has no room, its older copy stays.
    """
    size = _HEAD + lanes.count + q.words + _flip(q, lanes) + VECTOR * q.variables
    size += _vectors(q) // VECTOR + 2
    if lanes.resumed < 0 and q.work - lanes.started_at < upkeep * size:
        return
    index = lanes.stored if lanes.resumed < 0 else lanes.resumed
    lanes.last_size = size + size // 4  # A repair may add to it.
    if lanes.resumed < 0 or size > lanes.places[2 * index + 1]:
        if lanes.used + lanes.last_size > lanes.room or index == lanes.most_stored:
            return
        lanes.places[2 * index], lanes.places[2 * index + 1] = lanes.used, lanes.last_size
        lanes.used += lanes.last_size
        lanes.stored += lanes.resumed < 0
    out, end = at(lanes.store, lanes.places[2 * index]), _HEAD + lanes.count + q.words
    out[0] = lanes.count
    copy(at(out, 1), live_lanes(q, lanes), VECTOR)
    for lane in range(lanes.count):
        out[_HEAD + lane] = lanes.values[lane]
    copy(at(out, _HEAD + lanes.count), q.dom, q.words)
    for start in range(0, _vectors(q), VECTOR):
        head, flags = end, 0
        end += 1
        for i in range(min(_vectors(q) - start, VECTOR)):
            cell = cell_of(lanes, start + i)
            slots = nonzero(load(cell))
            flags |= slots << 8 * i
            for slot in range(VECTOR if slots else 0):
                out[end] = cell[slot]
                end += slots >> slot & 1
        out[head] = flags
    q.work += 2 * _vectors(q) + 3 * end


@routine
def checks_any(q: State, lanes: Lanes, index: int, values: Longs) -> bool:
    """Whether a stored batch has a lane for one of some values."""
    packed, found = at(lanes.store, lanes.places[2 * index]), False
    for lane in range(packed[0]):
        found |= has_bit(values, bit_of(q, packed[_HEAD + lane]))
    return found


@routine
def load_batch(q: State, lanes: Lanes, index: int) -> None:
    packed = at(lanes.store, lanes.places[2 * index])
    lanes.resumed, lanes.count = index, packed[0]
    copy(live_lanes(q, lanes), at(packed, 1), VECTOR)
    for lane in range(lanes.count):
        lanes.values[lane] = packed[_HEAD + lane]
    load_domains(q, at(packed, _HEAD + lanes.count))
    end = _HEAD + lanes.count + q.words
    for start in range(0, _vectors(q), VECTOR):
        flags = packed[end]
        end += 1
        for i in range(min(_vectors(q) - start, VECTOR)):
            cell, slots = cell_of(lanes, start + i), shift_down(flags, 8 * i) & 255
            store(cell, broadcast(0))
            for slot in range(VECTOR if slots else 0):
                cell[slot] = packed[end] & -(slots >> slot & 1)
                end += slots >> slot & 1
    q.work += 2 * _vectors(q) + 3 * end
    _flip(q, lanes)
