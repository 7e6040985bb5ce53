"""The mouse and the keyboard in brief, and the version."""

from PySide6.QtCore import Qt, qVersion
from PySide6.QtWidgets import QMessageBox, QWidget

from sacgui.version import __version__
from sacgui.views.menus.base import Menu

_GESTURES = {
    "Double-click the canvas": "Add a variable",
    "Drag a variable": "Move it, or drop it on another to add a constraint",
    "Shift+click, Shift+drag": "Select several variables",
    "Click a label": "Edit that constraint",
    "Click an arc": "Revise it",
    "Click a value": "See why it went, or what would happen with it",
    "Ctrl+Shift+P, Ctrl+Shift+A": "Add a parameter, or an array",
    "Ctrl+R, Ctrl+K": "Add a rule, or one constraint",
    "Drag or Ctrl+click in Grid": "Select cells, for the constraints offered under the grid",
    "Type or Ctrl+V in Grid": "Give cells their values; Delete clears them",
    "Drag, scroll": "Pan and zoom",
    "Up, Down": "Go through the variables",
    "Left, Right": "Go through a variable's values",
    "Esc": "Select nothing",
    "F5, F6, F7": "Run, pause, step",
    "Shift+F7": "Go a step back",
    "F11": "Present: Space steps, and Page Up goes back",
    "Alt+Left, Alt+Right": "Go through the removals, or the nodes of a search",
    "Ctrl+F5": "Solve",
    "Click a node of the tree": "See the domains there; the arrow keys then walk the tree",
    "Double-click a node": "Fold or unfold it",
    "Ctrl+T": "Switch the selected constraints off or on",
}


class HelpMenu(Menu):
    def __init__(self, window: QWidget) -> None:
        super().__init__("&Help", window)
        self._window = window
        self.add("&Mouse and keys", self._gestures, "How to draw, edit and ask", "F1", "keyboard")
        self.add("&About sacgui", self._about, "The version", glyph="info")

    def _gestures(self) -> None:
        rows = (f"<tr><td><b>{how}</b></td><td>{what}</td></tr>" for how, what in _GESTURES.items())
        table = f"<table cellpadding='4' style='white-space: nowrap'>{''.join(rows)}</table>"
        self._tell("Mouse and keys", table)

    def _about(self) -> None:
        self._tell(
            "About sacgui",
            f"<h3>sacgui {__version__}</h3>"
            "<p>A workbench for constraint networks and singleton arc consistency.</p>"
            f"<p>Built with Qt {qVersion()} (PySide6), pyqtgraph and Phosphor icons.</p>",
        )

    def _tell(self, title: str, text: str) -> None:
        box = QMessageBox(QMessageBox.Icon.NoIcon, title, text, parent=self._window)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()
