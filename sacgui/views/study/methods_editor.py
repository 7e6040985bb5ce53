"""Edits a plan's list of methods, and the options of the selected one."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QMenu, QPushButton, QWidget

from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.methods import KINDS, OPTION_TYPES, Method
from sacgui.model.errors import InputError
from sacgui.views.forms.fields import TextField, check_box, form
from sacgui.views.forms.options_form import OptionsForm
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import button, column, row, tooltip


class MethodsEditor(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._methods: list[Method] = []
        self.list = QListWidget()
        self.list.setAccessibleName("Methods")
        self.list.setMinimumHeight(110)
        self.label = TextField("Label", "Its name in charts and tables")
        self.options = OptionsForm()
        self.optimise = check_box("Optimise", "Find the best solution, where there is an objective")
        self.add_button = QPushButton("Add")
        self.add_button.setToolTip(tooltip("Add an algorithm, a solver or an encoding"))
        self.add_button.setMenu(self._menu())
        set_icon(self.add_button, "plus")
        self.remove_button = button(
            "Remove", self._remove, "Remove the selected method", glyph="minus"
        )
        buttons = row(self.add_button, self.remove_button, None)
        layout = column(
            self.list, buttons, form(self.label), self.options, self.optimise, spacing=5
        )
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.list.currentRowChanged.connect(self._show_selected)
        self.label.textEdited.connect(self._store)
        self.options.edited.connect(self._store)
        self.optimise.clicked.connect(self._store)

    def show_methods(self, methods: Sequence[Method], selected: int = 0) -> None:
        self.list.clear()
        self._methods = list(methods)
        self.list.addItems([method.title for method in methods])
        self.list.setCurrentRow(min(selected, len(methods) - 1))
        self._show_selected()

    def methods(self) -> tuple[Method, ...]:
        """Raises InputError naming the first wrong field."""
        self.options.options()
        return tuple(self._methods)

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        for kind, entries in KINDS.items():
            submenu = QMenu(kind.capitalize(), menu)
            menu.addMenu(submenu)
            for name, entry in entries.items():
                submenu.addAction(entry.title, partial(self._add, Method(kind, name)))
        return menu

    def _add(self, method: Method) -> None:
        self.show_methods([*self._methods, method], len(self._methods))
        self.edited.emit()

    def _remove(self) -> None:
        selected = self.list.currentRow()
        self.show_methods(self._methods[:selected] + self._methods[selected + 1 :], selected)
        self.edited.emit()

    def _show_selected(self) -> None:
        selected = self.list.currentRow()
        method = self._methods[selected] if selected >= 0 else None
        for control in (self.label, self.remove_button):
            control.setEnabled(method is not None)
        self.label.show_text(method.label if method else "")
        self.options.offer(method.entry.options & OPTION_TYPES.keys() if method else ())
        self.optimise.setVisible(method is not None and method.kind != "algorithm")
        if method:
            self.optimise.setChecked(method.aim is Aim.BEST)
            self.options.show_options(method.options)

    def _store(self) -> None:
        selected = self.list.currentRow()
        aim = Aim.of(False, self.optimise.isChecked())
        method = replace(self._methods[selected], label=self.label.text().strip(), aim=aim)
        # A half-typed number waits here; `methods` reports it.
        with suppress(InputError):
            method = replace(method, options=self.options.options())
        self._methods[selected] = method
        self.list.item(selected).setText(method.title)
        self.edited.emit()
