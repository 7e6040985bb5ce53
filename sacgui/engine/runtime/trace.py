"""What a run has done so far. The run appends; any thread may read."""

import threading
from collections import deque
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.search_tree import SearchTree
from sacgui.engine.runtime.solutions import Solutions
from sacgui.engine.runtime.step_state import StepState


class Cause(IntEnum):
    """Why a value went. The comments say what the log's `by` then holds."""

    ALIVE = 0
    AC = 1  # The first AC pass; the constraint.
    SINGLETON = 2  # Its own singleton check failed.
    PROPAGATION = 3  # AC after a later removal; the constraint.
    ONE_AC = 4  # Every value of some variable rules it out; that variable.
    BISAC = 5  # Its dual domain is arc inconsistent.
    PATH = 6  # Strong path consistency or path inverse consistency.
    DISJUNCTION = 7  # Every disjunct rules it out; the constraint.
    UNIT = 8  # Unit propagation on an encoding; the constraint of the unit clause, if any.
    WIPE_OUT = 9  # Another domain became empty, so no value is left anywhere; that variable.
    USER = 10  # By hand, in a what-if.
    DECISION = 11  # A search assigned another value (that value); or see REFUTED.
    FORWARD = 12  # Forward checking; the constraint.
    OWN = 13  # A user's algorithm, with no failed check to show for it.
    NOGOOD = 14  # What a search with restarts had learned before it came to this node.


REFUTED, SPLIT, ADOPTED = -1, -2, -3
"""The `by` of a DECISION that assigns no value: the search has tried this value, keeps the other
part of its domain for now, or takes a solution from another thread."""

BY_CONSTRAINT = (Cause.AC, Cause.PROPAGATION, Cause.DISJUNCTION, Cause.FORWARD)

CAUSE_LABELS = {
    Cause.ALIVE: "Alive",
    Cause.AC: "Removed by AC",
    Cause.SINGLETON: "Failed its singleton check",
    Cause.PROPAGATION: "Removed by AC afterwards",
    Cause.ONE_AC: "Removed by 1-AC",
    Cause.BISAC: "Removed by BiSAC",
    Cause.PATH: "Removed by path reasoning",
    Cause.DISJUNCTION: "Ruled out by every disjunct",
    Cause.UNIT: "Removed by unit propagation",
    Cause.WIPE_OUT: "Gone with the wipe-out",
    Cause.USER: "Removed by hand",
    Cause.DECISION: "Set aside by a decision",
    Cause.FORWARD: "Removed by forward checking",
    Cause.OWN: "Removed by your algorithm",
    Cause.NOGOOD: "Ruled out earlier in the search",
}

REMOVAL = np.dtype(
    [("value", "i4"), ("cause", "u1"), ("by", "i4"), ("step", "i8"), ("seconds", "f8")]
)
"""A row of the log: the value's number, its Cause, `by` (or -1), the singleton checks made so
far, and the seconds since the algorithm began."""


_WRITING_OUT = threading.Lock()


def causes_in(log: NDArray[np.void], value_count: int) -> NDArray[np.uint8]:
    """Each value's Cause after these removals."""
    causes = np.zeros(value_count, dtype=np.uint8)
    causes[log["value"]] = log["cause"]
    return causes


class _Ranges(NamedTuple):
    """Rows of the log that are not written out yet. A range is some consecutive values."""

    rows: slice
    first: NDArray[np.int32]
    length: NDArray[np.int32]
    cause: NDArray[np.uint8]
    by: NDArray[np.int32]
    step: int
    seconds: float


@dataclass
class Counters:
    singleton_checks: int = 0
    constraint_checks: int = 0
    revisions: int = 0
    branches: int = 0
    nodes: int = 0
    failures: int = 0
    solutions: int = 0


class Sample(NamedTuple):
    """A point of the charts."""

    seconds: float
    removed: int
    singleton_checks: int
    nodes: int
    failures: int
    phases: tuple[float, ...] = ()
    """The values of `Trace.phases` at that time."""
    restarts: int = 0


class Focus(NamedTuple):
    """What a watched run is looking at. Numbers that do not apply are -1."""

    value: int = -1
    """The value under test."""
    constraint: int = -1
    """The constraint just revised, and the variable that it was revised for."""
    variable: int = -1
    alive: NDArray[np.bool_] | None = None
    """The domains of the subproblem, during and after a singleton check."""
    wiped: int = -1
    """The variable that the check has emptied."""


