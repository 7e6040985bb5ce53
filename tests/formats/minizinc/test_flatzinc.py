"""The FlatZinc reader, which needs no MiniZinc."""

import random
import re
from itertools import product

import pytest

import sacgui
from sacgui.formats.flatzinc.builtins import PREDICATES
from sacgui.model import limits
from sacgui.model.errors import InputError
from sacgui.model.notation import describe

SAMPLE = """% A comment; with "a quote
predicate fzn_all_different_int(array [int] of var int: x);
array [1..2] of int: minus = [1,-1];
set of int: odd = {1,3};
float: unused = 1.5e3;
var 1..3: X_INTRODUCED_0_;
var {1,2,0x3}: X_INTRODUCED_1_;
var 1..3: y :: output_var;
var int: total :: output_var :: is_defined_var;
var bool: X_INTRODUCED_7_ ::var_is_introduced :: is_defined_var;
array [1..4] of var int: p :: output_array([1..2,0..1]) = [X_INTRODUCED_0_,2,y,X_INTRODUCED_1_];
array [1..2] of var 0..1: old;
constraint int_lin_le(minus,[X_INTRODUCED_0_,y],-1) :: mzn_constraint_name("first; \\"50%\\"");
constraint set_in_reif(y, % inside
    odd, X_INTRODUCED_7_) :: defines_var(X_INTRODUCED_7_) :: other([a(1), "b"], 1..2);
constraint fzn_all_different_int([p[1], p[4], y]);
constraint int_lin_eq([1,1,2,-1],[old[1],old[2],y,total],0);
solve :: seq_search([int_search(p,first_fail,indomain_min,complete)]) maximize total;
"""


def flat(*items, solve="solve satisfy"):
    return "".join(f"{item};\n" for item in (*items, solve))


def domains(network):
    return {variable.name: list(variable.domain) for variable in network.variables}


def test_names_shapes_and_labels_are_kept():
    network = sacgui.loads(SAMPLE)
    assert [(a.name, a.ranges) for a in network.arrays] == [
        ("p", (range(1, 3), range(2))),
        ("old", (range(1, 3),)),
    ]
    assert domains(network) == {
        "p[1][0]": [1, 2, 3],
        "p[1][1]": [2],
        "p[2][0]": [1, 2, 3],
        "p[2][1]": [1, 2, 3],
        "y": [1, 2, 3],
        "total": [*range(2, 9)],
        "old[1]": [0, 1],
        "old[2]": [0, 1],
        "aux7": [0, 1],
    }
    assert [v.name for v in network.variables if v.introduced] == ["aux7"]
    assert [(c.line, c.note, describe(c)) for c in network.constraints[:3]] == [
        (11, "", "p[2][0] = y"),
        (13, 'first; "50%"', "p[1][0] < y"),
        (14, "", "aux7 <=> y in {1, 3}"),
    ]
    assert network.decisions == ("p[1][0]", "y", "p[2][1]")
    assert sacgui.solve(network, optimise=True).objective == 8
    assert "flattened" in network.notices[0] and "bounds of total" in network.notices[1]


def test_spaces_make_no_difference():
    spaced = sacgui.loads(SAMPLE.replace(",", " , ").replace("(", " ( "))
    assert spaced == sacgui.loads(SAMPLE)


def test_it_can_be_saved_and_opened_again():
    network = sacgui.loads(SAMPLE.replace("0..1])", "-1..0])"))
    again = sacgui.loads(sacgui.dumps(network))
    assert (domains(again), again.arrays) == (domains(network), network.arrays)
    assert [v.name for v in again.variables if v.introduced] == ["aux7"]
    assert sacgui.solve(again, all_solutions=True).solutions == 12


