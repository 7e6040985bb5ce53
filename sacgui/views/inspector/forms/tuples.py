"""A table of allowed or forbidden tuples, which takes a paste from a spreadsheet."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QHeaderView

from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import MAX_INTEGER, STAR, Codes, Symbol
from sacgui.model.errors import InputError
from sacgui.model.globals.description import FieldType
from sacgui.model.network import Network
from sacgui.model.parsing import QUOTED, parse_domain
from sacgui.model.relations import Table
from sacgui.views.inspector.forms.base import Context, Form, is_unstated
from sacgui.views.inspector.forms.cells import KeyedTable
from sacgui.views.inspector.forms.choice_box import ChoiceBox
from sacgui.views.inspector.forms.fields import ListField
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    row,
    shortened,
    show_text,
    tooltip,
)
from sacgui.views.widgets.models import ROOT, Index, Role
from sacgui.workspace.editing.field_text import FieldText, plain_field
from sacgui.workspace.editing.pairs import allowed_tuples, table_constraint

_MOST_TUPLES_CONVERTED = 4096


def read_cell(text: str, name: str, network: Network) -> int:
    text, domain = text.strip().replace("−", "-"), network.domain(name)
    if text == "*":
        return STAR
    if domain.symbols and text in domain:
        return Symbol(text)
    if re.fullmatch(QUOTED, text) and len(text) > 2:
        (symbol,) = parse_domain(text).symbols
        if symbol in domain:
            return symbol
    if (
        not domain.symbols
        and re.fullmatch(r"[-+]?[0-9]{1,19}", text)
        and abs(int(text)) <= MAX_INTEGER
    ):
        return int(text)
    wanted = "one of its values" if domain.symbols else "a whole number"
    raise InputError(f"{name} needs {wanted} or *, not “{shortened(text, 20)}”")


def read_rows(text: str, names: tuple[str, ...], network: Network) -> Codes:
    """One tuple per line. A first line that names the variables gives the order of the columns."""
    rows: list[list[int]] = []
    order = list(range(len(names)))
    for number, line in enumerate(text.splitlines(), 1):
        line = re.sub(r"^\s*\[(.*)\][\s,]*$", r"\1", line)
        cells = line.split("\t") if "\t" in line else re.findall(rf"{QUOTED}|[^\s,;()]+", line)
        cells = [cell.strip() for cell in cells]
        if not any(cells):
            continue
        if not rows and sorted(cells) == sorted(set(names)) and len(cells) == len(names):
            order = [cells.index(name) for name in names]
            continue
        try:
            if len(cells) != len(names):
                raise InputError(f"{len(names)} cells are wanted, not {len(cells)}")
            rows.append(
                [read_cell(cells[i], n, network) for i, n in zip(order, names, strict=True)]
            )
        except InputError as error:
            raise InputError(error.cause, number) from None
    if not rows:
        raise InputError("the clipboard holds no tuples")
    return np.array(rows, dtype=np.int64)


def outside_domains(table: Extension, network: Network) -> NDArray[np.bool_]:
    """Marks each cell whose value its variable does not have."""
    tuples = table.relation.tuples
    if not table.variables:
        return np.zeros(tuples.shape, dtype=bool)
    absent = [network.domain(n).positions(tuples[:, i]) < 0 for i, n in enumerate(table.variables)]
    marks: NDArray[np.bool_] = np.column_stack(absent) & (tuples != STAR)
    return marks


def outside_text(marks: NDArray[np.bool_]) -> str:
    rows = np.flatnonzero(marks.any(axis=1)) + 1
    if len(rows) < 2:
        return "".join(
            f"Tuple {n:,} has a value outside its domain, so has no effect." for n in rows
        )
    return (
        f"{len(rows):,} tuples have a value outside its domain, so have no effect. "
        f"The first is tuple {rows[0]:,}."
    )


class _Rows(QAbstractTableModel):
    """The tuples, and a last empty row in which to start another."""

    def __init__(self, form: "TuplesForm") -> None:
        super().__init__(form)
        self._form = form
        domains = {variable.domain for variable in form.network.variables}
        self._symbols = {int(symbol): symbol.name for d in domains for symbol in d.symbols}

    def rowCount(self, parent: Index = ROOT) -> int:
        return len(self._form.tuples) + 1

    def columnCount(self, parent: Index = ROOT) -> int:
        return len(self._form.names)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self._form.names[section]
        return str(section + 1) if section < len(self._form.tuples) else "+"

    def flags(self, index: Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: Index, role: int = 0) -> Any:
        if role == Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignCenter
        if index.row() >= len(self._form.tuples):
            return None
        if role not in (Role.DisplayRole, Role.EditRole):
            outside = self._form.outside[index.row(), index.column()]
            return self._mark(self._form.names[index.column()], role) if outside else None
        code = int(self._form.tuples[index.row(), index.column()])
        if code > MAX_INTEGER:
            return self._symbols.get(code, "(no longer a value)")
        return "*" if code == STAR else str(code)

    def _mark(self, name: str, role: int) -> Any:
        if role == Role.FontRole:
            font = self._form.table.font()
            font.setStrikeOut(True)
            return font
        shown: dict[int, Any] = {
            Role.BackgroundRole: QColor(theme().colours.danger_tint),
            Role.ForegroundRole: QColor(theme().colours.danger),
            Role.ToolTipRole: tooltip(f"Not in the domain of {name}"),
        }
        return shown.get(role)

    def setData(self, index: Index, value: Any, role: int = 0) -> bool:
        form = self._form

        def edited() -> Codes:
            tuples = form.tuples.copy()
            if index.row() == len(tuples):
                tuples = np.vstack([tuples, np.full(len(form.names), STAR)])
            name = form.names[index.column()]
            tuples[index.row(), index.column()] = read_cell(value, name, form.network)
            return tuples

        return bool(value) and form.change(edited)


class TuplesForm(Form):
    title = "Table of tuples"
    meaning = "Lists the combinations of values that are allowed, or those that are forbidden."

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        start = _as_table(network, constraint)
        self.names, self.tuples = start.variables, start.relation.tuples
        self.remark = label(role="problem", wrap=True)
        self.allowed = described(
            ChoiceBox(), "Whether the tuples are the allowed or the forbidden ones"
        )
        self.allowed.addItems(["Only these tuples are allowed", "These tuples are forbidden"])
        self.allowed.setCurrentIndex(0 if start.relation.supports or is_unstated(start) else 1)
        self.allowed.currentIndexChanged.connect(lambda: self.change(lambda: self.tuples))
        about = plain_field(FieldType.TERMS, "Variables", "One variable for each column.")
        self.variables = ListField(about, FieldText(network), context)
        self.variables.editor.setPlaceholderText("such as x[0][], y")
        self.variables.start_with(self.names or None)
        self.variables.finished.connect(self.finish)
        self._rows = _Rows(self)
        self.table = KeyedTable(self.paste, self.delete_rows)
        self.table.setModel(self._rows)
        self.table.setAccessibleName(self.title)
        self.table.setTabKeyNavigation(False)
        self.table.setMinimumHeight(150)
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setMinimumSectionSize(52)
        self.table.verticalHeader().setDefaultSectionSize(24)
        buttons = row(
            button("Paste", self.paste, "Add the rows copied from a spreadsheet (Ctrl+V)"),
            button("Remove", self.delete_rows, "Remove the selected rows (Del)"),
            button("Clear", lambda: self.change(lambda: self.tuples[:0]), "Remove every row"),
        )
        hint = label("Type in the last row to add a tuple. * is any value.", "muted", wrap=True)
        top = (self.variables, self.allowed, self.table)
        layout = column(*top, self.problem, self.remark, hint, buttons)
        layout.setStretchFactor(self.table, 1)
        self.setLayout(layout)
        self._show(start)
        self.setFocusProxy(self.table if self.names else self.variables)

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return isinstance(constraint, Extension)

    def finish(self) -> bool:
        """A list as long as the old one renames the columns. Otherwise they follow their names."""
        if not self.variables.modified:
            return True
        try:
            names = self.variables.value()
            if not names or not all(isinstance(name, str) for name in names):
                raise InputError("a table needs a list of variables, with no value or expression")
        except InputError as error:
            self.variables.show_problem(error)
            return False
        tuples = self.tuples
        if len(names) != len(self.names):
            tuples = np.full((len(tuples), len(names)), STAR)
            for i, name in enumerate(names):
                if name in self.names:
                    tuples[:, i] = self.tuples[:, self.names.index(name)]
        table = Extension(names, Table(tuples, self.allowed.currentIndex() == 0))
        if not self._state_table(table):
            return False
        self._rows.beginResetModel()
        self.names, self.tuples = names, tuples
        self._rows.endResetModel()
        self._show(table)
        self.variables.settle()
        return True

    def change(self, tuples: Callable[[], Codes]) -> bool:
        supports = self.allowed.currentIndex() == 0
        if not self.names:
            self.variables.show_problem(InputError("type or pick the table's variables first"))
            return False
        table = self.check(lambda: Extension(self.names, Table(tuples(), supports)))
        if not isinstance(table, Extension) or not self._state_table(table):
            return False
        self._show(table)
        return True

    def _state_table(self, table: Extension) -> bool:
        """A new table is not stated until it has a tuple."""
        waits = is_unstated(self.constraint) and not len(table.relation.tuples)
        return waits or self.state(lambda: table)

    def _show(self, table: Extension) -> None:
        self._rows.layoutAboutToBeChanged.emit()
        self.tuples, self.outside = table.relation.tuples, outside_domains(table, self.network)
        self._rows.layoutChanged.emit()
        show_text(self.remark, outside_text(self.outside))

    def paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        self.change(lambda: np.vstack([self.tuples, read_rows(text, self.names, self.network)]))

    def delete_rows(self) -> None:
        selected = np.zeros(len(self.tuples), dtype=bool)
        for span in self.table.selectionModel().selection().toList():
            selected[span.top() : span.bottom() + 1] = True
        self.table.selectionModel().clear()
        if selected.any():
            self.change(lambda: self.tuples[~selected])


def _as_table(network: Network, constraint: Constraint) -> Extension:
    """The same constraint as a table; or an empty table, when there are too many tuples."""
    if isinstance(constraint, Extension):
        return constraint
    scope = constraint.scope
    if math.prod(len(network.domain(name)) for name in scope) > _MOST_TUPLES_CONVERTED:
        return Extension(scope, Table.of([], len(scope)))
    return table_constraint(network, scope, allowed_tuples(network, constraint))
