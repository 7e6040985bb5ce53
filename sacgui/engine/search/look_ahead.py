"""Forward checking as textbooks show it: a constraint at a time, the future variables in order.

The search itself lets the kernel pick the order, which leaves the same domains when none empties.
"""

from collections import deque
from collections.abc import Iterator
from typing import NamedTuple

from sacgui.engine.kernel.state import CONSISTENT
from sacgui.engine.propagation.steps import Propagation


class Check(NamedTuple):
    constraint: int
    variable: int
    """The first future variable of the constraint, or the one just assigned if it has none."""
    holds: bool
    """If not, no value of that variable has a support, and the domains are as they were."""


class LookAhead:
    def __init__(self, p: Propagation, any_past: bool) -> None:
        """A constraint prunes once one variable is future; with `any_past`, once one is past."""
        self._p, self._any_past = p, any_past
        index = p.run.network.index
        self._scopes = [[index[n] for n in c.scope] if c else [] for c in p.problem.constraints]
        self._involving: list[list[int]] = [[] for _ in index]
        for constraint, scope in enumerate(self._scopes):
            for x in scope:
                self._involving[x].append(constraint)
        self._inexact = set(p.problem.inexact)

    def after(self, x: int, past: set[int]) -> Iterator[Check]:
        """The checks that follow an assignment to x, up to the first that fails."""
        sizes = self._p.sizes

        def future(constraint: int) -> list[int]:
            return [y for y in self._scopes[constraint] if y not in past]

        def due(constraint: int) -> bool:
            left = len(future(constraint))
            if not left:
                return constraint in self._inexact
            return left == 1 or (self._any_past and left < len(self._scopes[constraint]))

        first = filter(due, self._involving[x])
        queue = deque(sorted(first, key=lambda c: min(future(c), default=len(sizes))))
        while queue:
            constraint = queue.popleft()
            before = {y: int(sizes[y]) for y in future(constraint)}
            yield (check := self.check(constraint, min(before, default=x)))
            if not check.holds:
                return
            for y in (y for y, size in before.items() if sizes[y] < size):
                queue += [
                    c
                    for c in self._involving[y]
                    if (self._any_past or c in self._inexact)
                    and c != constraint
                    and c not in queue
                    and due(c)
                ]

    def check(self, constraint: int, variable: int) -> Check:
        p, mark = self._p, self._p.state.top
        with p.only(constraint):
            p.state.stepping = 0  # No pause after each revision, even while someone is watching.
            holds: bool = p.kernel.propagate(p.state) == CONSISTENT
        if p.run.control.stopped:
            p.checkpoint()
        if not holds:
            p.leave(mark)
        return Check(constraint, variable, holds)
