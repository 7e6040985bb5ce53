"""Allocates what lanes need, where they can run. `kernel/routines/lanes.py` propagates them."""

import numpy as np

from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.batches import batch_words
from sacgui.engine.kernel.routines.lanes import LANES, MAX_LANE_DOMAIN, Lanes, scratch_vectors
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Longs, unwritten_vectors
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.request import Request, fits_tables
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.table import TABLE, CompactTable
from sacgui.engine.runtime.context import PREPARE
from sacgui.model.collector import collector_paused

_MAX_LANE_CELLS = 2**24


def lanes_apply(state: State) -> bool:
    """Whether every propagator is unary, binary, or a table that lists its tuples."""
    if state.tracked:
        wide = np.count_nonzero(np.diff(state.first_arc)[state.binaries :] > 1)
        if np.count_nonzero(_of_tables(state, "listed")) != wide:
            return False
    return _largest_domain(state) <= MAX_LANE_DOMAIN and _table_cells(state) <= _MAX_LANE_CELLS


def new_lanes(state: State, room: int = 1) -> Lanes:
    """With room for so many batches."""
    largest, stride = _largest_domain(state), batch_words(state)
    table_values = int(_of_tables(state, "values").max()) if state.tracked else 0
    return Lanes(
        store=unwritten_vectors(room * stride // VECTOR),
        stride=stride,
        room=room,
        values=np.empty(LANES, dtype=np.int32),
        refuted=np.empty(LANES, dtype=np.int32),
        scratch=unwritten_vectors(scratch_vectors(largest, table_values)),
        picked=np.empty(largest + 1, dtype=np.int64),
        first_tuple=np.zeros(state.propagators + 1, dtype=np.int64),
        tuples=np.empty(_table_cells(state), dtype=np.int32),
    )


def enlarge_store(lanes: Lanes, room: int) -> None:
    larger, used = unwritten_vectors(room * lanes.stride // VECTOR), lanes.stored + 1
    larger[: used * lanes.stride] = lanes.store[: used * lanes.stride]
    lanes.set(store=larger, room=room)


def tabulated(p: Propagation, domains: Longs) -> State | None:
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
        state = new_state(compiled, domains, control)
        if not lanes_apply(state):
            return None
        bundle(state, control, most_bytes=0)  # Lanes need only the arcs' limits.
    p.meter(state)
    return state


def _largest_domain(state: State) -> int:
    return int((state.first_value[1:] - state.first_value[:-1]).max(initial=0))


def _of_tables(state: State, field: str) -> Longs:
    """An integer field of each table's layout, and 0 for the other propagators."""
    tables = np.flatnonzero(state.kind[state.binaries :] == KINDS.index(TABLE)) + state.binaries
    found = np.zeros(state.propagators, dtype=np.int64)
    found[tables] = state.data[state.data_at[tables] + CompactTable.cell(field)]
    return found


def _table_cells(state: State) -> int:
    return int(_of_tables(state, "listed") @ np.diff(state.first_arc)) if state.tracked else 0
