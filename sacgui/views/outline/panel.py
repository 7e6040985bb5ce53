"""The outline's tabs, its filter and its tree."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QModelIndex, Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QTabBar, QTreeView, QWidget

from sacgui.views.outline.add_bar import AddBar
from sacgui.views.outline.branches import Branch, gather
from sacgui.views.outline.listings import LISTINGS, Constraints, Listing, Removals, Variables
from sacgui.views.outline.model import TreeModel
from sacgui.views.outline.rows import Rows
from sacgui.views.widgets.controls import column, label, named, show_text
from sacgui.views.widgets.models import ROOT, Index
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.display.selection import Selection
from sacgui.workspace.workspace import Workspace

_FILTERED_AT_ONCE = 500
_MOST_UNFOLDED = 16
_LOWEST, _ROOMY_HEIGHT = 140, 300
"""In less than the second, the list takes the room of the buttons."""


def _identity(branch: Branch) -> int | str:
    return branch.declared or branch.title if branch.item is None else branch.item


class _Tree(QTreeView):
    def resizeEvent(self, event: QResizeEvent) -> None:
        """The rows wrap, so their heights follow the width."""
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self.scheduleDelayedItemsLayout()


class Outline(QWidget):
    picked = Signal()
    """The user chose something here, so the view should show it."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.tabs = named(QTabBar(usesScrollButtons=False), "What to list")
        self.tabs.setProperty("role", "compact")
        for kind in LISTINGS:
            self.tabs.setTabToolTip(self.tabs.addTab(kind.title), kind.tip)
        self.filter = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        self.filter.setToolTip("Find a variable or a constraint (Ctrl+F)")
        self.listing: Listing = Variables(workspace)
        self._model = TreeModel(self)
        self.list = named(_Tree(headerHidden=True, indentation=13), "Outline")
        self._rows = Rows(self.list, self._model, lambda: self.listing)
        self.list.setItemDelegate(self._rows)
        self.list.setModel(self._model)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.setVerticalScrollMode(QTreeView.ScrollMode.ScrollPerItem)
        self.list.header().setMinimumSectionSize(1)
        self.list.header().setDefaultSectionSize(1)
        self._remark = label(role="muted", wrap=True)
        self.add_bar = AddBar(workspace)
        parts = (self.tabs, self.filter, self._remark, self.list, self.add_bar)
        self.setLayout(column(*parts, margin=(8, 4)))
        self.setMinimumHeight(_LOWEST)
        self._following = False
        self._subject: int | str | None = None
        self._scanned = 0
        self._scan = QTimer(self)
        self._scan.timeout.connect(self._scan_on)
        self.tabs.currentChanged.connect(self._rebuild)
        self.filter.textChanged.connect(self._rebuild)
        self.filter.returnPressed.connect(self._pick_first)
        self.list.selectionModel().selectionChanged.connect(self._pick)
        workspace.document.changed.connect(self._follow_change)
        workspace.document.opened.connect(self.filter.clear)
        workspace.selection.changed.connect(self._show_selection)
        workspace.composer.changed.connect(self._follow_frame)
        self._rebuild()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.add_bar.setVisible(self.height() >= _ROOMY_HEIGHT)

    def _words(self) -> list[str]:
        return typeset(f" {self.filter.text().lower()} ").split()

    def _follow_change(self) -> None:
        """After an edit, the same branches are open and the list is scrolled as far."""
        bar, edited = self.list.verticalScrollBar(), self._workspace.document.change.same_source
        opened = {
            _identity(branch)
            for index, branch in self._branches(ROOT)
            if edited and self.list.isExpanded(index)
        }
        scrolled = bar.value() if edited else 0
        self._rebuild()
        if opened:
            for index, branch in self._branches(ROOT):
                if _identity(branch) in opened:
                    self.list.expand(index)
        if scrolled:
            self.list.doItemsLayout()
            bar.setValue(scrolled)
            self._show_selection()

    def _branches(self, parent: Index) -> Iterator[tuple[QModelIndex, Branch]]:
        """Those that are in no closed branch."""
        for index, entry in self._model.rows(parent):
            if isinstance(entry, Branch):
                yield index, entry
                if self.list.isExpanded(index):
                    yield from self._branches(index)

    def _rebuild(self) -> None:
        """A filter gives a plain list of what matches."""
        model, modes = self._model, QTreeView.SelectionMode
        model.show_entries(())
        self.listing = listing = LISTINGS[self.tabs.currentIndex()](self._workspace)
        words = cache(listing.words)
        model.words = lambda e: (e.title, e.note) if isinstance(e, Branch) else words(e)
        single = isinstance(listing, Removals)
        self.list.setSelectionMode(modes.SingleSelection if single else modes.ExtendedSelection)
        self._rows.widest, self._scanned = listing.widest, 0
        if not self._words():
            model.show_entries(listing.tree())
            self._scanned = len(listing)
        flat = isinstance(model.top, range) or not any(isinstance(e, Branch) for e in model.top)
        self.list.setRootIsDecorated(not flat)
        if len(listing) <= _MOST_UNFOLDED and not listing.has_rules:
            self.list.expandAll()
        elif len(model.top) == 1 and not listing.has_rules:
            self.list.expand(model.index(0))
        self._scan_on()
        self._show_selection()

    def _scan_on(self) -> None:
        """Filter the next batch of lines, so that typing never waits for a long list."""
        model, listing, words, total = self._model, self.listing, self._words(), len(self.listing)
        stop = min(self._scanned + _FILTERED_AT_ONCE, total) if words else total
        if words:
            texts = ((i, listing.searched(i).lower()) for i in range(self._scanned, stop))
            model.extend_to([*model.top, *(i for i, t in texts if all(w in t for w in words))])
        elif self._scanned < total:
            model.extend_to(listing.tree())
        self._scanned = stop
        (self._scan.start if stop < total else self._scan.stop)()
        remark = "Nothing matches." if total else listing.when_empty
        show_text(self._remark, "" if model.top or self._scan.isActive() else remark)

    def _follow_frame(self) -> None:
        if not self.listing.follow():
            self._rebuild()
        elif self._scanned < len(self.listing):
            self._scan_on()
        if self._rows.widest != self.listing.widest:
            self._rows.widest = self.listing.widest
            self.list.doItemsLayout()
        self.list.viewport().update()

    def _pick_first(self) -> None:
        if not self._model.top and isinstance(self.listing, Variables):
            self.tabs.setCurrentIndex(LISTINGS.index(Constraints))
        self.list.setCurrentIndex(self._model.index(0))

    def _pick(self) -> None:
        entries = [self._model.entry(i) for i in self.list.selectionModel().selectedIndexes()]
        if self._following or not entries:
            return
        self._following = True
        only = entries[0] if len(entries) == 1 and isinstance(entries[0], Branch) else None
        if only and only.item is not None:
            self._workspace.selection.select_item(only.item)
        elif only and only.declared:
            self._workspace.selection.select_declared(only.declared)
        else:
            self.listing.select(gather(entries))
        self._following = False
        self.picked.emit()

    def _show_selection(self) -> None:
        if self._following:
            return
        selection = self._workspace.selection
        if self._turn_to(selection):
            return
        chosen = self.listing.selected()
        wanted = np.zeros(len(self.listing), dtype=bool)
        wanted[list(chosen)] = True
        if chosen:
            self._model.reach(chosen[0])
        found = self._row_of(ROOT, selection.item) if selection.item is not None else []
        if name := selection.declared:
            found = [at for at, e in self._model.rows() if getattr(e, "declared", "") == name]
        if chosen and not found:
            found = self._covering(ROOT, wanted, unfold=len(chosen) <= _MOST_UNFOLDED)
        rows = QItemSelection()
        for index in found:
            rows.select(index, index)
        self._following = True
        self.list.selectionModel().select(rows, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self._following = False
        if found:
            self.list.scrollTo(found[0])

    def _turn_to(self, selection: Selection) -> bool:
        """Turn to the tab that lists a newly selected item, array or parameter."""
        subject = selection.declared or selection.item
        new, self._subject = subject != self._subject, subject
        wanted = Variables if selection.declared else Constraints
        if not new or subject is None or isinstance(self.listing, wanted):
            return False
        self.tabs.setCurrentIndex(LISTINGS.index(wanted))
        return True

    def _row_of(self, parent: Index, item: int) -> list[QModelIndex]:
        """The row of an item of the source, with the blocks around it opened."""
        place = self._workspace.composer.network.current_source.place(item)
        around = {block.id for block in place.blocks}
        for index, entry in self._model.rows(parent):
            if isinstance(entry, Branch) and entry.item == item:
                return [index]
            if isinstance(entry, Branch) and entry.item in around:
                self.list.expand(index)
                return self._row_of(index, item)
        return []

    def _covering(
        self, parent: Index, wanted: NDArray[np.bool_], unfold: bool
    ) -> list[QModelIndex]:
        """The highest rows that are wholly wanted. With `unfold`, branches open to show them."""
        found = []
        for index, entry in self._model.rows(parent):
            if not isinstance(entry, Branch):
                found += [index] * bool(wanted[entry])
            elif len(entry.members) > 1 and wanted[entry.members].all():
                found.append(index)
            elif wanted[entry.members].any() and (unfold or self.list.isExpanded(index)):
                self.list.expand(index)
                found += self._covering(index, wanted, unfold)
        return found
