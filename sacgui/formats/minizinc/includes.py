"""The files that a MiniZinc model is made of, found without compiling it."""

import os
import re
from pathlib import Path

from sacgui.model.limits import FILE_BYTES

_INCLUDE = re.compile(
    rb'%[^\n]*|/\*.*?(?:\*/|\Z)|\binclude\s*"([^"\n]+)"|"(?:[^"\\\n]|\\.)*+"?', re.DOTALL
)


def included_files(model: Path) -> list[Path]:
    """The user's own, however deep. Those that are not beside their includer are the library's."""
    files = [Path(os.path.normpath(model.absolute()))]
    for file in files:
        for name in filter(None, _INCLUDE.findall(text_of(file))):
            included = Path(os.path.normpath(file.parent / name.decode(errors="replace")))
            if included not in files and os.path.isfile(included):  # noqa: PTH113 It never raises.
                files.append(included)
    return files[1:]


def text_of(file: Path) -> bytes:
    """Empty if it cannot be read. The compiler then says why."""
    try:
        readable = file.is_file() and file.stat().st_size <= FILE_BYTES.most
        return file.read_bytes() if readable else b""
    except OSError:
        return b""
