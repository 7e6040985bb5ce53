import numpy as np
import pytest

from sacgui.formats.files import dumps, loads
from tests.formats.helpers import VARIABLES, solutions, without_source, xcsp3
from tests.formats.xcsp2.test_reader import predicate
from tests.formats.xcsp3.forms import element, group

BITS = VARIABLES + '<array id="b" size="[2]"> 0 1 </array>'


def intension(text):
    return f"<intension> {text} </intension>"


@pytest.mark.parametrize(
    ("text", "written"),
    [
        (intension("imp(eq(n,1),add(x[0],x[1]))"), "imp(eq(n,1),ne(add(x[0],x[1]),0))"),
        (intension("sub(b[0],b[1])"), "ne(sub(b[0],b[1]),0)"),
        (intension("or(eq(n,1),2)"), "or(eq(n,1),ne(2,0))"),
        (intension("eq(if(n,1,2),x[0])"), "eq(if(ne(n,0),1,2),x[0])"),
        (intension("or(b[0],div(n,b[1]))"), "or(b[0],min(abs(div(n,b[1])),1))"),
        ("<clause> b[0] not(n) </clause>", "or(b[0],not(ne(n,0)))"),
        (element("sum", list="not(n) b[0]", condition="(eq,1)"), "not(ne(n,0)) b[0]"),
        ('<allEqual reifiedBy="n"> b[] </allEqual>', "<intension> ne(n,0) </intension>"),
    ],
)
def test_a_number_as_a_truth_value_gets_a_notice_and_is_written_as_a_comparison(text, written):
    network = loads(xcsp3(text, BITS))
    (notice,) = network.notices
    assert notice.startswith("On line 3, a number is used as a truth value")
    assert loads(dumps(network)) == network
    for export in (without_source(network), network.restricted(np.ones(network.value_count, bool))):
        assert written in dumps(export).decode()
        again = loads(dumps(export))
        assert again.notices == ()
        assert solutions(again) == solutions(network)


@pytest.mark.parametrize(
    "term",
    [
        *("b[0]", "1", "lt(n,2)", "mul(b[0],b[1])", "sub(1,b[0])", "mod(n,2)", "min(n,b[0])"),
        *("if(b[0],lt(n,2),0)", "add(eq(n,1),eq(n,2))", "div(n,2)", "sqr(sub(b[0],b[1]))"),
    ],
)
def test_what_is_always_0_or_1_is_a_truth_value(term):
    network = loads(xcsp3(intension(f"imp(b[1],{term})") + intension(term), BITS))
    assert network.notices == ()
    assert loads(dumps(network)) == network


def test_one_notice_counts_the_constraints_whose_variables_are_not_0_or_1():
    text = group(intension("or(%0,%1)"), "b[]", "b[0] n", "b[1] b[0]", "x[0..1]")
    (notice,) = loads(xcsp3(text, BITS)).notices
    assert notice.startswith("On line 3 and in 1 more constraint, a number")


def test_xcsp2_gets_the_notice_too():
    network = loads(predicate("or(eq(A,1),mul(B,C))", "b a 2"))
    assert sum("truth value" in notice for notice in network.notices) == 1


@pytest.mark.parametrize(
    ("text", "doubtful", "clear", "word"),
    [
        (element("binPacking", list="x[]", sizes="1x4", limits="{}"), "4x3", "4x4", "bin"),
        (element("binPacking", list="x[]", sizes="1x4", loads="{}"), "2 2", "1x4", "bin"),
        (element("stretch", list="b[]", values="{}", widths="1 2"), "1 2", "1 0", "width"),
        (
            element("cumulative", origins="n", lengths="1", heights="1", condition="(ge,{})"),
            *("1", "0", "load of 0"),
        ),
        (
            "<slide><list>x[]</list><list>{}</list><intension>le(%0,%1)</intension></slide>",
            *("b[]", "b[] b[]", "wrap"),
        ),
    ],
)
def test_a_reading_that_others_may_not_share_gets_a_notice(text, doubtful, clear, word):
    (notice,) = loads(xcsp3(text.format(doubtful), BITS)).notices
    assert word in notice
    assert "line 3" in notice
    assert loads(xcsp3(text.format(clear), BITS)).notices == ()
