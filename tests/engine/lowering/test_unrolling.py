"""The ways of giving up on a diagram early never give up on one that fits."""

import random
from dataclasses import replace

from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.unrolling import surely_too_wide, unroll
from sacgui.engine.runtime.control import Control
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, call
from sacgui.model.relations import Predicate


def comparison(rng):
    def term():
        x, y = rng.choices("stuvwxyz", k=2)
        product = call("mul", x, rng.choice([0, 1, 7, 1000]))
        return rng.choice(
            [x, product, product, call(rng.choice(["mul", "max", "sub", "eq"]), x, y)]
        )

    total = Call(
        rng.choice(["add", "add", "add", "max"]), tuple(term() for _ in range(rng.randint(2, 7)))
    )
    return call(rng.choice(["eq", "le"]), total, rng.choice(["r", 9, 2000]))


def edges(predicate, domains, limits):
    try:
        return [layer.tolist() for layer in unroll(predicate, domains, Control(), limits)[1]]
    except TooWideError:
        return None


def test_against_building_every_layer_in_full():
    fitting = foreseen = 0
    for rng in map(random.Random, range(300)):
        parts = tuple(comparison(rng) for _ in range(rng.choice([1, 1, 2])))
        predicate, scope = Predicate.split(Call(rng.choice(["and", "or"]), parts))
        domains = [Domain(range(rng.choice([2, 3, 8]))) for _ in scope]
        limits = Limits(
            layer_edges=rng.choice([40, 300, 2000]),
            diagram_work=rng.choice([3000, 20_000, 10**6]),
            sampled_edges=10**9,
        )
        expected = edges(predicate, domains, limits)
        assert (
            edges(predicate, domains, replace(limits, sampled_edges=0, sampled_excess=0))
            == expected
        )
        if surely_too_wide(predicate.template, domains, limits):
            assert expected is None
            foreseen += 1
        fitting += expected is not None
    assert foreseen > 20
    assert 60 < fitting < 240
