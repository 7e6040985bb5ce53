"""Hands a tree to Qt, a page of the top level and a branch at a time."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractItemModel, QModelIndex, QObject

from sacgui.views.outline.branches import Branch, Entry
from sacgui.views.widgets.controls import shortened, tooltip
from sacgui.views.widgets.models import ROOT, Index, Role

_PAGE = 200
_FARTHEST = 2000
"""No further rows are handed out just to show one of them."""


class _Siblings(NamedTuple):
    """The children of one branch, which is in that row of that list."""

    entries: Sequence[Entry]
    holder: int
    row: int


class TreeModel(QAbstractItemModel):
    """An index's id is the number of its list of siblings. List 0 is the top level."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.words: Callable[[Entry], tuple[str, str]] = lambda _: ("", "")
        """An entry's text and its note."""
        self._lists = [_Siblings((), -1, -1)]
        self._opened: dict[tuple[int, int], int] = {}
        self._given = 0

    @property
    def top(self) -> Sequence[Entry]:
        return self._lists[0].entries

    def show_entries(self, entries: Sequence[Entry]) -> None:
        self.beginResetModel()
        self._lists, self._opened = [_Siblings(entries, -1, -1)], {}
        self._given = min(len(entries), _PAGE)
        self.endResetModel()

    def extend_to(self, entries: Sequence[Entry]) -> None:
        self._lists[0] = _Siblings(entries, -1, -1)
        self._give(_PAGE)

    def entry(self, index: Index) -> Entry:
        return self._lists[index.internalId()].entries[index.row()]

    def rows(self, parent: Index = ROOT) -> Iterator[tuple[QModelIndex, Entry]]:
        holder = self._list_of(parent)
        for row in range(self.rowCount(parent)):
            yield self.createIndex(row, 0, holder), self._lists[holder].entries[row]

    def reach(self, leaf: int) -> None:
        """Hand out the top level as far as a leaf, unless that is very far."""
        for row, entry in enumerate(self.top[:_FARTHEST]):
            if leaf in entry.members if isinstance(entry, Branch) else leaf == entry:
                self._give(row + 1)
                return

    def index(self, row: int, column: int = 0, parent: Index = ROOT) -> QModelIndex:
        if column or not 0 <= row < self.rowCount(parent):
            return QModelIndex()
        return self.createIndex(row, 0, self._list_of(parent))

    def parent(self, index: Index = ROOT) -> QModelIndex:  # type: ignore[override]
        if not index.isValid() or not index.internalId():
            return QModelIndex()
        _, holder, row = self._lists[index.internalId()]
        return self.createIndex(row, 0, holder)

    def hasChildren(self, parent: Index = ROOT) -> bool:
        if not parent.isValid():
            return True
        entry = self.entry(parent)
        return isinstance(entry, Branch) and not entry.role

    def rowCount(self, parent: Index = ROOT) -> int:
        if not parent.isValid():
            return self._given
        return len(self._lists[self._list_of(parent)].entries) if self.hasChildren(parent) else 0

    def columnCount(self, parent: Index = ROOT) -> int:
        return 1

    def canFetchMore(self, parent: Index) -> bool:
        return not parent.isValid() and self._given < len(self.top)

    def fetchMore(self, parent: Index) -> None:
        if not parent.isValid():
            self._give(self._given + _PAGE)

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Role.DisplayRole:
            return self.words(self.entry(index))[0]
        if role == Role.ToolTipRole:
            return tooltip(shortened("\n".join(self.words(self.entry(index))).strip(), 2000))
        return None

    def _give(self, count: int) -> None:
        if (end := min(count, len(self.top))) > self._given:
            self.beginInsertRows(ROOT, self._given, end - 1)
            self._given = end
            self.endInsertRows()

    def _list_of(self, parent: Index) -> int:
        if not parent.isValid():
            return 0
        place = parent.internalId(), parent.row()
        if place not in self._opened:
            branch = self.entry(parent)
            self._opened[place] = len(self._lists)
            self._lists.append(
                _Siblings(branch.children() if isinstance(branch, Branch) else (), *place)
            )
        return self._opened[place]
