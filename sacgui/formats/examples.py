"""The teaching examples that ship with the product, and the starting points for a new model."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from sacgui.formats.markup import parse
from sacgui.model.network import Network
from sacgui.resources import resource

_TITLES = {
    "first-steps": "First steps",
    "map-colouring": "Map colouring",
    "queens": "Queens",
    "schedule": "A small schedule",
    "sudoku": "Sudoku",
    "timetable": "A timetable that clashes",
    "ruler": "The shortest ruler",
    "gap-ac-sac": "SAC beats AC",
    "gap-sac-1ac": "1-AC beats SAC",
    "gap-1ac-bisac": "BiSAC beats 1-AC",
    "gap-bisac-pc": "Strong PC beats BiSAC",
}


class Example(NamedTuple):
    """`hint` says what to try. It is the note of the network."""

    title: str
    hint: str
    path: Path


def examples() -> list[Example]:
    """The examples, easiest first."""
    paths = {title: resource("examples", f"{name}.xml") for name, title in _TITLES.items()}
    return [
        Example(title, parse(path.read_bytes()).get("note", ""), path)
        for title, path in paths.items()
    ]


class StartingPoint(NamedTuple):
    """A model of a few rules. An array is its name, sizes and domain; a rule its name and text."""

    title: str
    hint: str
    parameters: Mapping[str, Any]
    arrays: tuple[tuple[str, tuple[str, ...], str], ...]
    rules: tuple[tuple[str, str], ...]
    minimise: str = ""

    def build(self) -> Network:
        from sacgui.model.rules.builder import RuleBuilder  # The list of examples needs no rules.

        builder = RuleBuilder(self.title, self.hint)
        for name, value in self.parameters.items():
            builder.parameter(name, value)
        for name, sizes, domain in self.arrays:
            builder.array(name, sizes, domain)
        for name, text in self.rules:
            builder.require(text, note=name)
        if self.minimise:
            builder.minimise(self.minimise)
        return builder.build()


def starting_points() -> list[StartingPoint]:
    tasks = "for j in 0..n-1, t in 0..m-1 where machine[j][t] = k"
    return [
        StartingPoint(
            "n queens",
            "One queen in each row, and its value is its column. Change n for another board.",
            {"n": 8},
            (("q", ("n",), "0..n-1"),),
            (
                ("Columns differ", "allDifferent(q[])"),
                (
                    "diagonal of {i} and {j}",
                    "abs(q[i] - q[j]) != j - i for i in 0..n-1, j in i+1..n-1",
                ),
            ),
        ),
        StartingPoint(
            "Sudoku",
            "An empty grid with boxes of k by k cells. Type or paste the givens into it.",
            {"k": 3},
            (("x", ("k*k", "k*k"), "1..k*k"),),
            (
                ("row {i}", "allDifferent(x[i][]) for i in 0..k*k-1"),
                ("column {j}", "allDifferent(x[][j]) for j in 0..k*k-1"),
                (
                    "box {a}, {b}",
                    "allDifferent(x[k*a..k*a+k-1][k*b..k*b+k-1]) for a in 0..k-1, b in 0..k-1",
                ),
            ),
        ),
        StartingPoint(
            "Map colouring",
            "Neighbouring regions get different colours. Each row of borders is such a pair.",
            {"borders": [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, 4), (2, 5), (3, 4), (4, 5)]},
            (("colour", ("maximum(borders) + 1",), "red green blue"),),
            (("border of {a} and {b}", "colour[a] != colour[b] for (a, b) in borders"),),
        ),
        StartingPoint(
            "Job shop",
            "Each of n jobs is a row of m tasks, done in order. A task has a machine and a "
            "duration, and a machine does one task at a time. Optimise finds the earliest end.",
            {
                "n": 3,
                "m": 3,
                "machine": [(0, 1, 2), (0, 2, 1), (1, 2, 0)],
                "duration": [(3, 2, 2), (2, 1, 4), (4, 3, 1)],
            },
            (("start", ("n", "m"), "0..sum(duration)"),),
            (
                (
                    "job {j}, task {t}",
                    "start[j][t-1] + duration[j][t-1] <= start[j][t] for j in 0..n-1, t in 1..m-1",
                ),
                (
                    "machine {k}",
                    f"noOverlap([start[j][t] {tasks}], [duration[j][t] {tasks}]) for k in 0..m-1",
                ),
            ),
            "maximum(start[j][m-1] + duration[j][m-1] for j in 0..n-1)",
        ),
    ]
