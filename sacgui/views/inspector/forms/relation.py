"""A ready relation between two variables."""

from collections.abc import Callable

from PySide6.QtWidgets import QComboBox, QSpinBox

from sacgui.model.constraints import Constraint, Intension
from sacgui.model.expressions import Term, call
from sacgui.model.network import Network
from sacgui.views.inspector.forms.base import Context, Form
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


class RelationForm(Form):
    title = "Ready relation"
    meaning = "Two variables differ, are equal, are in order, or are some distance apart."

    def __init__(self, network: Network, constraint: Constraint, context: Context) -> None:
        super().__init__(network, constraint, context)
        self._scope = constraint.scope
        index, k = _recognised(constraint) or (-1, 1)
        self.relation = QComboBox(placeholderText="Choose a relation", maxVisibleItems=12)
        self.relation.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.relation.setToolTip("What must hold between the two variables")
        self.relation.addItems([pattern.format(*self._scope) for pattern in _PATTERNS])
        self.relation.setCurrentIndex(index)
        self.constant = QSpinBox(minimum=-_LARGEST_K, maximum=_LARGEST_K, value=k, prefix="k = ")
        self.constant.setKeyboardTracking(False)
        self.constant.setToolTip("The relation's constant")
        swap = button("Swap", self._swap, "Exchange the two variables", glyph="arrows-left-right")
        top = row(self.relation, swap)
        top.setStretch(0, 1)
        self.setLayout(column(top, self.constant, self.problem, None))
        self._show_constant()
        self.relation.currentIndexChanged.connect(self._apply)
        self.constant.valueChanged.connect(self._apply)
        self.setFocusProxy(self.relation)

    @staticmethod
    def offered(network: Network, constraint: Constraint) -> bool:
        return len(constraint.scope) == 2

    @staticmethod
    def natural(network: Network, constraint: Constraint) -> bool:
        return _recognised(constraint) is not None

    def _show_constant(self) -> None:
        index = self.relation.currentIndex()
        self.constant.setVisible(index >= 0 and "k" in _PATTERNS[index])

    def _swap(self) -> None:
        self._scope = self._scope[::-1]
        for index, pattern in enumerate(_PATTERNS):
            self.relation.setItemText(index, pattern.format(*self._scope))
        self._apply()

    def _apply(self) -> None:
        self._show_constant()
        if self.relation.currentIndex() >= 0:
            (x, y), build = self._scope, _RELATIONS[_PATTERNS[self.relation.currentIndex()]]
            self.state(lambda: Intension.of(build(x, y, self.constant.value())))
