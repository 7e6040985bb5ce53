"""Has the document's variables laid out, off the GUI thread."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sacgui.workspace.editing.document import Document, Positions
from sacgui.workspace.editing.layout import arrange
from sacgui.workspace.editing.variable_edits import Move
from sacgui.workspace.worker import Worker


class Placement(QObject):
    arranged = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.worker = Worker(self)
        document.changed.connect(self.worker.cancel)

    def complete(self, card: tuple[float, float]) -> None:
        """Find places for the variables that have none, below those that have one."""
        if self._document.network and not self.worker.busy:
            self.worker.start(partial(arrange, self._document.network, card), self._suggest)

    def rearrange(self, card: tuple[float, float]) -> None:
        """Place every variable anew, as an edit."""
        if self._document.network:
            self.worker.start(partial(arrange, self._document.network, card), self._move)

    def _suggest(self, positions: Positions) -> None:
        known = self._document.positions
        top = min((y for _, y in positions.values()), default=0.0)
        drop = max((y - top + 200 for _, y in known.values()), default=0.0)
        shifted = {name: (x, y + drop) for name, (x, y) in positions.items()}
        self._document.suggest_positions({**shifted, **known})
        self.arranged.emit()

    def _move(self, positions: Positions) -> None:
        self._document.apply(Move(positions, "arrange"))
        self.arranged.emit()
