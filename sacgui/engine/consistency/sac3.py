"""SAC3 (Lecoutre and Cardon, 2005): one greedy branch proves all the values that it assigns."""

from sacgui.engine.consistency.greedy import Brancher
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run


def sac3(run: Run) -> bool:
    p = Propagation(run, tables=True)
    return p.establish() and close(p, Brancher(p, run.options.heuristic or "lifo"))


def close(p: Propagation, brancher: Brancher, until_solved: bool = False) -> bool:
    """Enforce SAC on domains that are arc consistent."""
    change = True
    with p.run.phase(CHECKS), p.run.showing(brancher.probes() if p.logging else {}):
        while change:
            change = False
            brancher.add(p.problem.values(p.domains))
            while (root := brancher.next_root()) >= 0:
                if not brancher.build(root):
                    change = True
                    if not p.remove([root]):
                        return False
                elif until_solved and p.run.solution is not None:
                    return True
    return True
