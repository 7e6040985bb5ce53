"""When each task may run and must run, given the values that are left; and what that uses."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.model.errors import InputError
from sacgui.model.expressions import (
    COMPARISONS,
    CONNECTIVES,
    Call,
    Term,
    UndefinedError,
    evaluate,
    variables_of,
)
from sacgui.model.network import Network
from sacgui.model.schedule import Schedule
from sacgui.views.drawing.tally import Tally

Numbers = NDArray[np.float64]
"""NaN stands for what is not known, as when a domain is empty."""
_UNKNOWN = math.nan, math.nan


class Profile(NamedTuple):
    """A step function: `loads[i]` holds from `times[i]` until the next time. The last is 0."""

    times: Numbers
    loads: Numbers

    def at(self, time: float) -> float:
        step = int(np.searchsorted(self.times, time, side="right")) - 1
        return float(self.loads[step]) if step >= 0 else 0.0


def profile(begins: Numbers, ends: Numbers, heights: Numbers) -> Profile:
    """The total height of the intervals that cover each time."""
    kept = (begins < ends) & (np.nan_to_num(heights) != 0)
    times, which = np.unique(np.concatenate([begins[kept], ends[kept]]), return_inverse=True)
    changes = np.bincount(which, np.concatenate([heights[kept], -heights[kept]]), len(times))
    return Profile(times, np.cumsum(changes, dtype=np.float64))


class Timetable:
    """A schedule's terms, laid out once so that their bounds can be read for frame after frame."""

    def __init__(self, network: Network, schedule: Schedule) -> None:
        self.network, self.schedule = network, schedule
        tasks, resources = schedule
        self.terms: dict[Term, int] = {}
        self.starts = self._numbered([task.start for task in tasks])
        self.lengths = self._numbered([task.length for task in tasks])
        self.users = [np.array([use.task for use in r.uses], dtype=np.intp) for r in resources]
        self.heights = [self._numbered([use.height for use in r.uses]) for r in resources]
        self.capacities = self._numbered([r.capacity or 0 for r in resources])
        names = variables_of(self.terms)
        self.slots = {name: slot for slot, name in enumerate(names)}
        self.variables = np.array([network.index[name] for name in names], dtype=np.intp)
        self.start_variables = np.array(
            [network.index[t.start] if isinstance(t.start, str) else -1 for t in tasks], np.intp
        )
        """For each task, the variable that is its start, or -1 for a constant or an expression."""

    def _numbered(self, terms: Sequence[Term]) -> NDArray[np.intp]:
        return np.array([self.terms.setdefault(t, len(self.terms)) for t in terms], dtype=np.intp)

    def declared(self) -> "Windows":
        """Before any value has gone."""
        variables = self.network.variables
        domains = (variables[i].domain for i in self.variables.tolist())
        return Windows(self, [d.bounds if len(d) else _UNKNOWN for d in domains])

    def windows(self, tally: Tally, all_but: int | None = None) -> "Windows":
        """From the values that are left, or from all but those in one state."""
        variables, (first, last) = self.network.variables, tally.extremes(all_but)
        rows = (each[self.variables].tolist() for each in (first, last))
        bounds = [
            (int(codes[low]), int(codes[high])) if low >= 0 else _UNKNOWN
            for i, low, high in zip(self.variables.tolist(), *rows, strict=True)
            for codes in [variables[i].domain.codes]
        ]
        return Windows(self, bounds)


