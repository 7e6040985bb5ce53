"""Offers Bounds SAC while SAC has far to go on large domains, and Auto while MAC is slow."""

from collections.abc import Callable

from PySide6.QtCore import QTimer

from sacgui.engine.running.advice import auto_advice, bounds_sac_advice
from sacgui.views.widgets.banner import Banner
from sacgui.workspace.running.execution import Execution

_ASK_EVERY_MS = 1000


class Advice(Banner):
    """It speaks once in a run at most, and goes when the run ends."""

    def __init__(self, execution: Execution, run_instead: Callable[[str], None]) -> None:
        super().__init__()
        self._execution, self._run_instead = execution, run_instead
        self.timer = QTimer(self, interval=_ASK_EVERY_MS)
        self.timer.timeout.connect(self._ask)
        execution.started.connect(self.hide)
        execution.started.connect(self.timer.start)
        execution.changed.connect(self._follow)

    def _follow(self) -> None:
        if not self._execution.active:
            self.timer.stop()
            self.hide()

    def _ask(self) -> None:
        execution, trace = self._execution, self._execution.current_trace
        if trace is None or execution.paused or execution.watched_step_size is not None:
            return
        if text := bounds_sac_advice(execution.request.name, execution.posed, trace):
            self._offer(text, "Run Bounds SAC instead", "bounds-sac")
        elif text := auto_advice(execution.request.name, trace):
            self._offer(text, "Search with Auto instead", "auto")

    def _offer(self, text: str, button: str, name: str) -> None:
        self.timer.stop()
        self.show_notice(text, {button: lambda: self._run_instead(name)})
