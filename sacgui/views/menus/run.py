"""Starts, steps, slows and stops a run."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPoint, Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QSlider, QWidget

from sacgui.engine.plugins.loading import load_plugin
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.solutions import Aim
from sacgui.model.errors import SacguiError
from sacgui.views.encodings.panel import EncodingsPanel
from sacgui.views.launch.encoding_link import EncodingLink
from sacgui.views.launch.options import OptionsPopup
from sacgui.views.launch.picker import Picker
from sacgui.views.menus.base import Menu
from sacgui.views.menus.by_hand import ByHandMenu
from sacgui.views.menus.reasons import ReasonsMenu
from sacgui.views.menus.solve import SolveMenu
from sacgui.views.menus.timeline import TimelineMenu
from sacgui.views.shell.workbench import Workbench
from sacgui.views.widgets.file_dialogs import ask_open_path
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.running.default_solver import default_solver
from sacgui.workspace.running.execution import Request
from sacgui.workspace.running.head_start import HeadStart
from sacgui.workspace.workspace import Workspace

PACES = (1.5, 0.8, 0.4, 0.2, 0.08, 0.02, 0.0)
"""Seconds per step, from slow motion to full speed."""
_STEP_SIZES = {
    StepSize.REVISION: ("By &arc revision", "Each step revises one arc"),
    StepSize.CHECK: ("By singleton &check", "Each step tests one value"),
    StepSize.REMOVAL: ("By &removal", "Each step removes one value"),
    StepSize.DECISION: ("By &decision", "Each step visits one node of a search"),
}


class RunMenu(Menu):
    plugin_loaded = Signal()

    def __init__(self, window: QWidget, workspace: Workspace, bench: Workbench) -> None:
        super().__init__("&Run", window)
        self._workspace, self._bench = workspace, bench
        self._execution = execution = workspace.execution
        self.picker = Picker()
        self.sheet = OptionsPopup(window, self.picker.entry)
        self.speed = QSlider(Qt.Orientation.Horizontal)
        self.speed.setMaximum(len(PACES) - 1)
        self.speed.setPageStep(1)
        self.speed.setAccessibleName("Speed")
        self.speed.setValue(self.speed.maximum())
        self.add("&Algorithm…", self._open_picker, "Choose an algorithm or a solver", "F4")
        self.options = self.add(
            "&Options…",
            self._open_options,
            "About the algorithm, and its options",
            "Shift+F4",
            "sliders-horizontal",
        )
        self.load = self.add(
            "Loa&d an algorithm…", self._load, "Run a Python file that adds your own algorithms"
        )
        self.addSeparator()
        self.run = self.add(
            "&Run", self._run, "Run the algorithm, or go on after a pause", "F5", "play-fill"
        )
        self.solve = self.add(
            "Sol&ve",
            self._solve,
            "Search with the chosen solver, or else with MAC, or with Auto on a large network",
            "Ctrl+F5",
            "tree-structure",
        )
        self.pause = self.add("&Pause", execution.pause, "Pause the run", "F6", "pause")
        self.step = self.add(
            "S&tep", self._step, "Go one step, then pause", "F7", "arrow-line-right"
        )
        self.back = self.add("&Back", self._back, "Go one step back", "Shift+F7", "arrow-line-left")
        self.stop = self.add(
            "&Stop", self._stop, "Stop, and keep what has been pruned", "Shift+F5", "stop"
        )
        self.reset = self.add(
            "R&eset", execution.reset, "Bring every value back", "F8", "arrow-counter-clockwise"
        )
        self.addSeparator()
        self.step_sizes = self.add_submenu("Step si&ze", "What Step and slow motion go by")
        self.step_actions = {
            step_size: self.step_sizes.add(text, self._set_pace, tip)
            for step_size, (text, tip) in _STEP_SIZES.items()
        }
        self.exclusive(list(self.step_actions.values()))
        # Brackets need AltGr on most European keyboards, so they are only the second choice.
        for text, change, tip, keys in (
            ("S&lower", -1, "Slow the run or the replay down", ["Alt+PgDown", "Ctrl+["]),
            ("&Faster", 1, "Speed the run or the replay up", ["Alt+PgUp", "Ctrl+]"]),
        ):
            action = self.add(text, partial(self._change_speed, change), tip, keys[0])
            action.setShortcuts(list(map(QKeySequence, keys)))
        self.timeline = TimelineMenu(self, workspace.timeline)
        self.by_hand = ByHandMenu(self, workspace.composer)
        self.reasons = ReasonsMenu(self, workspace, bench, self.sheet.request)
        self.search = SolveMenu(self, workspace, self._solve)
        self.search.addSeparator()
        self.search.addActions(bench.search.tree_actions)
        self.addMenu(self.search)
        self.addMenu(self.timeline)
        self.addMenu(self.by_hand)
        self.addMenu(self.reasons)
        self._restore()
        self.picker.currentIndexChanged.connect(self._follow_picker)
        self.sheet.changed.connect(self._count_options)
        bench.panel_changed.connect(self._link_encodings)
        self.speed.valueChanged.connect(self._set_pace)
        reader, writer = workspace.storage.reader, workspace.storage.writer
        for signal in (
            workspace.composer.questions.changed,
            workspace.conflicts.changed,
            reader.busy_changed,
            writer.busy_changed,
            workspace.composer.questions.worker.busy_changed,
            bench.panel_changed,
        ):
            signal.connect(self._enable)
        self._enable()

    @property
    def step_size(self) -> StepSize:
        return next(
            step_size for step_size, action in self.step_actions.items() if action.isChecked()
        )

    def present(self, on: bool) -> None:
        """A lecturer's remote control sends Page Down and Page Up."""
        for action, keys in ((self.step, ("Space", "PgDown")), (self.back, ("PgUp",))):
            action.setShortcuts([action.shortcut(), *map(QKeySequence, keys if on else ())])
        self._enable()

    @property
    def _walking(self) -> bool:
        """Whether Step and Back go through a reason, as they do in a presentation."""
        return self._bench.presenting and self._workspace.composer.questions.has_steps

    def remembered(self) -> dict[str, object]:
        """The speed is not among them: a run should never crawl for a forgotten reason."""
        return {
            "algorithm": self.picker.entry.name,
            "options": self.sheet.chosen(),
            "step": self.step_size.name,
        }

    def _restore(self) -> None:
        settings = Settings()
        self.picker.choose(settings.get("algorithm", "sac"))
        self._follow_picker()
        self.sheet.restore(settings.get("options", {}))
        self._count_options()
        self.step_actions[
            StepSize.__members__.get(settings.get("step", ""), StepSize.CHECK)
        ].setChecked(True)
        self._set_pace()

    def _enable(self) -> None:
        workspace, execution = self._workspace, self._execution
        # A panel that has a job of its own takes over Run and Stop.
        lent = self._bench.job_panel() is not None
        here = workspace.document.network is not None and not lent
        self.run.setEnabled(lent or (here and (not execution.active or execution.paused)))
        self.solve.setEnabled(workspace.document.network is not None and not execution.active)
        self.step.setEnabled(here)
        self.pause.setEnabled(execution.active and not execution.paused)
        on_disk = workspace.storage.reader.busy or workspace.storage.writer.busy
        busy = execution.active or on_disk or workspace.conflicts.worker.busy
        panel, moved = self._bench.panel(), workspace.composer.what_if.situation is not None
        busy = busy or workspace.composer.questions.worker.busy
        self.stop.setEnabled(busy or (panel is not None and panel.busy))
        self.back.setEnabled(here and (moved or self._walking or workspace.timeline.can_step_back))
        self.reset.setEnabled(execution.trace is not None or moved)
        for control in (self.picker, self.options, self.load):
            control.setEnabled(not execution.active and not lent)

    def _start(
        self, step: StepSize | None, ask: Callable[[], Request], head_start: HeadStart | None = None
    ) -> None:
        try:
            request = ask()
        except SacguiError as error:
            self._workspace.failed.emit(error)
            return
        self._bench.show_view(self._bench.last_view)
        if self.picker.hasFocus():  # It is about to be disabled, and the speed would get the keys.
            self._bench.last_view.setFocus()
        self._workspace.start(request, step, head_start)

    def _run(self) -> None:
        self._workspace.finish_typing.emit()
        if panel := self._bench.job_panel():
            panel.run()
        elif self._execution.paused and not self._workspace.composer.what_if.situation:
            self._execution.resume()
        else:
            self._start(None, self.sheet.request)

    def _solve(self, aim: Aim | None = None) -> None:
        self._workspace.finish_typing.emit()
        slowed = self.speed.value() < self.speed.maximum()
        self._start(None, partial(self._search, slowed, aim))

    def _search(self, watched: bool, aim: Aim | None = None) -> Request:
        return self.sheet.search(default_solver(self._workspace.composer.network, watched), aim)

    def _step(self) -> None:
        self._workspace.finish_typing.emit()
        timeline, moved = self._workspace.timeline, self._workspace.composer.what_if.situation
        if self._walking:
            self._workspace.composer.questions.forward()
        elif timeline.rewound and not moved:
            self._workspace.selection.clear()
            timeline.step_forward()
        elif self._execution.active and not self._execution.stale and not moved:
            self._workspace.selection.clear()
            deciding = self.step_size == StepSize.DECISION and not self._execution.request.search
            self._execution.step(StepSize.REMOVAL if deciding else self.step_size)
        elif self._bench.presenting and self.reasons.why.isEnabled():
            self.reasons.why.trigger()
        elif self._bench.presenting and self._execution.current_outcome and not moved:
            self._workspace.selection.clear()  # One press too many must not lose the run.
        else:
            searching = self.step_size == StepSize.DECISION
            ask = partial(self._search, True) if searching else self.sheet.request
            self._start(self.step_size, ask)

    def _back(self) -> None:
        if self._walking:
            self._workspace.composer.questions.backward()
        else:
            self._workspace.step_back()

    def _stop(self) -> None:
        if self._workspace.composer.questions.worker.busy:
            self._workspace.composer.questions.close()
        self._workspace.storage.reader.cancel()
        self._workspace.storage.writer.stop()  # Only a long export listens.
        self._workspace.conflicts.worker.stop()
        if panel := self._bench.panel():
            panel.stop()
        if self._execution.active:
            self._execution.stop()

    def _change_speed(self, notches: int) -> None:
        self.speed.setValue(self.speed.value() + notches)

    def _set_pace(self) -> None:
        pace = PACES[self.speed.value()]
        self.speed.setToolTip(f"Speed: {f'a step every {pace:g} s' if pace else 'full'}")
        self._execution.set_pace(pace, self.step_size)
        self._workspace.timeline.set_pace(pace)

    def run_instead(self, name: str) -> None:
        """Give up the run under way for another algorithm, with the same start and aim."""
        head_start = self._execution.head_start if self._execution.trace else None
        aim = self._execution.request.aim
        self.picker.choose(name)
        self._start(None, lambda: replace(self.sheet.request(), aim=aim), head_start)

    def step_instead(self, name: str) -> None:
        head_start = self._execution.head_start if self._execution.trace else None
        self.picker.choose(name)
        self._start(self.step_size, self.sheet.request, head_start)

    def follow_registry(self) -> None:
        self.picker.follow_registry()

    def _load(self) -> None:
        """The one place where the window runs a user's code. The path is not remembered."""
        title = "Load an algorithm. The file will be run, so choose only one that you trust"
        if path := ask_open_path(self._bench, title, "Python (*.py)"):
            try:
                added = load_plugin(path)
            except SacguiError as error:
                self._workspace.failed.emit(error)
            else:
                self.plugin_loaded.emit()
                self.picker.choose(added[0].name)

    def _link_encodings(self) -> None:
        """The tab is made when it is first shown."""
        panel = self._bench.panel()
        if isinstance(panel, EncodingsPanel) and panel.findChild(EncodingLink) is None:
            EncodingLink(panel, self.picker, self.sheet, self.run, self.solve)

    def _follow_picker(self) -> None:
        self.sheet.show_entry(self.picker.entry)
        self._count_options()

    def _count_options(self) -> None:
        chosen = len(self.sheet.chosen())
        self.options.setIconText(f"Options ({chosen})" if chosen else "Options")

    def _open_picker(self) -> None:
        if self.picker.isEnabled():
            self.picker.setFocus()
            self.picker.showPopup()

    def _open_options(self) -> None:
        self.sheet.move(self.picker.mapToGlobal(QPoint(0, self.picker.height() + 4)))
        self.sheet.show()
        self.sheet.focusNextChild()
