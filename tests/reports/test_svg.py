import math
import random
import re

import pytest
from lxml import etree
from PySide6.QtGui import QImage

from sacgui.experiments.chart_style import WIDTHS, ChartStyle
from sacgui.reports.axes import chart_axes, linear_axis, log_axis, placed
from sacgui.reports.charts import Bar, Bars, Chart, Point, Series
from sacgui.reports.images import write_chart
from sacgui.reports.palette import LIGHT
from sacgui.reports.svg import to_svg


def random_numbers(rng):
    """Of any magnitude. Some are round, equal or next to each other."""
    first = rng.choice([10 ** rng.randrange(10), rng.randint(1, 10 ** rng.randrange(10))])
    others = (first, first + 1, *(rng.randint(1, 10 ** rng.randrange(10)) for _ in range(3)))
    return [n / 1000 for n in (first, *rng.sample(others, rng.randrange(4)))]


@pytest.mark.parametrize("seed", range(60))
def test_axes_hold_their_values_and_label_their_ticks_truly(seed):
    values = random_numbers(random.Random(seed))
    exponents = list(map(math.log10, values))
    for axis, shown, undo in (
        (linear_axis(values), values, float),
        (log_axis(exponents), exponents, lambda e: 10**e),
    ):
        assert all(-1e-6 <= axis.share(value) <= 1 + 1e-6 for value in shown)
        assert 2 <= len(axis.ticks) <= 13
        assert all(
            float(text.replace(",", "")) == pytest.approx(undo(at)) for at, text in axis.ticks
        )


@pytest.mark.parametrize("log", [False, True])
def test_a_point_is_drawn_level_with_its_tick(log):
    points = [Point(1, 0), Point(2, 10), Point(3, 100)]
    root = etree.fromstring(to_svg(Chart("t", "x", "y", [Series("s", points)], log=log)))
    corners = root.find(".//{*}polyline").get("points").split()
    tick = next(text for text in root.iter("{*}text") if text.text == "100")
    assert len(corners) == (2 if log else 3)
    assert float(corners[-1].split(",")[1]) == pytest.approx(float(tick.get("y")) - 4, abs=0.1)


@pytest.mark.parametrize("points", [[], [Point(0, 0)], [Point(1, 2, (0, 3), True)]])
@pytest.mark.parametrize("log", [False, True])
def test_odd_text_and_sparse_data_give_well_formed_svg(points, log):
    root = etree.fromstring(to_svg(Chart("\0", "x", "y", [Series("<g>&\x01", points)], log=log)))
    assert "<g>&\ufffd" in [text.text for text in root.iter("{*}text")]


def test_png_shows_the_line(qapp, tmp_path):
    flat = Series("s", [Point(0, 1), Point(1, 1)])
    write_chart(Chart("t", "x", "y", [flat]), tmp_path / "c.png")
    image = QImage(str(tmp_path / "c.png"))
    column = {image.pixelColor(image.width() // 2, y).name() for y in range(image.height())}
    assert LIGHT.series[0] in column


def three_lines(**changes):
    series = [Series(f"s{n}", [Point(x, 10**n * x, (1, 500)) for x in (1, 2, 3)]) for n in range(3)]
    return Chart("The title", "x", "y", series, **changes)


def test_a_hidden_line_stays_out_and_the_others_keep_their_looks():
    whole, part = (etree.fromstring(to_svg(three_lines(hidden=h))) for h in (set(), {1}))

    def looks(root):
        return [(e.get("stroke"), e.get("stroke-dasharray")) for e in root.iter("{*}polyline")]

    assert looks(part) == looks(whole)[::2]
    assert "s1" not in [text.text for text in part.iter("{*}text")]


@pytest.mark.parametrize(("width", "points"), WIDTHS.items())
def test_a_chart_for_print_has_its_width_and_8_pt_type(qapp, tmp_path, width, points):
    chart = three_lines(look=ChartStyle(width, title=False, bands=False, greyscale=True))
    root = etree.fromstring(svg := to_svg(chart))
    assert root.get("width") == f"{points}pt"
    sizes = {float(size) for size in root.xpath("//@font-size")}
    assert min(sizes) * points / float(root.get("viewBox").split()[2]) == 8
    assert "The title" not in [text.text for text in root.iter("{*}text")]
    assert "fill-opacity" not in svg
    assert all(c[:2] == c[2:4] == c[4:] for c in re.findall(r"#(\w{6})", svg))
    assert len({line.get("stroke-dasharray") for line in root.iter("{*}polyline")}) == 3
    write_chart(chart, tmp_path / "c.pdf")
    assert f"/MediaBox [0 0 {points}".encode() in (tmp_path / "c.pdf").read_bytes()


@pytest.mark.parametrize("log", [False, True])
def test_ranges_are_the_ends_of_the_axes(log):
    chart = three_lines(log=log, look=ChartStyle(x_range=(1.5, 3), y_range=(10, 100)))
    x, y = chart_axes(chart, 80)
    assert (x.low, x.high, y.low, y.high) == (1.5, 3, *((1, 2) if log else (10, 100)))
    polygons = etree.fromstring(to_svg(chart)).iter("{*}polygon")
    assert sum(p.get("stroke") is not None for p in polygons) == 2 + 3  # Markers, and the legend.


@pytest.mark.parametrize("width", ["screen", "column", "wide"])
def test_bars_are_in_proportion_and_fill_their_width(width):
    bars = [Bar("Prepare", 0.01, "10 ms"), Bar("Singleton checks", 0.04, "40 ms")]
    root = etree.fromstring(to_svg(Bars("Time", bars, look=ChartStyle(width))))
    whole, short, long = map(float, root.xpath("//*[name()='rect']/@width"))
    assert long == pytest.approx(4 * short)
    assert whole / 3 < long < whole


@pytest.mark.parametrize("width", ["screen", "column"])
def test_every_instance_is_named_and_equal_figures_stand_apart(width):
    names = ["queenAttacking-6", "scen5", "fapp1-200-10"]
    series = [Series(label, [Point(x, 1) for x in range(3)]) for label in "ab"]
    chart = Chart("t", "x", "y", series, "points", categories=names, look=ChartStyle(width))
    root = etree.fromstring(to_svg(chart))
    labels = [text for text in root.iter("{*}text") if text.text in names]
    assert [bool(text.get("transform")) for text in labels] == [width == "column"] * 3
    first, second = placed(chart, chart_axes(chart, 80)[1])
    assert all(x - 0.5 < first[x].x < second[x].x < x + 0.5 for x in range(3))
