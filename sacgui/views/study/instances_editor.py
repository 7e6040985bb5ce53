"""Edits where a plan's instances come from."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QWidget

from sacgui.experiments.generators import FAMILIES
from sacgui.experiments.studies.collection import Collection, Source
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.views.forms.fields import (
    NumberField,
    TextField,
    check_box,
    choice,
    choose,
    form,
    set_choices,
)
from sacgui.views.generate.parameters import ParameterForm
from sacgui.views.study.folder_field import FolderField
from sacgui.views.study.members_list import MembersList
from sacgui.views.widgets.controls import column

_NAMED = "named instances"
_SOURCES = [
    *((family.title, name) for name, family in FAMILIES.items()),
    ("A folder of files", None),
]


class InstancesEditor(QWidget):
    edited = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._collection = Collection(())
        self.members = MembersList()
        self.source = choice("Source", "A generator, or files", _SOURCES)
        self.grow = choice("Raise", "While there is no solution, add 1 to this and try again")
        self.sweep = choice("Sweep", "The parameter that varies along the chart's x axis")
        self.values = NumberField(
            "Over", "Numbers and ranges, with commas between", "0.5 to 0.7 by 0.02, 0.9"
        )
        self.seeds = NumberField("Seeds", "How many instances for each swept value")
        self.first_seed = NumberField("First seed", "The others follow it")
        self.parameters = ParameterForm()
        self.folder = FolderField("Folder", "Each matching file in it is an instance")
        self.pattern = TextField("Pattern", "Which names to take, such as *.xml*")
        self.pattern.setText("*")
        self.subfolders = check_box("Subfolders too", "Take the folders directly within it as well")
        self.data_pattern = TextField(
            "Data",
            "A pattern such as data/*.dzn. Each file that matches makes an instance of each model.",
            "For MiniZinc or PyCSP3",
        )
        self.colours = NumberField(
            "Colours", "The number of colours, for DIMACS graphs", "For DIMACS graphs"
        )
        self.own_sweep = TextField(
            "Sweep",
            "A parameter of your own model, to vary along the chart's x axis",
            "A parameter, such as n",
        )
        self.own_values = NumberField("Over", "Whole numbers and ranges", "4 to 12, 16")
        self._own_parameters: Mapping[str, Any] = {}
        self._stored = (
            self.folder,
            self.subfolders,
            self.pattern,
            self.data_pattern,
            self.colours,
            self.own_sweep,
            self.own_values,
        )
        self._generated = (self.sweep, self.values, self.seeds, self.first_seed, self.grow)
        self._form = form(self.source, *self._generated, *self._stored)
        layout = column(self._form, self.parameters, self.members, None, spacing=5)
        layout.setStretch(2, 100)
        self.setLayout(layout)
        self.folder.edited.connect(self._arrange)
        self.source.activated.connect(self._change_source)
        self.sweep.activated.connect(self._arrange)
        for signal in (
            self.source.activated,
            self.sweep.activated,
            self.grow.activated,
            self.parameters.edited,
            self.folder.edited,
            self.subfolders.clicked,
        ):
            signal.connect(self.edited)
        self.own_sweep.textEdited.connect(self._arrange)
        typed = (self.pattern, self.data_pattern, self.colours, self.own_sweep, self.own_values)
        for field in (self.values, self.seeds, self.first_seed, *typed):
            field.textEdited.connect(self.edited)

    def show_instances(self, source: Source) -> None:
        named = [("The plan's named instances", _NAMED)] if isinstance(source, Collection) else []
        set_choices(self.source, [*named, *_SOURCES])
        self._show(source)

    def _show(self, source: Source) -> None:
        if isinstance(source, Collection):
            self._collection = source
            choose(self.source, _NAMED)
            self.folder.text.setText(str(source.path or ""))
            self.seeds.show_numbers(source.seeds)
            self.first_seed.show_numbers(source.first_seed)
        elif isinstance(source, Folder):
            choose(self.source, None)
            self.folder.text.setText(str(source.path or ""))
            self.subfolders.setChecked(source.subfolders)
            self.pattern.show_text(source.pattern)
            self.data_pattern.show_text(source.data)
            self.colours.show_numbers(source.colours)
            self.own_sweep.show_text(source.sweep)
            self.own_values.show_numbers(source.values)
            self._own_parameters = source.parameters
        else:
            parameters = FAMILIES[source.family].parameters
            choose(self.source, source.family)
            numeric = ((p.name.capitalize(), p.name) for p in parameters if p.type is not bool)
            set_choices(self.sweep, [("Nothing", ""), *numeric])
            choose(self.sweep, source.sweep)
            whole = ((p.name.capitalize(), p.name) for p in parameters if p.type is int)
            set_choices(self.grow, [("Nothing", ""), *whole])
            choose(self.grow, source.grow)
            self.values.show_numbers(source.values)
            self.seeds.show_numbers(source.seeds)
            self.first_seed.show_numbers(source.first_seed)
            self.parameters.show_parameters(parameters, source.parameters)
        self._arrange()

    def instances(self) -> Source:
        """Raises InputError naming the first wrong field."""
        family, sweep = self.source.currentData(), self.sweep.currentData()
        if family is None:
            sweep = self.own_sweep.text().strip()
            return Folder(
                self.folder.path() if self.folder.text.text().strip() else None,
                self.pattern.text(),
                self.colours.optional_whole(),
                self._own_parameters,
                sweep,
                self.own_values.numbers() if sweep else (),
                self.subfolders.isChecked(),
                self.data_pattern.text().strip(),
            )
        seeds = (self.seeds.whole(), self.first_seed.whole())
        if family == _NAMED:
            return replace(self._located(), seeds=seeds[0], first_seed=seeds[1])
        values = self.values.numbers() if sweep else ()
        return Generator(
            family, self.parameters.values(), sweep, values, *seeds, self.grow.currentData()
        )

    def _located(self) -> Collection:
        given = self._collection.needs_files and self.folder.text.text().strip()
        return replace(self._collection, path=self.folder.path() if given else None)

    def _change_source(self) -> None:
        family = self.source.currentData()
        if family in FAMILIES and FAMILIES[family].parameters != self.parameters.shown:
            self._show(Generator(family))
        self._arrange()

    def _arrange(self) -> None:
        family = self.source.currentData()
        generated = family in FAMILIES
        shown: list[QWidget] = [*(self._generated if generated else self._stored)]
        if generated and not FAMILIES[family].seeded:
            shown.remove(self.first_seed)  # Its seeds only count repeats.
        if family == _NAMED:
            families = (FAMILIES[m.family] for m in self._collection.members if m.family)
            seeded = any(each.seeded for each in families) or self._collection.seeds > 1
            shown = [self.seeds, self.first_seed] if seeded else []
            shown += [self.folder] if self._collection.needs_files else []
            self.members.show_members(self._located())
        self.members.setVisible(family == _NAMED)
        for field in (*self._generated, *self._stored):
            self._form.setRowVisible(field, field in shown)
        self._form.setRowVisible(self.values, generated and bool(self.sweep.currentData()))
        self._form.setRowVisible(self.own_values, family is None and bool(self.own_sweep.text()))
        self.parameters.setVisible(generated)
        self.parameters.leave_out(self.sweep.currentData())
        if isinstance(title := self._form.labelForField(self.seeds), QLabel):
            title.setText("Seeds" if self.first_seed in shown else "Repeats")
