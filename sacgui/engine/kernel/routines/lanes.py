"""Runs 512 singleton checks at once, one in each bit of a vector.

It handles binary constraints, and tables that list their tuples. The state's domains are the main
ones: they only say which values are worth looking at.
"""

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import (
    arity,
    bit_of,
    capacity,
    domain,
    layout_of,
    scope_of,
    value_at,
    variable_of,
    width,
)
from sacgui.engine.kernel.routines.queues import (
    clear_queues,
    mark_changed,
    next_changed,
    next_scheduled,
    schedule,
)
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    clear_bit,
    fill,
    has_bit,
    load,
    lowest,
    nonzero,
    poll,
    popcount,
    set_bit,
    shift_down,
    store,
    without,
    word_of,
)
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, IDLE, STEPPED, STOPPED, State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs, Struct

LANES = 64 * VECTOR

MAX_LANE_DOMAIN = 1024

MAX_UNIONS = 384
"""The most vectors that the unions over a one-word domain may take: about half the first cache."""


class ListedTable(Layout):
    """What lanes read of a table. The layout of the table propagator extends it."""

    values: int
    """In all the variables together."""
    listed: int
    """How many tuples are kept as positions: none if there are stars, or too many."""
    tuples: Ints


class Lanes(Struct):
    """A batch of checks. A *lane* is one check, and has the same bit in every vector."""

    store: Longs
    start: int
    """From `start` on, the vectors of the present batch. Each value has one, its *cell*, of the
    lanes in which it is alive. Each variable then has one of the lanes in which it is known to
    have one value. The last is of the lanes that have not failed."""
    stride: int
    stored: int
    room: int
    """The words that a batch takes, how many finished ones are kept, and how many would fit."""
    values: Ints
    count: int
    """The value that each lane checks, in increasing order."""
    refuted: Ints
    refuted_count: int
    """The values of the lanes that have failed, in the order in which they did."""
    first_tuple: Longs
    tuples: Ints
    """The live tuples of each table, as offsets among cells, sorted by their first value."""
    listed_values: int
    """How many values were alive when those were listed."""
    scratch: Longs
    """Vectors: the unions of a variable's cells, or the supported lanes of a table's values."""
    picked: Longs
    """The positions to which a variable has just been fixed in some lane."""


class LaneNeeds(Struct):
    largest_domain: int
    largest_table: int
    """The most values that a variable has, and a table's variables together."""
    table_cells: int
    """Tuples times variables, over all the tables; or -1 if lanes cannot run some propagator."""


def scratch_vectors(largest_domain: int, largest_table: int) -> int:
    """What `Lanes.scratch` needs, given the most values that a variable or a table has."""
    return max(MAX_UNIONS, 4 * largest_domain + 16, largest_table)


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


@inline
def _cell(lanes: Lanes, value: int) -> Longs:
    return at(lanes.store, lanes.start + value * VECTOR)


@inline
def _cells(s: State, lanes: Lanes, x: int) -> Longs:
    return _cell(lanes, s.first_value[x])


@inline
def _fixed(s: State, lanes: Lanes, x: int) -> Longs:
    return _cell(lanes, s.values + x)


@inline
def _alive(s: State, lanes: Lanes) -> Longs:
    return _cell(lanes, s.values + s.variables)


@inline
def _nth(words: Longs, index: int) -> Longs:
    return at(words, index * VECTOR)


