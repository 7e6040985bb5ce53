"""At least one of some precedences `x + k ≤ y` holds: the commonest disjunction, made cheap.

It says that two tasks, or two boxes, do not overlap. A variable that is in every precedence still
possible loses the range of values that satisfy none, which is GAC.
"""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import rank, scope_of
from sacgui.engine.kernel.routines.narrowing import at_least, at_most, fail, remove_between
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import Kind


class Precedences(Layout):
    terms: int
    constant: Longs
    place: Ints
    """For each term, the places in the scope of its earlier and of its later variable."""


@routine
def _narrow(s: State, p: int, d: Precedences, z: int) -> bool:
    """Whether a variable is in every precedence that is still possible."""
    scope, low, high = scope_of(s, p), s.least[z], s.most[z]
    for term in range(d.terms):
        x, y, k = scope[d.place[2 * term]], scope[d.place[2 * term + 1]], d.constant[term]
        if s.least[x] + k <= s.most[y]:
            if x != z and y != z:
                return False
            low = max(low, s.most[y] - k + 1) if x == z else low
            high = min(high, s.least[x] + k - 1) if y == z else high
    s.work += 6 * d.terms
    _remove(s, p, z, low, high)
    return True


@inline
def _remove(s: State, p: int, z: int, low: int, high: int) -> None:
    if max(low, s.least[z]) <= min(high, s.most[z]):
        remove_between(s, z, rank(s, z, low), rank(s, z, high + 1) - 1, p)


@routine
def _separate(s: State, p: int, x: int, y: int, k: int, back: int) -> int:
    """`x + k ≤ y` or `y + back ≤ x`."""
    s.work += 12
    if (s.most[x] + k <= s.least[y]) | (s.most[y] + back <= s.least[x]):
        return ENTAILED
    if (s.least[x] + k > s.most[y]) & (s.least[y] + back > s.most[x]):
        return fail(s, p)
    if s.least[x] + k > s.most[y]:
        x, y, k, back = y, x, back, k
    _remove(s, p, x, s.most[y] - k + 1, s.least[y] + back - 1)
    _remove(s, p, y, s.most[x] - back + 1, s.least[x] + k - 1)
    done = (s.size[x] == 1) | (s.size[y] == 1) | (s.most[x] + k <= s.least[y]) & s.any_order
    return ENTAILED if done else CONSISTENT


@routine
def _enforce(s: State, p: int, x: int, y: int, k: int) -> int:
    s.work += 10
    if s.least[x] + k > s.most[y]:
        return fail(s, p)
    at_most(s, x, s.most[y] - k, p)
    at_least(s, y, s.least[x] + k, p)
    return ENTAILED if s.most[x] + k <= s.least[y] else CONSISTENT


@routine
def propagate_precedences(s: State, p: int, d: Precedences) -> int:
    scope, place = scope_of(s, p), d.place
    if d.terms == 1:
        return _enforce(s, p, scope[place[0]], scope[place[1]], d.constant[0])
    if d.terms == 2 and place[0] == place[3] and place[1] == place[2]:
        return _separate(s, p, scope[place[0]], scope[place[1]], d.constant[0], d.constant[1])
    # `common` has the places, modulo 64, of the variables that all the possible terms have.
    common, possible, holds = -1, d.terms, False
    for term in range(d.terms):
        a, b, k = place[2 * term], place[2 * term + 1], d.constant[term]
        false = s.least[scope[a]] + k > s.most[scope[b]]
        holds |= s.most[scope[a]] + k <= s.least[scope[b]]
        common &= 1 << (a & 63) | 1 << (b & 63) | -false
        possible = min(possible, term + d.terms * false)
    s.work += 7 * d.terms
    if holds or not common:
        return ENTAILED if holds else CONSISTENT
    if possible == d.terms:
        return fail(s, p)
    x, y = scope[place[2 * possible]], scope[place[2 * possible + 1]]
    both = _narrow(s, p, d, x) & _narrow(s, p, d, y)
    return ENTAILED if both and min(s.size[x], s.size[y]) == 1 else CONSISTENT


PRECEDENCES = Kind(propagate_precedences, "constructive disjunction")
