"""What noOverlap, cumulative and binPacking imply about all their tasks or items together.

It is added to a plan that is below GAC, and that already decides a full assignment. It is left out
where it could overflow, or would need a helper for an expression.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

from sacgui.engine.lowering.as_expression import total
from sacgui.engine.lowering.expressions import (
    distinct_variables,
    post_expression,
    union_of_values,
)
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.propagators.bins import bins
from sacgui.engine.propagators.edge_finding import edge_finding
from sacgui.engine.propagators.energy import energy
from sacgui.engine.propagators.timetable import timetable
from sacgui.model import globals as g
from sacgui.model.domains import Domain
from sacgui.model.expressions import Call, Term, call


def _bounds(plan: Plan, term: Term) -> tuple[int, int]:
    assert not isinstance(term, Call)
    return (term, term) if isinstance(term, int) else plan.domains[term].bounds


def _magnitude(plan: Plan, terms: Iterable[Term]) -> int:
    domains: dict[Any, Domain] = plan.domains
    return 1 + sum([abs(t) if isinstance(t, int) else domains[t].magnitude for t in terms])


def _are_safe(plan: Plan, *factors: Sequence[Term]) -> bool:
    """Whether all are variables or constants, and the product of their totals is small enough."""
    if Call in map(type, chain(*factors)):
        return False
    return math.prod(_magnitude(plan, terms) for terms in factors) < 2**60


def _interleaved(*columns: Sequence[Term]) -> list[Term]:
    return [*chain(*zip(*columns, strict=True))]


def relate_boxes(plan: Plan, c: g.NoOverlap) -> None:
    """Tasks get edge finding. Rectangles are the tasks of a cumulative along each axis."""
    count = len(c.origins) if plan.planning.request.redundant else 0
    if not 2 < count <= plan.limits.related_tasks or len(c.origins[0]) > 2 or plan.exact:
        return
    origins, lengths = list(zip(*c.origins, strict=True)), list(zip(*c.lengths, strict=True))
    if not _are_safe(plan, *(a + b for a, b in zip(origins, lengths, strict=True))):
        return
    if len(origins) == 1:
        tasks = _interleaved(origins[0], lengths[0], [1] * count)
        plan.add(edge_finding(distinct_variables(plan, [1, *tasks])))
    elif all(_bounds(plan, length)[0] >= 0 for length in chain(*lengths)):
        names = distinct_variables(plan, chain(*origins, *lengths))
        x, y, width, height = (names[i * count :][:count] for i in range(4))
        for along, length, across, breadth in ((x, width, y, height), (y, height, x, width)):
            ample = plan.constant(2 * _magnitude(plan, across + breadth))
            scope = (ample, *chain(*zip(along, length, breadth, strict=True)))
            plan.add(timetable(scope, across))


def relate_tasks(plan: Plan, scope: tuple[str, ...]) -> None:
    """For the scope of a time-table. Tasks that take over half the capacity get edge finding."""
    limit, every = scope[0], (scope[i : i + 3] for i in range(1, len(scope), 3))
    tasks = [task for task in every if _bounds(plan, task[2])[1] > 0]
    if not (plan.planning.request.redundant and 2 < len(tasks) <= plan.limits.related_tasks):
        return
    origins, lengths, heights = zip(*tasks, strict=True)
    if not _are_safe(plan, origins + lengths, (limit, *heights)):
        return
    half = _bounds(plan, limit)[1] // 2
    tall = [task for task in tasks if _bounds(plan, task[2])[1] > half]
    if len(tall) > 2:
        plan.add(edge_finding((limit, *chain(*tall))))
    if any(max(_bounds(plan, height)[0], 1) <= half for height in heights):
        plan.add(energy((limit, *chain(*tasks))))


def relate_bins(plan: Plan, c: g.BinPacking) -> None:
    """Loads add up to the total size. Bins with limits must have room for the items together."""
    conditions = c.conditions if isinstance(c.conditions, tuple) else (c.conditions,)
    limits = [limit for each in conditions if (limit := _upper_limit(each)) is not None]
    if len(limits) < len(conditions) or len(c.terms) < 3 or plan.exact:
        return
    if not (plan.planning.request.redundant and _are_safe(plan, c.terms, (*c.sizes, *limits))):
        return
    if isinstance(c.conditions, tuple):
        if all(each.operator == "eq" for each in conditions):
            # As an equation it would list partial sums, which costs much more than it removes.
            for op in ("le", "ge"):
                post_expression(plan, call(op, total(limits), sum(c.sizes)))
            return
        numbers = range(c.start, c.start + len(conditions))
    else:
        used = union_of_values(plan, c.terms)
        numbers = range(used[0], used[0] + len(used) if used.is_range else used[0])
    if numbers and min(c.sizes) >= 0 and any(c.sizes):
        items, sizes = zip(
            *(pair for pair in zip(c.terms, c.sizes, strict=True) if pair[1]), strict=True
        )
        scope = distinct_variables(plan, (*items, *limits))
        plan.add(bins(scope[: len(items)], sizes, scope[len(items) :], numbers))


def _upper_limit(condition: g.Condition) -> Term | None:
    operand = condition.operand
    if isinstance(operand, range | frozenset):
        ends = operand[-1:] if isinstance(operand, range) else operand
        return max(ends, default=None) if condition.operator == "in" else None
    if condition.operator == "lt" and isinstance(operand, int):
        return operand - 1
    return operand if condition.operator in ("lt", "le", "eq") else None
