"""One thread of the compiled search: its arrays, and a slice of its work."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sacgui.engine.catalogue.options import SAC_CHOICES
from sacgui.engine.fast_sac.branches import branch_state, entailed, new_branches
from sacgui.engine.fast_sac.lanes import lanes_apply, new_lanes
from sacgui.engine.kernel.routines.lanes import Lanes
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import VECTOR, Ints, Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.propagators import cost_propagators
from sacgui.engine.propagators.objective import NO_LIMIT
from sacgui.engine.search.routines.singletons import LEAST_WORTH, ROOT_WORK
from sacgui.engine.search.routines.state import ONE, RANKINGS, ROW, SHAPES, START, Search
from sacgui.model.network import Network

LOG_ROOM = 2**14
_FOUND_CELLS = 2**19
_MOST_GROUPS, _LEAST_GROUP = 5, 4


@dataclass(frozen=True)
class Settings:
    """Tests pass in smaller ones, so that small networks take the paths of large."""

    first_cutoff: int = 30
    """The failures of the first run, and of a neighbourhood."""
    least_split: int = 16
    nogood_cells: int = 2**21
    witness_bytes: int = 2**25
    slice_work: int = 2**25
    """The work between two exchanges of the threads."""
    alone_work: int = 2**26
    """The first thread does this much before the others start."""
    root_work: int = ROOT_WORK


class Task(NamedTuple):
    """What the threads have in common."""

    enumerating: bool
    ordering: int
    """The place of a published ordering, for a search with no restarts; or -1."""
    sac: str
    descending: set[str]
    settings: Settings


class Searcher:
    def __init__(self, p: Propagation, state: State, task: Task, number: int) -> None:
        """`state` is at the root, and arc consistent."""
        self.state, self._kernel = state, p.kernel
        state.any_order = 1
        state.stepping = 0  # The root may have been watched revision by revision.
        self._counted: dict[str, int] = {}
        network, settings = p.run.network, task.settings
        bounds = cost_propagators(state)
        self.checker = branch_state(state, p.domains, entailed(p.state), p.run.control)
        self.checker.weight = state.weight
        room = min(settings.witness_bytes // state.dom.nbytes, network.value_count, 2**12)
        self._branches = new_branches(state, room)
        self._branches.random = number
        self._lanes = Lanes()
        laned = task.sac != "none" and state.values * VECTOR * 8 <= settings.witness_bytes
        if laned := laned and state.declared == state.variables > 0 and lanes_apply(state):
            self._lanes = new_lanes(state)
            self._kernel.list_tuples(self.checker, self._lanes)
            self._lanes.refuted = self._branches.refuted
        count, values = state.declared, network.value_count
        leaves = 1 << max(count - 1, 1).bit_length()
        cost_arc = np.full(state.variables, -1, dtype=np.int32)
        for first, end in zip(state.first_arc[bounds], state.first_arc[bounds + 1], strict=True):
            cost_arc[state.scope[first:end]] = np.arange(first, end)
        arcs = state.watch
        degrees = np.bincount(
            state.scope[arcs], state.weight[state.arc_propagator[arcs]], state.variables
        )
        weights = (degrees[:count].astype(np.int64) + 1) * (ONE // 8)
        deciding = _marks(network, decision_variables(network))
        groups = _groups(network, state.size[:count] > 1, deciding > 0, cost_arc[:count] >= 0)
        arms = RANKINGS + SHAPES * len(groups)

        self.most_found = task.enumerating * (_FOUND_CELLS // max(count, 1) + 1)

        def longs(size: int) -> Longs:
            return np.zeros(size, dtype=np.int64)

        def ints(size: int) -> Ints:
            return np.zeros(size, dtype=np.int32)

        self.t = Search(
            enumerating=task.enumerating,
            ordering=task.ordering,
            sac=SAC_CHOICES.index(task.sac),
            random=number + 1,
            solutions_only=number > 0,
            found=ints(self.most_found * count),
            log=longs(ROW * (LOG_ROOM + 8 + (0 if number else values))),
            log_room=LOG_ROOM,
            phase=START,
            top_depth=1,
            steps=longs(values + 1),
            marks=ints(values + 1),
            began=longs(values + 1),
            narrowed=longs(values + 2),
            flushed=state.top,
            scanned=state.top,
            root_mark=state.top,
            root=state.dom.copy(),
            given=np.full_like(state.dom, -1),
            bounds=bounds,
            bound_count=len(bounds),
            cost_arc=cost_arc,
            descending=_marks(network, task.descending),
            limit=NO_LIMIT,
            root_limit=NO_LIMIT,
            best=ints(count),
            witness=ints(count),
            leaves=leaves,
            keys=np.full(leaves, -1, dtype=np.int64),
            winner=np.tile(np.arange(leaves, dtype=np.int32), 2),
            is_touched=np.zeros(count, dtype=np.uint8),
            touched=ints(count),
            first_class=deciding,
            wdeg=weights,
            causes=weights.copy(),
            tried=longs(count),
            failed=longs(count),
            variable_stamp=longs(state.variables),
            propagator_stamp=longs(state.propagators),
            bumped=longs(count),
            last_conflict=-1,
            splitting=np.zeros(count, dtype=np.uint8),
            least_split=settings.least_split,
            saved=np.full(count, -1, dtype=np.int32),
            nogoods=longs(settings.nogood_cells),
            nogood_end=1,
            nogood_room=settings.nogood_cells,
            watchers=ints(values + count),
            first_cutoff=settings.first_cutoff,
            cutoff=settings.first_cutoff,
            luby=1,
            luby_factor=1,
            run_end=2**62,
            arms=arms,
            arm_clock=np.roll(np.arange(arms + 2), number % RANKINGS),
            arm_gain=longs(arms + 2),
            arm_rate=np.full(arms, ONE // 4),
            local_share=ONE - ONE // 8 if number else ONE // 2,
            first_member=np.cumsum([0, *map(len, groups)], dtype=np.int32),
            members=np.concatenate([ints(0), *groups], dtype=np.int32),
            pinned=ints(count),
            frontier=ints(state.variables),
            credited=state.work,
            root_credit=settings.root_work,
            least_worth=LEAST_WORTH,
            root_round_mark=-1,
            laned=laned,
            proofs=longs(settings.witness_bytes // 8),
            proof_end=ints(values + 2),
            proof_room=settings.witness_bytes // 8,
            root_todo=np.zeros_like(state.dom),
        )

    @property
    def work(self) -> int:
        return self.state.work + self.checker.work

    def advance(self) -> int:
        """Search until `t.until`, a solution or a full log."""
        return self._kernel.search(self.state, self.t, self.checker, self._branches, self._lanes)

    def new_counts(self, names: tuple[str, ...]) -> dict[str, int]:
        """How far some fields of `t` have risen since the last call."""
        before, self._counted = self._counted, {name: getattr(self.t, name) for name in names}
        return {name: count - before.get(name, 0) for name, count in self._counted.items()}

    def uncounted(self, name: str) -> int:
        """What `new_counts` would now give for a field."""
        count: int = getattr(self.t, name)
        return count - self._counted.get(name, 0)

    def take_log(self) -> tuple[Longs, Ints]:
        """Its rows and its listed solutions, which the next `advance` writes over."""
        t, width = self.t, self.state.declared
        rows = t.log[: ROW * t.logged].reshape(-1, ROW)
        found = t.found[: t.found_count * width].reshape(t.found_count, width)
        t.logged = t.found_count = 0
        return rows, found

    def adopt(self, positions: Ints, cost: int) -> None:
        """Restart, to improve on a solution that was found elsewhere."""
        if self.t.restarts:
            self._kernel.abandon_run(self.state, self.t, self.checker, self._branches)
        self.t.best[:] = positions
        self.t.set(solved=1, best_cost=cost)


def decision_variables(network: Network) -> set[str]:
    """Those of the file that are still there, under their present names."""
    former, listed = network.source.former_names if network.source else {}, set(network.decisions)
    return (
        {name for name in network.index if former.get(name, name) in listed} if listed else listed
    )


def _marks(network: Network, names: set[str]) -> np.ndarray:
    marks = np.zeros(len(network.variables), dtype=np.uint8)
    marks[[network.index[name] for name in names]] = 1
    return marks


def _groups(
    network: Network, unfixed: np.ndarray, deciding: np.ndarray, costed: np.ndarray
) -> list[np.ndarray]:
    """What neighbourhoods fix: the decision variables, or else all but the objective's; and each
    of the first arrays, from which propagation often works out the rest."""
    whole = unfixed & (deciding if deciding.any() else ~costed)
    arrays = (cells[cells >= 0] for cells in network.cells.values())
    groups: dict[bytes, np.ndarray] = {}
    for members in (np.flatnonzero(whole), *(a[unfixed[a]] for a in arrays)):
        if len(members) >= _LEAST_GROUP and len(groups) < _MOST_GROUPS:
            groups[members.tobytes()] = members
    return list(groups.values()) or [np.flatnonzero(unfixed)] * int(unfixed.any())
