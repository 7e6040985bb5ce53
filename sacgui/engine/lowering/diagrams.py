"""Builds the layers of decision diagrams whose shape is known in advance."""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.kernel.library import kernel
from sacgui.engine.kernel.packing import ANY, Mask
from sacgui.engine.kernel.structs import Longs
from sacgui.model.domains import Domain

Numbers = Longs | int


def edges(source: Numbers, target: Numbers, low: Numbers, high: Numbers) -> Longs:
    """A row for each edge that has some position. Each layer numbers its nodes as it likes."""
    rows = np.column_stack(np.broadcast_arrays(source, target, low, high)).astype(np.int64)
    return rows[rows[:, 2] <= rows[:, 3]]


def runs(source: Numbers, target: Numbers, position: Longs) -> Longs:
    """Edges for single positions, with each run of neighbours joined into one."""
    rows = edges(source, target, position, position)
    if not len(rows):
        return rows
    starts = np.flatnonzero(
        np.append(True, (np.diff(rows[:, :3], axis=0) != (0, 0, 1)).any(axis=1))
    )
    joined = rows[starts]
    joined[:, 3] = rows[np.append(starts[1:], len(rows)) - 1, 3]
    return joined


def unary_layers(positions: Longs, size: int) -> list[Longs]:
    """Some positions of a domain, which may be ANY."""
    marks, rows = np.zeros(size // 64 + 1, np.int64), np.zeros((len(positions), 4), np.int64)
    return [rows[: kernel().list_runs(positions, len(positions), size, marks, rows)]]


def path_layers(rows: Longs, domains: Sequence[Domain]) -> list[Longs]:
    """Allowed tuples, each as a path of its own."""
    path = np.arange(len(rows))
    return [
        edges(
            path * (i > 0), path, np.maximum(column, 0), np.where(column == ANY, len(d) - 1, column)
        )
        for i, (column, d) in enumerate(zip(rows.T, domains, strict=True))
    ]


def avoiding_layers(rows: Longs, domains: Sequence[Domain]) -> list[Longs]:
    """Forbidden tuples with no stars, as a trie. Any step off it leads to a node that is free."""
    rows = rows[np.lexsort(rows.T[::-1])]
    free, node = len(rows), np.zeros(len(rows), dtype=np.int64)
    layers = []
    for i, (column, domain) in enumerate(zip(rows.T, domains, strict=True)):
        new = np.append(True, (np.diff(node) != 0) | (np.diff(column) != 0))
        source, position = node[new], column[new]
        node = np.cumsum(new) - 1
        same = np.diff(source) == 0
        previous = np.where(np.append(False, same), np.roll(position, 1), -1)
        final = ~np.append(same, False)
        layer = [
            edges(source, free, previous + 1, position - 1),
            edges(source[final], free, position[final] + 1, len(domain) - 1),
        ]
        if i > 0:
            layer.append(edges(free, free, 0, len(domain) - 1))
        if i < len(domains) - 1:
            layer.append(edges(source, node[new], position, position))
        layers.append(np.concatenate(layer))
    return layers


def automaton_layers(transitions: Longs, accepting: Mask, domains: Sequence[Domain]) -> list[Longs]:
    """An automaton, unrolled. A transition is a state, a value and a state; state 0 starts."""
    transitions = transitions[np.lexsort(transitions.T[[1, 2, 0]])]
    source, value, target = transitions.T
    on_domain = {}
    for domain in dict.fromkeys(domains):
        position = domain.positions(value)
        on_domain[domain] = runs(*(column[position >= 0] for column in (source, target, position)))
    reached, steps = np.arange(len(accepting)) == 0, []
    for possible in map(on_domain.__getitem__, domains):
        steps.append(possible[reached[possible[:, 0]]])
        reached = np.bincount(steps[-1][:, 1], minlength=len(accepting)) > 0
    layers = []
    for taken in reversed(steps):
        layers.append(taken[accepting[taken[:, 1]]])
        accepting = np.bincount(layers[-1][:, 0], minlength=len(accepting)) > 0
    return layers[::-1]
