"""Chooses the nodes of a search tree that are drawn, and folds the others."""

from bisect import bisect_left
from collections import deque
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.search_tree import (
    CHECKED,
    DROPPED,
    FAILED,
    LEADS_TO_SOLUTION,
    PRUNED,
    SOLVED,
    SearchTree,
)
from sacgui.engine.runtime.solutions import Solutions, score_text
from sacgui.model.network import Network
from sacgui.reports.text import shortened
from sacgui.reports.tree_nodes import Node, Shape, branch_text

SMALL = 32
"""A tree of up to this many nodes is drawn whole."""
_MOST_CHILDREN, _DEEPEST = 50, 3000
_HEAD, _TAIL, _UNFOLDED_AT_ONCE = 4, 4, 4
"""With restarts: the levels drawn at each end of a long path, and the levels or runs that one
unfolding shows."""


@dataclass
class Folding:
    """Failed subtrees fold unless the tree is small, and so does all that is past `most` nodes.

    A search that restarts has thousands of deep runs. So it shows its first run, its last, and the
    two ends of the path to its last solution.

    `unfolded` overrules all that for some nodes, and the `revealed` ones are drawn.
    """

    tree: SearchTree
    network: Network
    solutions: Solutions
    running: bool
    unfolded: Mapping[int, bool]
    revealed: Collection[int]
    most: int

    def nodes(self) -> list[Node]:
        """Level by level, so that a large tree shows its top. The caller holds the tree's lock."""
        tree = self.tree
        self._count, self._by_runs = len(tree), bool(tree.runs) and tree.size > SMALL
        if not self._count:
            return []
        self._find_paths()
        nodes: list[Node] = []
        # An entry is a node, or siblings that are drawn as one triangle; its parent; and how many
        # levels from there on the user has unfolded.
        queue: deque[tuple[list[int], Node | None, int]] = deque([([0], None, 0)])
        while queue:
            group, parent, levels = queue.popleft()
            index, marks, end = group[0], tree.marks[group[0]], self._end(group[-1])
            nodes.append(node := Node(index, parent, _own_shape(marks), self._label(group)))
            if parent:
                parent.children.append(node)
            if end == index + 1 and not marks & DROPPED:
                self._describe(node, (index, end))
                continue
            shape = self._folded_shape(group, end)
            levels = _UNFOLDED_AT_ONCE if index and self.unfolded.get(index) else levels
            wanted = self._wanted(index, shape, len(nodes) + len(queue), levels)
            opened = index in self._below or self.unfolded.get(index, wanted)
            if group[1:] or marks & DROPPED or not opened:
                node.shape = shape
                self._describe(node, (index, end))
            elif skipped := self._skipped(index, levels):
                last = self._below[skipped[-1]][0]
                node.shape, node.label = "skipped", count(len(skipped), "level")
                self._describe(node, (index, last), (self._end(last), end))
                queue.append(([last], node, 0))
            else:
                self._describe(node, (index, index + 1))
                queue += ((each, node, levels - 1) for each in self._groups(index))
        return nodes

    def _find_paths(self) -> None:
        tree = self.tree
        paths = [tree.ancestry(min(node, self._count - 1)) for node in self.revealed if node >= 0]
        if not self._by_runs:
            paths = [path[:_DEEPEST] for path in paths]
        elif self.solutions:
            path = tree.ancestry(min(tree.node_of(self.solutions.serials[-1]), self._count - 1))
            folded = (i for i, node in enumerate(path) if not self.unfolded.get(node, True))
            paths.append(path[: next(folded, len(path)) + 1])
        self._ends_of_paths = {node for path in paths for node in (*path[:_HEAD], *path[-_TAIL:])}
        self._below: dict[int, list[int]] = {}
        for parent, child in {step for path in paths for step in pairwise(path)}:
            self._below.setdefault(parent, []).append(child)

    def _end(self, node: int) -> int:
        return min(self.tree.end(node), self._count)

    def _folded_shape(self, group: list[int], end: int) -> Shape:
        if any(self.tree.marks[each] & LEADS_TO_SOLUTION for each in group):
            return "successful"
        return "open" if self.running and end >= self._count else "failed"

    def _wanted(self, index: int, shape: Shape, drawn: int, levels: int) -> bool:
        if self.tree.size <= SMALL or not index:
            return True
        if self._by_runs:
            return levels > 0 or (len(self.tree.runs) == 1 and drawn < SMALL // 4)
        # With no solution anywhere, the top of the tree says more than one triangle would.
        top = not self.tree.marks[0] & LEADS_TO_SOLUTION and not self.running and drawn < SMALL // 2
        return top or (drawn < self.most and shape != "failed")

    def _skipped(self, node: int, levels: int) -> list[int]:
        """The middle of a long path, from this node down."""
        skipped = []
        while self._by_runs and levels <= 0 and len(self._below.get(node, ())) == 1:
            if node in self._ends_of_paths or self.unfolded.get(node):
                break
            skipped.append(node)
            node = self._below[node][0]
        return skipped if skipped[2:] else []

    def _groups(self, parent: int) -> Iterator[list[int]]:
        """The first children one by one, and the others together. Unfolding those shows more."""
        children = [child for child in self.tree.children(parent) if child < self._count]
        alone, room, more = self._below.get(parent, []), _MOST_CHILDREN, _MOST_CHILDREN
        if self._by_runs and not parent:
            last_run = self.tree.runs[bisect_left(self.tree.runs, self._count) - 1]
            alone, room, more = [*alone, last_run, children[-1]], 1, _UNFOLDED_AT_ONCE
        rest = list[int]()
        for child in children:
            room = more if room <= 0 and self.unfolded.get(child) else room
            if room > 0 or child in alone:
                yield from filter(None, (rest, [child]))
                room, rest = room - 1, []
            else:
                rest.append(child)
        yield from filter(None, [rest])

    def _label(self, group: list[int]) -> str:
        tree, index = self.tree, group[0]
        if not index:
            return ""
        if tree.runs and not tree.parents[index]:
            first, last = bisect_left(tree.runs, index) + 1, bisect_left(tree.runs, group[-1] + 1)
            if first <= last:
                return f"run {first:,}" if first == last else f"runs {first:,}–{last:,}"
        if group[1:]:
            return f"{len(group):,} more"
        return shortened(branch_text(self.network, tree.branch(index)), 22)

    def _describe(self, node: Node, *spans: tuple[int, int]) -> None:
        """It stands for the nodes from each start up to each end."""
        tree, improvements, node.size = self.tree, self.solutions.improvements, 0
        for start, end in spans:
            first = tree.serials[start] if start < len(tree) else tree.size
            after = tree.serials[end] if end < len(tree) else tree.size
            node.size += after - first
            marks = np.frombuffer(tree.marks[start:end], dtype=np.uint8)
            node.checked += int(np.count_nonzero(marks & CHECKED))
            node.pruned += int(np.count_nonzero(marks & PRUNED))
            found = bisect_left(improvements, after, key=lambda each: each.serial) - 1
            if found >= 0 and improvements[found].serial >= first:
                node.objective = score_text(improvements[found].objective)
        node.size = node.size if node.folded else 1


def _own_shape(marks: int) -> Shape:
    return "failure" if marks & FAILED else "solution" if marks & SOLVED else "choice"
