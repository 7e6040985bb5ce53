import random
from itertools import product

import pytest

from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import OPERATORS, call, evaluate
from sacgui.model.network import Network, Variable
from sacgui.model.notation import describe, domain_text, functional, infix
from sacgui.model.parsing import parse_domain, parse_expression
from sacgui.model.relations import Table

NAMES = ("x", "or", 'a "b"')
NETWORK = Network(tuple(Variable(name, Domain([-1, 0, 2])) for name in NAMES))


def random_term(rng, depth):
    if depth == 0 or rng.random() < 0.2:
        return rng.choice([*NAMES, -2, 0, 1])
    op = rng.choice(list(OPERATORS))
    args = [random_term(rng, depth - 1) for _ in range(3)]
    if op in ("in", "notin"):
        return call(op, args[0], call("set", *rng.choice([(), (-1, 0, 1, 5), args[1:]])))
    if op == "pow":
        return call(op, args[0], rng.choice([-2, 2, "x"]))
    return call(op, *args[: rng.randint(OPERATORS[op].least, OPERATORS[op].most or 3)])


def values(term):
    """Wrapped in comparisons, so that a division by zero is a value too."""
    guarded = call("if", call("eq", term, term), term, 99)
    return [
        evaluate(guarded, dict(zip(NAMES, v, strict=True))) for v in product([-1, 0, 2], repeat=3)
    ]


def test_both_forms_parse_back():
    rng = random.Random(0)
    for _ in range(1000):
        term = random_term(rng, 3)
        assert parse_expression(functional(term), NETWORK) == term
        assert values(parse_expression(infix(term), NETWORK)) == values(term), infix(term)


@pytest.mark.parametrize(
    "text",
    [
        "abs(x - 1) > 2 or x = -1",
        "x - 1 + 2 * x - (x - 3) != x mod 2",
        "(x < 1 and x > 0) or not (x in {1..3, 7})",
    ],
)
def test_infix_is_as_one_would_write_it(text):
    assert infix(parse_expression(text, NETWORK)) == text


@pytest.mark.parametrize("text", ["-3..0, 2, 3, 8", "red, 'light blue', '1', 'it''s'", ""])
def test_domain_text_parses_back(text):
    assert domain_text(parse_domain(text)) == text


@pytest.mark.parametrize(
    ("constraint", "text"),
    [
        (Intension.of(call("lt", "x", "y")), "x < y"),
        (Extension(("x", "y"), Table.of([], 2)), "table(x, y)"),
        (g.AllDifferent(tuple("abcdefgh"), (0,)), "allDifferent(a, b, c, …, h, except: [0])"),
        (
            g.Sum(tuple("abc"), (2, -1, -3), g.Condition("in", range(4))),
            "2 * a - b - 3 * c in 0..3",
        ),
        (g.Ordered(tuple("abc"), "le"), "a <= b <= c"),
        (g.Element((4, "a"), "i", g.Condition("eq", "v")), "element([4, a], i) = v"),
        (g.Circuit(tuple("abc")), "circuit(a, b, c)"),
    ],
)
def test_describe(constraint, text):
    assert describe(constraint) == text


def test_a_description_stays_short():
    assert len(describe(Intension.of(call("eq", call("add", *range(500)), "x")))) == 100
