"""The data and included files of a model that is compiled. They travel with it."""

import hashlib
import os
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Self

from sacgui.formats.files import inputs
from sacgui.model.errors import InputError


@dataclass(frozen=True)
class Input:
    """A file that a model reads."""

    name: str
    """The way to it from the model's folder, with / between the parts."""
    digest: str
    is_data: bool = False
    """Whether it is given to the model, which otherwise names it itself."""
    content: bytes | None = field(default=None, compare=False, repr=False)

    def with_content(self, folder: Path) -> Self:
        return replace(self, content=unchanged(folder / self.name, self.digest, self.name))


def inputs_of(model: Path, data: Sequence[Path]) -> tuple[Input, ...]:
    """The data first. Nothing is compiled or run."""
    home = model.absolute().parent
    return tuple(
        Input(Path(os.path.relpath(file, home)).as_posix(), digest_of(read(file)), n < len(data))
        for n, file in enumerate(inputs(model, data))
    )


@contextmanager
def laid_out(name: str, content: bytes, others: Sequence[Input]) -> Iterator[Path]:
    """A copy of the model, with the others around it as they were. Errors name the originals."""
    above = max((other.name.split("/").count("..") for other in others), default=0)
    with tempfile.TemporaryDirectory(prefix="sacgui-") as root:
        folder = Path(root, *["models"] * above).resolve()
        for file, held in [(name, content), *((other.name, other.content) for other in others)]:
            (folder / file).parent.mkdir(parents=True, exist_ok=True)
            (folder / file).write_bytes(held or b"")
        try:
            yield folder / name
        except InputError as error:
            path = Path(os.path.relpath(error.path or folder / name, folder)).as_posix()
            raise InputError(error.cause, error.line, path) from error


def unchanged(path: Path, digest: str, name: str) -> bytes:
    if digest_of(content := read(path)) != digest:
        raise InputError("the file changed during the study", path=name)
    return content


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(error.strerror or str(error), path=str(path)) from error
