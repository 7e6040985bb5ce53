"""The button that fills a text field with the variables that are clicked on a view."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QHideEvent, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QPlainTextEdit, QPushButton

from sacgui.model.network import Network
from sacgui.model.notation import Writer
from sacgui.views.widgets.controls import tooltip
from sacgui.workspace.display.picking import Picking

Editor = QLineEdit | QPlainTextEdit


class PickButton(QPushButton):
    """It stays down while variables are picked. The editor keeps the focus meanwhile.

    `held` gives the variables that the field holds, for the views to light.
    """

    picked = Signal(object)
    ended = Signal()
    """The user has ended the picking, so what was picked may be applied."""

    def __init__(
        self, picking: Picking | None, editor: Editor, held: Callable[[], Iterable[str]]
    ) -> None:
        super().__init__("Pick")
        self._picking, self._editor, self._held = picking, editor, held
        self.setProperty("role", "pick")
        self.setToolTip(tooltip("Click variables on a view to put them here. Esc ends that."))
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.clicked.connect(self._toggle)
        editor.installEventFilter(self)
        if picking is None:
            self.hide()

    def stop(self, *, confirmed: bool) -> None:
        if self._picking and self._picking.receiver is self:
            self._picking.stop(confirmed=confirmed)

    def take_pick(self, names: tuple[str, ...]) -> None:
        self._editor.setFocus()
        self.picked.emit(names)
        if self._picking and self._picking.receiver is self:
            self._picking.show(self._held())

    def picking_ended(self, confirmed: bool) -> None:
        self.setChecked(False)
        if confirmed:
            self.ended.emit()

    def _toggle(self) -> None:
        if not self.isChecked():
            self.stop(confirmed=True)
        elif self._picking:
            self._editor.setFocus()
            self._picking.start(self, self._held())
            self.setChecked(self._picking.receiver is self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.KeyPress or not isinstance(event, QKeyEvent):
            return False
        ends = event.key() == Qt.Key.Key_Escape and self.isChecked()
        if ends:
            self.stop(confirmed=True)
        return ends

    def hideEvent(self, event: QHideEvent) -> None:
        self.stop(confirmed=False)


class InsertingPick(PickButton):
    """For a line of free text: what is picked goes in at the cursor, as slices."""

    def __init__(
        self, picking: Picking | None, editor: Editor, network: Callable[[], Network]
    ) -> None:
        self._inserted: list[str] = []
        super().__init__(picking, editor, lambda: self._inserted)
        self._network = network
        self.picked.connect(self._insert)
        self.toggled.connect(lambda: self._inserted.clear())

    def _insert(self, names: tuple[str, ...]) -> None:
        """A comma parts it from a name or a number just before."""
        self._inserted += names
        editor, text = self._editor, Writer(self._network().arrays).terms(names)
        if isinstance(editor, QLineEdit):
            start = editor.selectionStart() if editor.hasSelectedText() else editor.cursorPosition()
            before, insert = editor.text()[:start], editor.insert
        else:
            before = editor.toPlainText()[: editor.textCursor().selectionStart()]
            insert = editor.insertPlainText
        follows = before[-1:].isalnum() or before.endswith(("]", "_", '"'))
        insert(f", {text}" if follows else text)
