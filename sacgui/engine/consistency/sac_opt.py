"""SAC-Opt (Bessiere and Debruyne, 2005): each subproblem has its own domains and AC structures."""

import numpy as np

from sacgui.engine.consistency.subproblems import PendingValues, domain_rows
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run


def sac_opt(run: Run) -> bool:
    p = Propagation(run)
    count, main = run.network.value_count, p.state.memo
    alternative = "SAC-SDS shares the AC structures, and sac needs far less."
    domains = domain_rows(p, "SAC-Opt", alternative, extra=count * main.nbytes)
    if not p.establish():
        return False
    structures = np.empty((count, len(main)), dtype=np.int32)
    pending = PendingValues(p, domains)

    with run.phase(CHECKS):
        for value in filter(p.alive, p.values()):
            run.trace.progress = value / count
            structures[value] = main
            p.state.memo = structures[value]
            mark = p.state.top
            consistent = p.assume(value)
            if consistent:
                domains[value, : len(p.domains)] = p.domains
            p.state.memo = main
            p.leave(mark)
            if not consistent:
                # Propagating at once makes the later subproblems fewer and smaller.
                if not p.remove([value]):
                    return False
                pending.add_affected()

        for value in pending:
            p.state.memo = structures[value]
            with p.resumed(domains[value]):
                consistent = p.finish_check(value)
            if not consistent:
                if not p.remove_only(value):
                    return False
                pending.add_affected()
    return True
