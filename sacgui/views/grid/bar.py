"""The offers under a view: a constraint for the selected cells, its repetitions, or an array."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QLineEdit, QMenu, QPushButton, QSizePolicy, QWidget

from sacgui.engine.runtime.result import count
from sacgui.model.network import Array
from sacgui.model.notation import infix
from sacgui.model.source.array_edits import gatherable
from sacgui.model.source.axes import cells_text
from sacgui.model.source.repetition import Repetition, repetitions
from sacgui.model.titles import place
from sacgui.views.grid.view import GridView
from sacgui.views.widgets.controls import button, clear, described, label, row, shortened
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.editing.cell_edits import GatherArray
from sacgui.workspace.editing.rule_edits import ChangeRule

_RELATIONS = ("!=", "=", "<", "<=", ">", ">=")
_ON_ANY = (
    ("All different", "allDifferent({})", "No two of them are equal"),
    ("All equal", "allEqual({})", "They all take the same value"),
)
_ON_NUMBERS = (("Increasing", "ordered({}, <)", "Each is less than the next"),)


class OfferBar(QWidget):
    """It stands in the footer, in place of the hint, while it has something to offer."""

    changed = Signal(bool)
    """Whether there is an offer."""

    def __init__(self, grid: GridView) -> None:
        super().__init__()
        self._grid, self._workspace = grid, grid.workspace
        self._on_grid = False
        self._repetitions: dict[QObject, Repetition] = {}
        self._suggested: Repetition | None = None
        """Lit while the pointer is on no offer."""
        self._new_item, self._arrays = -1, list[Array]()
        self._shown_for: object = None
        self._offers: list[QPushButton] = []
        self._others: QPushButton | None = None
        """Lists the offers for which there is no room."""
        self._row = row(spacing=4)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        document = self._workspace.document
        document.settled.connect(self._follow_edit)
        self._workspace.selection.changed.connect(self._follow)

    def show_for_grid(self, on_grid: bool) -> None:
        """Only the offer of an array is made under the other views."""
        self._on_grid = on_grid
        self._follow()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Enter, QEvent.Type.FocusIn):
            self._light(self._repetitions.get(watched))
        elif event.type() in (QEvent.Type.Leave, QEvent.Type.FocusOut):
            self._light(self._suggested)
        return False

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        if self._others is None:
            return
        for offer in self._offers:
            offer.show()
        self._others.hide()
        for offer in reversed(self._offers):
            if self._row.sizeHint().width() <= self.width():
                break
            offer.hide()
            self._others.show()

    def _list_others(self) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for offer in filter(QWidget.isHidden, self._offers):
            menu.addAction(offer.text(), offer.click)
        assert self._others is not None
        menu.popup(self._others.mapToGlobal(self._others.rect().bottomLeft()))

    def _follow_edit(self) -> None:
        change = self._workspace.document.change
        self._arrays = gatherable(change.after)
        added = change.same_source and len(change.after.constraints) > len(
            change.before.constraints
        )
        self._new_item = change.after.current_source.next_id - 1 if added else -1
        self._follow()

    def _follow(self) -> None:
        selection = self._workspace.selection
        busy = selection.picking.active or selection.draft is not None
        state = selection.state, busy, self._on_grid, self._workspace.document.revision
        if state == self._shown_for:
            return
        self._shown_for, self._repetitions, self._suggested = state, {}, None
        parts: list[QWidget] = []
        if self._on_grid and not busy and selection.constraint >= 0:
            parts = self._repeating(selection.constraint)
        elif self._on_grid and not busy and selection.variables[1:] and not selection.on_objective:
            parts = self._constraining(selection.variables)
        self._fill(parts or ([] if busy else self._gathering()))

    def _fill(self, parts: Sequence[QWidget]) -> None:
        if self.isAncestorOf(self.window().focusWidget() or self.window()):
            self._grid.setFocus()
        self._others = None  # Nothing is fitted until every part is in the row.
        clear(self._row)
        others = _offer("…", self._list_others, "The other offers") if parts else None
        for part in filter(None, (*parts, others)):
            self._row.addWidget(part, alignment=Qt.AlignmentFlag.AlignVCenter)
            part.show()
        self._row.addStretch(1)
        self._offers = [part for part in parts if isinstance(part, QPushButton)]
        self._others = others
        self._fit()
        self._light(self._suggested)
        self.changed.emit(bool(parts))

    def _light(self, repetition: Repetition | None) -> None:
        members = repetition.members.constraints if repetition else []
        self._grid.outline_members([member.scope for member in members])

    def _constraining(self, names: tuple[str, ...]) -> list[QWidget]:
        network, editor = self._workspace.composer.network, self._workspace.editor
        numbers = not any(network.domain(name).symbols for name in names)
        parts: list[QWidget] = [label(f"{len(names):,} cells:", "muted")]
        if len(names) == 2:
            for sign in _RELATIONS if numbers else _RELATIONS[:2]:
                text = f" {sign} ".join(map(infix, names))
                title = typeset(f" {sign} ")
                parts.append(_offer(title, partial(editor.add_rule, text), typeset(text)))
        else:
            for title, form, tip in _ON_ANY + _ON_NUMBERS * numbers:
                parts.append(_offer(title, partial(self._state, form), tip))
        if numbers:
            parts.append(_offer("Sum…", self._ask_for_sum, "Say what they add up to"))
        more = partial(editor.start_constraint, names)
        return [*parts, _offer("More…", more, "Choose among all the kinds of constraint")]

    def _state(self, form: str, after: str = "") -> None:
        """`form` has `{}` in the place of the cells. Only for an order does their order matter."""
        network, names = self._workspace.composer.network, self._workspace.selection.variables
        if not form.startswith("ordered"):
            names = tuple(sorted(names, key=network.index.__getitem__))
        self._workspace.editor.add_rule(form.format(cells_text(network, names)) + after)

    def _ask_for_sum(self) -> None:
        network, names = self._workspace.composer.network, self._workspace.selection.variables
        field = described(QLineEdit(), "A number, or a condition such as <= 3")
        field.setPlaceholderText("10, or <= n")
        field.setMaximumWidth(160)

        def state() -> None:
            if text := field.text().strip():
                compared = text.startswith(("=", "<", ">", "!", "≠", "≤", "≥", "in ", "not"))
                self._state("sum({})", f" {text}" if compared else f" = {text}")

        def cancel() -> None:
            self._fill(self._constraining(names))

        field.returnPressed.connect(state)
        cells = shortened(place(network, names) or f"these {len(names):,} cells", 36)
        add, back = _offer("Add", state, "Add it (Enter)"), _offer("Cancel", cancel, "Add nothing")
        self._fill([label(f"The sum of {cells} is", "muted"), field, add, back])
        field.setFocus()

    def _repeating(self, constraint: int) -> list[QWidget]:
        network = self._workspace.composer.network
        item = network.current_source.owner(constraint)[0]
        for each in repetitions(network, item):
            tip = f"{count(each.members.total, 'constraint')}: {shortened(each.text, 300)}"
            edit = partial(self._repeat, item.id, each)
            offer = _offer(f"{each.title} ({each.members.total:,})", edit, tip)
            offer.installEventFilter(self)
            self._repetitions[offer] = each
        if item.id == self._new_item:
            self._suggested = next(iter(self._repetitions.values()), None)
        offers = [offer for offer in self._repetitions if isinstance(offer, QWidget)]
        return [label("The same for", "strong"), *offers] if offers else []

    def _repeat(self, item: int, repetition: Repetition) -> None:
        if self._workspace.edit(ChangeRule(item, repetition.text, repetition.name)):
            self._workspace.selection.select_item(item)

    def _gathering(self) -> list[QWidget]:
        if not self._arrays:
            return []
        array = self._arrays[0]
        title = f"Make them the array {array.name}" + "".join(f"[{n}]" for n in array.shape)
        text = f"Some variables are named like cells of {shortened(array.name, 16)}."

        def gather() -> None:
            self._workspace.edit(GatherArray(array.name))

        return [label(text, "muted"), _offer(title, gather, "Grid then draws them in their places")]


def _offer(text: str, slot: Callable[[], object], tip: str) -> QPushButton:
    """A click leaves the focus in the view."""
    offer = button(text, slot, tip, role="chip")
    offer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return offer
