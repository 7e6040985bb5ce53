import csv
import hashlib
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace

import pytest

from sacgui.engine.catalogue.options import Options
from sacgui.engine.running.runner import enforce, solve
from sacgui.experiments.generators import generate
from sacgui.formats.files import loads, save
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.network import Network
from sacgui.model.parsing import parse_domain
from sacgui.reports.content import ReportPage
from sacgui.reports.document import REPORT_FORMATS
from sacgui.reports.pdf import to_pdf
from sacgui.reports.run_report import write_run_report
from sacgui.reports.tables import Column, ReportTable
from sacgui.version import __version__
from tests.reports.pages import HOSTILE, read_page, table_after


@pytest.fixture(scope="module")
def result():
    network = replace(generate("golomb", {"length": 13, "marks": 5}), name=HOSTILE, note=HOSTILE)
    return enforce(network, "sac3", Options(heuristic="fifo"))


def removed_pairs(result):
    variables = result.original.variables
    return {(v.name, a) for v in variables for a in v.domain if a not in result.domains[v.name]}


def test_the_page_has_the_facts_and_every_removed_value(result, tmp_path):
    write_run_report(result, tmp_path / "r.html")
    save(replace(result.original, positions={}), tmp_path / "n.xml")
    root = read_page(tmp_path / "r.html")
    network, run = dict(table_after(root, "Network")), dict(table_after(root, "Run"))
    assert network["Name"] == network["Note"] == HOSTILE
    assert (
        network["Checksum (SHA-256)"]
        == hashlib.sha256((tmp_path / "n.xml").read_bytes()).hexdigest()
    )
    assert "heuristic=fifo" in run["Options"]
    assert __version__ in run["Made with"]
    assert result.sentence() in root.text_content()
    beyond, by_ac = (table_after(root, f"Removed {how} AC")[1:] for how in ("beyond", "by"))
    assert sum(int(row[2]) for row in by_ac) == result.removed_by_ac
    rows = beyond + by_ac
    assert {(name, a) for name, _, _, text in rows for a in parse_domain(text)} == removed_pairs(
        result
    )


def test_the_page_does_not_suggest_a_solution_that_it_has_not_seen(tmp_path):
    write_run_report(enforce(generate("queens", {"size": 4}), "ac"), tmp_path / "r.html")
    text = read_page(tmp_path / "r.html").text_content()
    assert "No domain emptied" in text
    assert "may still have no solution" in text
    assert "consistent" not in text.lower()


def test_the_page_does_not_call_an_encoding_by_the_name_of_a_level(tmp_path):
    result = enforce(generate("queens", {"size": 4}), "up-k-ac")
    write_run_report(result, tmp_path / "r.html")
    assert dict(table_after(read_page(tmp_path / "r.html"), "Run"))["Encoding"] == "k-AC (k = 1)"
    assert result.to_json()["encoding"] == "1-AC"


def test_the_page_lists_removed_disjuncts(tmp_path):
    variables = '<variables><var id="x">0..2</var><var id="y">0..2</var></variables>'
    either = "<constraints><intension>or(gt(x,add(y,5)),lt(x,y))</intension></constraints>"
    network = loads(f'<instance format="XCSP3" type="CSP">{variables}{either}</instance>')
    write_run_report(enforce(network, "dc"), tmp_path / "r.html")
    (row,) = table_after(read_page(tmp_path / "r.html"), "Removed disjuncts")[1:]
    assert row[1] == "x > y + 5"


