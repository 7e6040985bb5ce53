"""What an algorithm asks of the propagators. Nothing else outside a constraint sways its plan."""

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from sacgui.engine.kernel.routines.lanes import MAX_LANE_DOMAIN
from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.merging import Conjunction
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.network import Network

if TYPE_CHECKING:
    from sacgui.engine.lowering.lowerings.rows import Lowering


class Request(NamedTuple):
    checks: bool = False
    """Check tuples one by one, so that the checks can be counted, as AC3 and its kin do."""
    matrices: bool = False
    """Make every constraint on two variables a bit matrix, as path consistency needs."""
    tables: bool = False
    """Prefer bit matrices and Compact-Table, and revise a table even when it is entailed.

    Lanes run nothing else, and the published algorithms count their revisions on these.
    """
    limits: Limits = LIMITS
    lowerings: "tuple[Lowering, ...] | None" = None
    """Another table to choose from, for tests."""


def fits_tables(network: Network, constraints: Sequence[Constraint | None]) -> bool:
    """Whether asking for `tables` is of use: all the constraints are small enough to be ones."""
    kinds = set(map(type, constraints))
    if kinds - {Intension, Extension, Conjunction, type(None)}:
        return False
    if max((len(variable.domain) for variable in network.variables), default=0) > MAX_LANE_DOMAIN:
        return False
    if Intension not in kinds:
        return True
    if len(kinds) > 1:
        constraints = [c for c in constraints if type(c) is Intension]
    wide = [scope for scope in map(attrgetter("scope"), constraints) if len(scope) > 2]
    most = LIMITS.tabulated_cells
    return all(math.prod(map(len, map(network.domain, scope))) <= most for scope in wide)
