"""New, Open, Save and Close. None of them loses unsaved work."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QInputDialog, QMessageBox, QWidget

from sacgui.formats.examples import Example, StartingPoint, starting_points
from sacgui.formats.files import Parameters
from sacgui.formats.saving import losses
from sacgui.formats.suffixes import READABLE, XCSP3
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.views.generate.dialog import GenerateDialog
from sacgui.views.menus.base import Menu
from sacgui.views.menus.export import XCSP3_FILTERS, ExportMenu, stem
from sacgui.views.widgets.controls import literal, tooltip
from sacgui.views.widgets.file_dialogs import ask_open_path, ask_open_paths, ask_save_path, confirm
from sacgui.views.widgets.model_consent import ModelConsent
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.files.watch import FileState
from sacgui.workspace.workspace import Workspace

Keys = QKeySequence.StandardKey
Answer = QMessageBox.StandardButton

_OPEN_FILTERS = f"Constraint networks ({' '.join('*' + s for s in READABLE)});;All files (*)"


class FileMenu(Menu):
    window_wanted = Signal(object)
    """For this file, or for None."""
    quit_wanted = Signal()

    def __init__(self, window: QWidget, workspace: Workspace, examples: list[Example]) -> None:
        super().__init__("&File", window)
        self._window, self._workspace = window, workspace
        self._document, self._storage = workspace.document, workspace.storage
        new = self.add_submenu("&New", "Start another network")
        self.new = new.add(
            "&Empty network",
            self._start_empty,
            "Build or draw a new network",
            Keys.New,
            "file-plus",
        )
        new.addSeparator()
        self.starts = {
            start.title: new.add(start.title, partial(self._start_from, start), tooltip(start.hint))
            for start in starting_points()
        }
        workspace.editor.start_wanted.connect(self._start_from)
        new.addSeparator()
        self.generate = new.add(
            "From a &generator…",
            self._generate,
            "Make a random network or a puzzle",
            "Ctrl+Shift+N",
            "dice-five",
        )
        new.add("&Window", partial(self.window_wanted.emit, None), "Another window", "Ctrl+Alt+N")
        self.open = self.add("&Open…", self._choose, "Open a network", Keys.Open, "folder-open")
        self.add(
            "Open in a new &window…",
            partial(self._choose, self.window_wanted.emit),
            "Open a network beside this one",
            "Ctrl+Shift+O",
        )
        self.recent = self.add_submenu("Open &recent", "Files opened or saved lately")
        gallery = self.add_submenu("Open an e&xample", "Small networks that each show one thing")
        for example in examples:
            opener = partial(self._storage.open, example.path, example=True)
            gallery.add(literal(example.title), opener, tooltip(example.hint))
        self.addSeparator()
        self.save = self.add("&Save", self._save, "Save as XCSP3", Keys.Save, "floppy-disk")
        self.save_as = self.add(
            "Save &as…", partial(self._save, ask=True), "Save under another name", "Ctrl+Shift+S"
        )
        self.reload = self.add(
            "Re&load", self._reload, "Read the file again. This can be undone.", "Ctrl+Shift+R"
        )
        self.export = ExportMenu(window, workspace)
        self.addMenu(self.export)
        self.addSeparator()
        self.close_file = self.add(
            "&Close", partial(self._replace, None), "Close the network", "Ctrl+W"
        )
        self.add("Close the win&dow", window.close, "Leave the others open", "Ctrl+Shift+W")
        self.add("&Quit", self.quit_wanted.emit, "Close every window", "Ctrl+Q")
        self.aboutToShow.connect(self._list_recent)
        self._storage.loaded.connect(self.after_saving)
        self._storage.colours_needed.connect(self._ask_colours)
        self._storage.consent_needed.connect(self._ask_consent)
        self._storage.data_needed.connect(self._ask_data)
        self._storage.watch.changed.connect(self._enable)
        self._enable()

    def after_saving(self, proceed: Callable[[], object]) -> bool:
        """Call `proceed` once unsaved work has been saved or given up, if it ever is.

        False if the user has cancelled.
        """
        self._workspace.finish_typing.emit()
        if not self._document.modified:
            proceed()
            return True
        box = QMessageBox(QMessageBox.Icon.NoIcon, "Unsaved changes", "", parent=self._window)
        box.setText(tooltip(f"Save the changes to {self._document.title}?"))
        box.setStandardButtons(Answer.Save | Answer.Discard | Answer.Cancel)
        answer = box.exec()
        box.deleteLater()
        if answer == Answer.Save:
            # The user may edit again while the file is being written.
            return self._save(then=partial(self.after_saving, proceed))
        if answer == Answer.Discard:
            proceed()
        return answer == Answer.Discard

    def _enable(self) -> None:
        for action in (self.save, self.save_as, self.close_file):
            action.setEnabled(self._document.network is not None)
        watch = self._storage.watch
        self.reload.setEnabled(watch.file is not None and watch.state is not FileState.DELETED)

    def _reload(self) -> None:
        self._workspace.finish_typing.emit()
        self._storage.reload()

    def _replace(self, network: Network | None, *, modified: bool = False) -> None:
        self._storage.reader.cancel()
        self.after_saving(partial(self._document.open, network, modified=modified))

    def _start_empty(self) -> None:
        self._replace(Network())

    def _start_from(self, start: StartingPoint) -> None:
        self._replace(start.build())

    def _generate(self) -> None:
        dialog = GenerateDialog(self._window)
        if dialog.exec():
            self._replace(dialog.network)
        dialog.deleteLater()

    def _choose(self, opener: Callable[[Path], object] | None = None) -> None:
        if path := ask_open_path(self._window, "Open a network", _OPEN_FILTERS):
            (opener or self._storage.open)(path)

    def _ask_colours(self, path: Path) -> None:
        question = "This file is a graph to colour. How many colours?"
        last = min(max(Settings().get("colours", 3), 1), 10_000)
        colours, accepted = QInputDialog.getInt(self._window, path.name, question, last, 1, 10_000)
        if accepted:
            Settings().set("colours", colours)
            self._storage.open(path, colours)

    def _ask_consent(
        self, model: Path, data: Sequence[Path], proceed: Callable[[list[Path]], object]
    ) -> None:
        dialog = ModelConsent(self._window, model, data)
        if dialog.exec():
            proceed(dialog.data)
        dialog.deleteLater()

    def _ask_data(self, path: Path, parameters: Parameters | None, error: InputError) -> None:
        title, filters = f"Choose the data for {path.name}", "Data (*.dzn *.json);;All files (*)"
        if files := ask_open_paths(self._window, title, filters, path.parent):
            self._storage.open(path, parameters=parameters, data=files)
        else:
            self._workspace.failed.emit(error)

    def _save(self, *, ask: bool = False, then: Callable[[], object] = lambda: None) -> bool:
        self._workspace.finish_typing.emit()
        path, opening = None if ask else self._document.path, self._document.openings
        if path is None:
            path = self._ask_name()
        elif warning := self._warning(path):
            verb = "Overwrite" if path.exists() else "Save again"
            if not confirm(self._window, "Save", warning, verb):
                return False
        if path and opening == self._document.openings:
            self._storage.save(path, then)
            return True
        return False

    def _ask_name(self) -> Path | None:
        file, name = self._storage.watch.file, stem(self._document)
        folder, warning = file.path.parent if file else None, self._warning
        return ask_save_path(
            self._window, "Save", name, XCSP3_FILTERS, XCSP3, folder, warning=warning
        )

    def _warning(self, path: Path) -> str:
        """What the user should know before saving, if `path` is the open file."""
        state = self._storage.watch.state_before_saving(path)
        if state is FileState.DELETED:
            return f"{path.name} has been deleted or moved since this window read it."
        if state is FileState.CHANGED:
            return (
                f"Another program has changed {path.name} since this window read it, and saving "
                "would discard those changes. To keep both versions, cancel and save under "
                "another name."
            )
        as_opened = self._storage.watch.is_as_opened(path)
        return "\n\n".join(losses(self._document.to_save())) if as_opened else ""

    def _list_recent(self) -> None:
        self.recent.clear()
        for path in Settings().recent_files():
            self.recent.add(
                literal(path.name), partial(self._storage.open, path), tooltip(str(path))
            )
        self.recent.setEnabled(not self.recent.isEmpty())
