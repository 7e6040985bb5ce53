import pytest

from sacgui.formats.files import loads
from sacgui.formats.xcsp3.terms import Vocabulary
from sacgui.model import globals as g
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Intension
from sacgui.model.domains import Domain
from tests.formats.helpers import VARIABLES, assignments, refusal, solutions, xcsp3
from tests.formats.xcsp3.forms import element, group
from tests.formats.xcsp3.more_forms import FORMS, LESS, meta

COLOURS = '<array id="c" size="[2]" type="symbolic"> red green blue </array>'
HOLES = '<array id="h" size="[2][2]"><domain for="h[0][] h[1][1]"> 0 1 </domain></array>'


@pytest.mark.parametrize("form", FORMS)
def test_each_form_has_its_meaning(form):
    text, meaning = FORMS[form]
    network = loads(xcsp3(text))
    expected = [values for values in assignments(network) if meaning(values[:4], values[4])]
    assert expected
    assert solutions(network) == expected


def test_domains_and_arrays():
    network = loads(
        xcsp3(
            "",
            """<var id="a" note="first"> -2..0 +7 3 </var> <var id="b" as="a"/>
            <array id="m" size="[2][3]">
              <domain for="others"> 5 </domain> <domain for="m[0][1..2] m[][0]"> 1 .. 2 </domain>
            </array>
            <array id="k" size="[2][3]" as="m"/>""",
        )
    )
    assert network.domain("a") is network.domain("b")
    assert list(network.domain("a")) == [-2, -1, 0, 3, 7]
    assert network.variables[0].note == "first"
    for name in "mk":
        sizes = [len(network.domain(f"{name}[{i}][{j}]")) for i in range(2) for j in range(3)]
        assert sizes == [2, 2, 2, 2, 1, 1]


def test_undefined_cells_are_left_out_of_compact_lists():
    network = loads(xcsp3("<allDifferent> h[][] </allDifferent>", HOLES))
    assert list(network.index) == ["h[0][0]", "h[0][1]", "h[1][1]"]
    assert network.constraints == (g.AllDifferent(tuple(network.index)),)


def test_a_matrix_is_cut_out_of_an_array():
    variables = '<array id="m" size="[3][2][2]"> 0 1 </array>'
    (constraint,) = loads(
        xcsp3(element("allDifferent", matrix="m[1..2][0][]"), variables)
    ).constraints
    assert constraint.rows == (("m[1][0][0]", "m[1][0][1]"), ("m[2][0][0]", "m[2][0][1]"))


def test_symbols_in_expressions_tables_and_globals():
    table = element("extension", list="c[]", conflicts="(green,*)(blue,pink)")
    text = f"<intension> ne(c[1],red) </intension>{table}<allDifferent> c[] </allDifferent>"
    network = loads(xcsp3(text, COLOURS))
    assert network.domain("c[0]") == Domain(["red", "green", "blue"])
    assert str(solutions(network)) == "[(red, green), (red, blue), (blue, green)]"


def test_members_are_in_normal_form_and_share_what_the_file_shares():
    rows = ("x[0] x[1] 1", "x[2] x[3] 1", "n n 2", "2 n x[0]", "x[1] x[0] 1")
    tables = group(element("extension", list="%...", supports="(0,1)"), "x[0..1]", "x[2..3]")
    *members, one, other = loads(
        xcsp3(group("<intension>eq(sub(%1,%0),mul(%2,%1,5,n))</intension>", *rows) + tables)
    ).constraints
    assert [Intension.of(member.expression) for member in members] == members
    assert members[0].relation is members[1].relation
    assert one.relation is other.relation


def test_names_notes_and_lines():
    text = """<block note="outer"><intension id="first"> eq(n,1) </intension>
        <group id="g" note="inner"><allEqual> %... </allEqual>
        <args> x[0..1] </args>
        <args> x[2..3] </args></group></block>"""
    found = [(c.name, c.note, c.line) for c in loads(xcsp3(text)).constraints]
    assert found == [("first", "outer", 3), ("g[0]", "inner", 5), ("g[1]", "inner", 6)]


