"""ACE reads our exports, and the XCSP3 solution checker accepts our solutions on them."""

import re

import pytest

from sacgui.engine.running.runner import enforce, solve
from sacgui.formats.files import load, loads, save
from sacgui.resources import resource
from tests.formats.helpers import solutions, xcsp3
from tests.formats.xcsp3.awkward import pruned_colours
from tests.formats.xcsp3.more_forms import FORMS
from tests.other_solvers import checker_verdict, java

ALL_USED = "<intension> le(add(x[],n),15) </intension>"
"""ACE does not count the values of a variable that is in no constraint."""
KINDS = (
    *("group", "supports", "regular", "mdd", "allDifferent matrix", "lex", "precedence", "count"),
    *("cardinality", "element", "channel", "circuit", "cumulative", "binPacking limits"),
    *("flow with costs", "hybrid-1", "regular conditions", "slide that wraps a list"),
)
NETWORKS = {
    **{form: loads(xcsp3(FORMS[form][0] + ALL_USED)) for form in KINDS},
    "inconsistent": loads(
        xcsp3(FORMS["mdd"][0] + FORMS["channel"][0] + "<intension>eq(n,3)</intension>")
    ),
    "number as truth": loads(xcsp3("<intension>imp(eq(n,1),add(x[]))</intension>")),
    "symbols": pruned_colours("010001100"),
    "no symbols left": pruned_colours("000000000"),
    "schedule": load(resource("examples", "schedule.xml")),
}


@pytest.fixture(scope="module")
def ace_outputs(tmp_path_factory):
    """ACE takes longer to start than to solve, so it gets all the exports at once."""
    folder = tmp_path_factory.mktemp("pruned")
    for number, network in enumerate(NETWORKS.values()):
        save(enforce(network, "sac").network, folder / f"{number}.xml")
    output = java(str(len(NETWORKS)), "problem.XCSP3", folder, "-s=all", "-v=0", "-npc")
    _, *pieces = re.split(r"Parsing .*?(\d+)\.xml", output)
    return dict(zip(map(int, pieces[::2]), pieces[1::2], strict=True))


@pytest.mark.parametrize(("number", "name"), list(enumerate(NETWORKS)))
def test_ace_counts_the_same_solutions_on_the_pruned_export(number, name, ace_outputs):
    output = ace_outputs[number]
    found = re.search(r"FOUND SOLUTIONS +([\d,]+)|s UNSATISFIABLE", output)
    assert found, output
    assert int((found[1] or "0").replace(",", "")) == len(solutions(NETWORKS[name]))


@pytest.mark.parametrize("name", ["group", "regular", "cumulative", "symbols", "schedule"])
def test_the_checker_accepts_our_solution_and_rejects_another_assignment(name, tmp_path):
    network, path = NETWORKS[name], tmp_path / "net.xml"
    save(network, path)
    good = solve(network).solution
    for assignment in (good, dict.fromkeys(good, next(iter(good.values())))):
        accepted = re.search("^OK", checker_verdict(path, assignment), re.MULTILINE) is not None
        assert accepted == network.is_solution(assignment)
