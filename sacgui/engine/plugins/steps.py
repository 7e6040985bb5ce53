"""The steps that one's own algorithm is written in. Each checks its arguments."""

import threading
from collections.abc import Callable, Iterable
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from sacgui.engine.consistency.subproblems import Subproblems
from sacgui.engine.kernel.routines.singletons import SURVIVORS
from sacgui.engine.plugins.values import ConstraintView, Names, Value, ValueSet
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.control import StoppedError
from sacgui.engine.runtime.trace import Cause

Method = TypeVar("Method", bound=Callable[..., Any])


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

    def __init__(self, p: Propagation, names: Names) -> None:
        self._p, self._network, self._names = p, p.run.network, names
        self._marks: list[int] = []
        """The length of the trail before each assumption."""
        self._wiped = False
        self._refuted: set[int] = set()
        """The values whose check has failed under no assumption."""
        self._kept = np.zeros_like(p.domains)
        self._checks = Subproblems(p, collects=SURVIVORS, survivors=self._kept)
        self._lock = threading.RLock()
        """Held during each step."""

    @_step
    def variables(self) -> list[str]:
        """The names, in declared order."""
        return list(self._network.index)

    @_step
    def neighbours(self, variable: str) -> list[str]:
        """The other variables that share a constraint with this one, in declared order."""
        self._names.index(variable)
        found = {name for c in self._names.constraints_on[variable] for name in c.scope}
        return sorted(found - {variable}, key=self._network.index.__getitem__)

    @_step
    def constraints(self, variable: str | None = None) -> list[ConstraintView]:
        """Those on one variable, or all, in the network's order."""
        if variable is None:
            return list(self._names.constraints)
        self._names.index(variable)
        return list(self._names.constraints_on[variable])

    @_step
    def weight(self, constraint: ConstraintView) -> int:
        """1, and 1 more for each wipe-out that it has caused, in a check or in the search."""
        if not isinstance(constraint, ConstraintView):
            raise TypeError(f"a constraint comes from p.constraints(), and {constraint!r} does not")
        return self._weight(constraint)

    @_step
    def weighted_degree(self, variable: str) -> int:
        """The weights of its constraints that have another variable with several live values."""
        self._names.index(variable)
        sizes, index = self._p.sizes, self._network.index
        return sum(
            self._weight(c)
            for c in self._names.constraints_on[variable]
            if not self._wiped and any(sizes[index[y]] > 1 for y in c.scope if y != variable)
        )

    @_step
    def size(self, variable: str) -> int:
        """How many live values it has."""
        return int(self._p.sizes[self._names.index(variable)]) * (not self._wiped)

    @_step
    def values(self, variable: str | None = None) -> list[Value]:
        """The live values of one variable, or of all, in order."""
        names, words = self._names, self._p.domains
        if variable is not None:
            return names.values_in(words, names.index(variable)) * (not self._wiped)
        return [] if self._wiped else names.all_values_in(words)

    @_step
    def live(self) -> ValueSet:
        """The live values, as they are now."""
        return self._live()

    @_step
    def alive(self, value: Value) -> bool:
        return self._is_live(self._names.number(value))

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
    def kept_by(self, choice: str | Value) -> ValueSet:
        """The survivors of a value's check; or, for a variable, those of any of its values."""
        p, names = self._p, self._names
        if isinstance(choice, str):
            x = names.index(choice)
            begin, end = p.offsets[x : x + 2]
        else:
            begin = names.number(choice)
            x, end = p.problem.variable_of(begin), begin + 1
        if self._wiped or (p.sizes[x] == 1 and isinstance(choice, str)):
            return self._live()
        self._kept[:] = 0
        failed = list(self._checks.failing_between(begin, end))
        self._refuted.update(() if self._marks else failed)
        return names.as_set(self._kept)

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
        if isinstance(values, ValueSet):
            return self._remove(values)
        single = isinstance(values, str) or not isinstance(values, Iterable)
        single = single or (isinstance(values, tuple) and isinstance(next(iter(values), 0), str))
        # A generator is the user's code, so it runs before the step begins.
        return self._remove([values] if single else list(values))

    @_step
    def _remove(self, values: list[Any] | ValueSet) -> bool:
        p, names = self._p, self._names
        if isinstance(values, ValueSet):
            bits = names.bits(self._live() & values)
            numbers = names.numbers(bits).tolist() if bits else []
        else:
            numbers = list(filter(self._is_live, map(names.number, values)))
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
        p, number, mark = self._p, self._names.number(value), self._p.state.top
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

    def _live(self) -> ValueSet:
        return ValueSet(self._names, 0) if self._wiped else self._names.as_set(self._p.domains)

    def _weight(self, constraint: ConstraintView) -> int:
        failures = self._p.state.weight[self._p.problem.propagators_of(constraint.index)] - 1
        return 1 + int(failures.sum())
