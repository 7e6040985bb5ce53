"""Edits that act on the selection, and leave their result selected."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QObject, Signal

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import call
from sacgui.model.network import Network, Variable
from sacgui.workspace.display.selection import Draft, Selection
from sacgui.workspace.editing.cell_edits import DuplicateCells, in_one_array
from sacgui.workspace.editing.checks import fresh_name, taken_names
from sacgui.workspace.editing.document import Document, Edit
from sacgui.workspace.editing.edits import AddConstraints, DeleteConstraints, DeleteItem, copy_of
from sacgui.workspace.editing.rule_edits import AddRule, DeleteArray, DeleteParameter
from sacgui.workspace.editing.variable_edits import AddVariable, DeleteVariables, DuplicateVariables

_DIFFERENT = Intension.of(call("ne", "x", "y"))


class Editor(QObject):
    form_wanted = Signal()
    """The user is about to state something, so the selection's form should take the focus."""
    rule_offered = Signal(str)
    """The form of a new rule should hold this text."""
    start_wanted = Signal(object)
    """The user wants this `StartingPoint` in the place of the network."""
    text_kept = Signal(str, object)
    """Refused text has left the screen: why it was refused, and a function that shows it again."""

    def __init__(
        self, document: Document, selection: Selection, apply: Callable[[Edit], bool]
    ) -> None:
        super().__init__(document)
        self._document, self._selection, self._apply = document, selection, apply
        self._last_relation: Constraint = _DIFFERENT
        document.opened.connect(self._forget_relation)

    @property
    def _network(self) -> Network:
        assert self._document.network is not None
        return self._document.network

    def add_variable(self, position: tuple[float, float]) -> None:
        """It takes the domain of the variable before it."""
        variables = self._network.variables
        domain = variables[-1].domain if variables else Domain([1, 2, 3])
        name = fresh_name(taken_names(self._network))
        if self._apply(AddVariable(Variable(name, domain), position)):
            self._selection.select_variables([name])

    def start_constraint(self, names: Sequence[str]) -> None:
        """Open an empty form. The network stays as it is until the user has filled that in."""
        self._selection.start_draft(Draft.CONSTRAINT, names)
        self.form_wanted.emit()

    def start_objective(self) -> None:
        names = () if self._selection.declared else self._selection.variables
        self._selection.start_draft(Draft.OBJECTIVE, names)
        self.form_wanted.emit()

    def start_rule(self, text: str = "") -> None:
        """Open the form of a new rule, perhaps with a text to go on from."""
        self._start(Draft.RULE)
        if text:
            self.rule_offered.emit(text)

    def start_array(self) -> None:
        self._start(Draft.ARRAY)

    def start_parameter(self) -> None:
        self._start(Draft.PARAMETER)

    def edit_declared(self, name: str) -> None:
        self._selection.select_declared(name)
        self.form_wanted.emit()

    def _start(self, draft: Draft) -> None:
        self._selection.start_draft(draft)
        self.form_wanted.emit()

    def add_rule(self, text: str, name: str = "") -> bool:
        edit = AddRule(text, name)
        if added := self._apply(edit):
            self._selection.select_item(edit.item)
            if self._selection.constraint >= 0:
                self.remember_relation(self._network.constraints[self._selection.constraint])
        return added

    def remember_relation(self, stated: Constraint) -> None:
        """A drag repeats the last formula on two variables, unless that names symbols."""
        if isinstance(stated, Intension) and len(stated.scope) == 2:
            symbolic = any(self._network.domain(name).symbols for name in stated.scope)
            if not symbolic or stated.says(Intension.of(call("eq", *stated.scope))):
                self._last_relation = Intension.of(stated.expression)
            else:
                self._forget_relation()

    def relation_between(self, first: str, second: str) -> Constraint:
        """What dragging one variable onto the other adds. Symbols can only be equal or not."""
        relation = self._last_relation
        symbolic = any(self._network.domain(name).symbols for name in (first, second))
        if symbolic and not relation.says(Intension.of(call("eq", *relation.scope))):
            relation = _DIFFERENT
        return relation.renamed(dict(zip(relation.scope, (first, second), strict=True)))

    def connect_variables(self, names: Sequence[str]) -> None:
        """For variables that were dragged onto another one."""
        if len(names) == 2:
            self.add_constraint(self.relation_between(*names))
        else:
            self.start_constraint(names)

    def add_constraint(self, constraint: Constraint) -> None:
        if self._apply(AddConstraints(constraint)):
            self._selection.select_constraint(len(self._network.constraints) - 1)

    def duplicate(self) -> None:
        if chosen := self._selection.constraints:
            before = self._network.constraints
            if self._apply(AddConstraints(*(copy_of(before[c]) for c in chosen))):
                self._selection.select_constraints(range(len(before), len(before) + len(chosen)))
        elif self._selection.variables:
            names = self._selection.variables
            cells = in_one_array(self._network, names)
            edit = DuplicateCells(names) if cells else DuplicateVariables(names)
            if self._apply(edit):
                self._selection.select_variables(edit.copies.values())

    def delete(self) -> None:
        selection = self._selection
        if name := selection.declared:
            is_parameter = name in self._network.parameters
            self._apply(DeleteParameter(name) if is_parameter else DeleteArray(name))
        elif selection.item is not None:
            self._apply(DeleteItem(self._network.current_source.place(selection.item).item))
        elif selection.constraints:
            self._apply(DeleteConstraints(*selection.constraints))
        elif selection.variables:
            self._apply(DeleteVariables(selection.variables))

    def _forget_relation(self) -> None:
        self._last_relation = _DIFFERENT
