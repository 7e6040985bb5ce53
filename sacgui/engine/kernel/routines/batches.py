"""Proves values SAC by batches of lanes, which are kept so that they can be repaired.

`s` is the state in which branches grow, and `q` that of the lanes.
"""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.routines.batch_store import checks_any, load_batch, store_batch
from sacgui.engine.kernel.routines.domains import bit_of
from sacgui.engine.kernel.routines.lane_matrices import revise_neighbours
from sacgui.engine.kernel.routines.lane_tables import filter_table, list_tuples
from sacgui.engine.kernel.routines.lanes import (
    Lanes,
    choose_lanes,
    live_lanes,
    mark_lanes_checked,
    narrow_lanes,
    start_lanes,
)
from sacgui.engine.kernel.routines.proofs import Branches, note_refuted
from sacgui.engine.kernel.routines.queues import next_changed, next_scheduled
from sacgui.engine.kernel.routines.trail import load_domains
from sacgui.engine.kernel.routines.words import has_bit, load, nonzero, poll
from sacgui.engine.kernel.state import CONSISTENT, IDLE, STEPPED, STOPPED, State


@routine
def propagate_lanes(s: State, lanes: Lanes, budget: int) -> int:
    """Returns STEPPED when the budget runs out first. Another call then carries on."""
    limit = s.work + budget
    while nonzero(load(live_lanes(s, lanes))):
        if poll(s.stop):
            return STOPPED
        if s.work > limit:
            return STEPPED
        start = s.work
        if s.changed_head < s.changed_tail:
            y = next_changed(s)
            by = s.changed_by[y]
            s.changed_by[y] = IDLE
            revise_neighbours(s, lanes, y, by)
            s.spent[s.propagators + y] += s.work - start
        elif s.agenda_head < s.agenda_tail:
            p = s.arc_propagator[next_scheduled(s)]
            filter_table(s, lanes, p)
            s.spent[p] += s.work - start
        else:
            break
    return CONSISTENT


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
    lanes.resumed, lanes.started_at = -1, q.work
    load_domains(q, b.main)
    choose_lanes(q, lanes, b.todo, left)
    b.checks += lanes.count
    _relist_tuples(q, lanes)
    start_lanes(q, lanes)


@routine
def resume_batch(b: Branches, q: State, lanes: Lanes, index: int) -> None:
    """Go on with a stored batch, unless none of its values needs a proof."""
    if not checks_any(q, lanes, index, b.todo):
        return
    load_batch(q, lanes, index)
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
    # Until a value has been refuted, a stored batch may well never be needed.
    store_batch(q, lanes, lanes.upkeep * (1 if b.refuted_count else 3))
    lanes.count = 0
