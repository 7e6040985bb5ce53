"""Constraints that are switched off for a try. The network itself is not edited."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network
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
    """A constraint stays off through edits of others, and through undo."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._off: dict[int, Constraint] = {}
        self._known: tuple[int, InForce] | None = None
        document.opened.connect(self.switch_all_on)

    @property
    def in_force(self) -> InForce:
        network = self._document.network or Network()
        if not self._off:
            return InForce(network, range(len(network.constraints)))
        if self._known is None or self._known[0] != self._document.revision:
            on = [i for i, c in enumerate(network.constraints) if id(c) not in self._off]
            off = frozenset(range(len(network.constraints))).difference(on)
            said = [f"This leaves out {count(len(off), 'constraint')}, switched off."] * bool(off)
            constraints = tuple(network.constraints[i] for i in on)
            kept = replace(network, constraints=constraints, notices=(*network.notices, *said))
            self._known = (self._document.revision, InForce(kept, on, off))
        return self._known[1]

    def switch(self, indexes: Sequence[int], on: bool) -> None:
        assert self._document.network
        for constraint in map(self._document.network.constraints.__getitem__, indexes):
            if on:
                self._off.pop(id(constraint), None)
            else:
                self._off[id(constraint)] = constraint
        self._known = None
        self.changed.emit()

    def switch_all_on(self) -> None:
        if self._off:
            self._off, self._known = {}, None
            self.changed.emit()
