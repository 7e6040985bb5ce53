"""The open network, its file and its undo history."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from sacgui.model.network import Network
from sacgui.workspace.editing.change import Change

Positions = Mapping[str, tuple[float, float]]


def same_content(a: Network | None, b: Network | None) -> bool:
    """Whether two states of a document differ in layout at most. Edits share what they keep."""
    if a is b or a is None or b is None:
        return a is b
    parts = ("variables", "constraints", "arrays", "objectives", "source")
    shared = all(getattr(a, part) is getattr(b, part) for part in parts)
    return shared and (a.note, a.combination) == (b.note, b.combination)


class Edit(QUndoCommand):
    """One undoable change. Networks are immutable, so undoing restores the one before."""

    keeps_source: ClassVar[bool] = True
    """False if the new network was not made from the old one."""
    places_variables: ClassVar[bool] = False
    """Whether it puts variables on the canvas. The others then stay where they are on show."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self.renamed: Mapping[str, str] = {}
        """The new name of each variable, array or parameter that gets one."""
        self.report = ""
        """Once it is applied: what it did beyond what was asked for, in sentences."""
        self.alternative: tuple[str, Edit] | None = None
        """An edit that would have taken less away, and a few words for its button."""
        self._first_time = True

    def applied(self, network: Network) -> Network:
        """The changed network, or the same one. Raises InputError if the change is not allowed."""
        raise NotImplementedError

    def bind(self, document: Document, before: Network, after: Network) -> None:
        self._document, self._before, self._after = document, before, after

    def redo(self) -> None:
        first_time, self._first_time = self._first_time, False
        change = Change(self._before, self._after, self.renamed, self.keeps_source, first_time)
        self._document._set(change)

    def undo(self) -> None:
        back = {new: old for old, new in self.renamed.items()}
        self._document._set(Change(self._after, self._before, back, self.keeps_source, False))


class Document(QObject):
    """`network` is None until something is opened."""

    opened = Signal()
    """Another network took this one's place. `changed` comes first."""
    changed = Signal()
    """Something other than the layout changed, and `change` says what."""
    edited = Signal(object)
    """This `Edit` has just been made. Undo and Redo do not say so."""
    settled = Signal()
    """All who listen to `changed` have heard it."""
    moved = Signal()
    """Only the layout changed."""
    state_changed = Signal()
    """The title or the modified flag may have changed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.network: Network | None = None
        self.path: Path | None = None
        """The file that Save writes, if there is one."""
        self.title = ""
        self.load_seconds = 0.0
        self.openings = 0
        """Counts the networks opened, so that a late result can tell if it still applies."""
        self.revision = 0
        """Counts the changes, but for those of the layout."""
        self.change = Change()
        """The latest of them."""
        self.history = QUndoStack(self)
        self.history.cleanChanged.connect(self.state_changed)
        self._suggested: Positions = {}

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def positions(self) -> Positions:
        """The network's own positions, then the automatic ones."""
        return {**self._suggested, **(self.network.positions if self.network else {})}

    def open(
        self,
        network: Network | None,
        path: Path | None = None,
        *,
        title: str = "",
        load_seconds: float = 0.0,
        modified: bool = False,
    ) -> None:
        self.network, self.path, self.load_seconds = network, path, load_seconds
        self.title = title or (network.name or "Untitled" if network else "")
        self.change = Change(after=network or Network(), same_source=False)
        self.openings += 1
        self.revision += 1
        self._suggested = {}
        self.history.clear()
        if modified:
            self.history.resetClean()
        self._announce()
        self.opened.emit()
        self.state_changed.emit()

    def apply(self, edit: Edit) -> None:
        """Make an edit, unless it changes nothing. Raises InputError if it is not allowed."""
        assert self.network is not None
        before = self.placed() if edit.places_variables else self.to_save()
        after = edit.applied(before)
        if same_content(after, before):
            if after.positions == before.positions:
                return
        elif after.source is not after.current_source:
            # New constraints keep the identities that they are given now.
            after = replace(after, source=after.current_source)
        edit.bind(self, self.network, after)
        self.history.push(edit)
        self.edited.emit(edit)

    def suggest_positions(self, positions: Positions) -> None:
        """Place the variables that have no position. This is not an edit."""
        own = self.network.positions if self.network else {}
        # An undo may take a variable's own position away, and then its old suggestion holds.
        self._suggested = {**positions, **{k: at for k, at in self._suggested.items() if k in own}}
        self.moved.emit()

    def placed(self) -> Network:
        """The network with its layout as shown."""
        assert self.network is not None
        positions = {k: v for k, v in self.positions.items() if k in self.network.index}
        if len(positions) == len(self.network.positions):
            return self.network
        return replace(self.network, positions=positions)

    def to_save(self) -> Network:
        """A layout that is wholly automatic is not written into the user's file."""
        assert self.network is not None
        return self.placed() if self.network.positions else self.network

    def mark_saved(self, path: Path, *, clean: bool, writable: bool = True) -> None:
        """`clean` is false when the network was edited while it was being written.

        `writable` is false for a file of a format that Save does not write.
        """
        self.path, self.title = path if writable else None, path.name
        if clean:
            self.history.setClean()
        else:
            self.history.resetClean()
        self.state_changed.emit()

    def _set(self, change: Change) -> None:
        only_layout = same_content(change.after, self.network)
        self.network = change.after
        if change.renamed:
            old = self._suggested
            self._suggested = {**old, **{b: old[a] for a, b in change.renamed.items() if a in old}}
        if only_layout:
            self.moved.emit()
        else:
            self.revision += 1
            self.change = change
            self._announce()

    def _announce(self) -> None:
        self.changed.emit()
        self.settled.emit()
