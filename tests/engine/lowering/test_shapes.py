"""Common shapes get their own propagators, on domains that no matrix or diagram could hold."""

from dataclasses import replace

import numpy as np
import pytest

import sacgui
from sacgui.engine.lowering.as_expression import among, total
from sacgui.engine.propagators import KINDS
from sacgui.engine.runtime.control import Control, StepSize
from sacgui.engine.runtime.profile import ranked
from sacgui.model import globals as g
from sacgui.model.constraints import Intension
from sacgui.model.expressions import call
from tests.engine.networks import propagation, workshop, written

LARGE = dict.fromkeys("wxyz", "0..200000") | {"b": "0..1", "n": "0..4"}
SMALL = dict.fromkeys("tuvwxyz", "0..39") | {"n": "0..6"}


def kinds(p):
    s = p.state
    wide = {KINDS[k].routine.__module__.rpartition(".")[2] for k in s.kind[s.binaries :]}
    return wide | ({"matrix"} if s.binaries else set())


@pytest.mark.parametrize(
    ("domains", "text", "expected"),
    [
        (LARGE, "x + 5 <= y or y + 7 <= x", {"precedences"}),
        (LARGE, "b = (x = y + 3)", {"disjunction"}),
        (LARGE, "x = b * y", {"disjunction"}),
        (LARGE, "x = y - z", {"addition"}),
        (LARGE, "x = max(w, y, z)", {"extremum"}),
        (LARGE, "b => x = y + z", {"disjunction", "addition"}),
        (LARGE, "abs(x - y) <= 9", {"addition", "listing", "sums"}),
        (LARGE, "(w > 5) + (x = 3) + (y != 9) + (z < 77) = n", {"sums"}),
        (SMALL, "(u > t) + (v > t) + (w = t) + (x <= t) + (y > t) = n", {"pivoted_sum"}),
        (SMALL, "(t < u) + (u < v) + (v != w) + (w < x) + (x < t) = n", {"chain_sum"}),
    ],
)
def test_a_shape_is_exact_with_no_table_of_its_tuples(domains, text, expected):
    p = propagation(written(domains, text))
    assert p.run.inexact == []
    assert kinds(p) == expected
    assert p.state.data.nbytes < 32 * p.state.values + 20_000


def test_an_extremum_of_terms_that_share_variables_is_still_exact():
    terms = (call("sub", "t", "u"), "v", "w", call("add", "v", "x"))
    maximum = g.Maximum(terms, g.Condition("eq", "y"))
    assert propagation(replace(written(SMALL), constraints=(maximum,))).run.inexact == []


@pytest.mark.parametrize("kind", [g.Minimum, g.Maximum])
def test_an_extremum_that_is_one_of_its_variables(kind):
    domains = dict.fromkeys("stuvwxy", "0..99") | {"s": "20..60", "z": "30..80"}
    named = kind(tuple(domains), g.Condition("eq", "z"))
    result = sacgui.enforce(replace(written(domains), constraints=(named,)), "ac")
    ends = {x: (own[0], own[-1]) for x, own in result.domains.items()}
    expected = (
        [(30, 60), (30, 99), (30, 60)] if kind is g.Minimum else [(20, 60), (0, 80), (30, 80)]
    )
    assert (result.exact, [ends[x] for x in "stz"]) == (True, expected)


@pytest.mark.parametrize("excepted", [(), (0,)])
def test_n_values_skips_its_diagram_only_where_none_fits(excepted):
    def inexact(size, as_expression):
        domains = {f"x{i}": f"{i}..{i + size}" for i in range(7)} | {"a": "0", "b": "50"}
        network, terms = written(domains | {"n": "0..3"}), tuple(domains)
        count = g.NValues(terms, g.Condition("eq", "n"), excepted)
        if as_expression:
            values = sorted({a for x in terms for a in network.domain(x)} - {*excepted})
            count = Intension.of(call("eq", total(among(a, terms) for a in values), "n"))
        return bool(propagation(replace(network, constraints=(count,))).run.inexact)

    assert [inexact(3, False), inexact(40, False)] == [False, True]
    assert [inexact(3, True), inexact(40, True)] == [False, True]


def test_a_strict_cycle_is_refuted_on_bounds():
    result = sacgui.enforce(written(dict.fromkeys("ab", "0..50000"), "a < b", "b < a"), "ac")
    assert (result.status, result.exact) == ("inconsistent", True)


def test_like_constraints_share_their_data_and_unlike_ones_do_not():
    builder = sacgui.NetworkBuilder()
    x = builder.array("x", 12, "0..3")
    for start, target in ((0, 11), (4, 11), (8, 1)):
        builder.sum(x[start : start + 4], "=", target)
    p = propagation(builder.build())
    assert p.state.data_at[0] == p.state.data_at[1] != p.state.data_at[2]
    assert p.establish()
    assert [p.values_of(i)[0] - 4 * i for i in (3, 7, 11)] == [2, 2, 0]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ac", []),
        ("ac3", ["AC3 does not revise table(x, y, z): Compact-Table does, and counts no checks."]),
        (
            "ac4",
            [
                "AC4 is defined on binary constraints, so GAC2001 revises x + y != z and 1 more.",
                "AC4 does not revise table(x, y, z): Compact-Table does, and counts no checks.",
            ],
        ),
    ],
)
def test_a_named_ac_says_what_it_leaves_to_another_method(name, expected):
    builder = sacgui.NetworkBuilder()
    for variable in "xyz":
        builder.variable(variable, "1..3")
    for text in ("x + y != z", "x * y > z", "x != 2", "x < y"):
        builder.require(text)
    builder.table(list("xyz"), [[1, 2, 1], [1, 3, 2]])
    assert list(sacgui.enforce(builder.build(), name).notices) == expected


@pytest.mark.parametrize("seed", range(4))
def test_stepping_and_explaining_work_on_every_propagator(seed):
    network, control = workshop(seed), Control()
    plain = sacgui.enforce(network, "ac")
    control.set_pace(1e-9, StepSize.REVISION)
    assert sacgui.enforce(network, "ac", control=control).domains == plain.domains
    result = sacgui.enforce(network)
    log = result.trace.log
    for row in log[np.unique(log[["cause", "by"]], return_index=True)[1]]:
        steps = sacgui.explain(result, *network.value_at(row["value"])).steps
        assert steps
        assert steps[-1].kind in ("loses", "wipe-out")


def test_the_profile_ranks_by_work_and_counts_removals():
    builder = sacgui.NetworkBuilder()
    x = builder.array("x", 9, "0..8")
    builder.require("x[0] < 3")
    builder.require("x[1] < 5")
    builder.add(g.Circuit(tuple(x)))
    p = propagation(builder.build())
    assert p.establish()
    assert all(p.check(value) for value in p.values_of(5))
    circuit, bounds = ranked(p.run.network, p.run.spent, p.run.trace.log)
    assert (circuit.constraints, bounds.constraints, bounds.removals) == ([2], [0, 1], 10)
    assert circuit.share > 0.9 > 0 < bounds.work
