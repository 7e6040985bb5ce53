"""What a file's name promises. Networks and CNF have one format each, whatever their name."""

import os
from pathlib import Path

from sacgui.formats import compression

XCSP3, CNF = "XCSP3", "DIMACS CNF"

_OWN = {XCSP3: (".xml", ".xcsp", ".xcsp3"), CNF: (".cnf", ".dimacs")}
READABLE = (*_OWN[XCSP3], ".csp", ".col", ".col.b", *sorted(compression.SUFFIXES))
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
