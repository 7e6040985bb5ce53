"""A picture of the weakest level that removes each value, among those of a comparison."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.catalogue.levels import LEVELS, level_of
from sacgui.engine.runtime.result import Result
from sacgui.experiments.comparison import Comparison
from sacgui.model.network import Network
from sacgui.reports.palette import LIGHT, Palette, text_on
from sacgui.reports.svg import LETTER, WIDTH
from sacgui.reports.templates import render
from sacgui.reports.text import shortened

_MARGIN, _GAP, _ROW, _MOST_ROWS, _MOST_CELLS, _MOST_NAMED = 8, 20, 19, 60, 300, 24
_MORE_COLOURS = ("#8c5a2b", "#9bb52e", "#c21f3a", "#0b6e6e")


class _Cell(NamedTuple):
    x: float
    y: float
    width: float
    level: int
    text: str = ""
    partly: bool = False
    """Whether it also stands for a value that is kept."""


@dataclass(frozen=True)
class LevelMap:
    network: Network
    labels: list[str]
    """From the weakest level up."""
    first: NDArray[np.int16]
    """For each value, the place in `labels` of the first that removes it, or -1."""
    title = "The weakest level that removes each value"
    caption = (
        "A row is a variable, with its values in order. Of two levels that are not comparable, the "
        "one listed first takes a value. Where a cell stands for several values, it shows the "
        "strongest level among them, at half height if one of them is kept."
    )

    def counts(self) -> list[int]:
        """The values of each level, then those that none removes."""
        kept, *counts = np.bincount(self.first + 1, minlength=len(self.labels) + 1).tolist()
        return [*counts, kept]

    def to_svg(self, palette: Palette = LIGHT) -> str:
        counts, hues = self.counts(), (*palette.series, *_MORE_COLOURS)
        used = [level for level in range(len(self.labels)) if counts[level]]
        colours = {level: hues[i % len(hues)] for i, level in enumerate(used)} | {-1: palette.grid}
        legend, x, y = [], float(_MARGIN), 36
        for level in (*range(len(self.labels)), -1):
            label = shortened(self.labels[level], 40) if level >= 0 else "Kept by all"
            text = f"{label}: {counts[level]:,}"
            if x + 30 + LETTER * len(text) > WIDTH:
                x, y = _MARGIN, y + _ROW
            legend.append((x, y, colours.get(level), text))
            x += 30 + LETTER * len(text)
        names, cells, note = self._lay_out(y + 26)
        bottom = max((cell.y for cell in cells), default=y) + _ROW
        return render(
            "levels.svg",
            chart=self,
            title=self.title,
            palette=palette,
            width=WIDTH,
            height=round(bottom + (24 if note else 6)),
            legend=legend,
            names=names,
            cells=cells,
            note=note,
            colours=colours,
            text_on=text_on,
        )

    def _lay_out(self, top: int) -> tuple[list[tuple[float, int, str]], list[_Cell], str]:
        """The variables go down one column after another. If too many, those that lose values."""
        variables, offsets = self.network.variables, self.network.offsets
        largest = max([1, *(len(variable.domain) for variable in variables)])
        margin = 8 + LETTER * min(max((len(v.name) for v in variables), default=0), 18)
        step, room = math.ceil(largest / _MOST_CELLS), WIDTH - 2 * _MARGIN
        size, named = min(12.0, (room - margin) / math.ceil(largest / step)), False
        if largest <= _MOST_NAMED:
            needed = 8 + LETTER * max((len(str(a)) for v in variables for a in v.domain), default=1)
            if named := margin + max(needed, 20) * largest <= room:
                size = max(needed, 20)
        panel = margin + size * math.ceil(largest / step) + _GAP
        columns, shown, note = max(int((room + _GAP) // panel), 1), range(len(variables)), ""
        listed = list(shown)
        if len(listed) > columns * _MOST_ROWS:
            losers = [
                x for x in shown if self.first[offsets[x] : offsets[x + 1]].max(initial=-1) >= 0
            ]
            listed = losers[: columns * _MOST_ROWS]
            which = "Those" if listed == losers else f"The first {len(listed):,}"
            note = (
                f"{len(losers):,} of {len(variables):,} variables lose values. {which} are shown."
            )
        rows = max(math.ceil(len(listed) / columns), min(len(listed), 5))
        names, cells = [], list[_Cell]()
        for place, x in enumerate(listed):
            left, y = _MARGIN + place // rows * panel + margin, top + place % rows * _ROW
            names.append((left - 6, y, shortened(variables[x].name, 18)))
            levels = self.first[offsets[x] : offsets[x + 1]]
            if named:
                texts = enumerate(map(str, variables[x].domain))
                cells += (_Cell(left + a * size, y, size - 1, int(levels[a]), t) for a, t in texts)
            else:
                for a, length, level, partly in _runs(levels, step):
                    cells.append(_Cell(left + a * size, y, length * size, level, partly=partly))
        return names, cells, note


def level_map(comparison: Comparison) -> LevelMap:
    """Algorithms of one level go together. Others take their place by how much they remove."""
    results: dict[str, Result] = {}
    others = []
    for entry in comparison.entries:
        if isinstance(entry.result, Result) and entry.finished:
            if level := level_of(entry.method.entry):
                results.setdefault(level, entry.result)
            else:
                others.append((entry.method.title, entry.result))
    ordered = [(level, results[level]) for level in LEVELS if level in results]
    for title, result in others:
        more = (i for i, (_, other) in enumerate(ordered) if other.removed > result.removed)
        ordered.insert(next(more, len(ordered)), (title, result))
    first = np.full(comparison.network.value_count, -1, dtype=np.int16)
    for place, (_, result) in reversed(list(enumerate(ordered))):
        first[result.trace.log["value"]] = place
    return LevelMap(comparison.network, [label for label, _ in ordered], first)


def _runs(levels: NDArray[np.int16], step: int) -> Iterator[tuple[int, int, int, bool]]:
    """Each run of like cells of `step` values: its start, length and level, and `_Cell.partly`."""
    if len(levels):
        starts = np.arange(0, len(levels), step)
        cells = np.maximum.reduceat(levels, starts)
        partly = (np.minimum.reduceat(levels, starts) < 0) & (cells >= 0)
        changes = np.flatnonzero(np.diff(2 * cells + partly)) + 1
        for start, end in pairwise([0, *changes.tolist(), len(cells)]):
            yield start, end - start, int(cells[start]), bool(partly[start])
