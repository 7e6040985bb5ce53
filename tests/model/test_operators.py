import copy
import itertools
import json
import pickle
import random
from pathlib import Path

import numpy as np
import pytest

import sacgui
from sacgui import InputError, NetworkBuilder
from sacgui.model.expressions import leaves
from sacgui.model.notation import describe


def solutions(builder):
    network = builder.build()
    names = [v.name for v in network.variables]
    every = itertools.product(*(v.domain for v in network.variables))
    return [t for t in every if network.is_solution(dict(zip(names, t, strict=True)))]


def three(domain="0..2"):
    builder = NetworkBuilder()
    return builder, *builder.array("q", 3, domain)


@pytest.mark.parametrize(
    "rule",
    [
        lambda a, b, c: a != b,
        lambda a, b, c: a == b,
        lambda a, b, c: a < b,
        lambda a, b, c: 1 >= a,  # noqa: SIM300
        lambda a, b, c: a + b == c,
        lambda a, b, c: a + b + c > 2 * a - 1,
        lambda a, b, c: 1 - a - (b - c) + -a <= +b * c * 2,
        lambda a, b, c: abs(a - b) > c**2,
        lambda a, b, c: sum([a, b, c]) == 1,
        lambda a, b, c: sum([a]) - b == 1,
        lambda a, b, c: sum([a + b, c]) == 1,
        lambda a, b, c: sum(v == 1 for v in (a, b, c)) == 2,
        lambda a, b, c: (a < b) & (b < c) | (a == 2) ^ (c == 0),
        lambda a, b, c: (a < b) == (b < c),
        lambda a, b, c: np.int64(2) * a + np.int8(1) == b - np.int32(1),
        lambda a, b, c: np.int64(1) < a,
        lambda a, b, c: a // 2 == b,
        lambda a, b, c: a // -2 == b,
        lambda a, b, c: (a - b) % 3 == c,
        lambda a, b, c: a % -2 == c,
        lambda a, b, c: -7 // (2 * a + 1) == b - 7 % (2 * c + 1),
    ],
)
@pytest.mark.parametrize("values", [range(3), range(-3, 3)])
def test_operators_mean_what_they_mean_on_integers(rule, values):
    builder, *q = three(values)
    builder.require(rule(*q))
    assert solutions(builder) == [t for t in itertools.product(values, repeat=3) if rule(*t)]


def test_random_expressions_agree_with_python():
    rng = random.Random(1)

    def text(depth):
        if not depth:
            return rng.choice(["a", "b", "c", "a", "2", "-3"])
        sign = rng.choice(["+", "-", "+", "-", "*", "//", "%"])
        right = f"(2 * {text(0)} + 1)" if sign in ("//", "%") else text(rng.randrange(depth))
        return f"({text(depth - 1)} {sign} {right})"

    for _ in range(60):
        rule = eval(f"lambda a, b, c: {text(4)} <= c")
        values = rng.choice([range(3), range(-2, 1)])
        builder, *q = three(values)
        builder.require(rule(*q))
        assert solutions(builder) == [t for t in itertools.product(values, repeat=3) if rule(*t)]


