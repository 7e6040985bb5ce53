"""Which row of the table a constraint takes, and what that may depend on."""

from dataclasses import dataclass, fields, replace
from itertools import permutations
from pathlib import Path

import numpy as np
import pytest

import sacgui
from sacgui.engine.lowering.compiler import compile_network
from sacgui.engine.lowering.description import describe_lowering, markdown_table
from sacgui.engine.lowering.expressions import post_expression
from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.lowerings import TABLE
from sacgui.engine.lowering.lowerings.rows import Lowering
from sacgui.engine.lowering.request import Request, fits_tables
from sacgui.engine.propagators import KINDS
from sacgui.engine.propagators.diagram import DIAGRAM, Diagram
from sacgui.engine.runtime.control import Control
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.expressions import call
from sacgui.model.relations import Table
from sacgui.reports.profile import profile_json
from tests.engine import kinds
from tests.engine.lowering.sizes import NO_TABULATION
from tests.engine.lowering.test_every_kind import check
from tests.engine.networks import propagation, written


def network_of(names, domain, *constraints):
    network = written(dict.fromkeys(names, domain), *(c for c in constraints if isinstance(c, str)))
    others = tuple(c for c in constraints if not isinstance(c, str))
    return replace(network, constraints=network.constraints + others)


def compiled(network, **request):
    return compile_network(network, network.constraints, Control(), Request(**request))


def test_the_manual_has_the_table():
    manual = (Path(__file__).parents[3] / "docs" / "constraints.md").read_text("utf-8")
    assert f"\n\n{markdown_table()}\n\n" in manual, "python -m sacgui.engine.lowering.description"


def test_other_constraints_and_their_order_do_not_matter():
    texts = "x + y = z", "x * y + z * x = w", "x * y + 3 * z * x = w", g.AllDifferent(tuple("xyw"))
    network = network_of("wxyz", "0..9", *texts)
    alone = {c: compiled(replace(network, constraints=(c,))).lowerings for c in network.constraints}
    assert [alone[network.constraints[i]] for i in (0, 3)] == [["sum, GAC"], ["matching, GAC"]]
    for order in permutations(network.constraints):
        found = compiled(replace(network, constraints=order)).lowerings
        assert found == [alone[c][0] for c in order]


@pytest.mark.parametrize("algorithm", ["sac1", "sac3", "scdc", "bisac1"])
def test_a_published_algorithm_gets_its_tables_beside_a_global_constraint(algorithm):
    domains = dict.fromkeys("xyz", "0..3") | dict.fromkeys("ab", "0..90")
    network = written(domains, "x + y = z", "x < y or y < z", "a + 89 < b")
    mixed = replace(network, constraints=(*network.constraints, g.AllDifferent(tuple("xyz"))))
    expected = ["table on request, GAC"] * 2 + ["bit matrix, GAC"]
    found = [sacgui.enforce(each, algorithm).lowerings[:3] for each in (network, mixed)]
    assert list(map(list, found)) == [expected] * 2


def test_a_diagram_that_is_too_wide_does_not_cost_a_like_constraint_its_own():
    wide, narrow = (f"x * {k * k} + y * {k} + z + w = 20" for k in (10, 1))
    rows = tuple(row for row in TABLE if row.name in ("decision diagram", "interval arithmetic"))
    for texts in permutations([wide, narrow]):
        network = network_of("wxyz", "0..9", *texts)
        found = compiled(network, limits=Limits(layer_edges=500), lowerings=rows).lowerings
        assert found[texts.index(narrow)] == "decision diagram, GAC"
        assert found[texts.index(wide)] == "interval arithmetic, below GAC"


def test_a_diagram_that_only_looks_too_wide_is_built():
    total = " + ".join(f"1000000 * {x}" for x in "stuvwxy")
    network = network_of("stuvwxyz", "0..29", f"({total}) * z + z = 1000001")
    p = propagation(network)
    assert (p.problem.lowerings, p.establish()) == (["decision diagram, GAC"], True)
    assert p.sizes.tolist() == [2] * 7 + [1]


def test_bins_whose_loads_only_look_too_many_get_a_diagram():
    items, limits = tuple("abcdefghijkl"), (g.Condition("le", 200),) * 6
    network = network_of(items, "0..5", g.BinPacking(items, (100,) * 12, limits))
    assert compiled(network).lowerings == ["decision diagram, GAC"]


