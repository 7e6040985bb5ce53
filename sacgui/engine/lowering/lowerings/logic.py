"""The lowerings of constraints that are made of other constraints."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from sacgui.engine.lowering import dense
from sacgui.engine.lowering.as_expression import all_of, defined, total, truth_of
from sacgui.engine.lowering.lowerings.language import check_transitions, stretch_automaton
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.parts import Parts
from sacgui.engine.lowering.plan import Plan
from sacgui.model import globals as g
from sacgui.model.constraints import Constraint, Extension
from sacgui.model.domains import STAR, Domain
from sacgui.model.expressions import Call, Term, call
from sacgui.model.limits import Limit
from sacgui.model.relations import Automaton, Table

row = Rows()


Moves: TypeAlias = Callable[[int, Hashable], Iterable[tuple[int, Hashable]]]
"""From a depth and a state to each letter, or STAR, with the state that it leads to."""


@row(
    "conjunction",
    g.Logic,
    matches='An "and", part by part',
    cost="Its parts",
    strength="GAC if the parts have it and form a tree",
)
def _conjunction(plan: Plan, c: g.Logic) -> bool:
    if c.operator != "and":
        return False
    parts = Parts(plan)
    parts.add(*c.parts)
    return parts.post()


@row(
    "helpers for truth values",
    g.Logic,
    matches="A part has no expression: an automaton, a `circuit`, or a table of over "
    "{reified_table_cells} rows × columns",
    cost="Its parts",
    strength="GAC for a reified table or automaton",
)
def _truth_values(plan: Plan, c: g.Logic) -> bool:
    if truth_of(c, plan.limits) is not None:
        return False
    parts = Parts(plan)
    parts.require(_truth(parts, c))
    return parts.post()


def _truth(parts: Parts, c: Constraint) -> Term:
    """A term that is 1 where the constraint holds and 0 elsewhere. It forbids nothing."""
    if (expression := truth_of(c, parts.limits)) is not None:
        return expression
    if isinstance(c, g.Logic):
        return c.over([_truth(parts, part) for part in c.parts])
    if isinstance(c, Extension):
        rows = c.relation.tuples.tolist()

        def along_row(depth: int, index: Hashable) -> list[tuple[int, Hashable]]:
            assert isinstance(index, int)
            return [(rows[index][depth], index)]

        all_rows = frozenset(range(len(rows)))
        listed = _accepted(parts, c.variables, all_rows, along_row, all_rows)
        return listed if c.relation.supports else call("not", listed)
    if not isinstance(c, g.Regular | g.Stretch | g.Circuit):
        return _truth(parts, _tabulated(parts.plan, c))
    terms = tuple(_total_function(parts, term) for term in c.terms)
    if isinstance(c, g.Circuit):
        return all_of([*defined(c.all_terms()), _is_circuit(parts, c, terms)])
    automaton = c.automaton if isinstance(c, g.Regular) else stretch_automaton(c, parts.limits)
    leaving: dict[Hashable, list[tuple[int, Hashable]]] = {}
    for source, letter, target in automaton.transitions:
        leaving.setdefault(source, []).append((letter, target))
    start, finals = frozenset([automaton.start]), frozenset(automaton.finals)
    accepted = _accepted(parts, terms, start, lambda _, state: leaving.get(state, ()), finals)
    return all_of([*defined(c.terms), accepted])


def _tabulated(plan: Plan, c: Constraint) -> Extension:
    """A constraint of a kind that is known only by its definition, as a table."""
    domains = plan.of(c.scope)
    Limit(plan.limits.fallback_python_cells, f"tuples for {c.kind} in logic").check(
        dense.cells(domains)
    )
    allowed = np.nonzero(dense.allowed(c, domains, plan.planning.control, plan.limits))
    columns = [domain.codes[column] for domain, column in zip(domains, allowed, strict=True)]
    return Extension(c.scope, Table(np.column_stack(columns)))


def _total_function(parts: Parts, term: Term) -> str:
    """A variable that equals the term wherever that is defined, and is 0 elsewhere."""
    guards = defined([term])
    return parts.named(call("if", guards[0], term, 0) if guards else term)


def _accepted(
    parts: Parts,
    names: Sequence[str],
    starts: frozenset[Hashable],
    moves: Moves,
    finals: frozenset[Hashable],
) -> str:
    """A helper for whether a word is accepted: the last letter of a deterministic automaton."""
    layer = {starts: "0_0"}
    transitions: list[tuple[str, int, str]] = []
    work = 0
    for depth, name in enumerate(names):
        following: dict[frozenset[Hashable], str] = {}
        for states, source in layer.items():
            targets: dict[int, list[Hashable]] = {STAR: []}
            for state in states:
                for letter, target in moves(depth, state):
                    targets.setdefault(letter, []).append(target)
            for letter in parts.domain_of(name):
                reached = frozenset([*targets.get(letter, ()), *targets[STAR]])
                label = following.setdefault(reached, f"{depth + 1}_{len(following)}")
                transitions.append((source, letter, label))
                work += len(reached)
            check_transitions(max(len(transitions), work // 16), parts.limits)
        layer = following
    transitions += [(source, int(bool(states & finals)), "end") for states, source in layer.items()]
    verdict = parts.helper(Domain([0, 1]))
    parts.add(g.Regular((*names, verdict), Automaton(tuple(transitions), "0_0", ("end",))))
    return verdict


def _is_circuit(parts: Parts, c: g.Circuit, successors: tuple[str, ...]) -> Term:
    """A walk from some node that moves must take as many steps to return as there are such."""
    nodes = range(c.start, c.start + len(successors))
    moving = [call("ne", name, node) for name, node in zip(successors, nodes, strict=True)]
    length = parts.named(total(moving))
    marks = (call("mul", moves, i) for i, moves in enumerate(moving))
    first = here = parts.named(call("add", Call("max", tuple(marks)), c.start))
    clamped = tuple(
        parts.named(call("max", nodes[0], call("min", x, nodes[-1]))) for x in successors
    )
    tests: list[Term] = [
        call("ge", length, 2),
        *(call("le", nodes[0], x, nodes[-1]) for x in successors),
    ]
    if c.size is not None:
        tests.append(call("eq", length, c.size))
    for steps in range(1, len(nodes) + 1):
        there = parts.helper(Domain(nodes))
        parts.add(g.Element(clamped, here, g.Condition("eq", there), c.start))
        back = call("iff", call("eq", there, first), call("eq", length, steps))
        tests.append(call("or", call("lt", length, steps), back))
        here = there
    return all_of(tests)
