"""Reasons for unit propagation, replayed by a naive propagator on only what they list."""

from dataclasses import replace

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.encodings.scheme import Scheme
from sacgui.engine.explain import explain
from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.trace import Cause
from tests.engine.encodings.formulas import (
    clauses_of,
    colouring_network,
    network_of,
    options_of,
    table,
    table_network,
    unit_closure,
)


def closure(network, scheme, constraints, uses, *assumed):
    # One that allows everything keeps the largest arity, which bounds k.
    widest = max((c.scope for c in network.constraints), key=len)
    kept = (*(network.constraints[c] for c in constraints), table(widest, [], supports=False))
    clauses = clauses_of(replace(network, constraints=kept if scheme.k > 1 else kept[:-1]), scheme)
    return unit_closure(clauses, [*(-1 - value for value in uses), *assumed])


def built(*constraints, **domains):
    builder = sacgui.NetworkBuilder()
    for name, domain in domains.items():
        builder.variable(name, domain)
    for constraint in constraints:
        builder.require(constraint)
    return builder.build()


def told(network, algorithm, variable, value, **options):
    return sacgui.explain(sacgui.enforce(network, algorithm, **options), variable, value)


def check_every_reason(network, scheme):
    """Returns how many were said to be minimal."""
    result = enforce(network, f"up-{scheme.name}", options_of(scheme))
    order, minimal = result.trace.log["value"].tolist(), 0
    by_units = int((result.trace.log["cause"] == Cause.UNIT).sum())
    for place, value in enumerate(order[: by_units + 1]):
        explanation = explain(result.trace, network, value, result.options)
        reason = explanation.reason
        constraints, uses = set(reason.constraints), set(reason.uses)
        assert "singleton" not in str(explanation) + explanation.log()
        assert uses | set(explanation.leans_on) <= set(order[:place])
        true = closure(network, scheme, constraints, uses)
        assert true is None or (place < by_units and -1 - value in true)
        assert constraints == {c for step in reason.steps for c in step.constraints}
        if place < by_units:
            assert reason.steps[-1].removes == explanation.steps[-1].values == (value,)
            assert explanation.steps[-1].constraint == result.trace.log["by"][place]
        else:
            assert reason.steps[-1].kind == "contradiction"
        fewer = [(constraints - {c}, uses) for c in constraints]
        fewer += [(constraints, uses - {use}) for use in uses]
        needed = (closure(network, scheme, *less, value + 1) is not None for less in fewer)
        assert reason.minimal == all(needed)
        minimal += reason.minimal
    return minimal


@pytest.mark.parametrize(
    ("scheme", "arity"),
    [(Scheme(name), 3) for name in ("direct", "k-ac", "mixed")]
    + [(Scheme("k-ac", k=2), 3), (Scheme("support"), 2), (Scheme("ij"), 2)],
    ids=str,
)
def test_a_reason_suffices_and_is_minimal_when_it_says_so(scheme, arity):
    networks = [table_network(seed, arity, constraints=9) for seed in range(4)]
    assert sum(check_every_reason(n, scheme) for n in [*networks, colouring_network(1)]) > 0


def test_compact_forms_are_explained_too():
    domains = dict.fromkeys("xyz", range(7))
    network = built("x + 2 * y + 3 * z >= 33", "max(x, y) != z", "y <= 5", **domains)
    assert check_every_reason(network, Scheme(decompose=True)) > 0


def test_it_names_the_clause_and_its_constraint():
    network = built("x < y", "y < z", x=range(1, 4), y=range(1, 4), z=range(1, 4))
    explanation = told(network, "up-support", "x", 2)
    assert explanation.reason.sentences == [
        "The clause x=2 → y=3, from x < y, is unit once y=3 is false. So x cannot be 2."
    ]
    assert explanation.reason.to_json()["uses"] == [["y", 3]]
    assert explanation.reason.test == "up-support"


def test_a_support_variable_is_told_by_its_values():
    network = built("x + y == z", "z != 2", x=[1, 2], y=[1], z=[2, 3])
    assert told(network, "up-k-ac", "x", 1).reason.sentences == [
        "The clause x=1 → (y=1 ∧ z=2), from x + y = z, is unit once z=2 is false. So x cannot be 1."
    ]


def test_merged_constraints_keep_their_own_indexes():
    network = built("z != 0", "z != 1", "x <= y", "x != y", x=[1, 2], y=[1, 2], z=range(3))
    reason = told(network, "up-support", "x", 2, merge=True).reason
    assert (reason.constraints, reason.minimal) == ((2, 3), False)
    assert "together with" in reason.sentences[-1]


def test_without_time_the_reason_is_the_chain_of_the_run():
    network = network_of({"x": [1, 2]}, table("x", [(1,)]))
    result = enforce(network, "up-direct")
    reason = explain(result.trace, network, 1, Options(encoding="direct"), seconds=0).reason
    assert (reason.constraints, reason.minimal, reason.out_of_time) == ((0,), False, True)
