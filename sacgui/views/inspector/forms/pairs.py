"""A clickable grid of the pairs that a binary constraint allows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor, QKeySequence, QShortcut
from PySide6.QtWidgets import QTableView

from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.network import Network
from sacgui.reports.palette import text_on
from sacgui.views.drawing.value_style import state_colour
from sacgui.views.inspector.forms.base import Context, Form
from sacgui.views.inspector.forms.tuples import outside_domains, outside_text
from sacgui.views.widgets.controls import button, column, label, row, show_text
from sacgui.views.widgets.models import ROOT, Index, Role
from sacgui.workspace.editing.pairs import allowed_tuples, table_constraint

_MOST_PAIRS = 4096
_MOST_PAIRS_BY_DEFAULT = 900


def _pair_count(network: Network, constraint: Constraint) -> int:
    sizes = [len(network.domain(name)) for name in constraint.scope]
    return sizes[0] * sizes[1] if len(sizes) == 2 else 0


class _Pairs(QAbstractTableModel):
    def __init__(self, form: Form) -> None:
        super().__init__(form)
        self._domains = [form.network.domain(name) for name in form.constraint.scope]
        self.ok = allowed_tuples(form.network, form.constraint)

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._domains[0])

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._domains[1])

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        domain = self._domains[orientation == Qt.Orientation.Horizontal]
        return str(domain[section]) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if not self.ok[index.row(), index.column()]:
            return None
        fill = state_colour(Cause.ALIVE)
        shown: dict[int, Any] = {
            Role.DisplayRole: "✓",
            Role.BackgroundRole: QColor(fill),
            Role.ForegroundRole: QColor(text_on(fill)),
            Role.TextAlignmentRole: Qt.AlignmentFlag.AlignCenter,
        }
        return shown.get(role)


class PairsForm(Form):
    title = "Grid of allowed pairs"
    meaning = "Click the pairs of values that two variables may take together."

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        self._pairs = _Pairs(self)
        self.grid = QTableView()
        self.grid.setModel(self._pairs)
        self.grid.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.grid.setTabKeyNavigation(False)
        self.grid.setProperty("role", "pairs")
        self.grid.setAccessibleName(self.title)
        texts = map(str, network.domain(constraint.scope[1]))
        width = max(map(self.fontMetrics().horizontalAdvance, texts)) + 14
        for header, size in (
            (self.grid.horizontalHeader(), width),
            (self.grid.verticalHeader(), 0),
        ):
            header.setMinimumSectionSize(26)
            header.setDefaultSectionSize(max(size, 26))
        self.grid.setFixedHeight(min(self._pairs.rowCount() * 26 + 38, 300))
        self.grid.pressed.connect(self._toggle)
        space = QShortcut(QKeySequence(Qt.Key.Key_Space), self.grid)
        space.setContext(Qt.ShortcutContext.WidgetShortcut)
        space.activated.connect(lambda: self._toggle(self.grid.currentIndex()))
        help = "Rows are {} and columns are {}. Click a pair to allow or forbid it."
        buttons = row(
            button("All", lambda: self._set(self._pairs.ok | True), "Allow every pair"),
            button("None", lambda: self._set(self._pairs.ok & False), "Forbid every pair"),
            button("Invert", lambda: self._set(~self._pairs.ok), "Toggle every pair"),
        )
        hint = label(help.format(*constraint.scope), "muted", wrap=True)
        self.remark = label(role="problem", wrap=True)
        self.setLayout(column(self.grid, self.remark, hint, buttons, self.problem, None))
        self.remark.hide()
        if isinstance(constraint, Extension):
            text = outside_text(outside_domains(constraint, network))
            show_text(self.remark, text and f"{text} See the table of tuples.")
        self.setFocusProxy(self.grid)

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        return 0 < _pair_count(network, constraint) <= _MOST_PAIRS

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        small = _pair_count(network, constraint) <= _MOST_PAIRS_BY_DEFAULT
        return small and isinstance(constraint, Extension)

    def _toggle(self, index: QModelIndex) -> None:
        if index.isValid():
            ok = self._pairs.ok.copy()
            ok[index.row(), index.column()] ^= True
            self._set(ok)

    def _set(self, ok: NDArray[np.bool_]) -> None:
        self._pairs.ok = ok
        self.remark.hide()
        self.grid.viewport().update()
        self.state(lambda: table_constraint(self.network, self.constraint.scope, ok))
