"""The solutions that a search keeps. The search appends; any thread may read."""

import time
from array import array
from bisect import bisect_left
from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.model.aliases import by_variable
from sacgui.model.domains import plain
from sacgui.model.errors import InputError
from sacgui.model.network import Network

MOST_SOLUTIONS, _MOST_CELLS = 100_000, 8_000_000

_BATCH_CELLS, _BATCH_SECONDS, _LEAST_BATCH = 2**19, 0.05, 16

Assignment = dict[str, int | str]
Score = int | tuple[int, ...]
"""An objective's value. That of a lexicographic one is a tuple."""


class Aim(Enum):
    """What a search is for."""

    FIRST = "first"
    ALL = "all"
    BEST = "best"

    @classmethod
    def of(cls, all_solutions: bool, optimise: bool) -> "Aim":
        if all_solutions and optimise:
            raise InputError("a search either finds all solutions or optimises, not both")
        return cls.ALL if all_solutions else cls.BEST if optimise else cls.FIRST


class Improvement(NamedTuple):
    objective: Score
    seconds: float
    serial: int
    """How many nodes of the tree were visited before it."""


class Solutions:
    """The first ones found, each as a value's number for every variable.

    An improvement is checked as it comes. The others, kept or not, are checked in batches, or
    sooner if they are read.
    """

    def __init__(self, most: int = MOST_SOLUTIONS) -> None:
        self.serials = array("q")
        """How many nodes of the tree were visited before each."""
        self.scores: list[Score] = []
        """Each one's objective, when optimising."""
        self.improvements: list[Improvement] = []
        """Every better value that was found, whether its solution is kept or not."""
        self.full = False
        self.check: Callable[[NDArray[np.int32]], None] = lambda values: None
        """Raises an error unless each row is a solution. The runner sets it."""
        self.batch = _LEAST_BATCH
        """How many are checked at once. It follows their cost, since Stop waits for a batch."""
        self._waiting = bytearray()
        self._waiting_count = self._checked = 0
        """How many wait for their batch, and how many of those that are kept have passed."""
        self._read_early: set[int] = set()
        self._cells = array("i")
        self._width = 0
        self._most = most

    def __len__(self) -> int:
        return len(self.serials)

    @property
    def batch_is_due(self) -> bool:
        return self._waiting_count >= self.batch

    def add(self, values: NDArray[np.int32], serial: int) -> None:
        self.check_later(values[None])
        self.keep(values, serial)

    def check_later(self, rows: NDArray[np.int32]) -> None:
        """Each solution comes here or to `improve`. The search then calls `check_waiting`."""
        self._waiting += rows.tobytes()
        self._waiting_count += len(rows)

    def check_waiting(self) -> None:
        if count := self._waiting_count:
            rows, began = np.frombuffer(self._waiting, np.int32), time.thread_time()
            self._waiting, self._waiting_count = bytearray(), 0
            self.check(rows.reshape(count, len(rows) // count))
            self._checked = len(self)
            quick = time.thread_time() - began < _BATCH_SECONDS
            most = _BATCH_CELLS * count // (len(rows) + count)
            self.batch = max(min(2 * count if quick else count * 3 // 4, most), _LEAST_BATCH)

    def keep(self, values: NDArray[np.int32], serial: int) -> None:
        if not self.full:
            self._width = len(values)
            self._cells.frombytes(values.tobytes())
            self.serials.append(serial)
            self.full = len(self.serials) >= self._most or len(self._cells) >= _MOST_CELLS

    def improve(self, values: NDArray[np.int32], improvement: Improvement) -> None:
        self.check(values[None])
        self.keep_best(values, improvement)
        self._checked = len(self)
        self.improvements.append(improvement)

    def keep_best(self, values: NDArray[np.int32], improvement: Improvement) -> None:
        """The best is always kept: once there is no room, it takes the last place."""
        if self.full:
            self._cells[len(self._cells) - self._width :] = array("i", values.tolist())
            self.scores[-1], self.serials[-1] = improvement.objective, improvement.serial
        else:
            self.scores.append(improvement.objective)
            self.keep(values, improvement.serial)

    def values(self, index: int) -> list[int]:
        start = self._start_of(range(len(self))[index])
        return self._cells[start : start + self._width].tolist()

    def value(self, index: int, variable: int) -> int:
        return self._cells[self._start_of(index) + variable]

    def at(self, serial: int) -> int:
        """The index of the solution at a node, or -1."""
        index = bisect_left(self.serials, serial)
        return index if index < len(self) and self.serials[index] == serial else -1

    def best_before(self, serial: int) -> Score | None:
        """What a node had to beat."""
        count = bisect_left(self.improvements, serial, key=lambda found: found.serial)
        return self.improvements[count - 1].objective if count else None

    def _start_of(self, index: int) -> int:
        """Where a solution is in the cells, once it has been checked."""
        start = index * self._width
        if index >= self._checked and index not in self._read_early:
            self.check(np.array([self._cells[start : start + self._width]], dtype=np.int32))
            self._read_early.add(index)
        return start


def named(network: Network, values: list[int]) -> Assignment:
    pairs = zip(network.variables, values, network.offsets.tolist(), strict=False)
    solution = {v.name: plain(v.domain[value - first]) for v, value, first in pairs}
    return by_variable(network.aliases, solution)


def numbered(network: Network, solution: Assignment) -> NDArray[np.int32]:
    return np.array([network.value_number(*pair) for pair in solution.items()], dtype=np.int32)


def score_text(score: Score) -> str:
    return f"{score:,}" if isinstance(score, int) else f"({', '.join(map(str, score))})"
