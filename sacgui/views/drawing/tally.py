"""What a frame leaves of each variable."""

from enum import IntEnum
from functools import cached_property, lru_cache
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from sacgui.model.domains import Domain
from sacgui.model.network import Network
from sacgui.reports.beyond_ac import BEYOND_AC, STRONGER_RULES
from sacgui.reports.domain_text import short_domain
from sacgui.views.drawing.value_style import ASSUMED, in_domain, named_colour
from sacgui.views.theme import theme
from sacgui.workspace.display.composer import Composer
from sacgui.workspace.display.frame import Frame, ValueState

_MOST_LISTED, _LARGEST_LISTED, _MOST_MARKED = 4, 2000, 4000
_CHUNK = 2**19


class Status(IntEnum):
    """How a variable stands. From GIVEN on, it has one value left."""

    OPEN = 0
    EMPTY = 1
    GIVEN = 2
    DEDUCED = 3
    IMPLIED = 4
    """Fixed only under the current assumption."""
    TESTED = 5
    SOLVED = 6


def _run_edges(states: NDArray[np.uint8], offsets: NDArray[np.int64]) -> NDArray[np.intp]:
    """Where a variable starts or the state changes, and the end. By chunks, which stay in cache."""
    found = []
    for start in range(0, len(states), _CHUNK):
        chunk = states[start : start + _CHUNK]
        edges = np.ones(len(chunk), dtype=bool)
        np.not_equal(chunk[1:], chunk[:-1], out=edges[1:])
        first, end = np.searchsorted(offsets, (start, start + len(chunk)))
        edges[offsets[first:end] - start] = True
        found.append(np.flatnonzero(edges) + start)
    return np.concatenate([*found, [len(states)]])


