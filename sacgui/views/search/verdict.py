"""The lines above the network: whether it has a solution, and which constraints are off."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from sacgui.engine.runtime.result import Result, SearchResult, count
from sacgui.engine.runtime.solutions import score_text
from sacgui.model.source.goal_text import goals_text
from sacgui.views.widgets.controls import (
    button,
    column,
    frame,
    label,
    row,
    set_role,
    shortened,
    tool_button,
)
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.workspace import Workspace

_LONGEST_OBJECTIVE = 110


class Verdict(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.text, self.off_text = label(role="strong", wrap=True), label(wrap=True)
        self.why = button(
            "Which constraints clash?",
            workspace.find_conflict,
            "Find a set of constraints that has no solution, and none to spare",
        )
        self.why_it_fails = button(
            "",
            partial(workspace.find_conflict, for_the_run=True),
            "Find a set of constraints that makes this algorithm fail, and has none to spare",
        )
        self.switch_on = button(
            "Switch on", workspace.switches.switch_all_on, "Put every constraint back in force"
        )
        self._paging = row(spacing=0)
        self._pager = frame("", self._paging)
        answer = row(self.text, self._pager, self.why, self.why_it_fails, margin=(10, 3))
        off = row(self.off_text, self.switch_on, margin=(10, 3))
        for line in (answer, off):
            line.setStretch(0, 1)
        self._answer, self._off = frame("info", answer), frame("notice", off)
        self.setLayout(column(self._off, self._answer, margin=(6, 4), spacing=4))
        workspace.composer.changed.connect(self._follow)
        self._follow()

    def add_buttons(self, paging: list[QAction]) -> None:
        for action in paging:
            self._paging.addWidget(tool_button(action))

    def _follow(self) -> None:
        workspace = self._workspace
        outcome, off = workspace.execution.current_outcome, len(workspace.switches.in_force.off)
        refuted = outcome is not None and outcome.status in ("inconsistent", "unsatisfiable")
        solved = isinstance(outcome, SearchResult) and outcome.solution is not None
        moved = workspace.execution.from_moves
        if outcome and refuted:
            bound = outcome.options.bound
            within = "" if bound is None else f" with an objective of {bound:,} or better"
            within += " after the moves by hand" * moved
            self.text.setText(f"No solution{within}.")
            self.why_it_fails.setText(f"Why {outcome.title} fails")
        elif isinstance(outcome, SearchResult) and solved:
            text = _solution_text(outcome, workspace.visits.solution)
            if outcome.objective is not None:
                goals = typeset(goals_text(workspace.composer.network))
                text += f"\n{shortened(goals, _LONGEST_OBJECTIVE)}"
            self.text.setText("After the moves by hand: " * moved + text)
        set_role(self._answer, "error" if refuted else "info")
        self.why.setVisible(refuted and not moved)
        self.why_it_fails.setVisible(refuted and not moved and isinstance(outcome, Result))
        self._pager.setVisible(solved)
        self._answer.setVisible(refuted or solved)
        self.off_text.setText(f"{count(off, 'constraint')} switched off.")
        self._off.setVisible(bool(off))
        self.setVisible(refuted or solved or bool(off))


def _solution_text(outcome: SearchResult, shown: int) -> str:
    found, total = outcome.trace.solutions, outcome.counters.solutions
    if outcome.objective is not None:
        proof = "proved optimal" if outcome.optimal else "not proved optimal"
        best = f"Best value {score_text(outcome.objective)}, {proof}."
        if shown in (-1, len(found) - 1):
            return best
        kept = f" of the {len(found):,} kept" if len(found) < total else ""
        return f"Solution {shown + 1:,}{kept} has {score_text(found.scores[shown])}. {best}"
    if outcome.solutions is None:
        return "A solution." if shown >= 0 else "There is a solution."
    more = " or more" if outcome.status == "stopped" else ""
    kept = f" The first {len(found):,} are kept." if len(found) < total else ""
    if shown < 0:
        return f"{count(total, 'solution')}{more}.{kept}"
    return f"Solution {shown + 1:,} of {total:,}{more}.{kept}"
