import pytest

import sacgui
from sacgui.reports.solutions import write_solutions
from tests.formats.helpers import xcsp3
from tests.other_solvers import CHECKER, java

PAIR = xcsp3("<intension> lt(x,y) </intension>", '<var id="x"> 0..2 </var><var id="y"> 0..2 </var>')
LEX = PAIR.replace('"CSP"', '"COP"').replace(
    "</instance>", '<objectives><maximize type="lex"> x y </maximize></objectives></instance>'
)


@pytest.mark.parametrize(
    ("text", "aim", "count"), [(PAIR, "all_solutions", 3), (LEX, "optimise", 1)], ids=["all", "lex"]
)
def test_the_xcsp3_checker_takes_our_solutions(text, aim, count, tmp_path):
    # The checker stops at any `lex` objective, so it gets the constraints alone.
    (instance := tmp_path / "instance.xml").write_text(PAIR)
    write_solutions(sacgui.solve(sacgui.loads(text), **{aim: True}), tmp_path / "found.xml")
    verdict = java(CHECKER, instance, tmp_path / "found.xml")
    assert (verdict.count("OK"), "INVALID" in verdict) == (count, False), verdict
