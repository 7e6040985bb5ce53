"""The tree and the solutions of a search, beside the network."""

from collections.abc import Callable

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QStackedWidget, QTabBar, QWidget

from sacgui.engine.runtime.result import count
from sacgui.views.search.solutions import SolutionsTable
from sacgui.views.search.tree_view import TreeView
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import Elided, column, frame, named, row, tool_button
from sacgui.workspace.workspace import Workspace


class SearchPane(QFrame):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._execution = workspace.execution
        self.setProperty("role", "surface")
        self.tree, self.table = TreeView(workspace), SolutionsTable(workspace)
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Search")
        self.size_text = Elided("muted")
        self.tree_actions = [
            self._action(
                "Unfold all",
                self.tree.unfold_all,
                "Unfold all below the node",
                "arrows-out-line-vertical",
            ),
            self._action(
                "Fold failures",
                self.tree.fold_failures,
                "Fold the failed subtrees",
                "arrows-in-line-vertical",
            ),
            self._action("Fit the tree", self.tree.fit, "Show the whole tree", "corners-out"),
        ]
        tools = row(self.size_text, *map(tool_button, self.tree_actions), margin=(10, 2), spacing=0)
        tools.setStretch(0, 1)
        self._exports = row(margin=(8, 2))
        pages = QStackedWidget()
        for title, tip, content, foot in (
            ("Tree", self.tree.hint(), self.tree, tools),
            ("Solutions", "The solutions, side by side", self.table, self._exports),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(title), tip)
            layout, page = column(content, foot, spacing=0), QWidget()
            layout.setStretch(0, 1)
            page.setLayout(layout)
            pages.addWidget(page)
        self.tabs.currentChanged.connect(pages.setCurrentIndex)
        self.setLayout(
            column(frame("strip", row(self.tabs, None, margin=(4, 0))), pages, spacing=0)
        )
        self._execution.started.connect(self._open_first_page)
        self._execution.changed.connect(self._count)
        self._execution.progressed.connect(self._count)

    def add_buttons(self, exports: list[QAction]) -> None:
        for action in exports:
            self._exports.addWidget(tool_button(action, text=True))
        self._exports.addStretch(1)

    def _action(self, text: str, slot: Callable[[], object], tip: str, glyph: str) -> QAction:
        action = QAction(text, self)
        action.setToolTip(tip)
        action.triggered.connect(lambda: slot())
        set_icon(action, glyph)
        return action

    def _open_first_page(self) -> None:
        self.tabs.setCurrentIndex(int(self._execution.request.name == "sat"))

    def _count(self) -> None:
        if trace := self._execution.current_trace:
            now = self._execution.snapshot
            nodes, depth = now.tree_size, len(now.failures_by_depth) - 1
            found = now.counters.solutions
            self.tabs.setTabText(1, f"Solutions ({found:,})" if found else "Solutions")
            decisions = count(now.counters.nodes, "decision")
            size = f"{count(nodes, 'node')} ({decisions}), depth {depth:,}"
            if runs := len(trace.tree.runs):  # The decisions would be those of all threads.
                size = f"{count(nodes, 'node')} in {count(runs, 'run')}"
                size += " or more" * trace.tree.full
                if now.counters.failures > sum(now.failures_by_depth):  # Others have failed too.
                    size = f"Thread 1: {size}"
            size = "Settled with no decision" if nodes == 1 and self._execution.outcome else size
            self.size_text.setText(size if nodes else "")
