"""Undo, and the edits that act on the selection."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from sacgui.views.menus.base import Menu
from sacgui.views.shell.workbench import Workbench
from sacgui.workspace.running.live import LEVELS, TIP
from sacgui.workspace.workspace import Workspace

Keys = QKeySequence.StandardKey


class EditMenu(Menu):
    def __init__(self, window: QWidget, workspace: Workspace, bench: Workbench) -> None:
        super().__init__("&Edit", window)
        self._workspace, self._bench = workspace, bench
        history, editor, selection = (
            workspace.document.history,
            workspace.editor,
            workspace.selection,
        )
        self.undo = self.add(
            "&Undo", history.undo, "Undo the last edit", Keys.Undo, "arrow-u-up-left"
        )
        self.redo = self.add(
            "&Redo", history.redo, "Redo the edit", "Ctrl+Shift+Z", "arrow-u-up-right"
        )
        self.redo.setShortcuts([self.redo.shortcut(), QKeySequence("Ctrl+Y")])
        self.addSeparator()
        self.add_parameter = self.add(
            "Add a para&meter",
            editor.start_parameter,
            "Add a number, a list or a matrix that arrays and rules can use",
            "Ctrl+Shift+P",
        )
        self.add_array = self.add(
            "Add an arra&y",
            editor.start_array,
            "Add a row or a table of variables",
            "Ctrl+Shift+A",
            "grid-four",
        )
        self.add_variable = self.add(
            "Add a &variable",
            self._add_variable,
            "Add a variable to the canvas",
            "Ctrl+Shift+V",
            "plus-circle",
        )
        self.add_rule = self.add(
            "Add a rul&e",
            editor.start_rule,
            "State many constraints in one line",
            "Ctrl+R",
            "list-plus",
        )
        self.add_constraint = self.add(
            "Add a &constraint",
            lambda: editor.start_constraint(selection.variables),
            "State a new constraint, on the selected variables if there are some",
            "Ctrl+K",
            "link",
        )
        self.add_objective = self.add(
            "Add an &objective",
            editor.start_objective,
            "Say what to minimise or maximise",
            "Ctrl+Shift+M",
        )
        self.addSeparator()
        live = workspace.live
        self.live = self.add("L&ive", lambda: live.switch(not live.on), TIP, "Ctrl+Shift+L")
        self.live.setCheckable(True)
        levels = self.add_submenu("Live &with", "What Live runs")
        self._levels = {
            name: levels.add(
                title, partial(live.switch, True, name), f"Run {title} after each edit"
            )
            for name, title in LEVELS.items()
        }
        self.exclusive(list(self._levels.values()))
        live.changed.connect(self._tick_live)
        self._tick_live()
        self.addSeparator()
        editor.form_wanted.connect(bench.edit_selection)
        self.rename = self.add(
            "Re&name or edit",
            bench.edit_selection,
            "Type in the selection's editor",
            "F2",
            "pencil-simple",
        )
        self.duplicate = self.add(
            "Dup&licate", editor.duplicate, "Copy the selection", "Ctrl+D", "copy"
        )
        self.delete = self.add(
            "&Delete", editor.delete, "Delete the selection", Keys.Delete, "trash"
        )
        self.addSeparator()
        self.select_all = self.add(
            "Select &all",
            lambda: selection.select_variables(workspace.composer.network.index),
            "Select every variable",
            Keys.SelectAll,
        )
        self.search = self.add(
            "&Find",
            bench.focus_filter,
            "Find a variable or a constraint",
            Keys.Find,
            "magnifying-glass",
        )
        self.addSeparator()
        self.arrange = self.add(
            "Arran&ge", self._arrange, "Lay the network out automatically", "Ctrl+L", "magic-wand"
        )
        self.adopt = self.add(
            "Ado&pt these domains",
            workspace.adopt,
            "Make the domains shown the network's own",
            "Ctrl+Shift+D",
            "check",
        )
        self.adopt.setIconText("Adopt")
        on_canvas = (
            self.add_variable,
            self.add_array,
            self.add_constraint,
            self.add_rule,
            self.rename,
            self.duplicate,
            self.delete,
        )
        bench.canvas.addActions([*on_canvas, self.arrange])
        for signal in (workspace.composer.changed, history.indexChanged, bench.tabs.currentChanged):
            signal.connect(self._enable)
        self._enable()

    def perform(self, slot: Callable[[], object]) -> None:
        self._workspace.finish_typing.emit()
        slot()

    def _enable(self) -> None:
        workspace = self._workspace
        history, selection = workspace.document.history, workspace.selection
        # Edits are offered only where their effect can be seen.
        editable = self._bench.current_view() is not None
        for action, possible, verb, text in (
            (self.undo, history.canUndo(), "&Undo", history.undoText()),
            (self.redo, history.canRedo(), "&Redo", history.redoText()),
        ):
            action.setEnabled(editable and possible)
            action.setText(f"{verb} {text}".strip())
        for action in (
            self.add_parameter,
            self.add_array,
            self.add_variable,
            self.select_all,
            self.search,
            self.live,
        ):
            action.setEnabled(editable)
        chosen = selection.has_page
        for action in (self.rename, self.delete):
            action.setEnabled(editable and chosen and selection.value < 0 and not selection.draft)
        copiable = bool(selection) and not selection.on_objective and not selection.declared
        self.duplicate.setEnabled(editable and copiable and not selection.draft)
        for action in (self.add_rule, self.add_constraint, self.add_objective, self.arrange):
            action.setEnabled(editable and bool(workspace.composer.network.variables))
        self.adopt.setEnabled(editable and workspace.adoptable)

    def _tick_live(self) -> None:
        self.live.setChecked(self._workspace.live.on)
        self._levels[self._workspace.live.level].setChecked(True)

    def _add_variable(self) -> None:
        self._bench.show_view(self._bench.canvas)
        self._bench.canvas.add_variable()

    def _arrange(self) -> None:
        self._bench.show_view(self._bench.canvas)
        self._bench.canvas.rearrange()
