"""Puts the menus, the toolbar, the workbench and the status line together."""

from contextlib import nullcontext
from pathlib import Path

from PySide6.QtCore import QEvent, QMimeData, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QKeyEvent
from PySide6.QtWidgets import QMainWindow, QWidget

from sacgui.engine.plugins.failure import PluginError
from sacgui.formats.examples import examples
from sacgui.formats.suffixes import data_apart
from sacgui.views.encodings.panel import EncodingsPanel
from sacgui.views.menus.edit import EditMenu
from sacgui.views.menus.file import FileMenu
from sacgui.views.menus.help import HelpMenu
from sacgui.views.menus.run import RunMenu
from sacgui.views.menus.view import ViewMenu
from sacgui.views.shell.advice import Advice
from sacgui.views.shell.crash_dialog import CrashDialog
from sacgui.views.shell.edit_notice import EditNotice
from sacgui.views.shell.presentation_bar import PresentationBar
from sacgui.views.shell.recovery_offer import RecoveryOffer
from sacgui.views.shell.reload_offer import ReloadOffer
from sacgui.views.shell.status import Status
from sacgui.views.shell.toolbar import Toolbar
from sacgui.views.shell.welcome import Welcome
from sacgui.views.shell.workbench import Workbench
from sacgui.views.theme import MODES, theme
from sacgui.views.widgets.banner import Banner
from sacgui.views.widgets.controls import column
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.workspace import Workspace

_FIRST_SIZE = QSize(1400, 860)
_MOST_DROPPED = 12


