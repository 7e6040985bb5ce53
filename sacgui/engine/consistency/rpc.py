"""RPC (Berlandier, 1995) and Max-RPC (Debruyne and Bessiere, 1997).

A support *extends* when, with the value that it supports, it fits some value of each variable that
is adjacent to both. Max-RPC wants such a support on each neighbour; RPC, where there is only one.
"""

import numpy as np

from sacgui.engine.consistency.binary import binary_propagation, sorted_arcs
from sacgui.engine.consistency.neighbourhoods import Neighbourhoods, batches
from sacgui.engine.kernel.routines.triangles import Triangles
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.trace import Cause, Focus


def rpc(run: Run) -> bool:
    return _close(run, "RPC", most=1)


def max_rpc(run: Run) -> bool:
    return _close(run, "Max-RPC", most=run.network.value_count)


def _close(run: Run, title: str, most: int) -> bool:
    p = binary_propagation(run, title)
    if not p.establish(checks_follow=False):
        return False

    def failing(x: int) -> list[int]:
        found: list[int] = []
        p.state.revisions += int(starts[x + 1] - starts[x])
        for values in batches(p, x):
            failed = np.zeros(len(values), dtype=np.uint8)
            p.kernel.check_triangles(p.state, triangles, values, len(values), failed)
            if run.control.step_size is not None:
                run.trace.focus = Focus(int(values[0]))
            p.checkpoint(StepSize.CHECK)
            found += values[failed > 0].tolist()
        return found

    with run.phase("Path checks"):
        arcs, starts = sorted_arcs(p)
        beside, left = np.full(p.state.variables, -1, dtype=np.int32), np.zeros_like(p.domains)
        triangles = Triangles(arcs=arcs, first_from=starts, left=left, beside=beside, most=most)
        return Neighbourhoods(p, 1).close(failing, Cause.PATH)
