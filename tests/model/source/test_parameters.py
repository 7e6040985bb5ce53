"""One reader serves for typed text, cells pasted from a spreadsheet, and CSV files."""

import numpy as np
import pytest

from sacgui.model.errors import InputError
from sacgui.model.source.parameters import (
    parameter_text,
    parameter_value,
    shaped_like,
    without_headings,
)

MATRIX = ((1, 2, 3), (4, 5, -6))


@pytest.mark.parametrize(
    ("given", "value"),
    [
        (" 8\n", 8),
        ("[8]", (8,)),
        ("[]", ()),
        ("3..3", (3,)),
        ("1, 2, 5 .. 7", (1, 2, 5, 6, 7)),
        ("1\r\n2\r\n3\r\n", (1, 2, 3)),
        ("1\t2\t3\t\n4\t5\t−6\t\n\n", MATRIX),
        ("1 2 3\n4 5 -6", MATRIX),
        ('\ufeff"1","2","3"\r\n4.0,5.00,-6\r\n,,\r\n', MATRIX),
        ("1;2;3\n4;5;-6", MATRIX),
        ("sep=;\n# Two rows, as measured\n1;2;3\n4;5;-6", MATRIX),
        ("1.000000000000000000e+00 2.000000 3E+00\n4 5 -0.6e1", MATRIX),
        ("1 300\n2 400", ((1, 300), (2, 400))),
        ("[[1, 2, 3],\n\t[4, 5, -6]]", MATRIX),
        ("(1, 2, 3), (4, 5, -6)", MATRIX),
        ("(1, 2, 3)\n(4, 5, -6)", MATRIX),
        (np.array(MATRIX), MATRIX),
        ([range(2), (True, np.int8(3))], ((0, 1), (1, 3))),
    ],
)
def test_values_and_the_way_back_to_text(given, value):
    assert repr(parameter_value("d", given)) == repr(value)
    for lines in (False, True):
        assert parameter_value("d", parameter_text(value, lines=lines)) == value


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("1 2 3\n4 5", r"d\[0\] has 3 items, but d\[1\] has 2"),
        ("[[1, 2], 3]", r"d\[1\] is not a list"),
        ("1\t\t3\n4\t5", "a cell on line 1 is empty"),
        ("1,2\n,3,4", "a cell on line 2 is empty"),
        ("job,time\n1,2", "found 'job' on line 1: leave out the headings"),
        ("#DIV/0!,2\n3,4", r"found '#DIV/0!' on line 1 \("),
        ("1,2\n3,2.5e0", "on line 2"),
        ("1,000", "write 1000 if"),
        ("1\u00a0300\n2\u00a0400", "write 1300 if"),
        ("1 300;2\n1 400;3", "write 1300 if"),
        ("1.5", "found '1.5'"),
        ("1.000", "found '1.000'"),
        ("1,5;2,5", "not both"),
        ("1,000\t2", "no comma"),
        ('"1,000",2', "write 1000"),
        ("[1, 2", "expected ']'"),
        ("[1, 2)", "closes no bracket"),
        (" ", "type a number"),
        ("1..999999999999", "past the limit"),
        ("[" * 500, "past the limit"),
        (2.5, "whole number"),
        (None, "whole number"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises(InputError, match=cause):
        parameter_value("d", given)


def test_one_row_or_one_number_takes_the_form_that_the_parameter_had():
    assert shaped_like((1, 2), MATRIX) == ((1, 2),)
    assert shaped_like((1, 2), ((5,), (6,), (7,))) == ((1,), (2,))
    assert shaped_like(4, (1, 2)) == (4,)
    assert shaped_like((1, 2), 4) == (1, 2)


@pytest.mark.parametrize(
    "text",
    [
        "a,b,c\n1,2,3\n4,5,-6",
        "Durations\n\n\tM1\tM2\tM3\nJob 1\t1\t2\t3\nJob 2\t4\t5\t-6\n",
        '"Lyon, north",1,2,3\nNice,4,5,-6',
    ],
)
def test_headings_can_be_left_out(text):
    assert parameter_value("d", without_headings(text)) == MATRIX


@pytest.mark.parametrize("text", ["1,2\n3,4", "NaN,2\n3,4", "1,2\nNaN,4", "a,b\n1,n/a", "a,b", ""])
def test_a_bad_cell_is_no_heading(text):
    assert not without_headings(text)
