"""The light and dark looks, and the icons that follow them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass
from functools import cache
from string import Template

import qtawesome
from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPalette
from PySide6.QtWidgets import QAbstractButton, QApplication, QWidget

from sacgui.reports.palette import DARK, LIGHT, Palette
from sacgui.resources import resource

MODES = ("system", "light", "dark")


@dataclass(frozen=True, eq=False)
class Colours:
    """The colours of the controls. Those of causes and series are the reports' `Palette`."""

    surface: str
    text: str
    muted: str
    border: str
    chrome: str
    hover: str
    outline: str
    faint: str
    accent: str
    tint: str
    danger: str
    danger_tint: str
    notice_tint: str
    success: str
    primary: str = "#1668c4"
    primary_hover: str = "#1257a6"


_LIGHT = Colours(
    *(LIGHT.background, LIGHT.text, LIGHT.muted, LIGHT.grid),
    chrome="#f5f7fa",
    hover="#e9edf2",
    outline="#c8cfd9",
    faint="#98a2b0",
    accent="#1668c4",
    tint="#e0edfc",
    danger="#b3261e",
    danger_tint="#fde8e6",
    notice_tint="#fff3d1",
    success="#007a59",
)
_DARK = Colours(
    *(DARK.background, DARK.text, DARK.muted, DARK.grid),
    chrome="#22272f",
    hover="#2f3640",
    outline="#47505e",
    faint="#6d7786",
    accent="#62adff",
    tint="#233b59",
    danger="#ff8f85",
    danger_tint="#4d2624",
    notice_tint="#453a1a",
    success="#2fc79b",
)


class Theme(QObject):
    """The look in force. Get it from `theme()`, and repaint on `changed`."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.palette: Palette = LIGHT
        self.colours = _LIGHT
        # When its last style sheet goes, Qt stops watching the widgets that it has styled, and
        # crashes later on one that has been deleted. So one sheet stays through `suspended`.
        self._always_styled = QWidget()
        self._always_styled.setStyleSheet(" ")
        QApplication.styleHints().colorSchemeChanged.connect(self._follow_system)

    def apply(self, mode: str) -> None:
        """Restyle the whole application."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self.mode = mode
        system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = mode == "dark" or (mode == "system" and system_is_dark)
        self.palette, self.colours = (DARK, _DARK) if dark else (LIGHT, _LIGHT)
        sheet = _style_sheet(self.colours, application.font().pointSizeF())
        if sheet == application.styleSheet():
            return
        if not application.styleSheet():
            application.setStyle("Fusion")
        application.setPalette(_qt_palette(self.colours))
        application.setStyleSheet(sheet)
        for window in application.topLevelWidgets():
            for target in window.findChildren(QObject):
                if isinstance(target, QAction | QAbstractButton) and target.property("glyph"):
                    set_icon(target, target.property("glyph"))
        self.changed.emit()

    @contextmanager
    def suspended(self) -> Iterator[None]:
        """Take the style sheet off while a window is built, which then takes half as long.

        Qt styles a widget again each time that it, or a widget around it, gets a parent.
        """
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        sheet = application.styleSheet()
        application.setStyleSheet("")
        try:
            yield
        finally:
            application.setStyleSheet(sheet)

    def _follow_system(self) -> None:
        self.apply(self.mode)


@cache
def theme() -> Theme:
    return Theme()


def set_icon(target: QAction | QAbstractButton, glyph: str) -> None:
    """Give an action or a button a Phosphor icon, such as "play", that follows the theme."""
    target.setProperty("glyph", glyph)
    target.setIcon(icon(glyph, "#ffffff" if target.property("role") == "primary" else None))


def icon(glyph: str, colour: str | None = None) -> QIcon:
    colours = theme().colours
    return _icon(glyph, colour or colours.text, colours.faint)


@cache
def _icon(glyph: str, colour: str, disabled: str) -> QIcon:
    # Pixmaps, because QtAwesome's own icons call into Python at every repaint.
    source = qtawesome.icon(f"ph.{glyph}", color=colour, color_disabled=disabled)
    result = QIcon()
    for mode in (QIcon.Mode.Normal, QIcon.Mode.Disabled):
        result.addPixmap(source.pixmap(QSize(72, 72), mode), mode)
    return result


def _style_sheet(colours: Colours, points: float) -> str:
    template = Template(resource("controls", "style.qss").read_text(encoding="utf-8"))
    sizes = {"title": round(points * 1.3), "display": round(points * 2.2)}
    return template.substitute(asdict(colours), controls=resource("controls").as_posix(), **sizes)


def _qt_palette(colours: Colours) -> QPalette:
    palette = QPalette(QColor(colours.chrome), QColor(colours.chrome))
    role = QPalette.ColorRole
    texts = (role.WindowText, role.Text, role.ButtonText)
    for roles, colour in (
        (texts, colours.text),
        ((role.Base,), colours.surface),
        ((role.AlternateBase,), colours.chrome),
        ((role.Highlight, role.Accent), colours.primary),
        ((role.HighlightedText,), "#ffffff"),
        ((role.Link, role.LinkVisited), colours.accent),
        ((role.PlaceholderText,), colours.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette
