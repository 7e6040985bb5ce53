"""Edits an objective, or takes the statement of a new one."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QFormLayout

from sacgui.engine.runtime.solutions import Aim
from sacgui.model.expressions import variables_of
from sacgui.model.network import Objective
from sacgui.model.notation import Writer
from sacgui.model.rules.objectives import objective_of
from sacgui.model.rules.rule import Rule
from sacgui.model.slips.rules import TypedObjective
from sacgui.model.source.goal_text import objective_text
from sacgui.model.source.items import ObjectiveItem
from sacgui.model.source.rule_edits import text_of
from sacgui.views.inspector.forms.choice_box import ChoiceBox
from sacgui.views.inspector.forms.pick_button import InsertingPick
from sacgui.views.inspector.page import MARGIN
from sacgui.views.inspector.typed_page import TypedPage
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    row,
    shortened,
    show_text,
)
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.edits import LabelItem, SetObjective
from sacgui.workspace.editing.patterns import objective_patterns
from sacgui.workspace.editing.rule_edits import TypeObjective
from sacgui.workspace.editing.typing_help import read_as_meant
from sacgui.workspace.running.execution import Request
from sacgui.workspace.workspace import Workspace

_STATED = "Run and Solve ignore the objective, unless they are given a bound."


class ObjectivePage(TypedPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "What to minimise or maximise")
        self.editor.setPlaceholderText("x + 2 * y, or sum(w[i] * x[i] for i in 0..7)")
        self._old_text = ""
        self._heading = label(role="heading")
        self.direction = described(ChoiceBox(), "Whether less or more is better")
        self.direction.addItems(["Minimise", "Maximise"])
        self.direction.activated.connect(self._turn)
        self.meaning = label(role="strong", wrap=True)
        self.name = self.field("Its name", lambda text: self._label("name", text))
        self.note = self.field("What it is for", lambda text: self._label("note", text))
        self._fields = QFormLayout()
        for title, field in (("Name", self.name), ("Note", self.note)):
            field.setPlaceholderText("optional")
            self._fields.addRow(title, field)
        self._hint = label(role="muted", wrap=True)
        self._delete = button(
            "Delete", workspace.editor.delete, "Delete the objective alone", glyph="trash"
        )
        self._optimise = button(
            "Optimise", self._find_best, "Find the best solution", role="primary"
        )
        self.add = button("Add", self.apply, "Add this objective (Enter)", role="primary")
        self._cancel = self.cancel_button()
        self.pick = InsertingPick(workspace.selection.picking, self.editor, lambda: self.network)
        self.pick.ended.connect(self._leave)
        self.editor.entered.connect(lambda: self.pick.stop(confirmed=False))
        aim = row(self.direction, self.pick)
        aim.setStretch(0, 1)
        top = (self._heading, aim, self.editor, self.editor.help, self.problem)
        below = (self.offers, self.patterns, self.meaning, self._fields)
        buttons = row(self.add, self._cancel, self._optimise, self._delete)
        self.setLayout(column(*top, *below, buttons, self._hint, None, margin=MARGIN, spacing=8))

    @property
    def _goal(self) -> ObjectiveItem | None:
        return next((g for g in self.network.current_source.goals if g.id == self.item), None)

    @property
    def _minimize(self) -> bool:
        return self.direction.currentIndex() == 0

    def load(self) -> None:
        if self.stating:
            return
        self.item = self.workspace.selection.item
        goal, self._old_text = self._goal, ""
        self._heading.setText("Objective" if goal else "New objective")
        for each in (self.add, self._cancel):
            each.setVisible(goal is None)
        for each in (self._delete, self._optimise):
            each.setVisible(goal is not None)
        for field in (self.name, self.note):
            self._fields.setRowVisible(field, goal is not None)
        self.direction.setCurrentIndex(int(goal is not None and not goal.objective.minimize))
        self.offer_patterns([] if goal else objective_patterns(self.network))
        if goal is None:
            names = Writer(self.network.arrays).terms(self.workspace.selection.variables)
            self._hint.setText("Type what should be as small or as large as possible.")
            self.show_line(f"sum({names})" if self.workspace.selection.variables[1:] else names)
            return
        self.name.setText(goal.objective.name)
        self.note.setText(goal.objective.note)
        self._old_text = text_of(self.network, goal.id)
        self.show_line(self._old_text)
        untyped = "This kind of objective has no text. Type one to take its place. "
        self._hint.setText(untyped * (not self.text) + _STATED)

    def checker(self) -> Callable[[], Callable[[], object]]:
        read = self._reader()
        return lambda: partial(self._show_preview, read())

    def _reader(self) -> Callable[[], Objective]:
        known, text, minimize = self.network.declarations, self.text, self._minimize
        old = self._old_text

        def read() -> Objective:
            typed = TypedObjective(known)
            typed.tolerate(old)
            return read_as_meant(
                typed,
                text,
                lambda: objective_of(Rule(text, place="the objective"), minimize, known),
            )

        return read

    def show_unchanged(self) -> None:
        goal = None if self.editor.document().isModified() else self._goal
        show_text(self.meaning, _meaning(goal.objective) if goal else "")
        if self.is_current():
            self.workspace.selection.preview(None)

    def edit(self) -> Edit:
        goal = self._goal
        if goal and not goal.rule and not self.editor.document().isModified():
            return SetObjective(goal.id, replace(goal.objective, minimize=self._minimize))
        self._reader()()  # Its errors come with offers.
        return TypeObjective(self.item, self.text, self._minimize)

    def _show_preview(self, objective: Objective) -> None:
        show_text(self.meaning, _meaning(objective))
        self.workspace.selection.preview(variables_of(objective.terms + objective.coeffs))

    def _label(self, field: str, text: str) -> LabelItem:
        assert self.item is not None
        return LabelItem(self.item, field, text)

    def _find_best(self) -> None:
        self.workspace.start(Request("mac", search=True, aim=Aim.BEST))

    def _leave(self) -> None:
        if not self.pick.isChecked():
            super()._leave()

    def _turn(self) -> None:
        if self.item is None:
            self.check()
        else:
            self.apply()


def _meaning(objective: Objective) -> str:
    return shortened(typeset(objective_text(objective)), 160)
