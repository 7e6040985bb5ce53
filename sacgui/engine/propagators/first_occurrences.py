"""precedence on increasing values: each occurs only after the one before it has.

The more of the values have occurred, the more a variable may take. So GAC needs two numbers at each
variable: the most that can have occurred before it, and the fewest that must have after it.
Values below the first are free, and there are no others.
"""

from collections.abc import Sequence

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, find, scope_of
from sacgui.engine.kernel.routines.narrowing import at_most, fail, fix
from sacgui.engine.kernel.state import CONSISTENT, ENTAILED, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagators.kind import Kind, Propagator


class FirstOccurrences(Layout):
    count: int
    values: Longs
    covered: int
    """Whether they must all occur."""
    most: Scratch
    """For each variable, the most values that can have occurred before it."""


@routine
def propagate_first_occurrences(s: State, p: int, d: FirstOccurrences) -> int:
    scope, values, seen, end, settled = scope_of(s, p), d.values, 0, 0, True
    # Once all the values can have occurred, the later variables are free.
    while end < arity(s, p) and seen < d.count:
        x, d.most[end] = scope[end], seen
        if not at_most(s, x, values[seen], p):
            return FAILED
        seen, end, settled = seen + (s.most[x] == values[seen]), end + 1, settled and s.size[x] == 1
    s.work += 10 + 6 * end
    needed = d.count * d.covered
    if needed > seen:
        return fail(s, p)
    if settled:
        return ENTAILED
    for i in range(arity(s, p) - 1, -1, -1):
        x = scope[i]
        if needed and find(s, x, values[needed - 1]) >= 0:
            if i < end and d.most[i] < needed:
                fix(s, x, s.high[x], p)
            needed -= 1
        else:
            while needed < d.count and values[needed] < s.least[x]:
                needed += 1
    s.work += 8 * arity(s, p)
    return CONSISTENT


FIRST_OCCURRENCES = Kind(propagate_first_occurrences, "a propagator for precedence")


def first_occurrences(scope: tuple[str, ...], values: Sequence[int], covered: bool) -> Propagator:
    block = FirstOccurrences.pack(
        count=len(values), values=values, covered=covered, most=len(scope)
    )
    return Propagator(FIRST_OCCURRENCES, scope, block, SLOW)
