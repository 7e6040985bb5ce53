from dataclasses import replace

import pytest

import sacgui
from sacgui.model import globals as g
from sacgui.model.groups import Group
from tests.engine.networks import written

DOMAINS = {"x": "1..3", "y": "1..3"}


@pytest.mark.parametrize("algorithm", ["dc", "cc", "edc", "ecc"])
@pytest.mark.parametrize("expand", [False, True])
@pytest.mark.parametrize(
    "text", ["x = 1 or x = 2", "x < y or x + 1 < y", "x = 1 or y = 2", "x = 1 or x = 2 or x = 3"]
)
def test_dropping_disjuncts_is_exact_only_where_it_is_gac(algorithm, expand, text):
    network = written(DOMAINS, text)
    result = sacgui.enforce(network, algorithm, expand=expand)
    assert result.exact == (result.domains == sacgui.enforce(network, "ac").domains)
    assert [text in notice for notice in result.notices] == [True] * (not result.exact)


@pytest.mark.parametrize("name", [*sacgui.ALGORITHMS, *sacgui.SOLVERS])
def test_a_run_stopped_while_preparing_is_not_exact(name):
    run = sacgui.solve if name in sacgui.SOLVERS else sacgui.enforce
    network, control = written(DOMAINS, "x != y"), sacgui.Control()
    assert run(network, name).exact
    control.stop()
    result = run(network, name, control=control)
    assert (result.status, result.exact) == ("stopped", False)
    assert "stopped while preparing" in result.sentence()
    assert "stopped while preparing" in result.notices[0]


@pytest.mark.parametrize(
    ("run", "start"), [(sacgui.enforce, "Not exact"), (sacgui.solve, "Weaker pruning")]
)
def test_a_group_below_gac_gets_one_notice(run, start):
    network = written({f"x{i}": "0..6" for i in range(7)})
    circuit = g.Circuit(tuple(network.index), group=Group("group", note="tours"))
    notices = run(replace(network, constraints=(circuit,) * 4)).notices
    assert [notice for notice in notices if "below GAC" in notice] == [notices[0]]
    assert notices[0].startswith(f"{start}: 4 constraints (tours), such as ")
