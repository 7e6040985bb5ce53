"""The actions that are needed most, in one row."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from sacgui.views.menus.edit import EditMenu
from sacgui.views.menus.file import FileMenu
from sacgui.views.menus.run import RunMenu
from sacgui.views.theme import set_icon
from sacgui.views.widgets.controls import label, row

_SLACK = 16
"""Room for the count that Options may gain."""


class Toolbar(QToolBar):
    def __init__(self, file: FileMenu, edit: EditMenu, run: RunMenu) -> None:
        super().__init__("Toolbar", movable=False)
        self.setIconSize(QSize(18, 18))
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        self.addActions([file.new, file.open, file.save, edit.undo, edit.redo])
        self.addSeparator()
        self.addWidget(run.picker)
        self._add_with_text(run.options)
        self.addSeparator()
        self._add_with_text(self._primary(run.run)).setProperty("role", "primary")
        self._add_with_menu(run.solve, run.search)
        self._add_with_text(run.pause)
        self._add_with_menu(run.step, run.step_sizes)
        self._add_with_text(run.stop)
        self._add_with_text(run.reset)
        self._add_with_text(run.reasons.hint)
        self.addSeparator()
        run.speed.setFixedWidth(72)
        speed = QWidget()
        self._ends = label("Slow", "muted"), label("Full", "muted")
        self._speed = row(self._ends[0], run.speed, self._ends[1], None)
        speed.setLayout(self._speed)
        speed.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(speed)
        export = self._add_with_text(file.export.menuAction())
        export.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._terse = [run.pause, run.stop, run.options, file.export.menuAction(), run.reset]
        self._terse.append(run.reasons.hint)
        self._picker = run.picker
        self._spare = {file.new: file.open, file.save: edit.undo}
        """Those that a narrow bar leaves to the menu, each with the one that follows it."""
        run.picker.currentIndexChanged.connect(self._fit)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)

    def _fit(self) -> None:
        """Words give way to icons, one button after another, until every button fits."""
        layout, style = self.layout(), Qt.ToolButtonStyle
        assert layout is not None
        title = self._picker.title_width()
        for level in range(len(self._terse) + 2):
            for end in self._ends:
                end.setVisible(level < 3)
            for spare, following in self._spare.items():
                if level >= 4:
                    self.removeAction(spare)
                elif spare not in self.actions():
                    self.insertAction(following, spare)
            self._speed.invalidate()
            self._picker.setMinimumContentsLength(14 if level < 1 else 8)
            self._picker.setMinimumWidth(title)
            self._picker.setMaximumWidth(
                max(title, self.fontMetrics().averageCharWidth() * (18 if level else 99))
            )
            for place, action in enumerate(self._terse, 2):
                self.button(action).setToolButtonStyle(
                    style.ToolButtonIconOnly if place <= level else style.ToolButtonTextBesideIcon
                )
            layout.invalidate()
            if (excess := layout.sizeHint().width() + _SLACK - self.width()) <= 0:
                return
        self._picker.setMinimumWidth(max(0, title - excess))

    def button(self, action: QAction) -> QToolButton:
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        return button

    def _add_with_text(self, action: QAction) -> QToolButton:
        self.addAction(action)
        self.button(action).setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return self.button(action)

    def _add_with_menu(self, action: QAction, menu: QMenu) -> None:
        button = self._add_with_text(action)
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)

    @staticmethod
    def _primary(action: QAction) -> QAction:
        action.setProperty("role", "primary")
        action.setIconVisibleInMenu(False)
        set_icon(action, action.property("glyph"))
        return action
