"""The shape of a search, in a few bytes a node. The search appends; any thread may read."""

import threading
from array import array
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

MOST_NODES = 2**21

FAILED, SOLVED, LEADS_TO_SOLUTION, DROPPED = 1, 2, 4, 8
"""A node's marks. It leads to a solution if it or a node below is one. DROPPED: those below are
not kept."""


class Branch(NamedTuple):
    """The way into a node: a value is assigned, or else refuted."""

    value: int
    assigned: bool
    shaved: Sequence[int] = ()
    """The values that then failed their singleton checks."""


class SearchTree:
    """Nodes are numbered in the order of their visit, from the root at 0.

    Once `most` are kept, a subtree that is finished shrinks to its top node and its size. That
    takes nodes away, so a reader holds `lock` while the search may be running.
    """

    def __init__(self, most: int = MOST_NODES) -> None:
        self.lock = threading.Lock()
        self.size = 0
        """The nodes visited, kept or not."""
        self.failures: list[int] = []
        """How many nodes failed at each depth."""
        self.marks = bytearray()
        self.parents = array("i")
        self.serials = array("q")
        """How many nodes were visited before each."""
        self._ends = array("i")
        self._steps = array("i")
        self._shaved: dict[int, Sequence[int]] = {}
        self._open = [-1]
        self._most = most

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def depth(self) -> int:
        return max(len(self.failures) - 1, 0)

    def add(self, depth: int, step: int, failed: bool) -> None:
        """Visit a node. `step` is the value assigned, or the complement of the value refuted."""
        path = self._open
        if len(path) > depth + 1:
            if path[depth + 1] >= self._most:
                self._drop_below(depth + 1)
            while len(path) > depth + 1:
                self._ends[path.pop()] = len(self._steps)
        elif depth == len(self.failures):
            self.failures.append(0)
        if failed:
            self.failures[depth] += 1
        self.parents.append(path[-1])
        path.append(len(self._steps))
        self.marks.append(failed)
        self.serials.append(self.size)
        self._ends.append(0)
        self.size += 1
        self._steps.append(step)  # Last, since it makes the node known to readers.

    def note_shaved(self, values: Sequence[int]) -> None:
        """What singleton checks removed at the latest node. It counts against the room."""
        self._shaved[len(self) - 1] = array("i", values)
        if len(self) < self._most:
            self._most = max(len(self), self._most - 8 - len(values) // 5)

    def note_solution(self) -> None:
        """The latest node is a solution."""
        node = len(self) - 1
        self.marks[node] |= SOLVED
        while node >= 0 and not self.marks[node] & LEADS_TO_SOLUTION:
            self.marks[node] |= LEADS_TO_SOLUTION
            node = self.parents[node]

    def note_failure(self) -> None:
        """The latest node has turned out to fail."""
        self.marks[len(self) - 1] |= FAILED
        self.failures[len(self._open) - 2] += 1

    def end(self, node: int) -> int:
        """The first node after this one's subtree."""
        return self._ends[node] or len(self)

    def children(self, node: int) -> Iterator[int]:
        child, end = node + 1, min(self.end(node), len(self))
        while child < end:
            yield child
            child = self._ends[child] or end

    def size_of(self, node: int) -> int:
        """The nodes visited in its subtree."""
        end = self.end(node)
        return (self.serials[end] if end < len(self) else self.size) - self.serials[node]

    def node_of(self, serial: int) -> int:
        """The node that was visited after so many others, or the one that it has shrunk into."""
        return bisect_right(self.serials, serial, hi=len(self)) - 1

    def branch(self, node: int) -> Branch:
        step = self._steps[node]
        return Branch(max(step, ~step), step >= 0, self._shaved.get(node, ()))

    def ancestry(self, node: int) -> list[int]:
        """From the root down to the node."""
        nodes = []
        while node >= 0:
            nodes.append(node)
            node = self.parents[node]
        return nodes[::-1]

    def path(self, node: int) -> list[Branch]:
        return [self.branch(each) for each in self.ancestry(node)[1:]]

    def _drop_below(self, place: int) -> None:
        node = self._open[place]
        if node + 1 < len(self):
            with self.lock:
                self.marks[node] |= DROPPED
                del self._open[place + 1 :]
                for column in (self._steps, self._ends, self.parents, self.serials, self.marks):
                    del column[node + 1 :]
                while self._shaved and next(reversed(self._shaved)) > node:
                    self._shaved.popitem()
