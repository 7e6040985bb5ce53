"""Edits a rule, or takes the statement of a new one, and shows what it makes."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem

from sacgui.engine.runtime.result import count
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network
from sacgui.model.rules.frames import RuleError
from sacgui.model.slips.rules import TypedRule
from sacgui.model.slips.typed import SlipError
from sacgui.model.source.items import RuleItem
from sacgui.model.source.rule_edits import Preview, preview
from sacgui.views.forms.fields import check_box
from sacgui.views.inspector.page import MARGIN
from sacgui.views.inspector.typed_page import TypedPage
from sacgui.views.widgets.controls import (
    button,
    column,
    described,
    label,
    named,
    row,
    shortened,
    show_text,
    tooltip,
)
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.edits import LabelItem
from sacgui.workspace.editing.patterns import Pattern, rule_patterns
from sacgui.workspace.editing.rule_edits import AddRule, ChangeRule
from sacgui.workspace.editing.typing_help import read_as_meant, with_loops
from sacgui.workspace.workspace import Workspace

LISTED = 4
_HELP = (
    "A rule is one line that states many constraints. Write a constraint, then “for” and a range "
    "for each index. “where” leaves some out. x[] is a whole array, and x[i][] is a row."
)
_NO_DATA = "\n\nRules for a schedule are offered once its durations are a parameter."


class RulePage(TypedPage):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, "The rule")
        self.editor.setPlaceholderText("x[i] < x[j] for i in 0..7, j in 0..7 where i < j")
        self._heading = label(role="heading")
        self.in_force = check_box("In force", "Untick it to leave it out of runs, with no edit")
        self.in_force.clicked.connect(self._switch)
        self.name = described(QLineEdit(), "What its constraints are called. {i} is an index.")
        self.name.setPlaceholderText("optional, such as row {i}")
        self.name.textEdited.connect(self.check)
        self.name.returnPressed.connect(self.apply)
        self.name.editingFinished.connect(self._leave_name)
        fields = QFormLayout()
        fields.addRow("Name", self.name)
        self.total = label(role="strong", wrap=True)
        self.members = named(QListWidget(), "The first constraints")
        self.members.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.members.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.members.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.members.itemClicked.connect(self._light_one)
        self._listed: Sequence[Constraint] = ()
        self._remark, self._help = label(role="muted", wrap=True), label(_HELP, "muted", wrap=True)
        editor = workspace.editor
        self.add = button("Add", self.apply, "Add this rule (Enter)", role="primary")
        self._apply = button("Apply", self.apply, "Use this text (Enter)", role="primary")
        self._apply.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._cancel = self.cancel_button()
        self._another = button("Another rule", editor.start_rule, "Add a rule", glyph="plus")
        self._delete = button("Delete", editor.delete, "Delete the rule", glyph="trash")
        buttons = row(self.add, self._cancel, self._apply, self._another, self._delete)
        top = (row(self._heading, None, self.in_force), self.editor, self.editor.help)
        checks = (self.problem, self.offers, self.patterns, self.total, self.members, self._remark)
        self.setLayout(
            column(*top, *checks, fields, buttons, self._help, None, margin=MARGIN, spacing=8)
        )
        editor.rule_offered.connect(self.editor.type_text)

    @property
    def _rule(self) -> RuleItem | None:
        places = self.network.current_source.places
        found = places[self.item].item if self.item in places else None
        return found if isinstance(found, RuleItem) else None

    @property
    def _old_text(self) -> str:
        return self._rule.rule.text if self._rule else ""

    def load(self) -> None:
        if self.stating:
            return
        self.item = self.workspace.selection.item
        rule = self._rule
        self._heading.setText("Rule" if rule else "New rule")
        for each in (self.add, self._cancel, self._help):
            each.setVisible(rule is None)
        data = any(isinstance(value, tuple) for value in self.network.parameters.values())
        self._help.setText(_HELP if data or self.network.constraints else _HELP + _NO_DATA)
        self._delete.setVisible(rule is not None)
        self.in_force.setVisible(bool(rule and rule.members))
        self.name.setText(rule.group.note if rule else "")
        self.offer_patterns([] if rule else rule_patterns(self.network))
        self.show_line(rule.rule.text if rule else "")

    def refresh(self) -> None:
        off = self.workspace.switches.in_force.off
        self.in_force.setChecked(
            not off or not off.issuperset(self.workspace.selection.constraints)
        )

    def check(self) -> None:
        changed = self.item is not None and self.editor.document().isModified()
        self._apply.setVisible(changed)
        self._another.setVisible(self.item is not None and not changed)
        super().check()

    def take_pattern(self, pattern: Pattern) -> None:
        if not self.name.isModified():
            self.name.setText(pattern.name)
        super().take_pattern(pattern)

    def checker(self) -> Callable[[], Callable[[], object]]:
        network, text, name = self.network, self.text, self.name.text().strip()
        old = self._old_text
        return lambda: partial(self._show_preview, _previewed(network, text, name, old))

    def show_unchanged(self) -> None:
        rule = None if self.editor.document().isModified() else self._rule
        if rule is None:
            self._list(None)
        else:
            first = rule.members[:LISTED]
            labels = [rule.label(i) for i in range(len(first))]
            self._list(Preview(len(rule.members), list(first), labels, _exceptions(rule)))
        if self.is_current():
            self.workspace.selection.preview(None)

    def edit(self) -> Edit:
        text, name = self.text.strip(), self.name.text().strip()
        if self.item is not None and not self.editor.document().isModified():
            return LabelItem(self.item, "note", name)
        _previewed(self.network, self.text, name, self._old_text)  # Its errors come with offers.
        return AddRule(text, name) if self.item is None else ChangeRule(self.item, text, name)

    def _show_preview(self, made: Preview) -> None:
        self._list(made)
        self.workspace.selection.preview({n: None for c in made.constraints for n in c.scope})

    def _list(self, made: Preview | None) -> None:
        self._listed = made.constraints if made else ()
        more = f", of which the first {LISTED} are" * bool(made and made.total > LISTED)
        total = count(made.total, "constraint") + more + ":" * bool(made.total) if made else ""
        show_text(self.total, total)
        show_text(self._remark, " ".join(made.notices) if made else "")
        self.members.clear()
        for constraint, name in zip(self._listed, made.labels if made else (), strict=False):
            text = shortened(constraint_text(constraint), 200)
            item = QListWidgetItem(f"{name}\n{text}" if name else text, self.members)
            item.setToolTip(tooltip(f"{text}\nClick to light its variables alone."))
        rows = sum(map(self.members.sizeHintForRow, range(self.members.count())))
        self.members.setFixedHeight(rows + 2 * self.members.frameWidth() + 2)
        self.members.setVisible(bool(self._listed))

    def _light_one(self, item: QListWidgetItem) -> None:
        self.workspace.selection.preview(self._listed[self.members.row(item)].scope)

    def _leave_name(self) -> None:
        if self.item is not None and self.name.isModified() and not self.isHidden():
            self.apply()

    def _switch(self, on: bool) -> None:
        self.workspace.switches.switch(self.workspace.selection.constraints, on)


def _previewed(network: Network, text: str, name: str, old: str) -> Preview:
    """What the `old` text had is never refused as a slip."""
    typed = TypedRule(network.declarations, name)
    typed.tolerate(old)
    try:
        return read_as_meant(typed, text, partial(preview, network, text, name, most=LISTED))
    except RuleError as error:
        if offers := with_loops(network, text):
            word = text[error.position : error.end]
            cause = f"{word} is unknown. If it is an index, “for” must give it a range"
            raise SlipError(cause, error.position, error.end, offers) from None
        raise


def _exceptions(rule: RuleItem) -> tuple[str, ...]:
    parts = ((rule.changed, "changed"), (rule.removed, "deleted"))
    said = " and ".join(f"{how} {number:,}" for number, how in parts if number)
    again = "Changing the rule's text brings back what it gives."
    return (f"You have {said} of its constraints. {again}",) if said else ()
