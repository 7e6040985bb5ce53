import csv
import io
import json

import pytest

from sacgui.model.errors import InputError
from sacgui.reports.latex_text import escaped
from sacgui.reports.tables import (
    Column,
    ReportTable,
    text_column,
    to_csv,
    to_json,
    to_latex,
    write_table,
)
from sacgui.reports.text import figure


def table(*rows, key="name"):
    return ReportTable("T\n\\input{x}", (text_column(key, key), Column("n", "N")), rows)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", " =1", "\r=1"])
def test_no_cell_or_heading_is_a_live_formula(text):
    rows = list(csv.reader(io.StringIO(to_csv(table((text, -2), key=text)), newline="")))
    assert rows == [[f"'{text}", "n"], [f"'{text}", "-2"]]


def test_csv_and_json_keep_every_digit_and_character():
    data = table(('a,"b";é\nc', 0.1234567890123), ("d", 2**62), ("e", None))
    rows = list(csv.reader(io.StringIO(to_csv(data))))[1:]
    assert rows == [['a,"b";é\nc', "0.1234567890123"], ["d", str(2**62)], ["e", ""]]
    assert [tuple(row.values()) for row in json.loads(to_json(data))] == list(data.rows)


def test_latex_escapes_everything_that_it_would_obey():
    lines = to_latex(table(("[x]_1 & 5% \\input{a} $#~^<\n\n--", 1234.5))).splitlines()
    assert lines[0] == r"% T \textbackslash{}input\{x\}"
    assert "\n".join(lines[6:]).count(r"\input") == 0
    assert escaped("[x]_1 & 5% \\input{a} $#~^<\n\n--") == (
        r"{[}x{]}\_1 \& 5\% \textbackslash{}input\{a\} "
        r"\$\#\textasciitilde{}\textasciicircum{}\textless{} -{}-"
    )


def test_figures():
    numbers = (0, 12345678, 0.000012345, 1.5, 123.456, 0.99999)
    assert list(map(figure, numbers)) == ["0", "12,345,678", "0.0000123", "1.50", "123", "1.00"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"\.csv"):
        write_table(table(), tmp_path / "t.xls")
