"""The timeline, above the charts."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QSlider, QStackedWidget, QTabBar, QWidget

from sacgui.engine.runtime.trace import Trace
from sacgui.views.figures.live_bars import LiveBars
from sacgui.views.figures.live_chart import LiveChart
from sacgui.views.progress.snapshot import Snapshot
from sacgui.views.progress.work import WorkTable
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import column, frame, label, named, row, tool_button
from sacgui.workspace.workspace import Workspace

_CHART_WIDTH = 28
"""In digits. A narrower chart would clip its title, so the last ones are left out."""
_TALLEST = 2**24 - 1
_REST_MS = 700
"""Charts cost more to draw than a view, so at full speed they rest this long between frames."""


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
        self.first, self.second = LiveChart(compact=True), LiveChart(compact=True, first_colour=1)
        self.phases = LiveBars()
        self._buttons = row(spacing=0)
        self.depths = LiveChart(compact=True, first_colour=1, any_axes=True)
        self.best = LiveChart(compact=True, first_colour=2, any_axes=True)
        charts = row(self.first, self.second, self.depths, self.best, self.phases, spacing=0)
        for index, share in enumerate((5, 5, 5, 6, 6)):
            charts.setStretch(index, share)
        self.work, pages = WorkTable(workspace), QStackedWidget()
        self.tabs = named(QTabBar(expanding=False, usesScrollButtons=False), "Figures")
        self.tabs.setProperty("role", "compact")
        for title, tip, page in (
            ("Charts", "How the run went", frame("surface", charts)),
            ("Work", "Once it ends: the groups of constraints, by work and by removals", self.work),
        ):
            self.tabs.setTabToolTip(self.tabs.addTab(title), tip)
            pages.addWidget(page)
        self.tabs.currentChanged.connect(pages.setCurrentIndex)
        self._figures = pages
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
        self._pending: list[Callable[[], None]] = []
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._execution.started.connect(self._rest.stop)
        self._stagger = QTimer(self, interval=15)
        self._stagger.timeout.connect(self._draw_next)
        self._timeline.changed.connect(self._refresh)
        self._execution.progressed.connect(self._refresh)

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
        hurrying = not self._execution.at_rest and self._execution.watched_grain is None
        if self._figures.isHidden() or (hurrying and self._rest.isActive()):
            return
        self._rest.start()
        charts = self._charts(trace, position if timeline.rewound else None)
        for chart in (self.first, self.second, self.depths, self.best, self.phases):
            chart.setVisible(chart in charts)
        if self._execution.at_rest or not self._pending:
            self._pending = [partial(draw, chart) for chart, draw in charts.items()]
        while self._pending and self._execution.at_rest:
            self._draw_next()
        if not self._stagger.isActive():
            self._stagger.start()

    def _position_text(self, trace: Trace, position: int, length: int) -> str:
        if not self._timeline.by_node:
            nothing = "" if self._execution.request.search else "No removals"
            return f"Removal {position:,} of {length:,}" if length else nothing
        if position > len(trace.tree):
            return "The outcome"
        at = trace.tree.serials[position - 1] + 1 if self._timeline.rewound and position else 0
        return f"Step {at if self._timeline.rewound else trace.tree.size:,} of {trace.tree.size:,}"

    def _charts(self, trace: Trace, position: int | None) -> dict[QWidget, Callable[[Any], None]]:
        """Those that have something to show and room to show it, each with what draws it."""
        request, counters = self._execution.request, trace.counters
        snapshot = Snapshot(trace, None if self._timeline.by_node else position)
        offered: list[tuple[QWidget, Callable[[Any], None], object]] = [
            (self.first, snapshot.chart_values, trace.removed),
            (self.second, snapshot.chart_checks, counters.singleton_checks),
        ]
        if request.search:
            failures, sat = partial(snapshot.chart_counter, name="failures"), request.name == "sat"
            offered = [
                (self.best, snapshot.chart_best, trace.solutions.improvements),
                (self.first, partial(snapshot.chart_counter, name="nodes"), counters.nodes),
                (self.second, failures, sat and counters.failures),
                (self.depths, snapshot.chart_depths, not sat and counters.failures),
            ]
        offered.append((self.phases, snapshot.chart_phases, True))
        room = max(1, self.width() // (_CHART_WIDTH * self.fontMetrics().horizontalAdvance("0")))
        return dict([(chart, draw) for chart, draw, content in offered if content][:room])

    def _draw_next(self) -> None:
        """During a run the charts take turns, so that no one frame is long."""
        if self._pending:
            self._pending.pop(0)()
        else:
            self._stagger.stop()
