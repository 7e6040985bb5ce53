"""A constraint that is typed, and the editor in which text is typed."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QFocusEvent, QKeyEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError, SacguiError
from sacgui.model.network import Network
from sacgui.model.rules.text import constraint_text
from sacgui.model.slips.typed import SlipError
from sacgui.views.inspector.forms.base import Context, TypedForm, is_unstated
from sacgui.views.inspector.forms.pick_button import InsertingPick
from sacgui.views.inspector.offers import after_a_pause
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import button, column, label, row, set_role, show_text

_MOST_CELLS_AS_TEXT = 20_000


def _qt_length(text: str) -> int:
    """Qt counts a character beyond the first 65,536 as two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class TextEditor(QPlainTextEdit):
    finished = Signal()
    """The focus left, or Enter was pressed: without Shift if `enter_applies`, or else with Ctrl."""
    entered = Signal()
    """Comes just after a `finished` that Enter has caused."""

    def __init__(self, name: str, *, enter_applies: bool = True) -> None:
        super().__init__()
        self._enter_applies = enter_applies
        self.setTabChangesFocus(True)
        self.setAccessibleName(name)

    def show_text(self, text: str) -> None:
        if text != self.toPlainText():
            self.setPlainText(text)
        self.document().setModified(False)

    def type_text(self, text: str) -> None:
        """Replace the text as if the user had, so that it can be undone and is kept."""
        self.selectAll()
        self.insertPlainText(text)
        self.document().setModified(True)

    def mark(self, error: SacguiError | None) -> None:
        """Colour the part of the text that an error is about."""
        self.setExtraSelections([])
        if isinstance(error, SlipError):
            text = self.toPlainText()
            start, end = max(0, min(error.position, len(text) - 1)), error.end
            mark = QTextEdit.ExtraSelection()
            cursor, style = self.textCursor(), QTextCharFormat()
            cursor.setPosition(_qt_length(text[:start]))
            cursor.setPosition(_qt_length(text[:end]), QTextCursor.MoveMode.KeepAnchor)
            style.setBackground(QColor(theme().colours.danger))
            style.setForeground(QColor(theme().colours.surface))
            mark.cursor, mark.format = cursor, style
            self.setExtraSelections([mark])

    def keyPressEvent(self, event: QKeyEvent) -> None:
        held, keys = event.modifiers(), Qt.KeyboardModifier
        plain = self._enter_applies and not held & keys.ShiftModifier
        enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if enter and (plain or held & keys.ControlModifier):
            self.finished.emit()
            self.entered.emit()
        else:
            super().keyPressEvent(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() == Qt.FocusReason.PopupFocusReason:
            return
        self.finished.emit()


class ExpressionForm(TypedForm):
    """The text is checked while it is typed. A change is applied on Enter or on leaving it, but
    a new constraint waits for Enter."""

    title = "Expression"
    meaning = "Type any condition, such as x + y < z."

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        self._applied = self._written(constraint)
        self.text.tolerate(self._applied)
        self.editor = TextEditor(self.title + " of a part" * context.depth)
        self.editor.show_text(self._applied)
        self.editor.setFixedHeight(
            self.fontMetrics().lineSpacing() * (2 if context.depth else 5) + 18
        )
        self.confirm = button("", self.finish, "Use this text as the constraint (Enter)")
        self._size = label(role="strong", wrap=True)
        hint = label("Such as abs(x - y) > 2 or x = z, or allDifferent(q[]).", "muted", wrap=True)
        self.pick = InsertingPick(context.picking, self.editor, lambda: network)
        self.pick.ended.connect(self._leave)
        buttons = row(self.pick, None, self.confirm)
        below = (self._size, self.problem, self.offers, hint, buttons, None)
        self.setLayout(column(self.editor, *below))
        self._size.hide()
        self._show_button()
        self.setFocusProxy(self.editor)
        after_a_pause(self, self.editor.textChanged, self._check)
        self.editor.textChanged.connect(self.offers.expire)
        self.editor.finished.connect(self._leave)
        self.editor.entered.connect(self._enter)

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        table = constraint.relation if isinstance(constraint, Extension) else None
        return table is None or table.tuples.size <= _MOST_CELLS_AS_TEXT

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return isinstance(constraint, Intension)

    @property
    def _is_new(self) -> bool:
        return is_unstated(self.constraint) and not self.context.depth

    def _show_button(self) -> None:
        self.confirm.setText("Add" if self._is_new else "Apply")
        set_role(self.confirm, "primary" if self._is_new else "")
        self.confirm.setHidden(self.context.depth > 0)

    def _rule_size(self) -> int | None:
        offered = self._is_new and self.context.add_rule
        return self.text.rule_size(self.editor.toPlainText()) if offered else None

    def _check(self) -> None:
        size = self._rule_size()
        show_text(self._size, "" if size is None else f"A rule of {count(size, 'constraint')}")
        if size is not None or (self._is_new and not self.editor.toPlainText().strip()):
            self.show_problem(None)
        else:
            self.check(self.read)

    def _written(self, constraint: Constraint) -> str:
        if isinstance(constraint, Intension):
            return self.text.term(constraint.expression)
        if is_unstated(constraint):
            return ""
        return constraint_text(constraint, self.network.domain, self.network.arrays)

    def read(self) -> Constraint:
        constraint = self.text.typed_constraint(self.editor.toPlainText())
        if not constraint.scope:
            raise InputError("a constraint needs at least one variable")
        return constraint

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.editor.mark(error)

    def take(self, text: str) -> None:
        self.editor.setFocus()
        self.editor.type_text(text)
        self.finish()
        self._check()

    def _leave(self) -> None:
        if self._is_new:
            self._check()
        elif not self.pick.isChecked():
            self.finish()

    def _enter(self) -> None:
        self.pick.stop(confirmed=True)
        if self._is_new:
            self.finish()

    def finish(self) -> bool:
        if self.context.add_rule and self._rule_size() is not None:
            self.context.add_rule(self.editor.toPlainText())
            return not self.editor.document().isModified()
        unchanged = self.editor.toPlainText() == self._applied and not self.refused
        if not (unchanged or self.state(self.read)):
            return False
        self._applied = self.editor.toPlainText()
        self.editor.document().setModified(False)
        self._show_button()
        return True
