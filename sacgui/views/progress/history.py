"""Keeps the curves of the last runs on a network, to draw behind the next."""

from collections import deque
from typing import NamedTuple

from PySide6.QtCore import QObject

from sacgui.engine.catalogue.used_options import options_text
from sacgui.engine.runtime.result import Outcome
from sacgui.model.network import Network
from sacgui.views.progress.curves import BEYOND_AC, VALUES_LEFT, Curve, Curves
from sacgui.views.progress.run_chart import Earlier
from sacgui.workspace.editing.document import same_content
from sacgui.workspace.workspace import Workspace

MOST_EARLIER_RUNS = 3


class _Run(NamedTuple):
    name: str
    curves: dict[str, Curve]


class History(QObject):
    """Runs are comparable only on one network, so an edit or a switch starts it afresh."""

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._execution = workspace.execution
        self._runs: deque[_Run] = deque(maxlen=MOST_EARLIER_RUNS)
        self._latest: _Run | None = None
        self._network: Network | None = None
        self._execution.started.connect(self._begin)
        self._execution.changed.connect(self._record)
        workspace.switches.changed.connect(self._clear)
        workspace.document.opened.connect(self._clear)

    def earlier(self, chart: str) -> Earlier:
        return [(name, curves[chart]) for name, curves in self._runs if chart in curves]

    @property
    def current_name(self) -> str:
        self._record()  # The charts hear that a run has ended before this does.
        return self._latest.name if self._latest else "This run"

    def _clear(self) -> None:
        self._runs.clear()
        self._latest = self._network = None

    def _begin(self) -> None:
        if not same_content(self._network, self._execution.network):
            self._clear()
        if self._latest:
            self._runs.append(self._latest)
        self._latest, self._network = None, self._execution.network

    def _record(self) -> None:
        execution = self._execution
        if (outcome := execution.current_outcome) and outcome.prepared and not self._latest:
            curves, search = Curves(outcome.trace, execution.snapshot), execution.request.search
            names = {*curves.names(search), *(() if search else (VALUES_LEFT, BEYOND_AC))}
            self._latest = _Run(self._name(outcome), {name: curves.curve(name) for name in names})

    def _name(self, outcome: Outcome) -> str:
        remarks = [
            options_text(self._execution.request.options),
            "after moves" * self._execution.from_moves,
        ]
        return ", ".join(filter(None, [outcome.title, *remarks]))
