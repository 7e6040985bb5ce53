"""Singleton checks in turn, what is stored of their subproblems, and which to look at again."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.consistency.pending import Pending
from sacgui.engine.kernel.routines.singletons import Store
from sacgui.engine.kernel.state import CONSISTENT, FAILED, STEPPED
from sacgui.engine.kernel.structs import VECTOR, Longs, vectors
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime import memory


def domain_rows(
    p: Propagation, title: str, alternative: str, copies: int = 1, extra: int = 0
) -> Longs:
    """`copies` empty rows of domains for each value, if they fit with `extra` bytes more."""
    count, width = p.run.network.value_count, -(-len(p.domains) // VECTOR)
    memory.require(8 * VECTOR * width * count * copies + extra, title, alternative)
    return vectors(width * count * copies).reshape(count * copies, width * VECTOR)


class Subproblems:
    """Checks values one after another, and gives those that fail, each before the next check.

    While nobody is watching, the kernel makes the checks that pass without coming back here.
    """

    def __init__(
        self,
        p: Propagation,
        domains: Longs | None = None,
        *,
        resume: bool = False,
        read_only: bool = False,
        own_structures: bool = False,
        skip_fixed: bool = False,
        **fields: int | NDArray[Any],
    ) -> None:
        """`domains[v]` gets the domains that v's check ends with. The rest are `Store`'s fields."""
        self._p = p
        store = self.store = Store(resumes=resume, read_only=read_only, skips_fixed=skip_fixed)
        store.set(**fields)
        if domains is not None:
            created, main = np.zeros(len(domains), dtype=np.uint8), np.zeros_like(p.domains)
            store.set(domains=domains, width=domains.shape[1], created=created, main=main)
        if own_structures:
            shared, store.memo_size = p.state.memo, len(p.state.memo)
            p.state.memo = np.empty((p.run.network.value_count + 1) * len(shared), dtype=np.int32)
            p.state.memo[: len(shared)] = shared

    def failing(self, pending: Pending) -> Iterator[int]:
        """Take and check pending values, until none is left."""
        kernel, status = self._p.kernel, STEPPED
        while status != CONSISTENT:
            status = self._go_on(kernel.check_pending, kernel.next_pending, *pending.for_kernel)
            pending.show_progress()
            if status == FAILED:
                yield self.store.tested

    def failing_between(self, begin: int, end: int) -> Iterator[int]:
        """Check the live values in a range of numbers, in order."""
        kernel, status = self._p.kernel, STEPPED
        while status != CONSISTENT:
            self._p.run.trace.progress = begin / max(self._p.offsets[-1], 1)
            status = self._go_on(kernel.check_between, kernel.next_between, begin, end)
            begin = self.store.tested + 1
            if status == FAILED:
                yield begin - 1

    def _go_on(self, batch: Callable[..., int], take: Callable[..., int], *source: object) -> int:
        """Make a batch of checks, or one for a watcher. `routines/singletons` has the statuses."""
        p, store = self._p, self.store
        if p.run.control.step_size is None:
            status = batch(p.state, store, *source)
            p.count_batch(store)
        elif (value := take(p.state, store, *source)) < 0:
            status = CONSISTENT
        else:
            p.kernel.enter_check(p.state, store, value)
            if store.read_only:
                p.run.doing = "resume" if store.resumed else "check"
            consistent = p.finish_check(value)
            p.kernel.leave_check(p.state, store, consistent)
            status = STEPPED if consistent else FAILED
        if store.resumes:
            p.skip_logged()
        return status


class PendingValues(Pending):
    """A value is pending again when its subproblem holds one that has been removed."""

    def __init__(self, p: Propagation, rows: Longs, heuristic: str = "fifo") -> None:
        """`rows[v]` will hold the domains that v's last check ended with."""
        super().__init__(p, heuristic)
        self._rows, self._seen = rows, np.tile(p.domains, 2)

    def add_affected(self) -> None:
        """Add each value whose subproblem holds a value that the main domains have just lost."""
        p, rows = self._p, self._rows
        p.kernel.push_affected(p.state, self._list, rows, rows.shape[1], self._seen)
        self.restart()
        p.checkpoint()
