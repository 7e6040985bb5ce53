"""Keeps a copy of unsaved work, so that the next start can offer it back after a crash."""

import json
import uuid
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from sacgui.engine.runtime.control import Control
from sacgui.formats.files import atomic_write, dumps, loads
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.workspace.editing.document import Document
from sacgui.workspace.files.crash_trace import CrashTrace, read_crash_trace
from sacgui.workspace.files.settings import state_folder
from sacgui.workspace.files.watch import FileWatch, checksum
from sacgui.workspace.worker import Worker

VERSION = 1
_DELAY_MS = 400


class Draft:
    """A file of unsaved work: a line of JSON, then XCSP3. A running copy locks its own.

    The trace of a crash lies beside it. Either may exist without the other.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        self.trace_path = path.with_suffix(".trace")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Stale only once its process is gone.

    def claim(self) -> bool:
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, work: "Recovered") -> None:
        network, title, origin, known = work
        path = origin and str(origin)
        header = {"version": VERSION, "title": title, "path": path, "checksum": known}
        try:
            with atomic_write(self.path) as file:
                file.write(json.dumps(header).encode() + b"\n" + dumps(network))
        except InputError as error:
            raise InputError(f"unsaved work cannot be kept safe from a crash: {error}") from error

    def header(self) -> tuple[str, Path | None]:
        """The title of the work, and the file that it came from."""
        try:
            with self.path.open("rb") as file:
                header = json.loads(file.readline())
            if header["version"] > VERSION:
                raise InputError("this unsaved work needs a newer sacgui", path=str(self.path))
            return str(header["title"]), header["path"] and Path(header["path"])
        except (OSError, ValueError, TypeError, KeyError):
            raise InputError("this unsaved work is damaged", path=str(self.path)) from None

    def read(self) -> "Recovered":
        title, origin = self.header()
        first, _, text = self.path.read_bytes().partition(b"\n")
        known = str(json.loads(first).get("checksum", ""))
        # An older release kept no checksum, so the dates have to tell if the file has changed.
        if origin and not known and not _is_newer(origin, self.path):
            known = checksum(origin)
        return Recovered(loads(text), title, origin, known)

    def erase(self) -> None:
        with suppress(OSError):
            self.path.unlink(missing_ok=True)

    def discard(self) -> None:
        """Erase the trace as well."""
        self.erase()
        with suppress(OSError):
            self.trace_path.unlink(missing_ok=True)

    def crash_trace(self) -> str:
        return read_crash_trace(self.trace_path)


class Recovered(NamedTuple):
    network: Network
    title: str
    origin: Path | None
    checksum: str
    """Of the file `origin`, as it was when the window last read or wrote it."""


def _is_newer(file: Path, other: Path) -> bool:
    try:
        return file.stat().st_mtime > other.stat().st_mtime
    except OSError:
        return False


class Recovery(QObject):
    """Writes the document's draft shortly after each edit, and erases it once all is saved."""

    def __init__(self, document: Document, watch: FileWatch) -> None:
        super().__init__(document)
        self._document, self._watch = document, watch
        self._folder = state_folder() / "recovery"
        self._draft = Draft(self._folder / f"{uuid.uuid4().hex}.draft")
        self._warned = False
        self._trace: CrashTrace | None = None
        self.worker = Worker(self)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._update)
        for signal in (document.changed, document.moved, document.state_changed):
            signal.connect(self._schedule)

    def trace_crashes(self, heading: str) -> None:
        """Leave a trace beside the draft if the process crashes. One window in a process may."""
        self._trace = CrashTrace(heading)
        if self._draft.claim():
            self._trace.write_to(self._draft.trace_path)

    def abandoned(self) -> list[Draft]:
        """The drafts with work or a crash's trace that no running copy holds, newest first."""
        found = []
        with suppress(OSError):
            files = [*self._folder.glob("*.draft"), *self._folder.glob("*.trace")]
            files.sort(key=lambda file: -file.stat().st_mtime)
            for draft in map(Draft, dict.fromkeys(file.with_suffix(".draft") for file in files)):
                if draft.claim():
                    if draft.path.exists() or draft.crash_trace():
                        found.append(draft)
                    else:
                        draft.discard()
                    draft.release()
        return found

    def take_over(self, draft: Draft) -> None:
        """Go on in a draft that has been restored."""
        old, self._draft = self._draft, draft
        if self._trace:
            self._trace.write_to(draft.trace_path)
        self.worker.start(lambda _: old.discard(), lambda _: old.release())

    def close(self) -> None:
        """For a clean exit, when the user has saved the work or given it up."""
        self._timer.stop()
        self.worker.shutdown()
        if self._trace:
            self._trace.close()
        self._draft.discard()
        self._draft.release()

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _update(self) -> None:
        if self.worker.busy:
            self._timer.start()
        elif self._document.modified:
            self._draft.claim()
            document, file = self._document, self._watch.file
            known = file.checksum if file else ""
            work = Recovered(document.to_save(), document.title, document.path, known)
            self.worker.start(partial(self._write, self._draft, work), lambda _: None)
        else:
            self._draft.erase()

    def _write(self, draft: Draft, work: Recovered, _: Control) -> None:
        try:
            draft.write(work)
        except InputError:
            if not self._warned:
                self._warned = True
                raise
