"""BiSAC with every subproblem and every dual domain stored, and kept up to date."""

import numpy as np

from sacgui.engine.consistency.parallel_checks import ParallelChecks
from sacgui.engine.consistency.subproblems import PendingValues, Subproblems, domain_rows
from sacgui.engine.fast_sac import rounds
from sacgui.engine.kernel.routines.singletons import DUALS
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.cores import Workers
from sacgui.engine.runtime.trace import Cause


def bisac(run: Run) -> bool:
    p = Propagation(run, fast_sac=True)
    subproblems, duals = np.split(domain_rows(p, "BiSAC", "1-AC stores nothing.", copies=2), 2)
    if not (p.establish() and rounds.close(p)):
        return False
    with Workers(run.options.threads) as workers:
        return _close(p, subproblems, duals, ParallelChecks(p, workers))


def _close(p: Propagation, subproblems: Longs, duals: Longs, threads: ParallelChecks) -> bool:
    pending, pending_duals = PendingValues(p, subproblems), PendingValues(p, duals)
    pending.add(p.problem.values(p.domains))
    shrunk = np.zeros(len(duals), dtype=np.uint8)
    for x in range(len(p.sizes)):
        duals[p.values_of(x), : len(p.domains)] = p.domains
        p.checkpoint()
    checks = Subproblems(p, subproblems, resume=True, collects=DUALS, duals=duals, shrunk=shrunk)
    dual_checks = Subproblems(p, duals, restricts=True)

    change = True
    while change:
        change = False
        with p.run.phase(CHECKS):
            for value in threads.failing(checks, pending):
                if not p.remove([value]):
                    return False
                pending.add_affected()
        with p.run.phase("Checking dual domains"):
            pending_duals.add_affected()
            pending_duals.add(np.flatnonzero(shrunk))
            shrunk[:] = 0
            for value in threads.failing(dual_checks, pending_duals):
                change = True
                if not p.remove([value], Cause.BISAC):
                    return False
            pending.add_affected()
    return True
