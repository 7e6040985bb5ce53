"""Uses the window as a person would: through its widgets, the mouse and the keyboard."""

from contextlib import contextmanager

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QThread, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLineEdit, QListView

from sacgui.formats.files import save
from sacgui.model.notation import describe
from sacgui.resources import resource
from sacgui.views.shell.windows import Windows

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier

DEEPEST_LAYOUT = 12


class HeldFrames(QObject):
    """Within `with`, a window is not painted. It catches up in one frame afterwards."""

    def __init__(self, window):
        super().__init__(window)
        self._window, self._due = window, False

    def __enter__(self):
        self._window.installEventFilter(self)

    def __exit__(self, *_):
        self._window.removeEventFilter(self)
        if self._due:
            self._due = False
            QApplication.postEvent(self._window, QEvent(QEvent.Type.UpdateRequest))

    def eventFilter(self, watched, event):
        held = event.type() == QEvent.Type.UpdateRequest
        self._due |= held
        return held


class Driver:
    def __init__(self, folder, window=None):
        self.folder = folder
        self.windows = Windows()
        self.window = window or self.windows.open()
        self.workspace, self.bench = self.window.workspace, self.window.bench
        self.document, self.execution = self.workspace.document, self.workspace.execution
        self.composer, self.selection = self.workspace.composer, self.workspace.selection
        self.canvas, self.inspector = self.bench.canvas, self.bench.inspector
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(1280, 720)
        self.window.show()
        self._frames_held = HeldFrames(self.window)
        self.activate()
        # A dialog that nobody answers would otherwise outlast the suite's time limit.
        self._watchdog = QTimer(self.window, interval=30_000)
        self._watchdog.timeout.connect(self._dismiss)
        self._watchdog.start()

    def _dismiss(self):
        if dialog := QApplication.activeModalWidget():
            dialog.reject()

    @property
    def network(self):
        return self.document.network

    @property
    def sentence(self):
        return self.window.status.sentence.text()

    def activate(self):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    def constraints(self):
        return [describe(constraint) for constraint in self.network.constraints]

    def domains_shown(self):
        pruned = self.network.restricted(self.composer.frame.causes == 0)
        return {variable.name: list(variable.domain) for variable in pruned.variables}

    def wait_until(self, condition):
        """The suite's own time limit ends a wait that never succeeds."""
        QApplication.processEvents()
        while not condition():
            QApplication.processEvents()
            QThread.msleep(1)

    def settle(self):
        """Wait until nothing is being worked out. A paused run counts as settled."""
        others = [w for w in self.workspace.workers() if w is not self.execution.worker]

        def settled():
            # The window learns of a pause from a timer, and only then enables Run and Step.
            noticed = not self.execution.active or self.execution._was_waiting
            busy = self.workspace.live.about_to_run or any(w.busy for w in others)
            return self.execution.at_rest and noticed and not busy

        with self._frames_held:
            self.wait_until(settled)
            self.execution.progressed.emit()
            self.lay_out()
        self.wait_until(settled)

    def lay_out(self):
        """A change of size climbs one layout for each turn of the event loop."""
        for _ in range(DEEPEST_LAYOUT):
            QApplication.processEvents()

    def open(self, network_or_path):
        path = network_or_path
        if not hasattr(path, "suffix"):
            save(network_or_path, path := self.folder / "network.xml")
        self.workspace.storage.open(path)
        self.settle()

    def open_example(self, name):
        self.workspace.storage.open(resource("examples", f"{name}.xml"), example=True)
        self.settle()

    def press(self, action):
        """Click an action's button on the toolbar."""
        self.click(self.window.toolbar.button(action))

    def click(self, button):
        assert button.isEnabled() and button.isVisible()
        QTest.mouseClick(button, LEFT)

    def click_text(self, parent, text):
        buttons = parent.findChildren(QAbstractButton)
        self.click(next(b for b in buttons if b.text().replace("&", "") == text and b.isVisible()))

    def keys(self, sequence):
        QTest.keySequence(QApplication.focusWidget() or self.window, sequence)

    def hit(self, *sequences):
        """Press each, and wait for what it does."""
        for sequence in sequences:
            self.keys(sequence)
            self.settle()

    def resize(self, width, height):
        self.window.resize(width, height)
        QTest.qWait(20)
        self.lay_out()

    def type_in(self, field, text, *, enter=True):
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        if enter:
            QTest.keyClick(field, Qt.Key.Key_Return)

    def choose(self, box, text):
        index = box.findText(text)
        assert index >= 0, [box.itemText(i) for i in range(box.count())]
        box.setCurrentIndex(index)
        box.activated.emit(index)
        QApplication.processEvents()

    def run(self, algorithm=None):
        if algorithm:
            self.window.run.picker.choose(algorithm)
        self.press(self.window.run.run)
        self.settle()
        return self.execution.outcome

    def pixel(self, view, point):
        return view.transform().map(QPointF(point)).toPoint()

    def click_at(self, view, point, modifier=PLAIN):
        view.setFocus()
        QTest.mouseClick(view, LEFT, modifier, self.pixel(view, point))
        self.settle()

    def drag(self, view, start, end, modifier=PLAIN):
        start, end = self.pixel(view, start), self.pixel(view, end)
        view.setFocus()
        QTest.mousePress(view, LEFT, modifier, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(view, point)
            view.repaint()
        QTest.mouseRelease(view, LEFT, modifier, end)
        self.settle()

    def double_click(self, x, y):
        QTest.mouseDClick(self.canvas, LEFT, PLAIN, QPointF(x, y).toPoint())
        self.settle()

    def header(self, name):
        """A point on the name of a variable's card."""
        box = self.canvas.shapes().card_box(self.network.index[name])
        return QPointF(box.center().x(), box.top() + 10)

    def click_value(self, name, value):
        box = self.canvas.shapes().chip_box(self.network.value_number(name, value))
        self.click_at(self.canvas, box.center())

    def click_label(self, constraint):
        self.click_at(self.canvas, self.canvas.shapes().label_box(constraint).center())

    @contextmanager
    def answering(self, *answers):
        """Answer the modal dialogs that come up: with a path, a button's text or a function."""
        pending = list(answers)

        def answer():
            dialog = QApplication.activeModalWidget()
            if dialog is None or not pending:
                return
            given = pending.pop(0)
            if callable(given):
                given(dialog)
            elif isinstance(dialog, QFileDialog):
                # Typing would do this. A selected file outranks the text.
                dialog.findChild(QListView, "listView").clearSelection()
                dialog.findChild(QLineEdit, "fileNameEdit").setText(str(given))
                dialog.accept()
            else:
                buttons = dialog.findChildren(QAbstractButton)
                self.click(next(b for b in buttons if b.text().replace("&", "") == given))

        timer = QTimer(self.window, interval=2)
        timer.timeout.connect(answer)
        timer.start()
        yield
        self.wait_until(lambda: not pending)
        timer.stop()
        self.settle()
        if self.window.isVisible():
            self.activate()

    def close(self):
        """Leave, giving up unsaved work."""
        self.document.history.setClean()
        self.workspace.finish_typing.emit()
        self.document.history.setClean()
        self.window.close()
        self.wait_until(lambda: not self.window.isVisible())
