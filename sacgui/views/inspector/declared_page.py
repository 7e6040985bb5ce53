"""What the pages of an array and of a parameter share."""

from collections.abc import Callable

from PySide6.QtCore import Qt

from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.views.inspector.page import Page
from sacgui.views.widgets.controls import button, column, frame, label, row, show_text
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.rule_edits import LossError
from sacgui.workspace.editing.typing_help import fault_text
from sacgui.workspace.workspace import Workspace


class DeclaredPage(Page):
    """Before an edit takes variables away, `question` says what would go."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.declared = ""
        """The name of what is shown, or nothing for a new one."""
        self.loss = label(wrap=True)
        self._agreed: Callable[[], Edit] | None = None
        go_on = button("Go ahead", self._go_on, "Make the change. It can be undone.")
        keep = button("Leave it as it is", self.load, "Change nothing")
        for each in (go_on, keep):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.question = frame("notice", column(self.loss, row(go_on, keep), margin=9))
        self.question.hide()

    @property
    def network(self) -> Network:
        return self.workspace.composer.network

    def attempt_asking(self, edit: Callable[..., Edit]) -> bool:
        """`edit` takes the keyword `ask`. The edit is made at once if it takes nothing away."""
        self._agreed = lambda: edit(ask=False)
        return self.attempt(lambda: edit(ask=True))

    def show_problem(self, error: SacguiError | None) -> None:
        asking = isinstance(error, LossError)
        self.loss.setText(str(error) if asking else "")
        self.question.setVisible(asking)
        show_text(self.problem, fault_text(error, named=True) if error and not asking else "")

    def _go_on(self) -> None:
        if self._agreed is not None:
            with self.form_stays():
                made = self.attempt(self._agreed)
            if made:
                self.load()
