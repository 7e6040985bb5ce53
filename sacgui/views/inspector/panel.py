"""Shows the page that suits the selection."""

from collections.abc import Hashable
from functools import partial
from typing import Generic, TypeVar, cast

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QApplication, QLineEdit, QScrollArea, QWidget

from sacgui.model.errors import InputError
from sacgui.model.source.items import RuleItem
from sacgui.views.inspector.answer import AnswerPage
from sacgui.views.inspector.array import ArrayPage
from sacgui.views.inspector.constraint import ConstraintPage
from sacgui.views.inspector.declared_page import DeclaredPage
from sacgui.views.inspector.group import GroupPage
from sacgui.views.inspector.kept_text import KeptText
from sacgui.views.inspector.objective import ObjectivePage
from sacgui.views.inspector.overview import OverviewPage
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.inspector.parameter import ParameterPage
from sacgui.views.inspector.rule import RulePage
from sacgui.views.inspector.undo_keys import UndoKeys
from sacgui.views.inspector.value import ValuePage
from sacgui.views.inspector.variables import VariablesPage
from sacgui.views.search.conflict import ConflictBox
from sacgui.views.widgets.controls import column, frame, label, shortened
from sacgui.workspace.display.selection import Draft, Selected
from sacgui.workspace.workspace import Workspace

_TALLEST_CONFLICT = 420
_DRAFT_PAGES: dict[Draft, type[Page]] = {
    Draft.CONSTRAINT: ConstraintPage,
    Draft.OBJECTIVE: ObjectivePage,
    Draft.RULE: RulePage,
    Draft.ARRAY: ArrayPage,
    Draft.PARAMETER: ParameterPage,
}

P = TypeVar("P", bound=Page)


class _LazyPage(Generic[P]):
    """An attribute of the inspector that makes its page on first use."""

    def __init__(self, kind: type[P]) -> None:
        self._kind = kind

    def __get__(self, inspector: "Inspector", owner: object = None) -> P:
        return inspector.page_of(self._kind)


class Inspector(QScrollArea):
    overview, answer = _LazyPage(OverviewPage), _LazyPage(AnswerPage)
    variables, value = _LazyPage(VariablesPage), _LazyPage(ValuePage)
    constraint, group = _LazyPage(ConstraintPage), _LazyPage(GroupPage)
    rule, objective = _LazyPage(RulePage), _LazyPage(ObjectivePage)
    array, parameter = _LazyPage(ArrayPage), _LazyPage(ParameterPage)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._pages: dict[type[Page], Page] = {}
        self._kept: dict[tuple[Page, Hashable], KeptText] = {}
        self._revision, self._selected = -1, Selected()
        self.conflict = ConflictBox(workspace)
        content = QWidget()
        self.live = label(role="strong", wrap=True)
        self._live_box = frame("strip", column(self.live, margin=(MARGIN, 7)))
        self._live_box.hide()
        self._layout = column(self._live_box, self.conflict)
        content.setLayout(self._layout)
        self.page: Page = self.overview
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setMinimumWidth(self.fontMetrics().horizontalAdvance("n") * 33)
        UndoKeys(self)
        # The composer speaks after every change of the network or of the selection.
        workspace.composer.changed.connect(self._follow)
        workspace.document.state_changed.connect(self.overview.load)
        workspace.document.opened.connect(self._kept.clear)
        workspace.live.changed.connect(self._show_live)
        self._follow()

    def page_of(self, kind: type[P]) -> P:
        if kind not in self._pages:
            self._pages[kind] = page = kind(self._workspace)
            page.hide()
            self._layout.addWidget(page, 1)
        return cast(P, self._pages[kind])

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.conflict.fit_in(min(self.height(), _TALLEST_CONFLICT))

    def focus_editor(self) -> None:
        self.page.setFocus(Qt.FocusReason.ShortcutFocusReason)
        if isinstance(line := self.page.focusProxy(), QLineEdit):
            line.selectAll()
        elif isinstance(self.page, ParameterPage):
            self.page.value.selectAll()

    def finish_typing(self) -> None:
        """Apply what has been typed and not yet confirmed."""
        focused = QApplication.focusWidget()
        if focused is not None and self.isAncestorOf(focused):
            focused.clearFocus()
            if focused.isVisible():
                focused.setFocus()

    def _show_live(self) -> None:
        sentence = self._workspace.live.sentence()
        self.live.setText(f"Live: {sentence}")
        self._live_box.setVisible(bool(sentence))

    def _follow(self) -> None:
        now = self._workspace.document.revision, self._workspace.selection.state
        asking = self._workspace.composer.questions.unselected
        if now != (self._revision, self._selected) or asking != isinstance(self.page, AnswerPage):
            page, subject, selected = self.page, self.page.subject, self._selected
            self._revision, self._selected = now
            kept = None if page.stating else KeptText.taken_from(page)
            if kept:
                self._kept[page, subject] = kept
            self._load(self._suitable_page())
            if kept and (page, subject) in self._kept:
                self._say_kept(kept, selected)
        self.page.refresh()

    def _load(self, page: Page) -> None:
        self.page, page.subject = page, page.subject_selected()
        page.load()
        for each in sorted(self._pages.values(), key=lambda each: each is page):
            each.setVisible(each is page)
        if kept := self._kept.pop((page, page.subject), None):
            kept.put_back(page)
            if isinstance(page, VariablesPage | DeclaredPage):  # Others check their text.
                page.show_problem(InputError(kept.cause) if kept.cause else None)

    def _say_kept(self, kept: KeptText, selected: Selected) -> None:
        text = shortened(" ".join(max(kept.texts.values(), key=len).split()), 60)
        cause = f": {kept.cause.rstrip('.')}" if kept.cause else ""
        why = f"“{text}” was not applied{cause}. The text has been kept."
        self._workspace.editor.text_kept.emit(why, partial(self._return_to, selected))

    def _return_to(self, selected: Selected) -> None:
        self._workspace.selection.select(selected)
        self._workspace.editor.form_wanted.emit()

    def _suitable_page(self) -> Page:
        selection = self._workspace.selection
        if self._workspace.composer.questions.unselected:
            return self.answer
        if selection.value >= 0:
            return self.value
        network = self._workspace.composer.network
        if selection.draft:
            return self.page_of(_DRAFT_PAGES[selection.draft])
        if selection.declared:
            return self.parameter if selection.declared in network.parameters else self.array
        if selection.on_objective:
            return self.objective
        if selection.item is not None:
            item = network.current_source.place(selection.item).item
            return self.rule if isinstance(item, RuleItem) else self.group
        if selection.constraint >= 0:
            return self.constraint
        return self.variables if selection.variables else self.overview
