"""The tabs, and the views, docks and panels under them."""

from functools import partial
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter, QStackedWidget, QWidget

from sacgui.engine.runtime.solutions import Aim
from sacgui.views.canvas.view import Canvas
from sacgui.views.drawing.footer import ViewFooter
from sacgui.views.drawing.legend import Legend
from sacgui.views.drawing.viewport import Viewport
from sacgui.views.grid.arrays import suits_grid
from sacgui.views.grid.bar import OfferBar
from sacgui.views.grid.domain_map import DomainMap
from sacgui.views.grid.view import GridView
from sacgui.views.inspector.panel import Inspector
from sacgui.views.jobs.panel import JobPanel
from sacgui.views.outline.panel import Outline
from sacgui.views.progress.panel import ProgressPanel
from sacgui.views.schedule.view import ScheduleView, suits_schedule
from sacgui.views.search.pane import SearchPane
from sacgui.views.search.verdict import Verdict
from sacgui.views.shell.code_pane import CodePane
from sacgui.views.shell.docks import ALL, CHARTS, CODE, INSPECTOR, OUTLINE, SEARCH, Docks
from sacgui.views.shell.tabs import TABS, Panel, TabBar, Tools, ViewTab
from sacgui.views.values.inconsistency_graph import InconsistencyGraph
from sacgui.views.widgets.controls import column, frame, row
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.worker import Worker
from sacgui.workspace.workspace import Workspace

V = TypeVar("V", bound=Viewport)

_MOST_VARIABLES_ON_CANVAS = 40
"""A larger network with no layout of its own opens on the domain map."""
_OUTLINE_WIDTH = 200
_ROOMY_WIDTH, _ROOMY_HEIGHT = 1100, 560
"""In less, panels yield to the view."""
_WIDTH_WITH_TREE, _HEIGHT_WITH_TREE = 1500, 720
"""The same, while the tree of a search takes its share of the room."""


def _splitter(orientation: Qt.Orientation, parts: list[QWidget], stretched: int) -> QSplitter:
    splitter = QSplitter(orientation, childrenCollapsible=False, handleWidth=1)
    for part in parts:
        splitter.addWidget(part)
    splitter.setStretchFactor(stretched, 1)
    return splitter


