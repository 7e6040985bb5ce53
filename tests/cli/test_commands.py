import gzip
import json
import platform
import subprocess
import sys
from pathlib import Path

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.engine.runtime import memory
from sacgui.formats.compression import decompress
from tests.engine.networks import written


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    network = written({"x": "1..3", "y": "1..3", "z": "2..3"}, "x < y", "x < z", "y != z")
    sacgui.save(network, "small.xml")
    pairs = (f"x{i} != x{j}" for i in range(20) for j in range(i))
    sacgui.save(written({f"x{i}": "1..19" for i in range(20)}, *pairs), "pigeons.xml")

    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_run_prints_json_and_exports(run):
    status, out, err = run("run small.xml -a sac1 --json -o pruned.xml")
    result = json.loads(out)
    expected = {
        "algorithm": "sac1",
        "status": "consistent",
        "exact": True,
        "variables": 3,
        "values": 8,
        "removed_by_ac": 2,
        "removed": 3,
        "singleton_checks": 10,
        "domains": {"x": [1], "y": [2, 3], "z": [2, 3]},
        "notices": [],
    }
    assert (status, err, {key: result[key] for key in expected}) == (0, "", expected)
    assert list(result["seconds"]) == ["load", "prepare", "run"]
    assert min(result["seconds"].values()) > 0
    assert json.loads(run("info pruned.xml --json")[1])["values"] == 5


@pytest.mark.parametrize(
    ("line", "name", "content", "own"),
    [
        ("run small.xml", "net.pdf", "XCSP3", "net.XML.gz"),
        ("generate queens", "net.cnf.gz", "XCSP3", "net.v2"),
        ("conflict never.xml", "net.JSON", "XCSP3", "net"),
        ("encode small.xml", "net.xml", "DIMACS CNF", "net.cnf"),
    ],
)
def test_a_name_that_promises_another_format_gets_a_notice(run, line, name, content, own):
    sacgui.save(written({"x": "1..2"}, "x > 2"), "never.xml")
    status, _, err = run(f"{line} -o {name}")
    assert status == 0 and err.startswith(f"sacgui: {name} holds {content}, although its name")
    assert run(f"{line} -o {own}")[::2] == (0, "")
    assert decompress(Path(name).read_bytes()) == decompress(Path(own).read_bytes())


def test_the_api_warns_of_such_a_name(run):
    with pytest.warns(UserWarning, match="net.png holds XCSP3") as caught:
        sacgui.save(network := sacgui.load("small.xml"), "net.png")
    assert caught[0].filename == __file__
    assert sacgui.load("net.png").constraints == network.constraints


def test_a_cnf_is_compressed_if_its_name_says_so(run):
    assert run("encode small.xml -o a.cnf")[0] == run("encode small.xml -o a.cnf.gz")[0] == 0
    assert gzip.decompress(Path("a.cnf.gz").read_bytes()) == Path("a.cnf").read_bytes()


def test_plain_output(run):
    assert run("run small.xml")[1].startswith("SAC removed 3 of 8 values (2 by AC) with ")
    assert run("solve small.xml --ordering lexical")[1].endswith("x = 1\ny = 2\nz = 3\n")
    assert "3 intension" in run("info small.xml")[1]
    assert "Suppose that x is 2." in run("explain small.xml x=2")[1]
    assert "Assume x = 2." in run("explain small.xml x=2 --log")[1]
    assert "  sac3-sds " in run("algorithms")[1]


def test_json_of_the_other_commands(run):
    solved = json.loads(run("solve small.xml --all --json")[1])
    assert (solved["status"], solved["solutions"]) == ("satisfiable", 2)
    why = json.loads(run("explain small.xml y=1 --json")[1])
    assert (why["removed"], why["cause"], why["steps"][0]["values"]) == (True, "ac", [1])
    names = [entry["name"] for entry in json.loads(run("algorithms --json")[1])]
    assert names == [*sacgui.ALGORITHMS, *sacgui.SOLVERS, *sacgui.ENCODINGS]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("run absent.xml", "absent.xml"),
        ("run", "FILE"),
        ("prune small.xml", "'prune' is not a command"),
        ("run small.xml -a nothing", "no algorithm named 'nothing'"),
        ("run small.xml --threads many", "--threads"),
        ("run small.xml -a sac --ac ac3", "does not take --ac"),
        ("run small.xml -o absent/out.xml", "does not exist"),
        (f"run small.xml -o {'long' * 99}.xml", "too long"),
        ("run small.xml --proof folder/", "give a file's name"),
        ("run small.xml -o same.cnf --proof same", "two outputs"),
        ("run small.xml -a bisac --proof never", "no proof for bisac"),
        ("solve small.xml -a sac", "no solver named 'sac'"),
        ("explain small.xml x", "such as x=3"),
        ("explain small.xml w=1", "no variable named w"),
        ("explain small.xml x=9", "9 is not in the domain of x"),
    ],
)
def test_bad_input_gets_one_message(run, line, message):
    status, out, err = run(line)
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert message in err


def test_limits_give_status_3(run, monkeypatch):
    status, out, err = run("solve pigeons.xml --timeout 0.05 --json")
    assert (status, json.loads(out)["status"]) == (3, "stopped")
    assert "-a auto" in err
    monkeypatch.setattr(memory, "fits", lambda needed: needed < 500_000)
    status, _, err = run("run pigeons.xml -a sac-opt")
    assert (status, "SAC-SDS" in err) == (3, True)


def test_a_run_imports_nothing_that_it_does_not_use(run):
    script = "import sys, sacgui.cli.main as m; m.main(['run', 'small.xml']); print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    unused = "model.slips formats.xcsp2 formats.aispace formats.xcsp3.writer engine.plugins reports"
    assert "sacgui.formats.xcsp3" in loaded
    assert loaded & {f"sacgui.{name}" for name in unused.split()} == set()
    if (sys.platform, platform.machine()) == ("linux", "x86_64"):
        assert loaded.isdisjoint({"llvmlite.binding", "hashlib", "tempfile"})


def test_a_file_that_a_plugin_leaves_open_is_written(run):
    lines = ["import sacgui", "log = open('log.txt', 'w')"]
    lines.append("sacgui.algorithm('mine')(lambda p: bool(log.write('ran')))")
    Path("mine.py").write_text("\n".join(lines))
    words = ["run", "small.xml", "-a", "mine", "--plugin", "mine.py"]
    subprocess.check_output([sys.executable, "-m", "sacgui", *words])
    assert Path("log.txt").read_text() == "ran"


def test_the_api_loads_neither_qt_nor_numba(run):
    script = (
        "import sys, sacgui; sacgui.enforce(sacgui.load('small.xml'))\n"
        "[getattr(sacgui, name) for name in sacgui.__all__]\n"
        "print(sorted({'PySide6', 'numba'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "[]\n"


@pytest.mark.parametrize("option", ["--maintain", "-a auto --preprocess"])
def test_solve_takes_a_plugin(run, option):
    lines = ["import sacgui", "sacgui.algorithm('no-2')(lambda p: p.remove(('z', 2)))"]
    Path("mine.py").write_text("\n".join(lines))
    status, _, err = run(f"solve small.xml {option} no-2")
    assert (status, "cannot be 'no-2'. Choose from ac, " in err) == (2, True)
    status, out, _ = run(f"solve small.xml --plugin mine.py {option} no-2 --all --json")
    assert (status, json.loads(out)["solutions"]) == (0, 1)
