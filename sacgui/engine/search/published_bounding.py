"""The objective's bound under a published solver, whose node counts depend on its propagators.

The orderings count and weigh propagators, so the bound gets exactly those that it has as a
constraint. Most are the same for every bound but for one number, which then moves in place.
"""

import numpy as np

from sacgui.engine.catalogue.options import AC_CHOICES
from sacgui.engine.kernel.state import OFF
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.plan import SUM as PLAIN_SUM
from sacgui.engine.lowering.request import solver_request
from sacgui.engine.propagation.steps import Propagation, effective_constraints
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.extremum import EXTREMUM
from sacgui.engine.propagators.sums import SUM
from sacgui.engine.propagators.weights import Sum
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.solutions import Score
from sacgui.engine.search.bounding import Bounding
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network

MOST_EFFORT = 2**25
"""Some propagators, such as a table, hold only the tuples that beat the bound. They are made again
for each bound up to this effort, about a second's. After that, those of `auto` take over."""

_EFFORT_PER_ARC, _MOST_CELLS_COUNTED = 256, 2**19

_SUMS = (PLAIN_SUM, "sum of helpers", "sum of groups", "count of the values used")


class PublishedBounding(Bounding):
    def __init__(self, network: Network) -> None:
        super().__init__(network)
        self._effort = 0
        self._stated_bound: Constraint | None = None
        """The bound as a constraint, while it has that one's propagators."""
        self._beaten = 0
        """The score that those were made for, or have been moved to."""

    def prepare_as(self, kind: type[Propagation], run: Run, to_beat: Score) -> Propagation:
        bound = self.goal.better_than(to_beat)
        constraints = [*effective_constraints(self._network, run.options), bound]
        checks = run.options.ac not in (None, AC_CHOICES[0])
        request = solver_request(self._network, constraints, checks)
        # On one variable, every lowering gives the same search.
        if self.in_place and (self._effort > MOST_EFFORT or len(bound.scope) == 1):
            self._stated_bound = None
            return self._prepare(run, to_beat, kind, request)
        origins = [*range(len(constraints) - 1), -1]
        p = kind(run, constraints=constraints, origins=origins, request=request)
        self._stated_bound, self._beaten = bound, to_beat if isinstance(to_beat, int) else 0
        self._effort += _EFFORT_PER_ARC * p.state.arcs + p.state.values
        self._effort += min(self._cells(bound), _MOST_CELLS_COUNTED)
        return p

    def move(self, p: Propagation, to_beat: Score) -> Ints | None:
        """Tighten the bound of what `prepare_as` has returned, which is at its root.

        Returns the propagators that must now be queued, or None if it has to be prepared again.
        """
        state, bound = p.state, self._stated_bound
        if bound is None:
            return self.tighten(state, to_beat) if self.in_place else None
        last = state.propagators - 1
        if not isinstance(to_beat, int) or last < state.binaries:
            return None
        if state.owner[last] != len(p.problem.constraints) - 1:
            return None
        kind = KINDS[state.kind[last]]
        if kind is SUM and self._is_a_sum_for_any_bound(p, bound, to_beat):
            cell = Sum.cell("high" if self.goal.minimize else "low")
            state.data[state.data_at[last] + cell] += to_beat - self._beaten
            state.on_agenda[state.arcs + last] = OFF  # It may have been entailed.
        elif kind is EXTREMUM and isinstance(bound, g.Minimum | g.Maximum):
            if not self._narrow(p, int(state.scope[state.first_arc[last]]), to_beat):
                return None
        else:
            return None
        self._beaten = to_beat
        return np.array([last], dtype=np.int32)

    def _is_a_sum_for_any_bound(self, p: Propagation, bound: Constraint, to_beat: int) -> bool:
        name, starts = p.problem.lowerings[-1].rpartition(",")[0], p.state.data_at
        if name not in _SUMS or (starts[p.state.binaries : -1] == starts[-1]).any():
            return False
        if isinstance(bound, g.NValues) and not (self.goal.minimize and to_beat > 2):
            return False
        may_be_a_table = self._cells(bound) <= p.request.limits.tabulated_cells
        return not may_be_a_table or (name == PLAIN_SUM and not p.request.tables)

    def _narrow(self, p: Propagation, helper: int, to_beat: int) -> bool:
        """Remove the values that are no better from the helper, unless it has no others."""
        state = p.state
        first, end = state.first_value[helper : helper + 2]
        codes = state.codes[state.code_at[helper] :][: end - first]
        worse = codes >= to_beat if self.goal.minimize else codes <= to_beat
        if worse.all():
            return False
        values = (first + np.flatnonzero(worse)).astype(np.int32)
        p.kernel.discard_each(state, values, len(values))
        return True

    def _cells(self, bound: Constraint) -> int:
        return dense.cells(list(map(self._network.domain, bound.scope)))
