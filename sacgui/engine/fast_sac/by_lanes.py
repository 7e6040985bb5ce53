"""Checks values 512 at a time. `kernel/routines/lanes.py` propagates a batch."""

import math
from typing import NamedTuple

import numpy as np

from sacgui.engine.fast_sac.prover import NOTHING, Prover
from sacgui.engine.kernel.allocation import new_state
from sacgui.engine.kernel.routines.lanes import LANES, MAX_LANE_DOMAIN, Lanes, scratch_vectors
from sacgui.engine.kernel.state import CONSISTENT, State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs, vectors
from sacgui.engine.lowering.bundles import bundle
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.request import Request, fits_tables
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.table import TABLE, CompactTable
from sacgui.engine.runtime import memory
from sacgui.engine.runtime.context import PREPARE
from sacgui.model.collector import collector_paused

_MAX_LANE_CELLS = 2**24


class _Batch(NamedTuple):
    lanes: Lanes
    main: Longs
    """The main domains that the lanes have been brought up to."""


class LaneProver(Prover):
    """512 checks at once, which is cheaper where each check propagates far."""

    def __init__(self, p: Propagation, base: State, store_bytes: int, bounds_only: bool) -> None:
        super().__init__(p, base, store_bytes, bounds_only)
        state, largest = base, int(np.diff(base.first_value).max())
        self._shared = Lanes(
            scratch=vectors(
                scratch_vectors(largest, int(_of_tables(state, "values").max(initial=0)))
            ),
            picked=np.empty(largest + 1, dtype=np.int64),
            first_tuple=np.zeros(state.propagators + 1, dtype=np.int64),
            tuples=np.empty(_table_cells(state), dtype=np.int32),
        )
        self._listed = 2 * state.size.sum()
        self._stored: list[_Batch] = []
        self._unrepaired: list[_Batch] = []
        self._current: _Batch | None = None
        self.batch_work = 0
        """What the latest new batch has cost so far."""

    @staticmethod
    def applies(state: State) -> bool:
        """Whether every propagator is unary, binary, or a table that lists its tuples."""
        wide = np.count_nonzero(np.diff(state.first_arc)[state.binaries :] > 1)
        listed = np.count_nonzero(_of_tables(state, "listed")) == wide
        small = np.diff(state.first_value).max() <= MAX_LANE_DOMAIN
        return bool(listed and small) and _table_cells(state) <= _MAX_LANE_CELLS

    def prove(self, main: Longs, todo: Longs, budget: int) -> Ints:
        if self._current is None:
            values = self.p.problem.values(todo)
            if not len(values):
                return NOTHING
            self._current, self.batch_work = self._new_batch(main, values), 0
        before = self.state.work
        refuted = self._advance(todo, budget)
        self.batch_work += self.state.work - before
        return refuted

    def repair(self, main: Longs, todo: Longs, budget: int) -> Ints:
        """Returns as soon as it refutes a value, so that the next repairs take that in too."""
        if not self.repairing:
            self._unrepaired, self._stored, self._current = self._stored[::-1], [], None
        refuted, limit = NOTHING, self.state.work + budget
        self.repairing = bool(self._current or self._unrepaired)
        while self.repairing and self.state.work < limit and not len(refuted):
            if self._current is None:
                batch = self._current = self._unrepaired.pop()
                self._load(main)
                self.p.kernel.restrict_lanes(self.state, batch.lanes, batch.main)
                batch.main[:] = main
            refuted = self._advance(todo, limit - self.state.work)
            self.repairing = bool(self._current or self._unrepaired) and not self.state.stop[0]
        return refuted

    def _load(self, main: Longs) -> None:
        self.p.kernel.load_domains(self.state, main)
        if len(self._shared.tuples) and self.state.size.sum() < 0.95 * self._listed:
            self._listed = self.state.size.sum()
            self.p.kernel.list_tuples(self.state, self._shared)

    def empty_batch(self, main: Longs) -> Lanes:
        """For these main domains, or any within them."""
        cells = self.state.values * VECTOR
        block, lanes = vectors(self.state.values + self.state.variables + 1), Lanes()
        lanes.share(self._shared, Lanes)
        lanes.set(cells=block[:cells], fixed=block[cells:-VECTOR], alive=block[-VECTOR:])
        lanes.set(values=np.empty(LANES, np.int32), refuted=np.empty(LANES, np.int32))
        self._load(main)
        return lanes

    def _new_batch(self, main: Longs, values: Ints) -> _Batch:
        # Equal batches, since one with few lanes costs nearly as much as a full one.
        count = math.ceil(len(values) / math.ceil(len(values) / LANES))
        lanes = self.empty_batch(main)
        lanes.values[:count], lanes.count = values[:count], count
        self.p.kernel.start_lanes(self.state, lanes)
        self.checks += count
        return _Batch(lanes, main.copy())

    def _advance(self, todo: Longs, budget: int) -> Ints:
        assert self._current
        lanes = self._current.lanes
        if self.p.kernel.propagate_lanes(self.state, lanes, budget) == CONSISTENT:
            self.p.kernel.mark_lanes_checked(self.state, lanes, todo)
            held = len(self._stored) * lanes.cells.nbytes
            if held < self.store_bytes and memory.fits(held):
                self._stored.append(self._current)
            self._current = None
        count, lanes.refuted_count = lanes.refuted_count, 0
        return lanes.refuted[:count].copy()


def tabulated(p: Propagation) -> State | None:
    """The constraints once more, as matrices and tables for lanes alone; or None if they cannot be.

    It has no helpers, so its domains are the first words of the main ones.
    """
    network, constraints, control = p.problem.network, p.problem.constraints, p.run.control
    with p.run.phase(PREPARE), collector_paused():
        if not fits_tables(network, constraints):
            return None
        compiled = compile_network(network, constraints, control, Request(tables=True)).compiled
        state = (
            new_state(compiled, p.domains, control)
            if compiled.variables == compiled.declared
            else None
        )
        if state is None or not LaneProver.applies(state):
            return None
        bundle(state, control, most_bytes=0)  # Lanes need only the arcs' limits.
    p.meter(state)
    return state


def _of_tables(state: State, field: str) -> Longs:
    """An integer field of each table's layout, and 0 for the other propagators."""
    tables = np.flatnonzero(state.kind[state.binaries :] == KINDS.index(TABLE)) + state.binaries
    found = np.zeros(state.propagators, dtype=np.int64)
    found[tables] = state.data[state.data_at[tables] + CompactTable.cell(field)]
    return found


def _table_cells(state: State) -> int:
    return int(_of_tables(state, "listed") @ np.diff(state.first_arc))
