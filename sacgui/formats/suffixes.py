"""What a file's name promises. Networks and CNF have one format each, whatever their name."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from sacgui.formats import compression
from sacgui.model.errors import InputError

XCSP3, CNF = "XCSP3", "DIMACS CNF"
MINIZINC_DATA = (".dzn", ".json")
MINIZINC_EXPORT_MARK = "% The values that sacgui left."
"""The first line of a .mzn file that sacgui wrote, and so may write again."""

_OWN = {XCSP3: (".xml", ".xcsp", ".xcsp3"), CNF: (".cnf", ".dimacs")}
READABLE = (
    *_OWN[XCSP3],
    ".csp",
    ".col",
    ".col.b",
    ".mzn",
    ".fzn",
    ".py",
    *sorted(compression.SUFFIXES),
)
"""What the names of networks usually end in, for a file dialog's filter."""
_KNOWN = frozenset(
    (
        *(suffix for suffixes in _OWN.values() for suffix in suffixes),
        *(".pdf", ".html", ".htm", ".tex", ".md", ".doc", ".docx"),
        *(".png", ".svg", ".jpg", ".jpeg", ".gif", ".eps", ".dot", ".graphml"),
        *(".csv", ".tsv", ".xls", ".xlsx", ".json", ".jsonl", ".toml", ".yaml", ".yml"),
        *(".zip", ".tar", ".tgz", ".7z", ".zst", ".rar"),
        *(".py", ".mzn", ".fzn", ".dzn", ".lp", ".mps", ".opb", ".smt2", ".wcsp"),
        *(".col", ".wcnf", ".drup", ".drat"),
    )
)


def broken_promise(path: str | os.PathLike[str], content: str) -> str:
    """A notice if the name suggests another format than `content`, and otherwise nothing."""
    suffix = compression.plain_name(Path(path)).suffix
    if suffix.lower() not in _KNOWN or suffix.lower() in _OWN[content]:
        return ""
    return f"{path} holds {content}, although its name says {suffix}. Use {_OWN[content][0]}."


def is_minizinc(path: str | os.PathLike[str]) -> bool:
    return Path(path).suffix.lower() == ".mzn"


def is_pycsp3(path: str | os.PathLike[str]) -> bool:
    """Whether it is a Python file that imports pycsp3. It is read, but not run."""
    if Path(path).suffix.lower() != ".py":
        return False
    from sacgui.formats.pycsp3.sources import is_model

    return is_model(Path(path))


def is_compiled(path: str | os.PathLike[str]) -> bool:
    return is_minizinc(path) or is_pycsp3(path)


def check_replaceable(path: str | os.PathLike[str], *, by_export: bool = False) -> None:
    """Nothing replaces a model that is compiled, or MiniZinc's data: we could not write it back.

    Only an export of pruned domains may replace an earlier one.
    """
    if is_pycsp3(path) or is_pycsp3(os.path.realpath(path)):
        cause = "this is a PyCSP3 model, which sacgui never replaces. Choose another name"
        raise InputError(cause, path=str(path))
    names = (compression.plain_name(Path(name)) for name in (path, os.path.realpath(path)))
    if not any(name.suffix.lower() in (".mzn", ".fzn", ".dzn") for name in names):
        return
    if not os.path.isfile(path):  # noqa: PTH113 It never raises.
        return
    mark = MINIZINC_EXPORT_MARK.encode()
    with suppress(OSError), Path(path).open("rb") as file:
        start = file.read(len(mark))
        if not start or (by_export and start == mark):
            return
    cause = "this is a file of MiniZinc's, which sacgui never replaces. Choose another name"
    raise InputError(cause, path=str(path))


def data_apart(paths: Sequence[Path]) -> tuple[list[Path], list[Path]]:
    """The networks, and the data files that came with them if they are just one MiniZinc model."""
    data = [path for path in paths if path.suffix in MINIZINC_DATA]
    rest = [path for path in paths if path not in data]
    return (rest, data) if len(rest) == 1 and is_minizinc(rest[0]) else (list(paths), [])
