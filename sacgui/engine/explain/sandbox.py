"""What if: narrow domains by hand, see what follows, and take it back."""

from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Cause, Focus, Trace
from sacgui.model.network import Network


class Sandbox:
    """Each move returns the values that it removed. After a wipe-out, moves do nothing."""

    def __init__(
        self,
        network: Network,
        alive: NDArray[np.bool_] | None = None,
        control: Control | None = None,
    ) -> None:
        """The values that are not `alive` start the log, as removed by hand."""
        warm_up(control)
        self.trace = Trace(network.value_count)
        self._p = Propagation(Run(network, Options(), control or Control(), self.trace))
        self._moves: list[tuple[int, int]] = []
        if alive is not None:
            self.trace.append(np.flatnonzero(~alive), Cause.USER, -1, 0.0)
            self._p.kernel.load_domains(self._p.state, self._p.problem.words(alive))

    @property
    def depth(self) -> int:
        return len(self._moves)

    @property
    def wiped(self) -> int:
        """A variable that has no value left, or -1."""
        return self._p.run.network.first_emptied(self.alive())

    def alive(self) -> NDArray[np.bool_]:
        return self.trace.alive()

    def preview(self, value: int) -> Focus:
        """AC(P | value), without making the move."""
        self.assign(value)
        focus = Focus(value, alive=self.alive(), wiped=self.wiped)
        self.back()
        return focus

    def assign(self, value: int) -> list[int]:
        return self.keep(self._p.problem.variable_of(value), [value])

    def remove(self, value: int) -> list[int]:
        return self._move(lambda: self._discard_and_propagate([value]))

    def keep(self, variable: int, values: Iterable[int]) -> list[int]:
        others = sorted(set(self._p.values_of(variable)).difference(values))
        return self._move(lambda: self._discard_and_propagate(others))

    def propagate(self) -> list[int]:
        return self._move(lambda: self._discard_and_propagate([]))

    def revise(self, constraint: int, variable: int) -> list[int]:
        """Remove one variable's values that have no support on one constraint."""

        def revise() -> None:
            self._discard(self._unsupported(constraint).get(variable, []), Cause.AC, constraint)

        return self._move(revise)

    def deduce(self, values: Sequence[int], cause: Cause, by: int) -> list[int]:
        """Remove values that are known to go, and nothing that follows from that."""
        return self._move(lambda: self._discard(values, cause, by))

    def pending_arcs(self) -> list[tuple[int, int]]:
        """The constraints and variables whose revision would remove something now."""
        constraints = range(len(self._p.problem.constraints) if self.wiped < 0 else 0)
        return [(c, x) for c in constraints for x in self._unsupported(c)]

    def back(self) -> bool:
        if not self._moves:
            return False
        mark, logged = self._moves.pop()
        self._p.rewind(mark)
        self.trace.truncate(logged)
        return True

    def _move(self, make: Callable[[], None]) -> list[int]:
        before = self.trace.removed
        self._moves.append((self._p.state.top, before))
        if self.wiped < 0:
            make()
        removed: list[int] = self.trace.log["value"][before:].tolist()
        return removed

    def _discard(self, values: Sequence[int], cause: Cause, by: int) -> None:
        self._p.discard(values)
        self._p.kernel.clear_queues(self._p.state)
        self._p.log(cause, by)

    def _discard_and_propagate(self, values: list[int]) -> None:
        self._p.discard(values)
        self._p.kernel.schedule_everything(self._p.state)
        self._p.propagate_main(Cause.USER, propagated=Cause.PROPAGATION if values else Cause.AC)

    def _unsupported(self, constraint: int) -> dict[int, list[int]]:
        p, mark = self._p, self._p.state.top
        scope = [p.run.network.index[name] for name in p.run.network.constraints[constraint].scope]
        before = {x: p.values_of(x) for x in scope}
        with p.only(constraint):
            consistent = p.propagate()
        lost = {x: [v for v in before[x] if not (consistent and p.alive(v))] for x in scope}
        p.leave(mark)
        return {x: values for x, values in lost.items() if values}
