"""Everything that one window works on."""

from functools import partial

from PySide6.QtCore import QObject, Signal

from sacgui.engine.catalogue.options import Options
from sacgui.engine.catalogue.registry import SEARCH_ROUTINES
from sacgui.engine.explain.conflict import Goal
from sacgui.engine.kernel.library import warm_up
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.result import Result, SearchResult
from sacgui.engine.runtime.trace import Cause
from sacgui.model.constraints import Constraint
from sacgui.model.errors import InputError, SacguiError
from sacgui.workspace.display.composer import Composer
from sacgui.workspace.display.selection import Selection
from sacgui.workspace.editing.document import Document, Edit
from sacgui.workspace.editing.editor import Editor
from sacgui.workspace.editing.placement import Placement
from sacgui.workspace.editing.variable_edits import AdoptDomains
from sacgui.workspace.files.recovery import Recovery
from sacgui.workspace.files.storage import Storage
from sacgui.workspace.files.watch import FileWatch
from sacgui.workspace.running.conflicts import Conflicts
from sacgui.workspace.running.default_solver import default_solver
from sacgui.workspace.running.execution import Execution, Request
from sacgui.workspace.running.head_start import AFRESH, HeadStart
from sacgui.workspace.running.live import Live
from sacgui.workspace.running.switches import Switches
from sacgui.workspace.running.timeline import Timeline
from sacgui.workspace.running.visits import Visits
from sacgui.workspace.worker import Worker


class Workspace(QObject):
    failed = Signal(object)
    """A SacguiError that the user should see."""

    finish_typing = Signal()
    """Asks the editors to apply what has been typed and not yet confirmed."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(self)
        self.selection = Selection(self.document)
        self.switches = Switches(self.document)
        self.execution = Execution(self.document, self.switches)
        self.timeline = Timeline(self.execution)
        self.visits = Visits(self.execution, self.timeline)
        self.conflicts = Conflicts(self.document, self.switches)
        self.live = Live(self.document, self.switches, self.execution, self.conflicts)
        self.composer = Composer(
            self.document,
            self.selection,
            self.execution,
            self.timeline,
            self.visits,
            self.switches,
            self.conflicts,
        )
        self.placement = Placement(self.document)
        watch = FileWatch(self.document)
        self.recovery = Recovery(self.document, watch)
        self.storage = Storage(self.document, self.recovery, watch)
        self.editor = Editor(self.document, self.selection, self.edit)
        self._refuted_by = Request("mac", search=True)
        self.compiler = Worker(self)
        for worker in self.workers():
            if worker is not self.composer.questions.worker:
                worker.failed.connect(self.failed)

    def workers(self) -> list[Worker]:
        return list(self.findChildren(Worker))

    def warm_up(self) -> None:
        """Compile or load the engine now, so that the first run need not wait."""
        self.compiler.start(partial(warm_up, package=SEARCH_ROUTINES), lambda _: None)

    def edit(self, edit: Edit) -> bool:
        """Make an edit, or tell the user why it cannot be made."""
        try:
            self.document.apply(edit)
        except SacguiError as error:
            self.failed.emit(error)
            return False
        return True

    def start(
        self, request: Request, step: StepSize | None = None, head_start: HeadStart | None = None
    ) -> None:
        """Start a run, from any moves made by hand, or tell the user why it cannot be started."""
        situation = self.composer.what_if.situation
        if situation and situation.wiped >= 0:
            name = self.composer.network.variables[situation.wiped].name
            self.failed.emit(InputError(f"{name} has no value left. Take a move back, or Reset."))
            return
        if head_start is None:
            head_start = self._moves_made() if situation else AFRESH
        self.selection.clear()
        try:
            self.execution.start(request, step, head_start)
        except SacguiError as error:
            self.failed.emit(error)

    def _moves_made(self) -> HeadStart:
        execution, shared = self.execution, len(self.switches.in_force.origins)
        options = execution.request.options_with_encoding if execution.current_trace else Options()
        earlier = execution.head_start if execution.from_moves else None
        return HeadStart(self.composer.log(), self.composer.posed(), options, shared, earlier)

    def step_back(self) -> None:
        """Take back a move by hand, or else a step of the run."""
        self.selection.clear()
        if self.composer.what_if.situation:
            self.composer.what_if.back()
        else:
            self.timeline.step_back()

    def try_again(self) -> None:
        """Repeat the run that the conflict was asked about, or else search."""
        self.start(self._refuted_by)

    def find_conflict(self, for_the_run: bool = False, goal: Goal = "minimal") -> None:
        """One with no solution, under the run's bound; or one that makes its algorithm fail."""
        ran = self.execution.current_outcome is not None
        solver = default_solver(self.composer.network)
        request = self.execution.request if ran else Request(solver, search=True)
        searching = Request(solver, Options(bound=request.options.bound), search=True)
        self._refuted_by = request if for_the_run or request.search else searching
        asked = request if for_the_run else searching
        self.selection.clear()
        self.conflicts.find(asked.name, asked.options, goal)

    @property
    def adoptable(self) -> bool:
        """Whether something shown has been pruned, and no domain is empty."""
        if not self.execution.at_rest or self.document.network is None:
            return False
        situation, log = self.composer.what_if.situation, self.composer.log()
        if (situation and situation.wiped >= 0) or Cause.WIPE_OUT in log["cause"][-1:]:
            return False
        if not situation and self.visits.state:
            return self.visits.state.wiped < 0 and len(log) > 0
        if not situation and isinstance(self.execution.current_outcome, SearchResult):
            return False  # What is on show is a solution, or that there is none.
        return len(log) > 0 or self._pruned_constraints() is not self.composer.network.constraints

    def adopt(self) -> None:
        """Make the domains shown the network's own."""
        self.edit(
            AdoptDomains(self.composer.frame.causes == Cause.ALIVE, self._pruned_constraints())
        )

    def _pruned_constraints(self) -> tuple[Constraint, ...]:
        outcome = self.execution.current_outcome
        whole = not self.timeline.rewound and not self.switches.in_force.off
        if isinstance(outcome, Result) and whole and not self.execution.from_moves:
            return outcome.constraints
        return self.composer.network.constraints

    def shutdown(self) -> None:
        """Stop every job and join every thread."""
        self.live.switch(False)
        self.execution.reset()
        for worker in self.workers():
            worker.cancel()
        for worker in self.workers():
            worker.shutdown()
        self.recovery.close()
        self.document.history.blockSignals(True)  # It would speak while being destroyed.