@routine
def start_lanes(s: State, lanes: Lanes) -> None:
    """In each lane, leave the checked variable with its one value."""
    values, count = lanes.values, lanes.count
    clear_queues(s)
    fill(_alive(s, lanes), VECTOR, 0)
    for lane in range(count):
        set_bit(_alive(s, lanes), lane)
    everywhere = load(_alive(s, lanes))
    for x in range(s.variables):
        if poll(s.stop):
            return
        store(_fixed(s, lanes, x), broadcast(0))
        for a in range(capacity(s, x)):
            live = broadcast(-has_bit(domain(s, x), a))
            store(_nth(_cells(s, lanes, x), a), everywhere & live)
        s.work += 3 * capacity(s, x)
    begin = 0
    for end in range(1, count + 1):
        x = variable_of(s, values[begin])
        if end == count or variable_of(s, values[end]) != x:
            fill(lanes.scratch, VECTOR, 0)
            for lane in range(begin, end):
                set_bit(lanes.scratch, lane)
            for a in range(capacity(s, x)):
                cell = _nth(_cells(s, lanes, x), a)
                store(cell, without(load(cell), load(lanes.scratch)))
            for lane in range(begin, end):
                set_bit(_cell(lanes, values[lane]), lane)
            mark_changed(s, x, DECIDED)
            begin = end


@routine
def _remove_everywhere(s: State, lanes: Lanes, value: int) -> None:
    """Remove a value from every lane."""
    if nonzero(load(_cell(lanes, value)) & load(_alive(s, lanes))):
        mark_changed(s, variable_of(s, value), DECIDED)
    store(_cell(lanes, value), broadcast(0))


