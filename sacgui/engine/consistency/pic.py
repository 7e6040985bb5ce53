"""Path inverse consistency (Freuder and Elfe, 1996): a value extends to any two other variables."""

from sacgui.engine.consistency.binary import binary_propagation, sorted_arcs
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause


def path_inverse(run: Run) -> bool:
    p = binary_propagation(run, "Path inverse consistency")
    if not p.establish(checks_follow=False):
        return False
    arcs, starts = sorted_arcs(p)
    change = True
    with run.phase("Path checks"):
        while change:
            run.trace.pass_number += 1
            change, left = False, p.domains.copy()
            for value in filter(p.alive, p.values()):
                run.trace.progress = value / run.network.value_count
                p.checkpoint()
                if not p.kernel.extends_to_pairs(p.state, value, arcs, starts, left):
                    if not p.remove([value], Cause.PATH):
                        return False
                    change, left = True, p.domains.copy()
    return True
