"""Edits one constraint, or takes the statement of a new one."""

from collections.abc import Hashable

from PySide6.QtWidgets import QBoxLayout, QFormLayout

from sacgui.model.constraints import Constraint
from sacgui.model.notation import Writer, describe
from sacgui.model.source.items import TemplateItem
from sacgui.views.forms.fields import check_box
from sacgui.views.inspector.forms.base import Context, Form, unstated
from sacgui.views.inspector.forms.chooser import FormChooser
from sacgui.views.inspector.forms.relation import RelationForm
from sacgui.views.inspector.forms.text import ExpressionForm
from sacgui.views.inspector.lowering import LoweringLabel
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.widgets.controls import button, column, frame, label, row, shortened, show_text
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.editing import edits
from sacgui.workspace.editing.rule_edits import AddRule
from sacgui.workspace.workspace import Workspace


class ConstraintPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._index = -1
        """-1 while the constraint has yet to be stated."""
        self._heading = label(role="heading")
        self._title = label(role="title", wrap=True)
        self._note = label(role="muted", wrap=True)
        self.name = self.field(
            "The constraint's name", lambda text: edits.RenameConstraint(self._index, text)
        )
        self.name.setPlaceholderText("optional")
        self._forms = FormChooser(Context(workspace.selection.picking, add_rule=self._add_rule))
        self._forms.stated.connect(self._state)
        self.way, self.finder = self._forms.way, self._forms.finder
        self.in_force = check_box("In force", "Untick it to leave it out of runs, with no edit")
        self.in_force.clicked.connect(lambda on: workspace.switches.switch([self._index], on))
        self._fields = QFormLayout()
        self._fields.addRow("Name", self.name)
        self._fields.addRow("Form", self.way)
        self.lowering = LoweringLabel(workspace)
        self._fields.addRow("Propagation", self.lowering)
        self._membership = label(wrap=True)
        self._group = frame("info", column(self._membership, self._group_buttons(), margin=9))
        editor = workspace.editor
        self._buttons = (
            button("Duplicate", editor.duplicate, "Add a copy of it", glyph="copy"),
            button("Delete", editor.delete, "Delete this constraint", glyph="trash"),
        )
        self._cancel = self.cancel_button()
        top = (row(self._heading, None, self.in_force), self._title, self._note, self._fields)
        below = (self.problem, self._forms, self._group, row(*self._buttons, self._cancel))
        layout = column(*top, *below, margin=MARGIN, spacing=8)
        layout.setStretchFactor(self._forms, 1)
        self.setLayout(layout)
        self.setFocusProxy(self._forms)

    def _group_buttons(self) -> QBoxLayout:
        return row(
            button("Edit them all", self._select_group, "Edit the group as one thing"),
            button("Split off", self._split_off, "Take this constraint out of its group"),
        )

    @property
    def form(self) -> Form | None:
        return self._forms.form

    def subject_selected(self) -> Hashable:
        selection = self.workspace.selection
        if selection.constraint < 0:
            return super().subject_selected()
        return self.workspace.composer.network.current_source.keys[selection.constraint]

    def load(self) -> None:
        self._index = self.workspace.selection.constraint
        stated = self._index >= 0
        self._heading.setText("Constraint" if stated else "New constraint")
        self._fields.setRowVisible(self.name, stated)
        self._fields.setRowVisible(self.lowering, stated)
        for widget in (self.in_force, *self._buttons):
            widget.setVisible(stated)
        self._cancel.setVisible(not stated)
        self._show_group()
        if stated:
            self._load_constraint()
        elif not self.stating:
            self._load_draft()

    def refresh(self) -> None:
        self.in_force.setChecked(self._index not in self.workspace.switches.in_force.off)

    def _load_constraint(self) -> None:
        network = self.workspace.composer.network
        constraint = network.constraints[self._index]
        show_text(self._title, shortened(typeset(describe(constraint, network)), 80))
        show_text(self._note, shortened(network.current_source.note(self._index), 300))
        self.lowering.show_constraint(network, constraint)
        if self.stating:
            self._forms.follow(network, constraint)
        else:
            self.name.setText(constraint.name)
            self.problem.hide()
            self._forms.load(network, constraint)

    def _load_draft(self) -> None:
        network, names = self.workspace.composer.network, self.workspace.selection.variables
        listed = Writer(network.arrays).terms(names)
        show_text(self._title, shortened(f"On {listed}", 70) if names else "")
        show_text(self._note, "Say what must hold. Nothing is added until you have.")
        self.name.clear()
        self.problem.hide()
        first = ExpressionForm if len(names) < 2 else None if names[2:] else RelationForm
        self._forms.load(network, unstated(names), first=first)

    def _show_group(self) -> None:
        network = self.workspace.composer.network
        owner = network.current_source.owner(self._index)[0] if self._index >= 0 else None
        self._group.setVisible(isinstance(owner, TemplateItem))
        if isinstance(owner, TemplateItem):
            text = f"It is in a {edits.kind_of(owner)} of {len(owner.members):,}."
            if not edits.follows_template(network, self._index):
                text += " It was changed on its own, so the template no longer applies to it."
            self._membership.setText(text)

    def _select_group(self) -> None:
        source = self.workspace.composer.network.current_source
        self.workspace.selection.select_item(source.keys[self._index].item)

    def _split_off(self) -> None:
        self.attempt(lambda: edits.SplitOff(self._index))

    def _state(self, constraint: Constraint) -> None:
        if not self.is_current():
            return
        self.workspace.editor.remember_relation(constraint)
        with self.form_stays():
            if self._index >= 0:
                if not self.attempt(lambda: edits.ReplaceConstraint(self._index, constraint)):
                    self._forms.refuse()
            elif self.attempt(lambda: edits.AddConstraints(constraint)):
                last = len(self.workspace.composer.network.constraints) - 1
                self.workspace.selection.select_constraint(last)
            else:
                self._forms.refuse()

    def _add_rule(self, text: str) -> None:
        edit = AddRule(text)
        with self.form_stays():
            added = self.attempt(lambda: edit)
        if added:
            self.forget_typing()
            self.workspace.selection.select_item(edit.item)

    def _cancel_draft(self) -> None:
        self.workspace.selection.picking.stop(confirmed=False)
        super()._cancel_draft()
