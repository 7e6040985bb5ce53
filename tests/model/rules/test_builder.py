"""The builder takes parameters, rules and objectives, and warns of slips in them."""

import pytest

import sacgui
from sacgui.formats.examples import starting_points
from sacgui.model.slips.rules import TypedRule
from sacgui.model.slips.typed import SlipError
from sacgui.model.source.parameter_edits import set_parameters


def queens(n=8):
    b = sacgui.NetworkBuilder("queens")
    b.parameter("n", n)
    q = b.array("q", "n", "0..n-1")
    b.require("allDifferent(q[])", name="columns")
    b.require(q[0] < q[3])
    b.require(
        "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in 0..n-1 where i < j",
        name="diagonal of {i} and {j}",
    )
    b.minimise("sum(i * q[i] for i in 0..n-1)")
    return b


def test_a_model_with_a_parameter_is_rebuilt_as_if_typed_again():
    network = queens().build()
    assert network.parameters == {"n": 8} and len(network.constraints) == 30
    assert network.constraints[0].name == "columns"
    assert network.source.label(2) == "diagonal of 0 and 1"
    assert set_parameters(network, {"n": 5}) == queens(5).build()
    assert sacgui.loads(sacgui.dumps(network), parameters={"n": 12}) == queens(12).build()


def test_the_builder_goes_on_after_build_and_after_a_refusal():
    b = queens(4)
    first = b.build()
    with pytest.raises(sacgui.InputError, match=r"q\[4\] lies outside q\[0..3\].*for i = 4"):
        b.require("q[i] > 0 for i in 0..n")
    assert b.build() == first
    b.variable("t", "0..n")
    b.require("t > q[i] for i in 0..n-1")
    assert len(set_parameters(b.build(), {"n": 5}).constraints) == 17


@pytest.mark.parametrize("spelling", ["maximise", "maximize"])
def test_an_objective_from_operators(spelling):
    b = sacgui.NetworkBuilder()
    x, y = b.variable("x", "0..3"), b.variable("y", "0..3")
    getattr(b, spelling)(2 * x - y)
    assert sacgui.solve(b.build(), optimise=True).objective == 6
    with pytest.raises(sacgui.InputError, match="an objective already"):
        b.minimize(x)


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        (lambda b: b.parameter("n", 3), "declared twice"),
        (lambda b: b.parameter("q", 3), "declared twice"),
        (lambda b: b.variable("n", "0..1"), "declared twice"),
        (lambda b: b.variable("c", ["n", "m"]), "names a parameter"),
        (lambda b: b.parameter("d", [[1, 2], [3]]), r"d\[1\] has 1"),
        (lambda b: b.array("y", "m", "0..1"), "named 'm'"),
        (lambda b: b.array("y", "n", None), "need a domain"),
        (lambda b: b.require("q[0] != i for i in 1..10^9"), "past the limit"),
        (lambda b: b.require("q[i] > 0 for i in 0..1, i in 0..1"), "index i is named twice"),
        (lambda b: b.require("__import__('os')"), "not a known operator"),
    ],
)
def test_refusals(step, cause):
    with pytest.raises(sacgui.InputError, match=cause):
        step(queens(4))


def known():
    b = queens(4)
    b.parameter("near", [[0, 1], [1, 0]])
    b.array("c", 2, "red green")
    b.array("on", 2, "0 1")
    return b


