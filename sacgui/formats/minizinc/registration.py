"""Describes sacgui to MiniZinc as a solver: a configuration file, and a library beside it."""

from __future__ import annotations

import json
import os
import re
import shlex
import shutil
import sys
from pathlib import Path

from sacgui.formats.minizinc.program import run_minizinc
from sacgui.formats.writing import atomic_write, cannot_write
from sacgui.model.errors import InputError
from sacgui.resources import resource
from sacgui.version import __version__

_CONFIGURATION, _LIBRARY = "sacgui.msc", "sacgui-library"


def write_solver(folder: Path) -> Path:
    """Returns the configuration file, which `minizinc --solver` takes."""
    library, configuration = folder / _LIBRARY, folder / _CONFIGURATION
    text = resource("minizinc", "library.mzn").read_text("utf-8")
    _, *sections = re.split(r"^%% (\S+)\n", text, flags=re.MULTILINE)
    try:
        library.mkdir(parents=True, exist_ok=True)
        for name, section in zip(sections[::2], sections[1::2], strict=True):
            (library / name).write_text(section, "utf-8")
        command = _command(library / "solve")
    except OSError as error:
        raise cannot_write(library, error) from None
    description = {
        "id": "org.sacgui.sacgui",
        "name": "sacgui",
        "description": "Search with singleton arc consistency, for integers and Booleans",
        "version": __version__,
        "mznlib": str(library.absolute()),
        "executable": command,
        "tags": ["cp", "int"],
        "stdFlags": ["-a", "-f", "-i", "-n", "-p", "-r", "-s", "-t", "-v"],
        "supportsFzn": True,
        "needsSolns2Out": True,
    }
    with atomic_write(configuration) as file:
        file.write(json.dumps(description, indent=2, ensure_ascii=False).encode())
    return configuration


def _command(script: Path) -> list[str]:
    """MiniZinc follows symbolic links, which would take Python out of its virtual environment."""
    module = [] if getattr(sys, "frozen", False) else ["-P", "-m", "sacgui"]
    words = [sys.executable, *module, "minizinc"]
    if not Path(sys.executable).is_symlink() or os.name == "nt":
        return words
    script.write_text(f'#!/bin/sh\nexec {shlex.join(words)} "$@"\n', "utf-8")
    script.chmod(0o755)
    return [str(script.absolute())]


def install() -> Path:
    """Registers the solver for this user, in place of any earlier version."""
    uninstall()
    return write_solver(_user_folder())


def uninstall() -> Path | None:
    """Returns the configuration that was removed, if there was one."""
    folder = _user_folder()
    configuration = folder / _CONFIGURATION
    present = configuration.exists()
    try:
        configuration.unlink(missing_ok=True)
        if (folder / _LIBRARY).is_dir():
            shutil.rmtree(folder / _LIBRARY)
    except OSError as error:
        raise cannot_write(configuration, error) from None
    return configuration if present else None


def _user_folder() -> Path:
    answer = run_minizinc(["--config-dirs"])
    for message in answer.messages:
        if folder := message.get("userSolverConfigDir"):
            return Path(folder)
    raise InputError(f"MiniZinc does not say where it looks for solvers. {answer.complaint}")
