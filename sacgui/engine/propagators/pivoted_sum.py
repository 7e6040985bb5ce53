"""A weighted count of tests that all involve one variable, the *pivot*, and share no other.

Such are "how many of these equal t" and "the load at time t". A test is a conjunction of
*literals*, each of which wants its own variable within a range that depends on the pivot's value.
It may also have several such *cases* on the same variables, if no variable's ranges overlap: "t is
between a and b" has two. Once the pivot is given, the tests are independent.

All the pivot's positions are counted at once. A vector has two bits for each of 256 of them: one
half says where a test can add its weight, and the other where it must. Those vectors are added up
in binary, with a vector for each digit, which gives each position's greatest and least count.

The scope is the pivot, the total, then the literals' variables. The count is at most the total; or
it equals the total, and every weight is 1 or -1.
"""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch, Vectors
from sacgui.engine.kernel.routines.domains import (
    after,
    any_between,
    code,
    domain,
    end_word,
    is_interval,
    low_word,
    rank,
    run_end,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import at_least, remove_between, remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live, unmark_between
from sacgui.engine.kernel.routines.words import (
    Vector,
    bits,
    broadcast,
    has_bit,
    less,
    load,
    lowest,
    nonzero,
    poll,
    shift_down,
    store,
)
from sacgui.engine.kernel.state import (
    CONSECUTIVE,
    CONSISTENT,
    COSTLY,
    ENTAILED,
    FAILED,
    LOWERED,
    SLOW,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.engine.propagators.kind import (
    ON_BOUNDS,
    ON_CHANGE,
    Kind,
    Propagator,
    Subscription,
    word_starts,
)
from sacgui.model.domains import Domain

_HALF = VECTOR // 2
_MOST, _LEAST = 0, _HALF
"""Where each half of a vector starts."""

_BLOCK = 64 * _HALF
_FAR = 2**62

_FEW = 4
"""Where the order of revisions shows, a pivot with more values waits for a thorough call."""

_MAX_ROWS = 1024
"""A literal that needs more rows has them worked out when they are used."""

_ROWS, _RANGES, _PLACE, _INNER, _NEGATED, _WEIGHT, _CELLS = range(7)
"""A literal's cells: where its `rows` (or -1) and its `ranges` start; its variable's place in the
scope; whether holes matter to it; whether its test adds by failing; and that test's weight if it
ends the test, -1 if it ends another case, or else 0."""


class PivotedSum(Layout):
    equal: int
    tests: int
    literals: int
    plain: int
    """So many tests, the first, have one literal, which has `rows`."""
    has_inner: int
    cells: Ints
    first_literal: Ints
    case_length: Ints
    """Of each test."""
    max_weight: int
    blocks: int
    digits: int
    operands: Ints
    """For each addition, where its two vectors are in `adds`."""
    last_addition: Ints
    """Where each digit's additions end."""
    ranges: Longs
    """For each distinct literal, the first position that passes under each of the pivot's; then
    the last. Both are padded to whole blocks."""
    rows: Vectors
    """For each distinct literal, position of its variable and block, four half vectors: where the
    range ends at or after that position, where it starts at or before it, and those two swapped."""
    offset: int
    base: Vectors
    """The digits of what each position of the pivot adds by itself, over `offset`."""
    first_word: Longs
    """Of each variable, in `unsupported`."""
    count: Scratch
    """For each block, the digits of the counts, over `offset`."""
    addends: int
    adds: Scratch
    """For each block, so many vectors: each test's, one of zeros, and each addition's carry."""
    row: Scratch
    rises: Scratch
    drops: Scratch
    """The pivot's positions at which an undecided test may add its weight, and may not add it."""
    unsupported: Scratch


@routine
def _work_out_row(s: State, d: PivotedSum, start: int, a: int, block: int) -> None:
    lows = at(d.ranges, start + block * _BLOCK)
    for w in range(_HALF):
        late = early = 0
        for t in range(64 * w, 64 * w + 64, VECTOR):
            late |= nonzero(less(broadcast(a), load(at(lows, t)))) << (t & 63)
            early |= nonzero(less(load(at(lows, d.blocks * _BLOCK + t)), broadcast(a))) << (t & 63)
        d.row[w] = d.row[3 * _HALF + w] = ~early
        d.row[_HALF + w] = d.row[2 * _HALF + w] = ~late
    s.work += 80


@inline
def _row(s: State, d: PivotedSum, cells: Ints, a: int, block: int, side: int) -> Vector:
    if cells[_ROWS] >= 0:
        return load(at(d.rows, cells[_ROWS] + (2 * (a * d.blocks + block) + side) * VECTOR))
    _work_out_row(s, d, cells[_RANGES], a, block)
    return load(at(d.row, side * VECTOR))


@inline
def _between(s: State, d: PivotedSum, cells: Ints, low: int, high: int, block: int) -> Vector:
    """Where some of a range of positions pass, and where all do; swapped for a negated test."""
    side = cells[_NEGATED]
    return _row(s, d, cells, low, block, side) & _row(s, d, cells, high, block, 1 - side)


@inline
def _in_some_run(s: State, d: PivotedSum, cells: Ints, x: int, block: int) -> Vector:
    found = broadcast(0)
    for w in range(low_word(s, x), end_word(s, x)):
        word = domain(s, x)[w]
        ends = word & ~shift_down(word, 1)
        for start in bits(word & ~(word << 1)):
            found |= _between(s, d, cells, 64 * w + start, 64 * w + lowest(ends), block)
            ends &= ends - 1
            s.work += 5
    return found


@inline
def _evaluate_plain(s: State, scope: Ints, d: PivotedSum, block: int, adds: Longs) -> None:
    cells, low, high, stride = d.cells, s.low, s.high, 2 * VECTOR * d.blocks
    rows = at(d.rows, 2 * VECTOR * block * (d.plain > 0))
    for j in range(d.plain):
        x, start, side = scope[j + 2], cells[j * _CELLS + _ROWS], cells[j * _CELLS + _NEGATED]
        test = load(at(rows, start + side * VECTOR + low[x] * stride))
        test &= load(at(rows, start + (1 - side) * VECTOR + high[x] * stride))
        store(at(adds, j * VECTOR), test ^ broadcast(-side))


@inline
def _evaluate(s: State, scope: Ints, d: PivotedSum, block: int, adds: Longs) -> None:
    """Work out each test's vector."""
    cells, low, high = d.cells, s.low, s.high
    _evaluate_plain(s, scope, d, block, adds)
    for j in range(d.plain * d.has_inner):
        x, own = scope[j + 2], at(cells, j * _CELLS)
        if own[_INNER] and high[x] - low[x] >= s.size[x]:
            flip, cell = broadcast(-own[_NEGATED]), at(adds, j * VECTOR)
            store(cell, (load(cell) ^ flip) & _in_some_run(s, d, own, x, block) ^ flip)
    cells, adds = at(cells, d.plain * _CELLS), at(adds, d.plain * VECTOR)
    case, test = broadcast(-1), broadcast(0)
    for _ in range(d.plain, d.literals):
        x = scope[cells[_PLACE]]
        case &= _between(s, d, cells, low[x], high[x], block)
        if cells[_INNER] and high[x] - low[x] >= s.size[x]:
            case &= _in_some_run(s, d, cells, x, block)
        if cells[_WEIGHT]:
            case, test = broadcast(-1), test | case
        if cells[_WEIGHT] > 0:
            store(adds, test ^ broadcast(-cells[_NEGATED]))
            test, adds = broadcast(0), at(adds, VECTOR)
        cells = at(cells, _CELLS)
    store(adds, broadcast(0))
    s.work += 10 * d.literals - 5 * d.plain


@inline
def _add_up(s: State, d: PivotedSum, block: int, adds: Longs) -> None:
    """Carry-save addition: two vectors go into a digit, and leave a carry for the next."""
    count, base = at(d.count, block * d.digits * VECTOR), at(d.base, block * d.digits * VECTOR)
    operands, carries, n = d.operands, at(adds, (d.tests + 1) * VECTOR), 0
    for k in range(d.digits):
        digit, end = load(at(base, k * VECTOR)), d.last_addition[k]
        while n < end:
            a, b = load(at(adds, operands[2 * n])), load(at(adds, operands[2 * n + 1]))
            store(at(carries, n * VECTOR), a & b | (a ^ b) & digit)
            digit, n = digit ^ a ^ b, n + 1
        store(at(count, k * VECTOR), digit)
    s.work += 3 * (n + d.digits)


@inline
def _word(vectors: Longs, each: int, w: int, half: int) -> Longs:
    """The pivot's word w in the first of a block's vectors."""
    return at(vectors, (w >> 2) * each * VECTOR + half + (w & 3))


@inline
def _compare(d: PivotedSum, w: int, half: int, number: int, or_equal: int) -> int:
    """The positions whose count is below a number; or, given -1, at most it."""
    count, number = _word(d.count, d.digits, w, half), number - d.offset
    below = or_equal
    for k in range(d.digits):
        one, zero = -(number >> k & 1), ~count[k * VECTOR]
        below = one & zero | (one | zero) & below
    return -(number > 0) if number >> d.digits else below


@inline
def _extreme(d: PivotedSum, w: int, half: int, among: int) -> int:
    """The greatest of some positions' greatest counts, or the least of their least."""
    count, flip, found = _word(d.count, d.digits, w, half), -(half == _LEAST), 0
    for k in range(d.digits - 1, -1, -1):
        better = among & (count[k * VECTOR] ^ flip)
        among, found = better if better else among, 2 * found + ((better != 0) ^ (flip & 1))
    return int(found + d.offset)


@inline
def _narrow_total(s: State, p: int, d: PivotedSum, pivot: int, total: int) -> None:
    """Cover its values from the least up, each time with the position that reaches furthest."""
    value = s.least[total]
    while not poll(s.stop):
        reach, beyond = -_FAR, _FAR
        for w in range(low_word(s, pivot), end_word(s, pivot)):
            among = domain(s, pivot)[w] & _compare(d, w, _LEAST, value, -1)
            if among:
                reach = max(reach, _extreme(d, w, _MOST, among) if d.equal else _FAR)
            s.work += 4 * d.digits
        if reach >= s.most[total]:
            return
        if reach < value:
            for w in range(low_word(s, pivot), end_word(s, pivot)):
                among = domain(s, pivot)[w] & ~_compare(d, w, _LEAST, value, -1)
                beyond = min(beyond, _extreme(d, w, _LEAST, among) if among else _FAR)
            if not d.equal:
                at_least(s, total, beyond, p)
                return
            remove_between(s, total, rank(s, total, value), rank(s, total, beyond) - 1, p)
            reach = beyond - 1
            if reach >= s.most[total]:
                return
        value = code(s, total, after(s, total, rank(s, total, reach + 1) - 1))


@routine
def _support(s: State, scope: Ints, d: PivotedSum, test: int, t: int) -> bool:
    """Unmark what is supported where an undecided test must hold, or must fail. True if any value
    is left."""
    start, end, length = d.first_literal[test], d.first_literal[test + 1], d.case_length[test]
    holds, left = has_bit(d.rises, t) != d.cells[start * _CELLS + _NEGATED], 0
    blocked = 0  # For a test that must fail: the literal whose case depends on it alone.
    for case in range(start, end, length):
        possible, loose, last_loose = True, 0, 0
        for j in range(case, case + length):
            x, lows = scope[d.cells[j * _CELLS + _PLACE]], _ranges(d, j, t)
            low, high = max(lows[0], s.low[x]), min(lows[d.blocks * _BLOCK], s.high[x])
            possible = possible and any_between(s, x, low, high)
            if low > s.low[x] or high < s.high[x]:
                loose, last_loose = loose + 1, j
        blocked = last_loose + 1 if loose == 1 and possible else blocked
        for j in range(case, case + length if holds and possible else case):
            place, lows = d.cells[j * _CELLS + _PLACE], _ranges(d, j, t)
            marks = at(d.unsupported, d.first_word[place])
            unmark_between(s, scope[place], marks, lows[0], lows[d.blocks * _BLOCK])
    for j in range(start, start + length):
        place = d.cells[j * _CELLS + _PLACE]
        x, marks = scope[place], at(d.unsupported, d.first_word[place])
        if not holds:
            low, high, lows = 0, -1, _ranges(d, max(blocked - 1, 0), t)
            if blocked and d.cells[(blocked - 1) * _CELLS + _PLACE] == place:
                low, high = lows[0], lows[d.blocks * _BLOCK]
                unmark_between(s, x, marks, 0, low - 1)
            unmark_between(s, x, marks, high + 1, s.high[x])
        for w in range(low_word(s, x), end_word(s, x)):
            left |= marks[w]
    s.work += 25 * (end - start)
    return left != 0


@inline
def _ranges(d: PivotedSum, literal: int, t: int) -> Longs:
    return at(d.ranges, d.cells[literal * _CELLS + _RANGES] + t)


@routine
def _narrow_literals(s: State, p: int, d: PivotedSum) -> None:
    scope, compared = scope_of(s, p), d.max_weight
    pivot = scope[0]
    for test in range(d.tests):
        weight, free = d.cells[(d.first_literal[test + 1] - 1) * _CELLS + _WEIGHT], 0
        for w in range(low_word(s, pivot), end_word(s, pivot)):
            if weight != compared:
                d.rises[w] = _compare(d, w, _LEAST, s.most[scope[1]] - weight, -1)
            adds = _word(at(d.adds, test * VECTOR), d.addends, w, 0)
            free |= domain(s, pivot)[w] & (~(adds[_MOST] ^ adds[_LEAST]) | d.rises[w] & d.drops[w])
            s.work += 4
        compared = weight
        if free:
            continue
        first = d.cells[d.first_literal[test] * _CELLS + _PLACE]
        for place in range(first, first + d.case_length[test]):
            mark_live(s, scope[place], at(d.unsupported, d.first_word[place]))
        # The two ends of the pivot tend to support the most.
        unsupported, t = _support(s, scope, d, test, s.high[pivot]), s.low[pivot]
        while unsupported and t < s.high[pivot]:
            unsupported, t = _support(s, scope, d, test, t), after(s, pivot, t)
        for place in range(first, first + d.case_length[test] * unsupported):
            remove_marked(s, scope[place], at(d.unsupported, d.first_word[place]), 0, p)


@routine
def propagate_pivoted_sum(s: State, p: int, d: PivotedSum) -> int:
    scope = scope_of(s, p)
    pivot, total = scope[0], scope[1]
    if s.size[pivot] > (_BLOCK if s.any_order else _FEW) and not s.thorough:
        return COSTLY
    for block in range(s.low[pivot] >> 8, (s.high[pivot] >> 8) + 1):
        _evaluate(s, scope, d, block, at(d.adds, block * d.addends * VECTOR))
        _add_up(s, d, block, at(d.adds, block * d.addends * VECTOR))
    dead = free = unsure = 0
    for w in range(low_word(s, pivot), end_word(s, pivot)):
        live, supported, rises, drops, a = domain(s, pivot)[w], 0, 0, 0, s.low[total]
        while a >= 0 and live & ~(supported & rises & drops):
            # The total has every value from `low` to `high`.
            low, high = code(s, total, a), s.most[total]
            if not d.equal or is_interval(s, total):
                a = -1
            else:
                a = run_end(s, total, a) if s.spacing[total] == CONSECUTIVE else a
                high, a = code(s, total, a), after(s, total, a)
            fits = _compare(d, w, _LEAST, high, -1)
            reaches = ~_compare(d, w, _MOST, low, 0) if d.equal else -1
            supported |= fits & reaches
            rises |= reaches & _compare(d, w, _LEAST, high - d.max_weight, -1)
            drops |= fits & ~_compare(d, w, _MOST, low, -1) if d.equal else -1
            s.work += 6 * d.digits
        unsure |= live & ~_compare(d, w, _MOST, s.least[total], -1) if not d.equal else -1
        d.unsupported[w], d.rises[w], d.drops[w] = live & ~supported, rises, drops
        dead, free = dead | live & ~supported, free | live & supported & rises & drops
    if not unsure:
        return ENTAILED
    if dead and not remove_marked(s, pivot, d.unsupported, 0, p):
        return FAILED
    if s.size[total] > 1:
        _narrow_total(s, p, d, pivot, total)
    if not free:
        _narrow_literals(s, p, d)
    return CONSISTENT


PIVOTED_SUM = Kind(propagate_pivoted_sum, "a propagator for counts around one variable")


class Test(NamedTuple):
    weight: int
    cases: Sequence[Sequence[Longs]]
    """A literal is a row of lows and a row of highs. An empty range is from the size to -1."""


class LiteralTables(NamedTuple):
    ranges: Longs
    rows: Longs
    """Empty if they would be too many."""
    inner: bool
    """Whether some range reaches neither end."""


def _halves(marks: np.ndarray) -> Longs:
    """A half vector for each block of the last axis."""
    packed = np.packbits(marks, axis=-1, bitorder="little").view(np.int64)
    return packed.reshape(*marks.shape[:-1], -1, _HALF)


def pivoted_sum(
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    tests: Sequence[Test],
    base: Longs,
    equal: bool,
    tables_of: Callable[[Longs, int], LiteralTables],
) -> Propagator:
    """`tables_of` is `literal_tables`, which the caller may remember from one count to the next."""
    blocks, first_word = -(-len(base) // _BLOCK), word_starts(domains)
    ranges: list[Longs] = []
    rows: list[Longs] = []
    known: dict[int, tuple[int, int, bool]] = {}
    cells: list[list[int]] = []
    subscriptions = [ON_CHANGE, ON_CHANGE if equal else Subscription(LOWERED)]
    for weight, cases in tests:
        first = len(subscriptions)
        subscriptions += [ON_BOUNDS] * len(cases[0])
        for case in cases:
            for place, literal in enumerate(case, first):
                if id(literal) not in known:
                    own_ranges, own_rows, inner = tables_of(literal, len(domains[place]))
                    start = sum(map(len, rows)) if len(own_rows) else -1
                    known[id(literal)] = start, len(ranges) * len(own_ranges), inner
                    ranges.append(own_ranges)
                    rows.append(own_rows)
                *starts, inner = known[id(literal)]
                cells.append([*starts, place, inner, weight < 0, 0])
                subscriptions[place] = ON_CHANGE if inner else subscriptions[place]
            cells[-1][_WEIGHT] = -1
        cells[-1][_WEIGHT] = abs(weight)
    padded = np.zeros(blocks * _BLOCK, dtype=np.int64)
    padded[: len(base)] = base - base.min()
    digits = (int(padded.max()) + sum(abs(test.weight) for test in tests)).bit_length()
    halves = _halves(padded >> np.arange(digits)[:, None] & 1).swapaxes(0, 1)
    operands, last_addition = _additions([abs(test.weight) for test in tests], digits)
    addends = len(tests) + 1 + last_addition[-1]
    block = PivotedSum.pack(
        equal=equal,
        tests=len(tests),
        literals=len(cells),
        plain=next(
            (j for j, own in enumerate(cells) if own[_WEIGHT] < 1 or own[_ROWS] < 0), len(cells)
        ),
        has_inner=any(own[_INNER] for own in cells),
        cells=cells,
        first_literal=[0, *accumulate(len(cases) * len(cases[0]) for _, cases in tests)],
        case_length=[len(cases[0]) for _, cases in tests],
        max_weight=max(abs(test.weight) for test in tests),
        blocks=blocks,
        digits=digits,
        operands=np.array(operands) * VECTOR,
        last_addition=last_addition,
        ranges=np.concatenate(ranges),
        rows=np.concatenate(rows),
        offset=int(base.min()) + sum(min(test.weight, 0) for test in tests),
        base=np.concatenate([halves, halves], axis=-1),
        first_word=first_word,
        count=blocks * digits * VECTOR,
        addends=addends,
        adds=blocks * addends * VECTOR,
        row=2 * VECTOR,
        rises=blocks * _HALF,
        drops=blocks * _HALF,
        unsupported=first_word[-1],
    )
    return Propagator(PIVOTED_SUM, scope, block, SLOW, subscriptions)


def _additions(weights: list[int], digits: int) -> tuple[list[int], list[int]]:
    operands, ends, zeros = list[int](), [0, 0], len(weights)
    for k in range(digits):
        operands += [test for test, weight in enumerate(weights) if weight >> k & 1]
        operands += range(zeros + 1 + ends[-2], zeros + 1 + ends[-1])
        operands += [zeros] * (len(operands) % 2)
        ends.append(len(operands) // 2)
    return operands, ends[2:]


def literal_tables(literal: Longs, size: int) -> LiteralTables:
    """For a variable of so many values."""
    blocks = -(-literal.shape[1] // _BLOCK)
    lows, highs = padded = np.zeros((2, blocks * _BLOCK), dtype=np.int64)
    padded[:, : literal.shape[1]] = literal
    rows = lows[:0]
    if size * blocks <= _MAX_ROWS:
        positions = np.arange(size)[:, None]
        ends, starts = _halves(highs >= positions), _halves(lows <= positions)
        rows = np.concatenate([ends, starts, starts, ends], axis=-1).ravel()
    inner = bool(((lows > 0) & (lows <= highs) & (highs < size - 1)).any())
    return LiteralTables(padded.ravel(), rows, inner)
