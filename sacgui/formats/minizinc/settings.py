"""Gives parameters the values of `--set`, in place of any that the model or its data give.

MiniZinc refuses a second value, so it is handed copies of the files with the first blanked out.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from sacgui.formats.minizinc.includes import text_of
from sacgui.model.errors import InputError
from sacgui.model.literals import quoted

_IDENTIFIER = re.compile(r"[A-Za-z_]\w*", re.ASCII)
_NOT_CODE = re.compile(r'%[^\n]*|/\*.*?(?:\*/|\Z)|"(?:[^"\\\n]|\\.)*+"', re.DOTALL)
_ASSIGNED = re.compile(r"\s*+(?!constraint\b)([^=]*?:\s*+)??(\w++)\s*+(?:::[^=]*+)?(=)(?!=)")


def identifier(name: str) -> str:
    """A name as a model must write it."""
    return name if _IDENTIFIER.fullmatch(name) else f"'{name}'"


def assignments(parameters: Mapping[str, Any], types: Mapping[str, Any]) -> str:
    """A data file, with a line for each parameter."""
    for name in parameters:
        if name not in types:
            raise InputError(f"the model has no parameter named {quoted(str(name))}")
    return "".join(
        f"{identifier(name)} = {_literal(value, types[name].get('dim', 0))};\n"
        for name, value in parameters.items()
    )


def copies_without(names: Collection[str], files: Sequence[Path], folder: Path) -> list[Path]:
    """The copies keep the layout of the files, and every line and column stays in its place."""
    copies = []
    for file in files:
        copy = folder.joinpath(*Path(os.path.normpath(file.absolute())).parts[1:])
        text = text_of(file).decode(errors="surrogateescape")
        text = _json_without(names, text) if file.suffix == ".json" else _without(names, text)
        if text == "{}":  # MiniZinc takes no empty object.
            copy, text = copy.with_name(f"{copy.name}.dzn"), ""
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(text.encode(errors="surrogateescape"))
        copies.append(copy)
    return copies


def _json_without(names: Collection[str], text: str) -> str:
    with suppress(ValueError, RecursionError):  # The compiler says what is wrong.
        if isinstance(data := json.loads(text), dict) and not data.keys().isdisjoint(names):
            return json.dumps({k: v for k, v in data.items() if k not in names}, ensure_ascii=False)
    return text


def _without(names: Collection[str], text: str) -> str:
    code = _NOT_CODE.sub(lambda match: _blank(match[0]), text)
    for start, end in _statements(code):
        if (match := _ASSIGNED.match(code, start, end)) and match[2] in names:
            first, last = (match.start(3), end) if match[1] else (match.start(2), end + 1)
            text = text[:first] + _blank(text[first:last]) + text[last:]
    return text


def _statements(code: str) -> Iterator[tuple[int, int]]:
    start = depth = 0
    for match in re.finditer(r"[;{}]", code):
        depth += (match[0] == "{") - (match[0] == "}")
        if match[0] == ";" and not depth:
            yield start, match.start()
            start = match.end()
    yield start, len(code)


def _blank(text: str) -> str:
    return re.sub(r"[^\n]", " ", text)


def _literal(value: Any, dimensions: int) -> str:
    """Text is MiniZinc's own, but for the bare lists and CSV matrices that `--set` takes."""
    if isinstance(value, str):
        rows = [row.strip() for row in re.split(r"[;\n]", value) if row.strip()]
        if not dimensions or not re.fullmatch(r"[\d\s,;+-]*", value):
            return " ".join(value.split("\n"))
        rows = [", ".join(row.replace(",", " ").split()) for row in rows]
        return f"[{', '.join(rows)}]" if dimensions == 1 else f"[| {' | '.join(rows)} |]"
    if isinstance(value, range) and value.step == 1 and not dimensions:
        return f"{value.start}..{value.stop - 1}"
    if isinstance(value, set | frozenset):
        return f"{{{', '.join(_literal(member, 0) for member in sorted(value))}}}"
    if isinstance(value, list | tuple | range | np.ndarray):
        cells = np.array(value, dtype=object)
        ranges = "".join(f"1..{size}, " for size in cells.shape)
        return f"array{cells.ndim}d({ranges}[{', '.join(_literal(c, 0) for c in cells.ravel())}])"
    return str(value).lower()
