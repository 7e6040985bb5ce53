"""The fields that are tables: lists side by side, an automaton, and rows of conditions."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import MISSING, replace
from typing import Any

from PySide6.QtWidgets import QWidget

from sacgui.model import globals as g
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.expressions import Term
from sacgui.model.globals.description import Field, FieldType
from sacgui.model.relations import Automaton
from sacgui.views.inspector.forms.base import Context
from sacgui.views.inspector.forms.cells import CellTable, Typed
from sacgui.views.inspector.forms.fields import BlankFieldError, FieldEditor, TextField, combo_box
from sacgui.views.widgets.controls import column, label
from sacgui.workspace.editing.field_text import FieldText, plain_field


class ItemsTable(QWidget):
    """Lists that go together, such as the origins and lengths of tasks, with a row for each item.

    It only shows their fields in another way: to edit a cell is to edit the text of its field.
    """

    def __init__(self, editors: Sequence[TextField], text: FieldText) -> None:
        super().__init__()
        self._editors = editors
        self._shown: list[TextField] = []
        title = "Tasks" if editors[0].field.name == "origins" else "Side by side"
        self.table = CellTable(title, text.item, holds_the_text=False)
        self.table.cells.changed.connect(self._write)
        for editor in editors:
            editor.edited.connect(self.follow)
        self.setLayout(column(label(title, "strong"), self.table, spacing=3))
        self.follow()

    def follow(self) -> None:
        """A column whose text is refused stays as it was."""
        before = dict(zip(self._shown, self.table.cells.columns, strict=True))
        columns: dict[TextField, Sequence[Any]] = {}
        for editor in self._editors:
            try:
                items = editor.value()
            except InputError:
                items = before.get(editor, ())
            if items is None and (implied := editor.field.about.implied):
                items = implied({each.field.name: held for each, held in columns.items()})
            if items or editor.field.default is MISSING:
                columns[editor] = items or ()
        self._shown = list(columns)
        self.table.cells.show((each.field.about.label for each in columns), columns.values())

    def _write(self, changed: list[int]) -> None:
        cells = self.table.cells
        editors = [self._shown[at] for at in changed]
        for at, editor in zip(changed, editors, strict=True):
            editor.editor.type_text(", ".join(cells.written(c) or "?" for c in cells.columns[at]))
            with suppress(InputError):
                editor.type_value(editor.value() or ())
        for editor in editors:
            editor.edited.emit()
        if editors:
            editors[0].finished.emit()


class _TableField(FieldEditor):
    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        self.table = CellTable(field.about.label, self.written, holds_the_text=True)
        self.table.cells.changed.connect(self.chosen)
        self.setFocusProxy(self.table)
        self._refused: tuple[int, int] | None = None

    def written(self, cell: Any) -> str:
        return self.text.item(cell)

    def rows(self, read: Callable[[str, int], Any]) -> list[tuple[Any, ...]]:
        """`read` is given the text and the column of each cell that has been typed in."""
        rows = self.table.cells.rows()
        self._refused = None
        for i, cells in enumerate(rows):
            if Typed in map(type, cells):
                values = list(cells)
                for j, cell in enumerate(cells):
                    try:
                        values[j] = read(cell.text, j) if isinstance(cell, Typed) else cell
                    except InputError as error:
                        self._refused = i, j
                        fault = BlankFieldError if not cell.text else InputError
                        place = f"row {i + 1}, {self.table.cells.titles[j]}"
                        raise fault(f"{place}: {error.cause}") from None
                rows[i] = tuple(values)
        return rows

    @property
    def modified(self) -> bool:
        return super().modified or self.table.modified

    def settle(self) -> None:
        super().settle()
        self.table.modified = False

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.table.mark(self._refused if error else None)


class _StatesField(TextField):
    """States are any words, with commas between them."""

    def written(self, value: Any) -> str:
        return ", ".join(value)

    def read(self, text: str) -> tuple[str, ...]:
        return tuple(text.replace(",", " ").split())


class AutomatonField(_TableField):
    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        self.title.setText("Transitions")
        self.start = self._states("Start state", "The state before the first letter.")
        self.finals = self._states("Final states", "The states in which a word may end.")
        self.lay_out(self.title, self.table, self.start, self.finals)

    def _states(self, title: str, meaning: str) -> _StatesField:
        about = replace(plain_field(FieldType.AUTOMATON, title, meaning), default=MISSING)
        states = _StatesField(about, self.text, self.context)
        states.edited.connect(self.edited)
        states.finished.connect(self.finished)
        states.entered.connect(self.entered)
        return states

    def written(self, cell: Any) -> str:
        return cell if type(cell) is str else self.text.term(cell)

    def start_with(self, value: Any) -> None:
        columns = list(zip(*value.transitions, strict=True)) if value else []
        self.table.cells.show(("From", "Value", "To"), columns or [(), (), ()])
        self.start.start_with((value.start,) if value else None)
        self.finals.start_with(value.finals if value else None)

    def value(self) -> Automaton | None:
        """A row with several values, such as `1..3`, gives a transition for each."""
        transitions = tuple(
            (before, letter, after)
            for before, letters, after in self.rows(self._cell)
            for letter in (letters if isinstance(letters, tuple) else (letters,))
        )
        start, finals = self.start.value(), self.finals.value()
        if not transitions and not start:
            return None
        if start is None or finals is None:
            raise BlankFieldError("give the start state and the final states")
        if len(start) != 1:
            raise InputError("an automaton has one start state")
        if not transitions and self.modified:
            raise BlankFieldError("type the transitions in the table")
        known = {state for before, _, after in transitions for state in (before, after)}
        for states in (self.start, self.finals):
            if states.modified and (strays := set(states.value()) - known):
                raise InputError(f"no transition has the state {min(strays)}")
        return Automaton(transitions, start[0], finals)

    def _cell(self, text: str, column: int) -> Any:
        if not text:
            raise InputError("fill it in")
        if column == 1:
            return self.text.read(plain_field(FieldType.VALUES), text)
        if "," in text or text.split() != [text]:
            raise InputError("a state is one word or number")
        return text

    @property
    def modified(self) -> bool:
        return super().modified or self.start.modified or self.finals.modified

    def settle(self) -> None:
        super().settle()
        self.start.settle()
        self.finals.settle()


class HybridField(_TableField):
    def __init__(self, field: Field, text: FieldText, context: Context) -> None:
        super().__init__(field, text, context)
        choices = ("Only these rows are allowed", "These rows are forbidden")
        self.allowed = combo_box("Whether the rows are the allowed or the forbidden ones", choices)
        self.allowed.activated.connect(self.chosen)
        hint = "A cell is such as 3, <= 2, 1..4, {1, 5}, != c0, or * for any value."
        self.lay_out(self.allowed, self.table, label(hint, "muted", wrap=True))
        self._may_be_empty = False

    def start_with(self, value: Any) -> None:
        columns = list(zip(*value.rows, strict=True)) if value else []
        self.table.cells.show((f"c{i}" for i in range(len(columns))), columns)
        self.allowed.setCurrentIndex(int(value is not None and not value.supports))
        self._may_be_empty = value is not None

    def name_columns(self, terms: Sequence[Term]) -> None:
        """Columns that are no longer named stay, out of sight, in case they are named again."""
        columns = self.table.cells.columns
        titles = [f"c{i}: {self.text.term(term)}" for i, term in enumerate(terms)]
        self.table.cells.show(titles, columns + [[]] * (len(terms) - len(columns)))

    def value(self) -> g.HybridRows | None:
        width = len(self.table.cells.titles)
        rows = self.rows(lambda text, column: self.text.cell(text) if column < width else None)
        table = g.HybridRows(tuple(row[:width] for row in rows), self.allowed.currentIndex() == 0)
        return table if rows or self._may_be_empty else None
