"""SAC3-SDS (Bessiere, Cardon, Debruyne and Lecoutre, 2010): SAC3, with each branch's domains kept.

The paper leaves the order of its PendingList open. Here values come first, then the branches that
hold a removed value.
"""

import numpy as np

from sacgui.engine.consistency.greedy import Branch, Brancher
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.context import Run

REPAIRS = "Repairing branches"


def sac3_sds(run: Run) -> bool:
    p = Propagation(run, tables=True)
    if not p.establish():
        return False
    brancher = Brancher(p, run.options.heuristic or "lifo")
    brancher.add(p.problem.values(p.domains))
    branches: list[Branch] = []
    run.details["branch_repairs"] = 0
    while (root := brancher.next_root()) >= 0:
        with run.phase(CHECKS):
            while root >= 0:
                if branch := brancher.build(root):
                    branches.append(branch)
                    if len(branches).bit_count() == 1:  # Look ahead each time the store doubles.
                        needed = len(branches) * p.domains.nbytes
                        memory.require(needed, "Storing more branches", "SAC3 stores none.")
                elif not p.remove([root]):
                    return False
                root = brancher.next_root()
        with run.phase(REPAIRS):
            branches = [branch for branch in branches if _still_holds(p, branch, brancher)]
    return True


def _still_holds(p: Propagation, branch: Branch, brancher: Brancher) -> bool:
    """Propagate P's removals in a branch. If that fails, its values are pending again."""
    if not (branch.domains & ~p.domains).any():
        return True
    p.run.details["branch_repairs"] += 1
    main = np.empty_like(p.domains)
    p.kernel.enter_stored(p.state, branch.domains, main)
    p.state.update = 0  # The papers' UPD = false: leave the AC structures as they are.
    consistent = p.propagate()
    p.state.update = 1
    p.kernel.leave_stored(p.state, branch.domains, main)
    p.skip_logged()
    p.checkpoint()
    if not consistent:
        brancher.add(branch.values)
    return consistent
