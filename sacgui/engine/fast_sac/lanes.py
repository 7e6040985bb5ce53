"""Allocates what lanes need, where they can run. `kernel/routines/lanes.py` propagates them."""

import numpy as np

from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.lane_matrices import scratch_vectors
from sacgui.engine.kernel.routines.lane_tables import LaneNeeds
from sacgui.engine.kernel.routines.lanes import (
    LANES,
    MAX_LANE_DOMAIN,
    Lanes,
)
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, unwritten_vectors
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.request import Request, fits_tables
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import TABLE_KINDS
from sacgui.engine.runtime.context import PREPARE
from sacgui.model.collector import collector_paused

_MAX_LANE_CELLS = 2**24


def lanes_apply(state: State) -> bool:
    """Whether every propagator is unary, binary, or a table that lists its tuples."""
    needs = _needs(state)
    return needs.largest_domain <= MAX_LANE_DOMAIN and 0 <= needs.table_cells <= _MAX_LANE_CELLS


def _needs(state: State) -> LaneNeeds:
    kernel().measure_lanes(state, TABLE_KINDS, needs := LaneNeeds())
    return needs


def new_lanes(state: State, room: int = 0) -> Lanes:
    """With so many words for its finished batches."""
    needs, lanes = _needs(state), Lanes(room=room, most_stored=4 * state.values // LANES + 64)
    lanes.allocate(
        values=LANES,
        refuted=LANES,
        scratch=VECTOR * scratch_vectors(needs.largest_domain, needs.largest_table),
        picked=needs.largest_domain + 1,
        common=needs.largest_domain + 1,
        below=VECTOR * needs.largest_domain,
        above=VECTOR * needs.largest_domain,
        changed=VECTOR * state.variables,
        places=2 * lanes.most_stored,
        passed_over=state.variables,
        first_tuple=state.propagators + 1,
    )
    lanes.cells = unwritten_vectors(state.values + state.variables + 1)
    lanes.store = unwritten_vectors(room // VECTOR + 1)
    lanes.tuples = np.empty(needs.table_cells, dtype=np.int32)
    return lanes


def enlarge_store(lanes: Lanes, room: int) -> None:
    larger = unwritten_vectors(room // VECTOR + 1)
    larger[: lanes.used] = lanes.store[: lanes.used]
    lanes.set(store=larger, room=room)


def tabulated(p: Propagation) -> State | None:
    """The constraints once more, as matrices and tables for lanes alone; or None if they cannot be.

    It has no helpers, so its domains are the first words of the main ones.
    """
    network, constraints, control = p.problem.network, p.problem.constraints, p.run.control
    with p.run.phase(PREPARE), collector_paused():
        if not fits_tables(network, constraints):
            return None
        compiled = compile_network(network, constraints, control, Request(tables=True)).compiled
        if compiled.variables != compiled.declared:
            return None
        state = new_state(compiled, p.domains, control)
        if not lanes_apply(state):
            return None
        bundle(state, control, most_bytes=0)  # Lanes need only the arcs' limits.
    p.meter(state)
    return state
