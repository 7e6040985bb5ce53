"""SAC-SDS (Bessiere and Debruyne, 2005): subproblems keep their domains and share AC structures.

A subproblem's queue is not stored: it is the variables in which it has values that P has lost.
"""

from sacgui.engine.consistency.subproblems import PendingValues, Subproblems, domain_rows
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.step_state import PENDING

_LIFO_IS_SLOW = (
    "With the heuristic lifo, SAC-SDS checks the same values again after every removal, and can "
    "make many times more checks. To start from the last value, as Table 5 of the 2010 paper does, "
    "keep the default heuristic and set the option backwards."
)


def sac_sds(run: Run) -> bool:
    p = Propagation(run, tables=True)
    domains = domain_rows(p, "SAC-SDS", "SAC3-SDS and sac store far fewer domains.")
    if not p.establish():
        return False
    subproblems = Subproblems(p, domains, resume=True, read_only=True)
    pending = PendingValues(p, domains, run.options.heuristic or "fifo")
    pending.add(p.problem.values(p.domains)[:: -1 if run.options.backwards else 1])
    if run.options.heuristic == "lifo":
        run.notices.append(_LIFO_IS_SLOW)
    with run.phase(CHECKS), run.showing({PENDING: pending.listed}):
        for value in subproblems.failing(pending):
            if not p.remove([value]):
                return False
            pending.add_affected()
    return True
