"""The steps that one's own algorithm is written in. Each checks its arguments."""

import threading
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property, wraps
from typing import Any, NamedTuple, TypeVar, cast

import numpy as np

from sacgui.engine.kernel.packing import unpack
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.control import StoppedError
from sacgui.engine.runtime.trace import Cause
from sacgui.model.domains import plain

Method = TypeVar("Method", bound=Callable[..., Any])


class Value(NamedTuple):
    """A variable's name with one of its values. A plain pair does as well."""

    variable: str
    value: int | str

    def __repr__(self) -> str:
        return f"{self.variable} = {self.value}"


def _step(method: Method) -> Method:
    """A step honours Pause. After a Stop it raises, and leaves the run's result as it is."""

    @wraps(method)
    def guarded(self: "Steps", *arguments: Any, **keywords: Any) -> Any:
        with self._lock:
            if self._p.run.control.stopped:
                raise StoppedError
            self._p.checkpoint()
            return method(self, *arguments, **keywords)

    return cast(Method, guarded)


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
        self._lock = threading.RLock()
        """Held during each step."""
        p.keep_levels()

    @_step
    def variables(self) -> list[str]:
        """The names, in declared order."""
        return list(self._network.index)

    @_step
    def neighbours(self, variable: str) -> list[str]:
        """The other variables that share a constraint with this one, in declared order."""
        self._index(variable)
        found = {name for scope in self._scopes[variable] for name in scope} - {variable}
        return sorted(found, key=self._network.index.__getitem__)

    @_step
    def values(self, variable: str | None = None) -> list[Value]:
        """The live values of one variable, or of all, in order."""
        if variable is not None:
            return self._live(self._index(variable))
        return [value for x in range(len(self._p.sizes)) for value in self._live(x)]

    @_step
    def alive(self, value: Value) -> bool:
        return self._is_live(self._number(value))

    @_step
    def check(self, value: Value) -> bool:
        """Whether the value passes its singleton check. A dead one does not."""
        mark = self._p.state.top
        if consistent := self._enter(value):
            self._p.leave(mark)
        return consistent

    @_step
    def survivors(self, value: Value) -> set[Value]:
        """The values that its singleton check leaves: none if it fails."""
        mark = self._p.state.top
        if not self._enter(value):
            return set()
        left = set(self.values())
        self._p.leave(mark)
        return left

    @_step
    def assume(self, value: Value) -> bool:
        """Check a value. If it passes, stay in its subproblem until `undo`."""
        mark = self._p.state.top
        if consistent := self._enter(value):
            self._p.run.counters.branches += not self._marks
            self._p.save_structures()
            self._marks.append(mark)
        return consistent

    @_step
    def undo(self) -> None:
        """Take back the last assumption that passed, and what was removed under it."""
        if not self._marks:
            raise IndexError("there is no assumption to undo; one that fails undoes itself")
        self._p.leave(self._marks.pop())
        self._wiped = False

    @property
    def depth(self) -> int:
        """How many assumptions are in force."""
        return len(self._marks)

    def remove(self, values: Value | Iterable[Value]) -> bool:
        """Remove a value or several, and restore arc consistency. False on a wipe-out."""
        single = isinstance(values, str) or not isinstance(values, Iterable)
        single = single or (isinstance(values, tuple) and isinstance(next(iter(values), 0), str))
        # A generator is the user's code, so it runs before the step begins.
        return self._remove([values] if single else list(values))

    @_step
    def _remove(self, values: list[Any]) -> bool:
        p, numbers = self._p, list(filter(self._is_live, map(self._number, values)))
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
            self._p.checkpoint()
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
