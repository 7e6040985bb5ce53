"""Which view, how close, which panels and which theme."""

from functools import partial

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QWidget

from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause
from sacgui.views.menus.base import Menu
from sacgui.views.shell.docks import CHARTS, CODE, INSPECTOR, OUTLINE, SEARCH
from sacgui.views.shell.tabs import TABS
from sacgui.views.shell.workbench import Workbench
from sacgui.views.theme import MODES, theme
from sacgui.workspace.files.settings import Settings

Keys = QKeySequence.StandardKey
_ZOOM_STEP = 1.3


class ViewMenu(Menu):
    def __init__(self, window: QWidget, bench: Workbench) -> None:
        super().__init__("&View", window)
        self._window, self._bench = window, bench
        for index, tab in enumerate(TABS):
            if index and type(tab) is not type(TABS[index - 1]):
                self.addSeparator()
            show = partial(bench.show_tab, index)
            self.add(f"&{index + 1} {tab.title}", show, tab.tip, f"Ctrl+{index + 1}")
        self.addSeparator()
        self.zoom = [
            self.add(
                "Zoom &out",
                partial(self._zoom, 1 / _ZOOM_STEP),
                "Zoom out",
                Keys.ZoomOut,
                "magnifying-glass-minus",
            ),
            self.add(
                "Zoom &in",
                partial(self._zoom, _ZOOM_STEP),
                "Zoom in",
                Keys.ZoomIn,
                "magnifying-glass-plus",
            ),
            self.add(
                "&Fit", lambda: bench.last_view.fit(), "Show everything", "Ctrl+0", "corners-out"
            ),
        ]
        self.zoom[1].setShortcuts([self.zoom[1].shortcut(), QKeySequence("Ctrl+=")])
        self.causes = self.add_submenu("Re&movals", "Colour and list those of one cause only")
        self.causes.aboutToShow.connect(self._list_causes)
        self.addSeparator()
        # Not Ctrl+Shift+1: where digits need Shift, as on a French keyboard, that is Ctrl+1.
        self.docks = {
            name: self.add(text, partial(self._toggle_dock, name), tip, key)
            for name, text, tip, key in (
                (OUTLINE, "&Lists", "Show the lists on the left", "Alt+1"),
                (INSPECTOR, "I&nspector", "Show the panel on the right", "Alt+2"),
                (CHARTS, "&Charts", "Show them under the timeline", "Alt+3"),
                (SEARCH, "Search t&ree and solutions", "Show them after Solve", "Alt+4"),
                (CODE, "Pseudo-co&de", "Show it while a run is stepped or slow", "Alt+5"),
            )
        }
        for action in self.docks.values():
            action.setCheckable(True)
        self._tick_docks()
        bench.docks.changed.connect(self._tick_docks)
        self.addSeparator()
        self.present = self.add(
            "&Presentation", lambda: None, "Enter or leave the presentation", "F11", "presentation"
        )
        self.present.setCheckable(True)
        self.add("Full &screen", self._toggle_full_screen, "With every control", "Shift+F11")
        menu = self.add_submenu("&Theme", "Light or dark")
        self.themes = {
            mode: menu.add(
                f"&{mode.capitalize()}", partial(self._set_theme, mode), f"Use the {mode} colours"
            )
            for mode in MODES
        }
        self.exclusive(list(self.themes.values()))
        self._tick_theme()
        self.aboutToShow.connect(self._tick_theme)

    def _list_causes(self) -> None:
        composer = self._bench.last_view.workspace.composer
        shown = [cause for cause in Cause if cause and cause in self._bench.legend.states]
        self.causes.clear()
        for cause in (None, *shown):
            text = CAUSE_LABELS[cause] if cause else "&All"
            action = self.causes.add(text, partial(composer.filter_by, cause), "Show these")
            action.setCheckable(True)
            action.setChecked(cause == composer.cause_filter)

    def _tick_theme(self) -> None:
        """Another window may have changed it."""
        self.themes[theme().mode].setChecked(True)

    def _zoom(self, factor: float) -> None:
        if view := self._bench.current_view():
            view.zoom(factor)

    def _tick_docks(self) -> None:
        for name, action in self.docks.items():
            action.setChecked(name in self._bench.docks)

    def _toggle_dock(self, name: str) -> None:
        self._bench.docks.show(name, name not in self._bench.docks)

    def _toggle_full_screen(self) -> None:
        if self._window.isFullScreen():
            self._window.showNormal()
        else:
            self._window.showFullScreen()

    @staticmethod
    def _set_theme(mode: str) -> None:
        theme().apply(mode)
        Settings().set("theme", mode)
