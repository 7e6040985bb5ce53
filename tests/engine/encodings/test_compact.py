"""Every kind's compact forms, against the definition of the constraint."""

import os
import random
from dataclasses import dataclass, replace
from itertools import product

import pytest
from pysat.solvers import Minisat22

from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.compact.limits import LIMITS
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Symbol
from sacgui.model.errors import TooLargeError
from sacgui.model.expressions import OPERATORS, Call, call
from sacgui.model.limits import NESTING
from sacgui.model.relations import Automaton
from tests.engine import kinds
from tests.engine.encodings.formulas import network_of, table, unit_domains

SEEDS = int(os.environ.get("SACGUI_SEEDS", 3))
KINDS = kinds.EXACT_WHEN_TIDY | kinds.OTHERS

DIAGRAMS = replace(LIMITS, tuples=0, pairs=0, diagram_growth=10**6)
UNARY = replace(DIAGRAMS, diagram_edges=0)
BINARY = replace(
    UNARY, unary_clauses=0, pairwise_literals=0, pairwise_values=1, times_per_task=0, walk_steps=0
)

X = tuple("abcde")
GAC = {
    "allowed tuples": table("abc", [(0, "*", 1), (1, 2, 2), (3, 3, 2), (3, 0, 1)]),
    "automaton": g.Regular(
        X,
        Automaton(
            (("p", 1, "p"), ("p", 1, "q"), ("p", 0, "p"), ("p", 3, "q"), ("q", 2, "p")), "p", ("q",)
        ),
    ),
    "stretch": g.Stretch(X, (0, 1, 2), (range(1, 3),) * 3),
    "precedence": g.Precedence(X, (0, 1, 2)),
    "sum": g.Sum(X[:4], (2, -3, 1, 4), g.Condition("le", "e")),
    "count": g.Count(X, (1, 2), g.Condition("eq", 2)),
    "element": g.Element(X[:3], "d", g.Condition("eq", "e")),
    "matrix": g.ElementMatrix((("a", 1), ("b", 3), (3, 0)), "d", "c", g.Condition("eq", "e"), 0, 1),
    "maximum": g.Maximum(X[:4], g.Condition("gt", "e")),
    "minimum": g.Minimum(X[:4], g.Condition("ge", "e")),
    "lex": g.Lex((X[:2], X[2:4]), "lt"),
    "ordered": g.Ordered(X[:4], "le"),
    "allEqual": g.AllEqual(("a", "b", "e")),
    "channel to a value": g.ChannelValue(("a", "c", "e"), "d"),
    "instantiation": g.Instantiation(X[:3], (0, 2, 1)),
    "clause": g.Clause(("a", call("not", "b"), "d")),
    "inequality": Intension.of(call("lt", call("add", "a", call("mul", 2, "b")), "e")),
    "equation on two": Intension.of(call("eq", call("add", "a", 1), "b")),
    "forbidden tuples as a diagram": table("acd", [(0, 1, 0), (0, 1, 1), (0, 2, 1)], False),
    "expression as a diagram": Intension.of(call("eq", call("mul", "a", "c"), "b")),
    "equation as a diagram": g.Sum(X[:4], (2, -3, 1, 4), g.Condition("eq", "e")),
}


def decomposed(network, limits):
    encoding = Encoding(network, Scheme("direct", decompose=True), limits=limits)
    clauses = [clause for block in encoding.blocks() for clause in split(block)]
    used = {abs(literal) for clause in clauses for literal in clause}
    assert used == set(range(1, encoding.estimate.variables + 1))
    assert encoding.estimate[1:] == (len(clauses), sum(map(len, clauses)), True)
    return encoding, clauses


def solutions(network):
    """Each as the Boolean variables of its values."""
    names = [variable.name for variable in network.variables]
    tuples = product(*(variable.domain for variable in network.variables))
    assignments = (dict(zip(names, values, strict=True)) for values in tuples)
    return sorted(
        [network.value_number(*pair) + 1 for pair in assignment.items()]
        for assignment in assignments
        if all(c.holds(assignment) for c in network.constraints)
    )


def models(network, clauses):
    """The true values of every model, so that a solution with two models is there twice."""
    with Minisat22(bootstrap_with=clauses) as solver:
        found = list(solver.enum_models())
    return sorted([v for v in model[: network.value_count] if v > 0] for model in found)


def assert_gac(network, clauses, allowed, rng):
    """After random removals, unit propagation leaves just the values that have a support."""
    for _ in range(12):
        share = rng.random() / 2
        gone = {v for v in range(1, network.value_count + 1) if rng.random() < share}
        supported = {v for row in allowed if gone.isdisjoint(row) for v in row}
        left = unit_domains(network, clauses + [[-v] for v in gone]) or {}
        assert {network.value_number(x, a) + 1 for x in left for a in left[x]} == supported


