"""Answers the user's questions: why a value went, what if it were chosen, why this fails, and
what can be deduced next."""

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, IntEnum, auto
from functools import partial
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain import Explanation, Reason, explain, explain_failure
from sacgui.engine.explain.hints import Hint, Hints, hints
from sacgui.engine.explain.playing import START, ReasonState, domains_before, owners, state_at
from sacgui.engine.explain.reasoner import Reasoner
from sacgui.engine.runtime.control import Control
from sacgui.engine.runtime.trace import Focus, Trace
from sacgui.model.errors import SacguiError
from sacgui.model.network import Network
from sacgui.workspace.display.captions import value_text
from sacgui.workspace.display.selection import Selection
from sacgui.workspace.running.what_if import WhatIf
from sacgui.workspace.worker import Worker

T = TypeVar("T")

_NO_REASON = "Arc consistency alone does not show this failure. Find a conflict instead."


class Subject(Enum):
    NONE = auto()
    VALUE = auto()
    FAILURE = auto()
    HINT = auto()


class Stage(IntEnum):
    """How much of a hint is told."""

    WHERE = 0
    CONCLUSION = 1
    WHY = 2


@dataclass(eq=False)
class Question:
    """A question, and as much of its answer as has been worked out."""

    subject: Subject = Subject.NONE
    value: int = -1
    headline: str = ""
    problem: str = ""
    preview: Focus | None = None
    explanation: Explanation | None = None
    hints: Hints | None = None
    stage: Stage = Stage.WHY
    reason: Reason | None = None
    then: NDArray[np.bool_] | None = None
    """The domains that the reason is about."""
    step: int = START
    """The step on show, of the reason or else of the log."""
    log_wanted: bool = False
    log: Explanation | None = None
    find_log: Callable[[Control], Explanation] | None = None

    @property
    def hint(self) -> Hint | None:
        return self.hints.steps[0] if self.hints and self.hints.steps else None

    @property
    def shown_log(self) -> Explanation | None:
        return self.log if self.log_wanted else None

    @property
    def sentences(self) -> list[str]:
        """Those that can be gone through now."""
        if self.log_wanted:
            return [step.text for step in self.log.steps] if self.log else []
        return self.reason.sentences if self.reason and self.stage is Stage.WHY else []

    def needs(self, value: int) -> bool:
        """Whether the answer leans on the earlier removal of this value."""
        leans_on = self.log.leans_on if self.log else ()
        known = (*self.reason.uses, *self.reason.known) if self.reason else ()
        return value != self.value and (value in leans_on or value in known)

    def state(self) -> ReasonState | None:
        """What the views draw of the reason. The first stages of a hint do not give it away."""
        reason, then = self.reason, self.then
        if reason is None or then is None or self.log_wanted:
            return None
        if self.preview and self.step == START:
            return None
        state = state_at(reason, self.step, then)
        if self.stage is Stage.WHY:
            return state
        going = list(reason.removes) if self.stage is Stage.CONCLUSION else []
        arcs, involved = {(c, -1) for c in reason.constraints}, state.involved
        if reason.steps and reason.steps[0].kind == "assume":
            arcs, involved = set(), frozenset(owners(reason.network, reason.removes))
        return ReasonState(then, then, going, [], [], arcs, [], involved, False)


