"""Evaluates expressions a vector at a time, to tabulate them.

A program is its nodes in order, the last being the result. Operands are earlier nodes, but a
VARIABLE's or a CONSTANT's is its slot. Division by zero gives 0, and nothing overflows: `lowering`
has seen to both. A node whose truth is tabulated is a comparison, the constant 0 or 1, or the MIN
or the MAX of two such nodes.
"""

from enum import IntEnum

from sacgui.engine.kernel.dialect import at, entry, inline, routine
from sacgui.engine.kernel.routines.words import (
    Vector,
    broadcast,
    choose,
    equal,
    fill,
    less,
    load,
    nonzero,
    poll,
    quotient,
    span,
    store,
)
from sacgui.engine.kernel.structs import VECTOR, Longs, Struct

TILE = 64
"""The most vectors that an expression is tabulated over at a time."""


# Whether a node depends on the last variable or on a counted one, and how its users need it.
_ON_LAST, _ON_COUNTED, _AS_NUMBERS, _AS_BITS = 1, 2, 4, 8


class Op(IntEnum):
    """The operators of a program. A node is four words: the operator and three operands."""

    VARIABLE = 0
    CONSTANT = 1
    ADD = 2
    SUB = 3
    MUL = 4
    MIN = 5
    MAX = 6
    DIST = 7
    LT = 8
    LE = 9
    EQ = 10
    NE = 11
    IF = 12
    DIV = 13
    MOD = 14
    POW = 15


class Tabulator(Struct):
    """The last variable is evaluated across vectors; the others are counted through."""

    nodes: Longs
    """The variables, then the constants, then the operators."""
    arity: int
    constants: int
    """How many a job gives. The constants 0 and 1 follow them."""
    result: int
    """The node whose truth is tabulated."""
    listing: int
    """Whether its values are listed instead, a word for each tuple."""
    length: int
    """How many nodes there are."""
    facts: Longs
    """For each node, `_ON_LAST`, `_ON_COUNTED`, `_AS_NUMBERS` and `_AS_BITS`. At first zeros."""
    schedule: Longs
    """For each step, a node, or its complement to have it as bits; and which of its operands depend
    on the last variable."""
    hoisted: int
    """The first steps of the schedule do not depend on the counted variables."""
    steps: int
    tile: int
    """How many values of the last variable are evaluated at a time."""
    cells: Longs
    """`tile` words for each node."""
    truths: Longs
    """A vector for each node that is needed as bits: one for each word of its tile."""
    counter: Longs
    """The position of each counted variable."""
    codes: Longs
    rows: Longs
    """Where the bits go."""
    stop: Longs


@routine
def apply_scalar(op: int, a: int, b: int) -> int:
    """DIV, MOD or POW."""
    if op != Op.POW:
        whole = quotient(a, b) if b else 0
        return whole if op == Op.DIV else (a - b * whole if b else 0)
    if -1 <= a <= 1:
        return 1 if b == 0 else (a if b & 1 else a * a)
    power = 0 if b < 0 else 1
    for _ in range(b):
        power *= a
    return power


@inline
def _combine(op: int, x: Vector, y: Vector) -> Vector:
    if op == Op.ADD:
        return x + y
    if op == Op.SUB:
        return x - y
    if op == Op.MUL:
        return x * y
    if op == Op.MIN:
        return choose(less(x, y), x, y)
    if op == Op.MAX:
        return choose(less(x, y), y, x)
    if op == Op.DIST:
        return choose(less(x, y), y - x, x - y)
    if op == Op.LT:
        return less(x, y)
    if op == Op.LE:
        return less(y, x) ^ broadcast(1)
    return equal(x, y) ^ broadcast(op == Op.NE)


@inline
def _sweep(op: int, out: Longs, a: Longs, b: Longs, moving: int, count: int) -> None:
    i, j = -(moving & 1), -(moving >> 1 & 1)
    for n in range(0, count, VECTOR):
        store(at(out, n), _combine(op, load(at(a, n & i)), load(at(b, n & j))))


