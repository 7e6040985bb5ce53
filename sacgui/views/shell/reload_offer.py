"""Says that another program has changed or deleted the open file, and offers what to do."""

from collections.abc import Callable
from functools import partial

from sacgui.engine.explain.steps import in_words
from sacgui.views.menus.file import FileMenu
from sacgui.views.widgets.banner import Banner
from sacgui.workspace.files.watch import FileState
from sacgui.workspace.running.head_start import AFRESH
from sacgui.workspace.workspace import Workspace


class ReloadOffer(Banner):
    def __init__(self, workspace: Workspace, menu: FileMenu) -> None:
        super().__init__()
        self._workspace, self._watch, self._menu = workspace, workspace.storage.watch, menu
        self._watch.changed.connect(self._follow)
        workspace.execution.started.connect(self._offer_the_run)

    def _offer_the_run(self) -> None:
        if self.text():
            self._follow()

    def _follow(self) -> None:
        workspace, file, state = self._workspace, self._watch.file, self._watch.state
        save_as = {"Save as…": self._menu.save_as.trigger}
        if file is None or state is FileState.UNCHANGED:
            self.hide()
        elif state is FileState.DELETED:
            text = f"{file.path.name} has been deleted or moved. Save the network to keep it."
            self.show_notice(text, save_as)
        else:
            names = in_words([path.name for path in self._watch.changed_files])
            text = f"Another program has changed {names}."
            text += f" Reloading runs the Python code in {file.path.name}." * file.is_program
            reload = partial(self._reload, file.is_program)
            choices: dict[str, Callable[[], object]] = {"Reload": reload}
            if workspace.execution.trace is not None and not workspace.live.on:
                again = partial(workspace.start, workspace.execution.request, None, AFRESH)
                choices["Reload and run again"] = partial(reload, again)
            if workspace.document.modified:
                text += " Reload replaces your unsaved edits, and Undo brings them back."
                choices |= save_as
            self.show_notice(text, choices)

    def _reload(self, run_code: bool, then: Callable[[], object] = lambda: None) -> None:
        """`run_code` is true only if the offer said that code would be run."""
        self._workspace.finish_typing.emit()
        self._workspace.storage.reload(then, run_code=run_code)
