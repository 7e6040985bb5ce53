"""The timeline, above the charts."""

from functools import cached_property
from itertools import zip_longest

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QSlider, QStackedWidget, QTabBar

from sacgui.engine.runtime.trace import Trace
from sacgui.reports.run_charts import phase_bars
from sacgui.views.figures.live_bars import LiveBars
from sacgui.views.progress.curves import Curves
from sacgui.views.progress.history import History
from sacgui.views.progress.run_chart import RunChart
from sacgui.views.progress.work import WorkTable
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import column, frame, label, named, row, tool_button
from sacgui.workspace.running.snapshot import Snapshot
from sacgui.workspace.workspace import Workspace

_CHART_WIDTH = 28
"""In digits. A narrower chart would clip its title, so the last ones are left out."""
_TALLEST = 2**24 - 1


class ProgressPanel(QFrame):
    charts_wanted = Signal(bool)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._execution, self._timeline = workspace.execution, workspace.timeline
        self.setProperty("role", "surface")
        self.slider = named(QSlider(Qt.Orientation.Horizontal), "Timeline")
        self.slider.setToolTip("Drag to rewind a finished or paused run")
        self.slider.valueChanged.connect(self._timeline.seek)
        self.position = label(role="muted")
        self.position.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.charts: list[RunChart] = []
        """Each is made when a run first needs it."""
        self._history = History(workspace)
        self._drawn: Snapshot | None = None
        self._setting: object = None
        """What else the charts of `_drawn` depend on. Several signals follow each snapshot."""
        self._buttons = row(spacing=0)
        self._chart_row = row(spacing=0)
        self._workspace, self._figures = workspace, (pages := QStackedWidget())
        pages.addWidget(frame("surface", self._chart_row))
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Figures")
        self.tabs.setProperty("role", "compact")
        for title, tip in (
            ("Charts", "How the run went"),
            ("Work", "Once it ends: the groups of constraints, by work and by removals"),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(title), tip)
        self.tabs.currentChanged.connect(self._show_tab)
        self.fold = QAction("Charts", self)
        self.fold.triggered.connect(lambda: self.charts_wanted.emit(pages.isHidden()))
        set_icon(self.fold, "chart-line")
        self.fold.setToolTip("Show or hide the charts (Alt+3)")
        self._top = top = row(
            self._buttons,
            self.slider,
            self.position,
            self.tabs,
            tool_button(self.fold),
            margin=(8, 2),
        )
        top.setStretch(1, 1)
        self.setLayout(column(top, pages, spacing=0))
        self.setMinimumHeight(140)
        self._timeline.changed.connect(self._refresh)
        self._execution.progressed.connect(self._refresh)

    @cached_property
    def phases(self) -> LiveBars:
        self._chart_row.addWidget(bars := LiveBars(), 1)
        return bars

    @cached_property
    def work(self) -> WorkTable:
        self._figures.addWidget(table := WorkTable(self._workspace))
        return table

    def _show_tab(self, index: int) -> None:
        self._figures.setCurrentIndex(self._figures.indexOf(self.work) if index else 0)

    def add_buttons(self, transport: list[QAction]) -> None:
        for action in transport:
            self._buttons.addWidget(tool_button(action))

    def show_charts(self, shown: bool) -> bool:
        """The timeline stays either way. Returns whether anything has changed."""
        if changed := shown == self._figures.isHidden():
            for part in (self._figures, self.tabs):
                part.setVisible(shown)
            alone = self._top.sizeHint().height()
            self.setMinimumHeight(140 if shown else alone)
            self.setMaximumHeight(_TALLEST if shown else alone)
            self._refresh()
        return changed

    def showEvent(self, event: QShowEvent) -> None:
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._refresh()

    def _refresh(self) -> None:
        trace = self._execution.current_trace
        if trace is None or not self.isVisible():
            return
        timeline = self._timeline
        length = timeline.length
        position = timeline.position if timeline.rewound else length
        self.slider.blockSignals(True)
        self.slider.setRange(0, length)
        self.slider.setPageStep(max(1, length // 10))
        self.slider.setValue(position)
        self.slider.blockSignals(False)
        self.slider.setEnabled(timeline.movable)
        self.position.setText(self._position_text(trace, position, length))
        longest = self._position_text(trace, length, length).replace("1", "0")
        self.position.setMinimumWidth(self.fontMetrics().horizontalAdvance(longest))
        if not self._figures.isHidden():
            rewound = timeline.rewound and not timeline.by_node
            now, place = self._execution.snapshot, position if rewound else None
            setting = place, self.width(), self._history.current_name
            if now is not self._drawn or setting != self._setting:
                self._drawn, self._setting = now, setting
                self._draw(Curves(trace, now, place))

    def _position_text(self, trace: Trace, position: int, length: int) -> str:
        if not self._timeline.by_node:
            nothing = "" if self._execution.request.search else "No removals"
            return f"Removal {position:,} of {length:,}" if length else nothing
        now, rewound = self._execution.snapshot, self._timeline.rewound
        if position > now.nodes:
            return "The outcome"
        at = trace.tree.serials[position - 1] + 1 if rewound and position else 0
        return f"Node {at if rewound else now.tree_size:,} of {now.tree_size:,}"

    def _draw(self, curves: Curves) -> None:
        """As many charts as there is room for."""
        room = max(1, self.width() // (_CHART_WIDTH * self.fontMetrics().horizontalAdvance("0")))
        names = curves.names(self._execution.request.search)[:room]
        while len(self.charts) < len(names):
            self.charts.append(RunChart())
            self._chart_row.insertWidget(len(self.charts) - 1, self.charts[-1], 1)
        for chart, name in zip_longest(self.charts, names):
            chart.setVisible(name is not None)
            if name is not None:
                chart.run_name = self._history.current_name
                chart.show_curve(name, curves.curve(name), self._history.earlier(name))
        self.phases.setVisible(len(names) < room)
        if len(names) < room:
            longest = max(self._execution.snapshot.phases.values(), default=0.0)
            self.phases.show_bars(phase_bars(curves.phases(), 2), longest)
