"""Builds the decision diagram of any expression, as long as it stays small.

The variables are given values in turn. A node of the diagram is the values of the subexpressions
that are known by then and still needed.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.routines.evaluation import Op
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.dense import TooWideError
from sacgui.engine.lowering.diagrams import runs
from sacgui.engine.lowering.evaluator import apply
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.program import LITERALS, Program
from sacgui.engine.runtime.control import Control
from sacgui.model.domains import Domain
from sacgui.model.relations import Predicate, Template


class _Schedule(NamedTuple):
    """When each node of a program is computed. It is the same for all constants and domains."""

    required: set[int]
    """The nodes that must be true."""
    order: list[int]
    defined_by: int | None
    """The node that the last variable equals, if that is its only use."""
    ready: list[list[int]]
    """The operators to compute at each depth."""
    needed: list[int]
    """The last depth that needs each node."""


@lru_cache(maxsize=8)
def _schedule(program: Program) -> _Schedule:
    required = set(program.conjuncts())
    order, defined_by = _order(program, required)
    return _Schedule(required, order, defined_by, *_lifetimes(program, order, required))


def surely_too_wide(template: Template, domains: Sequence[Domain], limits: Limits) -> bool:
    """Whether `unroll` fails whatever the constants are.

    Until a test rules some out, a layer has a node for each tuple of the variables still needed.
    """
    program = Program.of(template)
    required, order, defined_by, ready, needed = _schedule(program)
    if min(required) < program.first_operator:
        return False
    live = list[int]()
    for depth, variable in enumerate(order if defined_by is None else order[:-1]):
        live.append(variable)
        if math.prod(len(domains[x]) for x in live) > limits.layer_edges:
            return True
        if required.intersection(ready[depth]):
            break
        live = [x for x in live if needed[x] > depth]
    return False


def unroll(
    predicate: Predicate,
    domains: Sequence[Domain],
    control: Control,
    limits: Limits,
    sample: bool = True,
) -> tuple[list[int], list[Longs]]:
    """The order of the variables, and a layer of edges for each. Nothing may overflow.

    A diagram that looks far too large is first built from a sample of each layer's nodes. If even
    that passes the limits, the whole would; if not, it is built again in full.
    """
    program = Program.of(predicate.template)
    required, order, defined_by, ready, needed = _schedule(program)
    constants = dict(enumerate((*predicate.constants, *LITERALS), program.arity))
    if any(constants.get(index) == 0 for index in required):
        return order, [runs(0, 0, np.arange(0))] * len(order)

    sizes = [len(domains[variable]) for variable in order]
    sizes[-1] = sizes[-1] if defined_by is None else 1
    bounds = program.bounds_on(domains, predicate.constants) or []
    counts = [*map(len, domains), *(high - low + 1 for low, high in bounds[len(domains) :])]
    ahead = _upper_bounds(order, sizes, counts, ready, needed)

    columns: dict[int, Longs] = {}
    steps, nodes, work = [], 1, 0
    sampling = sampled = False
    per_node = list[int]()
    for depth, variable in enumerate(order):
        domain = domains[variable]
        looked_up = defined_by is not None and depth == len(order) - 1 and defined_by in columns
        fan = 1 if looked_up else len(domain)
        if nodes * fan >= limits.sampled_edges:
            per_node = per_node or _least_work_per_node(program, sizes)
            if work + nodes * per_node[depth] > limits.diagram_work:
                raise TooWideError
        work += nodes * fan * (len(columns) + len(ready[depth]) + 4)
        if nodes * fan > limits.layer_edges or work > limits.diagram_work:
            raise TooWideError
        if sample and not sampling and nodes * fan >= limits.sampled_edges:
            share = min(nodes * fan / ahead[depth][0], 1)
            edges, effort = max(e for e, _ in ahead[depth:]), sum(w for _, w in ahead[depth:])
            excess = max(edges / limits.layer_edges, effort / limits.diagram_work)
            sampling = share * excess > limits.sampled_excess
        if sampling and depth + 1 < len(order):
            # Twice the edges that could lead to too many in the next layer.
            most = 2 * limits.layer_edges // (fan * sizes[depth + 1]) + 1
            if most < nodes:
                kept = np.random.default_rng(0).choice(nodes, most, replace=False)
                columns, nodes = {i: column[kept] for i, column in columns.items()}, most
                sampled = True
        if looked_up and defined_by is not None:
            position = domain.positions(columns[defined_by]).astype(np.int64)
        else:
            position = np.tile(np.arange(fan), nodes)
        columns = {index: np.repeat(column, fan) for index, column in columns.items()}
        columns[variable] = domain.codes[position]
        viable = position >= 0
        for index in ready[depth]:
            inputs = [columns[i] if i in columns else constants[i] for i in program.inputs(index)]
            columns[index] = apply(program.nodes[index][0], inputs, len(position))
            if index in required:
                viable &= columns[index] != 0
            control.checkpoint()
        columns = {i: column[viable] for i, column in columns.items() if needed[i] > depth}
        target = np.full(len(position), -1)
        examples, target[viable] = _group(list(columns.values()), int(viable.sum()))
        columns = {index: column[examples] for index, column in columns.items()}
        steps.append((position.reshape(nodes, fan), target.reshape(nodes, fan)))
        nodes = len(examples)
    if sampled:
        return unroll(predicate, domains, control, limits, sample=False)
    return order, _reduce(steps, control)


def _least_work_per_node(program: Program, sizes: list[int]) -> list[int]:
    """For each layer, the work that each of its nodes is sure to cause, there and further down.

    Distinct nodes stay distinct through a layer that only adds to their numbers, and tests none.
    """
    required, order, _, ready, needed = _schedule(program)
    live, layers = list[int](), []
    for depth, variable in enumerate(order):
        # What depends on the numbers of the node: the one that it is an offset of, or else None.
        origin: dict[int, int | None] = {index: index for index in live}
        for index in ready[depth]:
            if inputs := [origin[i] for i in program.inputs(index) if i in origin]:
                adds = program.nodes[index][0] in (Op.ADD, Op.SUB) and len(inputs) == 1
                origin[index] = inputs[0] if adds else None
        after = [index for index in (*live, variable, *ready[depth]) if needed[index] > depth]
        distinct = {*live} <= {*map(origin.get, after)} and required.isdisjoint(
            origin.keys() - live
        )
        layers.append((sizes[depth] * (len(live) + len(ready[depth]) + 4), distinct))
        live = after
    totals = [0]
    for own, distinct in reversed(layers):
        totals.append(own + distinct * totals[-1])
    return totals[:0:-1]


def _upper_bounds(
    order: list[int], sizes: list[int], counts: list[int], ready: list[list[int]], needed: list[int]
) -> list[tuple[int, int]]:
    """Bounds on each layer's edges and work.

    A layer has no more nodes than the one before has edges, or than its columns have tuples.
    """
    nodes, live, found = 1, list[int](), []
    for depth, variable in enumerate(order):
        edges = min(nodes * sizes[depth], 2**200)
        found.append((edges, edges * (len(live) + len(ready[depth]) + 4)))
        live = [index for index in (*live, variable, *ready[depth]) if needed[index] > depth]
        nodes = min(edges, math.prod(counts[index] for index in live[:200]))
    return found


def _order(program: Program, required: set[int]) -> tuple[list[int], int | None]:
    """The variables as they appear. One that merely names a node goes last, with that node."""
    order = list(range(program.arity))
    uses = np.bincount(
        [i for index in range(len(program.nodes)) for i in program.inputs(index)],
        minlength=len(order),
    )
    for index in sorted(required):
        op, a, b, _ = program.nodes[index]
        if op == Op.EQ and min(a, b) < program.arity and uses[min(a, b)] == 1:
            order.remove(min(a, b))
            return [*order, min(a, b)], max(a, b)
    return order, None


def _lifetimes(
    program: Program, order: list[int], required: set[int]
) -> tuple[list[list[int]], list[int]]:
    """The operators to compute at each depth, and the last depth that needs each node."""
    known = [0] * len(program.nodes)
    for depth, variable in enumerate(order):
        known[variable] = depth
    for index in range(program.first_operator, len(known)):
        known[index] = max(known[i] for i in program.inputs(index))
    needed = [-1] * len(known)
    ready: list[list[int]] = [[] for _ in order]
    for index in range(len(known) - 1, program.first_operator - 1, -1):
        if index in required or needed[index] >= 0:
            ready[known[index]].append(index)
            for i in program.inputs(index):
                needed[i] = max(needed[i], known[index])
    return [indexes[::-1] for indexes in ready], needed


def _group(columns: list[Longs], count: int) -> tuple[Longs, Longs]:
    """One row of each distinct kind, and each row's kind."""
    rows = np.column_stack(columns) if columns else np.zeros((count, 0), dtype=np.int64)
    bits, (kind, examples) = count.bit_length() + 1, np.empty((2, count), dtype=np.int64)
    table = np.zeros(1 << bits, dtype=np.int32)
    kinds = kernel().number_rows(rows, count, rows.shape[1], table, bits, kind, examples)
    return examples[:kinds], kind


def _reduce(steps: list[tuple[Longs, Longs]], control: Control) -> list[Longs]:
    """From the bottom up, drop dead ends and join the nodes that have the same edges."""
    layers, renamed = [], np.array([0, -1])
    for position, old_target in reversed(steps):
        target = renamed[old_target]
        kept, kind = _group([target, np.where(target[:, 0] < 0, 0, position[:, 0])], len(target))
        renamed = np.append(np.where(target.max(axis=1) >= 0, kind, -1), -1)
        edges = np.empty((len(kept) * target.shape[1], 4), dtype=np.int64)
        count = kernel().list_edges(target[kept], position[kept], len(kept), target.shape[1], edges)
        layers.append(edges[:count].copy())
        control.checkpoint()
    return layers[::-1]
