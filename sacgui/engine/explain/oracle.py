"""Answers "does AC fail with only these constraints?" quickly, thousands of times."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain
from typing import TypeAlias

import numpy as np

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.kernel.state import CONSISTENT, DECIDED, STOPPED
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.propagation.steps import Propagation
from sacgui.engine.runtime.context import Run
from sacgui.engine.runtime.control import Control, StoppedError
from sacgui.engine.runtime.trace import Trace
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network

Masks: TypeAlias = dict[int, int]
"""Some values of some variables: for each variable, a bit for each position in its domain."""

_WORK_OF_A_CALL = 15_000
"""What a call from Python costs, in the kernel's units of work."""
_FEW_BLOCKS = 4


class OutOfTimeError(Exception):
    """The time for one reason has run out. Unlike Stop, this leaves an answer."""


def positions(mask: int) -> list[int]:
    first = max((mask & -mask).bit_length() - 1, 0)
    return [i for i, bit in enumerate(reversed(f"{mask >> first:b}"), first) if bit == "1"]


class Oracle:
    """The network is compiled once. Each question enables some of its constraints."""

    def __init__(self, network: Network, control: Control, merge: bool = False) -> None:
        warm_up(control)
        self.network, self.control = network, control
        self._p = Propagation(Run(network, Options(merge=merge), control, Trace(0)))
        self.problem, self._state, self._kernel = self._p.problem, self._p.state, self._p.kernel
        self._state.masked = 1
        self.declared = self.problem.words()
        """The declared domains. Domains go as the kernel's words."""
        self.domains = self._p.domains
        self.offsets = self._p.offsets
        self.deadline = math.inf
        """On the control's clock. A propagation that would start later raises OutOfTimeError."""
        self._first_word: list[int] = self._state.first_word.tolist()
        self._calls = 0
        self._selected: Sequence[int] = ()
        self._enabled = np.zeros(0, dtype=np.int32)
        self._propagators: dict[int, list[int]] = {}
        self._scopes: dict[int, list[int]] = {}

    @property
    def work(self) -> int:
        """A measure of the time spent that is the same on every run."""
        return self._state.work + _WORK_OF_A_CALL * self._calls

    @property
    def mark(self) -> int:
        """The present moment, for `undo` and `steps_to_failure`."""
        return self._state.top

    def all_constraints(self) -> list[int]:
        return [i for i, constraint in enumerate(self.problem.constraints) if constraint]

    def constraint(self, index: int) -> Constraint:
        constraint = self.problem.constraints[index]
        assert constraint
        return constraint

    def scope(self, constraint: int) -> list[int]:
        if constraint not in self._scopes:
            index = self.network.index
            self._scopes[constraint] = [index[name] for name in self.constraint(constraint).scope]
        return self._scopes[constraint]

    def variables(self, constraints: Iterable[int]) -> list[int]:
        return list(dict.fromkeys(chain.from_iterable(map(self.scope, constraints))))

    def variable_of(self, value: int) -> int:
        return self.problem.variable_of(value)

    def mask(self, words: Longs, x: int) -> int:
        return int.from_bytes(words[self._first_word[x] : self._first_word[x + 1]], "little")

    def gone(self, words: Longs, variables: Iterable[int], since: Longs | None = None) -> Masks:
        """What these variables have lost, since they were declared or since other domains."""
        since = self.declared if since is None else since
        return {x: m for x in variables if (m := self.mask(since, x) & ~self.mask(words, x))}

    def numbers(self, masks: Mapping[int, int]) -> list[int]:
        return [self.offsets[x] + i for x, mask in masks.items() for i in positions(mask)]

    def masks(self, values: Iterable[int]) -> Masks:
        found: Masks = {}
        for value in values:
            x = self.variable_of(value)
            found[x] = found.get(x, 0) | 1 << (value - self.offsets[x])
        return found

    def without(self, words: Longs, masks: Mapping[int, int]) -> Longs:
        """A copy of the domains that lacks some values."""
        copy = words.copy()
        for x, mask in masks.items():
            begin, end = self._first_word[x], self._first_word[x + 1]
            left = (self.mask(words, x) & ~mask).to_bytes(8 * (end - begin), "little")
            copy[begin:end] = np.frombuffer(left, dtype=np.int64)
        return copy

    def select(self, constraints: Sequence[int]) -> None:
        """From now on only these are propagated, starting in this order."""
        if constraints != self._selected:
            for c in constraints:
                if c not in self._propagators:
                    self._propagators[c] = self.problem.propagators_of(c).tolist()
            self._state.enabled[self._enabled] = 0
            listed = [p for c in constraints for p in self._propagators[c]]
            self._selected, self._enabled = list(constraints), np.array(listed, dtype=np.int32)
            self._state.enabled[self._enabled] = 1

    def load(self, words: Longs, less: Sequence[int] = ()) -> None:
        """Start again from these domains, none of them empty, less some values."""
        self._kernel.load_domains(self._state, words)
        if less:
            self._kernel.discard_each(self._state, np.array(less, dtype=np.int32), len(less))

    def snapshot(self) -> Longs:
        """The present domains. Helper variables get theirs back, since no reason lists them."""
        words, end = self.declared.copy(), self._first_word[len(self.network.variables)]
        words[:end] = self.domains[:end]
        return words

    def is_alive(self, value: int) -> bool:
        return bool(self._kernel.is_alive(self._state, value))

    def assign(self, value: int) -> None:
        self._kernel.assign(self._state, value)

    def discard(self, value: int) -> None:
        self._kernel.discard(self._state, value)

    def undo(self, mark: int) -> None:
        self._kernel.undo(self._state, mark)

    def propagate(self, everything: bool = True) -> bool:
        """AC on the selected constraints: on all of them, or only from the latest changes."""
        self._calls += 1
        if self.deadline < math.inf and self.control.clock() >= self.deadline:
            raise OutOfTimeError
        if everything:
            self._kernel.schedule_some(self._state, self._enabled, len(self._enabled))
        status = self._kernel.propagate(self._state)
        if status == STOPPED:
            raise StoppedError
        return status == CONSISTENT

    def steps_to_failure(self, mark: int) -> list[int]:
        """The steps since a mark that the failure just met may depend on, in order.

        A step is a constraint that pruned, or the complement `~v` of a value that was discarded.
        """
        s, top = self._state, self._state.top
        words = s.trail_word[mark:top]
        variables, by = s.word_variable[words].tolist(), s.trail_by[mark:top].tolist()
        owners = s.owner[s.trail_by[mark:top]].tolist() if s.propagators else by
        steps: list[int] = []
        relevant, discarded = {s.wiped}, False
        for i in reversed(range(len(by))):
            x = variables[i]
            if by[i] == DECIDED:
                position = (int(s.trail_gone[mark + i]) % 2**64).bit_length() - 1
                position += 64 * (int(words[i]) - self._first_word[x])
                steps.append(~(self.offsets[x] + position))
                discarded = True  # Its own check may have leant on any earlier step.
            elif (discarded or x in relevant) and (not steps or steps[-1] != owners[i]):
                steps.append(owners[i])
                relevant.update(self.scope(owners[i]))
        return steps[::-1]

    def needed_removals(
        self,
        words: Longs,
        gone: Masks,
        suffices: Callable[[Longs, Sequence[int]], bool],
        roughly: bool = False,
    ) -> Masks:
        """A minimal part of `gone` to take from the domains. Earlier variables are preferred.

        `suffices(domains, less)` is asked about some domains, less some more values. `roughly`
        keeps or drops 64 values at a time, for a variable that needs hundreds.
        """

        def with_only(x: int, blocks: list[int]) -> bool:
            return suffices(self.without(words, {**kept, x: sum(blocks)}), ())

        kept = {x: gone[x] for x in self.needed_variables(words, gone, suffices)}
        for x in reversed(kept):
            places = range(0, kept[x].bit_length(), 64)
            blocks = [block for at in places if (block := kept[x] & (2**64 - 1) << at)]
            if blocks[1:]:
                blocks = minimal_subset(blocks, partial(with_only, x))
                kept[x] = sum(blocks)
            for block in () if roughly and len(blocks) > _FEW_BLOCKS else reversed(blocks):
                if block & (block - 1):
                    kept[x] -= block
                    others = partial(suffices, self.without(words, kept))
                    values = minimal_subset(self.numbers({x: block}), others)
                    kept[x] += sum(1 << (value - self.offsets[x]) for value in values)
        return kept

    def needed_variables(
        self, words: Longs, gone: Masks, suffices: Callable[[Longs, Sequence[int]], bool]
    ) -> list[int]:
        """`needed_removals`, taking each variable's removals as one."""
        narrowed = self.without(words, gone)
        cells = {x: range(self._first_word[x], self._first_word[x + 1]) for x in gone}

        def with_only(variables: list[int]) -> bool:
            trial, chosen = words.copy(), [w for x in variables for w in cells[x]]
            trial[chosen] = narrowed[chosen]
            return suffices(trial, ())

        return minimal_subset(list(gone), with_only)
