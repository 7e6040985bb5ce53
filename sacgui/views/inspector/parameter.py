"""Edits a parameter, or takes the statement of a new one."""

import re
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QPlainTextEdit

from sacgui.formats.files import read_text
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.rules.frames import RuleError
from sacgui.model.source.parameter_edits import readers_of
from sacgui.model.source.parameters import parameter_text, parameter_value, without_headings
from sacgui.views.inspector.declared_page import DeclaredPage
from sacgui.views.inspector.offers import after_a_pause
from sacgui.views.inspector.page import MARGIN
from sacgui.views.inspector.rule_editor import MarkedEditor
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    row,
    shortened,
    show_text,
)
from sacgui.views.widgets.file_dialogs import ask_open_path
from sacgui.workspace.display.captions import parameter_kind
from sacgui.workspace.editing.checks import taken_names
from sacgui.workspace.editing.rule_edits import RenameParameter, SetParameter
from sacgui.workspace.workspace import Workspace

_LONGEST_SHOWN = 100_000
"""Characters. A longer value is only described, and is replaced by reading a file or pasting."""
_HELP = (
    "A parameter is a number, a list or a matrix that arrays and rules can use. Type a line for "
    "each row, or paste cells from a spreadsheet. Enter on an empty line ends a list or a matrix."
)


class _ValueEditor(MarkedEditor):
    def enter_applies(self) -> bool:
        """After a row of numbers, Enter starts the next row."""
        text = self.toPlainText()
        whole = re.fullmatch(r"\s*\S+\s*", text) and not re.search("[,;]", text)
        closed = text.rstrip().endswith("]") and text.count("[") == text.count("]")
        return bool(whole or closed or not self.textCursor().block().text().strip())


class ParameterPage(DeclaredPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._heading = label(role="heading")
        self.name = described(QLineEdit(placeholderText="n"), "The parameter's name")
        self.name.editingFinished.connect(self._rename)
        self.value = _ValueEditor("The parameter's value")
        self.value.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.value.setTabStopDistance(self.fontMetrics().horizontalAdvance("00000"))
        self.value.entered.connect(self._apply)
        self.value.finished.connect(self._leave)
        self.name.returnPressed.connect(self.value.setFocus)
        after_a_pause(self, self.value.textChanged, self._check)
        fields = QFormLayout()
        fields.addRow("Name", self.name)
        fields.addRow("Value", self.value)
        self.summary, self._users = label(role="strong", wrap=True), label(role="muted", wrap=True)
        editor = workspace.editor
        self._confirm = button("", self._apply, "Use this value (Ctrl+Enter)", role="primary")
        self._confirm.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # Leaving the value applies it too.
        self._cancel = self.cancel_button()
        self._delete = button("Delete", editor.delete, "Delete the parameter", glyph="trash")
        read = button("Read a CSV file…", self._read, "Take the numbers of a file", role="link")
        self._strip = button("Leave out the headings", self._drop_headings, "Keep the numbers only")
        self._strip.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        checks = (self.problem, self._strip, self.question, self.summary)
        top = (self._heading, fields, row(None, read), *checks)
        self._next = button("Add an array", editor.start_array, "Add variables", role="primary")
        self._help = label(_HELP, "muted", wrap=True)
        self.value.modificationChanged.connect(self._show_buttons)
        buttons = row(self._confirm, self._next, self._cancel, self._delete)
        below = (self._users, buttons, self._help, None)
        self.setLayout(column(*top, *below, margin=MARGIN, spacing=8))

    def load(self) -> None:
        if self.stating:
            return
        network = self.network
        self.declared = name = self.workspace.selection.declared
        self._heading.setText("Parameter" if name else "New parameter")
        self._confirm.setText("Apply" if name else "Add")
        self._cancel.setVisible(not name)
        self._delete.setVisible(bool(name))
        self.setFocusProxy(self.value if name else self.name)
        self.name.setText(name or "n" * ("n" not in taken_names(network)))
        value = network.parameters.get(name)
        text = "" if value is None else parameter_text(value, lines=True)
        too_long = len(text) > _LONGEST_SHOWN
        self.value.setPlaceholderText("Too long to show" if too_long else "8,  or rows of numbers")
        self.value.show_text("" if too_long else text)
        self.value.setFixedHeight(
            self.fontMetrics().lineSpacing() * (1 if isinstance(value, int) else 7) + 22
        )
        users = readers_of(network, name) if name else []
        used = f"Used by {', '.join(users)}." if users else "Nothing uses it yet." * bool(name)
        show_text(self._users, shortened(used, 300))
        show_text(self.summary, "" if value is None else parameter_kind(value).capitalize())
        self._help.setVisible(not isinstance(value, int))
        self._show_buttons()
        self.show_problem(None)

    def _show_buttons(self) -> None:
        pending = not self.declared or self.value.document().isModified()
        self._confirm.setVisible(pending)
        self._next.setVisible(not pending and not self.network.variables)

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.value.mark(None if isinstance(error, RuleError) else error)
        self._strip.setVisible(
            error is not None and bool(without_headings(self.value.toPlainText()))
        )

    def _drop_headings(self) -> None:
        """The numbers then wait for Add or Apply, so that the user sees what is left."""
        self.value.type_text(without_headings(self.value.toPlainText()) + "\n")
        self.show_problem(None)
        self._check()

    def _check(self) -> None:
        text = self.value.toPlainText()
        if self.isHidden() or not self.value.document().isModified() or self.question.isVisible():
            return
        if "\n" in text.strip():
            self.value.setFixedHeight(self.fontMetrics().lineSpacing() * 7 + 22)
        self.summary.hide()
        try:
            if text.strip() and len(text) <= _LONGEST_SHOWN:
                value = parameter_value(self.name.text().strip() or "row", text)
                show_text(self.summary, parameter_kind(value).capitalize())
        except SacguiError as error:
            self.show_problem(error)

    def _apply(self, text: str | None = None) -> None:
        unchanged = self.declared and text is None and not self.value.document().isModified()
        if not self.is_current() or unchanged:
            return
        name = self.declared or self.name.text().strip()
        if not self.declared and name in self.network.parameters:
            self.show_problem(InputError(f"the name {name} is already in use"))
            return
        value = self.value.toPlainText() if text is None else text
        with self.form_stays():
            if not self.attempt_asking(partial(SetParameter, name, value)):
                return
        self.forget_typing()
        self.workspace.selection.select_declared(name)
        self.load()

    def _leave(self) -> None:
        if self.declared and not self.isHidden() and self.question.isHidden():
            self._apply()

    def _rename(self) -> None:
        if self.declared and self.name.isModified() and not self.isHidden() and self.is_current():
            self.name.setModified(False)
            if not self.attempt(lambda: RenameParameter(self.declared, self.name.text().strip())):
                self.name.setModified(True)

    def _read(self) -> None:
        path = ask_open_path(self, "Read a parameter", "Tables (*.csv *.tsv *.txt);;All files (*)")
        if path is None:
            return
        try:
            text = read_text(path)
        except InputError as error:
            self.show_problem(error)
            return
        if len(text) <= _LONGEST_SHOWN:  # It is then there to mend, should it be refused.
            self.value.type_text(text)
        if not self.declared and not self.name.isModified():
            self.name.setText(re.sub(r"\W", "_", path.stem))
        self._apply(text)
