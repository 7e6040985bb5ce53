"""The buttons under the outline, which add to the model, and the switch of Live."""

from PySide6.QtWidgets import QComboBox, QGridLayout, QWidget

from sacgui.views.forms.fields import check_box
from sacgui.views.widgets.controls import button, described, row
from sacgui.workspace.running.live import LEVELS, TIP
from sacgui.workspace.workspace import Workspace


class AddBar(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, editor = workspace, workspace.editor
        self.buttons = {
            text: button(f"+ {text}", slot, tip)
            for text, slot, tip in (
                ("Parameter", editor.start_parameter, "Add a number or a table (Ctrl+Shift+P)"),
                ("Array", editor.start_array, "Add a row or a table of variables (Ctrl+Shift+A)"),
                ("Rule", editor.start_rule, "State many constraints in one line (Ctrl+R)"),
                ("Objective", editor.start_objective, "Minimise or maximise (Ctrl+Shift+M)"),
            )
        }
        self.live = check_box("Live", f"{TIP} (Ctrl+Shift+L)")
        self.level = described(QComboBox(), "What Live runs")
        self.level.addItems(list(LEVELS.values()))
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 2)
        grid.setSpacing(4)
        for place, each in enumerate(self.buttons.values()):
            each.setStyleSheet("padding-left: 2px; padding-right: 2px")
            grid.addWidget(each, *divmod(place, 2))
        grid.addLayout(row(self.live), 2, 0)
        grid.addWidget(self.level, 2, 1)
        self.live.clicked.connect(lambda on: workspace.live.switch(on))
        self.level.activated.connect(lambda at: workspace.live.switch(True, list(LEVELS)[at]))
        for signal in (workspace.live.changed, workspace.document.changed):
            signal.connect(self._follow)
        self._follow()

    def _follow(self) -> None:
        live = self._workspace.live
        self.live.setChecked(live.on)
        self.level.setCurrentText(LEVELS[live.level])
        for text in ("Rule", "Objective"):
            self.buttons[text].setEnabled(bool(self._workspace.composer.network.variables))
