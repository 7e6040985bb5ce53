"""A list of choices whose change is an edit of the network."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox

_MOVES = (Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_PageDown, Qt.Key.Key_Home, Qt.Key.Key_End)


def is_typing(event: QKeyEvent) -> bool:
    return bool(event.text().strip()) and event.text().isprintable()


class ChoiceBox(QComboBox):
    """Scrolling past it chooses nothing, and nor does text that was meant for a field."""

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_typing(event):
            event.ignore()
        elif self.currentIndex() < 0 and event.key() in _MOVES:
            self.showPopup()
        else:
            super().keyPressEvent(event)
