"""Edits an objective, or takes the statement of a new one."""

from dataclasses import replace

from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit

from sacgui.model.errors import InputError, SacguiError
from sacgui.model.expressions import Call, Term
from sacgui.model.network import Objective
from sacgui.model.slips.expressions import TypedList, editable
from sacgui.model.source.items import ObjectiveItem
from sacgui.views.inspector.offers import Offers
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    row,
    shortened,
    show_text,
)
from sacgui.workspace.display.captions import objective_text
from sacgui.workspace.editing.edits import LabelItem, SetObjective
from sacgui.workspace.workspace import Workspace

_KINDS = {
    "expression": "An expression",
    "sum": "The sum of the terms",
    "maximum": "The greatest term",
    "minimum": "The least term",
    "nValues": "How many values they take",
    "product": "The product of the terms",
    "lex": "Each term in turn",
}


class ObjectivePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._id: int | None = None
        self._objective = Objective(True, ())
        self._heading, self._title = label(role="heading"), label(role="title", wrap=True)
        self.name = self.field("Its name", lambda text: self._label("name", text))
        self.note = self.field("What it is for", lambda text: self._label("note", text))
        self.direction = described(QComboBox(), "Whether less or more is better")
        self.direction.addItems(["Minimise", "Maximise"])
        self.kind = described(QComboBox(), "What is measured")
        self.kind.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.kind.addItems(list(_KINDS.values()))
        self.terms = self._line("Variables or expressions, with commas between them")
        self.coeffs = self._line("One for each term; empty for all 1")
        self._last_read = self.terms
        self.offers = Offers(self, self._take)
        self._fields = QFormLayout()
        self._fields.addRow("Goal", self.direction)
        self._fields.addRow("What", self.kind)
        self._fields.addRow("Terms", self.terms)
        self._fields.addRow("Times", self.coeffs)
        for title, field in (("Name", self.name), ("Note", self.note)):
            field.setPlaceholderText("optional")
            self._fields.addRow(title, field)
        for box in (self.direction, self.kind):
            box.currentIndexChanged.connect(self._show_fields)
            box.activated.connect(self._chosen)
        self._hint = label(role="muted", wrap=True)
        self._delete = button(
            "Delete", workspace.editor.delete, "Delete the objective alone", glyph="trash"
        )
        self._add = button("Add", self._apply, "Add this objective (Enter)", role="primary")
        self._cancel = self.cancel_button()
        top = (self._heading, self._title, self._fields, self.problem, self.offers, self._hint)
        buttons = row(self._delete, self._add, self._cancel)
        self.setLayout(column(*top, None, buttons, margin=MARGIN, spacing=8))

    def load(self) -> None:
        network, selection = self.workspace.composer.network, self.workspace.selection
        self._id = selection.item
        stated = self._id is not None
        if self._id is None:
            names = selection.variables
            self._objective = Objective(True, names, "sum" if names[1:] else "expression")
        else:
            goal = network.current_source.place(self._id).item
            assert isinstance(goal, ObjectiveItem)
            self._objective = goal.objective
        objective = self._objective
        self._heading.setText("Objective" if stated else "New objective")
        show_text(self._title, shortened(objective_text(objective), 80) if stated else "")
        self._hint.setText(
            "Solve > Optimise finds the best solution. Filtering ignores the objective, unless it "
            "is given a bound."
            if stated
            else "Say what should be as small or as large as possible, and press Enter."
        )
        self._delete.setVisible(stated)
        for each in (self._add, self._cancel):
            each.setVisible(not stated)
        for field in (self.name, self.note):
            self._fields.setRowVisible(field, stated)
        if not self.stating:
            self._fill(objective)

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.offers.show_for(error)

    def _fill(self, objective: Objective) -> None:
        domains = {v.name: v.domain for v in self.workspace.composer.network.variables}
        self._list = TypedList(domains)
        self.direction.setCurrentIndex(0 if objective.minimize else 1)
        self.kind.setCurrentText(_KINDS.get(objective.kind, ""))
        for field, text in (
            (self.terms, editable(objective.terms, domains)),
            (self.coeffs, editable(objective.coeffs, domains)),
            (self.name, objective.name),
            (self.note, objective.note),
        ):
            field.setText(text)
            field.setCursorPosition(0)
        self._list.tolerate(self.terms.text())
        self._show_fields()
        self.show_problem(None)

    def _line(self, tip: str) -> QLineEdit:
        line = described(QLineEdit(maxLength=2**30), tip)

        def leave() -> None:
            """A new objective waits for Enter, as its other fields may be yet to fill."""
            if line.isModified() and self._id is not None:
                self._apply()

        line.editingFinished.connect(leave)
        line.returnPressed.connect(lambda: self._apply() if self._id is None else None)
        return line

    def _kind(self) -> str:
        return list(_KINDS)[self.kind.currentIndex()]

    def _show_fields(self) -> None:
        """Of an objective that measures a constraint, only the direction can be changed."""
        plain = self._objective.measure is None
        self._fields.setRowVisible(self.kind, plain)
        self._fields.setRowVisible(self.terms, plain)
        self._fields.setRowVisible(self.coeffs, plain and self._kind() != "expression")
        self.setFocusProxy(self.terms if plain else self.direction)

    def _label(self, field: str, text: str) -> LabelItem:
        assert self._id is not None
        return LabelItem(self._id, field, text)

    def _listed(self, field: QLineEdit) -> tuple[Term, ...]:
        self._last_read = field
        listed = self._list.as_meant(field.text())
        return listed.args if isinstance(listed, Call) else ()

    def _read(self) -> SetObjective:
        objective = replace(self._objective, minimize=self.direction.currentIndex() == 0)
        if objective.measure is None:
            kind, terms = self._kind(), self._listed(self.terms)
            if kind == "expression" and len(terms) > 1:
                raise InputError("an expression is one term. For several, say how they combine")
            coeffs = () if kind == "expression" else self._listed(self.coeffs)
            objective = replace(objective, kind=kind, terms=terms, coeffs=coeffs)
        return SetObjective(self._id, objective)

    def _chosen(self) -> None:
        if self._id is not None:
            self._apply()

    def _apply(self) -> None:
        if not self.is_current():
            return
        new = self._id is None
        with self.form_stays():
            if self.attempt(self._read):
                for field in (self.terms, self.coeffs):
                    field.setModified(False)
                if new:
                    goals = self.workspace.composer.network.current_source.goals
                    self.workspace.selection.select_item(goals[-1].id)

    def _take(self, text: str) -> None:
        self._last_read.setFocus()
        self._last_read.setText(text)
        self._apply()
