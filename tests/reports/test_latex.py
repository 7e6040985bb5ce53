"""Run `SACGUI_LATEX=1 pytest tests/reports/test_latex.py` to compile the tables with pdfLaTeX."""

import os
import random
import subprocess

import pytest

import sacgui
from sacgui.reports.latex_text import escaped
from sacgui.reports.run_tables import removed_table
from sacgui.reports.tables import Column, ReportTable, lowest, text_column, to_latex
from sacgui.resources import resource

NAME = text_column("name", "Name")


def rows_of(table):
    return to_latex(table).split("\\midrule\n")[1].split("  \\bottomrule")[0].splitlines()


def test_decimals_are_aligned_and_the_best_is_bold():
    rows = [("a", 0.0123), ("b", 1.5), ("c", 1234), ("d", None)]
    table = ReportTable("Time (s)", (NAME, Column("t", "T")), rows, best={(0, 1)})
    assert rows_of(table) == [
        r"  a & {\fontseries{b}\selectfont 0.0123} \\",
        r"  b & 1.50\phantom{00} \\",
        r"  c & 1,234\phantom{.0000} \\",
        r"  d & -- \\",
    ]
    assert "Time (s). Bold marks the lowest" in to_latex(table)


def test_figures_that_read_alike_are_both_best_unless_all_do():
    assert lowest({(0, 0): 1.231, (0, 1): 1.232, (0, 2): 2}) == {(0, 0), (0, 1)}
    assert lowest({(0, 0): 1.231, (0, 1): 1.232}) == set()


def test_a_character_that_pdflatex_lacks_gets_a_stand_in():
    assert escaped("α ą é ß Жук x² 中") == r"$\alpha$ \c{a} \'{e} {\ss} Zhuk x2 (U+4E2D)"


def test_a_wide_and_long_table_is_split_and_loses_no_figure():
    columns = (NAME, *(Column(str(n), f"Method {n}", str) for n in range(12)))
    rows = [(f"r{row}", *(f"7{row:03}0{n:02}7" for n in range(12))) for row in range(120)]
    text = to_latex(ReportTable("T", columns, rows))
    assert text.count("\\begin{tabular}") == 6
    assert text.count("r77 &") == 2
    assert all(text.count(cell) == 1 for row in rows for cell in row[1:])


def _random_table(seed):
    chance = random.Random(seed)
    letters = [chr(n) for n in (*range(32, 0x530), *range(0x2010, 0x2270), 0x4E2D, 0x1F600)]
    alphabet = chance.choice([letters, letters[:95], "WM@ ", "abcdefgh_[]0123 "])

    def text(most):
        return "".join(chance.choices(alphabet, k=chance.randint(0, most)))

    kinds = [chance.random() < 0.3 for _ in range(chance.choice([2, 4, 7, 14]))]
    columns = [text_column("", text(30)) if is_text else Column("", text(30)) for is_text in kinds]
    longest = chance.choice([10, 40, 300])
    rows = [
        [text(longest) if is_text else 10 ** chance.uniform(-4, 8) for is_text in kinds]
        for _ in range(chance.choice([1, 8, 70]))
    ]
    best = {(n, len(kinds) - 1) for n in range(0, len(rows), 2) if not kinds[-1]}
    return ReportTable(text(80), columns, rows, text(300), best, chance.choice([1, 2]))


@pytest.mark.skipif(
    not os.environ.get("SACGUI_LATEX"), reason="set SACGUI_LATEX; it needs pdflatex"
)
def test_every_table_compiles_with_booktabs_alone_and_fits_the_page(tmp_path):
    sudoku = sacgui.enforce(sacgui.load(resource("examples", "sudoku.xml")), "sac")
    every_character = "".join(map(chr, range(0x3000)))
    tables = [removed_table(sudoku), ReportTable("", [NAME], [[every_character]])]
    tables += map(_random_table, range(40))
    for number, table in enumerate(tables):
        (tmp_path / f"t{number}.tex").write_text(to_latex(table), "ascii")
    inputs = "".join(rf"\input{{t{number}}}" + "\n" for number in range(len(tables)))
    preamble = r"\documentclass[a4paper]{article}\usepackage{booktabs}\begin{document}"
    (tmp_path / "paper.tex").write_text(preamble + inputs + r"\end{document}")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "paper.tex"]
    subprocess.run(command, cwd=tmp_path, check=True, stdout=subprocess.DEVNULL)
    log = (tmp_path / "paper.log").read_text("latin-1").splitlines()
    assert [line for line in log if line.startswith(("Overfull", "Missing character"))] == []


def test_the_six_methods_of_the_2010_paper_fit_side_by_side():
    methods = ["SAC1", "SAC-SDS"]
    methods += (
        f"{name} {order}" for name in ("SAC3", "SAC3-SDS") for order in ("lifo", "dom/wdeg")
    )
    rows = [("queenAttacking-6", "CPU (s)", *[0.125] * 6), ("", "checks", *[22_164] * 6)]
    columns = (NAME, NAME, *(Column(method, method) for method in methods))
    table = ReportTable("T", columns, rows, naming_columns=2, rows_together=2)
    assert to_latex(table).count("\\begin{tabular}") == 1
