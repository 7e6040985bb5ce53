"""Runs the compiler of a modelling language."""

import subprocess
import tempfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from sacgui.formats.writing import reason
from sacgui.model.errors import InputError

_POLL_SECONDS = 0.1


class Ended(NamedTuple):
    status: int
    printed: str
    complaint: str
    """What it wrote to standard error."""


def run_program(
    command: Sequence[str],
    checkpoint: Callable[[], object] | None = None,
    folder: Path | None = None,
) -> Ended:
    """`checkpoint` is called while it runs. If that raises, the program is ended.

    Nothing is written to its standard input, which closes when this process ends.
    """
    hidden = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as errors:
        try:
            process = subprocess.Popen(
                command,
                stdin=subprocess.PIPE,
                stdout=out,
                stderr=errors,
                cwd=folder,
                creationflags=hidden,
            )
        except (OSError, ValueError) as error:
            why = reason(error) if isinstance(error, OSError) else str(error)
            raise InputError(f"cannot run {command[0]}: {why}") from None
        with process:
            try:
                while process.poll() is None:
                    with suppress(subprocess.TimeoutExpired):
                        process.wait(_POLL_SECONDS)
                    if checkpoint:
                        checkpoint()
            finally:
                process.kill()
        out.seek(0)
        errors.seek(0)
        printed, complaint = (file.read().decode(errors="replace") for file in (out, errors))
    return Ended(process.returncode, printed, complaint.strip())
