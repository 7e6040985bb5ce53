"""Where an algorithm is, and what its lists hold, at an event that someone is watching."""

from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from sacgui.engine.runtime.control import StepSize

QUEUE, PENDING, BRANCH = "Queue", "Pending", "Branch"
"""The queue holds (constraint, variable). The others hold values, and a branch has ~v for "not v".

A constraint that is queued as a whole has the variable -1. The constraint -1 stands for those wide
constraints on the variable that its change will queue.
"""

MOST_LISTED = 400


class Listed(NamedTuple):
    """The first items of a list, in the order in which their turn comes."""

    items: tuple[Any, ...]
    total: int

    @staticmethod
    def of(items: Iterable[Any], total: int) -> "Listed":
        return Listed(tuple(islice(items, MOST_LISTED)), total)


Probe = Callable[[StepSize], Listed | None]
"""Reads one of an algorithm's lists. It is called on the run's thread, and only for a watcher."""


class StepState(NamedTuple):
    event: StepSize | None = None
    phase: str = ""
    doing: str = ""
    """The algorithm's own word for the move under way, where it has more than one."""
    verdict: str = ""
    """At a node of a search: "failed", "solved" or nothing."""
    lists: Mapping[str, Listed] = {}
