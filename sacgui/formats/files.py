"""The one place that opens files. A file's format is told from its content, but for models that
are compiled: those are known by their suffix.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

from sacgui.formats import compression, markup
from sacgui.formats.caveats import with_caveats
from sacgui.formats.decoding import to_utf8
from sacgui.formats.dimacs import (
    ColoursNeededError,
    looks_like_binary_dimacs,
    looks_like_dimacs,
    read_binary_dimacs,
    read_dimacs,
)
from sacgui.formats.saving import other_format
from sacgui.formats.suffixes import check_replaceable, is_minizinc, is_pycsp3
from sacgui.formats.writing import atomic_write, reason
from sacgui.model.builder import NetworkBuilder
from sacgui.model.collector import collector_paused
from sacgui.model.errors import ConsentNeededError, DataNeededError, InputError, TooLargeError
from sacgui.model.limits import FILE_BYTES
from sacgui.model.literals import quoted, shorten
from sacgui.model.network import Network

if TYPE_CHECKING:
    from sacgui.formats.flatzinc.reader import Flat

__all__ = [
    "ColoursNeededError",
    "Data",
    "DataNeededError",
    "Parameters",
    "atomic_write",
    "compressed_write",
    "data_paths",
    "dumps",
    "inputs",
    "load",
    "load_flatzinc",
    "loads",
    "read_text",
    "save",
    "save_minizinc",
]

Parameters: TypeAlias = Mapping[str, Any]
"""Values for a model's parameters: numbers, lists, matrices, or the text of one."""
Data: TypeAlias = str | os.PathLike[str] | Sequence[str | os.PathLike[str]] | None
"""The data file of a model that is compiled, or several."""

_KNOWN = (
    "sacgui reads XCSP3, XCSP 2, AIspace, FlatZinc and DIMACS colouring files, MiniZinc models "
    "whose name ends in .mzn, and .py files that import pycsp3"
)
_FLATZINC = re.compile(
    rb"(?:\s++|%[^\n]*+)*+(?:predicate|var|array|constraint|solve|int|bool|float|set)\b"
)


def load(
    path: str | os.PathLike[str],
    *,
    colours: int | None = None,
    parameters: Parameters | None = None,
    data: Data = None,
    checkpoint: Callable[[], object] | None = None,
    run_code: bool = False,
) -> Network:
    """Reads a network, compressed or not. A DIMACS graph needs the number of `colours`.

    `parameters` are new values for some of the model's own. `data` is for a model that is compiled,
    and so is `checkpoint`, which is called while the compiler runs and may raise to end it.

    A PyCSP3 model is a program. It raises ConsentNeededError unless `run_code` says that the user
    has just asked for it to be run. Nothing that is stored may say so.
    """
    file, data_files = Path(path), data_paths(data)
    try:
        if is_minizinc(file):
            from sacgui.formats.minizinc.compiler import read_minizinc

            return read_minizinc(file, data_files, parameters, checkpoint)
        if is_pycsp3(file):
            if not run_code:
                raise ConsentNeededError("this is a Python program, and was not allowed to run")
            from sacgui.formats.pycsp3.compiler import compile_model

            xcsp3, notices = compile_model(file, data_files, parameters, checkpoint)
            return _read_compiled(xcsp3, file.stem, notices)
        if data_files:
            raise InputError("only a MiniZinc or PyCSP3 model takes a data file")
        plain = compression.plain_name(file)
        plain = plain.with_suffix("") if plain.suffix.lower() == ".b" else plain
        return _read(_contents(file), plain.stem, colours, parameters)
    except InputError as error:
        raise _shown(error, str(path)) from None
    except MemoryError:
        raise TooLargeError(f"{path}: there is not enough memory to read this file") from None


def load_flatzinc(path: str | os.PathLike[str]) -> Flat:
    """For a solver, which must also know what to print."""
    from sacgui.formats.flatzinc.reader import read_flatzinc

    try:
        return read_flatzinc(read_text(path))
    except InputError as error:
        raise _shown(error, str(path)) from None


def data_paths(data: Data) -> tuple[Path, ...]:
    listed = [data] if isinstance(data, str | os.PathLike) else data or ()
    return tuple(map(Path, listed))


def inputs(path: str | os.PathLike[str], data: Data = None) -> list[Path]:
    """The other files that `load` would read, as absolute paths: the data, then what is included.

    Nothing is compiled or run.
    """
    found = [file.absolute() for file in data_paths(data)]
    if is_minizinc(path):
        from sacgui.formats.minizinc.includes import included_files

        found += included_files(Path(path))
    elif is_pycsp3(path):
        from sacgui.formats.pycsp3 import sources

        found += sources.included_files([Path(path), *(f for f in found if f.suffix == ".py")])
    return list(dict.fromkeys(found))


