"""The greedy branches of SAC3 and SAC3-SDS."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sacgui.engine.consistency.pending import Pending
from sacgui.engine.kernel.routines.singletons import GreedyBranch
from sacgui.engine.kernel.state import CONSISTENT, FAILED, STEPPED
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.step_state import BRANCH, PENDING, Listed, Probe


class Branch(NamedTuple):
    """Values that are SAC because assigning them all leaves these arc consistent domains."""

    values: Ints
    domains: Longs


class Brancher:
    def __init__(self, p: Propagation, heuristic: str, existential: bool = False) -> None:
        """With `existential`, a variable needs no more checks once one value is proved."""
        self._p = p
        self._pending, self._by_weight = Pending(p, heuristic), heuristic == "dom-wdeg"
        self._last_failure = -1
        self._branch = GreedyBranch(existential=existential, values=np.empty_like(p.sizes))

    def add(self, values: Sequence[int] | Ints) -> None:
        self._pending.add(values)

    def next_root(self) -> int:
        """Take a live pending value to start a branch with, or -1."""
        self._pending.restart()
        self._pending.show_progress()
        value, self._last_failure = self._last_failure, -1
        if value < 0 or not self._by_weight:
            return self._pending.take()
        self._pending.drop(value, value + 1)
        return value

    def build(self, root: int) -> Branch | None:
        """The paper's buildBranch. None means that the root is not SAC."""
        p, start, growing = self._p, self._p.state.top, self._branch
        p.run.counters.branches += 1
        self._pending.restart()
        growing.length, growing.following, growing.mark = 0, root, start
        while self._extend() == STEPPED:
            pass
        p.kernel.undo(p.state, growing.mark)
        length, failed = growing.length, growing.following
        branch = Branch(growing.values[:length].copy(), p.domains.copy()) if length else None
        if branch and failed >= 0:
            self._pending.put_back(failed)
            self._last_failure = failed
        if branch and p.run.solution is None:
            p.run.solution = p.solution()
        p.leave(start)
        return branch

    def probes(self) -> dict[str, Probe]:
        return {BRANCH: self._list_branch, PENDING: self._pending.listed}

    def _extend(self) -> int:
        """Assign a batch of values, or one for a watcher. `routines/singletons` has the rest."""
        p, growing = self._p, self._branch
        if p.run.control.step_size is None:
            status = p.kernel.extend_branch(p.state, growing, *self._pending.for_kernel)
            p.count_batch(growing)
            return status
        if not p.assume(growing.following):
            return FAILED
        p.kernel.add_to_branch(p.state, growing, *self._pending.for_kernel)
        return STEPPED if growing.following >= 0 else CONSISTENT

    def _list_branch(self, _: StepSize) -> Listed:
        assumed = self._branch.values[: self._branch.length].tolist()
        branch = [*assumed, self._p.tested] if self._p.tested >= 0 else []
        return Listed.of(branch, len(branch))
