"""The figures of a run at one instant."""

from dataclasses import replace
from typing import NamedTuple

from sacgui.engine.runtime.step_state import StepState
from sacgui.engine.runtime.trace import Counters, Focus, Trace


class Snapshot(NamedTuple):
    """The run goes on while the window draws, so everything on screen reads one of these.

    Lists that only grow are not copied: the snapshot has their lengths.
    """

    removed: int
    samples: int
    improvements: int
    nodes: int
    """Those that the search tree keeps."""
    tree_size: int
    failures_by_depth: tuple[int, ...]
    counters: Counters
    phases: dict[str, float]
    activity: str
    pass_number: int
    progress: float
    focus: Focus
    step_state: StepState

    @classmethod
    def of(cls, trace: Trace) -> "Snapshot":
        return cls(
            trace.removed,
            len(trace.samples),
            len(trace.solutions.improvements),
            len(trace.tree),
            trace.tree.size,
            tuple(trace.tree.failures),
            replace(trace.counters),
            dict(trace.phases),
            trace.activity,
            trace.pass_number,
            trace.progress,
            trace.focus,
            trace.step_state,
        )


NO_RUN = Snapshot.of(Trace(0))
