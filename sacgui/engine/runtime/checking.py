"""Tests solutions against the network's own definition, apart from the propagators."""

import math
import threading
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.columns import Columns, OneByOneError, evaluate
from sacgui.model.constraints import Intension
from sacgui.model.lazy import lazy
from sacgui.model.network import Network
from sacgui.model.relations import Template, slot_names

Numbers = NDArray[np.int64]

_MOST_REMEMBERED = 2**20
"""The values in the tuples that are known to pass."""

_CELLS_AT_ONCE = 2**15
_FEW = 2
"""Up to so many solutions are quicker to test one by one."""

_LEAST_TOGETHER = 8
"""So are fewer tests than this of one template."""


class Checker:
    """Solutions that follow each other have much in common. So a constraint is tested only if one
    of its variables has changed: on a whole batch at once, or else on each tuple that is new."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._lock = threading.Lock()
        self._last: NDArray[np.int32] | None = None
        self._passed: defaultdict[int, set[bytes]] = defaultdict(set)
        self._remembered = 0

    def check(self, values: NDArray[np.int32]) -> None:
        """Each row has a value's number for each variable. Any thread may call this."""
        with self._lock:
            if not self._all_hold(values):
                raise RuntimeError("the search has found an assignment that is not a solution")
            self._last = values[-1].copy()

    def _all_hold(self, values: NDArray[np.int32]) -> bool:
        network, (table, shifts) = self._network, self._decoding
        numbers = np.ascontiguousarray(values.T)
        codes = table[numbers + shifts]
        if self._last is None:
            due = np.ones(len(network.constraints), dtype=bool)
        else:
            variables, owners = self._scopes
            due = np.zeros(len(network.constraints), dtype=bool)
            due[owners[(values != self._last).any(0)[variables]]] = True
        if due.sum() * len(values) >= _LEAST_TOGETHER:
            for members in self._confirmed_expressions(due, codes):
                due[members] = False
        if len(values) <= _FEW:
            rows = (dict(zip(network.index, row, strict=True)) for row in codes.T.tolist())
            tested = [network.constraints[i] for i in np.flatnonzero(due).tolist()]
            return all(c.holds(row) for row in rows for c in tested)
        columns = Columns(codes, network.index)
        for i in np.flatnonzero(due).tolist():
            try:
                holds = columns.satisfy(network.constraints[i]).all()
            except OneByOneError:
                holds = self._new_tuples_pass(i, numbers, codes)
            if not holds:
                return False
        return True

    def _confirmed_expressions(self, due: NDArray[np.bool_], codes: Numbers) -> Iterator[Numbers]:
        """Those with the same template are evaluated together."""
        step = _CELLS_AT_ONCE // codes.shape[1] + 1
        for template, (members, slots) in self._templates.items():
            names = *slot_names(template.arity), *slot_names(template.constants, "#")
            rows = np.flatnonzero(due[members])
            if len(rows) * codes.shape[1] < _LEAST_TOGETHER:
                continue
            for some in (rows[start : start + step] for start in range(0, len(rows), step)):
                given = slots[some].T
                columns = *codes[given[: template.arity]], *given[template.arity :, :, None]
                try:
                    column_of = dict(zip(names, columns, strict=True)).__getitem__
                    if evaluate(template.expression, column_of).all():
                        yield members[some]
                except OneByOneError:
                    continue

    def _new_tuples_pass(self, i: int, numbers: NDArray[np.int32], codes: Numbers) -> bool:
        network, constraint, passed = self._network, self._network.constraints[i], self._passed[i]
        scope = [network.index[name] for name in constraint.scope]
        sizes = [len(network.variables[x].domain) for x in scope]
        if math.prod(sizes) < 2**62:
            keys = np.cumprod([1, *sizes])[:-1] @ numbers[scope]
            distinct = np.unique(keys, return_index=True)[1]
        else:
            distinct = np.flatnonzero(np.diff(numbers[scope], prepend=-1).any(0))
        for row in codes[scope][:, distinct].T:
            if (key := row.tobytes()) not in passed:
                if not constraint.holds(dict(zip(constraint.scope, row.tolist(), strict=True))):
                    return False
                if self._remembered < _MOST_REMEMBERED:
                    self._remembered += len(scope) + 8
                    passed.add(key)
        return True

    @lazy
    def _decoding(self) -> tuple[Numbers, Numbers]:
        """The codes of the distinct domains, and what takes a value's number to its place there."""
        domains = [variable.domain for variable in self._network.variables]
        distinct = dict.fromkeys(domains)
        starts = dict(zip(distinct, np.cumsum([0, *map(len, distinct)]), strict=False))
        shifts = np.array([starts[d] for d in domains], np.int64) - self._network.offsets[:-1]
        return np.concatenate([np.arange(0), *(d.codes for d in distinct)]), shifts[:, None]

    @lazy
    def _scopes(self) -> tuple[Numbers, Numbers]:
        """The variable and the constraint of each place in a scope."""
        scopes = [constraint.scope for constraint in self._network.constraints]
        variables = map(self._network.index.__getitem__, chain.from_iterable(scopes))
        lengths = np.fromiter(map(len, scopes), np.int64)
        return np.fromiter(variables, np.int64), np.arange(len(scopes)).repeat(lengths)

    @lazy
    def _templates(self) -> dict[Template, tuple[Numbers, Numbers]]:
        """The expressions that have each, and a row of each one's variables and constants."""
        index, rows = self._network.index, defaultdict[Template, list[list[int]]](list)
        for i, c in enumerate(self._network.constraints):
            if isinstance(c, Intension):
                row = [i, *map(index.__getitem__, c.scope), *c.relation.constants]
                rows[c.relation.template].append(row)
        tables = {template: np.array(own, dtype=np.int64) for template, own in rows.items()}
        return {template: (table[:, 0], table[:, 1:]) for template, table in tables.items()}
