"""The Grid widget."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QMarginsF, QPointF, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox

from sacgui.views.drawing.viewport import ARROWS, LARGEST_FIT
from sacgui.views.grid.arrays import Arrays
from sacgui.views.grid.matrix import Matrix
from sacgui.views.grid.packing import Packing, pack
from sacgui.views.grid.panel_view import MARGINS, PanelView, PickVariables
from sacgui.views.widgets.controls import described
from sacgui.workspace.workspace import Workspace

ALL = "All arrays"
_MOST_TOGETHER = 40
_MOST_VALUES_TOGETHER = 2_000_000
_MOST_PANELS = 150
_LEGIBLE_ZOOM = 0.45
_HYSTERESIS = 0.7
"""Arrays shown together stay so when a run's timeline takes some of their room."""


class GridView(PanelView):
    """It shows all the arrays if they can be read together, or else the first, or the chosen."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "Grid")
        self._arrays: Arrays | None = None
        self._chosen, self._together = "", False
        self.chooser = described(QComboBox(self), "Which array to show")
        self.chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.chooser.move(8, 6)
        self.chooser.hide()
        self.chooser.activated.connect(lambda: self.show_array(self.chooser.currentText()))
        workspace.composer.changed.connect(self._follow_step)
        workspace.document.opened.connect(lambda: self.show_array(""))

    def arrays(self) -> Arrays:
        if self._arrays is None:
            self._arrays = Arrays(self.workspace.composer.network)
        return self._arrays

    def givens(self) -> NDArray[np.int64]:
        return self.arrays().givens

    def show_array(self, name: str) -> None:
        self._chosen, self._together = name, False
        self.fit()

    def hint(self) -> str:
        matrix = any(len(array.shape) > 1 for array in self.workspace.composer.network.arrays)
        key = "Givens are bold, and deductions blue" if matrix else "A column for each value"
        return f"Click a value: why, or what if · {key}"

    def reveal_selection(self) -> None:
        """Turn to another array if none of the selection is on show."""
        if not self.message() and (variable := self._first_selected()) >= 0:
            lit = np.append(self.workspace.selection.lit, False)
            lit[variable] = True
            if not any(lit[panel.cells].any() for panel in self.panels()):
                self.show_array(self.arrays().array_of(variable))
        super().reveal_selection()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In a matrix the arrows go from cell to cell. With Shift, they go as in every view."""
        selection, step = self.workspace.selection, ARROWS.get(Qt.Key(event.key()))
        shifted = event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        if step and selection.variables and not shifted:
            for panel in self.panels():
                box = panel.variable_box(self._first_selected())
                if box is not None and isinstance(panel, Matrix):
                    move = QPointF(step[0] * box.width(), step[1] * box.height())
                    point = box.center() + move
                    while panel.box.contains(point) and panel.variable_at(point) < 0:
                        point += move
                    if (following := panel.variable_at(point)) >= 0:
                        PickVariables(self, point, [following]).click()
                        self.reveal_selection()
                    return
        super().keyPressEvent(event)

    def _follow_step(self) -> None:
        if (value := self.stepped_value()) >= 0 and self.value_box(value) is None:
            network = self.workspace.composer.network
            self.show_array(self.arrays().array_of(network.index[network.value_at(value)[0]]))

    def _lay_out(self) -> Packing:
        arrays = self.arrays()
        names = list(arrays.cells)
        together = (
            1 < len(names) <= _MOST_TOGETHER and arrays.network.value_count <= _MOST_VALUES_TOGETHER
        )
        together = together and sum(len(arrays.panels(n)) for n in names) <= _MOST_PANELS
        choices = [ALL, *names] if together else names
        if choices != [self.chooser.itemText(i) for i in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(choices)
            self.chooser.adjustSize()
        shown = self._chosen if self._chosen in choices else choices[0]
        packing = self._pack(names if shown == ALL else [shown])
        least = _LEGIBLE_ZOOM * (_HYSTERESIS if self._together else 1)
        if shown == ALL != self._chosen and packing.zoom < least:
            shown, packing = names[0], self._pack(names[:1])
        self._together = shown == ALL
        self.chooser.setCurrentText(shown)
        self.chooser.setVisible(len(names) > 1)
        return packing

    def _pack(self, names: list[str]) -> Packing:
        """The chooser takes a strip at the top or at the left, whichever costs less."""
        self._panels = [panel for name in names for panel in self.arrays().panels(name)]

        def within(margins: QMarginsF) -> Packing:
            return pack(self._panels, self._room(margins), LARGEST_FIT)

        self._margins, taken = MARGINS, self.chooser.geometry()
        if len(self.arrays().cells) > 1:
            strips = QMarginsF(0, taken.bottom(), 0, 0), QMarginsF(taken.right(), 0, 0, 0)
            self._margins = max((MARGINS + s for s in strips), key=lambda m: within(m).zoom)
        return within(self._margins)

    def _forget(self) -> None:
        super()._forget()
        self._arrays = None
        if self.message():
            self.chooser.hide()
