"""The propagation loop."""

from sacgui.engine.kernel.dialect import at, entry, inline, part, routine
from sacgui.engine.kernel.routines.ac3 import revise_by_checks
from sacgui.engine.kernel.routines.ac4 import delete_ac4, initialise_ac4
from sacgui.engine.kernel.routines.ac6 import delete_ac6, initialise_ac6, revise_read_only_ac6
from sacgui.engine.kernel.routines.bitwise import (
    propagate_bundles,
    revise_bitwise,
    revise_tracked_neighbours,
)
from sacgui.engine.kernel.routines.call_cache import call
from sacgui.engine.kernel.routines.domains import variable_of
from sacgui.engine.kernel.routines.narrowing import assign, discard, discard_run
from sacgui.engine.kernel.routines.queues import (
    clear_queues,
    next_changed,
    next_costly,
    next_scheduled,
    next_slow,
    schedule,
    schedule_costly,
    schedule_propagator,
    schedule_whole,
)
from sacgui.engine.kernel.routines.trail import deactivate
from sacgui.engine.kernel.routines.words import (
    bits,
    broadcast,
    has_bit,
    load,
    lowest,
    nonzero,
    poll,
)
from sacgui.engine.kernel.state import (
    AC4,
    AC6,
    AGAIN,
    BITWISE,
    BY_ARC,
    BY_FIXING,
    CHANGED,
    CONSISTENT,
    COSTLY,
    DEFER_SLOW,
    ENTAILED,
    FAILED,
    HOLES_WAIT,
    IDLE,
    INACTIVE,
    OFF,
    STEPPED,
    STOPPED,
    SUBSCRIPTION_ARC,
    SUBSCRIPTION_GUARD,
    SUBSCRIPTION_LIMIT,
    SUBSCRIPTION_PROPAGATOR,
    SUBSCRIPTION_SIZE,
    State,
)
from sacgui.engine.kernel.structs import VECTOR, Ints


@routine
def _revise_binary(s: State, arc: int) -> bool:
    if s.ac == BITWISE:
        return revise_bitwise(s, arc)
    if s.ac == AC4:
        return initialise_ac4(s, arc)
    if s.ac == AC6:
        return initialise_ac6(s, arc) if s.update else revise_read_only_ac6(s, arc)
    return revise_by_checks(s, arc)


@inline
def _revise(s: State, task: int) -> bool:
    """Revise an arc, or every arc of a propagator."""
    start, p = s.work, task - s.arcs
    s.revisions += not s.thorough
    s.for_arc = p < 0
    s.last_arc = task if p < 0 else s.first_arc[p]
    p = s.arc_propagator[task] if p < 0 else p
    status = _revise_binary(s, task) if p < s.binaries else call(s, p)
    # A published AC algorithm finishes each revision at once.
    if status == COSTLY and s.ac != BITWISE and s.queue[p] != BY_FIXING:
        s.thorough = 1
        status = call(s, p)
    s.work += 30
    if status == ENTAILED:
        deactivate(s, p)
    elif status == COSTLY:
        schedule_costly(s, p)
    elif status == AGAIN:
        schedule_whole(s, p)
    s.spent[p] += s.work - start
    return status != FAILED


@inline
def _notify(s: State, i: int, y: int, by: int, waits: int) -> None:
    subscription = part(s.subscriptions, i * SUBSCRIPTION_SIZE, SUBSCRIPTION_SIZE)
    p = subscription[SUBSCRIPTION_PROPAGATOR]
    if s.on_agenda[s.arcs + p] != OFF:
        return
    guard, size = subscription[SUBSCRIPTION_GUARD], s.size[y]
    if size > subscription[SUBSCRIPTION_LIMIT] or (guard >= 0 and not has_bit(s.dom, guard)):
        return
    if s.queue[p] == BY_FIXING and (not s.masked or s.enabled[p]):
        if size == 1:
            schedule(s, subscription[SUBSCRIPTION_ARC])
        elif p != by:
            schedule_costly(s, p)
    elif p != by and (s.masked or s.queue[p] == BY_ARC):
        schedule_propagator(s, p, y)
    elif p != by and s.subscription_events[i] & waits:
        schedule_costly(s, p)
    elif p != by:
        schedule_whole(s, p)


