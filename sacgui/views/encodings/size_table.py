"""The table that compares the encodings' sizes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from sacgui.engine.catalogue.registry import ENCODINGS
from sacgui.engine.encodings.decomposition import Forms, changes_anything
from sacgui.engine.encodings.dimacs import file_bytes
from sacgui.engine.encodings.encoding import REMEDY, Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.encodings.size import Size, rounded
from sacgui.engine.encodings.sources import Sources, sources_of
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.memory import amount
from sacgui.engine.runtime.result import count
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.views.widgets.controls import tooltip
from sacgui.workspace.worker import Worker

HEADINGS = {
    "Encoding": "Select one to read its clauses, or to propagate, solve or export it",
    "Variables": "Boolean variables: one per value, and the support, order and auxiliary variables",
    "Clauses": "All the clauses, with those that give each variable exactly one value",
    "Literals": "The clauses' lengths, added up",
    "DIMACS file": "About how large the exported file is",
    "Unit propagation achieves": "Or else why the network has no such encoding",
}
_NOTE = len(HEADINGS) - 1

MOST_COUNTED = 30_000_000
"""An encoding with more literals keeps its estimate, since counting means building it."""


class Measure(NamedTuple):
    """What is known of an encoding. Even one that is refused may have a size."""

    size: Size | None
    sources: Sources | None
    strength: str
    refusal: str


_Work = Callable[[bool, Control], Measure]


class SizeTable(QTableWidget):
    """One row per encoding. Estimates come first, and exact counts replace them."""

    measured = Signal()

    def __init__(self) -> None:
        super().__init__(len(ENCODINGS), len(HEADINGS))
        self.worker = Worker(self)
        self.measures: dict[int, Measure] = {}
        self.stopped = False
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
        self.measures, self.stopped = {}, False
        made = Forms()
        for row, scheme in enumerate(schemes):
            self._fill(row, [_name(scheme), *"…" * 4, ""])
            self._start(row, partial(_measured, network, scheme, made), exactly=False)

    def stop(self) -> None:
        """The figures that it has stay."""
        if self.worker.busy:
            self.stopped = True
            self.worker.cancel()
            for row in range(self.rowCount()):
                if row not in self.measures:
                    self._fill(row, [*"–" * 4, "Stopped before it was measured"], first=1)

    def _start(self, row: int, work: _Work, exactly: bool) -> None:
        self.worker.start(partial(work, exactly), partial(self._show, row, work))

    def _show(self, row: int, work: _Work, measure: Measure) -> None:
        self.measures[row] = measure
        size, refusal = measure.size, measure.refusal
        figures = ["–"] * 4
        if size is not None:
            exact = size.exact and size.literals < 10**12
            figures = [f"{n:,}" if exact else f"≈ {rounded(n)}" for n in size[:3]]
            figures.append("–" if refusal else f"≈ {amount(file_bytes(size))}")
        self._fill(row, [*figures, refusal or measure.strength], first=1)
        if size is not None and not size.exact and size.literals <= MOST_COUNTED and not refusal:
            self._start(row, work, exactly=True)
        self.measured.emit()

    def _fill(self, row: int, texts: Sequence[str], first: int = 0) -> None:
        for column, text in enumerate(texts, start=first):
            self.setItem(row, column, _item(column, text, text if column == _NOTE else ""))


def _name(scheme: Scheme) -> str:
    family, title = ENCODINGS[scheme.name].title, replace(scheme, decompose=False).title
    if title == scheme.name:
        return family
    return title if title.startswith(family) else f"{family}: {title}"


def _measured(
    network: Network, scheme: Scheme, made: Forms, exactly: bool, control: Control
) -> Measure:
    size = sources = None
    try:
        encoding = Encoding(network, scheme, control, made=made)
        breakdown = encoding.counted if exactly else encoding.estimated
        size, sources = breakdown.size, sources_of(encoding, breakdown)
        encoding.check_size()
        return Measure(size, sources, _strength(encoding), "")
    except SacguiError as error:
        # The row is short, so the remedy goes first.
        cause = str(error).removesuffix(f" {REMEDY}")
        remedy = " unless you tick Decompose" if cause != str(error) else ""
        return Measure(size, sources, "", f"Refused{remedy}: {cause}")


def _strength(encoding: Encoding) -> str:
    forms = encoding.compact.forms.values()
    scheme = encoding.scheme
    if not forms:
        huge = encoding.estimate.literals > MOST_COUNTED and not scheme.decompose
        helped = huge and changes_anything(encoding.network, scheme)
        return scheme.strength + ". Tick Decompose for compact forms" * helped
    strong = sum(form.reaches_gac for form in forms)
    compact = f"GAC on {strong:,} of {count(len(forms), 'compact form')}"
    return f"{compact}. Elsewhere: {scheme.strength}" if encoding.covers else compact


def _item(column: int, text: str, tip: str) -> QTableWidgetItem:
    item = QTableWidgetItem(f"    {text}" if column == _NOTE else text)
    side = Qt.AlignmentFlag.AlignRight if 0 < column < _NOTE else Qt.AlignmentFlag.AlignLeft
    item.setTextAlignment(side | Qt.AlignmentFlag.AlignVCenter)
    item.setToolTip(tooltip(tip))
    return item
