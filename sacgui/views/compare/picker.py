"""The algorithms and solvers to tick, and the options that they share."""

from collections.abc import Container

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QSizePolicy, QWidget

from sacgui.engine.catalogue.levels import LEVELS
from sacgui.engine.catalogue.option_checks import as_label
from sacgui.engine.catalogue.registry import ENTRIES, SOLVERS
from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.comparison import sharing
from sacgui.experiments.footprint import MEMORY_NOTE
from sacgui.experiments.methods import Method
from sacgui.views.forms.fields import check_box, choice
from sacgui.views.forms.options_form import OptionsForm
from sacgui.views.widgets.controls import button, column, label, tooltip
from sacgui.workspace.files.settings import Settings

_FIRST_CHOICE = ["ac", "sac", "sac1", "sac3", "bisac"]


class AlgorithmPicker(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.list = QListWidget()
        self.list.setAccessibleName("Algorithms to compare")
        self.items: dict[str, QListWidgetItem] = {}
        self.options = OptionsForm()
        aims = {"Find a solution": Aim.FIRST, "Find all solutions": Aim.ALL, "Optimise": Aim.BEST}
        self.aim = choice("Search for", "What the solvers look for", aims.items())
        self.memory = check_box("Measure memory", MEMORY_NOTE)
        self.memory.setChecked(True)
        self.list.itemChanged.connect(self._offer_options)
        self.list.setMinimumHeight(self.fontMetrics().height() * 14)
        self.list.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._heading = label(role="heading")
        tip = "Tick the fastest algorithm of each level, and nothing else"
        self.every_level = button("Tick every level", lambda: self._list(LEVELS.values()), tip)
        layout = column(
            self._heading, self.list, self.every_level, self.aim, self.options, self.memory
        )
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self._list(Settings().get("compare", _FIRST_CHOICE))

    def follow_registry(self) -> None:
        """Call this once a plugin has been loaded. What was ticked stays so."""
        self._list(self.ticked())

    def showEvent(self, event: QShowEvent) -> None:
        if list(self.items) != list(ENTRIES):
            self.follow_registry()
        super().showEvent(event)

    def _list(self, ticked: Container[str]) -> None:
        self.items = {}
        self.list.clear()
        for name, algorithm in ENTRIES.items():
            item = self.items[name] = QListWidgetItem(algorithm.title)
            item.setToolTip(tooltip(algorithm.summary))
            item.setCheckState(Qt.CheckState.Checked if name in ticked else Qt.CheckState.Unchecked)
            self.list.addItem(item)
        self._offer_options()

    def ticked(self) -> list[str]:
        return [n for n, item in self.items.items() if item.checkState() == Qt.CheckState.Checked]

    def methods(self) -> list[Method]:
        """Also remembers the choice. Raises InputError."""
        Settings().set("compare", self.ticked())
        aim = self.aim.currentData() if self._searching() else Aim.FIRST
        return sharing(self.ticked(), self.options.options(), as_label, aim)

    def _offer_options(self) -> None:
        self.options.offer({o for name in self.ticked() for o in ENTRIES[name].options})
        self._heading.setText(f"Algorithms and solvers ({len(self.ticked())})")
        self.aim.setVisible(self._searching())

    def _searching(self) -> bool:
        return not SOLVERS.keys().isdisjoint(self.ticked())
