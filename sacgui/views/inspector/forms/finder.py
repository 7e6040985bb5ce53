"""Finds the form for a new constraint by a word of its name or of its meaning."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QWidget,
)

from sacgui.views.theme import theme
from sacgui.views.widgets.controls import column, described, label, named
from sacgui.views.widgets.models import Index, Role

_OTHER_WORDS = {
    "allDifferent": "distinct unique permutation sudoku",
    "allDifferentMatrix": "latin square",
    "allEqual": "same",
    "binPacking": "capacity",
    "cardinality": "gcc global occurrences",
    "channel": "permutation assignment",
    "circuit": "tour route salesman hamiltonian",
    "clause": "sat disjunction boolean",
    "count": "at most at least exactly among how many",
    "cumulative": "schedule scheduling capacity",
    "element": "lookup subscript array member",
    "instantiation": "fix assign clues",
    "lex": "symmetry",
    "logic": "if then implies and or not reified reification",
    "maximum": "largest makespan",
    "minimum": "smallest",
    "noOverlap": "schedule scheduling machine job shop disjunctive rectangles",
    "ordered": "increasing decreasing sorted",
    "precedence": "symmetry",
    "regular": "pattern sequence",
    "stretch": "shifts roster",
    "sum": "total add linear weighted",
}
"""What else people call a kind, or use it for, by the name that is typed."""
_MARGIN = 5
_WRAPPED = Qt.TextFlag.TextWordWrap


class Entry(NamedTuple):
    title: str
    meaning: str
    function: str = ""


def matching(entries: Sequence[Entry], text: str) -> list[Entry]:
    """Those that have every word, and first those whose name starts with the text."""
    words = text.casefold().split()

    def rank(entry: Entry) -> int | None:
        names = f"{entry.title} {entry.function}".casefold()
        if any(name.casefold().startswith(" ".join(words)) for name in entry[::2]):
            return 0
        known = f"{names} {_OTHER_WORDS.get(entry.function, '')}"
        places = (names, known, f"{known} {entry.meaning.casefold()}")
        return next((i for i, p in enumerate(places, 1) if all(w in p for w in words)), None)

    ranks = {entry: found for entry in entries if (found := rank(entry)) is not None}
    return sorted(ranks, key=ranks.__getitem__)


class _TitleAndMeaning(QStyledItemDelegate):
    def __init__(self, view: QListWidget) -> None:
        super().__init__(view)
        self._view = view

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics, width = QFontMetrics(self._view.font()), self._view.viewport().width()
        box = metrics.boundingRect(
            0, 0, width - 2 * _MARGIN, 0, _WRAPPED, index.data(Role.UserRole)
        )
        return QSize(width, metrics.height() + box.height() + 2 * _MARGIN)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, font = theme().colours, QFont(self._view.font())
        if option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver):
            painter.fillRect(option.rect, QColor(colours.tint))
        box = option.rect.adjusted(_MARGIN, _MARGIN, -_MARGIN, 0)
        painter.save()
        painter.setFont(font)
        painter.setPen(QColor(colours.muted))
        below = box.adjusted(0, QFontMetrics(font).height(), 0, 0)
        painter.drawText(below, _WRAPPED, index.data(Role.UserRole))
        font.setWeight(QFont.Weight.DemiBold)
        painter.setFont(font)
        painter.setPen(QColor(colours.text))
        title = painter.fontMetrics().elidedText(
            index.data(), Qt.TextElideMode.ElideRight, box.width()
        )
        painter.drawText(box, 0, title)
        painter.restore()


class Finder(QWidget):
    """The list shows while there is text to search for, or if it is `always_open`."""

    found = Signal(str)
    """The title of the chosen entry."""
    opened = Signal(bool)

    def __init__(self) -> None:
        super().__init__()
        self._entries: Sequence[Entry] = ()
        self._always_open = False
        self.search = described(QLineEdit(clearButtonEnabled=True), "Find a kind of constraint")
        self.search.setPlaceholderText("Find a kind: sum, schedule…")
        self.search.textChanged.connect(self._filter)
        self.search.installEventFilter(self)
        self.list = named(QListWidget(), "The kinds of constraint")
        self.list.setItemDelegate(_TitleAndMeaning(self.list))
        self.list.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.list.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.list.itemClicked.connect(lambda item: self.found.emit(item.text()))
        self._nothing = label("No kind has these words. Try fewer.", "muted", wrap=True)
        self.setLayout(column(self.search, self._nothing, self.list))
        self.setFocusProxy(self.search)

    def offer(self, entries: Sequence[Entry], *, always_open: bool) -> None:
        self._entries, self._always_open = entries, always_open
        self.search.clear()
        self._filter()

    def _filter(self) -> None:
        text = self.search.text()
        self.search.setModified(False)  # It is no part of a constraint, to be kept for mending.
        is_open = self._always_open or bool(text.strip())
        self.list.clear()
        for entry in matching(self._entries, text) if is_open else ():
            item = QListWidgetItem(entry.title, self.list)
            item.setData(Role.UserRole, entry.meaning)
        self.list.setCurrentRow(0)
        self.list.setVisible(is_open)
        self._nothing.setVisible(is_open and not self.list.count())
        self.opened.emit(is_open)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            return QApplication.sendEvent(self.list, event)
        chosen = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.list.count() > 0
        if chosen:
            self.found.emit(self.list.currentItem().text())
        return chosen
