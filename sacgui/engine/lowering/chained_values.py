"""Says which values are used by terms on neighbours in a row, such as `x[i] + x[i+1]`."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sacgui.engine.kernel.packing import distinct, pack
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.evaluator import values_over
from sacgui.engine.lowering.expressions import is_total
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.program import Program
from sacgui.engine.propagators.chain_any import chain_any
from sacgui.engine.propagators.kind import words_for
from sacgui.model.expressions import Term


def used_along_chain(plan: Plan, terms: Sequence[Term], values: Sequence[int]) -> list[str]:
    """For each value, a helper that is 1 if a term takes it, and 0 if not.

    There are none if the terms are no chain, or if one decision diagram might count the values.
    Nor are there for the published algorithms, whose counters depend on their propagators.
    """
    if plan.planning.request.checks or plan.planning.request.small_tables:
        return []
    splits, limits = [plan.planning.split(term) for term in terms], plan.limits
    path = _path([scope for _, scope in splits])
    if not path or dense.cells(plan.of(path)) <= limits.fallback_cells:
        return []
    tables: dict[object, Longs] = {}
    links, words = [], 0
    for term, (predicate, scope), x in zip(terms, splits, path, strict=False):
        domains = plan.of(scope)
        if not is_total(plan, term) or dense.cells(domains) > limits.test_cells:
            return []
        if (key := (predicate, scope.index(x), *map(id, domains))) not in tables:
            if Program.of(predicate.template).bounds_on(domains, predicate.constants) is None:
                return []
            table = values_over(predicate, domains, plan.planning.control)
            table = table.reshape([*map(len, domains)])
            tables[key] = table = table.T if scope.index(x) else table
            words += len(values) * len(table) * words_for(table.shape[1])
            if words > limits.chain_row_words:
                return []
        links.append(tables[key])
    if not _has_too_many_nodes(links, np.array(values), limits.diagram_work):
        return []
    helpers = [plan.helper(plan.planning.range(0, 1)) for _ in values]
    for helper, value in zip(helpers, values, strict=True):
        rows, scope = {id(t): pack(t == value) for t in tables.values()}, (helper, *path)
        plan.add(chain_any(scope, plan.of(scope), [rows[id(table)] for table in links]))
    return helpers


def _path(scopes: list[tuple[str, ...]]) -> list[str]:
    """The variables in a row, if each scope is the next two neighbours in it."""
    if len(scopes) < 2 or {*map(len, scopes)} != {2}:
        return []
    path = [x for x in scopes[0] if x not in scopes[1]][:1]
    for x, y in scopes if path else ():
        path.append(y if x == path[-1] else x)
    linked = [*map(set, pairwise(path))] == [*map(set, scopes)]
    return path if linked and len(set(path)) == len(path) else []


def _has_too_many_nodes(links: list[Longs], values: Longs, most_work: int) -> bool:
    """Whether a diagram surely passes the limit. It has a node for each set of values so far with
    each value of the latest variable, and each of its edges carries a number for every value.

    Sets are told apart by a few bits only, which can just make them fewer.
    """
    nodes, work = np.arange(len(links[0])), 0
    for table in links:
        work += len(nodes) * table.shape[1] * len(values)
        if work > most_work:
            return True
        bits = np.isin(table, values).astype(np.int64) << 23 + np.searchsorted(values, table) % 40
        sets, latest = nodes[:, None] >> 23 << 23, nodes & 2**23 - 1
        nodes = distinct(sets | bits[latest] | np.arange(table.shape[1]))
    return False
