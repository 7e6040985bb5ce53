"""The form of the options that some methods take, built from their declarations."""

from collections.abc import Collection
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from sacgui.engine.catalogue.options import Option, Options
from sacgui.engine.catalogue.registry import (
    GENERAL_OPTIONS,
    OPTIONS,
    choices_of,
    foreign_options,
    inner_options,
)
from sacgui.views.forms.fields import NumberField, check_box, choice, choose, form, set_choices

Field = QComboBox | QCheckBox | NumberField


def option_tip(option: Option) -> str:
    return option.description[0].upper() + option.description[1:]


class OptionsForm(QWidget):
    """An empty field means the default."""

    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        ordered = sorted(
            OPTIONS.values(), key=lambda o: (o.type is bool, o.name in GENERAL_OPTIONS)
        )
        self.fields = {option.name: self._field(option) for option in ordered}
        self._form = form(*self.fields.values())
        self._offered: Collection[str] = ()
        self.setLayout(self._form)
        self.edited.connect(self._show_rows)

    def offer(self, names: Collection[str]) -> None:
        """With a choice of encoding among them, only the chosen one's own options show.

        With a choice of algorithm among them, so do the chosen one's.
        """
        self._offered = names
        self._show_rows()

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_registry()
        super().showEvent(event)

    def follow_registry(self) -> None:
        """Offer the plugins that have been loaded since."""
        for name, field in self.fields.items():
            if isinstance(field, QComboBox) and OPTIONS[name].names_algorithm:
                set_choices(field, _items(OPTIONS[name]))

    def show_options(self, options: Options) -> None:
        self.follow_registry()
        for name, field in self.fields.items():
            if isinstance(field, NumberField):
                field.show_numbers(getattr(options, name))
            else:
                _put(field, getattr(options, name))
        self._show_rows()

    def options(self) -> Options:
        """Those on offer. Raises InputError naming the first wrong field."""
        return Options(**{name: self._value(name) for name in self.typed()})

    def typed(self) -> dict[str, Any]:
        """The fields on offer that are not at their default, as they were typed."""
        return {name: held for name in self._shown() if (held := _held(self.fields[name]))}

    def everything_typed(self) -> dict[str, Any]:
        """Every field as it was typed, on offer or not."""
        return {name: _held(field) for name, field in self.fields.items()}

    def show_typed(self, typed: dict[str, Any]) -> None:
        self.follow_registry()
        for name, field in self.fields.items():
            _put(field, typed.get(name))
        self._show_rows()

    def _field(self, option: Option) -> Field:
        field: Field
        label, tip = option.label, option_tip(option)
        if option.type is bool:
            field = check_box(label, tip)
            field.clicked.connect(self.edited)
        elif choices_of(option):
            field = choice(label, tip, _items(option))
            field.activated.connect(self.edited)
        else:
            field = NumberField(label, tip, "None" if option.default is None else "Default")
            field.textEdited.connect(self.edited)
        return field

    def _shown(self) -> list[str]:
        encoding = _held(self.fields["encoding"]) or OPTIONS["encoding"].default
        hidden = foreign_options(encoding) if "encoding" in self._offered else ()
        inner = [_held(self.fields[n]) for n in self._offered if OPTIONS[n].names_algorithm]
        shown = {*self._offered} - {*hidden} | inner_options(inner) - {*GENERAL_OPTIONS}
        return [name for name in self.fields if name in shown]

    def _show_rows(self) -> None:
        shown = self._shown()
        for name, field in self.fields.items():
            self._form.setRowVisible(field, name in shown)

    def _value(self, name: str) -> Any:
        field, kind = self.fields[name], OPTIONS[name].type
        if not isinstance(field, NumberField):
            return _held(field)
        return (
            field.whole() if kind is int else field.number() if kind is float else field.numbers()
        )


def _items(option: Option) -> list[tuple[str, object]]:
    return [("Default", None), *((c, c) for c in choices_of(option))]


def _held(field: Field) -> Any:
    if isinstance(field, QComboBox):
        return field.currentData()
    return field.isChecked() if isinstance(field, QCheckBox) else field.text().strip()


def _put(field: Field, held: object) -> None:
    if isinstance(field, QComboBox):
        choose(field, held)
    elif isinstance(field, QCheckBox):
        field.setChecked(held is True)
    else:
        field.show_text(held if isinstance(held, str) else "")
