"""Looks for the constraints that clash, or those to drop. An edit ends the answer."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain.conflict import Conflict, Goal, conflict
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Trace
from sacgui.workspace.editing.document import Document
from sacgui.workspace.running.switches import InForce, Switches
from sacgui.workspace.worker import Worker


class Conflicts(QObject):
    """The conflict stays on show while its constraints are switched off and on."""

    changed = Signal()

    def __init__(self, document: Document, switches: Switches) -> None:
        super().__init__(document)
        self._switches = switches
        self.worker = Worker(self)
        self.found: Conflict | None = None
        self.members: list[int] = []
        """The document's index of each of its constraints, or -1 for the objective's bound."""
        self.goal: Goal = "minimal"
        self._judge = "mac", Options()
        self.status = Trace(0)
        """Only its activity and progress are used."""
        self.worker.busy_changed.connect(self.changed)
        document.changed.connect(self.dismiss)

    def find(self, algorithm: str, options: Options, goal: Goal = "minimal") -> None:
        self.dismiss()
        in_force, status = self._switches.in_force, Trace(0)
        self.status, self.goal, self._judge = status, goal, (algorithm, options)

        def work(control: Control) -> Conflict:
            network = in_force.network
            return conflict(network, algorithm, options, control=control, status=status, goal=goal)

        self.worker.start(work, partial(self._keep, in_force))

    def find_instead(self, goal: Goal) -> None:
        """With the algorithm that the last search was judged by."""
        self.find(*self._judge, goal)

    def switch_off(self) -> None:
        """All the constraints that were found. The objective's bound is not one to switch."""
        self._switches.switch([index for index in self.members if index >= 0], on=False)

    def dismiss(self) -> None:
        self.found, self.members = None, []
        self.worker.cancel()
        self.changed.emit()

    def _keep(self, in_force: InForce, found: Conflict) -> None:
        self.found, self.members = found, list(map(in_force.shown, found.constraints))