@pytest.mark.parametrize(
    ("request_", "expected"),
    [
        ({}, ["sum", "disjunction"]),
        ({"tables": True}, ["table on request", "bit matrix"]),
        ({"matrices": True}, ["sum", "bit matrix"]),
        ({"checks": True}, ["enumeration on request", "bit matrix"]),
    ],
)
def test_requests(request_, expected):
    domains = dict.fromkeys("xyz", "0..9") | dict.fromkeys("ab", "0..199")
    found = compiled(written(domains, "x + y = z", "a < b"), **request_).lowerings
    assert found == [f"{name}, GAC" for name in expected]


@pytest.mark.parametrize(
    ("size", "text", "fits"),
    [
        (64, "x + y = z", True),
        (65, "x + y = z", False),
        (1024, "x < y", True),
        (1025, "x < y", False),
    ],
)
def test_which_networks_fit_tables(size, text, fits):
    network = network_of("xyz", range(size), text)
    assert fits_tables(network, network.constraints) == fits


@pytest.mark.parametrize("name", [*kinds.EXACT_WHEN_TIDY, *kinds.OTHERS])
def test_the_shortcuts_and_the_inspector_agree_with_the_table(name):
    draw = kinds.Draw(0, tidy=True)
    network = draw.network((kinds.EXACT_WHEN_TIDY | kinds.OTHERS)[name](draw))
    described = describe_lowering(network, network.constraints[0], Control()).summary
    assert (
        compiled(network).lowerings == compiled(network, lowerings=TABLE).lowerings == [described]
    )


def test_the_profile_names_what_a_run_used():
    network = network_of("abcdefg", "0..6", "a < b", g.Circuit(tuple("abcdefg")))
    groups = profile_json(sacgui.enforce(network, "ac"))
    assert {tuple(group["constraints"]): group["lowering"] for group in groups} == {
        (0,): "bit matrix, GAC",
        (1,): "matching and no subtour, below GAC",
    }
    merged = sacgui.enforce(network_of("ab", "0..6", "a <= b", "a != b"), "ac", merge=True)
    assert list(merged.lowerings) == ["bit matrix, GAC", "merged with another"]


@dataclass(frozen=True)
class Odd(Constraint):
    kind = "odd"
    variables: tuple[str, ...]

    def __post_init__(self):
        object.__setattr__(self, "scope", self.variables)

    def _holds(self, value):
        return sum(map(value, self.variables)) % 2 == 1

    def renamed(self, names):
        raise NotImplementedError


def test_a_new_kind_needs_no_row_while_small_and_then_one():
    def post(plan, c):
        return post_expression(plan, call("eq", call("mod", call("add", *c.variables), 2), 1))

    small, large = (network_of("xy", range(size), Odd(tuple("xy"))) for size in (64, 65))
    assert compiled(small).lowerings == ["table, GAC"]
    with pytest.raises(sacgui.InputError, match="no propagator"):
        compiled(large)
    table = Lowering("parity", (Odd,), post, "Any", "d²", "GAC"), *TABLE
    assert compiled(large, lowerings=table).lowerings == ["bit matrix, GAC"]


def test_a_new_kind_can_be_negated():
    network = written({"x": "1", "y": "0..3"})
    p = propagation(replace(network, constraints=(g.Logic("not", (Odd(tuple("xy")),)),)))
    assert p.establish()
    assert [network.value_at(value)[1] for value in p.values_of(1)] == [1, 3]


def shown(network, limits, checks):
    """The lowering, then the propagators, what they wait for, and the values with the helpers'."""
    try:
        problem = compiled(network, limits=limits, checks=checks)
    except sacgui.InputError:
        return "refused"
    c = problem.compiled
    wide = (KINDS[k].routine.__module__.rpartition(".")[2] for k in c.kind[c.binaries :])
    made = " ".join(sorted({*wide, *["matrix"] * (c.binaries > 0)}))
    return f"{problem.lowerings[0]}: {made} ({c.values} values)"


def table(names, rows, supports=True):
    return Extension(tuple(names), Table.of(rows, len(names), supports))


