"""Lays a search tree out after Gecode's Gist. The window paints it, and `svg` writes it.

Only the nodes that are drawn are looked at, so a tree of millions costs no more than a small one.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Literal

from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.search_tree import (
    DROPPED,
    FAILED,
    LEADS_TO_SOLUTION,
    SOLVED,
    Branch,
    SearchTree,
)
from sacgui.model.network import Network
from sacgui.reports.text import shortened

Shape = Literal["choice", "failure", "solution", "failed", "successful", "open"]
"""The last three are folded subtrees: with no solution, with one, and not finished."""

RADIUS, LEVEL = 8.0, 46.0
SMALL = 32
"""A tree of up to this many nodes is drawn whole."""
KEY = (
    "Circles are choices, squares are failures and diamonds are solutions. "
    "A triangle is a folded subtree, with its number of nodes."
)
_MOST_DRAWN, _MOST_PRINTED = 100, 40
_MOST_CHILDREN, _DEEPEST = 50, 3000
_LETTER, _GAP = 6.4, 8.0
_OUTLINES: dict[str, list[tuple[float, float]]] = {
    "choice": [(math.cos(math.tau * i / 24), math.sin(math.tau * i / 24)) for i in range(24)],
    "failure": [(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)],
    "solution": [(0, -1.2), (1.2, 0), (0, 1.2), (-1.2, 0)],
}
_TRIANGLE = [(0, -1), (1.5, 2), (-1.5, 2)]


@dataclass(eq=False)
class Node:
    index: int
    """Its number in the search tree."""
    parent: Node | None
    shape: Shape
    label: str
    size: int
    """The nodes that it stands for."""
    children: list[Node] = field(default_factory=list)
    x: float = 0.0
    y: float = 0.0

    @property
    def folded(self) -> bool:
        return self.shape not in _OUTLINES

    @property
    def label_width(self) -> float:
        return _LETTER * len(self.label)

    @property
    def size_text(self) -> str:
        return f"{self.size:,}"

    def outline(self, scale: float = 1.0) -> list[tuple[float, float]]:
        corners = _OUTLINES.get(self.shape, _TRIANGLE)
        return [(self.x + x * RADIUS * scale, self.y + y * RADIUS * scale) for x, y in corners]


@dataclass(frozen=True)
class Drawing:
    nodes: list[Node]
    """Parents come before their children. The top left corner is at (0, 0)."""
    width: float = 0.0
    height: float = 0.0
    level: float = LEVEL
    """From one depth to the next."""

    def stretched(self, aspect: float) -> Drawing:
        """With its levels further apart, to bring its height nearer `aspect` times its width."""
        levels = round((self.height - 4 * RADIUS) / self.level)
        wanted = (aspect * self.width - 4 * RADIUS) / max(levels, 1)
        return self.spaced(min(max(wanted, LEVEL), max(LEVEL, self.width / 6)))

    def spaced(self, level: float) -> Drawing:
        """The nodes are moved, not copied."""
        for node in self.nodes:
            node.y = node.parent.y + level if node.parent else 1.5 * RADIUS
        height = max((node.y for node in self.nodes), default=0.0) + 4 * RADIUS
        return Drawing(self.nodes, self.width, height, level)


@dataclass(frozen=True)
class TreePicture:
    title: str
    drawing: Drawing
    caption: str = KEY


def branch_text(network: Network, branch: Branch) -> str:
    if not branch.has_value:
        return branch.sign
    name, value = network.value_at(branch.value)
    return f"{name} {branch.sign} {value}"


def tree_picture(result: SearchResult) -> TreePicture:
    """Folded to fit a page, with the way to the solution open if that is short."""
    tree, found = result.tree, result.trace.solutions
    shown = found.serials[-1:] if result.objective is not None else found.serials[:1]
    ways = [node for node in map(tree.node_of, shown) if len(tree.ancestry(node)) <= 60]
    drawing = lay_out(tree, result.original, revealed=ways, most=_MOST_PRINTED).stretched(0.4)
    return TreePicture(f"Search tree of {result.title}: {tree.size:,} nodes", drawing)


def lay_out(
    tree: SearchTree,
    network: Network,
    *,
    running: bool = False,
    unfolded: Mapping[int, bool] | None = None,
    revealed: Collection[int] = (),
    most: int = _MOST_DRAWN,
) -> Drawing:
    """Failed subtrees fold unless the tree is small, and so does all that is past `most` nodes.

    `unfolded` overrules that for some nodes, and the `revealed` ones are drawn if not too deep.
    """
    with tree.lock:
        nodes = _chosen(tree, network, running, unfolded or {}, revealed, most)
    return Drawing(nodes, _place(nodes) if nodes else 0.0).spaced(LEVEL)


def _chosen(
    tree: SearchTree,
    network: Network,
    running: bool,
    unfolded: Mapping[int, bool],
    revealed: Collection[int],
    most: int,
) -> list[Node]:
    """Level by level, so that a large tree shows its top."""
    count = len(tree)
    ways = [tree.ancestry(min(node, count - 1))[:_DEEPEST] for node in revealed if node >= 0]
    above = {node for way in ways for node in way[:-1]}
    on_the_way = {node for way in ways for node in way}
    nodes: list[Node] = []
    # An entry is a node, or a run of siblings that is drawn as one triangle.
    queue: deque[tuple[list[int], Node | None]] = deque([([0], None)] if count else [])
    while queue:
        run, parent = queue.popleft()
        index, marks, end = run[0], tree.marks[run[0]], tree.end(run[-1])
        label = shortened(branch_text(network, tree.branch(index)), 22) if parent else ""
        shape: Shape = "failure" if marks & FAILED else "solution" if marks & SOLVED else "choice"
        nodes.append(node := Node(index, parent, shape, label, 1))
        if parent:
            parent.children.append(node)
        if end == index + 1 and not marks & DROPPED:
            continue
        successful = any(tree.marks[each] & LEADS_TO_SOLUTION for each in run)
        shape = "successful" if successful else "open" if running and end >= count else "failed"
        drawn = len(nodes) + len(queue)
        # With no solution anywhere, the top of the tree says more than one triangle would.
        top = not tree.marks[0] & LEADS_TO_SOLUTION and not running and drawn < SMALL // 2
        wanted = tree.size <= SMALL or not index or top or (drawn < most and shape != "failed")
        if not run[1:] and not marks & DROPPED and (index in above or unfolded.get(index, wanted)):
            queue += ((each, node) for each in _runs(tree.children(index), on_the_way, unfolded))
        else:
            node.shape, node.size = shape, sum(map(tree.size_of, run))
            node.label = f"{len(run):,} more" if run[1:] else label
    return nodes


def _runs(
    children: Iterable[int], revealed: Collection[int], unfolded: Mapping[int, bool]
) -> Iterator[list[int]]:
    """The first children one by one, and the others together. Unfolding those shows the next."""
    room, rest = _MOST_CHILDREN, list[int]()
    for child in children:
        room = _MOST_CHILDREN if room <= 0 and unfolded.get(child) else room
        if room > 0 or child in revealed:
            yield from filter(None, (rest, [child]))
            room, rest = room - 1, []
        else:
            rest.append(child)
    yield from filter(None, [rest])


def _place(nodes: list[Node]) -> float:
    """Each subtree is pushed against its elder siblings, under its parent. Returns the width.

    A subtree's contour is its left and right edge at each level, from the deepest up, and a shift
    to add to them all, so that a long chain costs no more than its length.
    """
    contours: dict[Node, tuple[list[list[float]], float]] = {}
    for node in reversed(nodes):
        edges: list[list[float]] = []
        shift = 0.0
        for child in node.children:
            own, own_shift = contours.pop(child)
            pairs = list(zip(reversed(edges), reversed(own), strict=False))
            child.x = max((a[1] + shift - b[0] - own_shift + _GAP for a, b in pairs), default=0.0)
            own_shift += child.x
            if len(own) > len(edges):
                for elder, younger in pairs:
                    younger[0] = elder[0] + shift - own_shift
                edges, shift = own, own_shift
            else:
                for elder, younger in pairs:
                    elder[1] = younger[1] + own_shift - shift
        middle = node.children[-1].x / 2 if node.children else 0.0
        for child in node.children:
            child.x -= middle
        shift -= middle
        half = max(node.label_width, 3 * RADIUS, _LETTER * len(node.size_text)) / 2
        edges.append([-half - shift, half - shift])
        contours[node] = (edges, shift)
    edges, shift = contours[nodes[0]]
    left, right = min(edge[0] for edge in edges), max(edge[1] for edge in edges)
    nodes[0].x = -left - shift
    for node in nodes:
        for child in node.children:
            child.x += node.x
    return right - left
