"""Opens, saves and exports files, off the GUI thread."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from sacgui.engine.runtime.control import Control
from sacgui.formats.files import (
    ColoursNeededError,
    Data,
    DataNeededError,
    Parameters,
    data_paths,
    load,
    save,
)
from sacgui.formats.suffixes import is_compiled
from sacgui.model.errors import ConsentNeededError
from sacgui.model.network import Network
from sacgui.workspace.editing.document import Document
from sacgui.workspace.editing.edits import Reload
from sacgui.workspace.files.recovery import Draft, Recovered, Recovery
from sacgui.workspace.files.replacing import is_plain_xcsp3
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.files.watch import FileWatch, OpenFile, checksum
from sacgui.workspace.worker import Worker


class Storage(QObject):
    """A failure leaves the document as it was, and is told by the `failed` of a worker."""

    loaded = Signal(object)
    """A file has been read. Call the argument to put it in the document's place."""
    colours_needed = Signal(Path)
    data_needed = Signal(Path, object, object)
    """For this model with these parameters. The error says what is missing."""
    consent_needed = Signal(Path, object, object)
    """To run this Python model with these data. If the user agrees, call the third with data."""
    written = Signal(Path)

    def __init__(self, document: Document, recovery: Recovery, watch: FileWatch) -> None:
        super().__init__(document)
        self._document, self._recovery, self.watch = document, recovery, watch
        self.reader, self.writer = Worker(self), Worker(self)
        self.writer.busy_changed.connect(lambda busy: None if busy else watch.resume())
        self.reading = ""
        """The name of the file last asked for."""

    def open(
        self,
        path: Path,
        colours: int | None = None,
        parameters: Parameters | None = None,
        *,
        data: Data = None,
        example: bool = False,
        run_code: bool = False,
    ) -> None:
        """With `parameters`, an XCSP3 network differs from its file, and counts as modified."""
        given = tuple(file.absolute() for file in data_paths(data))

        def consented(data: Data) -> None:
            self.open(path, colours, parameters, data=data, run_code=True)

        def read(control: Control) -> Callable[[], None]:
            kept = parameters if is_compiled(path) else None
            file = OpenFile(
                path.absolute(), "", colours, data=given, parameters=kept
            ).as_it_is_now()
            began = time.perf_counter()
            try:
                network = _load(replace(file, path=path, parameters=parameters), control, run_code)
            except ColoursNeededError:
                return partial(self.colours_needed.emit, path)
            except ConsentNeededError:
                return partial(self.consent_needed.emit, path, given, consented)
            except DataNeededError as error:
                return partial(self.data_needed.emit, path, parameters, error)
            seconds = time.perf_counter() - began
            # Save writes XCSP3, so it must not replace a file of another format unasked.
            own = path.absolute() if not example and is_plain_xcsp3(path) else None
            modified = bool(parameters) and not kept
            show = partial(self._show, network, own, seconds, None if example else file, modified)
            return partial(self.loaded.emit, show)

        self.reader.cancel()
        self.reading = path.name
        self.reader.start(read, lambda announce: announce())

    def reload(
        self,
        then: Callable[[], object] = lambda: None,
        *,
        data: Data = None,
        run_code: bool = False,
    ) -> None:
        """Read the open file again, and `then` go on. `data` replaces the data that it had.

        This is an edit, so Undo brings back what the window had.
        """
        document, known = self._document, self.watch.file
        if known is None:
            return
        opening, given = document.openings, known.data if data is None else data_paths(data)

        def consented(data: Data) -> None:
            if self.watch.file is known:
                self.reload(then, data=data, run_code=True)

        def read(control: Control) -> Callable[[], None]:
            file = replace(known, data=given).as_it_is_now()
            try:
                network = _load(file, control, run_code)
            except ConsentNeededError:
                return partial(self.consent_needed.emit, file.path, given, consented)
            return partial(show, file, network, is_plain_xcsp3(file.path))

        def show(file: OpenFile, network: Network, ours: bool) -> None:
            if document.openings == opening and self.watch.file is known:
                document.apply(Reload(network))
                document.mark_saved(file.path, clean=True, writable=ours)
                self.watch.follow(file)
                then()

        self.reader.cancel()
        self.reading = known.path.name
        self.reader.start(read, lambda announce: announce())

    def restore(self, draft: Draft) -> None:
        def show(recovered: Recovered) -> None:
            if draft.claim():
                self._recovery.take_over(draft)
            network, title, origin, known = recovered
            self._document.open(network, origin, title=title, modified=True)
            self.watch.follow(OpenFile(origin, known) if origin else None)

        self.reader.cancel()
        self.reading = "the unsaved work"
        self.reader.start(lambda _: draft.read(), lambda got: self.loaded.emit(partial(show, got)))

    def save(self, path: Path, then: Callable[[], object] = lambda: None) -> None:
        """`then` is called once the file is safely written."""
        document = self._document
        network, state = document.to_save(), document.network
        opening = document.openings

        def write(_: Control) -> OpenFile:
            save(network, path)
            return OpenFile(path.absolute(), checksum(path), saved=True)

        def done(file: OpenFile) -> None:
            if document.openings == opening:
                document.mark_saved(path, clean=document.network is state)
                self.watch.follow(file)
            Settings().add_recent_file(path)
            self.written.emit(path)
            then()

        self.watch.pause()
        self.writer.start(write, done)

    def export(self, path: Path, write: Callable[[Path, Control], object]) -> None:
        self.writer.start(partial(write, path), lambda _: self.written.emit(path))

    def _show(
        self,
        network: Network,
        own: Path | None,
        seconds: float,
        file: OpenFile | None,
        modified: bool,
    ) -> None:
        if file:
            Settings().add_recent_file(file.path)
        self._document.open(
            network,
            own,
            title=file.path.name if file else "",
            load_seconds=seconds,
            modified=modified,
        )
        self.watch.follow(file)


def _load(file: OpenFile, control: Control, run_code: bool) -> Network:
    return load(
        file.path,
        colours=file.colours,
        parameters=file.parameters,
        data=file.data,
        checkpoint=control.checkpoint,
        run_code=run_code,
    )
