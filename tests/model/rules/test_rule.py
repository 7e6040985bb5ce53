"""Rules against the same constraints written with Python's own loops."""

import random
import re
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

from sacgui.model import globals as g
from sacgui.model.constraints import Extension, Intension
from sacgui.model.domains import Domain, Symbol
from sacgui.model.errors import InputError
from sacgui.model.expressions import OPERATORS, UndefinedError, call, evaluate
from sacgui.model.network import Array
from sacgui.model.notation import infix
from sacgui.model.parsing import ParseError, parser_over
from sacgui.model.relations import Automaton, Table
from sacgui.model.rules import loops
from sacgui.model.rules.declarations import Declarations
from sacgui.model.rules.frames import RuleError
from sacgui.model.rules.rule import Rule
from sacgui.model.validation import Validator
from tests.model.test_notation import NAMES, random_term

ARRAYS = [
    Array("q", (4,)),
    Array("x", (4, 4)),
    Array("c", (3,)),
    Array("holed", (3,)),
    Array("mixed", (2,)),
    Array("from1", (3,), starts=(1,)),
]
NUMBERS, COLOURS = Domain(range(4)), Domain(["red", "blue"])
DOMAINS = {name: NUMBERS for array in ARRAYS for name in array.cell_names() if name != "holed[1]"}
DOMAINS |= dict.fromkeys(["b", "y", "loose[0]", "loose[1]", "my var"], NUMBERS)
DOMAINS |= dict.fromkeys(["c[0]", "c[1]", "c[2]", "mixed[1]"], COLOURS)
W, EDGES = [3, 1, 4, 1], [(0, 1), (1, 2)]
PARAMETERS = {"n": 4, "w": W, "edges": EDGES, "d": np.arange(16).reshape(4, 4), "none": []}
KNOWN = Declarations(DOMAINS, ARRAYS, PARAMETERS)

N = range(4)
Q = tuple(f"q[{i}]" for i in N)
X = tuple(tuple(f"x[{i}][{j}]" for j in N) for i in N)
RED, BLUE = Symbol("red"), Symbol("blue")


def typed(*texts):
    """Expressions with no rule in them, by the parser of plain expressions."""
    return [Intension.of(parser_over(text, DOMAINS).expression().term) for text in texts]


def le(operand):
    return g.Condition("le", operand)


def eq(operand):
    return g.Condition("eq", operand)


def block(a, b):
    return tuple(X[i][j] for i in (a, a + 1) for j in (b, b + 1))


