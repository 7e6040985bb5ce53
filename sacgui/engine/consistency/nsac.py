"""Neighbourhood SAC (Wallace, 2015): a check propagates only the constraints near its variable."""

import numpy as np

from sacgui.engine.consistency.neighbourhoods import Neighbourhoods, batches
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause


def nsac(run: Run) -> bool:
    p = Propagation(run)
    return p.establish() and close(p)


def close(p: Propagation) -> bool:
    """Enforce NSAC on domains that are arc consistent."""
    run = p.run

    def failing(x: int) -> list[int]:
        found: list[int] = []
        if p.sizes[x] > 1:
            with near.only_around(x):
                for values in batches(p, x):
                    failed = np.zeros(len(values), dtype=np.uint8)
                    if len(values) == 1:
                        failed[0] = not p.check(int(values[0]))
                    else:
                        p.kernel.check_each(p.state, values, len(values), failed)
                        run.counters.singleton_checks += len(values)
                        p.checkpoint()
                    found += values[failed > 0].tolist()
        return found

    with run.phase(CHECKS):
        near = Neighbourhoods(p, run.options.radius or 1)
        return near.close(failing, Cause.SINGLETON)
