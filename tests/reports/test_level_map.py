import pytest
from lxml import etree

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.experiments.comparison import Comparison, sharing
from sacgui.reports.level_map import level_map
from tests.engine.networks import written

CLASH = ["x != y", "y != z", "x != z", "w < z"]


def mapped(network, *names):
    comparison = Comparison(network, sharing(names, Options()))
    comparison.run(measure_memory=False)
    return level_map(comparison)


def test_each_value_goes_to_the_weakest_level_that_removes_it():
    sacgui.algorithm("mine", title="<Mine>")(lambda p: False)
    network = written({"x": "1..2", "y": "1..2", "z": "0..3", "w": "0..1"}, *CLASH)
    picture = mapped(network, "mine", "sac3", "sac1", "mac", "bounds-sac", "ac")
    assert picture.labels == ["AC", "Bounds SAC", "SAC", "<Mine>"]
    assert picture.first.tolist() == [3, 3, 3, 3, 0, 1, 1, 3, 3, 3]
    assert "<Mine>: 7" in etree.fromstring(picture.to_svg()).itertext()


@pytest.mark.parametrize(("count", "size"), [(0, 1), (2, 100_000), (3000, 2)])
def test_the_picture_stays_small(count, size):
    network = written({f"x{i}": f"1..{size}" for i in range(count)}, *["x0 < x1"] * bool(count))
    picture = mapped(network, "ac")
    assert sum(picture.counts()) == network.value_count
    drawing = etree.fromstring(picture.to_svg())
    assert len(list(drawing.iter())) < 30
    assert f"AC: {2 * bool(count)}" in drawing.itertext()
