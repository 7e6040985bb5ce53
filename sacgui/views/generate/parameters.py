"""The form of a generator's parameters."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QLabel, QWidget

from sacgui.experiments.generators import Parameter
from sacgui.views.forms.fields import NumberField, add_row, check_box, form
from sacgui.views.widgets.controls import label, row


class ParameterForm(QWidget):
    """With `explained`, each field has its help beside it as well as in its tooltip."""

    edited = Signal()

    def __init__(self, explained: bool = False) -> None:
        super().__init__()
        self.fields: dict[str, NumberField | QCheckBox] = {}
        self._explained = explained
        self._help: dict[str, QLabel] = {}
        self.shown: tuple[Parameter, ...] = ()
        self._form = form()
        self._swept = ""
        self._unused: set[str] = set()
        self.setLayout(self._form)
        self.edited.connect(self._disable_unused)

    def show_parameters(self, parameters: Sequence[Parameter], given: Mapping[str, float]) -> None:
        while self._form.rowCount():
            self._form.removeRow(0)
        self.shown = tuple(parameters)
        self._help.clear()
        self.fields = {p.name: self._add(p, given.get(p.name, p.default)) for p in parameters}
        self._swept = ""
        self._disable_unused()

    def _add(self, parameter: Parameter, value: float) -> NumberField | QCheckBox:
        name, tip = parameter.name.capitalize(), _help_text(parameter)
        field: NumberField | QCheckBox
        if parameter.type is bool:
            field = check_box("", tip)
            field.setAccessibleName(name)
            field.setChecked(bool(value))
            field.clicked.connect(self.edited)
        else:
            field = NumberField(name, f"{tip}: from {parameter.minimum:,} to {parameter.maximum:,}")
            field.setPlaceholderText(parameter.unset.capitalize())
            field.show_numbers(None if parameter.unset and value == parameter.default else value)
            field.textEdited.connect(self.edited)
        if self._explained:
            field.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 13)
            beside = self._help[parameter.name] = label(tip, "muted")
            add_row(self._form, (name, row(field, beside, None, spacing=10)))
        else:
            add_row(self._form, field)
        return field

    def leave_out(self, name: str) -> None:
        """Hides this parameter, whose value comes from a sweep, and any that would undo it."""
        replaced = {p.name: p.replaces for p in self.shown if p.replaces}
        for each, field in self.fields.items():
            self._form.setRowVisible(field, each != name and replaced.get(each) != name)
        self._swept = name
        self._disable_unused()

    def _disable_unused(self) -> None:
        """Greys out a parameter while another is set in its place, and says which."""
        self._unused.clear()
        for parameter in self.shown:
            setter = self.fields[parameter.name]
            if parameter.replaces and isinstance(setter, NumberField):
                replaced = self.fields[parameter.replaces]
                is_set = parameter.name == self._swept or bool(setter.text().strip(" 0"))
                replaced.setEnabled(not is_set)
                self._unused |= {parameter.replaces} if is_set else set()
                note = f"Not used, because {setter.accessibleName()} is set"
                replaced.setAccessibleDescription(note if is_set else "")
                if beside := self._help.get(parameter.replaces):
                    beside.setText(
                        note
                        if is_set
                        else _help_text(next(p for p in self.shown if p.name == parameter.replaces))
                    )

    def values(self) -> dict[str, float]:
        """Raises InputError naming the first wrong field."""
        return {
            parameter.name: parameter.checked(_typed(parameter, field))
            for parameter, field in zip(self.shown, self.fields.values(), strict=True)
            if self._swept not in {parameter.name, parameter.replaces} - {""}
            and parameter.name not in self._unused
        }


def _help_text(parameter: Parameter) -> str:
    return parameter.help[0].upper() + parameter.help[1:]


def _typed(parameter: Parameter, field: NumberField | QCheckBox) -> float:
    if isinstance(field, QCheckBox):
        return field.isChecked()
    return parameter.default if parameter.unset and not field.text().strip() else field.number()
