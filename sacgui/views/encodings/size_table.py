"""The table that compares the encodings' sizes."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from sacgui.engine.catalogue.registry import ENCODINGS
from sacgui.engine.encodings.dimacs import file_bytes
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Size, rounded
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.memory import amount
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.views.widgets.controls import tooltip
from sacgui.workspace.worker import Worker

HEADINGS = {
    "Encoding": "Select one to read its clauses or to export it",
    "Variables": "Boolean variables: one per value, and the support variables",
    "Clauses": "All the clauses, with those that give each variable exactly one value",
    "Literals": "The clauses' lengths, added up",
    "DIMACS file": "About how large the exported file is",
    "Unit propagation achieves": "Or else why the network has no such encoding",
}
_NOTE = len(HEADINGS) - 1

MOST_COUNTED = 100_000_000
"""An encoding with more literals keeps its estimate, since counting means building it."""


class SizeTable(QTableWidget):
    """One row per encoding. Estimates come first, and exact counts replace them."""

    def __init__(self) -> None:
        super().__init__(len(ENCODINGS), len(HEADINGS))
        self.worker = Worker(self)
        self.setAccessibleName("Encodings")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        header = self.horizontalHeader()
        header.setHighlightSections(False)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("≈ 000,000,000,000"))
        header.setStretchLastSection(True)
        for column, (heading, tip) in enumerate(HEADINGS.items()):
            self.setHorizontalHeaderItem(column, _item(column, heading, tip))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.ensurePolished()
        rows = self.verticalHeader().length()
        self.setFixedHeight(header.sizeHint().height() + rows + 2 * self.frameWidth())

    def measure(self, network: Network, schemes: Sequence[Scheme]) -> None:
        self.worker.cancel()
        for row, scheme in enumerate(schemes):
            self._fill(row, [_name(scheme), *"…" * 4, ""])
            show = partial(self._show, row, network, scheme)
            self.worker.start(partial(_sized, network, scheme, False), show)

    def _show(
        self, row: int, network: Network, scheme: Scheme, outcome: tuple[Size | None, str]
    ) -> None:
        size, problem = outcome
        figures = ["–"] * 4
        if size is not None:
            exact = size.exact and size.literals < 10**12
            figures = [f"{n:,}" if exact else f"≈ {rounded(n)}" for n in size[:3]]
            figures.append("–" if problem else f"≈ {amount(file_bytes(size))}")
        self._fill(row, [*figures, problem or scheme.strength], first=1)
        if size is not None and not size.exact and size.literals <= MOST_COUNTED and not problem:
            show = partial(self._show, row, network, scheme)
            self.worker.start(partial(_sized, network, scheme, True), show)

    def _fill(self, row: int, texts: Sequence[str], first: int = 0) -> None:
        for column, text in enumerate(texts, start=first):
            self.setItem(row, column, _item(column, text, text if column == _NOTE else ""))


def _name(scheme: Scheme) -> str:
    family = ENCODINGS[scheme.name].title
    if scheme.title == scheme.name:
        return family
    return scheme.title if scheme.title.startswith(family) else f"{family}: {scheme.title}"


def _sized(
    network: Network, scheme: Scheme, exactly: bool, control: Control
) -> tuple[Size | None, str]:
    """The size if it is known, and why the encoding is refused if it is."""
    size = None
    try:
        encoding = Encoding(network, scheme, control)
        size = encoding.estimate
        encoding.check_size()
        return encoding.size if exactly else size, ""
    except SacguiError as error:
        return size, f"Refused: {error}"


def _item(column: int, text: str, tip: str) -> QTableWidgetItem:
    item = QTableWidgetItem(f"    {text}" if column == _NOTE else text)
    side = Qt.AlignmentFlag.AlignRight if 0 < column < _NOTE else Qt.AlignmentFlag.AlignLeft
    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    item.setToolTip(tooltip(tip))
    return item
