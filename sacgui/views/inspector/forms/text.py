"""Constraints that are typed: an expression, or any constraint as XCSP3."""

import re

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from sacgui.formats.xcsp3.fragments import read_constraint, write_constraint
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.network import Network
from sacgui.model.slips.expressions import TypedConstraint, editable
from sacgui.model.slips.typed import SlipError
from sacgui.views.inspector.forms.base import TypedForm, is_unstated
from sacgui.views.inspector.offers import after_a_pause
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import button, column, label, row

_PLAIN_SIGNS = {0xFE64: "&lt;", 0xFE65: ">"}
_MOST_CELLS_AS_TEXT = 20_000


def _qt_length(text: str) -> int:
    """Qt counts a character beyond the first 65,536 as two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class TextEditor(QPlainTextEdit):
    finished = Signal()
    """The focus left, or Enter was pressed: without Shift if `enter_applies`, or else with Ctrl."""

    def __init__(self, name: str, *, enter_applies: bool = True) -> None:
        super().__init__()
        self._enter_applies = enter_applies
        self.setTabChangesFocus(True)
        self.setAccessibleName(name)

    def show_text(self, text: str) -> None:
        if text != self.toPlainText():
            self.setPlainText(text)
        self.document().setModified(False)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        held, keys = event.modifiers(), Qt.KeyboardModifier
        plain = self._enter_applies and not held & keys.ShiftModifier
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if enter and (plain or held & keys.ControlModifier):
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() == Qt.FocusReason.PopupFocusReason:
            return
        self.finished.emit()


class _TextForm(TypedForm):
    """The text is checked while it is typed, and applied on Enter or on leaving it."""

    def __init__(self, network: Network, constraint: Constraint, text: str, help: str) -> None:
        super().__init__(network, constraint)
        self.editor = TextEditor(self.title)
        self.editor.show_text(text)
        self._applied = text
        self._typed = TypedConstraint(self.domains)
        if isinstance(constraint, Intension):
            self._typed.tolerate(editable([constraint.expression], self.domains))
        apply = button("Apply", self._apply, "Use this text as the constraint (Enter)")
        hint = label(help, "muted", wrap=True)
        self.setLayout(column(self.editor, self.problem, self.offers, hint, row(None, apply), None))
        self.setFocusProxy(self.editor)
        after_a_pause(self, self.editor.textChanged, lambda: self.check(self.read))
        self.editor.textChanged.connect(self.offers.expire)
        self.editor.finished.connect(self._apply)

    def read(self) -> Constraint:
        raise NotImplementedError

    def take(self, text: str) -> None:
        self.editor.setFocus()
        self.editor.selectAll()
        self.editor.insertPlainText(text)
        self._apply()
        self.check(self.read)

    def _apply(self) -> None:
        unchanged = self.editor.toPlainText() == self._applied and not self.refused
        if unchanged or self.state(self.read):
            self._applied = self.editor.toPlainText()
            self.editor.document().setModified(False)


class ExpressionForm(_TextForm):
    title = "Expression"

    def __init__(self, network: Network, constraint: Constraint) -> None:
        text = ""
        if isinstance(constraint, Intension):
            text = editable([constraint.expression], {v.name: v.domain for v in network.variables})
        help = "Such as abs(x - y) > 2 or x = z, or XCSP's gt(dist(x,y),2)."
        super().__init__(network, constraint, text, help)
        self.editor.setFixedHeight(self.fontMetrics().lineSpacing() * 5 + 18)

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return isinstance(constraint, Intension)

    def read(self) -> Constraint:
        constraint = Intension.of(self._typed.as_meant(self.editor.toPlainText()))
        if not constraint.scope:
            raise InputError("a constraint needs at least one variable")
        return constraint

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.editor.setExtraSelections([])
        if isinstance(error, SlipError):
            text = self.editor.toPlainText()
            start, end = max(0, min(error.position, len(text) - 1)), error.end
            mark = QTextEdit.ExtraSelection()
            cursor, style = self.editor.textCursor(), QTextCharFormat()
            cursor.setPosition(_qt_length(text[:start]))
            cursor.setPosition(_qt_length(text[:end]), QTextCursor.MoveMode.KeepAnchor)
            style.setBackground(QColor(theme().colours.danger))
            style.setForeground(QColor(theme().colours.surface))
            mark.cursor, mark.format = cursor, style
            self.editor.setExtraSelections([mark])


class SourceForm(_TextForm):
    """Reaches every kind of constraint that a file can hold."""

    title = "XCSP3 text"

    def __init__(self, network: Network, constraint: Constraint) -> None:
        self.network = network
        text = "" if is_unstated(constraint) else self._source(constraint)
        super().__init__(network, constraint, text, "One element. Shift+Enter starts a new line.")
        self.editor.setMinimumHeight(self.fontMetrics().lineSpacing() * 12)

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        is_table = isinstance(constraint, Extension)
        return not is_table or constraint.relation.tuples.size <= _MOST_CELLS_AS_TEXT  # type: ignore[attr-defined]

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return True

    def read(self) -> Constraint:
        constraint = read_constraint(self.editor.toPlainText(), self.network)
        if isinstance(constraint, Intension):
            self._check_meaning(constraint)
        return constraint

    def _source(self, constraint: Constraint) -> str:
        text = write_constraint(constraint, self.network)
        # Few fonts have the small < and > of hybrid tables. The plain signs read the same.
        return re.sub(r"(?<=>)[^<]+", lambda cells: cells[0].translate(_PLAIN_SIGNS), text)

    def _check_meaning(self, constraint: Intension) -> None:
        try:
            self._typed.as_meant(editable([constraint.expression], self.domains))
        except SlipError as error:
            meant = (Intension.of(self._typed.as_meant(offer)) for offer in error.offers)
            raise SlipError(error.cause, 0, 0, tuple(map(self._source, meant))) from None
