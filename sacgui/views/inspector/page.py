"""What the inspector's pages have in common."""

from collections.abc import Callable, Hashable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from sacgui.model.errors import SacguiError
from sacgui.views.inspector.kept_text import KeptText
from sacgui.views.widgets.controls import button, described, label, show_text
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.workspace import Workspace

MARGIN = 12


class Page(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.workspace = workspace
        self.problem = label(role="problem", wrap=True)
        self.problem.hide()
        self.subject: Hashable = None
        """What the page was last loaded with."""
        self.stating = False
        """True during an edit that the page's own form has made, which must not reset the form."""

    def subject_selected(self) -> Hashable:
        selection = self.workspace.selection
        if selection.item is not None:
            return selection.item
        if selection.declared:
            return selection.declared
        return selection.draft, selection.variables

    def is_current(self) -> bool:
        """A field that loses the focus may speak after the selection has moved on."""
        return self.subject == self.subject_selected()

    @contextmanager
    def form_stays(self) -> Iterator[None]:
        before, self.stating = self.stating, True
        try:
            yield
        finally:
            self.stating = before

    def load(self) -> None:
        """Show the selection afresh."""

    def refresh(self) -> None:
        """Follow the composer, leaving alone what the user is typing."""

    def field(self, tip: str, edit: Callable[[str], Edit]) -> QLineEdit:
        """A line that makes an edit from its text, on Enter or on leaving it."""
        line = described(QLineEdit(maxLength=2**30), tip)

        def finish() -> None:
            if line.isModified() and not self.isHidden():
                line.setModified(False)
                if not self.attempt(lambda: edit(line.text().strip())):
                    line.setModified(True)

        line.editingFinished.connect(finish)
        return line

    def cancel_button(self) -> QPushButton:
        cancel = button("Cancel", self._cancel_draft, "Add nothing (Esc)")
        cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # A field applies its text when it is left.
        return cancel

    def keyPressEvent(self, event: QKeyEvent) -> None:
        selection, escape = self.workspace.selection, event.key() == Qt.Key.Key_Escape
        if escape and selection.picking.active:
            selection.picking.stop()
        elif escape and selection.draft:
            self._cancel_draft()
        else:
            super().keyPressEvent(event)

    def forget_typing(self) -> None:
        """What the fields hold has been used or given up, so it need not be kept."""
        KeptText.taken_from(self)

    def _cancel_draft(self) -> None:
        self.forget_typing()
        self.workspace.selection.select_variables(self.workspace.selection.variables)

    def attempt(self, edit: Callable[[], Edit]) -> bool:
        """Make an edit, or show in place why it cannot be made."""
        self.show_problem(None)
        try:
            self.workspace.document.apply(edit())
        except SacguiError as error:
            self.show_problem(error)
            return False
        return True

    def show_problem(self, error: SacguiError | None) -> None:
        show_text(self.problem, str(error or ""))
