"""Lets one study at a time write in a results folder."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import locket

from sacgui.model.errors import InputError

LOCK_FILE = ".sacgui-lock"
"""It stays, empty. The system holds the lock, and gives it up when the process ends in any way."""

_HALF_WRITTEN = f".*.{'[0-9a-f]' * 8}.tmp"
"""The names that `atomic_write` gives to a file until it is complete."""


@contextmanager
def locked(directory: Path) -> Iterator[None]:
    """Makes the folder, locks it, and deletes what a killed study left half written in it."""
    with ExitStack() as stack:
        try:
            directory.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(error.strerror or str(error), path=str(directory)) from error
        try:
            stack.enter_context(locket.lock_file(str(directory.resolve() / LOCK_FILE), timeout=0))
        except locket.LockError:
            cause = "another study is running in this folder; wait for it, or choose another folder"
            raise InputError(cause, path=str(directory)) from None
        except OSError:
            pass  # Some network drives have no locks. A read-only folder fails at the first write.
        else:
            for leftover in directory.glob(_HALF_WRITTEN):
                with suppress(OSError):
                    leftover.unlink()
        yield
