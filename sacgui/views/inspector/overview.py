"""The network and its last result, shown while nothing is selected."""

import re
from dataclasses import asdict
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from sacgui.engine.runtime.result import Result, SearchResult, count, figure_name
from sacgui.model.source.parameters import parameter_caption
from sacgui.reports.beyond_ac import rows_beyond_ac
from sacgui.views.inspector.first_steps import FirstSteps
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.widgets.controls import (
    button,
    clear,
    column,
    frame,
    label,
    row,
    shortened,
    show_text,
)
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.workspace import Workspace

_MOST_LINES, _MOST_PARAMETERS = 40, 6


def _listed(lines: list[str], separator: str = "\n") -> str:
    more = [f"and {len(lines) - _MOST_LINES:,} more"] if len(lines) > _MOST_LINES else []
    return separator.join([shortened(line, 400) for line in lines[:_MOST_LINES]] + more)


def _line(item: object) -> str:
    return typeset(", from ".join(reversed(item.values())) if isinstance(item, dict) else str(item))


class OverviewPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._title = label(role="title", wrap=True)
        self._size = label(role="muted", wrap=True)
        self._note = label(wrap=True)
        self._note_box = frame("info", column(self._note, margin=9))
        self.notices = label(wrap=True)
        self._notice_box = frame("notice", column(self.notices, margin=9))
        self._heading = label(role="heading")
        self._names, self.figures = label(role="muted"), label()
        self.figures.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop)
        self.details = label(wrap=True)
        self._advice = label(role="muted", wrap=True)
        self.adopt = button(
            "Adopt these domains",
            workspace.adopt,
            "Make the domains shown the network's own. This can be undone.",
            glyph="check",
        )
        self.first_steps, self._parameters = FirstSteps(workspace), column(spacing=0)
        about = (self._title, self._size, self._parameters, self._note_box, self.first_steps)
        network = (label("Network", "heading"), *about)
        result = (self._heading, row(self._names, None, self.figures), self.adopt, self.details)
        self.setLayout(
            column(
                *network, self._notice_box, *result, self._advice, None, margin=MARGIN, spacing=8
            )
        )
        for text in self.findChildren(QLabel):
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        workspace.execution.progressed.connect(self.refresh)

    def load(self) -> None:
        network = self.workspace.composer.network
        title = shortened(self.workspace.document.title, 80)
        self._title.setText(re.sub(r"(?<=\w{3})([_.])", "\N{ZERO WIDTH SPACE}\\1", title))
        sizes = (len(network.variables), network.value_count, len(network.constraints))
        nouns = ("variable", "value", "constraint")
        self._size.setText(
            ", ".join(
                count(*pair).replace(" ", "\u00a0") for pair in zip(sizes, nouns, strict=True)
            )
        )
        self._note.setText(shortened(network.note, 600))
        self._note_box.setVisible(bool(network.note))
        self.first_steps.load()
        clear(self._parameters)
        for name, value in list(network.parameters.items())[:_MOST_PARAMETERS]:
            select = partial(self.workspace.editor.edit_declared, name)
            text = shortened(parameter_caption(name, value), 34)
            self._parameters.addWidget(button(text, select, f"Change {name}", role="link"))

    def refresh(self) -> None:
        network, execution = self.workspace.composer.network, self.workspace.execution
        trace, outcome = execution.current_trace, execution.current_outcome
        given = (execution.posed if trace else network).notices
        notices = list(dict.fromkeys(given + (outcome.notices if outcome else ())))
        self.notices.setText(_listed(notices, "\n\n"))
        self._notice_box.setVisible(bool(notices))
        now = execution.snapshot
        figures = {"values_removed": now.removed, **asdict(now.counters)} if trace else {}
        if isinstance(outcome, Result):
            beyond = len(rows_beyond_ac(outcome.trace.log, len(outcome.trace.given)))
            shares = {"by_the_first_AC_pass": outcome.removed_by_ac, "beyond_AC": beyond}
            figures = {"values_removed": 0} | shares | figures
        if outcome:
            figures |= {k: v for k, v in outcome.details.items() if type(v) is int}
            if "conflicts" in figures:  # A SAT solver's name for its failures.
                figures.pop("failures", None)
        shown = {
            "decisions" if k == "nodes" else k: v
            for k, v in figures.items()
            if v or (k == "values_removed" and not execution.request.search)
        }
        show_text(self._heading, ("Result" if outcome else "So far") if trace else "")
        show_text(self._names, "\n".join(map(figure_name, shown)))
        show_text(self.figures, "\n".join(f"{value:,}" for value in shown.values()))
        show_text(self.details, self._details(outcome) if outcome else "")
        self.adopt.setVisible(self.workspace.adoptable)
        if trace and len(trace.tree) > 1:
            click = "Click" if execution.at_rest else "Pause, and click"
            self._advice.setText(f"{click} a node of the tree to see the domains there.")
        elif trace and trace.removed:
            self._advice.setText("Click a removed value to see why it went.")
        elif trace:
            self._advice.setText("Click a value to see what would happen with it.")
        elif network.constraints:
            best = " Solve > Optimise finds the best solution." if network.objectives else ""
            self._advice.setText(
                f"Press Run to prune or Solve to search, or click a value to try it.{best}"
            )
        else:
            self._advice.clear()

    @staticmethod
    def _details(outcome: Result | SearchResult) -> str:
        sections = [
            f"{key.replace('_', ' ').capitalize()}:\n{_listed([_line(item) for item in items])}"
            for key, items in outcome.details.items()
            if isinstance(items, list | tuple) and items
        ]
        if outcome.solution and isinstance(outcome, Result):
            pairs = ", ".join(
                f"{k}\u00a0=\u00a0{v}" for k, v in list(outcome.solution.items())[:100]
            )
            sections.append(f"A solution met on the way:\n{shortened(pairs, 500)}")
        return "\n\n".join(sections)
