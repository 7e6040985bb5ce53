"""Common rules and objectives, written out for the arrays and parameters that a model has.

They are chosen by shapes and values alone. Each is only a text for the user to take or change.
"""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sacgui.model.network import Array, Network
from sacgui.model.parsing import is_valid_name
from sacgui.model.source.parameters import shape_of

_MOST = 6


class Pattern(NamedTuple):
    title: str
    text: str
    name: str = ""


def rule_patterns(network: Network) -> list[Pattern]:
    """The likeliest first, less those that the model has."""
    used = {item.rule.text for item in network.current_source.rules}
    found = (pattern for writer in _writers(network) for pattern in writer.rules())
    return list(itertools.islice((p for p in found if p.text not in used), _MOST))


def objective_patterns(network: Network) -> list[Pattern]:
    found = (pattern for writer in _writers(network) for pattern in writer.objectives())
    return list(itertools.islice(found, _MOST))


def index_range(network: Network, name: str, dimension: int, *, less: int = 0) -> tuple[str, str]:
    """The first and the last index of an array or a parameter, in terms of its size if typed."""
    if name in network.parameters:
        return "0", f"length({name}{'[0]' * dimension})-{1 + less}"
    span = network.declarations.arrays[name].ranges[dimension]
    typed = network.current_source.declared.get(name)
    if typed and not span.start and not typed.sizes[dimension].isdigit():
        return "0", f"{typed.sizes[dimension]}-{1 + less}"
    return str(span.start), str(span.stop - 1 - less)


def _writers(network: Network) -> Iterator["_Writer"]:
    """The newest array first."""
    for array in reversed(network.arrays):
        first = array.name + "".join(f"[{span.start}]" for span in array.ranges)
        if first in network.index and is_valid_name(array.name):
            yield _Writer(network, array, first)


