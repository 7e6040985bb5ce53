"""Bounds SAC: the least and the greatest value of each domain pass their singleton check.

It is `sac` with only the bounds to prove, so branches and solutions prove many at once, and proofs
are repaired after removals. Where bounds keep failing, whole ranges are refuted at once.
"""

from sacgui.engine.fast_sac.rounds import FastSac
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run


def bounds_sac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    return p.establish() and close(p)


def close(p: Propagation) -> bool:
    """Enforce bounds SAC on domains that are arc consistent."""
    return FastSac(p, bounds_only=True).close()
