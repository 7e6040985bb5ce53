"""Pictures of a few domains: a puzzle to work on, or the steps of a reason side by side."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain.playing import ReasonState, owners
from sacgui.model.globals import AllDifferent
from sacgui.model.network import Network
from sacgui.reports.domain_text import short_domain
from sacgui.reports.palette import LIGHT, Palette, blend
from sacgui.reports.templates import render
from sacgui.reports.text import shortened

_WIDTH, _TOP, _GAP, _MARGIN, _LABEL = 760, 34, 14, 8, 18
_MOST_CANDIDATES, _LONGEST_SIDE, _LARGEST_CELL = 16, 16, 54
_LINE, _LETTER, _MOST_ROWS = 19, 6.6, 40
_GOING = "#b3261e"


class _Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float
    fill: str = "none"
    stroke: str = "none"
    thickness: float = 0.7


class _Text(NamedTuple):
    """`y` is its middle."""

    x: float
    y: float
    text: str
    size: float
    ink: str
    anchor: str = "middle"
    bold: bool = False
    struck: bool = False


Shapes = Iterator[_Box | _Text]


def at_rest(alive: NDArray[np.bool_]) -> ReasonState:
    """Some domains, with no step of a reason over them."""
    return ReasonState(alive, alive, [], [], [], set(), [], frozenset(), False)


@dataclass(frozen=True, eq=False)
class DomainPictures:
    """A network that is one small matrix is drawn as a grid, and any other as a list of domains."""

    network: Network
    states: Sequence[tuple[str, ReasonState]]
    """Each with its label."""
    title: str = ""
    caption: str = ""
    across: int = 1
    """How many would fit side by side."""

    def to_svg(self, palette: Palette = LIGHT) -> str:
        width = (_WIDTH - 2 * _MARGIN + _GAP) / self.across - _GAP
        top, shapes = _TOP if self.title else _MARGIN, list[_Box | _Text]()
        for place, (label, state) in enumerate(self.states):
            left = _MARGIN + place * (width + _GAP)
            shapes.append(_Text(left, top + 6, label, 12, palette.text, "start", bold=True))
            panel = _Panel(self.network, state, palette, left, top + _LABEL * bool(label), width)
            shapes += panel.shapes()
        boxes = [shape for shape in shapes if isinstance(shape, _Box)]
        texts = [shape for shape in shapes if isinstance(shape, _Text) and shape.text]
        bottom = max([top, *(b.y + b.height for b in boxes), *(t.y + t.size for t in texts)])
        return render(
            "domains.svg",
            chart=self,
            palette=palette,
            width=_WIDTH,
            height=math.ceil(bottom) + 4,
            boxes=boxes,
            texts=texts,
        )


def is_grid(network: Network) -> bool:
    if len(network.arrays) != 1 or len((array := network.arrays[0]).shape) != 2:
        return False
    whole = (network.cells[array.name] >= 0).sum() == len(network.variables)
    if not whole or max(array.shape) > _LONGEST_SIDE:
        return False
    if np.diff(network.offsets).max(initial=0) > _MOST_CANDIDATES:
        return False
    values = {value for variable in network.variables for value in variable.domain}
    return 0 < len(values) <= _MOST_CANDIDATES and all(len(str(value)) <= 2 for value in values)


class _Panel:
    def __init__(
        self,
        network: Network,
        state: ReasonState,
        palette: Palette,
        left: float,
        top: float,
        width: float,
    ) -> None:
        self._network, self._state, self._palette = network, state, palette
        self._left, self._top, self._width = left, top, width
        self._going, self._supposed = set(state.going), set(state.supposed)
        self._narrowed = set(owners(network, state.going))
        self._faint = blend(palette.background, palette.muted, 0.5)

    def shapes(self) -> Shapes:
        return self._grid() if is_grid(self._network) else self._list()

    def _live(self, x: int) -> list[int]:
        first, end = self._network.offsets[x : x + 2].tolist()
        return list((np.flatnonzero(self._state.alive[first:end]) + first).tolist())

    def _tint(self, x: int) -> str:
        palette, state = self._palette, self._state
        if x not in state.involved:
            return "none"
        return blend(
            palette.background, *((_GOING, 0.13) if state.failing else (palette.under_test, 0.3))
        )

    def _value(self, value: int, x: float, y: float, size: float, dimmed: bool) -> _Text:
        going, text = value in self._going, shortened(str(self._network.value_at(value)[1]), 10)
        ink = _GOING if going else self._faint if dimmed else self._palette.text
        ink = self._palette.series[0] if value in self._supposed else ink
        return _Text(x, y, text, size, ink, bold=going or value in self._supposed, struck=going)

    def _grid(self) -> Shapes:
        network, palette, state = self._network, self._palette, self._state
        array = network.arrays[0]
        cells, axis = (
            network.cells[array.name],
            sorted({a for v in network.variables for a in v.domain}),
        )
        side = min((self._width - 14) / cells.shape[1], _LARGEST_CELL)
        left, top, across = self._left + 14, self._top + 12, math.ceil(math.sqrt(len(axis)))
        for row, index in enumerate(array.ranges[0]):
            yield _Text(left - 3, top + (row + 0.5) * side, str(index), 9, palette.muted, "end")
        for column, index in enumerate(array.ranges[1]):
            yield _Text(left + (column + 0.5) * side, top - 6, str(index), 9, palette.muted)
        corners, slot = {}, side * 0.92 / across
        for row, column in np.argwhere(cells >= 0).tolist():
            x, live = int(cells[row, column]), self._live(int(cells[row, column]))
            corners[x] = cx, cy = left + column * side, top + row * side
            dimmed = bool(state.involved) and x not in state.involved
            yield _Box(cx, cy, side, side, self._tint(x), self._faint)
            for value in live:
                if len(live) == 1:
                    large = self._value(value, cx + side / 2, cy + side / 2, side * 0.62, dimmed)
                    yield large._replace(bold=large.bold or len(network.variables[x].domain) == 1)
                else:
                    down, along = divmod(axis.index(network.value_at(value)[1]), across)
                    at = (
                        cx + side * 0.04 + (along + 0.5) * slot,
                        cy + side * 0.04 + (down + 0.5) * slot,
                    )
                    yield self._value(value, *at, slot * (0.9 if len(axis) < 10 else 0.75), dimmed)
        for constraint in network.constraints:
            if isinstance(constraint, AllDifferent) and len(scope := constraint.scope) > 3:
                xs, ys = zip(*(corners[network.index[name]] for name in scope), strict=True)
                wide, tall = max(xs) - min(xs) + side, max(ys) - min(ys) + side
                if min(wide, tall) > 1.5 * side and round(wide * tall / side**2) == len(scope):
                    yield _Box(min(xs), min(ys), wide, tall, "none", palette.muted, 1.4)
        for x in state.argued:
            yield _Box(*corners[x], side, side, "none", palette.series[0], 1.8)

    def _list(self) -> Shapes:
        """The variables that the step speaks of; or, with no step, all of them."""
        network, state, palette = self._network, self._state, self._palette
        spoken = sorted({*state.argued, *self._narrowed})
        variables = spoken or sorted(state.involved) or range(len(network.variables))
        names = [shortened(network.variables[x].name, 14) for x in variables[:_MOST_ROWS]]
        start = self._left + _LETTER * max(map(len, names), default=0) + 10
        for row, (x, name) in enumerate(zip(variables, names, strict=False)):
            y, ink = self._top + (row + 0.5) * _LINE, palette.muted
            yield _Text(
                start - 8, y, name, 11, palette.series[0] if x in state.argued else ink, "end"
            )
            yield from self._row(x, start, y)
        if (more := len(variables) - len(names)) > 0:
            y = self._top + (len(names) + 0.5) * _LINE
            yield _Text(self._left, y, f"and {more:,} more variables", 11, palette.muted, "start")

    def _row(self, x: int, start: float, y: float) -> Shapes:
        """A box for each value if they fit, or else ranges."""
        network, live, room = self._network, self._live(x), self._left + self._width - start
        widest = max((len(str(network.value_at(value)[1])) for value in live[:60]), default=1)
        if live and len(live) * (wide := _LETTER * min(widest, 10) + 11) <= room:
            for place, value in enumerate(live):
                left = start + place * wide
                yield _Box(left, y - 8, wide - 2, 16, self._tint(x), self._faint)
                yield self._value(value, left + wide / 2 - 1, y, 11, False)
            return
        first, end = network.offsets[x : x + 2].tolist()
        going, domain = (
            np.isin(np.arange(first, end), self._state.going),
            network.variables[x].domain,
        )
        letters = int(room / _LETTER)
        lost = shortened(f"not {short_domain(domain, going)}", letters // 2) if going.any() else ""
        remaining = short_domain(domain, self._state.alive[first:end] & ~going)
        kept = shortened(remaining, letters - len(lost) - 1)
        yield _Text(start, y, kept, 11, self._palette.text, "start")
        yield _Text(start + _LETTER * len(kept) + 8, y, lost, 11, _GOING, "start", bold=True)