@inline
def _apply(op: int, out: Longs, a: Longs, b: Longs, c: Longs, moving: int, count: int) -> None:
    """Apply an operator to `count` words. Bits of `moving` mark operands longer than a vector."""
    i, j, k = -(moving & 1), -(moving >> 1 & 1), -(moving >> 2 & 1)
    # Naming each operator gives it a loop of its own, with no test inside.
    if op == Op.ADD:
        _sweep(Op.ADD, out, a, b, moving, count)
    elif op == Op.SUB:
        _sweep(Op.SUB, out, a, b, moving, count)
    elif op == Op.MUL:
        _sweep(Op.MUL, out, a, b, moving, count)
    elif op == Op.MIN:
        _sweep(Op.MIN, out, a, b, moving, count)
    elif op == Op.MAX:
        _sweep(Op.MAX, out, a, b, moving, count)
    elif op == Op.DIST:
        _sweep(Op.DIST, out, a, b, moving, count)
    elif op == Op.LT:
        _sweep(Op.LT, out, a, b, moving, count)
    elif op == Op.LE:
        _sweep(Op.LE, out, a, b, moving, count)
    elif op <= Op.NE:
        _sweep(Op.NE if op == Op.NE else Op.EQ, out, a, b, moving, count)
    elif op == Op.IF:
        for n in range(0, count, VECTOR):
            store(at(out, n), choose(load(at(a, n & i)), load(at(b, n & j)), load(at(c, n & k))))
    else:
        for n in range(count):
            out[n] = apply_scalar(op, a[n & i], b[n & j])


@entry
def apply_operator(op: int, out: Longs, a: Longs, b: Longs, c: Longs, count: int) -> None:
    """Apply an operator to whole columns, which are padded to whole vectors."""
    _apply(op, out, a, b, c, 7, count)


@inline
def _compared(equality: bool, a: Longs, b: Longs, i: int, j: int, count: int) -> int:
    """Bits for whether a = b, or else a < b. `i` and `j` are -1 if an operand moves, or 0."""
    bits = 0
    for n in range(0, count, VECTOR):
        x, y = load(at(a, n & i)), load(at(b, n & j))
        bits |= nonzero(equal(x, y) if equality else less(x, y)) << n
    return bits


@inline
def _compare(equality: bool, out: Longs, a: Longs, b: Longs, i: int, j: int, count: int) -> None:
    for w in range(count >> 6):
        out[w] = _compared(equality, at(a, 64 * w & i), at(b, 64 * w & j), i, j, 64)
    if count & 63:
        a, b = at(a, count & -64 & i), at(b, count & -64 & j)
        out[count >> 6] = _compared(equality, a, b, i, j, count & 63)


@inline
def _test(t: Tabulator, index: int, moving: int, count: int) -> None:
    """A truth value as bits: a comparison of numbers, or the `and` or the `or` of other bits."""
    node, out = at(t.nodes, 4 * index), at(t.truths, index * VECTOR)
    if node[0] == Op.MIN or node[0] == Op.MAX:
        for w in range((count + 63) >> 6):
            x, y = t.truths[node[1] * VECTOR + w], t.truths[node[2] * VECTOR + w]
            out[w] = x & y if node[0] == Op.MIN else x | y
        return
    a, b, i, j = (
        at(t.cells, node[1] * t.tile),
        at(t.cells, node[2] * t.tile),
        -(moving & 1),
        -(moving >> 1 & 1),
    )
    if node[0] == Op.LE or (node[0] >= Op.EQ and j != 0):
        a, b, i, j = b, a, j, i
    # Naming the commonest cases gives each an unrolled loop.
    if node[0] >= Op.EQ and i and not j:
        _compare(True, out, a, b, -1, 0, count)
    elif node[0] >= Op.EQ:
        _compare(True, out, a, b, i, j, count)
    elif i and not j:
        _compare(False, out, a, b, -1, 0, count)
    elif j and not i:
        _compare(False, out, a, b, 0, -1, count)
    else:
        _compare(False, out, a, b, i, j, count)
    flip = -(node[0] == Op.LE or node[0] == Op.NE)
    for w in range((count + 63) >> 6):
        out[w] ^= flip


