"""Finds a global constraint's own argument for a removal or a failure.

Each argument is worked out from the domains, whatever the propagator did, so it is true by itself.
Where a kind has none, or none applies, the sentence names the variables that matter instead.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from sacgui.engine.explain.wording import connection, counting, scheduling
from sacgui.engine.explain.wording.all_different import all_different
from sacgui.engine.explain.wording.terms import Argument, NoArgumentError, Situation
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint

ARGUMENTS: dict[type, Callable[[Any, Situation], Argument | None]] = {
    g.AllDifferent: all_different,
    g.Sum: counting.weighted_sum,
    g.Count: counting.count,
    g.Cardinality: counting.cardinality,
    g.NValues: counting.n_values,
    g.Minimum: counting.extremum,
    g.Maximum: counting.extremum,
    g.BinPacking: counting.bin_packing,
    g.Cumulative: scheduling.cumulative,
    g.NoOverlap: scheduling.no_overlap,
    g.Element: connection.element,
    g.Circuit: connection.circuit,
    g.Ordered: connection.ordered,
    g.Lex: connection.lex,
}


def parts_with_arguments(constraint: Constraint) -> list[Constraint]:
    """The constraint itself, or the simpler ones that it is the conjunction of."""
    if isinstance(constraint, g.AllDifferentMatrix | g.LexMatrix | g.Knapsack | g.Flow | g.Channel):
        return list(constraint.parts())
    return [constraint] if type(constraint) in ARGUMENTS else []


def argue(part: Constraint, situation: Situation) -> Argument | None:
    if not situation.subject or situation.subject in part.scope:
        with suppress(NoArgumentError):
            return ARGUMENTS[type(part)](part, situation)
    return None
