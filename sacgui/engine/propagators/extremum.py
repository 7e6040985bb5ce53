"""The first variable is the greatest of the others, or the least.

The comments speak of the greatest. For the least, a sign of -1 negates every value.
"""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import (
    arity,
    code,
    domain,
    end_word,
    is_interval,
    low_word,
    rank,
    scope_of,
    top_of,
)
from sacgui.engine.kernel.routines.narrowing import keep_signed, remove_marked
from sacgui.engine.kernel.routines.overlaps import (
    covers,
    keep_matching,
    mark_live,
    matching,
    reach_end,
    reach_start,
    unmark_shared,
)
from sacgui.engine.kernel.routines.words import highest, lowest, span
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, QUICK, SLOW, State
from sacgui.engine.propagators.kind import Kind, Propagator

_INFINITY = 2**62


class Extremum(Layout):
    sign: int


@routine
def _greatest_shared(s: State, y: int, x: int, sign: int) -> int:
    start, end = reach_start(s, y, x, 0), reach_end(s, y, x, 0)
    for n in range(end - start):
        w = end - 1 - n if sign > 0 else start + n
        shared = matching(s, y, w, domain(s, y)[w], x, 0)
        s.work += 10
        if shared:
            return sign * code(s, y, 64 * w + (highest(shared) if sign > 0 else lowest(shared)))
    return -_INFINITY


@routine
def propagate_extremum(s: State, p: int, d: Extremum) -> int:
    scope, count, sign = scope_of(s, p), arity(s, p), d.sign
    result, floor, ceiling = scope[0], -_INFINITY, -_INFINITY
    for i in range(1, count):
        floor = max(floor, -top_of(s, scope[i], -sign))
        ceiling = max(ceiling, top_of(s, scope[i], sign))
    s.work += 15 * count
    if not keep_signed(s, result, sign, floor, ceiling, p):
        return FAILED
    left, bottom = s.size[result], -top_of(s, result, -sign)
    for i in range(1, count if end_word(s, result) - low_word(s, result) > 1 else 0):
        left = 0 if covers(s, scope[i], result) else left
    if left:
        mark_live(s, result, s.marks)
    for i in range(1, count):
        if left and top_of(s, scope[i], sign) >= bottom:
            left -= unmark_shared(s, result, s.marks, scope[i], 0)
    if left and not remove_marked(s, result, s.marks, 0, p):
        return FAILED
    top, holders, holder = top_of(s, result, sign), 0, 0
    for i in range(1, count):
        if top_of(s, scope[i], sign) > top:
            keep_signed(s, scope[i], sign, -_INFINITY, top, p)
        if top_of(s, scope[i], sign) == top:
            holders, holder = holders + 1, scope[i]
    if top == floor:
        return ENTAILED
    if holders > 1:
        return CONSISTENT
    # Above the most that the others can make the result, the one holder must be the result.
    runner_up = -_INFINITY
    for i in range(1, count):
        if scope[i] != holder and top_of(s, scope[i], sign) > max(runner_up, bottom - 1):
            runner_up = max(runner_up, _greatest_shared(s, result, scope[i], sign))
    if runner_up == -_INFINITY:
        keep_matching(s, holder, result, 0, p)
    elif not is_interval(s, result):
        mark_live(s, holder, s.marks)
        unmark_shared(s, holder, s.marks, result, 0)
        low = rank(s, holder, runner_up + 1) if sign > 0 else 0
        high = s.high[holder] if sign > 0 else rank(s, holder, -runner_up) - 1
        for w in range(low_word(s, holder), end_word(s, holder)):
            s.marks[w] &= span(w, low, high) if low >> 6 <= w <= high >> 6 else 0
        remove_marked(s, holder, s.marks, 0, p)
    return CONSISTENT


EXTREMUM = Kind(propagate_extremum, "a propagator for minimum and maximum")


def extremum(scope: tuple[str, ...], greatest: bool) -> Propagator:
    block = Extremum.pack(sign=1 if greatest else -1)
    return Propagator(EXTREMUM, scope, block, QUICK if len(scope) <= 4 else SLOW)
