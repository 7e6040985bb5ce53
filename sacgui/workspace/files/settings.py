"""What the window remembers between starts."""

import json
import os
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import platformdirs
from PySide6.QtCore import QByteArray

from sacgui.formats.files import atomic_write
from sacgui.model.errors import InputError

VERSION = 1
RECENT_FILES = 8

T = TypeVar("T")


def state_folder() -> Path:
    """Where settings and unsaved work are kept."""
    return Path(os.environ.get("SACGUI_HOME") or platformdirs.user_config_path("sacgui", False))


class Settings:
    """A JSON file, read again before each write so that two copies keep each other's changes.

    A damaged file counts as empty. One from a newer version is ignored and left as it is.
    """

    def __init__(self) -> None:
        self._path = state_folder() / "settings.json"
        self.notice = ""
        """Why the file was ignored, if it was."""
        self._writable = True
        self._values = self._read()

    def get(self, key: str, default: T) -> T:
        """The stored value, if it has the type of the default."""
        value: T = self._values.get(key, default)
        return value if type(value) is type(default) else default

    def get_bytes(self, key: str) -> QByteArray:
        """A state of Qt's that was stored in hexadecimal."""
        return QByteArray.fromHex(self.get(key, "").encode(errors="replace"))

    def set(self, key: str, value: object) -> None:
        self.update({key: value})

    def update(self, values: dict[str, Any]) -> None:
        self._values = {**self._values, **self._read(), **values, "version": VERSION}
        if self._writable:
            # Failing to remember a preference is no reason to interrupt the user.
            with suppress(OSError, InputError):
                self._path.parent.mkdir(parents=True, exist_ok=True)
                with atomic_write(self._path) as file:
                    file.write(json.dumps(self._values, indent=1).encode())

    def recent_files(self) -> list[Path]:
        names: list[object] = self.get("recent", [])
        return [Path(name) for name in names if isinstance(name, str)][:RECENT_FILES]

    def add_recent_file(self, path: Path) -> None:
        """File dialogs then start in its folder."""
        self._values |= self._read()
        paths = dict.fromkeys([path.absolute(), *self.recent_files()])
        recent = list(map(str, paths))[:RECENT_FILES]
        self.update({"recent": recent, "folder": str(path.absolute().parent)})

    def _read(self) -> dict[str, Any]:
        try:
            values: dict[str, Any] = json.loads(self._path.read_bytes())
            if values["version"] <= VERSION:
                return values
            self._writable = False
            self.notice = "The settings were saved by a newer sacgui, so this one ignores them."
        except OSError:
            pass
        except (ValueError, TypeError, KeyError, RecursionError):
            self.notice = "The settings file was damaged, so the defaults are back."
        return {}
