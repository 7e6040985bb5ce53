"""Shows a report's table, sorted by any column."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QFont, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QTableView

from sacgui.reports.tables import ReportTable, to_csv
from sacgui.views.widgets.controls import tooltip

Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_WIDEST = 260


class _Model(QAbstractTableModel):
    table = ReportTable("", (), ())
    _source = table
    _order = (-1, False)

    def replace(self, table: ReportTable) -> None:
        """A table that has only grown keeps the selection and the scroll position."""
        old, new = len(self.table.rows), len(table.rows)
        self._source = table
        if _titles(table) != _titles(self.table) or new < old:
            self.beginResetModel()
            self.table = self._sorted()
            self.endResetModel()
            return
        if new > old:
            self.beginInsertRows(QModelIndex(), old, new - 1)
        self.table = self._sorted()
        if new > old:
            self.endInsertRows()
        if new:
            self.dataChanged.emit(self.index(0, 0), self.index(new - 1, self.columnCount() - 1))

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order == Qt.SortOrder.DescendingOrder)
        self.replace(self._source)

    def _sorted(self) -> ReportTable:
        """Rows with no figure come last in either order, and text in a column of numbers next."""
        table, (column, descending) = self._source, self._order
        if not 0 <= column < len(table.columns):
            return table
        cells: list[Any] = [row[column] for row in table.rows]
        order = [n for n, cell in enumerate(cells) if cell is not None]
        order.sort(
            key=lambda n: (isinstance(cells[n], str) != descending, cells[n]), reverse=descending
        )
        order += (n for n, cell in enumerate(cells) if cell is None)
        place = {old: new for new, old in enumerate(order)}
        best = {(place[row], column) for row, column in table.best}
        return replace(table, rows=[table.rows[n] for n in order], best=best)

    def rowCount(self, parent: Index | None = None) -> int:
        return 0 if parent is not None and parent.isValid() else len(self.table.rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self.table.columns)

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role == _Role.FontRole and (index.row(), index.column()) in self.table.best:
            bold = QFont()
            bold.setBold(True)
            return bold
        if role not in (_Role.DisplayRole, _Role.ToolTipRole):
            return self._alignment(index.column()) if role == _Role.TextAlignmentRole else None
        text = self.table.columns[index.column()].text(self.table.rows[index.row()][index.column()])
        return f" {text} " if role == _Role.DisplayRole else tooltip(text[:2000])

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= self.columnCount():
            return None
        if role == _Role.TextAlignmentRole:
            return self._alignment(section)
        if role == _Role.ToolTipRole:
            return tooltip(self._source.note)
        return self.table.columns[section].title if role == _Role.DisplayRole else None

    def _alignment(self, column: int) -> Qt.AlignmentFlag:
        flag = Qt.AlignmentFlag
        return (
            flag.AlignRight if self.table.columns[column].show else flag.AlignLeft
        ) | flag.AlignVCenter


def _titles(table: ReportTable) -> list[str]:
    return [column.title for column in table.columns]


class TableView(QTableView):
    """Copy puts the selected rows on the clipboard, ready for a spreadsheet."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self._model = _Model(self)
        self.setModel(self._model)
        self.setAccessibleName(name)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setAlternatingRowColors(True)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setResizeContentsPrecision(50)
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)

    @property
    def table(self) -> ReportTable:
        """As shown, in its present order."""
        return self._model.table

    def show_table(self, table: ReportTable) -> None:
        self._model.replace(table)
        header = self.horizontalHeader()
        header.setStretchLastSection(bool(table.columns) and table.columns[-1].show is None)
        for column in range(len(table.columns) - header.stretchLastSection()):
            wanted = max(self.sizeHintForColumn(column) + 8, header.sectionSizeHint(column))
            header.resizeSection(column, min(wanted, _WIDEST))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        chosen = sorted(index.row() for index in self.selectionModel().selectedRows())
        rows = [self.table.rows[row] for row in chosen] or self.table.rows
        QApplication.clipboard().setText(to_csv(ReportTable("", self.table.columns, rows), "\t"))
