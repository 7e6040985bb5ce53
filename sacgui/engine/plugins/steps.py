"""The steps that one's own algorithm is written in. Each checks its arguments."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from sacgui.engine.kernel.packing import unpack
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.trace import Cause
from sacgui.model.domains import plain


class Value(NamedTuple):
    """A variable's name with one of its values. A plain pair does as well."""

    variable: str
    value: int | str

    def __repr__(self) -> str:
        return f"{self.variable} = {self.value}"


class Steps:
    """The current domains, which are always arc consistent. After a wipe-out no value is live."""

    def __init__(self, p: Propagation) -> None:
        self._p, self._network = p, p.run.network
        self._marks: list[int] = []
        """The length of the trail before each assumption."""
        self._wiped = False
        self._refuted: set[int] = set()
        """The values whose check has failed under no assumption."""
        self._listed: dict[int, list[Value]] = {}
        self._numbers: dict[Value, int] = {}
        p.keep_levels()

    def variables(self) -> list[str]:
        """The names, in declared order."""
        self._p.checkpoint()
        return list(self._network.index)

    def neighbours(self, variable: str) -> list[str]:
        """The other variables that share a constraint with this one, in declared order."""
        self._p.checkpoint()
        self._index(variable)
        found = {name for scope in self._scopes[variable] for name in scope} - {variable}
        return sorted(found, key=self._network.index.__getitem__)

    def values(self, variable: str | None = None) -> list[Value]:
        """The live values of one variable, or of all, in order."""
        self._p.checkpoint()
        if variable is not None:
            return self._live(self._index(variable))
        return [value for x in range(len(self._p.sizes)) for value in self._live(x)]

    def alive(self, value: Value) -> bool:
        self._p.checkpoint()
        return self._is_live(self._number(value))

    def check(self, value: Value) -> bool:
        """Whether the value passes its singleton check. A dead one does not."""
        mark = self._p.state.top
        if consistent := self._enter(value):
            self._p.leave(mark)
        return consistent

    def survivors(self, value: Value) -> set[Value]:
        """The values that its singleton check leaves: none if it fails."""
        mark = self._p.state.top
        if not self._enter(value):
            return set()
        left = set(self.values())
        self._p.leave(mark)
        return left

    def assume(self, value: Value) -> bool:
        """Check a value. If it passes, stay in its subproblem until `undo`."""
        mark = self._p.state.top
        if consistent := self._enter(value):
            self._p.run.counters.branches += not self._marks
            self._p.save_structures()
            self._marks.append(mark)
        return consistent

    def undo(self) -> None:
        """Take back the last assumption that passed, and what was removed under it."""
        if not self._marks:
            raise IndexError("there is no assumption to undo; one that fails undoes itself")
        self._p.leave(self._marks.pop())
        self._wiped = False

    @property
    def depth(self) -> int:
        """How many assumptions stand."""
        return len(self._marks)

    def remove(self, values: Value | Iterable[Value]) -> bool:
        """Remove a value or several, and restore arc consistency. False on a wipe-out."""
        p = self._p
        p.checkpoint()
        single = isinstance(values, str) or not isinstance(values, Iterable)
        single = single or (isinstance(values, tuple) and isinstance(next(iter(values), 0), str))
        numbers = [self._number(value) for value in ([values] if single else values)]
        numbers = list(filter(self._is_live, numbers))
        if numbers and self._marks:
            p.discard(numbers)
            self._wiped = not p.propagate()
            p.save_structures()
        elif numbers:
            refuted = [number for number in numbers if number in self._refuted]
            others = [number for number in numbers if number not in self._refuted]
            for group, cause in ((refuted, Cause.SINGLETON), (others, Cause.OWN)):
                self._wiped = self._wiped or (bool(group) and not p.remove(group, cause))
        return not self._wiped

    def _finish(self) -> bool:
        """Undo what is still assumed, and say whether the main domains are consistent."""
        while self._marks:
            self.undo()
        self._p.checkpoint()
        return not self._wiped

    def _enter(self, value: Value) -> bool:
        p, number, mark = self._p, self._number(value), self._p.state.top
        if not self._is_live(number):
            p.checkpoint()
            return False
        if p.assume(number):
            return True
        p.leave(mark)
        if not self._marks:
            self._refuted.add(number)
        return False

    def _is_live(self, number: int) -> bool:
        return not self._wiped and self._p.alive(number)

    def _live(self, x: int) -> list[Value]:
        everything, first = self._all(x), self._p.state.first_word
        marks = unpack(self._p.domains[first[x] : first[x + 1]], len(everything))
        return [] if self._wiped else [everything[a] for a in np.flatnonzero(marks).tolist()]

    def _all(self, x: int) -> list[Value]:
        if x not in self._listed:
            variable = self._network.variables[x]
            values = self._listed[x] = [Value(variable.name, plain(a)) for a in variable.domain]
            self._numbers.update((v, self._p.offsets[x] + a) for a, v in enumerate(values))
        return self._listed[x]

    def _index(self, variable: object) -> int:
        if not isinstance(variable, str):
            raise TypeError(f"a variable goes by its name, not by {variable!r}")
        if variable not in self._network.index:
            raise ValueError(f"there is no variable named {variable!r}")
        return self._network.index[variable]

    def _number(self, value: Any) -> int:
        if not (isinstance(value, tuple) and len(value) == 2):
            raise TypeError(f"a value is a pair such as ('x', 3), not {value!r}")
        self._all(self._index(value[0]))
        if (number := self._numbers.get(Value(*value))) is None:
            raise ValueError(f"{value[1]!r} was never a value of {value[0]}")
        return number

    @cached_property
    def _scopes(self) -> dict[str, list[tuple[str, ...]]]:
        scopes = defaultdict(list)
        for constraint in self._network.constraints:
            for name in constraint.scope:
                scopes[name].append(constraint.scope)
        return scopes