def test_the_constraints_read_as_they_were_written():
    builder, a, b, c = three()
    builder.require(sum([a, b, c]) // 2 == a % 2)
    builder.require(~(a < b) | (builder.maximum(a, b) == builder.minimum([b, c + 1])))
    builder.require(f"2 * {a - b} = {c}")
    assert list(map(describe, builder.build().constraints)) == [
        "(q[0] + q[1] + q[2]) / 2 = q[0] mod 2",
        "not (q[0] < q[1]) or max(q[0], q[1]) = min(q[1], q[2] + 1)",
        "2 * (q[0] - q[1]) = q[2]",
    ]


def test_a_long_sum_stays_flat():
    builder = NetworkBuilder()
    x = builder.array("x", 2000, "0..1")
    total = x[0] - x[1]
    for i in range(2, len(x)):
        total = total - x[i] if i % 2 else total + x[i]
    builder.require(total == 1000)
    assert builder.build().is_solution({name: 1 - i % 2 for i, name in enumerate(x)})
    assert not builder.build().is_solution(dict.fromkeys(x, 1))


def test_symbols_are_compared_with_their_names():
    builder = NetworkBuilder()
    a, red = builder.variable("a", "red green"), builder.variable("red", "red green")
    builder.require((a == "red") & ("red" != red))  # noqa: SIM300
    assert [tuple(map(str, t)) for t in solutions(builder)] == [("red", "green")]


def test_arrays_take_an_index_for_each_dimension():
    builder = NetworkBuilder()
    x = builder.array("x", (2, 3), "0..3")
    assert x[:, 0] == ["x[0][0]", "x[1][0]"]
    assert x[np.int64(1), -1] == x[1][2] == "x[1][2]"
    assert x[1, 1:] == x[1:][0, 1:] == ["x[1][1]", "x[1][2]"]
    assert x[:, 1:].flat == ["x[0][1]", "x[0][2]", "x[1][1]", "x[1][2]"]
    assert copy.deepcopy(x)[:, 0] == copy.copy(x)[:, 0] == x[:, 0]
    assert pickle.loads(pickle.dumps(x)) == x and b"sacgui" not in pickle.dumps(x)
    builder.all_different(x[:, :2])
    assert len(builder.build().constraints[0].scope) == 4
    with pytest.raises(IndexError, match="more indexes"):
        x[0, 0, 0]
    with pytest.raises(TypeError, match="whole number or a slice"):
        x[x[0, 0]]


def test_names_are_still_text():
    builder, a, b, c = three()
    assert sorted([c, "q[1]!", a, b]) == ["q[0]", "q[1]", "q[1]!", "q[2]"]
    assert (a == "q[0]", "q[0]" != a, a < "r", a == None) == (True, False, True, False)  # noqa
    assert type(a == "q[0]") is bool
    assert {a: 1}["q[0]"] == {"q[0]": 1}[a] == [b, a].index(a) == sum(v == a for v in (a, b))
    assert a in {"q[0]"} and a in "q[0] < 1" and b not in [a, c, 0, None]
    assert ", ".join([a, b]) == f"{a}, {b}" == a + ", " + b == "%s, " % a + b  # noqa: UP031
    assert (max(a, b), a + b, Path("d") / a) == ("q[1]", "q[0]q[1]", Path("d/q[0]"))
    assert json.dumps({a: [b]}) == '{"q[0]": ["q[1]"]}'
    assert type(pickle.loads(pickle.dumps(a))) is str
    assert (np.array([a, b]) == a).tolist() == [True, False]
    assert sorted([a, b, c], key=lambda name: name != b) == [b, a, c]
    differ = a != b and b != c
    if differ:
        builder.require(a + " != " + b)
    assert len(solutions(builder)) == 18


def test_python_may_choose_between_constraints_by_their_names():
    builder, *q = three()
    for a, b in itertools.product(q, copy.deepcopy(q)):
        if a < b and a != b and not a > b > a and a in sorted(q):
            builder.require(a != b)
    builder.require(sum([v for v in q if v != q[0]]) == 3)
    assert solutions(builder) == [(0, 1, 2), (0, 2, 1)]


def test_joined_names_still_name_a_variable():
    builder = NetworkBuilder()
    a, b = builder.variable("a", "0..1"), builder.variable("b", "0..1")
    both = builder.variable(a + b, "0..2")
    builder.require(both == a + b)
    with pytest.warns(UserWarning, match="taken as the variable"):
        builder.all_different([a + b, a])
    assert solutions(builder) == [(0, 1, 1), (1, 1, 2)]


def test_the_network_holds_plain_text():
    builder, a, b, c = three()
    builder.require(a < b, name=a)
    builder.require(c > 0)
    builder.table([a, b], [(0, 1)])
    builder.all_different([a, b + 1])
    builder.sum([a, b], "<=", c)
    builder.positions[a] = (0, 0)
    network = builder.build()
    texts = [*network.index, *network.positions, *leaves(network.constraints[3].terms[1])]
    texts += [text for c in network.constraints for text in (c.name, *c.scope)]
    assert {type(text) for text in texts} == {str, int}
    assert b"operators" not in pickle.dumps(network)
    assert sacgui.loads(sacgui.dumps(network)).variables == network.variables


LOSSES = [
    "a < b < c",
    "c < b < a",
    "0 < a < 2",
    "a == b == c",
    "a != b and b != c",
    "a == b and b != c",
    "a == 1 or a == 2",
    "(a == b and b == c) or a != c",
    "(a != b or b == c) and a != c",
    "not a == b and b != c",
    "a not in (1, 2) and b != c",
    "all([a != b]) and b != c",
    "a + 1 < b and b != c",
    "a and b",
    "max(a, b) == 1",
    "min([a, b, c]) + 1 == c",
    "max(a, 1) == b",
]


@pytest.mark.parametrize("condition", LOSSES)
def test_a_condition_that_python_cuts_in_half_is_refused(condition):
    program = compile(f"builder.require({condition})", "model.py", "exec")
    for _ in range(20):  # Python rewrites the bytecode that runs often.
        builder, a, b, c = three()
        with pytest.raises(InputError, match="Write `"):
            exec(program, {"builder": builder, "a": a, "b": b, "c": c})
        assert not builder.build().constraints


def test_a_variable_that_python_chose_in_the_call_gets_a_warning():
    builder, a, b, c = three()
    with pytest.warns(UserWarning, match="choose a variable by its name"):
        builder.all_different([max(a, b), c])


def test_a_half_that_was_lost_earlier_gets_a_warning():
    builder, a, b, c = three()
    first, second = a != b, b != c
    both = first and second
    with pytest.warns(UserWarning, match=r"test_operators.py, line \d+: Python's `and`"):
        builder.require(both)
    builder.require(first)


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda a, b: "q[0]" != "q[1]", "Python's True"),
        (lambda a, b: not a == b, "Python's True"),  # noqa: SIM201
        (lambda a, b: a in (1, 2), "Python's False"),
        (lambda a, b: [a] == [b], "Python's False"),
        (lambda a, b: np.True_, "Python's True"),
        (lambda a, b: (a == "q[1]") | (a < b), "Python's False"),
        (lambda a, b: a + b, "is a number"),
        (lambda a, b: a - 1, "is a number"),
    ],
)
def test_what_is_no_condition_gets_a_warning_at_the_users_line(rule, message):
    builder, a, b, _ = three()
    with pytest.warns(UserWarning, match=message) as caught:
        builder.require(rule(a, b))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda a, b: a == 1 | b == 2, "in parentheses"),
        (lambda a, b: a ^ 2 == b, r"power is written \*\*"),
        (lambda a, b: ~a, "is a number"),
        (lambda a, b: a / 2 == b, "divide with //"),
        (lambda a, b: 0.5 * a < b, "whole numbers only"),
        (lambda a, b: a - 1 == "z", "no variable or value named"),
        (lambda a, b: [a < b], "one condition"),
    ],
)
def test_slips_with_operators_are_refused(rule, message):
    builder, a, b, _ = three()
    with pytest.raises(InputError, match=message):
        builder.require(rule(a, b))
