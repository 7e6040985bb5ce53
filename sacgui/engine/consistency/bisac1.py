"""BiSAC1 (Bessiere and Debruyne, 2008): build each value's dual domain from scratch."""

from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.propagators.kind import position_mask
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.trace import Cause


def bisac1(run: Run) -> bool:
    p = Propagation(run, tables=True)
    if not p.establish():
        return False
    change = True
    with run.phase(CHECKS):
        while change:
            run.trace.pass_number += 1
            change, values = False, p.values()
            for a in filter(p.alive, values):
                run.trace.progress = a / run.network.value_count
                dual = p.domains.copy()
                for b in filter(p.alive, values):
                    mark = p.state.top
                    if not (p.assume(b) and p.alive(a)):
                        word, bit = divmod(p.problem.bit(b), 64)
                        dual[word] &= ~position_mask(bit)
                    p.leave(mark)
                if not _check_dual(p, a, dual):
                    change = True
                    if not p.remove([a], Cause.BISAC):
                        return False
    return True


def _check_dual(p: Propagation, value: int, dual: Longs) -> bool:
    """Whether AC leaves something of a value's dual domain."""
    mark = p.state.top
    p.restrict(dual)
    consistent = p.finish_check(value)
    p.leave(mark)
    return consistent
