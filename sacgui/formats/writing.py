"""Writes a file whole or not at all, and keeps its owner, permissions and hard links.

The new contents go to a draft first. Usually the draft then takes the file's name, in one step.
Where that would make it a different file to its other users, the draft is copied into it instead.
"""

from __future__ import annotations

import errno
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from sacgui.model.errors import InputError


def reason(error: OSError) -> str:
    """The system's words, to follow a colon."""
    if isinstance(error, PermissionError) and error.filename and Path(error.filename).is_dir():
        return "is a directory"  # Windows says that there is no permission.
    return (error.strerror or str(error)).lower()


@contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file whose contents reach `path` only once they are wholly written."""
    try:
        given = Path(path)
        if given.exists() and not given.is_file():
            # A pipe or a device must be written to, not replaced. A folder fails here.
            with given.open("wb") as device:
                yield device
            return
        target = Path(os.path.realpath(given))
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot write the file: it is read-only", path=str(path))
        draft, file = _new_draft(target)
        try:
            with file:
                can_replace = draft.parent == target.parent and _made_like(target, draft)
                yield file
                _flush(file)
            if not (can_replace and _renamed(draft, target)):
                _copy_into(target, draft)
        except _DamagedError as error:
            cause = f"cannot write the file: {error}. Its new contents are in {draft}"
            raise InputError(cause, path=str(path)) from None
        except BaseException:
            draft.unlink(missing_ok=True)
            raise
        draft.unlink(missing_ok=True)
    except OSError as error:
        raise cannot_write(path, error) from None


def cannot_write(path: str | os.PathLike[str], error: OSError) -> InputError:
    cause = reason(error)
    if isinstance(error, FileNotFoundError) and not os.path.isdir(Path(path).parent):  # noqa: PTH112
        cause = "its folder does not exist"
    elif sys.platform == "win32" and error.errno in (errno.ENOENT, errno.EINVAL):
        cause = 'its name is too long, or holds one of < > : " | ? *'
    return InputError(f"cannot write the file: {cause}", path=str(path))


class _DamagedError(Exception):
    """A copy failed, and so did putting the old contents back."""


def _new_draft(target: Path) -> tuple[Path, BinaryIO]:
    """Beside the file, or among the temporary files if only the file itself may be written."""
    exists = target.exists()

    def created(path: Path) -> tuple[Path, BinaryIO]:
        # Nobody else may read the draft of a file that could be private.
        mode = 0o600 if exists else 0o666
        return path, open(path, "xb", opener=lambda name, flags: os.open(name, flags, mode))

    name = f".{target.name[:40]}.{os.urandom(4).hex()}.tmp"
    try:
        return created(target.with_name(name))
    except PermissionError:
        if not exists:
            raise
        import tempfile  # Here and below, since most commands write nothing.

        return created(Path(tempfile.gettempdir(), name))


def _made_like(target: Path, draft: Path) -> bool:
    """Gives the draft the file's owner and permissions. Says whether it can stand for the file."""
    try:
        old, new = target.stat(), draft.stat()
    except FileNotFoundError:
        return True
    if old.st_nlink > 1:
        return False
    if (old.st_uid, old.st_gid) != (new.st_uid, new.st_gid):
        try:
            os.chown(draft, old.st_uid, old.st_gid)
        except OSError:
            return False
    with suppress(OSError):  # Some disks have no permissions.
        shutil.copystat(target, draft)  # With extended attributes, which hold access lists.
        os.utime(draft)
    return True


def _renamed(draft: Path, target: Path) -> bool:
    try:
        draft.replace(target)
    except OSError:
        # The file is a mount point, or on Windows another program has it open.
        if not target.is_file():
            raise
        return False
    return True


def _copy_into(target: Path, draft: Path) -> None:
    """If this fails, the old contents are put back. If the process is killed, the draft stays."""
    import tempfile

    with tempfile.TemporaryFile(dir=draft.parent) as old, draft.open("rb") as new:
        with target.open("r+b") as file:
            shutil.copyfileobj(file, old)
        try:
            _overwrite(target, new)
        except BaseException:
            try:
                old.seek(0)
                _overwrite(target, old)
            except OSError as error:
                raise _DamagedError(reason(error)) from None
            raise


def _overwrite(target: Path, source: BinaryIO) -> None:
    # Cutting it last keeps the room on the disk that the old contents would need.
    with target.open("r+b") as file:
        shutil.copyfileobj(source, file)
        file.truncate()
        _flush(file)


def _flush(file: BinaryIO) -> None:
    file.flush()
    os.fsync(file.fileno())