XYZ, ZERO = tuple("xyz"), g.Condition("le", 0)
DIAGONAL = [(a, a) for a in range(10)]
HYBRID = g.HybridTable(XYZ, g.HybridRows(((g.Condition("le", 1), ZERO, None), (None, None, ZERO))))
BIG = "x * 2305843009213693952 + y * z > 5"
LOOP = "x * y + y * z + z * x = 40"
CHAIN, RING = "(x < y) + (y < z) <= 1", "(x < y) + (y < z) + (z < x) = 1"
PIVOT = "(x > z) + (y > z) + (w > z) = 1"
PLAIN = {"tabulated_cells": 0}
NO_MATRIX = {"tiny_matrix_cells": 0, "small_matrix_cells": 0}
BELOW = {"fallback_cells": 0, "fallback_python_cells": 0}

# A limit, a constraint on 0..9 that is just at it, what it shows there and past it, other limits.
SIDES = [
    ("tiny_matrix_cells", 100, "x < y", "bit matrix", "disjunction", {}),
    ("small_matrix_cells", 100, "x * y > 7", "bit matrix", "table", {"tiny_matrix_cells": 0}),
    ("matrix_cells", 100, table("xy", DIAGONAL), "matrix", ": table", NO_MATRIX),
    ("matrix_cells_per_tuple", 10, table("xy", DIAGONAL), "matrix", ": table", NO_MATRIX),
    (
        "dense_cells",
        100,
        "x * y + x > 7 * y",
        "bit matrix",
        "diagram",
        NO_MATRIX | PLAIN | {"function_cells": 0},
    ),
    ("python_cells", 1000, BIG, "table of big numbers", "refused", {}),
    ("tabulated_cells", 1000, LOOP, "table,", "diagram", {}),
    ("tabulated_tuples", 15, "x * y * z * (x + y) = 12 or x + y + z = 3", "table,", "diagram", {}),
    ("short_table_tuples", 729, "x * y * z > 0", "table,", "helpers", {}),
    ("cells_per_tabulated_tuple", 2, "x * y * z > 0", "helpers", "table,", {}),
    ("enumerated_cells", 1000, LOOP, "enumeration", "table,", {}),
    ("function_cells", 100, "z = x * y", "table of a function", "table,", {}),
    (
        "fallback_cells",
        1000,
        g.AllDifferent(("x", "y", call("add", "x", "z"))),
        ", GAC",
        "below GAC",
        {"fallback_python_cells": 0},
    ),
    ("fallback_python_cells", 1000, g.Circuit(XYZ), "table, GAC", "below GAC", {}),
    ("compact_table_blocks", 1, table("xyz", [(1, 2, 3)]), ": table", "listing", {}),
    ("compact_table_bytes", 30 * 64, table("xyz", [(1, 2, 3)]), ": table", "listing", {}),
    ("expanded_conflicts", 10, table("xyz", [(1, 2, "*")], False), "table,", "clauses", {}),
    ("hybrid_tuples", 3, HYBRID, "table,", "helper for the row", {}),
    ("hybrid_matches", 60, HYBRID, "table,", "disjunction", {}),
    (
        "reified_table_cells",
        3,
        g.Logic("not", (table("xyz", [(1, 2, 3)]),)),
        "disjunction, GAC",
        "truth values",
        {},
    ),
    (
        "helper_values",
        82,
        g.AllDifferent((call("mul", "x", "y"), "z", "w")),
        "matching",
        "refused",
        BELOW | {"function_cells": 0},
    ),
    (
        "helper_range_factor",
        5,
        g.AllDifferent((call("mul", "x", "y"), "z", "w")),
        "(122 values)",
        "(77 values)",
        {},
    ),
    ("disjuncts", 4, "(x = 1 or y = 1) and (z = 1 or w = 1)", "disjunction, GAC", "table,", {}),
    (
        "joint_parts",
        3,
        g.NoOverlap(tuple(zip(XYZ, strict=True)), ((2,),) * 3),
        "table,",
        "for each pair",
        BELOW,
    ),
    (
        "related_tasks",
        3,
        g.Cumulative(XYZ, (2, 2, 2), (1, 1, 1), g.Condition("le", 1)),
        "edge_finding",
        ": timetable",
        BELOW,
    ),
    ("exact_sum_work", 90, "2 * x + 3 * y + 5 * z = 40", "sum, GAC", "diagram", PLAIN),
    ("layer_edges", 1000, LOOP, ", GAC", "below GAC", PLAIN),
    ("diagram_work", 12_438, LOOP, ", GAC", "below GAC", PLAIN),
    ("pivot_ranges", 40, PIVOT, "pivot", "helpers for", PLAIN),
    ("test_cells", 100, PIVOT, "pivot", "helpers for", PLAIN),
    (
        "chain_words",
        2 * 10 * 17,
        CHAIN,
        "chain",
        "diagram, GAC",
        PLAIN | {"pivot_ranges": 0, "disjuncts": 0},
    ),
    ("cycle_values", 10, RING, "chain", "helpers for", PLAIN),
    (
        "extremum_cells",
        900,
        g.MaximumArg(XYZ, g.Condition("le", "w")),
        "helper for the extremum",
        "diagram",
        PLAIN,
    ),
    ("transitions", 2, g.Stretch(XYZ, (0,), (range(1, 3),)), "diagram", "refused", BELOW),
    (
        "general_tasks",
        2,
        g.Cumulative(("x", "y"), (2, 2), (1, -1), ZERO),
        "each start",
        "refused",
        BELOW,
    ),
]