class Windows:
    """Its arrays have an entry for each task.

    A task's *window* runs from its earliest start to its latest end. Its *compulsory part*, from
    its latest start to its earliest end, is the time during which it runs wherever it starts.
    """

    def __init__(self, table: Timetable, bounds: Sequence[tuple[float, float]]) -> None:
        """`bounds` are those of the table's variables."""
        self._table, self._bounds = table, bounds
        found = np.array([self._bounds_of(term) for term in table.terms], dtype=np.float64)
        self._low, self._high = found.reshape(-1, 2).T
        self.earliest_start, self.latest_start = self._low[table.starts], self._high[table.starts]
        self.shortest, self.longest = self._low[table.lengths], self._high[table.lengths]
        self.earliest_end = self.earliest_start + self.shortest
        self.latest_end = self.latest_start + self.longest
        used, sure, possible = np.zeros((3, len(table.starts)), dtype=bool)
        for users, heights in zip(table.users, table.heights, strict=True):
            low, high = self._low[heights], self._high[heights]
            used[users] = True
            sure[users[(low > 0) | (high < 0)]] = True
            possible[users[(low != 0) | (high != 0)]] = True
        self.optional: NDArray[np.bool_] = used & ~sure
        """Whether it may use nothing, like an operation that another machine may do instead."""
        self.absent: NDArray[np.bool_] = used & ~possible

    def span(self) -> tuple[float, float]:
        """From the earliest start to the latest end of all the tasks."""
        times = np.concatenate([self.earliest_start, self.latest_start, self.latest_end])
        times = times[np.isfinite(times)]
        return (float(times.min()), float(times.max())) if len(times) else (0.0, 1.0)

    def capacity(self, resource: int) -> float:
        """The greatest that is left, or NaN."""
        stated = self._table.schedule.resources[resource].capacity is not None
        return float(self._high[self._table.capacities[resource]]) if stated else math.nan

    def running(self, resource: int) -> NDArray[np.intp]:
        """The tasks that are sure to use it, and have a compulsory part."""
        users = self._table.users[resource][self._low[self._table.heights[resource]] > 0]
        found: NDArray[np.intp] = users[self.latest_start[users] < self.earliest_end[users]]
        return found

    def least_use(self, resource: int, among: NDArray[np.bool_] | None = None) -> Profile:
        """What the tasks, or those that are marked, use whichever values they take."""
        heights = self._low[self._table.heights[resource]]
        if among is not None:
            heights = heights * among[self._table.users[resource]]
        return self._use(resource, heights, heights > 0)

    def most_use(self, resource: int) -> Profile:
        """No choice of values uses more."""
        heights = self._high[self._table.heights[resource]]
        return self._use(resource, heights, heights < 0)

    def _use(self, resource: int, heights: Numbers, compulsory: NDArray[np.bool_]) -> Profile:
        users = self._table.users[resource]
        begins = np.where(compulsory, self.latest_start[users], self.earliest_start[users])
        ends = np.where(compulsory, self.earliest_end[users], self.latest_end[users])
        return profile(begins, ends, heights)

    def _bounds_of(self, term: Term) -> tuple[float, float]:
        """Exact once its variables have one value each."""
        if isinstance(term, str):
            return self._bounds[self._table.slots[term]]
        if not isinstance(term, Call):
            return term, term
        known = {name: self._bounds_of(name) for name in variables_of([term])}
        if any(math.isnan(low) for low, _ in known.values()):
            return _UNKNOWN
        if all(low == high for low, high in known.values()):
            try:
                value = float(evaluate(term, {name: int(at[0]) for name, at in known.items()}))
            except (UndefinedError, InputError, OverflowError):
                return _UNKNOWN
            return value, value
        if term.op in COMPARISONS | CONNECTIVES:
            return 0, 1
        return _combined(term.op, list(map(self._bounds_of, term.args)))


def _combined(op: str, parts: list[tuple[float, float]]) -> tuple[float, float]:
    lows, highs = zip(*parts, strict=True)
    if any(map(math.isnan, lows)):
        return _UNKNOWN
    match op:
        case "add":
            return sum(lows), sum(highs)
        case "sub":
            return lows[0] - highs[1], highs[0] - lows[1]
        case "neg":
            return -highs[0], -lows[0]
        case "min":
            return min(lows), min(highs)
        case "max":
            return max(lows), max(highs)
        case "if":
            return min(lows[1:]), max(highs[1:])
        case "mul":
            low, high = 1.0, 1.0
            for part in parts:
                corners = [a * b for a, b in product((low, high), part)]
                low, high = min(corners), max(corners)
            return low, high
    return _UNKNOWN
