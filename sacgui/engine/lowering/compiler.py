"""Plans one constraint of each class, and has the plans laid out as the kernel's arrays.

The constraints of a *class* say the same of their variables, and those have the same domains.
"""

from collections.abc import Sequence
from functools import partial
from itertools import compress, count
from operator import attrgetter
from typing import Any

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.assembly import Assembly
from sacgui.engine.lowering.arrays import NO_PLAN, Plans
from sacgui.engine.lowering.expressions import common_propagator
from sacgui.engine.lowering.matrices import RefusedPairError, build_matrices
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.lowering.plan import BIT_MATRIX, DISJUNCTION, Pair, summary
from sacgui.engine.lowering.planner import Planner
from sacgui.engine.lowering.problem import Problem
from sacgui.engine.lowering.request import Request, is_small
from sacgui.engine.lowering.sharing import forms_of
from sacgui.engine.runtime.control import Control
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.errors import InputError
from sacgui.model.integers import identities, ints, longs
from sacgui.model.network import Network
from sacgui.model.relations import Predicate, Table

_AS_MATRIX, _AS_DISJUNCTION = summary(BIT_MATRIX, True), summary(DISJUNCTION, True)
_PARTS = attrgetter("template", "constants")


def compile_network(
    network: Network,
    constraints: Sequence[Constraint | None],
    control: Control,
    request: Request,
    threads: int | None = 1,
) -> Problem:
    plans = Plans()
    numbers = _number_domains(network, plans)
    assembly = Assembly(domain_of=ints(numbers))
    plan_at: list[int] = []
    inexact, lowerings = list[int](), [""] * len(constraints)
    if all(map(len, plans.domains)):
        classes = _Classes(assembly, network, constraints, plans)
        inexact, lowerings = classes.plan(numbers, Planner(control, request, plans.domains))
        plan_at = classes.plan_at
    compiled = plans.lay_out(assembly, plan_at, len(numbers))
    try:
        build_matrices(compiled, assembly, plans, control, request.limits, threads)
    except RefusedPairError as error:
        culprit = constraints[compiled.owner[error.args[0]]]
        assert culprit
        raise InputError(
            f"{constraint_text(culprit)} is refused: {error.args[1]}", culprit.line
        ) from None
    return Problem(network, constraints, compiled, inexact, lowerings)


def _number_domains(network: Network, plans: Plans) -> list[int]:
    numbers, last, number = [], None, 0
    for variable in network.variables:
        if variable.domain is not last:
            number = plans.domains[last := variable.domain]
        numbers.append(number)
    return numbers


class _Classes:
    """A network's constraints by class, in the order of their first members."""

    def __init__(
        self, a: Assembly, network: Network, constraints: Sequence[Any], plans: Plans
    ) -> None:
        self._assembly, self._constraints, self._plans = a, constraints, plans
        self._scopes = network.scope_indexes
        if constraints is network.constraints and type(constraints) is tuple:
            arities = [len(c.scope) for c in constraints]
        else:
            arities = [len(c.scope) if c else 0 for c in constraints]
            self._scopes = network.indexes_in(filter(None, constraints))
        total, slots = len(constraints), 2 << len(constraints).bit_length()
        self._forms = forms_of(constraints)
        a.set(constraints=total, arity=ints(arities), scopes=self._scopes)
        a.allocate(first=total, class_of=total, example=total, table=slots)
        found = kernel().classify_constraints(a, identities(self._forms), slots - 1)
        self._examples: list[int] = a.example[:found].tolist()
        self.plan_at = [NO_PLAN] * found

    def plan(self, numbers: list[int], planner: Planner) -> tuple[list[int], list[str]]:
        """Returns the constraints whose plans are below GAC, and every constraint's lowering."""
        a, plans, request, limits = self._assembly, self._plans, planner.request, planner.limits
        names, inexact = [_AS_MATRIX] * len(self._examples), [False] * len(self._examples)
        rest = self._take_matrices(planner)
        if not rest:
            return [], [_AS_MATRIX] * len(self._constraints)
        domain_of = list(map(list(plans.domains).__getitem__, numbers)).__getitem__
        first, scopes = a.first.data, self._scopes.data
        for number in rest:
            owner = self._examples[number]
            if (constraint := self._constraints[owner]) is None:
                names[number] = "merged with another"
                continue
            start = first[owner]
            domains = list(map(domain_of, scopes[start : start + len(constraint.scope)]))
            own = planner
            planner.control.checkpoint()
            if request.small_tables and is_small(constraint, domains, limits):
                own = _with_tables(planner)
            if type(constraint) is Intension:
                template, constants = _PARTS(constraint.relation)
                if made := common_propagator(own, template, constants, constraint.scope, domains):
                    self.plan_at[number] = plans.add_alone(made, domains)
                    names[number] = _AS_MATRIX if type(made) is Pair else _AS_DISJUNCTION
                    continue
                if request.lanes and is_small(constraint, domains, limits):
                    own = _with_tables(planner)
            plan = own.plan_constraint(constraint, domains)
            inexact[number] = not (exact := plan.exact)
            self.plan_at[number], names[number] = plans.add(plan), summary(plan.lowering, exact)
        # Their plans point back to the planners, so only the collector would free them.
        for each in (planner.known.get("tables", planner), planner):
            each.known.clear()
        class_of = a.class_of.tolist()
        below = compress(count(), map(inexact.__getitem__, class_of)) if any(inexact) else ()
        return list(below), list(map(names.__getitem__, class_of))

    def _take_matrices(self, planner: Planner) -> list[int]:
        """Small binary constraints, most of many networks, need no planning. Returns the rest."""
        request, relations, rest = planner.request, self._plans.relations, []
        small = request.lanes or request.small_tables
        most = max(planner.matrix_cells, small * request.limits.small_matrix_cells)
        sizes, cells = (
            longs([*map(len, self._plans.domains)]),
            np.zeros(len(self._examples), np.int64),
        )
        kernel().count_pair_cells(self._assembly, sizes, len(cells), cells)
        forms = map(self._forms.__getitem__, self._examples)
        for number, form, size in zip(count(), forms, cells.tolist()):
            if 0 < size <= most and (type(form) is Predicate or type(form) is Table):
                self.plan_at[number] = ~len(relations)
                relations.append(form)
            else:
                rest.append(number)
        return rest


def _with_tables(planner: Planner) -> Planner:
    if planner.request.tables:
        return planner
    request = planner.request._replace(tables=True)
    return planner.once("tables", partial(Planner, planner.control, request, planner.domains))