@pytest.mark.parametrize(
    ("limit", "value", "constraint", "at", "past", "others"), SIDES, ids=[side[0] for side in SIDES]
)
def test_both_sides_of_a_limit(limit, value, constraint, at, past, others):
    network = network_of("wxyz", "0..9", constraint)
    for most, expected, unexpected in ((value, at, past), (value - 1, past, at)):
        found = shown(network, Limits(**others, **{limit: most}), limit == "enumerated_cells")
        assert expected in found, (most, found)
        assert unexpected not in found, (most, found)


@pytest.mark.parametrize(("edges", "deferred"), [(6, False), (5, True)])
def test_a_larger_diagram_is_deferred(edges, deferred):
    """It has a path for (1, 1, 0) and one for (0, 0, 1), so six edges."""
    network = network_of("xyz", "0..1", "x * y + y * x + 2 * z + x + y * 1 = 2 + 2 * x")
    rows = tuple(row for row in TABLE if row.name in ("sum of helpers", "decision diagram"))
    problem = compiled(network, limits=Limits(eager_edges=edges), lowerings=rows)
    assert problem.lowerings == ["decision diagram, GAC"]
    c = problem.compiled
    assert c.data[c.data_at[-1] + Diagram.cell("deferred")] == deferred


@pytest.mark.parametrize("sampled_edges", [0, 10**6])
@pytest.mark.parametrize("sampled_excess", [0, 10**6])
@pytest.mark.parametrize(("edges", "fits"), [(1000, True), (999, False)])
def test_sampling_never_changes_whether_a_diagram_fits(sampled_edges, sampled_excess, edges, fits):
    limits = replace(
        NO_TABULATION, sampled_edges=sampled_edges, sampled_excess=sampled_excess, layer_edges=edges
    )
    assert (not compiled(network_of("xyz", "0..9", LOOP), limits=limits).inexact) == fits


def test_every_limit_is_tested():
    apart = {"bundle_bytes", "chain_row_words", "eager_edges", "sampled_edges", "sampled_excess"}
    assert {side[0] for side in SIDES} | apart == {field.name for field in fields(LIMITS)}


@pytest.mark.parametrize(
    ("run", "algorithm"),
    [(sacgui.enforce, a) for a in ("ac", "ac2001", "sac", "bounds-sac", "1-ac", "bisac", "sac3")]
    + [(sacgui.solve, a) for a in ("mac", "fc", "auto")],
)
def test_an_unrelated_constraint_changes_no_lowering(run, algorithm):
    domains = dict.fromkeys("xyzabc", "0..9") | dict.fromkeys("uv", "0..99")
    tables = table("xyz", [(1, 2, 3), (4, 5, 6)]), table("uv", [(1, 2), (4, 5)])
    for constraint in ("x + y = z", "u < v", "x * y > z", *tables):
        alone = written(domains, *[constraint] * isinstance(constraint, str))
        alone = replace(alone, constraints=alone.constraints or (constraint,))
        beside = replace(alone, constraints=(*alone.constraints, g.AllDifferent(("a", "b", "c"))))
        first, second = (run(each, algorithm).lowerings for each in (alone, beside))
        assert first[0] == second[0]


