"""Divisibility in a linear equation that is too wide for partial sums. It runs beside `sums.py`.

In 6x + 10y + 3z = 1001, the terms of x and y are even, so z is odd. In general, a variable's term
must leave a multiple of the greatest common divisor of the factors of the other unfixed variables.
"""

from collections.abc import Sequence

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import after, arity, code, end_word, low_word, scope_of
from sacgui.engine.kernel.routines.narrowing import fail, remove_marked
from sacgui.engine.kernel.routines.words import poll, set_bit
from sacgui.engine.kernel.state import AGAIN, CONSECUTIVE, CONSISTENT, COSTLY, FAILED, QUICK, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import ON_FIXED, Kind, Propagator


class Divisibility(Layout):
    total: int
    factor: Longs
    earlier: Scratch
    """The common divisor of the unfixed variables before each one."""


@routine
def _gcd(s: State, a: int, b: int) -> int:
    a, b = abs(a), abs(b)
    while b and a != 1:
        a, b = b, a % b
        s.work += 20
    return a


@inline
def _keep_residue(s: State, p: int, x: int, factor: int, rest: int, divisor: int) -> bool:
    """Keep the values for which `divisor` divides `rest - factor * value`."""
    for w in range(low_word(s, x), end_word(s, x)):
        s.marks[w] = 0
    a, period = s.low[x], divisor // _gcd(s, divisor, factor)
    while a >= 0:
        if poll(s.stop):
            return True
        s.work += 30
        if (rest - factor * code(s, x, a)) % divisor == 0:
            if s.spacing[x] == CONSECUTIVE:
                break
            set_bit(s.marks, a)
        a = after(s, x, a)
    # Among consecutive values, the first that stays gives the others.
    pattern = 0
    for bit in range(0, 64, period):
        pattern |= 1 << bit
    while 0 <= a <= s.high[x]:
        s.marks[a >> 6] = pattern << (a & 63)
        a += ((63 - (a & 63)) // period + 1) * period
        s.work += 20
    return remove_marked(s, x, s.marks, -1, p)


@routine
def propagate_divisibility(s: State, p: int, d: Divisibility) -> int:
    if not s.thorough:
        return COSTLY
    scope, rest, common, second = scope_of(s, p), d.total, 0, 0
    for i in range(arity(s, p)):
        d.earlier[i] = common
        s.work += 4
        if s.size[scope[i]] == 1:
            rest -= d.factor[i] * s.least[scope[i]]
        elif common != 1:
            common = _gcd(s, common, d.factor[i])
        else:
            # With two groups that have no common divisor, whoever is left out, one remains.
            second = _gcd(s, second, d.factor[i])
            if second == 1:
                return CONSISTENT
    if common > 1 and rest % common:
        return fail(s, p)
    later = 0
    for i in range(arity(s, p) - 1, -1, -1):
        x = scope[i]
        if s.size[x] > 1 and not poll(s.stop):
            others, later = _gcd(s, d.earlier[i], later), _gcd(s, later, d.factor[i])
            if others > common and not _keep_residue(s, p, x, d.factor[i], rest, others):
                return FAILED
            if s.size[x] == 1:
                return AGAIN
    return CONSISTENT


DIVISIBILITY = Kind(propagate_divisibility, "divisibility")


def divisibility(scope: tuple[str, ...], factors: Sequence[int], total: int) -> Propagator:
    """No factor is 0. The magnitudes of the terms and of the total add up to less than 2⁶²."""
    block = Divisibility.pack(total=total, factor=factors, earlier=len(scope))
    return Propagator(DIVISIBILITY, scope, block, QUICK, [ON_FIXED], exact=False)
