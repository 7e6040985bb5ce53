"""Revises the neighbours of a variable y, in all the lanes where y has changed.

A value of a neighbour is *at risk* unless one support is known to be alive in all those lanes.
Each value at risk is kept in the lanes of the union of its supports' cells.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.routines.domains import (
    capacity,
    domain,
    first,
    last,
    width,
)
from sacgui.engine.kernel.routines.lanes import (
    Lanes,
    cells_of,
    changed_lanes,
    fail_lanes,
    fixed_lanes,
    live_lanes,
    note_change,
    nth,
)
from sacgui.engine.kernel.routines.queues import (
    schedule,
)
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    highest,
    load,
    lowest,
    nonzero,
    poll,
    popcount,
    shift_down,
    store,
    without,
)
from sacgui.engine.kernel.state import CONVEX, NO_LIMIT, State
from sacgui.engine.kernel.structs import Longs

MAX_UNIONS = 384
"""The most vectors that the unions over a one-word domain may take: about half the first cache."""


def scratch_vectors(largest_domain: int, largest_table: int) -> int:
    """What `Lanes.scratch` needs, given the most values that a variable or a table has."""
    return max(2 * MAX_UNIONS, 4 * largest_domain + 64, largest_table)


@inline
def _cost_of_unions(total: int, size: int, revised: int) -> int:
    groups = (total + size - 1) // size
    return groups * (2 << size) + (groups + 3 & -4) * revised


@routine
def _build_unions(s: State, lanes: Lanes, y: int, revised: int) -> None:
    """For each group of y's values, the union of every subset. `revised` values will use them."""
    total = capacity(s, y)
    size, cost = 4, _cost_of_unions(total, 4, revised)
    for larger in range(5, 8 if total <= 64 else 0):
        other = _cost_of_unions(total, larger, revised)
        if other < cost and (total + larger - 1) // larger << larger <= MAX_UNIONS:
            size, cost = larger, other
    lanes.group, lanes.groups = size, (total + 4 * size - 1) // (4 * size) * 4
    for start in range(0, lanes.groups * size, size):
        unions = nth(lanes.scratch, start // size << size)
        store(unions, broadcast(0))
        for bit in range(min(size, total - start)):
            cell = load(nth(cells_of(s, lanes, y), start + bit))
            for subset in range(1 << bit):
                store(nth(unions, (1 << bit) + subset), load(nth(unions, subset)) | cell)
    s.work += (total + size - 1) // size * (2 << size)


@inline
def _keep(cell: Longs, supported: Vector) -> Vector:
    """Returns the lanes that lose the value."""
    lost = without(load(cell), supported)
    store(cell, load(cell) & supported)
    return lost


@inline
def _four_unions(unions: Longs, row: int, size: int) -> Vector:
    """The union over the values of four groups that a row has."""
    subset = (1 << size) - 1
    union = load(nth(unions, row & subset))
    union |= load(nth(nth(unions, 1 << size), shift_down(row, size) & subset))
    union |= load(nth(nth(unions, 2 << size), shift_down(row, 2 * size) & subset))
    return union | load(nth(nth(unions, 3 << size), shift_down(row, 3 * size) & subset))


@inline
def _by_unions(s: State, lanes: Lanes, y: int, cells: Longs, rows: Longs, at_risk: int) -> Vector:
    size, stride, changed, groups = lanes.group, width(s, y), broadcast(0), lanes.groups
    for a in bits(at_risk if groups <= 4 else 0):
        changed |= _keep(nth(cells, a), _four_unions(lanes.scratch, rows[a], size))
    for a in bits(at_risk if groups > 4 else 0):
        supported, unions = broadcast(0), lanes.scratch
        for v in range(stride):
            row = rows[a * stride + v]
            for _ in range(0, min(groups - 16 * v, 16), 4):
                supported |= _four_unions(unions, row, size)
                row, unions = shift_down(row, 4 * size), nth(unions, 4 << size)
        changed |= _keep(nth(cells, a), supported)
    s.work += popcount(at_risk) * (groups + 3)
    return changed


@inline
def _by_supports(s: State, lanes: Lanes, y: int, cells: Longs, rows: Longs, at_risk: int) -> Vector:
    sources, stride, changed, steps = cells_of(s, lanes, y), width(s, y), broadcast(0), 0
    for a in bits(at_risk):
        supported = broadcast(0)
        for v in range(stride):
            for b in bits(rows[a * stride + v]):
                supported |= load(nth(sources, 64 * v + b))
                steps += 1
        changed |= _keep(nth(cells, a), supported)
    s.work += popcount(at_risk) * (3 + stride) + steps
    return changed


@routine
def _build_ends(s: State, lanes: Lanes, y: int) -> None:
    cells, below, above, count = cells_of(s, lanes, y), broadcast(0), broadcast(0), capacity(s, y)
    for b in range(count):
        store(nth(lanes.below, b), below)
        store(nth(lanes.above, count - 1 - b), above)
        below |= load(nth(cells, b))
        above |= load(nth(cells, count - 1 - b))
    s.work += 3 * count


@inline
def _by_ends(s: State, lanes: Lanes, y: int, cells: Longs, rows: Longs, at_risk: int) -> Vector:
    """On a convex arc, the supports are the values before the conflicts and those after them."""
    stride, changed = width(s, y), broadcast(0)
    values, below, above = domain(s, y)[0], lanes.below, lanes.above
    for a in bits(at_risk if stride == 1 else 0):
        conflicts = values & ~rows[a]
        if conflicts:
            supported = load(nth(below, lowest(conflicts))) | load(nth(above, highest(conflicts)))
            changed |= _keep(nth(cells, a), supported)
    for a in bits(at_risk if stride > 1 else 0):
        low = high = -1
        for v in range(stride):
            conflicts = domain(s, y)[v] & ~rows[a * stride + v]
            high = 64 * v + highest(conflicts) if conflicts else high
            low = 64 * v + lowest(conflicts) if conflicts and low < 0 else low
        if low >= 0:
            supported = load(nth(lanes.below, low)) | load(nth(lanes.above, high))
            changed |= _keep(nth(cells, a), supported)
    s.work += popcount(at_risk) * (3 + 2 * stride)
    return changed


@inline
def _at_risk(s: State, lanes: Lanes, arc: int, w: int) -> int:
    """The values of a word of x that have no support among the common values of y."""
    x, i, j = s.scope[arc], 0, lanes.common_count - 1
    left, rows, stride = domain(s, x)[w], at(s.rows, s.rows_at[arc] + w), width(s, x)
    while left and i <= j:
        left &= ~rows[lanes.common[i] * stride] & ~rows[lanes.common[j] * stride]
        i, j = i + 1, j - 1
    s.work += 5 + 3 * i
    return int(left)


@inline
def _revise(s: State, lanes: Lanes, arc: int, arcs_left: int) -> Vector:
    """Keep each value in the lanes where it has a support. Returns the lanes that changed."""
    x, y, changed = s.scope[arc], s.scope[arc ^ 1], broadcast(0)
    stride = width(s, y)
    for w in range(width(s, x)):
        at_risk = _at_risk(s, lanes, arc, w)
        if not at_risk:
            continue
        cells = nth(cells_of(s, lanes, x), 64 * w)
        rows, supports = at(s.rows, s.rows_at[arc ^ 1] + 64 * w * stride), 0
        for v in range(stride):
            supports += popcount(rows[lowest(at_risk) * stride + v])
        revised = popcount(at_risk) * arcs_left * width(s, x)
        saved = 2 * supports + 6 * (supports > 1) - (capacity(s, y) + 3 >> 2)
        if saved > 0 and not lanes.group and revised * saved > 8 * capacity(s, y):
            _build_unions(s, lanes, y, revised)
        if saved > 0 and lanes.group:
            changed |= _by_unions(s, lanes, y, cells, rows, at_risk)
        else:
            changed |= _by_supports(s, lanes, y, cells, rows, at_risk)
        s.work += 20
    return changed


@inline
def _revise_convex(s: State, lanes: Lanes, arc: int, low: int, high: int) -> Vector:
    """`_revise`, where every changed lane has a value of y up to `low`, and one from `high` on."""
    x, y, changed = s.scope[arc], s.scope[arc ^ 1], broadcast(0)
    for w in range(width(s, x)):
        at_risk, rows = domain(s, x)[w], at(s.rows, s.rows_at[arc] + w)
        if low <= high:
            at_risk &= ~rows[low * width(s, x)] & ~rows[high * width(s, x)]
        if at_risk:
            if not lanes.has_ends:
                _build_ends(s, lanes, y)
            lanes.has_ends = 1
            cells = nth(cells_of(s, lanes, x), 64 * w)
            rows = at(s.rows, s.rows_at[arc ^ 1] + 64 * w * width(s, y))
            changed |= _by_ends(s, lanes, y, cells, rows, at_risk)
            s.work += 15
    s.work += 5 * width(s, x)
    return changed


@inline
def _exclude(s: State, lanes: Lanes, arc: int, fixed: Vector, picked: int) -> Vector:
    """When no value conflicts with two of y's, only a y with one value left can remove any."""
    x = s.scope[arc]
    cells, sources, changed = (
        cells_of(s, lanes, x),
        cells_of(s, lanes, s.scope[arc ^ 1]),
        broadcast(0),
    )
    stride = width(s, x)
    for w in range(stride):
        live, rows = domain(s, x)[w], at(s.rows, s.rows_at[arc] + w)
        for i in range(picked):
            b = lanes.picked[i]
            conflicts = live & ~rows[b * stride]
            while conflicts:
                cell = nth(cells, w * 64 + lowest(conflicts))
                gone = load(cell) & load(nth(sources, b)) & fixed
                changed |= gone
                store(cell, load(cell) ^ gone)
                conflicts &= conflicts - 1
    s.work += 10 + 5 * picked * stride
    return changed


@inline
def _covering(cells: Longs, wanted: Vector, position: int, step: int, end: int) -> int:
    """Going from a position, the one by which each wanted lane has had a value."""
    wanted = without(wanted, load(nth(cells, position)))
    while nonzero(wanted) and position != end:
        position += step
        wanted = without(wanted, load(nth(cells, position)))
    return position


@routine
def revise_neighbours(s: State, lanes: Lanes, y: int, by: int) -> None:
    """Fail the lanes in which y is empty, and revise its neighbours but across propagator `by`."""
    cells = cells_of(s, lanes, y)
    changed = load(changed_lanes(lanes, y)) & load(live_lanes(s, lanes))
    store(changed_lanes(lanes, y), broadcast(0))
    # The lanes in which y has at least one value, two, and so on.
    one = two = three = four = five = broadcast(0)
    common = lanes.group = lanes.has_ends = 0
    for v in range(width(s, y)):
        for bit in bits(domain(s, y)[v]):
            cell = load(nth(cells, 64 * v + bit))
            five |= four & cell
            four |= three & cell
            three |= two & cell
            two |= one & cell
            one |= cell
            lanes.common[common] = 64 * v + bit
            common += not nonzero(without(changed, cell))
    alive = load(live_lanes(s, lanes)) & one
    if nonzero(load(live_lanes(s, lanes)) ^ alive):
        fail_lanes(s, lanes, load(live_lanes(s, lanes)) ^ alive)
    changed &= alive
    if not nonzero(changed):
        return
    fixed = without(without(alive, two), load(fixed_lanes(s, lanes, y)))
    store(fixed_lanes(s, lanes, y), load(fixed_lanes(s, lanes, y)) | fixed)
    picked = 0
    for b in range(first(s, y), last(s, y) + 1 if nonzero(fixed) else 0):
        lanes.picked[picked] = b
        picked += nonzero(load(nth(cells, b)) & fixed) != 0
    lanes.common_count = common
    least = 1 + (not nonzero(without(changed, two))) + (not nonzero(without(changed, three)))
    least += (not nonzero(without(changed, four))) + (not nonzero(without(changed, five)))
    least = max(least, common)
    low = _covering(cells, changed, first(s, y), 1, last(s, y))
    high = _covering(cells, changed, last(s, y), -1, first(s, y))
    s.work += 80 + 5 * s.size[y]

    end = s.first_watch[2 * y + 1]
    for i in range(s.first_watch[2 * y], end):
        if poll(s.stop):
            return
        arc = s.watch[i] ^ 1
        if arc >> 1 == by or s.limit[arc] < least or (s.limit[arc] == 1 and not picked):
            continue
        if s.limit[arc] == 1:
            lost = _exclude(s, lanes, arc, fixed, picked)
        elif s.limit[arc] != NO_LIMIT and s.shape[arc] == CONVEX:
            lost = _revise_convex(s, lanes, arc, low, high)
        else:
            lost = _revise(s, lanes, arc, end - i)
        s.revisions += 1
        note_change(s, lanes, s.scope[arc], lost, arc >> 1)
    s.work += 2 * (end - s.first_watch[2 * y])
    for i in range(end, s.first_watch[2 * y + 2]):
        if s.arc_propagator[s.watch[i]] != by:
            schedule(s, s.first_arc[s.arc_propagator[s.watch[i]]])
