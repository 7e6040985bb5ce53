"""The one sentence that says what is on show."""

from sacgui.engine.explain.playing import START
from sacgui.workspace.display.captions import typeset, value_text
from sacgui.workspace.running.questions import Question, Stage, Subject
from sacgui.workspace.workspace import Workspace


def narration(workspace: Workspace) -> str:
    composer, execution = workspace.composer, workspace.execution
    network, question, frame = composer.network, composer.questions.current, composer.frame
    if (preview := question.preview) and question.step == START:
        supposed = f"If {value_text(network, preview.value)}"
        if preview.wiped >= 0:
            return f"{supposed}, {network.variables[preview.wiped].name} has no value left"
        lost = int((frame.states != frame.causes).sum()) - 1
        return f"{supposed}, no domain empties; values ruled out: {lost:,}"
    if question.subject is not Subject.NONE:
        return typeset(_answer(question))
    if frame.caption:
        return frame.caption
    if workspace.timeline.rewound:
        return "Before anything is removed"
    if outcome := execution.current_outcome:
        return "After the moves by hand: " * execution.from_moves + outcome.sentence()
    if execution.active:
        return "Paused" if execution.paused else "Running…"
    return workspace.document.title


def reason_text(question: Question) -> str:
    """The step on show; or, before the first, the whole reason."""
    if question.reason is None and question.explanation is None:
        return ""
    sentences = question.sentences if question.step == START else []
    lines = [f"{number}. {sentence}" for number, sentence in enumerate(sentences, 1)]
    return typeset("\n".join([_answer(question), *(lines if lines[1:] else sentences)]))


def _answer(question: Question) -> str:
    if question.step > START:
        return question.sentences[question.step]
    if question.hint and question.stage is Stage.WHERE:
        return question.hint.where
    return question.problem or question.headline or "Working it out…"