@pytest.mark.parametrize(
    ("items", "line", "said"),
    [
        (["var 1..2: x", "var 0.0..1.0: share"], 2, "share is a float variable"),
        (["var float: share"], 1, "share is a float variable"),
        (["var set of 1..3: team"], 1, "team is a set variable"),
        (["array [1..2] of var set of int: teams"], 1, "teams is a set variable"),
        (["var 1..2: x", "var int: y"], 2, "y has no bounds"),
        (["var int: y", "constraint int_le(0, y)"], 1, "y has no upper bound"),
        (["var int: y", "constraint int_le(y, 0)"], 1, "y has no lower bound"),
        (["var 1..2: x", "var 1..3: x"], 2, "'x' is declared twice"),
        (["var 1..2: x", "constraint int_le(x, y)"], 2, "'y' is not declared"),
        (["var 1..2: x", "constraint int_le(x)"], 2, "int_le takes 2 arguments, not 1"),
        (
            ["var 1..2: x", "constraint bool_not(x, true)"],
            2,
            "argument 1 of bool_not must be a Bool",
        ),
        (
            ["var 1..2: x", "constraint int_le(x, 1.5)"],
            2,
            "argument 2 of int_le must be an integer",
        ),
        (["var 1..2: x", "constraint int_lin_le([1, 2], [x], 1)"], 2, "2 coefficients for 1"),
        (["var 1..2: x", "constraint gecode_thing(x)"], 2, "'gecode_thing' is not known"),
        (["constraint float_le(1.0, 2.0)"], 1, "not a constraint on integers"),
        (["var 1..2: x", "constraint array_int_maximum(x, [])"], 2, "not empty"),
        (["array [1..3] of int: a = [1, 2]"], 1, "an array of 3 values"),
        (["array [1..2] of int: a = [1 2]"], 1, "expected a whole number"),
        (["array [1..2] of var 1..2: a :: output_array([1..3])"], 1, "2 values for 3 cells"),
        (["solve satisfy", "var 1..2: x"], 2, "nothing may follow"),
        (['var 1..2: x :: a("b)'], 1, "string is not closed"),
        ([f"var 1..{2**62}: x"], 1, "on integers"),
        (["var 1..2: x", f"var -{2**62 - 1}..{2**62 - 1}: y"], 2, str(limits.DOMAIN_SIZE)),
        (["array [1..11] of var 1..5000000: x"], 1, str(limits.VALUES)),
        (["array [1..1000001] of var bool: x"], 1, str(limits.VARIABLES)),
        ([f"var bool: x :: a({'[' * 999})"], 1, str(limits.NESTING)),
        ([f"var bool: x :: a({'a(' * 999})"], 1, str(limits.NESTING)),
        (["var bool: x", f"constraint fzn_among(x, [x], 0..{2**61})"], 2, str(limits.TERMS)),
    ],
)
def test_a_refusal_has_its_cause_and_line(items, line, said):
    with pytest.raises(InputError, match=re.escape(said)) as caught:
        sacgui.loads(flat(*items))
    assert caught.value.line == line


@pytest.mark.parametrize(
    ("limit", "call"),
    [
        ("CONSTRAINTS", "int_le(x, 1)"),
        ("TERMS", "array_int_element(x, a, x)"),
        ("TERMS", "fzn_among(x, [], 1..5)"),
        ("TABLE_CELLS", "sacgui_table_int([x], [1, 2, 3])"),
    ],
)
def test_the_limits_on_a_whole_file_hold(monkeypatch, limit, call):
    text = flat("array [1..3] of int: a = [1, 2, 3]", "var 1..3: x", *[f"constraint {call}"] * 20)
    assert len(sacgui.loads(text).constraints) == 20
    monkeypatch.setattr(limits, limit, small := getattr(limits, limit)._replace(most=15))
    with pytest.raises(InputError, match=str(small)) as caught:
        sacgui.loads(text)
    assert 2 < caught.value.line < 20


def test_a_table_that_is_used_twice_is_one_object():
    calls = (f"constraint sacgui_table_int([{pair}], t)" for pair in ("x, y", "y, x"))
    text = flat("array [1..2] of int: t = [1, 2]", "var 1..2: x", "var 1..2: y", *calls)
    first, second = sacgui.loads(text).constraints
    assert first.relation is second.relation


def test_a_file_that_is_cut_short_is_refused_wherever_the_cut():
    text = SAMPLE[SAMPLE.index("array") :].rstrip()
    for end in range(5, len(text), 3):
        with pytest.raises(InputError) as caught:
            sacgui.loads(text[:end])
        assert 1 <= caught.value.line <= text[:end].count("\n") + 1


def test_a_domain_past_the_limit_is_narrowed_and_others_stay():
    items = ("var 0..9: x", "var 0..2000000000: y", "constraint int_le(x, 3)")
    network = sacgui.loads(flat(*items, "constraint int_times(x, x, y)"))
    assert [v.domain.bounds for v in network.variables] == [(0, 9), (0, 9)]


