"""Stored domains of subproblems, and the queue of those that must be looked at again."""

import numpy as np

from sacgui.engine.consistency.pending import Pending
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


class PendingValues(Pending):
    """A value is pending again when its subproblem holds one that has been removed."""

    def __init__(self, p: Propagation, rows: Longs, heuristic: str = "fifo") -> None:
        """`rows[v]` will hold the domains that v's last check ended with."""
        super().__init__(p, heuristic)
        self._rows, self._seen = rows, p.domains.copy()

    def add_affected(self) -> None:
        """Add each value whose subproblem holds a value that the main domains have just lost."""
        gone = self._seen & ~self._p.domains
        self._seen &= ~gone
        affected = np.zeros(len(self._rows), dtype=bool)
        for word in np.flatnonzero(gone):
            affected |= self._rows[:, word] & gone[word] != 0
            self._p.checkpoint()
        self.add(np.flatnonzero(affected))
