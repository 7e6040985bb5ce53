"""Each family's name and parameters. The dialog, the command line and plans all read this."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from sacgui.experiments.generators import chessboard, puzzles, randomised
from sacgui.model.builder import NetworkBuilder
from sacgui.model.errors import InputError
from sacgui.model.network import Network


class Parameter(NamedTuple):
    """`type` is int, float or bool. Both bounds are allowed."""

    name: str
    type: type[int] | type[float] | type[bool]
    default: float
    minimum: float
    maximum: float
    help: str
    unset: str = ""
    """If its default stands for no value at all, what applies then."""
    omitted_at_default: bool = False
    """Whether a job's key leaves out its default, so that results stored without it still apply."""
    replaces: str = ""
    """The parameter that has no effect once this one is set."""

    def checked(self, value: object) -> float:
        if self.type is bool:
            if value not in (True, False):
                raise InputError(f"{self.name} is true or false, not {value!r}")
            return bool(value)
        number = value.item() if isinstance(value, np.number) else value
        if (
            isinstance(number, bool)
            or not isinstance(number, int | float)
            or not self.minimum <= number <= self.maximum
            or self.type(number) != number
        ):
            kind = "a whole number" if self.type is int else "a number"
            bounds = f"from {self.minimum:,} to {self.maximum:,}"
            raise InputError(f"{self.name} must be {kind} {bounds}, not {value!r}")
        return self.type(number)


class Family(NamedTuple):
    """`build` takes a builder, a source of randomness if `seeded`, and the parameters by name."""

    name: str
    title: str
    summary: str
    parameters: tuple[Parameter, ...]
    build: Callable[..., None]
    seeded: bool = False
    implied: Callable[..., dict[str, float]] | None = None
    """From the parameters by name, the true figure for each one that has no effect."""

    def unused(self, values: Mapping[str, float]) -> dict[str, str]:
        """The parameters that have no effect, each with the one that is set in its place."""
        return {p.replaces: p.name for p in self.parameters if p.replaces and values.get(p.name)}

    def used(self, values: Mapping[str, float]) -> dict[str, float]:
        """The values that have an effect on the network."""
        unset = [p.name for p in self.parameters if p.unset and values.get(p.name) == p.default]
        return {k: v for k, v in values.items() if k not in (*unset, *self.unused(values))}


SEED = Parameter("seed", int, 0, 0, 2**32 - 1, "the same seed gives the same network")
_PAIRWISE = Parameter("pairwise", bool, False, False, True, "use x != y in place of allDifferent")


def _board(default: int, least: int, most: int) -> Parameter:
    return Parameter("size", int, default, least, most, "squares along a side of the board")


