"""A PyCSP3 model is run in a process of its own, and only when the user asks."""

import json
import sys
from importlib.util import find_spec

import pytest

import sacgui
from sacgui.cli.main import main
from sacgui.engine.runtime.control import StoppedError
from sacgui.formats import files
from sacgui.model.errors import ConsentNeededError, InputError

pytestmark = pytest.mark.skipif(not find_spec("pycsp3"), reason="PyCSP3 is not installed")

CHAIN = """from pycsp3 import *

n, top = data
x = VarArray(size=n, dom=range(top + 1))
satisfy(
    # in order
    [x[i] < x[i + 1] for i in range(n - 1)]
)
if variant("fixed"):
    satisfy(x[0] == 1)
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "a, b=c").mkdir()
    (path := tmp_path / "a, b=c" / "chain.py").write_text(CHAIN)
    return path


def test_a_command_compiles_a_model_with_data_and_leaves_nothing_behind(model, capsys):
    model.write_text(CHAIN + "print('noise')\nminimize(x[1])\nsolve()\nsatisfy(x[0] == 9)\n")
    (data := model.with_name("small.json")).write_text('{"n": 3, "top": 9}')
    settings = ["--set", "top=4", "--set", "variant=fixed"]
    assert main(["run", str(model), "--data", str(data), *settings, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["domains"] == {"x[0]": [1], "x[1]": [2, 3], "x[2]": [3, 4]}
    assert "PyCSP3 compiled" in found["notices"][0]
    assert sorted(model.parent.iterdir()) == [model, data] and "pycsp3" not in sys.modules


def test_data_may_be_values_and_the_model_is_never_replaced(model):
    network = sacgui.load(model, data="[2,5]")
    assert (network.name, network.arrays[0].shape, network.value_count) == ("chain", (2,), 12)
    assert network.current_source.label(0) == "in order"
    with pytest.raises(InputError, match="never replaces"):
        sacgui.save(network, model)
    assert model.read_text() == CHAIN


def test_pycsp3s_warnings_become_notices(model):
    model.write_text("from pycsp3 import *\nx = Var(0, 1)\nsatisfy(x > 0)\nwarning('look out')")
    assert sacgui.load(model).notices[1:] == ("PyCSP3 warns: look out",)


def test_a_parser_reads_other_data(model):
    parser = "from pycsp3.problems.data.parsing import *\ndata['n'], data['t'] = numbers_in(line())"
    model.with_name("parser.py").write_text(parser)
    model.with_name("sizes.txt").write_text("4 6\n")
    data = [model.with_name("parser.py"), model.with_name("sizes.txt")]
    assert sacgui.load(model, data=data).value_count == 28


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CHAIN, r"chain.py, line 3: the model needs data"),
        ("from pycsp3 import *\nx = Var(0, 1)\nsatisfy(x > )", r"line 3: SyntaxError"),
        ("from pycsp3 import *\nx = Var(0, 1)\nimport part", r"part.py, line 2: ZeroDivisionError"),
        ("import pycsp3\n", "declares no variables"),
        ("import pycsp3, os\nos._exit(7)", "ended with status 7"),
        ("import pycsp3\ninput()", "line 2: EOFError"),
    ],
)
def test_a_failure_has_its_cause_and_line(model, text, message):
    model.write_text(text)
    model.with_name("part.py").write_text("\n1 / 0\n")
    with pytest.raises(InputError, match=message):
        sacgui.load(model)


def test_what_is_wrong_is_refused_before_anything_runs(model, monkeypatch):
    ran = "open('ran', 'w').close()\n"
    model.write_text(ran + CHAIN)
    model.with_name("plot.py").write_text(ran + "# import pycsp3\n")
    model.with_name("fixed.py").write_text(ran + "import pycsp3\n")
    model.with_name("bad.json").write_text('{\n"n": }')
    with pytest.raises(ConsentNeededError):
        files.load(model)
    for name, data, message in [
        ("plot.py", None, "not a constraint network"),
        ("fixed.py", "8", "never reads `data`"),
        ("chain.py", model.with_name("bad.json"), "bad.json, line 2: .* must be JSON"),
        ("chain.py", model.with_name("none.json"), "none.json: cannot read"),
    ]:
        with pytest.raises(InputError, match=message):
            sacgui.load(model.with_name(name), data=data)
    monkeypatch.setenv("SACGUI_PYTHON", "no-such-python")
    with pytest.raises(InputError, match="SACGUI_PYTHON is no-such-python"):
        sacgui.load(model)
    assert not model.with_name("ran").exists()


def test_stop_ends_a_model_that_never_would(model):
    def stop():
        raise StoppedError

    model.write_text("import pycsp3\nwhile True: pass")
    with pytest.raises(StoppedError):
        files.load(model, checkpoint=stop, run_code=True)


def test_the_files_that_a_model_reads_are_found_without_running_it(tmp_path):
    texts = {
        "model.py": "import os\nfrom kit.a import f\nopen('log.txt', 'w')\ncompile('model.xml')",
        "kit/__init__.py": "",
        "kit/a.py": "from pycsp3 import *\nfrom . import b\nimport model",
        "kit/b.py": "weights = open('tables/w.txt')",
        "tables/w.txt": "",
        **dict.fromkeys(("log.txt", "model.xml", "unused.py"), ""),
    }
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    assert files.inputs(tmp_path / "model.py") == [tmp_path / name for name in list(texts)[1:5]]


def test_xcsp3_under_a_python_name_is_still_xcsp3(tmp_path):
    builder = sacgui.NetworkBuilder(note="import pycsp3")
    builder.variable("x", "0..2")
    (tmp_path / "net.py").write_bytes(sacgui.dumps(builder.build()))
    assert files.load(tmp_path / "net.py").value_count == 3
