"""Holds one of the forms at a time, with a list to choose another."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from sacgui.model.constraints import Constraint
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.views.inspector.forms.base import Form
from sacgui.views.inspector.forms.common_globals import GlobalForm
from sacgui.views.inspector.forms.pairs import PairsForm
from sacgui.views.inspector.forms.relation import RelationForm
from sacgui.views.inspector.forms.text import ExpressionForm, SourceForm
from sacgui.views.inspector.forms.tuples import TuplesForm
from sacgui.views.inspector.kept_text import KeptText
from sacgui.views.widgets.controls import clear, column, described, label, show_text

FORMS: tuple[type[Form], ...] = (
    RelationForm,
    ExpressionForm,
    PairsForm,
    TuplesForm,
    GlobalForm,
    SourceForm,
)


class FormChooser(QWidget):
    """Its owner places `way`, the list."""

    stated = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.way = described(QComboBox(), "How to state the constraint")
        self.way.currentIndexChanged.connect(self._switch)
        self.form: Form | None = None
        self._offered: list[type[Form]] = []
        self._kept: dict[str, KeptText] = {}
        self._problem = label(role="problem", wrap=True)
        self._holder = column()
        self.setLayout(column(self._problem, self._holder))

    def load(
        self,
        network: Network,
        constraint: Constraint,
        forms: Sequence[type[Form]] = FORMS,
        first: type[Form] | None = None,
    ) -> None:
        """Without `first`, it starts on the form that the constraint is written in."""
        self.follow(network, constraint)
        self._offered = [form for form in forms if form.offered(network, constraint)]
        first = first or next(form for form in self._offered if form.natural(network, constraint))
        self.way.blockSignals(True)
        self.way.clear()
        self.way.addItems([form.title for form in self._offered])
        self.way.setCurrentIndex(self._offered.index(first))
        self.way.blockSignals(False)
        self._kept.clear()
        self._show_form()

    def follow(self, network: Network, constraint: Constraint) -> None:
        """Leave the form on show as it is. The next one starts from this constraint."""
        self._network, self._constraint = network, constraint

    def refuse(self) -> None:
        """What the form has just stated was not used, so its text still counts as typed."""
        if self.form is not None:
            self.form.refused = True

    def _switch(self) -> None:
        if self.form is not None and (kept := KeptText.taken_from(self.form)):
            self._kept[self.form.title] = kept
        self._show_form()
        if self.form is not None and (kept := self._kept.pop(self.form.title, None)):
            kept.put_back(self.form)

    def _show_form(self) -> None:
        if self.form is not None:
            self.form.blockSignals(True)
        clear(self._holder)
        self._problem.hide()
        try:
            self.form = self._offered[self.way.currentIndex()](self._network, self._constraint)
        except SacguiError as error:
            self.form = None
            show_text(self._problem, str(error))
            return
        self.form.stated.connect(self.stated)
        self._holder.addWidget(self.form)
        self.form.show()
        self.setFocusProxy(self.form)
