"""What the consistencies that are defined on binary networks start from."""

import numpy as np

from sacgui.engine.kernel.structs import Ints
from sacgui.engine.lowering.as_expression import all_of, expression_of
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.lowering.tabulation import allowed
from sacgui.engine.propagation.steps import Propagation, effective_constraints
from sacgui.engine.runtime.context import PREPARE, Run
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.errors import InputError, TooLargeError
from sacgui.model.expressions import call
from sacgui.model.relations import Table


def binary_propagation(run: Run, title: str) -> Propagation:
    """A propagation in which every constraint on two variables is a bit matrix."""
    for constraint in run.network.constraints:
        if len(constraint.scope) > 2:
            raise InputError(
                f"{title} is defined on binary networks, but {constraint_text(constraint)} has "
                f"{len(constraint.scope)} variables. BiSAC takes any arity",
                constraint.line,
            )
    return matrix_propagation(run, title)


def matrix_propagation(run: Run, title: str) -> Propagation:
    """Likewise, on a network that may have wider constraints too."""
    with run.phase(PREPARE):
        constraints = [
            c and _plain(run, c) for c in effective_constraints(run.network, run.options)
        ]
    p = Propagation(run, constraints=constraints, matrices=True, tables=True)
    state, arities = p.state, np.array([len(c.scope) if c else 0 for c in constraints], np.int64)
    unfit = (np.diff(state.first_arc) > 1) & (arities[state.owner] <= 2)
    pairs = state.scope[: 2 * state.binaries].reshape(-1, 2)
    unfit[: state.binaries] &= (pairs >= state.declared).any(axis=1)
    if unfit.any():
        raise TooLargeError(
            f"{title} needs a matrix for each binary constraint, and a domain is too large"
        )
    return p


def sorted_arcs(p: Propagation) -> tuple[Ints, Ints]:
    """The arcs by the variable that they revise against, then by their own; and the starts."""
    arcs = np.arange(2 * p.state.binaries, dtype=np.int32)
    sources = p.state.scope[arcs ^ 1]
    starts = np.searchsorted(np.sort(sources), np.arange(p.state.variables + 1)).astype(np.int32)
    return arcs[np.lexsort((p.state.scope[arcs], sources))], starts


def _plain(run: Run, constraint: Constraint) -> Constraint:
    if len(constraint.scope) not in (1, 2) or isinstance(constraint, Intension):
        return constraint
    if isinstance(constraint, Extension) and constraint.variables == constraint.scope:
        return constraint
    if len(constraint.scope) == 2 and (meaning := expression_of(constraint)) is not None:
        # The trivial comparisons keep both variables in the scope, in their order.
        return constraint.restated(all_of([*(call("eq", x, x) for x in constraint.scope), meaning]))
    forbidden = np.nonzero(~allowed(run.network, constraint, run.control))
    columns = [
        run.network.domain(x).codes[at] for x, at in zip(constraint.scope, forbidden, strict=True)
    ]
    return Extension(constraint.scope, Table(np.column_stack(columns), supports=False))
