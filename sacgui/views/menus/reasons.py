"""Asks for hints and for the reason of a failure, and goes through a reason's steps."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtWidgets import QWidget

from sacgui.engine.catalogue.options import Options
from sacgui.model.errors import SacguiError
from sacgui.views.menus.base import Menu
from sacgui.views.shell.docks import INSPECTOR
from sacgui.views.shell.workbench import Workbench
from sacgui.workspace.running.execution import Request
from sacgui.workspace.running.questions import Subject
from sacgui.workspace.workspace import Workspace


class ReasonsMenu(Menu):
    def __init__(
        self, parent: QWidget, workspace: Workspace, bench: Workbench, chosen: Callable[[], Request]
    ) -> None:
        super().__init__("Hi&nts and reasons", parent)
        self._workspace, self._bench, self._chosen = workspace, bench, chosen
        self._questions = questions = workspace.composer.questions
        self.menuAction().setToolTip("The easiest deduction, and why something fails")
        self.hint = self.add(
            "&Hint",
            self._hint,
            "The easiest deduction from here: where to look, what follows, then why",
            "F3",
            "lightbulb",
        )
        self.apply = self.add(
            "&Apply the hint", questions.apply_hint, "Remove its values, and go on", "Ctrl+F3"
        )
        self.why = self.add(
            "&Why it fails",
            self._why,
            "Show, step by step, how a domain became empty here",
            "Shift+F3",
            "question",
        )
        self.why.setIconText("Why?")
        self.addSeparator()
        self.next = self.add("&Next step", questions.forward, "Go on in the reason", "Ctrl+Down")
        self.previous = self.add(
            "&Previous step", questions.backward, "Go back in the reason", "Ctrl+Up"
        )
        workspace.composer.changed.connect(self._enable)
        bench.panel_changed.connect(self._enable)
        self._enable()

    def hint_algorithm(self) -> tuple[str, Options]:
        """The chosen algorithm, or SAC if that is a solver. Raises InputError for a wrong option.

        A hint is about the constraints on show, so it takes no bound.
        """
        request = self._chosen()
        if request.search:
            return "sac", Options()
        return request.name, replace(request.options, bound=None)

    def _hint(self) -> None:
        self._workspace.finish_typing.emit()
        try:
            algorithm = self.hint_algorithm()
        except SacguiError as error:
            self._workspace.failed.emit(error)
            return
        self._show()
        questions = self._questions
        if questions.current.subject is Subject.HINT and questions.hinted_with == algorithm:
            questions.tell_more()
        else:
            self._workspace.composer.ask_hint(*algorithm)

    def _why(self) -> None:
        self._show()
        self._workspace.composer.ask_why_it_fails()

    def _show(self) -> None:
        self._bench.show_view(self._bench.last_view)
        self._bench.last_view.setFocus()
        if not self._bench.presenting:
            self._bench.docks.show(INSPECTOR)

    def _enable(self) -> None:
        composer, question = self._workspace.composer, self._questions.current
        here = self._bench.job_panel() is None
        self.hint.setEnabled(here and composer.what_if.board is not None)
        self.apply.setEnabled(here and question.hint is not None)
        self.why.setEnabled(here and composer.failed)
        for action in (self.next, self.previous):
            action.setEnabled(here and question.reason is not None)
