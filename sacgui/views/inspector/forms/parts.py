"""The field that holds other constraints: a list of them, and the form of the selected one."""

from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QListWidget

from sacgui.model.constraints import Constraint
from sacgui.model.globals.description import Field
from sacgui.model.network import Network
from sacgui.model.notation import describe
from sacgui.views.inspector.forms.base import Context, unstated
from sacgui.views.inspector.forms.fields import BlankFieldError, FieldEditor
from sacgui.views.inspector.forms.text import ExpressionForm
from sacgui.views.widgets.controls import button, column, frame, named, row
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.editing.field_text import FieldText

if TYPE_CHECKING:
    from sacgui.views.inspector.forms.chooser import FormChooser

_MOST_ROWS_SHOWN = 5


class PartsField(FieldEditor):
    def __init__(
        self,
        field: Field,
        text: FieldText,
        context: Context,
        network: Network,
        forms: "FormChooser",
    ) -> None:
        super().__init__(field, text, context)
        self._network, self.forms = network, forms
        self._parts: list[Constraint | None] = []
        self._current, self._stating = 0, False
        self.list = named(QListWidget(), "The parts")
        self.list.setUniformItemSizes(True)
        self.list.currentRowChanged.connect(self._select)
        self.forms.stated.connect(self._state)
        self.add = button("Add a part", self._add, "Add another part", role="link")
        self.remove = button("Remove", self._remove, "Remove the selected part", role="link")
        editor = frame("part", column(forms.way, forms, margin=6))
        self.lay_out(row(self.title, None, self.add, self.remove), self.list, editor)
        self.setFocusProxy(self.forms)

    def start_with(self, value: Any) -> None:
        self._parts = list(value or (None, None))
        self._show(0)

    def value(self) -> tuple[Constraint, ...] | None:
        """Parts at the end that are yet to be stated do not count."""
        stated = [part for part in self._parts if part is not None]
        if any(part is None for part in self._parts[: len(stated)]):
            raise BlankFieldError(f"state part {self._parts.index(None) + 1}, or remove it")
        return tuple(stated) or None

    def finish(self) -> bool:
        """False if the text of the selected part is refused. It stays on show, to be mended."""
        form = self.forms.form
        return form is None or self._stating or form.finish()

    def _caption(self, index: int) -> str:
        part = self._parts[index]
        return (
            f"{index + 1}.  {typeset(describe(part, self._network)) if part else 'not stated yet'}"
        )

    def _show(self, current: int) -> None:
        self.list.blockSignals(True)
        self.list.clear()
        self.list.addItems(list(map(self._caption, range(len(self._parts)))))
        self.list.setCurrentRow(current)
        self.list.blockSignals(False)
        shown = min(len(self._parts), _MOST_ROWS_SHOWN)
        self.list.setFixedHeight(self.list.sizeHintForRow(0) * shown + 14)
        self.remove.setEnabled(len(self._parts) > 1)
        self._load(current)

    def _load(self, index: int) -> None:
        self._current, part = index, self._parts[index]
        self.forms.load(self._network, part or unstated(()), first=None if part else ExpressionForm)

    def _select(self, index: int) -> None:
        if index not in (-1, self._current):
            if self.finish():
                self._load(index)
            else:
                self.list.setCurrentRow(self._current)

    def _state(self, part: Constraint) -> None:
        self._parts[self._current] = part
        self.forms.follow(self._network, part)
        self.list.item(self._current).setText(self._caption(self._current))
        self._stating = True
        try:
            self.chosen()
        finally:
            self._stating = False

    def _add(self) -> None:
        if self.finish():
            self._parts.append(None)
            self._show(len(self._parts) - 1)
            self.forms.setFocus()

    def _remove(self) -> None:
        del self._parts[self._current]
        self._show(min(self._current, len(self._parts) - 1))
        self.chosen()