@pytest.mark.parametrize(("high", "lowering"), [(63, "table on request, GAC"), (64, "sum, GAC")])
def test_the_published_solvers_get_a_table_for_a_small_expression(high, lowering):
    network = written(dict.fromkeys("xyz", f"0..{high}"), "x + y = z")
    assert sacgui.solve(network, "mac").lowerings[0] == lowering


@pytest.mark.parametrize(
    "condition", [g.Condition("le", "k"), g.Condition("ge", "k"), g.Condition("in", range(4, 10))]
)
def test_many_bins_share_their_plans(condition):
    """A diagram for each bin would take a millisecond."""
    network = written(dict.fromkeys("xyz", "0..199") | {"k": "0..8"})
    network = replace(network, constraints=(g.BinPacking(XYZ, (3, 4, 5), condition),))
    c = compiled(network).compiled
    diagrams = np.flatnonzero(c.kind == KINDS.index(DIAGRAM))
    assert len(set(c.data_at[diagrams[diagrams >= c.binaries]])) <= 1


def test_a_long_precedence_has_two_edges_for_each_node():
    names = tuple(f"x{i}" for i in range(200))
    network = network_of(names, "0..199", g.Precedence(names, tuple(range(199, -1, -1))))
    p = propagation(network)
    assert p.establish()
    assert p.sizes.tolist() == list(range(1, 201))
    assert p.state.data[Diagram.cell("target")] >> 32 < 200 * 201


@pytest.mark.parametrize("comparison", ["= n", "<= n", "= 3", "!= 2"])
def test_a_sum_of_independent_groups_has_gac(comparison):
    text = f"(a < b) + 2 * (b != c) + (c * a = 2) + (x = y) - (y > z) + w {comparison}"
    network = written(dict.fromkeys("abcxyz", "0..2") | {"w": [0, 3], "n": [-1, 2, 8]}, text)
    request = Request(limits=NO_TABULATION)
    assert propagation(network, request).problem.lowerings == ["sum of groups, GAC"]
    assert check(network, request)


@pytest.mark.parametrize(
    "tests", ["x + t = 3 or y + t = 3 or z - t > 1", "x + y = 1 or y + z = 5 or z - t = 2"]
)
def test_the_truth_of_tests_that_share_variables_has_gac(tests):
    network = written(dict.fromkeys("txyz", "0..3") | {"b": "0..2"}, f"b = ({tests})")
    request = Request(limits=replace(NO_TABULATION, disjuncts=0))
    assert propagation(network, request).problem.lowerings == ["count of the true tests, GAC"]
    assert check(network, request)


@pytest.mark.parametrize(
    ("text", "through_a_helper"),
    [
        ("x = (dist(y, z) <= 2)", True),
        ("(z - y) * (y - z) + abs(z - y) = x", True),
        ("x = 7 / (z + y)", True),
        ("x = (y + z) * (y - z)", False),
        ("x = (y - z) * y", False),
    ],
)
def test_a_large_function_of_a_difference_needs_no_table_of_pairs(text, through_a_helper):
    network = written({"x": "-6..3", "y": [-3, 0, 1, 5], "z": "-2..3"}, text)
    request = Request(limits=Limits(tabulated_cells=0))
    (lowering,) = propagation(network, request).problem.lowerings
    assert (lowering == "helper for a difference, GAC") == through_a_helper
    assert check(network, request)


@pytest.mark.parametrize(
    "constraint",
    [
        g.NoOverlap((("y",), ("x",)), ((2,), (3,))),
        g.Sum(("x", "y"), (0, 2), g.Condition("le", 3)),
        g.Lex((("x", "y"), ("y", "x")), "lt"),
        g.AllDifferent(("y", "x", 1)),
    ],
)
def test_a_global_constraint_on_two_variables_is_a_matrix_for_scdc(constraint):
    network = network_of("xy", "0..2", constraint)
    result = sacgui.enforce(network, "scdc")
    assert list(result.lowerings) == ["bit matrix, GAC"]
    assert result.removed == sacgui.enforce(network, "sac").removed > 0
