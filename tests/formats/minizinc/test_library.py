"""Each global of the solver library arrives whole, and means what MiniZinc's definition does.

All the cases are flattened as one model, a line each, with variables of their own.
"""

import re
from dataclasses import replace

import pytest

import sacgui
from sacgui.formats.flatzinc.builtins import PREDICATES
from sacgui.formats.minizinc import compiler
from sacgui.model.network import Network, Objective
from sacgui.resources import resource
from tests.formats.minizinc.gecode import GECODE, gecode, minizinc, needs_minizinc, solutions

pytestmark = needs_minizinc

# X is four variables with the indexes 0..3 and the values 0..3. B is as many Booleans, and
# Y is like X but two long.
ABC, AB, CD = "[X[0], X[1], X[2]]", "[X[0], X[1]]", "[X[2], X[3]]"
SQUARE = "array2d(1..2, 0..1, {})"
NFA = "[| {1, 2}, {1} | {}, {1, 2} |]"
EDGES = "3, [1, 2, 2], 4, [1, 1, 2, 3], [{0, 1}, {%d, 3}, {1}, {0, 2}], [2, 3, 0, 0]"
ARCS = "[| 2, 3 | 3, 4 | 2, 4 |], [0, 3, -1, -2]"
CASES = {
    "all_different([X[0], X[1], X[2], 1])": "allDifferent",
    "alldifferent_except_0(X)": "allDifferent",
    "alldifferent_except(X, {1, 3})": "allDifferent",
    "all_equal(X)": "allEqual",
    f"among(X[3], {ABC}, {{0, 2}})": "count",
    f"nvalue(X[3], {ABC})": "nValues",
    **{f"count_{op}({AB}, X[2], X[3])": "count" for op in ("eq", "neq", "lt", "leq", "gt", "geq")},
    **{f"{name}(2, X, 1)": "count" for name in ("at_least", "at_most", "exactly")},
    f"global_cardinality({AB}, [1, 3], {CD})": "cardinality",
    f"global_cardinality_closed({AB}, [1, 3], {CD})": "cardinality",
    "global_cardinality(X, [1, 3], [1, 0], [2, 1])": "cardinality",
    "global_cardinality_closed(X, [0, 1, 3], [1, 0, 0], [2, 1, 4])": "cardinality",
    **{f"{name}({x})": "ordered" for name in ("increasing", "decreasing") for x in "XB"},
    **{
        f"strictly_{name}({x})": "ordered"
        for name in ("increasing", "decreasing")
        for x in (ABC, "[B[0], B[1]]")
    },
    **{
        f"lex_{name}({lists})": "lex"
        for name in ("less", "lesseq")
        for lists in (
            f"{AB}, {CD}",
            f"{ABC}, [X[3]]",
            f"[X[3]], {ABC}",
            "[B[0], B[1]], [B[2], B[3]]",
        )
    },
    **{f"lex_chain_{n}({SQUARE.format(x)})": "lex" for n in ("less", "lesseq") for x in "XB"},
    f"member({ABC}, X[3])": "element",
    "member([B[0], B[1]], B[2])": "element",
    "X[X[0]] = X[3]": "element",
    "B[Y[0]] = B[3]": "element",
    f"{SQUARE.format('X')}[X[0], X[1]] = 1": "element",
    f"{SQUARE.format('B')}[Y[0], Y[1]] = B[0]": "element",
    f"maximum(X[3], {ABC})": "maximum",
    f"minimum(X[3], {ABC})": "minimum",
    **{f"{m}imum_arg({x})": f"{m}imumArg" for m in ("max", "min") for x in ("X, X[3]", "B, Y[0]")},
    f"table({ABC}, [| 0, 1, 2 | 3, 3, 1 | 0, 5, 1 |])": "extension",
    "table([X[0], 1, X[0]], [| 0, 1, 0 | 3, 3, 3 | 2, 1, 1 |])": "extension",
    "table([B[0], B[1]], [| true, false | false, false |])": "extension",
    "B[0] <-> table([Y[0], Y[1]], [| 0, 1 | 3, 3 |])": "reifiedBy",
    "value_precede(2, 1, X)": "precedence",
    "value_precede_chain([3, 0, 2], X)": "precedence",
    "seq_precede_chain(X)": "precedence",
    f"inverse(array1d(2..3, {AB}), array1d(0..1, {CD}))": "channel",
    "circuit(X)": "circuit",
    f"circuit({ABC})": "circuit",
    f"cumulative({AB} ++ [1], [2, X[2], 1], [1, 2, X[3]], 3)": "cumulative",
    f"disjunctive({AB}, {CD})": "noOverlap",
    f"disjunctive_strict({AB}, {CD})": "noOverlap",
    **{
        f"diffn{name}([X[0], 1], [X[1], 1], [X[2], 2], [2, X[3]])": "noOverlap"
        for name in ("", "_nonstrict")
    },
    **{
        f"diffn{name}_k([| X[0], X[1], 0 | 1, 1, 0 |], [| X[2], 2, 1 | 2, X[3], 1 |])": "noOverlap"
        for name in ("", "_nonstrict")
    },
    f"bin_packing(4, {ABC}, [2, 3, 2])": "binPacking",
    f"bin_packing_capa(array1d(2..3, [4, 5]), {ABC}, [2, 3, 2])": "binPacking",
    f"bin_packing_load(array1d(0..1, {CD}), {AB}, [1, 2])": "binPacking",
    f"knapsack([1, 2], [2, 1], {AB}, X[2], X[3])": "knapsack",
    f"network_flow({ARCS}, {ABC})": "flow",
    f"network_flow_cost({ARCS}, [1, 1, 0], {ABC}, X[3])": "flow",
    "regular(X, 2, 3, [| 1, 2, 0 | 0, 2, 1 |], 1, {2})": "regular",
    "regular(X, 2, 0..1, array2d(1..2, 0..1, [1, 2, 1, 0]), 1, 1..2)": "regular",
    f"regular_nfa(X, 2, 2, {NFA}, 1, {{2}})": "regular",
    f"regular_nfa(X, 2, 1..2, {NFA}, 1, {{2}})": "regular",
    f"mdd({AB}, {EDGES % 2})": "regular",
    f"mdd_nondet({AB}, {EDGES % 1})": "regular",
}


