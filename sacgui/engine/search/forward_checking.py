"""FC (Haralick and Elliott, 1980); nFC0 and nFC5 (Bessiere, Meseguer, Freuder, Larrosa, 2002).

A variable is *past* once the search has assigned it, and *future* until then, even with one value.
"""

from itertools import chain

import numpy as np

from sacgui.engine.kernel.routines.forward import Future
from sacgui.engine.kernel.state import CONSISTENT
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.trace import Focus
from sacgui.engine.search.backtracking import search
from sacgui.engine.search.look_ahead import LookAhead
from sacgui.engine.search.strategy import Strategy


class _ForwardChecking(Strategy):
    """Propagates a constraint once it has one future variable, and tries values in turn."""

    two_way = bundles = False
    any_past = False

    def __init__(self, p: Propagation, first_only: bool) -> None:
        super().__init__(p, first_only)
        scopes = [c.scope if c else () for c in p.problem.constraints]
        involving: list[list[int]] = [[] for _ in p.sizes]
        for propagator, owner in enumerate(p.state.owner.tolist()):
            for name in scopes[owner]:
                involving[p.run.network.index[name]].append(propagator)
        count = np.array(list(map(len, scopes)), dtype=np.int64)[p.state.owner]
        self._future = Future(
            candidates=self.candidates,
            first_involving=np.cumsum([0, *map(len, involving)], dtype=np.int32),
            involving=np.fromiter(chain.from_iterable(involving), dtype=np.int32),
            count=count,
            threshold=np.maximum(count - 1, 1) if self.any_past else np.ones_like(count),
        )
        self._past: set[int] = set()
        self._look_ahead: LookAhead | None = None
        p.state.masked = 1
        p.state.enabled[:] = count <= 1  # So the root propagates only the unary constraints.

    def choose(self) -> int:
        return self.p.kernel.choose_variable(self.p.state, self.ordering, self.candidates, 1)

    def decide(self, value: int) -> bool:
        p, x = self.p, self.p.problem.variable_of(value)
        self._past.add(x)
        if p.run.control.step_size == StepSize.REVISION and p.alive(value):
            self._demonstrate(value, x)
        consistent = p.kernel.check_forward(p.state, self._future, value) == CONSISTENT
        if p.run.control.stopped:
            p.checkpoint()
        if consistent:
            p.save_structures()
        return consistent

    def undo(self, value: int, mark: int) -> None:
        self.p.leave(mark)
        self._past.remove(x := self.p.problem.variable_of(value))
        self.p.kernel.set_future(self.p.state, self._future, x, True)

    def refute(self, value: int) -> bool:
        return self.p.kernel.exclude_value(self.p.state, value) > 0

    def _demonstrate(self, value: int, x: int) -> None:
        """Show a watcher each check, and take it all back, so that watching changes no count."""
        p, state = self.p, self.p.state
        self._look_ahead = self._look_ahead or LookAhead(p, self.any_past)
        mark, revisions, checks = state.top, state.revisions, state.checks
        enabled, weight, memo = state.enabled.copy(), state.weight.copy(), state.memo.copy()
        state.enabled[:] = 0
        p.assign(value)
        for constraint, y, holds in self._look_ahead.after(x, self._past):
            alive = p.problem.alive(p.domains)
            alive[p.offsets[y] : p.offsets[y + 1]] &= holds
            p.run.trace.focus = Focus(value, constraint, y, alive, -1 if holds else y)
            p.run.checkpoint(StepSize.REVISION)
        p.leave(mark)
        state.enabled[:], state.weight[:], state.memo[:] = enabled, weight, memo
        state.masked, state.revisions, state.checks = 1, revisions, checks


class _AnyPast(_ForwardChecking):
    """Propagates a constraint once it has a past variable."""

    any_past = True


def fc(run: Run, aim: Aim) -> None:
    if any(len(constraint.scope) > 2 for constraint in run.network.constraints):
        run.notices.append("FC is defined on binary networks, so wider constraints follow nFC0.")
    nfc0(run, aim)


def nfc0(run: Run, aim: Aim) -> None:
    search(run, aim, _ForwardChecking)


def nfc5(run: Run, aim: Aim) -> None:
    search(run, aim, _AnyPast)
