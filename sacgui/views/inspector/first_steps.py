"""Says what to do next, while a network lacks variables or constraints."""

from functools import partial

from PySide6.QtWidgets import QWidget

from sacgui.formats.examples import starting_points
from sacgui.views.widgets.card import Card
from sacgui.views.widgets.controls import button, column, label
from sacgui.workspace.workspace import Workspace


class FirstSteps(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, editor = workspace, workspace.editor
        steps = (
            (
                "1. Add a parameter, if you need one",
                "A size such as n, or a table of data",
                editor.start_parameter,
            ),
            ("2. Add an array", "A row or a table of variables", editor.start_array),
            ("3. Add a rule", "One line that states many constraints", editor.start_rule),
        )
        self.cards = [Card(title, hint, hint, compact=True) for title, hint, _ in steps]
        for card, (_, _, slot) in zip(self.cards, steps, strict=True):
            card.clicked.connect(lambda _=False, slot=slot: slot())
        starts = [
            button(start.title, partial(editor.start_wanted.emit, start), start.hint, role="link")
            for start in starting_points()
        ]
        self._starts = QWidget()
        heading = label("Or start from", "heading")
        self._starts.setLayout(column(heading, *starts, margin=(0, 8), spacing=1))
        self.setLayout(column(label("Build a model", "heading"), *self.cards, self._starts))

    def load(self) -> None:
        network = self._workspace.composer.network
        self.setVisible(not network.constraints)
        self._starts.setVisible(not network.variables and not network.parameters)
        self.cards[-1].setEnabled(bool(network.variables))
