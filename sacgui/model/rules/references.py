"""Looks up a name with its subscripts: an index, a parameter, a variable, a slice or a symbol."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sacgui.model.errors import InputError
from sacgui.model.literals import quoted
from sacgui.model.parsing import Phrase
from sacgui.model.rules import columns
from sacgui.model.rules.columns import Column, Integers, Lists, Numbers, Objects
from sacgui.model.rules.declarations import Declarations, Grid
from sacgui.model.rules.frames import STEPS_IN_PYTHON, Frame

if TYPE_CHECKING:
    from sacgui.model.rules.evaluation import Evaluator

_TRUTH = {"true": 1, "false": 0}


class References:
    def __init__(self, evaluator: Evaluator, declarations: Declarations) -> None:
        self._evaluator = evaluator
        self._work = evaluator.work
        self._declarations = declarations

    def is_list(self, phrase: Phrase, frame: Frame) -> bool:
        if phrase.kind not in ("name", "quoted"):
            return phrase.kind in ("list", "set", "range", "for")
        grid = self._grid(phrase, frame)
        if grid and len(phrase.parts) < len(grid.ranges):
            return True
        return any(part.kind == "all" or self.is_list(part, frame) for part in phrase.parts)

    def sort_of(self, name: Phrase, frame: Frame) -> str:
        """One of "index", "parameter", "variable" (or an array of them) and "symbol"."""
        word, known = str(name.term), self._declarations
        if name.kind == "name" and word in frame.indexes:
            index = frame.indexes[word]
            values = index.values.tolist() if isinstance(index, Objects) else [index]
            return "index" if all(isinstance(v, int | Numbers) for v in values) else "variable"
        if word in known.parameters:
            return "parameter"
        return (
            "variable" if name.parts or word in known.domains or word in known.arrays else "symbol"
        )

    def _grid(self, name: Phrase, frame: Frame) -> Grid | None:
        if name.kind == "name" and name.term in frame.indexes:
            return None
        try:
            return self._declarations.grid(str(name.term))
        except InputError as error:
            raise frame.error(error.cause, name) from None

    def subscripts(self, name: Phrase, frame: Frame) -> list[Phrase]:
        """Those that are left out take all their values."""
        grid = self._grid(name, frame)
        missing = len(grid.ranges) - len(name.parts) if grid else 0
        if missing < 0:
            count = len(name.parts) + missing
            takes = f"{count or 'no'} {'indexes' if count > 1 else 'index'}"
            raise frame.error(f"{name.term} takes {takes}, not {len(name.parts)}", name)
        return [*name.parts, *[name._replace(kind="all", parts=())] * missing]

    def indexes(self, name: Phrase, dimension: int, frame: Frame) -> Lists:
        """The values of one subscript, in each row."""
        subscript, grid = self.subscripts(name, frame)[dimension], self._grid(name, frame)
        if subscript.kind == "all":
            if grid is None:
                raise frame.error(f"there is no array named {quoted(str(name.term))}", name)
            span = grid.ranges[dimension]
            self._work.reserve(frame.size * len(span), name, frame)
            every = np.tile(np.arange(span.start, span.stop), frame.size)
            return Lists(Numbers(every), np.full(frame.size, len(span)))
        if not self.is_list(subscript, frame):
            return columns.as_lists(Numbers(self._evaluator.number(subscript, frame)))
        found = self._evaluator.flat(subscript, frame)
        within = (
            frame if isinstance(found.items, Numbers) else frame.taken(columns.owners(found.counts))
        )
        return Lists(Numbers(self._evaluator.folded(found.items, subscript, within)), found.counts)

    def cells(self, name: Phrase, frame: Frame) -> Lists:
        """The cells that a name with its subscripts selects, in each row."""
        word, grid = str(name.term), self._grid(name, frame)
        if grid is None and not name.parts:
            return columns.as_lists(self._named(name, frame))
        rows = np.arange(frame.size)
        chosen: list[Integers] = []
        for dimension in range(len(self.subscripts(name, frame))):
            lists = self.indexes(name, dimension, frame)
            assert isinstance(lists.items, Numbers)
            if lists.width == 1:
                chosen.append(lists.items.values[rows])
                continue
            counts = lists.counts[rows]
            self._work.reserve(columns.total(counts), name, frame)
            places = columns.positions(counts, columns.starts(lists.counts)[rows])
            chosen = [*(np.repeat(before, counts) for before in chosen), lists.items.values[places]]
            rows = np.repeat(rows, counts)
        counts = np.bincount(rows, minlength=frame.size)

        def cell(i: int) -> str:
            return word + "".join(f"[{index[i]}]" for index in chosen)

        if grid is None:
            # Variables may be named like cells, with no array declared.
            self._work.spend(len(rows) * STEPS_IN_PYTHON, name, frame)
            cells, self._evaluator.regular = list(map(cell, range(len(rows)))), False
            for i in (i for i, each in enumerate(cells) if each not in self._declarations.domains):
                if not any(each.startswith(f"{word}[") for each in self._declarations.domains):
                    raise frame.error(f"there is no array or parameter named {quoted(word)}", name)
                raise frame.error(f"there is no variable named {cell(i)}", name, int(rows[i]))
            return Lists(columns.objects(cells, variables=True), counts)
        places = np.zeros(len(rows), np.int64)
        for index, span in zip(chosen, grid.ranges, strict=True):
            for i in np.flatnonzero((index < span.start) | (index >= span.stop))[:1]:
                extent = word + "".join(f"[{r.start}..{r.stop - 1}]" for r in grid.ranges)
                raise frame.error(f"{cell(i)} lies outside {extent}", name, int(rows[i]))
            places = places * len(span) + (index - span.start)
        self._evaluator.regular &= not grid.mixed
        values = grid.cells[places]
        return Lists(Objects(values, True) if values.dtype == object else Numbers(values), counts)

    def _named(self, name: Phrase, frame: Frame) -> Column:
        word, known = str(name.term), self._declarations
        if name.kind == "name" and word in frame.indexes:
            return columns.computed_column(frame.indexes[word])
        if word in known.domains:
            return Objects(
                np.broadcast_to(np.array(word, dtype=object), frame.size), variables=True
            )
        value = known.symbols.get(word, _TRUTH.get(word.lower()))
        if value is None:
            cause = f"there is no variable, parameter, index or value named {quoted(word)}"
            raise frame.error(cause, name)
        return columns.constant(value, frame.size)

    def gaps(self, cells: Column, name: Phrase, frame: Frame) -> NDArray[np.bool_] | None:
        """Which of the cells of a name are undefined, if any is."""
        grid = self._grid(name, frame)
        if grid is None or grid.complete or not isinstance(cells, Objects):
            return None
        missing = ~cells.values.astype(bool)
        return missing if missing.any() else None

    def refuse_gaps(self, cells: Column, name: Phrase, frame: Frame, by_row: bool = False) -> None:
        if (missing := self.gaps(cells, name, frame)) is not None:
            row = int(np.argmax(missing)) if by_row else None
            raise frame.error(f"a cell of {name.term} that is needed here is undefined", name, row)
