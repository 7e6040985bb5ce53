import shutil
import subprocess

import pytest

from sacgui.reports.column_widths import Need, parts
from sacgui.reports.content import ReportPage
from sacgui.reports.pdf import to_pdf
from sacgui.reports.tables import Column, ReportTable, text_column


def test_headings_wrap_before_a_name_is_broken():
    (widths,) = parts([Need(100, 100), Need(40, 200), Need(40, 60)], 1, 300)
    assert widths == {0: 100, 1: 140, 2: 60}


def test_each_part_of_a_wide_table_names_its_rows():
    found = parts([Need(100, 100)] * 6, 1, 300)
    assert [list(part) for part in found] == [[0, 1, 2], [0, 3, 4], [0, 5]]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler's pdftotext")
@pytest.mark.parametrize(("methods", "times"), [(5, 1), (7, 1), (14, 2)])
def test_a_wide_table_breaks_no_name_and_no_figure(qapp, tmp_path, methods, times):
    columns = [Column(str(n), f"SAC3-SDS dom/wdeg {n}") for n in range(methods)]
    row = ["queensKnights-20-5-mul", *range(1_234_500, 1_234_500 + methods)]
    table = ReportTable("Checks", [text_column("name", "Instance"), *columns], [row])
    (tmp_path / "r.pdf").write_bytes(to_pdf(ReportPage("", "Wide", "", [], [table])))
    text = subprocess.check_output(["pdftotext", "-raw", tmp_path / "r.pdf", "-"], text=True)
    words = text.split()
    assert words.count(row[0]) == words.count("Instance") == times
    assert all(words.count(f"{figure:,}") == 1 for figure in row[1:])
