"""Compares a network's SAT encodings, shows their clauses, and exports them."""

from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QSpinBox, QWidget

from sacgui.engine.catalogue.option_checks import as_label
from sacgui.engine.catalogue.options import Option, Options
from sacgui.engine.catalogue.registry import ENCODINGS, OPTIONS, own_options
from sacgui.engine.encodings.dimacs import check_room, write_dimacs
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Size
from sacgui.engine.runtime.control import Control
from sacgui.experiments.studies.sweeps import numbers_text
from sacgui.formats.files import compressed_write
from sacgui.formats.suffixes import CNF
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.views.encodings.clause_view import ClauseView
from sacgui.views.encodings.size_table import SizeTable
from sacgui.views.forms.fields import NumberField
from sacgui.views.forms.options_form import option_tip
from sacgui.views.widgets.banner import Banner
from sacgui.views.widgets.controls import Elided, button, column, label, row, tooltip
from sacgui.views.widgets.file_dialogs import ask_save_path
from sacgui.workspace.editing.document import Document
from sacgui.workspace.worker import Worker


class EncodingsPanel(QWidget):
    """It measures nothing while hidden. An export goes on, though."""

    chosen = Signal(str)
    """The user selected this encoding, or changed one of its parameters."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._schemes = [Scheme(name) for name in ENCODINGS]
        self._exporter = Worker(self)
        self._exported = 0.0
        self._stale = True
        self._following_run = False

        self.fields = {
            name: self._field(OPTIONS[name]) for each in ENCODINGS for name in own_options(each)
        }
        self.status = Elided("muted")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(140)
        self.stop_button = button("Stop", self.stop, "Give up the export", glyph="stop")
        tip = "Write the selected encoding as a CNF file for any SAT solver"
        self.export_button = button("Export DIMACS…", self._export, tip, glyph="export")
        self.banner = Banner()
        self.table = SizeTable()
        self.table.selectRow(list(ENCODINGS).index(Scheme.name))
        self.clause_view = ClauseView()

        bar = row(spacing=10)
        for field in self.fields.values():
            if isinstance(field, NumberField):  # A spin box carries its own name.
                bar.addWidget(label(field.accessibleName()))
            bar.addWidget(field)
        bar.addWidget(self.status, 1)
        bar.addLayout(row(self.progress, self.stop_button, self.export_button))
        top = column(bar, self.banner, self.table, margin=(12, 8), spacing=8)
        layout = column(top, spacing=0)
        layout.addWidget(self.clause_view, 1)
        self.setLayout(layout)

        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(lambda: self.progress.setValue(round(100 * self._exported)))
        self.table.currentCellChanged.connect(self._show_clauses)
        self.table.currentCellChanged.connect(self._announce)
        self.table.clicked.connect(self._announce)
        self._exporter.busy_changed.connect(self._show_exporting)
        self._exporter.failed.connect(self._export_failed)
        document.changed.connect(self._refresh)
        self._show_exporting(False)

    @property
    def busy(self) -> bool:
        return self._exporter.busy

    def typed(self) -> dict[str, str]:
        """The parameters as Run's options hold them: as text, and empty for a default."""
        values = {name: getattr(s, name) for s in self._schemes for name in own_options(s.name)}
        return {
            name: numbers_text(value) if isinstance(value, tuple) else str(value)
            for name, value in values.items()
        } | {name: "" for name, value in values.items() if value == OPTIONS[name].default}

    def show_choice(self, encoding: str | None, typed: Mapping[str, Any]) -> None:
        """Takes over Run's encoding, if it has one, and its parameters."""
        self._following_run = True
        for name, field in self.fields.items():
            with QSignalBlocker(field), suppress(ValueError, OverflowError):
                if isinstance(field, QSpinBox):
                    field.setValue(int(typed[name] or OPTIONS[name].default))
                else:
                    field.setText(typed[name])
        self._follow_parameters()
        if encoding:
            self.table.selectRow(list(ENCODINGS).index(encoding))
        self._following_run = False

    def _announce(self) -> None:
        if not self._following_run:
            self.chosen.emit(self._scheme.name)

    def stop(self) -> None:
        if self._exporter.busy:
            self._exporter.stop()
            self.status.setText("The export was stopped.")

    def shutdown(self) -> None:
        for worker in (self._exporter, self.table.worker, self.clause_view.worker):
            worker.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        for worker in (self.table.worker, self.clause_view.worker):
            self._stale |= worker.busy
            worker.cancel()

    @property
    def _network(self) -> Network:
        return self._document.network or Network()

    @property
    def _scheme(self) -> Scheme:
        return self._schemes[self.table.currentRow()]

    def _field(self, option: Option) -> QSpinBox | NumberField:
        field: QSpinBox | NumberField
        if option.type is int:
            field = QSpinBox(
                prefix=f"{option.label} = ", minimum=option.least, value=option.default
            )
            field.setKeyboardTracking(False)
            field.valueChanged.connect(self._follow_parameters)
        else:
            field = NumberField(option.label, "", "d/2")
            field.setMaximumWidth(110)
            field.editingFinished.connect(self._follow_parameters)
        field.setToolTip(tooltip(option_tip(option)))
        field.setAccessibleName(option.label)
        return field

    def _typed_scheme(self, encoding: str) -> Scheme:
        fields = {name: self.fields[name] for name in own_options(encoding)}
        values: dict[str, Any] = {
            name: field.value() if isinstance(field, QSpinBox) else field.numbers()
            for name, field in fields.items()
        }
        return Scheme.of(Options(encoding=encoding, **values), as_label)

    def _follow_parameters(self) -> None:
        """Select the encoding whose parameter changed, and measure again."""
        try:
            schemes = list(map(self._typed_scheme, ENCODINGS))
        except InputError as error:
            self.banner.show_error(error)
            return
        self.banner.hide()
        changed = [index for index, scheme in enumerate(schemes) if scheme != self._schemes[index]]
        if changed:
            self._schemes = schemes
            self.table.selectRow(changed[0])
            self._announce()
            self._refresh()

    def _refresh(self) -> None:
        self._stale = not self.isVisible()
        self._show_exporting(self._exporter.busy)
        if not self._stale:
            self.table.measure(self._network, self._schemes)
            self._show_clauses()

    def _show_clauses(self) -> None:
        if self.isVisible():
            self.clause_view.show_encoding(self._network, self._scheme)

    def _export(self) -> None:
        network, scheme = self._network, self._scheme
        name = f"{network.name or 'network'}-{scheme.name}"
        if path := ask_save_path(self, "Export DIMACS", name, "DIMACS CNF (*.cnf)", CNF):
            self.banner.hide()
            self._exported = 0.0
            self.status.setText(f"Writing {path.name}…")
            self._exporter.start(
                partial(self._write, network, scheme, path),
                lambda size: self.status.setText(f"Wrote {path.name}: {size}."),
            )

    def _write(self, network: Network, scheme: Scheme, path: Path, control: Control) -> Size:
        encoding = Encoding(network, scheme, control)
        check_room(encoding, path)
        with compressed_write(path) as file:
            return write_dimacs(encoding, file, partial(setattr, self, "_exported"))

    def _export_failed(self, error: object) -> None:
        self.status.setText("")
        self.banner.show_error(error)

    def _show_exporting(self, busy: bool) -> None:
        self.export_button.setEnabled(not busy and self._document.network is not None)
        self.progress.setVisible(busy)
        self.stop_button.setVisible(busy)
        if busy:
            self._timer.start()
        else:
            self._timer.stop()
            self.progress.reset()