class Tally:
    """Its public arrays have an entry for each variable.

    The values are read once, and cut into runs: neighbours of one variable in the same state. All
    else is worked out from the runs, which are few even where the domains hold millions of values.
    """

    def __init__(self, network: Network, frame: Frame) -> None:
        self.network, self.frame = network, frame
        offsets, states = network.offsets, frame.states
        self.sizes = np.diff(offsets)
        self._edges = _run_edges(states, offsets)
        self._states = states[self._edges[:-1]]
        self._kept = in_domain(self._states)
        self._first_runs = np.searchsorted(self._edges, offsets)
        self.left = self._by_variable(np.add, np.diff(self._edges) * self._kept)

    def _by_variable(self, how: np.ufunc, runs: NDArray[Any]) -> NDArray[Any]:
        found: NDArray[Any] = np.zeros(len(self.sizes), dtype=runs.dtype)
        filled = self.sizes > 0
        found[filled] = how.reduceat(runs, self._first_runs[:-1][filled], dtype=runs.dtype)
        return found

    def owners(self, values: NDArray[np.intp]) -> NDArray[np.intp]:
        return np.searchsorted(self.network.offsets, values, side="right") - 1

    @cached_property
    def present(self) -> list[int]:
        """The states that some value is in."""
        return list(np.flatnonzero(np.bincount(self._states)).tolist())

    @cached_property
    def marked(self) -> NDArray[np.intp]:
        """The values that must be seen at any zoom: the chosen cause's, or those beyond AC.

        Of too many, only the first of each run; of too many runs, none.
        """
        stronger = not set(STRONGER_RULES).isdisjoint(self.present)
        causes = (self.frame.cause_filter,) if self.frame.cause_filter else BEYOND_AC * stronger
        runs = np.flatnonzero(np.isin(self._states, causes)) if causes else self._edges[:0]
        starts, lengths = self._edges[runs], self._edges[runs + 1] - self._edges[runs]
        if lengths.sum() > _MOST_MARKED:
            return starts if len(runs) <= _MOST_MARKED else starts[:0]
        values: NDArray[np.intp] = np.repeat(starts - lengths.cumsum() + lengths, lengths)
        return values + np.arange(len(values))

    @cached_property
    def only(self) -> NDArray[np.intp]:
        """The number of the one value left, or -1."""
        last = self._by_variable(np.maximum, self._edges[:-1] * self._kept)
        return np.where(self.left == 1, last, -1)

    def extremes(self, all_but: int | None = None) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Where the first and the last value left stand in the domain, or -1.

        With `all_but`, every value counts as left unless it is in that state.
        """
        kept = self._kept if all_but is None else self._states != all_but
        edges, offsets = self._edges, self.network.offsets[:-1]
        first = self._by_variable(np.minimum, np.where(kept, edges[:-1], edges[-1]))
        end = self._by_variable(np.maximum, edges[1:] * kept)
        return np.where(end, first - offsets, -1), np.where(end, end - 1 - offsets, -1)

    @cached_property
    def status(self) -> NDArray[np.intp]:
        single, state = self.left == 1, np.zeros(len(self.sizes), dtype=np.uint8)
        state[single] = self.frame.states[self.only[single]]
        return np.select(
            [
                self.left == 0,
                ~single,
                np.isin(state, ASSUMED),
                self.sizes == 1,
                state == ValueState.SOLUTION,
                np.isin(self.worst, (ValueState.LOST, ValueState.GOING)),
            ],
            [
                Status.EMPTY,
                Status.OPEN,
                Status.TESTED,
                Status.GIVEN,
                Status.SOLVED,
                Status.IMPLIED,
            ],
            Status.DEDUCED,
        )

    @cached_property
    def worst(self) -> NDArray[np.uint8]:
        """The greatest state among the values that have gone, or ALIVE."""
        return self._by_variable(np.maximum, self._states * ~self._kept)

    def states(self, variable: int) -> NDArray[np.uint8]:
        offsets = self.network.offsets
        return self.frame.states[offsets[variable] : offsets[variable + 1]]

    def text(self, variable: int, *, brief: bool = False) -> str:
        """The values left if they are few, their range if it has no hole, or their count."""
        left, domain = int(self.left[variable]), self.network.variables[variable].domain
        if not left:
            return "∅"
        starts, stops = self._kept_runs(variable)
        low, high = domain[int(starts[0])], domain[int(stops[-1]) - 1]
        if left <= 2:
            return ", ".join(map(str, (low, high)[:left]))
        if high - low + 1 == left and not domain.symbols:
            return f"{low}..{high}"
        if left <= _MOST_LISTED and not brief:
            return ", ".join(str(domain[i]) for run in map(range, starts, stops) for i in run)
        return f"{left:,} left" if brief or domain.symbols else f"{left:,} in {low}..{high}"

    def colour(self, variable: int) -> str:
        """That of its one value left, if the value is named after a colour."""
        named = self.network.variables[variable].domain.symbols and self.left[variable] == 1
        return named_colour(self.text(variable)) if named else ""

    def _kept_runs(self, variable: int) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
        """Where they start and stop, as positions in the domain."""
        first, end = self._first_runs[variable : variable + 2]
        runs = first + np.flatnonzero(self._kept[first:end])
        return self._edges[runs] - self._edges[first], self._edges[runs + 1] - self._edges[first]

    def extent(self, variable: int) -> str:
        """The least and the greatest number left. Symbols have no order, and are listed."""
        left, domain = int(self.left[variable]), self.network.variables[variable].domain
        if left <= 2:
            return self.text(variable)
        if domain.symbols:
            return short_domain(domain, in_domain(self.states(variable)))
        starts, stops = self._kept_runs(variable)
        low, high = domain[int(starts[0])], domain[int(stops[-1]) - 1]
        return f"{low}..{high}" + ", with gaps" * (high - low >= left)

    def listed(self, variable: int) -> str:
        """The values left, as ranges. A very large domain is only summed up."""
        if self.sizes[variable] > _LARGEST_LISTED:
            return self.extent(variable)
        return _listed(self.network.variables[variable].domain, self.states(variable).tobytes())


@lru_cache(maxsize=256)
def _listed(domain: Domain, states: bytes) -> str:
    """The same few rows are drawn in frame after frame."""
    return short_domain(domain, in_domain(np.frombuffer(states, dtype=np.uint8)))


_latest: WeakKeyDictionary[Composer, Tally] = WeakKeyDictionary()


def current_tally(composer: Composer) -> Tally:
    """That of the frame on show. The views, the lists and the legend share it."""
    tally = _latest.get(composer)
    if tally is None or tally.frame is not composer.frame:
        tally = _latest[composer] = Tally(composer.network, composer.frame)
    return tally


def status_ink(status: int) -> str:
    """The colour of a variable's last value."""
    colours = theme().colours
    inks = {
        Status.EMPTY: colours.danger,
        Status.DEDUCED: colours.accent,
        Status.IMPLIED: colours.muted,
        Status.SOLVED: colours.success,
    }
    return inks.get(Status(status), colours.text)
