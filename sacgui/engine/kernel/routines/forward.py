"""Forward checking's assignments, which switch propagators on as their variables become past."""

from sacgui.engine.kernel.dialect import entry
from sacgui.engine.kernel.routines.domains import variable_of
from sacgui.engine.kernel.routines.narrowing import assign, discard
from sacgui.engine.kernel.routines.propagate import propagate
from sacgui.engine.kernel.routines.queues import clear_queues, schedule_propagator
from sacgui.engine.kernel.state import State
from sacgui.engine.kernel.structs import Ints, Longs, Struct


class Future(Struct):
    """The variables that the search has not assigned."""

    candidates: Longs
    """All ones in their words of the domains."""
    first_involving: Ints
    involving: Ints
    """The propagators of each variable's constraints."""
    count: Longs
    threshold: Longs
    """For each propagator: its constraint's future variables, and the most at which it runs."""


@entry
def set_future(s: State, future: Future, x: int, is_future: int) -> None:
    for w in range(s.first_word[x], s.first_word[x + 1]):
        future.candidates[w] = -is_future
    for i in range(future.first_involving[x], future.first_involving[x + 1]):
        p = future.involving[i]
        future.count[p] += 1 if is_future else -1
        s.enabled[p] = future.count[p] <= future.threshold[p]


@entry
def check_forward(s: State, future: Future, value: int) -> int:
    """Assign a value, and propagate with no pause after each revision."""
    x = variable_of(s, value)
    set_future(s, future, x, 0)
    for i in range(future.first_involving[x], future.first_involving[x + 1]):
        schedule_propagator(s, future.involving[i], -1)
    assign(s, value)
    s.stepping = 0
    return propagate(s)


@entry
def exclude_value(s: State, value: int) -> int:
    """Remove a value with no propagation, and return how many its variable has left."""
    discard(s, value)
    clear_queues(s)
    return int(s.size[variable_of(s, value)])
