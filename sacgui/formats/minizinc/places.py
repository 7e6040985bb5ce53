"""Reads the compiler's `mzn_path` annotations, which lead from FlatZinc back to the model.

A path is a list of steps from a statement inwards, each like `model.mzn|8|12|9|29|ca|forall`: a
file, the first line and column, the last ones, and what stands there. Paths make up most of the
file, so they are taken out of it.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from sacgui.formats.flatzinc.labels import Place, Statement
from sacgui.formats.minizinc.includes import text_of
from sacgui.model.limits import FILE_BYTES, Budget
from sacgui.model.literals import shorten

_PATH = re.compile(r'::\s*mzn_path\("((?:[^"\\]++|\\.)*+)"\)')
_STEP = re.compile(r"(.*?)\|(\d+)\|(\d+)\|(\d+)\|(\d+)\|(.*)")
_LONGEST_TEXT = 60


class Places:
    """`files` are the user's own, the model first, and the compiler has `read` those or copies.

    Steps in the library are passed over.
    """

    def __init__(self, files: Sequence[Path], read: Sequence[Path]) -> None:
        self._files = files
        self._ranks = {os.path.realpath(file): rank for rank, file in enumerate(read[: len(files)])}
        self._step, self._rank = cache(self._parse_step), cache(self._rank_of)
        self._lines = cache(lambda rank: text_of(files[rank]).decode(errors="replace").split("\n"))
        self.found: dict[int, Place] = {}
        """By line of the FlatZinc."""

    def stripped(self, lines: Iterable[str]) -> str:
        """The FlatZinc without its paths."""
        kept, size = [], Budget(FILE_BYTES)
        for number, line in enumerate(lines, 1):
            parts = _PATH.split(line)
            kept.append("".join(parts[::2]))
            size.spend(len(kept[-1]))
            if place := next(filter(None, map(self._place, parts[1::2])), None):
                self.found[number] = place
        return "".join(kept)

    def _place(self, path: str) -> Place | None:
        steps = list(filter(None, map(self._step, path.split(";"))))
        spans = [span for span in steps if isinstance(span, Statement)]
        if not spans:
            return None
        inner = next(span for span in reversed(spans) if span.rank == spans[0].rank)
        indexes = ", ".join(step for step in steps if isinstance(step, str))
        return Place(spans[0], inner.line, inner.text, indexes)

    def _parse_step(self, step: str) -> Statement | str | None:
        """A piece of the user's text, or the value of one of its loops."""
        match = _STEP.fullmatch(step)
        if not match or (rank := self._rank(match[1])) is None:
            return None
        if match[6] == "ca|lin_exp":  # Its place is that of the sum's first term only.
            return None
        if loop := re.fullmatch(r"(\w+)=(.*)", match[6]):
            return f"{loop[1]} = {loop[2]}"
        line, column, last_line, last_column = map(int, match.groups()[1:5])
        rows = self._lines(rank)[line - 1 : min(last_line, line + _LONGEST_TEXT)]
        if rows and len(rows) > last_line - line:
            rows[-1] = rows[-1][:last_column]
        text = " ".join(row.partition("%")[0] for row in rows)[column - 1 :]
        file = self._files[rank]
        prefix = f"{file.name}, " if rank else ""
        return Statement(rank, line, column, str(file), shorten(text, _LONGEST_TEXT), prefix)

    def _rank_of(self, file: str) -> int | None:
        return self._ranks.get(os.path.realpath(file.replace("\\\\", "\\"))) if file else None
