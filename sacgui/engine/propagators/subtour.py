"""circuit's ban on a second cycle. It runs beside an allDifferent on the same successors.

A path of fixed successors may not close while a node outside it cannot be its own successor. Once
a cycle is closed, every node outside it is its own successor.
"""

from collections.abc import Sequence

from sacgui.engine.kernel.dialect import inline, routine
from sacgui.engine.kernel.layouts import Layout, Scratch
from sacgui.engine.kernel.routines.domains import arity, domain, find, scope_of
from sacgui.engine.kernel.routines.narrowing import fail, fix, remove
from sacgui.engine.kernel.routines.words import fill, has_bit
from sacgui.engine.kernel.state import AGAIN, CONSISTENT, FAILED, SLOW, State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagators.kind import ON_FIXED, Kind, Propagator, Subscription, position_mask
from sacgui.model.domains import Domain


class Subtour(Layout):
    start: int
    """The value that stands for the first node."""
    loop: Ints
    """The position that makes each node its own successor, or -1."""
    optional: Ints
    optional_count: int
    """The nodes that have such a position."""
    fixed: Scratch
    """The nodes that are fixed to another."""
    successor: Scratch
    """Of each of those, and -1 for the rest."""
    flags: Scratch
    """For each node, _ENTERED if it is such a successor, and _SEEN once a path has passed it."""


_ENTERED, _SEEN = 1, 2


@inline
def _may_stay(s: State, scope: Ints, d: Subtour, node: int) -> bool:
    """Whether a node can be its own successor."""
    return bool(d.loop[node] >= 0) and has_bit(domain(s, scope[node]), d.loop[node])


@routine
def propagate_subtour(s: State, p: int, d: Subtour) -> int:
    scope, nodes, again = scope_of(s, p), arity(s, p), False
    successor, flags, fixed, count, start = d.successor, d.flags, d.fixed, 0, d.start
    fill(flags, nodes, 0)
    fill(successor, nodes, -1)
    for i in range(nodes):
        fixed[count] = i
        count += s.size[scope[i]] == 1
    needed, linked, twice = nodes, 0, 0
    for n in range(d.optional_count):
        needed -= _may_stay(s, scope, d, d.optional[n])
    for n in range(count):
        i = fixed[linked] = fixed[n]
        j = s.least[scope[i]] - start
        if 0 <= j < nodes and j != i:
            twice |= flags[j]
            successor[i], flags[j], linked = j, _ENTERED, linked + 1
    s.work += 2 * nodes + 3 * d.optional_count + 10 * count
    if twice:
        return fail(s, p)
    on_paths = 0
    for n in range(linked):
        tail = head = fixed[n]
        if not flags[head]:
            before = on_paths
            while successor[tail] >= 0:
                flags[tail] = _SEEN
                tail, on_paths = successor[tail], on_paths + 1
            if on_paths - before + (not _may_stay(s, scope, d, tail)) < needed:
                closing = find(s, scope[tail], start + head)
                if closing >= 0:
                    if not remove(s, scope[tail], closing, p):
                        return FAILED
                    again |= s.size[scope[tail]] == 1
    if on_paths == linked:
        return AGAIN if again else CONSISTENT
    # The nodes that no path has passed lie on cycles.
    n = 0
    while flags[fixed[n]] == _SEEN:
        n += 1
    node = fixed[n]
    while successor[node] < nodes:
        following = successor[node]
        successor[node], node = nodes, following
    for i in range(nodes):
        if successor[i] < nodes:
            if not _may_stay(s, scope, d, i):
                return fail(s, p)
            fix(s, scope[i], d.loop[i], p)
    return CONSISTENT


SUBTOUR = Kind(propagate_subtour, "subtour elimination")


def subtour(scope: tuple[str, ...], domains: Sequence[Domain], start: int) -> Propagator:
    nodes = len(scope)
    loops = [own.position(node) for node, own in enumerate(domains, start)]
    arrays = dict.fromkeys(["fixed", "successor", "flags"], nodes)
    optional = [node for node, loop in enumerate(loops) if loop >= 0]
    block = Subtour.pack(
        start=start, loop=loops, optional=optional, optional_count=len(optional), **arrays
    )
    subscriptions = [
        ON_FIXED if loop < 0 else Subscription(mask=position_mask(loop)) for loop in loops
    ]
    return Propagator(SUBTOUR, scope, block, SLOW, subscriptions, exact=False)
