"""A paper's claims, or pairs of solvers, each with this run's verdict and the figures behind it."""

from html import escape

from PySide6.QtWidgets import QTextBrowser

from sacgui.reports.tables import ReportTable


class ClaimsView(QTextBrowser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setFrameShape(QTextBrowser.Shape.NoFrame)
        self.document().setDocumentMargin(14)

    def show_table(self, table: ReportTable) -> None:
        rows = (
            f"<tr><td style='white-space: nowrap'><b>{escape(verdict.capitalize())}</b></td>"
            f"<td><b>{escape(claim)}</b><br>{escape(evidence)}</td></tr>"
            for claim, verdict, evidence in map(table.texts, table.rows)
        )
        position = self.verticalScrollBar().value()
        self.setHtml(f"<table cellpadding=7>{''.join(rows)}</table><p>{escape(table.caption)}</p>")
        self.verticalScrollBar().setValue(position)
