"""The line under a view: a hint, an offer, what is happening, or the moves made by hand."""

from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QToolButton, QWidget

from sacgui.views.widgets.controls import Elided, row, set_role, tool_button
from sacgui.workspace.display.composer import Composer

_BETWEEN = " · "
_ROOMY_WIDTH = 760
"""In less, the zoom buttons give way to the moves by hand, to offers, or to Why."""


class ViewFooter(QFrame):
    def __init__(self, composer: Composer) -> None:
        super().__init__()
        self._composer, self._hint = composer, ""
        self.text = Elided()
        self._offers: QWidget | None = None
        self._offering = False
        self._by_hand: list[QToolButton] = []
        self._zoom: list[QToolButton] = []
        self._row = row(self.text, margin=(10, 0), spacing=0)
        self._row.setStretch(0, 1)
        self.setLayout(self._row)
        self.setMinimumHeight(2 * self.fontMetrics().height() + 2)
        composer.changed.connect(self._follow)

    def add_buttons(self, by_hand: list[QAction], zoom: list[QAction]) -> None:
        self._by_hand = [tool_button(action, text=True) for action in by_hand]
        self._zoom = list(map(tool_button, zoom))
        for button in (*self._by_hand, *self._zoom):
            self._row.addWidget(button)
        self._follow()

    def add_why(self, why: QAction) -> None:
        """A button that shows only while there is a failure to explain."""
        button = tool_button(why, text=True)
        self._row.insertWidget(self._row.indexOf(self.text) + 1, button)
        button.setVisible(why.isEnabled())
        why.enabledChanged.connect(button.setVisible)

    def add_offers(self, offers: QWidget) -> None:
        """They take the hint's place, whenever `show_offers` says that there are some."""
        self._offers = offers
        self._row.insertWidget(0, offers, 1)
        self._follow()

    def show_offers(self, offering: bool) -> None:
        self._offering = offering
        self._follow()

    def set_hint(self, hint: str) -> None:
        self._hint = hint
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    def _fitting_hint(self) -> str:
        """Its last parts are left out whole, if there is no room for them."""
        parts = self._hint.split(_BETWEEN)
        while (
            parts[1:]
            and self.fontMetrics().horizontalAdvance(_BETWEEN.join(parts)) > self.text.width()
        ):
            parts.pop()
        return _BETWEEN.join(parts)

    def _follow(self) -> None:
        situation, text = self._composer.what_if.situation, self._composer.frame.caption
        for button in self._by_hand:
            button.setVisible(bool(situation))
        offering = self._offering and not situation and not text
        if self._offers:
            self._offers.setVisible(offering)
        self.text.setVisible(not offering)
        crowded = situation or offering or self._composer.failed
        for button in self._zoom:
            button.setVisible(not crowded or self.width() >= _ROOMY_WIDTH)
        self.text.setText(text or self._fitting_hint())
        set_role(self.text, "strong" if text else "muted")
        set_role(self, "by-hand" if situation else "surface")
