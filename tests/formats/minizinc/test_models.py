"""Opening, solving and exporting for MiniZinc models, with the real compiler."""

import json
import os
from pathlib import Path

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.formats import files
from sacgui.formats.minizinc.settings import copies_without
from sacgui.formats.suffixes import data_apart
from sacgui.model.errors import InputError
from sacgui.model.titles import in_full
from tests.formats.minizinc.gecode import GECODE, minizinc, needs_minizinc, parsed

MODEL = """include "all_different.mzn"; include "parts/rules.mzn";
int: n; enum Colour = {red, green, blue};
array[1..n, 0..1] of var 1..n: q;
array[Colour] of var Colour: next; var bool: 'is big';
var int: total = sum(i in 1..n)(q[i, 0]);
constraint q[1, 0] = 2 /\\ next[red] > green;
constraint forall(j in 0..1)(all_different(q[.., j]));
constraint :: "apart" forall(i in 1..n)(
  q[i, 0] < q[i, 1] \\/ q[i, 1] = 1);
constraint 'is big' <-> total > 5;
output ["\\(q)"];
"""
RULES = "% Each colour has another next.\nconstraint forall(c in Colour)(next[c] != c);\n"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("parts").mkdir()
    texts = {"model.mzn": MODEL, "parts/rules.mzn": RULES, "3.dzn": "n = 3;", "2.json": '{"n": 2}'}
    for name, text in texts.items():
        Path(name).write_text(text)
    return tmp_path


@needs_minizinc
def test_a_model_keeps_its_names_and_lines_and_the_export_its_solutions(folder, capsys):
    before = set(folder.rglob("*"))
    network = sacgui.load("model.mzn", data="3.dzn")
    assert set(folder.rglob("*")) == before
    assert [(a.name, a.ranges) for a in network.arrays] == [
        ("q", (range(1, 4), range(2))),
        ("next", (range(1, 4),)),
    ]
    assert [v.name for v in network.variables if not v.introduced][-2:] == ["is big", "total"]
    notes = [variable.note for variable in network.variables if variable.introduced]
    assert "q[i, 0] < q[i, 1] (line 9, i = 2)" in notes
    said = {in_full(network, i): c for i, c in enumerate(network.constraints)}
    assert said["q[1][0] = 2"].line == 6 and list(network.domain("q[1][0]")) == [1, 2, 3]
    assert said["column 1: allDifferent(q[][1])"].line == 7
    assert {(c.line, c.group.note) for c in said.values() if c.note == "apart, i = 2"} == {
        (9, "apart")
    }
    assert network.constraints[-1].group.note.startswith("rules.mzn, line 2: forall(c in Colour)")
    assert "flattened network" in network.notices[0]

    every = (*GECODE, "-a", "--output-mode", "dzn", "model.mzn", "3.dzn")
    expected = minizinc(*every).split("----------")
    assert sacgui.solve(network, all_solutions=True).solutions == len(expected) - 1
    sacgui.save_minizinc(sacgui.enforce(network).network, "pruned.mzn")
    exported = Path("pruned.mzn").read_text()
    for text in ("q[1, 0] = 2", "q[2, 0] in {1, 3}", "array1d(next)[1] = 3", "'is big' = 1"):
        assert f"constraint {text};" in exported
    assert sorted(map(str.strip, minizinc(*every, "pruned.mzn").split("----------"))) == sorted(
        map(str.strip, expected)
    )


@needs_minizinc
def test_commands_take_data_and_set_overrides_it(folder, capsys):
    line = "run model.mzn --data 2.json --set n=4 -o pruned.mzn --json"
    assert main(line.split()) == 0
    assert json.loads(capsys.readouterr().out)["domains"]["q[4][0]"] == [1, 3, 4]
    assert "constraint q[4, 0] in {1, 3, 4};" in Path("pruned.mzn").read_text()
    assert main(["info", "model.mzn"]) == 2
    assert "model.mzn, line 2: n has no value. Give a data file" in capsys.readouterr().err


