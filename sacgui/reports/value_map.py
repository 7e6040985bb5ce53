"""A picture of what a run did to every value, in the window's colours."""

import math
from collections import defaultdict
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.model.network import Network
from sacgui.reports.beyond_ac import BEYOND_AC, STRONGER_RULES
from sacgui.reports.palette import LIGHT, Palette, text_on
from sacgui.reports.templates import render
from sacgui.reports.text import shortened

_WIDTH, _TOP, _MARGIN, _GAP = 760, 38, 8, 14
_HEIGHT, _LINE = 420, 17
"""The most that the rows take together, and the most that one takes."""
_LETTER, _LEAST_CELL = 6.0, 12
_MOST_ROWS, _ROWS_IN_COLUMN, _MOST_COLUMNS = 1200, 120, 4
_MOST_DOTS, _DOT = 600, 7


class _Layout(NamedTuple):
    """Rows one under another, in columns side by side."""

    columns: int
    rows: int
    """In each column."""
    label_width: float
    cell_width: float
    """0 if the values are too many to write. A row is then a bar, shared among its values."""

    @property
    def line(self) -> float:
        return min(_LINE, _HEIGHT / self.rows)

    @property
    def bar_width(self) -> float:
        return (_WIDTH - 2 * _MARGIN + _GAP) / self.columns - _GAP - self.label_width

    def corner(self, row: int) -> tuple[float, float]:
        column, place = divmod(row, self.rows)
        left = _MARGIN + self.label_width + column * (self.bar_width + self.label_width + _GAP)
        return left, _TOP + place * self.line


@dataclass(frozen=True, eq=False)
class ValueMap:
    """A row for each variable. Of very many variables, several share a row."""

    network: Network
    causes: NDArray[np.uint8]
    title: str = "What became of each value"

    @property
    def caption(self) -> str:
        together = self._together
        whose = "one variable" if together == 1 else f"{together:,} variables"
        text = f"A row has the values of {whose}, in order. Dark values are left."
        return text + " Dots mark the removals beyond AC." * bool(self._dots(self._layout()))

    def to_svg(self, palette: Palette = LIGHT) -> str:
        layout = self._layout()
        bottom = _TOP + layout.rows * layout.line
        legend = self._legend(bottom + 22)
        return render(
            "values.svg",
            chart=self,
            palette=palette,
            width=_WIDTH,
            height=round(legend[-1][3] + 12 if legend else bottom),
            layout=layout,
            labels=self._labels(layout),
            cells=self._cells(layout) if layout.cell_width else [],
            bars={} if layout.cell_width else self._bars(layout),
            dots=self._dots(layout),
            legend=legend,
            stronger=STRONGER_RULES,
            text_on=text_on,
        )

    @property
    def _together(self) -> int:
        return max(1, math.ceil(len(self.network.variables) / _MOST_ROWS))

    @property
    def _edges(self) -> NDArray[np.int64]:
        """The number of each row's first value, and then the number of values."""
        return np.append(self.network.offsets[: -1 : self._together], self.network.value_count)

    def _layout(self) -> _Layout:
        variables, count = self.network.variables, max(len(self._edges) - 1, 1)
        label = _LETTER * min(max((len(v.name) for v in variables), default=0), 14) + 6
        columns = math.ceil(count * _LINE / _HEIGHT)
        written = _Layout(columns, math.ceil(count / columns), label, 0)
        if (room := written.bar_width / np.diff(self._edges).max(initial=1)) >= _LEAST_CELL:
            widest = max((len(str(value)) for v in variables for value in v.domain), default=1)
            if room >= (needed := _LETTER * min(widest, 10) + 6):
                return written._replace(cell_width=min(room, needed + 12))
        columns = min(math.ceil(count / _ROWS_IN_COLUMN), _MOST_COLUMNS)
        return _Layout(columns, math.ceil(count / columns), label, 0)

    def _labels(self, layout: _Layout) -> list[tuple[str, float, float]]:
        """As many as there is room for."""
        names = [variable.name for variable in self.network.variables[:: self._together]]
        step = next(n for n in (1, 2, 5, 10, 20) if n * layout.line >= 11)
        return [
            (shortened(name, 14), *layout.corner(row))
            for row, name in enumerate(names)
            if row % layout.rows % step == 0
        ]

    def _cells(self, layout: _Layout) -> list[tuple[str, Cause, float, float]]:
        cells, causes = [], map(Cause, self.causes.tolist())
        for row, variable in enumerate(self.network.variables):
            x, y = layout.corner(row)
            for column, value in enumerate(variable.domain):
                text = shortened(str(value), 10)
                cells.append((text, next(causes), x + column * layout.cell_width, y))
        return cells

    def _bars(self, layout: _Layout) -> dict[Cause, str]:
        """For each cause, an SVG path. A row of more values than pixels shows a sample."""
        paths, edges = defaultdict(list), self._edges.tolist()
        height = layout.line * (0.8 if layout.line > 3 else 1)
        for row, (first, end) in enumerate(pairwise(edges)):
            if count := min(end - first, int(layout.bar_width)):
                shown = self.causes[first + np.arange(count) * (end - first) // count]
                starts = [0, *(np.flatnonzero(shown[1:] != shown[:-1]) + 1).tolist()]
                (x, y), unit = layout.corner(row), layout.bar_width / count
                for start, stop in zip(starts, [*starts[1:], count], strict=True):
                    left, right = x + start * unit, x + stop * unit
                    box = f"M{left:.1f} {y:.1f}H{right:.1f}V{y + height:.1f}H{left:.1f}z"
                    paths[Cause(shown[start])].append(box)
        return {cause: "".join(boxes) for cause, boxes in paths.items()}

    def _dots(self, layout: _Layout) -> list[tuple[Cause, int, int]]:
        """One in each place at most, and none if they would hide the rest."""
        if layout.cell_width or not np.isin(self.causes, STRONGER_RULES).any():
            return []
        edges, values = self._edges, np.flatnonzero(np.isin(self.causes, BEYOND_AC))
        rows = np.searchsorted(edges, values, side="right") - 1
        small = (np.diff(edges)[rows] * _DOT > layout.bar_width) | (layout.line < _DOT)
        values, rows = values[small], rows[small]
        across = (values - edges[rows] + 0.5) / np.diff(edges)[rows] * layout.bar_width
        corners = np.array([layout.corner(row) for row in range(len(edges) - 1)])[rows]
        xs, ys = corners[:, 0] + across, corners[:, 1] + layout.line * 0.4
        causes = self.causes[values]
        kept = np.unique((xs // 3 * 1000 + ys // 3) * len(Cause) + causes, return_index=True)[1]
        if len(kept) > _MOST_DOTS:
            return []
        dots = [(Cause(causes[i]), round(xs[i]), round(ys[i])) for i in kept.tolist()]
        return sorted(dots, key=lambda dot: dot[0] in STRONGER_RULES)

    def _legend(self, y: float) -> list[tuple[str, Cause, float, float]]:
        entries, x = [], float(_MARGIN)
        for cause in Cause:
            if number := np.count_nonzero(self.causes == np.uint8(cause)):
                text = f"{CAUSE_LABELS[cause]}: {number:,}"
                if x + (width := 30 + 6.8 * len(text)) > _WIDTH:
                    x, y = _MARGIN, y + 20
                entries.append((text, cause, x, y))
                x += width
        return entries
