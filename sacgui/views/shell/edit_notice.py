"""Says what an edit took with it, or that refused text has been kept."""

from collections.abc import Callable
from functools import partial

from sacgui.views.widgets.banner import Banner
from sacgui.workspace.editing.document import Edit
from sacgui.workspace.workspace import Workspace


class EditNotice(Banner):
    """It goes at the next edit, so its Undo can only undo the edit that it speaks of."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace, document = workspace, workspace.document
        for signal in (document.opened, document.history.indexChanged):
            signal.connect(self.hide)
        document.edited.connect(self._report)
        workspace.editor.text_kept.connect(self._offer_text)

    def _report(self, edit: Edit) -> None:
        if edit.report:
            choices: dict[str, Callable[[], object]] = {}
            if edit.alternative:
                title, other = edit.alternative
                choices[title] = partial(self._instead, other)
            self.show_notice(
                edit.report, {**choices, "Undo": self._workspace.document.history.undo}
            )

    def _instead(self, edit: Edit) -> None:
        self._workspace.document.history.undo()
        self._workspace.edit(edit)

    def _offer_text(self, why: str, show_again: Callable[[], object]) -> None:
        self.show_notice(why, {"Mend it": show_again})