def loads(
    data: bytes | str, *, colours: int | None = None, parameters: Parameters | None = None
) -> Network:
    """Reads a network from a file's contents."""
    if isinstance(data, str):
        # The mark outranks whatever encoding the text declares.
        data = data.removeprefix("\ufeff").encode("utf-8-sig", errors="replace")
    try:
        return _read(data, "", colours, parameters)
    except InputError as error:
        raise _shown(error, None) from None


def read_text(path: str | os.PathLike[str]) -> str:
    """The text of a data file such as a CSV, in whatever encoding a spreadsheet wrote it."""
    try:
        return to_utf8(compression.decompress(_contents(Path(path))), []).decode()
    except InputError as error:
        raise _shown(error, str(path)) from None


def dumps(network: Network) -> bytes:
    """The network as XCSP3."""
    from sacgui.formats.xcsp3.writer import write_xcsp3  # Most runs never write.

    return write_xcsp3(network)


def save(network: Network, path: str | os.PathLike[str]) -> None:
    """Writes XCSP3, compressed if the name ends in .gz, .bz2, .xz or .lzma."""
    check_replaceable(path)
    data = dumps(network)
    with compressed_write(path) as file:
        file.write(data)


def save_minizinc(network: Network, path: str | os.PathLike[str]) -> None:
    """Writes the pruned domains as MiniZinc constraints."""
    from sacgui.formats.minizinc.export import pruning_constraints

    check_replaceable(path, by_export=True)
    with atomic_write(path) as file:
        file.write(pruning_constraints(network))


@contextmanager
def compressed_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """As `atomic_write`, but compressed if the name says so."""
    with atomic_write(path) as file, compression.compressing(file, Path(path).suffix) as packed:
        yield packed


def _shown(error: InputError, path: str | None) -> InputError:
    """The error with its file, and cut short if it quotes an endless name."""
    needed = isinstance(error, ColoursNeededError | ConsentNeededError | DataNeededError)
    kind = type(error) if needed else InputError
    return kind(shorten(error.cause, 300), error.line, error.path or path)


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            FILE_BYTES.check(os.fstat(file.fileno()).st_size)
            return compression.read_limited(file)
    except OSError as error:
        raise InputError(f"cannot read the file: {reason(error)}") from None


@collector_paused()
def _read(raw: bytes, name: str, colours: int | None, parameters: Parameters | None) -> Network:
    network = _parse(raw, name, colours)
    if parameters:
        from sacgui.model.source.parameter_edits import with_parameters

        network = with_parameters(network, parameters)
    return with_caveats(network)


def _read_compiled(xcsp3: bytes, name: str, notices: list[str]) -> Network:
    try:
        network = _read(xcsp3, name, None, None)
    except InputError as error:  # Its line is not one of the model's.
        raise InputError(f"in the XCSP3 that PyCSP3 made of it: {error.cause}") from None
    return replace(network, notices=(*notices, *network.notices))


def _parse(raw: bytes, name: str, colours: int | None) -> Network:
    builder = NetworkBuilder(name)
    data = compression.decompress(raw)
    if looks_like_binary_dimacs(data):
        builder.source = other_format("DIMACS", "its comments and its list of edges")
        return read_binary_dimacs(data, builder, colours)
    data = to_utf8(data, builder.notices)
    start = data[:100_000].lstrip()
    if not start and not data.strip():
        raise InputError("the file is empty")
    if _FLATZINC.match(data):
        from sacgui.formats.flatzinc.reader import read_flatzinc

        return read_flatzinc(data.decode(), name, builder.notices).network
    if looks_like_dimacs(start):
        builder.source = other_format("DIMACS", "its comments and its list of edges")
        return read_dimacs(data, builder, colours)
    if start and not start.startswith(b"<"):
        found = quoted(start[:200].decode(errors="replace"))
        raise InputError(f"this is not a constraint network: it starts with {found}. {_KNOWN}", 1)
    root = markup.parse(data)
    try:
        return _read_xml(root, data, builder)
    finally:
        markup.release(root)


def _read_xml(root: markup.Element, data: bytes, builder: NetworkBuilder) -> Network:
    """Only the reader that the file needs is imported."""
    if root.tag == "CSPIF":
        from sacgui.formats.aispace import read_aispace

        builder.source = other_format("AIspace", "its comments and the types of its constraints")
        return read_aispace(root, builder)
    if root.tag != "instance":
        cause = f"this is not a constraint network: its root is <{root.tag}>. {_KNOWN}"
        raise InputError(cause, markup.line_of(root))
    if any(root.find(path) is not None for path in ("presentation", "domains", "*/variable")):
        from sacgui.formats.xcsp2.reader import read_xcsp2

        lost = "its comments and the names of its domains, relations and predicates"
        builder.source = other_format("XCSP 2", lost)
        return read_xcsp2(root, builder)
    from sacgui.formats.xcsp3.reader import read_xcsp3

    return read_xcsp3(root, data, builder)
