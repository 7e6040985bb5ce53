"""A compiled network, and the way between its words and its values."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.state import Compiled
from sacgui.engine.kernel.structs import Ints, Longs
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network

_NO_MARKS = np.zeros(0, dtype=np.uint8)


@dataclass
class Problem:
    """A network as the kernel sees it. `constraints` may have gaps, where some were merged."""

    network: Network
    constraints: Sequence[Constraint | None]
    compiled: Compiled
    inexact: list[int]
    """The constraints that are propagated below GAC."""
    lowerings: list[str]
    """How each constraint is propagated, such as "matching, GAC"."""

    def words(self, alive: NDArray[np.bool_] | None = None) -> Longs:
        """Domains as words, from a mark for each declared value. Helpers keep all theirs."""
        marks = _NO_MARKS if alive is None else np.ascontiguousarray(alive, bool).view(np.uint8)
        if alive is not None and marks.shape != (self.network.value_count,):
            raise ValueError(f"there are {self.network.value_count} values, not {marks.shape}")
        words = np.zeros(self.compiled.words + 1, dtype=np.int64)
        kernel().gather_alive(self.compiled, marks, len(marks), words)
        return words

    def whole(self, words: Longs) -> Longs:
        """The words, once they are known to be enough for the domains."""
        if words.ndim != 1 or len(words) <= self.compiled.words:
            count = self.compiled.words + 1
            raise ValueError(f"domains take a row of {count} words, not {words.shape}")
        return words

    def alive(self, words: Longs) -> NDArray[np.bool_]:
        """A mark for each declared value."""
        marks = np.empty(self.network.value_count, dtype=np.uint8)
        kernel().mark_alive(self.compiled, self.whole(words), marks)
        return marks.view(bool)

    def values(self, words: Longs) -> Ints:
        """The numbers of the declared values that are in some words."""
        return np.flatnonzero(self.alive(words)).astype(np.int32)

    def bit(self, value: int) -> int:
        """Where a value's bit is among the words of the domains."""
        c, x = self.compiled, self.variable_of(value)
        return 64 * int(c.first_word[x]) + value - int(c.first_value[x])

    def variable_of(self, value: int) -> int:
        return bisect_right(self._first_values, value) - 1

    def variables_of(self, values: Ints) -> NDArray[np.intp]:
        return np.searchsorted(self.compiled.first_value, values, "right") - 1

    @cached_property
    def _first_values(self) -> list[int]:
        starts: list[int] = self.compiled.first_value.tolist()
        return starts

    def propagators_of(self, constraint: int) -> Ints:
        if not 0 <= constraint < len(self.constraints):
            raise IndexError(f"there is no constraint number {constraint}")
        order, starts = self._by_owner
        return order[starts[constraint] : starts[constraint + 1]]

    @cached_property
    def _by_owner(self) -> tuple[Ints, Longs]:
        owners = self.compiled.owner
        order = np.argsort(owners, kind="stable").astype(np.int32)
        return order, np.searchsorted(owners[order], np.arange(len(self.constraints) + 1))