def test_set_blanks_out_only_the_value_that_it_replaces(tmp_path):
    texts = {
        'int: m = 1; int: n = max([3,\n4]); % n = 5;\nstring: s = "; n = 6";': (
            'int: m = 1; int: n          \n   ; % n = 5;\nstring: s = "; n = 6";'
        ),
        "n = 3; nn = 4; constraint n = let {int: k = 1; int: n = 2} in n;": (
            "       nn = 4; constraint n = let {int: k = 1; int: n = 2} in n;"
        ),
        "array[1..2] of int: n = [1, 2]": "array[1..2] of int: n         ",
    }
    for text, expected in texts.items():
        (tmp_path / "a.mzn").write_text(text)
        assert copies_without(["n"], [tmp_path / "a.mzn"], tmp_path)[0].read_text() == expected


@needs_minizinc
@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("constraint q[1, 1] > ;", r"rules.mzn, line 2: MiniZinc says: syntax error"),
        ('constraint assert(n > 5, "too few");', r"rules.mzn, line 2: MiniZinc says: .*too few"),
        ("array[1..2] of var set of 1..2: teams;", r"rules.mzn, line 2: teams is a set variable"),
        ("var int: free; constraint free > n;", r"rules.mzn, line 2: free has no upper bound"),
    ],
)
def test_an_error_has_its_file_and_line(folder, text, said):
    Path("parts/rules.mzn").write_text(f"\n{text}")
    with pytest.raises(InputError, match=said):
        sacgui.load("model.mzn", data="3.dzn")


@needs_minizinc
def test_a_model_that_reads_its_narrowed_bounds_is_compiled_again(folder):
    Path("lb.mzn").write_text('var 0..9: x; constraint x > 3; constraint assert(lb(x) = 4, "");')
    network = sacgui.load("lb.mzn")
    assert network.domain("x").bounds == (4, 9) and "smaller domains" in network.notices[0]


@needs_minizinc
def test_a_contradiction_that_the_compiler_finds_keeps_its_line(folder):
    Path("never.mzn").write_text("var 1..3: x;\nconstraint x > 7;")
    network = sacgui.load("never.mzn")
    assert sacgui.conflict(network).lines()[0].endswith("on line 2")
    assert "on line 2 of never.mzn that the model has no solution" in network.notices[0]


def test_data_files_go_with_one_model_only():
    model, other, data = map(Path, ("a.mzn", "b.xml", "c.dzn"))
    assert data_apart([data, model]) == ([model], [data])
    assert data_apart([model, other, data]) == ([model, other, data], [])


def test_explain_takes_a_cell_as_minizinc_writes_it(folder, capsys):
    array = "array [1..1] of var 1..2: p :: output_array([1..1, 3..3]);"
    Path("flat.fzn").write_text(f"{array} constraint int_lt(p[1], 2); solve satisfy;")
    assert main(["explain", "flat.fzn", "p[1, 3]=2"]) == 0
    assert capsys.readouterr().out.startswith("p[1][3] = 2 has no support")


@needs_minizinc
def test_a_cancelled_reading_ends_the_compiler(folder):
    def stop():
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        files.load("model.mzn", data="3.dzn", checkpoint=stop)


def test_without_minizinc_it_says_how_to_install_it(folder, monkeypatch, capsys):
    monkeypatch.delenv("SACGUI_MINIZINC", raising=False)
    monkeypatch.setattr("shutil.which", lambda *_, **__: None)
    for line in ("info model.mzn", "minizinc --install"):
        assert main(line.split()) == 2
        assert "apt install minizinc" in capsys.readouterr().err


def test_the_files_of_a_model_are_found_without_compiling(folder):
    Path("parts/rules.mzn").write_text('include "../model.mzn"; % include "../3.dzn";')
    assert files.inputs("model.mzn", "2.json") == [folder / "2.json", folder / "parts/rules.mzn"]


