"""Charges the work that the kernel has counted to the constraints of the network."""

import numpy as np

from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs


def spent_by_constraint(state: State, origins: Ints, count: int) -> Longs:
    """The work on matrices that were revised together is shared equally among them."""
    work = state.spent[: state.propagators].astype(float)
    ends = state.scope[: 2 * state.binaries]
    each = state.spent[state.propagators :][ends] / np.bincount(ends)[ends]
    work[: state.binaries] += each.reshape(-1, 2).sum(axis=1)
    owners = origins[state.owner]
    return np.bincount(owners[owners >= 0], work[owners >= 0], count).astype(np.int64)
