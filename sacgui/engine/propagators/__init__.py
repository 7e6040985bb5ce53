"""The wide propagators, a file each: its layout, its routine, and the function that makes one.

Start at `kind.py`, which says what a routine must do, then read `subtour.py`, a short one. A new
propagator is a file here and an entry in `KINDS`. `lowering` decides where each is used.
"""

import numpy as np

from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.propagators.addition import ADDITION
from sacgui.engine.propagators.all_different import ALL_DIFFERENT
from sacgui.engine.propagators.arg_extremum import ARG_EXTREMUM
from sacgui.engine.propagators.bins import BINS
from sacgui.engine.propagators.chain_any import CHAIN_ANY
from sacgui.engine.propagators.chain_sum import CHAIN_SUM
from sacgui.engine.propagators.diagram import DIAGRAM
from sacgui.engine.propagators.disjunction import DISJUNCTION
from sacgui.engine.propagators.distinct_values import DISTINCT_VALUES
from sacgui.engine.propagators.divisibility import DIVISIBILITY
from sacgui.engine.propagators.edge_finding import EDGE_FINDING
from sacgui.engine.propagators.element import ELEMENT
from sacgui.engine.propagators.energy import ENERGY
from sacgui.engine.propagators.enumeration import ENUMERATION
from sacgui.engine.propagators.extremum import EXTREMUM
from sacgui.engine.propagators.first_occurrences import FIRST_OCCURRENCES
from sacgui.engine.propagators.flow import FLOW
from sacgui.engine.propagators.interval import INTERVAL
from sacgui.engine.propagators.lex import LEX
from sacgui.engine.propagators.listing import LISTING
from sacgui.engine.propagators.objective import COST
from sacgui.engine.propagators.pivoted_sum import PIVOTED_SUM
from sacgui.engine.propagators.precedences import PRECEDENCES
from sacgui.engine.propagators.reachability import REACHABILITY
from sacgui.engine.propagators.subtour import SUBTOUR
from sacgui.engine.propagators.sums import SUM
from sacgui.engine.propagators.table import TABLE
from sacgui.engine.propagators.ternary import TERNARY
from sacgui.engine.propagators.timetable import TIMETABLE
from sacgui.engine.propagators.tuple_words import TUPLE_WORDS

KINDS = (
    ADDITION,
    ALL_DIFFERENT,
    ARG_EXTREMUM,
    BINS,
    CHAIN_ANY,
    CHAIN_SUM,
    COST,
    DIAGRAM,
    DISJUNCTION,
    DISTINCT_VALUES,
    DIVISIBILITY,
    EDGE_FINDING,
    ELEMENT,
    ENERGY,
    ENUMERATION,
    EXTREMUM,
    FIRST_OCCURRENCES,
    FLOW,
    INTERVAL,
    LEX,
    LISTING,
    PIVOTED_SUM,
    PRECEDENCES,
    REACHABILITY,
    SUBTOUR,
    SUM,
    TABLE,
    TERNARY,
    TIMETABLE,
    TUPLE_WORDS,
)

TABLE_KINDS = sum(1 << KINDS.index(kind) for kind in (TABLE, TERNARY, TUPLE_WORDS))
"""A bit for each kind whose layout is a `ListedTable`."""


def cost_propagators(state: State) -> Ints:
    wide = np.flatnonzero(state.kind[state.binaries :] == KINDS.index(COST))
    return (wide + state.binaries).astype(np.int32)