QUEENS = typed(*(f"abs(q[{i}] - q[{j}]) != {j - i}" for i, j in combinations(N, 2)))
EXPANSIONS = {
    "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in 0..n-1 where i < j": QUEENS,
    "abs(q[i] - q[j]) != j - i for i in 0..n-1 for j in i+1..n-1": QUEENS,
    "q[i] <= q[j] + i for i in 0..1, j in 0..1": typed(
        *(f"q[{i}] <= q[{j}] + {i}" for i, j in product((0, 1), repeat=2))
    ),
    "q[i] * q[i] = w[i] + d[i][1] for i in {0, 2}": typed("q[0] * q[0] = 4", "q[2] * q[2] = 13"),
    "q[(i + 1) mod n] > 1 + 2 for i in [3, 0]": typed("q[0] > 1 + 2", "q[1] > 1 + 2"),
    "c[a] != c[b] for (a, b) in edges": typed("c[0] != c[1]", "c[1] != c[2]"),
    "c[0] != k for k in [red, blue] where k != red": typed("c[0] != blue"),
    "v > 0 for v in holed[]": typed("holed[0] > 0", "holed[2] > 0"),
    "q[i] > if(i > 0, q[i - 1], 0) for i in 0..1": typed("q[0] > 0", "q[1] > q[0]"),
    "q[i] = 1 for i in 0..3 where i > 0 and 2 / i = 1": typed("q[2] = 1"),
    "q[i] = 1 for i in 0..9 where i < n and (i = 0 or w[i - 1] = 4)": typed("q[0] = 1", "q[3] = 1"),
    "q[i] in 0..i for i in 1..2": typed("q[1] in {0, 1}", "q[2] in {0..2}"),
    "y not in w": typed("y not in {3, 1, 4, 1}"),
    "y + sum(q[j] for j in 0..i-1) > 0 for i in [0, 2]": typed("y+0 > 0", "y+(q[0]+q[1]) > 0"),
    "max(q[], y) - 1 < sum(w)": typed("max(q[0], q[1], q[2], q[3], y) - 1 < 9"),
    "from1[i] < loose[i - 1] for i in 1..2": typed("from1[1] < loose[0]", "from1[2] < loose[1]"),
    '"my var" != i for i in 1..1': typed('"my var" != 1'),
    "y = 1 where n > 3": typed("y = 1"),
    "allDifferent(x[i][]) for i in 0..3": list(map(g.AllDifferent, X)),
    "all_different(x[][j]) for j in 0..3": list(map(g.AllDifferent, zip(*X, strict=True))),
    "allDifferent(x[a..a+1][b..b+1]) for a in [0, 2], b in [0, 2]": [
        g.AllDifferent(block(a, b)) for a, b in product((0, 2), repeat=2)
    ],
    "allDifferent(q[i] + i for i in 0..1)": [
        g.AllDifferent((call("add", "q[0]", 0), call("add", "q[1]", 1)))
    ],
    "allDifferent(q[0..i], y, holed, except: 0) for i in 0..1": [
        g.AllDifferent((*Q[: i + 1], "y", "holed[0]", "holed[2]"), (0,)) for i in (0, 1)
    ],
    "allDifferentMatrix(x[][])": [g.AllDifferentMatrix(X)],
    "lex([x[i][], x[i + 1][]], <) for i in 0..2": [g.Lex(X[i : i + 2], "lt") for i in range(3)],
    "lex([x[i][0..1] for i in 0..k], le) for k in 1..2": [
        g.Lex(tuple(row[:2] for row in X[: k + 1]), "le") for k in (1, 2)
    ],
    "sum(i * q[i] for i in 0..n-1) <= 9": [g.Sum(Q, (0, 1, 2, 3), le(9))],
    "y >= sum(x[i][], coeffs: w) for i in 0..1": [g.Sum(row, tuple(W), le("y")) for row in X[:2]],
    "sum(x[i][j] for j in 0..3 where j < i) = w[i] for i in 0..2": [
        g.Sum(X[i][:i], (1,) * i, eq(W[i])) for i in range(3)
    ],
    "1 <= sum(q) <= n": [g.Sum(Q, (1,) * 4, g.Condition("in", range(1, 5)))],
    "count(c[], red) in {0, 2}": [
        g.Count(("c[0]", "c[1]", "c[2]"), (RED,), g.Condition("in", frozenset({0, 2})))
    ],
    "w[q[i]] = y for i in 0..1": [g.Element(tuple(W), Q[i], eq("y")) for i in (0, 1)],
    "2 >= from1[y]": [g.Element(("from1[1]", "from1[2]", "from1[3]"), "y", le(2), 1)],
    "x[y][b] <= 2": [g.ElementMatrix(X, "y", "b", le(2))],
    "cardinality(q, 0..2, [1, 0..k, y]) for k in 1..2": [
        g.Cardinality(Q, (0, 1, 2), (eq(1), g.Condition("in", range(k + 1)), eq("y")))
        for k in (1, 2)
    ],
    "binPacking(q, w) <= w": [g.BinPacking(Q, tuple(W), tuple(map(le, W)))],
    "noOverlap(x[][m], w) for m in 0..1": [
        g.NoOverlap(tuple((row[m],) for row in X), tuple(zip(W))) for m in (0, 1)
    ],
    "cumulative(q[], w, [1 for i in 0..3]) <= 2": [g.Cumulative(Q, tuple(W), (1,) * 4, le(2))],
    "table([q[i], q[i + 1]], edges) for i in 0..2": [
        Extension(Q[i : i + 2], Table.of(EDGES, 2)) for i in range(3)
    ],
    "table([c[i], y], conflicts([(red, *), (blue, i)])) for i in 0..1": [
        Extension((f"c[{i}]", "y"), Table.of([("red", "*"), ("blue", i)], 2, supports=False))
        for i in (0, 1)
    ],
    "regular(q, automaton([(0, v, 'end') for v in 1..2], 0, 'end'))": [
        g.Regular(Q, Automaton((("0", 1, "end"), ("0", 2, "end")), "0", ("end",)))
    ],
    "b <=> allEqual(x[i][]) for i in 0..1": [
        g.Logic("reifiedBy", (Intension.of("b"), g.AllEqual(row))) for row in X[:2]
    ],
    "y = 0 or not allEqual(q)": [
        g.Logic("or", (*typed("y = 0"), g.Logic("not", (g.AllEqual(Q),))))
    ],
}


