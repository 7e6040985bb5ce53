"""Asks for files, starting in the folder last used."""

import re
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from sacgui.formats import compression
from sacgui.formats.suffixes import CNF, XCSP3, broken_promise, check_replaceable
from sacgui.model.errors import InputError
from sacgui.views.widgets.controls import tooltip
from sacgui.workspace.files.replacing import loss_by_replacing
from sacgui.workspace.files.settings import Settings


def ask_open_path(parent: QWidget, title: str, filters: str) -> Path | None:
    dialog = QFileDialog(parent, title, Settings().get("folder", ""), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
    return _ask(dialog)


def ask_open_paths(parent: QWidget, title: str, filters: str, folder: Path) -> list[Path]:
    dialog = QFileDialog(parent, title, str(folder), filters)
    dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
    return list(map(Path, dialog.selectedFiles())) if _ask(dialog) else []


def ask_save_path(
    parent: QWidget,
    title: str,
    name: str,
    filters: str,
    content: str = "",
    folder: Path | None = None,
    *,
    warning: Callable[[Path], str] = lambda _: "",
) -> Path | None:
    """`name` has no suffix; it gets that of the chosen filter unless the user types one.

    `content` is the format, if that is the same whatever the suffix. `warning` says what would be
    lost with the file of a given name, beyond the obvious.
    """
    start = folder if folder and folder.is_dir() else Path(Settings().get("folder", ""))
    path, chosen = start / f"{name}{_suffixes(filters)[0]}", filters.split(";;")[0]
    while True:
        dialog = _save_dialog(parent, title, path, filters, chosen)
        typed = _ask(dialog)
        if typed is None:
            return None
        chosen = dialog.selectedNameFilter()
        path = with_suffix(typed, chosen, filters)
        try:
            check_replaceable(path, by_export=not content)
        except InputError as error:
            QMessageBox.information(parent, "Choose another name", tooltip(str(error)))
            continue
        notice = content and broken_promise(path.name, content)
        if notice and not _agrees(parent, "Misleading name", f"{notice} Keep this name?"):
            return None
        if not path.exists():
            return path
        lost = warning(path) or (loss_by_replacing(path) if content == XCSP3 else "")
        if confirm(parent, "File exists", lost or f"{path.name} already exists.", "Replace"):
            return path


def with_suffix(typed: Path, chosen: str, filters: str) -> Path:
    """The name to write. In "exercise 2.1", what follows the dot names no format."""
    suffix = typed.suffix.lower()
    known = any(broken_promise(typed.name, content) for content in (XCSP3, CNF))
    if known or suffix in _suffixes(filters) or suffix in compression.SUFFIXES:
        return typed
    return typed.with_name(typed.name.rstrip(".") + _suffixes(chosen or filters)[0])


def may_replace(parent: QWidget, path: Path) -> bool:
    """For a file that is written beside the chosen one, which the file dialog did not ask about."""
    return not path.exists() or _agrees(parent, "File exists", f"Replace {path.name} as well?")


def confirm(parent: QWidget, title: str, text: str, verb: str) -> bool:
    """Whether the user presses `verb`. Enter and Esc both cancel, which loses nothing."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, title, tooltip(text), parent=parent)
    go_on = box.addButton(verb, QMessageBox.ButtonRole.AcceptRole)
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is go_on


def _suffixes(filters: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", filters)


def _save_dialog(parent: QWidget, title: str, path: Path, filters: str, chosen: str) -> QFileDialog:
    dialog = QFileDialog(parent, title, str(path.parent), filters)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # The dialog would ask about the name as typed, which may not be the name that is written.
    dialog.setOption(QFileDialog.Option.DontConfirmOverwrite)
    dialog.selectNameFilter(chosen)
    dialog.selectFile(path.name)
    return dialog


def _agrees(parent: QWidget, title: str, question: str) -> bool:
    return QMessageBox.question(parent, title, tooltip(question)) == QMessageBox.StandardButton.Yes


def _ask(dialog: QFileDialog) -> Path | None:
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        return None
    path = Path(dialog.selectedFiles()[0])
    Settings().set("folder", str(path.parent))
    return path
