"""Edits one variable, or several at once."""

from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QSizePolicy

from sacgui.model.errors import SacguiError
from sacgui.model.notation import Writer, domain_text
from sacgui.model.source.declaring import words_in
from sacgui.views.inspector.offers import Offers, after_a_pause
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.widgets.controls import button, column, label, named, row, shortened, show_text
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.rule_edits import SetSliceDomain
from sacgui.workspace.editing.typing_help import meant_domain
from sacgui.workspace.editing.variable_edits import RenameArray, RenameVariable, SetDomain
from sacgui.workspace.workspace import Workspace

_MOST_LISTED = 300


class VariablesPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._names: tuple[str, ...] = ()
        self._listed: list[int] = []
        self._heading = label(role="heading")
        self._title = label(role="title", wrap=True)
        self._note = label(role="muted", wrap=True)
        self._left = label(wrap=True)
        self.name = self.field("The variable's name", lambda t: RenameVariable(self._names[0], t))
        self._array = ""
        self.array = self.field(
            "The name of the whole array", lambda t: RenameArray(self._array, t)
        )
        self.domain = self.field("The values, such as 1..5, 8 or red green blue", self._set_domain)
        self.domain.setPlaceholderText("1..5, 8  or  red green blue")
        self.offers = Offers(self, self._take)
        after_a_pause(self, self.domain.textEdited, self._check_domain)
        self.domain.textEdited.connect(self.offers.expire)
        self._fields = QFormLayout()
        self._fields.addRow("Name", self.name)
        self._fields.addRow("Array", self.array)
        self._fields.addRow("Domain", self.domain)
        self._whole = button(
            "Edit the whole array",
            lambda: workspace.selection.select_declared(self._array),
            "Change its size or its domain",
            role="link",
        )
        self._fields.addRow("", self._whole)
        self._count = label(role="heading")
        self.constraints = named(QListWidget(), "Constraints")
        self.constraints.setUniformItemSizes(True)
        self.constraints.setMinimumHeight(60)
        self.constraints.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.constraints.itemClicked.connect(self._open)
        self.constraints.itemActivated.connect(self._open)
        editor = workspace.editor
        self.add = button(
            "Add a constraint",
            lambda: editor.start_constraint(self._names),
            "Add a constraint on the selected variables",
            glyph="link",
        )
        buttons = row(
            button("Duplicate", editor.duplicate, "Add a copy", glyph="copy"),
            button("Delete", editor.delete, "Delete, with the constraints on it", glyph="trash"),
        )
        top = (self._heading, self._title, self._note, self._fields, self.problem, self.offers)
        below = (self._left, self._count, self.constraints, self.add, None, buttons)
        layout = column(*top, *below, margin=MARGIN, spacing=8)
        layout.setStretchFactor(self.constraints, 20)
        self.setLayout(layout)

    def load(self) -> None:
        network = self.workspace.composer.network
        self._names = names = self.workspace.selection.variables
        variables = [network.variables[network.index[name]] for name in names]
        one, first = len(names) == 1, variables[0]
        self._heading.setText("Variable" if one else f"{len(names):,} variables")
        listed = first.name if one else Writer(network.arrays).terms(names)
        self._title.setText(shortened(listed, 70))
        show_text(self._note, shortened(first.note, 300) if one else "")
        self._fields.setRowVisible(self.name, one)
        self.setFocusProxy(self.name if one else self.domain)
        self.name.setText(first.name)
        stems = {network.stem(name) if name in network.cell_of else "" for name in names}
        self._array = stems.pop() if len(stems) == 1 else ""
        for part in (self.array, self._whole):
            self._fields.setRowVisible(part, bool(self._array))
        self.array.setText(self._array)
        alike = all(variable.domain == first.domain for variable in variables)
        self.domain.setText(domain_text(first.domain) if alike else "")
        self.domain.setCursorPosition(0)
        self.show_problem(None)
        apart = set(names).isdisjoint
        self._listed = [i for i, c in enumerate(network.constraints) if not apart(c.scope)]
        more = f", the first {_MOST_LISTED} shown" if len(self._listed) > _MOST_LISTED else ""
        show_text(self._count, f"Constraints: {len(self._listed):,}{more}" if self._listed else "")
        self.constraints.clear()
        self.constraints.addItems(
            [constraint_text(network.constraints[i]) for i in self._listed[:_MOST_LISTED]]
        )
        self.constraints.setVisible(bool(self._listed))

    def refresh(self) -> None:
        composer = self.workspace.composer
        index = composer.network.index[self._names[0]]
        domain, offsets = composer.network.variables[index].domain, composer.network.offsets
        alive = composer.frame.causes[offsets[index] : offsets[index + 1]] == 0
        left = shortened(domain_text(domain.subset(alive)), 120) or "none"
        pruned = len(self._names) == 1 and not alive.all()
        show_text(self._left, f"{alive.sum():,} of {len(domain):,} left: {left}" if pruned else "")

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.offers.show_for(error)

    def _set_domain(self, text: str) -> Edit:
        network = self.workspace.composer.network
        domain = meant_domain(network, text, self._names[0])
        if words_in(text).isdisjoint(network.parameters):
            return SetDomain(self._names, domain)
        return SetSliceDomain(self._names, text)

    def _check_domain(self) -> None:
        if self.domain.isModified():
            try:
                meant_domain(self.workspace.composer.network, self.domain.text(), self._names[0])
            except SacguiError as error:
                self.show_problem(error)
            else:
                self.show_problem(None)

    def _take(self, text: str) -> None:
        self.domain.setFocus()
        self.domain.setText(text)
        self.attempt(lambda: self._set_domain(text))

    def _open(self, item: QListWidgetItem) -> None:
        self.workspace.selection.select_constraint(self._listed[self.constraints.row(item)])