@pytest.mark.parametrize(("text", "wanted"), EXPANSIONS.items())
def test_expansion(text, wanted):
    rule = Rule(text)
    expansion = rule.expand(KNOWN)
    assert expansion.constraints == wanted
    assert [c.scope for c in expansion.constraints] == [c.scope for c in wanted]
    assert rule.count(KNOWN) == len(wanted) == len(set(expansion.indexes))
    assert rule.expand(KNOWN, most=1).constraints == wanted[:1]
    assert rule.expand(KNOWN, most=0) == ([], [], rule.expand(KNOWN, most=0).size, ())
    assert expansion.notices == ()


def test_members_know_their_indexes_and_labels():
    rule = Rule("c[i] != k for i in 0..1, k in [red, blue]")
    indexes = [found for found, _ in rule.expand(KNOWN).pairs()]
    assert (rule.indexes, indexes) == (("i", "k"), list(product((0, 1), (RED, BLUE))))
    assert rule.label("{k} at {i}, {z} {0.__class__}", indexes[1]) == "blue at 0, {z} {0.__class__}"


def test_members_share_what_does_not_depend_on_an_index():
    tables = Rule("table([q[i], y], edges) for i in 0..3").expand(KNOWN).constraints
    assert len({id(c.relation) for c in tables}) == 1
    sums = Rule("sum(x[i][], coeffs: w) = 1 for i in 0..3").expand(KNOWN).constraints
    assert len({id(c.coeffs) for c in sums}) == 1


def test_loops_are_the_same_when_worked_through_in_pieces(monkeypatch):
    monkeypatch.setattr(loops, "_ROWS_AT_ONCE", 5)
    rule = Rule("y != k for i in 0..5, j in i..3 where j != 2, k in j..i+2 where (i + k) mod 2 = 0")
    assert rule.expand(KNOWN).indexes == [
        (i, j, k)
        for i in range(6)
        for j in range(i, 4)
        if j != 2
        for k in range(j, i + 3)
        if (i + k) % 2 == 0
    ]


def test_plain_expressions_mean_what_they_always_did():
    domains, luck = dict.fromkeys(NAMES, NUMBERS), random.Random(1)
    for _ in range(150):
        text = infix(random_term(luck, 3))
        wanted = parser_over(text, domains).expression().term
        assert Rule(text).term(Declarations(domains)) == wanted, text


@pytest.mark.parametrize("op", sorted(OPERATORS.keys() - {"in", "notin"}))
def test_arithmetic_on_indexes_is_that_of_expressions(op):
    least, most, _ = OPERATORS[op]
    for count, values in product({least, most or 3}, ([-3, -1, 0, 2, 5], [1, 2], [2**31 + 1, 2])):
        names, rows = "ijk"[:count], []
        for row in product(values, repeat=count):
            try:
                if abs(value := evaluate(call(op, *row), {})) < 2**62:
                    rows.append((*row, value))
            except (UndefinedError, InputError):
                continue
        rule = Rule(f"y = {op}({', '.join(names)}) for ({', '.join(names)}, r) in rows")
        made = rule.expand(Declarations(DOMAINS, (), {"rows": rows})).constraints
        assert [c.relation.constants for c in made] == [row[-1:] for row in rows]


def test_other_uses_of_the_language():
    assert Rule("n * n - 1").number(KNOWN) == 15
    assert Rule("0..n-1").terms(KNOWN) == (0, 1, 2, 3)
    products = (call("mul", i, Q[i]) for i in N)
    assert Rule("sum(i * q[i] for i in 0..n-1)").term(KNOWN) == call("add", *products)
    with pytest.raises(RuleError, match="symbolic"):
        Rule("sum(c[])").term(KNOWN)


@pytest.mark.parametrize("loop", ["i in 1..0", "i in none", "i in 0..3 where i > 3"])
def test_an_empty_range_gets_a_notice(loop):
    expansion = Rule(f"sum(x[i][]) <= max(q[0..i]) for {loop}").expand(KNOWN)
    assert expansion.constraints == []
    assert "makes no constraint" in expansion.notices[0]


