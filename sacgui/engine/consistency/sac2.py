"""SAC2 (Barták and Erben, 2004): check a value again only when its subproblem loses a value."""

from sacgui.engine.consistency.subproblems import PendingValues, Subproblems, domain_rows
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run


def sac2(run: Run) -> bool:
    p = Propagation(run, tables=True)
    # Row a holds AC(P | a), so column b is the paper's Support[b].
    support = domain_rows(p, "SAC2", "SAC1, SAC3 and sac need far less.")
    if not p.establish():
        return False
    pending = PendingValues(p, support)
    pending.add(p.problem.values(p.domains))
    with run.phase(CHECKS):
        for value in Subproblems(p, support).failing(pending):
            if not p.remove([value]):
                return False
            pending.add_affected()
    return True
