"""Where a run's work went: the groups of constraints, ranked by work and by removals.

Call `ranked(run.network, run.spent, run.trace.log)`. Keep `run.spent`, which is small, and rank
only when someone asks. Work is counted rather than timed, so a profile repeats exactly.
"""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.trace import BY_CONSTRAINT
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.network import Network


class GroupCost(NamedTuple):
    """The constraints of one kind from one group or block, or one on its own."""

    constraints: list[int]
    work: int
    share: float
    """Of the work of all the constraints, from 0 to 1."""
    removals: int
    """The values that they removed from the main domains."""


def ranked(network: Network, spent: NDArray[np.int64], log: NDArray[np.void]) -> list[GroupCost]:
    """From the most work down. Outside any group, like expressions or tables go together."""
    groups: dict[Hashable, list[int]] = {}
    for index, c in enumerate(network.constraints):
        groups.setdefault((c.group, c.kind, _form(c)), []).append(index)
    by = log["by"][np.isin(log["cause"], BY_CONSTRAINT) & (log["by"] >= 0)]
    removals, total = np.bincount(by, minlength=len(spent)), max(int(spent.sum()), 1)
    rows = []
    for members in groups.values():
        work = int(spent[members].sum())
        rows.append(GroupCost(members, work, work / total, int(removals[members].sum())))
    return sorted(rows, key=lambda row: (-row.work, -row.removals))


def _form(c: Constraint) -> Hashable:
    if isinstance(c, Intension):
        return c.relation.template
    return len(c.scope) if isinstance(c, Extension) else c.group is None and id(c)
