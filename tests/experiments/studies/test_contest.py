"""Studies that optimise, and how their solvers are set against each other."""

from dataclasses import replace
from itertools import product

import pytest

import sacgui
from sacgui.engine.catalogue.options import Options
from sacgui.engine.runtime.solutions import Aim
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.contest import Score, contradictions, rank
from sacgui.experiments.studies.instances import Generator
from sacgui.experiments.studies.plan_file import load_plan, ready_plans, save_plan
from sacgui.experiments.studies.results import ResultsFile
from sacgui.experiments.studies.study import Study
from sacgui.reports.study_answers import answers_table, verdicts_table
from sacgui.reports.study_report import write_study_files
from tests.engine.search.goals import with_objective

READY = load_plan(ready_plans()["sac-in-search"])
PLUGIN = """
import sacgui

@sacgui.algorithm("once")
def once(p):
    return all(p.remove(p.live() - p.kept_by(x)) for x in p.variables())
"""


def test_the_ready_study_on_a_users_folder(tmp_path):
    with pytest.raises(sacgui.InputError, match="needs a folder of your own files"):
        Study(READY, tmp_path / "results")
    (folder := tmp_path / "models" / "more").mkdir(parents=True)
    queens = sacgui.generate("queens", {"size": 6})
    goal = with_objective(queens, "sum", False)
    sacgui.save(queens, folder.parent / "queens.xml")
    sacgui.save(goal, folder / "queens.xml")
    (folder / "faulty.xml").write_text("<instance")
    (tmp_path / "once.py").write_text(PLUGIN)
    sacgui.load_plugin(tmp_path / "once.py")
    own = Method("solver", "mac", Options(maintain="once"), "Mine", Aim.BEST)
    plan = replace(READY.with_folder(folder.parent), methods=(*READY.methods, own))
    study = Study(plan, tmp_path / "results")
    study.run(jobs=1)
    write_study_files(study)

    best = sacgui.solve(goal, optimise=True).objective
    resumed = Study(load_plan(study.directory / "plan-as-run.toml"), study.directory)
    assert resumed.complete and resumed.plan == plan
    assert {(row[0], *row[2:4]) for row in answers_table(resumed).rows} == {
        ("more/queens.xml", "optimum", best),
        ("queens.xml", "a solution", None),
    }
    assert all(row.maximised for _, row in resumed.records() if row.objective)
    page = (study.directory / "report.html").read_text("utf-8")
    assert page.count("Of 2 instances, it has the better answer on 0, the worse on 0") == 3

    (tmp_path / "once.py").write_text(PLUGIN + "# Edited\n")
    sacgui.load_plugin(tmp_path / "once.py")
    assert Study(plan, study.directory).done == 9


def with_rows(folder, outcomes):
    """Each outcome is, for No SAC and Adaptive SAC: status, objective, decisions and seconds."""
    instances = Generator("queens", seeds=len(outcomes))
    plan = replace(READY, instances=instances, methods=READY.methods[:2])
    (file := ResultsFile(folder)).open()
    flat = (each for pair in outcomes for each in pair)
    for job, (status, objective, nodes, seconds) in zip(
        Study(plan, folder).jobs, flat, strict=True
    ):
        figures = {"nodes": nodes, "cpu_seconds": seconds}
        file.append(replace(job.row(status), objective=objective, figures=figures))
    return Study(plan, folder)


SLOW, QUICK = ("satisfiable", [-5], 800, 4.0), ("satisfiable", [-5], 100, 2.0)
POOR, GOOD, NOTHING = ("timeout", [-3], 9, 30), ("timeout", [-5], 9, 30), ("timeout", [], 9, 30)


@pytest.mark.parametrize(
    ("outcomes", "verdict", "evidence"),
    [
        ([(NOTHING, POOR), (POOR, GOOD), (GOOD, SLOW)] * 2, "pays", "better answer on 6, the wo"),
        ([(GOOD, POOR)] * 6 + [(SLOW, QUICK)] * 9, "does not pay", "worse on 6, and the same on 9"),
        ([(SLOW, QUICK)] * 6, "pays", "0.125 times the decisions in 0.500 times the CPU time"),
        ([(GOOD, POOR)] + [(SLOW, QUICK)] * 6, "no clear difference", "faster on 6"),
        ([(POOR, GOOD)] * 5 + [(QUICK, SLOW)], "no clear difference", "slower on 1"),
    ],
)
def test_the_verdict_follows_the_results(tmp_path, outcomes, verdict, evidence):
    study = with_rows(tmp_path, outcomes)
    ((solvers, found, measured),) = verdicts_table(study).rows
    assert (solvers, found) == ("Adaptive SAC against No SAC", verdict)
    assert evidence in measured and not contradictions(study.records())


def test_a_proof_that_another_answer_refutes_is_reported(tmp_path):
    refuted, early = ("unsatisfiable", [], 1, 1), ("satisfiable", [-3], 1, 1)
    study = with_rows(tmp_path, [(refuted, POOR), (GOOD, SLOW), (GOOD, early)])
    assert contradictions(study.records()) == ["seed=0", "seed=2"]
    good, poor = (replace(study.records()[n].row, maximised=True) for n in (2, 1))
    assert rank(poor) > rank(good)


def test_the_sign_test_against_counting_every_split():
    for count in range(12):
        margins = [abs(sum(signs)) for signs in product((1, -1), repeat=count)]
        for better in range(count + 1):
            margin = 2 * better - count
            rare = sum(m >= abs(margin) for m in margins) / len(margins) < 0.05
            assert Score(better, count - better).lead == rare * (1 if margin > 0 else -1)


def test_only_a_solver_optimises_and_only_in_version_3(tmp_path):
    with pytest.raises(sacgui.InputError, match="takes a solver to optimise"):
        Method("algorithm", "sac", aim=Aim.BEST).check()
    save_plan(READY, path := tmp_path / "plan.toml")
    assert load_plan(path) == READY
    path.write_text(path.read_text("utf-8").replace("version = 3", "version = 2"), "utf-8")
    with pytest.raises(sacgui.InputError, match="needs version = 3"):
        load_plan(path)
