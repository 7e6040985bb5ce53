"""The window's tabs, in order. The tab bar, the View menu and its shortcuts all read this."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QTabBar, QWidget

from sacgui.views.canvas.view import Canvas
from sacgui.views.compare.panel import ComparePanel
from sacgui.views.drawing.viewport import Viewport
from sacgui.views.encodings.panel import EncodingsPanel
from sacgui.views.grid.domain_map import DomainMap
from sacgui.views.grid.view import GridView
from sacgui.views.jobs.panel import JobPanel
from sacgui.views.schedule.view import ScheduleView
from sacgui.views.study.panel import StudyPanel
from sacgui.views.theme import set_icon
from sacgui.views.values.inconsistency_graph import InconsistencyGraph
from sacgui.views.widgets.controls import row, tool_button
from sacgui.workspace.editing.document import Document
from sacgui.workspace.workspace import Workspace

Panel = JobPanel | EncodingsPanel


class ViewTab(NamedTuple):
    """A drawing of the network, between the docks."""

    title: str
    tip: str
    make: Callable[[Workspace], Viewport]


class PanelTab(NamedTuple):
    """A page of its own, made when it is first shown."""

    title: str
    tip: str
    make: Callable[[Document, QWidget], Panel]
    glyph: str


TABS: tuple[ViewTab | PanelTab, ...] = (
    ViewTab("Network", "The variables and the constraints", Canvas),
    ViewTab("Grid", "The arrays, each in its own shape", GridView),
    ViewTab(
        "Values", "The inconsistency graph: values, joined where they conflict", InconsistencyGraph
    ),
    ViewTab("Domains", "Every value of every variable, coloured by what removed it", DomainMap),
    PanelTab("Compare", "Run several algorithms on this network", ComparePanel, "scales"),
    PanelTab("Study", "Run experiments over many networks", StudyPanel, "flask"),
    PanelTab("Encodings", "This network as SAT clauses", EncodingsPanel, "brackets-curly"),
    ViewTab("Schedule", "The tasks and the resources, as a Gantt chart", ScheduleView),
)


class TabBar(QTabBar):
    """It shows the views of the network. The tools are its hidden tabs, chosen in `Tools`."""

    def __init__(self) -> None:
        super().__init__(expanding=False, usesScrollButtons=False)
        self.setAccessibleName("Views")
        for tab in TABS:
            index = self.addTab(tab.title)
            self.setTabToolTip(index, tab.tip)
            self.setTabVisible(index, isinstance(tab, ViewTab))


class Tools(QWidget):
    """A button for each tool."""

    def __init__(self, tabs: TabBar) -> None:
        super().__init__()
        self._tabs = tabs
        self._actions: dict[int, QAction] = {}
        for index, tab in enumerate(TABS):
            if isinstance(tab, PanelTab):
                action = self._actions[index] = QAction(tab.title, self, checkable=True)
                action.setToolTip(tab.tip)
                action.triggered.connect(partial(self._choose, index))
                set_icon(action, tab.glyph)
        self.setLayout(row(*(tool_button(a, text=True) for a in self._actions.values()), spacing=2))
        tabs.currentChanged.connect(self._tick)

    def _choose(self, index: int, _checked: bool = False) -> None:
        self._tabs.setCurrentIndex(index)
        self._tick()

    def _tick(self) -> None:
        for index, action in self._actions.items():
            action.setChecked(index == self._tabs.currentIndex())
