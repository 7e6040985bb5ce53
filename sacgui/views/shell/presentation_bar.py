"""The foot of the presentation mode: one large line, and the few buttons of a lecture."""

from PySide6.QtCore import QSize
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QSizePolicy

from sacgui.views.widgets.controls import label, row, shortened, tool_button
from sacgui.workspace.display.narration import narration
from sacgui.workspace.workspace import Workspace

_LARGEST = 1.9
"""Times the window's type. A long sentence is set smaller, down to that type."""


class PresentationBar(QFrame):
    def __init__(self, workspace: Workspace, moves: list[QAction], leave: QAction) -> None:
        super().__init__()
        self._workspace = workspace
        self.setProperty("role", "footer")
        self.line = label(wrap=True)
        self.line.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.buttons = {action: tool_button(action, text=True) for action in moves}
        for action, button in self.buttons.items():
            button.setIconSize(QSize(24, 24))
            button.setProperty("role", action.property("role"))
        layout = row(self.line, *self.buttons.values(), tool_button(leave), margin=(14, 2))
        layout.setStretch(0, 1)
        self.setLayout(layout)
        self.setFixedHeight(self.fontMetrics().height() * 4)
        workspace.composer.changed.connect(self._follow)
        self.hide()

    def setVisible(self, visible: bool) -> None:
        super().setVisible(visible)
        self._follow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if self.isHidden():
            return
        text = shortened(narration(self._workspace), 260)
        self.line.setText(text)
        for tenths in range(round(_LARGEST * 10), 9, -1):
            font = self.font()
            font.setPointSizeF(font.pointSizeF() * tenths / 10)
            self.line.setFont(font)
            if self.line.heightForWidth(self.line.width()) <= self.height() - 6:
                break
