"""The search that every solver but SAT makes: depth first, with branch and bound to optimise."""

from collections.abc import Sequence
from itertools import islice, takewhile

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.solutions import Aim, Improvement, Score, named, numbered
from sacgui.engine.runtime.step_state import BRANCH, Listed
from sacgui.engine.runtime.trace import Focus
from sacgui.engine.search.bounding import Bounding
from sacgui.engine.search.strategy import Strategy

SEARCH = "Search"

_Level = tuple[int, int, int, Sequence[int]]
"""A step of the path as the tree has it, the trail and the depth before it, and what it shaved."""


def search(run: Run, aim: Aim, kind: type[Strategy]) -> None:
    walk = _Walk(run, aim, kind)
    try:
        walk.start()
    finally:
        state = walk.strategy.p.state
        run.counters.constraint_checks, run.counters.revisions = state.checks, state.revisions
        run.trace.weights = failures_by_constraint(walk.strategy.p)


def failures_by_constraint(p: Propagation) -> NDArray[np.int64]:
    state, count = p.state, len(p.run.network.constraints)
    failures = np.zeros(count + 1, dtype=np.int64)
    np.maximum.at(failures, state.owner, state.weight[: len(state.owner)] - 1)
    return failures[:count]


def add_weights(p: Propagation, failures: NDArray[np.int64] | None) -> None:
    """Start from the failures of each constraint in an earlier search."""
    if failures is not None:
        p.state.weight += np.append(failures, 0)[p.state.owner]


