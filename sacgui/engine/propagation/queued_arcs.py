"""Reads the kernel's queues between two revisions."""

import numpy as np

from sacgui.engine.kernel.state import AC4, AC6, OFF, State
from sacgui.engine.kernel.structs import Ints
from sacgui.engine.runtime.control import StepSize
from sacgui.engine.runtime.step_state import MOST_LISTED, Listed


def queued_arcs(s: State, origins: Ints, event: StepSize) -> Listed | None:
    """None unless the kernel is stepping, since otherwise it has run ahead of what is shown."""
    if not s.stepping or s.masked or event not in (StepSize.REVISION, StepSize.REMOVAL):
        return None
    changed = _ring(s.changed, s.changed_head, s.changed_tail, s.changed_mask).tolist()
    tasks = np.concatenate(
        [
            _ring(s.agenda, s.agenda_head, s.agenda_tail, s.agenda_mask),
            *(_queued_by(s, y) for y in changed),
            _ring(s.slow, s.slow_head, s.slow_tail, s.ring_mask),
            _ring(s.costly, s.costly_head, s.costly_tail, s.ring_mask) + s.arcs,
        ]
    )
    arcs = []
    for task in tasks[:MOST_LISTED].tolist():
        whole = task >= s.arcs
        propagator = task - s.arcs if whole else s.arc_propagator[task]
        x = -1 if whole or s.scope[task] >= s.declared else int(s.scope[task])
        arcs.append((int(origins[s.owner[propagator]]), x))
    wide = [(-1, y) for y in changed if y < s.declared and s.tracked and _has_subscriptions(s, y)]
    return Listed.of([*arcs, *wide], len(tasks) + len(wide))


def _ring(cells: Ints, head: int, tail: int, mask: int) -> Ints:
    return cells.take(np.arange(head, tail) & mask)


def _has_subscriptions(s: State, y: int) -> bool:
    return bool(s.first_subscription[y] < s.first_subscription[y + 1])


def _queued_by(s: State, y: int) -> Ints:
    """The matrices' arcs that the kernel will queue for a change of y, before it revises again."""
    arcs: Ints = s.watch[s.first_watch[2 * y] : s.first_watch[2 * y + 1]] ^ 1
    if s.ac == AC4 or (s.ac == AC6 and s.update):
        return arcs[:0]
    return arcs.compress((arcs >> 1 != s.changed_by[y]) & (s.on_agenda[arcs] == OFF))