@pytest.mark.parametrize(
    ("text", "offer"),
    [
        ("q[i] = 1 or 2 for i in 0..n-1", "q[i] in {1, 2} for i in 0..n-1"),
        ("(q[i] + 1) * 2 = 2 or 4 for i in 0..1", "(q[i] + 1) * 2 in {2, 4} for i in 0..1"),
        ("c[i] = red or green for i in 0..1", "c[i] in {red, green} for i in 0..1"),
        ("q[i] => i for i in 0..n-1", "q[i] >= i for i in 0..n-1"),
        ("q[i] > 0 for i in 0..3 where i = 1 or 2", "q[i] > 0 for i in 0..3 where i in {1, 2}"),
        ("sum(q[i] = 1 or 2 for i in 0..3) = 2", "sum(q[i] in {1, 2} for i in 0..3) = 2"),
        ("q[i] for i in 0..3", "q[i] != 0 for i in 0..3"),
        ("q[i] =< i for i in 0..3", "q[i] <= i for i in 0..3"),
        ("q[0] != q[1], q[1] != q[2]", "q[0] != q[1] and q[1] != q[2]"),
        ("q[i] != 1 for i in 0-3", "q[i] != 1 for i in 0..3"),
        ("q[i] != 1 for i in n", "q[i] != 1 for i in 0..n-1"),
        ("q[i] != q[j] for i, j in 0..3", "q[i] != q[j] for i in 0..3, j in 0..3 where i < j"),
        ("q[a] != q[b] for a, b in near", "q[a] != q[b] for (a, b) in near"),
        ("q[i] != 1 for i in range(n) if i > 1", "q[i] != 1 for i in 0..n-1 where i > 1"),
        ("q[i] != 1 for all i from 0 to len(q)-1", "q[i] != 1 for i in 0..length(q)-1"),
        ("forall(i in 0..3)(q[i] != 1);", "q[i] != 1 for i in 0..3"),
        ("for each i in 0..3: q[i] != near[0, 1]", "q[i] != near[0][1] for i in 0..3"),
        ("alldiff(q[:])", "allDifferent(q[])"),
    ],
)
def test_slips_in_rules(text, offer):
    with pytest.raises(SlipError) as raised:
        TypedRule(known().build().declarations).as_meant(text)
    assert raised.value.offers[0] == offer


def test_the_builder_reads_a_slip_as_written_and_warns():
    b = known()
    with pytest.warns(UserWarning, match=r"Did you mean 'q\[i\] in \{1, 2\} for"):
        b.require("q[i] = 1 or 2 for i in 0..n-1")
    assert b.build().constraints[-1].holds({"q[3]": 0})


@pytest.mark.parametrize(
    "text",
    [
        "q[i] != q[j] for i in 0..1, j in 0..1 where near[i][j] and i < j",
        "q[i] > 0 for i in 0..3 where i mod 2",
        "on[i] or q[i] = 1 for i in 0..1",
        "on[i] <=> allDifferent(q[]) for i in 0..1",
        "or(on[]) and sum(q[]) > 1",
        "q[i] in {i - 1, 3} for i in 0..3",
        "q[i] in 0..n-2 for i in 0..3",
        "if(i > 0, q[i - 1], 0) < 3 for i in 0..3",
        "q[i] > q[i-1] for i in 0..3 where i > 0 and near[0][(i - 1) mod 2] = 1",
        "table([q[i], q[i+1]], [(0, 1), (2, *)]) for i in 0..2",
        "lex([q[0..1], q[2..3]], <)",
        "q[q[0]] = 1",
        "q[i] <= q[j] for i in 0..1, j in 0..1",
        "q[i] != 1 for i in {n - 1}",
        "1 <= sum(q[]) <= 9",
    ],
)
def test_sound_rules_raise_no_doubt(text):
    assert TypedRule(known().build().declarations).as_meant(text).text == text


def test_the_starting_points():
    queens, sudoku, colouring, shop = (point.build() for point in starting_points())
    small = set_parameters(queens, {"n": 6}), set_parameters(sudoku, {"k": 2}), colouring
    assert [sacgui.solve(network, all_solutions=True).solutions for network in small] == [4, 288, 6]
    assert sacgui.solve(shop, optimise=True).objective == 11
    for network in (queens, sudoku, colouring, shop):
        again = sacgui.loads(sacgui.dumps(network))
        assert again == network and len(again.source.rules) == len(network.source.rules)
