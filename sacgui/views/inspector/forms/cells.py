"""A small spreadsheet. It holds values, and turns into text only those that are on show."""

from collections.abc import Callable, Iterable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QEvent, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QHeaderView, QTableView, QWidget

from sacgui.views.theme import theme
from sacgui.views.widgets.controls import described
from sacgui.views.widgets.models import ROOT, Index, Role

_ROW_HEIGHT, _MOST_ROWS_SHOWN = 24, 7


class Typed(NamedTuple):
    """A cell that holds text, which is yet to be read."""

    text: str


BLANK = Typed("")


class KeyedTable(QTableView):
    """Paste and Delete act on its rows. Delete would otherwise delete the whole constraint."""

    def __init__(self, paste: Callable[[], object], delete: Callable[[], object]) -> None:
        super().__init__()
        self._keys = {
            QKeySequence.StandardKey.Paste: paste,
            QKeySequence.StandardKey.Delete: delete,
        }

    def event(self, event: QEvent) -> bool:
        kinds = (QEvent.Type.ShortcutOverride, QEvent.Type.KeyPress)
        if event.type() in kinds and isinstance(event, QKeyEvent):
            for key, slot in self._keys.items():
                if event.matches(key):
                    event.accept()
                    if event.type() == QEvent.Type.KeyPress:
                        slot()
                    return True
        return super().event(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        """Enter goes down a cell, as in a spreadsheet."""
        super().closeEditor(editor, hint)
        below = self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache and below.isValid():
            self.setCurrentIndex(below)


class Cells(QAbstractTableModel):
    """Columns that may differ in length, and a last empty row in which to start another."""

    changed = Signal(list)
    """The user has changed these columns."""

    def __init__(self, parent: QTableView, written: Callable[[Any], str]) -> None:
        super().__init__(parent)
        self._written = written
        self.titles: list[str] = []
        self.columns: list[list[Any]] = []
        self.refused: tuple[int, int] | None = None
        """The row and the column of a cell to mark."""

    def show(self, titles: Iterable[str], columns: Iterable[Iterable[Any]]) -> None:
        titles, listed = list(titles), list(map(list, columns))
        if titles != self.titles:
            self.beginResetModel()
            self.titles, self.columns = titles, listed
            self.endResetModel()
        elif listed != self.columns:  # The current cell stays.
            self.layoutAboutToBeChanged.emit()
            self.columns = listed
            self.layoutChanged.emit()

    def rows(self) -> list[tuple[Any, ...]]:
        return list(zip_longest(*self.columns, fillvalue=BLANK))

    def written(self, cell: Any) -> str:
        return cell.text if isinstance(cell, Typed) else self._written(cell)

    def rowCount(self, parent: Index = ROOT) -> int:
        return max(map(len, self.columns), default=0) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self.titles)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.titles[section]
        return str(section + 1) if section < self.rowCount() - 1 else "+"

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = 0) -> Any:
        if role in (Role.DisplayRole, Role.EditRole):
            column = self.columns[index.column()]
            return self.written(column[index.row()]) if index.row() < len(column) else ""
        if role == Role.BackgroundRole and (index.row(), index.column()) == self.refused:
            return QColor(theme().colours.danger_tint)
        return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        if value != self.data(index, Role.EditRole):
            self.type_block(index.row(), index.column(), [[value]])
        return True

    def type_block(self, top: int, left: int, block: Sequence[Sequence[str]]) -> None:
        columns, touched = list(map(list, self.columns)), set()
        for row, texts in enumerate(block, top):
            for at, text in zip(range(left, len(columns)), texts, strict=False):
                columns[at] += [BLANK] * (row + 1 - len(columns[at]))
                columns[at][row] = Typed(text.strip())
                touched.add(at)
        for column in columns:
            while column and column[-1] is not None and _is_blank(column[-1]):
                column.pop()
        self.show(self.titles, columns)
        self.changed.emit(sorted(touched))

    def remove(self, rows: set[int]) -> None:
        kept = ([c for row, c in enumerate(column) if row not in rows] for column in self.columns)
        self.show(self.titles, kept)
        self.changed.emit(list(range(len(self.columns))))


def _is_blank(cell: Any) -> bool:
    return isinstance(cell, Typed) and not cell.text


class CellTable(KeyedTable):
    """Unless it `holds_the_text`, it only shows what is typed in other fields."""

    def __init__(self, name: str, written: Callable[[Any], str], *, holds_the_text: bool) -> None:
        super().__init__(self.paste, self.delete_rows)
        self.holds_the_text, self.modified = holds_the_text, False
        self.cells = Cells(self, written)
        self.cells.changed.connect(self._note_change)
        self.setModel(self.cells)
        described(self, "Type in the last row to add one. Ctrl+V pastes, and Del removes rows.")
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setMinimumSectionSize(56)
        self.verticalHeader().setDefaultSectionSize(_ROW_HEIGHT)
        for signal in (self.cells.modelReset, self.cells.layoutChanged):
            signal.connect(self._fit)

    def as_text(self) -> str:
        return "\n".join("\t".join(map(self.cells.written, row)) for row in self.cells.rows())

    def type_text(self, text: str) -> None:
        """Put back what `as_text` gave. It is not applied until the user confirms it."""
        rows = [list(map(Typed, line.split("\t"))) for line in text.splitlines()]
        columns = list(zip_longest(*rows, fillvalue=BLANK))
        spare = len(self.cells.titles) - len(columns)
        self.cells.show(self.cells.titles, columns + [()] * spare)
        self.modified = True

    def _note_change(self) -> None:
        self.modified = True

    def mark(self, cell: tuple[int, int] | None) -> None:
        self.cells.refused = cell
        self.viewport().update()
        if cell:
            self.scrollTo(self.cells.index(*cell))

    def paste(self) -> None:
        """Rows copied from a spreadsheet go in at the current cell, or else at the end."""
        block = [line.split("\t") for line in QGuiApplication.clipboard().text().splitlines()]
        at = self.currentIndex()
        top, left = (at.row(), at.column()) if at.isValid() else (self.cells.rowCount() - 1, 0)
        if max(map(len, block), default=0) > self.cells.columnCount() - left:
            left = 0
        self.cells.type_block(top, left, block)

    def delete_rows(self) -> None:
        spans = self.selectionModel().selection().toList()
        rows = {row for span in spans for row in range(span.top(), span.bottom() + 1)}
        self.selectionModel().clear()
        if rows:
            self.cells.remove(rows)

    def _fit(self) -> None:
        rows = min(self.cells.rowCount(), _MOST_ROWS_SHOWN)
        self.setFixedHeight(self.horizontalHeader().sizeHint().height() + rows * _ROW_HEIGHT + 14)
