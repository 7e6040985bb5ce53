"""Filters a table in every lane, by going through its tuples."""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import (
    arity,
    capacity,
    domain,
    layout_of,
    scope_of,
)
from sacgui.engine.kernel.routines.lanes import (
    Lanes,
    cells_of,
    live_lanes,
    note_change,
    nth,
)
from sacgui.engine.kernel.routines.words import (
    broadcast,
    fill,
    has_bit,
    load,
    nonzero,
    store,
    without,
)
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Ints, Struct


class ListedTable(Layout):
    """What lanes read of a table. The layout of the table propagator extends it."""

    values: int
    """In all the variables together."""
    listed: int
    """How many tuples are kept as positions: none if there are stars, or too many."""
    tuples: Ints


class LaneNeeds(Struct):
    largest_domain: int
    largest_table: int
    """The most values that a variable has, and a table's variables together."""
    table_cells: int
    """Tuples times variables, over all the tables; or -1 if lanes cannot run some propagator."""


@inline
def _table(s: State, p: int) -> ListedTable:
    table: ListedTable = layout_of(s, p)
    return table


@entry
def measure_lanes(s: State, table_kinds: int, needs: LaneNeeds) -> None:
    for x in range(s.variables):
        needs.largest_domain = max(needs.largest_domain, capacity(s, x))
    for p in range(s.binaries, s.propagators):
        if table_kinds >> s.kind[p] & 1 and _table(s, p).listed:
            needs.largest_table = max(needs.largest_table, _table(s, p).values)
            needs.table_cells += _table(s, p).listed * arity(s, p)
        elif arity(s, p) > 1:
            needs.table_cells = -1
            return


@entry
def list_tuples(s: State, lanes: Lanes) -> None:
    """Copy the tables' tuples that are valid in the main domains."""
    for p in range(s.binaries, s.propagators):
        scope, count, end = scope_of(s, p), arity(s, p), lanes.first_tuple[p]
        if count == 3:
            xs, ys, zs = domain(s, scope[0]), domain(s, scope[1]), domain(s, scope[2])
            for t in range(_table(s, p).listed):
                row, out = at(_table(s, p).tuples, 3 * t), at(lanes.tuples, end)
                a, b, c = row[0], row[1], row[2]
                out[0], out[1], out[2] = a * VECTOR, b * VECTOR, c * VECTOR
                end += 3 * (has_bit(xs, a) & has_bit(ys, b) & has_bit(zs, c))
        for t in range(_table(s, p).listed if count != 1 and count != 3 else 0):
            row, valid = at(_table(s, p).tuples, count * t), True
            for i in range(count):
                valid &= has_bit(domain(s, scope[i]), row[i])
                lanes.tuples[end + i] = row[i] * VECTOR
            end += count * valid
        lanes.first_tuple[p + 1] = end


@inline
def _scan_triples(s: State, lanes: Lanes, p: int) -> None:
    scope, tuples = scope_of(s, p), lanes.tuples
    xs, ys, zs = (
        cells_of(s, lanes, scope[0]),
        cells_of(s, lanes, scope[1]),
        cells_of(s, lanes, scope[2]),
    )
    used_y = nth(lanes.scratch, capacity(s, scope[0]))
    used_z = nth(used_y, capacity(s, scope[1]))
    t, end = lanes.first_tuple[p], lanes.first_tuple[p + 1]
    while t < end:
        a = tuples[t]
        own, used = load(at(xs, a)), broadcast(0)
        while t < end and tuples[t] == a:
            b, c = tuples[t + 1], tuples[t + 2]
            valid = own & load(at(ys, b)) & load(at(zs, c))
            used |= valid
            store(at(used_y, b), load(at(used_y, b)) | valid)
            store(at(used_z, c), load(at(used_z, c)) | valid)
            t += 3
        store(at(lanes.scratch, a), load(at(lanes.scratch, a)) | used)


@routine
def filter_table(s: State, lanes: Lanes, p: int) -> None:
    scope, count, used = scope_of(s, p), arity(s, p), lanes.scratch
    fill(used, _table(s, p).values * VECTOR, 0)
    if count == 3:
        _scan_triples(s, lanes, p)
    else:
        for t in range(lanes.first_tuple[p], lanes.first_tuple[p + 1], count):
            row, valid, column = at(lanes.tuples, t), load(live_lanes(s, lanes)), used
            for i in range(count):
                valid &= load(at(cells_of(s, lanes, scope[i]), row[i]))
            for i in range(count if nonzero(valid) else 0):
                store(at(column, row[i]), load(at(column, row[i])) | valid)
                column = nth(column, capacity(s, scope[i]))
    s.work += 3 * (lanes.first_tuple[p + 1] - lanes.first_tuple[p]) // 2 + 3 * _table(s, p).values
    s.revisions += 1
    for i in range(count):
        cells, changed = cells_of(s, lanes, scope[i]), broadcast(0)
        for a in range(capacity(s, scope[i])):
            changed |= without(load(nth(cells, a)), load(nth(used, a)))
            store(nth(cells, a), load(nth(used, a)))
        used = nth(used, capacity(s, scope[i]))
        note_change(s, lanes, scope[i], changed, p)
