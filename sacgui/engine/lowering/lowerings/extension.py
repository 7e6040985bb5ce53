"""The lowerings of tables, ordinary and hybrid."""

import operator
from collections.abc import Sequence
from functools import lru_cache
from itertools import product
from math import prod

import numpy as np

from sacgui.engine.lowering.as_expression import (
    all_of,
    any_of,
)
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.expressions import possible_values, post_expression
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.parts import Parts
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.lowering.tables import post_table
from sacgui.model import globals as g
from sacgui.model.constraints import Extension
from sacgui.model.domains import STAR, Codes, Domain
from sacgui.model.expressions import (
    call,
)
from sacgui.model.relations import Table

row = Rows()


@row(
    "table",
    Extension,
    matches="Any, unless its forbidden tuples have stars that stand for over "
    "{expanded_conflicts} tuples. It becomes a bit matrix, Compact-Table, lists of "
    "tuples or a diagram, by its size",
    cost="t",
    strength="GAC",
)
def _table(plan: Plan, c: Extension) -> bool:
    try:
        post_table(plan, c.variables, c.relation)
    except TooWideError:
        return False
    return True


@row(
    "clauses",
    Extension,
    matches="The rest, with a clause for each forbidden tuple",
    cost="As an expression",
    strength="As an expression",
)
def _clauses(plan: Plan, c: Extension) -> bool:
    cells = (zip(c.variables, tuple_, strict=True) for tuple_ in c.relation.tuples.tolist())
    clauses = (any_of(call("ne", x, a) for x, a in tuple_ if a != STAR) for tuple_ in cells)
    post_expression(plan, all_of(clauses))
    return True


@row(
    "table",
    g.HybridTable,
    matches="No cell names another column, and the rows stand for up to {hybrid_tuples} tuples",
    cost="t",
    strength="GAC",
)
def _expanded_table(plan: Plan, c: g.HybridTable) -> bool:
    domains = _hybrid_domains(plan, c)
    if domains is None or (table := _expanded(c.table, domains, plan.limits.hybrid_tuples)) is None:
        return False
    parts = Parts(plan)
    parts.add(Extension(tuple(map(parts.named, c.terms)), table))
    return parts.post()


@row(
    "helper for the row",
    g.HybridTable,
    matches="Likewise with more allowed tuples, up to {hybrid_matches} rows × values",
    cost="rows × n d/64",
    strength="GAC",
)
def _chosen_row(plan: Plan, c: g.HybridTable) -> bool:
    if not c.table.supports or (domains := _hybrid_domains(plan, c)) is None:
        return False
    parts, count = Parts(plan), len(c.table.rows)
    chosen = parts.helper(Domain(np.arange(count)))
    for term, column in zip(c.terms, _matches(c.table, domains), strict=True):
        rows = np.repeat(np.arange(count), list(map(len, column)))
        pairs = np.column_stack([rows, np.concatenate([rows[:0], *column])])
        parts.add(Extension((chosen, parts.named(term)), Table(pairs)))
    return parts.post()


def _hybrid_domains(plan: Plan, c: g.HybridTable) -> tuple[Domain, ...] | None:
    """Those of the columns, if it pays to list the values that each cell allows."""
    if c.table.links_columns:
        return None
    domains = tuple(possible_values(plan, term) for term in c.terms)
    few = len(c.table.rows) * sum(map(len, domains)) <= plan.limits.hybrid_matches
    return domains if few else None


def _matches(table: g.HybridRows, domains: Sequence[Domain]) -> list[list[Codes]]:
    """For each column and row, the values that the cell allows."""
    found = []
    for i, domain in enumerate(domains):
        cells = [row[i] for row in table.rows]
        allowed = {cell: _meeting(cell, domain.codes) for cell in set(cells)}
        found.append([allowed[cell] for cell in cells])
    return found


def _meeting(cell: g.Condition | None, codes: Codes) -> Codes:
    if cell is None:
        return np.array([STAR])
    operand = cell.operand
    if isinstance(operand, range):
        inside = (operand.start <= codes) & (codes < operand.stop)
    elif isinstance(operand, frozenset):
        inside = np.isin(codes, list(operand))
    else:
        inside = getattr(operator, cell.operator)(codes, operand)
    return np.compress(inside != (cell.operator == "notin"), codes)


@lru_cache(maxsize=16)
def _expanded(table: g.HybridRows, domains: tuple[Domain, ...], most: int) -> Table | None:
    rows = list(zip(*_matches(table, domains), strict=True))
    if sum(prod(map(len, row)) for row in rows) > most:
        return None
    tuples = (cells for row in rows for cells in product(*row))
    return Table.of(tuples, len(domains), table.supports)