class _Writer:
    def __init__(self, network: Network, array: Array, first: str) -> None:
        self._network, self._array, self._x = network, array, array.name
        self._all = array.name + "[]" * len(array.shape)
        self._numeric = not network.domain(first).symbols
        self._values = len(network.domain(first))
        letters = itertools.chain("ijk", (f"i{number}" for number in itertools.count(1)))
        free = (name for name in letters if not network.declarations.has(name))
        self._i, self._j, self._k = itertools.islice(free, 3)
        self._shapes = {name: shape_of(value) for name, value in network.parameters.items()}
        timed = self._numeric and not array.starts
        alike = [name for name, shape in self._shapes.items() if timed and shape == array.shape]
        self._machines = [name for name in alike if self._names_machines(name)]
        self._durations = [name for name in alike if name not in self._machines] or alike

    def rules(self) -> Iterator[Pattern]:
        if len(self._array.shape) == 1:
            yield from self._of_list()
        elif len(self._array.shape) == 2:
            yield from self._of_jobs()
            yield from self._of_matrix()

    def objectives(self) -> Iterator[Pattern]:
        x, indexes = self._x, (self._i, self._j)[: len(self._array.shape)]
        for d in self._durations if len(self._array.shape) <= 2 else ():
            at = "".join(f"[{index}]" for index in indexes)
            loops = ", ".join(self._loop(index, n) for n, index in enumerate(indexes))
            text = f"maximum({x}{at} + {d}{at} for {loops})"
            yield Pattern(f"The makespan: the latest end, with durations {d}", text)
        if self._numeric:
            yield Pattern(f"The sum of {x}", f"sum({self._all})")
            yield Pattern(f"The greatest of {x}", f"maximum({self._all})")
        yield Pattern(f"How many different values {x} takes", f"nValues({self._all})")

    def _loop(self, index: str, dimension: int, less: int = 0) -> str:
        first, last = index_range(self._network, self._x, dimension, less=less)
        return f"{index} in {first}..{last}"

    def _names_machines(self, name: str) -> bool:
        """Whether each row of a matrix orders the same few numbers."""
        rows = np.array(self._network.parameters[name])
        if rows.ndim != 2 or len(used := np.unique(rows)) != rows.shape[1]:
            return False
        return bool((np.sort(rows) == used).all())

    def _of_list(self) -> Iterator[Pattern]:
        x, i, j = self._x, self._i, self._j
        span, paired = self._array.ranges[0], False
        for name, shape in self._shapes.items():
            pairs = np.array(self._network.parameters[name]) if shape[1:] == (2,) else None
            if pairs is not None and span.start <= pairs.min() and pairs.max() < span.stop:
                text = f"{x}[{i}] != {x}[{j}] for ({i}, {j}) in {name}"
                yield Pattern(f"Each pair in {name} differs", text, f"{{{i}}} beside {{{j}}}")
                paired = True
        for d in self._durations:
            yield Pattern(f"No two overlap, with durations {d}", f"noOverlap({x}[], {d})")
        yield Pattern(f"All of {x} differ", f"allDifferent({x}[])")
        if self._numeric and self._values == len(span):
            later = f"{j} in {i}+1..{index_range(self._network, x, 0)[1]}"
            text = f"abs({x}[{i}] - {x}[{j}]) != {j} - {i} for {self._loop(i, 0)}, {later}"
            yield Pattern("No two on a diagonal", text, f"diagonal of {{{i}}} and {{{j}}}")
        if self._numeric:
            text = f"{x}[{i}] < {x}[{i}+1] for {self._loop(i, 0, less=1)}"
            yield Pattern(f"Each of {x} is less than the next", text)
        if not paired and len(span) > 2:
            a, b, c = span[:3]
            text = f"{x}[{i}] != {x}[{j}] for ({i}, {j}) in [({a}, {b}), ({b}, {c})]"
            title = "Pairs that you list differ, as neighbours on a map do"
            yield Pattern(title, text, f"{{{i}}} beside {{{j}}}")

    def _of_jobs(self) -> Iterator[Pattern]:
        x, i, j, k = self._x, self._i, self._j, self._k
        at = f"[{i}][{j}]"
        for d in self._durations:
            loops = f"{self._loop(i, 0)}, {self._loop(j, 1, less=1)}"
            text = f"{x}{at} + {d}{at} <= {x}[{i}][{j}+1] for {loops}"
            title = f"In each row, one after another, with durations {d}"
            yield Pattern(title, text, f"job {{{i}}}, after step {{{j}}}")
            others = [name for name, shape in self._shapes.items() if shape == self._array.shape]
            for m in (name for name in self._machines or others if name != d):
                if (np.diff(np.unique(self._network.parameters[m])) > 1).any():
                    continue  # Some machine would have no task.
                tasks = f"for {self._loop(i, 0)}, {self._loop(j, 1)} where {m}{at} = {k}"
                machines = f"{k} in minimum({m})..maximum({m})"
                text = f"noOverlap([{x}{at} {tasks}], [{d}{at} {tasks}]) for {machines}"
                title = (
                    f"No overlap on a machine, with the tasks' machines in {m} and durations in {d}"
                )
                yield Pattern(title, text, f"machine {{{k}}}")

    def _of_matrix(self) -> Iterator[Pattern]:
        x, i, j = self._x, self._i, self._j
        text = f"allDifferent({x}[{i}][]) for {self._loop(i, 0)}"
        yield Pattern(f"All differ in each row of {x}", text, f"row {{{i}}}")
        text = f"allDifferent({x}[][{j}]) for {self._loop(j, 1)}"
        yield Pattern(f"All differ in each column of {x}", text, f"column {{{j}}}")
        side = math.isqrt(self._array.shape[0])
        if side > 1 and self._array.shape == (side * side,) * 2 and not self._array.starts:
            block = "".join(f"[{side}*{n}..{side}*{n}+{side - 1}]" for n in (i, j))
            text = f"allDifferent({x}{block}) for {i} in 0..{side - 1}, {j} in 0..{side - 1}"
            title = f"All differ in each {side} × {side} block of {x}"
            yield Pattern(title, text, f"block {{{i}}}, {{{j}}}")
