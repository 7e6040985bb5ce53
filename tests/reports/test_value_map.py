import re

import numpy as np
import pytest
from lxml import etree

from sacgui.engine.runtime.trace import Cause
from sacgui.model.domains import Domain
from sacgui.model.network import Network, Variable
from sacgui.reports.domain_text import short_domain
from sacgui.reports.palette import LIGHT
from sacgui.reports.value_map import ValueMap


def drawn(variables, size, removed):
    domain = Domain(range(size))
    network = Network(tuple(Variable(f"x{i}", domain) for i in range(variables)))
    causes = np.zeros(network.value_count, dtype=np.uint8)
    for values, cause in removed:
        causes[values] = cause
    return etree.fromstring(ValueMap(network, causes).to_svg())


def test_few_values_are_each_written_in_their_colour():
    svg = drawn(2, 3, [(1, Cause.AC), (5, Cause.SINGLETON)])
    fills = [cell.get("fill") for cell in svg.iterfind("{*}g/{*}rect")]
    assert fills == [LIGHT.fill(Cause(c)) for c in (0, 1, 0, 0, 0, 2)]


@pytest.mark.parametrize(("variables", "size"), [(200, 190), (3, 100_000), (5000, 2)])
def test_one_removal_beyond_ac_shows_among_many_values(variables, size):
    count = variables * size
    svg = drawn(variables, size, [(slice(count // 5), Cause.AC), (count - 2, Cause.SINGLETON)])
    dots = [dot.get("fill") for dot in svg.iterfind("{*}circle")]
    assert dots == [LIGHT.background, LIGHT.causes[Cause.SINGLETON]]
    widths = {
        path.get("fill"): sum(
            float(b) - float(a) for a, b in re.findall(r"M(\S+) [^H]+H([^V]+)V", path.get("d"))
        )
        for path in svg.iterfind("{*}path")
    }
    assert widths[LIGHT.fill(Cause.AC)] / sum(widths.values()) == pytest.approx(0.2, abs=0.01)
    assert f"Removed by AC: {count // 5:,}" in "".join(svg.itertext())


@pytest.mark.parametrize(
    ("values", "text"),
    [
        ([], "∅"),
        ([1, 2, 3, 7], "1..3, 7"),
        ([0, 10, 20], "0, 10, 20"),
        ([*range(0, 101, 10), 135, 145, 200], "0..100, 135, 145, 200 (step 10)"),
        (["red", "green"], "red, green"),
    ],
)
def test_a_domain_in_short(values, text):
    assert short_domain(Domain(values), np.ones(len(values), dtype=bool)) == text
