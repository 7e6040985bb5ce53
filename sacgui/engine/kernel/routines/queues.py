"""The queues of propagation: changed variables, then revisions in order of cost."""

from sacgui.engine.kernel.dialect import entry, inline, routine
from sacgui.engine.kernel.state import BITWISE, BY_ARC, DECIDED, IDLE, OFF, QUEUED, QUICK, State
from sacgui.engine.kernel.structs import Ints


@inline
def mark_changed(s: State, x: int, by: int) -> None:
    previous = s.changed_by[x]
    s.changed_by[x] = by if previous == IDLE or previous == by else DECIDED
    # The slot is written either way, which saves a branch that is hard to predict.
    s.changed[s.changed_tail & s.changed_mask] = x
    s.changed_tail += previous == IDLE


@inline
def next_changed(s: State) -> int:
    s.changed_head += 1
    return int(s.changed[(s.changed_head - 1) & s.changed_mask])


@inline
def schedule(s: State, task: int) -> None:
    if s.on_agenda[task] == OFF:
        s.on_agenda[task] = QUEUED
        s.agenda[s.agenda_tail & s.agenda_mask] = task
        s.agenda_tail += 1


@inline
def next_scheduled(s: State) -> int:
    task = int(s.agenda[s.agenda_head & s.agenda_mask])
    s.agenda_head += 1
    s.on_agenda[task] = OFF
    return task


@inline
def schedule_whole(s: State, p: int) -> None:
    """Queue a propagator that does not go by arcs. A published AC algorithm has a single queue."""
    task = s.arcs + p
    if s.queue[p] == QUICK or s.ac != BITWISE:
        schedule(s, task)
    elif s.on_agenda[task] == OFF:
        s.on_agenda[task] = QUEUED
        s.slow[s.slow_tail & s.ring_mask] = task
        s.slow_tail += 1


@inline
def next_slow(s: State) -> int:
    task = int(s.slow[s.slow_head & s.ring_mask])
    s.slow_head += 1
    s.on_agenda[task] = OFF
    return task


@inline
def schedule_costly(s: State, p: int) -> None:
    if not s.is_costly[p]:
        s.is_costly[p] = 1
        s.costly[s.costly_tail & s.ring_mask] = p
        s.costly_tail += 1


@inline
def next_costly(s: State) -> int:
    p = int(s.costly[s.costly_head & s.ring_mask])
    s.costly_head += 1
    s.is_costly[p] = 0
    return p


@routine
def schedule_propagator(s: State, p: int, changed_variable: int) -> None:
    """Queue it; if it goes by arcs, those that revise the other variables."""
    if s.masked and not s.enabled[p]:
        return
    if s.queue[p] != BY_ARC:
        schedule_whole(s, p)
        return
    for arc in range(s.first_arc[p], s.first_arc[p + 1]):
        if s.scope[arc] != changed_variable:
            schedule(s, arc)


@entry
def schedule_everything(s: State) -> None:
    for p in range(s.propagators):
        schedule_propagator(s, p, -1)


@entry
def schedule_some(s: State, propagators: Ints, count: int) -> None:
    for i in range(count):
        schedule_propagator(s, propagators[i], -1)


@entry
def clear_queues(s: State) -> None:
    while s.changed_head < s.changed_tail:
        x = next_changed(s)
        s.changed_by[x] = IDLE
        s.events[x] = s.lost[x] = 0
    while s.agenda_head < s.agenda_tail:
        next_scheduled(s)
    while s.slow_head < s.slow_tail:
        next_slow(s)
    while s.costly_head < s.costly_tail and not s.deferring:
        next_costly(s)
    s.deleted = s.top
