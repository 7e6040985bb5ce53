"""Finds and runs the user's `minizinc`."""

from __future__ import annotations

import json
import os
import shutil
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from sacgui.formats.programs import run_program
from sacgui.model.errors import InputError

SETTING = "SACGUI_MINIZINC"
_HOW_TO_INSTALL = (
    "this needs MiniZinc, and the program minizinc was not found. Install it from "
    "https://www.minizinc.org, or with `apt install minizinc` or `brew install minizinc`. If it is "
    f"not on your PATH, set {SETTING} to the program's path"
)


class Answer(NamedTuple):
    succeeded: bool
    messages: list[dict[str, Any]]
    """The JSON objects that it printed."""
    complaint: str
    """What it wrote to standard error."""


def find_minizinc() -> str:
    """The bundle with the IDE does not put itself on the PATH, so its usual places are tried."""
    if chosen := os.environ.get(SETTING):
        if found := shutil.which(chosen):
            return found
        raise InputError(f"{SETTING} is {chosen}, which is not a program")
    usual = {
        "darwin": "/Applications/MiniZincIDE.app/Contents/Resources",
        "win32": str(Path(os.environ.get("PROGRAMFILES", "C:/Program Files"), "MiniZinc")),
    }.get(sys.platform, "/snap/bin")
    if found := shutil.which("minizinc") or shutil.which("minizinc", path=usual):
        return found
    raise InputError(_HOW_TO_INSTALL)


def run_minizinc(
    arguments: Sequence[str], checkpoint: Callable[[], object] | None = None
) -> Answer:
    """`checkpoint` is called while it runs. If that raises, the program is ended."""
    ended = run_program([find_minizinc(), *arguments], checkpoint)
    return Answer(ended.status == 0, _objects(ended.printed), ended.complaint)


def _objects(text: str) -> list[dict[str, Any]]:
    """Each starts a line. A model's own `trace` may print anything between them."""
    decoder, found, at = json.JSONDecoder(strict=False), [], 0
    text = f"\n{text}"
    while (at := text.find("\n{", at) + 1) > 0:
        with suppress(ValueError):
            message, at = decoder.raw_decode(text, at)
            found.append(message)
    return found