@routine
def _evaluate(t: Tabulator, begin: int, end: int, count: int) -> None:
    """Evaluate some steps of the schedule: a node each, with the bits of `moving`."""
    for step in range(begin, end):
        index, moving = t.schedule[2 * step], t.schedule[2 * step + 1]
        if index < 0:
            _test(t, ~index, moving, count)
            continue
        node, cells, size = at(t.nodes, 4 * index), t.cells, t.tile
        a, b, c = at(cells, node[1] * size), at(cells, node[2] * size), at(cells, node[3] * size)
        _apply(node[0], at(cells, index * size), a, b, c, moving, count if moving else VECTOR)


@routine
def _tabulate(t: Tabulator, job: Longs, constants: Longs) -> None:
    """A job: where its rows go, then each variable's first code and size."""
    final = t.arity - 1
    for slot in range(t.constants + 2):
        constant = constants[slot] if slot < t.constants else slot - t.constants
        store(at(t.cells, (t.arity + slot) * t.tile), broadcast(constant))
    codes, size = at(t.codes, job[1 + 2 * final]), job[2 + 2 * final]
    stride, rows = (size + 63) >> 6, 1
    for i in range(final):
        rows *= job[2 + 2 * i]
    result, wide = at(t.cells, t.result * t.tile), -(t.facts[t.result] & _ON_LAST)
    for start in range(0, size, TILE * VECTOR):
        count = min(size - start, TILE * VECTOR)
        for n in range((count + VECTOR - 1) & -VECTOR):
            t.cells[final * t.tile + n] = codes[start + min(n, count - 1)]
        _evaluate(t, 0, t.hoisted, count)
        fill(t.counter, final, 0)
        for row in range(rows):
            if poll(t.stop):
                return
            for i in range(final):
                store(at(t.cells, i * t.tile), broadcast(t.codes[job[1 + 2 * i] + t.counter[i]]))
            _evaluate(t, t.hoisted, t.steps, count)
            for n in range(count if t.listing else 0):
                t.rows[job[0] + row * size + start + n] = result[n & wide]
            for w in range(0 if t.listing else (count + 63) >> 6):
                bits = t.truths[t.result * VECTOR + w]
                t.rows[job[0] + row * stride + (start >> 6) + w] = bits & span(w, 0, count - 1)
            for i in range(final - 1, -1, -1):
                t.counter[i] += 1
                if t.counter[i] < job[2 + 2 * i]:
                    break
                t.counter[i] = 0


@routine
def _schedule(t: Tabulator) -> None:
    first, facts = t.arity + t.constants + 2, t.facts
    store(at(t.truths, (first - 1) * VECTOR), broadcast(-1))
    for index in range(t.arity):
        facts[index] = _ON_LAST if index == t.arity - 1 else _ON_COUNTED
    facts[t.result] |= _AS_NUMBERS if t.listing else _AS_BITS
    for index in range(t.length - 1, first - 1, -1):
        node, needs = at(t.nodes, 4 * index), facts[index] & (_AS_NUMBERS | _AS_BITS)
        if needs and node[0] != Op.MIN and node[0] != Op.MAX:
            needs = _AS_NUMBERS
        for place in range(3 if node[0] == Op.IF else 2):
            facts[node[1 + place]] |= needs
    for counted in range(2):
        t.hoisted = t.steps
        for index in range(first, t.length):
            node, moving = at(t.nodes, 4 * index), 0
            for place in range(3 if node[0] == Op.IF else 2):
                facts[index] |= facts[node[1 + place]] & (_ON_LAST | _ON_COUNTED)
                moving |= (facts[node[1 + place]] & _ON_LAST) << place
            for as_bits in range(2 if facts[index] & _ON_COUNTED == counted * _ON_COUNTED else 0):
                if facts[index] & (_AS_BITS if as_bits else _AS_NUMBERS):
                    t.schedule[2 * t.steps], t.schedule[2 * t.steps + 1] = index ^ -as_bits, moving
                    t.steps += 1


@entry
def tabulate(t: Tabulator, jobs: Longs, starts: Longs, count: int, constants: Longs) -> None:
    """Do the jobs that start at some places, each with the next constants."""
    _schedule(t)
    for i in range(count):
        _tabulate(t, at(jobs, starts[i]), at(constants, i * t.constants))
