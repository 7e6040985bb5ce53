"""What the pages of a rule and of an objective share: one text, checked as it is typed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.model.parsing import ParseError
from sacgui.views.inspector.offers import Offers
from sacgui.views.inspector.page import Page
from sacgui.views.inspector.rule_editor import RuleEditor
from sacgui.views.widgets.card import Card
from sacgui.views.widgets.controls import clear, column, label, set_role, show_text
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.editing.patterns import Pattern
from sacgui.workspace.editing.typing_help import fault_text
from sacgui.workspace.worker import Worker
from sacgui.workspace.workspace import Workspace


class TypedPage(Page):
    """A new item waits for Enter. One that is in the network also changes when the focus leaves."""

    def __init__(self, workspace: Workspace, name: str) -> None:
        super().__init__(workspace)
        self.item: int | None = None
        """None while it has yet to be stated."""
        self.editor = RuleEditor(name, lambda: self.network)
        self.offers = Offers(self, self._take_offer)
        self.worker = Worker(workspace)
        self._checked_revision = -1
        self._cards = column(spacing=4)
        self.patterns = QWidget()
        self.patterns.setLayout(column(label("Or start from one of these:", "muted"), self._cards))
        self.setFocusProxy(self.editor)
        self.editor.textChanged.connect(self.check)
        self.editor.entered.connect(self.apply)
        self.editor.finished.connect(self._leave)
        for signal in (workspace.document.changed, workspace.selection.changed):
            signal.connect(self._drop_outdated_check)

    @property
    def network(self) -> Network:
        return self.workspace.composer.network

    @property
    def text(self) -> str:
        return self.editor.toPlainText()

    def checker(self) -> Callable[[], Callable[[], object]]:
        """Work for the thread. It raises SacguiError, or returns what shows its result."""
        raise NotImplementedError

    def show_unchanged(self) -> None:
        """Show what the item holds, or nothing for an empty text."""
        raise NotImplementedError

    def edit(self) -> Edit:
        raise NotImplementedError

    def take_pattern(self, pattern: Pattern) -> None:
        self.editor.type_text(pattern.text)

    def offer_patterns(self, patterns: list[Pattern]) -> None:
        clear(self._cards)
        for pattern in patterns:
            card = Card(pattern.title, "", pattern.text, compact=True)
            card.clicked.connect(partial(lambda p, _=False: self.take_pattern(p), pattern))
            self._cards.addWidget(card)

    def show_line(self, text: str) -> None:
        self.editor.blockSignals(True)
        self.editor.show_text(text)
        self.editor.blockSignals(False)
        self.editor.forget_help()
        self.check()

    def check(self) -> None:
        """Off the main thread, as a large rule can take a second to refuse."""
        self.worker.cancel()
        self.offers.expire()
        self.patterns.setVisible(self._cards.count() > 0 and not self.text.strip())
        if not self.text.strip() or not self.editor.document().isModified():
            self.show_problem(None)
            self.show_unchanged()
            return
        work = self.checker()

        def checked(_: object) -> Callable[[], object]:
            try:
                return work()
            except SacguiError as error:
                return partial(self._show_unfinished, error)

        self._checked_revision = self.workspace.document.revision
        self.worker.start(checked, self._show_checked)

    def apply(self) -> None:
        if not self.is_current() or (self.item is None and not self.text.strip()):
            return
        self.worker.cancel()
        new = self.network.current_source.next_id if self.item is None else None
        with self.form_stays():
            if not self.attempt(self.edit):
                self.show_unchanged()
                return
        self.forget_typing()
        if new is not None:
            self.workspace.selection.select_item(new)
        elif self.isVisible():
            self.load()

    def show_problem(self, error: SacguiError | None) -> None:
        set_role(self.problem, "problem")
        show_text(self.problem, fault_text(error) if error else "")
        self.editor.mark(error)
        self.offers.show_for(error)

    def _show_checked(self, show: Callable[[], object]) -> None:
        self.show_problem(None)
        show()

    def _show_unfinished(self, error: SacguiError) -> None:
        """A text that merely stops early is not called wrong while it is being typed."""
        self.show_unchanged()
        self.show_problem(error)
        if not isinstance(error, ParseError):
            return
        if self.editor.completions and self.editor.is_at_cursor(error):
            self.show_problem(None)
        elif error.position >= len(self.text.rstrip()):
            set_role(self.problem, "muted")
            self.editor.mark(None)

    def _drop_outdated_check(self) -> None:
        edited = self._checked_revision != self.workspace.document.revision
        if self.worker.busy and (edited or not self.is_current()):
            self.worker.cancel()

    def _leave(self) -> None:
        if self.item is not None and self.editor.document().isModified() and not self.isHidden():
            self.apply()

    def _take_offer(self, text: str) -> None:
        self.editor.type_text(text)