def test_what_is_ignored_gets_a_notice():
    rest = '<objectives><maximize type="sum"> x[] </maximize></objectives><annotations/>'
    network = loads(xcsp3(element("extension", list="x[0] n", supports="(0,1)(1,2"), rest=rest))
    assert len(network.constraints[0].relation.tuples) == 2
    assert [objective.kind for objective in network.objectives] == ["sum"]
    for word, notice in zip(
        ["last tuple", "objective", "annotations"], network.notices, strict=True
    ):
        assert word in notice


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("<intension> eq(n,y) </intension>", "'y' is not declared"),
        ("<intension> eq(n,x[4]) </intension>", "outside x[4]"),
        ("<intension> eq(n,x) </intension>", "x is an array"),
        ("<intension> eq(n,h[1][0]) </intension>", "'h[1][0]' is not declared"),
        ("<intension> sqrt(n) </intension>", "'sqrt' is not a known operator"),
        ("<intension> eq(sub(n),1) </intension>", "sub takes 2 operands, not 1"),
        ("<intension> eq(n,1 </intension>", "found the end"),
        ("<intension> eq(n,1) eq(n,2) </intension>", "expected an operator"),
        ("<intension> n &lt; 2 </intension>", "in the expression 'n < 2'"),
        ("<intension> eq(n,1.5) </intension>", "whole number, found '1.5'"),
        ("<intension> eq(n,%0) </intension>", "belongs in a <group>"),
        ("<intension> </intension>", "expected"),
        ("<intension> lt(c[0],c[1]) </intension>", "symbol"),
        ("<intension> eq(c[0],1) </intension>", "symbol"),
        ('<intension reifiedBy="y"> eq(n,1) </intension>', "'y' is not declared"),
        ('<clause reifiedBy="n" hreifiedTo="n"> n </clause>', "both reifiedBy and hreifiedTo"),
        (meta("not", LESS, LESS), "not needs 1 constraint, not 2"),
        (meta("or"), "or needs more constraints"),
        (meta("or", "<block/>"), "<block> is not supported within <or>"),
        (group(meta("not", LESS), "n"), "<not> is not supported within <group>"),
        ("<not>" * 30 + LESS + "</not>" * 30, "20 levels"),
        (element("adhoc", form="mine"), "only the solver it was written for"),
        (element("flow", list="n", balance="1 0 -1", arcs="(1,2)"), "2 balances here, not 3"),
        (element("flow", list="x[]", balance="1 -1", arcs="(0,1)"), "4 arcs here, not 1"),
        (element("stretch", list="x[]", values="0 1", widths="1..2"), "2 widths here, not 1"),
        ('<intension violationCost="3"> eq(n,1) </intension>', "soft"),
        ('<sum type="soft"/>', "soft"),
        ("<grammar/>", "<grammar> is not supported"),
        ("eq(n,1)", "unexpected text"),
        (element("minimum", list="x[]", size="n", condition="(eq,1)"), "<size> in <minimum>"),
        (element("sum", list="x[]"), "needs <condition>"),
        (element("sum", list="x[]", coeffs="1 2", condition="(eq,1)"), "4 coefficients"),
        (element("sum", list="x[]", condition="(eq,1..2)"), "take one value"),
        (element("sum", list="x[]", condition="(is,1)"), "'is' is not the operator"),
        (element("sum", list="c[]", condition="(eq,1)"), "symbol"),
        (element("element", list="h[][]", index="n", value="1"), "'h[1][0]' is not declared"),
        (element("extension", list="x[0] n", supports="(1,2,3)"), "does not have 2 values"),
        (element("extension", list="x[0] n", supports="(1,O)"), "a word where n needs"),
        (element("extension", list="c[0] n", supports="(1,0)"), "a number where c[0] needs"),
        (element("extension", list="x[0] 1", supports="(1,2)"), "variables only"),
        (element("extension", list="n", supports="1", conflicts="2"), "<supports> in <extension>"),
        (element("extension", 'type="hybrid-1"', list="x[0] n", supports="(≤,2)"), "'≤'"),
        (element("extension", 'type="hybrid-2"', list="x[0] n", supports="(c2,2)"), "no column c2"),
        (element("extension", 'type="hybrid-3"', list="x[0] n", supports="(1,2)"), "hybrid-3"),
        (element("mdd", list="n", transitions="(a,0,t)(b,1,t)"), "one root"),
        (
            '<element><list>x[]</list><index rank="best">n</index><value>1</value></element>',
            "rank",
        ),
        (group("<intension> lt(%0,%1) </intension>", "x[]"), "takes 2 arguments here, not 4"),
        (group("<allDifferent> %0 %1 </allDifferent>", "n"), "takes 2 arguments here, not 1"),
        ('<slide><list offset="0">x[]</list><intension>lt(%0,%1)</intension></slide>', "offset"),
    ],
)
def test_a_bad_constraint_is_refused_with_its_cause_and_line(text, cause):
    error = refusal(xcsp3(text, VARIABLES + COLOURS + HOLES))
    assert cause in error.cause
    assert error.line == 3


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('<var id="a"> 1 </var><var id="a"> 2 </var>', "declared twice"),
        ('<var id="a" as="nothing"/>', "'nothing'"),
        ('<var id="a"> 3..1 </var>', "ends before it starts"),
        ('<var id="a"> 0..+infinity </var>', "infinite"),
        ('<var id="a"> 1,2 </var>', "whole number"),
        ('<var id="a"> red </var>', 'type="symbolic"'),
        ('<var id="a" type="real"> [0,1] </var>', "'real'"),
        ('<var id="2a"> 1 </var>', "cannot be an id"),
        ("<var> 1 </var>", "needs the attribute id"),
        ('<array id="a" size="3"> 1 </array>', "expected a size"),
        ('<array id="a" size="[0]"> 1 </array>', "1 or more"),
        ('<array id="a" size="[2]" startIndex="1"> 1 </array>', "startIndex"),
        ('<array id="a" size="[2]"><domain for="a[] a[0]"> 1 </domain></array>', "two domains"),
        (
            '<array id="a" size="[2]"><domain for="b[0]"> 1 </domain></array>',
            "cells of the array a",
        ),
    ],
)
def test_a_bad_variable_is_refused_with_its_cause_and_line(text, cause):
    error = refusal(xcsp3("", text))
    assert cause in error.cause
    assert error.line == 2


