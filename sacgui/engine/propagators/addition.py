"""x + y + offset = z, a word of values at a time."""

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout
from sacgui.engine.kernel.routines.domains import (
    after,
    code,
    domain,
    end_word,
    is_interval,
    low_word,
    rank,
    scope_of,
    top_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import keep_within, remove_marked
from sacgui.engine.kernel.routines.overlaps import (
    keep_matching,
    mark_live,
    matching,
    meets,
    unmark_shared,
    window,
)
from sacgui.engine.kernel.routines.words import bits, funnel, highest, lowest, poll, span
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, COSTLY, ENTAILED, FAILED, QUICK, State
from sacgui.engine.propagators.kind import Kind, Propagator

_MAX_CHEAP = 64
"""Up to about this many steps on words, the cheap call propagates holes too."""

_FEW = 8
"""With no more values than this, a variable is gone through whole rather than for each word."""


class Addition(Layout):
    offset: int


@inline
def _gap(s: State, x: int) -> int:
    """At least the longest step between two neighbouring values."""
    return int(s.most[x] - s.least[x] + 2 - s.size[x])


@inline
def _fill_a_range(s: State, u: int, v: int) -> bool:
    """Whether the sums, and the differences, of two variables surely leave no hole."""
    return min(_gap(s, u), _gap(s, v)) == 1 and (
        _gap(s, u) <= s.size[v] if _gap(s, v) == 1 else _gap(s, v) <= s.size[u]
    )


@inline
def _keep_by_shifts(s: State, p: int, t: int, u: int, v: int, sign: int, offset: int) -> bool:
    """`_keep_reachable` on consecutive codes. The two ends of u tend to support the most."""
    us, vs, count, any_left, steps = domain(s, u), domain(s, v), width(s, v), 0, 0
    offset += s.origin[t] + sign * s.origin[u] - s.origin[v]
    for w in range(low_word(s, t), end_word(s, t)):
        unsupported, start = 0 if poll(s.stop) else domain(s, t)[w], 64 * w + offset
        b = s.low[u]
        while unsupported:
            near = sign * (s.low[v] - start - highest(unsupported))
            far = sign * (s.high[v] - start - lowest(unsupported))
            b, end = max(b, min(near, far)), min(max(near, far), s.high[u])
            if b > end:
                break
            # Each of 64 values of u reads its own stretch of the same two words.
            options, flip = window(us, width(s, u), b) & span(0, 0, end - b), 63 * (sign < 0)
            shift = start + sign * b - flip
            low, high = window(vs, count, shift), window(vs, count, shift + 64)
            while (options != 0) & (unsupported != 0):
                top = highest(options)
                unsupported &= ~funnel(high, low, lowest(options) ^ flip)
                unsupported &= ~funnel(high, low, top ^ flip)
                options, steps = options & options - 1 & ~(1 << top), steps + 1
            b, steps = b + 64, steps + 8
        s.marks[w] = unsupported
        any_left |= unsupported
    s.work += 4 * steps
    return not any_left or remove_marked(s, t, s.marks, 0, p)


@routine
def _keep_reachable(s: State, p: int, t: int, u: int, v: int, sign: int, offset: int) -> bool:
    """Keep each value a of t for which some b of u makes `a + sign * b + offset` a value of v."""
    if _fill_a_range(s, u, v):
        if not s.any_order:
            return True
        least, most = s.least[v] - top_of(s, u, sign), s.most[v] + top_of(s, u, -sign)
        return _confine(s, p, t, least - offset, most - offset)
    if not s.spacing[t] | s.spacing[u] | s.spacing[v]:
        return _keep_by_shifts(s, p, t, u, v, sign, offset)
    if s.size[u] <= _FEW:
        mark_live(s, t, s.marks)
        left, b = s.size[t], s.low[u]
        while left and b >= 0:
            left -= unmark_shared(s, t, s.marks, v, sign * code(s, u, b) + offset)
            b = after(s, u, b)
        return not left or remove_marked(s, t, s.marks, 0, p)
    for w in range(low_word(s, t), end_word(s, t)):
        unsupported = 0 if poll(s.stop) else domain(s, t)[w]
        if sign > 0 and 4 * s.size[t] <= s.size[u]:
            for bit in bits(unsupported):
                unsupported ^= meets(s, u, v, code(s, t, 64 * w + bit) + offset) << bit
        elif unsupported:
            near = sign * (s.least[v] - offset - code(s, t, 64 * w + highest(unsupported)))
            far = sign * (s.most[v] - offset - code(s, t, 64 * w + lowest(unsupported)))
            b, end = after(s, u, rank(s, u, min(near, far)) - 1), rank(s, u, max(near, far) + 1)
            while unsupported and 0 <= b < end:
                unsupported ^= matching(s, t, w, unsupported, v, sign * code(s, u, b) + offset)
                b = after(s, u, b)
                s.work += 12
        s.marks[w] = unsupported
        s.work += 15
    return remove_marked(s, t, s.marks, 0, p)


@inline
def _confine(s: State, p: int, x: int, least: int, most: int) -> bool:
    return bool((least <= s.least[x]) & (s.most[x] <= most)) or keep_within(s, x, least, most, p)


@routine
def propagate_addition(s: State, p: int, d: Addition) -> int:
    scope, k = scope_of(s, p), d.offset
    x, y, z = scope[0], scope[1], scope[2]
    mark = -1
    while mark != s.top and not poll(s.stop):
        mark = s.top
        if s.size[x] < s.size[y]:
            x, y = y, x
        if s.size[y] == 1:
            k += s.least[y]
            if not (keep_matching(s, x, z, k, p) and keep_matching(s, z, x, -k, p)):
                return FAILED
            return ENTAILED if s.size[x] == 1 else CONSISTENT
        s.work += 30
        if not (
            _confine(s, p, z, s.least[x] + s.least[y] + k, s.most[x] + s.most[y] + k)
            and _confine(s, p, x, s.least[z] - s.most[y] - k, s.most[z] - s.least[y] - k)
            and _confine(s, p, y, s.least[z] - s.most[x] - k, s.most[z] - s.least[x] - k)
        ):
            return FAILED
    if is_interval(s, x) and is_interval(s, y) and is_interval(s, z):
        return CONSISTENT
    if not s.thorough and s.size[y] * (end_word(s, z) - low_word(s, z)) > _MAX_CHEAP:
        return COSTLY
    if not _keep_reachable(s, p, z, y, x, -1, -k):
        return FAILED
    if not (_keep_reachable(s, p, x, y, z, 1, k) and _keep_reachable(s, p, y, x, z, 1, k)):
        return FAILED
    # Without `any_order`, the test for holes assumes that the bounds fit.
    return AGAIN if mark != s.top and not s.any_order else CONSISTENT


ADDITION = Kind(propagate_addition, "a propagator for x + y = z")


def addition(x: str, y: str, z: str, offset: int) -> Propagator:
    return Propagator(ADDITION, (x, y, z), Addition.pack(offset=offset), QUICK)
