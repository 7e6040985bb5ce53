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
    successor: Scratch
    """Of each node that is fixed to another, or else -1."""
    entered: Scratch
    """Whether a node is such a successor."""
    needed: Scratch
    """Whether a node cannot be its own successor."""
    path: Scratch
    """1 for a node on an open path, and 2 for one on the closed cycle."""


@inline
def _edge(s: State, p: int, d: Subtour, source: int, target: int) -> int:
    """The live position that makes `target` follow `source`, or -1."""
    return find(s, scope_of(s, p)[source], d.start + target)


@routine
def propagate_subtour(s: State, p: int, d: Subtour) -> int:
    scope, nodes, again = scope_of(s, p), arity(s, p), False
    successor, entered, needed, path = d.successor, d.entered, d.needed, d.path
    fill(entered, nodes, 0)
    fill(path, nodes, 0)
    total = 0
    for i in range(nodes):
        j = s.least[scope[i]] - d.start
        successor[i] = j if s.size[scope[i]] == 1 and 0 <= j < nodes and j != i else -1
        needed[i] = d.loop[i] < 0 or not has_bit(domain(s, scope[i]), d.loop[i])
        total += needed[i]
        if successor[i] >= 0:
            if entered[j]:
                return fail(s, p)
            entered[j] = 1
    s.work += 10 * nodes
    for head in range(nodes):
        if successor[head] >= 0 and not entered[head]:
            tail, inside = head, needed[head]
            while successor[tail] >= 0:
                path[tail] = 1
                tail = successor[tail]
                inside += needed[tail]
            closing = _edge(s, p, d, tail, head)
            if inside < total and closing >= 0:
                if not remove(s, scope[tail], closing, p):
                    return FAILED
                again |= s.size[scope[tail]] == 1
    for start in range(nodes):
        if successor[start] >= 0 and not path[start]:
            node = start
            while path[node] != 2:
                path[node] = 2
                node = successor[node]
            for i in range(nodes):
                if path[i] != 2:
                    if needed[i]:
                        return fail(s, p)
                    if not fix(s, scope[i], d.loop[i], p):
                        return FAILED
            break
    return AGAIN if again else CONSISTENT


SUBTOUR = Kind(propagate_subtour, "subtour elimination")


def subtour(scope: tuple[str, ...], domains: Sequence[Domain], start: int) -> Propagator:
    nodes = len(scope)
    loops = [own.position(node) for node, own in enumerate(domains, start)]
    arrays = dict.fromkeys(["successor", "entered", "needed", "path"], nodes)
    block = Subtour.pack(start=start, loop=loops, **arrays)
    subscriptions = [
        ON_FIXED if loop < 0 else Subscription(mask=position_mask(loop)) for loop in loops
    ]
    return Propagator(SUBTOUR, scope, block, SLOW, subscriptions, exact=False)
