"""Bounds SAC: the least and the greatest value of each domain pass their singleton check.

It is `sac` with only the bounds to prove, so branches and solutions prove many at once, and proofs
are repaired after removals. Where bounds keep failing, whole ranges are refuted at once.
"""

import numpy as np

from sacgui.engine.fast_sac.rounds import Rounds
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.cores import Workers


def bounds_sac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    return p.establish() and close(p)


def close(p: Propagation) -> bool:
    """Enforce bounds SAC on domains that are arc consistent."""
    with Workers(p.run.options.threads) as workers, p.run.phase(CHECKS):
        return _OnBounds(p, workers).close()


class _OnBounds(Rounds):
    bounds_only = True

    def open_values(self) -> Longs:
        bounds = np.zeros_like(self.p.domains)
        self.p.kernel.keep_bounds(self.p.state, super().open_values(), bounds)
        return bounds

    def remove(self, refuted: Ints) -> bool:
        if not super().remove(refuted):
            return False
        if len(refuted):
            # A batch of lanes moves a bound by one value, where branches go on with ranges.
            self.lane_base, self.may_tabulate = None, False
        if len(refuted) and self.p.run.control.step_size is not None:
            # Someone is stepping through single checks, so the new bound comes next.
            state = self.p.state
            own = np.append(state.word_variable, -1) == state.value_variable[refuted[0]]
            self.todo |= np.where(own, self.open_values(), 0)
        return True