_FAMILIES = (
    Family(
        "random",
        "Random (Model B)",
        "A fixed number of tables on random scopes, each forbidding a fixed number of tuples.",
        (
            Parameter("variables", int, 20, 1, 100_000, "number of variables"),
            Parameter("values", int, 8, 1, 100_000, "size of each domain"),
            Parameter("arity", int, 2, 1, 20, "variables in each constraint"),
            Parameter("density", float, 0.3, 0, 1, "share of the possible scopes that is used"),
            Parameter("tightness", float, 0.45, 0, 1, "share of its tuples that a table forbids"),
            Parameter(
                "constraints",
                int,
                0,
                0,
                10**6,
                "number of tables",
                "by density",
                replaces="density",
            ),
            Parameter(
                "nogoods",
                int,
                0,
                0,
                10**7,
                "tuples forbidden by each",
                "by tightness",
                replaces="tightness",
            ),
        ),
        randomised.model_b,
        seeded=True,
        implied=randomised.model_b_figures,
    ),
    Family(
        "queens",
        "Queens",
        "One queen in each column of a board, no two attacking each other.",
        (_board(8, 1, 1000),),
        chessboard.queens,
    ),
    Family(
        "queens-knights",
        "Queens and knights",
        "Queens as above, and a cycle of knight's moves. An odd cycle has no solution.",
        (
            _board(10, 1, 500),
            Parameter("knights", int, 5, 2, 100, "knights in the cycle"),
            Parameter("apart", bool, True, False, True, "no knight shares a square with a queen"),
        ),
        chessboard.queens_knights,
    ),
    Family(
        "queen-attacking",
        "Queen attacking",
        "Number the squares along a knight's tour so that one queen attacks every prime.",
        (_board(6, 2, 35),),
        chessboard.queen_attacking,
    ),
    Family(
        "golomb",
        "Golomb ruler",
        "Marks on a ruler with all their distances different, stated with ternary constraints.",
        (
            Parameter("length", int, 34, 1, 10_000, "the farthest position of a mark"),
            Parameter("marks", int, 8, 2, 50, "number of marks"),
        ),
        puzzles.golomb,
    ),
    Family(
        "series",
        "All-interval series",
        "An order of the numbers in which the gaps between neighbours are all different.",
        (Parameter("size", int, 12, 2, 900, "length of the series"),),
        puzzles.series,
    ),
    Family(
        "langford",
        "Langford",
        "A row of numbers in which each n recurs after exactly n others.",
        (
            Parameter("copies", int, 2, 2, 10, "times that each number occurs"),
            Parameter("numbers", int, 4, 1, 100, "how many different numbers"),
            Parameter(
                "trimmed",
                bool,
                False,
                False,
                True,
                "leave out the positions that leave no room for the other copies",
                omitted_at_default=True,
            ),
        ),
        puzzles.langford,
    ),
    Family(
        "sudoku",
        "Sudoku",
        "Clues drawn from a random full grid, so there is a solution, and perhaps several.",
        (
            Parameter("box", int, 3, 2, 6, "cells along a side of a box: 3 gives a 9×9 grid"),
            Parameter("clues", float, 0.4, 0, 1, "share of the cells that is given"),
            _PAIRWISE,
        ),
        randomised.sudoku,
        seeded=True,
    ),
    Family(
        "scheduling",
        "Instruction scheduling",
        "One instruction per cycle, each waiting out the latencies of a random acyclic graph.",
        (
            Parameter("instructions", int, 20, 1, 2000, "number of instructions"),
            Parameter("dependencies", int, 40, 0, 500_000, "number of latency constraints"),
            Parameter("latency", int, 3, 1, 100, "the longest latency, in cycles"),
            Parameter("slack", int, 0, 0, 10_000, "cycles allowed beyond the lower bound"),
            _PAIRWISE._replace(omitted_at_default=True),
        ),
        randomised.scheduling,
        seeded=True,
    ),
)
FAMILIES = {family.name: family for family in _FAMILIES}


def stated(family: str, values: Mapping[str, float]) -> dict[str, float]:
    """The values of the parameters that identify a network of the family."""
    return {
        p.name: values[p.name]
        for p in FAMILIES[family].parameters
        if not p.omitted_at_default or values[p.name] != p.default
    }


def generate(family: str, parameters: Mapping[str, object] | None = None, seed: int = 0) -> Network:
    """A network of the family. Parameters that are left out take their defaults."""
    if family not in FAMILIES:
        raise InputError(f"there is no generator {family}; choose {', '.join(FAMILIES)}")
    chosen, given = FAMILIES[family], parameters or {}
    values = {p.name: p.checked(given.get(p.name, p.default)) for p in chosen.parameters}
    for unknown in sorted(given.keys() - values.keys()):
        raise InputError(f"{family} has no parameter {unknown}; it takes {', '.join(values)}")
    seed = int(SEED.checked(seed))
    # Unlike numpy's newer generators, this one gives the same numbers in every release.
    randomness = [np.random.RandomState(seed)] if chosen.seeded else []
    used = chosen.used(stated(family, values))
    numbers = [f"{value:.10g}" for value in used.values() if value and type(value) is not bool]
    numbers += [f"seed{seed}"] * chosen.seeded
    shown: dict[str, object] = {**used, **({"seed": seed} if chosen.seeded else {})}
    implied = chosen.implied(**values) if chosen.implied else {}
    for name, setter in chosen.unused(values).items():
        shown[setter] = f"{shown[setter]} ({name} {implied[name]:.2g})"
    settings = ", ".join(f"{name} {str(value).lower()}" for name, value in shown.items())
    builder = NetworkBuilder("-".join([family, *numbers]), f"{chosen.title}: {settings}.")
    chosen.build(builder, *randomness, **values)
    return builder.build()
