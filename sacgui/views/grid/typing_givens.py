"""Typing givens into the selected cells, clearing them, and pasting a puzzle."""

from collections.abc import Mapping

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFocusEvent, QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QLineEdit

from sacgui.formats.puzzles import Given, read_puzzle
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.literals import shorten
from sacgui.model.source.declaring import declaration_of, domain_of
from sacgui.views.grid.panel_view import PanelView
from sacgui.views.grid.patterns import stated_values
from sacgui.views.widgets.controls import named
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.rule_edits import SetGivens

_CLEARING = (Qt.Key.Key_Backspace, Qt.Key.Key_Delete)
_COMMANDS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)


class CellField(QLineEdit):
    """Stands over a cell while a value of several characters is typed. Only Enter applies it."""

    def __init__(self, view: PanelView) -> None:
        super().__init__(view)
        self._view = view
        named(self, "The cell's value")
        self.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.hide()

    def open(self, cell: QRect, text: str) -> None:
        box = QRect(0, 0, max(min(cell.width(), 140), 56), self.sizeHint().height())
        box.moveCenter(cell.center())
        self.setGeometry(box)
        self.setText(text)
        self.show()
        self.setFocus()

    def dismiss(self) -> None:
        if self.hasFocus():
            self._view.setFocus()
        self.hide()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismiss()
        else:
            super().keyPressEvent(event)
        event.accept()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (
            Qt.FocusReason.ActiveWindowFocusReason,
            Qt.FocusReason.PopupFocusReason,
        ):
            self.hide()


class GivensEntry:
    """After a value for one cell, the next cell is selected, so that a puzzle is typed in order."""

    def __init__(self, view: PanelView) -> None:
        self._view, self._workspace = view, view.workspace
        self.field = CellField(view)
        self.field.returnPressed.connect(lambda: self._enter(self.field.text().strip()))
        for signal in (view.workspace.selection.changed, view.workspace.document.changed):
            signal.connect(self.field.dismiss)

    def takes(self, event: QKeyEvent) -> bool:
        """Whether the key could begin a value of the selected cells, or clears them."""
        selection, network = self._workspace.selection, self._workspace.composer.network
        names, text = selection.variables, event.text()
        other = selection.picking.active or selection.draft or selection.declared
        if other or selection.item is not None or event.modifiers() & _COMMANDS:
            return False
        if not names or not all(name in network.cell_of for name in names):
            return False
        if event.key() in _CLEARING or text == ".":
            return True
        if network.domain(names[0]).symbols:
            return text.isalpha()
        return len(text) == 1 and text in "-0123456789"

    def press(self, event: QKeyEvent) -> None:
        names, text = self._workspace.selection.variables, event.text()
        if event.key() in _CLEARING:
            self._give(dict.fromkeys(names))
            return
        values = self._values(self._workspace.composer.network.stem(names[0]))
        if values.symbols:
            complete = len(_starting_with(text, values)) <= 1
        else:
            complete = text != "-" and values.bounds[1] < 10
        if complete or text == ".":
            self._enter(text)
        else:
            box = self._view.variable_box(self._workspace.composer.network.index[names[0]])
            cell = self._view.transform().mapRect(box).toRect() if box else self._view.rect()
            self.field.open(cell, text)

    def paste(self) -> None:
        """Into the grid of the selected cell, or else the first on show. It replaces the givens."""
        network, selected = self._workspace.composer.network, self._workspace.selection.variables
        shown = (network.variables[p.cells.max()].name for p in self._view.panels())
        names = (*selected[:1], *(shown if network.variables else ()))
        cell = next(filter(None, map(network.cell_of.get, names)), None)
        try:
            if cell is None:
                raise InputError("a puzzle is pasted into an array. Add an array first")
            array = cell.array
            outer = zip(cell.indexes[:-2], array.ranges, strict=False)
            cells = network.cells[array.name][tuple(span.index(at) for at, span in outer)]
            shape = cells.size // cells.shape[-1], cells.shape[-1]
            text = QGuiApplication.clipboard().text()
            givens = read_puzzle(text, shape, self._values(array.name))
            pairs = list(zip(cells.ravel().tolist(), givens, strict=True))
            if lost := next(
                (at for at, (i, v) in enumerate(pairs, 1) if i < 0 and v is not None), 0
            ):
                row, column = divmod(lost - 1, shape[1])
                place = f"row {row + 1}, column {column + 1}"
                raise InputError(f"the puzzle has a value in its {place}, where there is no cell")
        except InputError as error:
            self._workspace.failed.emit(error)
        else:
            self._give({network.variables[i].name: value for i, value in pairs if i >= 0})

    def _values(self, array: str) -> Domain:
        network = self._workspace.composer.network
        return domain_of(declaration_of(network, array).domain, network.parameters, array)

    def _enter(self, text: str) -> None:
        network, selection = self._workspace.composer.network, self._workspace.selection
        names = selection.variables
        values = self._values(network.stem(names[0]))
        value: Given = text
        if text in ("", ".") or (text == "0" and not values.symbols and 0 not in values):
            value = None
        elif values.symbols:
            value = found[0] if len(found := _starting_with(text, values)) == 1 else text
        elif text.isascii() and text.removeprefix("-").isdigit() and len(text) < 19:
            value = int(text)
        if self._give(dict.fromkeys(names, value)):
            self.field.dismiss()
            if len(names) == 1:
                self._advance(names[0])

    def _advance(self, name: str) -> None:
        network = self._workspace.composer.network
        cells = network.cells[network.stem(name)].ravel()
        cells = cells[cells >= 0].tolist()
        following = cells[min(cells.index(network.index[name]) + 1, len(cells) - 1)]
        self._workspace.selection.select_variables([network.variables[following].name])
        self._view.reveal_selection()

    def _give(self, values: Mapping[str, Given]) -> bool:
        """A given that a constraint states cannot be changed through the cell's domain."""
        for c in self._workspace.composer.network.constraints:
            for name, stated in stated_values(c):
                if values.get(name, stated) not in (stated, str(stated)):
                    error = InputError(
                        f"{name} is given by the constraint {shorten(constraint_text(c), 60)}. "
                        "Change or delete that first"
                    )
                    self._workspace.failed.emit(error)
                    return False
        return self._workspace.edit(SetGivens(values))


def _starting_with(text: str, values: Domain) -> list[str]:
    names = [symbol.name for symbol in values.symbols]
    return [name for name in names if name.lower().startswith(text.lower())]
