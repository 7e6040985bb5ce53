"""What is lost when Save, which writes XCSP3, replaces a file of another format."""

import re
from pathlib import Path

from sacgui.formats import compression
from sacgui.formats.decoding import to_utf8
from sacgui.formats.dimacs import looks_like_binary_dimacs, looks_like_dimacs
from sacgui.model.errors import SacguiError

_MOST_BYTES = 20_000_000
_XCSP2 = "an XCSP 2 file", "its comments and the names of its domains, relations and predicates"
_AISPACE = "an AIspace file", "its comments and AIspace's own kinds of constraint"
_DIMACS = "a DIMACS graph", "its comments and the choice of how many colours to use"


def is_plain_xcsp3(path: Path) -> bool:
    """Whether Save may write to the file without asking for a name."""
    start = _text(_contents(path))
    return start.lstrip().startswith(b"<") and _is_xcsp3(start)


def loss_by_replacing(path: Path) -> str:
    """A warning if the file holds a network in another format, and otherwise nothing."""
    try:
        data = compression.decompress(_contents(path))
    except SacguiError:
        return ""
    text = _text(data)
    if looks_like_binary_dimacs(data) or looks_like_dimacs(text[:100_000].lstrip()):
        kind, lost = _DIMACS
    elif b"<CSPIF" in text:
        kind, lost = _AISPACE
    elif b"<instance" in text and re.search(rb"<(presentation|domains|variable)[\s/>]", text):
        kind, lost = _XCSP2
    else:
        return ""
    return (
        f"{path.name} is {kind}, and sacgui writes XCSP3. Replacing it loses {lost}, and programs "
        "that need its format will no longer read it. Another name keeps both files."
    )


def _is_xcsp3(text: bytes) -> bool:
    return bool(re.search(rb"<instance[^>]*format\s*=\s*.XCSP3", text))


def _contents(path: Path) -> bytes:
    """The start of the file. A pipe is not read, as that would use it up."""
    try:
        if path.is_file():
            with path.open("rb") as file:
                return file.read(_MOST_BYTES)
    except OSError:
        pass
    return b""


def _text(data: bytes) -> bytes:
    """As UTF-8 and without comments, which may quote anything."""
    try:
        return re.sub(rb"<!--.*?(-->|\Z)", b"", to_utf8(data, [])[:1_000_000], flags=re.DOTALL)
    except SacguiError:
        return b""
