"""`auto` and `msac`: they drive the compiled search in slices, `auto` on several threads.

The threads exchange their best solution and their root domains after each slice. Slices are
measured in work, so a search repeats exactly for a given number of threads.
"""

from functools import partial

import numpy as np

from sacgui.engine.catalogue.options import ORDERINGS, SAC_CHOICES
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.state import STOPPED
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.engine.runtime.control import StepSize, StoppedError
from sacgui.engine.runtime.cores import Workers
from sacgui.engine.runtime.search_tree import CHECKED, FAILED, PRUNED
from sacgui.engine.runtime.solutions import Aim, Score
from sacgui.engine.runtime.trace import Focus
from sacgui.engine.search.backtracking import SEARCH, add_weights, failures_by_constraint
from sacgui.engine.search.bounding import Bounding, revise_moved
from sacgui.engine.search.reporting import Reporter
from sacgui.engine.search.routines.state import DESCEND, EXHAUSTED, ONE, PAUSED, SOLUTION
from sacgui.engine.search.searcher import LOG_ROOM, Searcher, Settings, Task

SETTINGS = Settings()

_THREAD_BYTES_PER_VALUE = 100
_TOTALS = ("nodes", "failures", "checks", "restarts", "checked_nodes", "pruned_nodes")


def auto(run: Run, aim: Aim) -> None:
    _Driver(run, aim, -1, run.options.sac or SAC_CHOICES[0]).solve()


def msac(run: Run, aim: Aim) -> None:
    _Driver(run, aim, ORDERINGS.index(run.options.ordering or ORDERINGS[0]), "everywhere").solve()


