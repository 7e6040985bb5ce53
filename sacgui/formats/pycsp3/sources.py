"""What can be told of a Python model from its text. Nothing here runs it."""

import ast
import os
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from sacgui.formats.minizinc.includes import text_of

_IMPORT = re.compile(rb"^[^#\n]*\b(?:from|import)\b[^#\n]*\bpycsp3\b", re.MULTILINE)
_WRITERS = ("compile", "solve")
"""A file that is named in a call to one of these is the model's output."""


def is_model(path: Path) -> bool:
    """Whether it, or one of the user's modules that it imports, imports pycsp3."""
    if (text := text_of(path)).lstrip().startswith(b"<"):
        return False
    return any(map(_IMPORT.search, [text, *map(text_of, _modules(included_files([path])))]))


def uses_data(model: Path) -> bool:
    files = [model, *_modules(included_files([model]))]
    return any(re.search(rb"\bdata\b", text_of(file)) for file in files)


def included_files(programs: Sequence[Path]) -> list[Path]:
    """The user's modules that they import, however deep, and the files that those name in quotes.

    Both are looked for from the first program's folder, where the model is run.
    """
    files = [Path(os.path.normpath(program.absolute())) for program in programs]
    home = files[0].parent
    for file in files:
        for named in _named(file, home) if file.suffix.lower() == ".py" else ():
            found = Path(os.path.normpath(named))
            if found not in files and os.path.isfile(found):  # noqa: PTH113 It never raises.
                files.append(found)
    return files[len(programs) :]


def _modules(files: list[Path]) -> list[Path]:
    return [file for file in files if file.suffix == ".py"]


def _named(file: Path, home: Path) -> Iterator[Path]:
    try:
        with warnings.catch_warnings(action="ignore"):
            pending: list[ast.AST] = [ast.parse(text_of(file))]
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return  # Running it says what is wrong.
    while pending:
        match node := pending.pop():
            case ast.Import(names):
                for each in names:
                    yield from _module_files(home, each.name)
            case ast.ImportFrom(module, names, level):
                start = file.joinpath(*[".."] * level) if level else home
                for each in names:
                    yield from _module_files(start, f"{module or ''}.{each.name}")
            case ast.Constant(str(text)) if 0 < len(text) < 256 and not Path(text).anchor:
                yield home / text
            case _ if not _writes(node):
                pending += reversed(list(ast.iter_child_nodes(node)))


def _module_files(start: Path, dotted: str) -> Iterator[Path]:
    for part in filter(None, dotted.split(".")):
        yield from (start / f"{part}.py", start / part / "__init__.py")
        start /= part


def _writes(node: ast.AST) -> bool:
    match node:
        case ast.Call(ast.Name("open"), [_, ast.Constant(str(mode)), *_]):
            return "r" not in mode
        case ast.Call(ast.Name(name) | ast.Attribute(attr=name)):
            return name in _WRITERS
    return False
