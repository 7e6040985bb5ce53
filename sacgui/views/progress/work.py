"""The groups of constraints by work and by removals."""

from PySide6.QtGui import QShowEvent

from sacgui.engine.runtime.result import Outcome
from sacgui.reports.profile import profile_table
from sacgui.reports.tables import ReportTable
from sacgui.views.figures.table_view import TableView
from sacgui.workspace.workspace import Workspace

_MOST_GROUPS = 2000


class WorkTable(TableView):
    """Selecting rows lights their constraints. The ranking is made only when it is looked at."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Where the work went")
        self._workspace = workspace
        self._outcome: Outcome | None = None
        workspace.execution.changed.connect(self._follow)
        self.selectionModel().selectionChanged.connect(self._light)
        self.horizontalHeader().sortIndicatorChanged.connect(self.selectionModel().reset)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._follow()

    def _follow(self) -> None:
        outcome = self._workspace.execution.current_outcome
        if self.isVisible() and outcome is not self._outcome:
            self._outcome = outcome
            self.selectionModel().reset()
            nothing = ReportTable("", (), ())
            self.show_table(profile_table(outcome, _MOST_GROUPS) if outcome else nothing)

    def _light(self) -> None:
        if self._outcome is None:
            return
        ranks = (self.table.rows[index.row()][0] for index in self.selectionModel().selectedRows())
        groups = [self._outcome.profile[rank - 1] for rank in ranks if isinstance(rank, int)]
        shown = self._workspace.switches.in_force.shown
        indexes = (shown(constraint) for group in groups for constraint in group.constraints)
        self._workspace.selection.select_constraints(index for index in indexes if index >= 0)
