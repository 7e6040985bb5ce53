"""The domains at a node of a search, worked out again from the path that leads to it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.options import Options
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.search_tree import AT_MOST, EQUAL, Branch
from sacgui.engine.runtime.solutions import Score
from sacgui.engine.runtime.trace import ADOPTED, REFUTED, SPLIT, Cause, Trace
from sacgui.engine.search.bounding import Bounding
from sacgui.engine.search.look_ahead import Check, LookAhead
from sacgui.engine.search.objective import extended
from sacgui.model.network import Network

_ANY_PAST = {"fc": False, "nfc0": False, "nfc5": True}


class NodeState(NamedTuple):
    network: Network
    """The one searched. In branch and bound, the bound then in force is its last constraint."""
    path: Sequence[Branch]
    log: NDArray[np.void]
    """The removals at the root, then those of each branch."""
    wiped: int
    """The variable that has no value left, or -1."""


class Replay:
    """For one thread. The search may still be running, once its tree has a root."""

    def __init__(
        self,
        network: Network,
        solver: str,
        options: Options,
        root_log: NDArray[np.void],
        control: Control | None = None,
    ) -> None:
        self._network, self._root_log = network, root_log
        self._any_past, self._published = _ANY_PAST.get(solver), solver not in ("auto", "msac")
        self._options = Options(merge=options.merge)
        self._control = control or Control()
        self._bounding: Bounding | None = None
        self._compiled: tuple[Score | None, Propagation, LookAhead | None] | None = None

    def state(self, path: Sequence[Branch], to_beat: Score | None = None) -> NodeState:
        """`to_beat` is the best objective that had been found by then."""
        network, trace = self._network, Trace(self._network.value_count)
        root = self._root_log
        trace.append(root["value"], root["cause"], root["by"], 0.0)
        if path:
            to_beat = to_beat if path[0].to_beat is None else path[0].to_beat
            network = self._with_bound(to_beat)
            p, ahead = self._compile(network, to_beat)
            p.run.trace = trace
            p.kernel.load_domains(p.state, p.problem.words(trace.alive()))
            p.rewind(0)
            if ahead:
                _check_forward(p, ahead, path, to_beat is not None)
            else:
                _maintain(p, path)
        return NodeState(network, path, trace.log, network.first_emptied(trace.alive()))

    def _with_bound(self, to_beat: Score | None) -> Network:
        if to_beat is None:
            return self._network
        self._bounding = self._bounding or Bounding(self._network)
        return extended(self._network, self._bounding.goal.better_than(to_beat))

    def _compile(
        self, network: Network, to_beat: Score | None
    ) -> tuple[Propagation, LookAhead | None]:
        bounding = None if to_beat is None or self._published else self._bounding
        if self._compiled:
            beaten, p, ahead = self._compiled
            if bounding and bounding.has_cost and beaten is not None and to_beat is not None:
                bounding.tighten(p.state, to_beat)
                return p, ahead
            if beaten == to_beat:
                return p, ahead
        run = Run(network, self._options, self._control, Trace(network.value_count))
        if bounding:
            p = bounding.prepare(run, to_beat)
        else:
            p = Propagation(run, published_solver=self._published)
        ahead = None if self._any_past is None else LookAhead(p, self._any_past)
        self._compiled = (to_beat, p, ahead)
        return p, ahead


def _maintain(p: Propagation, path: Sequence[Branch]) -> None:
    p.kernel.schedule_everything(p.state)
    consistent = p.propagate_main(Cause.PROPAGATION)
    for branch in path:
        if not consistent:
            return
        p.discard(_set_aside(p, branch))
        consistent = p.propagate_main(Cause.DECISION, _decided_by(branch))
        if branch.excluded:
            consistent = consistent and p.remove(branch.excluded, Cause.NOGOOD)
        for refuted in branch.shaved:
            if consistent and p.alive(refuted):
                cause, by = (branch.causes or {}).get(refuted, (Cause.SINGLETON, -1))
                if cause == Cause.OWN and not p.check(refuted):
                    cause = Cause.SINGLETON
                consistent = p.remove([refuted], Cause(cause), by)


def _decided_by(branch: Branch) -> int:
    if branch.assigned:
        return branch.value if branch.relation == EQUAL else SPLIT
    return REFUTED if branch.has_value else ADOPTED


def _set_aside(p: Propagation, branch: Branch) -> list[int]:
    """The values that a branch itself removes."""
    if not branch.has_value:
        return sorted(set(p.values()).difference(branch.solution)) if branch.solution else []
    values = np.array(p.values_of(p.problem.variable_of(branch.value)))
    if branch.relation == EQUAL:
        meets = values == branch.value
    else:
        meets = values <= branch.value if branch.relation == AT_MOST else values >= branch.value
    aside: list[int] = values[meets != branch.assigned].tolist()
    return aside


def _check_forward(p: Propagation, ahead: LookAhead, path: Sequence[Branch], bound: bool) -> None:
    def log(check: Check) -> None:
        p.log(Cause.FORWARD, propagated=Cause.FORWARD)
        if not check.holds:
            left = np.array(p.values_of(check.variable), dtype=np.int32)
            p.run.log(left, Cause.FORWARD, check.constraint)

    network, past = p.run.network, set()
    if bound and len(scope := network.constraints[-1].scope) == 1:
        log(ahead.check(len(network.constraints) - 1, network.index[scope[0]]))
    for branch in path:
        past.add(x := p.problem.variable_of(branch.value))
        p.assign(branch.value)
        p.log(Cause.DECISION, branch.value)
        for check in ahead.after(x, past):
            log(check)
