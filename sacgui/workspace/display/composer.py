"""Combines the run, the timeline, the what-if and the selection into the frame to draw."""

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QObject, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.explain.playing import START
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.result import SearchResult
from sacgui.engine.runtime.step_state import QUEUE
from sacgui.engine.runtime.trace import BY_CONSTRAINT, REMOVAL, Cause, Focus, Trace, causes_in
from sacgui.model.network import Network
from sacgui.workspace.display import captions
from sacgui.workspace.display.frame import Frame
from sacgui.workspace.display.selection import Selection
from sacgui.workspace.editing.document import Document
from sacgui.workspace.running.conflicts import Conflicts
from sacgui.workspace.running.execution import Execution
from sacgui.workspace.running.questions import Question, Questions
from sacgui.workspace.running.switches import Switches
from sacgui.workspace.running.timeline import Timeline
from sacgui.workspace.running.visits import Visits
from sacgui.workspace.running.what_if import Board, WhatIf

_NOTHING = Network()
_BY_HAND = (Cause.USER, Cause.AC, Cause.PROPAGATION, Cause.WIPE_OUT)
"""The causes of moves that need no more than AC."""


class Composer(QObject):
    changed = Signal()

    def __init__(
        self,
        document: Document,
        selection: Selection,
        execution: Execution,
        timeline: Timeline,
        visits: Visits,
        switches: Switches,
        conflicts: Conflicts,
    ) -> None:
        super().__init__(document)
        self._document, self._selection = document, selection
        self._execution, self._timeline, self._visits = execution, timeline, visits
        self._switches, self._conflicts = switches, conflicts
        self.what_if = WhatIf(self)
        self.questions = Questions(self.what_if, selection)
        self.cause_filter: Cause | None = None
        """The one cause of removal that the views colour and the log lists, if any."""
        self._frame: Frame | None = None
        self._at_node: tuple[NDArray[np.void], NDArray[np.uint8]] | None = None
        self._revision = document.revision
        self._removed = -1
        document.changed.connect(self.restart_what_if)
        document.opened.connect(lambda: self.filter_by(None))
        document.settled.connect(self._catch_up)
        timeline.changed.connect(self.restart_what_if)
        visits.changed.connect(self.restart_what_if)
        conflicts.changed.connect(self._invalidate)
        self.what_if.changed.connect(self._ask_about_selection)
        selection.changed.connect(self._ask_about_selection)
        self.questions.changed.connect(self._invalidate)
        execution.progressed.connect(self._follow_run)

    @property
    def network(self) -> Network:
        return self._document.network or _NOTHING

    @property
    def frame(self) -> Frame:
        if self._frame is None:
            self._frame = self._compose()
        return self._frame

    def filter_by(self, cause: Cause | None) -> None:
        if cause != self.cause_filter:
            self.cause_filter = cause
            self._invalidate()

    def run_log(self) -> NDArray[np.void]:
        """The run's removals up to the timeline's position, or those on the way to its node."""
        return self._execution.head_start.restore(self._own_log())

    def _own_log(self) -> NDArray[np.void]:
        trace, position = self._execution.current_trace, self._timeline.position
        if self._visits.state:
            return self._visits.state.log
        if trace is None:
            return np.zeros(0, dtype=REMOVAL)
        if self._timeline.rewound and not self._timeline.scrubbed:
            return trace.log[: self._timeline.moment.removed]
        return trace.log if self._timeline.by_node and position else trace.log[:position]

    def log(self) -> NDArray[np.void]:
        """The run's removals, then those of the moves by hand."""
        situation = self.what_if.situation
        return np.concatenate([self.run_log(), situation.log]) if situation else self.run_log()

    def alive(self) -> NDArray[np.bool_]:
        """The domains on show, whatever is drawn over them."""
        alive: NDArray[np.bool_] = self._causes(self.log()) == Cause.ALIVE
        return alive

    @property
    def failed(self) -> bool:
        """Whether the run, the node or the moves on show have ended with an empty domain."""
        if self.what_if.board is None:
            return False
        if shown := self.what_if.situation or self._visits.state:
            return shown.wiped >= 0
        return Cause.WIPE_OUT in self._own_log()["cause"][-1:]

    def ask_why_it_fails(self) -> None:
        self._selection.clear()
        options, situation = self._execution.request.options_with_encoding, self.what_if.situation
        if situation:
            options, headline = Options(), "The moves made by hand lead to a contradiction."
        elif self._visits.state:
            headline = f"{captions.node_text(self._visits.state, False)}."
        else:
            after = " after the moves by hand" * self._execution.from_moves
            headline = f"The network has no solution{after}."
        self.questions.ask_why_it_fails(self.posed(), self.log().copy(), headline, options)

    def ask_hint(self, algorithm: str, options: Options) -> None:
        self._selection.clear()
        self.questions.ask_hint(self.posed(), self.alive(), algorithm, options)

    def restart_what_if(self) -> None:
        """Drop the moves made by hand."""
        self._frame, self._removed = None, -1
        possible = self._document.network is not None and self._execution.at_rest
        origins = self._switches.in_force.origins
        self.what_if.start_from(Board(self.posed(), self.run_log(), origins) if possible else None)

    def posed(self) -> Network:
        """The network whose constraints the log refers to."""
        if self._visits.state:
            return self._visits.state.network
        running = self._execution.current_trace is not None
        return self._execution.posed if running else self._switches.in_force.network

    def _invalidate(self) -> None:
        """After an edit, the views hear of no frame until they all know the new network."""
        self._frame = None
        if self._revision == self._document.revision:
            self.changed.emit()

    def _follow_run(self) -> None:
        """At full speed only removals show, and most samples of a long run have no new one."""
        execution, before = self._execution, self._removed
        unwatched = execution.watched_step_size is None and not execution.at_rest
        self._removed = execution.snapshot.removed if unwatched else -1
        if self._removed != before or not unwatched or execution.request.search:
            self._invalidate()

    def _catch_up(self) -> None:
        self._revision = self._document.revision
        self._invalidate()

    def _ask_about_selection(self) -> None:
        value, situation = self._selection.value, self.what_if.situation
        if value < 0 or not self._execution.at_rest or self._timeline.playing:
            self.questions.drop()
        elif value in (log := self.log())["value"]:
            self._ask_why(log, value)
        elif situation and situation.wiped >= 0:
            self.questions.drop()
        else:
            self.questions.ask_what_if(self.posed(), self.alive(), value)

    def _ask_why(self, log: NDArray[np.void], value: int) -> None:
        """Of the network and the options that the value went under."""
        execution, network = self._execution, self.posed()
        algorithm, options = "", Options()
        if execution.from_moves and (start := execution.head_start.holding(value)):
            network, log, options = start.network, start.log, start.options
        elif value in self.run_log()["value"]:
            algorithm, options = execution.request.name, execution.request.options_with_encoding
            if execution.trace and value in execution.trace.log["value"]:
                network = execution.posed  # At the root, a search has no better bound yet.
        elif log["cause"][np.argmax(log["value"] == value)] not in _BY_HAND:
            algorithm, options = self.questions.hinted_with
        self.questions.ask_why(network, log, value, algorithm, options)

    def _causes(self, log: NDArray[np.void]) -> NDArray[np.uint8]:
        """A node's are kept, since it stays on show through several frames."""
        state = self._visits.state
        if state is None or log is not state.log:
            self._at_node = None
            return causes_in(log, self.network.value_count)
        if self._at_node is None or self._at_node[0] is not log:
            self._at_node = log, causes_in(log, self.network.value_count)
        return self._at_node[1].copy()

    def _compose(self) -> Frame:
        log, situation = self.log(), self.what_if.situation
        frame = Frame(self._causes(log))
        if situation:
            frame.wiped, frame.pending = situation.wiped, situation.pending
            frame.arcs = {situation.arc}
            frame.caption = captions.moves_text(self.network, situation.moves, situation.wiped)
        answered = self._show_answer(frame, self.questions.current, log)
        if not answered and not situation:
            self._show_run(frame, log)
            frame.pending = self._queued_arcs()
        if self._visits.state:
            frame.show_decisions(self.network, self._visits.state.path)
        if self.cause_filter and not answered:
            frame.filter_by(self.cause_filter, log)
        in_force = self._switches.in_force
        frame.arcs = {(shown, x) for c, x in frame.arcs if (shown := in_force.shown(c)) >= 0}
        frame.pending = frozenset((in_force.shown(c), x) for c, x in frame.pending)
        frame.off = in_force.off
        frame.clash = frozenset(self._conflicts.members) - {-1} - in_force.off
        return frame

    def _show_answer(self, frame: Frame, question: Question, log: NDArray[np.void]) -> bool:
        if state := question.state():
            frame.show_reason(self.network, state)
        elif explanation := question.shown_log or question.explanation:
            later = log["value"][np.argmax(log["value"] == explanation.value) :]
            frame.show_explanation(explanation, question.step, later)
        elif question.preview:
            frame.show_focus(question.preview)
        else:
            return False
        if question.step > START:
            frame.caption = captions.typeset(question.sentences[question.step])
        return True

    def _queued_arcs(self) -> frozenset[tuple[int, int]]:
        moment, network = self._timeline.moment, self._execution.posed
        queue = moment.step_state.lists.get(QUEUE)
        if (
            not queue
            or moment.step_size is None
            or self._timeline.scrubbed
            or self._execution.stale
        ):
            return frozenset()
        return frozenset(
            (c, x)
            for c, own in queue.items
            if c >= 0
            for x in (
                [own] if own >= 0 else map(network.index.__getitem__, network.constraints[c].scope)
            )
        )

    def _show_run(self, frame: Frame, log: NDArray[np.void]) -> None:
        execution, trace = self._execution, self._execution.current_trace
        if trace is None:
            return
        moment = self._timeline.moment
        if self._timeline.by_node or isinstance(execution.outcome, SearchResult):
            self._show_search(frame, trace, log)
        elif self._timeline.scrubbed or moment.step_size == StepSize.REMOVAL or moment.removing:
            if len(log):
                self._show_removal(frame, log[-1])
        elif moment.step_size is not None:
            self._show_focus(frame, moment.focus)
        if len(log) and log[-1]["cause"] == Cause.WIPE_OUT:
            frame.wiped = int(log[-1]["by"])

    def _show_search(self, frame: Frame, trace: Trace, log: NDArray[np.void]) -> None:
        state, solution, outcome = (
            self._visits.state,
            self._visits.solution,
            self._execution.outcome,
        )
        moment = self._timeline.moment
        within_node = (
            moment.step_size in (StepSize.REVISION, StepSize.CHECK) and not self._timeline.scrubbed
        )
        if within_node and (focus := moment.focus).alive is not None:
            # The search may have gone back from the last node, which brings values back.
            frame.causes[focus.alive] = frame.states[focus.alive] = Cause.ALIVE
            refuting = moment.step_state.doing == "refute"
            self._show_focus(frame, focus._replace(value=-1) if refuting else focus)
            return
        if solution >= 0:
            frame.show_solution(trace.solutions.values(solution))
        if state:
            frame.wiped, frame.caption = state.wiped, captions.node_text(state, solution >= 0)
            if state.wiped >= 0 and len(log) and log[-1]["cause"] in BY_CONSTRAINT:
                frame.arcs = {(int(log[-1]["by"]), state.wiped)}
        elif outcome and outcome.status == "unsatisfiable" and not self._timeline.rewound:
            frame.show_no_solution()

    def _show_focus(self, frame: Frame, focus: Focus) -> None:
        frame.show_focus(focus)
        checked = self._timeline.moment.step_state.event == StepSize.CHECK
        frame.caption = captions.focus_text(self._execution.posed, focus, checked)

    def _show_removal(self, frame: Frame, removal: np.void) -> None:
        frame.marked = int(removal["value"])
        frame.caption = captions.removal_text(self.network, removal)
        by, constraints = int(removal["by"]), self._execution.posed.constraints
        by_unit, moment = removal["cause"] == Cause.UNIT, self._timeline.moment
        if not by_unit and removal["cause"] not in BY_CONSTRAINT:
            return
        variable = self.network.index[self.network.value_at(frame.marked)[0]]
        frame.show_focus(Focus(constraint=by, variable=variable))
        if by_unit and moment.removing and moment.step_state.doing and not self._timeline.scrubbed:
            frame.caption += f" on the clause {captions.typeset(moment.step_state.doing)}"
        elif 0 <= by < len(constraints):
            frame.caption += " on a clause from " if by_unit else ", with no support on "
            frame.caption += captions.constraint_text(constraints[by])
