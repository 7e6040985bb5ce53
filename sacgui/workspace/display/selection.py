"""What the user has picked. Every view shows the same selection."""

from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from sacgui.model.expressions import variables_of
from sacgui.model.network import Network
from sacgui.model.source.items import ConstraintItem, ObjectiveItem
from sacgui.workspace.display.picking import Picking
from sacgui.workspace.editing.document import Document


class Draft(Enum):
    """What the user has started to state. It is not in the network yet."""

    CONSTRAINT = auto()
    OBJECTIVE = auto()
    RULE = auto()
    ARRAY = auto()
    PARAMETER = auto()


class Selected(NamedTuple):
    """A selection at one moment. It holds until the network is edited."""

    variables: tuple[str, ...] = ()
    constraints: tuple[int, ...] = ()
    value: int = -1
    item: int | None = None
    draft: Draft | None = None
    declared: str = ""


class Selection(QObject):
    """Some variables by name, or some constraints by index, or one value by number (else -1).

    A selected value's variable counts as selected too. So do the constraints of a selected `item`,
    which is the id of a rule, a block, a group or a slide, or the variables of one that is an
    objective. `declared` names a selected parameter, or an array whose cells count as selected.
    """

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.variables: tuple[str, ...] = ()
        self.constraints: tuple[int, ...] = ()
        self.value = -1
        self.item: int | None = None
        self.draft: Draft | None = None
        self.declared = ""
        self._previewed: tuple[str, ...] | None = None
        self._network = Network()
        self._lit: NDArray[np.bool_] | None = None
        self.picking = Picking(self)
        self.picking.changed.connect(self._light_again)
        document.changed.connect(self._follow_change)
        document.opened.connect(self.changed)

    def __bool__(self) -> bool:
        return bool(self.variables or self.constraints)

    @property
    def has_page(self) -> bool:
        """Whether the inspector has something to edit, even if that is not drawn."""
        return bool(self or self.draft or self.declared) or self.item is not None

    @property
    def constraint(self) -> int:
        """The selected constraint if there is just one, or else -1."""
        return self.constraints[0] if len(self.constraints) == 1 else -1

    @property
    def state(self) -> Selected:
        return Selected(
            self.variables, self.constraints, self.value, self.item, self.draft, self.declared
        )

    @property
    def on_objective(self) -> bool:
        if self.item is None:
            return self.draft is Draft.OBJECTIVE
        return any(goal.id == self.item for goal in self._network.current_source.goals)

    @property
    def lit(self) -> NDArray[np.bool_]:
        """For each variable, whether it is selected or in the scope of a selected constraint."""
        if self._lit is None:
            network = self._network
            names = set(self._previewed or ())
            if self._previewed is None:
                names.update(self.variables if self.value < 0 else ())
                names.update(*(network.constraints[c].scope for c in self.constraints))
            if self.picking.active:
                names = network.index.keys() & self.picking.shown
            self._lit = np.zeros(len(network.variables), dtype=bool)
            self._lit[[network.index[name] for name in names]] = True
        return self._lit

    def preview(self, names: Iterable[str] | None) -> None:
        """Light these in place of the selection, until it or the network changes, or for None."""
        previewed = None if names is None else tuple(names)
        if previewed != self._previewed:
            self._previewed = previewed
            self._light_again()

    def clear(self) -> None:
        self.select(Selected())

    def select_variables(self, names: Iterable[str]) -> None:
        self.select(Selected(variables=tuple(dict.fromkeys(names))))

    def add_variables(self, names: Iterable[str]) -> None:
        self.select_variables([*(() if self.picking.active else self.variables), *names])

    def toggle_variable(self, name: str) -> None:
        if self.picking.takes((name,)):
            return
        others = [other for other in self.variables if other != name]
        self.select_variables(others if name in self.variables else [*others, name])

    def select_constraint(self, index: int) -> None:
        self.select_constraints([index])

    def select_constraints(self, indices: Iterable[int]) -> None:
        self.select(Selected(constraints=tuple(dict.fromkeys(map(int, indices)))))

    def select_value(self, number: int) -> None:
        self.select(Selected(variables=(self._network.value_at(number)[0],), value=number))

    def select_item(self, item: int) -> None:
        self.select(self._state_of(item))

    def select_declared(self, name: str) -> None:
        self.select(Selected(self._cells_of(name), declared=name))

    def _cells_of(self, name: str) -> tuple[str, ...]:
        network = self._network
        cells = network.cells[name].ravel().tolist() if name in network.cells else []
        return tuple(network.variables[i].name for i in cells if i >= 0)

    def start_draft(self, draft: Draft, names: Iterable[str] = ()) -> None:
        self.select(Selected(variables=tuple(dict.fromkeys(names)), draft=draft))

    def _state_of(self, item: int) -> Selected:
        """An item that is one constraint is selected as that constraint."""
        source = self._network.current_source
        if isinstance(found := source.place(item).item, ObjectiveItem):
            return Selected(variables_of(found.objective.terms + found.objective.coeffs), item=item)
        single = isinstance(found, ConstraintItem)
        return Selected(constraints=tuple(source.span(item)), item=None if single else item)

    def select(self, state: Selected) -> None:
        only_variables = state == Selected(state.variables, value=state.value)
        if only_variables and self.picking.takes(state.variables):
            return
        self.picking.stop()
        if state != self.state:
            self._take(state)
            self.changed.emit()

    def _take(self, state: Selected) -> None:
        self.variables, self.constraints, self.value, self.item, self.draft, self.declared = state
        self._lit = self._previewed = None

    def _light_again(self) -> None:
        self._lit = None
        self.changed.emit()

    def _follow_change(self) -> None:
        # This runs before any view hears of the edit, and they all read the selection then.
        change = self._document.change
        self.picking.stop(confirmed=False, quietly=True)
        self.value, self._network, self._lit, self._previewed = -1, change.after, None, None
        if not change.before.variables and not change.same_source:  # Another network was opened.
            self._take(Selected())
        elif self.declared:
            self.declared = change.declared(self.declared)
            self.variables = self._cells_of(self.declared)
        elif self.item is not None:
            item = change.item(self.item)
            self._take(Selected() if item is None else self._state_of(item))
        elif self.constraints:
            before, after = change.before.current_source, change.after.current_source
            keys = dict.fromkeys(change.constraint(before.keys[i]) for i in self.constraints)
            self.constraints = tuple(after.index[key] for key in keys if key is not None)
        else:
            self.variables = tuple(filter(None, map(change.variable, self.variables)))
