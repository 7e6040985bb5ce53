"""Plans every constraint of a network, and has the plans laid out as the kernel's arrays."""

from collections.abc import Hashable, Sequence
from functools import partial
from itertools import chain, compress
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from sacgui.engine.lowering.arrays import Collected, lay_out
from sacgui.engine.lowering.expressions import common_propagator
from sacgui.engine.lowering.matrices import RefusedPairError, build_matrices
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.lowering.plan import BIT_MATRIX, DISJUNCTION, Pair, summary
from sacgui.engine.lowering.planner import Planner
from sacgui.engine.lowering.problem import Problem
from sacgui.engine.lowering.request import Request, is_small_expression
from sacgui.engine.lowering.sharing import form_of
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint, Extension, Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.network import Network

_AS_MATRIX, _AS_DISJUNCTION = summary(BIT_MATRIX, True), summary(DISJUNCTION, True)


def compile_network(
    network: Network,
    constraints: Sequence[Constraint | None],
    control: Control,
    request: Request,
) -> Problem:
    collected, inexact = Collected([variable.domain for variable in network.variables]), []
    lowerings = [""] * len(constraints)
    if all(map(len, collected.domains)):
        planner, others = Planner(control, request), _all_but_pairs(constraints)
        cells = max(planner.matrix_cells, request.lanes * request.limits.small_matrix_cells)
        rest = _collect_pairs(collected, network, constraints, others, cells)
        lowerings = [_AS_MATRIX] * len(constraints)
        if len(collected.pair_owners) + len(rest) < len(constraints):
            lowerings = [_AS_MATRIX if c else "merged with another" for c in constraints]
        inexact = _collect_plans(collected, network, rest, planner, lowerings)
        planner.known.clear()  # Its plans point back to it, so only the collector would free them.
    compiled = lay_out(collected, len(network.variables))
    try:
        build_matrices(compiled, collected.domains, collected.relations, control, request.limits)
    except RefusedPairError as error:
        culprit = constraints[collected.pair_owners[error.args[0]]]
        assert culprit
        raise InputError(
            f"{constraint_text(culprit)} is refused: {error.args[1]}", culprit.line
        ) from None
    return Problem(network, constraints, compiled, inexact, lowerings)


def _all_but_pairs(constraints: Sequence[Any]) -> list[int]:
    """The constraints that are not an expression or a table on two variables."""
    kinds = set(map(type, constraints))
    if kinds <= {Intension, Extension}:
        lengths = set(map(len, map(attrgetter("scope"), constraints)))
        if Extension in kinds:
            lengths.update(map(len, map(attrgetter("variables"), constraints)))
        if lengths == {2}:
            return []
    return [
        index
        for index, c in enumerate(constraints)
        if c is not None
        and not (type(c) in (Intension, Extension) and len(c.variables) == len(c.scope) == 2)
    ]


def _collect_pairs(
    collected: Collected,
    network: Network,
    constraints: Sequence[Any],
    others: list[int],
    most_cells: int,
) -> dict[int, Constraint]:
    """Take the small binary constraints, most of many networks, in bulk. Returns the rest."""
    owners, pairs = list(range(len(constraints))), constraints
    if others or not all(constraints):
        taken = set(others)
        owners = [index for index in owners if constraints[index] and index not in taken]
        pairs = [constraints[index] for index in owners]
    names = chain.from_iterable(map(attrgetter("scope"), pairs))
    scopes = np.fromiter(map(network.index.__getitem__, names), np.int32, 2 * len(pairs))
    scopes, sizes = scopes.reshape(-1, 2), np.diff(network.offsets)
    small = sizes[scopes[:, 0]] * sizes[scopes[:, 1]] <= most_cells
    if not small.all():
        others = sorted([*others, *compress(owners, ~small)])
        owners, pairs = list(compress(owners, small)), list(compress(pairs, small))
    collected.pair_owners, collected.bulk_scopes = owners, scopes[small].ravel()
    collected.relations = list(map(attrgetter("relation"), pairs))
    return {index: constraints[index] for index in others}


def _collect_plans(
    collected: Collected,
    network: Network,
    constraints: dict[int, Constraint],
    planner: Planner,
    lowerings: list[str],
) -> list[int]:
    """Fills in their `lowerings`, and returns the constraints whose plans are below GAC."""
    index, inexact = dict(network.index), []
    domain_of = dict(zip(index, collected.domains, strict=True))
    identity_of = dict(zip(index, map(id, collected.domains), strict=True))
    shared: dict[Hashable, _Planned] = {}
    for owner, constraint in constraints.items():
        scope, form = constraint.scope, form_of(constraint)
        key = form, *map(identity_of.__getitem__, scope)
        if (planned := shared.get(key)) is None:
            planned = _Planned.of(planner, constraint, list(map(domain_of.__getitem__, scope)))
            if form is not None:
                shared[key] = planned
        helpers, constants, propagators, exact, lowerings[owner] = planned
        if not exact:
            inexact.append(owner)
        variables = list(map(index.__getitem__, scope))
        if helpers:
            variables += range(len(collected.domains), len(collected.domains) + len(helpers))
            collected.domains += helpers
        for name, domain in constants:
            if index.setdefault(name, len(collected.domains)) == len(collected.domains):
                collected.domains.append(domain)
            variables.append(index[name])
        for propagator, places in propagators:
            own = variables if places is None else map(variables.__getitem__, places)
            collected.add(propagator, own, owner)
        planner.control.checkpoint()
    return inexact


class _Planned(NamedTuple):
    """A plan whose variables go by place: those of the scope, the helpers, then the constants."""

    helpers: list[Domain]
    constants: list[tuple[str, Domain]]
    propagators: list[tuple[Propagator | Pair, list[int] | None]]
    """Each has the places of its variables, or None if those are the constraint's scope."""
    exact: bool
    summary: str

    @staticmethod
    def of(planner: Planner, constraint: Constraint, domains: list[Domain]) -> "_Planned":
        if type(constraint) is Intension and (
            direct := common_propagator(planner, constraint.relation, constraint.scope, domains)
        ):
            lowering = _AS_MATRIX if type(direct) is Pair else _AS_DISJUNCTION
            return _Planned([], [], [(direct, None)], True, lowering)
        if planner.request.lanes and is_small_expression(constraint, domains, planner.limits):
            request = planner.request._replace(tables=True)
            planner = planner.once("tables", partial(Planner, planner.control, request))
        plan = planner.plan_constraint(constraint, domains)
        names = [*plan.scope, *plan.helpers, *plan.constants]
        place = dict(zip(names, range(len(names)), strict=True)).__getitem__
        return _Planned(
            plan.of(plan.helpers),
            [(name, plan.domains[name]) for name in plan.constants],
            [(propagator, list(map(place, propagator.scope))) for propagator in plan.propagators],
            exact := plan.exact,
            summary(plan.lowering, exact),
        )
