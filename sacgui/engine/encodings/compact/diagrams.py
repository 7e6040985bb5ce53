"""Clauses for tables and decision diagrams."""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import repeat

import numpy as np

from sacgui.engine.encodings.compact.formula import FALSE, TRUE, Formula
from sacgui.engine.encodings.compact.numbers import Unary, negated
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.diagrams import automaton_layers
from sacgui.model.domains import STAR, Domain
from sacgui.model.relations import Automaton, Table

Letters = Sequence[int]
"""The literal of each value of a layer's variable, by position."""

_MOST_GROWTH = 4


def require_path(f: Formula, letters: Sequence[Letters], layers: Sequence[Longs]) -> None:
    """The values spell a path through a deterministic diagram. Unit propagation is GAC.

    A node or an edge is true when it is on that path. An edge needs both its ends and one of its
    values, a node needs an edge in and an edge out, and a value needs an edge.
    """
    entering: dict[int, list[int]] = {}
    for depth, (values, layer) in enumerate(zip(letters, layers, strict=True)):
        leaving, arriving = defaultdict[int, list[int]](list), defaultdict[int, list[int]](list)
        supports: list[list[int]] = [[] for _ in values]
        for edge, row in zip(f.several(len(layer)), layer.tolist(), strict=True):
            source, target, low, high = row
            leaving[source].append(edge)
            arriving[target].append(edge)
            f.add(-edge, *values[low : high + 1])
            for position in range(low, high + 1):
                supports[position].append(edge)
        for value, edges in zip(values, supports, strict=True):
            f.add(-value, *edges)
        for node in sorted({*entering, *leaving}):
            on_path = f.any_of(entering.get(node, ())) if depth else TRUE
            f.add(-on_path, *leaving[node])
            f.add_each(negated(leaving[node]), repeat(on_path))
        entering = arriving


def has_path(f: Formula, letters: Sequence[Letters], layers: Sequence[Longs]) -> int:
    """A literal for: the values spell a path through any diagram. A node is true when reached."""
    reached = defaultdict[int, int](lambda: TRUE)
    for values, layer in zip(letters, layers, strict=True):
        steps = defaultdict[int, list[int]](list)
        for source, target, low, high in layer.tolist():
            steps[target].append(f.all_of([reached[source], f.any_of(values[low : high + 1])]))
        reached = defaultdict(lambda: FALSE, {node: f.any_of(s) for node, s in steps.items()})
    return f.any_of(reached.values())


@lru_cache(maxsize=16)
def deterministic(automaton: Automaton) -> Automaton | None:
    """By the subset construction. None if that multiplies the transitions."""
    moves = defaultdict[str, list[tuple[int, str]]](list)
    for source, value, target in automaton.transitions:
        moves[source].append((value, target))
    subsets = [frozenset([automaton.start])]
    names, transitions = {subsets[0]: "0"}, []
    for subset in subsets:
        targets = defaultdict[int, set[str]](set)
        for value, target in (move for state in subset for move in moves[state]):
            targets[value].add(target)
        for value in sorted(targets):
            if (reached := frozenset(targets[value])) not in names:
                names[reached] = str(len(subsets))
                subsets.append(reached)
            transitions.append((names[subset], value, names[reached]))
        if len(transitions) > _MOST_GROWTH * len(automaton.transitions):
            return None
    finals = set(automaton.finals)
    accepting = tuple(name for subset, name in names.items() if not finals.isdisjoint(subset))
    return Automaton(tuple(transitions), "0", accepting)


def accepts(f: Formula, word: Sequence[Unary], automaton: Automaton, required: bool) -> int:
    if not word:
        return TRUE if automaton.accepts([]) else FALSE
    automaton = (simple := deterministic(automaton)) or automaton
    ranks = {v: rank for rank, v in enumerate(sorted({v for term in word for v in term.values}))}
    states = {automaton.start: 0}
    transitions = [
        (states.setdefault(a, len(states)), ranks[value], states.setdefault(b, len(states)))
        for a, value, b in dict.fromkeys(automaton.transitions)
        if value in ranks
    ]
    layers = automaton_layers(
        np.array(transitions, dtype=np.int64).reshape(-1, 3),
        np.array([state in automaton.finals for state in states]),
        [Domain([ranks[value] for value in term.values]) for term in word],
    )
    letters = [term.exactly for term in word]
    if not (required and simple):
        return has_path(f, letters, layers)
    require_path(f, letters, layers)
    return TRUE


def in_table(f: Formula, columns: Sequence[Unary], table: Table, required: bool) -> int:
    """A literal for each row. With supports, each value also needs one of its rows: that is GAC."""
    literals = [
        dict(zip(column.values, column.exactly, strict=True)) | {STAR: TRUE} for column in columns
    ]
    rows = [
        (row, cells)
        for row in table.tuples.tolist()
        if FALSE not in (cells := [of.get(v, FALSE) for of, v in zip(literals, row, strict=True)])
    ]
    if required and not table.supports:
        for _, cells in rows:
            f.add(*negated(cells))
        return TRUE
    if required and len(columns) == 2:  # A value's support is the other value: no row is needed.
        for place, column in enumerate(columns):
            supports = [(row[place], cells[1 - place]) for row, cells in rows]
            require_supports(f, column, supports, TRUE)
        return TRUE
    matches = [f.all_of(cells) for _, cells in rows]
    listed = f.any_of(matches)
    for place, column in enumerate(columns if table.supports else ()):
        values = (row[place] for row, _ in rows)
        require_supports(f, column, list(zip(values, matches, strict=True)), listed)
    return listed if table.supports else -listed


def require_supports(
    f: Formula, column: Unary, supports: Sequence[tuple[int, int]], condition: int
) -> None:
    """Under the condition, each value implies a literal that is paired with it or with a star."""
    of = defaultdict[int, list[int]](list)
    for value, literal in supports:
        of[value].append(literal)
    starred = f.any_of(of[STAR])
    for value, literal in zip(column.values, column.exactly, strict=True):
        f.add(-condition, -literal, starred, *of[value])
