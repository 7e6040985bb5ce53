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
from sacgui.views.forms.fields import NumberField, check_box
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
    propagate_asked = Signal(str)
    solve_asked = Signal(str)

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._document = document
        self._schemes = [Scheme(name) for name in ENCODINGS]
        self._exporter = Worker(self)
        self._exported = 0.0
        self._stale = True
        self._following_run = False
        self._may_start = True

        self.fields = {
            name: self._field(OPTIONS[name]) for each in ENCODINGS for name in own_options(each)
        }
        self.decompose = check_box("Decompose", option_tip(OPTIONS["decompose"]))
        self.decompose.clicked.connect(self._follow_parameters)
        self.status = Elided("muted")
        self.progress = QProgressBar(textVisible=False)
        self.progress.setMaximumWidth(140)
        self.stop_button = button("Stop", self.stop, "Stop measuring and exporting", glyph="stop")
        self.again_button = button("Measure again", self._refresh, "Work out the missing sizes")
        self.propagate_button = button(
            "Propagate",
            lambda: self.propagate_asked.emit(self._scheme.name),
            "Run unit propagation on the selected encoding, and show what it removes",
            glyph="play-fill",
        )
        self.solve_button = button(
            "Solve",
            lambda: self.solve_asked.emit(self._scheme.name),
            "Hand the selected encoding to the SAT solver",
            glyph="tree-structure",
        )
        tip = "Write the selected encoding as a CNF file for any SAT solver"
        self.export_button = button("Export DIMACS…", self._export, tip, glyph="export")
        self.banner = Banner()
        self.table = SizeTable()
        self.table.selectRow(list(ENCODINGS).index(Scheme.name))
        self.sources = Elided()
        self.clause_view = ClauseView()

        bar = row(spacing=10)
        for field in self.fields.values():
            if isinstance(field, NumberField):  # A spin box carries its own name.
                bar.addWidget(label(field.accessibleName()))
            bar.addWidget(field)
        bar.addWidget(self.decompose)
        bar.addWidget(self.status, 1)
        bar.addLayout(row(self.progress, self.stop_button, self.again_button))
        bar.addLayout(row(self.propagate_button, self.solve_button, self.export_button))
        top = column(bar, self.banner, self.table, self.sources, margin=(12, 8), spacing=8)
        layout = column(top, spacing=0)
        layout.addWidget(self.clause_view, 1)
        self.setLayout(layout)

        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(lambda: self.progress.setValue(round(100 * self._exported)))
        self.table.currentCellChanged.connect(self._show_clauses)
        self.table.currentCellChanged.connect(self._announce)
        self.table.clicked.connect(self._announce)
        self.table.measured.connect(self._show_sources)
        for worker in self._workers:
            worker.busy_changed.connect(self._show_busy)
        self._exporter.failed.connect(self._export_failed)
        document.changed.connect(self._refresh)
        self._show_busy()

    @property
    def busy(self) -> bool:
        return any(worker.busy for worker in self._workers)

    @property
    def activity(self) -> str:
        """What it is busy with, for the window's status line."""
        if self._exporter.busy:
            return "Writing the DIMACS file…"
        return "Measuring the encodings…" if self.busy else ""

    def allow_starting(self, allowed: bool) -> None:
        """Only one run goes on at a time."""
        self._may_start = allowed
        self._show_busy()

    def typed(self) -> dict[str, str | bool]:
        """The parameters as Run's options hold them: as text, and empty for a default."""
        values = {name: getattr(s, name) for s in self._schemes for name in own_options(s.name)}
        texts = {
            name: numbers_text(value) if isinstance(value, tuple) else str(value)
            for name, value in values.items()
        } | {name: "" for name, value in values.items() if value == OPTIONS[name].default}
        return {**texts, "decompose": self._scheme.decompose}

    def show_choice(self, encoding: str | None, typed: Mapping[str, Any]) -> None:
        """Takes over Run's encoding, if it has one, and its parameters."""
        self._following_run = True
        for name, field in self.fields.items():
            with QSignalBlocker(field), suppress(ValueError, OverflowError):
                if isinstance(field, QSpinBox):
                    field.setValue(int(typed[name] or OPTIONS[name].default))
                else:
                    field.setText(typed[name])
        self.decompose.setChecked(typed["decompose"])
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
        self.table.stop()
        self.clause_view.stop()

    def shutdown(self) -> None:
        for worker in self._workers:
            worker.shutdown()

    def showEvent(self, event: QShowEvent) -> None:
        if self._stale:
            self._refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        for worker in (self.table.worker, self.clause_view.worker):
            self._stale |= worker.busy
            worker.cancel()

    @property
    def _workers(self) -> list[Worker]:
        return [self._exporter, self.table.worker, self.clause_view.worker]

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
        options = Options(encoding=encoding, decompose=self.decompose.isChecked(), **values)
        return Scheme.of(options, as_label)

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
            if len(changed) == 1:
                self.table.selectRow(changed[0])
            self._announce()
            self._refresh()

    def _refresh(self) -> None:
        self._stale = not self.isVisible()
        self._show_busy()
        if not self._stale:
            self.table.measure(self._network, self._schemes)
            self._show_clauses()

    def _show_clauses(self) -> None:
        if self.isVisible():
            self.clause_view.show_encoding(self._network, self._scheme)
            self._show_sources()

    def _show_sources(self) -> None:
        measure = self.table.measures.get(self.table.currentRow())
        sources = measure.sources if measure else None
        self.sources.setText(sources.sentence if sources else "")
        self.clause_view.show_sources(sources)
        self._show_busy()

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

    def _show_busy(self) -> None:
        exporting, measure = self._exporter.busy, self.table.measures.get(self.table.currentRow())
        usable = self._document.network is not None and not (measure and measure.refusal)
        self.export_button.setEnabled(usable and not exporting)
        for each in (self.propagate_button, self.solve_button):
            each.setEnabled(usable and self._may_start)
        self.stop_button.setVisible(self.busy)
        self.again_button.setVisible(self.table.stopped and not self.busy)
        self.progress.setVisible(exporting)
        if exporting:
            self._timer.start()
        else:
            self._timer.stop()
            self.progress.reset()
