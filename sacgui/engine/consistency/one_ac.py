"""1-AC (Bennaceur and Affane, 2001): a value must survive some assignment of every variable."""

import numpy as np

from sacgui.engine.consistency.subproblems import Subproblems
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.routines.singletons import SURVIVORS
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause


def one_ac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    return p.establish() and close(p)


def close(p: Propagation) -> bool:
    """Enforce 1-AC on domains that are arc consistent."""
    if not rounds.close(p):
        return False
    survivors = np.zeros_like(p.domains)
    checks = Subproblems(p, collects=SURVIVORS, survivors=survivors)
    x = unchanged = 0
    with p.run.phase("1-AC checks"):
        while unchanged < len(p.sizes):
            unchanged += 1
            if p.sizes[x] > 1:
                survivors[:] = 0
                failed = list(checks.failing_between(*p.offsets[x : x + 2]))
                to_remove = p.domains & ~survivors
                # Helper variables are left to follow by propagation.
                if to_remove[: p.state.first_word[p.state.declared]].any():
                    unchanged = 0
                    if not (
                        p.remove(failed) and p.remove(p.problem.values(to_remove), Cause.ONE_AC, x)
                    ):
                        return False
            x = (x + 1) % len(p.sizes)
    return True
