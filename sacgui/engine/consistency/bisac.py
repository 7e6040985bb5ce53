"""BiSAC with every subproblem and every dual domain stored, and kept up to date."""

import numpy as np

from sacgui.engine.consistency.bisac1 import check_dual
from sacgui.engine.consistency.subproblems import PendingValues, domain_rows
from sacgui.engine.fast_sac import rounds
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause


def bisac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    subproblems, duals = np.split(domain_rows(p, "BiSAC", "1-AC stores nothing.", copies=2), 2)
    if not (p.establish() and rounds.close(p)):
        return False
    pending, pending_duals = PendingValues(p, subproblems), PendingValues(p, duals)
    pending.add(p.problem.values(p.domains))
    shrunk = np.zeros(len(duals), dtype=np.uint8)
    for value in p.values():
        duals[value, : len(p.domains)] = p.domains
        p.checkpoint()

    change = True
    while change:
        change = False
        with run.phase(CHECKS):
            for value in pending:
                mark, before = p.state.top, subproblems[value]
                if before.any():
                    p.restrict(before)
                else:
                    before[: len(p.domains)] = p.domains
                    p.assign(value)
                consistent = p.finish_check(value)
                if consistent:
                    p.kernel.remove_from_duals(
                        p.state, value, before, duals, duals.shape[1], shrunk
                    )
                    before[: len(p.domains)] = p.domains
                p.leave(mark)
                if not consistent:
                    if not p.remove([value]):
                        return False
                    pending.add_affected()
        with run.phase("Checking dual domains"):
            pending_duals.add_affected()
            pending_duals.add(np.flatnonzero(shrunk))
            shrunk[:] = 0
            for value in pending_duals:
                if not check_dual(p, value, duals[value]):
                    change = True
                    if not p.remove([value], Cause.BISAC):
                        return False
            pending.add_affected()
    return True