class Questions(QObject):
    """There is one question at a time, and a new one cancels the work on the last."""

    changed = Signal()

    def __init__(self, what_if: WhatIf, selection: Selection) -> None:
        super().__init__(what_if)
        self._what_if, self._selection = what_if, selection
        self.worker = Worker(self)
        self.worker.failed.connect(self._fail)
        what_if.worker.failed.connect(self._fail)
        self.current = Question()
        self.trail: list[Question] = []
        """The questions whose earlier removals have led to this one, the oldest first."""
        self.hinted_with = "sac", Options()
        """The algorithm of the last hint, which also explains the removals that hints have made."""

    @property
    def explanation(self) -> Explanation | None:
        return self.current.explanation

    @property
    def preview(self) -> Focus | None:
        return self.current.preview

    @property
    def unselected(self) -> bool:
        """Whether the question is about all the domains on show, and not about a selected value."""
        return self.current.subject in (Subject.FAILURE, Subject.HINT)

    @property
    def has_steps(self) -> bool:
        """Whether there is an answer to go through, or one is being worked out."""
        question = self.current
        if question.preview:
            return question.preview.wiped >= 0
        return self.unselected or question.explanation is not None or self._working

    @property
    def _working(self) -> bool:
        asked = self.current.subject is not Subject.NONE
        return asked and (self.worker.busy or self._what_if.worker.busy)

    def drop(self) -> None:
        self._begin(Question())

    def close(self) -> None:
        self._selection.clear()
        self.drop()

    def ask_what_if(self, network: Network, alive: NDArray[np.bool_], value: int) -> None:
        question = self._begin(Question(Subject.VALUE, value, then=alive))

        def why(control: Control) -> Reason | None:
            reasoner = Reasoner(network, "", control=control)
            return reasoner.why_removed(reasoner.oracle.problem.words(alive), value)

        def previewed(preview: Focus) -> None:
            if question is self.current:
                question.preview = preview
                if preview.wiped >= 0:
                    question.headline = f"{value_text(network, value)} fails its singleton check."
                    self._work(why, partial(setattr, question, "reason"))
                self.changed.emit()

        self._what_if.peek(lambda sandbox: sandbox.preview(value), previewed)

    def ask_why(
        self, network: Network, log: NDArray[np.void], value: int, algorithm: str, options: Options
    ) -> None:
        trail = [*self.trail, self.current] if self.current.needs(value) else []
        question = self._begin(Question(Subject.VALUE, value), trail)

        def why(control: Control) -> tuple[Explanation, NDArray[np.bool_]]:
            trace = _trace_of(network, log)
            found = explain(
                trace, network, value, options, control, algorithm=algorithm, with_log=False
            )
            return found, domains_before(trace, value)

        def find_log(control: Control) -> Explanation:
            """No time goes on shortening the reason again."""
            return explain(_trace_of(network, log), network, value, options, control, seconds=0)

        def keep(found: tuple[Explanation, NDArray[np.bool_]]) -> None:
            question.explanation, question.then = found
            question.headline, question.reason = found[0].headline, found[0].reason
            question.find_log = find_log if question.reason else None

        self._work(why, keep)

    def ask_why_it_fails(
        self, network: Network, log: NDArray[np.void], headline: str, options: Options
    ) -> None:
        question = self._begin(Question(Subject.FAILURE, headline=headline))

        def why(control: Control) -> tuple[Reason | None, NDArray[np.bool_]]:
            trace = _trace_of(network, log)
            reason = explain_failure(trace, network, options, control)
            if reason is None and options.encoding:  # Unit propagation may go beyond AC.
                reason = explain(trace, network, int(log["value"][-1]), options, control).reason
            return reason, domains_before(trace)

        def keep(found: tuple[Reason | None, NDArray[np.bool_]]) -> None:
            question.reason, question.then = found
            question.problem = "" if question.reason else _NO_REASON

        self._work(why, keep)

    def ask_hint(
        self, network: Network, alive: NDArray[np.bool_], algorithm: str, options: Options
    ) -> None:
        self.hinted_with = algorithm, options
        question = self._begin(Question(Subject.HINT, stage=Stage.WHERE, then=alive))

        def keep(found: Hints) -> None:
            question.hints = found
            if hint := question.hint:
                question.headline, question.reason = hint.conclusion, hint.reason
            else:
                question.headline = found.sentence()

        self._work(lambda c: hints(network, algorithm, options, alive=alive, control=c), keep)

    def tell_more(self) -> None:
        """The next stage of the hint. After the last one, apply it and go on."""
        if self.current.stage is Stage.WHY:
            self.apply_hint()
        elif self.current.hint:
            self.current.stage = Stage(self.current.stage + 1)
            self.show_step(0 if self.current.sentences else START)

    def apply_hint(self) -> None:
        """Make its removals as a move by hand, and ask for the next hint."""
        hint, then = self.current.hint, self.current.then
        if hint and then is not None:
            alive = then.copy()
            alive[list(hint.reason.removes)] = False
            self._begin(Question(Subject.HINT, stage=Stage.WHERE))
            ask = partial(self.ask_hint, hint.reason.network, alive, *self.hinted_with)
            self._what_if.apply(hint, ask)

    def forward(self) -> None:
        """One stage or one sentence on. After the last, the next hint or what was on show."""
        question = self.current
        if question.step + 1 < len(question.sentences):
            self.show_step(question.step + 1)
        elif question.hint:
            self.tell_more()
        elif not self._working:
            (self.return_to_previous if self.trail else self.close)()

    def backward(self) -> None:
        question = self.current
        if question.step > (0 if question.hint else START):
            self.show_step(question.step - 1)
        elif question.hint and question.stage > Stage.WHERE:
            question.stage = Stage(question.stage - 1)
            self.show_step(START)
        else:
            (self.return_to_previous if self.trail else self.close)()

    def show_step(self, step: int) -> None:
        self.current.step = step
        self.changed.emit()

    def show_log(self, wanted: bool) -> None:
        """The engine's own propagation in place of the reason. It is worked out only now."""
        question = self.current
        question.log_wanted, question.step = wanted, START
        if wanted and question.find_log and question.log is None and not self.worker.busy:
            self._work(question.find_log, partial(setattr, question, "log"))
        self.changed.emit()

    def return_to_previous(self) -> None:
        *trail, previous = self.trail
        if previous.value >= 0:
            self._selection.select_value(previous.value)
        else:
            self._selection.clear()
        previous.log_wanted &= previous.log is not None
        self._begin(previous, trail)

    def _begin(self, question: Question, trail: list[Question] | None = None) -> Question:
        self.worker.cancel()
        self.current, self.trail = question, trail or []
        self.changed.emit()
        return question

    def _work(self, work: Callable[[Control], T], keep: Callable[[T], None]) -> None:
        def done(result: T) -> None:
            keep(result)
            self.changed.emit()

        self.worker.start(work, done)
        self.changed.emit()

    def _fail(self, error: SacguiError) -> None:
        self.current.problem = str(error)
        self.changed.emit()


def _trace_of(network: Network, log: NDArray[np.void]) -> Trace:
    trace = Trace(network.value_count)
    trace.append(log["value"], log["cause"], log["by"], 0.0)
    return trace
