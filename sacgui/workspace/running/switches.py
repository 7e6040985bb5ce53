"""Constraints that are switched off for a try. The network itself is not edited."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from sacgui.engine.runtime.result import count
from sacgui.model.network import Network
from sacgui.model.source.items import Key
from sacgui.workspace.editing.document import Document


class InForce(NamedTuple):
    """The network without the constraints that are off."""

    network: Network
    origins: Sequence[int]
    """The index that each of its constraints has in the document."""
    off: frozenset[int] = frozenset()

    def shown(self, constraint: int) -> int:
        """The document's index, or -1 for a constraint that came from the objective."""
        return self.origins[constraint] if 0 <= constraint < len(self.origins) else -1


class Switches(QObject):
    """A constraint stays off through any edit, and also if it is deleted and that is undone."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._off: set[Key] = set()
        self._known: tuple[int, InForce] | None = None
        document.changed.connect(self._follow_change)

    @property
    def in_force(self) -> InForce:
        network = self._document.network or Network()
        if not self._off:
            return InForce(network, range(len(network.constraints)))
        if self._known is None or self._known[0] != self._document.revision:
            on = [i for i, key in enumerate(network.current_source.keys) if key not in self._off]
            off = frozenset(range(len(network.constraints))).difference(on)
            said = [f"This leaves out {count(len(off), 'constraint')}, switched off."] * bool(off)
            constraints = tuple(network.constraints[i] for i in on)
            kept = replace(network, constraints=constraints, notices=(*network.notices, *said))
            self._known = (self._document.revision, InForce(kept, on, off))
        return self._known[1]

    def switch(self, indexes: Sequence[int], on: bool) -> None:
        assert self._document.network
        keys = self._document.network.current_source.keys
        chosen = {keys[index] for index in indexes}
        self._off = self._off - chosen if on else self._off | chosen
        self._known = None
        self.changed.emit()

    def switch_all_on(self) -> None:
        if self._off:
            self._off, self._known = set(), None
            self.changed.emit()

    def _follow_change(self) -> None:
        # This runs before any view hears of the edit, and they all read `in_force` then.
        if not self._off:
            return
        change = self._document.change
        had, has = change.before.current_source.index, change.after.current_source.index
        now = {key: change.constraint(key) for key in self._off if key in had}
        absent = {key for key in self._off if now.get(key) is None and change.same_source}
        if change.first_time:  # After an undo, a new constraint may get an old identity.
            absent -= has.keys()
        self._off, self._known = absent | {key for key in now.values() if key is not None}, None
