"""Plans for tables, and for anything that has been tabulated."""

import math
from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering import dense
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.diagrams import avoiding_layers, path_layers, unary_layers
from sacgui.engine.lowering.limits import LIMITS, Limits
from sacgui.engine.lowering.plan import Pair, Plan
from sacgui.engine.propagators.diagram import diagram
from sacgui.engine.propagators.kind import Propagator
from sacgui.engine.propagators.listing import listing
from sacgui.engine.propagators.table import BLOCK, compact_table
from sacgui.engine.propagators.ternary import ternary
from sacgui.engine.propagators.tuple_words import tuple_words
from sacgui.model.domains import Domain
from sacgui.model.integers import longs
from sacgui.model.relations import Table


def post_table(plan: Plan, variables: Sequence[str], table: Table) -> None:
    """Raises TooWideError for starred conflicts that stand for too many tuples."""
    scope = tuple(dict.fromkeys(variables))
    if len(variables) == len(scope) == 2 and _suits_a_matrix(plan, scope, table):
        plan.add(Pair(scope, table))
        return

    def make(shared: Plan) -> Plan:
        slots, domains = shared.scope, plan.of(scope)
        rows = dense.table_positions(variables, table, domains)
        if table.supports:
            post_positions(shared, slots, rows)
        elif len(rows):
            layers = avoiding_layers(without_stars(rows, domains, plan.limits), domains)
            shared.add(diagram(slots, domains, layers))
        return shared

    # Hashing a table reads all of it, so it goes by identity.
    plan.include((id(table), *map(scope.index, variables)), scope, make)
    plan.planning.kept.append(table)


def _suits_a_matrix(plan: Plan, scope: tuple[str, ...], table: Table) -> bool:
    """A matrix costs a bit for every pair, so a large one must be fairly full."""
    cells = dense.cells(plan.of(scope))
    if cells <= max(plan.planning.matrix_cells, plan.limits.small_matrix_cells):
        return True
    sparse = table.supports and cells > plan.limits.matrix_cells_per_tuple * len(table.tuples)
    return cells <= plan.limits.matrix_cells and not sparse


def count_allowed(bits: Longs) -> int:
    return kernel().count_allowed(bits, bits.size)


def post_bits(plan: Plan, scope: tuple[str, ...], bits: Longs) -> None:
    """Allow what a row of bits over the last variable does, for each tuple of the others."""
    scope = scope or (plan.constant(0),)
    sizes, count = [domain.size for domain in plan.of(scope)], count_allowed(bits)
    if count < math.prod(sizes):
        rows, rank = np.empty((count, len(scope)), np.int64), np.empty(count, np.int64)
        kernel().list_allowed(bits, longs(sizes), len(scope), count, rank, rows)
        post_positions(plan, scope, rows)


def post_positions(plan: Plan, scope: tuple[str, ...], rows: Longs) -> None:
    """Allow these tuples of positions, which may hold ANY."""
    domains, limits, requested = plan.of(scope), plan.limits, plan.planning.request.tables
    if len(scope) == 1:
        plan.add(diagram(scope, domains, unary_layers(rows, domains[0].size)))
        return
    starred = kernel().has_star(rows, rows.size)
    values, blocks = sum(map(len, domains)), -(-len(rows) // BLOCK)
    # With many values, bitsets would be mostly zeros.
    bitsets_fit = (
        values <= BLOCK * len(scope) and blocks * values * 64 <= limits.compact_table_bytes
    )
    if len(scope) == 2 and not starred:
        codes = np.empty_like(rows)
        for place, domain in enumerate(domains):
            kernel().decode_column(rows, len(rows), place, domain.codes, codes)
        if _suits_a_matrix(plan, scope, pairs := Table(codes)):
            plan.add(Pair(scope, pairs))
            return
    if bitsets_fit and (starred or blocks <= limits.compact_table_blocks or requested):
        lanes = plan.planning.request.lanes
        quicker = lanes and _without_bitsets(scope, domains, rows, bool(starred))
        plan.add(quicker or compact_table(scope, domains, rows, lanes or not requested))
    elif starred:
        plan.add(diagram(scope, domains, path_layers(rows, domains)))
    else:
        plan.add(listing(scope, domains, rows))


def _without_bitsets(
    scope: tuple[str, ...], domains: Sequence[Domain], rows: Longs, starred: bool
) -> Propagator | None:
    """A propagator that is quicker than Compact-Table on these tuples, if there is one."""
    sizes = [domain.size for domain in domains]
    made = tuple_words(scope, sizes, rows, starred)
    return made or (ternary(scope, sizes, rows) if len(scope) == 3 and not starred else None)


def without_stars(rows: Longs, domains: Sequence[Domain], limits: Limits = LIMITS) -> Longs:
    starred = rows[(rows == ANY).any(axis=1)].tolist()
    sizes = (
        math.prod(len(d) for d, a in zip(domains, row, strict=True) if a == ANY) for row in starred
    )
    if sum(sizes) > limits.expanded_conflicts:
        raise TooWideError
    for i, domain in enumerate(domains):
        star = rows[:, i] == ANY
        if star.any():
            copies = np.repeat(rows[star], len(domain), axis=0)
            copies[:, i] = np.tile(np.arange(len(domain)), int(star.sum()))
            rows = np.concatenate([rows[~star], copies])
    return rows
