"""Holds one of the forms at a time, with a list to choose another."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.errors import SacguiError
from sacgui.model.globals.base import KINDS
from sacgui.model.globals.description import describe_kind
from sacgui.model.network import Network
from sacgui.views.inspector.forms.base import Context, Form, is_unstated
from sacgui.views.inspector.forms.choice_box import is_typing
from sacgui.views.inspector.forms.fields import combo_box
from sacgui.views.inspector.forms.finder import Entry, Finder
from sacgui.views.inspector.forms.kind import KindForm
from sacgui.views.inspector.forms.pairs import PairsForm
from sacgui.views.inspector.forms.relation import RelationForm
from sacgui.views.inspector.forms.text import ExpressionForm
from sacgui.views.inspector.forms.tuples import TuplesForm
from sacgui.views.inspector.kept_text import KeptText
from sacgui.views.widgets.controls import clear, column, label, show_text, tooltip

FORMS: tuple[type[Form], ...] = (RelationForm, ExpressionForm, PairsForm, TuplesForm, KindForm)
"""`KindForm` stands for a form of each kind of global constraint."""

_COMMONEST = (g.AllDifferent, g.Sum, g.Count, g.NoOverlap, g.Cumulative, g.Element, g.Ordered)


class FormChooser(QWidget):
    """Its owner places `way`, the list. A new constraint also gets the `finder`."""

    stated = Signal(object)

    def __init__(self, context: Context | None = None) -> None:
        super().__init__()
        self._context = context = context or Context()
        self.way = combo_box("How to state the constraint" + " in a part" * context.depth, ())
        self.way.setToolTip(tooltip("How to state the constraint"))
        self.way.setPlaceholderText("Choose a kind")
        self.way.currentIndexChanged.connect(self._switch)
        self.finder = Finder()
        self.finder.found.connect(self._choose)
        self.form: Form | None = None
        self._makers: dict[Entry, Callable[[Network, Constraint, Context], Form]] = {}
        self._kept: dict[str, KeptText] = {}
        self._problem = label(role="problem", wrap=True)
        self._holder, self._held = column(), QWidget()
        self._held.setLayout(self._holder)
        self.finder.opened.connect(self._held.setHidden)
        self.setLayout(column(self.finder, self._problem, self._held))

    def load(
        self,
        network: Network,
        constraint: Constraint,
        forms: Sequence[type[Form]] = FORMS,
        first: type[Form] | None = None,
    ) -> None:
        """Without `first`, it starts on the form that the constraint is written in, if any."""
        offered = [form for form in forms if form.offered(network, constraint)]
        self._makers = {Entry(f.title, f.meaning): f for f in offered if f is not KindForm}
        others = sorted(KINDS.values(), key=lambda cls: cls.label) if KindForm in offered else []
        for kind in map(describe_kind, dict.fromkeys([*_COMMONEST, *others] if others else [])):
            entry = Entry(kind.label, kind.meaning, kind.function)
            self._makers[entry] = partial(KindForm, kind=kind, chooser=FormChooser)
        if first is None and not is_unstated(constraint):
            first = next(form for form in offered if form.natural(network, constraint))
        title = first.title if first and first is not KindForm else getattr(constraint, "label", "")
        self.way.blockSignals(True)
        self.way.clear()
        self.way.addItems([entry.title for entry in self._makers])
        self.way.setCurrentIndex(self.way.findText(title))
        self.way.blockSignals(False)
        self._kept.clear()
        self.follow(network, constraint)
        self._show_form()

    def follow(self, network: Network, constraint: Constraint) -> None:
        """Leave the form on show as it is. The next one starts from this constraint."""
        self._network, self._constraint = network, constraint
        self.finder.setVisible(is_unstated(constraint) and not self._context.depth)

    def refuse(self) -> None:
        """What the form has just stated was not used, so its text still counts as typed."""
        if self.form is not None:
            self.form.refused = True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Typing where a ready relation has yet to be chosen starts an expression."""
        form = self.form
        if is_typing(event) and isinstance(form, RelationForm) and form.relation.currentIndex() < 0:
            self._choose(ExpressionForm.title)
            if isinstance(self.form, ExpressionForm):
                self.form.editor.insertPlainText(event.text())
        else:
            super().keyPressEvent(event)

    def _choose(self, title: str) -> None:
        self.way.setCurrentText(title)
        self.finder.offer(list(self._makers), always_open=False)
        self.setFocus()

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
        self.form, index = None, self.way.currentIndex()
        self.finder.offer(list(self._makers), always_open=index < 0)
        self.setFocusProxy(self.finder)
        if index < 0:
            return
        try:
            make = list(self._makers.values())[index]
            self.form = make(self._network, self._constraint, self._context)
        except SacguiError as error:
            show_text(self._problem, str(error))
            return
        self.form.stated.connect(self.stated)
        self._holder.addWidget(self.form)
        self.form.show()
        self.setFocusProxy(self.form)
