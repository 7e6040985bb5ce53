"""A list of the constraints, and the chosen one's clauses."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import QHeaderView, QPlainTextEdit, QSplitter, QTreeView, QWidget

from sacgui.engine.encodings.readable import Excerpt, readable_clauses
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import rounded
from sacgui.engine.encodings.sources import Sources
from sacgui.engine.lowering.naming import constraint_label
from sacgui.engine.runtime.result import count
from sacgui.model.network import Network
from sacgui.views.widgets.controls import Elided, column
from sacgui.workspace.worker import Worker

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_TEXT = Qt.ItemDataRole.DisplayRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class _Constraints(QAbstractTableModel):
    """Each constraint with its number of clauses. Either column sorts them."""

    network = Network()
    sources: Sources | None = None
    order: Sequence[int] = ()
    """The position in the network of each row's constraint."""
    _sorting = (0, Qt.SortOrder.AscendingOrder)

    def show_network(self, network: Network) -> None:
        self.beginResetModel()
        self.network, self.sources, self.order = network, None, range(len(network.constraints))
        self.endResetModel()

    def show_sources(self, sources: Sources | None) -> None:
        self.sources = sources
        self.sort(*self._sorting)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = column, order
        self.layoutAboutToBeChanged.emit()
        held = [(index, self.order[index.row()]) for index in self.persistentIndexList()]
        rows, backwards = range(len(self.order)), order == Qt.SortOrder.DescendingOrder
        if column and self.sources:
            self.order = sorted(rows, key=self.sources.clauses.__getitem__, reverse=backwards)
        else:
            self.order = rows[::-1] if backwards and not column else rows
        for index, constraint in held:
            self.changePersistentIndex(
                index, self.index(self.order.index(constraint), index.column())
            )
        self.layoutChanged.emit()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _TEXT) -> object:
        if role == Qt.ItemDataRole.InitialSortOrderRole and section:
            return Qt.SortOrder.DescendingOrder
        if role == Qt.ItemDataRole.TextAlignmentRole and section:
            return _RIGHT
        return ("Constraint", "Clauses")[section] if role == _TEXT else None

    def data(self, index: Index, role: int = _TEXT) -> object:
        constraint = self.order[index.row()]
        if not index.column():
            return constraint_label(self.network, constraint) if role == _TEXT else None
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _RIGHT
        if role != _TEXT or not self.sources:
            return None
        clauses = self.sources.clauses[constraint]
        exact = constraint in self.sources.exact and clauses < 10**12
        return f"{clauses:,}" if exact else f"≈ {rounded(clauses)}"


class ClauseView(QSplitter):
    """Three panes: the constraints, one's clauses, and support variables when there are any."""

    def __init__(self) -> None:
        super().__init__()
        self.worker = Worker(self)
        self.worker.failed.connect(lambda error: self._say(f"Refused: {error}"))
        self._scheme = Scheme()
        self._model = _Constraints(self)
        self.constraints = QTreeView(rootIsDecorated=False, uniformRowHeights=True)
        self.constraints.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.constraints.setModel(self._model)
        self.constraints.sortByColumn(0, Qt.SortOrder.AscendingOrder)
        self.constraints.setSortingEnabled(True)
        header = self.constraints.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        header.resizeSection(1, self.fontMetrics().horizontalAdvance("≈ 000,000,000,000"))
        self.constraints.selectionModel().currentChanged.connect(self._read)
        self.clauses = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.definitions = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self._add_pane("Where the clauses come from", self.constraints)
        self.heading = self._add_pane("Clauses", self.clauses)
        self._add_pane("Clauses on support variables", self.definitions)
        self.setChildrenCollapsible(False)
        self.setHandleWidth(1)
        self.setSizes([3500, 4200, 2300])

    def show_encoding(self, network: Network, scheme: Scheme) -> None:
        self._scheme = scheme
        if network is not self._model.network:
            row = min(max(0, self.constraints.currentIndex().row()), len(network.constraints) - 1)
            self._model.show_network(network)
            self.constraints.setCurrentIndex(self._model.index(row, 0))
        self._read()

    def show_sources(self, sources: Sources | None) -> None:
        self._model.show_sources(sources)

    def stop(self) -> None:
        if self.worker.busy:
            self.worker.cancel()
            self._say("Stopped.")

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
            network, constraint = self._model.network, self._model.order[row]
            self.worker.start(
                partial(readable_clauses, network, self._scheme, constraint), self._show
            )

    def _say(self, message: str) -> None:
        self.heading.setText("Clauses")
        self.clauses.setPlainText(message)
        self.definitions.clear()

    def _show(self, excerpt: Excerpt) -> None:
        amount = count(len(excerpt.clauses), "clause")
        amount = amount if excerpt.complete else f"The first {amount}"
        besides = ", and those on the right" * bool(excerpt.definitions)
        self.heading.setText(f"{amount} in the {self._scheme.title} encoding{besides}")
        nothing = "None is needed: the constraint allows every tuple."
        self.clauses.setPlainText("\n".join(excerpt.clauses) or nothing)
        self.definitions.setPlainText("\n".join(excerpt.definitions))
        pane = self.definitions.parentWidget()
        assert pane is not None
        pane.setVisible(bool(excerpt.definitions))
