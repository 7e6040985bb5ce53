"""What the levels that look only near a variable share."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.kernel.packing import distinct
from sacgui.engine.kernel.routines.neighbourhoods import Graph
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.trace import Cause

_VALUES_AT_ONCE = 128


class Neighbourhoods:
    """Two variables are at distance 1 when they share a constraint."""

    def __init__(self, p: Propagation, radius: int) -> None:
        self._p, count, index = p, len(p.sizes), p.run.network.index
        self._radius = min(radius, count)
        scopes = [c.scope if c else () for c in p.problem.constraints]
        members = np.array([index[name] for scope in scopes for name in scope], dtype=np.int32)
        holders = np.repeat(np.arange(len(scopes), dtype=np.int32), list(map(len, scopes)))
        self._graph = Graph(
            first_member=_starts(holders, len(scopes)),
            members=members,
            first_use=_starts(members, count),
            uses=holders[np.argsort(members, kind="stable")],
            first_owned=_starts(p.state.owner, len(scopes)),
            owned=np.argsort(p.state.owner, kind="stable").astype(np.int32),
            ball=np.zeros(count, dtype=np.int32),
            reached=np.zeros(count, dtype=np.int64),
            crossed=np.zeros(len(scopes), dtype=np.int64),
        )

    def around(self, variables: Sequence[int] | NDArray[np.integer]) -> Ints:
        """These variables, and those within the radius of one."""
        self._graph.ball[: len(variables)] = variables
        return self._graph.ball[
            : self._p.kernel.walk_from(self._graph, len(variables), self._radius)
        ]

    @contextmanager
    def only_around(self, x: int) -> Iterator[None]:
        """Propagate only the constraints whose variables all lie within the radius of x."""
        p, count = self._p, len(self.around([x]))
        p.kernel.enable_ball(p.state, self._graph, count, 1)
        try:
            yield
        finally:
            p.kernel.enable_ball(p.state, self._graph, count, 0)

    def close(self, failing: Callable[[int], list[int]], cause: Cause) -> bool:
        """Remove each variable's failing values, and come back to it when one near it changes."""
        p = self._p
        queue, queued = deque(range(len(p.sizes))), np.ones(len(p.sizes), dtype=bool)
        while queue:
            p.run.trace.progress = 1 - len(queue) / len(queued)
            queued[x := queue.popleft()] = False
            if failed := failing(x):
                mark = p.state.top
                if not p.remove(failed, cause):
                    return False
                changed = p.state.word_variable[p.state.trail_word[mark : p.state.top]]
                near = self.around(distinct(changed[changed < len(queued)].astype(np.int64)))
                queue.extend(near[~queued[near]].tolist())
                queued[near] = True
        return True


def batches(p: Propagation, x: int) -> Iterator[Ints]:
    """A variable's live values: one at a time while someone is watching."""
    values, done = np.array(p.values_of(x), dtype=np.int32), 0
    while done < len(values):
        count = _VALUES_AT_ONCE if p.run.control.step_size is None else 1
        yield values[done : done + count]
        done += count


def _starts(owners: Ints, count: int) -> Ints:
    return np.append(0, np.cumsum(np.bincount(owners, minlength=count))).astype(np.int32)
