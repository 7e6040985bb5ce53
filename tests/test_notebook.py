"""What a notebook shows, the example notebook, and the window that a program opens."""

import json
import os
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import lxml.html
import pytest

import sacgui
from sacgui.model.network import Network

ROOT = Path(__file__).parent.parent
MARKUP = '<img src=x onerror="1">&amp;$a$'


def shown(thing):
    return lxml.html.fragment_fromstring(thing._repr_html_())


def marked_up():
    """A triangle with two colours, with markup wherever a user can write."""
    builder = sacgui.NetworkBuilder(MARKUP, MARKUP)
    names = [builder.variable(f"<b>{i}</b>", ["<i>", "<u>"]) for i in range(3)]
    for i in range(3):
        builder.all_different([names[i], names[i - 1]], name=f"{MARKUP}{i}")
    builder.notices.append(MARKUP)
    return builder.build()


def test_everything_has_a_picture_or_a_table_in_which_users_text_stays_text():
    network = marked_up()
    result = sacgui.enforce(network)
    explanation = sacgui.explain(result, "<b>0</b>", "<i>")
    for thing, text in [
        (network, MARKUP),
        (result, "<b>2</b>"),
        (explanation, "<b>1</b>"),
        (explanation.reason, "<u>"),
        (sacgui.conflict(network), MARKUP),
        (sacgui.compare(network, ["ac", "sac", "mac"]), "<b>0</b>"),
        (sacgui.hint(network), "<b>0</b>"),
        (sacgui.solve(network), "<b>0</b>"),
    ]:
        page = shown(thing)
        assert page.xpath(".//svg | .//table") and text in page.text_content()
        assert not page.xpath(".//img | .//script | .//b | .//i | .//u | .//*[@onerror]")
        assert "mathjax_ignore" in page.classes
        rules = page.find("style").text.split("}")[:-1]
        assert all(part.strip().startswith("div.sacgui") for r in rules for part in selectors(r))


def selectors(rule):
    return rule.partition("{")[0].split(",")


def test_an_empty_network_and_a_value_that_stays_are_shown():
    for thing in (Network(), sacgui.enforce(Network()), sacgui.solve(Network())):
        assert shown(thing).xpath(".//p")
    kept = sacgui.explain(sacgui.enforce(marked_up(), "ac"), "<b>0</b>", "<i>")
    assert kept.headline in shown(kept).text_content()


def test_a_large_network_is_cut_short_and_says_so():
    builder = sacgui.NetworkBuilder()
    builder.array("x", 3000, "0..9")
    builder.require("x[i] != x[i+1] for i in 0..2998")
    html = builder.build()._repr_html_()
    assert "first 200 of 2,999 rows" in html and "2,960 more variables" in html
    assert len(html) < 200_000


def test_compare_gives_each_result_and_refuses_what_is_wrong():
    results = sacgui.compare(marked_up(), ["ac", "sac1"], ac="ac3").results
    assert {name: r.status for name, r in results.items()} == {
        "ac": "consistent",
        "sac1": "inconsistent",
    }
    for algorithms, message in [("ac,sac", "must be a list"), (["acc"], "acc"), ([], "at least")]:
        with pytest.raises(sacgui.InputError, match=message):
            sacgui.compare(marked_up(), algorithms)


def test_show_says_why_there_is_no_window(monkeypatch, tmp_path):
    monkeypatch.setenv("QT_QPA_PLATFORM", "no-such-platform")
    monkeypatch.setenv("SACGUI_HOME", str(tmp_path))
    with pytest.raises(sacgui.SacguiError, match="the window did not open"):
        sacgui.show(marked_up())


_EXECUTE = """
import sys, nbclient, nbformat
notebook = nbformat.read(sys.argv[1], 4)
was_open = "print(window.is_open); window.close(); print(window.is_open, 'PySide6' in sys.modules)"
notebook.cells.append(nbformat.v4.new_code_cell("import sys; " + was_open))
nbclient.execute(notebook, timeout=170, startup_timeout=170)
nbformat.write(notebook, sys.argv[2])
"""


def test_the_example_notebook_runs_and_goes_on_beside_the_window(tmp_path):
    for module in ("cpmpy", "nbclient", "ipykernel"):
        if not find_spec(module):
            pytest.skip(f"{module} is not installed")
    # The user's own kernels and settings play no part.
    homes = ("SACGUI_HOME", "IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_CONFIG_DIR")
    environment = os.environ | dict.fromkeys(homes, str(tmp_path)) | {"PYTHONPATH": str(ROOT)}
    command = [sys.executable, "-c", _EXECUTE, ROOT / "docs" / "tour.ipynb", tmp_path / "out.ipynb"]
    ran = subprocess.run(command, env=environment, cwd=tmp_path, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stderr
    cells = json.loads((tmp_path / "out.ipynb").read_text("utf-8"))["cells"]
    outputs = [output for cell in cells for output in cell.get("outputs", ())]
    pages = ["".join(o["data"]["text/html"]) for o in outputs if "text/html" in o.get("data", ())]
    assert len(pages) == 7
    assert "Removed beyond AC" in pages[2] and "my guess" in pages[5]
    assert "".join("".join(o["text"]) for o in cells[-1]["outputs"]).split() == [
        "True",
        "False",
        "False",
    ]
