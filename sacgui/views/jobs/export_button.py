"""A button whose menu saves reports, tables and charts, off the GUI thread."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QPushButton

from sacgui.reports.charts import Chart
from sacgui.reports.images import write_chart
from sacgui.reports.tables import ReportTable, write_table
from sacgui.views.jobs.chart_dialog import FOR_PAPER, FOR_PAPER_FILTERS, fitted_chart
from sacgui.views.theme import set_icon
from sacgui.views.widgets.banner import Banner
from sacgui.views.widgets.controls import tooltip
from sacgui.views.widgets.file_dialogs import ask_save_path
from sacgui.views.widgets.images import IMAGE_FILTERS
from sacgui.workspace.worker import Worker

PAGE_FILTERS = "HTML report (*.html);;PDF report (*.pdf)"
TABLE_FILTERS = "CSV table (*.csv);;JSON table (*.json);;LaTeX table (*.tex)"

Writer = Callable[[Path], None]


class ExportButton(QPushButton):
    """Its owner must call `worker.shutdown`."""

    def __init__(self, banner: Banner) -> None:
        super().__init__("Export")
        self.name = ""
        """The file name to suggest."""
        self.worker = Worker(self)
        self.worker.failed.connect(banner.show_error)
        self._banner = banner
        self._menu = QMenu(self)
        self._charts: dict[str, Callable[[], Chart]] = {}
        self._chart_actions: dict[str, QAction] = {}
        self._for_paper = QAction(FOR_PAPER, self)
        self._for_paper.triggered.connect(self._export_for_paper)
        self.setMenu(self._menu)
        self.setToolTip(tooltip("Save a report, a table or a chart"))
        self.setEnabled(False)
        set_icon(self, "export")

    def offer(self, title: str, filters: str, prepare: Callable[[], Writer]) -> None:
        """`prepare` reads the widgets on the GUI thread; what it returns runs on the worker."""
        self._menu.addAction(f"{title}…", lambda: self._export(title, filters, prepare()))

    def offer_table(self, title: str, table: Callable[[], ReportTable]) -> None:
        self.offer(title, TABLE_FILTERS, lambda: partial(write_table, table()))

    def offer_chart(self, title: str, chart: Callable[[], Chart]) -> None:
        self.offer(title, IMAGE_FILTERS, lambda: partial(write_chart, chart()))
        self._charts[title] = chart
        self._chart_actions[title] = self._menu.actions()[-1]
        self._menu.addAction(self._for_paper)  # This moves it below the last chart.

    def enable_chart(self, title: str, on_screen: bool) -> None:
        self._chart_actions[title].setEnabled(on_screen)

    def _export_for_paper(self) -> None:
        shown = (title for title, action in self._chart_actions.items() if action.isEnabled())
        charts = {title: self._charts[title]() for title in shown}
        if charts and (fitted := fitted_chart(charts, self)):
            self._export("Chart", FOR_PAPER_FILTERS, partial(write_chart, fitted))

    def _export(self, title: str, filters: str, write: Writer) -> None:
        if path := ask_save_path(self, f"Export: {title}", self.name, filters):
            self._banner.show_notice(f"Writing {path.name}…")
            self.worker.start(
                lambda _: write(path), lambda _: self._banner.show_notice(f"Saved {path}")
            )
