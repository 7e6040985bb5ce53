"""The editors of single fields: a list, a term, a condition, a word or a flag."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import MISSING
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QPlainTextEdit, QWidget

from sacgui.model import globals as g
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.globals.description import Field, FieldType
from sacgui.model.slices import as_slice
from sacgui.views.forms.fields import check_box
from sacgui.views.inspector.forms.base import Context
from sacgui.views.inspector.forms.choice_box import ChoiceBox
from sacgui.views.inspector.forms.pick_button import PickButton
from sacgui.views.inspector.forms.text import TextEditor
from sacgui.views.inspector.offers import after_a_pause
from sacgui.views.widgets.controls import (
    Part,
    column,
    described,
    label,
    named,
    row,
    set_role,
    show_text,
    tooltip,
)
from sacgui.workspace.editing.field_text import FieldText, in_lines, variables_in

_MOST_LINES = 5
_LONGEST_WRAPPED = 5000
"""Characters. Qt would take a noticeable time to wrap a longer line after each key."""
_CONDITIONS = (FieldType.CONDITIONS, FieldType.CONDITION_OR_CONDITIONS)
_OF_VARIABLES = (FieldType.TERM, FieldType.TERMS, FieldType.ROWS, FieldType.CONDITION, *_CONDITIONS)
_OF_NUMBERS = ("lengths", "heights", "values")
"""Lists that may hold variables, but mostly hold numbers."""
_COMPARISONS = {
    "eq": "=",
    "ne": "≠",
    "lt": "<",
    "le": "≤",
    "gt": ">",
    "ge": "≥",
    "in": "in",
    "notin": "not in",
}
_WORDS = {
    "lt": "Increasing (<)",
    "le": "Increasing or equal (≤)",
    "gt": "Decreasing (>)",
    "ge": "Decreasing or equal (≥)",
    "and": "All of them hold",
    "or": "At least one holds",
    "not": "It does not hold",
    "xor": "An odd number hold",
    "iff": "All hold, or none",
    "ifThen": "If 1 holds, then 2",
    "ifThenElse": "If 1 holds, then 2, or else 3",
    "reifiedBy": "Variable 1 says whether 2 holds",
    "hreifiedFrom": "If variable 1 is true, 2 holds",
    "hreifiedTo": "If 2 holds, variable 1 is true",
}
_EXAMPLES = {
    FieldType.TERM: "a variable or a number",
    FieldType.TERMS: "such as x[], y, 3",
    FieldType.VALUES: "such as 2, 5..7",
    FieldType.ROWS: "such as s[], or (x, y), (u, v)",
    FieldType.TUPLES: "such as (0, 1), (1, 2)",
    FieldType.RANGES: "such as 1..3, 2",
    FieldType.CONDITION: "a number or a variable",
    FieldType.CONDITIONS: "such as 2, 0..1",
    FieldType.CONDITION_OR_CONDITIONS: "such as <= 10, or <= 4, <= 6",
}


class BlankFieldError(InputError):
    """A field is yet to be filled in, which is no fault until the user confirms the form."""


class FieldEditor(QWidget):
    """Shows one field of a constraint, with what is wrong with it just below."""

    edited = Signal()
    """Its content has changed, and the user has paused."""
    finished = Signal()
    """The user has left it, or has made a choice in it."""
    entered = Signal()
    """The user has pressed Enter in it."""

    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__()
        self.field, self.text, self.context = field, text, context
        self.title = label(field.about.label, "strong")
        self.problem = label(role="problem", wrap=True)
        self.problem.hide()
        self.setToolTip(tooltip(field.about.meaning))
        self._modified = False

    def lay_out(self, *parts: Part) -> None:
        self.setLayout(column(*parts, self.problem, spacing=3))

    def start_with(self, value: Any) -> None:
        """Show a value that counts as applied. None leaves the field out."""
        raise NotImplementedError

    def value(self) -> Any:
        """None if it is left out. Raises InputError."""
        raise NotImplementedError

    @property
    def modified(self) -> bool:
        return self._modified

    def settle(self) -> None:
        """What it shows has been applied."""
        self._modified = False

    def show_problem(self, error: SacguiError | None) -> None:
        show_text(self.problem, str(error or ""))

    def chosen(self) -> None:
        """For a change that needs no confirming, such as a choice from a list."""
        self._modified = True
        self.edited.emit()
        self.finished.emit()


class FlagField(FieldEditor):
    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        self.box = check_box(field.about.label, field.about.meaning)
        self.box.clicked.connect(self.chosen)
        self.lay_out(self.box)

    def start_with(self, value: Any) -> None:
        self.box.setChecked(bool(value))

    def value(self) -> bool:
        return self.box.isChecked()


def combo_box(name: str, words: Iterable[str]) -> QComboBox:
    """One that does not widen the panel to fit its longest choice."""
    box = named(ChoiceBox(maxVisibleItems=20), name)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.addItems(list(words))
    return box


class ChoiceField(FieldEditor):
    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        words = (_WORDS.get(word, word.capitalize()) for word in field.about.choices)
        self.box = combo_box(field.about.label + " of a part" * context.depth, words)
        self.box.activated.connect(self.chosen)
        self.lay_out(self.title, self.box)
        self.setFocusProxy(self.box)

    def start_with(self, value: Any) -> None:
        choices = self.field.about.choices
        self.box.setCurrentIndex(choices.index(value) if value in choices else 0)

    def value(self) -> str:
        return self.field.about.choices[self.box.currentIndex()]


class TextField(FieldEditor):
    """A field that is typed. If it may hold variables, they can be picked on a view instead."""

    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        self.editor = TextEditor(field.about.label, enter_applies=not in_lines(field))
        self.editor.document().setDocumentMargin(1)
        self.editor.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        example = "a row on each line" if in_lines(field) else _EXAMPLES.get(field.type, "")
        if field.name in _OF_NUMBERS:
            example = "such as 3, 2, 4, or d[]"
        self.editor.setPlaceholderText(example if field.required else "optional")
        self.editor.document().documentLayout().documentSizeChanged.connect(self._fit)
        self.editor.finished.connect(self._leave)
        self.editor.entered.connect(self._enter)
        after_a_pause(self, self.editor.textChanged, self._paused)
        picking = context.picking if field.type in _OF_VARIABLES else None
        self.pick = PickButton(picking, self.editor, self._variables)
        self.pick.picked.connect(self.take_pick)
        self.pick.ended.connect(self._leave)
        self._hint = label("Click variables on the view. Esc ends this.", "muted", wrap=True)
        self._read: tuple[object, Any] = ("", None)
        """The last text that was read, and its value."""
        self.arrange()
        self._hint.hide()
        self.pick.toggled.connect(self._hint.setVisible)
        self.setFocusProxy(self.editor)
        self._fit()

    def arrange(self, *before: QWidget) -> None:
        if self.field.type is FieldType.INTEGER:
            self.editor.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 9)
            self.lay_out(row(self.title, None, self.pick, self.editor), self._hint)
        else:
            top = row(self.title, None, self.pick)
            self.lay_out(top, row(*before, self.editor, spacing=3), self._hint)

    def start_with(self, value: Any) -> None:
        text = "" if value is None else self.written(value)
        if len(text) > _LONGEST_WRAPPED:
            self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.tolerate(text)
        self.editor.show_text(text)
        self._read = self._content(), value

    def written(self, value: Any) -> str:
        return self.text.text(self.field, value)

    def read(self, text: str) -> Any:
        return self.text.read(self.field, text)

    def _content(self) -> object:
        return self.editor.toPlainText()

    def value(self) -> Any:
        if self._content() != self._read[0]:
            text = self.editor.toPlainText()
            self._read = self._content(), self.read(text) if text.strip() else None
        return self._read[1]

    def type_value(self, value: Any) -> None:
        self.editor.type_text(self.written(value) if value != () else "")
        self._read = self._content(), value if value != () else None

    @property
    def modified(self) -> bool:
        return self._modified or self.editor.document().isModified()

    def settle(self) -> None:
        super().settle()
        self.editor.document().setModified(False)
        self.show_problem(None)

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.editor.mark(error)
        set_role(self.editor, "refused" if error else "")

    def _fit(self) -> None:
        lines = max(round(self.editor.document().size().height()), 1 + in_lines(self.field))
        self.editor.setFixedHeight(self.fontMetrics().lineSpacing() * min(lines, _MOST_LINES) + 14)

    def _paused(self) -> None:
        if self.modified:
            self.edited.emit()

    def _leave(self) -> None:
        if self.modified and not self.pick.isChecked():
            self.finished.emit()

    def _enter(self) -> None:
        self.pick.stop(confirmed=False)
        self.entered.emit()

    def _variables(self) -> list[str]:
        with suppress(InputError):
            return variables_in(self.value())
        return []

    def take_pick(self, names: tuple[str, ...]) -> None:
        """A field for one term needs one click."""
        self.editor.type_text(self.text.term(names[0]))
        self.pick.stop(confirmed=True)


class ListField(TextField):
    """A pick adds its variables to the list, or takes them out if they are all in it."""

    def take_pick(self, names: tuple[str, ...]) -> None:
        try:
            if self.field.type in _CONDITIONS:
                self._append(names)
            else:
                self.type_value(self.with_pick(self.value() or (), names))
        except InputError:
            self._append(names)
        self.edited.emit()

    def _append(self, names: tuple[str, ...]) -> None:
        """After a comma, unless the text stops at a comma or a comparison."""
        before = self.editor.toPlainText().strip()
        comma = "," * (before[-1:] not in ",<=>≤≥≠")
        self.editor.type_text(f"{before}{comma} {self.text.terms(names)}".strip())

    def with_pick(self, held: tuple[Any, ...], names: tuple[str, ...]) -> tuple[Any, ...]:
        if self.field.type is not FieldType.ROWS:
            return _toggled(held, names)
        if held and len(held[0]) > 1:  # Boxes: the variables are the coordinates of the next ones.
            cells = _toggled(tuple(term for item in held for term in item), names)
            return _chunks(cells, len(held[0]))
        return _toggled(held, tuple(zip(names)))


class MatrixField(ListField):
    """Single clicks fill a new row. A row, a column or a block that is picked makes whole rows."""

    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        self._row_started = False
        self.pick.toggled.connect(self._end_row)

    def _end_row(self) -> None:
        self._row_started = False

    def with_pick(self, held: tuple[Any, ...], names: tuple[str, ...]) -> tuple[Any, ...]:
        filling, self._row_started = self._row_started and held, len(names) == 1
        if len(names) > 1:
            block = as_slice(names, self.text.arrays)
            height = block.shape[0] if block and block.shape[1:] else 1
            return held + _chunks(names, len(names) // height)
        if filling and (len(held) == 1 or len(held[-1]) < len(held[0]) or names[0] in held[-1]):
            return tuple(filter(None, (*held[:-1], _toggled(held[-1], names))))
        return (*held, names)


class ConditionField(TextField):
    """A comparison, and what it compares with."""

    def arrange(self, *before: QWidget) -> None:
        self.operator = described(ChoiceBox(), f"The comparison of “{self.field.about.label}”")
        self.operator.addItems(list(_COMPARISONS.values()))
        self.operator.setFixedWidth(self.fontMetrics().horizontalAdvance("not in") + 40)
        self.operator.activated.connect(self.chosen)
        self.operator.currentIndexChanged.connect(self._show_example)
        super().arrange(self.operator)

    def start_with(self, value: Any) -> None:
        if value is not None:
            self.compare_by(value.operator)
        super().start_with(value)

    def compare_by(self, operator: str) -> None:
        self.operator.setCurrentText(_COMPARISONS[operator])

    def _operator(self) -> str:
        return list(_COMPARISONS)[self.operator.currentIndex()]

    def _show_example(self) -> None:
        if self.field.default is MISSING:
            is_set = self._operator() in ("in", "notin")
            example = "1..3, or {1, 5}" if is_set else _EXAMPLES[FieldType.CONDITION]
            self.editor.setPlaceholderText(example)

    def _content(self) -> object:
        return self._operator(), self.editor.toPlainText()

    def written(self, value: Any) -> str:
        return self.text.item(value.operand)

    def read(self, text: str) -> g.Condition:
        return self.text.condition(self._operator(), text)


def _toggled(held: tuple[Any, ...], picked: tuple[Any, ...]) -> tuple[Any, ...]:
    there, chosen = set(held), set(picked)
    if chosen <= there:
        return tuple(item for item in held if item not in chosen)
    return held + tuple(item for item in picked if item not in there)


def _chunks(items: tuple[Any, ...], size: int) -> tuple[Any, ...]:
    return tuple(items[start : start + size] for start in range(0, len(items), size))
