"""Starts a search, pages through its solutions, and asks why there is none."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QApplication, QWidget

from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.solutions import Aim
from sacgui.reports.solutions import instantiations, solutions_table
from sacgui.reports.tables import to_csv
from sacgui.views.menus.base import Menu
from sacgui.workspace.workspace import Workspace


class SolveMenu(Menu):
    """The toolbar's Solve button drops this down."""

    def __init__(self, parent: QWidget, workspace: Workspace, solve: Callable[[Aim], None]) -> None:
        super().__init__("Sear&ch", parent)
        self._workspace = workspace
        self.menuAction().setToolTip("Solutions, the optimum and conflicts")
        self.aims = {
            aim: self.add(text, partial(solve, aim), tip, key)
            for aim, text, tip, key in (
                (Aim.FIRST, "Find a &solution", "Stop at the first", ""),
                (Aim.ALL, "Find &all solutions", "Search the whole tree", "Ctrl+Shift+F5"),
                (Aim.BEST, "&Optimise", "Find the best, by branch and bound", "Ctrl+F6"),
            )
        }
        self.addSeparator()
        self.conflict = self.add(
            "Find a con&flict", workspace.find_conflict, "Say which constraints clash", "Ctrl+F7"
        )
        self.smallest = self.add(
            "Find the s&mallest conflict",
            partial(workspace.find_conflict, goal="smallest"),
            "Find the fewest constraints that clash",
            "Ctrl+Shift+F7",
        )
        self.repair = self.add(
            "Find a &repair",
            partial(workspace.find_conflict, goal="repair"),
            "Find the fewest constraints to drop so that there is a solution",
            "Ctrl+F8",
        )
        self.switch = self.add(
            "S&witch constraints off or on",
            self._switch,
            "Leave the selected constraints out of runs, or put them back",
            "Ctrl+T",
        )
        self.addSeparator()
        self.paging = [
            self.add(text, partial(self._page, by), text.replace("&", ""), key, glyph)
            for text, by, key, glyph in (
                ("&Previous solution", -1, "Ctrl+,", "caret-left"),
                ("&Next solution", 1, "Ctrl+.", "caret-right"),
            )
        ]
        self.copies = [
            self.add(text, partial(self._copy, write), f"Copy the solution as {what}", "", glyph)
            for text, write, what, glyph in (
                ("Copy as &XCSP3", instantiations, "an XCSP3 instantiation", "copy"),
                ("Copy as &CSV", _as_csv, "CSV", "table"),
            )
        ]
        for action, text in zip(self.copies, ("XCSP3", "CSV"), strict=True):
            action.setIconText(text)
        workspace.composer.changed.connect(self._enable)
        self._enable()

    def _enable(self) -> None:
        workspace = self._workspace
        network, outcome = workspace.document.network, workspace.execution.current_outcome
        idle = network is not None and not workspace.execution.active
        for aim, action in self.aims.items():
            action.setEnabled(
                idle and (aim is not Aim.BEST or bool(network and network.objectives))
            )
        for action in (self.conflict, self.smallest, self.repair):
            action.setEnabled(idle)
        self.switch.setEnabled(bool(workspace.selection.constraints))
        shown, kept = workspace.visits.solution, len(outcome.trace.solutions) if outcome else 0
        self.paging[0].setEnabled(bool(kept) and shown > 0)
        self.paging[1].setEnabled(shown < kept - 1)
        for action in self.copies:
            action.setEnabled(bool(kept) and shown >= 0)

    def _page(self, by: int) -> None:
        self._workspace.selection.clear()
        self._workspace.visits.show_solution(self._workspace.visits.solution + by)

    def _copy(self, write: Callable[[SearchResult, list[int]], str]) -> None:
        outcome = self._workspace.execution.outcome
        assert isinstance(outcome, SearchResult)
        QApplication.clipboard().setText(write(outcome, [self._workspace.visits.solution]))

    def _switch(self) -> None:
        switches, chosen = self._workspace.switches, self._workspace.selection.constraints
        switches.switch(chosen, on=switches.in_force.off.issuperset(chosen))


def _as_csv(outcome: SearchResult, indexes: list[int]) -> str:
    return to_csv(solutions_table(outcome, indexes))
