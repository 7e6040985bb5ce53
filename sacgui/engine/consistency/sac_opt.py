"""SAC-Opt (Bessiere and Debruyne, 2005): each subproblem has its own domains and AC structures."""

from sacgui.engine.consistency.subproblems import PendingValues, Subproblems, domain_rows
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run


def sac_opt(run: Run) -> bool:
    p = Propagation(run, tables=True)
    count = run.network.value_count
    alternative = "SAC-SDS shares the AC structures, and sac needs far less."
    domains = domain_rows(p, "SAC-Opt", alternative, extra=count * p.state.memo.nbytes)
    if not p.establish():
        return False
    subproblems = Subproblems(p, domains, resume=True, own_structures=True)
    pending = PendingValues(p, domains)

    with run.phase(CHECKS):
        for value in subproblems.failing_between(0, count):
            # Propagating at once makes the later subproblems fewer and smaller.
            if not p.remove([value]):
                return False
            pending.add_affected()

        for value in subproblems.failing(pending):
            if not p.remove_only(value):
                return False
            pending.add_affected()
    return True
