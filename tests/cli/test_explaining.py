import json

import pytest

from sacgui.cli.main import main
from sacgui.resources import resource


@pytest.fixture
def run(capsys):
    def run(command, name, *words):
        assert main([command, str(resource("examples", f"{name}.xml")), *words]) == 0
        text = capsys.readouterr().out
        return json.loads(text) if "--json" in words else text

    return run


def test_explain_keeps_the_log_beside_the_reason(run):
    answer = run("explain", "first-steps", "x=2", "--json")
    assert answer["steps"][0]["text"] == "Assume x = 2."
    assert (answer["reason"]["constraints"], answer["reason"]["uses"]) == ([0, 1, 2], [])
    assert run("explain", "first-steps", "x=1", "--json")["reason"] is None


def test_hint(run):
    assert run("hint", "sudoku").startswith("1. (easy) Look at ")
    steps = run("hint", "first-steps", "--all", "--json")["steps"]
    assert sum(len(step["removes"]) for step in steps) == 6


def test_smallest_and_repair(run, tmp_path):
    smallest = run("conflict", "timetable", "--smallest", "--json")
    assert (smallest["status"], smallest["smallest"]) == ("conflict", True)
    text = run("conflict", "timetable", "--repair", "-o", str(tmp_path / "rest.xml"))
    assert "No repair has fewer constraints." in text
    assert main(["solve", str(tmp_path / "rest.xml")]) == 0