class _Walk:
    """`nodes` counts the decisions, x = a. The tree also has the root and the refutations."""

    def __init__(self, run: Run, aim: Aim, kind: type[Strategy]) -> None:
        self.run, self.aim = run, aim
        self.strategy = kind(kind.propagation(run, published_solver=True), aim is Aim.FIRST)
        self.path: list[_Level] = []
        self.bounding = Bounding(run.network) if aim is Aim.BEST else None
        self.goal = self.bounding.goal if self.bounding else None
        self.bounded = False
        self.descending = (
            {run.network.index[name] for name in self.goal.better_large()} if self.goal else set()
        )
        self.values = np.zeros(len(run.network.variables), dtype=np.int32)
        add_weights(self.strategy.p, run.trace.weights)

    def start(self) -> None:
        strategy = self.strategy
        consistent = strategy.establish() and strategy.filter_root()
        strategy.take_shaved()  # The log has those of the root.
        strategy.take_causes()
        strategy.p.logging = False
        self.run.trace.tree.add(0, 0, not consistent)
        with self.run.phase(SEARCH), self.run.showing({BRANCH: self._list_branch}):
            self._explore(consistent)

    def _explore(self, consistent: bool) -> None:
        run, path, strategy = self.run, self.path, self.strategy
        counters, tree, p, depth = run.counters, run.trace.tree, strategy.p, 0
        while True:
            x = strategy.choose() if consistent else -1
            solved = consistent and (x < 0 or (strategy.first_only and run.solution is not None))
            score = self._accept() if solved else None
            if solved and strategy.first_only:
                return
            if run.control.step_size is not None:
                counted = solved and (score is not None or not self.goal)
                run.verdict = "solved" if counted else "failed" if solved or not consistent else ""
            self._show()
            if score is not None:
                self._demand_better(score)
                strategy, p = self.strategy, self.strategy.p
            if consistent and not solved:
                step = self._value_for(x)
                mark, p.tested, run.doing = p.state.top, step, "decide"
                counters.nodes += 1
                consistent = strategy.decide(step) and strategy.filter()
            else:
                while True:
                    if not path:
                        return
                    step, mark, depth, _ = path.pop()
                    if step >= 0:
                        strategy.undo(step, mark)
                        p.tested, run.doing = step, "refute"
                        consistent = strategy.refute(step) and strategy.filter()
                        if consistent or strategy.two_way:
                            break
                step = ~step
                if not strategy.two_way:
                    path.append((step, mark, depth, ()))
                    step, mark = self._value_for(p.problem.variable_of(~step)), p.state.top
                    p.tested, run.doing = step, "retry"
                    counters.nodes += 1
                    consistent = strategy.decide(step)
            shaved = strategy.take_shaved()
            path.append((step, mark, depth, shaved))
            depth += 1
            counters.failures += not consistent
            tree.add(depth, step, not consistent)
            if shaved:
                tree.note_shaved(shaved, strategy.take_causes())

    def _value_for(self, x: int) -> int:
        p = self.strategy.p
        return (p.kernel.last_value if x in self.descending else p.kernel.first_value)(p.state, x)

    def _list_branch(self, event: StepSize) -> Listed:
        """The path as the tree has it, with the step that is being propagated."""
        steps = [step for step, *_ in self.path if step >= 0 or self.strategy.two_way]
        if event != StepSize.DECISION and (value := self.strategy.p.tested) >= 0:
            steps.append(~value if self.run.doing == "refute" else value)
        return Listed.of(steps, len(steps))

    def _show(self) -> None:
        """Between two nodes there is no focus: a watcher looks at the tree."""
        if self.run.control.step_size is not None:
            self.run.trace.focus = Focus()
        self.strategy.p.checkpoint(StepSize.DECISION)

    def _accept(self) -> Score | None:
        """Record the solution at this node. When optimising, return its objective."""
        run, tree, solutions = self.run, self.run.trace.tree, self.run.trace.solutions
        score = None
        if self.goal:
            values = self._values()
            solution = named(run.network, values.tolist())
            if (score := self.goal.score(solution)) is None:
                run.counters.failures += 1
                tree.note_failure()
                return None
            with run.untimed():  # Its check is no part of the published algorithm.
                solutions.improve(values, Improvement(score, run.seconds, tree.size - 1))
        elif self.aim is Aim.FIRST and run.solution is not None:  # A greedy branch met it.
            solutions.add(numbered(run.network, run.solution), tree.size - 1)
        else:
            solutions.add(self._values(), tree.size - 1)
            if solutions.batch_is_due:
                with run.untimed():
                    solutions.check_waiting()
        run.counters.solutions += 1
        tree.note_solution()
        return score

    def _values(self) -> Ints:
        """The one value that each variable has left."""
        self.strategy.p.kernel.list_first_values(self.strategy.p.state, self.values)
        return self.values

    def _demand_better(self, score: Score) -> None:
        """Impose the tighter bound at the root, and go down the path again as far as it allows."""
        assert self.bounding
        steps = self.path[:]
        self.path.clear()
        self._go_to_root(steps)
        if worse := self.bounding.goal.values_no_better_than(score):
            consistent = self.strategy.exclude(np.arange(worse.start, worse.stop, dtype=np.int32))
        elif self.bounded and (moved := self.bounding.move(self.strategy.p, score)) is not None:
            consistent = self.strategy.revise(moved)
        else:
            consistent, self.bounded = self._prepare_to_beat(score), True
        if consistent:
            self._go_down(steps)

    def _go_down(self, steps: list[_Level]) -> None:
        """Take the steps up to the first that fails. Refutations in a row are propagated as one."""
        strategy, state, start, most = self.strategy, self.strategy.p.state, 0, len(steps)
        while start < len(steps):
            row = list(takewhile(lambda level: level[0] < 0, islice(steps, start, start + most)))
            mark = state.top
            if strategy.two_way and row[1:]:
                weights = state.weight.copy()
                if strategy.exclude([a for step, *_, shaved in row for a in (~step, *shaved)]):
                    self.path += [(step, mark, depth, shaved) for step, _, depth, shaved in row]
                    start += len(row)
                else:  # The weights depend on which of them fails.
                    strategy.p.leave(mark)
                    state.weight[:], most = weights, len(row) // 2
                continue
            step, _, depth, shaved = steps[start]
            self.path.append((step, mark, depth, shaved))
            consistent = strategy.decide(step) if step >= 0 else strategy.refute(~step)
            if not consistent or (shaved and not strategy.exclude(shaved)):
                return
            start += 1

    def _go_to_root(self, steps: list[_Level]) -> None:
        strategy, p = self.strategy, self.strategy.p
        for step, mark, _, _ in reversed(steps):
            if step >= 0:
                strategy.undo(step, mark)
        p.leave(steps[0][1] if steps else p.state.top)

    def _prepare_to_beat(self, score: Score) -> bool:
        """Until there is a solution, the objective has no part in the search or its ordering."""
        assert self.bounding
        run, old = self.run, self.strategy
        run.meters[:] = [run.spent.copy]  # This lets the old arrays go.
        p = self.bounding.prepare_as(old.propagation, run, score)
        p.logging = False
        if np.array_equal(p.state.owner, old.p.state.owner):
            p.state.weight[:] = old.p.state.weight
        else:
            add_weights(p, failures_by_constraint(old.p))
        p.state.revisions, p.state.checks = old.p.state.revisions, old.p.state.checks
        self.strategy = type(old)(p, False)
        p.restrict(p.problem.words(run.trace.alive()))
        return self.strategy.establish()
