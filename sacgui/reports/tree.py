"""Lays a search tree out after Gecode's Gist. The window paints it, and `svg` writes it.

Only the nodes that are drawn are looked at, so a tree of millions costs no more than a small one.
"""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.search_tree import SearchTree
from sacgui.engine.runtime.solutions import Solutions
from sacgui.model.network import Network
from sacgui.reports.tree_folding import Folding
from sacgui.reports.tree_nodes import RADIUS, Node

LEVEL = 46.0
_FOLDED = "The number at a folded part counts its nodes."
_RUNS = "Each run is a restart from the root. With several threads, this is the first one's tree."
_OBJECTIVES = "Under a solution stands its objective value."
_MOST_DRAWN, _MOST_PRINTED = 100, 40
_GAP = 8.0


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
        lowest = (node.y + 1.5 * RADIUS * bool(node.objective) for node in self.nodes)
        height = max(lowest, default=0.0) + 4 * RADIUS
        return Drawing(self.nodes, self.width, height, level)


@dataclass(frozen=True)
class TreePicture:
    title: str
    drawing: Drawing
    caption: str = _FOLDED


def tree_picture(result: SearchResult) -> TreePicture:
    """Folded to fit a page, with the way to the solution open if that is short."""
    tree, found = result.tree, result.trace.solutions
    shown = found.serials[-1:] if result.objective is not None else found.serials[:1]
    ways = [node for node in map(tree.node_of, shown) if len(tree.ancestry(node)) <= 60]
    stopped = result.status == "stopped"
    drawing = lay_out(
        tree, result.original, found, running=stopped, revealed=ways, most=_MOST_PRINTED
    )
    notes = [_FOLDED, _RUNS * bool(tree.runs), _OBJECTIVES * bool(found.improvements)]
    title = f"Search tree of {result.title}: {tree.size:,} nodes"
    return TreePicture(title, drawing.stretched(0.4), " ".join(filter(None, notes)))


def lay_out(
    tree: SearchTree,
    network: Network,
    solutions: Solutions | None = None,
    *,
    running: bool = False,
    unfolded: Mapping[int, bool] | None = None,
    revealed: Collection[int] = (),
    most: int = _MOST_DRAWN,
) -> Drawing:
    """The nodes that `Folding` chooses, each in its place."""
    found = Solutions() if solutions is None else solutions
    with tree.lock:
        nodes = Folding(tree, network, found, running, unfolded or {}, revealed, most).nodes()
    return Drawing(nodes, _place(nodes) if nodes else 0.0).spaced(LEVEL)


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
        half = node.width / 2
        if node.folded and not edges:  # The text under it is level with the next labels.
            text = node.footer_width / 2
            edges.append([-text - shift, text - shift])
        edges.append([-half - shift, half - shift])
        contours[node] = (edges, shift)
    edges, shift = contours[nodes[0]]
    left, right = min(edge[0] for edge in edges), max(edge[1] for edge in edges)
    nodes[0].x = -left - shift
    for node in nodes:
        for child in node.children:
            child.x += node.x
    return right - left
