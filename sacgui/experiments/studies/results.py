"""The rows of a study, and the file that they are appended to."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from sacgui.model.errors import InputError

RESULTS_VERSION = 1
RESULTS_FILE = "results.jsonl"
UNFINISHED = ("timeout", "memory", "crashed", "error")


@dataclass(frozen=True)
class Row:
    """What one job gave."""

    key: str
    """Stands for the instance's content, the method and its options."""
    instance: str
    method: str
    status: str
    """The outcome's status, or one of UNFINISHED."""
    second_limit: float
    megabyte_limit: int
    sacgui: str
    machine: str
    side_by_side: int = 1
    """How many jobs were allowed to run at once on that machine."""
    checksum: str = ""
    exact: bool = True
    message: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    objective: list[int] = field(default_factory=list)
    """When optimising, the best value found: one number, or one for each lexicographic term."""
    maximised: bool = False

    @property
    def finished(self) -> bool:
        return self.status not in UNFINISHED


_TYPES: dict[Any, Any] = {float: int | float, dict[str, float]: dict, list[int]: list}


class ResultsFile:
    """A header line, then a line of JSON for each row. A later row replaces one with its key."""

    def __init__(self, directory: Path) -> None:
        self.path = directory / RESULTS_FILE

    def read(self) -> dict[str, Row]:
        with self._reporting():
            lines = self.path.read_bytes().split(b"\n") if self.path.exists() else [b""]
        partial_line = (
            lines.pop()
        )  # What follows the last newline was cut short by an interruption.
        if lines or not _HEADER.startswith(partial_line):
            self._check_header(lines[0] if lines else b"")
        rows = (self._row(line, number) for number, line in enumerate(lines[1:], 2) if line.strip())
        return {row.key: row for row in rows}

    def open(self) -> None:
        """Makes the file, or drops an incomplete last line. Call `read` first, which checks it."""
        with self._reporting():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self.path.open("a+b") as file:
                file.seek(0)
                whole = file.read().rfind(b"\n") + 1
                file.truncate(whole)
                file.write(b"" if whole else _HEADER)

    def append(self, row: Row) -> None:
        fields = asdict(row)
        if not row.objective:  # Earlier releases can then read the row.
            del fields["objective"], fields["maximised"]
        with self._reporting(), self.path.open("ab") as file:
            file.write(json.dumps(fields).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())

    def _check_header(self, line: bytes) -> None:
        try:
            version = json.loads(line)["sacgui_results"]
        except (ValueError, KeyError, TypeError):
            cause = "this is not a file of sacgui results; choose another folder"
            raise InputError(cause, 1, str(self.path)) from None
        if version != RESULTS_VERSION:
            cause = f"these results have version {version}; this sacgui reads {RESULTS_VERSION}"
            raise InputError(cause, 1, str(self.path))

    def _row(self, line: bytes, number: int) -> Row:
        try:
            row = Row(**json.loads(line))
            typed = all(
                isinstance(getattr(row, name), _TYPES.get(kind) or kind)
                for name, kind in Row.__annotations__.items()
            )
            typed = typed and all(type(term) is int for term in row.objective)
            if typed and all(0 <= figure < 1e100 for figure in row.figures.values()):
                return row
        except (ValueError, TypeError):
            pass
        cause = "this row is damaged; delete the line to run its job again"
        raise InputError(cause, number, str(self.path))

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise InputError(error.strerror or str(error), path=str(self.path)) from error


_HEADER = json.dumps({"sacgui_results": RESULTS_VERSION}).encode() + b"\n"
