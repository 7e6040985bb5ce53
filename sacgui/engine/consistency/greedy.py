"""The greedy branches of SAC3 and SAC3-SDS."""

from collections.abc import Sequence
from typing import NamedTuple

from sacgui.engine.consistency.pending import Pending
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.control import Grain
from sacgui.engine.runtime.step_state import BRANCH, PENDING, Listed, Probe


class Branch(NamedTuple):
    """Values that are SAC because assigning them all leaves these arc consistent domains."""

    values: list[int]
    domains: Longs


class Brancher:
    def __init__(self, p: Propagation, heuristic: str, existential: bool = False) -> None:
        """With `existential`, a variable needs no more checks once one value is proved."""
        self._p, self._existential = p, existential
        self._pending, self._by_weight = Pending(p, heuristic), heuristic == "dom-wdeg"
        self._last_failure = -1
        self._assumed: list[int] = []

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
        p, start = self._p, self._p.state.top
        p.run.counters.branches += 1
        self._pending.restart()
        values = self._assumed = []
        value, mark = root, start
        while value >= 0 and p.assume(value):
            values.append(value)
            if self._existential:
                x = p.state.value_variable[value]
                self._pending.drop(p.offsets[x], p.offsets[x + 1])
            value, mark = self._pending.take(), p.state.top
        p.kernel.undo(p.state, mark)
        branch = Branch(values, p.domains.copy()) if values else None
        if branch and value >= 0:
            self.add([value])
            self._last_failure = value
        if branch and p.run.solution is None:
            p.run.solution = p.solution()
        p.leave(start)
        return branch

    def probes(self) -> dict[str, Probe]:
        return {BRANCH: self._list_branch, PENDING: self._pending.listed}

    def _list_branch(self, _: Grain) -> Listed:
        branch = [*self._assumed, self._p.tested] if self._p.tested >= 0 else []
        return Listed.of(branch, len(branch))
