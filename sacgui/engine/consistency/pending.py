"""The papers' PendingList: the values that are still to be checked, taken by a heuristic."""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import HEURISTICS
from sacgui.engine.kernel.routines.choice import FIFO, PendingList
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.step_state import Listed


class Pending:
    """Holds each value once at most. Iterating takes the live ones until none is left."""

    def __init__(self, p: Propagation, heuristic: str) -> None:
        self._p, self._heuristic = p, HEURISTICS.index(heuristic)
        end = p.run.network.value_count
        self._list = PendingList(
            end=end,
            older=np.full(end + 1, end, dtype=np.int32),
            younger=np.full(end + 1, end, dtype=np.int32),
            age=np.zeros(end, dtype=np.int64),
            bits=np.zeros_like(p.domains),
            cursor=end,
        )
        self.for_kernel = self._list, self._heuristic
        """The arguments with which a routine takes values itself."""

    def add(self, values: Sequence[int] | NDArray[np.integer]) -> None:
        numbers = np.array(values, dtype=np.int32)
        self._p.kernel.push_pending(self._p.state, self._list, numbers, len(numbers))
        self.restart()

    def put_back(self, value: int) -> None:
        self._p.kernel.push_one_pending(self._p.state, self._list, value)
        self.restart()

    def drop(self, begin: int, end: int) -> None:
        self._p.kernel.drop_pending(self._p.state, self._list, begin, end)

    def restart(self) -> None:
        """Call this when domains have grown, since `take` does not look at a dead value twice."""
        self._list.cursor = self._list.end

    def take(self) -> int:
        """A live value, or -1."""
        return self._p.kernel.take_pending(self._p.state, self._list, self._heuristic)

    def live_values(self) -> Ints:
        """In increasing order."""
        return self._p.problem.values(self._list.bits & self._p.domains)

    def show_progress(self) -> None:
        self._p.run.trace.progress = min(self._list.taken / max(self._list.clock, 1), 1.0)

    def listed(self, _: StepSize) -> Listed:
        """Those that the log has not removed: oldest first for FIFO, or else youngest first."""
        alive, end = self._p.run.trace.alive(), self._list.end
        onward = self._list.younger if self._heuristic == FIFO else self._list.older

        def ring() -> Iterator[int]:
            value = end
            while (value := int(onward[value])) != end:
                yield value

        count = int(alive[self._p.problem.values(self._list.bits)].sum())
        return Listed.of(filter(alive.item, ring()), count)

    def __iter__(self) -> Iterator[int]:
        while (value := self.take()) >= 0:
            self.show_progress()
            yield value
