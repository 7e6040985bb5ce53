"""The ways that only large constraints take, and the negation of every kind."""

import pytest

import sacgui
from sacgui.engine.lowering.request import Request
from sacgui.model import globals as g
from sacgui.model.builder import NetworkBuilder
from tests.engine.kinds import Draw, reified
from tests.engine.lowering.sizes import DECOMPOSED
from tests.engine.lowering.test_every_kind import KINDS, check


@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "reified"])
def test_any_kind_can_be_reified(kind):
    for seed in range(4):
        draw = Draw(seed, tidy=seed % 2)
        check(draw.network(reified(draw, KINDS[kind])), Request(limits=DECOMPOSED))


@pytest.mark.parametrize("kind", ["hybrid supports", "minimum and maximum with an index"])
def test_large_constraints_keep_their_supported_values(kind):
    for seed in range(20):
        draw = Draw(seed, tidy=seed % 2)
        exact = check(draw.network(KINDS[kind](draw)), Request(limits=DECOMPOSED))
        assert exact or not (draw.tidy and kind == "hybrid supports")


def test_a_long_maximum_arg_is_exact():
    builder = NetworkBuilder()
    x = builder.array("x", 40, "0..19")
    builder.add(g.MaximumArg(tuple(x), g.Condition("eq", builder.variable("i", "38 39")), "first"))
    result = sacgui.enforce(builder.build(), "ac")
    assert result.exact
    assert [max(result.domains[name]) for name in x] == [18] * 38 + [19, 19]


def test_a_stretch_past_the_limit_is_refused():
    builder = NetworkBuilder()
    x = builder.array("x", 300, "0..199")
    builder.add(g.Stretch(tuple(x), tuple(range(200)), (range(1, 200),) * 200))
    with pytest.raises(sacgui.InputError, match="1,048,576 transitions"):
        sacgui.enforce(builder.build(), "ac")
