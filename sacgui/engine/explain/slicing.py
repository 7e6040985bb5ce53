"""Cuts a propagation down to the removals that its conclusion needs."""

import itertools
from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sacgui.engine.explain.minimiser import minimal_subset
from sacgui.engine.kernel.state import DECIDED
from sacgui.engine.propagation.steps import Propagation


class Removal(NamedTuple):
    variable: int
    values: tuple[int, ...]
    constraint: int
    """Or DECIDED."""
    leans_on: tuple[int, ...] = ()


class NotDerivedError(Exception):
    """Arc consistency does not give the removal that was to be explained."""


def recorded(p: Propagation) -> list[Removal]:
    """The trail, with a Removal for each run of one variable and one constraint."""
    found: list[Removal] = []
    batches = (zip(values.tolist(), by.tolist(), strict=True) for values, by in p.removals(0))
    for value, constraint in itertools.chain.from_iterable(batches):
        x = p.problem.variable_of(value)
        earlier = found.pop().values if found and found[-1][::2] == (x, constraint) else ()
        found.append(Removal(x, (*earlier, value), constraint))
    if p.state.wiped >= p.state.declared and (x := p.wiped()) >= 0:
        found.append(Removal(x, tuple(p.values_of(x)), int(p.state.owner[p.state.culprit])))
    return found


def needed_removals(
    p: Propagation,
    alive: NDArray[np.bool_],
    removals: Sequence[Removal],
    goal: Iterable[int],
    given: set[int],
) -> list[Removal]:
    """The part of `removals`, made from the `alive` domains, that removes the goal's values.

    Leaning on the values in `given` costs nothing.
    """
    p.kernel.load_domains(p.state, p.problem.words())
    goal = set(goal) | given
    while True:
        chain = _slice(p, alive, removals, goal)
        # A later step may have picked its reasons before an earlier one made others free.
        spare = (i for i in range(len(chain)) if _is_spare(p, alive, chain, i, goal))
        removals = [removal for removal, _ in chain]
        if (index := next(spare, None)) is None:
            return removals
        del removals[index]


_Chain = list[tuple[Removal, list[int]]]
"""Removals, each with the earlier ones that it rests on."""


def _slice(
    p: Propagation, alive: NDArray[np.bool_], removals: Sequence[Removal], goal: set[int]
) -> _Chain:
    when = {value: time for time, removal in enumerate(removals) for value in removal.values}
    needed = set(goal)
    chain: _Chain = []
    for time in reversed(range(len(removals))):
        x, values, constraint, _ = removals[time]
        if values := tuple(value for value in values if value in needed):
            gone = [
                v for v in _values_in(p, constraint) if not alive[v] or when.get(v, time) < time
            ]
            # Best are removals already in the chain, then those before it, then the earliest.
            gone.sort(key=lambda v: (v not in needed, when.get(v, -1)))
            suffices = partial(_removes, p, constraint, values)
            if constraint != DECIDED and not suffices(gone):
                raise NotDerivedError
            reasons = minimal_subset(gone, suffices)
            needed.update(reasons)
            earlier = tuple(sorted(v for v in reasons if not alive[v]))
            chain.append((Removal(x, values, constraint, earlier), reasons))
    return chain[::-1]


def _is_spare(
    p: Propagation, alive: NDArray[np.bool_], chain: _Chain, index: int, goal: set[int]
) -> bool:
    """Whether every step that rests on this one would hold without it."""
    own, lost = set(chain[index][0].values), set[int]()
    if own & goal:
        return False
    for removal, reasons in chain[:index] + chain[index + 1 :]:
        if own.intersection(reasons):
            gone = [v for v in _values_in(p, removal.constraint) if v in lost or not alive[v]]
            if not _removes(p, removal.constraint, removal.values, gone):
                return False
        lost.update(removal.values)
    return True


def _values_in(p: Propagation, index: int) -> list[int]:
    constraint = None if index == DECIDED else p.problem.constraints[index]
    scope = [p.run.network.index[name] for name in constraint.scope] if constraint else []
    return [value for x in scope for value in range(p.offsets[x], p.offsets[x + 1])]


def _removes(p: Propagation, constraint: int, lost: tuple[int, ...], gone: list[int]) -> bool:
    """Whether one constraint leaves values with no support, once others are gone."""
    p.discard(gone)
    with p.only(constraint):
        removed = not p.propagate() or not any(map(p.alive, lost))
    p.leave(0)
    return removed
