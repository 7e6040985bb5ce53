"""Asks before a Python model is run, and for its data."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtWidgets import QDialog, QWidget

from sacgui.formats.pycsp3.compiler import is_values
from sacgui.views.forms.fields import TextField
from sacgui.views.widgets.controls import button, column, label, row
from sacgui.views.widgets.file_dialogs import ask_open_paths

TRUST = "Like any program, it can read and change your files, so run it only if you trust it."
_BETWEEN = "; "


class ModelConsent(QDialog):
    """Enter cancels, as Esc does, unless the user has typed data."""

    def __init__(self, parent: QWidget, model: Path, data: Sequence[Path]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Run a PyCSP3 model")
        self._folder = model.absolute().parent
        self.field = TextField(
            "Data", "What the model reads as data, if anything", "A JSON file, or 8, or [3,4]"
        )
        self._show(data)
        warning = f"{model.name} is a Python program, and opening it runs it. {TRUST}"
        run, cancel = button("Run the model", self.accept, ""), button("Cancel", self.reject, "")
        self.field.textEdited.connect(lambda: run.setDefault(True))
        self.setLayout(
            column(
                label(warning, wrap=True),
                label(f"In {self._folder}", role="muted", wrap=True),
                row(label("Data"), self.field, button("Choose…", self._choose, ""), spacing=8),
                row(None, run, cancel, spacing=8),
                margin=16,
                spacing=12,
            )
        )
        cancel.setDefault(True)
        self.setMinimumWidth(480)

    @property
    def data(self) -> list[Path]:
        """A file's name is taken from the model's folder."""
        names = filter(None, map(str.strip, self.field.text().split(_BETWEEN)))
        return [self._folder / name for name in names]

    def _show(self, data: Sequence[Path]) -> None:
        def name(file: Path) -> str:
            values = is_values(file.name) and not file.exists()
            return file.name if values or file.parent == self._folder else str(file)

        self.field.setText(_BETWEEN.join(map(name, data)))

    def _choose(self) -> None:
        filters = "Data (*.json);;All files (*)"
        if files := ask_open_paths(self, "Choose the data", filters, self._folder):
            self._show(files)
