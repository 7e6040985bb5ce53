"""What an algorithm asks of the propagators. Nothing else outside a constraint sways its plan."""

import math
from collections.abc import Sequence
from operator import attrgetter
from typing import TYPE_CHECKING, NamedTuple

from sacgui.engine.kernel.routines.lanes import MAX_LANE_DOMAIN
from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.merging import Conjunction
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.network import Network

if TYPE_CHECKING:
    from sacgui.engine.lowering.lowerings.rows import Lowering

_PLAIN = (Intension, Extension, Conjunction)


class Request(NamedTuple):
    checks: bool = False
    """Check tuples one by one, so that the checks can be counted, as AC3 and its kin do."""
    matrices: bool = False
    """Make every constraint on two variables a bit matrix, as path consistency needs."""
    lanes: bool = False
    """Prefer what lanes can run, for each whole constraint that is small, whatever the others are.

    That is a bit matrix up to `small_matrix_cells`, or a table for a wider expression that is not a
    disjunction.
    """
    small_tables: bool = False
    """Ask for `tables` for each constraint that `is_small`, whatever the others are."""
    tables: bool = False
    """Prefer bit matrices and Compact-Table, and revise a table even when it is entailed.

    Lanes run nothing else, and the published algorithms count their revisions on these.
    """
    redundant: bool = True
    """Add the propagators that reason on all the tasks, boxes, bins or nodes of a constraint.

    The published solvers go without them, so that their node counts stay as they have been.
    """
    limits: Limits = LIMITS
    lowerings: "tuple[Lowering, ...] | None" = None
    """Another table to choose from, for tests."""


def fits_tables(network: Network, constraints: Sequence[Constraint | None]) -> bool:
    """Whether asking for `tables` is of use: all the constraints are small enough to be ones."""
    if not _is_plain(network, set(map(type, constraints))):
        return False
    sizes = (math.prod(map(len, map(network.domain, scope))) for scope in _wide(constraints))
    return all(size <= LIMITS.tabulated_cells for size in sizes)


def published_request(
    network: Network, constraints: Sequence[Constraint | None], checks: bool
) -> Request:
    """What the published algorithms ask for: tables, on which their papers count the work.

    Each constraint is judged by itself. The others sway only how a table is stored and woken.
    """
    return Request(checks, small_tables=not checks, tables=fits_tables(network, constraints))


def solver_request(
    network: Network, constraints: Sequence[Constraint | None], checks: bool
) -> Request:
    """What the published solvers ask for. Their node counts depend on it."""
    return published_request(network, constraints, checks)._replace(redundant=False)


def fast_sac_request(network: Network, constraints: Sequence[Constraint | None]) -> Request:
    """What `sac` asks for. No constraint's lowering then depends on the others.

    Tables are asked for only where that just changes how a table is stored. If an expression is
    still not one, the lanes tabulate it for themselves.
    """
    kinds = set(map(type, constraints))
    tables = not kinds.isdisjoint([Extension, Conjunction]) and _is_plain(network, kinds)
    tables = tables and not (Intension in kinds and _wide(constraints))
    return Request(lanes=True, tables=tables)


def is_small(constraint: Constraint, domains: Sequence[Domain], limits: Limits) -> bool:
    """Whether lanes could take it as a bit matrix, or as a table if it is a wider expression."""
    if type(constraint) not in _PLAIN or len(domains) < 2:
        return False
    sizes = [domain.size for domain in domains]
    small = math.prod(sizes) <= limits.tabulated_cells and max(sizes) <= MAX_LANE_DOMAIN
    return small and (len(sizes) == 2 or type(constraint) is Intension)


def _is_plain(network: Network, kinds: set[type]) -> bool:
    """Whether there are only expressions and tables, on domains that lanes can take."""
    if kinds - {*_PLAIN, type(None)}:
        return False
    return max(map(attrgetter("domain.size"), network.variables), default=0) <= MAX_LANE_DOMAIN


def _wide(constraints: Sequence[Constraint | None]) -> list[tuple[str, ...]]:
    """The scopes of the expressions on more than two variables."""
    return [c.scope for c in constraints if type(c) is Intension and len(c.scope) > 2]
