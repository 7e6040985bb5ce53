"""A model's data and included files enter its key and travel with it."""

import hashlib
import json
import pickle
import shutil
from importlib.util import find_spec

import pytest

from sacgui.cli.main import main
from sacgui.experiments.methods import Method
from sacgui.experiments.studies.instances import Folder
from sacgui.experiments.studies.plan_file import load_plan, save_plan
from sacgui.experiments.studies.study import Study
from sacgui.model.errors import InputError
from tests.experiments.tasks import small_plan

FILES = {
    "models/chain.mzn": 'include "../shared/order.mzn"; int: n; array[1..n] of var 1..9: x;',
    "models/rest.mzn": "",
    "shared/order.mzn": 'include "../models/rest.mzn"; constraint x[1] < x[2];',
    "models/data/n2.dzn": "n = 2;",
    "models/data/n10.dzn": "n = 10;",
}
PROGRAM = """from pycsp3 import *
from bounds import LOW

open({ran!r}, "a").close()
top, n = data
x = VarArray(size=n, dom=range(LOW, top + 1))
satisfy(AllDifferent(x))
"""


def plan_of(folder, **settings):
    return small_plan(instances=Folder(folder, **settings), methods=(Method("algorithm", "ac"),))


@pytest.fixture
def models(tmp_path):
    for name, text in FILES.items():
        (tmp_path / "mine" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "mine" / name).write_text(text)
    return tmp_path / "mine" / "models"


def keys(folder):
    study = Study(plan_of(folder, data="data/*.dzn"), folder.parent / "out")
    return {job.instance.name: job.key for job in study.jobs}


def test_data_and_includes_enter_the_key_and_their_place_does_not(models, tmp_path):
    before = keys(models)
    assert list(before) == ["chain.mzn data/n2.dzn", "chain.mzn data/n10.dzn"]
    assert keys(shutil.copytree(models.parent, tmp_path / "copy") / "models") == before
    (models / "data" / "n2.dzn").write_text("n = 3;")
    after = keys(models)
    assert [after[name] == before[name] for name in before] == [False, True]
    (models / "rest.mzn").write_text("constraint x[1] > 1;")
    assert not set(keys(models).values()) & set(after.values())


def test_a_file_with_no_inputs_keeps_the_identity_that_earlier_releases_gave_it(tmp_path):
    (tmp_path / "a.xml").write_text("<instance/>")
    (file,) = Folder(tmp_path, data="*.dzn").listed()
    assert file.identity() == ("a.xml", hashlib.sha256(b"<instance/>").hexdigest(), None)


@pytest.mark.skipif(not shutil.which("minizinc"), reason="MiniZinc is not installed")
def test_a_packed_model_needs_none_of_its_files(models):
    first, second = Folder(models, data="data/*.dzn").listed()
    packed = pickle.dumps(second.with_content())
    (models / "data" / "n2.dzn").write_text("n = 3;")
    with pytest.raises(InputError, match=r"data/n2\.dzn: the file changed during the study"):
        first.load()
    shutil.rmtree(models.parent)
    network = pickle.loads(packed).load()
    assert (len(network.variables), len(network.constraints)) == (10, 1)


def test_a_plan_keeps_its_data_and_refuses_a_pattern_that_finds_none(models, tmp_path):
    save_plan(plan := plan_of(models, data="data/*.dzn"), tmp_path / "plan.toml")
    assert load_plan(tmp_path / "plan.toml") == plan
    for pattern, message in [("*.json", "no data file matches"), ("/a/*", "from the model's")]:
        with pytest.raises(InputError, match=message):
            Study(plan_of(models, data=pattern), tmp_path / "out")


@pytest.mark.skipif(not find_spec("pycsp3"), reason="PyCSP3 is not installed")
def test_a_plan_alone_never_runs_a_program(tmp_path, capsys):
    (folder := tmp_path / "models").mkdir()
    (folder / "model.py").write_text(PROGRAM.format(ran=str(ran := tmp_path / "ran")))
    (folder / "bounds.py").write_text("LOW = 1")
    plan = plan_of(folder, parameters={"top": 5}, sweep="n", values=(3,))
    save_plan(plan, tmp_path / "plan.toml")
    command = ["experiment", str(tmp_path / "plan.toml"), "-o", str(tmp_path / "out"), "--jobs=1"]
    assert main(command) == 2 and "--run-models" in capsys.readouterr().err
    (study := Study(plan, tmp_path / "out")).run(jobs=1)
    assert "was not run" in study.records()[0].row.message and not ran.exists()

    assert main([*command, "--run-models"]) == 0 and ran.exists()
    row = json.loads((tmp_path / "out" / "results.jsonl").read_text().splitlines()[-1])
    assert (row["figures"]["variables"], row["figures"]["values"]) == (3, 15)
    ran.unlink()
    assert main(command) == 0 and not ran.exists()  # Its results are there, so nothing is run.
