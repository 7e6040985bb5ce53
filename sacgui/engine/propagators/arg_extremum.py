"""The first variable picks the greatest of the others, or the least. Ties go by precedence.

The comments speak of the greatest. For the least, a sign of -1 negates every value.
"""

import numpy as np

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import (
    arity,
    domain,
    end_word,
    low_word,
    scope_of,
    top_of,
)
from sacgui.engine.kernel.routines.narrowing import keep_signed, remove_marked
from sacgui.engine.kernel.routines.words import bits
from sacgui.engine.kernel.state import CONSISTENT, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagators.kind import ON_BOUNDS, ON_CHANGE, Kind, Propagator
from sacgui.model.domains import Domain

_INFINITY = 2**62


class ArgExtremum(Layout):
    sign: int
    tie: int
    """-1 if the first of equals wins, 1 if the last does, and 0 if any may."""
    picks: Ints
    """For each position of the index, the place in the scope that it picks, or -1."""


@inline
def _loses_ties(d: ArgExtremum, i: int, j: int) -> int:
    return int(d.tie * (i - j) < 0)


@routine
def propagate_arg_extremum(s: State, p: int, d: ArgExtremum) -> int:
    scope, sign = scope_of(s, p), d.sign
    index, floor, holder = scope[0], -_INFINITY, 0
    for i in range(1, arity(s, p)):
        if -top_of(s, scope[i], -sign) >= floor + _loses_ties(d, i, holder):
            floor, holder = -top_of(s, scope[i], -sign), i
    best, ceiling = 0, -_INFINITY
    for w in range(low_word(s, index), end_word(s, index)):
        s.marks[w] = 0
        for bit in bits(domain(s, index)[w]):
            i = d.picks[64 * w + bit]
            if i < 0 or top_of(s, scope[i], sign) < floor + _loses_ties(d, i, holder):
                s.marks[w] |= 1 << bit
            elif top_of(s, scope[i], sign) >= ceiling + _loses_ties(d, i, best):
                best, ceiling = i, top_of(s, scope[i], sign)
    s.work += 25 * arity(s, p)
    if not remove_marked(s, index, s.marks, 0, p):
        return FAILED
    for j in range(1, arity(s, p)):
        if j != best and top_of(s, scope[j], sign) > ceiling - _loses_ties(d, best, j):
            keep_signed(s, scope[j], sign, -_INFINITY, ceiling - _loses_ties(d, best, j), p)
    if s.size[index] == 1:
        keep_signed(s, scope[best], sign, floor + _loses_ties(d, best, holder), _INFINITY, p)
    return CONSISTENT


ARG_EXTREMUM = Kind(propagate_arg_extremum, "a propagator for the place of an extremum")


def arg_extremum(
    scope: tuple[str, ...], index: Domain, start: int, greatest: bool, rank_: str
) -> Propagator:
    """The index counts the other variables from `start`. The rank is first, last or any."""
    places = index.codes - start + 1
    block = ArgExtremum.pack(
        sign=1 if greatest else -1,
        tie={"first": -1, "any": 0, "last": 1}[rank_],
        picks=np.where((places > 0) & (places < len(scope)), places, -1),
    )
    subscriptions = [ON_CHANGE, *[ON_BOUNDS] * (len(scope) - 1)]
    return Propagator(ARG_EXTREMUM, scope, block, SLOW, subscriptions)
