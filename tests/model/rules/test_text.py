"""A constraint of any kind is written as a line that reads back as that constraint."""

import random
from dataclasses import replace

import pytest

from sacgui.formats.files import loads
from sacgui.model.globals.base import KINDS
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.rule import Rule
from sacgui.model.rules.text import constraint_text
from tests.engine.kinds import EXACT_WHEN_TIDY, OTHERS, Draw
from tests.formats.helpers import xcsp3
from tests.formats.xcsp3.more_forms import FORMS

MAKERS = {**EXACT_WHEN_TIDY, **OTHERS}


def read_back(constraint, network):
    text = constraint_text(constraint, network.domain, network.arrays)
    (again,) = Rule(text).expand(Declarations.of(network)).constraints
    assert constraint_text(again, network.domain, network.arrays) == text
    assert (again.scope, again.kind) == (replace(again).scope, replace(again).kind)
    return again


def assert_same_meaning(one, other, network):
    """`(a + b) + c` is written without its parentheses, so expressions may differ in shape."""
    assert (type(one), one.scope) == (type(other), other.scope)
    luck = random.Random(0)
    for _ in range(50):
        values = {name: luck.choice(list(network.domain(name))) for name in one.scope}
        assert one.holds(values) == other.holds(values)


@pytest.mark.parametrize("kind", MAKERS)
def test_random_constraints(kind):
    for seed in range(6):
        draw = Draw(seed, tidy=seed < 3 or kind == "clause")
        constraint = MAKERS[kind](draw)
        network = draw.network(constraint)
        again = read_back(constraint, network)
        if again != constraint:
            assert not draw.tidy or kind in ("intension", "formula", "logic")
            assert_same_meaning(constraint, again, network)


def test_every_form_of_xcsp3_and_so_every_kind():
    met = set()
    for text, *_ in FORMS.values():
        network = loads(xcsp3(text))
        for constraint in network.constraints:
            met.add(type(constraint))
            again = read_back(constraint, network)
            if not again.says(constraint):
                assert constraint.kind == "intension", constraint
                assert_same_meaning(constraint, again, network)
    assert met >= {kind for kind in KINDS.values() if kind.__module__.startswith("sacgui")}
