import random

import pytest

from sacgui.model.builder import NetworkBuilder
from sacgui.model.network import Array, Network, Variable
from sacgui.model.notation import Writer, describe
from sacgui.model.rules.rule import Rule


@pytest.fixture(scope="module")
def network():
    builder = NetworkBuilder()
    for name, shape in (("x", (4, 4)), ("s", 8), ("two", 2), ("cube", (2, 3, 2))):
        builder.array(name, shape, "0..9")
    builder.variable("i", "0..7")
    return builder.build()


@pytest.mark.parametrize(
    "text",
    [
        "allDifferent(x[0][])",
        "allDifferent(x[][2], i, except: [0])",
        "allDifferent(x[0..1][2..3], x[3][0], x[3][1])",
        "allEqual(two[], s[1..3], cube[][1][])",
        "allDifferentMatrix(x[][])",
        "sum(x[1][]) = 10",
        "s[0] + 2 * s[1] + s[2] <= 10",
        "sum(s[], coeffs: [1..8]) <= 10",
        "count(s[], [1, 2]) <= i",
        "s[i] = 3",
        "lex([x[0][], x[2][]], <)",
        "noOverlap(s[0..2], [3, 4, 5])",
        "cumulative(s[0..2], [3, 4, 5], [1, 1, 2]) <= 2",
        "i = 0 or allDifferent(s[])",
    ],
)
def test_a_constraint_is_described_as_it_is_typed(network, text):
    (constraint,) = Rule(text).expand(network.declarations).constraints
    assert describe(constraint, network) == text


def test_any_list_reads_back_from_its_slices(network):
    luck, writer = random.Random(0), Writer(network.arrays)
    pieces = ["x[][]", "x[1][]", "x[][3]", "x[1..3][1..2]", "s[]", "cube[][][]", "i", "2..8"]
    lists = [Rule(piece).terms(network.declarations) for piece in pieces]
    for _ in range(150):
        terms = [term for each in luck.choices(lists, k=3) for term in each if luck.random() < 0.9]
        assert Rule(writer.listed(terms)).terms(network.declarations) == tuple(terms)


def test_slices_use_the_declared_indexes_and_skip_no_undefined_cell(network):
    array = Array("q", (5,), starts=(1,))
    names = [name for name in array.cell_names() if name != "q[4]"]
    holed = Network(tuple(Variable(name, network.domain("i")) for name in names), arrays=(array,))
    assert Writer(holed.arrays).terms([*names, "q[6]", "q[01]"]) == "q[1..3], q[5], q[6], q[01]"
