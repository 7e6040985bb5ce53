"""The form of a global constraint, made from the description of its kind."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import MISSING
from functools import partial
from typing import TYPE_CHECKING, Any

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.globals.description import Field, FieldType, Kind, describe_kind
from sacgui.model.network import Network
from sacgui.model.notation import is_implied
from sacgui.views.inspector.forms.base import Context, TypedForm, is_unstated
from sacgui.views.inspector.forms.fields import (
    BlankFieldError,
    ChoiceField,
    ConditionField,
    FieldEditor,
    FlagField,
    ListField,
    MatrixField,
    TextField,
)
from sacgui.views.inspector.forms.parts import PartsField
from sacgui.views.inspector.forms.tables import AutomatonField, HybridField, ItemsTable
from sacgui.views.widgets.controls import button, column, label, row, set_role
from sacgui.workspace.editing.field_text import in_lines

if TYPE_CHECKING:
    from sacgui.views.inspector.forms.chooser import FormChooser

_EDITORS: dict[FieldType, type[FieldEditor]] = {
    FieldType.TERM: TextField,
    FieldType.INTEGER: TextField,
    FieldType.CONDITION: ConditionField,
    FieldType.CHOICE: ChoiceField,
    FieldType.FLAG: FlagField,
    FieldType.AUTOMATON: AutomatonField,
    FieldType.HYBRID_ROWS: HybridField,
}
"""The other types are lists."""
_SETTINGS = (FieldType.INTEGER, FieldType.CHOICE, FieldType.FLAG)
"""Their fields show their default value, where others stay blank."""
_CAPACITIES = {(g.Cumulative, "condition"), (g.Knapsack, "weight_condition")}
"""The conditions that start as ≤, not as =."""


class KindForm(TypedForm):
    """A change to a constraint is applied when its field is left. A new one waits for Enter."""

    def __init__(
        self,
        network: Network,
        constraint: Constraint,
        context: Context,
        kind: Kind,
        chooser: Callable[[Context], "FormChooser"],
    ) -> None:
        super().__init__(network, constraint, context)
        self.kind, self.title = kind, kind.label
        self.fields = {field.name: self._editor(field, chooser) for field in kind.fields}
        self._at_fault: FieldEditor | None = None
        self._start()
        together = [
            editor
            for name, editor in self.fields.items()
            if isinstance(editor, TextField)
            and any(
                f.about.one_for_each and name in (f.name, f.about.one_for_each) for f in kind.fields
            )
        ]
        self.items = ItemsTable(together, self.text) if together else None
        self.confirm = button("", self.apply, "Use these fields as the constraint (Enter)")
        # The button is at the top, as the end of a long form is out of sight.
        meaning = row(label(kind.meaning, "muted", wrap=True), self.confirm)
        meaning.setStretch(0, 1)
        needed = [e for e in self.fields.values() if e.field.default is MISSING]
        optional = [e for e in self.fields.values() if e not in needed]
        below = (*needed, *filter(None, [self.items]), *optional, self.offers)
        self.setLayout(column(meaning, self.problem, *below, None))
        self._show_button()
        for editor in self.fields.values():
            editor.edited.connect(partial(self._check, editor))
            editor.finished.connect(self._leave)
            editor.entered.connect(self.apply)
            if isinstance(editor, TextField):
                editor.editor.textChanged.connect(self.offers.expire)
        blank = (editor for editor in needed if editor.field.required and editor.value() is None)
        self.setFocusProxy(next(blank, needed[0]))

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return isinstance(constraint, g.Global)

    @property
    def _is_new(self) -> bool:
        """Whether the constraint is yet to be stated, or is of another kind."""
        return type(self.constraint) is not self.kind.cls

    def _editor(self, field: Field, chooser: Callable[[Context], "FormChooser"]) -> FieldEditor:
        if field.type is FieldType.CONSTRAINTS:
            inner = chooser(self.context._replace(depth=self.context.depth + 1))
            return PartsField(field, self.text, self.context, self.network, inner)
        made = _EDITORS.get(field.type, MatrixField if in_lines(field) else ListField)
        editor = made(field, self.text, self.context)
        if isinstance(editor, ConditionField) and (self.kind.cls, field.name) in _CAPACITIES:
            editor.compare_by("le")
        return editor

    def _start(self) -> None:
        """A constraint of another kind hands on the fields that both have, or its variables."""
        old = self.constraint
        fields = describe_kind(type(old)).fields if isinstance(old, g.Global) else ()
        held = {field.name: getattr(old, field.name) for field in fields}
        given = {(f.name, f.type): held[f.name] for f in fields if not is_implied(f, held)}
        for (name, held_type), value in list(given.items()):  # Tasks are boxes of one dimension.
            if held_type is FieldType.TERMS:
                given[name, FieldType.ROWS] = tuple(zip(value))
            elif held_type is FieldType.ROWS and all(len(box) == 1 for box in value):
                given[name, FieldType.TERMS] = tuple(box[0] for box in value)
        for position, editor in enumerate(self.fields.values()):
            field = editor.field
            value = given.get((field.name, field.type))
            if value is None and field.type in _SETTINGS and field.default is not MISSING:
                value = field.default
            elif value is None and position == 0 and isinstance(editor, ListField):
                value = (editor.with_pick((), old.scope) if old.scope else None) or None
            elif value is None and isinstance(editor, PartsField) and not is_unstated(old):
                value = (old.labelled(name="", note="", line=None, group=None), None)
            editor.start_with(value)
        self._name_columns()

    def _name_columns(self) -> None:
        for editor in self.fields.values():
            if isinstance(editor, HybridField):
                with suppress(InputError):
                    editor.name_columns(self.fields["terms"].value() or ())

    def _show_button(self) -> None:
        adds = is_unstated(self.constraint)
        self.confirm.setText("Add" if adds else "Apply")
        set_role(self.confirm, "primary" if self._is_new else "")
        self.confirm.setHidden(self.context.depth > 0)

    def read(self) -> Constraint:
        """Text that is refused is reported before a field that is blank."""
        given: dict[str, Any] = {}
        for name, editor in self.fields.items():
            self._at_fault = editor
            if (value := editor.value()) is not None:
                given[name] = value
        for name, editor in self.fields.items():
            self._at_fault, about = editor, editor.field.about
            if editor.field.required and name not in given:
                raise BlankFieldError(f"Fill this in. {about.meaning}")
        self._at_fault = None
        constraint: Constraint = self.kind.cls(**self.kind.completed(given))
        if not constraint.scope:
            raise InputError("a constraint needs at least one variable")
        return constraint

    def show_problem(self, error: SacguiError | None) -> None:
        """At its field. A fault of the whole goes to the field that its message names, if any."""
        editors = self.fields.values()
        named = (e for e in editors if f" {e.field.about.label.lower()} " in f"{error} ")
        place = (self._at_fault or next(named, None)) if error else None
        for editor in editors:
            editor.show_problem(error if editor is place else None)
        super().show_problem(None if place else error)
        if isinstance(place, TextField) and (layout := place.layout()):
            layout.addWidget(self.offers)
            self.offers.show_for(error)

    def take(self, text: str) -> None:
        if isinstance(editor := self._at_fault, TextField):
            editor.setFocus()
            editor.editor.type_text(text)
            self._check(editor)
            self._leave()

    def _check(self, editor: FieldEditor) -> None:
        """While it is typed, a field is judged alone, as the others may be next to change."""
        self._name_columns()
        try:
            editor.value()
        except InputError as error:
            self._at_fault = editor
            self.show_problem(None if isinstance(error, BlankFieldError) else error)
        else:
            if self._at_fault in (editor, None):
                self.show_problem(None)

    def _leave(self) -> None:
        if self._is_new and not self.context.depth:
            return
        try:
            self.read()
        except BlankFieldError:
            if self._is_new:
                return
        except InputError:
            pass  # It is shown below.
        self.apply()

    def finish(self) -> bool:
        return not any(editor.modified for editor in self.fields.values()) or self.apply()

    def apply(self) -> bool:
        if self.items:
            self.items.follow()
        self._name_columns()
        changed = self._is_new or self.refused or any(e.modified for e in self.fields.values())
        if not self._finish_parts() or (changed and not self.state(self.read)):
            return False
        for editor in self.fields.values():
            editor.settle()
        self._show_button()
        return True

    def _finish_parts(self) -> bool:
        parts = (editor for editor in self.fields.values() if isinstance(editor, PartsField))
        return all(editor.finish() for editor in parts)
