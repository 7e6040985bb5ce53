"""Layered decision diagrams: a value is supported when it lies on a path through every layer.

Node 0 is the root. An edge stands for a range of positions, and those of the last layer accept. The
search is depth first, and skips whatever could only support values that have a support already.
"""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from sacgui.engine.kernel.dialect import at, inline, routine
from sacgui.engine.kernel.layouts import Hints, Layout, Scratch
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.domains import (
    arity,
    domain,
    scope_of,
    width,
)
from sacgui.engine.kernel.routines.narrowing import remove_marked
from sacgui.engine.kernel.routines.overlaps import mark_live
from sacgui.engine.kernel.routines.words import popcount, shift_down, span
from sacgui.engine.kernel.state import CONSISTENT, COSTLY, ENTAILED, FAILED, QUICK, SLOW, State
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagators.kind import Kind, Propagator, word_starts
from sacgui.model.domains import Domain
from sacgui.model.integers import longs


class Diagram(Layout):
    deferred: int
    """Whether it waits for a thorough call, because cheaper propagators do part of its work."""
    first_edge: Ints
    """Of each node."""
    target: Ints
    low: Ints
    high: Ints
    first_word: Longs
    """Of each layer's variable, in `unsupported`."""
    unsupported: Scratch
    left: Scratch
    """The values that have no support yet, and how many there are in each layer."""
    node: Scratch
    edge: Scratch
    """Where the search stands in each layer."""
    clock: Hints
    visited: Hints
    """For each node, the clock of the last call that reached it, plus 1 if it led to the end."""


@inline
def _count_within(s: State, x: int, words: Longs, low: int, high: int, clear: bool) -> int:
    """Whether a range has some of a variable's bits; or, if they are to be cleared, how many."""
    if width(s, x) == 1:
        found = words[0] & -1 << low & shift_down(-1, 63 - high)
        if clear:
            words[0] ^= found
        return popcount(found)
    low, high, count = max(low, s.low[x]), min(high, s.high[x]), 0
    for w in range(low >> 6, (high >> 6) + 1 if low <= high else 0):
        found = words[w] & span(w, low, high)
        if found and not clear:
            return 1
        words[w] ^= found
        count += popcount(found)
    return count


@routine
def propagate_diagram(s: State, p: int, d: Diagram) -> int:
    if d.deferred and not s.thorough:
        return COSTLY
    scope, final, visited, undecided = scope_of(s, p), arity(s, p) - 1, d.visited, 0
    for i in range(final + 1):
        mark_live(s, scope[i], at(d.unsupported, d.first_word[i]))
        d.left[i] = s.size[scope[i]]
        undecided += d.left[i] > 1
    d.clock[0] = visited[0] = now = d.clock[0] + 2
    depth, deepest, node, e, steps = 0, final, 0, 0, 0
    while depth >= 0:
        x, unsupported = scope[depth], at(d.unsupported, d.first_word[depth])
        accepted, end, descend = visited[node] > now, d.first_edge[node + 1], False
        while e < end and not (accepted and deepest < depth):
            below = now + 1 if depth == final else visited[d.target[e]]
            # Once the node is known to lead on, an edge matters only for the supports that it adds.
            wanted = unsupported if accepted and (deepest == depth or below > now) else domain(s, x)
            if (below != now) & (_count_within(s, x, wanted, d.low[e], d.high[e], False) > 0):
                descend = below < now
                if descend:
                    break
                visited[node], accepted = now + 1, True
                d.left[depth] -= _count_within(s, x, unsupported, d.low[e], d.high[e], True)
                while deepest >= 0 and not d.left[deepest]:
                    deepest -= 1
            e += 1
            steps += 1
        if descend:
            d.node[depth], d.edge[depth] = node, e
            depth, node = depth + 1, d.target[e]
            visited[node], e = now, d.first_edge[node]
        else:
            depth -= 1
            node, e = d.node[max(depth, 0)], d.edge[max(depth, 0)]
        steps += 1
    s.work += 20 * (steps + final)
    for i in range(deepest + 1):
        if d.left[i] and not remove_marked(s, scope[i], at(d.unsupported, d.first_word[i]), 0, p):
            return FAILED
    return ENTAILED if undecided < 2 else CONSISTENT


DIAGRAM = Kind(propagate_diagram, "a decision diagram")


def diagram(
    scope: Sequence[str], domains: Sequence[Domain], layers: Sequence[Longs], deferred: bool = False
) -> Propagator:
    """A layer has a row for each edge: its source, its target, and its first and last position.

    Each layer numbers its nodes as it likes, but the root is 0.
    """
    edges = np.concatenate(layers, dtype=np.int64)
    ends, numbered = longs([*accumulate(map(len, layers))]), np.empty((3, len(edges)), np.int32)
    most = kernel().greatest_node(edges, len(edges))
    numbers, first_edge = np.zeros(most + 1, np.int32), np.zeros(2 * len(edges) + 2, np.int32)
    nodes = kernel().number_nodes(edges, ends, len(layers), numbers, first_edge)
    kernel().sort_edges(edges, len(edges), nodes, first_edge, numbered)
    first_word = word_starts(domains)
    block = Diagram.pack(
        deferred=deferred,
        first_edge=first_edge[: nodes + 1],
        target=numbered[0],
        low=numbered[1],
        high=numbered[2],
        first_word=first_word,
        unsupported=first_word[-1],
        **dict.fromkeys(["left", "node", "edge"], len(layers)),
        clock=1,
        visited=nodes,
    )
    return Propagator(DIAGRAM, tuple(scope), block, SLOW if scope[1:] else QUICK)
