"""The families that depend on a seed."""

import math
from fractions import Fraction
from itertools import combinations

import numpy as np
from numpy.random import RandomState

from sacgui.experiments.generators.posting import post, post_pairwise_different
from sacgui.model.builder import NetworkBuilder
from sacgui.model.constraints import Extension
from sacgui.model.domains import MAX_INTEGER, Codes
from sacgui.model.errors import InputError
from sacgui.model.relations import Table

_CELL_SPACING = (125, 135)


def model_b(
    builder: NetworkBuilder,
    random: RandomState,
    variables: int,
    values: int,
    arity: int,
    density: float,
    tightness: float,
    constraints: int,
    nogoods: int,
) -> None:
    if arity > variables:
        raise InputError(f"an arity of {arity} needs at least as many variables")
    scopes, tuples = math.comb(variables, arity), values**arity
    constraints, nogoods = (
        constraints or _share(density, scopes),
        nogoods or _share(tightness, tuples),
    )
    if constraints > scopes:
        raise InputError(f"there are only {scopes:,} scopes for {constraints:,} constraints")
    if nogoods > tuples:
        raise InputError(f"there are only {tuples:,} tuples for {nogoods:,} nogoods")
    if tuples > MAX_INTEGER:
        raise InputError("a table would have too many possible tuples: lower the values or arity")
    builder.foresee_constraints(constraints)
    builder.terms.foresee(constraints * arity)
    builder.table_cells.spend(constraints * nogoods * arity)
    x = builder.array("x", variables, range(values))
    weights = values ** np.arange(arity - 1, -1, -1, dtype=np.int64)
    for scope in _subsets(random, variables, arity, constraints):
        forbidden = _sample(random, tuples, nogoods)[:, None] // weights % values
        builder.add(Extension(tuple(x[i] for i in scope), Table(forbidden, supports=False)))


def model_b_figures(
    variables: int, values: int, arity: int, constraints: int, nogoods: int, **_: float
) -> dict[str, float]:
    """The density and the tightness that these numbers of constraints and nogoods amount to."""
    scopes = max(math.comb(variables, arity), 1)
    return {"density": constraints / scopes, "tightness": nogoods / values**arity}


def sudoku(
    builder: NetworkBuilder, random: RandomState, box: int, clues: float, pairwise: bool
) -> None:
    side = box * box
    rows, columns = (
        np.concatenate([band * box + random.permutation(box) for band in random.permutation(box)])
        for _ in range(2)
    )
    pattern = (box * (rows[:, None] % box) + rows[:, None] // box + columns) % side
    grid = (random.permutation(side)[pattern] + 1).ravel()
    given = set(_sample(random, side * side, _share(clues, side * side)).tolist())
    sudoku_grid(builder, box, [int(v) if i in given else 0 for i, v in enumerate(grid)], pairwise)


def sudoku_grid(builder: NetworkBuilder, box: int, cells: list[int], pairwise: bool) -> None:
    """The sudoku with these cells, row by row. A blank is 0."""
    side = box * box
    x = builder.array("x", (side, side), None)
    for i, clue in enumerate(cells):
        row, column = divmod(i, side)
        place = (
            (column + column // box / 4) * _CELL_SPACING[0],
            (row + row // box / 4) * _CELL_SPACING[1],
        )
        builder.variable(x[row][column], [clue] if clue else range(1, side + 1), position=place)
    corners = [(top, left) for top in range(0, side, box) for left in range(0, side, box)]
    boxes = [
        [c for row in x[top : top + box] for c in row[left : left + box]] for top, left in corners
    ]
    units = [*x, *zip(*x, strict=True), *boxes]
    if pairwise:
        post(builder, "a != b", dict.fromkeys(pair for u in units for pair in combinations(u, 2)))
    else:
        for unit in units:
            builder.all_different(unit)


def scheduling(
    builder: NetworkBuilder,
    random: RandomState,
    instructions: int,
    dependencies: int,
    latency: int,
    slack: int,
    pairwise: bool,
) -> None:
    """The model of Bessiere, Hebrard and Walsh, Local consistencies in SAT, 2003.

    The lower bound on the cycles is the number of instructions or the longest path's length.
    """
    if dependencies > (most := math.comb(instructions, 2)):
        raise InputError(f"{instructions} instructions allow at most {most:,} dependencies")
    arcs = _subsets(random, instructions, 2, dependencies)
    waits = random.randint(1, latency + 1, dependencies, dtype=np.int64).tolist()
    earliest = [1] * instructions
    for (i, j), wait in zip(arcs, waits, strict=True):
        earliest[j] = max(earliest[j], earliest[i] + wait)
    x = builder.array("x", instructions, range(1, max(instructions, *earliest) + slack + 1))
    for wanted in sorted(set(waits)):
        scopes = ((x[i], x[j]) for (i, j), wait in zip(arcs, waits, strict=True) if wait == wanted)
        post(builder, f"a + {wanted} <= b", scopes)
    if pairwise:
        post_pairwise_different(builder, x)
    else:
        builder.all_different(x)


def _share(fraction: float, total: int) -> int:
    """Rounds half up, on the decimal that the user wrote."""
    return math.floor(Fraction(str(fraction)) * total + Fraction(1, 2))


def _sample(random: RandomState, total: int, count: int) -> Codes:
    """`count` different numbers below `total`, in increasing order."""
    if total <= 4 * count:
        return np.sort(random.permutation(total)[:count]).astype(np.int64)
    chosen = np.empty(0, np.int64)
    while len(chosen) < count:
        chosen = np.union1d(chosen, random.randint(0, total, count - len(chosen), dtype=np.int64))
    return chosen


def _subsets(random: RandomState, total: int, size: int, count: int) -> list[tuple[int, ...]]:
    """`count` different sets of `size` numbers below `total`, in increasing order."""
    if math.comb(total, size) <= 4 * count:
        wanted = set(_sample(random, math.comb(total, size), count).tolist())
        return [subset for i, subset in enumerate(combinations(range(total), size)) if i in wanted]
    chosen: set[tuple[int, ...]] = set()
    while len(chosen) < count:
        chosen.add(tuple(_sample(random, total, size).tolist()))
    return sorted(chosen)
