"""Filling a field of a form by clicking variables on a view."""

from collections.abc import Iterable
from typing import Protocol

from PySide6.QtCore import QObject, Signal


class Receiver(Protocol):
    def take_pick(self, names: tuple[str, ...]) -> None:
        """The user has clicked a variable, or dragged over several."""

    def picking_ended(self, confirmed: bool) -> None:
        """`confirmed` is false if something else has ended it, such as an edit of the network."""


class Picking(QObject):
    """While it is active, variables that a view selects go to a field, and the selection stays."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.receiver: Receiver | None = None
        self.shown: tuple[str, ...] = ()
        """The variables that the field holds, which the views light."""

    @property
    def active(self) -> bool:
        return self.receiver is not None

    def start(self, receiver: Receiver, shown: Iterable[str]) -> None:
        self.stop(confirmed=False)
        self.receiver = receiver
        self.show(shown)

    def show(self, names: Iterable[str]) -> None:
        self.shown = tuple(names)
        self.changed.emit()

    def stop(self, *, confirmed: bool = True, quietly: bool = False) -> None:
        """`quietly` is for a caller after whom the views are redrawn anyway."""
        receiver, self.receiver, self.shown = self.receiver, None, ()
        if receiver is not None:
            if not quietly:
                self.changed.emit()
            receiver.picking_ended(confirmed)

    def takes(self, names: tuple[str, ...]) -> bool:
        """Gives the variables to the field, if one is being filled."""
        if self.receiver is None:
            return False
        if names:
            self.receiver.take_pick(names)
        else:
            self.stop()
        return True
