"""The numpy paths against a plain reading of the same text."""

import random
import re

import pytest

from sacgui.formats.tuples import bar_separated_tuples, parenthesised_tuples
from sacgui.model.domains import MAX_INTEGER, STAR
from sacgui.model.errors import InputError

CELLS = ["0", "7", "-3", "007", "*", str(MAX_INTEGER), str(-MAX_INTEGER), "12"]
SLIPS = [*"(),|-* 1\n", "", "--", str(MAX_INTEGER + 1), str(STAR), "9" * 25]


def plainly(rows, arity):
    cells = [[cell.strip() for cell in row] for row in rows]
    for row in cells:
        if len(row) != arity or not all(re.fullmatch(r"\*|-?\d+", cell) for cell in row):
            return None
        if any(cell != "*" and abs(int(cell)) > MAX_INTEGER for cell in row):
            return None
    return [[STAR if cell == "*" else int(cell) for cell in row] for row in cells]


def plain_parenthesised(text, arity):
    if re.sub(r"\([^()]*\)", "", text).strip():
        return None
    return plainly([row.split(",") for row in re.findall(r"\(([^()]*)\)", text)], arity)


def plain_barred(text, arity):
    return plainly([row.split() for row in text.split("|") if row.strip()], arity)


@pytest.mark.parametrize(
    ("fast", "plain", "write"),
    [
        (parenthesised_tuples, plain_parenthesised, lambda row: f"({','.join(row)})"),
        (bar_separated_tuples, plain_barred, lambda row: " ".join(row) + "|"),
    ],
)
def test_same_tuples_or_same_refusal(fast, plain, write):
    rng = random.Random(1)
    refused = 0
    for _ in range(10_000):
        arity = rng.randint(1, 3)
        text = "".join(write(rng.choices(CELLS, k=arity)) for _ in range(rng.randint(0, 3)))
        for _ in range(rng.randint(0, 3)):
            at = rng.randint(0, len(text))
            text = text[:at] + rng.choice(SLIPS) + text[at + rng.randint(0, 2) :]
        try:
            found = fast(text, arity).tolist()
        except InputError:
            found = None
            refused += 1
        assert found == plain(text, arity), text
    assert 2000 < refused < 8000


def test_a_table_read_in_several_pieces():
    rows = [[i, -i] for i in range(60_000)]
    assert parenthesised_tuples("".join(f"({a},{b})" for a, b in rows), 2).tolist() == rows
    assert bar_separated_tuples("|".join(f"{a} {b}" for a, b in rows), 2).tolist() == rows
