"""Notices for what a file leaves open to more than one reading, whatever its format."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from sacgui.model import globals as g
from sacgui.model.constraints import Constraint
from sacgui.model.literals import shorten
from sacgui.model.network import Network
from sacgui.model.notation import infix
from sacgui.model.notices import Notice
from sacgui.model.truth import TruthValues

_NUMBER = (
    "{}, a number is used as a truth value{}. Any value but 0 counts as true, and a pruned "
    "export says so with ne(…,0). Other solvers may read this file differently."
)
_BINS = (
    "{}, binPacking has items that could go in a bin with no limit or load. Those bins are "
    "forbidden here, whereas the XCSP3 checker leaves them free."
)
_STRETCH = "{}, stretch gives no width for some values of its variables. Those are forbidden."
_IDLE = (
    "{}, the condition of cumulative rules out a load of 0. It must hold at all times, even "
    "when no task runs, so there is no way to satisfy it."
)
_DOUBTFUL = frozenset({g.Logic, g.BinPacking, g.Stretch, g.Cumulative})
"""The kinds that `_doubts` has a case for."""


def with_caveats(network: Network) -> Network:
    """The network with one notice for each kind of doubt, which names the first place."""
    truth = TruthValues(network.domain)
    places: dict[str, list[int]] = {}
    example = ""
    for place, constraint in enumerate(network.constraints):
        if numbers := truth.numbers_in(constraint):
            example = example or f": {shorten(infix(numbers[0]))}"
            places.setdefault(_NUMBER, []).append(place)
        if type(constraint) in _DOUBTFUL:
            for doubt in dict.fromkeys(_doubts(constraint, network)):
                places.setdefault(doubt, []).append(place)
    keys = network.current_source.keys if places else ()
    notices = [
        Notice(
            doubt.format(_where(network.constraints[found[0]].line, len(found) - 1), example),
            {keys[place].item for place in found},
        )
        for doubt, found in places.items()
    ]
    return replace(network, notices=(*network.notices, *notices)) if notices else network


def _where(line: int | None, others: int) -> str:
    first = f"On line {line}" if line else "In one constraint"
    return f"{first} and in {others:,} more constraint{'s' * (others > 1)}" if others else first


def _doubts(c: Constraint, network: Network) -> Iterator[str]:
    def can_leave(terms: g.Terms, values: range | tuple[int, ...]) -> bool:
        domains = {network.domain(term) for term in terms if isinstance(term, str)}
        outside = any(isinstance(term, int) and term not in values for term in terms)
        return outside or not all(np.isin(domain.codes, values).all() for domain in domains)

    match c:
        case g.Logic():
            for part in c.parts:
                yield from _doubts(part, network)
        case g.BinPacking(conditions=tuple(each)):
            if can_leave(c.terms, range(c.start, c.start + len(each))):
                yield _BINS
        case g.Stretch() if can_leave(c.terms, c.values):
            yield _STRETCH
        case g.Cumulative(condition=g.Condition(operand=int() | range() | frozenset())):
            if not c.condition.admits(0):
                yield _IDLE
