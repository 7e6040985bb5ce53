"""Says that another program has changed or deleted the open file, and offers what to do."""

from sacgui.views.menus.file import FileMenu
from sacgui.views.widgets.banner import Banner
from sacgui.workspace.files.watch import FileState
from sacgui.workspace.workspace import Workspace


class ReloadOffer(Banner):
    def __init__(self, workspace: Workspace, menu: FileMenu) -> None:
        super().__init__()
        self._document, self._watch, self._menu = workspace.document, workspace.storage.watch, menu
        self._watch.changed.connect(self._follow)

    def _follow(self) -> None:
        file, state = self._watch.file, self._watch.state
        save_as = {"Save as…": self._menu.save_as.trigger}
        if file is None or state is FileState.UNCHANGED:
            self.hide()
        elif state is FileState.DELETED:
            text = f"{file.path.name} has been deleted or moved. Save the network to keep it."
            self.show_notice(text, save_as)
        else:
            text = f"Another program has changed {file.path.name}."
            choices = {"Reload": self._menu.reload.trigger}
            if self._document.modified:
                text += " Reload replaces your unsaved edits, and Undo brings them back."
                choices |= save_as
            self.show_notice(text, choices)
