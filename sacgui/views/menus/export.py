"""Writes results, reports and pictures."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings.proof import write_proof
from sacgui.engine.explain.hints import hints
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.formats.files import atomic_write, save, save_minizinc
from sacgui.formats.suffixes import READABLE, XCSP3
from sacgui.model.errors import SacguiError
from sacgui.reports.images import write_chart
from sacgui.reports.reasons import reason_blocks, write_reason, write_worksheet
from sacgui.reports.run_report import write_run_report
from sacgui.reports.run_tables import removed_table
from sacgui.reports.solutions import write_solutions
from sacgui.reports.tables import write_table
from sacgui.views.jobs.chart_dialog import FOR_PAPER, FOR_PAPER_FILTERS, fitted_chart
from sacgui.views.menus.base import Menu
from sacgui.views.shell.tabs import Panel
from sacgui.views.theme import set_icon
from sacgui.views.widgets.chart import Plot
from sacgui.views.widgets.controls import literal
from sacgui.views.widgets.file_dialogs import ask_save_path, may_replace
from sacgui.views.widgets.images import IMAGE_FILTERS, Picture
from sacgui.workspace.editing.document import Document
from sacgui.workspace.workspace import Workspace

XCSP3_FILTERS = "XCSP3 (*.xml);;Compressed XCSP3 (*.lzma *.xz *.gz *.bz2)"
_PAGE_FILTERS = "Web page (*.html);;PDF (*.pdf)"
_NETWORK_SUFFIXES = {*READABLE, ".b"}


def stem(document: Document) -> str:
    """The start of a suggested file name."""
    name = Path(document.title.replace("/", "-"))
    while name.suffix.lower() in _NETWORK_SUFFIXES:
        name = name.with_suffix("")
    return name.name or "sacgui"


class ExportMenu(Menu):
    def __init__(self, window: QWidget, workspace: Workspace) -> None:
        super().__init__("&Export", window)
        self._window, self._workspace = window, workspace
        set_icon(self.menuAction(), "export")
        self.menuAction().setToolTip("Write the pruned network, a report or a picture")
        self.pruned = self.add(
            "Pruned &network…", self._pruned, "After a run: what it left, as XCSP3", "Ctrl+E"
        )
        self.minizinc = self.add(
            "Domains for &MiniZinc…",
            self._minizinc,
            "After a run: what it left, as constraints to give to any solver beside the model",
        )
        self.report = self.add(
            "&Report…",
            self._report,
            "After a run: one HTML or PDF file, with the reason on show",
            "Ctrl+Shift+E",
        )
        self.reason = self.add(
            "R&eason…", self._reason, "The reason on show, drawn step by step, as HTML or PDF"
        )
        self.worksheet = self.add(
            "&Worksheet…",
            self._worksheet,
            "Every hint from the domains on show, with the answers, as HTML or PDF",
        )
        self.hint_algorithm: Callable[[], tuple[str, Options]] = lambda: ("sac", Options())
        self.removed = self.add(
            "Removed &values…", self._removed, "After a run: its log as CSV, JSON or LaTeX"
        )
        self.proof = self.add(
            "Pr&oof…", self._proof, "After a run: a CNF file and a DRUP proof of the pruning"
        )
        self.solutions = self.add(
            "&Solutions…",
            self._solutions,
            "After a search: its solutions, as XCSP3 instantiations or CSV",
            glyph="export",
        )
        self.conflict = self.add(
            "&Conflict…", self._conflict, "The constraints that clash, as a network", glyph="export"
        )
        for action in (self.solutions, self.conflict):
            action.setIconText("Export…")
            action.setIconVisibleInMenu(False)
        self.pictures = self.add_submenu("&Picture", "A view or a chart, as PNG, SVG or PDF")
        self._own = self.actions()
        self._panel: Panel | None = None
        self._lent: list[QAction] = []
        self.aboutToShow.connect(self._list_pictures)
        self.aboutToShow.connect(self._list_lent)
        workspace.execution.changed.connect(self._enable)
        workspace.conflicts.changed.connect(self._enable)
        workspace.composer.questions.changed.connect(self._enable)
        self._enable()

    def follow(self, panel: Panel | None) -> None:
        """While a tool is on show, the menu has its exports and none of the run's."""
        self._panel = panel
        for action in self._own:
            action.setVisible(panel is None)
        if not self.isVisible():
            self._list_lent()

    def _list_lent(self) -> None:
        for action in self._lent:
            self.removeAction(action)
            action.deleteLater()
        self._lent = []
        if self._panel is not None:
            button = self._panel.export_button
            offers = [
                (a.text(), a.trigger, a.isEnabled())
                for a in button.findChildren(QAction)
                if a.text()
            ]
            for text, slot, possible in offers or [(button.text(), button.click, True)]:
                self._lent.append(self.add(text, slot, "Of the tool on show"))
                self._lent[-1].setEnabled(possible and button.isEnabled())

    def _enable(self) -> None:
        outcome = self._workspace.execution.current_outcome
        self.report.setEnabled(outcome is not None)
        for action in (self.pruned, self.minizinc, self.removed, self.proof):
            action.setEnabled(isinstance(outcome, Result))
        self.solutions.setEnabled(outcome is not None and len(outcome.trace.solutions) > 0)
        found = self._workspace.conflicts.found
        self.conflict.setEnabled(found is not None and found.proved)
        composer = self._workspace.composer
        self.reason.setEnabled(composer.questions.current.reason is not None)
        self.worksheet.setEnabled(composer.what_if.board is not None)

    def _result(self) -> Result:
        outcome = self._workspace.execution.outcome
        assert isinstance(outcome, Result)
        return outcome

    def _ask(self, what: str, filters: str) -> Path | None:
        name = (
            f"{stem(self._workspace.document)}-{what.lower().replace(' ', '-').replace('/', '-')}"
        )
        content = XCSP3 if filters == XCSP3_FILTERS else ""
        return ask_save_path(self._window, "Export", name, filters, content)

    def _export(self, what: str, filters: str, write: Callable[[Path, Control], object]) -> None:
        if path := self._ask(what, filters):
            self._workspace.storage.export(path, write)

    def _pruned(self) -> None:
        result, positions = self._result(), self._workspace.document.placed().positions
        self._export(
            "pruned",
            XCSP3_FILTERS,
            lambda path, _: save(replace(result.network, positions=positions), path),
        )

    def _minizinc(self) -> None:
        result = self._result()
        self._export("pruned", "MiniZinc (*.mzn)", lambda to, _: save_minizinc(result.network, to))

    def _report(self) -> None:
        outcome = self._workspace.execution.outcome
        assert outcome is not None
        asked = self._workspace.composer.questions.current

        def write(path: Path, _: Control) -> None:
            if asked.reason and asked.then is not None:
                blocks = reason_blocks(asked.headline, asked.reason, asked.then)
                write_run_report(outcome, path, blocks)
            else:
                write_run_report(outcome, path)

        self._export("report", _PAGE_FILTERS, write)

    def _reason(self) -> None:
        asked = self._workspace.composer.questions.current
        assert asked.reason and asked.then is not None
        write = partial(write_reason, asked.headline, asked.reason, asked.then)
        self._export("reason", _PAGE_FILTERS, lambda path, _: write(path))

    def _worksheet(self) -> None:
        composer = self._workspace.composer
        try:
            find = partial(hints, composer.posed(), *self.hint_algorithm(), everything=True)
        except SacguiError as error:
            self._workspace.failed.emit(error)
            return
        alive = composer.alive()

        def write(path: Path, control: Control) -> None:
            """After Stop, the steps so far are written, and the page says so."""
            write_worksheet(find(alive=alive, control=control), alive, path)

        self._export("worksheet", _PAGE_FILTERS, write)

    def _removed(self) -> None:
        result, filters = self._result(), "CSV (*.csv);;JSON (*.json);;LaTeX (*.tex)"
        self._export("removed", filters, lambda path, _: write_table(removed_table(result), path))

    def _solutions(self) -> None:
        outcome = self._workspace.execution.outcome
        assert isinstance(outcome, SearchResult)
        filters = "XCSP3 instantiations (*.xml);;CSV (*.csv)"
        self._export("solutions", filters, lambda path, _: write_solutions(outcome, path))

    def _conflict(self) -> None:
        found = self._workspace.conflicts.found
        assert found is not None
        self._export("conflict", XCSP3_FILTERS, lambda path, _: save(found.network, path))

    def _proof(self) -> None:
        result = self._result()

        def write(path: Path, control: Control) -> None:
            with (
                atomic_write(path.with_suffix(".cnf")) as cnf,
                atomic_write(path.with_suffix(".drup")) as drup,
            ):
                write_proof(result, cnf, drup, control)

        if path := self._ask("proof", "DRUP proof, with its .cnf file beside it (*.drup)"):
            others = {path.with_suffix(".cnf"), path.with_suffix(".drup")} - {path}
            if all(may_replace(self._window, other) for other in sorted(others)):
                self._workspace.storage.export(path.with_suffix(".drup"), write)

    def _list_pictures(self) -> None:
        self.pictures.clear()
        plots = {}
        for picture in self._window.findChildren(Picture):
            if picture.isVisible():
                name = picture.accessibleName().partition(":")[0] or "Chart"
                self.pictures.add(
                    f"{literal(name)}…", partial(self._picture, picture, name), "As PNG, SVG or PDF"
                )
                if isinstance(picture, Plot):
                    plots[name] = picture
        if plots:
            tip = "One of these charts, at a width for print"
            self.pictures.add(FOR_PAPER, partial(self._for_paper, plots), tip)
        self.pictures.setEnabled(not self.pictures.isEmpty())

    def _for_paper(self, plots: dict[str, Plot]) -> None:
        charts = {name: plot.content() for name, plot in plots.items()}
        if chart := fitted_chart(charts, self._window):
            self._export(chart.title, FOR_PAPER_FILTERS, lambda path, _: write_chart(chart, path))

    def _picture(self, picture: Picture, name: str) -> None:
        if path := self._ask(name, IMAGE_FILTERS):
            try:
                picture.save_image(path)
            except SacguiError as error:
                self._workspace.failed.emit(error)
            else:
                self._workspace.storage.written.emit(path)
