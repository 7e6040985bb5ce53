"""Any expression, by interval arithmetic: sound, and exact once one variable is left to choose.

A value goes when, with the other variables anywhere between their bounds, the expression is surely
false. Whole ranges of values are decided at once. Those that all go show as surely false together.

To show that they all stay, the range's ends are swapped. Each node then gets a low that is no less
than any of the values gives it, and a high that is no greater. So a node whose ends are in order
covers its interval under each value, and any other node meets it.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import after, arity, code, scope_of
from sacgui.engine.kernel.routines.evaluation import Op, apply_scalar
from sacgui.engine.kernel.routines.narrowing import fail, remove_between
from sacgui.engine.kernel.routines.words import poll
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, ENTAILED, FAILED, SLOW, UNSORTED, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import Kind, Propagator
from sacgui.model.domains import MAX_INTEGER

_FALSE, _TRUE, _UNKNOWN = range(3)


class Interval(Layout):
    count: int
    result: int
    nodes: Longs
    """A program. A CONSTANT holds its value, and a POW's third operand bounds its magnitude."""
    bounds: Scratch
    """The least and the greatest value of each node."""


@inline
def _put(out: Longs, low: int, high: int) -> None:
    out[0], out[1] = low, high


@inline
def _multiply(out: Longs, a: int, b: int, c: int, d: int) -> None:
    if c > d:
        a, b, c, d = c, d, a, b
    lows, highs = min(a * c, b * c), max(a * c, b * c)
    others, other_highs = min(a * d, b * d), max(a * d, b * d)
    if a <= b:
        _put(out, min(lows, others), max(highs, other_highs))
    elif c <= d:
        _put(out, min(highs, other_highs), max(lows, others))
    else:
        _put(out, max(highs, other_highs), min(lows, others))


@routine
def _apply(node: Longs, bounds: Longs, out: Longs) -> bool:
    """False if the operator cannot take swapped ends."""
    op = node[0]
    a, b = bounds[2 * node[1]], bounds[2 * node[1] + 1]
    c, d = bounds[2 * node[2]], bounds[2 * node[2] + 1]
    if op == Op.ADD:
        _put(out, a + c, b + d)
    elif op == Op.SUB:
        _put(out, a - d, b - c)
    elif op == Op.MUL:
        _multiply(out, a, b, c, d)
    elif op == Op.MIN:
        _put(out, min(a, c), min(b, d))
    elif op == Op.MAX:
        _put(out, max(a, c), max(b, d))
    elif op == Op.DIST:
        _put(out, max(0, a - d, c - b), max(b - c, d - a))
    elif op == Op.LT:
        _put(out, b < c, a < d)
    elif op == Op.LE:
        _put(out, b <= c, a <= d)
    elif op == Op.EQ:
        _put(out, b <= c and d <= a, a <= d and c <= b)
    elif op == Op.NE:
        _put(out, b < c or d < a, b > c or d > a)
    elif op == Op.IF:
        e, f = bounds[2 * node[3]], bounds[2 * node[3] + 1]
        if a == b:
            _put(out, c if a else e, d if a else f)
        else:
            _put(out, min(c, e) if b else max(c, e), max(d, f) if b else min(d, f))
    elif a > b or c > d:
        return False
    elif a == b and c == d:
        _put(out, apply_scalar(op, a, c), apply_scalar(op, a, c))
    elif op == Op.MOD:
        _put(out, min(a, 0), max(b, 0))
    else:
        magnitude = node[3] if op == Op.POW else max(-a, b)
        _put(out, -magnitude, magnitude)
    return True


@routine
def evaluate(s: State, p: int, d: Interval) -> int:
    """Evaluate, given the bounds of the variables. With swapped ends, _FALSE proves nothing."""
    s.work += 10 * d.count
    for index in range(arity(s, p), d.count):
        node, out = at(d.nodes, 4 * index), at(d.bounds, 2 * index)
        if node[0] == Op.CONSTANT:
            _put(out, node[1], node[1])
        elif not _apply(node, d.bounds, out):
            return _FALSE
    low, high = d.bounds[2 * d.result], d.bounds[2 * d.result + 1]
    return _FALSE if not high else (_TRUE if low else _UNKNOWN)


@routine
def set_bounds(s: State, p: int, d: Interval, i: int, low: int, high: int) -> None:
    x = scope_of(s, p)[i]
    if low < high and code(s, x, low) > MAX_INTEGER:  # Symbols are not sorted.
        _put(at(d.bounds, 2 * i), MAX_INTEGER, 2 * MAX_INTEGER)
    else:
        _put(at(d.bounds, 2 * i), code(s, x, low), code(s, x, high))


@inline
def _all_stay(s: State, p: int, d: Interval, i: int, low: int, high: int) -> bool:
    x = scope_of(s, p)[i]
    if s.spacing[x] == UNSORTED:
        return False
    _put(at(d.bounds, 2 * i), code(s, x, high), code(s, x, low))
    return evaluate(s, p, d) != _FALSE


@routine
def propagate_interval(s: State, p: int, d: Interval) -> int:
    scope, mark = scope_of(s, p), s.top
    for i in range(arity(s, p)):
        set_bounds(s, p, d, i, s.low[scope[i]], s.high[scope[i]])
    truth = evaluate(s, p, d)
    if truth != _UNKNOWN:
        return ENTAILED if truth == _TRUE else fail(s, p)
    for i in range(arity(s, p)):
        x = scope[i]
        low, end, length = s.low[x], s.high[x], s.high[x] - s.low[x] + 1
        # Ranges double while they are decided whole, and halve while they are not.
        while low >= 0 and not poll(s.stop):
            high = min(low + length - 1, end)
            truth = _TRUE
            if low == high or not _all_stay(s, p, d, i, low, high):
                set_bounds(s, p, d, i, low, high)
                truth = evaluate(s, p, d)
            if truth == _UNKNOWN and low < high:
                length = (high - low + 1) >> 1
                continue
            if truth == _FALSE and not remove_between(s, x, low, high, p):
                return FAILED
            # Where values must be taken one by one, a longer range is seldom tried.
            length = 2 * length if truth != _UNKNOWN or not low & 7 else 1
            low = after(s, x, high)
        set_bounds(s, p, d, i, s.low[x], s.high[x])
    return AGAIN if mark != s.top else CONSISTENT


INTERVAL = Kind(propagate_interval, "interval arithmetic")


def by_intervals(scope: tuple[str, ...], nodes: Longs, result: int) -> Propagator:
    block = Interval.pack(count=len(nodes), result=result, nodes=nodes, bounds=2 * len(nodes))
    return Propagator(INTERVAL, scope, block, SLOW, exact=False)
