"""A value named after a colour is drawn in it."""

import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor

from sacgui.model.builder import NetworkBuilder
from sacgui.reports.palette import text_on
from sacgui.views.drawing.value_style import named_colour


def luminance(colour):
    channels = QColor(colour).getRgbF()[:3]
    r, g, b = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in channels)
    return 0.2126 * r + 0.7152 * g + 0.0722 * b


def test_text_is_legible_on_every_colour():
    for fill in filter(None, map(named_colour, QColor.colorNames())):
        dark, light = sorted(map(luminance, (fill, text_on(fill))))
        assert (light + 0.05) / (dark + 0.05) > 4.4, fill
    assert named_colour("Light_Blue") == "#add8e6"
    assert not any(map(named_colour, ("3", "#fff", "apple", "transparent")))


@pytest.mark.parametrize("tab", ["canvas", "grid", "map"])
def test_the_red_of_a_solution_is_red(app, tab):
    builder = NetworkBuilder()
    builder.array("c", (2, 2), ["green", "red"])
    builder.require("c[0][0] = red")
    app.open(builder.build())
    app.press(app.window.run.solve)
    app.settle()
    app.bench.show_view(view := getattr(app.bench, tab))
    app.settle()
    box = view.shapes().chip_box(1) if tab == "canvas" else view.value_box(1)
    at = app.pixel(view, box.center() - QPointF(0, box.height() * 0.34))
    assert view.grab().toImage().pixelColor(at).name() == named_colour("red")
