"""A hint, or the reason why the domains on show have failed."""

from sacgui.engine.explain.hints import DIFFICULTIES
from sacgui.views.inspector.page import MARGIN, Page
from sacgui.views.inspector.reason_box import ReasonBox
from sacgui.views.widgets.controls import button, column, glued, label, row, show_text, tooltip
from sacgui.workspace.display.captions import typeset
from sacgui.workspace.running.questions import Stage, Subject
from sacgui.workspace.workspace import Workspace


class AnswerPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        questions = workspace.composer.questions
        self.heading = label(role="heading")
        self.where, self.verdict = label(wrap=True), label(role="strong", wrap=True)
        self.more = button("", questions.tell_more, "Tell more of the hint (F3)", role="primary")
        self.apply = button(
            "Apply", questions.apply_hint, "Remove these values, and give the next hint (Ctrl+F3)"
        )
        self.dismiss = button("Close", questions.close, "Close this (Esc)", role="link")
        self.reason = ReasonBox(workspace)
        top, moves = row(self.heading, None, self.dismiss), row(self.more, self.apply, None)
        parts = (top, self.where, self.verdict, self.problem, moves, self.reason)
        layout = column(*parts, None, margin=MARGIN, spacing=8)
        layout.setStretchFactor(self.reason, 100)
        self.setLayout(layout)

    def refresh(self) -> None:
        question = self.workspace.composer.questions.current
        hint, stage = question.hint, question.stage
        heading = "Hint" if question.subject is Subject.HINT else "Why it fails"
        self.heading.setText(f"{heading}: {hint.difficulty}" if hint else heading)
        self.heading.setToolTip(
            tooltip(f"It takes {DIFFICULTIES[hint.difficulty]}.") if hint else ""
        )
        waiting = not (question.hints or question.reason or question.problem)
        show_text(self.where, glued(typeset(hint.where)) if hint else "Working it out…" * waiting)
        hidden = hint is not None and stage is Stage.WHERE
        show_text(self.verdict, "" if hidden else glued(typeset(question.headline)))
        show_text(self.problem, question.problem)
        self.more.setText(("What follows?", "Why?", "Apply and go on")[stage])
        self.more.setVisible(hint is not None)
        self.apply.setVisible(hint is not None and stage is not Stage.WHY)
        self.reason.refresh()
