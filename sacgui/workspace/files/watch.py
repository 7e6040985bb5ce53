"""Notices when another program changes, replaces or deletes the open file or its inputs."""

import hashlib
import os
from dataclasses import dataclass, replace
from enum import Enum, auto
from pathlib import Path
from typing import Self

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from sacgui.formats.files import Parameters, inputs
from sacgui.formats.suffixes import is_pycsp3
from sacgui.model.limits import FILE_BYTES
from sacgui.model.network import Network
from sacgui.workspace.editing.document import Document
from sacgui.workspace.worker import Worker

ABSENT = "absent"
"""Stands for the checksum of a file that is not there."""
_UNREADABLE = "unreadable"
_Status = tuple[tuple[int, ...], ...]
_DELAY_MS = 250
"""Editors save in several steps, and the file may be empty or missing in between."""


def checksum(path: Path) -> str:
    """Of the file's contents: a new date alone is no change. A pipe is not read."""
    try:
        if not path.exists():
            return ABSENT
        if not path.is_file() or path.stat().st_size > FILE_BYTES.most:
            return "no network"
        digest = hashlib.sha256()
        with path.open("rb") as file:
            while chunk := file.read(1 << 20):
                digest.update(chunk)
        return digest.hexdigest()
    except OSError:
        return _UNREADABLE


class FileState(Enum):
    UNCHANGED = auto()
    CHANGED = auto()
    DELETED = auto()


@dataclass(frozen=True)
class OpenFile:
    """The file that the network came from, as this window last read or wrote it."""

    path: Path
    checksum: str
    colours: int | None = None
    """For a graph to colour, the number that the user gave."""
    saved: bool = False
    """Whether this window wrote it."""
    data: tuple[Path, ...] = ()
    """For a model that is compiled, its data files."""
    parameters: Parameters | None = None
    """For a model that is compiled, the values that the user gave."""
    inputs: tuple[tuple[Path, str], ...] = ()
    """Its data and included files, each with its checksum."""
    is_program: bool = False

    @property
    def checksums(self) -> dict[Path, str]:
        return {self.path: self.checksum, **dict(self.inputs)}

    def as_it_is_now(self) -> Self:
        """Call this before reading, so that a change made during the reading is noticed."""
        return replace(
            self,
            checksum=checksum(self.path),
            saved=False,
            inputs=tuple((file, checksum(file)) for file in inputs(self.path, self.data)),
            is_program=is_pycsp3(self.path),
        )

    def state(self, now: str) -> FileState:
        if now in (self.checksum, _UNREADABLE):  # Then saving says why it fails.
            return FileState.UNCHANGED
        return FileState.DELETED if now == ABSENT else FileState.CHANGED


class FileWatch(QObject):
    changed = Signal()
    """`state` is new, or the file has been changed once more."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.file: OpenFile | None = None
        self._seen: dict[Path, str] = {}
        self._paused = False
        self._saved: Network | None = None
        """The network that the file held when it was deleted."""
        self.worker = Worker(self)
        self._watcher = QFileSystemWatcher(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.look)
        self._watcher.fileChanged.connect(self._file_changed)
        self._watcher.directoryChanged.connect(self._folder_changed)
        self._status: _Status = ()
        document.opened.connect(lambda: self.follow(None))

    @property
    def state(self) -> FileState:
        """As it was at the last look."""
        if self.file and self._seen[self.file.path] == ABSENT != self.file.checksum:
            return FileState.DELETED
        return FileState.CHANGED if self.changed_files else FileState.UNCHANGED

    @property
    def changed_files(self) -> list[Path]:
        """Of the file and its inputs, those that differed at the last look."""
        read = self.file.checksums if self.file else {}
        return [path for path, then in read.items() if self._seen[path] not in (then, _UNREADABLE)]

    def follow(self, file: OpenFile | None) -> None:
        self.worker.cancel()
        self.file, self._seen, self._saved = file, file.checksums if file else {}, None
        self._status = ()
        self._subscribe()
        self.changed.emit()
        self.look()

    def look(self) -> None:
        """Compare the file with what was read. Some network drives announce no changes."""
        if self.file and not self._paused and (status := self._status_now()) != self._status:
            paths = list(self._seen)
            self._subscribe()
            self.worker.cancel()
            self.worker.start(
                lambda _: {path: checksum(path) for path in paths},
                lambda now: self._saw(now, status),
            )

    def is_as_opened(self, path: Path) -> bool:
        """Whether `path` is the open file, and this window has never saved over it."""
        return self.file is not None and not self.file.saved and same_file(path, self.file.path)

    def state_before_saving(self, path: Path) -> FileState:
        """What another program has done to `path`, looked up now, if it is the open file."""
        if self.file is None or self._paused or not same_file(path, self.file.path):
            return FileState.UNCHANGED
        return self.file.state(checksum(path))

    def pause(self) -> None:
        """For this window's own saving, which is not another program's change."""
        self._paused = True
        self.worker.cancel()

    def resume(self) -> None:
        self._paused = False
        self.look()

    def _file_changed(self) -> None:
        self._status = ()
        self._timer.start()

    def _folder_changed(self) -> None:
        if self._status_now() != self._status:
            self._timer.start()

    def _status_now(self) -> _Status:
        return tuple(map(_status, self._seen))

    def _subscribe(self) -> None:
        """A file that is replaced by another drops out of the watcher, so its folder is in too."""
        if watched := self._watcher.files() + self._watcher.directories():
            self._watcher.removePaths(watched)
        places = ((path, path.parent, Path(os.path.realpath(path)).parent) for path in self._seen)
        if existing := sorted(filter(os.path.exists, {str(p) for each in places for p in each})):
            self._watcher.addPaths(existing)

    def _saw(self, now: dict[Path, str], status: _Status) -> None:
        self._status = status
        if now == self._seen:
            return
        self._seen, history = now, self._document.history
        # While the file is gone, the window has the only copy, so closing has to ask.
        if self.state is FileState.DELETED:
            self._saved = self._document.network if history.isClean() else None
            history.resetClean()
        elif self.state is FileState.UNCHANGED and self._saved is self._document.network:
            history.setClean()
        self.changed.emit()


def same_file(a: Path, b: Path) -> bool:
    try:
        return a.samefile(b)
    except OSError:
        return os.path.realpath(a) == os.path.realpath(b)


def _status(path: Path) -> tuple[int, ...]:
    """While this stays the same, the file need not be read again."""
    try:
        found = path.stat()
    except OSError:
        return (0,)
    return found.st_ino, found.st_size, found.st_mtime_ns, found.st_ctime_ns
