"""A chain of lists in increasing lexicographic order (after Carlsson and Beldiceanu, 2002).

Going down the chain gives the least that each list can be, and going up the greatest. A list can
then be anything between the two. The scope is the lists, one after another.
"""

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    after,
    arity,
    before,
    code,
    find,
    rank,
    scope_of,
    top_of,
)
from sacgui.engine.kernel.routines.narrowing import fail, remove_between
from sacgui.engine.kernel.state import CONSISTENT, SLOW, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator

_INFINITY = 2**62


class LexChain(Layout):
    length: int
    strict: int
    least: Scratch
    negated_most: Scratch
    """The least and the greatest that the lists can be, laid out like the scope."""


@routine
def _least_above(s: State, x: int, sign: int, bound: int) -> int:
    """The least live value above a bound, or _INFINITY. A sign of -1 negates the values."""
    s.work += 12
    nearest = -top_of(s, x, -sign)
    if nearest > bound:
        return nearest
    if top_of(s, x, sign) <= bound:
        return _INFINITY
    if sign > 0:
        return code(s, x, after(s, x, rank(s, x, bound + 1) - 1))
    return -code(s, x, before(s, x, rank(s, x, -bound)))


@inline
def _take_least(s: State, row: Ints, count: int, sign: int, out: Longs) -> None:
    ends = s.least if sign > 0 else s.most
    for j in range(count):
        out[j] = sign * ends[row[j]]
    s.work += 2 * count


@inline
def _holds(s: State, x: int, number: int) -> bool:
    return number == s.least[x] or number == s.most[x] or find(s, x, number) >= 0


@routine
def _follow(s: State, row: Ints, d: LexChain, sign: int, previous: Longs, out: Longs) -> bool:
    """The least that a list can be, given the least of the one before."""
    length, tied = d.length, 0
    while tied < length and _holds(s, row[tied], sign * previous[tied]):
        out[tied] = previous[tied]
        tied += 1
    s.work += 10 + 4 * tied
    if tied == length and not d.strict:
        return True
    for k in range(min(tied, length - 1), -1, -1):
        out[k] = _least_above(s, row[k], sign, previous[k])
        if out[k] < _INFINITY:
            _take_least(s, at(row, k + 1), length - k - 1, sign, at(out, k + 1))
            return True
    return False


@routine
def _remove_inside(s: State, p: int, x: int, low: int, high: int) -> None:
    remove_between(s, x, rank(s, x, low + 1), rank(s, x, high) - 1, p)


@routine
def propagate_lex(s: State, p: int, d: LexChain) -> int:
    scope, count = scope_of(s, p), arity(s, p)
    length = d.length
    least, negated_most = d.least, d.negated_most
    for side in range(2):
        sign, bounds = 1 - 2 * side, negated_most if side else least
        start = side * (count - length)
        _take_least(s, at(scope, start), length, sign, at(bounds, start))
        for i in range(start + sign * length, start + sign * count, sign * length):
            if not _follow(s, at(scope, i), d, sign, at(bounds, i - sign * length), at(bounds, i)):
                return fail(s, p)
    for i in range(0, count, length):
        bounds_differ = False
        for j in range(i, i + length):
            x, low, high = scope[j], least[j], -negated_most[j]
            if bounds_differ:
                # The list follows one bound or the other, until it can get past that bound.
                _remove_inside(s, p, x, high, low)
                if min(_least_above(s, x, 1, low), _least_above(s, x, -1, -high)) < _INFINITY:
                    break
            elif s.size[x] > 1:
                _remove_inside(s, p, x, -_INFINITY, low)
                _remove_inside(s, p, x, high, _INFINITY)
                bounds_differ = low < high
                if _least_above(s, x, 1, low) < high:
                    break
    return CONSISTENT


LEX = Kind(propagate_lex, "a propagator for lex")


def lex_chain(scope: tuple[str, ...], length: int, strict: bool) -> Propagator:
    block = LexChain.pack(length=length, strict=strict, least=len(scope), negated_most=len(scope))
    return Propagator(LEX, scope, block, SLOW)
