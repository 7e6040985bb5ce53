import json

import pytest

from sacgui.cli.main import main
from sacgui.engine.running.runner import enforce
from sacgui.experiments.generators import generate
from sacgui.formats.files import save
from tests.reports.pages import read_page, table_after

RULER = generate("golomb", {"length": 13, "marks": 5})


@pytest.fixture
def compare(tmp_path):
    save(RULER, tmp_path / "ruler.xml")
    return lambda *words: main(["compare", str(tmp_path / "ruler.xml"), *map(str, words)])


def test_json_is_a_list_of_runs_with_their_memory(compare, capsys):
    assert compare("-a", "ac,sac3", "--heuristic", "fifo", "--json") == 0
    runs = json.loads(capsys.readouterr().out)
    assert [run["domains"] for run in runs] == [enforce(RULER, a).domains for a in ("ac", "sac")]
    assert all(run["memory_bytes"] > RULER.value_count for run in runs)


def test_the_text_and_the_report_say_how_the_levels_differ(compare, capsys, tmp_path):
    assert compare("-a", "sac1,ac,sac3", "--no-memory", "--report", tmp_path / "r.html") == 0
    ac, sac = (enforce(RULER, name).removed for name in ("ac", "sac"))
    heading = f"{sac - ac} values that SAC1 removes and AC keeps"
    out = capsys.readouterr().out
    assert f"SAC1 and SAC3 remove the same {sac} values." in out
    assert heading in out
    rows = table_after(read_page(tmp_path / "r.html"), heading)[1:]
    assert sum(int(number) for _, number, _ in rows) == sac - ac


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["-a", "ac,nope"], 2, "no algorithm named"),
        (["-a", "ac", "--report", "r.doc"], 2, "must end in"),
        (["-a", "pic,ac"], 2, "PIC could not run"),
        (["-a", "fc,mac", "--optimise"], 2, "sacgui: FC and MAC could not run: this network has"),
        (["-a", "fc,mac", "--levels", "levels.svg"], 2, "none is named"),
        (["-a", "bisac1", "--timeout", "0.0001"], 3, ""),
    ],
)
def test_exit_status(compare, capsys, words, status, message):
    assert compare("--no-memory", *words) == status
    assert message in capsys.readouterr().err
