"""Starts the window."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QObject, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from sacgui.formats.files import Parameters
from sacgui.model.network import Network
from sacgui.resources import resource
from sacgui.views.main_window import MainWindow
from sacgui.views.shell.screen import why_no_screen
from sacgui.views.shell.windows import Windows

_INTERRUPTED = 130


def main(
    paths: Sequence[str] = (),
    colours: int | None = None,
    parameters: Parameters | None = None,
    data: Sequence[str] = (),
) -> int:
    """Each file gets a window. `data` goes with the first."""
    application, windows = start_qt(), Windows(watch_crashes=True)
    first = open_window(windows)
    if paths:
        first.workspace.storage.open(Path(paths[0]), colours, parameters, data=data)
    for path in paths[1:]:
        windows.open(Path(path), colours, parameters)
    return _until_closed(application, windows)


def show(network: Network) -> int:
    """Says "shown" once the window is up, to the program that waits for that."""
    application, windows = start_qt(), Windows(watch_crashes=True)
    open_window(windows).workspace.document.open(network)
    print("shown", flush=True)
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # The program reads no further.
    return _until_closed(application, windows)


def _until_closed(application: QApplication, windows: Windows) -> int:
    status = 0

    def interrupt(*_: object) -> None:
        nonlocal status
        status = _INTERRUPTED
        QTimer.singleShot(0, windows, windows.quit)

    signal.signal(signal.SIGINT, interrupt)
    return application.exec() or status


def start_qt() -> QApplication:
    """Where Qt would abort for want of a screen or a library, say why and exit with 2."""

    def intercept(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            print(f"sacgui: {why_no_screen()}", file=sys.stderr, flush=True)
            os._exit(2)  # Qt aborts as soon as this handler returns.

    qInstallMessageHandler(intercept)
    application = QApplication(["sacgui"])
    qInstallMessageHandler(None)
    application.setDesktopFileName("sacgui")
    application.setWindowIcon(QIcon(str(resource("icon.svg"))))
    return application


def open_window(windows: Windows | None = None) -> MainWindow:
    """Show the first window, in an interpreter set up to share itself with the worker threads."""
    windows = windows or Windows(watch_crashes=True)
    windows.setParent(QApplication.instance())
    window = windows.open()
    # One repaint takes the interpreter's lock many times, and waits this long for it each time.
    sys.setswitchinterval(0.0005)
    _collect_garbage_here(windows)
    window.workspace.warm_up()
    return window


def _collect_garbage_here(owner: QObject) -> None:
    """A collection on a worker thread could destroy Qt objects there, so a timer does them all."""
    gc.freeze()
    gc.disable()

    def collect() -> None:
        due = [
            count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)
        ]
        if due[0]:
            gc.collect(2 if due[2] else 1 if due[1] else 0)

    timer = QTimer(owner, interval=100)
    timer.timeout.connect(collect)
    timer.start()