def test_the_table_lists_every_removal(result, tmp_path):
    write_run_report(result, tmp_path / "r.csv")
    rows = list(csv.DictReader((tmp_path / "r.csv").read_text().splitlines()))
    assert {(row["variable"], int(row["value"])) for row in rows} == removed_pairs(result)
    assert sum(row["cause"] == "Removed by AC" for row in rows) == result.removed_by_ac


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_the_pdf_has_real_text_and_its_charts(qapp, result, tmp_path):
    write_run_report(result, tmp_path / "r.pdf")
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "r.pdf", "-"], text=True)
    assert HOSTILE in text
    assert text.count("Removed beyond AC over time") == 1
    assert "Domains left" in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_a_long_pdf_keeps_each_heading_with_its_table(qapp, tmp_path):
    tables = [ReportTable(f"Part {n}", [Column("n", "Number")], [[n]] * n) for n in range(1, 30)]
    (tmp_path / "r.pdf").write_bytes(to_pdf(ReportPage("", "Long", "", [], tables)))
    text = subprocess.check_output(["pdftotext", "-layout", tmp_path / "r.pdf", "-"], text=True)
    pages = text.split("\f")
    assert len(pages) > 10
    for n in range(1, 30):
        assert any(re.search(rf"Part {n}\s+Number\s+{n}\n", page) for page in pages)


@pytest.mark.parametrize("suffix", REPORT_FORMATS)
def test_every_kind_of_outcome_has_a_report(qapp, tmp_path, suffix):
    outcomes = [
        enforce(Network()),
        enforce(generate("queens", {"size": 3})),
        enforce(generate("queens"), "sac1", Options(timeout=1e-9)),
        solve(generate("queens")),
    ]
    for number, outcome in enumerate(outcomes):
        write_run_report(outcome, tmp_path / f"{number}{suffix}")
    assert len({path.read_bytes() for path in tmp_path.iterdir()}) > 2


def test_only_pdf_and_png_load_qt_and_they_need_no_screen(tmp_path):
    script = """
import sys
from sacgui.engine.running.runner import enforce
from sacgui.experiments.generators import generate
from sacgui.reports.run_report import write_run_report
result = enforce(generate("queens"))
for suffix in "html", "svg", "csv", "pdf", "png":
    write_run_report(result, f"{sys.argv[1]}/r.{suffix}")
    print("PySide6" in sys.modules)
"""
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    loaded = subprocess.check_output([sys.executable, "-c", script, tmp_path], env=bare, text=True)
    assert loaded.split() == ["False"] * 3 + ["True"] * 2
    assert (tmp_path / "r.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(("name", "message"), [("r.doc", "must end in"), ("no/r.html", "folder")])
def test_an_unusable_name_is_refused(result, tmp_path, name, message):
    with pytest.raises(InputError, match=message):
        write_run_report(result, tmp_path / name)


def test_the_page_leads_with_the_picture_and_what_is_left(result, tmp_path):
    write_run_report(result, tmp_path / "r.html")
    root = read_page(tmp_path / "r.html")
    titles = [each.text for each in root.xpath("//h2 | //figure//title")]
    assert titles[:3] == ["What became of each value", "Removed beyond AC", "Domains left"]
    beyond = root.xpath("string(//dt[.='Beyond AC']/following-sibling::dd)")
    assert int(beyond) == result.removed - result.removed_by_ac > 0
    for name, left, declared, _ in table_after(root, "Domains left")[1:]:
        assert int(left) == len(result.domains[name])
        assert int(declared) == len(result.original.domain(name))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
def test_long_lists_are_folded_on_screen_and_cut_in_print(qapp, tmp_path):
    builder = NetworkBuilder()
    for name in builder.array("x", 300, range(5)):
        builder.require(f"{name} > 1")
    result = enforce(builder.build(), "ac")
    for suffix in ("html", "pdf"):
        write_run_report(result, tmp_path / f"r.{suffix}")
    folded = read_page(tmp_path / "r.html").xpath("//details[not(@open)]")
    assert [len(each.xpath(".//tr[td]")) for each in folded] == [300, 300]
    text = subprocess.check_output(["pdftotext", tmp_path / "r.pdf", "-"], text=True)
    assert text.count("\f") <= 3
    assert "25 of 300 rows" in text and "as CSV lists every removed value" in text
