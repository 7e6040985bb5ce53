"""Says how a constraint is propagated, such as "matching, GAC"."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from sacgui.engine.lowering.description import Description, describe_lowering
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.workspace.worker import Worker
from sacgui.workspace.workspace import Workspace


class LoweringLabel(QLabel):
    """Planning a large constraint takes a while, so it is done on a thread."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setMinimumWidth(1)
        self._execution, self._worker = workspace.execution, Worker(workspace)
        self._constraint: Constraint | None = None
        self._found: Description | None = None
        self._execution.changed.connect(self._update)

    def show_constraint(self, network: Network, constraint: Constraint) -> None:
        self._worker.cancel()
        self._constraint, self._found = constraint, None
        self._update()
        self._worker.start(partial(_describe, network, constraint), self._receive)

    def _receive(self, found: Description) -> None:
        self._found = found
        self._update()

    def _update(self) -> None:
        text, detail = self._found or ("…", "")
        if self._found and (used := self._in_last_run()) not in ("", text):
            text += f"\nLast run: {used}"
        self.setText(text)
        self.setToolTip(detail)

    def _in_last_run(self) -> str:
        """An algorithm may ask for other propagators, or merge constraints."""
        outcome = self._execution.current_outcome
        pairs = (
            zip(outcome.original.constraints, outcome.lowerings, strict=False) if outcome else ()
        )
        return next((name for constraint, name in pairs if constraint is self._constraint), "")


def _describe(network: Network, constraint: Constraint, control: Control) -> Description:
    try:
        return describe_lowering(network, constraint, control)
    except SacguiError as error:
        return Description(str(error), "")
