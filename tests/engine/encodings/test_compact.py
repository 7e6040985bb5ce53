"""Every kind's compact forms, against the definition of the constraint."""

import os
from dataclasses import replace
from itertools import product

import pytest
from pysat.solvers import Minisat22

from sacgui.engine.encodings.clauses import split
from sacgui.engine.encodings.compact.limits import LIMITS
from sacgui.engine.encodings.encoding import Encoding
from sacgui.engine.encodings.scheme import Scheme
from sacgui.model.constraints import Intension
from sacgui.model.expressions import OPERATORS, Call, call
from tests.engine import kinds
from tests.engine.encodings.formulas import network_of, unit_domains

SEEDS = int(os.environ.get("SACGUI_SEEDS", 3))
KINDS = kinds.EXACT_WHEN_TIDY | kinds.OTHERS

DIAGRAMS = replace(LIMITS, tuples=0, pairs=0, diagram_growth=10**6)
UNARY = replace(DIAGRAMS, diagram_edges=0)
BINARY = replace(
    UNARY, unary_clauses=0, pairwise_literals=0, pairwise_values=1, times_per_task=0, walk_steps=0
)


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
        for limits in (UNARY, BINARY, DIAGRAMS):
            encoding, clauses = decomposed(network, limits)
            if clauses not in seen:
                seen.append(clauses)
                assert models(network, clauses) == allowed, (seed, network)
                if any(form.reaches_gac for form in encoding.compact.forms.values()):
                    assert_gac(network, clauses, allowed, draw)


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
