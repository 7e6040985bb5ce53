"""The windows of one process. Each has a network of its own."""

import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint

from sacgui.formats.files import Parameters
from sacgui.views.main_window import MainWindow
from sacgui.views.shell.crash_dialog import CrashDialog, versions

_CASCADE = QPoint(32, 32)


class Windows(QObject):
    """The oldest one keeps watch for crashes, and hands that on when it closes."""

    def __init__(self, watch_crashes: bool = False) -> None:
        super().__init__()
        self.all: list[MainWindow] = []
        self._watch_crashes, self._quitting = watch_crashes, False

    def open(
        self,
        path: Path | None = None,
        colours: int | None = None,
        parameters: Parameters | None = None,
    ) -> MainWindow:
        window = MainWindow(first=not self.all)
        if self.all:
            window.move(self.all[-1].pos() + _CASCADE)
        self.all.append(window)
        window.file.window_wanted.connect(self.open)
        window.file.quit_wanted.connect(self.quit)
        window.run.plugin_loaded.connect(self._follow_registry)
        window.stayed.connect(self._stay)
        window.finished.connect(partial(self._forget, window))
        if len(self.all) == 1:
            self._watch(window)
        window.show()
        if path is not None:
            window.workspace.storage.open(path, colours, parameters)
        return window

    def quit(self) -> None:
        """Close them one by one, until the user keeps one for its unsaved work."""
        self._quitting = True
        if self.all:
            self.all[-1].raise_()
            self.all[-1].close()

    def _follow_registry(self) -> None:
        for window in self.all:
            window.run.follow_registry()

    def _stay(self) -> None:
        self._quitting = False

    def _forget(self, window: MainWindow) -> None:
        watched = window is self.all[0]
        self.all.remove(window)
        if self.all:
            if watched:
                self._watch(self.all[0])
            window.deleteLater()
            if self._quitting:
                self.quit()

    def _watch(self, window: MainWindow) -> None:
        if self._watch_crashes:
            window.workspace.recovery.trace_crashes(versions())
            sys.excepthook = CrashDialog(window).report