def test_what_a_rule_reads():
    rule = Rule("ordered([x[i][j] for j in 0..i], lt, lengths: w) for i in i..n")
    assert rule.reads == {"x", "w", "i", "n"}


@pytest.mark.parametrize(
    ("text", "names", "wanted"),
    [
        (
            "q[0]+( q [i] ) < qq for i in 0..n",
            {"q": "r", "n": "m"},
            "r[0]+( r [i] ) < qq for i in 0..m",
        ),
        ("x[i] < i for i in 0..i", {"i": "k", "x": "i"}, '"i"[i] < i for i in 0..k'),
        (
            "minimumArg(first, rank: first) = 'first'",
            {"first": "a b"},
            """minimumArg("a b", rank: first) = 'first'""",
        ),
        ('0 < "a b" < 3', {"a b": "z"}, "0 < z < 3"),
    ],
)
def test_renaming_changes_the_names_alone(text, names, wanted):
    assert Rule(text).renamed(names).text == wanted


@pytest.mark.parametrize(
    ("marked", "cause"),
    [
        ("q[i] < 1 for i ↓0..3", "expected 'in'"),
        ("q[i] < 1 for ↓3 in 0..3", "the name of an index"),
        ("q[i↓, j] = 1", "its own brackets"),
        ("q[i ↓1", "expected ']'"),
        ("y = ↓foo(1)", "'foo' is not a known operator or constraint"),
        ("↓count(q) = 1", r"count lacks its values: write count\(terms, values\) = …"),
        ("count(q, 1, ↓2) = 1", "too many arguments"),
        ("sum(q, ↓weights: w) = 1", "weights is not a field of sum"),
        ("ordered(q, ↓=)", "expected lt, le, ge or gt"),
        ("precedence(q, w, covered: ↓2)", "expected true or false"),
        ("↓table(q)", "write table"),
        ("↓", "found the end"),
        ("↓" + "(" * 5000, "nesting"),
    ],
)
def test_a_fault_of_grammar_has_its_place(marked, cause):
    with pytest.raises(ParseError, match=cause) as caught:
        Rule(marked.replace("↓", ""))
    assert caught.value.position == marked.index("↓")


