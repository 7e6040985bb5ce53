"""The registry's algorithms and solvers, grouped by level."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontMetrics,
    QPainter,
    QPaintEvent,
    QStandardItem,
    QStandardItemModel,
)
from PySide6.QtWidgets import (
    QComboBox,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionComboBox,
    QStyleOptionViewItem,
    QStylePainter,
)

from sacgui.engine.catalogue.registry import ENTRIES, Algorithm
from sacgui.views.theme import theme
from sacgui.views.widgets.controls import tooltip
from sacgui.views.widgets.models import Index, Role

_WRAPPED = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
_INDENT = 14
_BOX = QStyle.ComplexControl.CC_ComboBox


def _popup_width(metrics: QFontMetrics) -> int:
    return metrics.averageCharWidth() * 92


class _Entry(QStyledItemDelegate):
    """A title with its complexity, above a sentence of help."""

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        metrics, entry = option.fontMetrics, ENTRIES.get(index.data(Role.UserRole))
        width = _popup_width(metrics) - 2 * _INDENT - 14
        help = (
            metrics.boundingRect(QRect(0, 0, width, 0), _WRAPPED, entry.summary)
            if entry
            else QRect()
        )
        return QSize(width, metrics.height() + help.height() + 10)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, entry = theme().colours, ENTRIES.get(index.data(Role.UserRole))
        chosen = option.state & (QStyle.StateFlag.State_Selected | QStyle.StateFlag.State_MouseOver)
        fill = colours.chrome if entry is None else colours.tint if chosen else colours.surface
        box = option.rect.adjusted(_INDENT if entry else 8, 5, -_INDENT, 0)
        bold = QFont(option.font)
        bold.setBold(True)
        painter.save()
        painter.fillRect(option.rect, QColor(fill))
        painter.setFont(bold)
        painter.setPen(QColor(colours.text if entry else colours.accent))
        painter.drawText(box, _WRAPPED, index.data())
        if entry:
            painter.setFont(option.font)
            painter.setPen(QColor(colours.muted))
            painter.drawText(box, Qt.AlignmentFlag.AlignRight, entry.complexity)
            painter.drawText(
                box.adjusted(0, option.fontMetrics.height(), 0, 0), _WRAPPED, entry.summary
            )
        painter.restore()


class Picker(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Algorithm")
        self._model = QStandardItemModel(self)
        self.setModel(self._model)
        self.setItemDelegate(_Entry(self))
        self.setMaxVisibleItems(12)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        self.view().setFixedWidth(_popup_width(self.fontMetrics()))
        self.currentIndexChanged.connect(self._describe)
        self.follow_registry()

    def follow_registry(self) -> None:
        """List it afresh, with users' algorithms in a group of their own."""
        chosen, groups = self.currentData(), dict[str, list[Algorithm]]()
        for entry in sorted(ENTRIES.values(), key=lambda entry: entry.built_in):
            groups.setdefault(entry.level if entry.built_in else "Your own", []).append(entry)
        self.blockSignals(True)
        self._model.clear()
        for level, entries in groups.items():
            heading = QStandardItem(level)
            heading.setFlags(Qt.ItemFlag.NoItemFlags)
            self._model.appendRow(heading)
            for entry in entries:
                item = QStandardItem(entry.title)
                item.setData(entry.name, Role.UserRole)
                self._model.appendRow(item)
        self.setCurrentIndex(-1)
        self.blockSignals(False)
        self.choose(chosen if chosen in ENTRIES else "sac")

    @property
    def entry(self) -> Algorithm:
        return ENTRIES[self.currentData()]

    def choose(self, name: str) -> None:
        if name in ENTRIES:
            self.setCurrentIndex(self.findData(name))

    def title_width(self) -> int:
        """The least width that shows the whole of the chosen title."""
        text = self.fontMetrics().horizontalAdvance(self.currentText() + " ")
        return text + self.width() - self._title_room()

    def shown_title(self) -> str:
        """Where the title does not fit, the algorithm's short name stands for it."""
        metrics, text, room = self.fontMetrics(), self.currentText(), self._title_room()
        if metrics.horizontalAdvance(text) > room:
            text = self.entry.name
        return metrics.elidedText(text, Qt.TextElideMode.ElideRight, room)

    def paintEvent(self, event: QPaintEvent) -> None:
        option = self._style_option()
        option.currentText = self.shown_title()
        painter = QStylePainter(self)
        with painter:
            painter.drawComplexControl(_BOX, option)
            painter.drawControl(QStyle.ControlElement.CE_ComboBoxLabel, option)

    def _style_option(self) -> QStyleOptionComboBox:
        self.initStyleOption(option := QStyleOptionComboBox())
        return option

    def _title_room(self) -> int:
        field = QStyle.SubControl.SC_ComboBoxEditField
        return self.style().subControlRect(_BOX, self._style_option(), field, self).width() - 2

    def _describe(self) -> None:
        self.setToolTip(tooltip(f"{self.entry.title}: {self.entry.summary}"))