class _Driver:
    """The tree is that of the first thread. The counters are those of them all."""

    def __init__(self, run: Run, aim: Aim, ordering: int, sac: str) -> None:
        self.run, self.aim, self.restarting = run, aim, ordering < 0
        self.bounding = Bounding(run.network) if aim is Aim.BEST else None
        descending = self.bounding.goal.better_large() if self.bounding else set()
        self.task = Task(aim is Aim.ALL, ordering, sac, descending, SETTINGS)
        self.reporter = Reporter(run, self.bounding)
        self.propagation: Propagation | None = None
        self.searchers: list[Searcher] = []
        self.best: tuple[Ints, Score] | None = None
        self.inherited = np.zeros(0, dtype=np.int64)
        """The propagators' weights that the other threads started with."""
        self.totals = dict.fromkeys(_TOTALS, 0)

    def solve(self) -> None:
        run = self.run
        alone = self.aim is Aim.ALL or not self.restarting
        try:
            with Workers(1 if alone else run.options.threads) as workers:
                while self._search_prepared(workers):
                    pass
        finally:
            self.reporter.report_best()
            totals = self.totals
            run.details |= {
                "restarts": self._note_restarts(),
                "sac_nodes": totals["checked_nodes"],
                "sac_pruned_nodes": totals["pruned_nodes"],
            }

    def _search_prepared(self, workers: Workers) -> bool:
        """Returns True at a better solution, if the kernel cannot move the bound by itself."""
        run, before = self.run, self.searchers
        p, moved = self._prepared()
        self.searchers, p.logging = [], not before
        try:
            if before:
                p.restrict(p.problem.words(p.problem.alive(_fitted(before[0].t.root, p))))
            consistent = p.establish() if moved is None else revise_moved(p, moved)
            if not before:
                consistent = self._add_root(p, consistent)
            if not consistent:
                return False
            p.logging = False
            self._add_searcher(p, before)
            with run.phase(SEARCH):
                return self._slices(p, workers)
        finally:
            self._count()
            for other in self.searchers[1:]:
                p.state.weight += other.state.weight - self.inherited
            run.trace.weights = failures_by_constraint(p)

    def _prepared(self) -> tuple[Propagation, Ints | None]:
        """The network under the best bound; and, if that has moved in place, what to queue."""
        run, bounding, p = self.run, self.bounding, self.propagation
        if p and bounding and self.best:
            p.leave(self.searchers[0].t.root_mark)
            if (moved := bounding.move(p, self.best[1])) is not None:
                return p, moved
        run.meters[:] = [run.spent.copy]
        if bounding:
            p = bounding.prepare(run, self.best[1] if self.best else None)
            run.lowerings = p.problem.lowerings[: len(run.network.constraints)]
        else:
            p = Propagation(run, fast_sac=True)
        add_weights(p, run.trace.weights)
        self.propagation = p
        return p, None

    def _add_root(self, p: Propagation, consistent: bool) -> bool:
        """`msac` starts with `sac` itself, which has lanes and threads."""
        marks, removed = 0, self.run.trace.removed
        if consistent and not self.restarting:
            consistent = rounds.close(p)
            pruned = self.run.trace.removed > removed
            marks = CHECKED | PRUNED * pruned
            self.totals |= {"checked_nodes": 1, "pruned_nodes": int(pruned)}
        self.run.trace.tree.add(0, 0, marks | FAILED * (not consistent))
        return consistent

    def _add_searcher(self, p: Propagation, before: list[Searcher]) -> None:
        with self.run.phase(PREPARE):
            self.searchers.append(first := Searcher(p, p.state, self.task, 0))
        if before:
            first.t.wdeg[:], first.t.causes[:] = before[0].t.wdeg, before[0].t.causes
        elif not self.restarting:
            first.t.set(phase=DESCEND, top_depth=0)
        if self.best and self.restarting:
            first.adopt(self.best[0], 0)

    def _add_others(self, p: Propagation, count: int) -> None:
        """They start from the first thread's root, and take over most of the neighbourhoods."""
        first = self.searchers[0]
        if not memory.fits(_THREAD_BYTES_PER_VALUE * p.state.values * (count - 1)):
            return
        self.inherited = p.state.weight.copy()
        for number in range(1, count):
            state = new_state(p.state, first.t.root, self.run.control)
            state.weight[:] = p.state.weight
            self.searchers.append(other := Searcher(p, state, self.task, number))
            if first.t.solved:
                other.adopt(first.t.best, first.t.best_cost)
        first.t.local_share = ONE // 4

    def _slices(self, p: Propagation, workers: Workers) -> bool:
        settings, first = self.task.settings, self.searchers[0]
        start = first.work
        while True:
            if (
                len(self.searchers) == 1 < workers.size
                and first.work - start >= settings.alone_work
            ):
                self._add_others(p, workers.size)
            others = self.searchers[1:]
            for searcher in self.searchers:
                searcher.t.until = searcher.work + settings.slice_work
            jobs = [partial(self._follow, other) for other in others]
            statuses = workers.run([partial(self._lead), *jobs]) if others else [self._lead()]
            if statuses[0] == PAUSED or statuses[0] == STOPPED:
                statuses[0] = self._exchange(statuses)
            if statuses[0] == SOLUTION or EXHAUSTED in statuses:
                return statuses[0] == SOLUTION and self.aim is Aim.BEST
            self._count()
            self.reporter.report_best(first.work)
            self.run.checkpoint()

    def _lead(self) -> int:
        """A slice of the first thread. Returns SOLUTION if that ends the search as it is."""
        run, first, reporter = self.run, self.searchers[0], self.reporter
        t = first.t
        try:
            while True:
                watched, size = run.control.step_size is not None, run.trace.tree.size
                t.log_room, t.detailed = 1 if watched else LOG_ROOM, reporter.wants_details
                t.found_room = min(run.trace.solutions.batch, first.most_found)
                status = first.advance()
                rows, found = first.take_log()
                reporter.read(rows, found)
                self._note_restarts()
                if status == SOLUTION and self._accept(first):
                    return SOLUTION
                if self.aim is Aim.ALL:
                    run.counters.solutions = t.solutions
                if status in (EXHAUSTED, STOPPED) or first.work >= t.until:
                    return PAUSED if status == SOLUTION else status
                if watched and run.trace.tree.size > size:
                    self._count()
                    run.trace.focus = Focus()
                    run.checkpoint(StepSize.DECISION)
                elif status == SOLUTION or len(found):  # Checking is not counted as work.
                    run.checkpoint()
        except StoppedError:
            return STOPPED

    def _follow(self, other: Searcher) -> int:
        """A slice of another thread, which goes on past a solution if it can tighten its bound."""
        while True:
            status = other.advance()
            other.take_log()
            if status == SOLUTION and not other.t.bound_count:
                return SOLUTION
            if status in (EXHAUSTED, STOPPED) or other.work >= other.t.until:
                return PAUSED if status == SOLUTION else status

    def _accept(self, finder: Searcher) -> bool:
        """Report a thread's solution. Returns whether it ends the search as it is."""
        run, reporter, positions = self.run, self.reporter, finder.t.best
        first, bounding = self.searchers[0], self.bounding
        score = None
        if bounding:
            has_cost = bounding.has_cost
            score = bounding.score(finder.t.best_cost) if has_cost else reporter.score(positions)
            if score is None:
                if finder is first:
                    reporter.reject()
                    run.counters.failures += 1
                return False
        if finder is not first:
            first.adopt(positions, finder.t.best_cost)
            reporter.read(*first.take_log())
            reporter.add_found_elsewhere(positions)
        else:
            reporter.mark_solution()
        run.counters.solutions += 1
        if bounding and score is not None:
            self.best = positions.copy(), score
            reporter.improve(positions, score)
            # With no restarts, a node is replayed under the bound of the last one reported.
            reporter.report_best(first.work if self.restarting and bounding.has_cost else None)
            return not bounding.has_cost
        reporter.keep(positions)
        return True

    def _exchange(self, statuses: list[int]) -> int:
        first, *others = searchers = self.searchers
        for other, status in zip(others, statuses[1:], strict=True):
            if status == SOLUTION and self._accept(other):
                return SOLUTION
        if solved := [s for s in searchers if s.t.solved and s.t.bound_count]:
            best = min(solved, key=lambda s: s.t.best_cost)
            if not first.t.solved or best.t.best_cost < first.t.best_cost:
                self._accept(best)
            for other in others:
                if not other.t.solved or best.t.best_cost < other.t.best_cost:
                    other.adopt(best.t.best, best.t.best_cost)
        if others:
            declared = first.state.first_word[first.state.declared]
            common = np.bitwise_and.reduce([s.t.root[:declared] for s in searchers])
            for searcher in searchers:
                searcher.t.given[:declared] = common
        return PAUSED

    def _note_restarts(self) -> int:
        """Put their number where the charts sample it. The first run is no restart."""
        runs = self.totals["restarts"] + sum(s.uncounted("restarts") for s in self.searchers)
        self.run.trace.restarts = max(runs - 1, 0)
        return self.run.trace.restarts

    def _count(self) -> None:
        """Move the threads' counts to the run."""
        counters, totals = self.run.counters, self.totals
        for searcher in self.searchers:
            new = searcher.new_counts(_TOTALS)
            for name in _TOTALS:
                totals[name] += new[name]
            counters.nodes += new["nodes"]
            counters.failures += new["failures"]
            counters.singleton_checks += new["checks"]
            for state in (searcher.state, searcher.checker):
                if state is not self.searchers[0].state:
                    self.searchers[0].state.spent[:] += state.spent
                    self.searchers[0].state.revisions += state.revisions
                    state.spent[:] = state.revisions = 0
            counters.revisions = self.searchers[0].state.revisions


def _fitted(words: np.ndarray, p: Propagation) -> np.ndarray:
    """Declared variables have the same words under any bound, but helpers do not."""
    return np.resize(words, len(p.domains))
