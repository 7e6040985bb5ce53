"""Edits an array as one thing, or takes the statement of a new one."""

import math
from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from sacgui.engine.runtime.result import count
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.source.declaring import declaration_of, shape_of
from sacgui.views.inspector.declared_page import DeclaredPage
from sacgui.views.inspector.offers import Offers, after_a_pause
from sacgui.views.inspector.page import MARGIN
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    row,
    shortened,
    show_text,
)
from sacgui.workspace.editing import rule_edits as edits
from sacgui.workspace.editing.checks import fresh_name, taken_names
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.typing_help import meant_domain, sizes_in
from sacgui.workspace.editing.variable_edits import RenameArray
from sacgui.workspace.workspace import Workspace

_MOST_SLICES = 8
_HELP = (
    "An array is a row or a table of variables. Its indexes count from 0. The size and the "
    "domain may use parameters, as in n and 0..n-1."
)


def _line(tip: str, example: str) -> QLineEdit:
    return described(QLineEdit(maxLength=2**30, placeholderText=example), tip)


class ArrayPage(DeclaredPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._heading, self._note = label(role="heading"), label(role="muted", wrap=True)
        self.name = _line("The array's name", "x")
        self.sizes = _line("How many variables, in each dimension", "8  or  n  or  9 x 9")
        self.domain = _line("The values of each variable", "1..9  or  red green blue")
        fields = QFormLayout()
        for title, field in (("Name", self.name), ("Size", self.sizes), ("Domain", self.domain)):
            fields.addRow(title, field)
            field.returnPressed.connect(partial(self._enter, field))
            field.editingFinished.connect(partial(self._change, field))
            after_a_pause(self, field.textEdited, self._check)
        self.offers = Offers(self, self._take_offer)
        self._offered_to = self.domain
        self.summary = label(role="strong", wrap=True)
        self._help = label(_HELP, "muted", wrap=True)
        editor = workspace.editor
        self.add = button("Add", self._add, "Add this array (Enter)", role="primary")
        self._cancel = self.cancel_button()
        self._rule = button("Add a rule", editor.start_rule, "Say what must hold", role="primary")
        self._delete = button(
            "Delete", editor.delete, "Delete it, with what mentions it", glyph="trash"
        )
        top = (self._heading, self._note, fields, self.problem, self.offers, self.question)
        buttons = row(self.add, self._cancel, self._rule, self._delete)
        below = (self.summary, buttons, self._help, self._slice_fields(), None)
        self.setLayout(column(*top, *below, margin=MARGIN, spacing=8))
        self.setFocusProxy(self.name)

    def _slice_fields(self) -> QWidget:
        self.cells = _line("Some cells of the array", "")
        self.values = _line("The values of those cells", "5  or  1..3")
        fields = QFormLayout()
        fields.addRow("Cells", self.cells)
        fields.addRow("Domain", self.values)
        self.cells.returnPressed.connect(self.values.setFocus)
        self.values.returnPressed.connect(self._set_slice)
        self.slices = label(wrap=True)
        self._clear = button("Clear them", self._clear_slices, "Give every cell the array's domain")
        buttons = row(button("Set", self._set_slice, "Give the cells this domain"), self._clear)
        heading = label("Another domain for some cells", "heading")
        hint = label("To give a cell one value, select it in Grid and type.", "muted", wrap=True)
        self._slices = QWidget()
        self._slices.setLayout(column(heading, hint, fields, self.slices, buttons, margin=(0, 8)))
        return self._slices

    def load(self) -> None:
        if self.stating:
            return
        network = self.network
        self.declared = name = self.workspace.selection.declared
        self._heading.setText("Array" if name else "New array")
        for each in (self.add, self._cancel, self._help):
            each.setVisible(not name)
        for part in (self._rule, self._delete, self._slices):
            part.setVisible(bool(name))
        typed = declaration_of(network, name) if name else None
        texts = (name, " x ".join(typed.sizes), typed.domain) if typed else ("", "", "")
        for field, text in zip((self.name, self.sizes, self.domain), texts, strict=True):
            field.setText(text)
            field.setCursorPosition(0)
        self.cells.clear()
        self.values.clear()
        note = next((array.note for array in network.arrays if array.name == name), "")
        show_text(self._note, shortened(note, 300))
        if typed:
            self.cells.setPlaceholderText(f"{name}[0]{'[]' * (len(typed.sizes) - 1)}")
            self._list_slices(typed.slices)
        else:
            self.name.setText(fresh_name(taken_names(network)))
        self.show_problem(None)
        self._summarise()

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.offers.show_for(error)

    def _list_slices(self, slices: tuple[tuple[str, str], ...]) -> None:
        domains = list(map(self.network.domain, self.workspace.selection.variables))
        lines = [shortened(f"{cells}: {domain}", 80) for cells, domain in slices[:_MOST_SLICES]]
        lines += [f"and {len(slices) - _MOST_SLICES:,} more"] * (len(slices) > _MOST_SLICES)
        if givens := sum(len(domain) == 1 for domain in domains):
            lines.append(f"{count(givens, 'cell')} with one value")
        show_text(self.slices, "\n".join(lines))
        self._clear.setVisible(bool(slices) or len(set(domains)) > 1)

    def _summarise(self) -> None:
        """Raises InputError if the size or the domain is wrong."""
        name, network, said = self.name.text().strip() or "x", self.network, []
        self.summary.hide()
        if self.declared and not self.sizes.isModified():
            names = self.workspace.selection.variables
            said = [
                count(len(names), "variable"),
                " to ".join(dict.fromkeys(names[:1] + names[-1:])),
            ]
        elif sizes := sizes_in(self.sizes.text()):
            shape = shape_of(name, tuple(sizes), network.parameters)
            ends = (name + "".join(f"[{(n - 1) * end}]" for n in shape) for end in (0, 1))
            said = [count(math.prod(shape), "variable"), " to ".join(dict.fromkeys(ends))]
        if self.domain.isModified() and self.domain.text().strip():
            self._offered_to = self.domain
            values = len(meant_domain(network, self.domain.text(), name))
            said += [f"each with {count(values, 'value')}"] * bool(said)
        show_text(self.summary, ", ".join(filter(None, said)))

    def _check(self) -> None:
        if self.isHidden() or not self.question.isHidden():
            return
        try:
            self._summarise()
        except SacguiError as error:
            self.show_problem(error)

    def _enter(self, field: QLineEdit) -> None:
        """In a new array, Enter goes on to the next field that is empty, or else adds it."""
        if not self.declared:
            empty = [f for f in (self.name, self.sizes, self.domain) if not f.text().strip()]
            if empty and empty[0] is not field:
                empty[0].setFocus()
            else:
                self._add()

    def _domain_in(self, field: QLineEdit) -> str:
        self._offered_to = field
        if not field.text().strip():
            raise InputError("type a domain: the values, such as 1..9 or red green blue")
        meant_domain(self.network, field.text(), self.name.text().strip())
        return field.text().strip()

    def _sizes(self) -> list[str]:
        if not (sizes := sizes_in(self.sizes.text())):
            raise InputError("type a size, such as 8 for a row or 9 x 9 for a table")
        return sizes

    def _add(self) -> None:
        name = self.name.text().strip()
        with self.form_stays():
            if not self.attempt(
                lambda: edits.AddArray(name, self._sizes(), self._domain_in(self.domain))
            ):
                return
        self.forget_typing()
        self.workspace.selection.select_declared(name)

    def _change(self, field: QLineEdit) -> None:
        if not self.declared or not field.isModified() or self.isHidden() or not self.is_current():
            return
        name = self.declared

        def edit(*, ask: bool) -> Edit:
            if field is self.sizes:
                return edits.ResizeArray(name, self._sizes(), ask=ask)
            if field is self.name:
                return RenameArray(name, field.text().strip())
            return edits.SetArrayDomain(name, self._domain_in(field))

        field.setModified(False)
        if not self.attempt_asking(edit):
            field.setModified(True)

    def _set_slice(self) -> None:
        def edit() -> Edit:
            if not (cells := self.cells.text().strip()):
                raise InputError(f"say which cells, such as {self.cells.placeholderText()}")
            return edits.SetSliceDomain(cells, self._domain_in(self.values))

        with self.form_stays():
            made = self.attempt(edit)
        if made:
            self.load()

    def _clear_slices(self) -> None:
        self.attempt(lambda: edits.ClearSlices(self.declared))

    def _take_offer(self, text: str) -> None:
        field = self._offered_to
        field.setFocus()
        field.selectAll()
        field.insert(text)
        field.returnPressed.emit()
        field.editingFinished.emit()
