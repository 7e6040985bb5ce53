"""One moment of the network, as every view draws it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain import Explanation, Step
from sacgui.engine.explain.playing import ReasonState, owners
from sacgui.engine.runtime.search_tree import Branch
from sacgui.engine.runtime.trace import Cause, Focus
from sacgui.model.network import Network


class ValueState(IntEnum):
    """How a value is drawn when not by its Cause. The numbers go on from the causes'."""

    FILTERED = len(Cause)
    """Removed, but not for the cause that the user has picked out."""
    LOST = len(Cause) + 1
    """Gone only under the current assumption."""
    TESTED = len(Cause) + 2
    SOLUTION = len(Cause) + 3
    DECIDED = len(Cause) + 4
    """Assigned by a decision of a search."""
    GOING = len(Cause) + 5
    """Removed by the step of a reason that is on show."""


@dataclass
class Frame:
    causes: NDArray[np.uint8]
    """Each value's Cause."""
    states: NDArray[np.uint8] = field(init=False)
    """Each value's Cause or ValueState."""
    marked: int = -1
    """The value that has just gone."""
    arcs: set[tuple[int, int]] = field(default_factory=set)
    """The lit arcs, as (constraint, variable)."""
    pending: frozenset[tuple[int, int]] = frozenset()
    clash: frozenset[int] = frozenset()
    """The constraints of the conflict."""
    off: frozenset[int] = frozenset()
    """The constraints that are switched off."""
    wiped: int = -1
    caption: str = ""
    """What is happening, in a few words."""
    cause_filter: Cause | None = None
    filtered: tuple[int, ...] = ()
    """The other causes, whose values are drawn as FILTERED."""
    involved: frozenset[int] = frozenset()
    """The variables of the step of a reason. If there are any, the others are dimmed."""
    argued: Sequence[int] = ()
    """Those whose values that step argues from."""
    used: frozenset[int] = frozenset()
    """The earlier removals that it needs."""
    narrowed: frozenset[int] = frozenset()
    """The variables that lose values in it."""
    failing: bool = False
    """Whether that step finds that its constraint cannot hold."""

    def __post_init__(self) -> None:
        self.states = self.causes

    def _own_states(self) -> NDArray[np.uint8]:
        """`states` is `causes` itself until it must differ, which saves copying millions."""
        if self.states is self.causes:
            self.states = self.causes.copy()
        return self.states

    def show_no_solution(self) -> None:
        self._own_states()[self.causes == Cause.ALIVE] = Cause.WIPE_OUT

    def filter_by(self, cause: Cause, log: NDArray[np.void]) -> None:
        others = log[log["cause"] != cause]
        others = others[self.states[others["value"]] == others["cause"]]
        self._own_states()[others["value"]] = ValueState.FILTERED
        self.cause_filter = cause
        self.filtered = tuple(np.flatnonzero(np.bincount(others["cause"])).tolist())

    def show_focus(self, focus: Focus) -> None:
        if focus.alive is not None:
            self._own_states()[~focus.alive & (self.causes == Cause.ALIVE)] = ValueState.LOST
        if focus.value >= 0 and self.causes[focus.value] == Cause.ALIVE:
            self._own_states()[focus.value] = ValueState.TESTED
        if focus.constraint >= 0:
            self.arcs = {(focus.constraint, focus.variable)}
        if focus.wiped >= 0:
            self.wiped = focus.wiped

    def show_decisions(self, network: Network, path: Sequence[Branch]) -> None:
        """Not those that are still to be made, or were taken back, at the moment on show."""
        decided = np.array([branch.value for branch in path if branch.assigned], dtype=np.intp)
        owners = np.searchsorted(network.offsets, decided, side="right")
        for value, end in zip(decided.tolist(), owners.tolist(), strict=True):
            first = int(network.offsets[end - 1])
            own = self.states[first : network.offsets[end]]
            left = (own == np.uint8(Cause.ALIVE)) | (own == np.uint8(ValueState.SOLUTION))
            if left[value - first] and np.count_nonzero(left) == 1:
                self._own_states()[value] = ValueState.DECIDED

    def show_solution(self, values: Sequence[int]) -> None:
        self._own_states()[self.states == Cause.ALIVE] = ValueState.LOST
        self.states[list(values)] = ValueState.SOLUTION

    def show_reason(self, network: Network, state: ReasonState) -> None:
        states = self._own_states()
        states[state.start] = Cause.ALIVE
        states[state.start & ~state.alive] = ValueState.LOST
        states[state.supposed] = ValueState.TESTED
        states[state.going] = ValueState.GOING
        self.arcs, self.involved, self.argued = state.arcs, state.involved, state.argued
        self.used, self.narrowed = frozenset(state.used), frozenset(owners(network, state.going))
        self.wiped, self.failing = -1, state.failing

    def show_explanation(
        self, explanation: Explanation, chosen: int, later: NDArray[np.integer]
    ) -> None:
        """Light the outermost chain, or the state reached at the chosen step.

        The domains are shown as they were then, without the `later` removals.
        """
        offsets = explanation.network.offsets
        self._own_states()[later] = Cause.ALIVE
        steps = _leading_to(explanation.steps, chosen)
        for step in steps:
            own = slice(offsets[step.variable], offsets[step.variable + 1])
            if step.kind == "assume":
                self.states[own][self.states[own] == Cause.ALIVE] = ValueState.LOST
            elif step.kind == "wipe-out":
                self.wiped = step.variable
            tested = step.kind in ("assume", "cases")
            self.states[list(step.values)] = ValueState.TESTED if tested else ValueState.LOST
        lit = explanation.steps if chosen < 0 else steps[-1:]
        self.arcs = {(step.constraint, step.variable) for step in lit if step.constraint >= 0}
        if chosen < 0 and self.states[explanation.value] != ValueState.TESTED:
            self.states[explanation.value] = explanation.cause


def _leading_to(steps: tuple[Step, ...], chosen: int) -> list[Step]:
    """The chosen step and those before it in its own chain; or the whole outermost chain."""
    depth = steps[chosen].depth if chosen >= 0 else 0
    chain = [step for step in steps[: chosen + 1 or None] if step.depth == depth]
    start = max((i for i, step in enumerate(chain) if step.kind == "assume"), default=0)
    return chain[start:]
