"""What the constraints say about how an array should look."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.expressions import Call, UndefinedError, evaluate, variables_of
from sacgui.model.globals import AllDifferent, Instantiation
from sacgui.model.network import Network

Cells = NDArray[np.intp]
"""Variables by index, with -1 where an array has no variable."""

_QUEENS = range(4, 129)


def givens(network: Network) -> NDArray[np.int64]:
    """For each variable, the number of the one value that the model states for it, or -1."""
    found = np.where(np.diff(network.offsets) == 1, network.offsets[:-1], -1)
    stating = [c for c in network.constraints if len(c.scope) == 1 or type(c) is Instantiation]
    for constraint in stating:
        for name, value in stated_values(constraint):
            if (position := network.domain(name).position(value)) >= 0:
                found[network.index[name]] = network.offsets[network.index[name]] + position
    return found


def stated_values(c: Constraint) -> list[tuple[str, int]]:
    """The variables that the constraint fixes outright, with their values."""
    if isinstance(c, Instantiation):
        return [(t, v) for t, v in zip(c.terms, c.values, strict=True) if isinstance(t, str)]
    if len(c.scope) != 1:
        return []
    if isinstance(c, Extension) and c.relation.supports and c.relation.tuples.shape == (1, 1):
        return [(c.scope[0], int(c.relation.tuples[0, 0]))]
    if isinstance(c, Intension) and isinstance(e := c.expression, Call) and e.op == "eq":
        return [(c.scope[0], v) for v in e.args if isinstance(v, int) and c.scope[0] in e.args]
    return []


def distinct_sets(network: Network) -> dict[int, list[list[int]]]:
    """The scopes of the allDifferent constraints that could fill a box, by their least variable."""
    found = defaultdict(list)
    for c in network.constraints:
        if isinstance(c, AllDifferent) and len(c.scope) >= 4 and c.terms == c.scope:
            scope = [network.index[name] for name in c.scope]
            found[min(scope)].append(scope)
    return dict(found)


def boxes(cells: Cells, sets: dict[int, list[list[int]]]) -> list[tuple[int, int, int, int]]:
    """Left, top, width and height of each set that fills a rectangle, rows and columns aside."""
    if not sets:
        return []
    place = {variable: at for at, variable in enumerate(cells.ravel().tolist())}
    found = set()
    for scope in (scope for least in sets.keys() & place.keys() for scope in sets[least]):
        if all(variable in place for variable in scope):
            rows, columns = np.divmod([place[variable] for variable in scope], cells.shape[1])
            width, height = int(np.ptp(columns)) + 1, int(np.ptp(rows)) + 1
            if min(width, height) > 1 and width * height == len(scope):
                found.add((int(columns.min()), int(rows.min()), width, height))
    return sorted(found)


def are_queens(network: Network, cells: Cells) -> bool:
    """Whether the board is square, and a piece in a corner attacks just as a queen does."""
    if cells.ndim != 1 or len(cells) not in _QUEENS or cells.min() < 0:
        return False
    first, *others = (network.variables[i] for i in cells.tolist())
    values = sorted({v for other in (first, *others) for v in other.domain.codes[:200].tolist()})
    if len(values) != len(cells):
        return False
    own = [c for c in network.constraints if first.name in c.scope]
    for gap, other in enumerate(others, 1):
        shared = [c for c in own if other.name in c.scope]
        for corner, diagonal in ((values[0], values[gap]), (values[-1], values[-1 - gap])):
            pairs = ({first.name: corner, other.name: value} for value in values)
            attacked = {pair[other.name] for pair in pairs if _clash(shared, pair)}
            if attacked != {corner, diagonal}:
                return False
        if gap == 3:  # Enough to tell.
            break
    return True


def _clash(constraints: list[Constraint], pair: dict[str, int]) -> bool:
    for c in constraints:
        if len(c.scope) == 2 and not c.holds(pair):
            return True
        if isinstance(c, AllDifferent):
            known = [t for t in c.terms if pair.keys() >= set(variables_of([t]))]
            try:
                if len({evaluate(term, pair) for term in known}) < len(known):
                    return True
            except UndefinedError:
                return True
    return False