class MainWindow(QMainWindow):
    finished = Signal()
    stayed = Signal()
    """The user has kept it open, for its unsaved work."""

    def __init__(self, first: bool = True) -> None:
        """Only the `first` of a process offers back what an earlier one left."""
        super().__init__()
        settings = Settings()
        mode = settings.get("theme", "system")
        theme().apply(mode if mode in MODES else "system")
        self.workspace = workspace = Workspace(self)
        self._may_close = False
        self._geometry = self.saveGeometry()
        with theme().suspended() if first else nullcontext():  # Others would flicker.
            self._assemble()
        self.setAcceptDrops(True)
        if not self.restoreGeometry(settings.get_bytes("geometry")):
            roomy = self.screen().availableSize() * 0.9
            self.resize(roomy.boundedTo(_FIRST_SIZE))
            if self.size() != _FIRST_SIZE:
                self.setWindowState(Qt.WindowState.WindowMaximized)
        workspace.failed.connect(self._show_error)
        workspace.storage.written.connect(self.banner.hide)
        workspace.document.opened.connect(self.banner.hide)
        workspace.execution.started.connect(self.banner.hide)
        self.run.plugin_loaded.connect(self.banner.hide)
        workspace.document.state_changed.connect(self._show_title)
        self._show_title()
        if settings.notice:
            self.banner.show_notice(settings.notice)
        if first:
            self.offer.offer(workspace.recovery.abandoned())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.workspace.storage.watch.look()
        super().changeEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths, data = data_apart(_dropped_files(event.mimeData()))
        if paths:
            self.workspace.storage.open(paths[0], data=data)
        for path in paths[1:_MOST_DROPPED]:
            self.file.window_wanted.emit(path)
        if paths[_MOST_DROPPED:]:
            self.banner.show_notice(f"Only the first {_MOST_DROPPED} files were opened.")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            questions = self.workspace.composer.questions
            if questions.unselected:
                questions.close()
            else:
                self.view.present.setChecked(False)
        super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool, /) -> bool:
        """When the widget with the focus goes away, the view takes it, rather than some button."""
        focused, view = self.focusWidget(), self.bench.current_view()
        if view and focused and not (focused.isVisible() and focused.isEnabled()):
            view.setFocus()
            return True
        return super().focusNextPrevChild(forward)

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._may_close:
            self._finish()
            return
        event.ignore()
        if self.workspace.storage.writer.busy:
            QTimer.singleShot(50, self, self.close)
        elif not self.file.after_saving(self._close_now):
            self.stayed.emit()

    def _close_now(self) -> None:
        self._may_close = True
        # Qt ignores a close() made from inside closeEvent.
        QTimer.singleShot(0, self, self.close)

    def _finish(self) -> None:
        shape = self._geometry if self.bench.presenting else self.saveGeometry()
        geometry = shape.toHex().toStdString()
        Settings().update(
            {"geometry": geometry, **self.bench.remembered(), **self.run.remembered()}
        )
        self.hide()
        self.bench.shutdown()
        self.workspace.shutdown()
        self.finished.emit()

    def _show_activity(self) -> None:
        panel = self.bench.panel()
        self.status.show_activity(panel.activity if isinstance(panel, EncodingsPanel) else "")

    def _present(self, on: bool) -> None:
        """Leave the screen to the view and the presentation bar, or give it back."""
        for part in (self.menuBar(), self.toolbar, self.status):
            part.setVisible(not on)
        self.presentation_bar.setVisible(on)
        self.bench.present(on)
        self.bench.code.enlarge(on)
        self.run.present(on)
        if on:
            self._geometry = self.saveGeometry()
        full, state = Qt.WindowState.WindowFullScreen, self.windowState()
        self.setWindowState(state | full if on else state & ~full)

    def _assemble(self) -> None:
        workspace, gallery = self.workspace, examples()
        self.file = FileMenu(self, workspace, gallery)
        starts = [self.file.open, self.file.new, self.file.generate]
        self.welcome = Welcome(workspace.storage, gallery, starts)
        self.bench = Workbench(workspace, self.welcome)
        self.edit = EditMenu(self, workspace, self.bench)
        self.run = RunMenu(self, workspace, self.bench)
        self.view = ViewMenu(self, self.bench)
        for menu in (self.file, self.edit, self.run, self.view, HelpMenu(self)):
            self.menuBar().addMenu(menu)
            self.addAction(menu.menuAction())  # Its keys work while the bar is hidden.
        self.toolbar = Toolbar(self.file, self.edit, self.run)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)
        self.addToolBar(self.toolbar)
        by_hand = self.run.by_hand
        moves = [by_hand.propagate, by_hand.back, self.edit.adopt, by_hand.leave]
        self.bench.footer.add_buttons(moves, self.view.zoom)
        self.bench.progress.add_buttons(self.run.timeline.actions())
        search, export = self.run.search, self.file.export
        self.bench.verdict.add_buttons([*search.paging, *search.copies])
        self.bench.search.add_buttons([*search.copies, export.solutions])
        export.hint_algorithm = self.run.reasons.hint_algorithm
        self.bench.code.wanted.connect(self.run.step_instead)
        self.bench.footer.add_why(self.run.reasons.why)
        self.bench.inspector.conflict.add_button(export.conflict)
        self.bench.panel_changed.connect(lambda: export.follow(self.bench.panel()))
        run = self.run
        self.presentation_bar = PresentationBar(
            workspace, [run.reasons.hint, run.back, run.step, run.run], self.view.present
        )
        self.view.present.toggled.connect(self._present)
        self.banner, self.status = Banner(), Status(workspace)
        self.bench.panel_changed.connect(self._show_activity)
        self.offer = RecoveryOffer(workspace.storage)
        self.advice = Advice(workspace.execution, run.run_instead)
        self.reload_offer = ReloadOffer(workspace, self.file)
        self.edit_notice = EditNotice(workspace)
        banners = (self.offer, self.reload_offer, self.edit_notice, self.banner, self.advice)
        messages = column(*banners, margin=(8, 0), spacing=4)
        layout = column(messages, self.bench, self.status, self.presentation_bar, spacing=0)
        layout.setStretch(1, 1)
        centre = QWidget()
        centre.setLayout(layout)
        self.setCentralWidget(centre)
        self.welcome.starts[0].setFocus()

    def _show_error(self, error: object) -> None:
        if not isinstance(error, PluginError) or not error.traceback:
            self.banner.show_error(error)
            return
        self.banner.show_error(error.summary)
        advice = "Your network is as it was. Mend the file, and load it again."
        dialog = CrashDialog(self, advice, "Your algorithm raised an exception")
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.show_details(error.traceback)

    def _show_title(self) -> None:
        document = self.workspace.document
        name = f"{document.title}{' •' if document.modified else ''} – " if document.title else ""
        self.setWindowTitle(f"{name}sacgui")


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