class Trace:
    """The removal log, the counters and the timings of one run."""

    def __init__(self, value_count: int, lean: bool = False) -> None:
        """A `lean` one keeps the figures of a search's tree but not its nodes, and one solution."""
        self.value_count = value_count
        self.tree = SearchTree(0) if lean else SearchTree()
        self.solutions = Solutions(1) if lean else Solutions()
        self.weights: NDArray[np.int64] | None = None
        """The failures of each constraint: those that a search starts from, then ends with."""
        self.counters = Counters()
        self.samples: list[Sample] = []
        self.phases: dict[str, float] = {}
        """Seconds by phase, in order of first use. Copy it before iterating."""
        self.sat_cpu_seconds: float | None = None
        """The processor's time inside the SAT solver, if there is one."""
        self.activity = ""
        """A few words on what is going on, such as "Compiling the engine"."""
        self.progress = 0.0
        """The share of the current pass that is done."""
        self.restarts = 0
        self.pass_number = 0
        """Which pass over the values `progress` measures, from 1; 0 if there are no passes."""
        self.focus = Focus()
        self.step_state = StepState()
        """As of the last event that someone watched."""
        self.given: NDArray[np.int32] = np.zeros(0, dtype=np.int32)
        """Values removed by hand before the run. The network must rule them out too."""
        self._log = np.zeros(value_count, dtype=REMOVAL)
        self._count = 0
        self._unwritten: deque[_Ranges] = deque()

    @property
    def removed(self) -> int:
        return self._count

    @property
    def log(self) -> NDArray[np.void]:
        """The removals so far, in order, as REMOVAL rows."""
        count = self._count
        if self._unwritten:
            self._write_out()
        return self._log[:count]

    def append(
        self,
        values: NDArray[np.integer],
        cause: NDArray[np.integer] | Cause,
        by: NDArray[np.integer] | int,
        seconds: float,
    ) -> None:
        rows = self._log[self._count : self._count + len(values)]
        rows["value"], rows["cause"], rows["by"] = values, cause, by
        rows["step"], rows["seconds"] = self.counters.singleton_checks, seconds
        self._count += len(values)

    def append_ranges(
        self,
        first: NDArray[np.int32],
        length: NDArray[np.int32],
        cause: NDArray[np.uint8],
        by: NDArray[np.int32],
        seconds: float,
    ) -> None:
        """Append ranges of values, and keep the arrays. They get rows only if `log` is read."""
        rows, step = (
            slice(self._count, self._count + int(length.sum())),
            self.counters.singleton_checks,
        )
        self._unwritten.append(_Ranges(rows, first, length, cause, by, step, seconds))
        self._count = rows.stop

    def _write_out(self) -> None:
        with _WRITING_OUT:
            while self._unwritten:
                place, first, length, cause, by, step, seconds = self._unwritten[0]
                rows, offsets = (
                    self._log[place],
                    first - (np.cumsum(length) - length).astype(np.int32),
                )
                rows["value"] = np.repeat(offsets, length) + np.arange(len(rows), dtype=np.int32)
                rows["cause"], rows["by"] = np.repeat(cause, length), np.repeat(by, length)
                rows["step"], rows["seconds"] = step, seconds
                self._unwritten.popleft()

    def _parts(self) -> tuple[list[NDArray[np.void]], list[_Ranges]]:
        """The log as it is stored: the stretches of rows, and the ranges between them."""
        count = self._count
        ranges = [each for each in self._unwritten.copy() if each.rows.stop <= count]
        starts = [0, *(each.rows.stop for each in ranges)]
        ends = [*(each.rows.start for each in ranges), count]
        return [self._log[start:end] for start, end in zip(starts, ends, strict=True)], ranges

    def removed_by(self, cause: Cause) -> int:
        written, ranges = self._parts()
        count = sum(np.count_nonzero(rows["cause"] == cause) for rows in written)
        return int(count + sum(each.length[each.cause == cause].sum() for each in ranges))

    def truncate(self, count: int) -> None:
        """Forget all but the first removals."""
        if self._unwritten:
            self._write_out()
        self._count = count

    def causes(self, upto: int | None = None) -> NDArray[np.uint8]:
        """Each value's Cause after the first `upto` removals, or after all of them."""
        if upto is not None or not self._unwritten:
            return causes_in(self.log[:upto], self.value_count)
        written, ranges = self._parts()
        steps = np.zeros(self.value_count + 1, dtype=np.uint8)
        for each in ranges:
            steps[each.first] += each.cause
            steps[each.first + each.length] -= each.cause
        causes = np.cumsum(steps[:-1], dtype=np.uint8)
        for rows in written:
            causes[rows["value"]] = rows["cause"]
        return causes

    def alive(self, upto: int | None = None) -> NDArray[np.bool_]:
        return np.logical_not(self.causes(upto))