@pytest.mark.parametrize("name", ["model.mzn", "3.dzn", "flat.fzn", "flat.FZN.gz"])
def test_nothing_replaces_a_file_of_minizinc(folder, name, capsys):
    Path(name).write_text(text := "var 1..2: x;\nsolve satisfy;")
    network = sacgui.loads(text)
    for save in (sacgui.save, sacgui.save_minizinc):
        with pytest.raises(InputError, match="never replaces"):
            save(network, name)
    sacgui.save(network, "x.xml")
    assert main(["run", "x.xml", "-o", name]) == 2 and Path(name).read_text() == text


def test_an_export_replaces_an_earlier_one(folder):
    text = "array [1..2] of var 1..9: x :: output_array([0..1]);\nconstraint %s;\nsolve satisfy;"
    wanted = {
        "int_ne(x[2], 4)": "constraint array1d(x)[2] in (1..3) union (5..9);",
        "int_lt(x[1], 1)": "constraint false;",
    }
    for call, line in wanted.items():
        Path("flat.fzn").write_text(text % call)
        assert main(["run", "flat.fzn", "-o", "pruned.mzn"]) == 0
        assert Path("pruned.mzn").read_text().splitlines()[3:] == [line]


FLAT = """var 1..3: x; var bool: b :: output_var; var 1..2: hidden;
array [1..2] of var int: a :: output_array([0..0, 1..2]) = [x, 7];
array [1..0] of var int: none :: output_array([1..0]) = [];
constraint int_le_reif(x, 1, b); %s;"""


@pytest.mark.parametrize(
    ("solve", "flags", "count", "ending"),
    [
        ("solve satisfy", "-f -r 1", 1, "----------"),
        ("solve satisfy", "-a", 3, "=========="),
        ("solve satisfy", "-n 2 -p 2", 2, "----------"),
        ("solve satisfy", "-n 4 -t 600000", 3, "=========="),
        ("solve maximize x", "", 1, "=========="),
        ("solve minimize 3", "-i", 1, "=========="),
        ("constraint int_lt(3, x); solve satisfy", "-a", 0, "=====UNSATISFIABLE====="),
        ("solve satisfy", "-s -v", 1, "%%%mzn-stat-end"),
    ],
)
def test_the_solver_takes_the_standard_flags(tmp_path, capsys, solve, flags, count, ending):
    (flat := tmp_path / "flat.fzn").write_text(FLAT % solve)
    assert main(["minizinc", *flags.split(), str(flat)]) == 0
    printed = capsys.readouterr().out
    assert printed.splitlines()[-1] == ending
    assert len(set(parsed(printed))) == printed.count("----------") == count
    if "maximize" in solve:
        lines = ["b = false;", "a = array2d(0..0, 1..2, [3, 7]);", "none = array1d(1..0, []);"]
        assert printed.splitlines()[:3] == lines


@needs_minizinc
@pytest.mark.skipif(os.name == "nt", reason="MiniZinc does not find the user's folder by HOME")
def test_minizinc_runs_it_once_it_is_installed(folder, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", os.environ.get("XDG_CACHE_HOME", f"{Path.home()}/.cache"))
    monkeypatch.setenv("PYTHONPATH", str(Path(sacgui.__file__).parent.parent))
    monkeypatch.setenv("HOME", str(folder))
    assert main(["minizinc", "--install"]) == 0
    every = ("-a", "model.mzn", "3.dzn")
    ours, theirs = (minizinc(*solver, *every) for solver in (("--solver", "sacgui"), GECODE))
    assert sorted(ours.splitlines()) == sorted(theirs.splitlines()) and "==========" in ours
    assert main(["minizinc", "--uninstall"]) == 0
    assert not list(folder.glob(".minizinc/solvers/*"))
