import pytest

from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.source.array_edits import add_array
from sacgui.model.source.parameter_edits import set_parameters
from sacgui.model.source.rule_edits import add_rule, set_objective
from sacgui.workspace.editing.patterns import objective_patterns, rule_patterns
from sacgui.workspace.editing.rule_edits import SetGivens, TypeObjective
from sacgui.workspace.editing.typing_help import completions, function_help, sizes_in, with_loops


def model(sizes, domain="0..3", **parameters):
    return add_array(set_parameters(Network(), parameters), "x", sizes, domain)


@pytest.mark.parametrize(
    ("text", "sizes"),
    [
        ("8", ["8"]),
        *(
            (text, ["9", "4"])
            for text in ("9x4", "9 x 4", "9×4", "9, 4", "9 4", "[9][4]", "9 by 4")
        ),
        ("n + 1 x max(n, 2)", ["n + 1", "max(n, 2)"]),
        ("x x x", ["x", "x"]),
        ("", []),
    ],
)
def test_sizes(text, sizes):
    assert sizes_in(text) == sizes


def test_completions_leave_indexes_and_whole_names_alone():
    network = model(["n"], n=4, number=2)
    assert completions(network, "1 + nu") == ("nu", ["number"])
    assert completions(network, "alld")[1][0] == "allDifferent("
    assert [completions(network, text)[1] for text in ("0..n", "x[i", "for i in", "2")] == [[]] * 4
    assert function_help("noOverlap(x[], [abs(1").startswith("noOverlap(origins, lengths")
    assert function_help("noOverlap(x[], w) or ") == ""


@pytest.mark.parametrize(
    ("text", "loops"),
    [
        ("x[i][0] < x[i+1][0]", " for i in 0..n-2"),
        ("x[i][j] != w[j]", " for i in 0..n-1, j in 0..2"),
        ("x[0][0] != w[k]", " for k in 0..length(w)-1"),
        ("x[i][j] > 0 for i in 0..1", ", j in 0..2"),
        ("x[0][0] != y", None),
    ],
)
def test_missing_loops_are_offered(text, loops):
    offers = with_loops(model(["n", "3"], n=4, w=[1, 2, 3]), text)
    assert offers[:1] == ((text + loops,) if loops else ())


@pytest.mark.parametrize(
    "network",
    [
        model(["n"], "0..n-1", n=4, i=1, d=[1, 2, 3, 4], e=[(0, 1), (2, 3)]),
        model(["4", "4"], "a b c d"),
        model(["2", "3"], d=[(1, 2, 5), (4, 4, 4)], m=[(1, 2, 3), (3, 1, 2)]),
        model(["2", "2"], d=[(1, 2), (2, 1)], m=[(0, 5), (5, 0)]),
        model(["2", "2", "2"]),
    ],
)
def test_every_pattern_can_be_added(network):
    for pattern in rule_patterns(network):
        after = add_rule(network, pattern.text, pattern.name)
        assert after.constraints and pattern not in rule_patterns(after)
    assert all(set_objective(network, p.text).objectives for p in objective_patterns(network))


def test_a_given_is_one_of_the_array_s_values_and_can_be_cleared():
    blank = model(["2"], "1..3")
    full = SetGivens({"x[0]": 3}).applied(blank)
    assert [list(v.domain) for v in full.variables] == [[3], [1, 2, 3]]
    assert SetGivens({"x[0]": None}).applied(full) == blank
    with pytest.raises(InputError, match=r"x\[0\] cannot be 4: its values are 1..3"):
        SetGivens({"x[0]": 4}).applied(full)


def test_a_second_objective_leaves_the_first():
    network = TypeObjective(None, "x[0]", True).applied(model(["2"]))
    first, second = TypeObjective(None, "sum(x[])", False).applied(network).objectives
    assert (first, second.terms, second.minimize) == (
        network.objectives[0],
        ("x[0]", "x[1]"),
        False,
    )
