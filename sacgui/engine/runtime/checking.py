"""Tests solutions against the network's own definition, before anything shows them."""

import threading
from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from sacgui.model.network import Network

_MOST_REMEMBERED, _WIDEST_REMEMBERED = 2**18, 4


class Checker:
    """Solutions that follow each other have much in common. So a constraint is tested only if one
    of its variables has changed, and a narrow one only on a tuple that it has not passed yet."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._firsts: list[int] = network.offsets.tolist()
        self._lock = threading.Lock()
        self._last: NDArray[np.int32] | None = None
        self._codes: dict[str, int] = {}
        self._involving: list[list[int]] = []
        self._tuple_of: list[Callable[[dict[str, int]], Hashable] | None] = []
        self._passed: set[tuple[int, Hashable]] = set()

    def check(self, values: NDArray[np.int32]) -> None:
        """`values` has a value's number for each variable. Any thread may call this."""
        with self._lock:
            if not self._holds(values):
                self._last = None
                self._passed.clear()
                raise RuntimeError("the search has found an assignment that is not a solution")

    def _holds(self, values: NDArray[np.int32]) -> bool:
        network, codes = self._network, self._codes
        last, self._last = self._last, values.copy()
        changed = range(len(values)) if last is None else (values != last).nonzero()[0].tolist()
        for x in changed:
            variable = network.variables[x]
            codes[variable.name] = variable.domain[values.item(x) - self._firsts[x]]
        due = range(len(network.constraints)) if last is None else self._due(changed)
        return all(network.constraints[i].holds(codes) for i in due)

    def _due(self, changed: Iterable[int]) -> list[int]:
        if not self._involving:
            self._index()
        due, passed, codes = [], self._passed, self._codes
        for i in {i for x in changed for i in self._involving[x]}:
            if tuple_of := self._tuple_of[i]:
                if (key := (i, tuple_of(codes))) in passed:
                    continue
                if len(passed) < _MOST_REMEMBERED:
                    passed.add(key)  # `check` takes that back if it fails.
            due.append(i)
        return due

    def _index(self) -> None:
        index = self._network.index
        self._involving = [[] for _ in index]
        for i, constraint in enumerate(self._network.constraints):
            scope = constraint.scope
            self._tuple_of.append(
                itemgetter(*scope) if 0 < len(scope) <= _WIDEST_REMEMBERED else None
            )
            for name in scope:
                self._involving[index[name]].append(i)
