"""Says why a value went, or what would happen if it were chosen."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from sacgui.engine.runtime.trace import Cause
from sacgui.model.notation import domain_text
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.inspector.reason_box import ReasonBox
from sacgui.views.inspector.reasons import losses_html, preview_verdict
from sacgui.views.widgets.controls import (
    button,
    column,
    label,
    literal,
    row,
    shortened,
    show_text,
)
from sacgui.workspace.display.captions import typeset, value_text
from sacgui.workspace.display.frame import ValueState
from sacgui.workspace.running.questions import Question
from sacgui.workspace.workspace import Workspace


class ValuePage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._heading = label(role="heading")
        self._title = label(role="title", wrap=True)
        self.verdict = label(wrap=True)
        self.reason = ReasonBox(workspace)
        self.details = self.reason.text
        return_to_previous = workspace.composer.questions.return_to_previous
        self.back = button("", return_to_previous, "Return to the reason before", role="link")
        what_if = workspace.composer.what_if
        self.assign = button(
            "Assign",
            partial(self._move, what_if.assign),
            "Keep only this value, and enforce AC",
        )
        self.remove = button(
            "Remove", partial(self._move, what_if.remove), "Take this value out, and enforce AC"
        )
        self.keep_lower = button(
            "",
            lambda: self._split(True),
            "Split the domain: keep this value and those before it",
        )
        self.keep_upper = button(
            "",
            lambda: self._split(False),
            "Split the domain: keep the values after this one",
        )
        self._moves = QWidget()
        self._moves.setLayout(
            column(
                row(self.assign, self.remove),
                row(self.keep_lower, self.keep_upper),
            )
        )
        parts = (self.back, self._heading, self._title, self.verdict, self.problem, self._moves)
        layout = column(*parts, self.reason, None, margin=MARGIN, spacing=8)
        layout.setStretchFactor(self.reason, 100)
        self.setLayout(layout)

    def load(self) -> None:
        value, network = self.workspace.selection.value, self.workspace.composer.network
        self._title.setText(value_text(network, value))
        pivot = literal(shortened(str(network.value_at(value)[1]), 6))
        self.keep_lower.setText(f"Split: to {pivot}")
        self.keep_upper.setText(f"Split: after {pivot}")

    def refresh(self) -> None:
        composer, value = self.workspace.composer, self.workspace.selection.value
        questions, cause = composer.questions, Cause(composer.frame.causes[value])
        self._heading.setText("What if" if cause == Cause.ALIVE else "Why it went")
        question = questions.current
        self.back.setVisible(bool(questions.trail))
        if questions.trail:
            self.back.setText(literal(f"‹ Back to {self._name(questions.trail[-1])}"))
        show_text(self.problem, question.problem)
        verdict, losses = "" if question.problem else self._why_no_verdict(), ""
        if question.explanation:
            verdict = typeset(question.headline)
        elif preview := question.preview:
            lost = composer.frame.states == ValueState.LOST
            verdict = preview_verdict(composer.network, preview, lost)
            losses = losses_html(composer.network, lost) if preview.wiped < 0 else ""
        show_text(self.verdict, verdict)
        self.reason.refresh(losses)
        self._moves.setVisible(questions.preview is not None)
        for half in (self.keep_lower, self.keep_upper):
            half.setEnabled(bool(self._half(False)))

    def _name(self, question: Question) -> str:
        if question.value < 0:
            return "the hint" if question.hint else "the failure"
        return shortened(value_text(self.workspace.composer.network, question.value), 24)

    def _move(self, make: Callable[[int], None]) -> None:
        """The selection goes, so that the new state shows with no preview over it."""
        make(self.workspace.selection.value)
        self.workspace.selection.clear()

    def _why_no_verdict(self) -> str:
        composer = self.workspace.composer
        if not self.workspace.execution.at_rest or self.workspace.timeline.playing:
            return "Pause to ask about this value."
        if composer.questions.worker.busy or composer.what_if.worker.busy:
            return "Working it out…"
        return "A domain is empty already. Go back a move." if composer.frame.wiped >= 0 else ""

    def _half(self, lower: bool) -> list[int]:
        """The live values of the variable up to the selected one, or after it."""
        composer, selection = self.workspace.composer, self.workspace.selection
        index = composer.network.index[selection.variables[0]]
        first, end = composer.network.offsets[index : index + 2].tolist()
        first, end = (first, selection.value + 1) if lower else (selection.value + 1, end)
        return list(
            (np.flatnonzero(composer.frame.causes[first:end] == Cause.ALIVE) + first).tolist()
        )

    def _split(self, lower: bool) -> None:
        network, name = self.workspace.composer.network, self.workspace.selection.variables[0]
        index, kept = network.index[name], self._half(lower)
        part = np.isin(np.arange(*network.offsets[index : index + 2]), kept)
        text = f"{name} in {{{shortened(domain_text(network.domain(name).subset(part)), 24)}}}"
        self._move(lambda _: self.workspace.composer.what_if.split(text, index, kept))
