"""Works out which values the indexes of `for` take, and which of those `where` keeps."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from sacgui.model.limits import RULE_STEPS, TERMS, Limit
from sacgui.model.parsing import Phrase
from sacgui.model.rules import columns
from sacgui.model.rules.columns import Column, Integers, Lists, Numbers
from sacgui.model.rules.frames import Frame

if TYPE_CHECKING:
    from sacgui.model.rules.evaluation import Evaluator

_ROWS_AT_ONCE = 250_000


class Loops:
    def __init__(self, evaluator: Evaluator) -> None:
        self._evaluator = evaluator
        self._work = evaluator.work
        self.empty: list[Phrase] = []
        """The loops and filters that left nothing."""

    def within(self, tree: Phrase, frame: Frame, limit: Limit) -> tuple[Frame, Integers]:
        """The frame within a `for`, and for each of its rows the outer row that it came from."""
        outer, pending = np.arange(frame.size), list(tree.parts[1:])
        while pending:
            clause, filters = pending.pop(0), []
            while pending and pending[0].kind == "where":
                filters.append(pending.pop(0))
            before = frame.size
            if clause.kind == "where":
                frame, rows = self._filtered([clause, *filters], frame)
            else:
                frame, rows = self._loop(clause, filters, frame, TERMS if pending else limit)
            if before and not frame.size:
                self.empty.append(clause)
            outer = outer[rows]
        return frame, outer

    def _loop(
        self, loop: Phrase, filters: list[Phrase], frame: Frame, limit: Limit
    ) -> tuple[Frame, Integers]:
        *names, source = loop.parts
        items: list[Column] = []
        if source.kind == "range" and len(names) == 1:
            firsts, counts = self._evaluator.bounds(source, frame)
        else:
            lists = (
                self._evaluator.flat(source, frame)
                if len(names) == 1
                else self._evaluator.rows(source, frame)
            )
            items = self._unpacked(lists.items, len(names), source, frame)
            firsts, counts = columns.starts(lists.counts), lists.counts
            self._evaluator.regular &= all(isinstance(item, Numbers) for item in items)
        total = columns.total(counts)
        self._work.check(RULE_STEPS if filters else limit, total, loop, frame)
        self._work.spend(total * (2 + len(frame.indexes)), loop, frame)
        ends, offsets = np.cumsum(counts), firsts - columns.starts(counts)

        def inner(rows: Integers, places: Integers) -> Frame:
            values = [columns.taken(item, places) for item in items] or [Numbers(places)]
            bound = {str(name.term): value for name, value in zip(names, values, strict=True)}
            return Frame(frame.rule, len(rows), {**frame.taken(rows).indexes, **bound})

        if not filters:
            rows = columns.owners(counts)
            return inner(rows, columns.positions(counts, firsts)), rows
        # In pieces, so that memory follows what is kept, and too many are noticed early.
        kept_rows, kept_places, kept = [], [], 0
        for first in range(0, total or 1, _ROWS_AT_ONCE):
            last = min(first + _ROWS_AT_ONCE, total)
            rows = np.searchsorted(ends, np.arange(first, last), side="right")
            places = np.arange(first, last) + offsets[rows]
            passed = self._filtered(filters, inner(rows, places))[1]
            rows, places = rows[passed], places[passed]
            kept_rows.append(rows)
            kept_places.append(places)
            self._work.check(limit, kept := kept + len(rows), loop, frame)
        rows = np.concatenate(kept_rows)
        return inner(rows, np.concatenate(kept_places)), rows

    def _unpacked(self, items: Column, count: int, source: Phrase, frame: Frame) -> list[Column]:
        """The values of each index of a loop such as `(a, b) in edges`."""
        if count == 1 or not isinstance(items, Lists):
            return [items] * count
        if (items.counts != count).any():
            raise frame.error(f"each row must have {count} values, one for each index", source)
        firsts = columns.starts(items.counts)
        return [columns.taken(items.items, firsts + i) for i in range(count)]

    def _filtered(self, filters: list[Phrase], frame: Frame) -> tuple[Frame, Integers]:
        rows = np.arange(frame.size)
        for clause in filters:
            passed = np.flatnonzero(self._evaluator.number(clause.parts[0], frame))
            frame, rows = frame.taken(passed), rows[passed]
        return frame, rows