class Workbench(QWidget):
    panel_changed = Signal()
    """Another tab is on show, or a tool has started or ended some work."""

    def __init__(self, workspace: Workspace, welcome: QWidget) -> None:
        super().__init__()
        self._workspace = workspace
        self.tabs, self.docks, self.presenting = TabBar(), Docks(self), False
        self.tools = Tools(self.tabs)
        self.views = {tab.title: tab.make(workspace) for tab in TABS if isinstance(tab, ViewTab)}
        self.canvas, self.map = self._view(Canvas), self._view(DomainMap)
        self.graph, self.grid = self._view(InconsistencyGraph), self._view(GridView)
        self.schedule = self._view(ScheduleView)
        self.last_view: Viewport = self.canvas
        self._schedule_known = False
        """Whether the network had tasks when it was opened, or they have been shown since."""
        self._views = QStackedWidget()
        for view in self.views.values():
            self._views.addWidget(view)
        self.legend, self.footer = Legend(workspace.composer), ViewFooter(workspace.composer)
        self.offers = OfferBar(self.grid)
        self.footer.add_offers(self.offers)
        self.offers.changed.connect(self.footer.show_offers)
        self.outline, self.inspector = Outline(workspace), Inspector(workspace)
        self.progress, self.code = ProgressPanel(workspace), CodePane(workspace)
        self.search, self.verdict = SearchPane(workspace), Verdict(workspace)
        self.panels: dict[str, Panel] = {}
        self._pages = QStackedWidget()
        self._welcome, self._desk = welcome, self._arrange_docks()
        self._pages.addWidget(self._welcome)
        self._pages.addWidget(self._desk)
        strip = frame("strip", row(self.tabs, self.legend, self.tools, margin=(8, 0), spacing=12))
        self.setLayout(column(strip, self._pages, spacing=0))
        self.tabs.currentChanged.connect(self._show_page)
        self.outline.picked.connect(lambda: self.last_view.reveal_selection())
        self.canvas.edit_requested.connect(self.edit_selection)
        workspace.document.opened.connect(self._choose_first_view)
        workspace.document.settled.connect(self._offer_schedule)
        workspace.document.edited.connect(self._show_first_array)
        for signal in (workspace.execution.changed, workspace.selection.changed):
            signal.connect(self._make_room)
        workspace.execution.started.connect(self._show_new_schedule)
        workspace.execution.progressed.connect(self._notice_watching)
        self.docks.changed.connect(self._show_docks)
        workspace.composer.changed.connect(self._share_side)
        self.progress.charts_wanted.connect(partial(self.docks.show, CHARTS))
        workspace.conflicts.changed.connect(self._show_conflict)
        workspace.finish_typing.connect(self.inspector.finish_typing)
        self._show_page()

    def current_view(self) -> Viewport | None:
        """None while the welcome page or a panel is showing."""
        return self.last_view if self._pages.currentWidget() is self._desk else None

    def panel(self) -> Panel | None:
        return self.panels.get(TABS[self.tabs.currentIndex()].title)

    def job_panel(self) -> JobPanel | None:
        panel = self.panel()
        return panel if isinstance(panel, JobPanel) else None

    def show_view(self, view: Viewport) -> None:
        self.show_tab(self._tab_of(view))

    def show_tab(self, index: int) -> None:
        self.tabs.setCurrentIndex(index)

    def edit_selection(self) -> None:
        self.docks.show(INSPECTOR)
        self.inspector.focus_editor()

    def focus_filter(self) -> None:
        self.docks.show(OUTLINE)
        self.outline.filter.setFocus()
        self.outline.filter.selectAll()

    def present(self, on: bool) -> None:
        self.presenting, self.grid.editable = on, not on
        for part in (self.tabs, self.tools, self.footer):
            part.setVisible(not on)
        stepping = self.code.isVisible()
        self.docks.forget_requests()
        self.show_view(self.last_view)
        self._make_room()
        if on and stepping:
            self.docks.show(CODE)
        self.last_view.setFocus()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()

    def remembered(self) -> dict[str, object]:
        states = {
            name: splitter.saveState().toHex().toStdString()
            for name, splitter in self._splitters.items()
        }
        return {"hidden": sorted(self.docks.closed), **states}

    def shutdown(self) -> None:
        for panel in self.panels.values():
            panel.shutdown()

    def _arrange_docks(self) -> QSplitter:
        across, down, settings = Qt.Orientation.Horizontal, Qt.Orientation.Vertical, Settings()
        centre = frame("surface", column(self.verdict, self._views, self.footer, spacing=0))
        upper = _splitter(across, [self.outline, centre], 1)
        left = _splitter(down, [upper, self.progress], 0)
        middle = _splitter(across, [left, self.search], 0)
        middle.setStretchFactor(1, 1)
        middle.setSizes([700, 300])
        self._side = _splitter(down, [self.code, self.inspector], 1)
        self._code_share = 0.0
        whole = _splitter(across, [middle, self._side], 0)
        upper.setSizes([_OUTLINE_WIDTH, 700])
        left.setSizes([400, 176])
        whole.setSizes([900, self.inspector.minimumWidth() + 40])
        self._splitters = {
            "outline_split": upper,
            "progress_split": left,
            "search_split": middle,
            "inspector_split": whole,
        }
        for name, splitter in self._splitters.items():
            splitter.restoreState(settings.get_bytes(name))
        return whole

    def _make_room(self) -> None:
        """On a narrow screen, the side goes to the inspector only while it has something to say."""
        workspace = self._workspace
        yielding = set(ALL) if self.presenting else set()
        tree = SEARCH in self._in_use() - self.docks.closed
        # When optimising, the chart of the best value matters as much as the tree.
        sharing = tree and workspace.execution.request.aim is not Aim.BEST
        if workspace.live.showing or self.height() < (
            _HEIGHT_WITH_TREE if sharing else _ROOMY_HEIGHT
        ):
            yielding.add(CHARTS)
        if tree and self.width() < _WIDTH_WITH_TREE:
            yielding.add(OUTLINE)
        if self.width() < _ROOMY_WIDTH:
            yielding.add(OUTLINE)
            conflicts = workspace.conflicts
            if workspace.selection.has_page or conflicts.worker.busy or conflicts.found:
                yielding |= {SEARCH, CODE}
            elif self._in_use() - self.docks.closed:
                yielding.add(INSPECTOR)
        self.docks.let_yield(yielding)

    def _notice_watching(self) -> None:
        """A run may be slowed down while it goes."""
        if self.code.in_use and self.code.isHidden():
            self._make_room()

    def _in_use(self) -> set[str]:
        """Of the panels that only some runs have, those that this one has."""
        execution = self._workspace.execution
        trace = execution.current_trace
        searched = trace is not None and execution.request.search
        if trace and execution.outcome and trace.tree.size <= 1 and not trace.solutions:
            searched = False  # There is neither a tree nor a solution to show.
        return {name for name, used in ((SEARCH, searched), (CODE, self.code.in_use)) if used}

    def _show_docks(self) -> None:
        docks, used = self.docks, self._in_use()
        has_run = self._workspace.execution.current_trace is not None
        returning = self.outline.isHidden() and OUTLINE in docks
        self.outline.setVisible(OUTLINE in docks)
        if returning:
            split = self._splitters["outline_split"]
            width = max(split.sizes()[0], _OUTLINE_WIDTH)
            split.setSizes([width, max(split.width(), 2 * width) - width])
        self.inspector.setVisible(INSPECTOR in docks)
        self.code.setVisible(CODE in docks and CODE in used)
        self._side.setVisible(not (self.code.isHidden() and self.inspector.isHidden()))
        if self.progress.show_charts(CHARTS in docks):
            split, below = (
                self._splitters["progress_split"],
                min(176, self.progress.maximumHeight()),
            )
            split.setSizes([max(split.height(), 400) - below, below])
        self.progress.setVisible(has_run and (CHARTS in docks or not self.presenting))
        self.search.setVisible(SEARCH in docks and SEARCH in used)

    def _share_side(self) -> None:
        """The pseudo-code leaves more to the inspector while that has a reason to show."""
        reasoning = self._workspace.composer.questions.current.reason is not None
        share = 0.01 if not self.code.has_code else 0.35 if reasoning else 0.6
        if share != self._code_share and self.code.in_use:
            self._code_share = share
            above = round(self.height() * share)
            self._side.setSizes([above, self.height() - above])

    def _show_conflict(self) -> None:
        """It is listed in the inspector, and lit on the canvas, the grid or the schedule."""
        conflicts = self._workspace.conflicts
        self._make_room()
        if (conflicts.worker.busy or conflicts.found) and not self._workspace.live.showing:
            self.docks.show(INSPECTOR)
            lit = self.last_view in (self.grid, self.schedule) or not conflicts.members
            self.show_view(self.last_view if lit else self.canvas)

    def _choose_first_view(self) -> None:
        network = self._workspace.composer.network
        drawn = network.positions and len(network.variables) <= 3 * _MOST_VARIABLES_ON_CANVAS
        small = len(network.variables) <= _MOST_VARIABLES_ON_CANVAS
        self.last_view = self.canvas if small or drawn else self.map
        if suits_grid(network):
            self.last_view = self.grid
        self._schedule_known = suits_schedule(self.schedule.schedule())
        if self._schedule_known and not drawn:
            self.last_view = self.schedule
        self.show_view(self.last_view)
        # The menus listen to this signal, and the page changes even when the tab does not.
        self.tabs.currentChanged.emit(self.tabs.currentIndex())
        self.last_view.setFocus()

    def _offer_schedule(self) -> None:
        """Its tab is there only for a network that has tasks, or while it is on show."""
        wanted = self.last_view is self.schedule or not self.schedule.message()
        if wanted != self.tabs.isTabVisible(index := self._tab_of(self.schedule)):
            self.tabs.setTabVisible(index, wanted)
            self.tabs.updateGeometry()

    def _show_new_schedule(self) -> None:
        """A schedule that was built in Grid turns into a Gantt chart when it is first run."""
        in_grid = self.current_view() is self.grid and not self._workspace.execution.request.live
        if in_grid and not self._schedule_known and suits_schedule(self.schedule.schedule()):
            self.show_view(self.schedule)

    def _show_first_array(self) -> None:
        change = self._workspace.document.change
        before, after = change.before, change.after
        gathered = not before.arrays and before.variables is after.variables
        if after.arrays and (gathered or not before.variables):
            self.show_view(self.grid)

    def _tab_of(self, view: Viewport) -> int:
        return [self.views.get(tab.title) for tab in TABS].index(view)

    def _view(self, kind: type[V]) -> V:
        return next(view for view in self.views.values() if isinstance(view, kind))

    def _show_page(self) -> None:
        tab, document = TABS[self.tabs.currentIndex()], self._workspace.document
        if isinstance(tab, ViewTab):
            self.last_view = self.views[tab.title]
            self._schedule_known |= self.last_view is self.schedule
            self._views.setCurrentWidget(self.last_view)
            self.footer.set_hint(self.last_view.hint())
            self.offers.show_for_grid(self.last_view is self.grid)
            self._offer_schedule()
            self._make_room()
            self._pages.setCurrentWidget(self._welcome if document.network is None else self._desk)
        else:
            if tab.title not in self.panels:
                self.panels[tab.title] = tab.make(document, self)
                self._pages.addWidget(self.panels[tab.title])
                for worker in self.panels[tab.title].findChildren(Worker):
                    worker.busy_changed.connect(self.panel_changed)
            self._pages.setCurrentWidget(self.panels[tab.title])
        self.legend.setVisible(self.current_view() is not None)
        self.panel_changed.emit()
