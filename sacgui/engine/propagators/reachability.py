"""circuit's cycle must be able to reach all its nodes. It runs beside an allDifferent.

From a node that cannot be its own successor, follow the successors that are left. A node that is
not reached lies outside the cycle. Under GAC on the allDifferent every arc is on some cycle, so
the nodes reached are a strongly connected component, and it does not matter which node is taken.
"""

from sacgui.engine.kernel.dialect import routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import (
    arity,
    code,
    domain,
    end_word,
    find,
    low_word,
    scope_of,
)
from sacgui.engine.kernel.routines.narrowing import fail, fix
from sacgui.engine.kernel.routines.words import bits, fill
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, QUICK, State
from sacgui.engine.propagators.kind import Kind, Propagator


class Reachability(Layout):
    start: int
    """The value that stands for the first node."""
    reached: Scratch
    found: Scratch
    """The nodes reached, in order."""


@routine
def propagate_reachability(s: State, p: int, d: Reachability) -> int:
    if not s.thorough:
        return COSTLY
    scope, nodes, reached, found = scope_of(s, p), arity(s, p), d.reached, d.found
    root = 0
    while root < nodes and find(s, scope[root], d.start + root) >= 0:
        root += 1
    s.work += nodes + 10 * root
    if root == nodes:
        return CONSISTENT
    fill(reached, nodes, 0)
    reached[root], found[0] = 1, root
    visited, count = 0, 1
    while visited < count < nodes:
        x = scope[found[visited]]
        visited += 1
        for w in range(low_word(s, x), end_word(s, x)):
            for bit in bits(domain(s, x)[w]):
                j = code(s, x, 64 * w + bit) - d.start
                if 0 <= j < nodes and not reached[j]:
                    reached[j], found[count] = 1, j
                    count += 1
        s.work += 10 + 4 * s.size[x]
    for i in range(nodes if count < nodes else 0):
        if not reached[i]:
            loop = find(s, scope[i], d.start + i)
            if loop < 0:
                return fail(s, p)
            fix(s, scope[i], loop, p)
    return CONSISTENT


REACHABILITY = Kind(propagate_reachability, "reachability")


def reachability(scope: tuple[str, ...], start: int) -> Propagator:
    block = Reachability.pack(start=start, reached=len(scope), found=len(scope))
    return Propagator(REACHABILITY, scope, block, QUICK, exact=False)