def test_a_fault_in_a_group_is_placed_at_its_arguments():
    rows = "<args> x[0] n </args>\n<args> x[0] y </args>"
    for template in ("<intension> lt(%0,%1) </intension>", "<allDifferent> %... </allDifferent>"):
        assert refusal(xcsp3(f"<group>{template}\n{rows}</group>")).line == 5


def test_lines_are_right_in_a_long_file():
    text = "<intension> eq(n,1) </intension>" + "\n" * 70_000 + "<intension> eq(y,1) </intension>"
    assert refusal(xcsp3(text)).line == 70_003


@pytest.mark.parametrize(("kind", "cause"), [("WCSP", "soft"), ("QCSP", "'QCSP'")])
def test_other_frameworks_are_refused(kind, cause):
    assert cause in refusal(xcsp3("").replace('"CSP"', f'"{kind}"')).cause


@pytest.mark.parametrize(
    "text",
    [
        "x y 3 -4 +5",
        "add(x,1) y add(x,1) mul(y,sub(x,2))",
        "abs(x)abs(y) x",
        "not(x)and(y,x)",
        "add (x, y) abs( x )",
        "in(x,1..3) 2x3 1 .. 2",
    ],
)
def test_the_quick_reading_of_a_list_agrees_with_the_full_one(text):
    builder = NetworkBuilder()
    for name in "xy":
        builder.variable(name, range(3))
    full = Vocabulary(builder)
    assert Vocabulary(builder).terms(text) == tuple(map(full.term, full.words(text)))
