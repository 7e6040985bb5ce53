"""What a release stored opens whole. tests/views/test_stored.py has the window's own files."""

import json
import shutil
import tomllib
from dataclasses import asdict

import pytest

import sacgui
from sacgui.experiments.chart_style import ChartStyle
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.experiments.studies.plan import StudyPlan
from sacgui.experiments.studies.plan_file import load_plan, save_plan
from sacgui.experiments.studies.study import Study
from sacgui.experiments.studies.verdicts import verdicts
from sacgui.model.notation import describe
from tests.stored.samples import PLAN_2, RELEASE, RULES_1, SWEEP, assert_is_the_lesson


def test_a_network_with_its_layout():
    network = sacgui.load(RELEASE / "network.xml")
    assert_is_the_lesson(network)
    assert_is_the_lesson(sacgui.loads(sacgui.dumps(network)))


@pytest.mark.parametrize("name", ["sweep.toml", "sweep-results/plan-as-run.toml"])
def test_a_plan_with_a_generator(name):
    assert load_plan(RELEASE / "study" / name) == SWEEP


def test_a_plan_with_a_folder():
    folder, methods = Folder(RELEASE / "study/graphs", "*.col", 2), (Method("algorithm", "sac1"),)
    expected = StudyPlan("Graphs", folder, methods, measure_memory=True)
    assert load_plan(RELEASE / "study/graphs.toml") == expected


@pytest.mark.parametrize(
    ("name", "statuses", "removed"),
    [
        ("graphs", ["inconsistent"], [6]),
        ("sweep", (["consistent"] * 3 + ["satisfiable"] * 3 + ["error"]) * 2, [1] * 3 + [12] * 3),
    ],
)
def test_results_answer_their_jobs_so_that_none_runs_again(name, statuses, removed, tmp_path):
    folder = shutil.copytree(RELEASE / "study", tmp_path / "study")
    study = Study(load_plan(folder / f"{name}.toml"), folder / f"{name}-results")
    rows = [record.row for record in study.records()]
    assert study.complete
    assert [row.status for row in rows] == statuses
    assert [row.figures["removed"] for row in rows if "removed" in row.figures] == removed
    _, *lines = (folder / f"{name}-results/results.jsonl").read_text().splitlines()
    for row, stored in zip(rows, map(json.loads, lines), strict=True):
        assert {key: asdict(row)[key] for key in stored} == stored


@pytest.mark.parametrize("name", ["plan", "grown"])
def test_plans_of_version_2_resume_and_survive_saving(name, tmp_path):
    plan = load_plan(PLAN_2 / f"{name}.toml")
    assert Study(plan, PLAN_2 / f"{name}-results").complete
    save_plan(plan, tmp_path / "copy.toml")
    assert load_plan(tmp_path / "copy.toml") == plan


def test_a_plan_that_needs_nothing_new_is_saved_as_version_1(tmp_path):
    save_plan(SWEEP, tmp_path / "copy.toml")
    stored = (RELEASE / "study/sweep.toml").read_text()
    assert tomllib.loads((tmp_path / "copy.toml").read_text()) == tomllib.loads(stored)


def test_generators_that_gained_a_parameter_keep_their_instances_keys():
    (instance,) = Generator("langford").listed()
    assert instance.identity() == ("langford", (("copies", 2), ("numbers", 4)), 0)
    assert "pairwise" not in dict(Generator("scheduling").listed()[0].parameters)


def test_a_plan_of_version_3_survives_saving(tmp_path):
    plan = load_plan(PLAN_2.with_name("plan-3") / "plan.toml")
    assert plan.view.style == ChartStyle("column", False, False, True, (11, 12), (10, 1000))
    assert (plan.view.hidden, plan.methods[1].options.backwards) == (("SAC1",), True)
    assert [(claim.factor, claim.peak) for claim in plan.claims] == [((1, 3), None), ((), 12)]
    assert plan.claims[1].cause == "A made-up cause."
    save_plan(plan, tmp_path / "copy.toml")
    assert load_plan(tmp_path / "copy.toml") == plan


def test_a_model_with_its_rules():
    network = sacgui.load(RULES_1 / "model.xml")
    assert len(network.source.rules) == 3 and "makes no constraint" in network.notices[-1]
    assert network.parameters == {"n": 4, "w": (3, 1, 4, 1, 5)}
    assert network.source.label(2) == "diagonal of 0 and 3"
    assert sacgui.dumps(network) == (RULES_1 / "model.xml").read_bytes()
    larger = sacgui.load(RULES_1 / "model.xml", parameters={"n": 5})
    assert [list(larger.domain(name)) for name in ("q[0]", "q[3]", "q[4]")] == [
        [1, 2],
        [0, 1, 2, 3, 4],
        [1, 2, 3, 4],
    ]
    assert [describe(c) for c in larger.constraints[1:3]] == [
        "q[0] < q[2]",
        "abs(q[0] - q[3]) != 3",
    ]
    assert len(larger.constraints) == 11 and larger.objectives[0].coeffs == (3, 1, 4, 1, 5)
    assert larger.positions["q[3]"] == (300.0, 0.0)


def test_a_plan_that_sweeps_a_parameter_of_a_model(tmp_path):
    plan = load_plan(RULES_1 / "plan.toml")
    assert plan.instances == Folder(RULES_1, "model.xml", None, {"w": [1] * 6}, "n", (4, 5, 6))
    save_plan(plan, tmp_path / "copy.toml")
    assert load_plan(tmp_path / "copy.toml") == plan
    assert tomllib.loads((tmp_path / "copy.toml").read_text())["version"] == 3


def test_results_of_a_plan_of_version_3_resume_and_are_judged():
    folder = PLAN_2.with_name("plan-3")
    study = Study(load_plan(folder / "plan.toml"), folder / "plan-results")
    assert study.complete
    assert [row.figures["singleton_checks"] for _, row in study.records()][:2] == [414, 304]
    assert [verdict.outcome for verdict in verdicts(study)] == ["agrees", "partly agrees"]


def test_results_with_objectives_resume():
    folder = PLAN_2.with_name("answers-1")
    study = Study(load_plan(folder / "plan.toml"), folder / "plan-results")
    assert [(row.objective, row.maximised) for _, row in study.records()] == [([9], True)] * 2
