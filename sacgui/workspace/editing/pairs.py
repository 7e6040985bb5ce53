"""Pairs of values that binary constraints forbid, and the edit that toggles one."""

from collections.abc import Collection
from itertools import product

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.lowering.tabulation import allowed
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.network import Network
from sacgui.model.relations import Table
from sacgui.model.source.constraint_edits import add_constraints, replace_constraint
from sacgui.workspace.display.captions import constraint_text
from sacgui.workspace.editing.document import Edit


def allowed_tuples(network: Network, constraint: Constraint) -> NDArray[np.bool_]:
    """One axis per variable of the scope. Meant for a few thousand tuples, on the GUI thread."""
    if isinstance(constraint, Extension):
        return allowed(network, constraint)
    # The engine tabulates the other kinds with its kernel, which may still be compiling.
    scope, domains = constraint.scope, [network.domain(name) for name in constraint.scope]
    found = [constraint.holds(dict(zip(scope, row, strict=True))) for row in product(*domains)]
    return np.array(found, dtype=bool).reshape(tuple(map(len, domains)))


def conflicts(network: Network, names: Collection[str]) -> dict[tuple[int, int], NDArray[np.bool_]]:
    """For each constrained pair (i < j) of these variables, which positions conflict."""
    found: dict[tuple[int, int], NDArray[np.bool_]] = {}
    for constraint in network.constraints:
        if len(constraint.scope) == 2 and all(name in names for name in constraint.scope):
            i, j = (network.index[name] for name in constraint.scope)
            forbidden = ~allowed_tuples(network, constraint)
            pair, forbidden = ((i, j), forbidden) if i < j else ((j, i), forbidden.T)
            found[pair] = found.get(pair, False) | forbidden
    return found


def table_constraint(network: Network, scope: tuple[str, ...], ok: NDArray[np.bool_]) -> Extension:
    """The constraint that lists the tuples marked in `ok`, which has one axis per variable."""
    columns = [network.domain(n).codes[at] for n, at in zip(scope, np.nonzero(ok), strict=True)]
    return Extension(scope, Table(np.stack(columns, axis=1)))


class TogglePair(Edit):
    """Allows two values together if they conflict, and forbids them if not.

    The binary constraints that have to change become tables.
    """

    def __init__(self, first: int, second: int) -> None:
        super().__init__("toggle the pair")
        self._numbers = (first, second)
        self.outcome = ""
        """What changed, in words, once it has been applied."""

    def applied(self, network: Network) -> Network:
        pair = dict(map(network.value_at, self._numbers))
        constraints, after = network.constraints, network
        shared = [i for i, c in enumerate(constraints) if set(c.scope) == set(pair)]
        against = [i for i in shared if not constraints[i].holds(pair)]
        if not shared:
            forbidden = Table.of([[*pair.values()]], 2, False)
            after = add_constraints(network, [Extension(tuple(pair), forbidden)])
        for index in against or shared[:1]:
            after = replace_constraint(after, index, _toggled(network, constraints[index], pair))
        both = " with ".join(f"{name} = {value}" for name, value in pair.items())
        self.setText(f"{'allow' if against else 'forbid'} {both}")
        self.outcome = f"{both} is now {'allowed' if against else 'forbidden'}."
        if not shared:
            self.outcome += " A new constraint says so."
        for index in against or shared[:1]:
            if not isinstance(old := network.constraints[index], Extension):
                self.outcome += f" The constraint {constraint_text(old)} became a table."
        return after


def _toggled(network: Network, constraint: Constraint, pair: dict[str, int]) -> Constraint:
    ok = allowed_tuples(network, constraint).copy()
    ok[tuple(network.domain(name).position(pair[name]) for name in constraint.scope)] ^= True
    return table_constraint(network, constraint.scope, ok)
