"""Describes the chosen algorithm, and offers the options that the registry lists for it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFrame, QWidget

from sacgui.engine.catalogue.option_checks import as_label, check_options
from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import GENERAL_OPTIONS, SOLVERS, Algorithm
from sacgui.engine.runtime.solutions import Aim
from sacgui.views.forms.fields import check_box
from sacgui.views.forms.options_form import Field, OptionsForm
from sacgui.views.widgets.controls import button, column, label, row, show_text
from sacgui.workspace.running.execution import Request


class OptionsPopup(QFrame):
    """Its fields are a fifth of the window's widgets, so they are made when first needed."""

    changed = Signal()
    """The algorithm or one of its options has changed."""

    def __init__(self, parent: QWidget, entry: Algorithm) -> None:
        super().__init__(parent, Qt.WindowType.Popup)
        self.setProperty("role", "popup")
        self._entry = entry
        self._form: OptionsForm | None = None

    @property
    def form(self) -> OptionsForm:
        return self._form or self._build()

    @property
    def fields(self) -> dict[str, Field]:
        return {**self.form.fields, "all": self._all, "optimise": self._best}

    def setVisible(self, visible: bool) -> None:
        if visible and not self._form:
            self._build()
        super().setVisible(visible)

    def _build(self) -> OptionsForm:
        self._form = form = OptionsForm()
        self._all = check_box("Find all solutions", "Go on after the first solution")
        self._best = check_box("Optimise", "Find the best solution, by branch and bound")
        self._all.clicked.connect(lambda: self._best.setChecked(False))
        self._best.clicked.connect(lambda: self._all.setChecked(False))
        self._title, self._summary = label(role="title", wrap=True), label(wrap=True)
        self._facts = label(role="muted", wrap=True)
        buttons = row(
            button("Defaults", lambda: self.restore({}), "Put every option back"),
            None,
            button("Done", self.hide, "Close (Esc)", role="primary"),
        )
        about = (self._title, self._summary, self._facts)
        self.setLayout(column(*about, form, self._all, self._best, buttons, margin=14, spacing=8))
        self.setFixedWidth(self.fontMetrics().averageCharWidth() * 58)
        self._describe(self._entry)
        self._fit()
        form.edited.connect(self._after_change)
        return form

    def show_entry(self, entry: Algorithm) -> None:
        self._entry = entry
        if self._form:
            self._describe(entry)
        self._after_change()

    def _describe(self, entry: Algorithm) -> None:
        self._title.setText(entry.title)
        self._summary.setText(entry.summary)
        show_text(self._facts, "\n".join(filter(None, (entry.complexity, entry.source))))
        self.form.offer(entry.options)
        for box in (self._all, self._best):
            box.setVisible(entry.name in SOLVERS)

    def chosen(self) -> dict[str, Any]:
        """The fields that apply and are not at their default, as they were typed."""
        aim = {Aim.ALL: {"all": True}, Aim.BEST: {"optimise": True}}.get(self._aim(), {})
        return (self._form.typed() if self._form else {}) | aim

    def restore(self, chosen: dict[str, Any]) -> None:
        if not (chosen or self._form):
            return
        self.form.show_typed(chosen)
        self._all.setChecked(chosen.get("all") is True)
        self._best.setChecked(chosen.get("optimise") is True)
        self._after_change()

    def request(self) -> Request:
        """Raises InputError for a wrong option."""
        options = self._form.options() if self._form else Options()
        check_options(self._entry, options, as_label)
        return Request(self._entry.name, options, self._entry.name in SOLVERS, self._aim())

    def search(self, default: str, aim: Aim | None = None) -> Request:
        """The chosen solver; the SAT solver on a chosen encoding; or else the `default`."""
        request = self.request()
        if encoding := self._entry.presets.get("encoding"):
            request = Request("sat", replace(request.options, encoding=encoding), search=True)
        elif not request.search:
            shared = {name: getattr(request.options, name) for name in GENERAL_OPTIONS}
            request = Request(default, Options(**shared), search=True)
        return replace(request, aim=aim or request.aim)

    def hideEvent(self, event: QHideEvent) -> None:
        self.changed.emit()

    def _aim(self) -> Aim:
        if self._entry.name not in SOLVERS or not self._form:
            return Aim.FIRST
        return Aim.ALL if self._all.isChecked() else Aim.of(False, self._best.isChecked())

    def _fit(self) -> None:
        self.resize(self.width(), self.heightForWidth(self.width()))

    def _after_change(self) -> None:
        if self._form:
            self._fit()
        self.changed.emit()
