"""SAC1 (Debruyne and Bessiere, 1997): check every value, until a whole pass removes none."""

from collections.abc import Iterator

import numpy as np

from sacgui.engine.consistency.pending import Pending
from sacgui.engine.consistency.subproblems import Subproblems
from sacgui.engine.propagation.steps import CHECKS, Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.step_state import PENDING, Listed


def sac1(run: Run) -> bool:
    p = Propagation(run, tables=True)
    return p.establish() and close(p)


def close(p: Propagation) -> bool:
    """Enforce SAC on domains that are arc consistent."""
    change, subproblems = True, Subproblems(p, skip_fixed=True)
    with p.run.phase(CHECKS), p.run.showing({}):
        while change:
            change = False
            p.run.trace.pass_number += p.logging
            for failed in _one_pass(p, subproblems):
                change = True
                if not p.remove(failed):
                    return False
    return True


def _one_pass(p: Propagation, subproblems: Subproblems) -> Iterator[list[int]]:
    """The values that fail, a variable's together. The only value of a variable needs no check."""
    begin, end = 0, p.run.network.value_count

    def rest_of_pass(_: StepSize) -> Listed:
        values, offsets = np.flatnonzero(p.run.trace.alive()), p.run.network.offsets
        sizes = np.diff(np.searchsorted(values, offsets))
        after = p.tested if p.tested >= 0 else begin - 1
        later = values[np.repeat(sizes > 1, sizes) & (values > after)]
        return Listed.of(map(int, later), len(later))

    # Below the root of a search, the log does not have the domains.
    probes = p.run.probes if p.logging else {}
    if (heuristic := p.run.options.heuristic or "fifo") == "fifo":
        probes[PENDING] = rest_of_pass
        while (first := next(subproblems.failing_between(begin, end), -1)) >= 0:
            begin = p.offsets[p.problem.variable_of(first) + 1]
            yield [first, *subproblems.failing_between(first + 1, begin)]
    else:
        pending = Pending(p, heuristic)
        pending.add(p.problem.values(p.domains))
        probes[PENDING] = pending.listed
        yield from ([a] for a in subproblems.failing(pending))
