"""The forms that PyCSP3 writes beyond XCSP3-core go all the way through the product."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

import sacgui
from sacgui.formats.files import dumps, load, loads
from sacgui.model.notation import describe
from tests.formats.helpers import VARIABLES, assignments, refusal, solutions, xcsp3
from tests.formats.xcsp3.forms import element, group
from tests.formats.xcsp3.more_forms import APART, BEYOND_CORE, LESS, meta

FLAG = VARIABLES + '<var id="b"> 0 1 </var>'
GAP = '<array id="h" size="[4]"><domain for="h[0] h[2..3]"> 0 1 </domain></array>' + VARIABLES
COLOURS = '<array id="c" size="[2]" type="symbolic"> red green blue </array>' + VARIABLES


@pytest.mark.parametrize("form", BEYOND_CORE)
def test_each_form_runs_and_is_explained(form):
    network = loads(xcsp3(BEYOND_CORE[form][0] + "<intension> ne(x[1],2) </intension>"))
    expected = solutions(network)
    assert sacgui.solve(network, all_solutions=True).solutions == len(expected)
    result = sacgui.enforce(network, "sac")
    for i, variable in enumerate(network.variables):
        assert {solution[i] for solution in expected} <= set(result.domains[variable.name])
        for value in set(variable.domain) - set(result.domains[variable.name]):
            assert f"{variable.name} " in str(sacgui.explain(result, variable.name, value))


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("maximumArg first", "maximumArg(x[], rank: first) > n"),
        ("maximum index", "indexedMaximum(x[], n) = 2"),
        ("element last", "rankedElement(x[], n, last) = 1"),
        (
            "flow with costs",
            "flow(x[], [3, 0, -3], [(1, 2), (2, 3), (1, 3), (3, 1)], weights: [0, 1, 1, 1]) <= n",
        ),
        ("hybrid-1", "hybridTable(x[0], x[1], n)"),
        ("iff", "x[0] < x[1] <=> (not (allDifferent(x[1..3])))"),
        ("hreifiedTo", "x[0] < x[1] => n"),
    ],
)
def test_a_form_is_one_constraint_with_a_line_of_its_own(form, text):
    network = loads(xcsp3(BEYOND_CORE[form][0]))
    assert [describe(constraint, network) for constraint in network.constraints] == [text]


@pytest.mark.parametrize("attribute", ["reifiedBy", "hreifiedFrom", "hreifiedTo"])
def test_reification_is_written_as_it_was_read(attribute):
    network = loads(xcsp3(element("element", f'{attribute}="b"', list="x[]", value="1"), FLAG))
    assert network.notices == ()
    assert f'<element {attribute}="b">' in dumps(network).decode()
    assert loads(dumps(network)) == network


def test_boxes_are_the_rows_of_an_array_when_the_other_part_has_tuples():
    variables = '<array id="m" size="[2][2]"> 0..2 </array>'
    rows = (("m[0][0]", "m[0][1]"), ("m[1][0]", "m[1][1]"))

    def read(**parts):
        return loads(xcsp3(element("noOverlap", **parts), variables)).constraints[0]

    assert read(origins="m[][]", lengths="(2,2)(1,1)").origins == rows
    assert read(origins="(0,0)(1,1)", lengths="m[][]").lengths == rows
    assert len(read(origins="m[][]", lengths="1x4").origins) == 4


@pytest.mark.parametrize(
    "template",
    [
        element("element", list="%...", index="%0", value="1"),
        element("element", matrix="(%...)", index="%0 %0", value="1"),
        element("maximumArg", list="%...", condition="(eq,%0)"),
        element("minimum", list="%...", index="%0"),
        element("channel", list="%...", value="%0"),
        element("circuit", list="%...", size="%0"),
        element("binPacking", list="%0", sizes="1", limits="%..."),
    ],
)
def test_an_undefined_cell_in_arguments_never_shifts_positions(template):
    error = refusal(xcsp3(group(template, "n h[]"), GAP))
    assert (error.cause, error.line) == ("the variable 'h[1]' is not declared", 3)


@pytest.mark.parametrize(
    "template", ["<allDifferent> %0 %... </allDifferent>", "<allEqual> %0 add(%...) </allEqual>"]
)
def test_an_undefined_cell_in_arguments_is_left_out_elsewhere(template):
    (constraint,) = loads(xcsp3(group(template, "h[] n"), GAP)).constraints
    assert constraint.scope == ("h[0]", "h[2]", "h[3]", "n")


def test_symbols_in_hybrid_tables_and_in_labels():
    table = element("extension", 'type="hybrid-1"', list="c[0] n", supports="({red,blue},≥3)")
    automaton = element(
        "regular", list="c[]", transitions="(a,≠red,b)(b,{'red', 'green'},a)", start="a", final="a"
    )
    network = loads(xcsp3(table + automaton, COLOURS))
    assert {str(s[:2] + s[-1:]) for s in solutions(network)} == {
        "(blue, red, 3)",
        "(blue, green, 3)",
    }
    pruned = sacgui.enforce(network, "ac").network
    assert loads(dumps(pruned)) == pruned
    for wrong in ("(≤red,1)", "(1,1)", "(red,red)"):
        text = element("extension", 'type="hybrid-1"', list="c[0] n", supports=wrong)
        assert "symbol" in refusal(xcsp3(text, COLOURS)).cause


@pytest.mark.parametrize(
    "objective",
    [
        '<minimize type="maximumArg"> x[] </minimize>',
        element("minimize", 'type="nValues"', list="x[]", except_="0"),
        element("maximize", 'type="element"', matrix="(1,2)(3,4)", index="x[0] n"),
        element("minimize", 'type="cumulative"', origins="x[]", lengths="1x4", heights="2x4"),
        element("minimize", 'type="flow"', list="n", balance="1 -1", arcs="(0,1)", weights="5"),
        element(
            "maximize",
            'type="knapsack"',
            list="x[]",
            weights="1x4",
            condition="(le,n)",
            profits="2x4",
        ),
    ],
)
def test_an_objective_that_is_part_of_a_constraint_is_kept(objective):
    network = loads(xcsp3("", rest=f"<objectives>{objective}</objectives>"))
    assert loads(dumps(network)) == network
    assert dumps(network).count(b"<condition>") == objective.count("<condition>")


def test_a_constraint_knows_its_group():
    slide = "<slide><list> x[0..1] </list><intension> ne(%0,n) </intension></slide>"
    pairs = group("<allEqual> %... </allEqual>", "x[0..1]", "x[2..3]").replace("<args", "\n<args")
    text = f"{LESS}\n<block>\n{APART}<block>\n{meta('not', LESS)}</block>\n{pairs}\n{slide}</block>"
    constraints = loads(xcsp3(text)).constraints
    assert [c.group and c.group.line for c in constraints] == [None, 4, 5, 7, 7, 10, 10]
    assert [c.renamed({"x[1]": "y"}).group for c in constraints] == [c.group for c in constraints]


MODEL = """
from pycsp3 import *
from pycsp3.classes.auxiliary.enums import TypeRank
x = VarArray(size=4, dom=range(3))
b = VarArray(size=2, dom={0, 1})
satisfy(
    Or(AllDifferent(x[:3]), Sum(x) == 2, AllEqualList(x[:2], x[2:], b), meta=True),
    If(Sum(x) > 5, Then=AllEqual(b), Else=x[0] != x[3], meta=True),
    (x[0], x[1]) in [(ne(1), ANY), (1, lt(col(0) + 1))],
    x[2:] in Automaton(start="a", final="a", transitions=[("a", complement(0, 3), "a")]),
    MaximumArg(x, rank=TypeRank.FIRST) >= b[0],
    Exist(x[:3], value=2, reified_by=b[1]),
    LexIncreasing([x]),
)
"""


@pytest.mark.skipif(not find_spec("pycsp3"), reason="needs the pycsp3 package")
def test_a_model_compiled_by_pycsp3(tmp_path):
    (tmp_path / "model.py").write_text(MODEL)
    command = [sys.executable, "model.py", "-keep_hybrid", "-keep_smart_transitions"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    network = load(tmp_path / "model.xml")

    def wanted(x, b):
        return (
            (len(set(x[:3])) == 3 or sum(x) == 2 or x[:2] == x[2:] == b)
            and (b[0] == b[1] if sum(x) > 5 else x[0] != x[3])
            and x[:2] != (1, 2)
            and 0 not in x[2:]
            and x.index(max(x)) >= b[0]
            and b[1] == (2 in x[:3])
        )

    expected = [values for values in assignments(network) if wanted(values[:4], values[4:])]
    assert solutions(network) == expected != []
