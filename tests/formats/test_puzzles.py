"""Puzzles as text."""

import pytest

from sacgui.formats.puzzles import read_puzzle
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError

_ = None
FOUR = Domain(range(1, 5))


@pytest.mark.parametrize(
    "text",
    [
        "1..4" + "...." + "..3.4..1\n",
        "1004000000304001",
        "1..4 .... ..3. 4..1",
        "\ufeff# easy\r\n1..4\r\n....\r\n\r\n..3.\r\n4..1\r\n",
        "Grid 01\n1004\n0000\n0030\n4001",
        "[Puzzle]\n1xx4\nxxxx\nxx3x\n4xx1",
        "1--4\n----\n--3-\n4--1",
        "1.|.4\n..|..\n--+--\n..|3.\n4.|.1",
        "+-----+-----+\n| 1 . | . 4 |\n| . . | . . |\n+-----+-----+\n| . . | 3 . |\n| 4 . | . 1 |",
        "┌──┬──┐\n│1·│·4│\n│··│··│\n├──┼──┤\n│··│3·│\n│4·│·1│\n└──┴──┘",
        "1\t\t\t4\n\t\t\t\n\t\t3\t\n4\t\t\t1\n",
        "1,,,4\n,,,\n,,3,\n4,,,1",
        "1, 0, 0, 4,\n0, 0, 0, 0,\n0, 0, 3, 0,\n4, 0, 0, 1",
        "[[1, 0, 0, 4], [0, 0, 0, 0], [0, 0, 3, 0], [4, 0, 0, 1]]",
        "[| 1, _, _, 4\n | _, _, _, _\n | _, _, 3, _\n | 4, _, _, 1 |]",
    ],
)
def test_the_usual_forms_are_read(text):
    assert read_puzzle(text, (4, 4), FOUR) == [1, _, _, 4, _, _, _, _, _, _, 3, _, 4, _, _, 1]


def test_the_values_say_what_a_zero_and_a_letter_mean():
    assert read_puzzle("0.1", (1, 3), Domain([0, 1])) == [0, _, 1]
    assert read_puzzle("G0a", (1, 3), Domain(range(1, 17))) == [16, _, 10]
    assert read_puzzle("12\n-3\n-", (1, 3), Domain(range(-5, 20))) == [12, -3, _]
    assert read_puzzle("x . o", (1, 3), Domain(["x", "o"])) == ["x", _, "o"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (" \n", "there is no puzzle in this text"),
        ("1..4......3.4..", "has 15 cells, but the grid has 4 × 4 = 16"),
        ("1..4\n...\n..3..\n4..1", "line 2 of the puzzle has 3 cells, but a row has 4"),
        ("1..4\n....\n..3.", "has 3 × 4 cells, but the grid has 4 × 4"),
        ("1..4\n....\n..q.\n4..1", "line 3 of the puzzle has 'q'"),
        ("1" * 3_000_000, "too long"),
    ],
    ids=range(6),
)
def test_a_wrong_puzzle_is_refused_with_its_place(text, message):
    with pytest.raises(InputError, match=message):
        read_puzzle(text, (4, 4), FOUR)