@inline
def _notify_subscribers(s: State, y: int, by: int) -> None:
    events, lost = s.events[y], s.lost[y]
    begin, end, work = s.first_subscription[y], s.first_subscription[y + 1], 10
    s.events[y] = s.lost[y] = 0
    waits = HOLES_WAIT * (events == CHANGED) * s.any_order
    fixed, few = s.size[y] == 1, end - begin <= 2 * VECTOR
    for i in range(begin, end if few else 0):
        matters = fixed | (s.subscription_mask[i] & lost != 0)
        if matters & (s.subscription_events[i] & events != 0):
            _notify(s, i, y, by, waits)
        work += 5
    for start in range(begin, 0 if few else end, VECTOR):
        slots = -1 if fixed else nonzero(load(at(s.subscription_mask, start)) & broadcast(lost))
        slots &= nonzero(load(at(s.subscription_events, start)) & broadcast(events))
        for slot in bits(slots & ~(-1 << min(end - start, VECTOR))):
            _notify(s, start + slot, y, by, waits)
            work += 5
        work += 3
    s.work += work


@routine
def _propagate_deletion(s: State) -> bool:
    """AC4 and AC6 take removed values one by one. Their list of deletions is the trail."""
    word, gone = s.trail_word[s.deleted], s.trail_gone[s.deleted]
    s.deleted += 1
    y = s.word_variable[word]
    while gone:
        b = (word - s.first_word[y]) * 64 + lowest(gone)
        for i in range(s.first_watch[2 * y], s.first_watch[2 * y + 1]):
            arc = s.last_arc = s.watch[i] ^ 1
            s.revisions += 1
            if not (delete_ac4(s, arc, b) if s.ac == AC4 else delete_ac6(s, arc, b)):
                return False
        gone &= gone - 1
    return True


@inline
def _failed(s: State) -> int:
    if s.culprit >= 0:
        s.weight[s.culprit] += 1
    clear_queues(s)
    return FAILED


@entry
def propagate(s: State) -> int:
    """Propagate the queued changes to a fixpoint."""
    if s.wiped >= 0:
        return _failed(s)
    by_value = s.ac == AC4 or (s.ac == AC6 and s.update != 0)
    bundled = s.bundled != 0 and not s.stepping and not s.masked
    while not poll(s.stop):
        if s.changed_head < s.changed_tail:
            if bundled and not s.tracked:
                if not propagate_bundles(s):
                    return _failed(s)
                continue
            y = next_changed(s)
            by = s.changed_by[y]
            s.changed_by[y] = IDLE
            pairs, end = s.first_watch[2 * y], s.first_watch[2 * y + 1]
            for i in range(pairs, pairs if bundled or by_value else end):
                p = s.watch[i] >> 1
                if p != by and (not s.masked or s.enabled[p]):
                    schedule(s, s.watch[i] ^ 1)
            if s.tracked:
                _notify_subscribers(s, y, by)
            if bundled and pairs < end and not revise_tracked_neighbours(s, y, by):
                return _failed(s)
            continue
        task = -1
        s.thorough = 0
        if s.agenda_head < s.agenda_tail:
            task = next_scheduled(s)
        elif s.slow_head < s.slow_tail:
            task = next_slow(s)
            if s.deferring == DEFER_SLOW:
                schedule_costly(s, task - s.arcs)
                continue
        elif by_value and s.deleted < s.top:
            if not _propagate_deletion(s):
                return _failed(s)
        elif s.costly_head < s.costly_tail and not s.deferring:
            task, s.thorough = s.arcs + next_costly(s), 1
            if s.on_agenda[task] == INACTIVE:
                continue
        else:
            return CONSISTENT
        if task >= 0 and not _revise(s, task):
            return _failed(s)
        if s.stepping:
            return STEPPED
    return STOPPED


@entry
def assume(s: State, value: int) -> int:
    assign(s, value)
    return propagate(s)


@entry
def refute(s: State, value: int) -> int:
    discard(s, value)
    return propagate(s)


@entry
def refute_each(s: State, values: Ints, count: int) -> None:
    """Remove and propagate values, a variable at a time, up to a failure or a Stop."""
    s.stepping = i = 0
    while i < count:
        i += discard_run(s, at(values, i), count - i)
        alike = i < count and variable_of(s, values[i]) == variable_of(s, values[i - 1])
        if (s.wiped >= 0 or not alike) and propagate(s) != CONSISTENT:
            return
