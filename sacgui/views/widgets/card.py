"""A button whose text wraps."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QPushButton, QSizePolicy

from sacgui.views.widgets.controls import column, label, named, tooltip


class Card(QPushButton):
    """It is as tall as its title and the hint under that."""

    def __init__(self, title: str, hint: str, tip: str, *, compact: bool = False) -> None:
        super().__init__()
        named(self, title).setToolTip(tooltip(tip))
        self.setProperty("role", "card")
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._lines = 1 if compact else 3
        texts = [label(title, "strong" if hint else "", wrap=True)]
        texts += [label(hint, "muted", wrap=True)] if hint else []
        for text in texts:
            text.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        margin, spacing = ((9, 5), 1) if compact else ((12, 9), 3)
        self.setLayout(column(*texts, *[None] * (not compact), margin=margin, spacing=spacing))
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 26)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumWidth(), self.fontMetrics().height() * self._lines)
