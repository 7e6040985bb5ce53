"""A ready relation between two variables."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent, QWheelEvent
from PySide6.QtWidgets import QComboBox, QSpinBox

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Term, call
from sacgui.model.network import Network
from sacgui.views.inspector.forms.base import Context, Form, is_unstated
from sacgui.views.inspector.forms.choice_box import ChoiceBox
from sacgui.views.widgets.controls import button, column, row

_RELATIONS: dict[str, Callable[[str, str, int], Term]] = {
    "{0} ≠ {1}": lambda x, y, k: call("ne", x, y),
    "{0} = {1}": lambda x, y, k: call("eq", x, y),
    "{0} < {1}": lambda x, y, k: call("lt", x, y),
    "{0} ≤ {1}": lambda x, y, k: call("le", x, y),
    "{0} > {1}": lambda x, y, k: call("gt", x, y),
    "{0} ≥ {1}": lambda x, y, k: call("ge", x, y),
    "{0} + k = {1}": lambda x, y, k: call("eq", call("add", x, k), y),
    "{0} + k ≤ {1}": lambda x, y, k: call("le", call("add", x, k), y),
    "{0} + {1} = k": lambda x, y, k: call("eq", call("add", x, y), k),
    "|{0} − {1}| = k": lambda x, y, k: call("eq", call("dist", x, y), k),
    "|{0} − {1}| ≠ k": lambda x, y, k: call("ne", call("dist", x, y), k),
    "|{0} − {1}| > k": lambda x, y, k: call("gt", call("dist", x, y), k),
}
_PATTERNS = list(_RELATIONS)
_LARGEST_K = 10**9


def _recognised(constraint: Constraint) -> tuple[int, int] | None:
    """The relation's index and its k."""
    if isinstance(constraint, Intension) and len(constraint.scope) == 2:
        (x, y), k = constraint.scope, (*constraint.relation.constants, 1)[0]
        for index, build in enumerate(_RELATIONS.values()):
            if abs(k) <= _LARGEST_K and build(x, y, k) == constraint.expression:
                return index, k
    return None


class _Constant(QSpinBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class RelationForm(Form):
    """A new relation with a constant waits for that: Enter or Add states it."""

    title = "Ready relation"
    meaning = "Two variables differ, are equal, are in order, or are some distance apart."

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        self._scope = constraint.scope
        index, k = _recognised(constraint) or (-1, 1)
        self.relation = ChoiceBox(placeholderText="Choose a relation", maxVisibleItems=12)
        self.relation.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.relation.setToolTip("What must hold between the two variables")
        self.relation.addItems([pattern.format(*self._scope) for pattern in _PATTERNS])
        self.relation.setCurrentIndex(index)
        self.constant = _Constant(minimum=-_LARGEST_K, maximum=_LARGEST_K, value=k, prefix="k = ")
        self.constant.setKeyboardTracking(False)
        self.constant.setToolTip("The relation's constant")
        swap = button("Swap", self._swap, "Exchange the two variables", glyph="arrows-left-right")
        self.add = button("Add", self._state, "Add it with this k (Enter)", role="primary")
        top = row(self.relation, swap)
        below = row(self.constant, self.add)
        for line in (top, below):
            line.setStretch(0, 1)
        self.setLayout(column(top, below, self.problem, None))
        self._show_constant()
        self.relation.currentIndexChanged.connect(self._choose)
        self.constant.valueChanged.connect(self._apply)
        self.setFocusProxy(self.relation)

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        return len(constraint.scope) == 2

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return _recognised(constraint) is not None

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and not self.add.isHidden():
            self._state()
        else:
            super().keyPressEvent(event)

    def _show_constant(self) -> None:
        index = self.relation.currentIndex()
        needed = index >= 0 and "k" in _PATTERNS[index]
        self.constant.setVisible(needed)
        self.add.setVisible(needed and is_unstated(self.constraint) and not self.context.depth)

    def _choose(self) -> None:
        self._show_constant()
        if not self.add.isHidden():
            self.constant.setFocus()
            self.constant.selectAll()
        self._apply()

    def _swap(self) -> None:
        self._scope = self._scope[::-1]
        for index, pattern in enumerate(_PATTERNS):
            self.relation.setItemText(index, pattern.format(*self._scope))
        self._apply()

    def _apply(self) -> None:
        if self.add.isHidden():
            self._state()

    def _state(self) -> None:
        if self.relation.currentIndex() >= 0:
            (x, y), build = self._scope, _RELATIONS[_PATTERNS[self.relation.currentIndex()]]
            self.state(lambda: Intension.of(build(x, y, self.constant.value())))
            self._show_constant()