@routine
def _fail(s: State, lanes: Lanes, failed: Vector) -> None:
    """A refuted value leaves the other lanes at once, so a cascade needs no second batch."""
    store(_alive(s, lanes), without(load(_alive(s, lanes)), failed))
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
def _build_unions(s: State, lanes: Lanes, y: int) -> int:
    """For each group of y's values, the union of every subset. Returns the size of a group."""
    total, degree = capacity(s, y), s.first_watch[2 * y + 1] - s.first_watch[2 * y]
    size, cost = 4, (total + 3) // 4 * (2 * 16 + degree * total)
    for larger in range(5, 8 if total <= 64 else 0):
        other = (total + larger - 1) // larger * ((2 << larger) + degree * total)
        if other < cost and (total + larger - 1) // larger << larger <= MAX_UNIONS:
            size, cost = larger, other
    for start in range(0, total, size):
        unions = _nth(lanes.scratch, start // size << size)
        store(unions, broadcast(0))
        for bit in range(min(size, total - start)):
            cell = load(_nth(_cells(s, lanes, y), start + bit))
            for subset in range(1 << bit):
                store(_nth(unions, (1 << bit) + subset), load(_nth(unions, subset)) | cell)
        s.work += 2 << size
    return size


@inline
def _revise(s: State, lanes: Lanes, arc: int, size: int) -> Vector:
    """Keep each value in the lanes where it has a support. Returns the lanes that changed."""
    x, y = s.scope[arc], s.scope[arc ^ 1]
    cells, stride, subset = _cells(s, lanes, x), width(s, y), (1 << size) - 1
    groups, changed = (capacity(s, y) + size - 1) // size, broadcast(0)
    rows = at(s.rows, s.rows_at[arc ^ 1])
    for w in range(width(s, x)):
        live = domain(s, x)[w]
        while live:
            a, supported, unions = w * 64 + lowest(live), broadcast(0), lanes.scratch
            for v in range(stride):
                row = rows[a * stride + v]
                for _ in range(min(groups - 16 * v, 16)):
                    supported |= load(_nth(unions, row & subset))
                    row = shift_down(row, size)
                    unions = _nth(unions, subset + 1)
            cell = load(_nth(cells, a))
            changed |= without(cell, supported)
            store(_nth(cells, a), cell & supported)
            live &= live - 1
    s.work += 20 + s.size[x] * (groups + 3)
    return changed


@inline
def _is_sparse(s: State, arc: int) -> bool:
    """Whether a value in the middle of x has so few supports that unions would not pay.

    They always do on a domain of one word, where they can be of more values each.
    """
    x, y, count = s.scope[arc], s.scope[arc ^ 1], 0
    row = at(s.rows, s.rows_at[arc ^ 1] + (capacity(s, x) >> 1) * width(s, y))
    for v in range(width(s, y)):
        count += popcount(row[v])
    # With a low limit, every value has many supports, whatever that one has.
    return 6 * count < capacity(s, y) and 6 * (s.size[y] - s.limit[arc]) < capacity(s, y)


@inline
def _revise_sparse(s: State, lanes: Lanes, arc: int) -> Vector:
    """`_revise`, from the cell of each support."""
    x, y = s.scope[arc], s.scope[arc ^ 1]
    cells, sources, stride = _cells(s, lanes, x), _cells(s, lanes, y), width(s, y)
    rows, changed, steps = at(s.rows, s.rows_at[arc ^ 1]), broadcast(0), 0
    for w in range(width(s, x)):
        for bit in bits(domain(s, x)[w]):
            a, supported = w * 64 + bit, broadcast(0)
            for v in range(stride):
                for b in bits(rows[a * stride + v]):
                    supported |= load(_nth(sources, 64 * v + b))
                    steps += 1
            cell = load(_nth(cells, a))
            changed |= without(cell, supported)
            store(_nth(cells, a), cell & supported)
    s.work += 20 + s.size[x] * (3 + stride) + steps
    return changed


@inline
def _exclude(s: State, lanes: Lanes, arc: int, fixed: Vector, picked: int) -> Vector:
    """When no value conflicts with two of y's, only a y with one value left can remove any."""
    x = s.scope[arc]
    cells, sources, changed = _cells(s, lanes, x), _cells(s, lanes, s.scope[arc ^ 1]), broadcast(0)
    stride = width(s, x)
    for w in range(stride):
        live, rows = domain(s, x)[w], at(s.rows, s.rows_at[arc] + w)
        for i in range(picked):
            b = lanes.picked[i]
            conflicts = live & ~rows[b * stride]
            while conflicts:
                cell = _nth(cells, w * 64 + lowest(conflicts))
                gone = load(cell) & load(_nth(sources, b)) & fixed
                changed |= gone
                store(cell, load(cell) ^ gone)
                conflicts &= conflicts - 1
    s.work += 10 + 5 * picked * stride
    return changed


@routine
def _revise_neighbours(s: State, lanes: Lanes, y: int, by: int) -> None:
    cells, some, several = _cells(s, lanes, y), broadcast(0), broadcast(0)
    for b in range(capacity(s, y)):
        several |= some & load(_nth(cells, b))
        some |= load(_nth(cells, b))
    alive = load(_alive(s, lanes)) & some
    if nonzero(load(_alive(s, lanes)) ^ alive):
        _fail(s, lanes, load(_alive(s, lanes)) ^ alive)
    fixed = without(without(alive, several), load(_fixed(s, lanes, y)))
    store(_fixed(s, lanes, y), load(_fixed(s, lanes, y)) | fixed)
    picked = size = 0
    for b in range(capacity(s, y) if nonzero(fixed) else 0):
        lanes.picked[picked] = b
        picked += nonzero(load(_nth(cells, b)) & fixed) != 0
    s.work += 20 + 3 * capacity(s, y)

    for i in range(s.first_watch[2 * y], s.first_watch[2 * y + 1]):
        if poll(s.stop):
            return
        arc = s.watch[i] ^ 1
        if arc >> 1 == by or s.limit[arc] == 0 or (s.limit[arc] == 1 and not picked):
            continue
        if s.limit[arc] == 1:
            changed = _exclude(s, lanes, arc, fixed, picked)
        elif width(s, y) > 1 and _is_sparse(s, arc):
            changed = _revise_sparse(s, lanes, arc)
        else:
            size = size or _build_unions(s, lanes, y)
            changed = _revise(s, lanes, arc, size)
        s.revisions += 1
        if nonzero(changed & alive):
            mark_changed(s, s.scope[arc], arc >> 1)
    for i in range(s.first_watch[2 * y + 1], s.first_watch[2 * y + 2]):
        if s.arc_propagator[s.watch[i]] != by:
            schedule(s, s.first_arc[s.arc_propagator[s.watch[i]]])


@entry
def list_tuples(s: State, lanes: Lanes) -> None:
    """Copy the tables' tuples that are valid in the main domains, by a counting sort."""
    for p in range(s.binaries, s.propagators):
        scope, count, starts = scope_of(s, p), arity(s, p), lanes.picked
        if count == 1:
            lanes.first_tuple[p + 1] = lanes.first_tuple[p]
            continue
        tuples, total = _table(s, p).tuples, _table(s, p).listed
        fill(starts, capacity(s, scope[0]) + 1, 0)
        for placing in range(2):
            for t in range(total):
                row, valid = at(tuples, count * t), True
                for i in range(count):
                    valid &= has_bit(domain(s, scope[i]), row[i])
                if valid and placing:
                    out = at(lanes.tuples, lanes.first_tuple[p] + count * starts[row[0]])
                    for i in range(count):
                        out[i] = row[i] * VECTOR
                starts[row[0] + 1 - placing] += valid
            for a in range(0 if placing else capacity(s, scope[0])):
                starts[a + 1] += starts[a]
        lanes.first_tuple[p + 1] = lanes.first_tuple[p] + count * starts[capacity(s, scope[0])]


@inline
def _scan_triples(s: State, lanes: Lanes, p: int) -> None:
    scope, tuples = scope_of(s, p), lanes.tuples
    xs, ys, zs = _cells(s, lanes, scope[0]), _cells(s, lanes, scope[1]), _cells(s, lanes, scope[2])
    used_y = _nth(lanes.scratch, capacity(s, scope[0]))
    used_z = _nth(used_y, capacity(s, scope[1]))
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
        store(at(lanes.scratch, a), used)


@routine
def _filter_table(s: State, lanes: Lanes, p: int) -> None:
    scope, count, used = scope_of(s, p), arity(s, p), lanes.scratch
    fill(used, _table(s, p).values * VECTOR, 0)
    if count == 3:
        _scan_triples(s, lanes, p)
    else:
        for t in range(lanes.first_tuple[p], lanes.first_tuple[p + 1], count):
            row, valid, column = at(lanes.tuples, t), load(_alive(s, lanes)), used
            for i in range(count):
                valid &= load(at(_cells(s, lanes, scope[i]), row[i]))
            for i in range(count if nonzero(valid) else 0):
                store(at(column, row[i]), load(at(column, row[i])) | valid)
                column = _nth(column, capacity(s, scope[i]))
    s.work += 3 * (lanes.first_tuple[p + 1] - lanes.first_tuple[p]) // 2 + 3 * _table(s, p).values
    s.revisions += 1
    for i in range(count):
        cells, changed = _cells(s, lanes, scope[i]), broadcast(0)
        for a in range(capacity(s, scope[i])):
            changed |= without(load(_nth(cells, a)), load(_nth(used, a)))
            store(_nth(cells, a), load(_nth(used, a)))
        used = _nth(used, capacity(s, scope[i]))
        if nonzero(changed & load(_alive(s, lanes))):
            mark_changed(s, scope[i], p)


@routine
def propagate_lanes(s: State, lanes: Lanes, budget: int) -> int:
    """Returns STEPPED when the budget runs out first. Another call then carries on."""
    limit = s.work + budget
    while nonzero(load(_alive(s, lanes))):
        if poll(s.stop):
            return STOPPED
        if s.work > limit:
            return STEPPED
        start = s.work
        if s.changed_head < s.changed_tail:
            y = next_changed(s)
            by = s.changed_by[y]
            s.changed_by[y] = IDLE
            _revise_neighbours(s, lanes, y, by)
            s.spent[s.propagators + y] += s.work - start
        elif s.agenda_head < s.agenda_tail:
            p = s.arc_propagator[next_scheduled(s)]
            _filter_table(s, lanes, p)
            s.spent[p] += s.work - start
        else:
            break
    return CONSISTENT


@routine
def mark_lanes_checked(s: State, lanes: Lanes, todo: Longs) -> None:
    for lane in range(lanes.count):
        clear_bit(todo, bit_of(s, lanes.values[lane]))
