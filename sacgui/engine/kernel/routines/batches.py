"""Proves values SAC by batches of lanes, which are kept so that they can be repaired.

`s` is the state in which branches grow, and `q` that of the lanes.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import bit_of, value_at
from sacgui.engine.kernel.routines.lanes import (
    LANES,
    Lanes,
    list_tuples,
    mark_lanes_checked,
    narrow_lanes,
    propagate_lanes,
    start_lanes,
)
from sacgui.engine.kernel.routines.proofs import Branches, note_refuted
from sacgui.engine.kernel.routines.trail import load_domains
from sacgui.engine.kernel.routines.words import bits, copy, has_bit
from sacgui.engine.kernel.state import CONSISTENT, State
from sacgui.engine.kernel.structs import VECTOR, Longs


def batch_words(q: State) -> int:
    """What a batch takes: its vectors, then its count of lanes, their values and its domains."""
    return VECTOR * (q.values + q.variables + 1 + (LANES + q.words) // VECTOR + 1)


@inline
def _after_vectors(q: State, lanes: Lanes) -> Longs:
    return at(lanes.store, lanes.start + VECTOR * (q.values + q.variables + 1))


@routine
def _relist_tuples(q: State, lanes: Lanes) -> None:
    """Drop the tables' invalid tuples, whenever a twentieth of the values have gone."""
    count = 0
    for x in range(q.variables if q.propagators > q.binaries else 0):
        count += q.size[x]
    if count and (not lanes.listed_values or 20 * count < 19 * lanes.listed_values):
        lanes.listed_values = count
        list_tuples(q, lanes)


@routine
def start_batch(b: Branches, q: State, lanes: Lanes, left: int) -> None:
    """Give lanes to the first of the `left` values of `todo`."""
    # Equal batches, since one with few lanes costs nearly as much as a full one.
    batches = (left + LANES - 1) // LANES
    lanes.start, lanes.count = lanes.stored * lanes.stride, 0
    for w in range(q.first_word[q.declared]):
        for bit in bits(b.todo[w] & b.main[w] if lanes.count * batches < left else 0):
            if lanes.count * batches < left:
                lanes.values[lanes.count] = value_at(q, w, bit)
                lanes.count += 1
    b.checks += lanes.count
    load_domains(q, b.main)
    _relist_tuples(q, lanes)
    start_lanes(q, lanes)


@routine
def resume_batch(b: Branches, q: State, lanes: Lanes, index: int) -> None:
    lanes.start = index * lanes.stride
    kept = _after_vectors(q, lanes)
    lanes.count = kept[0]
    for lane in range(lanes.count):
        lanes.values[lane] = kept[1 + lane]
    load_domains(q, at(kept, 1 + LANES))
    narrow_lanes(q, lanes, b.main)
    _relist_tuples(q, lanes)


@routine
def batch_is_wanted(b: Branches, q: State, lanes: Lanes) -> bool:
    """Whether a value of the present batch still needs a proof."""
    for lane in range(lanes.count):
        bit = bit_of(q, lanes.values[lane])
        if has_bit(b.main, bit) and (has_bit(b.todo, bit) or has_bit(b.others_todo, bit)):
            return True
    return False


@routine
def advance_batch(s: State, b: Branches, q: State, lanes: Lanes, budget: int) -> None:
    """Go on with the present batch. Once it is finished, `lanes.count` is 0.

    The values that it refutes leave `s`, ready to be propagated.
    """
    narrow_lanes(q, lanes, b.main)
    lanes.refuted_count = 0
    status = propagate_lanes(q, lanes, budget)
    for i in range(lanes.refuted_count):
        note_refuted(s, b, lanes.refuted[i])
    if status != CONSISTENT:
        return
    mark_lanes_checked(q, lanes, b.todo)
    mark_lanes_checked(q, lanes, b.others_todo)
    kept = _after_vectors(q, lanes)
    kept[0] = lanes.count
    for lane in range(lanes.count):
        kept[1 + lane] = lanes.values[lane]
    copy(at(kept, 1 + LANES), q.dom, q.words)
    lanes.count = 0
    # The last place stays free, for the batches that are not kept.
    lanes.stored += lanes.start == lanes.stored * lanes.stride and lanes.stored + 1 < lanes.room
