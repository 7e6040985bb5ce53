"""The lowerings of the constraints that an automaton describes, and of instantiation."""

from collections.abc import Callable, Hashable, Iterable
from itertools import pairwise

import numpy as np

from sacgui.engine.kernel.packing import Mask
from sacgui.engine.kernel.structs import Longs
from sacgui.engine.lowering.diagrams import automaton_layers
from sacgui.engine.lowering.expressions import distinct_variables, post_expression, union_of_values
from sacgui.engine.lowering.limits import Limits
from sacgui.engine.lowering.lowerings.rows import Rows
from sacgui.engine.lowering.plan import Plan
from sacgui.engine.propagators.diagram import diagram
from sacgui.engine.propagators.disjunction import IS, Atom, Form
from sacgui.engine.propagators.first_occurrences import first_occurrences
from sacgui.model import globals as g
from sacgui.model.limits import Limit
from sacgui.model.relations import Automaton

row = Rows()


@row(
    "decision diagram",
    g.Regular,
    matches="Any",
    cost="edges",
    strength="GAC",
)
def _automaton(plan: Plan, c: g.Regular) -> bool:
    _regular(plan, c.terms, c.automaton)
    return True


def _regular(plan: Plan, terms: g.Terms, automaton: Automaton) -> None:
    def numbered() -> tuple[Longs, Mask]:
        states = {automaton.start: 0}
        transitions = [
            (states.setdefault(a, len(states)), value, states.setdefault(b, len(states)))
            for a, value, b in automaton.transitions
        ]
        accepting = np.array([state in automaton.finals for state in states])
        return np.array(transitions, dtype=np.int64).reshape(-1, 3), accepting

    _unroll(plan, terms, automaton, numbered)


def _unroll(
    plan: Plan, terms: g.Terms, key: Hashable, automaton: Callable[[], tuple[Longs, Mask]]
) -> None:
    """`automaton` gives the transitions, from state 0 on, and whether each state accepts."""
    table, accepting = plan.planning.once(("automaton", key), automaton)
    if not terms:
        post_expression(plan, int(accepting[0]))
        return

    def make(shared: Plan) -> Plan:
        domains = shared.of(shared.scope)
        shared.add(diagram(shared.scope, domains, automaton_layers(table, accepting, domains)))
        return shared

    plan.include(key, distinct_variables(plan, terms), make)


@row(
    "first occurrences",
    g.Precedence,
    matches="The values increase, and any others that the terms can take are smaller",
    cost="n",
    strength="GAC",
)
def _increasing_precedence(plan: Plan, c: g.Precedence) -> bool:
    terms, values, alphabet = (
        tuple(dict.fromkeys(c.terms)),
        c.values,
        union_of_values(plan, c.terms),
    )
    if not (terms and values) or alphabet.symbols or any(a >= b for a, b in pairwise(values)):
        return False
    if not {*values}.issuperset(alphabet.codes[alphabet.codes > values[0]].tolist()):
        return False
    plan.add(first_occurrences(distinct_variables(plan, terms), values, c.covered))
    return True


@row(
    "decision diagram",
    g.Precedence,
    matches="The rest",
    cost="edges",
    strength="GAC",
)
def _precedence(plan: Plan, c: g.Precedence) -> bool:
    # Only a first occurrence matters, so a term that repeats can be left out.
    terms = tuple(dict.fromkeys(c.terms))
    alphabet = union_of_values(plan, c.terms)
    key = "precedence", c.values, c.covered, alphabet
    _unroll(plan, terms, key, lambda: _precedence_table(c, alphabet))
    return True


def _precedence_table(c: g.Precedence, alphabet: Iterable[int]) -> tuple[Longs, Mask]:
    """State k means that the first k values have occurred."""
    places, states = {value: k for k, value in enumerate(c.values)}, np.arange(len(c.values) + 1)
    listed = [(value, places.get(value, -1)) for value in alphabet]
    values, place = np.array(listed, dtype=np.int64).reshape(-1, 2).T
    which, state = np.nonzero(place[:, None] <= states)
    table = np.column_stack([state, values[which], state + (place[which] == state)])
    return table, states >= len(c.values) * c.covered


def precedence_automaton(c: g.Precedence, alphabet: Iterable[int]) -> Automaton:
    table, accepting = _precedence_table(c, alphabet)
    transitions = tuple((str(a), value, str(b)) for a, value, b in table.tolist())
    return Automaton(transitions, "0", tuple(map(str, np.flatnonzero(accepting))))


@row(
    "decision diagram",
    g.Stretch,
    matches="Its automaton has up to {transitions} transitions",
    cost="edges",
    strength="GAC",
)
def _stretch(plan: Plan, c: g.Stretch) -> bool:
    _regular(plan, c.terms, stretch_automaton(c, plan.limits))
    return True


def check_transitions(count: int, limits: Limits) -> None:
    Limit(limits.transitions, "transitions in the automaton that stands for it").check(count)


def stretch_automaton(c: g.Stretch, limits: Limits) -> Automaton:
    """A state is a value, and how many times in a row it has just occurred."""
    transitions = [("start", value, f"{k}_1") for k, value in enumerate(c.values)]
    finals = []
    for k, (value, widths) in enumerate(zip(c.values, c.widths, strict=True)):
        # Where no stretch can be too long, counting stops once it is long enough.
        unbounded = widths.stop > len(c.terms)
        longest = min(max(widths.start, 1) if unbounded else widths.stop - 1, len(c.terms))
        followers = [(j, v) for j, v in enumerate(c.values) if j != k and c.may_follow(value, v)]
        for width in range(1, longest + 1):
            check_transitions(len(transitions), limits)
            state = f"{k}_{width}"
            if width < longest or unbounded:
                transitions.append((state, value, f"{k}_{min(width + 1, longest)}"))
            if width in widths:
                finals.append(state)
                transitions += [(state, v, f"{j}_1") for j, v in followers]
    return Automaton(tuple(transitions), "start", tuple(finals))


@row(
    "assignment",
    g.Instantiation,
    matches="Two or more distinct integer variables",
    cost="n, once",
    strength="GAC",
    needs_guards=False,
)
def _assignment(plan: Plan, c: g.Instantiation) -> bool:
    if c.terms != c.scope or len(c.scope) < 2 or any(d.symbols for d in plan.of(c.scope)):
        return False
    atoms = [Atom(IS, (i,)) for i in range(len(c.terms))]
    plan.add(Form([atoms], len(atoms), [*c.values, *[1] * len(atoms)]).on(c.scope))
    return True
