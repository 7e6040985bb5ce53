"""Goes down the table of lowerings, to choose the plan of a constraint or an expression."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.lowering.dense import OVERFLOW, TooWideError
from sacgui.engine.lowering.expressions import post_guards, post_predicate
from sacgui.engine.lowering.lowerings import TABLE
from sacgui.engine.lowering.lowerings.rows import Expression, Lowering
from sacgui.engine.lowering.naming import constraint_text
from sacgui.engine.lowering.plan import Plan, Planning
from sacgui.engine.propagators.kind import Propagator, Subscription
from sacgui.model.constraints import Constraint, Intension
from sacgui.model.domains import Domain
from sacgui.model.errors import InputError
from sacgui.model.expressions import Call
from sacgui.model.globals import Global
from sacgui.model.integers import longs
from sacgui.model.relations import Predicate

_Places = tuple[dict[type, list[int]], dict[type, list[int]]]


class Planner(Planning):
    def plan_constraint(self, constraint: Constraint, domains: Sequence[Domain]) -> Plan:
        """By the first row that matches; or by a fallback, if only that gives GAC.

        `domains` are those of the scope, and none is empty.
        """
        plan, cause = Plan(self, dict(zip(constraint.scope, domains, strict=True))), ""
        try:
            plan.lowering = self.post(plan, constraint)
            if plan.exact:
                return plan
        except InputError as error:
            cause = error.cause
        except TooWideError:
            cause = "one of its expressions can take too many values, or overflow 64 bits"
        for row in self._rows(type(constraint), fallback=True):
            other = plan.empty_copy()
            with suppress(InputError, TooWideError):
                if (name := _apply(row, other, constraint)) and other.exact:
                    other.lowering = name
                    return other
        if cause:
            raise InputError(f"{constraint_text(constraint)} is refused: {cause}", constraint.line)
        return plan

    def post(self, plan: Plan, constraint: Constraint) -> str:
        if isinstance(constraint, Intension):
            return post_predicate(plan, constraint.relation, constraint.scope)
        for row in self._rows(type(constraint)):
            if name := _apply(row, plan, constraint):
                if row.needs_guards and isinstance(constraint, Global):
                    # A term with a helper needs none: that has no value where it divides by zero.
                    terms = constraint.all_terms()
                    if Call in map(type, terms):
                        post_guards(plan, (t for t in terms if t not in plan.names))
                return name
        raise InputError("this kind has no propagator, and it has too many tuples to list")

    def plan_expression(self, empty: Plan, predicate: Predicate) -> Plan:
        """By the first row that gives GAC, or else by the first that matches."""
        expression, plan = Expression(empty, predicate), empty.empty_copy()
        for row in self._rows(Intension):
            if expression.overflows and not row.big_numbers:
                continue
            try:
                if not (found := row.post(plan, expression)) and plan.is_empty:
                    continue
            except TooWideError:
                found = False
            if found:
                plan.lowering = found if isinstance(found, str) else row.name
                if plan.exact:
                    if row.wake_limits or (self.request.tables and not self.request.checks):
                        _add_wake_limits(plan, expression)
                    return plan
                expression.sound = expression.sound or plan
            plan = empty.empty_copy()
        if expression.sound is None:
            raise InputError(OVERFLOW)
        return expression.sound

    def _rows(self, kind: type, fallback: bool = False) -> list[Lowering]:
        if table := self.request.lowerings:
            return _select(table, kind, fallback, _places(table))
        return _indexed(kind, fallback)


@cache
def _indexed(kind: type, fallback: bool) -> list[Lowering]:
    return _select(TABLE, kind, fallback, _PLACES)


def _places(table: Sequence[Lowering]) -> _Places:
    """Where each kind has its rows, and its fallbacks."""
    places: _Places = {}, {}
    for place, row in enumerate(table):
        for kind in row.kinds:
            places[row.fallback].setdefault(kind, []).append(place)
    return places


_PLACES = _places(TABLE)


def _select(
    table: Sequence[Lowering], kind: type, fallback: bool, places: _Places
) -> list[Lowering]:
    # The rows for any kind lead to an expression, so they are not for one.
    kinds = [Intension] if issubclass(kind, Intension) else kind.__mro__
    chosen: list[int] = []
    for base in kinds:
        chosen += places[fallback].get(base, ())
    return [*map(table.__getitem__, sorted(set(chosen)))]


def _apply(row: Lowering, plan: Plan, subject: Constraint) -> str:
    """The name to record, or nothing if the row does not match."""
    found = row.post(plan, subject)
    return found if isinstance(found, str) else row.name if found else ""


def _add_wake_limits(plan: Plan, e: Expression) -> None:
    """Do not queue a lone propagator while a variable has too many values to cost others a support.

    That is more than the most of its values that a viable choice of the others forbids.
    """
    if e.cells > plan.limits.tabulated_cells or len(plan.propagators) != 1 or len(plan.scope) < 3:
        return
    (only,) = plan.propagators
    if isinstance(only, Propagator) and sorted(only.scope) == sorted(plan.scope):
        sizes, counts = longs([domain.size for domain in e.domains]), np.empty(64, np.int64)
        subscriptions = []
        for axis in map(plan.scope.index, only.scope):
            fewest = kernel().fewest_supports(e.bits, sizes, len(sizes), axis, counts)
            subscriptions.append(Subscription(limit=e.domains[axis].size - fewest))
        plan.propagators[0] = only._replace(subscriptions=subscriptions)
