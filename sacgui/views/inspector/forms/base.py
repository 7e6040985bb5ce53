"""What every way of stating a constraint offers."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from sacgui.model.constraints import Constraint, Extension
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.model.relations import Table
from sacgui.model.validation import check_constraint
from sacgui.views.inspector.offers import Offers
from sacgui.views.widgets.controls import label, show_text
from sacgui.workspace.display.picking import Picking
from sacgui.workspace.editing.field_text import FieldText

_UNSTATED = "(not stated)"


def unstated(names: Sequence[str]) -> Constraint:
    """What the form of a new constraint starts from: it forbids nothing."""
    return Extension(tuple(names), Table.of([], len(names) or 1, False), name=_UNSTATED)


def is_unstated(constraint: Constraint) -> bool:
    return constraint.name == _UNSTATED


class Context(NamedTuple):
    """Where a form is used."""

    picking: Picking | None = None
    """With none, its fields can only be typed in."""
    depth: int = 0
    """How many forms it lies within, as a part of a logical combination."""
    add_rule: Callable[[str], None] | None = None
    """Takes the text of a new constraint that turns out to be a rule."""


class Form(QWidget):
    """It starts from a constraint, and emits `stated` with each new one that is well formed."""

    title: str
    meaning = ""
    """One sentence, for someone who is looking for the right form."""
    stated = Signal(object)

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__()
        self.network, self.constraint, self.context = network, constraint, context
        self.problem = label(role="problem", wrap=True)
        self.problem.hide()
        self.refused = False
        """Set by whoever hears `stated`, if the constraint could not be used after all."""

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        """Whether the form can be used on this constraint's variables."""
        return True

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        """Whether the constraint is already written in this form."""
        raise NotImplementedError

    def finish(self) -> bool:
        """State what has been typed and not yet confirmed. False if that is refused."""
        return True

    def check(self, build: Callable[[], Constraint]) -> Constraint | None:
        """The constraint, or None once the reason has been shown."""
        try:
            constraint = build()
            check_constraint(constraint, self.network)
        except SacguiError as error:
            self.show_problem(error)
            return None
        self.show_problem(None)
        return constraint

    def show_problem(self, error: SacguiError | None) -> None:
        show_text(self.problem, str(error or ""))

    def state(self, build: Callable[[], Constraint]) -> bool:
        constraint = self.check(build)
        if constraint is not None:
            self.constraint, self.refused = constraint, False
            self.stated.emit(constraint)
        return constraint is not None and not self.refused


class TypedForm(Form):
    """A form with text to type, which shows what a refused text probably meant."""

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        self.text = FieldText(network)
        self.offers = Offers(self, self.take)

    def take(self, text: str) -> None:
        """Put an offer in the place of the refused text, and apply it."""
        raise NotImplementedError

    def show_problem(self, error: SacguiError | None) -> None:
        super().show_problem(error)
        self.offers.show_for(error)
