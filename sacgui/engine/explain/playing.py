"""What to draw for each step of a reason, in the window or in a report."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain.reasons import Reason
from sacgui.engine.runtime.trace import BY_CONSTRAINT, Cause, Trace
from sacgui.model.network import Network

START = -1
"""In place of a step: the domains that the argument starts from, with all that it involves."""


class ReasonState(NamedTuple):
    """Values go by their number, and variables and constraints by their index."""

    start: NDArray[np.bool_]
    """The domains before the first step."""
    alive: NDArray[np.bool_]
    """The domains that this step argues from."""
    going: list[int]
    supposed: list[int]
    used: list[int]
    """The earlier removals that the reason needs, of the variables that are involved."""
    arcs: set[tuple[int, int]]
    """Each constraint that is applied, with each variable that it narrows, or else with -1."""
    argued: list[int]
    """The variables whose values the step argues from."""
    involved: frozenset[int]
    """Those, the ones that lose values, and the other variables of the step's constraints."""
    failing: bool
    """Whether the step is a contradiction."""


def state_at(reason: Reason, step: int, then: NDArray[np.bool_]) -> ReasonState:
    """`then` are the domains that the question was about.

    A chain of steps may do without some earlier removals. Its variables are shown with those
    values back, so that the picture agrees with the sentences.
    """
    network, assumed = reason.network, reason.alive_before(0)
    start = then & assumed
    if reason.steps[1:]:
        for x in reason.variables():
            own = slice(*network.offsets[x : x + 2])
            start[own] = assumed[own]
    steps = reason.steps if step == START else reason.steps[step : step + 1]
    alive, supposed = start & reason.alive_before(max(step, 0)), list[int]()
    for index, each in enumerate(reason.steps[: step + 1]):
        if each.kind == "assume":
            first, end = network.offsets[each.variables[0] : each.variables[0] + 2].tolist()
            left = np.flatnonzero(reason.alive_before(index)[first:end]) + first
            supposed += np.setdiff1d(left, each.removes).tolist()
            alive[list(each.removes)] &= index < step
        elif each.kind == "conclude":
            supposed.pop()
    going = reason.removes if step == START else steps[0].removes
    arcs = {
        (c, x) for s in steps for c in s.constraints for x in owners(network, s.removes) or [-1]
    }
    argued = sorted({x for s in steps for x in s.variables})
    whole = [
        network.constraints[c] for c in {c for s in steps if not s.line for c in s.constraints}
    ]
    scopes = {network.index[name] for constraint in whole for name in constraint.scope}
    scopes.update(x for s in steps for x in s.line)
    involved = frozenset({*argued, *scopes, *owners(network, [*going, *supposed])})
    uses = np.array(reason.uses, dtype=np.int64)
    used = uses[np.isin(np.searchsorted(network.offsets, uses, "right") - 1, list(involved))]
    going_now = [value for value in going if alive[value]]
    failing = all(s.kind == "contradiction" for s in steps)
    return ReasonState(
        start, alive, going_now, supposed, used.tolist(), arcs, argued, involved, failing
    )


def domains_before(trace: Trace, value: int = -1) -> NDArray[np.bool_]:
    """Just before a value went; or, for a failure, where the propagation that failed began."""
    causes, places = trace.log["cause"], np.flatnonzero(trace.log["value"] == value)
    if len(places) and causes[places[0]] != Cause.WIPE_OUT:
        return trace.alive(places[0])
    decided = np.flatnonzero(~np.isin(causes, [*BY_CONSTRAINT, Cause.WIPE_OUT]))
    return trace.alive(int(decided[-1]) + 1 if len(decided) else 0)


def owners(network: Network, values: Iterable[int]) -> list[int]:
    """The variables that have these values."""
    found = np.searchsorted(network.offsets, np.fromiter(values, dtype=np.int64), "right") - 1
    return list(np.unique(found).tolist())
