"""Every front offers the declared options, and names them in its own way."""

import numpy as np
import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.engine.catalogue.registry import OPTIONS
from sacgui.experiments.studies.plan_file import load_plan
from sacgui.resources import resource

FILE = str(resource("examples", "first-steps.xml"))
PLAN = 'version = 1\n[instances]\ngenerator = "queens"\n[[methods]]\nalgorithm = "{}"\n{} = {!r}'


@pytest.mark.parametrize(
    ("algorithm", "name", "value", "flag"),
    [
        ("sac", "threads", 0, "--threads"),
        ("sac", "ac", "ac3", "--ac"),
        ("up-k-ac", "k", -1, "-k"),
        ("up-ij", "j", 0, "-j"),
        ("up-direct", "k", 2, "-k"),
    ],
)
def test_an_error_names_the_option_as_it_was_written(
    algorithm, name, value, flag, tmp_path, capsys
):
    with pytest.raises(sacgui.InputError, match=rf"the keyword {name}\b"):
        sacgui.enforce(sacgui.load(FILE), algorithm, **{name: value})
    (tmp_path / "plan.toml").write_text(PLAN.format(algorithm, name, value))
    with pytest.raises(sacgui.InputError, match=rf"the key {name}\b"):
        load_plan(tmp_path / "plan.toml")
    for command in (["run", FILE], ["explain", FILE, "x=1"], ["compare", FILE]):
        assert main([*command, "-a", algorithm, f"--{name}={value}"]) == 2
        assert f" {flag}" in capsys.readouterr().err


@pytest.mark.parametrize(
    "options", [{"threads": "2"}, {"threads": 1.5}, {"timeout": "soon"}, {"thresholds": 3}]
)
def test_a_keyword_of_the_wrong_type_is_refused(options):
    with pytest.raises(sacgui.InputError, match="must be"):
        sacgui.enforce(sacgui.load(FILE), "up-mixed", **options)


def test_numpy_numbers_and_lists_are_taken():
    options = {"threads": np.int64(1), "timeout": np.float32(60), "thresholds": [9]}
    assert sacgui.enforce(sacgui.load(FILE), "up-mixed", **options).removed == 3


def test_the_entries_take_exactly_the_declared_options():
    entries = [*sacgui.ALGORITHMS.values(), *sacgui.SOLVERS.values(), *sacgui.ENCODINGS.values()]
    assert {name for entry in entries for name in entry.options} == OPTIONS.keys()
