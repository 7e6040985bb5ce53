"""The solutions side by side: a row for each variable, and a column for each solution."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QItemSelectionModel, Qt
from PySide6.QtWidgets import QTableView

from sacgui.engine.runtime.solutions import Solutions, score_text
from sacgui.model.network import Network
from sacgui.views.widgets.models import Index, Role
from sacgui.workspace.workspace import Workspace


class _Model(QAbstractTableModel):
    network, found, count = Network(), Solutions(), 0

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.network.variables) + bool(self.found.scores) if self.count else 0

    def columnCount(self, parent: Index | None = None) -> int:
        return self.count

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None
        x = index.row() - bool(self.found.scores)
        if x < 0:
            return score_text(self.found.scores[index.column()])
        return str(self.network.value_at(self.found.value(index.column(), x))[1])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return f"#{section + 1:,}"
        x = section - bool(self.found.scores)
        return "Objective" if x < 0 else self.network.variables[x].name


class SolutionsTable(QTableView):
    """Choosing a column shows that solution on the network."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, self._model = workspace, _Model(self)
        self._following = False
        self.setModel(self._model)
        self.setAccessibleName("Solutions")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectColumns)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.selectionModel().currentColumnChanged.connect(self._choose)
        workspace.composer.changed.connect(self._follow)

    def _choose(self, index: Index) -> None:
        if index.isValid() and not self._following:
            self._workspace.visits.show_solution(index.column())

    def _follow(self) -> None:
        model, trace = self._model, self._workspace.execution.current_trace
        found = trace.solutions if trace else _Model.found
        self._following = True
        if (found, len(found)) != (model.found, model.count):
            model.beginResetModel()
            model.network, model.found = self._workspace.composer.network, found
            model.count = len(found)
            model.endResetModel()
            ends = map(score_text, found.scores[:1] + found.scores[-1:])
            widest = max(map(self.fontMetrics().horizontalAdvance, ["0" * 7, *ends]))
            self.horizontalHeader().setDefaultSectionSize(widest + 16)
        shown = self._workspace.visits.solution
        if shown < 0:
            self.selectionModel().clear()
        elif shown != self.currentIndex().column():
            flags = QItemSelectionModel.SelectionFlag
            place = model.index(max(self.rowAt(0), 0), shown)
            self.selectionModel().setCurrentIndex(place, flags.ClearAndSelect | flags.Columns)
        self._following = False
