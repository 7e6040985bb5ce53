import subprocess
import sys
from collections import Counter
from dataclasses import replace

import pytest

from sacgui.engine.running.runner import enforce
from sacgui.engine.runtime.control import Control
from sacgui.experiments.generators import generate
from sacgui.experiments.methods import Method
from sacgui.experiments.provenance import checksum
from sacgui.experiments.studies import jobs
from sacgui.experiments.studies.instances import Folder, Generator
from sacgui.experiments.studies.plan import Limits
from sacgui.experiments.studies.plan_file import load_plan, ready_plans, save_plan
from sacgui.experiments.studies.results import ResultsFile
from sacgui.experiments.studies.results_folder import LOCK_FILE
from sacgui.experiments.studies.study import Study
from sacgui.formats.examples import starting_points
from sacgui.formats.files import atomic_write, save
from sacgui.model.errors import InputError
from tests.experiments.tasks import SMALL, Fatal, small_plan


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    study = Study(small_plan(), tmp_path_factory.mktemp("study"))
    study.run(jobs=2)
    return study


@pytest.fixture
def lines(finished):
    return (finished.directory / "results.jsonl").read_bytes().splitlines(keepends=True)


def test_rows_hold_what_a_direct_run_gives(finished):
    assert finished.done == 8
    for job, row in finished.records():
        network = generate("random", {**SMALL, "tightness": job.instance.x}, job.instance.seed)
        result = enforce(network, job.method.name)
        assert (row.status, row.checksum) == (result.status, checksum(network))
        assert row.figures["removed"] == result.removed
        assert row.figures["singleton_checks"] == result.singleton_checks
    assert load_plan(finished.directory / "plan-as-run.toml") == finished.plan


def test_a_study_cut_off_in_mid_line_runs_only_what_is_missing(lines, tmp_path):
    (tmp_path / "results.jsonl").write_bytes(b"".join(lines[:4]) + lines[4][:30])
    study = Study(small_plan(), tmp_path)
    assert study.resumed == 3
    study.run(jobs=1)
    after = (tmp_path / "results.jsonl").read_bytes().splitlines(keepends=True)
    assert after[:4] == lines[:4]
    assert len(after) == 9
    assert Study(small_plan(), tmp_path).complete


def test_stop_keeps_the_rows_so_far(tmp_path, monkeypatch):
    control, append = Control(), ResultsFile.append
    monkeypatch.setattr(ResultsFile, "append", lambda *a: (append(*a), control.stop()))
    Study(small_plan(), tmp_path).run(control, jobs=1)
    assert Study(small_plan(), tmp_path).done == 1


@pytest.mark.parametrize(
    ("change", "kept"),
    [
        ({"title": "Other", "methods": (Method("algorithm", "ac", label="Mine"),)}, 4),
        ({"instances": Generator("random", SMALL, "tightness", (0.5, 0.6), seeds=3)}, 4),
        ({"instances": Generator("random", {**SMALL, "values": 6}, "tightness", (0.5,))}, 0),
        ({"limits": Limits(120, 2000)}, 8),
        ({"limits": Limits(1, 2000)}, 0),
    ],
)
def test_a_changed_plan_keeps_only_the_rows_that_still_answer_it(finished, change, kept):
    assert Study(small_plan(**change), finished.directory).done == kept


@pytest.mark.parametrize(
    ("position", "line", "message"),
    [
        (0, b'{"sacgui_results": 2}\n', "version 2"),
        (0, b"my notes\n", "not a file of sacgui results"),
        (2, b'{"key": 1}\n', "line 3: this row is damaged"),
    ],
)
def test_foreign_results_are_refused(lines, tmp_path, position, line, message):
    lines[position] = line
    (tmp_path / "results.jsonl").write_bytes(b"".join(lines))
    with pytest.raises(InputError, match=message):
        Study(small_plan(), tmp_path)


def test_a_crash_a_timeout_and_a_bad_file_are_rows(tmp_path):
    files = tmp_path / "files"
    files.mkdir()
    pigeons = {"variables": 60, "values": 20, "density": 0.5, "tightness": 0.2}
    save(generate("queens", {"size": 4}), files / "n2-fatal.xml")
    save(generate("random", pigeons), files / "n3-hard.xml.gz")
    (files / "n9-bad.xml").write_text("<instance")
    save(generate("queens", {"size": 6}), files / "n10-easy.xml")
    plan = small_plan(
        instances=Folder(files), methods=(Method("encoding", "direct"),), limits=Limits(1)
    )
    study = Study(plan, tmp_path / "out")
    study.jobs[0] = replace(study.jobs[0], instance=Fatal("fatal", 0, "queens", (), 0))
    study.run(jobs=1)
    crashed, late, bad, easy = (row for _, row in study.records())
    assert (crashed.status, late.status, bad.status) == ("crashed", "timeout", "error")
    assert "total_seconds" in late.figures
    assert bad.message.startswith("n9-bad.xml, line 1")
    assert easy.status == "satisfiable"

    assert Study(plan, tmp_path / "out").done == 3
    assert Study(plan, tmp_path / "out", retry=True).done == 1
    assert Study(replace(plan, limits=Limits(2)), tmp_path / "out").done == 1
    save(generate("queens", {"size": 7}), files / "n10-easy.xml")
    assert Study(plan, tmp_path / "out", retry=True).done == 0