@pytest.mark.parametrize(
    ("text", "cause", "part", "indexes"),
    [
        ("q[i] < q[i + 1] for i in 0..3", r"q\[4\] lies outside q\[0..3\]", "q[i + 1]", {"i": 3}),
        ("y < w[i - 1] for i in 0..3", r"w\[-1\] lies outside", "w[i - 1]", {"i": 0}),
        (
            "sum(x[i][i + j] for j in 0..2) = 1 for i in 0..3",
            "outside",
            "x[i][i + j]",
            {"i": 2, "j": 2},
        ),
        ("from1[0] = 1", r"outside from1\[1..3\]", "from1[0]", {}),
        ("z < 1 for i in 1..0", "no variable, parameter, index or value named 'z'", "z", {}),
        ("loose[i] = 0 for i in 0..2", r"no variable named loose\[2\]", "loose[i]", {"i": 2}),
        ("holed[i] = 0 for i in 0..2", "undefined", "holed[i]", {"i": 1}),
        ("circuit(holed)", "undefined", "holed", {}),
        ("q[0][1] = 0", "q takes 1 index, not 2", "q[0][1]", {}),
        ("q[] = 0", "not a list", "q[]", {}),
        ("q[y] + 1 = 0", "y is a variable", "y", {}),
        ("q[2 / i] = 0 for i in 0..1", "divides by zero", "2 / i", {"i": 0}),
        ("y = i ^ 70 for i in 0..2", "past the limit", "i ^ 70", {"i": 2}),
        ("y = 1 for (i, j, k) in edges", "must have 3 values", "edges", {}),
        ("y + allDifferent(q) = 1", "a whole constraint", "allDifferent(q)", {}),
        ("sum(q)", "lacks its condition", "sum(q)", {}),
        ("y < max(q[1..i]) + 1 for i in [1, 0]", "not 0", "max(q[1..i])", {"i": 0}),
        ("mixed[i] < 1 for i in 0..1", "symbolic", "mixed[i] < 1", {"i": 1}),
        ("v < 1 for v in [y, c[0]]", "symbolic", "v < 1", {"v": "c[0]"}),
        ("sum(q[i..3], coeffs: w) = 1 for i in 0..1", "3 coefficients here", None, {"i": 1}),
        ("precedence(q, [i, 1]) for i in 0..1", "distinct values", None, {"i": 1}),
        ("allDifferent(q, except: y)", "y is a variable", "y", {}),
        ("table(q[0..i], edges) for i in 1..2", "needs 3 values", "edges", {"i": 2}),
        ("table([y, c[0]], edges)", r"needs a symbol for c\[0\]", "edges", {}),
        ("table([y, 1], edges)", "variables only", "[y, 1]", {}),
        ("hybridTable([y, b], [(c2, *)])", "c0 to c1", None, {}),
        ("hybridTable([y, b], [(c1 * 2, *)])", "no arithmetic but", None, {}),
        ("hybridTable([y, b], [(<= b, *)])", "no variable", "<= b", {}),
    ],
)
def test_a_fault_names_the_rule_and_the_indexes(text, cause, part, indexes):
    with pytest.raises(RuleError, match=cause) as caught:
        Rule(text, "mine").expand(KNOWN)
    error = caught.value
    assert text[error.position : error.end] == (part or text.partition(" for ")[0])
    assert error.indexes == indexes
    assert "in the rule 'mine'" in str(error)
    assert all(f"{name} = {value}" in str(error) for name, value in indexes.items())


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ([[1, 2], [3]], "p[0] has 2 items, but p[1] has 1"),
        ([[1], 2], "p[1] is not a list"),
        ([1, [2]], "p[1] must be a whole number"),
        ([[1, 2.5]], "p[0][1] must be a whole number, not 2.5"),
        ("3", "p must be a whole number"),
        (2**62, "p is past the limit"),
    ],
)
def test_a_bad_parameter(value, cause):
    with pytest.raises(RuleError, match=re.escape(cause)):
        Rule("y in p").expand(Declarations(DOMAINS, (), {"p": value}))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        ("y != i for i in 0..1000000", "1,000,000 constraints"),
        ("y != i for i in -4000000000000000000..4000000000000000000", "1,000,000 constraints"),
        ("y != i for i in 1..2000, j in 1..2000 where i != j", "1,000,000 constraints"),
        ("y != i for i in 1..100000, j in 1..100000 where i = j", "steps"),
        ("sum(y for i in 1..1000000000) = 0", "5,000,000 variables and constants"),
        ("allDifferent(x) for i in 1..400000", "5,000,000 variables and constants"),
        ("y in 0..300000", "operands"),
        ("not " * 21 + "allEqual(q)", "20 levels"),
    ],
)
def test_a_rule_past_a_limit_is_refused_before_any_member_is_made(text, limit):
    with pytest.raises(RuleError, match=limit):
        Rule(text).count(KNOWN)


def test_a_rule_at_the_limit_is_counted():
    assert Rule("y != i for i in 1..1000000").count(KNOWN) == 1_000_000


def test_chains_within_chains_are_refused_by_their_size():
    with pytest.raises(ParseError, match="operands"):
        Rule("(0 < " * 30 + "y" + " < 1)" * 30)


def damaged(luck):
    """One of the rules above, with a few words changed for those of others."""
    words, spare = (re.findall(r"\w+|\.\.|[<>=!]+|\S", luck.choice(list(EXPANSIONS))) for _ in "ab")
    for _ in range(luck.randint(1, 2)):
        at, source = luck.randrange(len(words)), luck.randrange(len(spare))
        count = luck.choice([0, 1, 1, 1, 3, 4])
        words[at : at + luck.choice([count, 1])] = spare[source : source + count]
    return " ".join(words)


def test_a_damaged_rule_is_refused_with_its_place_or_gives_sound_constraints():
    luck, validator, accepted = random.Random(0), Validator(DOMAINS), 0
    for _ in range(800):
        try:
            made = Rule(damaged(luck)).expand(KNOWN).constraints
        except ParseError:
            continue
        accepted += 1
        for constraint in made:
            validator.check(constraint)
            assert constraint.scope == replace(constraint).scope
    assert accepted > 20
