"""Bounds SAC: the least and the greatest value of each domain pass their singleton check.

It is `sac` with only the bounds to prove, so branches and solutions prove many at once, and proofs
are repaired after removals. A bound that fails is shaved a range at a time.
"""

import numpy as np

from sacgui.engine.fast_sac.rounds import SLICE, Rounds
from sacgui.engine.kernel.routines.shaving import Shave
from sacgui.engine.kernel.state import STEPPED
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.cores import Crew
from sacgui.engine.runtime.trace import Cause


def bounds_sac(run: Run) -> bool:
    p = Propagation(run)
    if not p.establish():
        return False
    with Crew(run.options.threads) as crew, run.phase(CHECKS):
        return _OnBounds(p, crew).close()


class _OnBounds(Rounds):
    def open_values(self) -> Longs:
        bounds = np.zeros_like(self.p.domains)
        self.p.kernel.keep_bounds(self.p.state, super().open_values(), bounds)
        return bounds

    def remove(self, refuted: Ints) -> bool:
        p = self.p
        for value in refuted.tolist():
            if p.alive(value):
                x = int(p.state.value_variable[value])
                sign = 1 if value == p.kernel.first_value(p.state, x) else -1
                if not (p.remove([value]) and self._move_bound(x, sign)):
                    return False
        return super().remove(refuted[:0])

    def _move_bound(self, x: int, sign: int) -> bool:
        """Up to a value that passes: one value at a time while someone is watching."""
        p, job = self.p, Shave(variable=x, sign=sign, length=1, patience=1)
        while p.sizes[x] > 1:
            if p.run.control.grain is None:
                job.checks = 0
                done = p.kernel.shave(p.state, job, SLICE) != STEPPED
                p.run.counters.singleton_checks += job.checks
                consistent = p.settle(Cause.SINGLETON)
            else:
                value = (p.kernel.first_value if sign > 0 else p.kernel.last_value)(p.state, x)
                consistent = (done := p.check(value)) or p.remove([value])
            if done or not consistent:
                return consistent
        return True