def test_a_packed_instance_needs_no_file(tmp_path):
    network = generate("queens", {"size": 5})
    save(network, tmp_path / "q.xml.lzma")
    packed = Folder(tmp_path).listed()[0].with_content()
    (tmp_path / "q.xml.lzma").unlink()
    assert checksum(packed.load()) == checksum(network)


def test_a_folder_of_graphs_takes_its_colours(tmp_path):
    (tmp_path / "edge.col").write_text("p edge 2 1\ne 1 2\n")
    assert Folder(tmp_path, colours=3).listed()[0].load().value_count == 6
    with pytest.raises(InputError, match="apart from the instances"):
        Study(small_plan(instances=Folder(tmp_path)), tmp_path)


def test_a_job_takes_one_thread_unless_told_otherwise():
    method = Method("algorithm", "sac")
    assert method.for_study(5).options.threads == 1
    assert (
        replace(method, options=replace(method.options, threads=3)).for_study(5).options.threads
        == 3
    )


def test_the_sparse_peak_is_near_the_papers_tightness():
    source = load_plan(ready_plans()["sparse-quick"]).instances
    checks = Counter()
    for instance in replace(source, values=(0.6, 0.66, 0.7, 0.72, 0.74, 0.78), seeds=3).listed():
        checks[instance.x] += enforce(instance.load(), "sac1").singleton_checks
    assert max(checks, key=checks.get) in (0.7, 0.72)


def test_a_second_study_is_kept_out_of_a_folder_in_use(lines, tmp_path):
    first, second = Study(small_plan(), tmp_path), Study(small_plan(title="Other"), tmp_path)
    with first.opened():
        with pytest.raises(InputError, match="another study is running in this folder"):
            second.run()
        assert load_plan(tmp_path / "plan-as-run.toml").title == "Small"
        (tmp_path / "results.jsonl").write_bytes(b"".join(lines))
    second.run()
    assert second.resumed == 8


def test_the_lock_holds_against_another_process_until_it_is_killed(tmp_path):
    hold = (
        "import locket, sys; lock = locket.lock_file(sys.argv[1]); lock.acquire(); print(); input()"
    )
    command = [sys.executable, "-u", "-c", hold, str(tmp_path / LOCK_FILE)]
    half_written, users = tmp_path / ".report.html.0a1b2c3d.tmp", tmp_path / ".notes.tmp"
    half_written.touch()
    users.touch()
    study = Study(small_plan(), tmp_path)
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as other:
        try:
            other.stdout.readline()
            with pytest.raises(InputError, match="another study"):
                study.run()
            assert half_written.exists()
        finally:
            other.kill()
    with study.opened():
        assert (half_written.exists(), users.exists()) == (False, True)


def test_the_file_that_a_write_leaves_when_killed_is_the_kind_that_is_cleared(tmp_path):
    with atomic_write(tmp_path / "report.html"):
        (draft,) = tmp_path.iterdir()
    draft.touch()
    with Study(small_plan(), tmp_path).opened():
        assert not draft.exists()


def test_a_parameter_of_the_users_own_model_is_swept(tmp_path):
    save(starting_points()[0].build(), tmp_path / "queens.xml")
    files = Folder(tmp_path, "*.xml")
    swept = replace(files, sweep="n", values=(3, 4))
    plan = small_plan(instances=swept, methods=(Method("solver", "mac"),))
    study = Study(plan, tmp_path / "results")
    study.run(jobs=1)
    assert [(job.instance.name, job.instance.x, row.status) for job, row in study.records()] == [
        ("queens.xml n=3", 3, "unsatisfiable"),
        ("queens.xml n=4", 4, "satisfiable"),
    ]
    fixed = replace(plan, instances=replace(files, parameters={"n": 4}))
    assert Study(fixed, tmp_path / "results").complete
    assert not Study(replace(plan, instances=files), tmp_path / "results").complete
    for wrong, cause in [
        (replace(swept, sweep="m"), "no parameter m: the model has n"),
        (replace(swept, values=(2.5,)), "whole numbers"),
        (replace(files, parameters={"n": [[1], [2, 3]]}), r"n\[1\] has 2"),
    ]:
        with pytest.raises(InputError, match=cause):
            Study(replace(plan, instances=wrong), tmp_path / "results")


def test_the_sat_solvers_own_time_is_recorded_and_sought_if_a_row_lacks_it(tmp_path):
    methods = (Method("encoding", "direct"), Method("solver", "mac"))
    plan = small_plan(instances=Generator("queens"), methods=methods)
    sat, mac = (jobs._execute(job, lambda *_: None) for job in Study(plan, tmp_path).jobs)
    assert sat.figures.pop("sat_cpu_seconds") >= 0
    assert "sat_cpu_seconds" not in mac.figures
    file = ResultsFile(tmp_path)
    file.open()
    for row in (sat, mac):
        file.append(row)
    assert Study(plan, tmp_path).complete
    plan = replace(plan, view=replace(plan.view, metric="sat_cpu_seconds"))
    assert [row for _, row in Study(plan, tmp_path).records()] == [mac]
    save_plan(plan, tmp_path / "plan.toml")
    assert (tmp_path / "plan.toml").read_text().startswith("version = 3")
