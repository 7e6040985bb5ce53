"""A list of the constraints, and the chosen one's clauses."""

from functools import partial

from PySide6.QtCore import QAbstractListModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QListView, QPlainTextEdit, QSplitter, QWidget

from sacgui.engine.encodings.readable import Excerpt, readable_clauses
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.lowering.naming import constraint_label
from sacgui.engine.runtime.result import count
from sacgui.model.network import Network
from sacgui.views.widgets.controls import Elided, column
from sacgui.workspace.worker import Worker

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()


class _Constraints(QAbstractListModel):
    network = Network()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.network.constraints)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        shown = role == Qt.ItemDataRole.DisplayRole
        return constraint_label(self.network, index.row()) if shown else None


class ClauseView(QSplitter):
    """Three panes: the constraints, k-AC clauses, and support variables when there are any."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.worker.failed.connect(lambda error: self._say(f"Refused: {error}"))
        self._scheme = Scheme()
        self._model = _Constraints(self)
        self.constraints = QListView()
        self.constraints.setUniformItemSizes(True)
        self.constraints.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.constraints.setModel(self._model)
        self.constraints.selectionModel().currentChanged.connect(self._read)
        self.clauses = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.definitions = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._add_pane("Constraint", self.constraints)
        self.heading = self._add_pane("Clauses", self.clauses)
        self._add_pane("Support variables", self.definitions)
        self.setChildrenCollapsible(False)
        self.setHandleWidth(1)
        self.setSizes([2500, 5000, 2500])

    def show_encoding(self, network: Network, scheme: Scheme) -> None:
        self._scheme = scheme
        if network is not self._model.network:
            row = min(max(0, self.constraints.currentIndex().row()), len(network.constraints) - 1)
            self._model.beginResetModel()
            self._model.network = network
            self._model.endResetModel()
            self.constraints.setCurrentIndex(self._model.index(row))
        self._read()

    def _add_pane(self, title: str, content: QWidget) -> Elided:
        heading = Elided("heading")
        heading.setText(title)
        content.setAccessibleName(title)
        pane = QWidget()
        pane.setLayout(column(heading, content, margin=(12, 8)))
        self.addWidget(pane)
        return heading

    def _read(self) -> None:
        self.worker.cancel()
        row = self.constraints.currentIndex().row()
        self._say("Encoding…" if row >= 0 else "This network has no constraint.")
        if row >= 0:
            self.worker.start(
                partial(readable_clauses, self._model.network, self._scheme, row), self._show
            )

    def _say(self, message: str) -> None:
        self.heading.setText("Clauses")
        self.clauses.setPlainText(message)
        self.definitions.clear()

    def _show(self, excerpt: Excerpt) -> None:
        amount = count(len(excerpt.clauses), "clause")
        amount = amount if excerpt.complete else f"The first {amount}"
        self.heading.setText(f"{amount} in the {self._scheme.title} encoding")
        nothing = "None is needed: the constraint allows every tuple."
        self.clauses.setPlainText("\n".join(excerpt.clauses) or nothing)
        self.definitions.setPlainText("\n".join(excerpt.definitions))
        pane = self.definitions.parentWidget()
        assert pane is not None
        pane.setVisible(bool(excerpt.definitions))
