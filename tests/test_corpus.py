"""The known answers of real instances."""

import json
import os
from pathlib import Path

import pytest

import sacgui
from sacgui.engine.kernel.dialect import is_checked
from tests.formats.test_corpus import read_as_its_answer_says

MAX_SOLUTIONS = 20_000


def entries(*folders, refusable=False):
    if not os.environ.get("SACGUI_CORPUS"):
        reason = "SACGUI_CORPUS does not name a folder of instances"
        return [pytest.param(None, None, marks=pytest.mark.skip(reason=reason))]
    corpus = Path(os.environ["SACGUI_CORPUS"])
    return [
        pytest.param(folder / name, answer, id=name)
        for folder in map(corpus.joinpath, folders)
        if (folder / "answers.json").exists()
        for name, answer in json.loads((folder / "answers.json").read_text()).items()
        if refusable or not answer.get("may_refuse")
    ]


def removed(result):
    assert result.exact
    return result.removed if result.status == "consistent" else result.status


def check_removals(network, answer):
    for key, merge in (("removed", False), ("removed_when_merged", True)):
        for level, expected in answer.get(key, {}).items():
            assert removed(sacgui.enforce(network, level, merge=merge)) == expected, level


def check_the_papers_figures(network, answer):
    result = sacgui.enforce(network, "sac1")
    assert result.singleton_checks == answer["sac1_checks"]
    assert (result.removed_by_ac, removed(result)) == tuple(
        map(answer["removed"].get, ["ac", "sac"])
    )
    assert sacgui.enforce(network, "sac3-sds").domains == result.domains


def check_the_solution_count(network, answer):
    counted = answer["solutions"] <= MAX_SOLUTIONS
    result = sacgui.solve(network, all_solutions=counted)
    assert result.solutions == (answer["solutions"] if counted else None)
    assert network.is_solution(result.solution) if answer["solutions"] else not result.solution


def check_that_the_known_solution_stays(network, answer):
    for result in (sacgui.enforce(network, "ac"), sacgui.enforce(network, timeout=1)):
        assert [x for x, a in answer["solution"].items() if a not in result.domains[x]] == []


CHECKS = {
    "removed": check_removals,
    "removed_when_merged": check_removals,
    "sac1_checks": check_the_papers_figures,
    "solutions": check_the_solution_count,
    "solution": check_that_the_known_solution_stays,
}


@pytest.mark.parametrize(("path", "answer"), entries(".", "../cases", refusable=True))
def test_known_answers(path, answer, tmp_path):
    network = read_as_its_answer_says(path, answer, tmp_path / "instance.xml")
    if not answer.get("may_refuse"):
        for check in dict.fromkeys(CHECKS[key] for key in CHECKS if key in answer):
            check(network, answer)


@pytest.mark.parametrize(("path", "answer"), entries("../models"))
def test_todays_models(path, answer):
    network = sacgui.load(path)
    sizes = {"variables": len(network.variables), "values": network.value_count}
    assert sizes == {key: answer.get(key, size) for key, size in sizes.items()}
    assert not any("truth value" in notice for notice in network.notices)
    for level in ("ac", "sac"):
        exactly, least = (answer.get(key, {}).get(level) for key in ("removed", "removed_at_least"))
        # The checked build is slower, so it leaves out the longer runs.
        quick = answer.get("ace", {}).get("seconds", 99) < 1
        if level == "sac" and ((exactly, least) == (None, None) or (is_checked() and not quick)):
            continue
        result = sacgui.enforce(network, level)
        if least is not None:
            assert result.removed >= least
        assert exactly is None or removed(result) == exactly
        alive = result.trace.alive()
        known = answer.get("solution", {}).items()
        assert [x for x, a in known if not alive[network.value_number(x, a)]] == []


def test_the_algorithms_differ_on_graph3_as_published(corpus):
    network = sacgui.load(corpus / "paper/graph3.xml")
    sac1, sds, sac3_sds = (sacgui.enforce(network, a) for a in ("sac1", "sac-sds", "sac3-sds"))
    assert sac1.domains == sds.domains == sac3_sds.domains
    assert 2 * sac3_sds.singleton_checks < sac1.singleton_checks > sds.singleton_checks


@pytest.mark.parametrize(
    ("name", "algorithm", "checks", "revisions"),
    [
        ("paper/primes-10-20-3-3.xml", "ac3", 2_178_631, 76),
        ("paper/primes-20-60-3-5.xml", "ac2001", 1_125_301, 177),
        ("xcsp21/zebra-extension.xml", "ac3", 1_448, 226),
    ],
)
def test_a_published_ac_algorithm_has_one_queue(corpus, name, algorithm, checks, revisions):
    """Sums and unary tables wait their turn among the arcs, as they did in the first release."""
    counters = sacgui.enforce(sacgui.load(corpus / name), algorithm).counters
    assert (counters.constraint_checks, counters.revisions) == (checks, revisions)


def test_mac_solves_scen11(corpus):
    network = sacgui.load(corpus / "paper/scen11.xml.bz2")
    assert network.is_solution(sacgui.solve(network).solution)
