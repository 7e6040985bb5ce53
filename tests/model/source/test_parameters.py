"""One reader serves for typed text, cells pasted from a spreadsheet, and CSV files."""

import numpy as np
import pytest

from sacgui.model.errors import InputError
from sacgui.model.source.parameters import parameter_text, parameter_value, shaped_like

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
        ("job,time\n1,2", "found 'job'"),
        ("1.5", "found '1.5'"),
        ("1.000", "found '1.000'"),
        ("1,5;2,5", "not both"),
        ("1,000\t2", "no comma"),
        ('"1,000",2', "whole number"),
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