SIZES = {"B": 4, "X": 4, "Y": 2}


def line(number, case):
    declared = "".join(
        f"array[0..{size - 1}] of var {'bool' if letter == 'B' else '0..3'}: {letter}; "
        for letter, size in SIZES.items()
        if letter in case
    )
    return re.sub("[BXY]", rf"\g<0>{number}_", f"{declared}constraint {case};\n")


def connected(names, scopes):
    """The names that the scopes link to these, however indirectly."""
    found = set(names)
    while (
        more := {name for scope in scopes if not found.isdisjoint(scope) for name in scope} - found
    ):
        found |= more
    return found


@pytest.fixture(scope="module")
def flattened(tmp_path_factory):
    """Our network and its FlatZinc; and each line of the standard library's, with its variables."""
    model = tmp_path_factory.mktemp("library") / "all.mzn"
    model.write_text("".join(map(line, range(len(CASES)), CASES)) + 'include "globals.mzn";')
    texts, read = [], compiler.read_flatzinc
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(compiler, "read_flatzinc", lambda *a: texts.append(a[0]) or read(*a))
        network = sacgui.load(model)
    standard = minizinc(*GECODE, "-c", "-O-", "--output-fzn-to-stdout", model)
    variables = set(re.findall(r"^(?:var|array.*? of var) [^:]*: (\w+)", standard, re.MULTILINE))
    lines = [(text, variables & {*re.findall(r"\w+", text)}) for text in standard.splitlines()]
    return network, texts[0], lines


def test_every_global_is_compared_and_declared(flattened):
    used = set(re.findall(r"^constraint (\w+)", flattened[1], re.MULTILINE))
    known = {name for name, _ in PREDICATES if name.startswith(("fzn", "sacgui"))}
    assert known - used == set()
    library = resource("minizinc", "library.mzn").read_text()
    assert all(f"predicate {name}(" in library for name in known)


@pytest.mark.parametrize(("number", "case"), list(enumerate(CASES)), ids=list(CASES))
def test_a_global_has_the_solutions_of_gecode(flattened, number, case):
    whole, _, standard = flattened
    arrays = {f"{letter}{number}_": size for letter, size in SIZES.items() if letter in case}
    names = [f"{array}[{i}]" for array, size in arrays.items() for i in range(size)]
    assert CASES[case] in [c.kind for c in whole.constraints if c.line == number + 1]
    ours = connected(names, [c.scope for c in whole.constraints])
    part = Network(
        tuple(v for v in whole.variables if v.name in ours),
        tuple(c for c in whole.constraints if ours.intersection(c.scope)),
    )
    theirs = connected(arrays, [scope for _, scope in standard])
    expected = sorted(set(gecode("\n".join(text for text, scope in standard if scope <= theirs))))
    assert solutions(part, names) == expected
    total = Objective(False, tuple(names[-4:]), "sum", (1, -2, 3, 1))
    best = sacgui.solve(replace(part, objectives=(total,)), "auto", optimise=True)
    assert best.objective == max(a - 2 * b + 3 * c + d for *_, a, b, c, d in expected)
