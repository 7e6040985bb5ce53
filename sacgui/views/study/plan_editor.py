"""Edits a plan, and says where and how it runs."""

from contextlib import suppress
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLayout, QPlainTextEdit, QScrollArea, QTabWidget, QWidget

from sacgui.engine.catalogue.option_checks import as_label
from sacgui.experiments.footprint import MEMORY_NOTE
from sacgui.experiments.provenance import core_count
from sacgui.experiments.studies.claims import Claim
from sacgui.experiments.studies.collection import Collection
from sacgui.experiments.studies.plan import Limits, StudyPlan, View
from sacgui.experiments.studies.published import Published
from sacgui.model.errors import InputError
from sacgui.views.forms.fields import NumberField, TextField, check_box, form
from sacgui.views.study.folder_field import FolderField
from sacgui.views.study.instances_editor import InstancesEditor
from sacgui.views.study.methods_editor import MethodsEditor
from sacgui.views.widgets.controls import column, frame, label, scrolling


class PlanEditor(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._paper = ""
        self._published: Published | None = None
        self._claims: tuple[Claim, ...] = ()
        self.title = TextField("Title", "The heading of the chart and the report")
        self.note = QPlainTextEdit()
        self.note.setAccessibleName("Note")
        self.note.setPlaceholderText("What this study is for. The report begins with it.")
        self.instances = InstancesEditor()
        self.methods = MethodsEditor()
        self.seconds = NumberField("Time (s)", "A job that takes longer becomes a timeout row")
        self.megabytes = NumberField("Memory (MB)", "A job whose process takes more is ended")
        self.measure_memory = check_box("Measure memory", MEMORY_NOTE)
        self.results = FolderField(
            "Results", "Rows are appended here, and a study resumes from them"
        )
        self.jobs = NumberField(
            "Jobs at once", "1 gives the steadiest timings", f"One per core ({core_count()})"
        )
        self.scheduler = TextField(
            "Scheduler", "The address of a Dask scheduler", "None: run on this machine"
        )
        running = column(
            label("Limits for each job", "heading"),
            form(self.seconds, self.megabytes, self.measure_memory),
            label("Where it runs", "heading"),
            form(self.results, self.jobs, self.scheduler),
            None,
            spacing=8,
        )
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        pages: dict[str, QWidget | QLayout] = {
            "Instances": self.instances,
            "Methods": self.methods,
            "Running": running,
            "Note": self.note,
        }
        for name, page in pages.items():
            self.tabs.addTab(_scrolling(page), name)
        self.setLayout(column(form(self.title), self.tabs))
        for field in (self.title, self.seconds, self.megabytes):
            field.textEdited.connect(self.edited)
        for signal in (
            self.instances.edited,
            self.methods.edited,
            self.results.edited,
            self.measure_memory.clicked,
            self.note.textChanged,
        ):
            signal.connect(self.edited)

    def show_plan(self, plan: StudyPlan) -> None:
        self._paper, self._published, self._claims = plan.paper, plan.published, plan.claims
        self.title.show_text(plan.title)
        self.note.setPlainText(plan.note)
        self.instances.show_instances(plan.instances)
        self.methods.show_methods(plan.methods)
        self.seconds.show_numbers(plan.limits.seconds)
        self.megabytes.show_numbers(plan.limits.megabytes)
        self.measure_memory.setChecked(plan.measure_memory)

    def plan(self, view: View) -> StudyPlan:
        """The checked plan. Raises InputError.

        A method that is removed or relabelled takes its published figures and claims with it.
        """
        instances, methods = self.instances.instances(), self.methods.methods()
        titles = {method.title for method in methods}
        published = self._published if isinstance(instances, Collection) else None
        view = replace(view, hidden=tuple(title for title in view.hidden if title in titles))
        plan = StudyPlan(
            self.title.text().strip() or "Untitled study",
            instances,
            methods,
            Limits(self.seconds.number(), self.megabytes.whole()),
            view if titles.issuperset(view.pair) else replace(view, pair=()),
            self.note.toPlainText(),
            self.measure_memory.isChecked(),
            self._paper,
            published and published.for_methods(titles),
        )
        plan.check(as_label)
        claims = []
        for claim in self._claims:
            with suppress(InputError):
                plan.check_claim(claim)
                claims.append(claim)
        return replace(plan, claims=tuple(claims))


def _scrolling(page: QWidget | QLayout) -> QScrollArea:
    return scrolling(frame("", column(page, margin=(0, 8))))