def test_bounds_that_creep_for_ever_end_in_a_refusal():
    calls = (f"constraint {call}" for call in ("int_lt(x, y)", "int_lt(y, x)", "int_le(0, x)"))
    with pytest.raises(InputError, match="x has no upper bound"):
        sacgui.loads(flat("var int: x", "var int: y", *calls))


def test_bounds_that_cross_leave_a_network_with_no_solution():
    calls = ("constraint int_le(5, x)", "constraint int_le(x, 3)")
    network = sacgui.loads(flat("var int: x", "var int: y", *calls))
    assert sacgui.conflict(network).constraints == [0, 1]


BOUNDING = [
    *(f"int_{op}(%s, %s, %s)" for op in ("plus", "minus", "times", "div", "mod", "min", "max")),
    *(f"int_{op}(%s, %s)" for op in ("abs", "negate", "eq", "le", "lt", "ge", "gt")),
    *("int_pow(%s, 2, %s)", "int_lin_eq([2, -3, 1], [%s, %s, %s], 1)", "set_in(%s, {-2, 3})"),
    *("int_lin_le([2, -1, 1, -3], [%s, %s, %s, %s], 2)", "int_le_reif(%s, %s, b)"),
    *("array_var_int_element(%s, [%s, -2, 3], %s)", "array_int_maximum(%s, [%s, %s])"),
    *("bool_eq(b, false)", "fzn_count_eq([%s, 1], 1, %s)", "sacgui_table_int([%s], [-1, 2])"),
]


def test_implied_bounds_lose_no_solution(monkeypatch):
    monkeypatch.setattr("sacgui.formats.flatzinc.domains._WIDE", 0)
    rng, opened = random.Random(1), 0
    for _ in range(300):
        forms = rng.choices(BOUNDING, k=3)
        calls = [f"constraint {f % tuple(rng.choices('xxyyzw', k=f.count('%s')))}" for f in forms]
        own = ("var -2..2: z", f"var {rng.choice(['1..2', '-3..-2'])}: w", "var bool: b", *calls)
        try:
            found = sacgui.loads(flat("var int: x", "var int: y", *own))
        except InputError as error:
            assert "imply none" in error.cause
            continue
        opened += 1
        wide = sacgui.loads(flat("var -9..9: x", "var -9..9: y", *own))
        for solution in sacgui.solve(wide, all_solutions=True).each_solution():
            assert all(solution[name] in found.domain(name) for name in "xy"), calls
    assert opened > 50


PIECES = re.findall(r"\w+|\.\.|::|\s+|.", SAMPLE)
ODD = [*'()[]{},;:="%\\-.\0é²', "", "..", "0", "-1", "9" * 19, "9" * 5000, "1e9", "0x", "[]", "{}"]
ODD += ["var", "int", "set", "solve", "true", "1..0", "[[1]]", "sacgui_name_int", "_reif"]


def opens_or_is_refused_with_a_line(text):
    try:
        network = sacgui.loads(text)
    except InputError as error:
        assert 1 <= error.line <= text.count("\n") + 1, error
    else:
        assert len(sacgui.loads(sacgui.dumps(network)).constraints) == len(network.constraints)


def test_a_damaged_file_gets_a_message_with_a_line():
    for rng in map(random.Random, range(250)):
        pieces = list(PIECES)
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(PIECES))
            pieces[at : at + rng.choice([0, 1, 1, 9])] = [rng.choice(ODD + PIECES)]
        opens_or_is_refused_with_a_line("".join(pieces))


def test_any_arguments_of_any_predicate_get_a_network_or_a_message():
    arrays = ["[]", "[1]", "[1, 0]", "[0, 1, 2]", "[2, 2, -1, 5]"]
    choices = {"i": ["x", "u", "0", "-1"], "b": ["b", "true"], "k": ["0", "1", "2", "-1"]}
    choices |= {"s": ["{}", "1..0", "{1, 3}", "0..2"], "K": arrays, "T": arrays}
    choices |= {"I": ["[x]", "[x, u]", "[u, x, 1, x]", *arrays], "B": ["[]", "[b]", "[b, false]"]}
    choices["v"], rng = choices["s"], random.Random(0)
    for ((name, _), (types, _)), _ in product(PREDICATES.items(), range(6)):
        call = f"constraint {name}({', '.join(rng.choice(choices[kind]) for kind in types)})"
        declared = ("var 0..2: x", f"var {rng.choice(['int', '1..2'])}: u", "var bool: b")
        opens_or_is_refused_with_a_line(flat(*declared, call))
