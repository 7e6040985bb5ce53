"""The algorithm's pseudo-code with the current lines lit, and the lists that it works from."""

import html
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLabel, QScrollArea

from sacgui.engine.catalogue.registry import ALGORITHMS
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.result import Result
from sacgui.engine.runtime.solutions import Aim
from sacgui.engine.runtime.step_state import BRANCH, PENDING, QUEUE, Listed, StepState
from sacgui.engine.runtime.trace import Cause
from sacgui.views.widgets.controls import (
    button,
    clear,
    column,
    frame,
    glued,
    label,
    set_role,
    show_text,
)
from sacgui.workspace.display.captions import arc_text, constraint_text, value_text
from sacgui.workspace.display.pseudocode import SCRIPTS, Line, Script, last_lines, lit_lines
from sacgui.workspace.workspace import Workspace

_INDENT = 12
_ENLARGED = 1.5
_STEPPED_INSTEAD = "sac1"
"""What is offered in place of the default SAC."""
_MOST_ARCS, _MOST_VALUES = 12, 14


def _code_line(line: Line) -> QLabel:
    """What runs over hangs further in than a nested line would."""
    hang = 2 * _INDENT
    style = f"margin-left: {_INDENT * line.depth + hang}px; text-indent: -{hang}px"
    shown = label(f'<p style="{style}">{html.escape(glued(line.text))}</p>', wrap=True)
    shown.setTextFormat(Qt.TextFormat.RichText)
    shown.setIndent(4)
    shown.setMargin(1)
    return shown


class CodePane(QScrollArea):
    wanted = Signal(str)
    """The name of an algorithm to step instead of one that has no pseudo-code."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._script: Script = ()
        self._lines: list[QLabel] = []
        self.lit: set[str] = set()
        self._code = column(spacing=1)
        self.lists = {name: label(wrap=True) for name in (BRANCH, QUEUE, PENDING)}
        self._headings = {name: label(role="heading") for name in self.lists}
        parts = [part for name in self.lists for part in (self._headings[name], self.lists[name])]
        lists = column(*parts, margin=(6, 4), spacing=1)
        title = ALGORITHMS[_STEPPED_INSTEAD].title
        advice = (
            f"This SAC is built for speed. To follow the pseudo-code line by line, step {title}."
        )
        self.instead = button(
            f"Step {title} instead",
            lambda: self.wanted.emit(_STEPPED_INSTEAD),
            "Start again with a published algorithm that removes the same values",
        )
        self._advice = frame("", column(label(advice, wrap=True), self.instead, margin=(6, 2)))
        parts_shown = column(self._advice, self._code, lists, None, margin=(4, 5), spacing=2)
        content = frame("code", parts_shown)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setAccessibleName("The algorithm")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.enlarge(False)
        workspace.composer.changed.connect(self._follow)

    def enlarge(self, on: bool) -> None:
        """For a presentation."""
        scale, content = _ENLARGED if on else 1, self.widget()
        assert content is not None
        size = self.font().pointSizeF() * scale
        content.setStyleSheet(f"QLabel, QPushButton {{ font-size: {size:.1f}pt }}" if on else "")
        self.setMinimumWidth(round(self.fontMetrics().horizontalAdvance("n") * 35 * scale))
        self._follow()

    @property
    def in_use(self) -> bool:
        """Whether the run has been stepped or slowed down, and there is something to show."""
        execution = self._workspace.execution
        trace = execution.current_trace
        if trace is None or execution.request.name not in (*SCRIPTS, "sac"):
            return False
        return execution.watched_step_size is not None or trace.step_state.event is not None

    @property
    def has_code(self) -> bool:
        return self._workspace.execution.request.name in SCRIPTS

    def showEvent(self, event: QShowEvent) -> None:
        self._follow()

    def _follow(self) -> None:
        if not self.isVisible() or not self.in_use:
            return
        self._load(SCRIPTS.get(self._workspace.execution.request.name, ()))
        self._advice.setVisible(not self._script)
        needed = self._advice.heightForWidth(self.minimumWidth() - 8) + 24
        self.setMinimumHeight(0 if self._script else needed)
        self.lit, step_state = self._moment() if self._script else (set(), StepState())
        for line, shown in zip(self._script, self._lines, strict=True):
            set_role(shown, "lit" if line.key in self.lit else "")
        for name, shown in self.lists.items():
            listed = step_state.lists.get(name)
            show_text(self._headings[name], f"{name}: {listed.total:,}" if listed else "")
            show_text(shown, self._listing(name, listed) if listed else "")

    def _load(self, script: Script) -> None:
        if script != self._script:
            self._script, self._lines = script, list(map(_code_line, script))
            clear(self._code)
            for shown in self._lines:
                self._code.addWidget(shown)

    def _moment(self) -> tuple[set[str], StepState]:
        workspace, script = self._workspace, self._script
        execution, timeline = workspace.execution, workspace.timeline
        log, moment, outcome = workspace.composer.run_log(), timeline.moment, execution.outcome
        cause = Cause(log["cause"][-1]) if len(log) else Cause.ALIVE
        if 0 < len(log) <= len(execution.head_start.log):  # It went before this run.
            cause = Cause.USER
        if timeline.scrubbed:  # Only the log is known of such a moment.
            if execution.request.search or cause in (Cause.USER, Cause.WIPE_OUT):
                return set(), StepState()
            step_state = StepState(StepSize.REMOVAL if len(log) else None)
            return lit_lines(script, step_state, cause, False) - {"requeue"}, step_state
        if outcome and not timeline.rewound:
            by_ac = isinstance(outcome, Result) and outcome.removed_by_ac == outcome.removed
            exhaustive = execution.request.aim is not Aim.FIRST
            return last_lines(script, outcome.status, exhaustive, by_ac), StepState()
        if moment.step_size is None:
            return set(), StepState()
        return lit_lines(
            script, moment.step_state, cause, moment.focus.wiped >= 0
        ), moment.step_state

    def _listing(self, name: str, listed: Listed) -> str:
        most = _MOST_ARCS if name == QUEUE else _MOST_VALUES
        texts = [glued(self._item_text(name, item)) for item in listed.items[:most]]
        if name == QUEUE:
            metrics, room = self.lists[QUEUE].fontMetrics(), self.width() - 3 * _INDENT
            texts = [metrics.elidedText(text, Qt.TextElideMode.ElideRight, room) for text in texts]
        return ("\n" if name == QUEUE else ",  ").join(texts + ["…"] * (listed.total > most))

    def _item_text(self, name: str, item: Any) -> str:
        network = self._workspace.execution.posed
        if name != QUEUE:
            return value_text(network, item) if item >= 0 else value_text(network, ~item, "≠")
        constraint, variable = item
        if constraint < 0:
            return (
                f"what {network.variables[variable].name} wakes" if variable >= 0 else "the bound"
            )
        if variable < 0:
            return constraint_text(network.constraints[constraint])
        return arc_text(network, constraint, variable)
