"""Writes formulas in the DIMACS CNF format."""

import shutil
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import numpy as np

from sacgui.engine.encodings.clauses import Block
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.size import Size
from sacgui.engine.runtime.memory import amount
from sacgui.model.errors import TooLargeError
from sacgui.model.notation import functional


def write_dimacs(
    encoding: Encoding, file: BinaryIO, progress: Callable[[float], None] = lambda share: None
) -> Size:
    """Stream the formula to a file, with a comment that names each value's variable."""
    encoding.check_size()
    size, network = encoding.size, encoding.network
    file.write(
        _comment(f"sacgui: {encoding.scheme.title} encoding of {network.name or 'a network'}")
    )
    for variable, offset in zip(network.variables, network.offsets.tolist(), strict=False):
        encoding.control.checkpoint()
        numbered = enumerate(variable.domain, start=offset + 1)
        name = functional(variable.name)
        file.writelines(_comment(f"value {n} {name} {functional(a)}") for n, a in numbered)
    file.write(f"p cnf {size.variables} {size.clauses}\n".encode())
    written = 0
    for block in encoding.blocks():
        file.write(block_text(block))
        written += len(block)
        progress(written / (size.literals + size.clauses))
    return size


def check_room(encoding: Encoding, path: Path) -> None:
    """Refuse a formula that is past the limit, or that would fill the disk."""
    encoding.check_size()
    needed = file_bytes(encoding.estimate)
    # A folder that cannot be examined gets its own message when the file is opened.
    with suppress(OSError), encoding.naming_the_remedy():
        if needed > (free := shutil.disk_usage(path.absolute().parent).free):
            raise TooLargeError(
                f"{encoding.description} needs about {amount(needed)}, and the disk of "
                f"{path} has {amount(free)} free."
            )


def file_bytes(size: Size) -> int:
    """About how long the DIMACS file of a formula is."""
    return size.literals * (2 * len(str(size.variables)) + 3) // 2 + 2 * size.clauses


def block_text(block: Block) -> bytes:
    """One clause a line. Each literal is set in a fixed-width cell, whose blanks are dropped."""
    rest = np.abs(block).astype(np.uint32)
    digits = len(str(rest.max(initial=0)))
    cells = np.empty((len(block), digits + 2), dtype=np.uint8)
    cells[:, 0] = (block < 0) * ord("-")
    for column in range(digits, 0, -1):
        higher = rest // 10
        cells[:, column] = (rest - 10 * higher + ord("0")) * ((rest > 0) | (column == digits))
        rest = higher
    cells[:, -1] = np.where(block == 0, ord("\n"), ord(" "))
    return cells.tobytes().translate(None, b"\0")


def _comment(text: str) -> bytes:
    return f"c {' '.join(text.splitlines())}\n".encode(errors="replace")
