import csv
from dataclasses import replace

import pytest

from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Generator
from sacgui.experiments.studies.plan import View
from sacgui.experiments.studies.results import ResultsFile
from sacgui.experiments.studies.study import Study
from sacgui.reports.charts import Point
from sacgui.reports.study_report import plan_notices, write_study_files
from sacgui.reports.study_views import study_chart, time_and_work_table
from tests.experiments.tasks import SMALL, small_plan
from tests.reports.pages import HOSTILE, read_page, table_after


@pytest.fixture
def study(tmp_path):
    """Five seeds at each of two tightnesses. The second has a timeout, a crash and a job to do."""
    plan = small_plan(
        title=HOSTILE,
        instances=Generator("random", SMALL, "tightness", (0.3, 0.5), seeds=5),
        methods=(Method("algorithm", "sac1", label="=A1"),),
    )
    file = ResultsFile(tmp_path)
    file.open()
    times = {0.3: [1, 2, 3, 4, 40], 0.5: [10, 20, 60, None]}
    for job in Study(plan, tmp_path).jobs[:-1]:
        seconds = times[job.instance.x][job.instance.seed]
        status = {60: "timeout", None: "crashed"}.get(seconds, "consistent")
        file.append(
            replace(job.row(status, HOSTILE), figures={"seconds": seconds} if seconds else {})
        )
    return Study(plan, tmp_path)


def test_averages_spreads_and_unfinished_jobs(study):
    (mean,) = study_chart(study, View(average="mean")).series
    (median,) = study_chart(study, View(average="median")).series
    assert mean.points == [Point(0.3, 10, (1, 40), False), Point(0.5, 30, (10, 60), True)]
    assert median.points == [Point(0.3, 3, (2, 4), False), Point(0.5, 20, (15, 40), True)]


def test_the_files_beside_the_results(study):
    write_study_files(study)
    root = read_page(study.directory / "report.html")
    assert root.findtext(".//h1") == HOSTILE
    assert "not complete" in root.text_content()
    assert table_after(root, "Run time (s), mean")[1:] == [["0.3", "10", "0"], ["0.5", "30*", "2"]]
    assert (study.directory / "summary.csv").read_text().splitlines()[2] == "0.5,30.0,2"
    assert table_after(root, "Jobs by outcome")[0][1] == "No domain emptied"
    assert "may still have no solution" in root.text_content()
    assert '"consistent"' in (study.directory / "jobs.csv").read_text()
    assert table_after(root, "Notices")[1][2] == HOSTILE
    assert [row[2:] for row in table_after(root, "Unfinished")[1:]] == [
        ["timeout", HOSTILE],
        ["crashed", HOSTILE],
    ]
    jobs = list(csv.DictReader((study.directory / "jobs.csv").read_text().splitlines()))
    assert len(jobs) == 9
    assert [jobs[2][key] for key in ("method", "seed", "swept_tightness", "seconds")] == [
        "'=A1",
        "1",
        "0.3",
        "2",
    ]


@pytest.mark.parametrize(("cpu_seconds", "warned"), [(39, False), (10, True)])
def test_the_report_says_when_the_machine_was_busy(study, cpu_seconds, warned):
    figures = {"total_seconds": 40, "cpu_seconds": cpu_seconds}
    ResultsFile(study.directory).append(replace(study.jobs[-1].row("consistent"), figures=figures))
    write_study_files(Study(study.plan, study.directory))
    assert ("only 25% of" in read_page(study.directory / "report.html").text_content()) == warned


def test_cpu_time_is_shown_and_the_layout_of_2010_has_time_above_checks(tmp_path):
    methods = (Method("algorithm", "sac1"), Method("algorithm", "sac3"))
    plan = small_plan(instances=Generator("queens", {}, "size", (4,)), methods=methods)
    file = ResultsFile(tmp_path)
    file.open()
    for job, (cpu, checks) in zip(Study(plan, tmp_path).jobs, ((1.5, 9), (2.5, 7)), strict=True):
        figures = {"seconds": 8, "cpu_seconds": cpu, "singleton_checks": checks}
        file.append(replace(job.row("consistent"), figures=figures))
    write_study_files(study := Study(plan, tmp_path))
    root = read_page(tmp_path / "report.html")
    assert table_after(root, "CPU time (s)")[1] == ["4", "1.50", "2.50"]
    assert [cell.text for cell in root.xpath("//td[contains(@style, 'bold')]")] == ["1.50"]
    table = time_and_work_table(study, plan.view)
    assert table.rows == [["4", "CPU (s)", 1.5, 2.5], ["", "checks", 9, 7]]
    assert table.best == {(0, 2), (1, 3)}
    assert "ac=bitwise, heuristic=lifo, threads=1" in (tmp_path / "jobs.csv").read_text()


def test_a_sweep_that_has_no_effect_is_pointed_out(tmp_path):
    instances = Generator("random", {"nogoods": 5}, "tightness", (0.3, 0.5))
    (notice,) = plan_notices(Study(small_plan(instances=instances), tmp_path))
    assert notice == "The plan varies tightness to no effect, because it also sets nogoods."
