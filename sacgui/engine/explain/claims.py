"""What it means for some constraints and domains to suffice, at each level of reasoning."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.explain.oracle import Masks, Oracle
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.running import runner
from sacgui.engine.runtime.control import StoppedError


class Claim(ABC):
    """A claim that holds still holds with more constraints, or with smaller domains."""

    test = "ac"
    """The algorithm that checks it."""

    def __init__(self, oracle: Oracle, value: int = -1) -> None:
        self.oracle, self.value = oracle, value
        self.involved: list[int] = []
        """The constraints that took part when it last held, if `holds` was asked to say."""

    @abstractmethod
    def holds(
        self, constraints: Sequence[int], words: Longs, less: Sequence[int] = (), say: bool = False
    ) -> bool: ...


class Removes(Claim):
    """AC removes all these values, or fails."""

    def __init__(self, oracle: Oracle, removed: Masks) -> None:
        super().__init__(oracle)
        self.removed = removed

    def holds(
        self, constraints: Sequence[int], words: Longs, less: Sequence[int] = (), say: bool = False
    ) -> bool:
        o, self.involved = self.oracle, list(constraints)
        o.select(constraints)
        o.load(words, less)
        return not (
            o.propagate() and any(o.mask(o.domains, x) & m for x, m in self.removed.items())
        )


class Fails(Claim):
    """AC fails once the value is assigned. With no value, it fails as it is."""

    steps: Sequence[int] = ()
    """What led to the failure when it last held, if `holds` was asked to say."""

    def holds(
        self, constraints: Sequence[int], words: Longs, less: Sequence[int] = (), say: bool = False
    ) -> bool:
        o, mark = self.oracle, self._begin(constraints, words, less)
        # What follows from the assignment alone makes the shortest chain, so that comes first.
        if (not say or o.propagate(everything=False)) and o.propagate():
            return False
        if say:
            self.steps = o.steps_to_failure(mark)
            self.involved = list(dict.fromkeys(self.steps))
        return True

    def _begin(self, constraints: Sequence[int], words: Longs, less: Sequence[int]) -> int:
        self.oracle.select(constraints)
        self.oracle.load(words, less)
        if self.value >= 0:
            self.oracle.assign(self.value)
        return self.oracle.mark


class FailsSingletonChecks(Fails):
    """SAC fails once the value is assigned. That covers what 1-AC, BiSAC, PIC and RPC remove."""

    test = "sac"

    def __init__(self, oracle: Oracle, value: int, first: Sequence[int] = ()) -> None:
        """The values in `first` are checked before the others."""
        super().__init__(oracle, value)
        self._first = list(first)

    def holds(
        self, constraints: Sequence[int], words: Longs, less: Sequence[int] = (), say: bool = False
    ) -> bool:
        def fails(values: Sequence[int]) -> bool:
            return self._refute(constraints, words, less, values) is not None

        o = self.oracle
        refuted = self._refute(constraints, words, less, self._first, say)
        if refuted is None:
            live = o.numbers({x: o.mask(o.domains, x) for x in o.variables(constraints)})
            refuted = self._refute(constraints, words, less, self._first + live)
            if refuted is None:
                return False
            self._first = minimal_subset(refuted, fails)
            self._refute(constraints, words, less, self._first, say)
        return True

    def _refute(
        self,
        constraints: Sequence[int],
        words: Longs,
        less: Sequence[int],
        values: Sequence[int],
        say: bool = False,
    ) -> list[int] | None:
        """SAC1 on some values. If that empties a domain, the values that failed their checks."""
        o, start = self.oracle, self._begin(constraints, words, less)
        refuted: list[int] = []
        inner: list[int] = []
        consistent, before = o.propagate(), -1
        while consistent and before < len(refuted):
            before = len(refuted)
            for value in values:
                if consistent and o.is_alive(value):
                    mark = o.mark
                    o.assign(value)
                    assigned = o.mark
                    passed = o.propagate(everything=False)
                    if say and not passed:
                        inner += o.steps_to_failure(assigned)
                    o.undo(mark)
                    if not passed:
                        refuted.append(value)
                        o.discard(value)
                        consistent = o.propagate(everything=False)
        if consistent:
            return None
        if say:
            self.steps = o.steps_to_failure(start)
            self.involved = [c for c in dict.fromkeys([*self.steps, *inner]) if c >= 0]
        return refuted


class RemovedBy(Claim):
    """An algorithm removes the value. This is the slow way, for what no other claim covers."""

    def __init__(self, oracle: Oracle, value: int, algorithm: str, options: Options) -> None:
        super().__init__(oracle, value)
        self.test, self._options = algorithm, options

    def holds(
        self, constraints: Sequence[int], words: Longs, less: Sequence[int] = (), say: bool = False
    ) -> bool:
        o, self.involved = self.oracle, list(constraints)
        o.load(words, less)
        alive = o.problem.alive(o.snapshot())
        o.select(())
        o.propagate()  # Only to look at the clock.
        chosen = tuple(o.constraint(c) for c in sorted(constraints))
        part = replace(o.network.restricted(alive), constraints=chosen)
        result = runner.enforce(part, self.test, self._options, control=o.control)
        if result.status == "stopped":
            raise StoppedError
        return not result.trace.alive()[int(alive[: self.value].sum())]
