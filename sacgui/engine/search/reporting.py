"""Turns what the compiled search logs into a run's tree and solutions."""

import numpy as np

from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.search_tree import ELSEWHERE, FAILED, RELATION_SHIFT, RESTART, UNKEPT
from sacgui.engine.runtime.solutions import Improvement, Score, named
from sacgui.engine.search.bounding import Bounding
from sacgui.engine.search.routines.state import EXCLUDED, FOUND, SHAVED, TARGET

_WORK_PER_PLACE = 2000
"""About what Python takes to check a constraint, for each of its variables."""

_CHECKING_SHARE, _FREE_WORK = 8, 2**28


class Reporter:
    def __init__(self, run: Run, bounding: Bounding | None) -> None:
        self._run, self._bounding = run, bounding
        self._firsts = run.network.offsets[:-1].astype(np.int32)
        self._removals: dict[int, list[int]] = {SHAVED: [], EXCLUDED: []}
        self._target: int | None = None
        self._counting = False
        self._unchecked: tuple[Ints, Improvement] | None = None
        """The best solution, while it is unchecked and so unreported."""
        places = sum(len(c.scope) + 3 for c in run.network.constraints) + len(self._firsts)
        self._check_work, self._checks = _WORK_PER_PLACE * places, 0

    @property
    def wants_details(self) -> bool:
        return not self._counting and not self._run.trace.tree.full

    def read(self, rows: Longs, found: Ints) -> None:
        """Add the nodes of a log to the tree. Once that is full, the rest are only counted.

        `found` has the positions of the log's solutions, when all are wanted.
        """
        tree, solutions = self._run.trace.tree, self._run.trace.solutions
        solutions.check_later(found := found + self._firsts)
        if len(found) and not solutions.full:
            serials = tree.size - 1 + np.cumsum(rows[:, 0] >= 0)[rows[:, 0] == FOUND]
            for values, serial in zip(found, serials.tolist(), strict=True):
                solutions.keep(values, serial)
        if solutions.batch_is_due:
            solutions.check_waiting()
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
                elif self._unchecked and second == RESTART << RELATION_SHIFT:
                    tree.note_target(self._unchecked[1].objective)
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
        """The latest node is a better solution. It waits for `report_best`. If a better one
        comes first, it is only counted, and checked in a batch."""
        if self._unchecked:
            self._run.trace.solutions.check_later(self._unchecked[0][None])
        found = Improvement(score, self._run.seconds_now(), self._run.trace.tree.size - 1)
        self._unchecked = positions + self._firsts, found

    def report_best(self, work: int | None = None) -> None:
        """Check and keep it, unless checks have had their share of the search's `work`."""
        spent = self._checks * self._check_work - _FREE_WORK
        if self._unchecked and (work is None or spent <= work // _CHECKING_SHARE):
            assert self._bounding
            (values, found), self._unchecked, run = self._unchecked, None, self._run
            self._checks += 1
            solution = named(run.network, values.tolist())
            if not self._bounding.goal.has_score(solution, found.objective):
                raise RuntimeError("the search has miscalculated the objective of a solution")
            run.trace.solutions.improve(values, found)
