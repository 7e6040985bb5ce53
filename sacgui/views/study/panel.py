"""Edits a plan, runs it, and charts its results as they come."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QPushButton, QStackedWidget, QWidget

from sacgui.engine.runtime.control import Control
from sacgui.experiments.studies.plan import StudyPlan, View
from sacgui.experiments.studies.plan_file import load_plan, ready_plans, save_plan
from sacgui.experiments.studies.results import RESULTS_FILE
from sacgui.experiments.studies.study import Study
from sacgui.model.errors import InputError
from sacgui.reports.document import write_report
from sacgui.reports.study_claims import claims_table
from sacgui.reports.study_published import published_table
from sacgui.reports.study_report import progress_sentence, run_and_report, study_report
from sacgui.reports.study_views import jobs_table, summary_table, time_and_work_table
from sacgui.views.jobs.export_button import PAGE_FILTERS
from sacgui.views.jobs.panel import JobPanel, placeholder
from sacgui.views.study.plan_editor import PlanEditor
from sacgui.views.study.results_view import ResultsView
from sacgui.views.widgets.controls import button, column, frame, literal, row, shortened, tooltip
from sacgui.views.widgets.file_dialogs import ask_open_path, ask_save_path
from sacgui.views.widgets.model_consent import TRUST
from sacgui.workspace.editing.document import Document
from sacgui.workspace.files.studies import (
    keep_draft,
    last_draft,
    results_folder,
    unused_folder,
    with_last_folder,
)

_PLAN_FILTERS = "Study plan (*.toml)"


class StudyPanel(JobPanel):
    """A study has its own instances, so the open document plays no part."""

    def __init__(self, document: Document, parent: QWidget | None = None) -> None:
        super().__init__("Run study", "Run the jobs that have no result yet", parent)
        self._plan_file: Path | None = None
        self.study: Study | None = None
        self.editor = PlanEditor()
        self.results = ResultsView()
        self.ready_button = self._ready_button()
        self.open_button = button("Open…", self._open, "Open a plan, with its results so far")
        self.save_button = button("Save…", self._save, "Save the plan as TOML")
        self._pages = QStackedWidget()
        hint = (
            "Press Run study to cross the plan's instances with its methods.\n"
            "The chart fills in as jobs end, and a stopped study resumes where it was."
        )
        self._pages.addWidget(placeholder("Run a study", hint))
        self._pages.addWidget(self.results)
        files = row(self.ready_button, self.open_button, self.save_button, None)
        self._side = frame("", column(files, self.editor, spacing=10))
        self.arrange(self._side, 370, self._pages)
        self._offer_exports()
        self.editor.edited.connect(self._note_edit)
        plan, folder, notice = last_draft()
        self._show_plan(plan, folder)
        if notice:
            self.banner.show_notice(notice)

    def plan(self) -> StudyPlan:
        return self.editor.plan(self.results.view)

    def open_plan(self, path: Path) -> None:
        notices: list[str] = []
        try:
            plan = load_plan(path, notices)
        except InputError as error:
            self.banner.show_error(error)
            return
        self.banner.hide()
        self._plan_file = path
        choices = {}
        with suppress(InputError):
            if self._edited:
                restore = partial(self._show_plan, self.plan(), self.editor.results.path(), True)
                notices.append("The plan before had unsaved changes.")
                choices["Bring it back"] = restore
        if notices:
            self.banner.show_notice(" ".join(notices), choices)
        self._show_plan(with_last_folder(plan), results_folder(path))

    def start(self, retry: bool = False, run_code: bool | None = None) -> None:
        """If the plan has Python models, `run_code` is the user's answer, or None to ask."""
        plan, folder = self.plan(), self.editor.results.path()
        jobs = self.editor.jobs.optional_whole()
        scheduler = self.editor.scheduler.text().strip()
        keep_draft(plan, folder)

        def work(control: Control) -> Callable[[], None]:
            self.study = study = Study(plan, folder, retry, bool(run_code))
            if run_code is None and (programs := study.programs_not_allowed()):
                return partial(self._ask_to_run, programs, retry)
            run_and_report(study, control, jobs, scheduler)
            return partial(self._conclude, study)

        self.study = None
        self.worker.start(work, lambda conclude: conclude())

    def _ask_to_run(self, programs: list[str], retry: bool) -> None:
        def answer(run_code: bool) -> Callable[[], None]:
            return partial(self.attempt, partial(self.start, retry, run_code))

        names = shortened(", ".join(programs), 200)
        self.banner.show_notice(
            f"Each PyCSP3 model of this study is a Python program: {names}. {TRUST}",
            {"Run the models": answer(True), "Leave them out": answer(False)},
        )

    def refresh(self) -> None:
        study, busy = self.study, self.worker.busy
        self._side.setEnabled(not busy)
        self.export_button.setEnabled(study is not None and study.done > 0)
        self._pages.setCurrentIndex(study is not None)
        self.results.show_study(study)
        if study is None:
            self.show_status("Reading the instances and results…" if busy else "")
            return
        rest = "" if study.complete else ". Run study does the rest."
        self.show_status(study.status if busy else progress_sentence(study) + rest)
        self._published_export.setVisible(study.plan.published is not None)
        self._claims_export.setVisible(bool(study.plan.claims))
        self.export_button.name = study.directory.name

    def shutdown(self) -> None:
        super().shutdown()
        if self._edited or self.study is not None:
            with suppress(InputError):
                keep_draft(self.plan(), self.editor.results.path())

    def _ready_button(self) -> QPushButton:
        ready = QPushButton("Ready plans")
        ready.setToolTip(tooltip("The papers' studies. A quick one has fewer instances."))
        menu = QMenu(ready)
        menu.aboutToShow.connect(partial(self._list_ready_plans, menu))
        ready.setMenu(menu)
        return ready

    def _list_ready_plans(self, menu: QMenu) -> None:
        """By paper. They are read when first asked for, so that the window opens no later."""
        if not menu.isEmpty():
            return
        plans = {path: load_plan(path) for path in ready_plans().values()}
        papers: dict[str, QMenu] = {}
        for path, plan in sorted(
            plans.items(), key=lambda item: (item[1].paper[-4:], item[1].title)
        ):
            if plan.paper not in papers:
                papers[plan.paper] = QMenu(literal(plan.paper), menu)
                menu.addMenu(papers[plan.paper])
            papers[plan.paper].addAction(literal(plan.title), partial(self.open_plan, path))

    def _offer_exports(self) -> None:
        def shown() -> tuple[Study, View]:
            assert self.study is not None
            return self.study, self.results.view

        export = self.export_button
        export.offer("Report", PAGE_FILTERS, lambda: partial(write_report, study_report(*shown())))
        export.offer_chart("Chart", self.results.current_chart)
        export.offer_table("Table of averages", lambda: summary_table(*shown()))
        export.offer_table("Table of time and work", lambda: time_and_work_table(*shown()))
        export.offer_table("Table of jobs", lambda: jobs_table(shown()[0]))
        export.offer_table("Table beside the paper", lambda: published_table(shown()[0]))
        self._published_export = export.menu().actions()[-1]
        export.offer_table("Table of claims", lambda: claims_table(shown()[0]))
        self._claims_export = export.menu().actions()[-1]

    def _show_plan(self, plan: StudyPlan, folder: Path, edited: bool = False) -> None:
        self.editor.show_plan(plan)
        self.editor.results.show_path(folder)
        self.results.show_view(plan.view)
        self._edited, self.study = edited, None
        self.worker.cancel()
        if (folder / RESULTS_FILE).exists():
            self.worker.start(lambda _: Study(plan, folder), partial(setattr, self, "study"))
        self.refresh()

    def _note_edit(self) -> None:
        self._edited = True
        if TRUST in self.banner.text():  # The question was about the plan as it was.
            self.banner.hide()

    def _conclude(self, study: Study) -> None:
        unfinished = any(not row.finished for _, row in study.records())
        retry = partial(self.attempt, partial(self.start, retry=True))
        choices: dict[str, Callable[[], None]] = (
            {"Retry unfinished jobs": retry} if unfinished else {}
        )
        if study.resumed == len(study.jobs):
            choices["Run again in a new folder"] = self._run_afresh
            self.banner.show_notice("Every job already has a result.", choices)
        elif unfinished:
            self.banner.show_notice(
                "Some jobs hit a limit or failed. The Jobs tab says why.", choices
            )

    def _run_afresh(self) -> None:
        assert self.study is not None
        self.editor.results.show_path(unused_folder(self.study.directory))
        self.run()

    def _open(self) -> None:
        if path := ask_open_path(self, "Open a plan", _PLAN_FILTERS):
            self.open_plan(path)

    def _save(self) -> None:
        try:
            plan = self.plan()
            name, folder = (file.stem, file.parent) if (file := self._plan_file) else ("plan", None)
            if path := ask_save_path(self, "Save the plan", name, _PLAN_FILTERS, "", folder):
                save_plan(plan, path)
                self._plan_file, self._edited = path, False
                if self.study is None:
                    self.editor.results.show_path(results_folder(path))
                self.banner.show_notice(f"Saved {path}")
        except InputError as error:
            self.banner.show_error(error)
