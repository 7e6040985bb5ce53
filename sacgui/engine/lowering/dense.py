"""Constraints as dense arrays, with a cell for every tuple."""

import math
from collections.abc import Sequence
from itertools import product
from operator import attrgetter

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY, Mask, unpack
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.as_expression import expression_of, truth_of
from sacgui.engine.lowering.evaluator import tabulate
from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.merging import Conjunction
from sacgui.engine.lowering.program import Program
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.expressions import call
from sacgui.model.relations import Table

OVERFLOW = "its arithmetic could overflow 64 bits, and it has too many tuples to compute one by one"

_SIZE = attrgetter("size")
_MAX_AXES = 32
"""As many as numpy can index."""


class TooWideError(Exception):
    """A constraint or a term has too many tuples or values for the lowering at hand."""


def cells(domains: Sequence[Domain]) -> int:
    return math.prod(map(_SIZE, domains))


def table_positions(variables: Sequence[str], table: Table, domains: Sequence[Domain]) -> Longs:
    """The tuples that lie in the domains, as positions, with a column per distinct variable."""
    place = {name: i for i, name in enumerate(dict.fromkeys(variables))}
    tuples, count = np.ascontiguousarray(table.tuples, np.int64), len(table.tuples)
    rows = np.empty((count, len(place)), dtype=np.int64)
    rows.fill(ANY)
    for column, name in enumerate(variables):
        own, shape = domains[place[name]], (count, len(variables), len(place))
        kernel().locate_column(tuples, rows, *shape, column, place[name], own.codes, own.size)
    return rows[: kernel().keep_located(rows, count, len(place))]


def allowed(
    constraint: Constraint, domains: Sequence[Domain], control: Control, limits: Limits = LIMITS
) -> Mask:
    """`domains` are those of the scope."""
    shape = tuple(map(len, domains))
    if cells(domains) > limits.dense_cells or len(shape) > _MAX_AXES:
        raise TooWideError
    if not cells(domains):
        return np.zeros(shape, dtype=bool)
    if isinstance(constraint, Extension):
        return _from_table(constraint, domains)
    if isinstance(constraint, Conjunction):
        masks = (
            _aligned(part, constraint.scope, domains, control, limits) for part in constraint.parts
        )
        return np.asarray(np.logical_and.reduce(list(masks)))
    # A long expression takes longer to make than a few tuples do to test one by one.
    written = truth_of if cells(domains) > limits.fallback_python_cells else expression_of
    if not isinstance(constraint, Intension) and (meaning := written(constraint, limits)):
        # The trivial comparisons put every variable in the scope, the largest domain last.
        names = [constraint.scope[i] for i in np.argsort(shape, kind="stable")]
        whole = Intension.of(call("and", *(call("eq", name, name) for name in names), meaning))
        return _aligned(whole, constraint.scope, domains, control, limits)
    if isinstance(constraint, Intension) and shape:
        predicate = constraint.relation
        if Program.of(predicate.template).bounds_on(domains, predicate.constants):
            return unpack(tabulate(predicate, domains, control), shape[-1]).reshape(shape)
    if cells(domains) > limits.python_cells:
        raise TooWideError
    found = np.zeros(cells(domains), dtype=bool)
    for i, values in enumerate(product(*domains)):
        found[i] = constraint.holds(dict(zip(constraint.scope, values, strict=True)))
        control.checkpoint()
    return found.reshape(shape)


def _from_table(constraint: Extension, domains: Sequence[Domain]) -> Mask:
    rows = table_positions(constraint.variables, constraint.relation, domains)
    listed = np.zeros(tuple(map(len, domains)), dtype=bool)
    starred = (rows == ANY).any(axis=1)
    listed[tuple(rows[~starred].T)] = True
    for row in rows[starred].tolist():
        listed[tuple(slice(None) if a == ANY else a for a in row)] = True
    return listed if constraint.relation.supports else ~listed


def _aligned(
    part: Constraint,
    scope: tuple[str, ...],
    domains: Sequence[Domain],
    control: Control,
    limits: Limits,
) -> Mask:
    mask = allowed(part, [domains[scope.index(name)] for name in part.scope], control, limits)
    return mask.transpose([part.scope.index(name) for name in scope])
