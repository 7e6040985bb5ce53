"""Turns what the compiled search logs into a run's tree and solutions."""

import numpy as np

from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.search_tree import ELSEWHERE, FAILED, RELATION_SHIFT, UNKEPT
from sacgui.engine.runtime.solutions import Improvement, Score, named
from sacgui.engine.search.bounding import Bounding
from sacgui.engine.search.routines.state import EXCLUDED, FOUND, SHAVED, TARGET


class Reporter:
    def __init__(self, run: Run, bounding: Bounding | None) -> None:
        self._run, self._bounding = run, bounding
        self._firsts = run.network.offsets[:-1].astype(np.int32)
        self._removals: dict[int, list[int]] = {SHAVED: [], EXCLUDED: []}
        self._target: int | None = None
        self._counting = False

    @property
    def wants_details(self) -> bool:
        return not self._counting and not self._run.trace.tree.full

    def read(self, rows: Longs, found: Ints) -> None:
        """Add the nodes of a log to the tree. Once that is full, the rest are only counted.

        `found` has the positions of the first of the log's solutions, which are to be kept.
        """
        tree, solutions = self._run.trace.tree, self._run.trace.solutions
        if len(found):
            serials = tree.size - 1 + np.cumsum(rows[:, 0] >= 0)[rows[:, 0] == FOUND]
            for values, serial in zip(found + self._firsts, serials.tolist(), strict=False):
                solutions.add(values, serial)
        if not self._counting and tree.full and len(rows):
            self._counting = True
            tree.count_only(UNKEPT << RELATION_SHIFT)
        if self._counting:
            nodes = rows[rows[:, 0] >= 0]
            failed = np.bincount(nodes[:, 1], nodes[:, 0] & FAILED).astype(int)
            tree.count(len(nodes), failed.tolist(), bool((rows[:, 0] == FOUND).any()))
            return
        removals, add = self._removals, tree.add
        shaved, excluded = removals[SHAVED], removals[EXCLUDED]
        for kind, first, second in zip(*rows.T.tolist(), strict=True):
            if kind >= 0:
                add(first, second, kind)
                if shaved:
                    tree.note_shaved_words(shaved)
                    shaved.clear()
                if excluded:
                    tree.note_excluded(excluded)
                    excluded.clear()
                if self._target is not None and self._bounding:
                    tree.note_target(self._bounding.score(self._target + 1))
                    self._target = None
            elif kind == FOUND:
                tree.note_solution()
            elif kind == TARGET:
                self._target = first
            else:
                removals[kind] += first, second

    def mark_solution(self) -> None:
        tree = self._run.trace.tree
        if self._counting:
            tree.count(0, [], True)
        else:
            tree.note_solution()

    def reject(self) -> None:
        """The latest node's objective has no value."""
        if not self._counting:
            self._run.trace.tree.note_failure()

    def add_found_elsewhere(self, positions: Ints) -> None:
        """A node for a solution of another thread. The search must restart before the next."""
        tree = self._run.trace.tree
        if self._counting:
            tree.count(1, [], True)
        else:
            tree.add(1, ELSEWHERE << RELATION_SHIFT, False)
            tree.note_solution((positions + self._firsts).tolist())

    def keep(self, positions: Ints) -> None:
        """The latest node is a solution."""
        self._run.trace.solutions.add(positions + self._firsts, self._run.trace.tree.size - 1)

    def score(self, positions: Ints) -> Score | None:
        assert self._bounding
        solution = named(self._run.network, (positions + self._firsts).tolist())
        return self._bounding.goal.score(solution)

    def improve(self, positions: Ints, score: Score) -> None:
        """The latest node is a better solution."""
        assert self._bounding
        run, values = self._run, positions + self._firsts
        if not self._bounding.goal.has_score(named(run.network, values.tolist()), score):
            raise RuntimeError("the search has miscalculated the objective of a solution")
        found = Improvement(score, run.seconds_now(), run.trace.tree.size - 1)
        run.trace.solutions.improve(values, found)
