"""Fits a chart to a paper before it is saved: its width, its ranges and what it shows."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QDialog, QLabel, QWidget

from sacgui.experiments.chart_style import WIDTHS, ChartStyle
from sacgui.model.errors import InputError
from sacgui.reports.charts import Bars, Chart
from sacgui.reports.painting import PNG_SCALE, svg_to_png
from sacgui.reports.svg import to_svg
from sacgui.views.forms.fields import NumberField, check_box, choice, choose, form
from sacgui.views.widgets.controls import button, column, frame, label, row, show_text
from sacgui.views.widgets.images import IMAGE_FILTERS

_WIDTH_NAMES = {"column": "One column", "page": "Page", "wide": "Two columns"}
FOR_PAPER = "Chart for a paper…"
FOR_PAPER_FILTERS = ";;".join(reversed(IMAGE_FILTERS.split(";;")))
_PREVIEW = (620, 440)


class ChartDialog(QDialog):
    """Once accepted, `chart` is the one to save."""

    def __init__(self, charts: Mapping[str, Chart | Bars], parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export a chart for a paper")
        self._charts = charts
        self.chart = next(iter(charts.values()))
        look = self.chart.look
        self.which = choice("Chart", "The chart to save", ((title, title) for title in charts))
        widths = [(f"{_WIDTH_NAMES[w]} ({pt * 25.4 / 72:.0f} mm)", w) for w, pt in WIDTHS.items()]
        self.width_choice = choice("Width", "Placed at this width, its type is 8 pt", widths)
        choose(self.width_choice, look.width)
        self.x_range = NumberField("Range of x", "The least and the most, as in 0.6, 0.8", "Fitted")
        self.y_range = NumberField("Range of y", "The least and the most, as in 0.1, 10", "Fitted")
        self.x_range.show_numbers(look.x_range)
        self.y_range.show_numbers(look.y_range)
        self.title = check_box("Title", "Leave it out if the paper gives the figure a caption")
        self.bands = check_box("Bands", "The spread over the seeds")
        self.greyscale = check_box("Greyscale", "Dashes and markers tell the lines apart")
        switches = {self.title: look.title, self.bands: look.bands, self.greyscale: look.greyscale}
        for box, on in switches.items():
            box.setChecked(on)
            box.toggled.connect(self._preview)
        self.problem = label(wrap=True)
        self.save_button = button("Save…", self.accept, "As PDF, SVG or PNG", role="primary")
        self._picture = QLabel()
        self._picture.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._picture.setFixedSize(*_PREVIEW)
        fields = form(self.which, self.width_choice, self.x_range, self.y_range, *switches)
        fields.setRowVisible(self.which, len(charts) > 1)
        side = frame("", column(fields, self.problem, None, spacing=10))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0") * 38)
        buttons = row(None, button("Cancel", self.reject, ""), self.save_button)
        self.setLayout(column(row(side, self._picture, spacing=16), buttons, margin=16, spacing=12))
        self.save_button.setDefault(True)
        for listed in (self.which, self.width_choice):
            listed.currentIndexChanged.connect(self._preview)
        for field in (self.x_range, self.y_range):
            field.textEdited.connect(self._preview)
        self._preview()

    def _preview(self) -> None:
        chart = self._charts[self.which.currentData()]
        # Named instances have no range, and a scatter has one for both axes.
        lines = chart if isinstance(chart, Chart) else None
        self.x_range.setEnabled(bool(lines and not lines.categories and lines.style != "scatter"))
        self.y_range.setEnabled(lines is not None)
        self.bands.setEnabled(
            bool(lines and any(p.spread for _, series in lines.shown() for p in series.points))
        )
        try:
            look = ChartStyle(
                self.width_choice.currentData(),
                self.title.isChecked(),
                self.bands.isChecked(),
                self.greyscale.isChecked(),
                self.x_range.numbers() if self.x_range.isEnabled() else (),
                self.y_range.numbers() if self.y_range.isEnabled() else (),
            )
            look.check()
        except InputError as error:
            show_text(self.problem, f"{error.cause[0].upper()}{error.cause[1:]}.")
            self.save_button.setEnabled(False)
            return
        show_text(self.problem, "")
        self.save_button.setEnabled(True)
        self.chart = replace(chart, look=look)
        picture = QPixmap()
        picture.loadFromData(svg_to_png(to_svg(self.chart)))
        shrink = max(PNG_SCALE / 1.3, picture.width() / _PREVIEW[0], picture.height() / _PREVIEW[1])
        density, smooth = self.devicePixelRatioF(), Qt.TransformationMode.SmoothTransformation
        picture = picture.scaledToWidth(int(picture.width() * density / shrink), smooth)
        picture.setDevicePixelRatio(density)
        self._picture.setPixmap(picture)


def fitted_chart(charts: Mapping[str, Chart | Bars], parent: QWidget) -> Chart | Bars | None:
    """Lets the user choose one and fit it to the page. None if they cancel."""
    dialog = ChartDialog(charts, parent)
    accepted, chart = dialog.exec(), dialog.chart
    dialog.deleteLater()
    return chart if accepted else None
