"""Tests solutions against the network's own definition, before anything shows them."""

from collections.abc import Callable, Hashable, Iterable
from operator import itemgetter

from sacgui.engine.kernel.structs import Ints
from sacgui.model.network import Network

_MOST_REMEMBERED, _WIDEST_REMEMBERED = 2**18, 4


class Checker:
    """Solutions that follow each other have much in common. So a constraint is tested only if one
    of its variables has changed, and a narrow one only on a tuple that it has not passed yet."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._firsts: list[int] = network.offsets.tolist()
        self._last: Ints | None = None
        self._codes: dict[str, int] = {}
        self._involving: list[list[int]] = []
        self._tuple_of: list[Callable[[dict[str, int]], Hashable] | None] = []
        self._passed: set[tuple[int, Hashable]] = set()

    def check(self, values: Ints) -> None:
        """`values` has a value's number for each variable."""
        variables, constraints, codes = (
            self._network.variables,
            self._network.constraints,
            self._codes,
        )
        last, self._last = self._last, values.copy()
        changed = range(len(values)) if last is None else (values != last).nonzero()[0].tolist()
        for x in changed:
            codes[variables[x].name] = variables[x].domain[values.item(x) - self._firsts[x]]
        doubtful = constraints if last is None else (constraints[i] for i in self._due(changed))
        if not all(constraint.holds(codes) for constraint in doubtful):
            raise RuntimeError("the search has found an assignment that is not a solution")

    def _due(self, changed: Iterable[int]) -> list[int]:
        if not self._involving:
            self._index()
        due, passed, codes = [], self._passed, self._codes
        for i in {i for x in changed for i in self._involving[x]}:
            if tuple_of := self._tuple_of[i]:
                if (key := (i, tuple_of(codes))) in passed:
                    continue
                if len(passed) < _MOST_REMEMBERED:
                    passed.add(key)  # If it does not pass, the search ends.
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
