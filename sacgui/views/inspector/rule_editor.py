"""The field in which a rule or an objective is typed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QResizeEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QSizePolicy, QTextEdit, QWidget

from sacgui.model.network import Network
from sacgui.model.parsing import ParseError
from sacgui.views.inspector.forms.text import TextEditor
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import button, column, label, row, show_text, tooltip
from sacgui.workspace.editing.typing_help import completions, function_help

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_MOST_COMPLETIONS = 3
_FEWEST_LINES, _MOST_LINES = 3, 8


class MarkedEditor(TextEditor):
    """It marks where a text is at fault. `finished` then only says that the focus has left."""

    entered = Signal()

    def position(self, index: int) -> int:
        """Qt's position for an index into the text. It counts some characters as two."""
        return len(self.toPlainText()[:index].encode("utf-16-le", "surrogatepass")) // 2

    def mark(self, error: Exception | None) -> None:
        marks = []
        if isinstance(error, ParseError) and (length := len(self.toPlainText())):
            start = max(0, min(error.position, length - 1))
            end = max(getattr(error, "end", 0), start + 1)
            cursor, style, mark = self.textCursor(), QTextCharFormat(), QTextEdit.ExtraSelection()
            cursor.setPosition(self.position(start))
            cursor.setPosition(self.position(end), QTextCursor.MoveMode.KeepAnchor)
            style.setBackground(QColor(theme().colours.danger_tint))
            style.setForeground(QColor(theme().colours.danger))
            style.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
            mark.cursor, mark.format = cursor, style
            marks.append(mark)
        self.setExtraSelections(marks)

    def type_text(self, text: str) -> None:
        """As if it were typed over the old text, so that Ctrl+Z brings that back."""
        self.setFocus()
        self.selectAll()
        self.insertPlainText(text)

    def enter_applies(self) -> bool:
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        held, keys = event.modifiers(), Qt.KeyboardModifier
        plain = not held & keys.ShiftModifier and self.enter_applies()
        if event.key() not in ENTER:
            super().keyPressEvent(event)
        elif plain or held & keys.ControlModifier:
            self.entered.emit()
        else:
            self.insertPlainText("\n")


class RuleEditor(MarkedEditor):
    """Its owner places `help`, which lists completions. No popup ever takes Enter from the text."""

    def __init__(self, name: str, network: Callable[[], Network]) -> None:
        super().__init__(name)
        self._network = network
        self._word = ""
        self.completions: list[str] = []
        self._buttons = [
            button("", partial(self.complete, i), "", role="link") for i in range(_MOST_COMPLETIONS)
        ]
        for each in self._buttons:
            each.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._names = QWidget()
        self._names.setLayout(row(label("Tab:", "muted"), *self._buttons, None, spacing=2))
        self._names.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.usage = label(role="muted", wrap=True)
        self.help = column(self._names, self.usage, spacing=2)
        self.cursorPositionChanged.connect(self._show_help)
        self.textChanged.connect(self._show_help)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        self._show_help()

    def complete(self, choice: int = 0) -> None:
        cursor, text = self.textCursor(), self.completions[choice]
        moves = QTextCursor.MoveOperation.PreviousCharacter, QTextCursor.MoveMode.KeepAnchor
        cursor.movePosition(*moves, len(self._word))
        cursor.insertText(text)

    def is_at_cursor(self, error: ParseError) -> bool:
        """Whether the fault is the word that is being typed."""
        return self.position(error.position + len(self._word)) == self.textCursor().position()

    def forget_help(self) -> None:
        self.completions = []
        self._names.hide()
        self.usage.hide()

    def event(self, event: QEvent) -> bool:
        pressed = event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent)
        if pressed and event.key() == Qt.Key.Key_Tab and self.completions:  # type: ignore[attr-defined]
            self.complete()
            return True
        return super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        lines = min(max(round(self.document().size().height()), _FEWEST_LINES), _MOST_LINES)
        self.setFixedHeight(self.fontMetrics().lineSpacing() * lines + 22)

    def _show_help(self) -> None:
        cursor, typing = self.textCursor(), self.hasFocus() and self.document().isModified()
        within = self.document().characterAt(cursor.position()).isalnum() or cursor.hasSelection()
        cursor.setPosition(0, QTextCursor.MoveMode.KeepAnchor)
        before = cursor.selectedText() if typing else ""
        found = completions(self._network(), "" if within else before, _MOST_COMPLETIONS)
        self._word, self.completions = found
        for i, each in enumerate(self._buttons):
            each.setVisible(i < len(self.completions))
        for each, text in zip(self._buttons, self.completions, strict=False):
            each.setText(text.rstrip("[( "))
            each.setToolTip(tooltip(function_help(text) or "Complete the name"))
        self._names.setVisible(bool(self.completions))
        show_text(self.usage, function_help(before))
