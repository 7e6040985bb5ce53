"""Runs the ticked algorithms in turn on the open network, and sets them side by side."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase, QResizeEvent
from PySide6.QtWidgets import QPlainTextEdit, QSplitter, QStackedWidget, QTabWidget, QWidget

from sacgui.experiments.comparison import Comparison
from sacgui.model.errors import InputError
from sacgui.reports.comparison_report import (
    caveats,
    comparison_chart,
    comparison_report,
    comparison_table,
    false_claims,
    quantities,
    refusals,
    tracebacks,
    verdict,
)
from sacgui.reports.document import write_report
from sacgui.reports.images import write_chart
from sacgui.reports.run_charts import CHECKS, FAILURES, NODES, VALUES_LEFT, Quantity
from sacgui.views.compare.differences import Differences
from sacgui.views.compare.levels import Levels
from sacgui.views.compare.picker import AlgorithmPicker
from sacgui.views.figures.live_chart import LiveChart
from sacgui.views.figures.table_view import TableView
from sacgui.views.jobs.export_button import PAGE_FILTERS, Writer
from sacgui.views.jobs.panel import JobPanel, placeholder
from sacgui.views.widgets.controls import column, frame, label, row, scrolling, show_text
from sacgui.views.widgets.images import IMAGE_FILTERS
from sacgui.workspace.editing.document import Document

_SHARES = [300, 220]
_ROOMY_HEIGHT = 520
"""In less, the charts become a tab."""


class ComparePanel(JobPanel):
    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__("Compare", "Run the ticked algorithms one after another", parent)
        self.comparison: Comparison | None = None
        self.picker = AlgorithmPicker()
        self.charts = {
            quantity: LiveChart(tall_enough=True)
            for quantity in (VALUES_LEFT, CHECKS, NODES, FAILURES)
        }
        self.verdict = label(role="strong", wrap=True)
        self.verdict.setContentsMargins(10, 6, 10, 2)
        self.table = TableView("Figures")
        self.differences = Differences()
        self.levels = Levels()
        self.traceback = QPlainTextEdit()
        self.traceback.setReadOnly(True)
        self.traceback.setAccessibleName("Traceback")
        self.traceback.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self._document = document
        self._pages = QStackedWidget()
        hint = (
            "Tick algorithms or solvers, and press Compare to run them in turn on the open network."
        )
        self._pages.addWidget(placeholder("Compare algorithms", hint))
        self._pages.addWidget(self._results())
        self.arrange(scrolling(self.picker), 250, self._pages)
        self.export_button.offer("Report", PAGE_FILTERS, self._report_writer)
        self.export_button.offer_table("Table of figures", lambda: self.table.table)
        self.export_button.offer_table("Values that differ", lambda: self.differences.view.table)
        self.export_button.offer("Picture of the levels", IMAGE_FILTERS, self._levels_writer)
        for quantity, chart in self.charts.items():
            self.export_button.offer_chart(_chart_title(quantity), partial(getattr, chart, "chart"))
        document.changed.connect(self._forget)

    def start(self) -> None:
        network = self._document.network
        if network is None:
            raise InputError("Open a network first.")
        comparison = Comparison(network, self.picker.methods(), self._document.load_seconds)
        self.comparison = comparison
        self.export_button.name = f"{network.name or 'network'}-comparison"
        work = partial(comparison.run, measure_memory=self.picker.memory.isChecked())
        self.worker.start(work, lambda _: self._show_caveats(comparison))

    def refresh(self) -> None:
        comparison, busy = self.comparison, self.worker.busy
        self.picker.setEnabled(not busy)
        self.export_button.setEnabled(comparison is not None and not busy)
        self._pages.setCurrentIndex(comparison is not None)
        self.differences.show_comparison(comparison)
        self.levels.show_comparison(comparison)
        if comparison is None:
            self.show_status("")
            return
        self.show_status(comparison.status if busy else "")
        show_text(self.verdict, "" if busy else verdict(comparison))
        self.table.show_table(comparison_table(comparison))
        for quantity, chart in self.charts.items():
            chart.setVisible(quantity in quantities(comparison))
            self.export_button.enable_chart(_chart_title(quantity), not chart.isHidden())
            chart.show_chart(comparison_chart(comparison, quantity))
        for tab in (self.differences, self.levels):
            self.tabs.setTabVisible(self.tabs.indexOf(tab), VALUES_LEFT in quantities(comparison))
        if (raised := "\n\n".join(tracebacks(comparison))) != self.traceback.toPlainText():
            self.traceback.setPlainText(raised)
        self.tabs.setTabVisible(self.tabs.indexOf(self.traceback), bool(raised))

    def resizeEvent(self, event: QResizeEvent) -> None:
        low, place = self.height() < _ROOMY_HEIGHT, self.tabs.indexOf(self._charts)
        if low and place < 0:
            self.tabs.insertTab(1, self._charts, "Charts")
        elif place >= 0 and not low:
            self.tabs.removeTab(place)
            self._splitter.insertWidget(0, self._charts)
            self._splitter.setSizes(_SHARES)
            self._make_room()

    def _make_room(self) -> None:
        """The picture of the levels takes the charts' place too."""
        if self.tabs.indexOf(self._charts) < 0:
            self._charts.setHidden(self.tabs.currentWidget() is self.levels)

    def _results(self) -> QWidget:
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self.tabs.addTab(self.table, "Figures")
        self.tabs.addTab(self.differences, "Values that differ")
        self.tabs.addTab(self.levels, "Weakest level")
        self.tabs.addTab(self.traceback, "Traceback")
        self._splitter = splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.setChildrenCollapsible(False)
        self._charts = scrolling(frame("surface", row(*self.charts.values(), margin=4)))
        self.tabs.currentChanged.connect(self._make_room)
        splitter.addWidget(self._charts)
        splitter.addWidget(self.tabs)
        splitter.setSizes(_SHARES)
        layout = column(self.verdict, splitter, spacing=4)
        layout.setStretch(1, 1)
        return frame("", layout)

    def _show_caveats(self, comparison: Comparison) -> None:
        """Several refusals take one line, until the user asks why."""
        refused, notes = refusals(comparison), false_claims(comparison) + caveats(comparison)
        if len(refused) > 1:
            names = ", ".join(entry.method.title for entry in comparison.entries if entry.error)
            why = partial(self.banner.show_notice, "\n".join(refused + notes))
            self.banner.show_notice("\n".join([f"No result from {names}.", *notes]), {"Why?": why})
        elif refused or notes:
            self.banner.show_notice("\n".join(refused + notes))

    def _report_writer(self) -> Writer:
        assert self.comparison is not None
        hidden = {quantity: chart.chart.hidden for quantity, chart in self.charts.items()}
        return partial(write_report, comparison_report(self.comparison, hidden))

    def _levels_writer(self) -> Writer:
        assert self.levels.map is not None
        return partial(write_chart, self.levels.map)

    def _forget(self) -> None:
        """The figures were those of another network."""
        self.comparison = None
        self.worker.cancel()
        self.banner.hide()
        self.refresh()


def _chart_title(quantity: Quantity) -> str:
    return f"Chart of {quantity.title.lower()}"
