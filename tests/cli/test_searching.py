import json
from dataclasses import replace
from itertools import combinations
from pathlib import Path
from xml.etree import ElementTree

import pytest

import sacgui
from sacgui.cli import common
from sacgui.cli.main import main
from sacgui.resources import resource
from tests.engine.networks import written
from tests.engine.search.goals import with_objective


def all_different(names, size, *more):
    pairs = (f"{x} != {y}" for x, y in combinations(names, 2))
    return written(dict.fromkeys(names, range(size)), *more, *pairs)


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    sacgui.save(with_objective(all_different("abcd", 4), "sum", True), "cop.xml")
    clique = all_different("abc", 2, "a + b < 9")
    named = replace(clique.constraints[1], name="apart", note="Neighbours differ")
    constraints = (clique.constraints[0], named, *clique.constraints[2:])
    sacgui.save(replace(clique, constraints=constraints), "clique.xml")

    def run(line, status=0):
        assert main(line.split()) == status
        out, err = capsys.readouterr()
        return json.loads(out) if "--json" in line else out + err

    return run


def test_conflict(run):
    found = run("conflict clique.xml --json -o core.xml")
    assert (found["status"], found["constraints"], found["minimal"]) == (
        "conflict",
        [1, 2, 3],
        True,
    )
    assert run("solve core.xml --json")["status"] == "unsatisfiable"
    text = run("conflict clique.xml -a sac")
    assert (
        "make SAC fail" in text and "1: a != b (Neighbours differ), named apart, on line 9" in text
    )
    assert run("conflict clique.xml -a ac --json")["status"] == "consistent"
    assert run("conflict cop.xml --json -o none.xml")["status"] == "satisfiable"
    assert "none.xml was not written" in run("conflict cop.xml -o none.xml")
    assert not Path("none.xml").exists()
    assert 6 in run("conflict cop.xml --bound 0 --json")["constraints"]
    assert "no solver or algorithm named" in run("conflict cop.xml -a nothing", 2)


def test_a_conflict_stopped_before_any_proof(run):
    sacgui.save(all_different([f"x{i}" for i in range(20)], 19), "pigeons.xml")
    found = run("conflict pigeons.xml --timeout 0.05 --json", 3)
    assert (found["status"], found["constraints"], found["minimal"]) == ("stopped", [], False)


def test_optimising_and_bounding(run):
    best = run("solve cop.xml --optimize --json -o best.xml --tree tree.svg --report report.html")
    assert (best["status"], best["objective"], best["optimal"]) == ("satisfiable", 1, True)
    assert ElementTree.parse("best.xml").getroot().attrib == {"type": "optimum", "cost": "1"}
    assert "Search tree of MAC" in Path("tree.svg").read_text("utf-8")
    assert "Best value over time" in Path("report.html").read_text("utf-8")
    plain = run("solve cop.xml --json")
    assert "objective" not in plain and "is ignored" in plain["notices"][0]
    assert run("run cop.xml --bound 1 --json -o pruned.xml --proof proof")["removed"] == 12
    assert run("info pruned.xml --json")["constraints"] == 7
    assert "the total must be at most 1" in run("explain cop.xml c=3 --bound 1")
    assert "no solution has an objective of -5 or better" in run("solve cop.xml --bound -5")
    assert "no objective" in run("solve clique.xml --optimise", 2)


def test_solutions_are_written(run):
    run("solve cop.xml --all -o all.csv")
    assert len(set(Path("all.csv").read_text().splitlines())) == 1 + 24
    assert "was not written" in run("solve clique.xml -o none.csv")
    assert ".xml or .csv" in run("solve cop.xml -o all.txt", 2)


def test_solvers_are_compared(run):
    rows = run("compare cop.xml -a ac,fc,msac1 --all --no-memory --json --report both.html")
    assert [row.get("solutions") for row in rows] == [None, 24, 24]
    assert rows[1]["tree_size"] == 1 + rows[1]["nodes"] == 1 + 4 + 12 + 24 + 24
    assert "the optimum is 1" in run("compare cop.xml -a fc,mac --optimise --no-memory")
    assert "none is named" in run("compare cop.xml -a ac --all", 2)


@pytest.mark.parametrize("command", ["run", "solve", "solve --optimise"])
def test_the_profile(run, command):
    groups = run(f"{command} cop.xml --bound 2 --profile --json")["profile"]
    assert sorted(group["constraints"] for group in groups) == [[0, 1, 2, 3, 4, 5], [6]]
    assert groups[0]["work"] >= groups[1]["work"] > 0
    assert "The objective is 2 or better" in run(f"{command} cop.xml --bound 2 --profile")


@pytest.mark.parametrize("example", ["map-colouring", "sudoku"])
def test_streamed_domains_are_those_of_the_api(example, capsys, monkeypatch):
    monkeypatch.setattr(common, "_VALUES_AT_ONCE", 2)
    result = sacgui.enforce(sacgui.load(resource("examples", f"{example}.xml")), "ac")
    common.write_outcome_json(result)
    assert capsys.readouterr().out == json.dumps(result.to_json())
