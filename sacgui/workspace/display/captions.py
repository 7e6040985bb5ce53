"""Values, removals and steps in a few words."""

from collections.abc import Sequence

import numpy as np

from sacgui.engine.runtime.result import count
from sacgui.engine.runtime.search_tree import ELSEWHERE, RESTART, UNKEPT
from sacgui.engine.runtime.trace import CAUSE_LABELS, Cause, Focus
from sacgui.engine.search.replay import NodeState
from sacgui.model.constraints import Constraint
from sacgui.model.network import Network
from sacgui.model.notation import describe
from sacgui.model.source.parameters import Value, shape_of
from sacgui.reports.tree_nodes import branch_text

_STEPS_NAMED = 3
_PLACES = {
    RESTART: "at the start of a run",
    ELSEWHERE: "found by another thread",
    UNKEPT: "at the root, since the later nodes were not kept",
}
_SIGNS = {" != ": " ≠ ", " <= ": " ≤ ", " >= ": " ≥ "}


def typeset(text: str) -> str:
    """With the signs of mathematics in place of those of the keyboard."""
    for typed, sign in _SIGNS.items():
        text = text.replace(typed, sign)
    return text


def constraint_text(constraint: Constraint) -> str:
    return typeset(describe(constraint))


def parameter_kind(value: Value) -> str:
    """Such as "a list of 5 numbers"."""
    shape = shape_of(value)
    if len(shape) < 2:
        return f"a list of {count(shape[0], 'number')}" if shape else "a number"
    if len(shape) == 2:
        return f"a matrix of {count(shape[0], 'row')} and {count(shape[1], 'column')}"
    return f"a table of {' × '.join(map(str, shape))} numbers"


def value_text(network: Network, number: int, relation: str = "=") -> str:
    name, value = network.value_at(number)
    return f"{name} {relation} {value}"


def removal_text(network: Network, removal: np.void) -> str:
    cause = CAUSE_LABELS[Cause(removal["cause"])]
    return f"{value_text(network, int(removal['value']))}: {cause[0].lower()}{cause[1:]}"


def arc_text(network: Network, constraint: int, variable: int) -> str:
    name = network.variables[variable].name
    return f"{name} against {constraint_text(network.constraints[constraint])}"


def focus_text(network: Network, focus: Focus, checked: bool) -> str:
    """`checked` is whether the value's singleton check has ended."""
    parts = []
    if focus.value >= 0:
        parts.append(f"testing {value_text(network, focus.value)}")
    if 0 <= focus.constraint < len(network.constraints) and focus.variable >= 0:
        parts.append(f"revising {arc_text(network, focus.constraint, focus.variable)}")
    if focus.wiped >= 0:
        parts.append(f"{network.variables[focus.wiped].name} has no value left")
    elif checked and focus.value >= 0 and focus.alive is not None:
        parts.append("no domain empties")
    text = "; ".join(parts)
    return text[:1].upper() + text[1:]


def moves_text(network: Network, moves: Sequence[str], wiped: int) -> str:
    """The moves made by hand, the last first."""
    text = " ‹ ".join(reversed(moves))
    return f"{network.variables[wiped].name} is empty: {text}" if wiped >= 0 else text


def node_text(state: NodeState, solved: bool) -> str:
    """What came of the decisions, such as "q[2] has no value left after q[0] = 1, q[1] = 3"."""
    network, path = state.network, state.path
    decisions = [branch for branch in path if branch.has_value]
    steps = ", ".join(branch_text(network, branch) for branch in decisions[-_STEPS_NAMED:])
    if decisions:
        place = f"after {'…, ' if decisions[_STEPS_NAMED:] else ''}{steps}"
    else:
        place = _PLACES[path[0].relation] if path else "at the root"
    if state.wiped >= 0:
        return f"{network.variables[state.wiped].name} has no value left {place}"
    return f"A solution {place}" if solved else place[0].upper() + place[1:]
