import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from sacgui.views.widgets.card import Card

_KEYS = {"\n": Qt.Key.Key_Return, "\t": Qt.Key.Key_Tab}


class Student:
    """Types into whatever has the focus, and clicks what is on show, in an empty window."""

    def __init__(self, app):
        self.app, self.inspector = app, app.inspector
        app.resize(1366, 768)
        app.hit("Ctrl+N")

    def types(self, text):
        for character in text:
            QTest.keyClick(QApplication.focusWidget(), _KEYS.get(character, character))
        self.app.settle()

    def retypes(self, field, text):
        field.setFocus()
        field.selectAll()
        self.types(text)

    def pastes(self, text):
        QApplication.clipboard().setText(text)
        self.app.hit("Ctrl+V")

    def adds(self, what, text=""):
        self.app.click(self.app.bench.outline.add_bar.buttons[what])
        self.types(text)

    def takes(self, what, title):
        """Adds the offered rule or objective whose title starts so."""
        self.adds(what)
        cards = [card for card in self.inspector.findChildren(Card) if card.isVisible()]
        self.app.click(next(card for card in cards if card.accessibleName().startswith(title)))
        self.types("\n")

    def counts_solutions(self):
        self.app.hit("Ctrl+Shift+F5")
        return self.app.execution.outcome.solutions


@pytest.fixture
def student(app):
    return Student(app)


@pytest.fixture
def queens(student):
    """The array q of n = 4 variables, and no rule yet."""
    student.adds("Parameter", "\n4\n")
    student.adds("Array", "q\nn\n0..n-1\n")
    return student
