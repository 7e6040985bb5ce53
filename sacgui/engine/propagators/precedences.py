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


@inline
def _narrow(s: State, p: int, d: Precedences, z: int) -> None:
    scope, low, high = scope_of(s, p), s.least[z], s.most[z]
    for term in range(d.terms):
        x, y, k = scope[d.place[2 * term]], scope[d.place[2 * term + 1]], d.constant[term]
        if s.least[x] + k <= s.most[y]:
            low = max(low, s.most[y] - k + 1) if x == z else low
            high = min(high, s.least[x] + k - 1) if y == z else high
    s.work += 6 * d.terms
    if low <= high:
        remove_between(s, z, rank(s, z, low), rank(s, z, high + 1) - 1, p)


@inline
def _enforce(s: State, p: int, x: int, y: int, k: int) -> int:
    s.work += 10
    if s.least[x] + k > s.most[y]:
        return fail(s, p)
    at_most(s, x, s.most[y] - k, p)
    at_least(s, y, s.least[x] + k, p)
    return ENTAILED if s.most[x] + k <= s.least[y] else CONSISTENT


@routine
def propagate_precedences(s: State, p: int, d: Precedences) -> int:
    if d.terms == 1:
        return _enforce(s, p, scope_of(s, p)[d.place[0]], scope_of(s, p)[d.place[1]], d.constant[0])
    # `first` and `second` are the variables that all the possible terms have, or else -1.
    scope, first, second, possible = scope_of(s, p), -1, -1, False
    s.work += 8 * d.terms
    for term in range(d.terms):
        x, y, k = scope[d.place[2 * term]], scope[d.place[2 * term + 1]], d.constant[term]
        if s.most[x] + k <= s.least[y]:
            return ENTAILED
        if s.least[x] + k <= s.most[y]:
            first = x if not possible else first if first == x or first == y else -1
            second = y if not possible else second if second == x or second == y else -1
            possible = True
    if not possible:
        return fail(s, p)
    if first >= 0:
        _narrow(s, p, d, first)
    if second >= 0:
        _narrow(s, p, d, second)
    entailed = first >= 0 and second >= 0 and min(s.size[first], s.size[second]) == 1
    return ENTAILED if entailed else CONSISTENT


PRECEDENCES = Kind(propagate_precedences, "constructive disjunction")
