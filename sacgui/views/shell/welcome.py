"""What the window offers while no network is open."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout, QLabel, QScrollArea, QWidget

from sacgui.formats.examples import Example
from sacgui.resources import resource
from sacgui.views.widgets.card import Card
from sacgui.views.widgets.controls import button, clear, column, label, row, shortened
from sacgui.workspace.files.settings import Settings
from sacgui.workspace.files.storage import Storage


class Welcome(QScrollArea):
    def __init__(self, storage: Storage, examples: list[Example], starts: list[QAction]) -> None:
        """`starts` are the actions to open, to build and to generate a network."""
        super().__init__()
        self._storage = storage
        logo = QLabel()
        logo.setPixmap(
            QIcon(str(resource("icon.svg"))).pixmap(QSize(56, 56), self.devicePixelRatioF())
        )
        texts = ("Open a file…", "Build a network", "Generate one…")
        self.starts = [
            button(
                text, action.trigger, action.toolTip(), glyph=action.property("glyph"), role=role
            )
            for text, action, role in zip(texts, starts, ("primary", "", ""), strict=True)
        ]
        self._recent_heading = label("Recent", "heading")
        self.recent = column(spacing=0)
        left = QWidget()
        left.setFixedWidth(self.fontMetrics().averageCharWidth() * 38)
        left.setLayout(
            column(
                row(logo, label("sacgui", "display"), None, spacing=10),
                label("Draw constraint networks, prune them, and see why.", "muted", wrap=True),
                column(*self.starts, margin=(0, 6)),
                label(
                    "Or drop an XCSP, MiniZinc, PyCSP3, AIspace or DIMACS file on this window.",
                    "muted",
                    wrap=True,
                ),
                self._recent_heading,
                self.recent,
                None,
                spacing=9,
            )
        )
        self.cards = [Card(e.title, e.hint, f"Open the example “{e.title}”") for e in examples]
        gallery, across = QGridLayout(), 3 if len(examples) > 6 else 2
        gallery.setSpacing(10)
        for place, (card, example) in enumerate(zip(self.cards, examples, strict=True)):
            card.clicked.connect(partial(self._open_example, example))
            gallery.addWidget(card, *divmod(place, across))
            gallery.setColumnStretch(place % across, 1)
        page = QWidget()
        page.setLayout(
            row(left, column(label("Examples", "heading"), gallery, None, spacing=9), spacing=44)
        )
        self._centred = column(None, page, None)
        content = QWidget()
        content.setLayout(self._centred)
        self.setWidget(content)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def resizeEvent(self, event: QResizeEvent) -> None:
        side = max(24, (self.width() - self.fontMetrics().averageCharWidth() * 190) // 2)
        self._centred.setContentsMargins(side, 16, side, 16)
        super().resizeEvent(event)

    def showEvent(self, event: QShowEvent) -> None:
        clear(self.recent)
        paths = Settings().recent_files()[:6]
        self._recent_heading.setVisible(bool(paths))
        for path in paths:
            opener = partial(self._storage.open, path)
            self.recent.addWidget(button(shortened(path.name, 32), opener, str(path), role="link"))

    def _open_example(self, example: Example, _checked: bool = False) -> None:
        self._storage.open(example.path, example=True)
