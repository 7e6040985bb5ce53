"""The shape of a search, in a few bytes a node. The search appends; any thread may read."""

import threading
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from sacgui.engine.runtime.solutions import Score

MOST_NODES = 2**21

FAILED, SOLVED, LEADS_TO_SOLUTION, DROPPED, CHECKED, PRUNED = 1, 2, 4, 8, 16, 32
"""A node's marks. It leads to a solution if it or a node below is one. DROPPED: those below are
not kept. CHECKED and PRUNED, under `auto` and `msac`: SAC ran at it, and refuted a value."""

EQUAL, AT_MOST, AT_LEAST, RESTART, ELSEWHERE, UNKEPT = range(6)
"""How a decision relates a variable to a value. The last three are children of the root that have
no value: the top of a run of `auto`, a solution of another thread, and all the nodes that came
after the tree was full."""

RELATION_SHIFT = 32
VALUE_MASK = 2**RELATION_SHIFT - 1
"""A *step* is a relation, shifted up, with a value's number; or, to refute that, its complement."""

_SIGNS = {EQUAL: "≠=", AT_MOST: ">≤", AT_LEAST: "<≥"}
_WORDS = {RESTART: "restart", ELSEWHERE: "other thread", UNKEPT: "not kept"}

Causes = Mapping[int, tuple[int, int]]
"""For values that a node's filtering removed, the log's `cause` and `by`."""


class Branch(NamedTuple):
    """The way into a node: a decision is taken, or else refuted."""

    value: int
    assigned: bool
    shaved: Sequence[int] = ()
    """The values that then failed their singleton checks."""
    relation: int = EQUAL
    excluded: Sequence[int] = ()
    """The values that nogoods ruled out, or that earlier runs had removed at the root."""
    solution: Sequence[int] = ()
    """The values of a solution that was found elsewhere."""
    to_beat: Score | None = None
    """What a run set out to beat, if that was better than the best solution."""
    causes: Causes | None = None
    """Those of the shaved values that did not simply fail their checks."""

    @property
    def sign(self) -> str:
        """Such as = or ≤; or a word or two, for a branch that has no value."""
        return _WORDS.get(self.relation) or _SIGNS[self.relation][self.assigned]

    @property
    def has_value(self) -> bool:
        return self.relation in _SIGNS


def values_in(words: Sequence[int]) -> list[int]:
    """From pairs: a value's number, and a word with a bit for it and for each of the next 63."""
    firsts, bits = np.array(words, dtype="<i8").reshape(-1, 2).T.copy()
    rows, places = np.unpackbits(bits[:, None].view(np.uint8), 1, bitorder="little").nonzero()
    values: list[int] = (firsts[rows] + places).tolist()
    return values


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
        self.runs = array("i")
        """The top node of each run, if the search restarts."""
        self._ends = array("i")
        self._steps = array("q")
        self._shaved: dict[int, Sequence[int]] = {}
        self._shaved_words: dict[int, Sequence[int]] = {}
        self._causes: dict[int, Causes] = {}
        self._excluded: dict[int, Sequence[int]] = {}
        self._solutions: dict[int, Sequence[int]] = {}
        self._targets: dict[int, Score] = {}
        self._open = [-1]
        self._most = most

    def __len__(self) -> int:
        return len(self._steps)

    @property
    def depth(self) -> int:
        return max(len(self.failures) - 1, 0)

    @property
    def full(self) -> bool:
        return len(self) >= self._most

    def add(self, depth: int, step: int, marks: int) -> None:
        """Visit a node."""
        path = self._open
        if len(path) > depth + 1:
            if path[depth + 1] >= self._most:
                self._drop_below(depth + 1)
            while len(path) > depth + 1:
                self._ends[path.pop()] = len(self._steps)
        elif depth == len(self.failures):
            self.failures.append(0)
        if marks & FAILED:
            self.failures[depth] += 1
        self.parents.append(path[-1])
        path.append(len(self._steps))
        self.marks.append(marks)
        self.serials.append(self.size)
        self._ends.append(0)
        self.size += 1
        self._steps.append(step)  # Only now, since it makes the node known to readers.
        if depth == 1 and step >> RELATION_SHIFT == RESTART:
            self.runs.append(len(self._steps) - 1)

    def note_shaved(self, values: Sequence[int], causes: Causes | None = None) -> None:
        """What singleton checks removed at the latest node. It counts against the room."""
        self._shaved[len(self) - 1] = array("i", values)
        if causes:
            self._causes[len(self) - 1] = causes
        self._take_room(len(values) + 20 * len(causes or ()))

    def note_shaved_words(self, words: Sequence[int]) -> None:
        """`note_shaved`, for values that come as `values_in` reads them."""
        self._shaved_words[len(self) - 1] = array("q", words)
        self._take_room(2 * len(words))

    def note_excluded(self, words: Sequence[int]) -> None:
        """What nogoods removed at the latest node, as `values_in` reads it."""
        self._excluded[len(self) - 1] = array("q", words)
        self._take_room(2 * len(words))

    def note_target(self, to_beat: Score) -> None:
        self._targets[len(self) - 1] = to_beat
        self._take_room(0)

    def note_solution(self, values: Sequence[int] = ()) -> None:
        """The latest node is a solution. It needs the values if its path does not give them."""
        self.marks[len(self) - 1] |= SOLVED
        if values:
            self._solutions[len(self) - 1] = array("i", values)
            self._take_room(len(values))
        self._lead_to_solution()

    def count_only(self, step: int) -> None:
        """Add a last child to the root, to stand for the nodes that `count` is told of."""
        self._most = len(self) + 1
        self.add(1, step, DROPPED)
        self._most, self.size = 0, self.size - 1

    def count(self, nodes: int, failures: Sequence[int], solved: bool) -> None:
        """`failures` has an entry for each depth that they reach."""
        self.size += nodes
        self.failures += [0] * (len(failures) - len(self.failures))
        for depth, failed in enumerate(failures):
            self.failures[depth] += failed
        if solved:
            self._lead_to_solution()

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
        relation, value = divmod(max(step, ~step), VALUE_MASK + 1)
        return Branch(
            value,
            step >= 0 and relation in _SIGNS,
            self._shaved_at(node),
            relation,
            values_in(self._excluded[node]) if node in self._excluded else (),
            self._solutions.get(node, ()),
            self._targets.get(node),
            self._causes.get(node),
        )

    def ancestry(self, node: int) -> list[int]:
        """From the root down to the node."""
        nodes = []
        while node >= 0:
            nodes.append(node)
            node = self.parents[node]
        return nodes[::-1]

    def path(self, node: int) -> list[Branch]:
        nodes = self.ancestry(node)[1:]
        path = list(map(self.branch, nodes))
        if path and path[0].relation == RESTART:
            earlier = self.runs[: bisect_left(self.runs, nodes[0])]
            gone = values_in([word for run in earlier for word in self._excluded.get(run, ())])
            gone += (value for run in earlier for value in self._shaved_at(run))
            path[0] = path[0]._replace(excluded=[*gone, *path[0].excluded])
        return path

    def _shaved_at(self, node: int) -> Sequence[int]:
        words = self._shaved_words.get(node)
        return values_in(words) if words else self._shaved.get(node, ())

    def _take_room(self, numbers: int) -> None:
        if len(self) < self._most:
            self._most = max(len(self), self._most - 8 - numbers // 5)

    def _lead_to_solution(self) -> None:
        node = len(self) - 1
        while node >= 0 and not self.marks[node] & LEADS_TO_SOLUTION:
            self.marks[node] |= LEADS_TO_SOLUTION
            node = self.parents[node]

    def _drop_below(self, place: int) -> None:
        node = self._open[place]
        if node + 1 < len(self):
            with self.lock:
                self.marks[node] |= DROPPED
                del self._open[place + 1 :]
                for column in (self._steps, self._ends, self.parents, self.serials, self.marks):
                    del column[node + 1 :]
                for notes in (self._shaved, self._shaved_words, self._causes, self._excluded):
                    while notes and next(reversed(notes)) > node:
                        notes.popitem()