@pytest.mark.parametrize("kind", KINDS)
def test_a_solution_is_one_model_and_a_claim_of_gac_is_true(kind):
    for seed in range(SEEDS):
        draw = kinds.Draw(seed, tidy=seed % 3 == 0)
        network = draw.network(KINDS[kind](draw))
        allowed, seen = solutions(network), []
        partly_binary = replace(BINARY, unary_clauses=draw.choice([0, 16, 48]))
        for limits in (UNARY, partly_binary, DIAGRAMS):
            encoding, clauses = decomposed(network, limits)
            if clauses not in seen:
                seen.append(clauses)
                assert models(network, clauses) == allowed, (seed, network)
                if any(form.reaches_gac for form in encoding.compact.forms.values()):
                    assert_gac(network, clauses, allowed, draw)


@pytest.mark.parametrize("name", GAC)
def test_each_form_that_the_manual_calls_gac_is(name):
    domains = dict(zip("abcde", ([0, 1, 3], [0, 2, 3], [1, 2], [0, 1, 2], [1, 3]), strict=True))
    network = network_of(domains, GAC[name])
    encoding, clauses = decomposed(network, DIAGRAMS if "diagram" in name else UNARY)
    assert encoding.compact.forms[0].reaches_gac
    assert_gac(network, clauses, solutions(network), random.Random(0))


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_can_be_part_of_a_logical_combination(kind):
    for seed in range(1, SEEDS):
        draw = kinds.Draw(seed, tidy=False)
        network = draw.network(kinds.reified(draw, KINDS[kind]))
        _, clauses = decomposed(network, BINARY if seed % 2 else UNARY)
        assert models(network, clauses) == solutions(network), (seed, network)


@pytest.mark.parametrize("op", OPERATORS)
@pytest.mark.parametrize("limits", [UNARY, BINARY], ids=["unary", "binary"])
def test_every_operator_has_its_value(op, limits):
    # A sum as an operand is a number in binary, under those limits.
    arguments = (call("add", "x", "w"), "y", "x")[: OPERATORS[op].most]
    if op in ("in", "notin"):
        arguments = (arguments[0], Call("set", (-4, 1, 2)))
    domains = {"x": [-7, -2, -1, 0, 1, 6], "w": [0, 1], "y": range(-2, 4), "z": range(-8, 9)}
    network = network_of(domains, Intension.of(call("eq", Call(op, arguments), "z")))
    assert models(network, decomposed(network, limits)[1]) == solutions(network)


def nested(op, depth):
    term = "x"
    for _ in range(depth):
        term = call(op, term, "y")
    return Intension.of(term)


@dataclass(frozen=True)
class Odd(Constraint):
    """A kind that has neither a form nor an expression."""

    kind = "odd"

    def __post_init__(self):
        object.__setattr__(self, "scope", tuple("xyz"))

    def _holds(self, value):
        return sum(map(value, self.scope)) % 2 == 1

    def renamed(self, names):
        return self


RED, BLUE = Symbol("red"), Symbol("blue")
COLOURS = dict.fromkeys("xyz", ("red", "green", "blue")) | {"i": range(3)}
HUGE = dict.fromkeys("xyz", (-(2**62) + 1, -1, 0, 2**61, 2**62 - 1))
SMALL = dict.fromkeys("xyz", range(3))
EXTREMES = {
    "different symbols": (COLOURS, g.AllDifferent(tuple("xyz"), (RED,))),
    "element of symbols": (COLOURS, g.Element(("x", "y", BLUE), "i", g.Condition("eq", "z"))),
    "precedence of symbols": (COLOURS, g.Precedence(tuple("xyz"), (RED, BLUE))),
    "equal symbols": (COLOURS, Intension.of(call("xor", call("eq", *"xy"), call("ne", "z", RED)))),
    "sum past 64 bits": (HUGE, g.Sum(tuple("xyz"), (3, 4, 2), g.Condition("ge", 1))),
    "product past 64 bits": (HUGE, Intension.of(call("gt", call("mul", *"xy"), call("sqr", "z")))),
    "empty domain": (SMALL | {"y": []}, g.AllDifferent(tuple("xyz"))),
    "unknown kind": (SMALL, Odd()),
    "deep comparisons": (SMALL, nested("ne", NESTING.most - 1)),
    "deep distances": (SMALL, nested("dist", NESTING.most - 1)),
}


@pytest.mark.parametrize("name", EXTREMES)
def test_extreme_values_and_expressions(name):
    network = network_of(*EXTREMES[name])
    assert models(network, decomposed(network, UNARY)[1]) == solutions(network)


def test_a_form_that_is_too_large_is_refused_by_name():
    domains = {f"x{i}": range(40) for i in range(400)}
    network = network_of(domains, g.NValues(tuple(domains), g.Condition("eq", "x0"), name="count"))
    with pytest.raises(
        TooLargeError, match=r"count.* has no compact form: it takes over 1,000 lit"
    ):
        decomposed(network, replace(LIMITS, literals=1000))
